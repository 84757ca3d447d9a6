"""Messages and progress on standard error. Colour and motion are for terminals only.

Messages name Python's arguments. Here they name flags instead.
"""

from __future__ import annotations

import os
import re
import sys
import time
from typing import TextIO

from ..reporting.notices import Notice, lines_about
from ..reporting.wording import printable

_COLOURS = {"error": 31, "warning": 33, "minor": 36, "verified": 32}
_BAR_WIDTH = 30
_SECONDS_BETWEEN_DRAWS = 0.1
_FLAGS = [
    (re.compile(pattern), flag)
    for pattern, flag in (
        (
            r'\b(coordinates|sequences|numbering|extract)="(parent|all|1-based|interbase|protein)"',
            r"--\1 \2",
        ),
        (r"\b(fasta|numbering|organism)=(?= )", r"--\1"),
        (r"\bgenes_from=(?= )", "--genes-from"),
        (r'\binner_labels="(names|supports)"', r"--inner-labels \1"),
        (r"\bname_by=(?= )", "--name-by"),
        (r"\b(recover|standard|merge|rederive)=True", r"--\1"),
        (r"(?:force=True|genetic_code=[0-9]+) or ", ""),
        (r"\((?:depth|tree_depth|[a-z]+_bytes), (?=--max-)", "("),
        (r"kept in annotations\['unplaced_features'\]", "set aside"),
    )
]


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
    show(with_flags(line), sys.stderr)


def say_notices(
    repairs: list[Notice], losses: list[Notice], *, with_files: bool, hint: str = ""
) -> None:
    for line in lines_about(repairs, losses, with_files=with_files, hint=hint):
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


def with_flags(message: str) -> str:
    for pattern, flag in _FLAGS:
        message = pattern.sub(flag, message)
    return message
