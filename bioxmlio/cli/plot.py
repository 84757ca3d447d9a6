"""``bioxmlio plot``."""

from __future__ import annotations

import argparse

from ..pipeline.inputs import are_several
from ..reporting.errors import UsageError
from ..tasks.plot import is_page, plot_page, plot_picture
from .arguments import add_command, as_source, reading_options, with_wildcards_expanded
from .terminal import say, say_notices

_USAGE = """bioxmlio plot IN... OUT.html [--region SEQ:START-END] [--igv-js FILE] [options]
       bioxmlio plot IN OUT.png [--region SEQ:START-END] [options]"""
_EXAMPLES = """  bioxmlio plot archive/ archive.html
  bioxmlio plot old.xml genes.png
  bioxmlio plot old.xml gene.svg --region 2R:20000-45000
  bioxmlio plot tree.xml domains.pdf"""


def add_to(parser: argparse.ArgumentParser) -> None:
    region_help = "the stretch to show (1-based); SEQ may be left out or stand alone"
    add_command(parser, run, _USAGE, _EXAMPLES, region_help)
    parser.add_argument(
        "--igv-js", metavar="FILE", help="put this copy of igv.min.js in the page, for use offline"
    )


def run(given: argparse.Namespace) -> int:
    names, target = with_wildcards_expanded(given.files[:-1]), given.files[-1]
    if not names or (len(names) > 1 and not is_page(target)):
        raise UsageError("give one input and one output; only a page (.html) takes several inputs")
    sources = [as_source(name) for name in names]
    options = reading_options(given)
    settings = (target, options.pop("region"), given.from_format, given.igv_js, options)
    if is_page(target):
        coding, logs = plot_page(sources, *settings)
    else:
        logs = plot_picture(sources[0], *settings)[1]
    if given.quiet:
        return 0
    say(f"wrote {target}")
    if is_page(target):
        say(str(coding))
    repairs = [notice for log in logs for notice in log.repairs.values()]
    losses = list(logs[-1].losses.values()) if is_page(target) else []
    say_notices(repairs, losses, with_files=are_several(names))
    return 0
