"""The place of a region on its chromosome, and lifting its features there.

``annotations["placements"]`` lists the steps outwards. Each has the ``sequence`` that the one
before lies on, and a zero-based ``start``, ``end`` and ``strand``. If only a stretch of the region
is known to lie there, ``aligned`` has the start and the end of that stretch on the ``sequence``.
"""

from __future__ import annotations

from typing import Any

from Bio.Seq import Seq
from Bio.SeqFeature import SeqFeature
from Bio.SeqRecord import SeqRecord

from ..reporting.log import Log, kinds
from .clipping import farthest_end
from .features import Qualifiers, annotations_of, first, label
from .locations import local_parts, moved
from .qualifier_positions import move_positions
from .residues import from_segments, segments_of, seq_of
from .sequences import SEQUENCES

PLACEMENTS = "placements"
ALIGNED = "aligned"
Placement = dict[str, Any]


def placement(sequence: str | None, start: int, end: int, strand: int) -> Placement:
    return {"sequence": sequence, "start": start, "end": end, "strand": strand}


def is_placement(value: object) -> bool:
    return (
        isinstance(value, dict)
        and isinstance(value.get("sequence", 0), str | None)
        and all(isinstance(value.get(key), int) for key in ("start", "end"))
        and -(2**62) < value["start"] <= value["end"] < 2**62
        and value.get("strand") in (1, -1)
        and isinstance(stretch := value.get(ALIGNED, [0, 0]), list)
        and [*map(type, stretch)] == [int, int]
    )


def transform(placements: list[Placement]) -> tuple[int, int]:
    """Give the outermost position of the region's position 0, and the region's strand there."""
    origin, strand = 0, 1
    for step in placements:
        origin = step["start"] + origin if step["strand"] > 0 else step["end"] - origin
        strand *= step["strand"]
    return origin, strand


def index_of_position(placements: list[Placement], position: int) -> int:
    """Turn a 1-based chromosome position into the index of a base of the region."""
    origin, strand = transform(placements)
    return position - 1 - origin if strand > 0 else origin - position


def position_of_index(placements: list[Placement], index: int) -> int:
    """Turn the index of a base of the region into a 1-based chromosome position."""
    origin, strand = transform(placements)
    return origin + index + 1 if strand > 0 else origin - index


def cut_from_parent(parent: Seq, placements: list[Placement]) -> Seq | None:
    """Return a region's residues, given those of the sequence that the last step names."""
    origin, strand = transform(placements)
    length = placed_length(placements)
    start = origin if strand > 0 else origin - length
    if start < 0 or start + length > len(parent):
        return None
    piece = parent[start : start + length]
    return piece if strand > 0 else piece.reverse_complement()


def move_feature(feature: SeqFeature, origin: int, strand: int) -> None:
    feature.location = moved(feature.location, origin, strand)
    move_positions(feature.qualifiers, lambda location: moved(location, origin, strand))


def lift(record: SeqRecord, log: Log) -> None:
    """Make an unclipped region a record of its chromosome."""
    placements = annotations_of(record).get(PLACEMENTS)
    if not placements:
        # What has been lifted before says where it came from.
        if "regions" not in annotations_of(record):
            log.warn(kinds.NOT_LIFTED, str(record.id))
        return
    origin, strand = transform(placements)
    name = placements[-1]["sequence"]
    if name is None:
        if (origin, strand) == (0, 1):
            log.warn(kinds.NOT_LIFTED, str(record.id))
            return
        name = f"{record.id}-parent"
        log.warn(kinds.UNNAMED_CHROMOSOME, f"it is called {name}")
    size = placed_length(placements)
    if len(record) not in (0, size):
        detail = f"{record.id} has {len(record)} bases, but is placed on {size}"
        log.warn(kinds.WRONG_REGION_LENGTH, detail)
    for feature in record.features:
        move_feature(feature, origin, strand)
    others = annotations_of(record).get(SEQUENCES, {})
    entry = others.pop(name, {})
    segments = residues_on_parent(seq_of(record), placements)
    reach = max(origin + len(record) if strand > 0 else origin, placements[-1]["end"])
    for start, end in _aligned_stretches(placements):
        _warn_of_features_outside(record, start, end, log)
        reach = min(reach, end)
    length = entry.get("length") or max(reach, farthest_end(record.features))
    if length >= 2**62:
        raise log.error(f"{record.id} is placed beyond any real chromosome")
    record.seq = from_segments(
        {0: entry["residues"]} if entry.get("residues") else segments, length
    )
    annotations_of(record)["regions"] = [{"id": record.id, PLACEMENTS: placements}]
    del annotations_of(record)[PLACEMENTS]
    qualifiers = entry.get("qualifiers", {})
    record.name = first(qualifiers, "Name") or lasting_name(name, qualifiers)
    record.id = name if record.name in name and not name.isdecimal() else record.name


def residues_on_parent(seq: Seq, placements: list[Placement]) -> dict[int, str]:
    """Return a region's known residues by their start on the sequence that the last step names."""
    origin, strand = transform(placements)
    low = origin if strand > 0 else origin - len(seq)
    segments = segments_of(seq if strand > 0 else seq.reverse_complement())
    segments = {low + start: text for start, text in segments.items()}
    for start, end in _aligned_stretches(placements):
        segments = {
            max(at, start): piece
            for at, text in segments.items()
            if (piece := text[max(start - at, 0) : max(end - at, 0)])
        }
    return segments


def placed_length(placements: list[Placement]) -> int:
    return placements[0]["end"] - placements[0]["start"] if placements else 0


def _aligned_stretches(placements: list[Placement]) -> list[list[int]]:
    """List each ``aligned`` stretch as it lies on the outermost sequence."""
    stretches = []
    for number, step in enumerate(placements, 1):
        if ALIGNED in step:
            origin, strand = transform(placements[number:])
            stretches.append(sorted(origin + strand * edge for edge in step[ALIGNED]))
    return stretches


def _warn_of_features_outside(record: SeqRecord, start: int, end: int, log: Log) -> None:
    for feature in record.features:
        parts = [] if "Parent" in feature.qualifiers else local_parts(feature.location)
        if any(part.start < start or part.end > end for part in parts):
            log.warn(kinds.OUTSIDE_ALIGNMENT, f"on {record.id}", feature=label(feature))


def lasting_name(name: str, qualifiers: Qualifiers) -> str:
    """A Chaos id may be only a row number, which another file gives to another sequence."""
    if name.isdecimal():
        return first(qualifiers, "uniquename") or first(qualifiers, "Name") or name
    return name


def parent_name(annotations: dict[str, Any], step: Placement) -> str:
    """Give the name of the sequence that a step leads to. Its id may be only a row number."""
    entry = annotations.get(SEQUENCES, {}).get(step["sequence"], {})
    qualifiers = entry.get("qualifiers", {})
    return first(qualifiers, "Name") or lasting_name(step["sequence"] or "", qualifiers)
