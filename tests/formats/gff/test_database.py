import shutil
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing

import gffutils
import pytest
from Bio.Seq import Seq
from Bio.SeqFeature import SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord

import bioxmlio
from tests.helpers import (
    DATA,
    ENVIRONMENT,
    EXAMPLES,
    assert_same,
    feature_facts,
    of_type,
    run,
    spans,
    the,
)

TILES = [EXAMPLES / "tile1.game.xml", EXAMPLES / "tile2.chaos.xml"]


def test_it_is_an_ordinary_database(tmp_path):
    bioxmlio.to_db(TILES, tmp_path / "a.db").conn.close()
    db = gffutils.FeatureDB(str(tmp_path / "a.db"))
    assert (db["lantern"].start, db["lantern"].end, db["lantern"].strand) == (301, 1800, "-")
    coding = db.children("lantern-RA", featuretype="CDS", order_by="start")
    assert [(row.start, row.end) for row in coding] == [(461, 700), (1101, 1220), (1501, 1740)]
    assert len(list(db.children("lantern", featuretype="exon"))) == 3
    assert {row.id for row in db.parents("lantern:1", level=1)} == {"lantern-RA", "lantern-RB"}
    assert [row.id for row in db.region("tile2:1-200", featuretype="gene")] == ["ember"]
    assert str(db["ember:1"]).split("\t")[8].startswith("ID=ember:1;Parent=ember-RA")


def test_keys_never_collide_between_files(tmp_path):
    db = bioxmlio.to_db([TILES[0], TILES[0]], tmp_path / "a.db")
    assert [len(list(db.children(gene, level=1))) for gene in db.features_of_type("gene")] == [
        2,
        1,
        2,
        1,
    ]
    assert_same([bioxmlio.read(TILES[0])] * 2, list(bioxmlio.from_db(db)))


@pytest.mark.parametrize("region", ["tile1:1300-1310", ("tile1", 1800, 1900), "tile1:1,741-1,742"])
def test_a_region_gives_whole_models(region, tmp_path):
    bioxmlio.to_db(TILES, tmp_path / "a.db").conn.close()
    (record,) = bioxmlio.from_db(tmp_path / "a.db", region)
    whole = bioxmlio.read(TILES[0])
    assert feature_facts(record) == [
        one for one in feature_facts(whole) if "wick" not in one[2]["ID"][0]
    ]
    for cds in of_type(record, "CDS"):
        assert cds.extract(record.seq).translate(cds=True) == cds.qualifiers["translation"][0]
    assert not record.seq[2100:2200].defined


def test_a_region_finds_the_other_rows_of_a_feature():
    db = bioxmlio.to_db(DATA / "cases/genbank/join.gb", ":memory:")
    (record,) = bioxmlio.from_db(db, "c1:25-26")
    assert spans(the(record, "CDS")) == [(0, 10, 1), (20, 31, 1)]
    with pytest.raises(ValueError, match="no sequence 'c2'"):
        bioxmlio.from_db(db, "c2:1-5")


def test_tiles_merge_on_their_chromosome(tmp_path):
    assert (
        run("convert", *TILES, TILES[0], tmp_path / "a.db", "--coordinates", "parent").returncode
        == 0
    )
    (record,) = bioxmlio.from_db(tmp_path / "a.db")
    assert (record.id, len(record), record.seq.defined_ranges) == ("2R", 20000, ((10000, 14200),))
    assert [spans(one) for one in of_type(record, "gene")] == [
        [(10300, 11800, -1)],
        [(12100, 12850, 1)],
        [(13200, 14100, -1)],
    ]
    for cds in of_type(record, "CDS"):
        assert cds.extract(record.seq).translate(cds=True) == cds.qualifiers["translation"][0]


def test_a_database_made_from_gtf():
    rows = [
        f's\t.\t{kind}\t{start}\t{end}\t.\t+\t0\tgene_id "g"; transcript_id "t";'
        for kind in ("exon", "CDS")
        for start, end in ((1, 9), (21, 29))
    ]
    (record,) = bioxmlio.from_db(gffutils.create_db("\n".join(rows), ":memory:", from_string=True))
    assert spans(the(record, "mRNA")) == spans(the(record, "CDS")) == [(0, 9, 1), (20, 29, 1)]
    assert bioxmlio.FeatureGraph(record).roots() == [the(record, "gene")]


def test_changes_made_with_gffutils_show():
    db = bioxmlio.to_db(TILES[0], ":memory:")
    db.delete(["hit1:2"], make_backup=False)
    assert len(of_type(next(bioxmlio.from_db(db)), "match_part")) == 1


def test_awkward_text_comes_back(tmp_path):
    names = ["a\"b'; DROP TABLE features;--", "50%25;x=y,z", " tab\there\n", "Grün 中"]
    features = [
        SeqFeature(
            SimpleLocation(0, 4, 1),
            type="region",
            id=name,
            qualifiers={"ID": [name], "note": names} | ({"Parent": [names[n - 1]]} if n else {}),
        )
        for n, name in enumerate(names)
    ]
    record = SeqRecord(
        Seq("ACGT"), id=names[0], features=features, annotations={"molecule_type": "DNA"}
    )
    db = bioxmlio.to_db(record, tmp_path / "it's? #1.db")
    assert [row.id for row in db.children(names[1], level=2)] == [names[3]]
    assert db[names[2]]["Note"] == names
    assert_same([record], list(bioxmlio.from_db(tmp_path / "it's? #1.db")))


def test_a_database_is_replaced_only_when_asked(tmp_path):
    bioxmlio.to_db(TILES[0], tmp_path / "a.db").conn.close()
    with pytest.raises(FileExistsError):
        bioxmlio.to_db(TILES[1], tmp_path / "a.db")
    assert [
        one.id for one in bioxmlio.from_db(bioxmlio.to_db(TILES[1], tmp_path / "a.db", force=True))
    ] == ["tile2"]


@pytest.mark.skipif(not hasattr(signal, "SIGKILL"), reason="there is no SIGKILL here")
def test_a_killed_build_leaves_the_earlier_database(tmp_path):
    bioxmlio.to_db(TILES[0], tmp_path / "a.db").conn.close()
    before = (tmp_path / "a.db").read_bytes()
    script = """
import os, signal, sys, bioxmlio
def records():
    yield from [bioxmlio.read(sys.argv[1])] * 50
    os.kill(os.getpid(), signal.SIGKILL)
bioxmlio.to_db(records(), sys.argv[2], force=True)
"""
    result = subprocess.run(
        [sys.executable, "-c", script, TILES[1], tmp_path / "a.db"], env=ENVIRONMENT
    )
    assert result.returncode == -signal.SIGKILL
    assert (tmp_path / "a.db").read_bytes() == before


def test_a_newer_format_is_refused(tmp_path):
    shutil.copy(DATA / "released/version1.db", tmp_path / "a.db")
    with closing(sqlite3.connect(tmp_path / "a.db")) as connection, connection:
        connection.execute("UPDATE bioxmlio_meta SET value = '2'")
    with pytest.raises(bioxmlio.FormatError, match=r"a\.db.*version 2.*upgrade"):
        bioxmlio.from_db(tmp_path / "a.db")
