"""What can be wrong with a transcript."""

from __future__ import annotations

from typing import TYPE_CHECKING

from Bio.SeqFeature import SeqFeature

from ..records.features import first
from ..records.locations import local_parts, overlapping
from .coding.coding_sequence import has_exception
from .coding.translation import INNER_STOP, MISMATCH

if TYPE_CHECKING:
    from .record_genes import RecordGenes

OVERLAPPING_EXONS = "a transcript has overlapping exons"
MISSING_EXONS = "a transcript's exons are missing, for its stated length is not that of its span"


def other_stated_length(transcript: SeqFeature) -> int | None:
    """Give the ``seqlen`` of a transcript of one part, if that part has another length."""
    text, parts = first(transcript.qualifiers, "seqlen"), local_parts(transcript.location)
    if (
        len(parts) == 1
        and text.isdecimal()
        and len(text) < 19
        and int(text) not in (0, len(parts[0]))
    ):
        return int(text)
    return None


def problems_of(
    transcript: SeqFeature | None, cds: SeqFeature | None, genes: RecordGenes
) -> list[str]:
    problems = []
    if transcript is not None:
        if overlapping(genes.stated_exons(transcript)):
            problems.append(OVERLAPPING_EXONS)
        if genes.lacks_exons(transcript):
            problems.append(MISSING_EXONS)
    if cds is not None:
        if genes.verdict(cds).is_confirmed is False:
            problems.append(MISMATCH)
        if "*" in genes.protein(cds) and not has_exception(cds.qualifiers):
            problems.append(INNER_STOP)
    return problems
