"""Chains of exons: their order, offsets along them, and the choice among overlapping ones."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from operator import is_

from Bio.SeqFeature import SimpleLocation

from ..records.features import Location, place_of, span, strand_of
from ..records.locations import extent, in_transcription_order, local_parts, overlapping
from ..records.residues import Part

_MOST_STEPS = 20_000


def as_parts(locations: Sequence[SimpleLocation]) -> list[Part]:
    return [
        (int(start), int(end), -1 if strand == -1 else 1)
        for start, end, strand in map(place_of, locations)
    ]


def distinct_parts(locations: Sequence[Location | None]) -> list[SimpleLocation]:
    parts = [part for location in locations for part in local_parts(location)]
    return list(dict(zip(as_parts(parts), parts, strict=True)).values())


def exon_chain(locations: Sequence[Location | None]) -> list[SimpleLocation]:
    """Put the exons of a transcript in order of position, each once."""
    return in_transcription_order(distinct_parts(locations))


def without_overlaps(
    chain: list[SimpleLocation], coding: Sequence[Part] = ()
) -> list[SimpleLocation]:
    """Choose exons that do not overlap, first those that a CDS is known to use."""
    if not overlapping(chain):
        return chain
    parts = as_parts(chain)
    chosen: list[Part] = []
    for part in [*coding, *parts]:
        if not any(
            way == part[2] and low < part[1] and part[0] < high for low, high, way in chosen
        ):
            chosen.append(part)
    return [exon for exon, part in zip(chain, parts, strict=True) if part in chosen]


def length_of(parts: Sequence[Part]) -> int:
    return sum([end - start for start, end, _ in parts])


def offset_of(parts: Sequence[Part], base: int, strand: int | None = None) -> int | None:
    """Count the spliced bases before ``base``, which is a zero-based index."""
    passed = 0
    for start, end, way in parts:
        if start <= base < end and strand in (None, way):
            return passed + (base - start if way > 0 else end - 1 - base)
        passed += end - start
    return None


def cut(parts: Sequence[Part], begin: int, stop: int) -> list[Part]:
    """Return the parts between two spliced offsets."""
    result = []
    for start, end, way in parts:
        size = end - start
        low, high = begin if begin > 0 else 0, stop if stop < size else size
        if low < high:
            result.append(
                (start + low, start + high, way) if way > 0 else (end - high, end - low, way)
            )
        begin -= size
        stop -= size
    return result


def candidate_chains(
    exons: Sequence[Part], first_base: int, promising: Callable[[list[Part]], bool]
) -> Iterator[list[Part]]:
    """Yield chains that begin with the exon of ``first_base``, within a bounded search.

    A chain that is not ``promising`` is still yielded, but is not extended.
    """
    pending = [[n] for n in reversed(range(len(exons))) if exons[n][0] <= first_base < exons[n][1]]
    steps = _MOST_STEPS
    while pending and steps > 0:
        indexes = pending.pop()
        chain = [exons[index] for index in indexes]
        steps -= len(chain)
        yield chain
        if promising(chain):
            start, end, way = chain[-1]
            pending += [
                [*indexes, index]
                for index in reversed(range(indexes[-1] + 1, len(exons)))
                if exons[index][2] != way or exons[index][0] >= end or exons[index][1] <= start
            ]


def end_base(part: Part, *, five_prime: bool) -> int:
    start, end, strand = part
    return start if (strand > 0) == five_prime else end - 1


def fused(parts: Sequence[SimpleLocation], *, overlaps: bool = False) -> list[SimpleLocation]:
    """Join each part to the one before it if they abut.

    With ``overlaps``, also if they overlap, or lie too close for an intron between them.
    """
    result: list[SimpleLocation] = []
    for part in parts:
        last = result[-1] if result and result[-1].strand == part.strand else None
        gap = max(part.start - last.end, last.start - part.end) if last is not None else 3
        if gap == 0 or (overlaps and gap < 3):
            result[-1] = extent([last, part]) or part
        else:
            result.append(part)
    return result


def possible_orders(
    parts: Sequence[SimpleLocation], *, trans_spliced: bool, circumference: int
) -> list[list[SimpleLocation]]:
    """List the orders from 5' to 3' that parts in the file's order may have, likeliest first."""
    by_position, as_given = in_transcription_order(parts), list(parts)
    orders = [as_given, by_position] if trans_spliced else [by_position, as_given]
    ascending = sorted(parts, key=lambda part: int(part.start))
    if len(parts) > 1 and ascending[-1].end <= circumference and not is_on_both_strands(parts):
        # On a circle, the widest gap is most likely the outside of the feature.
        around = int(ascending[0].start) + circumference - int(ascending[-1].end)
        gaps = [int(high.start) - int(low.end) for low, high in pairwise(ascending)]
        if max(gaps) > around:
            cut_at = gaps.index(max(gaps)) + 1
            rotated = (ascending[cut_at:] + ascending[:cut_at])[:: parts[0].strand or 1]
            is_shown = rotated == as_given or not (around or trans_spliced)
            orders.insert(0 if is_shown else 2, rotated)
    return [order for n, order in enumerate(orders) if order not in orders[:n]]


def is_on_both_strands(parts: Sequence[SimpleLocation]) -> bool:
    return 0 < [*map(strand_of, parts)].count(-1) < len(parts)


def lengthened(part: SimpleLocation, more: Part) -> list[SimpleLocation]:
    """Add bases at the 3' end of a part, as a part of their own unless they touch it."""
    start, end, strand = more
    if strand > 0 and start == part.end:
        return [SimpleLocation(part.start, end, part.strand)]
    if strand < 0 and end == part.start:
        return [SimpleLocation(start, part.end, part.strand)]
    return [part, span(start, end, part.strand)]


def is_by_position(parts: list[SimpleLocation]) -> bool:
    """Tell whether parts lie on one strand, in order of position from 5' to 3'."""
    return not is_on_both_strands(parts) and all(map(is_, parts, in_transcription_order(parts)))
