"""Keeps the IDs of features unique where several files meet in one output."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from copy import copy
from typing import Any

from Bio.SeqFeature import SeqFeature
from Bio.SeqRecord import SeqRecord

from ..reporting.log import Log, kinds
from .clipping import clip_features, unclip, whole_features
from .features import annotations_of, copied, first
from .markup import OWNERS
from .sequences import SEQUENCES
from .unique_names import UniqueNames

_NUMBER = re.compile(r"\.[0-9]+$")
_NAMING_QUALIFIERS = ("ID", "Parent", "Derives_from")


def has_made_up_id(feature: SeqFeature) -> bool:
    """Tell whether an ID is only the feature's type and a number, as a reader makes for none."""
    stem = _NUMBER.sub("", first(feature.qualifiers, "ID"))
    return stem in (feature.type, first(feature.qualifiers, "source_type"))


def ids_to_tell(features: list[SeqFeature], ids: Mapping[str, str]) -> list[str]:
    """List the changed IDs that a file stated. A reader also takes a name for one that it lacks."""
    linked = {name for one in features for name in one.qualifiers.get("Parent", ())}
    told = []
    for feature in features:
        name = first(feature.qualifiers, "ID")
        is_name = _NUMBER.sub("", name) == first(feature.qualifiers, "Name") and name not in linked
        if name in ids and not (is_name or has_made_up_id(feature)):
            told.append(name)
    return list(dict.fromkeys(told))


def new_ids(features: list[SeqFeature], taken: UniqueNames) -> dict[str, str]:
    """Take the features' IDs, and give a new one for each that was taken already."""
    stated = dict.fromkeys(filter(None, (first(one.qualifiers, "ID") for one in features)))
    repeated = [old for old in stated if old in taken]
    # An ID that is free stays, even if it looks like one that we have numbered.
    taken.taken.update(stated)
    return {old: taken.unique(old) for old in repeated}


def change_ids(record: SeqRecord, ids: Mapping[str, str]) -> None:
    """Replace IDs wherever an unclipped record names them. Nothing that it shares is changed."""
    if not ids:
        return
    # A cDNA or a peptide is stored under the ID of its feature, unless that names another.
    products = {}
    for feature in record.features:
        old = first(feature.qualifiers, "ID")
        if old in ids and "produces_seq" not in feature.qualifiers:
            products[old] = ids[old]
    record.features = [_with_ids(feature, ids) for feature in record.features]
    annotations = annotations_of(record)
    _change_keys(annotations, SEQUENCES, products)
    for owner in OWNERS.keys() & annotations.keys():
        annotations[owner] = dict(annotations[owner])
        _change_keys(annotations[owner], "features", ids)
        _change_keys(annotations[owner], SEQUENCES, products)


def _with_ids(feature: SeqFeature, ids: Mapping[str, str]) -> SeqFeature:
    feature = copied(feature)
    for key in _NAMING_QUALIFIERS:
        if key in feature.qualifiers:
            feature.qualifiers[key] = [ids.get(old, old) for old in feature.qualifiers[key]]
    feature.id = first(feature.qualifiers, "ID", feature.id)
    return feature


def _change_keys(holder: dict[str, Any], field: str, ids: Mapping[str, str]) -> None:
    if field in holder:
        holder[field] = {ids.get(old, old): value for old, value in holder[field].items()}


def with_unique_ids(records: Iterable[SeqRecord], log: Log) -> Iterator[SeqRecord]:
    """Number each ID that an earlier record has used. The records given are not changed."""
    taken = UniqueNames()
    for record in records:
        taken.pack()
        features = whole_features(record)
        if ids := new_ids(features, taken):
            if told := ids_to_tell(features, ids):
                example = f"{told[0]} became {ids[told[0]]} on {record.id}"
                log.warn(kinds.ID_ON_OTHER_SEQUENCE, example, count=len(told))
            record = copy(record)
            record.annotations = dict(record.annotations)
            unclip(record)
            change_ids(record, ids)
            clip_features(record, Log())
        yield record
