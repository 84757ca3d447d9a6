"""The reading option ``rename``."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from copy import copy
from typing import Any

from Bio.SeqFeature import SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord

from ..records.features import annotations_of, copied
from ..records.locations import joined, parts_of
from ..records.placement import PLACEMENTS, parent_name
from ..records.renaming import renamed, with_new_subjects
from ..records.sequences import SEQUENCES, id_of, without_database
from ..reporting.findings import Facts
from ..reporting.log import Log, kinds


def with_new_names(record: SeqRecord, names: Mapping[str, str], facts: Facts) -> SeqRecord:
    """Return a copy of a record, with sequences renamed wherever it names them."""

    def new(*old: str | None) -> str | None:
        name = next((names[one] for one in old if one and one in names), None)
        if name:
            facts.options_used.add("rename")
        return name

    name = new(record.id, without_database(record), record.name)
    result = renamed(record, name) if name else copy(record)
    facts.renamings.append((id_of(record), id_of(result)))
    result.annotations = dict(record.annotations)
    _rename_parents(annotations_of(result), new)
    result.features = [_with_new_refs(feature, new) for feature in record.features]
    return with_new_subjects(result, new)


def report_clashes(renamings: Iterable[tuple[str, str]], log: Log) -> None:
    old_id_of: dict[str, str] = {}
    for old, new in renamings:
        if old_id_of.setdefault(new, old) != old:
            log.warn(kinds.RENAMED_ALIKE, new)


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
