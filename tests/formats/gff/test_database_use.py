"""Databases in other people's hands: threads, odd paths, locks, and gffutils' own queries."""

import ntpath
import os
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from itertools import pairwise
from types import SimpleNamespace

import gffutils
import pytest

import bioxmlio
from tests.documents import gff3
from tests.helpers import EXAMPLES, parsed

THREE = gff3(*(f"{name} . gene 1 9 . + . ID=g{name}" for name in "abc"))


def ids_in(records):
    return [feature.id for record in records for feature in record.features]


def in_another_thread(function, *arguments):
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(function, *arguments).result()


@pytest.mark.parametrize("place", ["three.db", ":memory:"])
@pytest.mark.parametrize("maker", ["bioxmlio", "gffutils"])
def test_records_can_be_taken_in_another_thread(tmp_path, monkeypatch, maker, place):
    monkeypatch.chdir(tmp_path)
    if maker == "bioxmlio":
        database = bioxmlio.to_db(parsed(THREE), place)
    else:
        database = gffutils.create_db(THREE, place, from_string=True)
    started = [bioxmlio.from_db(database)]
    if place != ":memory:":
        started += [bioxmlio.from_db(place), in_another_thread(bioxmlio.from_db, database)]
    monkeypatch.chdir(tmp_path.parent)
    for records in started:
        assert in_another_thread(ids_in, records) == ["ga", "gb", "gc"]


@pytest.mark.parametrize("name", ["file:genes.db", "file:genes.db?mode=memory", "50% #1 é.db"])
def test_a_name_is_only_a_name(tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    database = bioxmlio.to_db(parsed(THREE), name)
    assert os.listdir() == [name]
    for records in (bioxmlio.from_db(database), bioxmlio.from_db(name), bioxmlio.parse(name)):
        assert ids_in(records) == ["ga", "gb", "gc"]


@pytest.mark.parametrize(
    ("path", "address"),
    [
        # SQLite refuses any host but localhost, and takes a drive after a slash.
        (r"\\server\share\my genes.db", "file:////server/share/my%20genes.db"),
        (r"C:\data\genes.db", "file:///C:/data/genes.db"),
    ],
)
def test_the_address_of_a_windows_path_has_no_host(monkeypatch, path, address):
    from bioxmlio.formats.gff import db_connection

    monkeypatch.setattr(db_connection, "os", SimpleNamespace(sep=ntpath.sep, fsencode=os.fsencode))
    assert db_connection.address_of(path) == address


def test_a_locked_database_is_called_locked(tmp_path, monkeypatch):
    path, connect = tmp_path / "three.db", sqlite3.connect
    bioxmlio.to_db(parsed(THREE), path)
    monkeypatch.setattr(sqlite3, "connect", lambda name, **more: connect(name, timeout=0, **more))
    with closing(connect(path)) as other:
        other.execute("BEGIN EXCLUSIVE")
        with pytest.raises(bioxmlio.FormatError, match=r"three\.db: the database is locked"):
            bioxmlio.from_db(path)


@pytest.mark.parametrize("place", ["a.db", ":memory:"])
def test_the_directives_are_those_that_gffutils_finds(tmp_path, monkeypatch, place):
    monkeypatch.chdir(tmp_path)
    stated = "##species fly\n##genome-build BDGP R3\n#!private\n##sequence-region a%3Bb 1 90\n"
    text = gff3("a%3Bb . gene 1 9 . + . ID=g").replace("\n", f"\n{stated}", 1)
    (tmp_path / "a.gff3").write_text(text)
    database = bioxmlio.to_db("a.gff3", place)
    assert database.directives == gffutils.create_db("a.gff3", ":memory:").directives
    assert [(record.id, len(record)) for record in bioxmlio.from_db(database)] == [("a;b", 90)]


def test_any_source_gives_its_sequence_regions():
    database = bioxmlio.to_db(EXAMPLES / "tile2.chaos.xml", ":memory:")
    assert database.directives == ["gff-version 3", "sequence-region tile2 1 1200"]


def test_children_and_parents_reach_every_level():
    names = "abcdef"
    rows = [f"s . region 1 9 . + . ID={low};Parent={high}" for high, low in pairwise(names)]
    database = bioxmlio.to_db(parsed(gff3(*rows[::-1], "s . region 1 9 . + . ID=a")), ":memory:")
    assert sorted(row.id for row in database.children("a")) == list("bcdef")
    assert sorted(row.id for row in database.parents("f")) == list("abcde")
    for level, name in enumerate(names[1:], 1):
        assert [row.id for row in database.children("a", level=level)] == [name]
