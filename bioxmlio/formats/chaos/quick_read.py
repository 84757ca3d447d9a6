"""Reads features and relationships whose shape has been met before, at speed.

An exporter writes the same few sequences of tags again and again. Each becomes a pattern for
lxml's own serialisation of the element, which costs far less than visiting each child. Anything
else goes the general way, with the same result.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable
from operator import itemgetter

from lxml import etree

from ...records.feature_types import so_name
from ...records.features import format_target, span
from ...streams.lines import line_of
from ...streams.xml_in import PLAIN_TEXT, Element, tag_of
from .rows import Relationship, Row, add_properties, part_of
from .vocabulary import relation_word

_NUMBER = r"(-?[0-9]{1,18})"
_NAMES = "feature_id type name uniquename organismstr is_analysis seqlen md5checksum"
# For each element, the pattern of each leaf that it may hold, in the order they are picked.
_LEAVES = {
    "feature": dict.fromkeys(_NAMES.split(), PLAIN_TEXT) | {"residues": "([^<&]*)"},
    "featureloc": {"srcfeature_id": PLAIN_TEXT, "nbeg": _NUMBER, "nend": _NUMBER}
    | {"strand": "(-?1)", "rank": "([01])", "locgroup": "(0)"},
    "featureprop": {"type": PLAIN_TEXT, "value": PLAIN_TEXT, "rank": "([0-9]+)"},
    "feature_dbxref": {"dbxrefstr": PLAIN_TEXT},
    "feature_relationship": dict.fromkeys(("subject_id", "object_id", "type", "rank"), PLAIN_TEXT),
}
_INNER = ("featureloc", "featureprop", "feature_dbxref")
# Compiling a pattern costs as much as reading this many elements the general way.
_MISSES_PER_PATTERN = 40
_MOST_SHAPES_OF_A_SIZE = 8
_MOST_TAGS = 400

Texts = tuple[str, ...]


class _Shape:
    """A pattern, and for each kind of element the ways to pick its leaves from the groups."""

    def __init__(self, element: Element) -> None:
        self.pickers: dict[str, list[Callable[[Texts], Texts]]] = {tag: [] for tag in _LEAVES}
        self._groups = 0
        # The last group is empty, and stands for each leaf that is absent.
        self.match = re.compile(self._pattern(element) + "()").match

    def _pattern(self, element: Element) -> str:
        leaves = _LEAVES[tag_of(element)]
        group_of: dict[str, int] = {}
        pattern = ""
        for child in element:
            tag = tag_of(child)
            if tag in _INNER and element.tag == "feature":
                pattern += self._pattern(child)
            elif tag in leaves and tag not in group_of:
                group_of[tag] = self._groups
                self._groups += 1
                pattern += f"<{tag}>{leaves[tag]}</{tag}>"
            else:
                pattern += "(?!)"
        self.pickers[tag_of(element)].append(
            itemgetter(*(group_of.get(tag, -1) for tag in leaves), -1)
        )
        return f"<{tag_of(element)}>{pattern}</{tag_of(element)}>"


class QuickReader:
    def __init__(self) -> None:
        self._shapes: dict[int, list[_Shape]] = {}
        self._misses: Counter[int] = Counter()

    def _matched(self, element: Element) -> tuple[_Shape, Texts] | None:
        text = etree.tostring(element, encoding=str)
        size = text.count("<")
        for shape in self._shapes.get(size, ()):
            if found := shape.match(text):
                return shape, found.groups()
        self._misses[size] += 1
        known = self._shapes.setdefault(size, [])
        due = not self._misses[size] % _MISSES_PER_PATTERN
        if due and size < _MOST_TAGS and len(known) < _MOST_SHAPES_OF_A_SIZE:
            known.append(_Shape(element))
        return None

    def relationship(self, element: Element) -> Relationship | None:
        if (found := self._matched(element)) is None:
            return None
        subject, other, word, rank, _ = found[0].pickers["feature_relationship"][0](found[1])
        if not (subject and other and word):
            return None
        return Relationship(subject, other, relation_word(word), rank, {}, line_of(element))

    def row(self, element: Element) -> Row | None:
        if (found := self._matched(element)) is None:
            return None
        pickers, texts = found[0].pickers, found[1]
        key, word, name, unique, organism, computed, length, checksum, residues, _ = pickers[
            "feature"
        ][0](texts)
        if not (key and word):
            return None
        row = Row(line_of(element), key, word, so_name(word), organism, residues)
        qualifiers = row.qualifiers
        if name:
            qualifiers["Name"] = [name]
        if unique and unique != key:
            qualifiers["uniquename"] = [unique]
        if computed:
            qualifiers["is_analysis"] = [computed]
        if length:
            qualifiers["seqlen"] = [length]
        if checksum:
            qualifiers["md5checksum"] = [checksum]
        if pickers["feature_dbxref"]:
            qualifiers["db_xref"] = [pick(texts)[0] for pick in pickers["feature_dbxref"]]
            if not all(qualifiers["db_xref"]):
                return None
        if pickers["featureprop"]:
            if not add_properties(row, [pick(texts)[:3] for pick in pickers["featureprop"]], None):
                return None
        for pick in pickers["featureloc"]:
            host, nbeg, nend, strand, rank, _, _ = pick(texts)
            if not (host and nbeg and nend):
                return None
            stated = int(strand) if strand else 0
            part = part_of(int(nbeg), int(nend), stated)
            if stated and stated != part[2]:
                return None
            if rank != "1":
                row.places.append((host, span(*part)))
            elif row.subject or "Target" in qualifiers:
                return None
            else:
                row.subject = host
                qualifiers["Target"] = [format_target(host, *part)]
        return row
