"""Where a record's features go in the rows of GFF3 or a database: coordinates and phases."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TypeVar

from Bio.SeqFeature import AfterPosition, BeforePosition, SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord

from ...genes.coding.coding_sequence import phases_of
from ...genes.coding.exons import split_at_origin
from ...genes.hierarchy import is_trans_spliced
from ...records.clipping import farthest_end, frame_of, placed_features
from ...records.feature_types import so_name
from ...records.features import annotations_of, ends_of, label, place_of, span
from ...records.locations import is_plain, moved_part, parts_of, plain_places
from ...records.markup import Markup
from ...records.residues import seq_of
from ...reporting.log import Log, kinds
from .rows import Row

CIRCULAR = {"Is_circular": ["true"]}
Item = TypeVar("Item")
SIGNS = {1: "+", -1: "-", 0: "?", None: "."}


def reach_of(record: SeqRecord, features: list[SeqFeature]) -> int:
    return max(len(seq_of(record)), farthest_end(features), 1 if features else 0)


def directives_of(record: SeqRecord, seqid: str, reach: int) -> list[str]:
    kept = annotations_of(record).get("gff3", {}).get("kept", ())
    lines = [" ".join(directive.splitlines()) for directive, _ in kept]
    if reach:
        lines.append(f"##sequence-region {seqid} 1 {reach}")
    return lines


class Layout:
    """The features of a record that can have rows, and the length that they reach."""

    def __init__(self, record: SeqRecord, log: Log) -> None:
        self.features = placed_features(record, log)
        self._record = record
        self.reach = reach_of(record, self.features)
        is_circular = (
            bool(len(seq_of(record))) and annotations_of(record).get("topology") == "circular"
        )
        self.circumference = self.reach if is_circular else 0
        self.markup: Markup = annotations_of(record).get("gff3", {})
        for feature in self.features:
            if not is_plain(feature.location):
                for part in [one for one in parts_of(feature.location) if one.ref]:
                    is_known = isinstance(part.start, int)
                    where = f"{part.ref}:{part.start + 1 if is_known else '?'}..{part.end}"
                    log.lose(kinds.REMOTE_PARTS, f"{where} of {label(feature)}", of=feature)

    def directives(self, seqid: str) -> str:
        return "".join(f"{line}\n" for line in directives_of(self._record, seqid, self.reach))

    def circle_row(self, name: str) -> Row:
        """Give a row to carry ``Is_circular``, where no feature stands for the sequence."""
        return Row(".", "region", 1, self.reach, ".", ".", ".", {"ID": [name], **CIRCULAR})


def around(parts: list[SimpleLocation]) -> SimpleLocation:
    starts, ends, strands = zip(*map(place_of, parts), strict=True)
    strand = strands[0] if len(set(strands)) == 1 else None
    return SimpleLocation(min(starts, key=int), max(ends, key=int), strand)


def row_ends(part: SimpleLocation) -> tuple[int, int]:
    """A site between bases is stated as the base before it."""
    start, end = map(int, ends_of(part))
    if 0 <= start < end:
        return start + 1, end
    end = max(end, 1)
    return min(max(start + 1, 1), end), end


def locate(rows: list[Row], parts: list[SimpleLocation], feature: SeqFeature) -> None:
    """Fill in the coordinates."""
    ranges = {}
    for row, part in zip(rows, parts, strict=False):
        start, end, strand = place_of(part)
        (row.start, row.end), row.strand = row_ends(part), SIGNS[strand]
        if isinstance(start, BeforePosition):
            ranges["start_range"] = [".", str(row.start)]
        if isinstance(end, AfterPosition):
            ranges["end_range"] = [str(row.end), "."]
    if so_name(rows[0].type) == "CDS":
        for row, phase in zip(rows, _phases(parts, feature), strict=False):
            row.phase = str(phase)
    if ranges:
        for row in rows:
            row.attributes.update(ranges, partial=["true"])


def unwrapped(parts: list[SimpleLocation], circumference: int) -> list[SimpleLocation]:
    """Join the parts that meet at the origin of a circle into one that runs past its end."""
    result: list[SimpleLocation] = []
    for part in parts:
        if circumference and result and result[-1].strand == part.strand:
            low, high = (part, result[-1]) if part.strand == -1 else (result[-1], part)
            if low.end == circumference and high.start == 0 < high.end <= low.start:
                result[-1] = type(part)(low.start, high.end + circumference, part.strand)
                continue
        result.append(part)
    return result


def past_the_end(
    parts: list[SimpleLocation], circumference: int, relatives: Iterable[SeqFeature]
) -> list[SimpleLocation]:
    """Move the ``unwrapped`` parts that follow the origin of a circle on by one turn.

    They stay if one of the feature's ``relatives``, which include itself, is trans-spliced.
    """
    halves = split_at_origin(parts)
    if halves is None or any(map(is_trans_spliced, relatives)):
        return parts
    before, after = halves
    start = before[0].start
    if after[-1].end > start:
        return parts
    return [moved_part(part, circumference, 1) if part.start < start else part for part in parts]


def _phases(rows: list[SimpleLocation], cds: SeqFeature) -> list[int]:
    """A part in another entry has no row, but its bases count."""
    parts = parts_of(cds.location)
    if not any(part.ref for part in parts):
        return phases_of(rows, frame_of(cds))
    known = [part for part in parts if all(isinstance(end, int) for end in ends_of(part))]
    each = zip(known, phases_of(known, frame_of(cds)), strict=True)
    local = [(part, phase) for part, phase in each if not part.ref]
    return [phase for _, phase in starting_rows(rows, local)]


def starting_rows(
    rows: list[SimpleLocation], parts: list[tuple[SimpleLocation, Item]]
) -> list[tuple[SimpleLocation, Item]]:
    """Give the part that each row begins with. A row across the origin has two."""
    remaining = iter(parts)
    found = []
    for row in rows:
        found.append(next(remaining))
        if len(found[-1][0]) < len(row):
            next(remaining)
    return found


def phases_follow_position(parts: list[SimpleLocation], cds: SeqFeature) -> bool:
    """Validators check the phases of a parent's CDS rows in order of position."""
    if plain_places(parts_of(cds.location)):
        return True
    each = zip(parts, _phases(parts, cds), strict=True)
    rows = sorted([(row_ends(part), phase, part) for part, phase in each], key=lambda row: row[0])
    if rows[0][2].strand == -1:
        rows.reverse()
    shown = [span(start - 1, end, None) for (start, end), _, _ in rows]
    return [phase for _, phase, _ in rows] == phases_of(shown, rows[0][1])
