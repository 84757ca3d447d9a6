"""Every snippet in the README and the docs runs, and so does every example."""

import doctest
import gc
import inspect
import os
import re
import shlex
import shutil
import subprocess
import sys

import pytest
from Bio import Phylo

import bioxmlio
from bioxmlio.streams.options import ReadingOptions
from tests.benchmarks import (
    fast_paths,
    floor,
    folders,
    genes,
    genomes,
    growth,
    lookups,
    memory,
    scaling,
    speed,
)
from tests.benchmarks.measure import Effort
from tests.helpers import ENVIRONMENT, ROOT, each, run

PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
PLAIN_COMMAND = re.compile(r"bioxmlio (?:[\w ./:=,-]|'[^']*'|\"[\w ]*\")+(?: #.*)?")
PROGRAMS = ("tabix", "featureCounts", "tbl2asn")
OUTPUTS = {
    "extract_proteins": ">lantern-PB [gene=lantern]",
    "edit_and_save": "wrote 1 record and 14 features",
    "query_database": "wick-PA begins ATG",
    "tiles_to_chromosome": "ember 2R [13200:14100](-)",
    "annotate_tree": "attached: lantern-PA lantern-PB wick-PA ember-PA\nunmatched:\n",
}


@pytest.fixture
def workspace(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(Phylo._io.supported_formats, "phyloxml", Phylo.PhyloXMLIO)
    return tmp_path


def shell(script):
    """Commands of ours that need nothing of a shell are run in this process, which is quicker."""
    if not all(map(PLAIN_COMMAND.fullmatch, script.splitlines())):
        return in_bash(script)
    results = [run(*shlex.split(line, comments=True)[1:]) for line in script.splitlines()]
    assert [result.stderr for result in results if result.returncode] == []
    return "".join([*(one.stdout for one in results), *(one.stderr for one in results)])


def in_bash(script):
    prelude = f'set -eo pipefail; bioxmlio() {{ "{sys.executable}" -m bioxmlio "$@"; }}\n'
    result = subprocess.run(
        ["bash", "-c", prelude + script], env=ENVIRONMENT, capture_output=True, text=True
    )
    assert result.returncode == 0, result.stderr
    return result.stdout + result.stderr


@pytest.mark.skipif(not shutil.which("bash"), reason="the shell snippets need bash")
@each(PAGES)
def test_snippets(path, workspace):
    names, shown, missing = {}, "", ""
    for language, code in BLOCK.findall(path.read_text(encoding="utf-8")):
        if language == "python":
            exec(code, names)
        elif language == "pycon":
            test = doctest.DocTestParser().get_doctest(code, names, path.name, str(path), 0)
            assert not doctest.DocTestRunner().run(test, clear_globs=False).failed
            names = test.globs
        elif language == "sh" and "python3 -m venv" in code:
            # .ci/run runs these lines whole. Here the package is installed already.
            last = code.rpartition("&& .venv/bin/")[2]
            shown = "" if "pytest" in last else shell(last)
        elif language == "sh" and code.startswith(PROGRAMS) and not shutil.which(code.split()[0]):
            shown, missing = None, f"all else ran, but {code.split()[0]} is not installed"
        elif language == "sh":
            shown = shell(code)
        elif shown is not None:
            assert (language, code.strip() in shown) == ("text", True), shown
    if missing:
        pytest.skip(missing)


@pytest.mark.parametrize(
    "name",
    [name for name in bioxmlio.__all__ if name.islower() or name in ("FeatureGraph", "Genome")],
)
def test_a_docstring_gives_the_arguments_and_an_example_that_runs(name, workspace):
    thing = getattr(bioxmlio, name)
    text = inspect.getdoc(thing)
    arguments = [*inspect.signature(thing).parameters]
    if name == "parse":
        arguments[-1:] = ReadingOptions.__annotations__
    assert [one for one in arguments if f"\n    {one}: " not in text] == []
    test = doctest.DocTestParser().get_doctest(text, {"bioxmlio": bioxmlio}, name, None, 0)
    result = doctest.DocTestRunner().run(test)
    assert (result.failed, result.attempted > 0) == (0, True)


@each(PAGES)
def test_links_lead_somewhere(path):
    targets = re.findall(r"\]\(([^)#]+)", BLOCK.sub("", path.read_text(encoding="utf-8")))
    assert [target for target in targets if not (path.parent / target).exists()] == []


def test_the_api_page_names_all_that_is_public():
    page = (ROOT / "docs/api.md").read_text(encoding="utf-8")
    assert [name for name in bioxmlio.__all__ if f"`{name}" not in page] == []


@each(sorted((ROOT / "examples").glob("*.py")))
def test_examples(path, workspace):
    output = subprocess.check_output([sys.executable, path], env=ENVIRONMENT, text=True)
    assert OUTPUTS[path.stem] in output
    for name in set(os.listdir()) - {"examples"}:
        assert bioxmlio.validate(name) == []
    if path.stem == "annotate_tree":
        tip = Phylo.read("annotated.phyloxml", "phyloxml").find_any(name="wick-PA")
        (domain,) = tip.sequences[0].domain_architecture.domains
        assert (domain.value, domain.start, domain.end) == ("Anchor", 39, 100)


@pytest.mark.parametrize(
    ("part", "size", "counts"),
    [
        (genes, 0.002, range(5, 13)),
        (speed, 0.002, range(12, 22)),
        (fast_paths, 0.002, [6]),
        (folders, 0.002, [3]),
        (lookups, 0.04, range(3, 6)),
        (scaling, 0.002, range(21, 40)),
        (growth, 0.002, [1 + 5 * 21 + 3 * 5]),
    ],
    ids=lambda value: getattr(value, "__name__", ""),
)
def test_the_benchmarks_run(part, size, counts, tmp_path, monkeypatch):
    def once(*tasks, **_):
        return [(task(), 1)[1] for task in tasks]

    monkeypatch.setattr(part, "seconds", once, raising=False)
    monkeypatch.setattr(part, "process", lambda *_, **__: None, raising=False)
    monkeypatch.setattr(scaling, "ROUND", (0, 1))
    monkeypatch.setattr(scaling, "measure", lambda *task: scaling.task_of(*task)() and (1, 1))
    assert len(list(part.rows(tmp_path, Effort(size, 1)))) in counts


def test_the_floor_gives_our_proteins(tmp_path, monkeypatch):
    gff3, fasta = genomes.yeast_like(tmp_path, 0.01)
    monkeypatch.setattr(gc, "disable", lambda: None)
    floor.main(gff3, fasta, tmp_path / "floor.faa")
    bioxmlio.convert(gff3, tmp_path / "ours.faa", fasta=fasta)
    assert len(genes.proteins(tmp_path / "floor.faa")) == 48
    assert genes.proteins(tmp_path / "floor.faa") == genes.proteins(tmp_path / "ours.faa")


@pytest.mark.skipif(sys.platform != "linux", reason="it reads the peak from /proc")
def test_the_memory_benchmark_runs(tmp_path, monkeypatch):
    monkeypatch.setattr(memory, "SEQUENCE", (3000, 1, 5))
    # It starts some twenty processes. One is enough to show that a peak is read.
    assert 20 < memory.peak_megabytes("import bioxmlio") < 200

    def in_this_process(code, *arguments):
        monkeypatch.setattr(sys, "argv", ["-c", *map(str, arguments)])
        exec(code, {})
        return 1

    monkeypatch.setattr(memory, "peak_megabytes", in_this_process)
    assert len(list(memory.rows(tmp_path, Effort(0.002, 1)))) == 10


def test_the_renaming_of_the_example_shows_in_standard_output(workspace):
    subprocess.run([sys.executable, "examples/edit_and_save.py"], env=ENVIRONMENT, check=True)
    for name in ("standard.gb", "standard.gff3"):
        bioxmlio.convert("edited.game.xml", name, standard=True)
        symbols = re.findall(r'\bgene="?(\w+)', (workspace / name).read_text())
        assert set(symbols) == {"lantern", "taper"}
