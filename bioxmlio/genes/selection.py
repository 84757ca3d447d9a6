"""The reading option ``region``: the gene models that reach into a stretch of a sequence."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from Bio.SeqRecord import SeqRecord

from ..records.clipping import whole_features, with_features
from ..records.features import copied
from ..records.hierarchy import linked_groups
from ..records.locations import extent
from ..records.regions import Region, stretch_of
from ..records.sequence_names import id_of
from .model.inferred_parents import parent_indexes


def in_region(records: Iterable[SeqRecord], region: Region) -> Iterator[SeqRecord]:
    """Yield each record that a region lies on, with the gene models that reach into it."""
    others: list[str] = []
    is_found = False
    for record in records:
        if (stretch := stretch_of(record, region)) is None:
            others.append(id_of(record))
            continue
        is_found = True
        is_whole = region.end is None or region.typed in (record.id, record.name)
        yield record if is_whole else _selected(record, *stretch)
    if not is_found:
        raise region.not_found(others)


def _selected(record: SeqRecord, start: int, end: int) -> SeqRecord:
    features = whole_features(record)
    model_of = linked_groups(parent_indexes(features))
    reached = set()
    for model, feature in zip(model_of, features, strict=True):
        around = extent([feature.location])
        if around is None:
            continue
        # A site between two bases lies on the one before it.
        if min(around.start, around.end - 1) < end and max(around.end, 1) > start:
            reached.add(model)
    kept = [copied(one) for model, one in zip(model_of, features, strict=True) if model in reached]
    return with_features(record, kept)
