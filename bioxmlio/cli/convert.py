"""``bioxmlio convert``."""

from __future__ import annotations

import argparse
import os
import sys
from typing import TYPE_CHECKING

from ..genes.products import KINDS, USUAL_FLANK
from ..phylo.values import VERSIONS
from ..pipeline.inputs import are_several, files_in, is_folder
from ..reporting.counts import FAILED
from ..reporting.errors import FormatError, UsageError
from ..reporting.log import Log
from ..reporting.report import Report, lines_of_verdict, what_was_written
from ..streams.source import name_of
from ..streams.target import Output
from ..tasks.annotate import TreeEdits
from ..tasks.convert import Steps, convert_with_accounts
from .arguments import add_command, as_source, reading_options, with_wildcards_expanded
from .overwriting import guarding_output, refuse_input_as_report
from .terminal import ProgressBar, say, say_notices, where_listed

if TYPE_CHECKING:
    from ..tasks.ledger import Accounts

_USAGE = """bioxmlio convert IN... OUT [options]
       bioxmlio convert IN... --out-dir DIR --to FORMAT [--jobs N] [options]"""
_EXAMPLES = """  bioxmlio convert old.xml genes.gb
  bioxmlio convert old.xml proteins.faa
  bioxmlio convert old.xml genes.gff3.gz --standard --rename 2R=chr2R
  bioxmlio convert tile.xml.gz - --to gff3 --coordinates parent --no-analyses
  bioxmlio convert archive/ all.gff3 --verify --report proof.html
  bioxmlio convert archive/ all.gtf --genes-from 'Curated:*'
  bioxmlio convert genome.gtf proteins.faa --fasta genome.fa --jobs 4
  bioxmlio convert tiles/ genome.db --coordinates parent
  bioxmlio convert archive/ --out-dir converted --to gff3 --jobs 4
  bioxmlio convert tree.xml tree.nwk --standard --root midpoint
  bioxmlio convert tree.nwk tree.phyloxml --annotate hosts.csv"""


def add_to(parser: argparse.ArgumentParser) -> None:
    add_command(parser, run, _USAGE, _EXAMPLES)
    add = parser.add_argument
    add(
        "--to",
        dest="to_format",
        metavar="FORMAT",
        help="the output's format (default: by its name)",
    )
    add(
        "--standard",
        action="store_true",
        help="write GenBank, EMBL, GFF3, FASTA, Newick or Nexus as other programs expect it",
    )
    add(
        "--extract",
        type=str.lower,
        choices=tuple(KINDS),
        help="write these sequences of the gene models (for .faa: protein)",
    )
    add("--name-by", metavar="KEY", help="with --extract: the qualifier that gives each id, or ID")
    add(
        "--flank",
        type=int,
        metavar="N",
        help=f"with --extract upstream or downstream: the number of bases (default: {USUAL_FLANK})",
    )
    add(
        "--rederive",
        action="store_true",
        help="after an edit: make transcripts, CDS and proteins follow the exons",
    )
    add(
        "--root",
        metavar="midpoint|TIP[,TIP]",
        help="reroot each tree, at its middle or an outgroup",
    )
    add("--annotate", metavar="TABLE", help="put the columns of a TSV or CSV on each tree's nodes")
    add("--out-dir", metavar="DIR", help="write one output for each input into this folder")
    add(
        "--jobs",
        type=int,
        default=1,
        metavar="N",
        help="processes that share the files, or the sequences of one",
    )
    add(
        "--verify",
        action="store_true",
        help="read the output back, and account for all that was read",
    )
    add(
        "--report",
        action="append",
        default=[],
        metavar="FILE",
        help="write what became of each input, as a page (.html) or as JSON (may be repeated)",
    )
    add(
        "--force",
        action="store_true",
        help="replace a database, or an output that looks like an input",
    )
    add("--phyloxml-version", choices=VERSIONS, help="default: the oldest that holds the data")


def run(given: argparse.Namespace) -> int:
    refuse_input_as_report(given)
    if given.out_dir is None:
        return _run_one(given)
    from .batch import run_batch

    return run_batch(given)


def _run_one(given: argparse.Namespace) -> int:
    names, output = with_wildcards_expanded(given.files[:-1]), given.files[-1]
    if not names:
        raise UsageError("give an input and an output, or --out-dir")
    try:
        with guarding_output(names, output, given) as path:
            report, accounts = _convert(names, output, path, given)
    except (FormatError, UsageError, OSError) as error:
        if given.report:
            from .reports import report_failure

            report_failure(error, names, output, given)
        raise
    if accounts:
        from .reports import write_reports

        # A name such as "-" is as the user gave it.
        for account in accounts.inputs:
            account.source = "-" if account.source == name_of(sys.stdin.buffer) else account.source
            account.target = output
        write_reports(accounts, report, given)
    has_failed = report.verdict == FAILED
    if not given.quiet:
        say(f"wrote {what_was_written(report)}" + ("" if output == "-" else f" to {output}"))
        if not report.trees:
            say(str(report.coding))
    if has_failed or not given.quiet:
        for line in lines_of_verdict(report):
            say(line)
    if not given.quiet:
        hint = where_listed(given.report)
        say_notices(report.repairs, report.losses, with_files=are_several(names), hint=hint)
    return int(has_failed)


def _size_of(name: str) -> int:
    if is_folder(name):
        return sum(os.path.getsize(path) for path in files_in(name) if os.path.isfile(path))
    return 0 if name == "-" else os.path.getsize(name)


def _convert(
    names: list[str], shown: str, path: str, given: argparse.Namespace
) -> tuple[Report, Accounts | None]:
    """Convert the inputs into ``path``. Messages call the output ``shown``."""
    target = sys.stdout.buffer if path == "-" else path
    bar = ProgressBar(sum(map(_size_of, names)), quiet=given.quiet)
    output = Output(
        target,
        Log(name_of(target) if path == "-" else shown),
        given.force,
        given.phyloxml_version,
        given.standard,
        given.name_by,
        given.flank,
    )
    options = reading_options(given) | {"progress": bar.advance, "jobs": max(given.jobs, 1)}
    steps = Steps(
        given.extract,
        TreeEdits(given.annotate, given.root),
        given.rederive,
        given.verify,
        bool(given.report),
    )
    try:
        sources, formats = map(as_source, names), (given.from_format, given.to_format)
        return convert_with_accounts(list(sources), output, *formats, options, steps)
    finally:
        bar.clear()
