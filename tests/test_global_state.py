"""A program that calls us finds its process as it left it, and gets the same whatever it set."""

import gc
import io
import logging
import multiprocessing
import signal
import subprocess
import sys
import threading
import warnings
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import gffutils
import pytest
from Bio import BiopythonParserWarning, GenBank, SeqIO
from Bio.Seq import Seq
from Bio.SeqFeature import SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord

import bioxmlio
from bioxmlio.cli import main
from tests.documents import chado, chado_feature, chado_place, gff3
from tests.helpers import ENVIRONMENT, EXAMPLES, facts, record_of

TILE = EXAMPLES / "tile1.game.xml"
ANNOTATIONS = "game chaos xff gff3 genbank embl fasta db".split()
TREES = "phyloxml newick nhx nexus nexml".split()
# Biopython warns of a quote that is not doubled.
ODD_GENBANK = """\
LOCUS       odd                       10 bp    DNA     linear   UNK 01-JAN-1980
FEATURES             Location/Qualifiers
     gene            1..9
                     /note="a "b" c"
ORIGIN
        1 acgtacgtac
//
"""
PATIENCE = 60


def state():
    return {
        "collector": (gc.isenabled(), gc.get_threshold()),
        "warnings": (id(warnings.filters), list(warnings.filters), warnings.showwarning),
        "Biopython's warnings": GenBank.warnings,
        "signals": {number: signal.getsignal(number) for number in signal.valid_signals()},
        "recursion": sys.getrecursionlimit(),
        "logging": logging.getLogger("gffutils.create").level,
    }


@pytest.fixture
def state_is_kept():
    before = state()
    yield lambda: state() == before or pytest.fail(f"{before} became {state()}")
    gc.enable()


def overlap(first, second):
    """Run two calls so that the second starts inside the first, and ends after it."""
    first_in, second_in, first_out = (threading.Event() for _ in range(3))

    def meeting(reached, awaited):
        return lambda: (reached.set(), awaited.wait(PATIENCE))

    with ThreadPoolExecutor(2) as pool:
        early = pool.submit(first, meeting(first_in, second_in))
        assert first_in.wait(PATIENCE)
        late = pool.submit(second, meeting(second_in, first_out))
        early.result()
        first_out.set()
        return early.result(), late.result()


def test_two_threads_that_write_leave_the_collector_on(state_is_kept):
    record = bioxmlio.read(TILE)

    def write(meet):
        class Handle(io.StringIO):
            def write(self, text):
                return text and meet() and super().write(text)

        return SeqIO.write(iter([record]), Handle(), "game")

    assert overlap(write, write) == (1, 1)
    assert state_is_kept()


def test_a_collector_that_the_user_turned_off_stays_off(state_is_kept):
    gc.disable()
    bioxmlio.convert(TILE, io.StringIO(), to_format="chaos")
    assert not gc.isenabled()


def test_the_collector_is_only_paused(monkeypatch):
    for name in ("freeze", "unfreeze", "collect", "set_threshold"):
        monkeypatch.setattr(gc, name, lambda *_, name=name: pytest.fail(f"gc.{name} was called"))
    rows = [f"s . gene 1 9 . + . ID=g{number}" for number in range(5000)]
    assert len(record_of(gff3(*rows)).features) == 5000


def test_biopythons_modules_stay_as_they_are_while_we_read(monkeypatch):
    read, seen = SeqIO.read, []

    def watched(*given):
        seen.append(GenBank.warnings)
        return read(*given)

    monkeypatch.setattr(SeqIO, "read", watched)
    with pytest.warns(BiopythonParserWarning, match="double-quote"):
        record_of(ODD_GENBANK)
    assert seen == [warnings]


@pytest.mark.filterwarnings("ignore::Bio.BiopythonParserWarning")
def test_a_wrong_length_is_in_the_report():
    source = io.StringIO(ODD_GENBANK.replace("acgtacgtac", "acgtacgta"))
    (notice,) = bioxmlio.convert(source, io.StringIO(), to_format="gff3").repairs
    assert "odd has 9, and says 10" in str(notice)


def test_another_threads_own_biopython_warning_reaches_it(monkeypatch):
    read = SeqIO.read

    def read_beside_the_user(*given):
        with ThreadPoolExecutor(1) as pool:
            pool.submit(read, io.StringIO(ODD_GENBANK), "genbank").result()
        return read(*given)

    monkeypatch.setattr(SeqIO, "read", read_beside_the_user)
    with pytest.warns(BiopythonParserWarning, match="double-quote") as caught:
        record_of(ODD_GENBANK.replace('"b"', "b"))
    assert [Path(one.filename).parent.name for one in caught] == ["GenBank"]


