"""Steps that find the transcripts, with their exons and their polypeptides."""

from __future__ import annotations

from Bio.SeqFeature import SimpleLocation

from ...records.drafts import Draft
from ...records.feature_types import CODONS, EXONS, TRANSCRIPTS, UTRS
from ...records.features import Location, span
from ...records.locations import extent, in_transcription_order
from ..coding.exons import (
    ExonChain,
    as_exons,
    distinct_parts,
    gap_between,
    is_by_position,
    parts_by_position,
    possible_orders,
)
from ..hierarchy import is_trans_spliced
from .completion import Completion, TranscriptDraft


def find_transcripts(completion: Completion) -> None:
    for draft in completion.drafts:
        # Only a parent can be a transcript by its exons.
        could_be_one = draft.feature.type in TRANSCRIPTS or completion.relatives.all_children(draft)
        if could_be_one and completion.relatives.is_transcript(draft):
            draft.is_spliced = True
            add_transcript(draft, completion)


def take_parents_of_exons(completion: Completion) -> None:
    """In GAME, even a gene that has exons may have a CDS that is cut from them."""
    for draft in completion.drafts:
        if draft.feature.type in EXONS:
            for parent in draft.parents:
                if parent not in completion.transcripts:
                    add_transcript(parent, completion)


def add_transcript(draft: Draft, completion: Completion) -> None:
    exons, coding = (
        completion.relatives.children(draft, *EXONS),
        completion.relatives.children(draft, "CDS"),
    )
    if rank_of := completion.rank_of:
        exons.sort(key=lambda exon: rank_of(exon, draft))
    by_position = parts_by_position([exon.feature for exon in exons])
    completion.transcripts[draft] = TranscriptDraft(draft, exons, coding, by_position)


def allow_merged_transcripts(completion: Completion) -> None:
    """BDGP's exporter gave one id to transcripts with equal ends."""
    for transcript in completion.transcripts.values():
        transcript.may_be_merged = True


def link_polypeptides(completion: Completion) -> None:
    """A polypeptide belongs to the first transcript that it derives from, or is a part of."""
    for draft in completion.drafts:
        if draft.feature.type == "polypeptide" and (found := transcripts_of(draft, completion)):
            completion.transcripts[found[0]].polypeptides.append(draft)


def transcripts_of(draft: Draft, completion: Completion) -> list[Draft]:
    return [one for one in draft.sources() if one in completion.transcripts]


def link_polypeptides_of_genes(completion: Completion) -> None:
    """One that derives from a gene belongs to that gene's only transcript, if it starts there."""
    for draft in completion.drafts:
        if (
            draft.feature.type != "polypeptide"
            or transcripts_of(draft, completion)
            or not draft.parts
        ):
            continue
        gene = completion.lineage(draft).gene
        children = completion.relatives.all_children(gene) if gene else []
        isoforms = [
            completion.transcripts[one] for one in children if one in completion.transcripts
        ]
        if len(isoforms) == 1 and isoforms[0].draft.type in ("mRNA", "transcript"):
            head = ExonChain.of(draft.parts)[0]
            if ExonChain.of(isoforms[0].exons).offset_of(head.first_base, head.strand) is not None:
                isoforms[0].polypeptides.append(draft)


def list_exon_orders(completion: Completion) -> None:
    """Exons need not be in order of position. A stored cDNA may show which order is right."""
    for draft, transcript in completion.transcripts.items():
        as_given = distinct_parts([exon.feature for exon in transcript.exon_drafts])
        if as_given == transcript.exons and not completion.circumference:
            continue
        coding = transcript.cds_drafts + transcript.polypeptides
        trans_spliced = any(map(is_trans_spliced, [*completion.lineage(draft), *coding]))
        orders = possible_orders(
            as_given, trans_spliced=trans_spliced, circumference=completion.circumference
        )
        if len(orders) > 1 and (cdna := draft.residues.upper().replace("U", "T")):
            proven = [one for one in orders if completion.bases.spliced(ExonChain.of(one)) == cdna]
            orders = proven or orders
        transcript.exons, *transcript.other_orders = orders


def infer_missing_exons(completion: Completion) -> None:
    """Give a transcript that has no exon rows, and no parts of its own, those of its CDS."""
    for draft, transcript in completion.transcripts.items():
        if not transcript.exon_drafts and len(draft.parts) < 2:
            transcript.exons = implied_exons(draft, completion)


def implied_exons(transcript: Draft, completion: Completion) -> list[SimpleLocation]:
    """Give the exons that a transcript's CDS, codons and untranslated regions imply."""
    coding = completion.relatives.children(transcript, "CDS")
    # What lies between two CDS need not be an intron.
    if len(coding) != 1:
        return abutting_parts(transcript, completion)
    parts = coding[0].parts
    if is_by_position(parts):
        others = completion.relatives.children(transcript, *UTRS, *CODONS)
        pieces = coding + [one for one in others if one.parts[0].strand == parts[0].strand]
        parts = _with_stop_codon_gap(parts[-1], parts_by_position([one.feature for one in pieces]))
    return _stretched(as_exons(parts), transcript.feature.location)


def _with_stop_codon_gap(last: SimpleLocation, parts: list[SimpleLocation]) -> list[SimpleLocation]:
    """Three bases between a CDS and its UTR are no intron, even if they are no stop codon."""
    codon = ExonChain.of([last])[0].next_bases(3)
    if any(part.first_base == codon.next_bases(1).first_base for part in ExonChain.of(parts)):
        return in_transcription_order([*parts, span(codon.start, codon.end, last.strand)])
    return parts


def abutting_parts(transcript: Draft, completion: Completion) -> list[SimpleLocation]:
    """Join the untranslated regions, if there are any, to the CDS parts that they touch."""
    untranslated = completion.relatives.children(transcript, *UTRS)
    if not untranslated:
        return []
    pieces = completion.relatives.children(transcript, "CDS") + untranslated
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
