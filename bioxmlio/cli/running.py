"""Runs a command, and turns whatever stops it into a message and an exit status."""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from ..reporting.errors import FormatError, UsageError
from ..reporting.log import quiet_logs
from ..reporting.wording import printable
from ..streams.options import PARSER_DEPTH, Limits
from ..streams.signals import ending_cleanly
from .terminal import say, with_flags


def run(parser: argparse.ArgumentParser, given: argparse.Namespace, rest: list[str]) -> int:
    """``rest`` has the words that the parser did not take."""
    if unknown := [word for word in rest if word.startswith("-") and word != "-"]:
        parser.error(f"unrecognized arguments: {printable(' '.join(unknown))}")
    given.files += rest
    try:
        with ending_cleanly(), _room_to_recurse(given.depth), quiet_logs():
            status = int(given.run(given))
        sys.stdout.flush()
        return status
    except UsageError as error:
        say(f"error: {with_flags(str(error))}")
        return 2
    except (FormatError, ModuleNotFoundError) as error:
        say(f"error: {with_flags(str(error))}")
    except BrokenPipeError:
        _drop_standard_output()
        return 141
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        say(f"error: {place}{with_flags(str(error.strerror or error))}")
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
