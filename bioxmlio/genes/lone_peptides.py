"""Finds the polypeptides that stand for a CDS though they have no transcript, and their exons."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterable
from functools import cached_property
from itertools import accumulate

from Bio.SeqFeature import SimpleLocation

from ..records.clipping import frame_of
from ..records.feature_types import EXONS, GENES, TRANSCRIPTS
from ..records.features import annotations_of, first
from ..records.locations import extent, is_open, joined, parts_of, with_open_ends
from ..records.residues import Part
from ..roundtrip.drafts import Draft
from .clues import Gatherer
from .coding import derive_cds, read_parts
from .derived_cds import adopt
from .exon_chains import as_parts, end_base, offset_of
from .family import Family, chain_of, lineage, parts_in, sources_of, transcripts_of


class _Spans:
    """Finds the parts that overlap a span, without going through all of them."""

    def __init__(self, parts: Iterable[Part]) -> None:
        self._parts = sorted(set(parts))
        self._reached = list(accumulate((end for _, end, _ in self._parts), max))

    def overlapping(self, start: int, end: int, strand: int) -> list[Part]:
        near = self._parts[bisect_right(self._reached, start) : bisect_left(self._parts, (end,))]
        return [part for part in near if part[1] > start and part[2] == strand]


def link_to_transcripts(family: Family) -> None:
    """A polypeptide that derives from a gene belongs to that gene's only transcript."""
    for peptide in family.peptides:
        genes = [one for one in sources_of(peptide) if one.feature.type in GENES]
        if transcripts_of(peptide) or not (genes and parts_in(peptide)):
            continue
        transcripts = [one for one in family.children(genes[0]) if one.feature.type in TRANSCRIPTS]
        if len(transcripts) != 1 or transcripts[0].feature.type not in ("mRNA", "transcript"):
            continue
        exons = chain_of(family.children(transcripts[0], *EXONS))
        head = as_parts(parts_in(peptide))[0]
        if offset_of(as_parts(exons), end_base(head, five_prime=True), head[2]) is not None:
            family.give_product(transcripts[0], peptide)


class LonePeptides:
    def __init__(self, drafts: list[Draft], gatherer: Gatherer) -> None:
        self._drafts = drafts
        self._gatherer = gatherer
        self._context = gatherer.context

    def _spans_of(self, kinds: Collection[str]) -> _Spans:
        around = [
            extent([one.feature.location]) for one in self._drafts if one.feature.type in kinds
        ]
        return _Spans(as_parts([whole for whole in around if whole is not None]))

    @cached_property
    def _coding(self) -> _Spans:
        return self._spans_of({"CDS"})

    @cached_property
    def _exons(self) -> _Spans:
        return self._spans_of(EXONS)

    def coding(self, peptides: list[Draft]) -> list[Draft]:
        """Give those that stand for a CDS, spliced and under their gene."""
        found = [peptide for peptide in peptides if self._stands_for_cds(peptide)]
        for peptide in found:
            if len(parts_in(peptide)) == 1 and (parts := self._spliced(peptide)):
                _relocate(peptide, parts)
            adopt(peptide, lineage(peptide, *transcripts_of(peptide)[:1])[1:2])
        return found

    def _stands_for_cds(self, peptide: Draft) -> bool:
        context, whole = self._context, extent([peptide.feature.location])
        if peptide.feature.type != "polypeptide" or whole is None or not whole.strand:
            return False
        # Annotations of a protein begin with a row for the protein itself.
        is_protein = annotations_of(context.record).get("molecule_type") == "protein"
        if is_protein or peptide.feature.id == context.record.id:
            return False
        qualifiers = peptide.feature.qualifiers
        if "Target" in qualifiers or first(qualifiers, "is_analysis") == "1":
            return False  # It is a match of some other protein.
        if not self._gatherer.may_be_cds(peptide, peptide.feature.location):
            return False
        relatives = [*sources_of(peptide), *self._gatherer.family.children(peptide)]
        if any(one.feature.type in ("CDS", "polypeptide") for one in relatives):
            return False
        start, end, strand = as_parts([whole])[0]
        around = self._coding.overlapping(start, end, strand)
        return not any(low <= start and end <= high for low, high, _ in around)

    def _spliced(self, peptide: Draft) -> list[SimpleLocation]:
        """Give its own exons, or its span cut by those near it that give the stored protein."""
        if own := self._gatherer.family.children(peptide, "CDS_exon", *EXONS):
            return chain_of(own)
        (outer,) = as_parts(parts_in(peptide))
        clues = self._gatherer.clues(peptide, None, alone=True)
        clues.frame = frame_of(peptide.feature)
        bases = self._context.bases
        if not (bases and clues.stored.strip("X")) or read_parts([outer], [], clues, bases).agrees:
            return []
        clues.first_base = end_base(outer, five_prime=True)
        clues.last_base = end_base(outer, five_prime=False)
        exons = self._exons.overlapping(*outer)[:: outer[2]]
        coding = derive_cds(exons, clues, bases, search=True)
        return parts_of(coding.location) if coding and coding.agrees else []


def _relocate(peptide: Draft, parts: list[SimpleLocation]) -> None:
    """Give a polypeptide its parts, and keep its open ends and its phase."""
    ends = [is_open(peptide.feature.location, five_prime=end) for end in (True, False)]
    parts = with_open_ends(parts, *ends)
    peptide.feature.location = joined(parts)
    peptide.pieces = [(parts[0], phase) for _, phase in peptide.pieces]
