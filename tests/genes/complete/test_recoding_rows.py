"""Apollo's rows in GFF3 change a translation as its properties in GAME do."""

import pytest
from Bio.Seq import reverse_complement, translate

from tests import documents as xml
from tests.helpers import record_of, spans, the, warns

ERRORS = [
    # The bases of the CDS as they are, the error, and the protein once it is corrected.
    ("ATGAAATAATTTTAA", ("substitution", 7, "C"), "MKQF"),
    ("ATGAAACCTTTTAA", ("insertion", 7, "G"), "MKAF"),
    ("ATGAAAGCCCTTTTAA", ("deletion", 7, ""), "MKPF"),
]


def in_gff3(bases, strand, *rows):
    residues = bases if strand == "+" else reverse_complement(bases)
    gene = (
        f"s . mRNA 1 {len(bases)} . {strand} . ID=t",
        f"s . CDS 1 {len(bases)} . {strand} 0 Parent=t",
    )
    return the(record_of(xml.gff3(*gene, *rows) + f"##FASTA\n>s\n{residues}\n"), "CDS")


def in_game(bases, strand, kind, position, base):
    ends = [1, len(bases)] if strand == "+" else [len(bases), 1]
    start = xml.game_span(ends[0], ends[0] + (2 if strand == "+" else -2), "start_codon")
    fields = f"<type>{kind}</type><position>{position}</position><base>{base}</base>"
    error = f"<potential_sequencing_error>{fields}</potential_sequencing_error>"
    residues = bases if strand == "+" else reverse_complement(bases)
    text = xml.game(xml.game_gene(xml.game_span(*ends), start), residues, seq_extra=error)
    return the(record_of(text), "CDS")


@pytest.mark.parametrize("strand", "+-")
@pytest.mark.parametrize(("bases", "error", "protein"), ERRORS)
@pytest.mark.parametrize("ending", ["", "_artifact"])
def test_a_sequencing_error_acts_as_in_game(bases, error, protein, strand, ending):
    kind, position, base = error
    position = position if strand == "+" else len(bases) + 1 - position
    row = f"s . {kind}{ending} {position} {position} . {strand} . ID=e;owner=a"
    cds = in_gff3(bases, strand, f"{row};residues={base}" if base else row)
    same = in_game(bases, strand, kind, position, base)
    assert cds.qualifiers["translation"] == same.qualifiers["translation"] == [protein]
    assert (spans(cds), cds.qualifiers["exception"]) == (spans(same), same.qualifiers["exception"])


@pytest.mark.parametrize(
    ("bases", "row", "corrected"),
    [
        ("ATGAAATAATTTTAA", "substitution 8 9 . + . residues=GG", "TTAAAATGGTTTCAT"),
        ("ATGAAACTTTTAA", "insertion 8 8 . + . residues=TC", "TTAAAAGTCTTTCAT"),
    ],
)
def test_residues_are_those_of_the_rows_strand(bases, row, corrected):
    cds = in_gff3(bases, "-", f"s . {row}")
    assert cds.qualifiers["translation"] == [translate(reverse_complement(corrected), cds=True)]


@pytest.mark.parametrize(
    "row",
    [
        "s . substitution 7 7 . + . ID=v;substitution=C/T",
        "s . deletion 7 9 . + . ID=v;variation=allele1",
        "s . deletion 7 9 . + . ID=v;Parent=t",
    ],
)
def test_a_variant_is_no_sequencing_error(row):
    cds = in_gff3("ATGAAACCCTTTTAA", "+", row)
    assert (cds.qualifiers["translation"], spans(cds)) == (["MKPF"], [(0, 15, 1)])


def test_an_error_that_would_break_a_sound_cds_is_not_applied():
    with warns("would break a CDS"):
        cds = in_gff3("ATGAAACCCTTTTAA", "+", "s . deletion 7 7 . + . ID=v")
    assert (cds.qualifiers["translation"], spans(cds)) == (["MKPF"], [(0, 15, 1)])


def test_a_read_through_row_may_span_an_intron():
    rows = [
        "s . CDS 1 4 . + 0 ID=c",
        "s . CDS 15 22 . + 2 ID=c",
        "s . stop_codon_read_through 4 16 . + . Parent=c",
    ]
    cds = the(record_of(xml.gff3(*rows) + "##FASTA\n>s\nATGTGTAAGTTCAGGAAAATAA\n"), "CDS")
    assert cds.qualifiers["translation"] == ["MXK"]
    assert cds.qualifiers["transl_except"] == ["(pos:join(4,15..16),aa:OTHER)"]
