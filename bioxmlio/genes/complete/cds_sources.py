"""Steps that find what stands for each CDS, and gather what the file says about it."""

from __future__ import annotations

from ...records.drafts import Draft
from ...records.residues import normal_protein
from ..model.coding_sequence import Coding
from ..model.exon_chain import ExonChain
from ..model.genetic_codes import code_for, code_of_record, genetic_code
from ..model.lineage import Lineage, is_pseudo
from ..model.proteins import stated_protein
from ..model.recoding import Recoding
from .completion import CdsDraft, Completion, TranscriptDraft

# Qualifiers of a CDS that BioPerl and FlyBase put on its transcript.
KEYS_OF_ONE_CDS = ("protein_id", "transl_except")


def find_record_code(genes: Completion) -> None:
    genes.record_code = code_of_record(genes.record, genes.drafts)


def find_start_codons(genes: Completion) -> None:
    """In GAME, a start codon or a polypeptide shows where a CDS begins."""
    for draft, transcript in genes.transcripts.items():
        if transcript.exons:
            transcript.starts = (
                genes.relatives.children(draft, "start_codon")
                or genes.relatives.children(draft, "polypeptide")
                or transcript.polypeptides
            )
            genes.taken.update(transcript.starts, transcript.polypeptides)


def drop_second_halves_of_starts(genes: Completion) -> None:
    """A start codon that an intron splits may be two spans."""
    for transcript in genes.transcripts.values():
        if len(transcript.starts) < 2:
            continue
        exons = ExonChain.of(transcript.exons)
        halves = {one: ExonChain.of(one.parts) for one in transcript.starts if one.parts}
        halves = {one: parts for one, parts in halves.items() if parts.length < 3}
        begins = {one: exons.offset_of(parts[0].first_base) for one, parts in halves.items()}
        ends = {begin + halves[one].length for one, begin in begins.items() if begin is not None}
        transcript.starts = [one for one in transcript.starts if begins.get(one) not in ends]


def find_polypeptide_spans(genes: Completion) -> None:
    """Elsewhere, a polypeptide's span is cut by the exons."""
    for draft, transcript in genes.transcripts.items():
        if transcript.exons or draft.parts:
            transcript.spans = [one for one in transcript.polypeptides if one.parts]
            genes.taken.update(transcript.spans)


def prefer_stated_cds(genes: Completion) -> None:
    """A CDS that is there already needs only the protein of its start codon or polypeptide."""
    for transcript in genes.transcripts.values():
        if stated := transcript.cds_drafts:
            sources = transcript.starts + transcript.spans
            if len(sources) == len(stated) == 1:
                stated[0].residues = stated[0].residues or sources[0].residues
            transcript.starts, transcript.spans = [], []


def find_cds_spans(genes: Completion) -> None:
    """In XML, a transcript's only CDS may be one span, to be cut by the exons."""
    for draft, transcript in genes.transcripts.items():
        if len(transcript.cds_drafts) == 1 and not (transcript.starts or transcript.spans):
            (cds,) = transcript.cds_drafts
            if len(cds.parts) == 1 and cds not in genes.taken and (transcript.exons or draft.parts):
                transcript.spans = [cds]
                genes.taken.add(cds)


def leave_polypeptides_of_pseudogenes(genes: Completion) -> None:
    """They make no CDS. BioPerl's ``/pseudo`` CDS is still one, and has that flag itself."""
    left = set()
    for draft in genes.drafts:
        if draft.feature.type == "polypeptide" and not is_pseudo(draft):
            if genes.lineage(draft).is_pseudo():
                left.add(draft)
    genes.taken |= left
    for transcript in genes.transcripts.values():
        transcript.starts = [one for one in transcript.starts if one not in left]
        transcript.spans = [one for one in transcript.spans if one not in left]


def describe_derived_cds(genes: Completion) -> None:
    for draft, transcript in genes.transcripts.items():
        sources = transcript.starts + transcript.spans
        for source in sources:
            cds = _described(source, transcript, genes, is_only=len(sources) == 1)
            cds.known_as = draft if transcript.starts else source
            cds.is_new = True
            transcript.derived.append(cds)
        genes.derived += transcript.derived


def describe_stated_cds(genes: Completion) -> None:
    """Take each CDS that is left, and each polypeptide that no transcript has taken."""
    for transcript in genes.transcripts.values():
        is_only = len(transcript.cds_drafts) == 1
        for draft in transcript.cds_drafts:
            if draft not in genes.taken:
                genes.taken.add(draft)
                genes.stated.append(_described(draft, transcript, genes, is_only=is_only))
    for draft in genes.drafts:
        is_left = draft.feature.type in ("CDS", "polypeptide") and draft not in genes.taken
        if is_left and draft.parts:
            is_only = genes.relatives.is_only_cds(draft)
            genes.stated.append(_described(draft, None, genes, is_only=is_only))


def _described(
    draft: Draft, transcript: TranscriptDraft | None, genes: Completion, *, is_only: bool
) -> CdsDraft:
    if transcript:
        # It may have other parents too.
        lineage = Lineage(draft, genes.lineage(transcript.draft), is_transcript=False)
        lineage.transcript = transcript.draft
    else:
        lineage = genes.lineage(draft)
    above = lineage.transcript.qualifiers if lineage.transcript else {}
    if not is_only:
        above = {key: values for key, values in above.items() if key not in KEYS_OF_ONE_CDS}
    recoding = Recoding.of(above | draft.qualifiers, genes.base_at)
    recoding.errors = genes.sequencing_errors
    code = code_for(lineage, genes.record_code)
    coding = Coding(draft.feature, genetic_code(code), recoding, normal_protein(draft.residues))
    coding.has_stated_code = bool(code)
    coding.follow_location()
    return CdsDraft(draft, transcript, lineage, is_only, above, coding, draft, draft.type != "CDS")


def take_own_translations(genes: Completion) -> None:
    """Without a stored sequence, the qualifier ``translation`` is the stored protein."""
    for cds in genes.coding:
        if not cds.coding.known_protein and (protein := stated_protein(cds.draft.qualifiers)):
            cds.coding.stored = normal_protein(protein)


def take_translations_of_transcripts(genes: Completion) -> None:
    for cds in genes.coding:
        if cds.is_only and not cds.coding.stored:
            cds.coding.stored = normal_protein(stated_protein(cds.above))
