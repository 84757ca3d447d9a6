"""What Chaos states for the gene stage. Reader and writer both hand their drafts on here."""

from __future__ import annotations

from Bio.SeqRecord import SeqRecord

from ...errors import Log
from ...genes.clues import unknown_protein
from ...genes.context import Context, Conventions
from ...genes.pieces import join_coding_pieces
from ...genes.stage import build_genes
from ...records.features import first
from ...roundtrip.drafts import Draft


def context_for(
    record: SeqRecord, log: Log, *, exact: bool, peptide_has_stop: bool | None = None
) -> Context:
    conventions = Conventions(peptide_has_stop=peptide_has_stop, merges_transcripts=True)
    context = Context(record, conventions, log, exact=exact)
    context.rank_of = _rank
    return context


def build_models(drafts: list[Draft], context: Context) -> list[Draft]:
    """Complete drafts that have their ``residues``, and return them with parents first."""
    for draft in drafts:
        if draft.feature.type == "polypeptide" and not draft.residues:
            length = first(draft.feature.qualifiers, "seqlen")
            if length.isdecimal() and len(length) < 7:
                draft.residues = unknown_protein(int(length))
    return build_genes(join_coding_pieces(drafts, context), context)


def _rank(exon: Draft, transcript: Draft) -> int:
    for _, rank, _ in exon.markup.get("links", {}).get(transcript.name, ()):
        if rank.isdecimal() and len(rank) < 19:
            return int(rank)
    return 0
