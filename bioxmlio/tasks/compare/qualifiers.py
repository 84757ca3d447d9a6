"""Compares qualifiers, apart from what a format adds or respells."""

from __future__ import annotations

from collections.abc import Iterator

from ...errors import Log, printable
from ...formats.genbank.features import flat_key
from ...formats.genbank.keys import key_for, rules
from ...formats.genbank.table import UNQUOTED
from ...records.feature_types import describes_sequence
from ...records.insdc import FLAGS
from ...streams.ascii_text import flat_text
from .items import Item
from .results import only_in

# Links, and what is compared with the gene model.
_NOT_COMPARED = frozenset(
    """ID Parent Derives_from row_ID original_ID original_type original_parent translation
    codon_start""".split()
)
_ADDED_TO_SOURCE = ("organism", "mol_type", "db_xref", "chromosome")


def _values(item: Item) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for key, values in item.feature.qualifiers.items():
        texts = [flat_text(value, Log()) for value in values if value.strip() or key in FLAGS]
        name = flat_key(key)
        name = name.removesuffix("_text") if name.removesuffix("_text") in UNQUOTED else name
        if texts and key not in _NOT_COMPARED:
            found.setdefault(name, []).extend(texts)
    return found


def _unbroken(values: list[str]) -> set[str]:
    """GenBank breaks a long word, and GFF3 orders the values of rows its own way."""
    return {value.replace(" ", "") for value in values}


def _may_be_added(name: str, item: Item) -> bool:
    key, narrowing = key_for(item.term)
    if describes_sequence(item.feature):
        return name in _ADDED_TO_SOURCE
    return name in narrowing or name in rules()[key].mandatory or name == "transl_table"


def qualifier_changes(one: Item, other: Item) -> Iterator[str]:
    if one.feature.qualifiers == other.feature.qualifiers:
        return
    ours, theirs = _values(one), _values(other)
    for name in ours | theirs:
        before, after = ours.get(name, []), theirs.get(name, [])
        if _unbroken(before) == _unbroken(after):
            continue
        if before and after:
            yield f"{name} is {_shown(after)}, not {_shown(before)}"
        elif not _may_be_added(name, one):
            yield f"{name}, {_shown(before or after)}, {only_in(bool(before))}"


def _shown(values: list[str]) -> str:
    return ", ".join(repr(printable(value, 200)) for value in values)
