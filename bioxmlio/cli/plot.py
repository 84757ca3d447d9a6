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
    purpose = "draw annotations or a tree as PNG, SVG or PDF"
    region_help = "the stretch to draw (1-based); SEQ may be left out or stand alone"
    add_command(commands, "plot", run, purpose, usage, _EXAMPLES, region_help)


def run(given: argparse.Namespace) -> int:
    if len(given.files) != 2:
        raise UsageError("give one input and one output")
    source, target = given.files
    options = reading_options(given)
    _, log = plot_noting(
        as_source(source), target, options.pop("region"), given.from_format, options
    )
    if not given.quiet:
        say(f"wrote {target}")
        for notice in log.repairs.values():
            say(f"warning: {notice}")
    return 0
