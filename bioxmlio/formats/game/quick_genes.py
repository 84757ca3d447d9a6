"""Reads annotations of a plain shape from their text.

One with anything else in it goes the general way, and both ways give the same ``Entry``.
"""

from __future__ import annotations

import re
from typing import Any, NamedTuple

from ...records.features import LINKS
from ...records.residues import without_blanks
from ...records.sequences import Sequence
from ...streams.xml.shortcuts import GAP, VALUE, WORDS, leaf_pattern
from .dialects import MOLECULES
from .entries import Entry, Place
from .fields import CONTAINERS, HOISTED, is_in_its_place
from .quick_results import QUERY, RELATION_END
from .spans import from_numbers

_NAME = f"(?:{leaf_pattern('name')}|)"
_FIELD = re.compile(
    f"<property>{GAP}{leaf_pattern('type')}{leaf_pattern('value')}</property>{GAP}"
    f"|<dbxref>{GAP}{leaf_pattern('xref_db', '[A-Za-z0-9_.-]+')}{leaf_pattern('db_xref_id', WORDS)}"
    f"</dbxref>{GAP}"
)
_SEQ = re.compile(
    f'<seq id="({VALUE})"(?: length="([0-9]{{1,9}})"|) type="(aa|dna|rna)">{GAP}{_NAME}'
    rf"<residues>([A-Za-z* \r\n]+)</residues>{GAP}</seq>{GAP}"
)


def _head(tag: str) -> str:
    return (
        f'<{tag}(?: id="({VALUE})"|)(?: produces_seq="({VALUE})"|)>{GAP}'
        f"{_NAME}(?:{leaf_pattern('type')}|)"
    )


_HEADS = {tag: re.compile(_head(tag)) for tag in ("annotation", "feature_set")}
_ENDS = {tag: re.compile(f"</{tag}>{GAP}") for tag in _HEADS}
_SPAN = re.compile(f"{_head('feature_span')}{QUERY}{RELATION_END}</feature_span>{GAP}")


class Annotation(NamedTuple):
    """An entry, and the sequences in it, which the document has yet to give their names."""

    entry: Entry
    # Each with its line, and the entry that holds it.
    sequences: list[tuple[Sequence, int, Entry]]


def read_annotation(
    shift: int, text: str, position: int, line: int
) -> tuple[Annotation, int] | None:
    reader = _Reader(shift, text, position, line)
    entry = reader.holder("annotation")
    if entry is None:
        return None
    return Annotation(entry, reader.sequences), reader.position


class _Reader:
    """Goes through the text of one annotation."""

    def __init__(self, shift: int, text: str, position: int, line: int) -> None:
        self._shift, self._text, self.position, self._line = shift, text, position, line
        self.sequences: list[tuple[Sequence, int, Entry]] = []

    def _take(self, pattern: re.Pattern[str]) -> tuple[Any, ...] | None:
        """Give the line and the groups of what comes next, if it matches."""
        found = pattern.match(self._text, self.position)
        if found is None:
            return None
        line, start, self.position = self._line, self.position, found.end()
        self._line += self._text.count("\n", start, self.position)
        return line, *found.groups()

    def holder(self, tag: str) -> Entry | None:
        """Read an annotation, which holds sets, or a set, which holds spans."""
        head = self._take(_HEADS[tag])
        entry = head and _entry(tag, *head)
        while entry and not self._take(_ENDS[tag]):
            if not self._add_children(entry):
                return None
        return entry or None

    def _add_children(self, entry: Entry) -> bool:
        """Tell whether the next are of a plain shape."""
        if entry.tag == "annotation" and self._text.startswith("<feature_set", self.position):
            child = self.holder("feature_set")
            entry.children += [child] if child else []
            return child is not None
        start = self.position
        while found := self._take(_SPAN):
            line, id, product, name, word, seq, first, last = found
            child = _entry("feature_span", line, id, product, name, word)
            child.places.append(Place(seq, *from_numbers(int(first), int(last), self._shift)))
            entry.children.append(child)
        if self.position > start:
            return True
        if found := self._take(_SEQ):
            sequence = _sequence(*found[1:])
            self.sequences += [(sequence, found[0], entry)] if sequence else []
            return sequence is not None
        found = self._take(_FIELD)
        return found is not None and _add_field(entry, *found[1:])


def _entry(tag: str, line: int, id: str, product: str, name: str, word: str) -> Entry:
    qualifiers = {"produces_seq": [product]} if product else {}
    if name:
        qualifiers["Name"] = [name]
    return Entry(tag, id or "", line, word or "", "", qualifiers, [], {}, [], [], [])


def _sequence(id: str, length: str, word: str, name: str, text: str) -> Sequence | None:
    residues = without_blanks(text)
    if length and int(length) != len(residues):
        return None
    return Sequence(id, residues, len(residues), MOLECULES[word], {"Name": [name]} if name else {})


def _add_field(entry: Entry, key: str, value: str, database: str, accession: str) -> bool:
    tag = "dbxref" if database else "property"
    if database:
        key, value = "db_xref", f"{database}:{accession}"
    # The general way takes an element whose type is its own name for a feature.
    if key in (*LINKS, tag) or key.startswith(HOISTED):
        return False
    entry.add(key, value)
    return is_in_its_place(key, value, tag, CONTAINERS[entry.tag])
