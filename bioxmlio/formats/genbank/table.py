"""The text of a feature table.

Biopython's writer breaks a value before a slash, which readers take for a new qualifier.
"""

from __future__ import annotations

import re
from typing import NamedTuple

from Bio.SeqFeature import (
    AfterPosition,
    BeforePosition,
    BetweenPosition,
    ExactPosition,
    OneOfPosition,
    SeqFeature,
    SimpleLocation,
    UncertainPosition,
    WithinPosition,
)

from ...records.features import Qualifiers, ends_of, label
from ...records.locations import parts_of
from ...records.ontology import FLAGS
from ...records.sequences import safe
from ...reporting.log import Log, kinds

LINE_ROOM = 59
UNQUOTED = frozenset(
    """anticodon citation codon_start compare direction estimated_length mod_base number rpt_type
    rpt_unit_range tag_peptide transl_except transl_table""".split()
)
# Our own that hold residues, in which a line break is no space.
RESIDUE_QUALIFIERS = frozenset(("stored_translation", "source_translation"))
_PROTEIN = re.compile(r"[A-Z* ]+")
_KEY_WIDTH = 16
# No line may end in a quote, or begin with a slash: each would seem to end the value.
_UP_TO_SPACE = re.compile(rf'.{{1,{LINE_ROOM}}}(?<!")(?= [^/])')
_UP_TO_ANY = re.compile(rf'.{{1,{LINE_ROOM}}}(?<![" ])(?![/ ])')
_UP_TO_COMMA = re.compile(rf".{{1,{LINE_ROOM}}}$|.{{1,{LINE_ROOM - 1}}},|[^,]+,?")
_ENTRY = re.compile(r"[A-Za-z][A-Za-z0-9_.|]*[A-Za-z0-9]")


def _is_protein(name: str, value: str) -> bool:
    return name == "translation" or (name in RESIDUE_QUALIFIERS and bool(_PROTEIN.fullmatch(value)))


def without_spaces(name: str, value: str) -> str:
    """Return a qualifier's value, without spaces if it is a protein."""
    return value.replace(" ", "") if _is_protein(name, value) else value


class Entry(NamedTuple):
    """One feature of the table. Its qualifiers have valid names, and hold only ASCII."""

    key: str
    feature: SeqFeature
    qualifiers: Qualifiers


class TableWriter:
    """Spells the features of one entry."""

    def __init__(self, margin: str, length: int, log: Log, *, circular: bool) -> None:
        self._margin = margin
        self._line_start = "\n" + margin + " " * _KEY_WIDTH
        self._length = length
        self._circular = circular
        self._log = log

    def text(self, entry: Entry) -> str:
        place = self._location(entry.feature)
        lines = [place] if len(place) <= LINE_ROOM else _UP_TO_COMMA.findall(place)
        for name, values in entry.qualifiers.items():
            for value in values:
                if name in FLAGS and not value:
                    line = f"/{name}"
                elif name in UNQUOTED:
                    line = f"/{name}={value}"
                else:
                    escaped = value.replace('"', '""')
                    line = f'/{name}="{escaped}"'
                if len(line) <= LINE_ROOM:
                    lines.append(line)
                elif _is_protein(name, value):
                    lines += [line[at : at + LINE_ROOM] for at in range(0, len(line), LINE_ROOM)]
                else:
                    lines += self._wrapped(line, name, entry.feature)
        return f"{self._margin}{entry.key:<{_KEY_WIDTH}}{self._line_start.join(lines)}"

    def _wrapped(self, text: str, name: str, feature: SeqFeature) -> list[str]:
        lines = []
        start = 0
        is_broken = False
        while len(text) - start > LINE_ROOM:
            if found := _UP_TO_SPACE.match(text, start):
                start = found.end() + 1
            elif found := _UP_TO_ANY.match(text, start):
                start, is_broken = found.end(), True
            else:
                break
            lines.append(found[0])
        # A long ID has a notice of its own.
        if is_broken and name == "original_ID":
            self._log.declare(kinds.LONG_WORDS, feature)
        elif is_broken:
            self._log.lose(kinds.LONG_WORDS, f"/{name} of {label(feature)}", of=feature)
        return [*lines, text[start:]]

    def _location(self, feature: SeqFeature) -> str:
        parts = parts_of(feature.location)
        if len(parts) == 1:
            text = self._span(parts[0], feature)
            return f"complement({text})" if parts[0].strand == -1 else text
        texts = [self._span(part, feature) for part in parts]
        on_minus = all(part.strand == -1 for part in parts)
        if not on_minus:
            pairs = zip(parts, texts, strict=True)
            texts = [f"complement({text})" if part.strand == -1 else text for part, text in pairs]
        whole = ",".join(texts[::-1] if on_minus else texts)
        whole = f"{getattr(feature.location, 'operator', 'join')}({whole})"
        return f"complement({whole})" if on_minus else whole

    def _span(self, part: SimpleLocation, feature: SeqFeature) -> str:
        start, end = ends_of(part)
        if not (isinstance(start, int) and isinstance(end, int)):
            if not (isinstance(start, int) or isinstance(end, int)):
                raise self._log.error(f"a part of {label(feature)} has no known end")
            self._log.lose(kinds.UNKNOWN_ENDS, label(feature), of=feature)
            start = start if isinstance(start, int) else BeforePosition(int(end) - 1)
            end = end if isinstance(end, int) else AfterPosition(int(start) + 1)
        if UncertainPosition in (type(start), type(end)):
            self._log.declare(kinds.FUZZY_POSITIONS, feature)
        low, high = _position(start, 1), _position(end, 0)
        if start == end:
            if not (low + high).isdecimal():
                self._log.lose(kinds.FUZZY_SITES, label(feature), of=feature)
            text = self._site(int(end), feature, is_local=not part.ref)
        else:
            text = low if low == high and low.isdecimal() else f"{low}..{high}"
        return f"{self._entry(part, feature)}:{text}" if part.ref else text

    def _site(self, before: int, feature: SeqFeature, *, is_local: bool) -> str:
        if before and not (is_local and before == self._length):
            return f"{before}^{before + 1}"
        if self._circular and is_local:
            return f"{self._length}^1"
        self._log.lose(kinds.END_SITES, label(feature), of=feature)
        return str(before or 1)

    def _entry(self, part: SimpleLocation, feature: SeqFeature) -> str:
        name = str(part.ref)
        if not _ENTRY.fullmatch(name):
            name = safe(name).replace("-", "_")
            name = name if _ENTRY.fullmatch(name) else f"seq_{name}".rstrip("_")
        if name != part.ref or part.ref_db:
            given = ":".join(filter(None, (part.ref_db, part.ref)))
            self._log.lose(kinds.REMOTE_NAME, f"{given} became {name}", of=feature)
        return name


def _position(position: int, offset: int) -> str:
    if type(position) is ExactPosition:
        return str(int(position) + offset)
    if isinstance(position, WithinPosition | BetweenPosition | OneOfPosition):
        # Biopython shows these as INSDC does, but zero-based.
        text = re.sub("[0-9]+", lambda number: str(int(number[0]) + offset), str(position))
        return text.replace(" ", "")
    if isinstance(position, BeforePosition | AfterPosition):
        return f"{'<' if isinstance(position, BeforePosition) else '>'}{int(position) + offset}"
    return str(int(position) + offset)
