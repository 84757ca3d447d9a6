"""``bioxmlio convert --out-dir``, and its summary."""

from __future__ import annotations

import argparse
import textwrap
from collections import Counter
from collections.abc import Iterator
from dataclasses import astuple
from typing import Any

from ..pipeline.registry import FASTA
from ..reporting.counts import FAILED, Tally, tally_of
from ..reporting.errors import UsageError
from ..reporting.notices import FOR_SUBMITTER, IN_DOUBT, lines_about, text_of
from ..reporting.report import Report, give_verdict, lines_of_verdict, what_was_written
from ..reporting.wording import counted, printable
from ..tasks.accounts import Account
from ..tasks.batch import Outcome, convert_each
from ..tasks.ledger import Accounts
from ..tasks.verify import as_one
from .arguments import reading_options, with_wildcards_expanded
from .overwriting import refuse_as_report
from .reports import write_reports
from .terminal import ProgressBar, say, where_listed, with_flags

# With these, a summary fits a screen of 24 lines.
_MOST_KINDS = 10
_MOST_EXPLAINED = 4
_MOST_NAMED = 30
_WIDTH = 100


def run_batch(given: argparse.Namespace) -> int:
    if given.to_format is None and given.extract is None:
        raise UsageError("--out-dir needs --to")
    if "-" in given.files:
        raise UsageError("--out-dir takes files and folders, not standard input")
    bar = ProgressBar(0, quiet=given.quiet)

    def tell(outcome: Outcome, total: int) -> None:
        bar.total = total
        bar.clear()
        if outcome.error:
            place = "" if _names_input(outcome) else f"{outcome.source}: "
            say(f"error: {place}{with_flags(outcome.error)}")
        elif outcome.report and _has_failed(outcome):
            for line in lines_of_verdict(outcome.report, outcome.target):
                say(line)
        elif outcome.report and not given.quiet:
            say(f"{outcome.source}: wrote {what_was_written(outcome.report)} to {outcome.target}")
        bar.advance(1)

    options: Any = reading_options(given) | {
        "force": given.force,
        "version": given.phyloxml_version,
        "standard": given.standard,
        "extract": given.extract,
        "name_by": given.name_by,
        "flank": given.flank,
        "root": given.root,
        "annotate": given.annotate,
        "rederive": given.rederive,
        "verify": given.verify,
    }
    names = with_wildcards_expanded(given.files)
    formats = given.from_format, given.to_format or FASTA.name
    accounts: dict[str, Account] | None = {} if given.report else None
    try:
        outcomes = convert_each(
            names, given.out_dir, formats, given.jobs, None, tell, options, accounts
        )
    finally:
        bar.clear()
    failed = [outcome.source for outcome in outcomes if _has_failed(outcome)]
    if not outcomes:
        raise UsageError("there are no files to convert")
    if accounts is not None:
        refuse_as_report([outcome.target for outcome in outcomes], given.report)
        every = [accounts.get(one.source) or _failure(one) for one in outcomes]
        tally: Tally = sum((account.tally for account in every), Counter())
        write_reports(Accounts(every, tally), _total_of([one.report for one in every]), given)
    if not given.quiet:
        doubtful = {name for name, account in (accounts or {}).items() if account.needs_a_look}
        for line in _summary(outcomes, doubtful):
            say(line)
    if failed or not given.quiet:
        ending = f"converted {len(outcomes) - len(failed)} of {counted(len(outcomes), 'file')}"
        say(ending + (f"; {len(failed)} failed: {', '.join(failed)}" if failed else ""))
    return 1 if failed else 0


def _has_failed(outcome: Outcome) -> bool:
    return outcome.report is None or outcome.report.verdict == FAILED


def _failure(outcome: Outcome) -> Account:
    return Account(
        outcome.source, outcome.target, error=outcome.error, is_to_blame=_names_input(outcome)
    )


def _names_input(outcome: Outcome) -> bool:
    """Tell an error in the file itself from one of an option, a FASTA file or the output."""
    return str(outcome.error).startswith(printable(outcome.source))


def _total_of(reports: list[Report]) -> Report:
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
        tallies = (tally_of(report.counts or {}, report.causes) for report in reports)
        give_verdict(total, sum(tallies, Counter()))
    return total


def _summary(outcomes: list[Outcome], doubtful: set[str]) -> Iterator[str]:
    reports = {one.source: one.report for one in outcomes if one.report}
    total = _total_of(list(reports.values()))
    yield ""
    yield f"In all, the batch wrote {what_was_written(total)}."
    if any(astuple(total.coding)):
        yield str(total.coding)
    if total.verdict != FAILED:
        yield from lines_of_verdict(total, "each output")
    lines = lines_about(
        total.repairs, total.losses, with_files=True, hint=where_listed([]), reword=with_flags
    )
    tasks = [line for line in lines if line.startswith(FOR_SUBMITTER)]
    lines = [line for line in lines if line not in tasks]
    yield from lines[:_MOST_KINDS]
    if len(lines) > _MOST_KINDS:
        yield f"and {counted(len(lines) - _MOST_KINDS, 'lesser notice')}; {where_listed([])}"
    yield from _to_look_at(reports, doubtful)
    yield from tasks


def _to_look_at(reports: dict[str, Report], doubtful: set[str]) -> Iterator[str]:
    """Name the files that need a look. ``doubtful`` has those that a report has found."""
    worst = {}
    for source, report in reports.items():
        least = 1 if source in doubtful else IN_DOUBT
        notices = [one for one in report.repairs + report.losses if one.seriousness >= least]
        if notices:
            worst[source] = max(notices, key=lambda one: one.seriousness)
    sources = sorted(worst, key=lambda source: -worst[source].seriousness)
    if sources:
        yield f"{counted(len(sources), 'file')} {'needs' if len(sources) == 1 else 'need'} a look:"
    for source in sources[:_MOST_EXPLAINED]:
        yield f"  {source}: {text_of(worst[source], with_flags)}"
    if others := sources[_MOST_EXPLAINED:]:
        more = [f"and {len(others) - _MOST_NAMED:,} more"] if len(others) > _MOST_NAMED else []
        names = f"The others are {', '.join([*others[:_MOST_NAMED], *more])}."
        for line in textwrap.wrap(names, _WIDTH, break_long_words=False, break_on_hyphens=False):
            yield f"  {line}"
