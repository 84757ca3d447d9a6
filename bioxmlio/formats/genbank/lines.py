"""How GenBank and EMBL break text and residues into lines."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Iterator

_LINE_WIDTH = 80
RESIDUES_PER_LINE = 60
_BLOCK = 10
_RESIDUES_AT_ONCE = 100 * RESIDUES_PER_LINE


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


def residue_lines(residues: str) -> Iterator[tuple[int, list[str]]]:
    """Yield many lines at a time, in blocks of ten residues, with the offset of the first."""
    step = RESIDUES_PER_LINE // _BLOCK * (_BLOCK + 1)
    for offset in range(0, len(residues), _RESIDUES_AT_ONCE):
        data = residues[offset : offset + _RESIDUES_AT_ONCE].encode()
        blocks = math.ceil(len(data) / _BLOCK)
        data, spaced = data.ljust(blocks * _BLOCK), bytearray(b" ") * (blocks * (_BLOCK + 1))
        for place in range(_BLOCK):
            spaced[place :: _BLOCK + 1] = data[place::_BLOCK]
        text = spaced.decode().rstrip(" ")
        yield offset, [text[at : at + step - 1] for at in range(0, len(text), step)]
