"""Of the features that only one input has, finds those that are no difference."""

from __future__ import annotations

from functools import cached_property

from ...genes.coding.exons import ExonChain, is_codon_of
from ...genes.transcript import Transcript, is_in_order, own_feature, parts_of_transcript
from ...records.feature_types import CODONS, EXONS, UTRS
from ...records.features import first
from .items import Item, Parts, Side

# All that a writer can know of a gene that it had to add.
_NAMES_OF_A_GENE = frozenset(
    """ID Name gene gene_id geneID gene_name locus_tag source biotype gene_biotype gene_type
    pseudo""".split()
)


class Leftovers:
    """Judges the items of two records that have no partner."""

    def __init__(self, sides: tuple[Side, Side], partner: dict[Item, Item]) -> None:
        self._sides = sides
        self._partner = partner
        self._exons = [
            {
                part
                for item in side.items
                if item.role == "transcript" or item.feature.type in EXONS
                for part in item.parts
            }
            for side in sides
        ]
        self._children: dict[Item, list[Item]] = {}
        for item in [item for side in sides for item in side.items]:
            for parent in item.parents:
                self._children.setdefault(parent, []).append(item)
        self._beyond_gtf: set[Item] = set()
        for side, rival in (sides, sides[::-1]):
            if rival.format == "gtf":
                self._beyond_gtf |= beyond_gtf(side) if side.format != "gtf" else _utrs(side, rival)
        self._paired = {
            (item.term, item.parts, item.subject)
            for item in partner
            if item.role not in ("gene", "transcript", "CDS")
        }
        self._lone_cds = {
            frozenset(item.parts)
            for item in partner
            if item.role == "CDS" and all(up.role != "transcript" for up in item.parents)
        }

    def _coding(self, parent: Item) -> list[Item]:
        return [child for child in self._children.get(parent, ()) if child.role == "CDS"]

    def only_repeats(self, item: Item, is_first: bool) -> bool:
        """Tell whether it says nothing that the other input does not say in another way."""
        if item.feature.type in EXONS:
            return set(item.parts) <= self._exons[is_first]
        if item.feature.type in CODONS:
            coding = [cds for parent in item.parents for cds in self._coding(parent) or [parent]]
            return any(_is_end(item, cds) for cds in coding)
        if item.role == "CDS":
            return self._is_copy_of_shared(item)
        if item.role != "transcript":
            return False
        if coding := self._coding(item):
            return all(self._only_carries(item, cds) for cds in coding) or self._is_implied(
                item, is_first
            )
        # Validators may refuse the link from a CDS to the transcript that it was given.
        return frozenset(item.parts) in self._lone_cds or self._only_holds_exons(item)

    def _is_copy_of_shared(self, cds: Item) -> bool:
        """Tell whether a CDS repeats one that transcripts share, as in GTF and standard GFF3."""
        holders = [self._partner[up] for up in cds.parents if up in self._partner]
        return any(
            len(shared.parents) > 1 and shared.place == cds.place and shared in self._partner
            for holder in holders
            for shared in self._coding(holder)
        )

    def _is_implied(self, transcript: Item, is_first: bool) -> bool:
        """Tell whether the other input's ``Genome`` has it, for a CDS that needs one of its own."""
        coding = [self._partner.get(cds) for cds in self._coding(transcript)]
        genes = {id(self._partner[up].feature) for up in transcript.parents if up in self._partner}
        for cds in coding:
            twin = cds and self._implied[is_first].get((id(cds.feature), transcript.parts))
            if not twin or not genes <= {id(twin.gene.feature)}:
                return False
        return all(up.role != "transcript" for up in transcript.parents)

    @cached_property
    def _implied(self) -> list[dict[tuple[int, Parts], Transcript]]:
        """For each side, the transcripts that have no feature, by their CDS and their exons."""
        return [
            {
                (id(one.cds_feature), tuple(ExonChain.of(parts_of_transcript(one)))): one
                for one in side.genes.transcripts
                if own_feature(one) is one.cds_feature
            }
            for side in self._sides
        ]

    def _only_carries(self, transcript: Item, cds: Item) -> bool:
        """A writer gives a transcript to a CDS that has none of its own."""
        partner = self._partner.get(cds)
        if partner is None:
            return False
        holders = [parent for parent in partner.parents if parent.role == "transcript"]
        genes = {*partner.parents, *(up for holder in holders for up in holder.parents)}
        for parent in transcript.parents:
            if parent.role == "transcript" or (
                genes and self._partner.get(parent) not in {None, *genes}
            ):
                return False
        if not holders:
            exons = {part for up in partner.parents for part in self._exons_below(up)}
            return transcript.span == cds.span or exons.issuperset(transcript.parts)
        return all(
            len(self._coding(one)) > 1
            and (one.name == transcript.name or one.parts == transcript.parts)
            for one in holders
        )

    def _only_holds_exons(self, transcript: Item) -> bool:
        """A writer also gives one to the exons that lie right under a gene."""
        genes = [self._partner[up] for up in transcript.parents if up in self._partner]
        return any(self._exons_below(gene).issuperset(transcript.parts) for gene in genes)

    def _exons_below(self, parent: Item) -> set[object]:
        children = self._children.get(parent, ())
        return {part for child in children if child.feature.type in EXONS for part in child.parts}

    def why_not_compared(self, item: Item, is_first: bool) -> str:
        """Say under what name it is counted, if the other input need not have it."""
        if item in self._beyond_gtf:
            return "features that GTF cannot hold"
        is_rival_flat = self._sides[is_first].format in ("genbank", "embl")
        if is_rival_flat and (item.term, item.parts, item.subject) in self._paired:
            return "features that repeat another, which INSDC has only once"
        # Either input may be GenBank, and only the second is taken for an output in GFF3.
        if item.feature.type in CODONS and (is_first or is_rival_flat):
            if not self._has_partner_codon(item, is_first):
                return "codons that belong to no CDS"
        if item.role == "gene" and self._was_added(item):
            return "genes that only one states, around transcripts that both have"
        return ""

    def _has_partner_codon(self, codon: Item, is_first: bool) -> bool:
        """Standard output leaves a stray one out. A codon that has only moved is a difference."""
        return any(
            other.feature.type == codon.feature.type
            and other not in self._partner
            and other.gene == codon.gene
            for other in self._sides[is_first].items
        )

    def _was_added(self, gene: Item) -> bool:
        """Tell whether a gene has only the span and the names of what lies in it."""
        children = self._children.get(gene, [])
        if not children or not _NAMES_OF_A_GENE.issuperset(gene.feature.qualifiers):
            return False
        ends = min(one.span[0] for one in children), max(one.span[1] for one in children)
        below = [*children, *(cds for child in children for cds in self._coding(child))]
        partners = [self._partner[one] for one in below if one in self._partner]
        # A row that names a missing parent shows that its gene was lost.
        name = first(gene.feature.qualifiers, "ID")
        is_missed = any(name in one.feature.qualifiers.get("Parent", ()) for one in partners)
        is_elsewhere = any(up.role == "gene" for one in partners for up in one.parents)
        return ends == gene.span and bool(partners) and not (is_missed or is_elsewhere)


def _is_end(codon: Item, cds: Item) -> bool:
    return cds.role == "CDS" and is_codon_of(codon.feature.type, codon.parts, cds.parts)


def _utrs(side: Side, rival: Side) -> set[Item]:
    """Most GTF has no rows for them."""
    if any(item.feature.type in UTRS for item in rival.items):
        return set()
    return {item for item in side.items if item.feature.type in UTRS}


def beyond_gtf(side: Side) -> set[Item]:
    """GTF has rows for genes, and for transcripts whose exons lie in order, with their CDS."""
    held = set()
    for gene in side.genes.genes:
        in_order = list(filter(is_in_order, gene.transcripts))
        if in_order or not gene.transcripts:
            held.add(id(gene.feature))
        for transcript in in_order:
            held |= {id(transcript.feature), id(transcript.cds_feature)}
    return {item for item in side.items if id(item.feature) not in held}
