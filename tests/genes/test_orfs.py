"""The reading option ``find_cds``, and what is said when there are no proteins."""

import io
import re

import pytest

import bioxmlio
from tests.helpers import EXAMPLES, no_warnings, of_type, record_of, run, the, warns, written
from tests.ncbi import ORF, PROTEIN, genome_of

on_both_strands = pytest.mark.parametrize("strand", "+-")


def transcript_of(folder, bases, strand="+", rows=None, title="", **options):
    rows = rows or [f"transcript 1 {len(bases)} . ID=t", f"exon 1 {len(bases)} . Parent=t"]
    source = genome_of(folder, rows, bases, strand, title)
    (transcript,) = bioxmlio.Genome(source, find_cds=True, **options).transcripts
    return transcript


@on_both_strands
def test_the_frame_runs_across_an_intron(strand, tmp_path):
    bases = "CCATGTAAC" + ORF[:50] + "GTTAATAATAAAG" + ORF[50:] + "CC"
    rows = ["transcript 1 150 . ID=t", "exon 1 59 . Parent=t", "exon 73 150 . Parent=t"]
    with no_warnings():
        transcript = transcript_of(tmp_path, bases, strand, rows)
    expected = [(9, 59), (72, 148)] if strand == "+" else [(91, 141), (2, 78)]
    assert [(part.start, part.end) for part in transcript.cds.parts] == expected
    assert (transcript.protein, transcript.feature.type) == (PROTEIN, "mRNA")
    assert (transcript.verdict, transcript.problems) == ("unchecked", [])


@on_both_strands
@pytest.mark.parametrize(
    ("bases", "protein", "utr5", "is_open"),
    [
        (ORF + "ATG" + "GGT" * 40 + "TAA", PROTEIN, 0, False),
        (ORF + "CATG" + "GGT" * 41 + "TAA", "M" + "G" * 41, 127, False),
        (ORF + "CATG" + "GGT" * 41 + "A", "M" + "G" * 41, 127, True),
        ("TTGCTGGTG" + ORF, PROTEIN, 9, False),
        ("ATG" + "GCT" * 29 + "TAA", "M" + "A" * 29, 0, False),
    ],
)
def test_which_frame_is_the_longest(bases, protein, utr5, is_open, strand, tmp_path):
    transcript = transcript_of(tmp_path, bases, strand)
    assert (transcript.protein, len(transcript.utr5 or "")) == (protein, utr5)
    assert ("<" in str(transcript.cds) or ">" in str(transcript.cds)) == is_open


def test_a_frame_of_29_codons_is_left(tmp_path):
    with warns("no open reading frame of 30 codons.*: t"):
        assert transcript_of(tmp_path, "ATG" + "GCT" * 28 + "TAA", strict=True).cds is None


@pytest.mark.parametrize(
    ("attribute", "title", "options"),
    [(";transl_table=4", "", {}), ("", "[gcode=4]", {}), ("", "", {"genetic_code": 4})],
)
def test_the_frame_is_read_in_its_own_code(attribute, title, options, tmp_path):
    bases = "ATG" + "GCT" * 20 + "TGA" + "GCT" * 20 + "TAA"
    rows = [f"mRNA 1 129 . ID=t{attribute}"]
    transcript = transcript_of(tmp_path, bases, "+", rows, title, **options)
    assert transcript.protein == "M" + "A" * 20 + "W" + "A" * 20
    assert transcript.cds_feature.qualifiers["transl_table"] == ["4"]


@pytest.mark.parametrize(
    ("holder", "transcript"),
    [
        ("gene", "lnc_RNA"),
        ("gene", "tRNA"),
        ("gene", "transcript;gbkey=misc_RNA"),
        ("gene", "transcript;ncrna_class=other"),
        ("gene", "pseudogenic_transcript"),
        ("gene", "transcript;biotype=retained_intron"),
        ("gene", "mRNA;transcript_type=lncRNA"),
        ("gene;gene_biotype=antisense", "transcript"),
        ("gene;pseudo=true", "mRNA"),
        ("pseudogene", "mRNA"),
        ("ncRNA_gene", "transcript"),
        ("transposable_element", "transcript"),
    ],
)
def test_what_is_said_not_to_code_is_left_alone(holder, transcript, tmp_path):
    (above, _, its), (kind, _, own) = holder.partition(";"), transcript.partition(";")
    rows = [f"{above} 1 126 . ID=g;{its}", f"{kind} 1 126 . ID=t;Parent=g;{own}"]
    with no_warnings():
        assert transcript_of(tmp_path, ORF, "+", [*rows, "exon 1 126 . Parent=t"]).cds is None


