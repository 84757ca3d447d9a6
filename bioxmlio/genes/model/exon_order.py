"""The order of exons from 5' to 3'. These work on locations, which keep their open ends."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import pairwise
from operator import is_

from Bio.SeqFeature import SeqFeature, SimpleLocation

from ...records.features import place_of, strand_of
from ...records.locations import in_transcription_order, local_parts, overlapping
from ...records.parts import Part
from .exon_chain import ExonChain


def distinct_parts(features: Iterable[SeqFeature]) -> list[SimpleLocation]:
    parts = [part for feature in features for part in local_parts(feature.location)]
    return list({place_of(part): part for part in parts}.values())


def parts_by_position(features: Iterable[SeqFeature]) -> list[SimpleLocation]:
    """Give the parts of some features, each once, from 5' to 3'."""
    return in_transcription_order(distinct_parts(features))


def is_on_both_strands(parts: Sequence[SimpleLocation]) -> bool:
    return 0 < [*map(strand_of, parts)].count(-1) < len(parts)


def is_by_position(parts: list[SimpleLocation]) -> bool:
    """Tell whether parts lie on one strand, in order of position from 5' to 3'."""
    return not is_on_both_strands(parts) and all(map(is_, parts, in_transcription_order(parts)))


def without_overlaps(
    exons: list[SimpleLocation], preferred: Sequence[Part] = ()
) -> list[SimpleLocation]:
    """Choose exons that do not overlap: the preferred ones, and else the earlier."""
    if not overlapping(exons):
        return exons
    parts = ExonChain.of(exons)
    chosen: list[Part] = []
    for part in [*preferred, *parts]:
        if not any(map(part.overlaps, chosen)):
            chosen.append(part)
    return [exon for exon, part in zip(exons, parts, strict=True) if part in chosen]


def possible_orders(
    as_given: list[SimpleLocation], *, trans_spliced: bool, circumference: int
) -> list[list[SimpleLocation]]:
    """List the orders from 5' to 3' that parts in the file's order may have, likeliest first."""
    by_position = in_transcription_order(as_given)
    orders = [as_given, by_position] if trans_spliced else [by_position, as_given]
    ascending = sorted(as_given, key=lambda part: int(part.start))
    is_on_circle = len(as_given) > 1 and ascending[-1].end <= circumference
    if is_on_circle and not is_on_both_strands(as_given):
        # The widest gap is most likely the outside of the feature.
        around = int(ascending[0].start) + circumference - int(ascending[-1].end)
        gaps = [int(high.start) - int(low.end) for low, high in pairwise(ascending)]
        if max(gaps) > around:
            cut_at = gaps.index(max(gaps)) + 1
            rotated = (ascending[cut_at:] + ascending[:cut_at])[:: as_given[0].strand or 1]
            is_shown = rotated == as_given or not (around or trans_spliced)
            orders.insert(0 if is_shown else 2, rotated)
    return [order for n, order in enumerate(orders) if order not in orders[:n]]
