"""``bioxmlio compare``."""

from __future__ import annotations

import argparse
import json
import sys
from dataclasses import asdict
from typing import Any

from ..errors import UsageError, printable
from ..formats.tsv import gene_line
from ..records.clipping import OFF_SEQUENCE
from ..tasks.compare import compare_noting
from ..tasks.compare.genes import COLUMNS
from ..tasks.compare.results import Comparison, gene_counts, overview
from .arguments import add_command, as_source, reading_options, with_wildcards_expanded
from .terminal import say, show

_EXAMPLES = """  bioxmlio compare old.xml genes.gb
  bioxmlio compare old.xml genes.gff3 --qualifiers --json
  bioxmlio compare old.gff3 curated.gff3 --by-gene > changes.tsv
  bioxmlio compare tree.xml tree.nwk

exit status: 0 equal, 1 different, 2 trouble"""


def add_to(commands: Any) -> None:
    usage = "bioxmlio compare ONE OTHER [--qualifiers] [--by-gene] [--all] [--json] [options]"
    purpose = "say how two files differ in residues, genes or trees"
    parser = add_command(commands, "compare", run, purpose, usage, _EXAMPLES)
    parser.set_defaults(trouble=2)
    parser.add_argument("--qualifiers", action="store_true", help="compare qualifiers too")
    parser.add_argument(
        "--by-gene", action="store_true", help="print a table of each gene's change"
    )
    parser.add_argument("--all", action="store_true", help="print every difference, in full")
    parser.add_argument("--json", action="store_true", help="print the result as JSON")


def run(given: argparse.Namespace) -> int:
    names = with_wildcards_expanded(given.files)
    if len(names) != 2 or names == ["-", "-"]:
        raise UsageError("give two inputs")
    one, other = map(as_source, names)
    formats = (given.from_format, None)
    result, logs = compare_noting(one, other, formats, given.qualifiers, reading_options(given))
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
        for notice in [notice for log in logs for notice in log.repairs.values()]:
            if notice.kind != OFF_SEQUENCE:
                say(f"warning: {notice.file}: {notice}" if notice.file else f"warning: {notice}")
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
