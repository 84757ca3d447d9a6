"""What Chaos states for completion. Reader and writer both hand their drafts on here."""

from __future__ import annotations

from Bio.SeqRecord import SeqRecord

from ...genes.coding.coding_sequence import unknown_protein
from ...genes.complete.completion import Completion
from ...genes.complete.steps import FROM_POLYPEPTIDES
from ...records.drafts import Draft
from ...records.features import first
from ...reporting.log import Log
from ...roundtrip.own_files import FROZEN_STEPS


def completion_for(record: SeqRecord, log: Log, *, is_ours: bool) -> Completion:
    steps = FROZEN_STEPS["chaos"] if is_ours else FROM_POLYPEPTIDES
    completion = Completion(record, [_take_protein_lengths, *steps], log)
    completion.rank_of = _rank
    return completion


def _take_protein_lengths(completion: Completion) -> None:
    for draft in completion.drafts:
        if draft.feature.type == "polypeptide" and not draft.residues:
            length = first(draft.qualifiers, "seqlen")
            if length.isdecimal() and len(length) < 7:
                draft.residues = unknown_protein(int(length))


def _rank(exon: Draft, transcript: Draft) -> int:
    for _, rank, _ in exon.markup.get("links", {}).get(transcript.name, ()):
        if rank.isdecimal() and len(rank) < 19:
            return int(rank)
    return 0
