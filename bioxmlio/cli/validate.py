"""``bioxmlio validate``."""

from __future__ import annotations

import argparse
import json
import sys
from dataclasses import asdict
from typing import Any

from ..errors import Problem, counted
from ..tasks.inputs import with_folders_opened
from ..tasks.validate import validate_noting
from .arguments import add_command, as_source, options_for_each_file, with_wildcards_expanded
from .terminal import say, show, with_flags

_EXAMPLES = """  bioxmlio validate old.xml
  bioxmlio validate archive/ --json
  bioxmlio validate genes.chaos.xml --schema chaos.dtd"""


def add_to(commands: Any) -> None:
    usage = "bioxmlio validate FILE... [--json] [--schema FILE] [options]"
    parser = add_command(
        commands, "validate", run, "list what is wrong with files", usage, _EXAMPLES
    )
    parser.add_argument("--json", action="store_true", help="print the problems as one JSON list")
    parser.add_argument(
        "--schema", metavar="FILE", help="also check against this DTD, XSD or RELAX NG"
    )


def run(given: argparse.Namespace) -> int:
    with options_for_each_file(given) as options:
        return _validate(with_folders_opened(with_wildcards_expanded(given.files)), given, options)


def _validate(names: list[str], given: argparse.Namespace, options: dict[str, Any]) -> int:
    everything: list[Problem] = []
    for name in names:
        try:
            problems, coding = validate_noting(
                as_source(name), given.from_format, given.schema, options
            )
        except OSError as error:
            if error.filename != name:
                raise
            problems = [Problem(name, None, "error", "unreadable", str(error.strerror))]
            coding = None
        everything += problems
        errors = [problem for problem in problems if problem.severity == "error"]
        shown = errors if given.quiet else problems
        if not given.json:
            for problem in shown:
                show(with_flags(str(problem)), sys.stdout)
        sys.stdout.flush()
        if not given.quiet:
            say(
                f"{name}: {counted(len(errors), 'error')}, "
                f"{counted(len(problems) - len(errors), 'warning')}"
                + (f"; {coding}" if coding else "")
            )
    if given.json:
        print(json.dumps([asdict(problem) for problem in everything], indent=1))
    return int(any(problem.severity == "error" for problem in everything))
