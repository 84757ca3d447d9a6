"""Exons from 5' to 3': their order, the way to spliced bases, and how a CDS lies in them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import pairwise
from operator import is_

from Bio.SeqFeature import SeqFeature, SimpleLocation

from ...records.features import place_of, span, strand_of
from ...records.locations import (
    Part,
    Place,
    extent,
    in_transcription_order,
    local_parts,
    overlapping,
)

Stretch = Part | SimpleLocation
# A ribosome slips by one base or by two, back or forwards.
_LONGEST_FRAMESHIFT = 2
# This makes a ``Part``, and + makes a position an ``int``, each at half the usual cost.
_new_tuple = tuple.__new__


class ExonChain(list[Part]):
    """The parts of a transcript or a CDS, from 5' to 3'.

    A *base* is a zero-based index on the sequence. An *offset* counts spliced bases.
    """

    @classmethod
    def of(cls, locations: Iterable[SimpleLocation]) -> ExonChain:
        """A location without a strand counts as on the plus strand."""
        chain = cls()
        for start, end, strand in map(place_of, locations):
            chain.append(_new_tuple(Part, (+start, +end, strand or 1)))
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

    def base_at(self, offset: int) -> int | None:
        found = self.cut(offset, offset + 1)
        return found[0].start if found else None

    def offsets_of(self, parts: Sequence[Part]) -> range | None:
        """Give those from the first base of a CDS to its last, if both are in exons."""
        begin = self.offset_of(parts[0].first_base, parts[0].strand)
        last = self.offset_of(parts[-1].last_base, parts[-1].strand)
        return None if begin is None or last is None else range(begin, last + 1)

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
            elif begin < size and (low := max(begin, 0)) < (high := min(stop, size)):
                ends = (start + low, start + high) if strand > 0 else (end - high, end - low)
                result.append(_new_tuple(Part, (*ends, strand)))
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


def distinct_parts(features: Iterable[SeqFeature]) -> list[SimpleLocation]:
    return each_once([part for feature in features for part in local_parts(feature.location)])


def each_once(parts: list[SimpleLocation]) -> list[SimpleLocation]:
    if len(parts) < 2:
        return parts
    return list(dict(zip(map(place_of, parts), parts, strict=True)).values())


def parts_by_position(features: Iterable[SeqFeature]) -> list[SimpleLocation]:
    """Give the parts of some features, each once, from 5' to 3'."""
    return in_transcription_order(distinct_parts(features))


def is_on_both_strands(parts: Sequence[SimpleLocation]) -> bool:
    return len(parts) > 1 and 0 < [*map(strand_of, parts)].count(-1) < len(parts)


def is_by_position(parts: list[SimpleLocation]) -> bool:
    """Tell whether parts lie on one strand, in order of position from 5' to 3'."""
    if len(parts) < 2:
        return True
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
    if not circumference and all(map(is_, as_given, by_position)):
        return [by_position]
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


def split_at_origin(parts: Sequence[SimpleLocation]) -> tuple[list[Part], list[Part]] | None:
    """Return the parts before the origin and those after it, if they may pass an origin once.

    They are given from 5' to 3', and returned in the order of the plus strand.
    """
    if len(parts) < 2 or is_on_both_strands(parts):
        return None
    chain = ExonChain.of(parts)
    rightwards = chain[:: chain[0].strand]
    steps_back = [n for n in range(1, len(chain)) if rightwards[n].start < rightwards[n - 1].start]
    if len(steps_back) != 1 or rightwards[-1].start >= rightwards[0].start:
        return None
    return rightwards[: steps_back[0]], rightwards[steps_back[0] :]


def gap_between(one: Stretch, other: Stretch) -> int:
    """Count the bases between two parts. Where they overlap, the count is negative."""
    return max(int(other.start) - int(one.end), int(one.start) - int(other.end))


def is_frameshift(one: Stretch, other: Stretch) -> bool:
    """Tell whether two parts of a CDS overlap, or lie apart, by no more than a ribosome slips."""
    return one.strand == other.strand and abs(gap_between(one, other)) <= _LONGEST_FRAMESHIFT


def is_same_exon(one: Stretch, other: Stretch) -> bool:
    """Tell whether two parts leave no room for an intron."""
    return is_frameshift(one, other) or (one.strand == other.strand and gap_between(one, other) < 0)


def as_exons(parts: Sequence[SimpleLocation]) -> list[SimpleLocation]:
    """Join each part to the one before it, unless an intron lies between them."""
    exons: list[SimpleLocation] = []
    for part in parts:
        if exons and is_same_exon(exons[-1], part):
            exons[-1] = extent([exons[-1], part]) or part
        else:
            exons.append(part)
    return exons


def with_abutting_joined(parts: Sequence[SimpleLocation]) -> list[SimpleLocation]:
    """Join each part to the one before it, if no base lies between them."""
    result: list[SimpleLocation] = []
    for part in parts:
        if result and result[-1].strand == part.strand and gap_between(result[-1], part) == 0:
            result[-1] = extent([result[-1], part]) or part
        else:
            result.append(part)
    return result


def fits(exons: Sequence[Place], cds: Sequence[Place]) -> bool:
    """Tell whether a CDS lies in a transcript's exons, and is spliced as they are."""
    remaining = iter(exons)
    start, end, strand = cds[0]
    for low, high, way in remaining:
        if low <= start and end <= high and way == strand:
            break
    else:
        return False
    for before, after in pairwise(cds):
        start, end, strand = after
        is_in_exon = low <= start and end <= high and way == strand
        if is_in_exon and is_same_exon(Part(*before), Part(*after)):
            continue
        ends_with_exon = before[1] == high if way > 0 else before[0] == low
        low, high, way = next(remaining, (0, 0, 0))
        begins_with_exon = start == low if way > 0 else end == high
        is_in_exon = low <= start and end <= high and way == strand
        if not (ends_with_exon and begins_with_exon and is_in_exon):
            return False
    return True


