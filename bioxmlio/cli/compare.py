"""``bioxmlio compare``."""

from __future__ import annotations

import argparse
import json
import sys
from dataclasses import asdict

from ..formats.tsv import gene_line
from ..reporting.comparison import Comparison, gene_counts, overview
from ..reporting.errors import UsageError
from ..reporting.log import kinds
from ..reporting.wording import printable
from ..tasks.compare import compare_noting
from ..tasks.compare.genes import COLUMNS
from .arguments import add_command, reading_options, sources_named, with_wildcards_expanded
from .terminal import say, say_notices, show, with_flags

_EXAMPLES = """  bioxmlio compare old.xml genes.gb
  bioxmlio compare old.xml genes.gff3 --qualifiers --json
  bioxmlio compare old.gff3 curated.gff3 --by-gene > changes.tsv
  bioxmlio compare archive/ --with genes.gff3 genome.fa
  bioxmlio compare tree.xml tree.nwk

exit status: 0 equal, 1 different, 2 trouble"""


def add_to(parser: argparse.ArgumentParser) -> None:
    usage = (
        "bioxmlio compare ONE... OTHER [--qualifiers] [--by-gene] [--all] [--json] [options]\n"
        "       bioxmlio compare ONE... --with OTHER... [options]"
    )
    add_command(parser, run, usage, _EXAMPLES)
    parser.set_defaults(trouble=2)
    parser.add_argument(
        "--with", dest="others", nargs="+", metavar="FILE", help="the files of the second side"
    )
    parser.add_argument("--qualifiers", action="store_true", help="compare qualifiers too")
    parser.add_argument(
        "--by-gene", action="store_true", help="print a table of each gene's change"
    )
    parser.add_argument("--all", action="store_true", help="print every difference, in full")
    parser.add_argument("--json", action="store_true", help="print the result as JSON")


def run(given: argparse.Namespace) -> int:
    ones, others = (
        (given.files, given.others) if given.others else (given.files[:-1], given.files[-1:])
    )
    if not ones and len(matches := with_wildcards_expanded(others)) == 2:
        ones, others = matches[:1], matches[1:]
    if not ones or [*ones, *others].count("-") > 1:
        raise UsageError("give two inputs")
    one, other = sources_named(ones), sources_named(others)
    formats = (given.from_format, None)
    result, logs = compare_noting(one, other, formats, given.qualifiers, reading_options(given))
    result.ignored = list(map(with_flags, result.ignored))
    if given.json:
        print(json.dumps({"equal": result.equal, **asdict(result)}, indent=1))
    elif given.by_gene:
        _print_genes(result)
    elif given.all or given.quiet:
        for difference in result.differences:
            show(str(difference), sys.stdout)
    else:
        for line in overview(result, "--all lists them, and --by-gene each gene's change"):
            show(line, sys.stdout)
    sys.stdout.flush()
    if not given.quiet:
        notices = [notice for log in logs for notice in log.repairs.values()]
        say_notices(
            [one for one in notices if one.kind != kinds.OFF_SEQUENCE.text], [], with_files=True
        )
        if given.by_gene and result.genes:
            say(gene_counts(result))
        for line in result.summary():
            say(line)
    return int(not result.equal)


def _print_genes(result: Comparison) -> None:
    print("\t".join(COLUMNS))
    for row in result.genes:
        safe = {
            name: printable(cell) if isinstance(cell, str) else cell for name, cell in row.items()
        }
        encoding = sys.stdout.encoding or "utf-8"
        print(gene_line(safe).encode(encoding, "backslashreplace").decode(encoding), end="")
