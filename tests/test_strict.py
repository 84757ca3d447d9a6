"""A notice that is newer than a release is no error on input that the release converted rightly."""

import io

import pytest

import bioxmlio
from tests.documents import gff3
from tests.helpers import warns


def gene_on(residues, *spans, more=()):
    rows = [f"s . mRNA 1 {spans[-1].split()[1]} . + . ID=t"]
    rows += [f"s . CDS {span} . + 0 ID=c;Parent=t" for span in spans]
    return gff3(*rows, *more) + f"##FASTA\n>s\n{residues}\n"


TWIN = ["s . mRNA 1 9 . + . ID=u", "s . CDS 1 9 . + 0 ID=d;Parent=u"]
PROBLEMS = {
    "no stop codon": gene_on("ATGAAACCCGGG", "1 9"),
    "no start codon": gene_on("CCCAAATAA", "1 9"),
    "splice site": gene_on(f"ATGAAA{'C' * 20}TAA", "1 6", "27 29"),
    "only a few bases": gene_on("ATGAAAGTCAGTAA", "1 6", "12 14"),
    "repeats another": gene_on("ATGAAATAA", "1 9", more=TWIN),
    "no genetic code is stated": gene_on("GTGAAATAA", "1 9"),
    "outside its transcript's exons": gene_on(
        "ATGAAATAA", "1 9", more=["s . exon 1 3 . + . Parent=t", "s . exon 7 9 . + . Parent=t"]
    ),
    "different strands": gff3("s . gene 1 9 . - . ID=g", "s . mRNA 1 9 . + . ID=t;Parent=g"),
    "exons are missing": gff3("s . mRNA 1 90 . + . ID=t;seqlen=50"),
    "transl_except lies outside": gene_on("ATGAAATAACCCC", "1 9").replace(
        "ID=c", "transl_except=(pos:10..12%2Caa:Sec);ID=c"
    ),
    "codon_start of a CDS disagree": gene_on("ATGAAATAA", "1 9").replace(
        "0\tID=c", "1\tcodon_start=1;ID=c"
    ),
}


@pytest.mark.parametrize("words", PROBLEMS)
def test_a_remark_on_a_gene_stays_a_warning(words):
    text = PROBLEMS[words]
    problems = bioxmlio.validate(io.StringIO(text), strict=True)
    assert any(words in problem.kind for problem in problems)
    assert {problem.severity for problem in problems} == {"warning"}
    assert bioxmlio.convert(io.StringIO(text), io.StringIO(), to_format="gb", strict=True).records


def test_a_gene_in_doubt_is_still_an_error():
    text = gene_on("ATGTAAAAATAA", "1 12")
    (problem,) = bioxmlio.validate(io.StringIO(text), strict=True)
    assert problem.severity == "error"
    with pytest.raises(bioxmlio.FormatError, match="stop codon inside"):
        bioxmlio.read(io.StringIO(text), strict=True)


def test_a_sequence_with_no_place_on_a_chromosome():
    with warns("no place on a chromosome"):
        bioxmlio.read(io.StringIO(gene_on("ATGAAATAA", "1 9")), coordinates="parent", strict=True)


@pytest.mark.parametrize(
    ("span", "words"), [("1 9", "same in two files"), ("2 8", "several files")]
)
def test_an_id_that_two_files_of_one_sequence_have(span, words):
    texts = [gff3("s . gene 1 9 . + . ID=g"), gff3(f"s . gene {span} . + . ID=g"), ">s\nATGAAATAA"]
    with warns(words):
        bioxmlio.read(list(map(io.StringIO, texts)), strict=True)


def test_a_number_that_cannot_be_a_support():
    with warns("cannot be one"):
        bioxmlio.read_tree(io.StringIO("((A,B)314146,C);"), strict=True)


def test_bgzf_without_its_end_marker(tmp_path):
    bioxmlio.convert(io.StringIO(gene_on("ATGAAATAA", "1 9")), tmp_path / "a.gff3.gz")
    with warns("end marker"):
        bioxmlio.read(io.BytesIO((tmp_path / "a.gff3.gz").read_bytes()[:-28]), strict=True)
