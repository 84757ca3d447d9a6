"""Each mark of a partial gene opens that end, and no other."""

import pytest
from Bio.Seq import reverse_complement

from tests.documents import gff3
from tests.helpers import of_type, parsed, record_of, the

LEUCINE_FIRST = "TTGAAACCCTTT"


def cds_of(*rows, residues=LEUCINE_FIRST):
    cds = the(record_of(gff3(*rows) + f"##FASTA\n>s\n{residues}\n"), "CDS")
    return str(cds.location), cds.qualifiers["translation"][0]


@pytest.mark.parametrize(
    ("mark", "location", "first"),
    [
        ("Name=ORF type:complete len:4", "[0:12](+)", "M"),
        ("Name=ORF type:5prime_partial len:4 (+),score=9", "[<0:12](+)", "L"),
        ("Name=ORF_type:5_prime_partial_len:4", "[<0:12](+)", "L"),
        ("Name=ORF type:3prime_partial", "[0:>12](+)", "M"),
        ("Name=ORF type:internal", "[<0:>12](+)", "L"),
        ("Name=an internal membrane protein", "[0:12](+)", "M"),
        ("tag=basic,cds_end_NF", "[0:>12](+)", "M"),
        ("tag=cds_start_NF,cds_end_NF", "[<0:>12](+)", "L"),
        ("tag=mRNA_start_NF", "[0:12](+)", "M"),
        ("3_prime_partial=true", "[0:>12](+)", "M"),
    ],
)
@pytest.mark.parametrize("on_cds", [True, False])
def test_marks_in_words(mark, location, first, on_cds):
    marks = ("", mark) if on_cds else (mark, "")
    rows = f"s . mRNA 1 12 . + . ID=t;{marks[0]}", f"s . CDS 1 12 . + 0 Parent=t;{marks[1]}"
    assert cds_of(*rows) == (location, first + "KPF")


@pytest.mark.parametrize(
    ("digits", "location", "first"),
    [("00", "[0:12](-)", "M"), ("10", "[<0:12](-)", "M"), ("01", "[0:>12](-)", "L")],
)
def test_prodigal_marks_left_and_right(digits, location, first):
    row, residues = f"s . CDS 1 12 . - 0 partial={digits}", reverse_complement(LEUCINE_FIRST)
    assert cds_of(row, residues=residues) == (location, first + "KPF")


WHOLE_GENE = (
    "other . CDS 1 9 . + 0 ID=o;Parent=u",
    "other . start_codon 1 3 . + 0 Parent=u",
    "other . stop_codon 7 9 . + 0 Parent=u",
)


@pytest.mark.parametrize(
    ("residues", "location"),
    [
        ("TTGAAACCCTTTCCC", "[<0:>12](+)"),
        ("ATGAAACCCTTTCCC", "[0:>12](+)"),
        ("TTGAAACCCTAACCC", "[<0:12](+)"),
        ("ATGAAACCCTTTTAA", "[0:15](+)"),
        ("", "[<0:>12](+)"),
    ],
)
def test_codon_rows_on_a_later_sequence_show_that_these_are_missing(residues, location):
    text = gff3("s . CDS 1 12 . + 0 ID=c;Parent=t", *WHOLE_GENE) + f"##FASTA\n>s\n{residues}\n"
    first, other = parsed(text)
    assert str(the(first, "CDS").location) == location
    assert str(the(other, "CDS").location) == "[0:9](+)"


def test_codon_rows_count_without_a_parent():
    rows = [row.replace("Parent=u", "note=a") for row in WHOLE_GENE]
    assert str(the(record_of(gff3(*rows)), "CDS").location) == "[0:9](+)"


def test_a_file_with_only_stop_codon_rows_has_no_open_starts():
    record = record_of(gff3(WHOLE_GENE[0], WHOLE_GENE[2]))
    assert [str(cds.location) for cds in of_type(record, "CDS")] == ["[0:9](+)"]


@pytest.mark.parametrize(
    ("ending", "mark", "protein"),
    [
        ("GG", "01", "MKG"),
        ("GA", "01", "MK"),
        ("TA", "01", "MK"),
        ("G", "01", "MK"),
        ("GG", "00", "MK"),
    ],
)
def test_two_last_bases_count_if_they_settle_the_residue_at_an_open_end(ending, mark, protein):
    row = f"s . CDS 1 {6 + len(ending)} . + 0 partial={mark}"
    assert cds_of(row, residues="ATGAAA" + ending)[1] == protein
