"""The table of transcripts, for ``Genome.table`` and the format ``tsv``."""

from __future__ import annotations

from Bio.SeqFeature import SimpleLocation

from ..records.features import Location
from ..records.locations import local_parts
from .coding.exons import ExonChain
from .naming import own_gene_name
from .transcript import Transcript, ends_of_transcript, parts_of_transcript, shown_feature

TableRow = dict[str, str | int | None]
COLUMNS = """gene_id gene_name transcript_id transcript_name biotype sequence_id start end strand
    exons transcript_length cds_length utr5_length utr3_length protein_length verdict
    problems""".split()
_SIGNS = {frozenset([1]): "+", frozenset([-1]): "-"}


def row_of(transcript: Transcript) -> TableRow:
    """Positions count from 1. Across the origin of a circle, the start lies after the end."""
    gene, protein = transcript.gene, transcript.protein
    parts = parts_of_transcript(transcript)
    start, end = ends_of_transcript(transcript)
    is_coding = transcript.cds_feature is not None
    cells = [
        gene.id,
        own_gene_name(shown_feature(transcript)) or gene.name,
        transcript.id,
        transcript.name,
        transcript.biotype,
        gene.sequence_id,
        start + 1,
        end,
        strand_sign(parts),
        len(transcript.exons),
        ExonChain.of(parts).length,
        *(
            _length(part) if is_coding else None
            for part in (transcript.cds, transcript.utr5, transcript.utr3)
        ),
        None if protein is None else len(protein),
        transcript.verdict,
        "; ".join(transcript.problems) or None,
    ]
    return dict(zip(COLUMNS, cells, strict=True))


def strand_sign(parts: list[SimpleLocation]) -> str:
    return _SIGNS.get(frozenset(part.strand for part in parts), ".")


def _length(location: Location | None) -> int:
    return ExonChain.of(local_parts(location)).length
