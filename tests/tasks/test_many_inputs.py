"""Several files, or a folder, to one output."""

import shutil

import pytest
from Bio import SeqIO

import bioxmlio
from tests.helpers import EXAMPLES, of_type, run

TILES = [EXAMPLES / "tile1.game.xml", EXAMPLES / "tile2.chaos.xml"]
ENDINGS = "gff3 gb embl game.xml chaos.xml xff".split()


@pytest.fixture
def archive(tmp_path):
    """The first tile twice, and once more under a name that formats would spell differently."""
    folder = tmp_path / "archive"
    folder.mkdir()
    for name in ("a.xml", "b.xml"):
        shutil.copy(TILES[0], folder / name)
    (folder / "c.xml").write_text(TILES[0].read_text().replace("tile1", "my tile/3"))
    return folder


@pytest.mark.parametrize("ending", ENDINGS)
def test_names_and_ids_are_unique_and_the_same_in_every_format(ending, archive, tmp_path):
    for name in ("all.fa", f"all.{ending}"):
        assert run("convert", archive, tmp_path / name).returncode == 0
    records = list(bioxmlio.parse(tmp_path / f"all.{ending}"))
    names = [one.id for one in SeqIO.parse(tmp_path / "all.fa", "fasta")]
    assert names == [one.id for one in records] == ["tile1", "tile1.2", "my_tile_3"]
    for record, number in zip(records, ("", ".2", ".3"), strict=True):
        links = [
            (one.qualifiers["ID"], one.qualifiers["Parent"]) for one in of_type(record, "mRNA")
        ]
        assert links[-1] == ([f"wick-RA{number}"], [f"wick{number}"])


def test_every_copy_keeps_its_stored_proteins(archive, tmp_path):
    bioxmlio.convert(archive, tmp_path / "all.game.xml")
    assert bioxmlio.convert(tmp_path / "all.game.xml", tmp_path / "all.gb").coding.confirmed == 9


def test_tiles_join_into_a_chromosome_whose_fasta_matches(tmp_path):
    for name in ("all.fa", "all.gff3"):
        assert run("convert", *TILES, tmp_path / name, "--coordinates", "parent").returncode == 0
    arm = SeqIO.read(tmp_path / "all.fa", "fasta")
    record = bioxmlio.read(tmp_path / "all.gff3")
    assert arm.id == record.id == "2R"
    for cds in of_type(record, "CDS"):
        assert cds.extract(arm.seq).translate(cds=True) == cds.qualifiers["translation"][0]
    assert len(of_type(record, "CDS")) == 4


def test_a_bad_input_is_named_and_the_output_stays(archive, tmp_path):
    (archive / "d.xml").write_text(TILES[0].read_text()[:4000])
    (tmp_path / "all.gff3").write_text("earlier work")
    result = run("convert", archive, tmp_path / "all.gff3")
    assert (result.returncode, "d.xml, line" in result.stderr) == (1, True)
    assert (tmp_path / "all.gff3").read_text() == "earlier work"


def test_a_forgotten_output_does_not_cost_the_last_input(archive):
    last = shutil.copy(TILES[1], archive / "z.chaos.xml")
    files = sorted(archive.iterdir())
    result = run("convert", *files)
    assert (result.returncode, "looks like one more input" in result.stderr) == (2, True)
    assert last.read_bytes() == TILES[1].read_bytes()
    assert run("convert", *files, "--force").returncode == 0
    assert len(list(bioxmlio.parse(last))) == 3


def test_an_empty_folder_is_an_error(tmp_path):
    with pytest.raises(ValueError, match="no files to convert"):
        bioxmlio.convert(tmp_path, tmp_path / "all.gb")


def test_trees_go_into_one_file_too(tmp_path):
    trees = [EXAMPLES / "family.nwk", EXAMPLES / "family.phyloxml"]
    assert run("convert", *trees, tmp_path / "all.nex").returncode == 0
    assert len(list(bioxmlio.parse_trees(tmp_path / "all.nex"))) == 2
