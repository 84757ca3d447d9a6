"""The Sequence Ontology: its terms, which is a kind of which, and which may be part of which."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple


class Term(NamedTuple):
    """One term, with the names of those directly above it."""

    accessions: list[str]
    is_a: list[str]
    part_of: list[str]


def _read_terms() -> Iterator[tuple[str, Term]]:
    text = Path(__file__).with_name("sequence-ontology.tsv").read_text(encoding="utf-8")
    for line in text.splitlines():
        if not line.startswith("#"):
            name, *columns = line.split("\t")
            yield name, Term(*[column.split("|") if column else [] for column in columns])


TERMS = dict(_read_terms())
NAME_FOR_ACCESSION = {one: name for name, term in TERMS.items() for one in term.accessions}


@cache
def broader_terms(name: str) -> tuple[str, ...]:
    """List a term and all that it is a kind of, the nearest first."""
    found = [name]
    for term in found:
        found += [above for above in TERMS[term].is_a if above not in found]
    return tuple(found)


def is_a(name: str, *kinds: str) -> bool:
    return name in TERMS and any(kind in broader_terms(name) for kind in kinds)


def kinds_of(*names: str) -> frozenset[str]:
    """Give some terms, and all that are kinds of them."""
    narrower: dict[str, list[str]] = {}
    for name, term in TERMS.items():
        for above in term.is_a:
            narrower.setdefault(above, []).append(name)
    found = list(names)
    for name in found:
        found += narrower.get(name, ())
    return frozenset(found)


@cache
def _wholes(name: str) -> frozenset[str]:
    """Give what a term is a part of, what those are parts of, and so on."""
    found = [name]
    for part in found:
        wholes = [whole for kind in broader_terms(part) for whole in TERMS[kind].part_of]
        found += [whole for whole in wholes if whole not in found]
    return frozenset(found[1:])


def may_be_part(name: str, whole: str) -> bool:
    return not _wholes(name).isdisjoint(broader_terms(whole))
