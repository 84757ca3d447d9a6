"""One unbroken stretch of a feature, as plain numbers."""

from __future__ import annotations

from typing import NamedTuple


class Part(NamedTuple):
    """A stretch of one strand, zero-based and half-open. ``strand`` is 1 or -1."""

    start: int
    end: int
    strand: int

    @property
    def length(self) -> int:
        return self.end - self.start

    @property
    def first_base(self) -> int:
        """The index of the base at its 5' end."""
        return self.start if self.strand > 0 else self.end - 1

    @property
    def last_base(self) -> int:
        """The index of the base at its 3' end."""
        return self.end - 1 if self.strand > 0 else self.start

    def has_base(self, base: int) -> bool:
        return self.start <= base < self.end

    def contains(self, other: Part) -> bool:
        return self.start <= other.start and other.end <= self.end and self.strand == other.strand

    def overlaps(self, other: Part) -> bool:
        return self.start < other.end and other.start < self.end and self.strand == other.strand

    def cut_to(self, start: int, end: int) -> Part:
        """Give what lies between two positions. If nothing does, its length is not above 0."""
        return Part(max(self.start, start), min(self.end, end), self.strand)

    def previous_bases(self, count: int) -> Part:
        """Give the bases that come before its 5' end on the sequence."""
        if self.strand > 0:
            return Part(self.start - count, self.start, 1)
        return Part(self.end, self.end + count, -1)

    def next_bases(self, count: int) -> Part:
        """Give the bases that follow its 3' end on the sequence."""
        if self.strand > 0:
            return Part(self.end, self.end + count, 1)
        return Part(self.start - count, self.start, -1)
