"""``bioxmlio validate``."""

from __future__ import annotations

import argparse
import json
import sys
from collections.abc import Iterator
from dataclasses import asdict, replace

from ..reporting.log import Log, kinds
from ..reporting.notices import Problem
from ..reporting.report import CodingChecks
from ..reporting.wording import counted, some_names
from ..tasks.validate import Findings, findings_in
from .arguments import add_command, reading_options, sources_named
from .terminal import say, say_notices, show, with_flags

_EXAMPLES = """  bioxmlio validate old.xml
  bioxmlio validate archive/ --all
  bioxmlio validate genes.chaos.xml --schema chaos.dtd"""
_MOST_NAMED = 5
_MOST_FILES = 10


def add_to(parser: argparse.ArgumentParser) -> None:
    usage = "bioxmlio validate FILE... [--all] [--json] [--schema FILE] [options]"
    add_command(parser, run, usage, _EXAMPLES)
    parser.add_argument("--all", action="store_true", help="list each problem, not each kind")
    parser.add_argument("--json", action="store_true", help="print the problems as one JSON list")
    parser.add_argument(
        "--schema", metavar="FILE", help="also check against this DTD, XSD or RELAX NG"
    )


def run(given: argparse.Namespace) -> int:
    log, sources = Log(), sources_named(given.files)
    files = list(findings_in(sources, given.from_format, given.schema, reading_options(given), log))
    problems = [_with_flags(problem) for findings in files for problem in findings.problems]
    errors = [problem for problem in problems if problem.severity == "error"]
    if given.json:
        print(json.dumps([asdict(problem) for problem in problems], indent=1))
    else:
        shown = errors if given.quiet else problems
        for line in map(str, shown) if given.all or given.quiet else _by_kind(shown):
            show(line, sys.stdout)
    sys.stdout.flush()
    if not given.quiet:
        say_notices(list(log.repairs.values()), [], with_files=False)
        for line in _summary(files, is_listed=given.all or given.json):
            say(line)
    return int(bool(errors))


def _with_flags(problem: Problem) -> Problem:
    """Name flags in the message, but leave its example as the file has it."""
    if problem.kind == kinds.UNREADABLE.text:
        return replace(problem, message=with_flags(problem.message))
    if not kinds.find(problem.kind).advice:
        return problem
    case, _, advice = problem.message.rpartition("; ")
    return replace(problem, message=f"{case}; {with_flags(advice)}")


def _by_kind(problems: list[Problem]) -> Iterator[str]:
    """Errors come first. Each kind is shown by its first case."""
    by_kind: dict[tuple[str, str], list[Problem]] = {}
    for problem in problems:
        # These have no more in common than that they end the reading.
        kind = str(problem) if problem.kind == kinds.UNREADABLE.text else problem.kind
        by_kind.setdefault((problem.severity, kind), []).append(problem)
    for _, (first, *others) in sorted(by_kind.items(), key=lambda pair: pair[0][0]):
        yield str(first)
        if others:
            files = {problem.file for problem in (first, *others)}
            place = f", in {counted(len(files), 'file')} in all" if len(files) > 1 else ""
            names = list(dict.fromkeys(one.feature for one in others if one.feature))
            such_as = f": {some_names(names, most=_MOST_NAMED)}" if names else ""
            yield f"  and {len(others):,} more of this kind{place}{such_as}"


def _summary(files: list[Findings], *, is_listed: bool) -> Iterator[str]:
    """Of many files, only those with errors have a line."""
    with_errors = [one for one in files if any(each.severity == "error" for each in one.problems)]
    for findings in files if is_listed or len(files) <= _MOST_FILES else with_errors[:_MOST_FILES]:
        yield _counts(findings)
    problems = [problem for findings in files for problem in findings.problems]
    if len(files) > 1:
        coding = sum((findings.coding for findings in files if findings.coding), CodingChecks())
        yield _counts(Findings(f"In all, {counted(len(files), 'file')}", problems, coding))
    if not is_listed and len({problem.kind for problem in problems}) < len(problems):
        yield "--all lists each problem, with its line"


def _counts(findings: Findings) -> str:
    errors = sum(problem.severity == "error" for problem in findings.problems)
    counts = f"{counted(errors, 'error')}, {counted(len(findings.problems) - errors, 'warning')}"
    return f"{findings.file}: {counts}" + (f"; {findings.coding}" if findings.coding else "")
