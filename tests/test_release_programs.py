"""The judge of programs says no to each kind of break, and yes to a result that has only grown."""

from pathlib import Path

import pytest

from tests.helpers import EXAMPLES, ROOT
from tools.releases.allowed_changes import reason_for
from tools.releases.outcomes import Change, changes_in
from tools.releases.programs import Program, examples_of, seeded_programs
from tools.releases.running import run_program
from tools.releases.sources import Source

SUBCLASS = "type('Brief', (dict,), {})"
RECORD = "from Bio.SeqRecord import SeqRecord; SeqRecord(None, annotations={})"


def changes(then, now, language="python"):
    steps = [((language, code),) for code in (then, now)]
    outcomes = [run_program(program, None) for program in steps]
    return [change.what for change in changes_in("0.3.0", Program("a", steps[0]), *outcomes)]


@pytest.mark.parametrize(
    ("then", "now", "what"),
    [
        ("1", "1 / 0", "fails: ZeroDivisionError"),
        ("[{'a': 1}]", "[{'a': '1'}]", "value[]['a'] is str, not int"),
        ("[1]", "(1,)", "value is tuple, not list"),
        ("{'a': 1}", "{'b': 1}", "value['a'] is gone"),
        *[
            (
                RECORD.format({key: {}}),
                RECORD.format(f"{{{key!r}: {SUBCLASS}()}}"),
                "subclass of dict",
            )
            for key in ("sequences", "game")
        ],
    ],
)
def test_a_break_is_found(then, now, what):
    (found,) = changes(then, now)
    assert what in found


def test_so_is_another_status_and_another_text_at_the_prompt():
    (found,) = changes("bioxmlio --version", "bioxmlio info absent.xml", "command")
    assert "status 1" in found
    assert changes("1\n", "2\n", "pycon") == ["prints '2\\n', not '1\\n'"]


@pytest.mark.parametrize(
    ("then", "now"),
    [("{'a': None}", "{'a': 1, 'b': 2}"), (f"{SUBCLASS}()", "{}"), ("1 / 0", "[][0]")],
)
def test_these_are_no_breaks(then, now):
    assert changes(then, now) == []


def test_only_the_release_that_was_wrong_is_excused():
    what = "fails: there is nothing to write"
    reasons = [reason_for(Change(release, "a", "", False, what)) for release in ("0.1.0", "0.2.0")]
    assert list(map(bool, reasons)) == [True, False]


def test_each_seeded_command_runs_twice_with_and_without_strict():
    source = Source("tile", EXAMPLES / "tile1.game.xml", "game")
    programs = list(seeded_programs([source], 0, seed=0))
    commands = [program.steps for program in programs if "convert" in program.steps[0][1]]
    assert [["--strict" in code for _, code in steps] for steps in commands] == [
        [False, False],
        [True, True],
    ]
    assert [outcome[0] for outcome in run_program(commands[0], None)] == [None, None]


def test_the_examples_of_the_readme_the_manual_and_the_folder_are_found():
    sources = {Path(program.source).as_posix() for program in examples_of(ROOT) if program.steps}
    wanted = ["README.md", "docs/formats/gff3.md", "bioxmlio/tasks/read.py", "examples/tour.ipynb"]
    assert sources >= {*wanted, "examples/edit_and_save.py"}
