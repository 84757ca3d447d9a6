"""Links the features that other code has made by ``ID`` and ``Parent``, as a reader does.

bcbio-gff and old Biopython nest features in ``sub_features``. A program may link its own by ``id``.
"""

from __future__ import annotations

from copy import copy
from operator import is_

from Bio.SeqFeature import SeqFeature
from Bio.SeqRecord import SeqRecord

from ..records.features import (
    NO_ID,
    UPWARD_LINKS,
    all_with_string_lists,
    copied,
    first,
    with_string_lists,
)
from ..records.locations import to_text
from ..records.unique_names import UniqueNames


def with_links(record: SeqRecord, *, has_nested: bool) -> SeqRecord:
    """Return the record, or a copy whose features are in one list and linked by ``ID``."""
    features = _unnested(record.features) if has_nested else record.features
    features = with_ids(all_with_string_lists(features))
    if len(features) == len(record.features) and all(map(is_, features, record.features)):
        return record
    result = copy(record)
    result.features = features
    return result


def is_nested(record: SeqRecord) -> bool:
    return any(getattr(feature, "sub_features", None) for feature in record.features)


def with_nested(features: list[SeqFeature]) -> list[SeqFeature]:
    """Return the features themselves, and after them those that are only nested in them."""
    found, seen = list(features), set(map(id, features))
    for feature in found:
        found += [child for child in _nested_in(feature) if id(child) not in seen]
        seen.update(map(id, _nested_in(feature)))
    return found


def _nested_in(feature: SeqFeature) -> list[SeqFeature]:
    return list(getattr(feature, "sub_features", None) or ())


def _own_id(feature: SeqFeature) -> str:
    return "" if feature.id in (NO_ID, None) else str(feature.id)


def _unnested(features: list[SeqFeature]) -> list[SeqFeature]:
    """List each feature once, though it may be under several parents and in the list too."""
    found: dict[object, SeqFeature] = {}
    parents_of: dict[object, dict[str, None]] = {}
    names = UniqueNames()
    pending: list[tuple[SeqFeature, SeqFeature | None]] = [(one, None) for one in features[::-1]]
    while pending:
        given, parent = pending.pop()
        feature = copied(with_string_lists(given))
        name = first(feature.qualifiers, "ID") or _own_id(given)
        key: object = id(given)
        if name or "Parent" in feature.qualifiers:
            key = name, given.type, to_text(given.location), str(feature.qualifiers)
        if key not in found:
            found[key] = feature
            # The rows of a CDS share its ID until they are joined.
            if _nested_in(given):
                name = names.unique(name or given.type)
            if name:
                feature.id, feature.qualifiers["ID"] = name, [name]
            pending += [(child, feature) for child in _nested_in(given)[::-1]]
        if parent is not None:
            parents_of.setdefault(key, {})[parent.id] = None
    for key, names_of_parents in parents_of.items():
        found[key].qualifiers["Parent"] = list(names_of_parents)
    return list(found.values())


def with_ids(features: list[SeqFeature]) -> list[SeqFeature]:
    """If a link names an ``id`` and no ``ID``, give each linked feature its ``id`` as ``ID``."""
    unnamed = {_own_id(one) for one in features if "ID" not in one.qualifiers} - {""}
    if not unnamed:
        return features
    named = {
        name for one in features for key in UPWARD_LINKS for name in one.qualifiers.get(key, ())
    }
    named -= {first(one.qualifiers, "ID") for one in features}
    if named.isdisjoint(unnamed):
        return features
    result = []
    for feature in features:
        name = "" if "ID" in feature.qualifiers else _own_id(feature)
        if name and (name in named or "Parent" in feature.qualifiers):
            feature = copied(feature)
            feature.qualifiers = {"ID": [name], **feature.qualifiers}
        result.append(feature)
    return result
