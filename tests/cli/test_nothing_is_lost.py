"""Ordinary commands that could destroy or skip a user's data."""

import gzip
import io
import os
import shutil
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest
from Bio import bgzf

import bioxmlio
from bioxmlio.cli import main
from bioxmlio.pipeline import workers
from tests.documents import gff3
from tests.helpers import ENVIRONMENT, EXAMPLES, no_warnings, parsed, warns

TILE, OTHER_TILE = EXAMPLES / "tile1.game.xml", EXAMPLES / "tile2.chaos.xml"
needs_posix = pytest.mark.skipif(os.name != "posix", reason="it needs links, modes and signals")
NOBODY = 65534


@pytest.fixture
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize("names", ["a.gbk b.gb c.gb", "a.gb.gz b.txt c.gb"])
def test_the_last_of_several_genbank_files_is_not_overwritten(names, here, capsys):
    for name in names.split():
        bioxmlio.convert(OTHER_TILE if name == "c.gb" else TILE, name, to_format="genbank")
    before = Path("c.gb").read_bytes()
    assert main(["convert", *names.split()]) == 2
    assert "c.gb exists, and looks like one more input" in capsys.readouterr().err
    assert Path("c.gb").read_bytes() == before


def test_an_output_of_another_format_is_replaced(here):
    for _ in range(2):
        assert main(["convert", str(TILE), str(OTHER_TILE), "all.gb"]) == 0
    assert [one.id for one in bioxmlio.parse("all.gb")] == ["tile1", "tile2"]


def test_wildcards_are_expanded_where_no_shell_does(here, capsys):
    os.mkdir("old[1]")
    for path in (TILE, OTHER_TILE):
        shutil.copy(path, "old[1]")
    assert main(["convert", "old[1]/tile*.xml", "all.gb"]) == 0
    assert [one.id for one in bioxmlio.parse("all.gb")] == ["tile1", "tile2"]
    assert main(["convert", "old[1]/tile?.*", "--out-dir", "out", "--to", "gff3"]) == 0
    assert sorted(os.listdir("out")) == ["tile1.gff3", "tile2.gff3"]
    assert main(["info", "--json", "out/*"]) == 0
    assert len(capsys.readouterr().out.splitlines()) == 2
    assert main(["validate", "out/*"]) == main(["plot", "out/*", "all.html"]) == 0
    assert main(["compare", "out/*"]) == 1


def test_an_output_never_comes_from_a_wildcard(here):
    for name in ("a.gb", "b.gb"):
        bioxmlio.convert(TILE, name)
    assert main(["convert", "*.gb"]) == 2


@needs_posix
def test_linked_folders_are_followed_once(here):
    os.makedirs("archive/real")
    os.mkdir("elsewhere")
    shutil.copy(TILE, "archive/real")
    shutil.copy(OTHER_TILE, "elsewhere")
    for link, folder in {"alias": "real", "linked": "../elsewhere", "real/up": ".."}.items():
        os.symlink(folder, f"archive/{link}")
    outcomes = bioxmlio.convert_many("archive", "out", "gff3")
    assert [one.target for one in outcomes] == ["out/real/tile1.gff3", "out/linked/tile2.gff3"]
    assert bioxmlio.convert("archive", "all.gff3").records == 2


# Python itself may lie where a plain user cannot read, so all is loaded first.
AS_PLAIN_USER = f"""
import os, sys
from bioxmlio.cli import main
main(["-q", "convert", "archive/tile1.game.xml", os.devnull, "--to", "gff3"])
import json.decoder, bioxmlio.cli.batch, bioxmlio.cli.info, bioxmlio.cli.validate
if os.getuid() == 0:
    os.setuid({NOBODY})
sys.exit(main(sys.argv[1:]))
"""


@needs_posix
@pytest.mark.parametrize(
    ("command", "ending"),
    [
        ("convert archive --out-dir out --to gff3", "converted 1 of 2 files"),
        ("convert archive all.gff3", ""),
        ("info archive", "tile1"),
        ("validate archive", "tile1"),
    ],
)
def test_a_folder_that_cannot_be_read_is_named(command, ending):
    with tempfile.TemporaryDirectory() as folder:
        os.chmod(folder, 0o777)
        os.makedirs(f"{folder}/archive/locked")
        shutil.copy(TILE, f"{folder}/archive")
        shutil.copy(OTHER_TILE, f"{folder}/archive/locked")
        os.chmod(f"{folder}/archive/locked", 0)
        words = [sys.executable, "-c", AS_PLAIN_USER, *command.split()]
        result = subprocess.run(words, cwd=folder, env=ENVIRONMENT, capture_output=True, text=True)
        assert not os.path.exists(f"{folder}/all.gff3")
    shown = result.stdout + result.stderr
    assert (result.returncode, "archive/locked" in shown, ending in shown) == (1, True, True)
    assert "Permission denied" in shown


