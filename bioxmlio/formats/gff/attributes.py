"""Turns a feature's type and qualifiers into the columns and attributes of rows."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache

from ...genes.complete.coding_rows import PER_PART
from ...records.feature_types import so_name
from ...records.features import Qualifiers, first, parse_target
from ...records.ontology import FLAGS, SO_FOR_KEY
from ...roundtrip.corrections import PREFIX
from .rows import CASE, MANY_ROWS, QUALIFIER_FOR, RANGES, Row, fits_column, is_for_one_row

_ATTRIBUTE_FOR = {key: name for name, key in QUALIFIER_FOR.items()}
_RESERVED = frozenset("Name Alias Target Gap Derives_from Ontology_term Dbxref Note".split())
# Validators want these alike on all rows of a feature.
_SAME_ON_EVERY_ROW = ("Name", "Target", "source", "program")
_COLUMNS = ("source", "score", "phase")
_NEEDS_CARE = frozenset(
    (
        *RANGES,
        *FLAGS,
        "anticodon",
        "transl_except",
        "part",
        "Dbxref",
        "Note",
        "Derives_from",
    )
)


@lru_cache(maxsize=4096)
def attribute_name(key: str) -> tuple[str, bool]:
    """Give the attribute for a qualifier, and whether it is sure to read back as that."""
    if not key or key != key.strip() or key.startswith(PREFIX) or not key.isprintable():
        return "", False
    if key[0].isupper() and key not in _RESERVED:
        return key.lower(), False
    return _ATTRIBUTE_FOR.get(key, key), key not in _NEEDS_CARE


@lru_cache(maxsize=4096)
def type_name(kind: str) -> tuple[str, bool]:
    name = SO_FOR_KEY.get(kind) or " ".join(kind.split()) or "sequence_feature"
    name = name if name.isprintable() else "sequence_feature"
    return name, so_name(name) == kind


def is_target(value: str) -> bool:
    target = parse_target(value)
    return target is not None and 0 < target.start <= target.end < 2**62 and value == str(target)


def describe(row: Row, kind: str, qualifiers: Qualifiers, key_of: Callable[[str], str]) -> bool:
    """Fill in columns and attributes. Tell whether they are sure to read back exactly.

    ``key_of`` gives the ID in the file of the feature with some ``ID``.
    """
    sure = True
    attributes = row.attributes
    for key, values in qualifiers.items():
        if key == "ID" or key == "Parent":
            continue
        name, plain = attribute_name(key)
        if plain and values and all(values) and name not in attributes:
            if key in _COLUMNS:
                if _has_column(key, kind) and _fill_column(row, key, qualifiers):
                    continue
            elif all(map(str.isascii, values)) and _is_usual(key, values):
                attributes[name] = values
                continue
        sure = False
        if key == "Derives_from":
            values = [key_of(value) for value in values]
        if name and (values := _values(row, key, values, kind)):
            attributes[name] = attributes.get(name, []) + values
            if name == key.lower() != key:
                attributes[CASE] = [*attributes.get(CASE, ()), key]
    if row.source == "." and "program" in attributes and "source" not in attributes:
        program = attributes["program"][0]
        row.source = program if fits_column("source", program) else "."
    return sure


def _has_column(key: str, kind: str) -> bool:
    """The phases of a CDS follow from its location."""
    return key in _COLUMNS and (key, kind) != ("phase", "CDS")


def _fill_column(row: Row, key: str, qualifiers: Qualifiers) -> bool:
    """A reader takes a source that is the program for no source of its own."""
    value, *others = qualifiers[key]
    is_program = key == "source" and value == first(qualifiers, "program")
    if others or is_program or not fits_column(key, value):
        return False
    setattr(row, key, value)
    return True


def _is_usual(key: str, values: list[str]) -> bool:
    if key == "Target":
        return len(values) == 1 and is_target(values[0])
    return key != "codon_start" or values == ["1"]


def _values(row: Row, key: str, values: list[str], kind: str) -> list[str]:
    if key in FLAGS and values == [""]:
        return ["true"]
    if key == "codon_start" and kind == "CDS" and values in (["2"], ["3"]):
        return []
    if key in RANGES:
        return []
    if _has_column(key, kind):
        if values and fits_column(key, values[0]):
            setattr(row, key, values[0])
            values = values[1:]
        elif values[:1] == ["."]:
            values = values[1:]
    elif key == "Target":
        values = values if all(map(is_target, values)) else []
    return [value.encode(errors="replace").decode() for value in values if value]


def of_each_part(qualifiers: Qualifiers, count: int) -> list[Qualifiers]:
    """Share out the qualifiers that have one value for each part. The first gets the long ones."""
    keys = [key for key in PER_PART if len(qualifiers.get(key, ())) == count]
    if "score" in keys and not all(fits_column("score", one) for one in qualifiers["score"]):
        keys.remove("score")
    if not keys and count <= MANY_ROWS:
        return [qualifiers] * count
    repeated = {
        key: values
        for key, values in qualifiers.items()
        if key in keys or key in _SAME_ON_EVERY_ROW or not is_for_one_row(values, count)
    }
    return [
        (repeated if n else qualifiers) | {key: [qualifiers[key][n]] for key in keys}
        for n in range(count)
    ]
