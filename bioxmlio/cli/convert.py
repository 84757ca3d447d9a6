"""``bioxmlio convert``."""

from __future__ import annotations

import argparse
import os
import sys
from typing import Any

from ..errors import UsageError, counted
from ..genes.products import KINDS
from ..phylo.values import VERSIONS
from ..registry import DATABASE, FASTA
from ..tasks.batch import Outcome, convert_many
from ..tasks.convert import convert
from ..tasks.outputs import output_format
from .arguments import add_command, as_source, input_names, reading_options
from .terminal import ProgressBar, say

_USAGE = """bioxmlio convert IN OUT [options]
       bioxmlio convert IN... OUT.db [options]
       bioxmlio convert IN... --out-dir DIR --to FORMAT [--jobs N] [options]"""
_EXAMPLES = """  bioxmlio convert old.xml genes.gb
  bioxmlio convert old.xml proteins.faa
  bioxmlio convert old.xml genes.gff3.gz --standard --rename 2R=chr2R
  bioxmlio convert tile.xml.gz - --to gff3 --coordinates parent --no-analyses
  bioxmlio convert tiles/ genome.db --coordinates parent
  bioxmlio convert archive/ --out-dir converted --to gff3 --jobs 4
  bioxmlio convert tree.xml tree.nwk"""


def add_to(commands: Any) -> None:
    parser = add_command(
        commands, "convert", run, "convert a file, or a whole archive", _USAGE, _EXAMPLES
    )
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
        help="write GenBank, EMBL, GFF3 or FASTA as other programs expect it",
    )
    add(
        "--extract",
        choices=tuple(KINDS),
        help="write these sequences of the gene models (for .faa: protein)",
    )
    add("--out-dir", metavar="DIR", help="write one output for each input into this folder")
    add("--jobs", type=int, default=1, metavar="N", help="with --out-dir: files to convert at once")
    add("--force", action="store_true", help="replace an existing database")
    add("--phyloxml-version", choices=VERSIONS, help="default: the oldest that holds the data")


def run(given: argparse.Namespace) -> int:
    options = reading_options(given) | {"force": given.force, "version": given.phyloxml_version}
    options |= {"standard": given.standard, "extract": given.extract}
    if given.out_dir is not None:
        return _run_batch(given, options)
    *names, output = given.files
    if not names:
        raise UsageError("give an input and an output, or --out-dir")
    target = sys.stdout.buffer if output == "-" else output
    # A shell pattern with a forgotten output would otherwise overwrite the last input.
    several = len(names) > 1 or os.path.isdir(names[0])
    if (
        several
        and output_format(target, given.to_format, given.extract) is not DATABASE
        and output != "-"
    ):
        raise UsageError("several inputs need --out-dir and --to, or one database as the output")
    names = input_names(names)
    bar = ProgressBar(
        sum(os.path.getsize(name) for name in names if name != "-"), quiet=given.quiet
    )
    try:
        sources = [as_source(name) for name in names]
        report = convert(
            sources, target, given.from_format, given.to_format, progress=bar.advance, **options
        )
    finally:
        bar.clear()
    if not given.quiet:
        first, *rest = str(report).split("\n")
        say(first if output == "-" else f"{first} to {output}")
        for line, notice in zip(rest, [*report.repairs, *report.losses], strict=True):
            say(line + (f" (in {notice.file})" if several and notice.file else ""))
    return 0


def _run_batch(given: argparse.Namespace, options: dict[str, Any]) -> int:
    if given.to_format is None and given.extract is None:
        raise UsageError("--out-dir needs --to")
    if "-" in given.files:
        raise UsageError("--out-dir takes files and folders, not standard input")
    bar = ProgressBar(0, quiet=given.quiet)

    def tell(outcome: Outcome, total: int) -> None:
        bar.total = total
        bar.clear()
        if outcome.error:
            say(f"error: {outcome.error}")
        elif not given.quiet:
            first, *rest = str(outcome.report).split("\n")
            say(f"{outcome.source}: {first} to {outcome.target}")
            for line in rest:
                say(f"  {line}")
        bar.advance(1)

    try:
        outcomes = convert_many(
            given.files,
            given.out_dir,
            given.to_format or FASTA.name,
            given.from_format,
            jobs=given.jobs,
            on_outcome=tell,
            **options,
        )
    finally:
        bar.clear()
    failed = [outcome.source for outcome in outcomes if outcome.error]
    if not outcomes:
        raise UsageError("there are no files to convert")
    if failed or not given.quiet:
        summary = f"converted {len(outcomes) - len(failed)} of {counted(len(outcomes), 'file')}"
        say(summary + (f"; {len(failed)} failed: {', '.join(failed)}" if failed else ""))
    return 1 if failed else 0
