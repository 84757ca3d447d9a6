"""Remembers what a record's placement, and its features off the sequence, were true of.

Biopython copies annotations to the reverse complement of a record unchanged. Nothing in the copy
shows that, so the list that holds them carries the evidence. It is a plain list to all else.
"""

from __future__ import annotations

from copy import deepcopy
from dataclasses import dataclass
from typing import Any

from Bio.Seq import Seq
from Bio.SeqFeature import SeqFeature
from Bio.SeqRecord import SeqRecord

from .clipping import UNPLACED
from .features import Location, annotations_of
from .locations import local_parts, moved
from .placement import PLACEMENTS, Placement
from .residues import reverse_complement, segments_of, seq_of

_MARKS = 20
_SAMPLE = 200


@dataclass(frozen=True)
class Anchor:
    """A record's sequence, first features and placement, as they were when it was read."""

    seq: Seq
    # The type, ID and location of the first few features.
    marks: tuple[tuple[str, str, Location], ...]
    placements: list[Placement]

    def strand_of(self, record: SeqRecord) -> int:
        """Give 1 if a record lies as it did, -1 if it was turned round, and else 0."""
        seq = seq_of(record)
        if seq is self.seq:
            return 1
        if len(seq) != len(self.seq):
            return 0
        votes = {self._by_residues(seq), self._by_features(record.features)} - {0}
        return 0 if len(votes) > 1 else next(iter(votes), 1)

    def _by_residues(self, seq: Seq) -> int:
        now, then, far_end = (
            "".join(segments_of(one).values()).upper()
            for one in (seq[:_SAMPLE], self.seq[:_SAMPLE], self.seq[-_SAMPLE:])
        )
        # A few bases may have been edited too.
        same, turned = (
            sum(map(str.__eq__, now, one)) > 0.9 * len(now)
            for one in (then, reverse_complement(far_end))
        )
        return same - turned

    def _by_features(self, features: list[SeqFeature]) -> int:
        present = {(one.type, one.id, _spans(one.location)) for one in features}
        same = sum((kind, name, _spans(place)) in present for kind, name, place in self.marks)
        turned = sum(
            (kind, name, _spans(moved(place, len(self.seq), -1))) in present
            for kind, name, place in self.marks
        )
        return (same > turned) - (turned > same)


def _spans(location: Location | None) -> frozenset[tuple[int, int, int | None]]:
    return frozenset(
        (int(part.start), int(part.end), part.strand) for part in local_parts(location)
    )


class _Anchored(list[Any]):
    """A list that also carries an anchor."""

    anchor: Anchor

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (list(self),)

    def __deepcopy__(self, memo: dict[int, Any]) -> _Anchored:
        result = _Anchored(deepcopy(item, memo) for item in self)
        result.anchor = self.anchor
        return result


def anchored(record: SeqRecord) -> SeqRecord:
    annotations = annotations_of(record)
    for key in (PLACEMENTS, UNPLACED):
        if annotations.get(key):
            some = record.features[:_MARKS]
            marks = tuple(
                (one.type, one.id, one.location) for one in some if one.location is not None
            )
            annotations[key] = _Anchored(annotations[key])
            annotations[key].anchor = Anchor(
                seq_of(record), marks, deepcopy(list(annotations.get(PLACEMENTS, ())))
            )
            break
    return record


def anchor_of(record: SeqRecord) -> Anchor | None:
    """A placement that the user has changed is taken to be right."""
    annotations = annotations_of(record)
    holder = annotations.get(PLACEMENTS) or annotations.get(UNPLACED)
    if isinstance(holder, _Anchored) and holder.anchor.placements == annotations.get(
        PLACEMENTS, []
    ):
        return holder.anchor
    return None
