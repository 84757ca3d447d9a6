import io

import pytest
from Bio import SeqIO

import bioxmlio
from tests.documents import gff3
from tests.helpers import DATA, EXAMPLES, of_type, record_of, run, warns

TILE = EXAMPLES / "tile1.game.xml"
BARE = gff3("s . gene 1 9 . + . ID=g", "s . CDS 1 9 . + 0 Parent=g")


def entries(path):
    with open(path) as handle:
        return {one.id: str(one.seq) for one in SeqIO.parse(handle, "fasta")}


@pytest.mark.parametrize(
    ("what", "kind"), [("cds", "CDS"), ("transcript", "mRNA"), ("gene", "gene")]
)
def test_bases_are_those_that_biopython_extracts(what, kind):
    record = bioxmlio.read(TILE)
    wanted = {one.qualifiers["Name"][0]: one.extract(record.seq) for one in of_type(record, kind)}
    assert {one.id: one.seq for one in bioxmlio.extract(record, what)} == wanted


def test_a_protein_is_described():
    protein = bioxmlio.extract(bioxmlio.read(TILE), "protein")[1]
    assert protein.description == (
        "[gene=lantern] [transcript=lantern-RB] [organism=Exemplum fictum] "
        "[location=tile1:complement(join(461..700,1501..1740))]"
    )


def test_a_protein_is_translated_where_none_is_stored():
    text = (DATA / "cases/genes/cds_without_gene.gb").read_text().replace("/translation", "/note")
    assert [str(one.seq) for one in bioxmlio.extract(record_of(text), "protein")] == ["MKPGF"]


@pytest.mark.parametrize("name", ["a.faa", "a.FAA.gz"])
def test_faa_means_proteins(name, tmp_path):
    bioxmlio.convert(TILE, tmp_path / name)
    stored = bioxmlio.read(TILE).annotations["sequences"]
    found = {one.id: str(one.seq) for one in bioxmlio.parse(tmp_path / name)}
    assert found == {
        key: stored[key]["residues"] for key in ("lantern-PA", "lantern-PB", "wick-PA")
    }


def test_proteins_pass_to_faa_once(tmp_path):
    bioxmlio.convert(TILE, tmp_path / "a.faa", sequences="all")
    assert not [name for name in entries(tmp_path / "a.faa") if name.endswith(".2")]
    bioxmlio.convert(tmp_path / "a.faa", tmp_path / "b.faa")
    assert entries(tmp_path / "a.faa") == entries(tmp_path / "b.faa")


def test_ids_are_unique_in_the_file(tmp_path):
    bioxmlio.convert([TILE, TILE], tmp_path / "a.fa", extract="gene")
    assert list(entries(tmp_path / "a.fa")) == ["lantern", "wick", "lantern.2", "wick.2"]


def test_what_has_no_residues_is_left_out_with_a_warning():
    with warns("residues are not all known"):
        assert bioxmlio.extract(record_of(BARE), "cds") == []
    with pytest.raises(ValueError, match="use one of protein"):
        bioxmlio.extract(record_of(BARE), "promoter")


@pytest.mark.parametrize(
    ("name", "what", "cause"),
    [
        ("a.fa", None, "no residues"),
        ("a.faa", None, "no residues"),
        ("a.fa", "transcript", "no transcript"),
    ],
)
def test_an_empty_output_is_an_error(name, what, cause, tmp_path):
    (tmp_path / name).write_text("old")
    with pytest.raises(bioxmlio.FormatError, match=f"{cause}.*fasta="):
        bioxmlio.convert(io.StringIO(BARE), tmp_path / name, extract=what)
    assert (tmp_path / name).read_text() == "old"
    bioxmlio.convert(io.StringIO(BARE), tmp_path / "b.faa", fasta=io.StringIO(">s\nATGAAATAA"))
    assert list(entries(tmp_path / "b.faa").values()) == ["MK"]


def test_the_command(tmp_path):
    assert "; --fasta supplies" in run("convert", "-", tmp_path / "a.faa", input=BARE).stderr
    assert run("convert", TILE, "-", "--extract", "cds").stdout.count(">") == 3
    assert run("convert", TILE, "--out-dir", tmp_path, "--extract", "protein").returncode == 0
    assert len(entries(tmp_path / "tile1.faa")) == 3


def test_the_features_of_a_record_that_is_a_protein_are_reported_as_left_out(tmp_path):
    source = EXAMPLES / "domains.gff3"
    rows = [line for line in source.read_text().splitlines() if line.count("\t") == 8]
    (loss,) = bioxmlio.convert(source, tmp_path / "a.faa").losses
    assert (loss.kind, loss.count) == ("features, for which FASTA has no place", len(rows))
