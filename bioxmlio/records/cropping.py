"""The steps of ``crop`` that drop what lies outside a stretch, or let it cross an origin."""

from __future__ import annotations

from collections.abc import Container
from copy import copy
from typing import Any

from Bio.SeqFeature import SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord

from .clipping import CLIPPED, UNPLACED, clipped_features
from .feature_types import describes_sequence
from .features import Location, annotations_of, first, parse_target, span
from .locations import joined, moved_part
from .markup import OWNERS
from .qualifier_positions import move_positions
from .reframing import unclipped_copy, with_fingerprint
from .residues import seq_of
from .sequences import SEQUENCES


def with_features_near(record: SeqRecord, start: int, end: int) -> SeqRecord:
    """Give a record that shares with this one what it knows of the features in a stretch."""

    def is_near(location: Location | None) -> bool:
        try:
            return bool(location is not None and location.end >= start and location.start <= end)
        except TypeError:  # An end is unknown.
            return False

    result = copy(record)
    result.features = [one for one in record.features if is_near(one.location)]
    result.annotations = dict(record.annotations)
    result.annotations.pop(UNPLACED, None)
    _keep_annotations_of(result, result.features)
    return result


def without_outside(record: SeqRecord) -> SeqRecord:
    """Take what is left of each feature for all of it. A stored product is that of the whole."""
    cut = {first(feature.qualifiers, "ID") for feature in clipped_features(record)}
    _keep_annotations_of(record, record.features, cut)
    record.annotations.pop(UNPLACED, None)
    record.annotations.pop(CLIPPED, None)
    return with_fingerprint(record)


def _keep_annotations_of(
    record: SeqRecord, features: list[SeqFeature], cut: Container[str] = ()
) -> None:
    ids, sequences = set(), set()
    for feature in features:
        qualifiers = feature.qualifiers
        ids.add(name := first(qualifiers, "ID"))
        if name not in cut:
            sequences.update([name, *qualifiers.get("produces_seq", ())])
        if target := parse_target(first(qualifiers, "Target")):
            sequences.add(target.name)
    annotations = annotations_of(record)
    _keep_only(annotations, SEQUENCES, sequences)
    for owner in OWNERS.keys() & annotations.keys():
        annotations[owner] = dict(annotations[owner])
        _keep_only(annotations[owner], "features", ids)
        _keep_only(annotations[owner], SEQUENCES, sequences)


def _keep_only(holder: dict[str, Any], field: str, names: set[str]) -> None:
    if kept := {name: value for name, value in holder.pop(field, {}).items() if name in names}:
        holder[field] = kept


def unrolled(circle: SeqRecord, start: int, end: int) -> SeqRecord:
    """Give a linear record in which the bases up to ``end`` follow the last one again.

    It is cut open halfway between ``end`` and ``start``, so that what is near either stays whole.
    """
    length, cut = len(seq_of(circle)), (start + end) // 2

    def unroll(location: Location) -> Location | None:
        parts: list[SimpleLocation] = []
        for part in location.parts:
            pieces = [part]
            if not part.ref and part.start < end and part.end > start:
                halves = [(part.start, cut), (cut, part.end)][:: part.strand or 1]
                pieces = [SimpleLocation(low, high, part.strand) for low, high in halves]
            for piece in pieces:
                is_after_origin = not piece.ref and (piece.start < end or piece.end <= cut)
                _append(parts, moved_part(piece, length, 1) if is_after_origin else piece, length)
        return joined(parts, getattr(location, "operator", "join"))

    result = unclipped_copy(circle)
    stated: dict[str, Any] = result.letter_annotations
    letters = {key: one + one[:end] for key, one in stated.items()}
    result.letter_annotations = {}
    result.seq = seq_of(circle) + seq_of(circle)[:end]
    result.letter_annotations = letters
    for feature in result.features:
        if feature.location is None:
            continue
        if describes_sequence(feature) and len(feature.location) == length:
            feature.location = span(0, length + end, feature.location.strand)
        else:
            feature.location = unroll(feature.location)
            move_positions(feature.qualifiers, unroll)
    return result


def _append(parts: list[SimpleLocation], part: SimpleLocation, origin: int) -> None:
    """Two parts that met at the origin are one."""
    if parts and parts[-1].strand == part.strand and not (part.ref or parts[-1].ref):
        low, high = (part, parts[-1]) if part.strand == -1 else (parts[-1], part)
        if low.end == high.start == origin:
            parts[-1] = SimpleLocation(low.start, high.end, part.strand)
            return
    parts.append(part)
