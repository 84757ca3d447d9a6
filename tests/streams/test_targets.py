"""Outputs that are not plain files in UTF-8."""

import codecs
import io
import os
import stat
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import pytest
from Bio.Seq import Seq
from Bio.SeqFeature import SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord
from lxml import etree

import bioxmlio
from tests.documents import game
from tests.helpers import EXAMPLES, record_of, run_in_a_process, written

TILE = EXAMPLES / "tile1.game.xml"
NAME = "é α € 😀"
needs_posix = pytest.mark.skipif(os.name != "posix", reason="it needs /dev/fd and named pipes")


@needs_posix
@pytest.mark.parametrize("mode", ["a", "w"])
@pytest.mark.parametrize("name", ["/dev/fd/1", "/dev/stdout", "/dev/../dev/fd//1", "link"])
def test_an_open_file_is_written_where_it_stands(tmp_path, name, mode):
    (tmp_path / "link").symlink_to("/dev/stdout")
    log = tmp_path / "log"
    with log.open(mode) as handle:
        print("before", file=handle, flush=True)
        streams = {"capture_output": False, "stdout": handle, "stderr": subprocess.PIPE}
        result = run_in_a_process("convert", TILE, name, "--to", "gff3", cwd=tmp_path, **streams)
        print("after", file=handle)
    assert result.returncode == 0, result.stderr
    assert log.read_text() == f"before\n{written(bioxmlio.read(TILE), 'gff3')}after\n"


@needs_posix
def test_a_plot_goes_through_a_pipe(tmp_path):
    pipe = tmp_path / "genes.png"
    os.mkfifo(pipe)
    # With both ends open, nothing waits for ever if the pipe is replaced.
    source = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    os.set_blocking(source, True)
    with open(source, "rb") as reader, ThreadPoolExecutor(1) as pool, pipe.open("wb") as held:
        picture = pool.submit(reader.read)
        bioxmlio.plot(TILE, pipe)
        held.close()
        assert picture.result().startswith(b"\x89PNG")
    assert stat.S_ISFIFO(pipe.stat().st_mode)


@needs_posix
def test_a_database_does_not_replace_a_pipe(tmp_path):
    pipe = tmp_path / "genes.db"
    os.mkfifo(pipe)
    with pytest.raises(ValueError, match="path of a file"):
        bioxmlio.convert(TILE, pipe, force=True)
    assert stat.S_ISFIFO(pipe.stat().st_mode)


def test_another_hard_link_keeps_the_old_content(tmp_path):
    (tmp_path / "a.gb").write_text("old")
    os.link(tmp_path / "a.gb", tmp_path / "b.gb")
    bioxmlio.convert(TILE, tmp_path / "a.gb")
    assert [(tmp_path / name).read_text()[:5] for name in ("a.gb", "b.gb")] == ["LOCUS", "old"]


def named_items(format):
    if format in ("phyloxml", "nexml"):
        return list(bioxmlio.parse_trees(io.StringIO(f"('{NAME}',b);")))
    gene = SeqFeature(SimpleLocation(0, 3, 1), "gene", qualifiers={"Name": [NAME]})
    return [SeqRecord(Seq("ACGT"), "s", description=NAME, features=[gene])]


HANDLES = {
    "open": lambda encoding: tempfile.TemporaryFile("w+", encoding=encoding),  # noqa: SIM115
    "wrapper": lambda encoding: tempfile.NamedTemporaryFile("w+", encoding=encoding),  # noqa: SIM115
    "codecs": lambda encoding: codecs.getwriter(encoding)(tempfile.TemporaryFile()),  # noqa: SIM115
}


@pytest.mark.parametrize("format", ["game", "chaos", "xff", "phyloxml", "nexml"])
@pytest.mark.parametrize("encoding", ["cp1252", "ascii", "shift_jis", "utf-16", "utf-16-be"])
@pytest.mark.parametrize("kind", HANDLES)
def test_xml_says_the_same_in_any_encoding(format, encoding, kind):
    items = named_items(format)
    with HANDLES[kind](encoding) as handle:
        bioxmlio.write(items, handle, format)
        handle.flush()
        with open(handle.fileno(), "rb", closefd=False) as raw:
            raw.seek(0)
            data = raw.read()
    expected = ElementTree.canonicalize(written(items, format))
    assert NAME in expected
    assert ElementTree.canonicalize(data) == expected
    assert ElementTree.canonicalize(data.decode(encoding)) == expected


def test_a_name_that_no_reference_can_spell_is_written_as_utf8_or_refused():
    record = record_of(game("<année>1999</année>", "ACGT"))
    handle = io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True)
    bioxmlio.write(record, handle, "game")
    assert etree.fromstring(handle.buffer.getvalue()).findtext("année") == "1999"
    with pytest.raises(ValueError, match="binary mode or as UTF-8"):
        bioxmlio.write(record, codecs.getwriter("cp1252")(io.BytesIO()), "game")
