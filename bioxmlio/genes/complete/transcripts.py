"""Steps that find the transcripts, with their exons and their polypeptides."""

from __future__ import annotations

from Bio.SeqFeature import SimpleLocation

from ...records.drafts import Draft
from ...records.feature_types import CODONS, EXONS, TRANSCRIPTS, UTRS
from ...records.features import Location, span
from ...records.locations import extent, in_transcription_order
from ..model.exon_chain import ExonChain
from ..model.exon_order import distinct_parts, is_by_position, parts_by_position, possible_orders
from ..model.lineage import is_trans_spliced
from ..model.splicing import as_exons, gap_between
from .completion import Completion, TranscriptDraft


def find_transcripts(genes: Completion) -> None:
    for draft in genes.drafts:
        # Only a parent can be a transcript by its exons.
        could_be_one = draft.feature.type in TRANSCRIPTS or genes.relatives.all_children(draft)
        if could_be_one and genes.relatives.is_transcript(draft):
            draft.is_spliced = True
            add_transcript(draft, genes)


def take_parents_of_exons(genes: Completion) -> None:
    """In GAME, even a gene that has exons may have a CDS that is cut from them."""
    for draft in genes.drafts:
        if draft.feature.type in EXONS:
            for parent in draft.parents:
                if parent not in genes.transcripts:
                    add_transcript(parent, genes)


def add_transcript(draft: Draft, genes: Completion) -> None:
    exons, coding = genes.relatives.children(draft, *EXONS), genes.relatives.children(draft, "CDS")
    if rank_of := genes.rank_of:
        exons.sort(key=lambda exon: rank_of(exon, draft))
    by_position = parts_by_position([exon.feature for exon in exons])
    genes.transcripts[draft] = TranscriptDraft(draft, exons, coding, by_position)


def allow_merged_transcripts(genes: Completion) -> None:
    """BDGP's exporter gave one id to transcripts with equal ends."""
    for transcript in genes.transcripts.values():
        transcript.may_be_merged = True


def link_polypeptides(genes: Completion) -> None:
    """A polypeptide belongs to the first transcript that it derives from, or is a part of."""
    for draft in genes.drafts:
        if draft.feature.type == "polypeptide" and (found := transcripts_of(draft, genes)):
            genes.transcripts[found[0]].polypeptides.append(draft)


def transcripts_of(draft: Draft, genes: Completion) -> list[Draft]:
    return [one for one in draft.sources() if one in genes.transcripts]


def link_polypeptides_of_genes(genes: Completion) -> None:
    """One that derives from a gene belongs to that gene's only transcript, if it starts there."""
    for draft in genes.drafts:
        if draft.feature.type != "polypeptide" or transcripts_of(draft, genes) or not draft.parts:
            continue
        gene = genes.lineage(draft).gene
        children = genes.relatives.all_children(gene) if gene else []
        isoforms = [genes.transcripts[one] for one in children if one in genes.transcripts]
        if len(isoforms) == 1 and isoforms[0].draft.type in ("mRNA", "transcript"):
            head = ExonChain.of(draft.parts)[0]
            if ExonChain.of(isoforms[0].exons).offset_of(head.first_base, head.strand) is not None:
                isoforms[0].polypeptides.append(draft)


def list_exon_orders(genes: Completion) -> None:
    """Exons need not be in order of position. A stored cDNA may show which order is right."""
    for draft, transcript in genes.transcripts.items():
        as_given = distinct_parts([exon.feature for exon in transcript.exon_drafts])
        if as_given == transcript.exons and not genes.circumference:
            continue
        coding = transcript.cds_drafts + transcript.polypeptides
        trans_spliced = any(map(is_trans_spliced, [*genes.lineage(draft), *coding]))
        orders = possible_orders(
            as_given, trans_spliced=trans_spliced, circumference=genes.circumference
        )
        if len(orders) > 1 and (cdna := draft.residues.upper().replace("U", "T")):
            proven = [one for one in orders if genes.bases.spliced(ExonChain.of(one)) == cdna]
            orders = proven or orders
        transcript.exons, *transcript.other_orders = orders


def infer_missing_exons(genes: Completion) -> None:
    """Give a transcript that has no exon rows, and no parts of its own, those of its CDS."""
    for draft, transcript in genes.transcripts.items():
        if not transcript.exon_drafts and len(draft.parts) < 2:
            transcript.exons = implied_exons(draft, genes)


def implied_exons(transcript: Draft, genes: Completion) -> list[SimpleLocation]:
    """Give the exons that a transcript's CDS, codons and untranslated regions imply."""
    coding = genes.relatives.children(transcript, "CDS")
    # What lies between two CDS need not be an intron.
    if len(coding) != 1:
        return abutting_parts(transcript, genes)
    parts = coding[0].parts
    if is_by_position(parts):
        others = genes.relatives.children(transcript, *UTRS, *CODONS)
        pieces = coding + [one for one in others if one.parts[0].strand == parts[0].strand]
        parts = _with_stop_codon_gap(parts[-1], parts_by_position([one.feature for one in pieces]))
    return _stretched(as_exons(parts), transcript.feature.location)


def _with_stop_codon_gap(last: SimpleLocation, parts: list[SimpleLocation]) -> list[SimpleLocation]:
    """Three bases between a CDS and its UTR are no intron, even if they are no stop codon."""
    codon = ExonChain.of([last])[0].next_bases(3)
    if any(part.first_base == codon.next_bases(1).first_base for part in ExonChain.of(parts)):
        return in_transcription_order([*parts, span(codon.start, codon.end, last.strand)])
    return parts


def abutting_parts(transcript: Draft, genes: Completion) -> list[SimpleLocation]:
    """Join the untranslated regions, if there are any, to the CDS parts that they touch."""
    untranslated = genes.relatives.children(transcript, *UTRS)
    if not untranslated:
        return []
    pieces = genes.relatives.children(transcript, "CDS") + untranslated
    exons: list[SimpleLocation] = []
    for part in parts_by_position([one.feature for one in pieces]):
        if exons and exons[-1].strand == part.strand and gap_between(exons[-1], part) == 0:
            exons[-1] = extent([exons[-1], part]) or part
        else:
            exons.append(part)
    return exons


def _stretched(exons: list[SimpleLocation], stated: Location | None) -> list[SimpleLocation]:
    """Run the outermost exons out to the transcript's own ends."""
    whole, own = extent(exons), extent([stated])
    if whole is None or own is None:
        return exons
    return [
        span(
            int(min(own.start, exon.start) if exon.start == whole.start else exon.start),
            int(max(own.end, exon.end) if exon.end == whole.end else exon.end),
            exon.strand,
        )
        for exon in exons
    ]
