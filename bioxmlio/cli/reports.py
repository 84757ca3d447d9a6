"""What became of each input: the summary of a batch, and ``--report``."""

from __future__ import annotations

import argparse
import json
import sys
import textwrap
from collections.abc import Iterator
from dataclasses import asdict, astuple
from typing import Any

from ..errors import IN_DOUBT, Notice, Report, lines_about, what_was_written
from ..streams.target import open_output
from ..tasks.accounts import Account, sha256_of
from ..tasks.batch import Outcome
from ..tasks.plot import is_page
from ..tasks.verify import as_one
from ..wording import counted
from .proof import Proof, page_of
from .terminal import with_flags

# With these, a summary fits a screen of 24 lines.
_MOST_KINDS = 10
_MOST_EXPLAINED = 4
_MOST_NAMED = 30
_WIDTH = 100
_HINT = "--report FILE.html lists them"


def total_of(reports: list[Report]) -> Report:
    total = Report()
    for report in reports:
        total.records += report.records
        total.features += report.features
        total.trees += report.trees
        total.coding += report.coding
        total.extracted = total.extracted or report.extracted
        total.repairs += report.repairs
        total.losses += report.losses
    if comparisons := [one.comparison for one in reports if one.comparison is not None]:
        total.comparison = as_one(comparisons)
    return total


def summary(outcomes: list[Outcome]) -> Iterator[str]:
    reports = {one.source: one.report for one in outcomes if one.report}
    total = total_of(list(reports.values()))
    yield ""
    yield f"In all, the batch wrote {what_was_written(total)}."
    if any(astuple(total.coding)):
        yield str(total.coding)
    if total.comparison:
        yield "verified: each output was read back, and equals its input"
    lines = lines_about(total.repairs, total.losses, with_files=True, hint=_HINT)
    yield from lines[:_MOST_KINDS]
    if len(lines) > _MOST_KINDS:
        yield f"and {counted(len(lines) - _MOST_KINDS, 'lesser notice')}; {_HINT}"
    yield from _to_look_at(reports)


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


def write_reports(proof: Proof, given: argparse.Namespace) -> None:
    for path in given.report:
        with open_output(sys.stdout.buffer if path == "-" else path) as out:
            if is_page(path):
                out(page_of(proof))
            else:
                out(json.dumps(list(map(_facts, proof.accounts)), indent=1) + "\n")


def _facts(account: Account) -> dict[str, Any]:
    report = account.report
    return {
        "source": account.source,
        "target": account.target,
        "records": report.records,
        "features": report.features,
        "trees": report.trees,
        "repairs": list(map(_facts_of_notice, report.repairs)),
        "losses": list(map(_facts_of_notice, report.losses)),
        "coding": asdict(report.coding),
        "error": account.error and with_flags(account.error),
        "sha256": sha256_of(account.source),
        "sequences": account.sequences,
        "genes_in": account.genes_in,
        "genes_out": account.genes_out,
        "affected_genes": account.affected_genes,
        "differences": account.differences,
        "needs_a_look": account.needs_a_look,
    }


def _facts_of_notice(notice: Notice) -> dict[str, Any]:
    facts = asdict(notice) | {"message": str(notice)}
    return facts | {key: with_flags(facts[key]) for key in ("kind", "example", "advice", "message")}
