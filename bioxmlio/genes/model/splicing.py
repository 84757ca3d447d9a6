"""How a CDS lies in its exons: introns, frameshifts, and whether the two fit."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from Bio.SeqFeature import SimpleLocation

from ...records.locations import extent
from ...records.parts import Part
from .exon_chain import ExonChain

Stretch = Part | SimpleLocation
# A ribosome slips by one base or by two, back or forwards.
_LONGEST_FRAMESHIFT = 2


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


def fits(exons: Sequence[Part], cds: Sequence[Part]) -> bool:
    """Tell whether a CDS lies in a transcript's exons, and is spliced as they are."""
    rank = next((n for n, exon in enumerate(exons) if exon.contains(cds[0])), None)
    if rank is None:
        return False
    for before, after in pairwise(cds):
        if exons[rank].contains(after) and is_same_exon(before, after):
            continue
        rank += 1
        if rank == len(exons) or not exons[rank].contains(after):
            return False
        splice_sites = exons[rank - 1].last_base, exons[rank].first_base
        if (before.last_base, after.first_base) != splice_sites:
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
