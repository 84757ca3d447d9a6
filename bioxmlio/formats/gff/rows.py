"""A GFF3 row, and what rows say about one feature. The database bridge uses this too."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

from Bio.SeqFeature import AfterPosition, BeforePosition, SeqFeature, SimpleLocation

from ...genes.exon_chains import as_parts, exon_chain
from ...records.feature_types import EXONS, UTRS, so_name
from ...records.features import LINKS, Location, Pair, Qualifiers, first, new_feature, span
from ...records.insdc import FLAGS
from ...records.locations import (
    extent,
    in_transcription_order,
    joined,
    local_parts,
    overlapping,
    parts_of,
)
from ...roundtrip.corrections import PREFIX

QUALIFIER_FOR = {"Dbxref": "db_xref", "Note": "note"}
# Gives the original spelling of keys that GFF3 does not let begin with a capital.
CASE = PREFIX + "case"
# Marks a CDS on one row that is not a piece of its siblings.
WHOLE = PREFIX + "whole"
PER_ROW = ("Target", "Gap", "score")
RANGES = ("start_range", "end_range")
STRANDS = {"+": 1, "-": -1, "?": 0, ".": None}
_NUMBER = re.compile(
    r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]{1,2})?|[0-9.]+[eE]-[12][0-9]{2}"
)


@dataclass(slots=True)
class Row:
    source: str
    type: str
    start: int | None  # 1-based
    end: int | None
    score: str
    strand: str
    phase: str
    attributes: Qualifiers
    line: int | None = None

    def location(self) -> SimpleLocation | None:
        if self.start is None or self.end is None:
            return None
        start, end, strand = self.start - 1, self.end, STRANDS[self.strand]
        if "start_range" not in self.attributes and "end_range" not in self.attributes:
            return span(start, end, strand)
        return SimpleLocation(
            BeforePosition(start) if self._is_open("start_range") else start,
            AfterPosition(end) if self._is_open("end_range") else end,
            strand,
        )

    def _is_open(self, key: str) -> bool:
        """Every row of a feature may carry the range of the one at its end."""
        values = self.attributes.get(key, ())
        return "." in values and str(self.start if key == "start_range" else self.end) in values


def fits_column(key: str, value: str) -> bool:
    if key == "score":
        return bool(_NUMBER.fullmatch(value))
    if key == "phase":
        return value in ("0", "1", "2")
    return value not in ("", ".") and value.isprintable() and value == value.strip()


def _qualifiers(row: Row, kind: str, patches: list[Pair]) -> Qualifiers:
    attributes = row.attributes
    spelt = {key.lower(): key for key in attributes[CASE]} if CASE in attributes else {}
    qualifiers: Qualifiers = {}
    for name, values in attributes.items():
        if name.startswith(PREFIX):
            patches += [(name, value) for value in values if name not in (CASE, WHOLE)]
        elif name not in LINKS:
            key = spelt.get(name) or QUALIFIER_FOR.get(name, name)
            flag = not values or (key in FLAGS and key != "partial" and values == ["true"])
            qualifiers.setdefault(key, []).extend([""] if flag else values)
    if ranges := [key for key in RANGES if "." in qualifiers.get(key, ())]:
        for key in (*ranges, "partial"):
            qualifiers.pop(key, None)
    if qualifiers.get("Is_circular") == ["true"]:
        del qualifiers["Is_circular"]
    source = "." if row.source == first(qualifiers, "program") else row.source
    phase = "." if kind == "CDS" else row.phase
    for key, column in (("source", source), ("score", row.score), ("phase", phase)):
        # The column is the first value. A dot keeps an attribute from being taken for it.
        if column != "." or (key in qualifiers and fits_column(key, qualifiers[key][0])):
            qualifiers[key] = [column, *qualifiers.get(key, ())]
    return qualifiers


def in_part_order(rows: Sequence[Row]) -> list[Row]:
    numbers = [first(row.attributes, "part").partition("/")[0] for row in rows]
    if all(number.isdecimal() and len(number) < 10 for number in numbers):
        return [row for _, row in sorted(zip(numbers, rows, strict=True), key=lambda p: int(p[0]))]
    located = [(row.location(), row) for row in rows]
    row_of = {id(part): row for part, row in located}
    parts = in_transcription_order([part for part, _ in located if part is not None])
    return [row_of[id(part)] for part in parts] or list(rows)


def feature_of(rows: Sequence[Row], key: str) -> tuple[SeqFeature, list[Pair]]:
    """Give the feature of rows that belong together, without its parents, and its corrections."""
    kind = so_name(rows[0].type)
    patches: list[Pair] = []
    location: Location | None
    if len(rows) == 1:
        qualifiers, location = _qualifiers(rows[0], kind, patches), rows[0].location()
    else:
        rows = in_part_order(rows)
        each = [_qualifiers(row, kind, [] if n else patches) for n, row in enumerate(rows)]
        qualifiers = {}
        for name in dict.fromkeys(name for found in each for name in found):
            values = [found.get(name, []) for found in each]
            merged = [value for some in values for value in some]
            if all(some == values[0] for some in values):
                qualifiers[name] = values[0]
            elif name != "part":
                qualifiers[name] = merged if name in PER_ROW else list(dict.fromkeys(merged))
        location = joined([part for row in rows if (part := row.location()) is not None])
    if kind == "CDS" and rows[0].phase in ("1", "2"):
        qualifiers["codon_start"] = [str(int(rows[0].phase) + 1)]
    return new_feature(location, kind, key, {"ID": [key], **qualifiers}), patches


def phases(parts: Sequence[SimpleLocation], frame: int) -> list[int]:
    """Give the phase of each part of a CDS, which are in transcription order."""
    found = []
    for part in parts:
        found.append(frame)
        frame = (frame - (int(part.end) - int(part.start))) % 3
    return found


def spliced(location: Location | None, children: Sequence[SeqFeature]) -> Location | None:
    """Give a one-row transcript the parts of its exons, if they fill it exactly."""
    parts = exon_chain([child.location for child in children if child.type in EXONS])
    if not parts and any(child.type in UTRS for child in children):
        pieces = [child.location for child in children if child.type in UTRS or child.type == "CDS"]
        parts = _fused(exon_chain(pieces))
    if len(parts) < 2 or location is None or len(location.parts) > 1 or overlapping(parts):
        return location
    if extent(parts) != extent([location]):
        return location
    return joined(
        [
            SimpleLocation(
                location.start if part.start == location.start else int(part.start),
                location.end if part.end == location.end else int(part.end),
                part.strand,
            )
            for part in parts
        ]
    )


def _fused(parts: list[SimpleLocation]) -> list[SimpleLocation]:
    fused: list[SimpleLocation] = []
    for part, (start, end, _) in zip(parts, as_parts(parts), strict=True):
        if (
            fused
            and fused[-1].strand == part.strand
            and (fused[-1].end == start or fused[-1].start == end)
        ):
            fused[-1] = extent([fused[-1], part]) or part
        else:
            fused.append(part)
    return fused


def wrapped(location: Location | None, circumference: int) -> Location | None:
    """Bring what GFF3 lets run past the origin of a circle back onto it."""
    if not circumference or not any(part.end > circumference for part in local_parts(location)):
        return location
    parts = []
    for part in parts_of(location):
        start, end = part.start, part.end
        if end <= circumference or end > 2 * circumference:
            parts.append(part)
        elif start >= circumference:
            parts.append(SimpleLocation(start + -circumference, end + -circumference, part.strand))
        else:
            halves = [
                SimpleLocation(start, circumference, part.strand),
                SimpleLocation(0, end + -circumference, part.strand),
            ]
            parts += halves[:: -1 if part.strand == -1 else 1]
    return joined(parts)
