"""The entries of FASTA text, and the one that a sequence means by another form of its name."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from typing import NamedTuple

from ..reporting.log import Log, kinds
from ..streams.spooling import Slot, TextStore
from .residues import foreign_sign, without_blanks

# NCBI's forms: lcl|name, gnl|database|name, ref|accession|, and those after gi|number|.
_PREFIXED = re.compile(r"(?:gi\|[0-9]+\|)?(?:gnl\|[^|]*|lcl|ref|gb|emb|dbj)\|([^|]+)(?:\|.*)?")
# What NCBI's programs take from a title, as in [organism=Gallus gallus].
_MODIFIER = re.compile(r"\[\s*([\w-]+)\s*=([^\]]*)\]")
_NAMES_SHOWN = 3
# A title or a comment begins with one of these.
_SIGNS = (">", "#", ";")


class FastaEntry(NamedTuple):
    """One sequence of a FASTA file. ``description`` is the rest of its title."""

    name: str
    description: str
    residues: str


def fasta_entries(
    texts: Iterable[str], log: Log, first_line: int = 1, *, with_repeats: bool = False
) -> Iterator[FastaEntry]:
    """Each text is one line or several."""
    names: set[str] = set()
    title, title_line = "", 0
    pieces: list[str] = []
    for number, line in _numbered(chain(texts, ">"), first_line):
        if not line.startswith(_SIGNS):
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
            if name in names and not with_repeats:
                log.warn(kinds.REPEATED_FASTA_NAME, name, title_line)
            elif title_line:
                names.add(name)
                yield FastaEntry(name, rest, residues)
            title, title_line = line[1:].strip(), number


def _numbered(texts: Iterable[str], number: int) -> Iterator[tuple[int, str]]:
    """Yield each line with its number. A text of nothing but residues stays whole."""
    has_title = False
    for text in texts:
        if "\n" not in text or (has_title and not any(map(text.__contains__, _SIGNS))):
            yield number, text
        else:
            yield from enumerate(text.split("\n"), number)
        has_title = has_title or "\n>" in f"\n{text}"
        number += text.count("\n") + 1


def stored_fasta(
    lines: Iterable[str], store: TextStore, log: Log, first_line: int = 1
) -> dict[str, tuple[str, Slot]]:
    """Give the rest of each name's title, and where its residues are."""
    entries = fasta_entries(lines, log, first_line)
    return {name: (rest, store.put(residues)) for name, rest, residues in entries}


def modifiers_in(title: str) -> dict[str, str]:
    """Return the values that a title has in brackets, by their keys in lower case."""
    return {key.lower(): value.strip() for key, value in reversed(_MODIFIER.findall(title))}


def with_modifiers(title: str, modifiers: Mapping[str, str]) -> str:
    """Return a title with these values in brackets, each in the place of any that it had."""
    spelt = {
        key: f"[{key}={value.replace('[', '(').replace(']', ')')}]"
        for key, value in modifiers.items()
    }
    added = [text for key, text in spelt.items() if key not in modifiers_in(title)]
    title = _MODIFIER.sub(lambda found: spelt.get(found[1].lower(), found[0]), title)
    return " ".join([title, *added]).strip()


def bare_name(name: str) -> str:
    """Spell a name as it is in both a FASTA title and a table of features."""
    found = _PREFIXED.fullmatch(name)
    return "_".join((found[1] if found else name).split())


def database_of(name: str) -> str:
    """Return the database of a name such as ``gnl|strainA|contig1``, or else nothing."""
    return name.split("|")[1] if name.startswith("gnl|") and _PREFIXED.fullmatch(name) else ""


def are_of_two_databases(one: str, other: str) -> bool:
    return len({database_of(one), database_of(other)} - {""}) > 1


class NameMatcher:
    """The entries of a FASTA file, by name without its prefix, and by whole title."""

    def __init__(self, titles: Iterable[tuple[str, str]]) -> None:
        """Take the name of each entry, and the rest of its title."""
        self._entries: dict[str, set[str]] = {}
        for name, rest in titles:
            for form in (name, f"{name} {rest}"):
                self._entries.setdefault(bare_name(form), set()).add(name)

    def entry_for(self, name: str) -> str | None:
        """Give nothing unless exactly one entry fits."""
        namesakes = self._entries.get(bare_name(name), ())
        fitting = [entry for entry in namesakes if not are_of_two_databases(entry, name)]
        return fitting[0] if len(fitting) == 1 else None


def some_of(names: Iterable[str]) -> str:
    shown = [name for name, _ in zip(names, range(_NAMES_SHOWN + 1), strict=False)]
    more = " and more" if len(shown) > _NAMES_SHOWN else ""
    return ", ".join(map(repr, shown[:_NAMES_SHOWN])) + more or "no sequence"
