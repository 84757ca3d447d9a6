"""Real files on their way to proteins and to NCBI's validator."""

import re
import subprocess

import pytest
from Bio import SeqIO

import bioxmlio
from tests.helpers import CORPUS, corpus, each, needs, needs_shared
from tests.ncbi import submit

pytestmark = [needs_shared, pytest.mark.filterwarnings("ignore::Bio.BiopythonParserWarning")]
FLYBASE = CORPUS / "game/flybase_AE003790.game.xml"
CURATED = {"genes_from": "Curated:*", "find_cds": True}


def proteins_of(records):
    return [str(one.protein) for one in bioxmlio.Genome(records).transcripts if one.protein]


@needs("tbl2asn")
@each(corpus("game", "chaos", "chado", "genbank", "gff3", "other-tools", "xff"))
def test_each_finding_is_one_that_we_list(path, tmp_path):
    records = list(bioxmlio.parse(path, recover=path.name.startswith("proposal")))
    if not any(record.seq.defined_ranges for record in records):
        report = bioxmlio.write(records, tmp_path / "x.tbl")
        assert ("need their residues" in str(report)) or ("needs its residues" in str(report))
        return
    result = submit(path, tmp_path)
    assert result.unlisted == set()
    # Of residues that are not known we make no protein, and the validator one of X.
    assert {text for text in result.proteins if text.strip("X")} == set(proteins_of(records))


@needs("tbl2asn")
def test_the_chicken_of_an_archive_is_clean(tmp_path):
    organism = {"CHKT1:0": "Gallus gallus"}
    result = submit(
        CORPUS / "archive", tmp_path, organism=organism, region="CHKT1:0", analyses=False, **CURATED
    )
    result.assert_clean()
    ours = proteins_of(bioxmlio.parse(CORPUS / "archive", region="CHKT1:0", **CURATED))
    assert sorted(result.proteins) == sorted(ours) != []


@needs("tbl2asn")
def test_all_of_an_archive(tmp_path):
    result = submit(CORPUS / "archive", tmp_path, genes_from="*", find_cds=True)
    assert result.unlisted == set()
    assert result.tasks["NEEDS_GAP"] == ["ZFST1_0:85593..135592"]


def test_the_curators_chose_the_longest_frames(tmp_path):
    bioxmlio.convert(FLYBASE, tmp_path / "a.gff3", standard=True, analyses=False)
    bioxmlio.convert(FLYBASE, tmp_path / "a.fa", standard=True)
    rows = (tmp_path / "a.gff3").read_text().splitlines(keepends=True)
    kept = [row for row in rows if not re.search(r"\t(CDS|start_codon|stop_codon)\t", row)]
    (tmp_path / "b.gff3").write_text("".join(kept))
    found = proteins_of(bioxmlio.parse(tmp_path / "b.gff3", fasta=tmp_path / "a.fa", find_cds=True))
    stored = re.findall(
        r'(?s)type="aa"[^>]*>(?:(?!</seq>).)*?<residues>(.*?)</', FLYBASE.read_text()
    )
    assert len(found) == 82
    assert set(found) <= {"".join(text.split()).rstrip("*") for text in stored}
    assert sorted(found) == sorted(proteins_of(bioxmlio.parse(FLYBASE)))


def test_chickens_caveolin():
    genome = bioxmlio.Genome(CORPUS / "archive", region="CHKT1:0", genes_from="*", find_cds=True)
    assert len(genome["CHKT1|CAV1"].transcripts[0].protein) == 178


@needs("getorf")
@pytest.mark.parametrize("source", [FLYBASE, CORPUS / "archive"], ids=lambda path: path.name)
def test_the_frames_are_those_of_getorf(source, tmp_path):
    records = list(bioxmlio.parse(source, genes_from="*"))
    for record in records:
        record.features = [one for one in record.features if one.type != "CDS"]
    every = bioxmlio.Genome(records, find_cds=True).transcripts
    transcripts = [one for one in every if one.seq and one.feature.type in ("mRNA", "transcript")]
    transcripts = [one for one in transcripts if one.cds or one.gene.feature is None]
    text = "".join(f">t{number}\n{one.seq}\n" for number, one in enumerate(transcripts))
    (tmp_path / "t.fa").write_text(text)
    command = "getorf t.fa o.fa -auto -find 1 -noreverse -minsize 90".split()
    subprocess.run(command, cwd=tmp_path, check=True, timeout=300)
    longest = {}
    for orf in SeqIO.parse(tmp_path / "o.fa", "fasta"):
        start = int(re.search(r"\[([0-9]+) -", orf.description)[1]) - 1
        number = int(orf.id[1:].partition("_")[0])
        longest[number] = max(longest.get(number, ()), (len(orf), -start, str(orf.seq)))
    assert len(longest) > 10
    for number, transcript in enumerate(transcripts):
        if transcript.cds:
            length, start, protein = longest[number]
            assert (len(transcript.utr5 or ""), transcript.protein[:length]) == (-start, protein)
            assert (len(transcript.cds) - 3) // 3 in (length, length - 1)
        elif transcript.gene.name and "{}" not in transcript.gene.name:
            assert number not in longest
