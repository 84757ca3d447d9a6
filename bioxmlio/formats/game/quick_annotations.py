"""Reads annotations of the usual shape from their text: sets, their spans and their sequences.

What describes them, such as properties and comments, is parsed and read in the general way. Both
ways give the same ``Entry``.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from ...errors import Log
from ...records.sequences import Sequence
from ...streams.shortcuts import GAP, VALUE, leaf_pattern
from ...streams.xml_in import Element, PieceParser
from .dialects import Recogniser
from .entries import Entry, Place, describe
from .quick_results import QUERY, RELATION_END
from .seqs import begin_seq, describe_seq, end_seq
from .spans import from_numbers

_NAME, _TYPE = leaf_pattern("name"), leaf_pattern("type")
_ATTRIBUTES = f'(?: id="({VALUE})"|)(?: produces_seq="({VALUE})"|)>{GAP}'
_HEAD = f"{_ATTRIBUTES}(?:{_NAME}|)(?:{_TYPE}|)"
_ANNOTATION = re.compile(f"<annotation{_HEAD}")
_SET = re.compile(f"<feature_set{_HEAD}")
_SPAN = re.compile(f"<feature_span{_HEAD}(?:{_NAME}|){QUERY}{RELATION_END}</feature_span>{GAP}")
_SEQ = re.compile(f'<seq((?: (?:id|type|length|md5checksum)="{VALUE}")+)>{GAP}')
_ATTRIBUTE = re.compile(r' (\w+)="([^"]*)"')
_RESIDUES = re.compile(rf"(?:<residues>([A-Za-z* \t\r\n]*)</residues>{GAP}|)</seq>{GAP}")
_ENDS = {tag: re.compile(f"</{tag}>{GAP}") for tag in ("annotation", "feature_set")}
_DESCRIBING = "name description synonym property dbxref gene comment author date aspect organism"
_DESCRIPTION = re.compile(
    rf"(?:<({'|'.join(_DESCRIBING.split())})(?: [^<>]*(?<!/)|)>[^<]*(?:<(?!/\1>)[^<]*)*</\1>{GAP})+"
)


@dataclass(slots=True)
class NestedSeq:
    holder: Entry
    attributes: dict[str, str]
    description: Element | None
    residues: str | None
    line: int

    def sequence(self, log: Log) -> Sequence:
        sequence = begin_seq(self.attributes, "", self.line, log)
        for child in () if self.description is None else self.description:
            describe_seq(sequence, child)
        sequence.set_residues(self.residues, self.line, log)
        end_seq(sequence, self.attributes, self.line, log)
        return sequence


@dataclass(slots=True)
class Annotation:
    entry: Entry
    # To read one may give a warning, so that waits.
    seqs: list[NestedSeq] = field(default_factory=list)


class QuickAnnotations:
    def __init__(self, shift: int, recogniser: Recogniser) -> None:
        self._shift = shift
        self._recogniser = recogniser
        self._pieces = PieceParser()

    def read(self, text: str, position: int, line: int) -> tuple[Annotation, int] | None:
        if (found := _ANNOTATION.match(text, position)) is None:
            return None
        entry = _entry("annotation", line, *found.groups())
        annotation = Annotation(entry)
        while True:
            line += text.count("\n", position, found.end())
            position = found.end()
            if found := _SPAN.match(text, position):
                own_id, product, name, word, late_name, seq, start, end = found.groups()
                span = _entry("feature_span", line, own_id, product, name, word)
                if late_name:
                    span.add("Name", late_name)
                span.places = [Place(seq, *from_numbers(int(start), int(end), self._shift))]
                entry.children.append(span)
            elif found := _ENDS[entry.tag].match(text, position):
                if entry is annotation.entry:
                    return annotation, found.end()
                entry = annotation.entry
            elif entry is annotation.entry and (found := _SET.match(text, position)):
                entry = _entry("feature_set", line, *found.groups())
                annotation.entry.children.append(entry)
            elif found := _SEQ.match(text, position):
                if (found := self._seq(found, entry, annotation, line)) is None:
                    return None
            elif found := _DESCRIPTION.match(text, position):
                parent = self._parsed(found)
                if parent is None or not all(describe(entry, child) for child in parent):
                    return None
            else:
                return None

    def _parsed(self, found: re.Match[str]) -> Element | None:
        if (parent := self._pieces.parent_of(found[0])) is not None:
            self._recogniser.see(parent)
        return parent

    def _seq(
        self, opening: re.Match[str], holder: Entry, annotation: Annotation, line: int
    ) -> re.Match[str] | None:
        """Give the match of its end."""
        text, position, description = opening.string, opening.end(), None
        pairs = _ATTRIBUTE.findall(opening[1])
        attributes = dict(pairs)
        if "id" not in attributes or len(attributes) < len(pairs):
            return None
        if found := _DESCRIPTION.match(text, position):
            if (description := self._parsed(found)) is None:
                return None
            position = found.end()
        if found := _RESIDUES.match(text, position):
            annotation.seqs.append(NestedSeq(holder, attributes, description, found[1], line))
        return found


def _entry(
    tag: str, line: int, id: str | None, product: str | None, name: str | None, word: str | None
) -> Entry:
    entry = Entry(tag, id or "", line)
    if product:
        entry.qualifiers["produces_seq"] = [product]
    if name:
        entry.qualifiers["Name"] = [name]
    entry.word = word or ""
    return entry
