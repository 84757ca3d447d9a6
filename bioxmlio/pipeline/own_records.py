"""Reads the records that a caller has made, so that they pass the same steps as a file's."""

from __future__ import annotations

from ast import literal_eval
from collections.abc import Iterable, Iterator
from contextlib import suppress
from copy import copy, deepcopy
from typing import Any

from Bio.Seq import Seq
from Bio.SeqFeature import SeqFeature
from Bio.SeqRecord import SeqRecord

from ..formats.gff.feature_rows import with_joined_rows
from ..genes.consistency import placed_rightly, with_unique_gtf_ids, with_unique_ids
from ..genes.foreign_features import is_nested, with_links
from ..genes.rereading import read_cds_again
from ..reading.supplied import supplies_anything, with_supplied_residues
from ..records.clipping import UNPLACED
from ..records.features import annotations_of, new_feature
from ..records.placement import PLACEMENTS
from ..records.references import EXPERIMENTS
from ..records.sequences import ANALYSES
from ..reporting.findings import Verdicts
from ..reporting.log import Log
from ..streams.collector import collector_paused
from ..streams.source import Input

# BioSQL and SeqXML give these as lists of one value, where other formats give the value.
_SINGLE = """topology molecule_type organism source date data_file_division sequence_version gi
    contig""".split()
# They give these as one value, where other formats give a list.
_LISTED = ("ncbi_taxid", "accessions", "keywords", "taxonomy")
# SeqXML turns each entry of these lists of ours into its text.
_OF_DICTS = (PLACEMENTS, UNPLACED, ANALYSES, EXPERIMENTS, "regions")


def read(records: Iterable[SeqRecord], stream: Input) -> Iterator[SeqRecord]:
    """Yield each record, or a copy if it needs a repair or if an option will change it."""
    options = stream.options
    is_changed = supplies_anything(stream) or options.changes_features or options.merge

    def placed(record: SeqRecord) -> SeqRecord:
        # These repairs were never refused under ``strict``.
        with stream.log.lenient() as log:
            record = placed_rightly(_with_usual_annotations(record), log)
        if is_changed:
            record = copy(record)
            record.annotations, record.dbxrefs = deepcopy(record.annotations), list(record.dbxrefs)
        return record

    # A CDS is completed with its residues, as in a file.
    for record in with_supplied_residues(map(placed, records), stream):
        with collector_paused(), stream.log.lenient() as log:
            record = _with_whole_genes(record, stream.verdicts, log)
            if is_changed:
                record.features = [_own_copy(one, stream.verdicts) for one in record.features]
                read_cds_again(record, stream.verdicts, log)
        yield record


def as_read(record: SeqRecord, log: Log) -> SeqRecord:
    """Return a record as ``read`` gives it with no options, for a function that edits it."""
    return _with_whole_genes(placed_rightly(_with_usual_annotations(record), log), Verdicts(), log)


def _with_whole_genes(record: SeqRecord, verdicts: Verdicts, log: Log) -> SeqRecord:
    """Link the features, tell repeated parents apart, and then join their rows."""
    has_nested = is_nested(record)
    linked = with_unique_ids(with_links(record, has_nested=has_nested), log)
    linked = with_unique_gtf_ids(linked, log)
    return with_joined_rows(linked, verdicts, log, was_nested=has_nested)


def _with_usual_annotations(record: SeqRecord) -> SeqRecord:
    annotations = annotations_of(record)
    changed: dict[str, Any] = {}
    for key in annotations.keys() & _SINGLE:
        if isinstance(values := annotations[key], list) and len(values) == 1:
            is_number = key == "sequence_version" and str(values[0]).isdecimal()
            changed[key] = int(values[0]) if is_number else values[0]
    for key in annotations.keys() & _LISTED:
        if isinstance(annotations[key], str | int):
            changed[key] = [str(annotations[key])]
    for key in annotations.keys() & _OF_DICTS:
        entries = [annotations[key]] if isinstance(annotations[key], str) else annotations[key]
        if isinstance(entries, list) and entries and all(isinstance(one, str) for one in entries):
            with suppress(ValueError, SyntaxError):
                changed[key] = list(map(literal_eval, entries))
    # BioSQL's records read from their database at each use, and cannot be copied or pickled.
    is_in_database = hasattr(record, "_adaptor")
    if not (changed or is_in_database):
        return record
    seq = Seq(bytes(record.seq)) if is_in_database and record.seq is not None else record.seq
    result = SeqRecord(seq, record.id, record.name, record.description, list(record.dbxrefs))
    result.features, result.annotations = record.features, annotations | changed
    if not is_in_database:
        result.letter_annotations = dict(record.letter_annotations)
    return result


def _own_copy(feature: SeqFeature, verdicts: Verdicts) -> SeqFeature:
    if id(feature) in verdicts.given:
        return feature  # It has just been made of rows.
    qualifiers = {key: list(values) for key, values in feature.qualifiers.items()}
    return new_feature(feature.location, feature.type, feature.id, qualifiers)
