"""``bioxmlio plot``."""

from __future__ import annotations

import argparse
from typing import Any

from ..errors import UsageError
from ..tasks.plot import plot_noting
from .arguments import add_command, as_source, reading_options
from .terminal import say

_EXAMPLES = """  bioxmlio plot old.xml genes.png
  bioxmlio plot old.xml gene.svg --region 2R:20000-45000
  bioxmlio plot tree.xml domains.pdf"""


def add_to(commands: Any) -> None:
    usage = "bioxmlio plot FILE OUT [--region SEQ:START-END] [options]"
    parser = add_command(
        commands, "plot", run, "draw annotations or a tree as PNG, SVG or PDF", usage, _EXAMPLES
    )
    parser.add_argument(
        "--region", metavar="SEQ:START-END", help="1-based; SEQ may be left out or stand alone"
    )


def run(given: argparse.Namespace) -> int:
    if len(given.files) != 2:
        raise UsageError("give one input and one output")
    source, target = given.files
    _, log = plot_noting(
        as_source(source), target, given.region, given.from_format, reading_options(given)
    )
    if not given.quiet:
        say(f"wrote {target}")
        for notice in log.repairs.values():
            say(f"warning: {notice}")
    return 0
