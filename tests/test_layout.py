"""The rules of docs/architecture.md."""

import ast
import re
import subprocess
import sys
from functools import cache
from graphlib import TopologicalSorter
from importlib.util import resolve_name

from bioxmlio.pipeline.steps import INPUT_STEPS, JOB_STEPS
from tests.helpers import ENVIRONMENT, ROOT

LAYERS = """__main__ cli plugin tasks pipeline formats phylo roundtrip writing reading genes
    records streams reporting pickles""".split()


@cache
def imports(folder="bioxmlio", for_types=True):
    return list(_imports(folder, for_types))


def _imports(folder, for_types):
    for path in sorted((ROOT / folder).rglob("*.py")):
        own = path.relative_to(ROOT).with_suffix("").parts
        tree = ast.parse(path.read_text(encoding="utf-8"))
        tree.body = [one for one in tree.body if for_types or not _is_only_for_types(one)]
        for node in ast.walk(tree):
            if isinstance(node, ast.ImportFrom):
                module = resolve_name("." * node.level + (node.module or ""), ".".join(own[:-1]))
                yield from ((own, (*module.split("."), name.name)) for name in node.names)


def _is_only_for_types(node):
    return isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"


def test_the_tests_mirror_the_package():
    folders = {path.parent.relative_to(ROOT / "tests") for path in ROOT.glob("tests/**/test_*.py")}
    others = [str(folder) for folder in folders if not (ROOT / "bioxmlio" / folder).is_dir()]
    assert others == ["corpus"]


def test_nothing_imports_a_test_module():
    pairs = imports("tests")
    assert len(pairs) > 500
    assert [pair for pair in pairs if any(name.startswith("test_") for name in pair[1])] == []


def test_every_module_is_in_a_layer():
    assert {own[1] for own, _ in imports()} - {*LAYERS} == {"__init__"}


def test_imports_point_down_even_for_types():
    inner = [(own, other) for own, other in imports() if own[1] in LAYERS and other[1] in LAYERS]
    assert len(inner) > 500
    assert [pair for pair in inner if LAYERS.index(pair[0][1]) > LAYERS.index(pair[1][1])] == []


def test_no_modules_import_each_other_in_a_circle():
    """Imports that only a type checker sees are left out."""
    needs = {}
    for own, other in imports(for_types=False):
        for module in (other, other[:-1]):
            if ROOT.joinpath(*module).with_suffix(".py").exists():
                needs.setdefault(own, set()).add(module)
    assert len(list(TopologicalSorter(needs).static_order())) > 150


def test_no_format_imports_another():
    pairs = [(own, other) for own, other in imports() if own[1] == other[1] == "formats"]
    assert [(own, other) for own, other in pairs if own[2] != other[2]] == []


def test_no_format_translates_or_chooses_a_frame():
    biology = {"genetic_codes", "codons", "translation", "CodonTable", "translate", "phases"}
    assert [pair for pair in imports() if pair[0][1] == "formats" and biology & {*pair[1]}] == []


# What the tests have installed, and a plain install has not.
WITHOUT_EXTRAS = """
import importlib, pkgutil, sys
sys.modules.update(dict.fromkeys(["typing_extensions", "matplotlib", "dendropy", "BCBio"]))
import bioxmlio
for module in pkgutil.walk_packages(bioxmlio.__path__, "bioxmlio."):
    if not module.name.startswith(("bioxmlio.__main__", "bioxmlio.tasks.plot.")):
        print(importlib.import_module(module.name).__name__)
"""


def test_only_drawing_needs_an_extra():
    loaded = subprocess.check_output([sys.executable, "-c", WITHOUT_EXTRAS], env=ENVIRONMENT)
    assert {b"bioxmlio.cli.plot", b"bioxmlio.tasks.info"} <= set(loaded.split())


def test_the_page_shows_both_lists_of_steps():
    page = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
    tables = page[page.index("| `INPUT_STEPS`") : page.index("With several inputs")]
    steps = [step.__name__ for step in (*INPUT_STEPS, *JOB_STEPS)]
    assert re.findall(r"^\| `([a-z_]+)` ", tables, re.MULTILINE) == steps
