"""Gives a record another stretch or strand of its sequence, and notices where that was done."""

from __future__ import annotations

import zlib
from copy import deepcopy
from typing import Any

from Bio.Seq import Seq
from Bio.SeqFeature import Reference, SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord

from ..reporting.log import Log
from .clipping import CLIPPED, UNPLACED, clip_features, whole_features, with_features
from .feature_types import describes_sequence
from .features import Location, annotations_of, ends_of, new_feature, span
from .locations import is_plain, local_parts, moved, moved_part
from .placement import PLACEMENTS, move_feature, placement
from .residues import reverse_complement, segments_of, seq_of
from .sequences import id_of

FINGERPRINT = "fingerprint"
_FEATURES = 10
_BASES = 60


def with_fingerprint(record: SeqRecord) -> SeqRecord:
    """Take a record's placement, and what lies off its ends, to be true as it is now."""
    annotations = annotations_of(record)
    annotations.pop(FINGERPRINT, None)
    if annotations.get(PLACEMENTS) or annotations.get(UNPLACED):
        length = len(seq_of(record))
        some = record.features[:_FEATURES]
        annotations[FINGERPRINT] = {
            "length": length,
            "placements": _placements_of(record),
            "first_bases": _bases(record, slice(_BASES)),
            "last_bases": _bases(record, slice(-_BASES, None)),
            "features": [_checksum(one.location) for one in some],
            "turned_features": [_checksum(moved(one.location, length, -1)) for one in some],
        }
    return record


def with_only(record: SeqRecord, features: list[SeqFeature]) -> SeqRecord:
    """Return a copy of a record with some of its features, which are given at their full spans."""
    result = with_features(record, features)
    return with_fingerprint(result) if FINGERPRINT in result.annotations else result


def strand_since_read(record: SeqRecord) -> int:
    """Give 1 if a record lies as it did, -1 if it was turned round, and 0 if neither.

    A placement that the user has changed is taken to be right.
    """
    then = annotations_of(record).get(FINGERPRINT)
    if not isinstance(then, dict) or then.get("placements") != _placements_of(record):
        return 1
    if len(seq_of(record)) != then["length"]:
        return 0
    votes = {_by_residues(record, then), _by_features(record.features, then)} - {0}
    return 0 if len(votes) > 1 else next(iter(votes), 1)


def _placements_of(record: SeqRecord) -> list[list[int]]:
    steps = annotations_of(record).get(PLACEMENTS) or ()
    return [[step["start"], step["end"], step["strand"]] for step in steps]


def _bases(record: SeqRecord, stretch: slice) -> str:
    return "".join(segments_of(seq_of(record)[stretch]).values()).upper()


def _checksum(location: Location | None) -> int:
    parts = [(int(one.start), int(one.end), one.strand or 0) for one in local_parts(location)]
    return zlib.crc32(str(sorted(parts)).encode())


def _by_residues(record: SeqRecord, then: dict[str, Any]) -> int:
    now = _bases(record, slice(_BASES))

    def is_like(bases: str) -> bool:
        # A few bases may have been edited too.
        return sum(map(str.__eq__, now, bases)) > 0.9 * len(now)

    return _vote(is_like(then["first_bases"]), is_like(reverse_complement(then["last_bases"])))


def _by_features(features: list[SeqFeature], then: dict[str, Any]) -> int:
    leading = [_checksum(one.location) for one in features[:_FEATURES]]
    present = set(leading)
    if leading != then["features"]:
        present = {_checksum(one.location) for one in features}
    same, turned = set(then["features"]), set(then["turned_features"])
    return _vote(len(present & same), len(present & turned))


def _vote(for_same: int, for_turned: int) -> int:
    if for_same == for_turned:
        return 0
    return 1 if for_same > for_turned else -1


def unclipped_copy(record: SeqRecord) -> SeqRecord:
    """Give a record that shares nothing that can change, with its features at their full spans."""
    annotations = {
        key: value for key, value in record.annotations.items() if key not in (CLIPPED, UNPLACED)
    }
    result = SeqRecord(record.seq, record.id, record.name, record.description, list(record.dbxrefs))
    result.annotations = deepcopy(annotations)
    result.features = [
        new_feature(
            one.location,
            one.type,
            one.id,
            {key: list(values) for key, values in one.qualifiers.items()},
        )
        for one in whole_features(record)
    ]
    result.letter_annotations = deepcopy(dict(record.letter_annotations))
    return result


def clip_like(result: SeqRecord, original: SeqRecord) -> SeqRecord:
    """Clip a copy. What the original had among its features, though it has no place here, stays."""
    had_nowhere = any(not local_parts(one.location) for one in original.features)
    clip_features(result, Log(), only_local=had_nowhere and UNPLACED not in original.annotations)
    return with_fingerprint(result)


def reframed(record: SeqRecord, start: int, end: int, strand: int) -> SeqRecord:
    """Give the stretch from ``start`` to ``end``, read along ``strand``."""
    result = unclipped_copy(record)
    length, size = len(seq_of(record)), end - start
    letters = {
        key: values[start:end][::strand] for key, values in result.letter_annotations.items()
    }
    result.letter_annotations = {}
    piece = seq_of(record)[start:end]
    result.seq = piece if strand > 0 else _other_strand(piece)
    result.letter_annotations = letters
    origin = -start if strand > 0 else end
    for feature in result.features:
        if (
            describes_sequence(feature)
            and is_plain(feature.location)
            and ends_of(feature.location) == (0, length)
        ):
            feature.location = span(0, size, feature.location.strand)
        else:
            move_feature(feature, origin, strand)
    annotations = annotations_of(result)
    for reference in annotations.get("references", ()):
        if isinstance(reference, Reference):
            reference.location = _within(
                [moved_part(one, origin, strand) for one in reference.location], size
            )
    if size < length:
        annotations.pop("contig", None)
        if annotations.get("topology") == "circular":
            annotations["topology"] = "linear"
    _place(result, length, start, end, strand)
    return clip_like(result, record)


def _other_strand(seq: Seq) -> Seq:
    letters = "".join(segments_of(seq[:2000]).values()).upper()
    is_rna = "U" in letters and "T" not in letters
    result: Seq = seq.reverse_complement_rna() if is_rna else seq.reverse_complement()
    return result


def _within(places: list[SimpleLocation], size: int) -> list[SimpleLocation]:
    inside = [one for one in places if one.end > 0 and one.start < size]
    return [span(max(int(one.start), 0), min(int(one.end), size), one.strand) for one in inside]


def _place(record: SeqRecord, length: int, start: int, end: int, strand: int) -> None:
    """A record that had no placement now lies on the sequence that it was."""
    annotations = annotations_of(record)
    whole = placement(id_of(record), 0, length, 1)
    step, *outer = annotations.get(PLACEMENTS) or [whole]
    # A file may place a region on more, or fewer, bases than it has.
    size = end - start if end - start < length else step["end"] - step["start"]
    first_base = start if strand > 0 else end
    origin = step["start"] + first_base if step["strand"] > 0 else step["end"] - first_base
    way = step["strand"] * strand
    low = origin if way > 0 else origin - size
    steps = [step | {"start": low, "end": low + size, "strand": way}, *outer]
    if steps == [whole]:
        annotations.pop(PLACEMENTS, None)
    else:
        annotations[PLACEMENTS] = steps
