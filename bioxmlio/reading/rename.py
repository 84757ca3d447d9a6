"""The reading option ``rename``."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from copy import copy
from typing import Any

from Bio.SeqFeature import SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord

from ..records.features import annotations_of, copied
from ..records.locations import joined, parts_of
from ..records.placement import PLACEMENTS, parent_name
from ..records.sequences import SEQUENCES, id_of, renamed, without_database
from ..reporting.log import Log


def with_new_names(
    records: Iterable[SeqRecord], names: Mapping[str, str], log: Log
) -> Iterator[SeqRecord]:
    """Rename sequences, wherever a record names them. The records given are not changed."""
    used: set[object] = set()
    old_id_of: dict[str, str] = {}

    def new(*old: str | None) -> str | None:
        used.update(names.keys() & old)
        return next((names[one] for one in old if one and one in names), None)

    for record in records:
        name = new(record.id, without_database(record), record.name)
        result = renamed(record, name) if name else copy(record)
        old_id = id_of(record)
        if old_id_of.setdefault(id_of(result), old_id) != old_id:
            log.warn("two sequences now have one name", id_of(result))
        result.annotations = dict(record.annotations)
        _rename_parents(annotations_of(result), new)
        result.features = [_with_new_refs(feature, new) for feature in record.features]
        yield result
    if not used:
        log.warn("no sequence has a name that was to be renamed", ", ".join(list(names)[:5]))


def _rename_parents(annotations: dict[str, Any], new: Callable[..., str | None]) -> None:
    steps = []
    for step in annotations.get(PLACEMENTS, ()):
        old, others = step["sequence"], annotations.get(SEQUENCES, {})
        name = new(old, parent_name(annotations, step))
        steps.append(step | {"sequence": name or old})
        if name and old in others:
            entry = others[old] | {"qualifiers": others[old]["qualifiers"] | {"Name": [name]}}
            annotations[SEQUENCES] = {key: one for key, one in others.items() if key != old} | {
                name: entry
            }
    if steps:
        annotations[PLACEMENTS] = steps


def _with_new_refs(feature: SeqFeature, new: Callable[..., str | None]) -> SeqFeature:
    parts = parts_of(feature.location)
    if not any(part.ref and new(part.ref) for part in parts):
        return feature
    result = copied(feature)
    parts = [SimpleLocation(p.start, p.end, p.strand, new(p.ref) or p.ref, p.ref_db) for p in parts]
    result.location = joined(parts, getattr(feature.location, "operator", "join"))
    return result
