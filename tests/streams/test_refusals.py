"""Hostile input ends with a clear error, and output is all or nothing."""

import errno
import gc
import gzip
import io
import os
import signal
import subprocess
import sys
from functools import partial

import pytest
from Bio import SeqIO

import bioxmlio
from tests.documents import game, game_gene, game_span
from tests.helpers import (
    COMMAND,
    ENVIRONMENT,
    EXAMPLES,
    each,
    parsed,
    record_of,
    run,
    run_in_a_process,
    written,
)

TILE = EXAMPLES / "tile1.game.xml"
GOOD = TILE.read_bytes()
BOMB = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(12))


def with_entities(subset, text):
    return f"<!DOCTYPE game [{subset}]><game><x>{text}</x></game>".encode()


BAD = {
    "empty": b"",
    "truncated": GOOD[:5000],
    "cut-off gzip": gzip.compress(GOOD)[:1000],
    "html": b"<!DOCTYPE html>\n<html><body>404 Not Found<br></body></html>",
    "a word for a number": GOOD.replace(b">1740<", b">soon<"),
    "nested entities": with_entities(f'<!ENTITY e0 "ha">{BOMB}', "&e12;"),
    "one entity many times": with_entities(f'<!ENTITY e "{"x" * 50_000}">', "&e;" * 50_000),
    "deep nesting": b"<game>" + b"<annotation>" * 200_000 + b"</annotation>" * 200_000 + b"</game>",
    "nesting over the limit": b"<game>"
    + b"<feature_set>" * 900
    + b"</feature_set>" * 900
    + b"</game>",
    "binary": bytes(range(256)) * 10,
}
posix_only = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's resource limits")


def capped(name, size):
    import resource

    return lambda: resource.setrlimit(getattr(resource, name), (size, size))


def run_capped(*arguments):
    return run_in_a_process(*arguments, preexec_fn=capped("RLIMIT_AS", 2 << 30), timeout=120)


@posix_only
@pytest.mark.parametrize("name", BAD)
def test_bad_input(name, tmp_path):
    (tmp_path / "bad.xml").write_bytes(BAD[name])
    (tmp_path / "out.gb").write_text("earlier")
    result = run_capped("convert", tmp_path / "bad.xml", tmp_path / "out.gb")
    assert result.returncode == 1
    assert result.stderr.startswith(f"error: {tmp_path / 'bad.xml'}, line ")
    assert result.stderr.count("\n") == 1
    assert (tmp_path / "out.gb").read_text() == "earlier"
    assert len(list(tmp_path.iterdir())) == 2


def test_an_error_has_file_line_and_cause(tmp_path):
    (tmp_path / "bad.xml").write_text("<game>\n\n<seq>\n</game>")
    with pytest.raises(bioxmlio.FormatError) as caught:
        SeqIO.read(tmp_path / "bad.xml", "game")
    assert (caught.value.file, caught.value.line) == (str(tmp_path / "bad.xml"), 4)
    assert "mismatch" in caught.value.cause


def test_a_namespace_fault_does_not_hide_a_cut():
    text = "<game>" + "<old:x/>" * 500 + "<annotation>"
    with pytest.raises(bioxmlio.FormatError, match="cut-off"):
        parsed(text)


@pytest.mark.parametrize("root", ["game", "chaos", "featureSet", "phyloxml"])
def test_external_entities_are_never_read(root, tmp_path):
    (tmp_path / "secret").write_text("SECRET")
    (tmp_path / "a.dtd").write_text('<!ENTITY y "SECRET">')
    subset = (
        f'<!ENTITY x SYSTEM "{(tmp_path / "secret").as_uri()}">'
        f'<!ENTITY % d SYSTEM "{tmp_path}/a.dtd">%d;'
    )
    inside = (
        '<phylogeny rooted="true"><name>&x;&y;</name></phylogeny>'
        "<feature><type>&x;&y;</type></feature>"
    )
    text = f'<!DOCTYPE {root} SYSTEM "{tmp_path}/a.dtd" [{subset}]><{root}>{inside}</{root}>'
    with pytest.raises(bioxmlio.FormatError, match="external entity"):
        parsed(text)
    output = io.StringIO()
    bioxmlio.convert(
        io.StringIO(text), output, to_format=root.replace("featureSet", "xff"), recover=True
    )
    assert "&amp;x;" in output.getvalue()
    assert "SECRET" not in output.getvalue()


