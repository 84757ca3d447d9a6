"""The command line. Only the command that was asked for is loaded, so that help comes at once."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Sequence
from importlib import import_module

from .. import __version__
from ..streams.collector import collector_paused

_COMMANDS = {
    "convert": "convert a file, or a whole archive",
    "compare": "say how two files or folders differ in residues, genes or trees",
    "info": "say what a file is and what it holds",
    "validate": "list what is wrong with files",
    "plot": "make a genome browser in one page, or draw annotations or a tree as PNG, SVG or PDF",
}
_EXAMPLES = """examples:
  bioxmlio info old.xml
  bioxmlio convert old.xml genes.gb
  bioxmlio convert archive/ --out-dir converted --to gff3 --jobs 4
  bioxmlio compare old.xml genes.gb
  bioxmlio validate old.xml
  bioxmlio plot old.xml genes.png

exit status: 0 done, 1 bad data, 2 bad usage (compare: 0 equal, 1 different, 2 trouble)"""


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="bioxmlio",
        description="Convert, check, compare and plot GAME, Chaos-XML, XFF, GFF3 and phyloXML.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"bioxmlio {__version__}")
    parser.add_argument("-q", "--quiet", action="store_true", help="print only data and errors")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    words = sys.argv[1:] if arguments is None else arguments
    chosen = next((word for word in words if not word.startswith("-")), None)
    for name, purpose in _COMMANDS.items():
        command = commands.add_parser(
            name,
            help=purpose,
            description=purpose[0].upper() + purpose[1:] + ".",
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        if name == chosen:
            with collector_paused():
                import_module(f".{name}", __name__).add_to(command)
    # argparse takes no more file names once a flag has come between them.
    given, rest = parser.parse_known_args(arguments)
    given.words = list(words)
    from .running import run

    return run(parser, given, rest)
