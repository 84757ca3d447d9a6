import json
import os
import shutil
import subprocess
import sys

import pytest

import bioxmlio
from bioxmlio.cli import main
from tests.documents import game, game_gene, game_span
from tests.helpers import ENVIRONMENT, EXAMPLES, run, run_in_a_process, written

TILE = EXAMPLES / "tile1.game.xml"


@pytest.fixture
def command(capsys):
    def call(*arguments):
        try:
            status = main(list(map(str, arguments)))
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return call


def test_help_and_version(command):
    for name in ([], ["convert"], ["compare"], ["info"], ["validate"], ["plot"]):
        status, output, _ = command(*name, "--help")
        assert (status, "examples:" in output) == (0, True)
    assert run("--version").stdout == f"bioxmlio {bioxmlio.__version__}\n"


def test_data_goes_to_stdout_and_the_report_to_stderr(command):
    status, output, errors = command("convert", TILE, "--to", "gff3", "-")
    assert (status, output) == (0, written(bioxmlio.read(TILE), "gff3"))
    assert errors.startswith("wrote 1 record and 16 features\n3 CDS: 3 confirmed")
    assert command("-q", "convert", TILE, "-", "--to", "fasta")[2] == ""
    assert command("convert", TILE, "-", "--to", "fasta", "--quiet")[2] == ""


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["convert", TILE, "-", "--to", "genbnak"], "did you mean 'genbank'"),
        (["convert", TILE, "out.xyz"], "does not tell the format"),
        (["convert", TILE], "an input and an output"),
        (["convert", TILE, "--out-dir", "x"], "needs --to"),
        (["convert", TILE, "a.nwk"], "holds no trees"),
        (["convert", TILE, "a.gb", "--stirct"], "unrecognized"),
        (["plot", TILE, "a.png", "--region", "3L:1-5"], "which has tile1"),
        ([], "required"),
    ],
)
def test_bad_usage(command, arguments, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    status, _, errors = command(*arguments)
    assert (status, message in errors) == (2, True)
    assert not list(tmp_path.iterdir())


def test_info(command):
    facts = json.loads(command("info", TILE, "--json")[1])
    (sequence,) = facts["sequences"]
    assert (facts["format"], facts["dialect"], facts["numbering"]) == ("game", "Apollo", "1-based")
    assert sequence["placements"] == [{"sequence": "2R", "start": 10001, "end": 13000, "strand": 1}]
    assert (sequence["features"]["CDS"], sequence["analyses"]) == (3, {"sim4:example_ESTs": 1})
    table = command("info", TILE, EXAMPLES / "family.phyloxml")[1]
    for text in ("2R:10,001-13,000", "Exemplum fictum", "3  of 5 clades", "2  domains"):
        assert text in table


def test_a_files_text_cannot_drive_the_terminal(command, tmp_path):
    (tmp_path / "a.gff3").write_text(
        "##gff-version 3\n%1B[2J\t.\tgene\t1\t9\t.\t+\t.\tParent=%1B[31m\n"
    )
    for arguments in (
        ["info"],
        ["validate"],
        ["convert", "--to", "gb", "--out-dir", tmp_path / "out"],
    ):
        _, output, errors = command(*arguments, tmp_path / "a.gff3")
        assert "\x1b" not in output + errors
        assert "\\x1b" in output + errors


def test_validate_fails_only_for_errors(command, tmp_path):
    (tmp_path / "warning.xml").write_text(game(game_gene(game_span(1, 99)), length=9))
    (tmp_path / "error.xml").write_text(game(game_gene(game_span(1, "x")), length=9))
    status, output, _ = command("validate", tmp_path / "warning.xml")
    assert (status, "line 3: warning: a span is off" in output) == (0, True)
    status, output, _ = command("validate", tmp_path, "--json")
    assert (status, {one["severity"] for one in json.loads(output)}) == (1, {"error", "warning"})


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_batch_carries_on_and_never_overwrites(jobs, tmp_path):
    archive = tmp_path / "archive"
    (archive / "deeper").mkdir(parents=True)
    for name in ("a.xml", "A.game", "deeper/a.xml"):
        shutil.copy(TILE, archive / name)
    shutil.copy(EXAMPLES / "domains.gff3", archive / "a.gff3")
    (archive / "broken.xml").write_text("<game>")
    result = run("convert", archive, "--out-dir", archive, "--to", "gff3", "--jobs", jobs)
    assert result.returncode == 1
    assert (
        result.stderr.splitlines()[-1] == f"converted 4 of 5 files; 1 failed: {archive}/broken.xml"
    )
    assert (archive / "a.gff3").read_bytes() == (EXAMPLES / "domains.gff3").read_bytes()
    assert len({path.name.lower() for path in archive.glob("*.gff3")}) == 4
    assert (archive / "deeper/a.gff3").exists()


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
@pytest.mark.parametrize("arguments", [["a.gb"], ["--out-dir", "out", "--to", "gb"]])
def test_progress_and_colour_on_a_terminal(arguments, tmp_path):
    ours, theirs = os.openpty()
    environment = {**ENVIRONMENT, "TERM": "xterm", "NO_COLOR": ""}
    run_in_a_process(
        "convert",
        TILE,
        *arguments,
        capture_output=False,
        stderr=theirs,
        cwd=tmp_path,
        env=environment,
    )
    shown = os.read(ours, 10_000).decode()
    os.close(ours)
    os.close(theirs)
    assert "] 100%" in shown
    assert "\x1b[36mminor:" in shown


@pytest.mark.parametrize(
    ("name", "magic"), [("a.png", b"\x89PNG"), ("a.svg", b"<?xml"), ("a.pdf", b"%PDF")]
)
@pytest.mark.parametrize("source", [TILE, EXAMPLES / "family.phyloxml"])
def test_plot_files(command, source, name, magic, tmp_path):
    assert command("plot", source, tmp_path / name)[0] == 0
    assert (tmp_path / name).read_bytes().startswith(magic)


def test_plot_without_matplotlib(tmp_path):
    script = (
        "import sys; sys.modules['matplotlib'] = None; "
        "from bioxmlio.cli import main; sys.exit(main())"
    )
    arguments = [sys.executable, "-c", script, "plot", TILE, tmp_path / "a.png"]
    result = subprocess.run(arguments, capture_output=True, text=True, env=ENVIRONMENT)
    assert (result.returncode, result.stderr.count("\n")) == (1, 1)
    assert "bioxmlio[plot]" in result.stderr
