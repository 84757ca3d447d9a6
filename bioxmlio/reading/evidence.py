"""The options ``analyses`` and ``sequences``: what a file has besides its annotation."""

from __future__ import annotations

from Bio.SeqFeature import SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord

from ..records.clipping import UNPLACED, unplaced_feature
from ..records.feature_types import MATCHES
from ..records.features import annotations_of, first
from ..records.locations import joined, parts_of
from ..records.residues import segments_of, seq_of
from ..records.sequences import ANALYSES, SEQUENCES, Sequence


def without_analyses(records: list[SeqRecord]) -> list[SeqRecord]:
    """Remove the results of analyses from some records, and return those."""
    for record in records:
        _drop_analyses(record)
    return records


def is_computed(feature: SeqFeature) -> bool:
    return feature.type in MATCHES or first(feature.qualifiers, "is_analysis") == "1"


def _drop_analyses(record: SeqRecord) -> None:
    dropped: set[str] = set()
    kept = []
    for feature in record.features:
        parents = feature.qualifiers.get("Parent")
        if is_computed(feature) or (parents and dropped.issuperset(parents)):
            dropped.add(feature.id)
        else:
            kept.append(feature)
    record.features = kept
    annotations_of(record).pop(ANALYSES, None)


def other_sequences(records: list[SeqRecord]) -> list[SeqRecord]:
    """Return the cDNAs, peptides and subjects that some records store, unless they are there."""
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
    given = {record.id: segments_of(seq_of(record)) for record in records if record.id in others}
    return [
        other for name, other in others.items() if given.get(name) != segments_of(seq_of(other))
    ]
