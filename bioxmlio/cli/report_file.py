"""``--report``: what became of each input, as JSON."""

from __future__ import annotations

import json
import sys
from dataclasses import asdict
from typing import Any

from ..errors import CodingChecks, Log, Report
from ..streams.target import open_output
from ..tasks.batch import Outcome
from .wording import with_flags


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