@pytest.mark.parametrize(
    ("limit", "data"),
    [
        ("depth", b"<game>" + b"<a>" * 50 + b"</a>" * 50 + b"</game>"),
        (
            "tree_depth",
            b"<phyloxml><phylogeny>"
            + b"<clade>" * 50
            + b"</clade>" * 50
            + b"</phylogeny></phyloxml>",
        ),
        ("entity_bytes", b'<!DOCTYPE game [<!ENTITY e "0123456789">]><game><a>&e;&e;</a></game>'),
        ("text_bytes", game("", "ACGT" * 50_000).encode()),
        ("decompressed_bytes", gzip.compress(GOOD)),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_each_limit_is_named_and_can_be_raised(limit, data):
    with pytest.raises(bioxmlio.FormatError, match=f"Limits.{limit}"):
        parsed(data, limits=bioxmlio.Limits(**{limit: 15}))
    assert isinstance(parsed(data, limits=bioxmlio.Limits(**{limit: 1_000_000})), list)


def test_the_depth_limit_can_be_raised_far(request):
    # A library that another test uses may have raised it.
    request.addfinalizer(partial(sys.setrecursionlimit, sys.getrecursionlimit()))
    sys.setrecursionlimit(1000)
    deep = game("<feature_set>" * 1500 + game_span(1, 5) + "</feature_set>" * 1500)
    result = run("convert", "-", "-", "--to", "gff3", "--max-depth", 1600, input=deep)
    assert "1,501 features" in result.stderr
    with pytest.raises(bioxmlio.FormatError, match="setrecursionlimit"):
        parsed(deep, limits=bioxmlio.Limits(depth=1600))


def test_a_text_longer_than_libxml2_takes_by_default():
    assert len(record_of(game("", "ACGT" * 3_000_000))) == 12_000_000


@posix_only
@pytest.mark.parametrize("output", ["a.gff3", "a.game", "a.chaos", "a.gb", "a.db"])
def test_a_vast_length_allocates_nothing(output, tmp_path):
    gene = game_gene(game_span(1, 10**15), game_span(1, 3, "start_codon"))
    (tmp_path / "a.xml").write_text(game(gene, length=10**15))
    assert run_capped("convert", tmp_path / "a.xml", tmp_path / output).returncode == 0
    assert "1000000000000000" in (tmp_path / output).read_text("latin-1") or output == "a.db"


@pytest.mark.parametrize("format", ["game", "chaos", "xff", "gff3"])
@pytest.mark.parametrize("error", [KeyboardInterrupt(), OSError(errno.ENOSPC, "full")])
def test_seqio_write_is_atomic(format, error, tmp_path):
    def records():
        yield from [bioxmlio.read(TILE)] * 3
        assert gc.isenabled()
        raise error

    (tmp_path / "out").write_text("earlier")
    with pytest.raises(type(error)):
        SeqIO.write(records(), tmp_path / "out", format)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]
    assert gc.isenabled()


def test_a_file_can_be_rewritten_in_place_through_a_link(tmp_path):
    (tmp_path / "a.xml").write_bytes(GOOD)
    (tmp_path / "a.xml").chmod(0o640)
    (tmp_path / "link").symlink_to("a.xml")
    SeqIO.write(SeqIO.parse(tmp_path / "a.xml", "game"), tmp_path / "link", "chaos")
    assert bioxmlio.info(tmp_path / "a.xml")["format"] == "chaos"
    assert (tmp_path / "a.xml").stat().st_mode & 0o777 == 0o640


def test_convert_refuses_to_overwrite_its_input(tmp_path):
    (tmp_path / "a.xml").write_bytes(GOOD)
    os.link(tmp_path / "a.xml", tmp_path / "b.gb")
    result = run("convert", tmp_path / "a.xml", tmp_path / "b.gb")
    assert (result.returncode, "also an input" in result.stderr) == (2, True)
    assert (tmp_path / "b.gb").read_bytes() == GOOD


@posix_only
@pytest.mark.parametrize("name", ["out.gb", "out.db"])
def test_a_full_disk(name, tmp_path):
    (tmp_path / name).write_text("earlier")
    result = run_in_a_process(
        "convert", TILE, tmp_path / name, "--force", preexec_fn=capped("RLIMIT_FSIZE", 2000)
    )
    assert (result.returncode, result.stderr.count("\n")) == (1, 1)
    assert str(tmp_path / name) in result.stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


def test_a_missing_folder(tmp_path):
    result = run("convert", TILE, tmp_path / "no" / "a.gb")
    assert (result.returncode, result.stderr) == (
        1,
        f"error: {tmp_path}/no/a.gb: No such file or directory\n",
    )


@posix_only
def test_a_closed_pipe():
    reading, writing = os.pipe()
    os.close(reading)
    result = run_in_a_process(
        "convert",
        TILE,
        "-",
        "--to",
        "gb",
        capture_output=False,
        stdout=writing,
        stderr=subprocess.PIPE,
    )
    os.close(writing)
    assert (result.returncode, result.stderr) == (141, "")


@posix_only
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_ctrl_c(number, tmp_path):
    (tmp_path / "out.gb").write_text("earlier")
    with subprocess.Popen(
        [*COMMAND, "convert", "-", str(tmp_path / "out.gb")],
        stdin=subprocess.PIPE,
        stderr=subprocess.PIPE,
        env=ENVIRONMENT,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as process:
        # More than a pipe holds, so this returns only once the command is reading.
        process.stdin.write(b"<game>" + b"<x/>".ljust(1000) * 1200)
        process.stdin.flush()
        process.send_signal(number)
        errors = process.communicate()[1]
    assert (process.returncode, b"Traceback" in errors) == (128 + number, False)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


@each([TILE, EXAMPLES / "tile2.chaos.xml", EXAMPLES / "promoter.xff", EXAMPLES / "domains.gff3"])
def test_features_are_freed_without_the_collector(path):
    import weakref

    records = list(bioxmlio.parse(path))
    gc.disable()
    try:
        records = list(bioxmlio.parse(path))
        for format in ("game", "chaos", "xff", "gff3"):
            written(records, format)
        alive = [weakref.ref(feature) for feature in records[0].features]
        del records
        assert not any(reference() for reference in alive)
        assert not gc.isenabled()
    finally:
        gc.enable()
