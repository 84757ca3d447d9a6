"""The options ``coordinates``, ``analyses`` and ``sequences``."""

from __future__ import annotations

from collections.abc import Iterator

from Bio.Seq import Seq
from Bio.SeqFeature import SimpleLocation
from Bio.SeqRecord import SeqRecord

from ..records.clipping import UNPLACED, clip_features, guessed_length, unplaced_feature
from ..records.feature_types import MATCHES
from ..records.features import annotations_of, first
from ..records.locations import joined, parts_of
from ..records.placement import lift
from ..records.sequences import ANALYSES, SEQUENCES, Sequence
from ..reporting.log import Log
from ..streams.options import Options
from .joining import merge_tiles
from .results import results_to_transcripts


def apply_options(records: list[SeqRecord], options: Options, log: Log) -> list[SeqRecord]:
    """Take unclipped records, whose length is 0 if the file gives none."""
    for record in records:
        if options.genes_from:
            results_to_transcripts(record, options.genes_from, log)
        if not options.analyses:
            _drop_analyses(record)
        if options.coordinates == "parent":
            lift(record, log)
        if not len(record):
            record.seq = Seq(None, guessed_length(record.features))
    if options.coordinates == "parent":
        records = merge_tiles(records, log)
    for record in records:
        clip_features(record, log)
    if options.sequences == "all":
        return records + list(_other_sequences(records))
    return records


def _drop_analyses(record: SeqRecord) -> None:
    dropped: set[str] = set()
    kept = []
    for feature in record.features:
        parents = feature.qualifiers.get("Parent")
        computed = feature.type in MATCHES or first(feature.qualifiers, "is_analysis") == "1"
        if computed or (parents and dropped.issuperset(parents)):
            dropped.add(feature.id)
        else:
            kept.append(feature)
    record.features = kept
    annotations_of(record).pop(ANALYSES, None)


def _other_sequences(records: list[SeqRecord]) -> Iterator[SeqRecord]:
    others: dict[str, SeqRecord] = {}
    for record in records:
        for name, entry in annotations_of(record).get(SEQUENCES, {}).items():
            others.setdefault(name, Sequence.from_entry(name, entry).record())
    for record in records:
        for entry in annotations_of(record).get(UNPLACED, ()):
            feature = unplaced_feature(entry)
            parts = parts_of(feature.location)
            if len({part.ref for part in parts}) == 1 and parts[0].ref in others:
                host = others[parts[0].ref]
                local = [SimpleLocation(part.start, part.end, part.strand) for part in parts]
                feature.location = joined(local)
                feature.qualifiers.pop("Parent", None)
                host.features.append(feature)
    return iter(others.values())