def is_codon_of(kind: str, codon: Sequence[Part], cds: Sequence[Part]) -> bool:
    """Tell whether a ``start_codon`` or a ``stop_codon`` lies at that end of a CDS."""
    chain = ExonChain(cds)
    if kind == "start_codon":
        base, whole = chain[0].first_base, chain.cut(0, 3)
    else:
        base, whole = chain[-1].last_base, chain.cut(chain.length - 3)
    # Each half of a codon that an intron splits may be a feature of its own.
    return any(part.has_base(base) for part in codon) or whole.covers(codon)


def exons_for(cds: ExonChain, exons: ExonChain, others: Sequence[Part] = ()) -> ExonChain:
    """Give the exons if the CDS fits them. Else give its own, with what UTRs there are.

    ``others`` are further exons in which the CDS may begin or end.
    """
    if fits(exons, cds):
        return exons
    chain = ExonChain.of(as_exons(cds.locations()))
    is_spliced = len(chain) > 1
    choices = [*exons, *others]
    head = chain[0]
    if holders := [one for one in choices if _has_base(one, head.first_base, head.strand)]:
        exon = max(holders, key=lambda one: is_spliced and one.last_base == head.last_base)
        chain[0] = _between(exon.first_base, head.last_base, head.strand)
        chain[:0] = [one for one in exons if _comes_before(one, exon) and one not in chain]
    tail = chain[-1]
    if holders := [one for one in choices if _has_base(one, tail.last_base, tail.strand)]:
        exon = max(holders, key=lambda one: is_spliced and one.first_base == tail.first_base)
        chain[-1] = _between(tail.first_base, exon.last_base, tail.strand)
        chain += [one for one in exons if _comes_before(exon, one) and one not in chain]
    return chain


def _has_base(exon: Part, base: int, strand: int) -> bool:
    return exon.strand == strand and exon.has_base(base)


def _between(first_base: int, last_base: int, strand: int) -> Part:
    return Part(min(first_base, last_base), max(first_base, last_base) + 1, strand)


def _comes_before(one: Part, other: Part) -> bool:
    is_before = one.end < other.start if one.strand > 0 else one.start > other.end
    return is_before and one.strand == other.strand
