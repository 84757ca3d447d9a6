"""Messages and progress on standard error. Colour and motion are for terminals only."""

from __future__ import annotations

import os
import re
import sys
import time
from dataclasses import fields
from typing import TextIO

from ..reporting.notices import Notice, lines_about
from ..reporting.wording import printable
from ..streams.options import ConvertingOptions, Limits

_COLOURS = {"error": 31, "warning": 33, "minor": 36, "verified in part": 33, "verified": 32}
_BAR_WIDTH = 30
_SECONDS_BETWEEN_DRAWS = 0.1
# The flag for each of Python's arguments, as our messages spell them.
FLAGS = {
    f"{name}=": f"--{name.replace('_', '-')}"
    for name in [*ConvertingOptions.__annotations__, "qualifiers"]
    if name not in ("analyses", "genes", "limits", "progress", "version")
}
FLAGS |= {
    f"Limits.{limit.name}": f"--max-{limit.name.replace('_', '-')}" for limit in fields(Limits)
}
FLAGS |= {"to_format=": "--to", "analyses=False": "--no-analyses"}
_ARGUMENT = re.compile(
    rf"(?<![^ (])({'|'.join(map(re.escape, FLAGS))})"
    r'(?:True|([0-9]+|"[^"]*"|\{"[^"]*": [^}]*\}))?(?![^ ,;:)])'
)


def _is_terminal(stream: TextIO) -> bool:
    return stream.isatty() and os.environ.get("TERM") != "dumb"


def show(line: str, stream: TextIO) -> None:
    """Print one line. Whatever a file put in it stays text."""
    encoding = stream.encoding or "utf-8"
    line = printable(line).encode(encoding, "backslashreplace").decode(encoding)
    if _is_terminal(stream) and not os.environ.get("NO_COLOR"):
        for word, colour in _COLOURS.items():
            if f"{word}: " in line:
                line = line.replace(f"{word}: ", f"\x1b[{colour}m{word}:\x1b[0m ", 1)
                break
    print(line, file=stream)


def say(line: str) -> None:
    show(line, sys.stderr)


def say_notices(
    repairs: list[Notice], losses: list[Notice], *, with_files: bool, hint: str = ""
) -> None:
    for line in lines_about(repairs, losses, with_files=with_files, hint=hint, reword=with_flags):
        say(line)


def where_listed(reports: list[str]) -> str:
    return f"{reports[0] if reports else '--report FILE.html'} lists them"


class ProgressBar:
    """Shows how much of the input has been read."""

    def __init__(self, total: int, *, quiet: bool) -> None:
        self.total = total
        self._done = 0
        self._visible = not quiet and _is_terminal(sys.stderr)
        self._drawn_at = 0.0

    def advance(self, amount: int) -> None:
        self._done += amount
        finished = self._done >= self.total
        due = finished or time.monotonic() - self._drawn_at > _SECONDS_BETWEEN_DRAWS
        if self._visible and self.total and amount and due:
            share = min(self._done / self.total, 1)
            sys.stderr.write(f"\r[{'#' * int(share * _BAR_WIDTH):-<{_BAR_WIDTH}}] {share:4.0%}")
            sys.stderr.flush()
            self._drawn_at = time.monotonic()

    def clear(self) -> None:
        if self._drawn_at:
            sys.stderr.write("\r\x1b[K")
            self._drawn_at = 0.0


def with_flags(words: str) -> str:
    """Turn Python's arguments into flags: ``rename={"X": "Y"}`` gives ``--rename X=Y``."""

    def flag(found: re.Match[str]) -> str:
        value = re.sub('[{}"]', "", (found[2] or "").replace('": ', "="))
        return f"{FLAGS[found[1]]} {value}".rstrip()

    return _ARGUMENT.sub(flag, words)
