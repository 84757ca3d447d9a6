"""The entries of FASTA text, one at a time or by name."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import chain

from ..errors import Log
from ..streams.spooling import Shelf, Slot
from .residues import foreign_sign, without_blanks


def fasta_entries(
    lines: Iterable[str], log: Log, first_line: int = 1
) -> Iterator[tuple[str, str, str]]:
    """Yield each name, the rest of its title, and its residues."""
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
                yield name, rest, residues
            title, title_line = line[1:].strip(), number


def shelved_fasta(
    lines: Iterable[str], shelf: Shelf, log: Log, first_line: int = 1
) -> dict[str, tuple[str, Slot]]:
    """Give the rest of each name's title, and where its residues are."""
    entries = fasta_entries(lines, log, first_line)
    return {name: (rest, shelf.put(residues)) for name, rest, residues in entries}
