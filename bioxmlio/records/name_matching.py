"""Finds the FASTA entry of a sequence that its file calls by another form of the name."""

from __future__ import annotations

import re
from collections.abc import Iterable

# NCBI's forms: lcl|name, gnl|database|name, ref|accession|, and those after gi|number|.
_PREFIXED = re.compile(r"(?:gi\|[0-9]+\|)?(?:gnl\|[^|]*|lcl|ref|gb|emb|dbj)\|([^|]+)(?:\|.*)?")
_NAMES_SHOWN = 3


def _bare(name: str) -> str:
    found = _PREFIXED.fullmatch(name)
    return "_".join((found[1] if found else name).split())


class NameMatcher:
    """The entries of a FASTA file, by name without its prefix, and by whole title."""

    def __init__(self, titles: Iterable[tuple[str, str]]) -> None:
        """Take the name of each entry, and the rest of its title."""
        self._entries: dict[str, set[str]] = {}
        for name, rest in titles:
            for form in (name, f"{name} {rest}"):
                self._entries.setdefault(_bare(form), set()).add(name)

    def entry_for(self, name: str) -> str | None:
        """Give nothing unless exactly one entry fits."""
        fitting = self._entries.get(_bare(name), ())
        return next(iter(fitting)) if len(fitting) == 1 else None


def some_of(names: Iterable[str]) -> str:
    shown = [name for name, _ in zip(names, range(_NAMES_SHOWN + 1), strict=False)]
    more = " and more" if len(shown) > _NAMES_SHOWN else ""
    return ", ".join(map(repr, shown[:_NAMES_SHOWN])) + more or "no sequence"
