"""Reads features and relationships whose shape has been met before, at speed.

An exporter writes the same few sequences of tags again and again. Each becomes a pattern for
the element's text, which costs far less than building and visiting its children. Anything else
goes the general way, with the same result.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable
from operator import itemgetter

from ...records.feature_types import so_name
from ...records.features import format_target, span
from ...streams.xml.document import Element, PieceParser, tag_of
from ...streams.xml.shortcuts import GAP, WHOLE_NUMBER, WORDS, Shortcut
from .rows import Relationship, Row, add_properties, part_of
from .vocabulary import LEAVES, relation_word

_TOP = ("feature", "feature_relationship")
_OPENING = re.compile(f"<({'|'.join(_TOP)})>")
_TEXT = f"{GAP}({WORDS}){GAP}"
_NUMBER = f"({WHOLE_NUMBER})"
_RESIDUES = r"([ \t\n]*[A-Za-z][A-Za-z* \t\n-]*)"
_QUALIFIERS = LEAVES | {"dbxrefstr": "db_xref"}
# For each element, the pattern of each leaf that it may hold, in the order they are picked.
_LEAVES = {
    "feature": dict.fromkeys((*LEAVES, "feature_id", "type", "organismstr"), _TEXT)
    | {"residues": _RESIDUES},
    "featureloc": {"srcfeature_id": _TEXT, "nbeg": _NUMBER, "nend": _NUMBER}
    | {"strand": "(-?1)", "rank": "([01])", "locgroup": "(0)"},
    "featureprop": {"type": _TEXT, "value": _TEXT, "rank": "([0-9]+)"},
    "feature_dbxref": {"dbxrefstr": _TEXT},
    "feature_relationship": dict.fromkeys(("subject_id", "object_id", "type", "rank"), _TEXT),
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
        # The qualifier of each group that gives one, in the file's order.
        self.qualifiers: list[tuple[str, int]] = []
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
                if tag in _QUALIFIERS:
                    self.qualifiers.append((_QUALIFIERS[tag], self._groups))
                self._groups += 1
                pattern += f"<{tag}>{leaves[tag]}</{tag}>{GAP}"
            else:
                pattern += "(?!)"
        picked = [group_of.get(tag, -1) for tag in leaves if tag not in _QUALIFIERS]
        self.pickers[tag_of(element)].append(itemgetter(*picked, -1))
        pattern = pattern or "(?!)"
        return f"<{tag_of(element)}>{GAP}{pattern}</{tag_of(element)}>{GAP}"


class QuickReader:
    """Learns a pattern for each shape of element, and reads later ones with it."""

    def __init__(self) -> None:
        self.shortcut = Shortcut(_TOP, self._read)
        self._shapes: dict[int, list[_Shape]] = {}
        self._misses: Counter[int] = Counter()
        self._pieces = PieceParser()
        self._latest: _Shape | None = None
        # The shape that last came after each.
        self._following: dict[_Shape | None, _Shape] = {}

    def _read(self, text: str, start: int, line: int) -> tuple[Row | Relationship, int] | None:
        shape = self._following.get(self._latest)
        if shape is None or (found := shape.match(text, start)) is None:
            if (looked_up := self._look_up(text, start)) is None:
                return None
            shape, found = looked_up
            self._following[self._latest] = shape
        self._latest = shape
        read = _row if shape.pickers["feature"] else _relationship
        item = read(shape, found.groups(), line)
        return None if item is None else (item, found.end())

    def _look_up(self, text: str, start: int) -> tuple[_Shape, re.Match[str]] | None:
        opening = _OPENING.match(text, start)
        if opening is None or (end := text.find(f"</{opening[1]}>", start)) < 0:
            return None
        size = text.count("<", start, end)
        known = self._shapes.setdefault(size, [])
        for shape in known:
            if found := shape.match(text, start):
                return shape, found
        self._misses[size] += 1
        due = not self._misses[size] % _MISSES_PER_PATTERN
        if due and size < _MOST_TAGS and len(known) < _MOST_SHAPES_OF_A_SIZE:
            parent = self._pieces.parent_of(f"{text[start:end]}</{opening[1]}>")
            known += [] if parent is None else [_Shape(parent[0])]
        return None


def _relationship(shape: _Shape, texts: Texts, line: int) -> Relationship | None:
    subject, other, word, rank, _ = shape.pickers["feature_relationship"][0](texts)
    if not (subject and other and word):
        return None
    return Relationship(subject, other, relation_word(word), rank, {}, line)


def _row(shape: _Shape, texts: Texts, line: int) -> Row | None:
    pickers = shape.pickers
    key, word, organism, residues, _ = pickers["feature"][0](texts)
    if not (key and word):
        return None
    row = Row(line, key, word, so_name(word), organism, residues)
    qualifiers = row.qualifiers
    for name, group in shape.qualifiers:
        if name in qualifiers:
            qualifiers[name].append(texts[group])
        elif name != "uniquename" or texts[group] != key:
            qualifiers[name] = [texts[group]]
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
