"""Counts, lists and safe text for messages."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
NAMES_SHOWN = 20
# What became of a gene or a transcript.
LOST, CUT = "left out", "cut"


def with_count(text: str, count: int) -> str:
    """Put the count in the place of ``{n}``, and choose in each ``[one|several]``."""
    chosen = re.sub(r"\[(.*?)\|(.*?)\]", r"\1" if count == 1 else r"\2", text)
    return chosen.replace("{n}", f"{count:,}")


def printable(text: object, width: int = 2000) -> str:
    """Return text that cannot move a terminal's cursor or flood its screen."""
    shown = str(text)
    if len(shown) > width:
        shown = shown[: width - 3] + "..."
    return _CONTROL.sub(lambda found: found[0].encode("unicode_escape").decode(), shown)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def in_a_row(items: Sequence[str]) -> str:
    """Join as in "a, b and c"."""
    if len(items) < 2:
        return "".join(items)
    return f"{', '.join(items[:-1])} and {items[-1]}"


def some_names(names: Sequence[str], total: int = 0, most: int = NAMES_SHOWN) -> str:
    """List the first few, and count the rest of ``total``."""
    shown = [printable(name, 100) for name in names[:most]]
    if (rest := max(total, len(names)) - len(shown)) > 0:
        return f"{', '.join(shown)} and {rest:,} more"
    return ", ".join(shown)


def what_became_of(genes: Sequence[Mapping[str, str]], fate: str, total: int) -> str:
    """Say, for one, "left out 2 transcripts (w-RD, w-RE) and 154 other features"."""
    counts, others = [], total
    for noun in ("gene", "transcript"):
        if names := [one["name"] for one in genes if (one["type"], one["fate"]) == (noun, fate)]:
            counts.append(f"{counted(len(names), noun)} ({some_names(names, most=10)})")
            others -= len(names)
    if others > 0:
        counts.append(counted(others, "other feature" if counts else "feature"))
    return f"{fate} {in_a_row(counts)}" if counts else ""
