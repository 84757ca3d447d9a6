"""Chains of exons: offsets along them, and the choice among overlapping ones."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from Bio.SeqFeature import SimpleLocation

from ..records.features import Location
from ..records.locations import in_transcription_order, local_parts, overlapping
from ..records.residues import Part

_MOST_STEPS = 20_000


def as_parts(locations: Sequence[SimpleLocation]) -> list[Part]:
    return [(int(one.start), int(one.end), -1 if one.strand == -1 else 1) for one in locations]


def exon_chain(locations: Sequence[Location | None]) -> list[SimpleLocation]:
    """Put the exons of a transcript in order, each once."""
    parts = [part for location in locations for part in local_parts(location)]
    return in_transcription_order(list(dict(zip(as_parts(parts), parts, strict=True)).values()))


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
        low, high = max(begin, 0), min(stop, end - start)
        if low < high:
            result.append(
                (start + low, start + high, way) if way > 0 else (end - high, end - low, way)
            )
        begin -= end - start
        stop -= end - start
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
