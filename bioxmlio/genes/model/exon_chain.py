"""Exons from 5' to 3', and the way between the sequence and the spliced bases."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import pairwise

from Bio.SeqFeature import SeqFeature, SimpleLocation

from ...records.features import place_of, span
from ...records.locations import local_parts
from ...records.parts import Part


class ExonChain(list[Part]):
    """The parts of a transcript or a CDS, from 5' to 3'.

    A *base* is a zero-based index on the sequence. An *offset* counts spliced bases.
    """

    @classmethod
    def of(cls, locations: Iterable[SimpleLocation]) -> ExonChain:
        """A location without a strand counts as on the plus strand."""
        chain = cls()
        for start, end, strand in map(place_of, locations):
            # This is ``Part(...)``, at half the cost.
            chain.append(tuple.__new__(Part, (int(start), int(end), strand or 1)))
        return chain

    @classmethod
    def of_feature(cls, feature: SeqFeature) -> ExonChain:
        return cls.of(local_parts(feature.location))

    @property
    def length(self) -> int:
        total = 0
        for start, end, _ in self:
            total += end - start
        return total

    def locations(self) -> list[SimpleLocation]:
        return [span(*part) for part in self]

    def offset_of(self, base: int, strand: int | None = None) -> int | None:
        """Count the spliced bases before ``base``. Give ``None`` if it is in no exon."""
        passed = 0
        for start, end, way in self:
            if start <= base < end and strand in (None, way):
                return passed + (base - start if way > 0 else end - 1 - base)
            passed += end - start
        return None

    def has_base(self, base: int) -> bool:
        return self.offset_of(base) is not None

    def cut(self, begin: int, stop: int | None = None) -> ExonChain:
        """Give the parts between two offsets, or from one to the end."""
        if stop is None:
            stop = self.length
        result = ExonChain()
        for part in self:
            start, end, strand = part
            size = end - start
            if begin <= 0 < size <= stop:
                result.append(part)
            elif (low := max(begin, 0)) < (high := min(stop, size)):
                if strand > 0:
                    result.append(Part(start + low, start + high, strand))
                else:
                    result.append(Part(end - high, end - low, strand))
            begin -= size
            stop -= size
            if stop <= 0:
                break
        return result

    def shifted(self, offset: int, step: int) -> ExonChain:
        """Skip ``step`` bases at an offset, or go back that far if it is negative."""
        return ExonChain(self.cut(0, offset) + self.cut(offset + step))

    def bases(self) -> list[int]:
        return [base for start, end, strand in self for base in range(start, end)[::strand]]

    def covers(self, parts: Iterable[Part]) -> bool:
        return all(any(exon.contains(part) for exon in self) for part in parts)

    def introns(self) -> ExonChain:
        return ExonChain(
            Part(min(one.end, other.end), max(one.start, other.start), one.strand)
            for one, other in pairwise(self)
            if one.strand == other.strand
        )
