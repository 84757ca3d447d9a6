"""Every snippet in the README and the docs runs, and so does every example."""

import doctest
import inspect
import os
import re
import shutil
import subprocess
import sys

import pytest
from Bio import Phylo

import bioxmlio
from bioxmlio.options import ReadingOptions
from tests.benchmarks import fast_paths, folders, growth, lookups, memory, scaling, speed
from tests.benchmarks.measure import Effort
from tests.helpers import ENVIRONMENT, ROOT, each

PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
PROGRAMS = ("tabix", "featureCounts")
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


def test_the_benchmarks_run(tmp_path, monkeypatch):
    for part in (speed, fast_paths, folders, growth):
        monkeypatch.setattr(part, "seconds", lambda *tasks, **_: [(one(), 1)[1] for one in tasks])
    monkeypatch.setattr(speed, "process", lambda *_: None)
    monkeypatch.setattr(scaling, "measure", lambda *task: scaling.task_of(*task)() and (1, 1))
    assert len(list(speed.rows(tmp_path, Effort(0.002, 1)))) > 12
    assert len(list(fast_paths.rows(tmp_path, Effort(0.002, 1)))) == 6
    assert len(list(folders.rows(tmp_path, Effort(0.002, 1)))) == 3
    assert len(list(lookups.rows(tmp_path, Effort(0.04, 1)))) >= 3
    assert len(list(scaling.rows(tmp_path, Effort(0.004, 1)))) > 20
    assert len(list(growth.rows(tmp_path, Effort(0.002, 1)))) == 1 + 5 * 21 + 3 * 5


@pytest.mark.skipif(sys.platform != "linux", reason="it reads the peak from /proc")
def test_the_memory_benchmark_runs(tmp_path, monkeypatch):
    monkeypatch.setattr(memory, "SEQUENCE", (3000, 1, 5))
    assert len(list(memory.rows(tmp_path, Effort(0.002, 1)))) == 10


def test_the_renaming_of_the_example_shows_in_standard_output(workspace):
    subprocess.run([sys.executable, "examples/edit_and_save.py"], env=ENVIRONMENT, check=True)
    for name in ("standard.gb", "standard.gff3"):
        bioxmlio.convert("edited.game.xml", name, standard=True)
        symbols = re.findall(r'\bgene="?(\w+)', (workspace / name).read_text())
        assert set(symbols) == {"lantern", "taper"}
