"""The command line."""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from .. import __version__
from ..errors import FormatError, UsageError, quiet_logs
from ..options import Limits
from ..streams.signals import ending_cleanly
from ..streams.xml.document import PARSER_DEPTH
from ..wording import printable
from . import compare, convert, info, plot, validate
from .terminal import say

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
    for command in (convert, compare, info, validate, plot):
        command.add_to(commands)
    # argparse takes no more file names once a flag has come between them.
    given, rest = parser.parse_known_args(arguments)
    if unknown := [word for word in rest if word.startswith("-") and word != "-"]:
        parser.error(f"unrecognized arguments: {printable(' '.join(unknown))}")
    given.files += rest
    try:
        with ending_cleanly(), _room_to_recurse(given.depth), quiet_logs():
            status = int(given.run(given))
        sys.stdout.flush()
        return status
    except UsageError as error:
        say(f"error: {error}")
        return 2
    except (FormatError, ModuleNotFoundError) as error:
        say(f"error: {error}")
    except BrokenPipeError:
        _drop_standard_output()
        return 141
    except OSError as error:
        say(f"error: {f'{error.filename}: ' if error.filename else ''}{error.strerror or error}")
        _drop_standard_output()
    except MemoryError:
        say(f"error: {', '.join(given.files)}: there is not enough memory")
    except KeyboardInterrupt:
        say("interrupted")
        return 130
    return int(given.trouble)


@contextmanager
def _room_to_recurse(depth: int) -> Iterator[None]:
    earlier = sys.getrecursionlimit()
    if depth <= Limits.depth:
        yield
        return
    sys.setrecursionlimit(max(earlier, 1000 + 3 * min(depth, PARSER_DEPTH)))
    try:
        yield
    finally:
        sys.setrecursionlimit(earlier)


def _drop_standard_output() -> None:
    """Python flushes it again at exit, and would complain if it is closed or full."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
