"""Finds the genes in a stretch of a sequence, or the nearest one, without looking at the others."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from operator import itemgetter

from ..records.locations import local_parts
from .gene import Gene

# Zero-based, and without its end.
Stretch = tuple[int, int]
# No position lies beyond this, and SQLite can still add to it.
_FARTHEST = 2**62
_FIRST_REACH = 256
_GROWTH_OF_REACH = 4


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
        start, end = stretch
        found = []
        for bits, spans in self._by_length.items():
            first = bisect_left(spans, start - 2**bits, key=itemgetter(0))
            last = bisect_left(spans, end, key=itemgetter(0))
            found += [span for span in spans[first:last] if start < min(span[2], end)]
        return [gene for *_, gene in sorted(found, key=itemgetter(0, 1))]


@dataclass(frozen=True)
class GeneMap:
    """One sequence, which may be a circle, with a way to find its genes."""

    length: int
    is_circular: bool
    genes_in: Callable[[Stretch], list[Gene]]

    def overlapping(self, start: int, end: int) -> list[Gene]:
        found = (gene for stretch in self._stretches(start, end) for gene in self.genes_in(stretch))
        return list(dict.fromkeys(found))

    def nearest(self, position: int) -> Gene | None:
        """Look ever farther on both sides. Of genes that are equally near, the first wins."""
        if self.is_circular:
            position %= self.length
        for reach in self._reaches():
            if genes := self.overlapping(position - reach, position + reach + 1):
                return min(genes, key=lambda gene: self._distance_and_start(gene, position))
        return None

    def _reaches(self) -> Iterator[int]:
        yield 0
        reach = _FIRST_REACH
        while reach < self.length:
            yield reach
            reach *= _GROWTH_OF_REACH
        yield _FARTHEST

    def _distance_and_start(self, gene: Gene, position: int) -> tuple[int, int]:
        turns = (-self.length, 0, self.length) if self.is_circular else (0,)
        return min(
            (max(part.start - position - turn, position + turn + 1 - part.end, 0), int(part.start))
            for part in local_parts(gene.location)
            for turn in turns
        )

    def _stretches(self, start: int, end: int) -> list[Stretch]:
        """Return a stretch as it is, or its two halves if it crosses the origin."""
        start, end = (int(max(min(edge, _FARTHEST), -_FARTHEST)) for edge in (start, end))
        length = self.length
        # As in a slice, a huge end means the end of the sequence.
        if not self.is_circular or start == end or end > 2 * length:
            return [(start, end)]
        if end - start >= length:
            return [(0, _FARTHEST)]
        start, end = start % length, end % length or length
        return [(start, end)] if start < end else [(start, _FARTHEST), (0, end)]
