"""What became of each input: the summary of a batch, and ``--report``."""

from __future__ import annotations

import json
import sys
import textwrap
from collections.abc import Iterator
from dataclasses import asdict, astuple
from typing import Any

from ..errors import IN_DOUBT, CodingChecks, Log, Notice, Report, counted, what_was_written
from ..reading.supplied import UNUSED_FASTA
from ..streams.target import open_output
from ..tasks.batch import Outcome
from .terminal import with_flags

# With these, a summary fits a screen of 24 lines.
_MOST_KINDS = 10
_MOST_EXPLAINED = 4
_MOST_NAMED = 30
_WIDTH = 100


def summary(outcomes: list[Outcome]) -> Iterator[str]:
    reports = {one.source: one.report for one in outcomes if one.report}
    total = Report()
    for report in reports.values():
        total.records += report.records
        total.features += report.features
        total.trees += report.trees
        total.coding += report.coding
        total.extracted = report.extracted
    yield ""
    yield f"In all, the batch wrote {what_was_written(total)}."
    if any(astuple(total.coding)):
        yield str(total.coding)
    yield from _totals(list(reports.values()))
    yield from _to_look_at(reports)


def _totals(reports: list[Report]) -> Iterator[str]:
    by_kind: dict[tuple[str, str], list[Notice]] = {}
    for report in reports:
        for label, notices in (("warning", report.repairs), ("not kept", report.losses)):
            for notice in notices:
                by_kind.setdefault((label, notice.kind), []).append(notice)

    # This one is about the whole batch, and its example has the names.
    yield from (f"warning: {one}" for one in by_kind.pop(("warning", UNUSED_FASTA), ()))

    def rank(key: tuple[str, str]) -> tuple[int, ...]:
        notices = by_kind[key]
        times = sum(one.count for one in notices)
        return -notices[0].seriousness, key[0] != "warning", -len(notices), -times

    kinds = sorted(by_kind, key=rank)
    for label, kind in kinds[:_MOST_KINDS]:
        notices = by_kind[label, kind]
        cases, files = sum(one.count for one in notices), counted(len(notices), "file")
        yield f"{label}: {notices[0].statement} ({counted(cases, 'case')} in {files})."
    if len(kinds) > _MOST_KINDS:
        yield f"This list leaves out {counted(len(kinds) - _MOST_KINDS, 'lesser kind')}."
    if kinds:
        yield "--report FILE.json gives each file's notices, with lines and examples."


def _to_look_at(reports: dict[str, Report]) -> Iterator[str]:
    worst = {}
    for source, report in reports.items():
        notices = [one for one in report.repairs + report.losses if one.seriousness >= IN_DOUBT]
        if notices:
            worst[source] = max(notices, key=lambda one: one.seriousness)
    sources = sorted(worst, key=lambda source: -worst[source].seriousness)
    if sources:
        yield f"{counted(len(sources), 'file')} {'needs' if len(sources) == 1 else 'need'} a look:"
    for source in sources[:_MOST_EXPLAINED]:
        yield f"  {source}: {worst[source]}"
    if others := sources[_MOST_EXPLAINED:]:
        more = [f"and {len(others) - _MOST_NAMED:,} more"] if len(others) > _MOST_NAMED else []
        names = f"The others are {', '.join([*others[:_MOST_NAMED], *more])}."
        for line in textwrap.wrap(names, _WIDTH, break_long_words=False, break_on_hyphens=False):
            yield f"  {line}"


def write_report(outcomes: list[Outcome], path: str) -> None:
    with open_output(sys.stdout.buffer if path == "-" else path) as out:
        out(json.dumps([_facts(outcome) for outcome in outcomes], indent=1) + "\n")


def _facts(outcome: Outcome) -> dict[str, Any]:
    report = asdict(outcome.report or Report())
    # The command says what was extracted, and it is the same for each input.
    del report["extracted"]
    for notice in (*report["repairs"], *report["losses"]):
        notice.update({key: with_flags(notice[key]) for key in ("kind", "example")})
    error = outcome.error and with_flags(outcome.error)
    return {"source": outcome.source, "target": outcome.target, **report, "error": error}


def shares_of(report: Report, logs: list[Log], sources: list[str], target: str) -> list[Outcome]:
    """Divide the report of one output among its inputs. The first gets what is about no input."""
    if len(sources) == 1:
        return [Outcome(sources[0], target, report)]
    outcomes = []
    for source, log in zip(sources, logs, strict=False):
        own = Report(features=log.features_read, coding=log.coding or CodingChecks())
        own.records, own.trees = (0, log.items_read) if report.trees else (log.items_read, 0)
        own.repairs = [one for one in report.repairs if one is log.repairs.get(one.kind)]
        own.losses = list(log.losses.values())
        outcomes.append(Outcome(source, target, own))
    shared = {
        id(one)
        for outcome in outcomes
        if outcome.report
        for one in outcome.report.repairs + outcome.report.losses
    }
    if outcomes and (first_report := outcomes[0].report):
        first_report.repairs += [one for one in report.repairs if id(one) not in shared]
        first_report.losses += [one for one in report.losses if id(one) not in shared]
    return outcomes
