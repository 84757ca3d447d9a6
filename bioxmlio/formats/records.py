"""Reads the records that a caller has made, so that they pass the same steps as a file's."""

from __future__ import annotations

from collections.abc import Iterable
from copy import copy, deepcopy
from operator import is_

from Bio.SeqRecord import SeqRecord

from ..genes.consistency import repaired
from ..reading.supplied import with_supplied_residues
from ..records.features import all_with_string_lists, new_feature
from ..reporting.log import Log
from ..streams.collector import collector_paused
from ..streams.source import Input


def read(records: Iterable[SeqRecord], stream: Input) -> Iterable[SeqRecord]:
    """Yield each record, or a copy if it needs a repair or if an option will change it."""
    return with_supplied_residues((_as_read(record, stream) for record in records), stream)


def _as_read(record: SeqRecord, stream: Input) -> SeqRecord:
    options, log = stream.options, Log(stream.log.file)
    with collector_paused():
        record = repaired(record, log)
        features = all_with_string_lists(record.features)
        if not all(map(is_, features, record.features)):
            record = copy(record)
            record.features = features
        is_supplied = options.fasta is not None or options.genetic_code
        if is_supplied or options.changes_features or options.merge:
            record = _own_copy(record)
    stream.log.take(log)
    return record


def _own_copy(record: SeqRecord) -> SeqRecord:
    result = copy(record)
    result.annotations, result.dbxrefs = deepcopy(record.annotations), list(record.dbxrefs)
    result.features = [
        new_feature(
            feature.location,
            feature.type,
            feature.id,
            {key: list(values) for key, values in feature.qualifiers.items()},
        )
        for feature in record.features
    ]
    return result
