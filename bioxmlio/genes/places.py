"""Finds the genes in a stretch of a sequence, or the nearest one, without looking at the others."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from operator import index, itemgetter

from ..records.locations import local_parts
from .gene import Gene

# Zero-based, and without its end.
Stretch = tuple[int, int]
# No position lies beyond this, and SQLite can still add to it.
_FARTHEST = 2**62
# A look for the nearest gene goes no more than this beyond it.
_STEP = 4096


class GeneIndex:
    """The genes of one sequence, by position."""

    def __init__(self, genes: list[Gene]) -> None:
        # A list for each power of two in length, so that one long gene slows no search down.
        self._by_length: dict[int, list[tuple[int, int, int, Gene]]] = {}
        for number, gene in enumerate(genes):
            for part in local_parts(gene.location):
                spans = self._by_length.setdefault(len(part).bit_length(), [])
                spans.append((int(part.start), number, int(part.end), gene))
        for spans in self._by_length.values():
            spans.sort(key=itemgetter(0, 1))

    def genes_in(self, stretch: Stretch) -> list[Gene]:
        """Return the genes that reach into a stretch, by where their part in it begins."""
        return [gene for *_, gene in sorted(self._spans_in(stretch), key=itemgetter(0, 1))]

    def has_genes_in(self, stretch: Stretch) -> bool:
        return any(self._spans_in(stretch))

    def _spans_in(self, stretch: Stretch) -> Iterator[tuple[int, int, int, Gene]]:
        start, end = stretch
        for bits, spans in self._by_length.items():
            first = bisect_left(spans, start - 2**bits, key=itemgetter(0))
            for number in range(first, bisect_left(spans, end, key=itemgetter(0))):
                if start < min(spans[number][2], end):
                    yield spans[number]


@dataclass(frozen=True)
class GeneMap:
    """One sequence, which may be a circle, with a way to find its genes."""

    length: int
    is_circular: bool
    genes_in: Callable[[Stretch], list[Gene]]
    # This only saves work, so it may err.
    has_genes_in: Callable[[Stretch], bool]

    def overlapping(self, start: int, end: int) -> list[Gene]:
        found = (gene for stretch in self._stretches(start, end) for gene in self.genes_in(stretch))
        return list(dict.fromkeys(found))

    def nearest(self, position: int) -> Gene | None:
        """Return the gene closest to a base. Of genes that are equally near, the first wins."""
        position = index(position) % self.length if self.is_circular else _bounded(index(position))
        for reach in self._reaches(position):
            if genes := self.overlapping(position - reach, position + reach + 1):
                return min(genes, key=lambda gene: self._distance_and_start(gene, position))
        return None

    def _reaches(self, position: int) -> Iterator[int]:
        """Yield how far to look. Unless a gene is near, a search by halves finds that out first."""

        def has_genes_within(reach: int) -> bool:
            return any(
                map(self.has_genes_in, self._stretches(position - reach, position + reach + 1))
            )

        yield from (0, _STEP // 16, _STEP)
        reaches = range(0, self.length + abs(position) + _STEP, _STEP)
        yield _STEP * bisect_left(reaches, True, key=has_genes_within)
        yield _FARTHEST

    def _distance_and_start(self, gene: Gene, position: int) -> tuple[int, int]:
        parts = [(int(part.start), int(part.end)) for part in local_parts(gene.location)]
        turns = (-self.length, 0, self.length) if self.is_circular else (0,)
        distance, start = min(
            (max(start - position - turn, position + turn + 1 - end, 0), start)
            for start, end in parts
            for turn in turns
        )
        if self.is_circular and start == 0:
            # It may have begun before the origin.
            start = min([0, *(low - high for low, high in parts if low and high == self.length)])
        return distance, start

    def _stretches(self, start: int, end: int) -> list[Stretch]:
        """Return a stretch as it is, or its two halves if it crosses the origin."""
        if start == end:
            return []
        # A program may have worked them out as fractions.
        start, end, length = math.floor(_bounded(start)), math.ceil(_bounded(end)), self.length
        # As in a slice, a huge end means the end of the sequence.
        if not self.is_circular or end > 2 * length:
            return [(start, end)]
        if end - start >= length:
            return [(0, _FARTHEST)]
        start, end = start % length, end % length or length
        return [(start, end)] if start < end else [(start, _FARTHEST), (0, end)]


def _bounded(position: int) -> int:
    """Return a position, or the farthest one in place of infinity."""
    return max(min(position, _FARTHEST), -_FARTHEST)
