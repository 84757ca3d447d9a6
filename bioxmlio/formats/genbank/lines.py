"""How GenBank and EMBL break text and residues into lines."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator

_LINE_WIDTH = 80
RESIDUES_PER_LINE = 60


def wrapped_lines(tag: str, text: str, margin: str) -> list[str]:
    """Wrap between words. Later lines begin with ``margin``."""
    lines = [text]
    if len(margin) + len(text) > _LINE_WIDTH:
        room = _LINE_WIDTH - len(margin)
        lines = textwrap.wrap(text, room, break_long_words=False, break_on_hyphens=False)
    return [tag.ljust(len(margin)) + lines[0], *(margin + line for line in lines[1:])]


def contig_lines(tag: str, location: str, margin: str) -> list[str]:
    return [
        line.replace(", ", ",") for line in wrapped_lines(tag, location.replace(",", ", "), margin)
    ]


def residue_lines(residues: str) -> Iterator[tuple[int, str]]:
    """Yield the offset of each line, and its residues in blocks of ten."""
    for start in range(0, len(residues), RESIDUES_PER_LINE):
        row = residues[start : start + RESIDUES_PER_LINE]
        yield (
            start,
            f"{row[:10]} {row[10:20]} {row[20:30]} {row[30:40]} {row[40:50]} {row[50:]}".rstrip(),
        )
