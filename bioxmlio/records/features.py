"""Small helpers for features, and the quick way to build many of them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import chain
from operator import attrgetter
from typing import Any, NamedTuple

from Bio.SeqFeature import CompoundLocation, ExactPosition, SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord

Location = SimpleLocation | CompoundLocation
Qualifiers = dict[str, list[str]]
Pair = tuple[str, str]
LINKS = ("ID", "Parent")
# The qualifiers that name another feature.
UPWARD_LINKS = ("Parent", "Derives_from")
NO_ID = "<unknown id>"
_TARGET_SIGNS = {1: " +", -1: " -", 0: "", None: ""}

_new = object.__new__
_new_int = int.__new__


def _direct_span(start: int, end: int, strand: int | None) -> SimpleLocation:
    location = _new(SimpleLocation)
    location._start = _new_int(ExactPosition, start)
    location._end = _new_int(ExactPosition, end)
    location._strand = strand
    location.ref = location.ref_db = None
    return location


def _direct_feature(
    location: Location | None, type: str, id: str, qualifiers: Qualifiers
) -> SeqFeature:
    feature = _new(SeqFeature)
    feature.location = location
    feature.type = type
    feature.id = id
    feature.qualifiers = qualifiers
    return feature


def _checked_feature(
    location: Location | None, type: str, id: str, qualifiers: Qualifiers
) -> SeqFeature:
    return SeqFeature(location, type=type, id=id, qualifiers=qualifiers)


# The constructors' checks cost as much as parsing does. They are skipped only where this
# Biopython's objects prove to be the same without them.
span: Callable[[int, int, int | None], SimpleLocation] = (
    _direct_span if vars(_direct_span(1, 2, 1)) == vars(SimpleLocation(1, 2, 1)) else SimpleLocation
)
new_feature = (
    _direct_feature
    if vars(_direct_feature(None, "a", "b", {})) == vars(_checked_feature(None, "a", "b", {}))
    else _checked_feature
)


def _getter(*names: str) -> Callable[[SimpleLocation], Any]:
    """Go past the properties of a location too, where its fields are known."""
    return attrgetter(*(f"_{name}" if span is _direct_span else name for name in names))


ends_of = _getter("start", "end")
ends_backwards = _getter("end", "start")
strand_of = _getter("strand")
place_of = _getter("start", "end", "strand")


def first(qualifiers: Qualifiers, key: str, default: str = "") -> str:
    values = qualifiers.get(key)
    return values[0] if values else default


def grouped(pairs: Iterable[Pair]) -> Qualifiers:
    qualifiers: Qualifiers = {}
    for key, value in pairs:
        if key in qualifiers:
            qualifiers[key].append(value)
        else:
            qualifiers[key] = [value]
    return qualifiers


def label(feature: SeqFeature) -> str:
    """Return the name by which a person would know a feature."""
    for key in ("Name", "ID", "locus_tag", "gene"):
        if name := first(feature.qualifiers, key):
            return name
    return str(feature.type if feature.id == NO_ID else feature.id)


def with_string_lists(feature: SeqFeature) -> SeqFeature:
    """Return the feature, or a copy of it, with only lists of strings as qualifiers."""
    for values in feature.qualifiers.values():
        if type(values) is not list:
            break
        if len(values) != 1 or type(values[0]) is not str:
            if not all(type(value) is str for value in values):
                break
    else:
        return feature
    qualifiers = {
        str(key): [
            "" if value is None else str(value)
            for value in (values if isinstance(values, list | tuple) else [values])
        ]
        for key, values in feature.qualifiers.items()
    }
    return new_feature(feature.location, feature.type, feature.id, qualifiers)


def all_with_string_lists(features: Sequence[SeqFeature]) -> list[SeqFeature]:
    """Most records need no copy of any feature, and one look at all their values shows that."""
    lists = [values for feature in features for values in feature.qualifiers.values()]
    if {list}.issuperset(map(type, lists)):
        if {str}.issuperset(map(type, chain.from_iterable(lists))):
            return list(features)
    return list(map(with_string_lists, features))


def copied(feature: SeqFeature) -> SeqFeature:
    """Return a copy whose location and qualifier lists can be replaced."""
    return new_feature(feature.location, feature.type, feature.id, dict(feature.qualifiers))


class Target(NamedTuple):
    """Where a match lies on the sequence that it matches, as in GFF3."""

    name: str
    start: int  # 1-based
    end: int
    strand: str  # "+", "-" or nothing

    def __str__(self) -> str:
        return f"{self.name} {self.start} {self.end} {self.strand}".rstrip(" ")


def parse_target(value: str) -> Target | None:
    strand = value[-1] if value.endswith((" +", " -")) else ""
    words = (value[:-2] if strand else value).rsplit(" ", 2)
    if len(words) != 3 or not words[0]:
        return None
    try:
        return Target(words[0], int(words[1]), int(words[2]), strand)
    except ValueError:
        return None


def format_target(name: str, start: int, end: int, strand: int | None) -> str:
    """Build a ``Target`` from a zero-based, half-open span."""
    return f"{name} {start + 1} {end}{_TARGET_SIGNS[strand]}"


def annotations_of(record: SeqRecord) -> dict[str, Any]:
    """Biopython declares only strings and numbers here, though it stores lists too."""
    return record.annotations


def add_values(qualifiers: Qualifiers, more: Qualifiers) -> None:
    """Add the values that are not there yet."""
    for key, values in more.items():
        known = qualifiers.get(key, [])
        present = set(known)
        qualifiers[key] = known + [value for value in values if value not in present]
