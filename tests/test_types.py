"""What a type checker makes of a user's code."""

import dataclasses
import re

import pytest

from bioxmlio.streams.options import Options, ReadingOptions
from tests.helpers import ROOT

CALLS = [
    'parse("a"',
    'read("a"',
    'convert("a", "b"',
    'convert_many("a", "b", "gff3"',
    'to_db("a", "b"',
    'validate("a"',
    'info("a"',
    'plot("a"',
]
RIGHT = ['coordinates="parent"', "analyses=False", "limits=bioxmlio.Limits(depth=9)"]
WRONG = ['coordinate="parent"', 'analyses="no"', 'coordinates="global"']


def test_the_typed_options_are_those_that_work():
    assert set(ReadingOptions.__annotations__) | {
        "checks_genes",
        "counts_left_out",
        "validates",
        "preview",
    } == {one.name for one in dataclasses.fields(Options)}


def test_mypy_rejects_wrong_options_and_no_others(tmp_path, monkeypatch):
    mypy = pytest.importorskip("mypy.api")
    lines = [f"bioxmlio.{call}, {option})" for option in RIGHT + WRONG for call in CALLS]
    (tmp_path / "user.py").write_text("\n".join(["import bioxmlio", *lines]))
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MYPYPATH", str(ROOT))
    output, _, _ = mypy.run(["--follow-imports=silent", "user.py"])
    rejected = {lines[int(number) - 2] for number in re.findall(r"user.py:(\d+): error", output)}
    assert rejected == set(lines[len(RIGHT) * len(CALLS) :])