def test_a_transcript_that_runs_off_its_sequence_is_named(tmp_path):
    with warns("residues, its exons or its strand are not all known: t"):
        assert (
            transcript_of(tmp_path, ORF, "+", ["mRNA 1 200 . ID=t"], fasta={"s": ORF}).cds is None
        )


@pytest.mark.parametrize("format", ["game", "chaos", "xff", "gff3", "genbank", "embl", "db"])
def test_such_a_cds_is_counted_apart_and_never_confirmed(format, tmp_path):
    source = genome_of(tmp_path, ["gene 91 230 . ID=g", "mRNA 91 230 . ID=t;Parent=g"])
    target = tmp_path / f"a.{format}"
    report = bioxmlio.convert(source, target, find_cds=True, verify=True)
    assert "1 was found as the longest open reading frame" in str(report)
    assert (report.coding.found, report.comparison.differences) == (1, [])
    again = bioxmlio.convert(target, tmp_path / "b.gb", standard=True, find_cds=True)
    last = bioxmlio.convert(tmp_path / "b.gb", tmp_path / "c.gb")
    assert [(one.coding.confirmed, one.coding.found) for one in (again, last)] == [(0, 1)] * 2


def test_a_flat_record_stays_flat_and_is_not_changed(tmp_path):
    source = genome_of(tmp_path, ["gene 91 230 . ID=g;gene=w", "mRNA 91 230 . ID=t;Parent=g"])
    record = record_of(written(bioxmlio.read(source), "genbank", standard=True))
    found = bioxmlio.read(record, find_cds=True)
    assert (of_type(record, "CDS"), "Parent" in the(found, "CDS").qualifiers) == ([], False)
    (transcript,) = bioxmlio.Genome(found)["w"].transcripts
    assert (transcript.protein, len(transcript.location)) == (PROTEIN, 140)


@pytest.mark.parametrize(
    ("rows", "flags", "words", "wrong"),
    [
        (["mRNA 1 126 . ID=t"], [], "no CDS .*--find-cds", "--fasta"),
        (["tRNA 1 72 . ID=t"], ["--find-cds"], "no CDS .*none was found", "--"),
        (["CDS 101 226 0 ID=c;pseudo=true"], [], "only the CDS of pseudogenes", "residues"),
        (["pseudogene 1 126 . ID=g"], [], "only pseudogenes", "--"),
        (["repeat_region 1 9 . ID=r"], [], "no genes at all", "--"),
        (["CDS 101 226 0 ID=c"], ["--region", "s:1-9"], "no genes were chosen", "--"),
    ],
)
def test_why_there_are_no_proteins(rows, flags, words, wrong, tmp_path):
    result = run("convert", genome_of(tmp_path, rows), tmp_path / "a.faa", *flags)
    assert result.returncode == 1 and wrong not in result.stderr.partition("because")[2]
    assert re.search(words, result.stderr)


def test_there_are_no_proteins_without_residues_or_of_results(tmp_path):
    rows = io.StringIO("##gff-version 3\ns\t.\tmRNA\t1\t200\t.\t+\t.\tID=t\n")
    with pytest.raises(bioxmlio.FormatError, match=r"no residues.*fasta="):
        bioxmlio.convert(rows, tmp_path / "a.faa", find_cds=True)
    results = EXAMPLES.parent / "archive/tile1-predictions.gbf"
    with pytest.raises(bioxmlio.FormatError, match=r"no genes were chosen.*GenScan.*find_cds"):
        bioxmlio.convert(results, tmp_path / "a.faa")
