"""Genes as Bakta, Web Apollo and other programs write them."""

import subprocess

import pytest
from Bio.Seq import Seq

import bioxmlio
from tests.documents import gff3
from tests.helpers import DATA, needs, no_warnings, parsed, record_of, spans, the, warns, written
from tests.ncbi import ORF, PROTEIN, genome_of

CASES = DATA / "cases/submission"
on_both_strands = pytest.mark.parametrize("strand", "+-")


def test_both_features_are_pseudo():
    text = written(bioxmlio.read(CASES / "pseudo_capital_true.gff3"), "genbank", standard=True)
    assert text.count("/pseudo\n") == 2


def test_exons_on_both_strands_follow_their_numbers():
    record = bioxmlio.read(CASES / "mixed_strands.gtf", fasta=CASES / "mixed_strands.fa")
    assert "join(901..999,complement(201..401))" in written(record, "genbank")


@pytest.mark.parametrize("numbered", [("exon", "CDS"), ("exon",), ("CDS",)])
def test_so_does_their_cds(numbered):
    rows = [
        f'c\t.\t{kind}\t{place}\t0\tgene_id "g"; transcript_id "t";'
        + f' exon_number "{number}";' * (kind in numbered)
        for kind in ("exon", "CDS")
        for number, place in ((2, "1\t66\t.\t-"), (1, "77\t136\t.\t+"))
    ]
    bases = str(Seq(ORF[60:]).reverse_complement()) + "C" * 10 + ORF[:60]
    (transcript,) = bioxmlio.Genome(parsed("\n".join(rows), "gtf", fasta={"c": bases})).transcripts
    assert (transcript.seq, transcript.protein) == (ORF, PROTEIN)


def test_on_one_strand_the_numbers_do_not_count():
    rows = [f"s . exon {at} . - . Parent=t;exon_number={n}" for n, at in ((1, "1 9"), (2, "21 30"))]
    record = record_of(gff3("s . mRNA 1 30 . - . ID=t", *rows))
    assert spans(the(record, "mRNA")) == [(20, 30, -1), (0, 9, -1)]


@needs("gffread")
@on_both_strands
@pytest.mark.parametrize(
    ("span", "utrs"),
    [
        ("11 300", ["11 40", "61 100", "227 300"]),
        ("101 300", ["227 250", "251 300"]),
        ("101 226", ["227 250"]),
        ("51 226", ["51 110"]),
    ],
)
def test_utrs_beyond_the_exons_as_for_gffread(span, utrs, strand, tmp_path):
    rows = [f"mRNA {span} . ID=t", "exon 101 226 . Parent=t"]
    source = genome_of(tmp_path, rows + [f"UTR {at} . Parent=t" for at in utrs], strand=strand)
    lines = subprocess.check_output(["gffread", "-T", source], text=True).splitlines()
    theirs = [tuple(map(int, line.split("\t")[3:5])) for line in lines if "\texon\t" in line]
    (transcript,) = bioxmlio.Genome(source).transcripts
    assert sorted((exon.start + 1, exon.end) for exon in transcript.exons) == theirs
    assert bioxmlio.convert(source, tmp_path / "a.gff3", verify=True).verdict == "complete"


def test_a_cds_beside_an_empty_mrna_is_that_mrnas():
    with warns("names only its gene"):
        (transcript,) = bioxmlio.Genome(
            CASES / "cds_beside_empty_mrna.gff3", strict=True
        ).transcripts
    exons = [(exon.start + 1, exon.end) for exon in transcript.exons]
    assert (transcript.id, exons) == ("t1", [(1250, 1400), (1001, 1170), (701, 900)])


@on_both_strands
@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (["mRNA 91 230 . ID=t;Parent=g", "exon 91 230 . Parent=t"], {"t": True}),
        (["mRNA 1 230 . ID=u;Parent=g", "mRNA 91 230 . ID=t;Parent=g"], {"u": False, "t": True}),
        (["mRNA 111 230 . ID=t;Parent=g"], {"t": False, "c:mRNA": True}),
        (["lnc_RNA 91 230 . ID=t;Parent=g"], {"t": False, "c:mRNA": True}),
    ],
)
def test_which_mrna_takes_the_cds_of_a_gene(rows, expected, strand, tmp_path):
    rows = ["gene 1 230 . ID=g", *rows, "CDS 101 226 0 ID=c;Parent=g"]
    transcripts = bioxmlio.Genome(genome_of(tmp_path, rows, strand=strand)).transcripts
    assert {one.id: bool(one.cds) for one in transcripts} == expected


def test_web_apollos_symbol_is_the_name():
    (gene,) = genome = bioxmlio.Genome(CASES / "web_apollo.gff3")
    assert (gene.name, genome["Cathepsin L precursor"].id) == ("CtsL", gene.id)
    text = written(bioxmlio.read(CASES / "web_apollo.gff3"), "genbank", standard=True)
    assert '/gene="CtsL"' in text and "f155e984" not in text and "@" not in text


@pytest.mark.parametrize("path", sorted(CASES.glob("*.g*")), ids=lambda path: path.name)
def test_standard_genbank_of_each_case_is_verified(path, tmp_path):
    report = bioxmlio.convert(path, tmp_path / "a.gb", standard=True, verify=True)
    assert report.comparison.differences == []


def test_a_trans_spliced_cds_gives_no_warning():
    with no_warnings():
        bioxmlio.Genome(CASES / "trans_spliced_cds.gff3")


@pytest.mark.parametrize("has_residues", [True, False])
@pytest.mark.parametrize("order", [1, -1])
def test_a_cds_on_two_sequences(order, has_residues):
    rows, fasta = (CASES / "cds_on_two_sequences.gff3").read_text().split("##FASTA")
    text = "\n".join(["##gff-version 3", *rows.splitlines()[1:][::order], ""])
    with warns("one CDS lie on two sequences.*p1"):
        parsed(text + f"##FASTA{fasta}" * has_residues)


def test_whole_cds_may_share_an_id():
    rows = [f"{name} . CDS 1 126 . + 0 ID=c" for name in "st"]
    with no_warnings():
        parsed(f"{gff3(*rows)}##FASTA\n>s\n{ORF}\n>t\n{ORF}\n")
