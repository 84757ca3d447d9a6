"""Notices a record that has been turned round, or cut, since its placement was known to be true.

Biopython's ``reverse_complement(annotations=True)`` keeps the placement, which is then wrong. So a
record that has one also has a fingerprint in its annotations: a few plain facts about how it lay.
"""

from __future__ import annotations

import zlib
from typing import Any

from Bio.SeqFeature import SeqFeature
from Bio.SeqRecord import SeqRecord

from .clipping import UNPLACED
from .features import Location, annotations_of
from .locations import local_parts, moved
from .placement import PLACEMENTS
from .residues import reverse_complement, segments_of, seq_of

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