def test_a_plot_does_not_touch_the_filters(tmp_path, monkeypatch):
    gene = SeqFeature(SimpleLocation(0, 9, 1), "gene", qualifiers={"Name": ["遺伝子"]})
    record = SeqRecord(Seq("ACGTACGTAC"), "s", features=[gene])
    figure_class = type(bioxmlio.plot(TILE))
    seen, save = [], figure_class.savefig

    def watched(*given, **more):
        seen.append(list(warnings.filters))
        save(*given, **more)

    monkeypatch.setattr(figure_class, "savefig", watched)
    with warnings.catch_warnings():
        warnings.filterwarnings("error", "Glyph")
        bioxmlio.plot(record, tmp_path / "gene.png")
        assert seen == [warnings.filters]


def test_the_command_and_a_database_put_back_what_they_change(state_is_kept, tmp_path):
    assert main(["convert", "--max-depth", "2000", str(TILE), str(tmp_path / "tile.db")]) == 0
    assert state_is_kept()


def test_the_settings_of_gffutils_change_nothing(monkeypatch):
    text = gff3("s . gene 1 9 . + . ID=gene1;Note=a%2Cb", "s . exon 1 9 . + . ID=e1;Parent=gene1")

    def readings():
        record = record_of(text)
        return [
            facts(one) for one in (record, *bioxmlio.from_db(bioxmlio.to_db(record, ":memory:")))
        ]

    usual = readings()
    monkeypatch.setattr(gffutils.constants, "always_return_list", False)
    monkeypatch.setattr(gffutils.constants, "ignore_url_escape_characters", True)
    assert readings() == usual
    assert usual[0]["feature ids"] == ["gene1", "e1"]


def through_every_format(folder, sources):
    """Give the bytes and the report of each step, into each format and out of it."""
    folder.mkdir()
    steps = []
    for source, formats in sources:
        for format in formats:
            target, back = folder / f"{source.name}.{format}", io.BytesIO()
            reports = (
                bioxmlio.convert(source, target, to_format=format),
                bioxmlio.convert(target, back, to_format=formats[0]),
            )
            said = repr(reports).replace(folder.name, "")
            steps.append((target.name, target.read_bytes(), back.getvalue(), said))
    return steps


def test_eight_threads_give_what_one_gives(tmp_path):
    texts = {
        "odd.gb": ODD_GENBANK,
        "a.gtf": 's\t.\texon\t1\t9\t.\t+\t.\tgene_id "g"; transcript_id "t";\n',
        "a.chado": chado(
            chado_feature("s", "contig", residues="ACGTACGTAC"),
            chado_feature("g", "gene", chado_place(0, 9)),
        ),
    }
    for name, text in texts.items():
        (tmp_path / name).write_text(text)
    sources = [(path, ANNOTATIONS) for path in (TILE, EXAMPLES / "tile2.chaos.xml")]
    sources += [(tmp_path / name, ["gff3", "embl"]) for name in texts]
    sources += [(EXAMPLES / "family.phyloxml", TREES)]
    alone = through_every_format(tmp_path / "alone", sources)
    before, interval = state(), sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(8) as pool:
            folders = [tmp_path / f"thread{number}" for number in range(8)]
            together = list(pool.map(through_every_format, folders, [sources] * 8))
    finally:
        sys.setswitchinterval(interval)
    assert together == [alone] * 8
    assert state() == before


def test_a_batch_works_in_processes_that_are_spawned(tmp_path):
    sources = [TILE, EXAMPLES / "tile2.chaos.xml", tmp_path / "missing.xml"]
    here = bioxmlio.convert_many(sources, tmp_path / "here", "gff3")
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        there = bioxmlio.convert_many(sources, tmp_path / "there", "gff3", executor=pool)
    assert [(one.report, one.error) for one in there] == [(one.report, one.error) for one in here]
    assert [one.error is None for one in there] == [True, True, False]
    for one, other in zip(here[:2], there[:2], strict=True):
        assert Path(one.target).read_bytes() == Path(other.target).read_bytes()


FIRST_USE = """
import signal, sys, threading, warnings, gc
from concurrent.futures import ThreadPoolExecutor
import bioxmlio
def state():
    return gc.isenabled(), list(warnings.filters), signal.getsignal(signal.SIGTERM)
def use(name):
    start.wait()
    return getattr(bioxmlio, name).__name__, len(list(bioxmlio.from_db(bioxmlio.to_db(*GIVEN))))
GIVEN, before, names = (sys.argv[1], ":memory:"), state(), bioxmlio.__all__
start = threading.Barrier(len(names))
sys.setswitchinterval(1e-5)
with ThreadPoolExecutor(len(names)) as pool:
    print(list(pool.map(use, names)) == [(name, 1) for name in names], state() == before)
"""


def test_threads_may_be_the_first_to_use_each_name():
    command = [sys.executable, "-c", FIRST_USE, TILE]
    assert subprocess.check_output(command, env=ENVIRONMENT, text=True) == "True True\n"
