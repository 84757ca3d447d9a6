"""Every option reaches every task."""

import cProfile
import io
import json
import pstats
import re

import gffutils
import pytest

import bioxmlio
from tests.documents import gff3
from tests.helpers import CORPUS, EXAMPLES, folder_of, needs_shared, parsed, run, written

TILES = [EXAMPLES / "tile1.game.xml", EXAMPLES / "tile2.chaos.xml"]
LINKED = {
    "a.gff3": gff3("a:0 . match 1 9 . + . ID=m;Target=b:0 1 9"),
    "b.gff3": gff3("b:0 . match 1 9 . + . ID=n;Target=a:0 1 9"),
}


def links_in(text):
    """Return the names of the sequences, and those that a Target has."""
    rows = [line for line in text.splitlines() if line.count("\t") == 8]
    return {row.split("\t")[0] for row in rows}, set(re.findall(r"[\t;]Target=(\S+)", text))


@pytest.mark.parametrize("flags", [["--gene", "wick"], ["--region", "tile1:2400-2410"]])
def test_a_gene_or_a_region_need_be_in_only_one_of_several_files(flags):
    assert run("validate", *TILES, *flags).returncode == 0
    files = map(json.loads, run("info", *TILES, "--json", *flags).stdout.splitlines())
    assert [[one["genes"] for one in file["sequences"]] for file in files] == [[1], []]


@pytest.mark.parametrize("task", [bioxmlio.info, bioxmlio.validate])
def test_a_gene_that_no_file_has_is_refused(task):
    with pytest.raises(bioxmlio.UsageError, match="nowhere"):
        task(TILES, genes="nowhere")


def test_info_has_the_organism():
    facts = bioxmlio.info(io.StringIO(LINKED["a.gff3"]), organism="Mus musculus")
    assert facts["sequences"][0]["organism"] == "Mus musculus"


def test_a_record_gives_all_its_sequences():
    ids = [record.id for record in bioxmlio.parse(bioxmlio.read(TILES[0]), sequences="all")]
    assert {"tile1", "lantern-PA", "lantern-PB", "wick-PA"} <= set(ids)


def test_the_work_grows_only_as_the_number_of_genes_asked_for():
    def calls_for(count):
        rows = [f"s . gene {n * 10 + 1} {n * 10 + 9} . + . ID=g{n}" for n in range(count)]
        with cProfile.Profile() as profile:
            (record,) = parsed(gff3(*rows), genes=[f"g{n}" for n in range(count)])
        assert len(record.features) == count
        return pstats.Stats(profile).total_calls

    calls_for(1)  # This one pays for the imports.
    assert calls_for(400) < 2.2 * calls_for(200)


def test_rename_follows_a_target(tmp_path):
    records = bioxmlio.parse(folder_of(tmp_path, LINKED), rename={"a:0": "A", "b:0": "B"})
    assert links_in(written(records, "gff3")) == ({"A", "B"}, {"A", "B"})


@pytest.mark.parametrize("standard", [False, True])
def test_a_safe_name_follows_a_target(standard, tmp_path):
    handle = io.StringIO()
    bioxmlio.convert(folder_of(tmp_path, LINKED), handle, to_format="gff3", standard=standard)
    assert links_in(handle.getvalue()) == ({"a_0", "b_0"}, {"a_0", "b_0"})


def test_in_one_file_and_in_a_database(tmp_path):
    folder_of(tmp_path, {"both.gff3": "".join(LINKED.values()).replace("\n##gff-version 3", "")})
    bioxmlio.convert(tmp_path / "both.gff3", tmp_path / "out.gff3", standard=True)
    assert links_in((tmp_path / "out.gff3").read_text()) == ({"a_0", "b_0"}, {"a_0", "b_0"})
    bioxmlio.convert(tmp_path / "both.gff3", tmp_path / "out.db", rename={"b:0": "B"})
    assert gffutils.FeatureDB(str(tmp_path / "out.db"))["m"]["Target"] == ["B 1 9"]


def test_a_target_that_was_written_before_its_sequence_was_known_is_told_of():
    records = (record for text in LINKED.values() for record in parsed(text))
    report = bioxmlio.write(records, io.StringIO(), "gff3", standard=True)
    assert "a Target has the old name of a sequence" in str(report)


@needs_shared
def test_the_links_between_the_species_of_a_real_archive():
    handle = io.StringIO()
    sources = [CORPUS / "archive", CORPUS / "game/celera_cftr_HUMT1.gba"]
    bioxmlio.convert(sources, handle, to_format="gff3", standard=True)
    sequences, targets = links_in(handle.getvalue())
    assert "CHKT1_0" in sequences & targets and "CHKT1:0" not in targets


def test_a_match_on_its_own_sequence_follows_it_among_namesakes(tmp_path):
    rows = gff3("c . match 1 3 . + . ID=m;Target=c 2 4")
    files = {f"{seq}.gff3": f"{rows}##FASTA\n>c\n{seq}\n" for seq in ("AAAA", "CCCC")}
    text = run("convert", folder_of(tmp_path, files), "-", "--to", "gff3").stdout
    assert re.findall(r"(?m)^(\S+)\t.*Target=(\S+)", text) == [("c", "c"), ("c.2", "c.2")]


def test_a_region_may_have_the_safe_name():
    assert len(parsed(LINKED["a.gff3"], region="a_0:1-5")[0].features) == 1


def test_two_genes_of_one_name_in_one_file_are_refused_even_at_one_place():
    rows = gff3(*(f"s . gene 1 9 . + . ID={name};Name=x" for name in "ab"))
    with pytest.raises(bioxmlio.UsageError, match="fits 2 genes"):
        parsed(rows, genes="x")
