"""The entries of FASTA text, one at a time or by name."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

from ..errors import Log
from ..streams.spooling import Slot, TextStore
from .residues import foreign_sign, without_blanks


class FastaEntry(NamedTuple):
    """One sequence of a FASTA file. ``description`` is the rest of its title."""

    name: str
    description: str
    residues: str


def fasta_entries(lines: Iterable[str], log: Log, first_line: int = 1) -> Iterator[FastaEntry]:
    names: set[str] = set()
    title, title_line = "", 0
    pieces: list[str] = []
    for number, line in enumerate(chain(lines, ">"), first_line):
        if not line.startswith((">", "#", ";")):
            if title_line:
                pieces.append(line)
            elif line.strip():
                raise log.error(f"expected a FASTA title, but found {line[:40]!r}", number)
        elif line[0] == ">":
            name, rest = [*title.split(None, 1), "", ""][:2]
            residues = without_blanks("".join(pieces))
            pieces.clear()
            if sign := foreign_sign(residues):
                cause = f"the sequence {name!r} holds {sign!r}, which is no residue"
                raise log.error(cause, title_line)
            if name in names:
                kind = "a FASTA name repeats, and the first was used"
                log.warn(kind, name, title_line, severity="error")
            elif title_line:
                names.add(name)
                yield FastaEntry(name, rest, residues)
            title, title_line = line[1:].strip(), number


def stored_fasta(
    lines: Iterable[str], store: TextStore, log: Log, first_line: int = 1
) -> dict[str, tuple[str, Slot]]:
    """Give the rest of each name's title, and where its residues are."""
    entries = fasta_entries(lines, log, first_line)
    return {name: (rest, store.put(residues)) for name, rest, residues in entries}
