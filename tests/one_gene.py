"""One small gene as rows of GFF3, which can be changed and put on either strand.

Positions are 1-based, and count along the gene's own strand.
"""

import io
import warnings

import pytest
from Bio.Seq import Seq

import bioxmlio
from tests.documents import gff3

BASES = "C" * 10 + "ATGGCTAAAGAT" + "GTAAG" + "T" * 12 + "CAG" + "GGTCATTGGTAA" + "C" * 26
PROTEIN = "MAKDGHW"
ROWS = {
    "gene": "gene 1 70 + . ID=g;Name=g",
    "mRNA": "mRNA 5 60 + . ID=t;Parent=g",
    "exon1": "exon 5 22 + . ID=e1;Parent=t",
    "exon2": "exon 43 60 + . ID=e2;Parent=t",
    "cds1": "CDS 11 22 + 0 ID=c;Parent=t",
    "cds2": "CDS 43 54 + 0 ID=c;Parent=t",
}
on_both_strands = pytest.mark.parametrize("strand", [1, -1])


def at(strand, start, end):
    """Give the ends that a file has for a stretch."""
    return (start, end) if strand > 0 else (len(BASES) + 1 - end, len(BASES) + 1 - start)


def parts(strand, *stretches):
    """Give stretches as ``spans`` does."""
    return [(low - 1, high, strand) for low, high in (at(strand, *one) for one in stretches)]


def with_bases(position, text):
    return BASES[: position - 1] + text + BASES[position - 1 + len(text) :]


def gene(strand, bases=BASES, **changed):
    """A keyword replaces or adds a row, or takes it out."""
    lines = []
    for row in filter(None, (ROWS | changed).values()):
        kind, start, end, sign, phase, attributes = row.split(" ", 5)
        low, high = at(strand, int(start), int(end))
        sign = sign if strand > 0 else {"+": "-", "-": "+"}[sign]
        lines.append(f"s . {kind} {low} {high} . {sign} {phase} {attributes}")
    text = gff3(*lines) + f"##sequence-region s 1 {len(BASES)}\n"
    if not bases:
        return text
    return f"{text}##FASTA\n>s\n{bases if strand > 0 else Seq(bases).reverse_complement()}\n"


def source(text):
    return io.StringIO(text) if isinstance(text, str) else text


def converted(text, format, **options):
    """Give the output, and the repairs."""
    output = io.StringIO()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        report = bioxmlio.convert(source(text), output, to_format=format, **options)
    return output.getvalue(), report.repairs


def transcript_of(text):
    (transcript,) = bioxmlio.Genome(source(text)).transcripts
    return transcript