def test_bgzf_that_is_cut_between_blocks_warns(here):
    with bgzf.BgzfWriter("whole.gff3.gz") as handle:
        handle.write(gff3("s . gene 1 9 . + . ID=a"))
        handle.flush()
        handle.write("s\t.\tgene\t11\t19\t.\t+\t.\tID=b\n")
    data = Path("whole.gff3.gz").read_bytes()
    with open("whole.gff3.gz", "rb") as handle:
        _, first_size, *_ = next(bgzf.BgzfBlocks(handle))
    with warns("the end marker of BGZF is missing"):
        assert len(parsed(data[:first_size])[0].features) == 1
    with no_warnings():
        assert len(parsed(data)[0].features) == 2
        assert len(parsed(gzip.compress(gzip.decompress(data)))[0].features) == 2


def test_a_comparison_is_true_if_it_is_equal():
    assert bioxmlio.compare(TILE, TILE)
    assert not bioxmlio.compare(TILE, OTHER_TILE)


def test_of_two_runs_that_create_one_database_the_later_is_refused(here):
    def slow_records():
        yield bioxmlio.read(TILE)
        bioxmlio.convert(OTHER_TILE, "genes.db")

    with pytest.raises(FileExistsError, match="The database exists"):
        bioxmlio.write(slow_records(), "genes.db")
    assert (bioxmlio.read("genes.db").id, os.listdir()) == ("tile2", ["genes.db"])


def test_windows_gets_no_more_workers_than_it_can_wait_for(monkeypatch):
    def note(count, **_):
        raise LookupError(count)

    monkeypatch.setattr(workers, "ProcessPoolExecutor", note)
    monkeypatch.setattr(workers, "sys", type("Windows", (), {"platform": "win32"}))
    with pytest.raises(LookupError, match=r"^61$"):
        workers.run_in_processes(print, [()] * 100, 100, print)


def test_a_script_without_a_guard_is_told_so(here):
    Path("script.py").write_text(
        "import multiprocessing, bioxmlio\n"
        "multiprocessing.set_start_method('spawn', force=True)\n"
        f"outcomes = bioxmlio.convert_many({[str(TILE), str(OTHER_TILE)]}, 'out', 'gb', jobs=2)\n"
        "print([one.error or one.report.features for one in outcomes])\n"
    )
    command = [sys.executable, "script.py"]
    result = subprocess.run(command, env=ENVIRONMENT, capture_output=True, text=True, timeout=120)
    assert result.stdout == "[16, 5]\n"
    assert 'under `if __name__ == "__main__":`' in result.stderr
    assert "Traceback" not in result.stderr


WAITING_BATCH = """
import multiprocessing, sys, bioxmlio
if __name__ == "__main__":
    multiprocessing.set_start_method(sys.argv[1])
    bioxmlio.convert_many(["a", "b"], "out", "gb", jobs=2)
"""


@needs_posix
@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_workers_end_when_their_parent_is_killed(method, here):
    Path("script.py").write_text(WAITING_BATCH)
    for name in "ab":
        os.mkfifo(name)
    command = [sys.executable, "script.py", method]
    parent = subprocess.Popen(
        command, env=ENVIRONMENT, stdout=subprocess.PIPE, start_new_session=True
    )
    # Each of these opens only once a worker reads it. The workers then wait for ever.
    with open("a", "wb"), open("b", "wb"):
        parent.kill()
        try:
            # Its output ends when the last process that shares it has ended.
            parent.communicate(timeout=60)
        except subprocess.TimeoutExpired:
            os.killpg(parent.pid, signal.SIGKILL)
            raise
    assert os.listdir("out") == []


NEXML = """<nexml><trees><tree>{nodes}{edges}</tree></trees></nexml>"""


def ladder(depth, label="a"):
    nodes = "".join(f'<node id="n{n}" label="{label}"/>' for n in range(depth + 1))
    edges = "".join(f'<edge source="n{n}" target="n{n + 1}"/>' for n in range(depth))
    nexml = NEXML.format(nodes=nodes, edges=edges)
    return {"nexml": nexml, "newick": "(" * depth + label + ")" * depth + ";\n"}


@pytest.mark.parametrize("format", ["nexml", "newick"])
@pytest.mark.parametrize(
    ("limit", "fitting", "beyond"),
    [
        ("tree_depth", ladder(100), ladder(101)),
        ("text_bytes", ladder(1, "a" * 100), ladder(1, "é" * 51)),
    ],
)
def test_trees_keep_to_the_limits(format, limit, fitting, beyond):
    limits = bioxmlio.Limits(**{limit: 100})
    assert len(list(bioxmlio.parse_trees(io.StringIO(fitting[format]), limits=limits))) == 1
    with pytest.raises(bioxmlio.FormatError, match=f"line 1: .* limit of 100 .*{limit}"):
        list(bioxmlio.parse_trees(io.StringIO(beyond[format]), limits=limits))
