"""The reading options region and rename."""

import io

import pytest

import bioxmlio
from tests.documents import gff3
from tests.helpers import (
    DATA,
    EXAMPLES,
    feature_facts,
    of_type,
    parsed,
    record_of,
    run,
    the,
    warns,
    written,
)

TILE = EXAMPLES / "tile1.game.xml"


def genes(record):
    return [gene.id for gene in of_type(record, "gene")]


@pytest.mark.parametrize(
    "region",
    [
        "tile1",
        "tile1:2400-2410",
        ("tile1", 1, 300),
        "tile1:1-301",
        "tile1:1,800..2,900",
        "tile1:1801-1802",
    ],
)
@pytest.mark.parametrize("format", ["game", "gff3", "genbank"])
def test_a_region_selects_what_a_database_does(region, format):
    text = written(bioxmlio.read(TILE), format)
    (wanted,) = bioxmlio.from_db(bioxmlio.to_db(parsed(text), ":memory:"), region)
    record = record_of(text, region=region)
    assert (len(record), feature_facts(record)) == (3000, feature_facts(wanted))


@pytest.mark.parametrize("coordinates", ["local", "parent"])
def test_a_region_may_name_the_chromosome(coordinates):
    assert genes(bioxmlio.read(TILE, region="2R:12400-12410", coordinates=coordinates)) == ["wick"]


def test_a_region_need_be_in_only_one_input():
    sources = [TILE, EXAMPLES / "tile2.chaos.xml"]
    db = bioxmlio.to_db(sources, ":memory:", region="tile2:1-1200")
    assert [row.id for row in db.features_of_type("gene")] == ["ember"]
    with pytest.raises(ValueError, match=r"X:1-9 is not on a sequence.*tile1, tile2"):
        bioxmlio.convert(sources, io.StringIO(), to_format="gff3", region="X:1-9")
    with pytest.raises(ValueError, match="forwards"):
        bioxmlio.read(TILE, region="tile1:9-1")


def test_rename():
    record = bioxmlio.read(TILE, rename={"tile1": "t", "2R": "chr2R"})
    assert (record.id, record.name, record.annotations["placements"][0]["sequence"]) == (
        "t",
        "t",
        "chr2R",
    )
    for name in ("2R", "chr2R"):
        lifted = bioxmlio.read(
            TILE, rename={"2R": "chr2R"}, coordinates="parent", region=f"{name}:12400-12410"
        )
        assert (lifted.id, genes(lifted)) == ("chr2R", ["wick"])
    with warns("no sequence has a name that was to be renamed"):
        bioxmlio.read(TILE, rename={"tile9": "t"})


def test_names_may_swap_and_may_match_the_fasta():
    text = gff3("a . gene 1 4 . + . ID=g", "b . gene 1 4 . + . ID=h")
    assert [(one.id, *genes(one)) for one in parsed(text, rename={"a": "b", "b": "a"})] == [
        ("b", "g"),
        ("a", "h"),
    ]
    records = parsed(
        text, rename={"a": "one", "b": "two"}, fasta=io.StringIO(">two\nCCCC\n>one\nAAAA")
    )
    assert [str(one.seq) for one in records] == ["AAAA", "CCCC"]


def test_rename_reaches_a_location_and_leaves_the_callers_record():
    record = bioxmlio.read(DATA / "cases/genes/part_in_another_entry.gb")
    (back,) = bioxmlio.from_db(
        bioxmlio.to_db(record, ":memory:", rename={"X00001.1": "c0", "c1": "c2"})
    )
    assert (back.id, the(back, "CDS").location.parts[0].ref) == ("c2", "c0")
    assert (record.id, the(record, "CDS").location.parts[0].ref) == ("c1", "X00001.1")


def test_the_command():
    result = run(
        "convert",
        TILE,
        "-",
        "--to",
        "gff3",
        "--standard",
        "--rename",
        "tile1=t",
        "--region",
        "tile1:2400-2410",
    )
    assert ("\nt\t.\tgene" in result.stdout, "lantern" in result.stdout) == (True, False)
    assert run("convert", TILE, "-", "--to", "gff3", "--rename", "tile1").returncode == 2
