"""Sequence names that other programs take."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from copy import copy

from Bio.SeqRecord import SeqRecord

from ..errors import Log
from ..streams.ascii_text import flat_text
from .sequences import UNNAMED
from .unique_names import UniqueNames

# GFF3 allows a few more, but a colon or a bar means something in a region or a FASTA title.
_UNSAFE = re.compile(r"[^A-Za-z0-9_.-]+")
_AFTER_DATABASE = re.compile(r"[^:]+:(([^:]+?)(?:\.[0-9]+)?)")
_ACCESSION = re.compile(r"[A-Z][0-9]{5}|[A-Z]{2,6}_?[0-9]{6,11}")
_PLACEHOLDERS = ("<unknown id>", "<unknown name>", "", None)


def id_of(record: SeqRecord) -> str:
    for name in (record.id, record.name):
        if name not in _PLACEHOLDERS:
            return str(name)
    return UNNAMED


def name_of_record(record: SeqRecord) -> str:
    return id_of(record) if record.name in _PLACEHOLDERS else str(record.name)


def description_of(record: SeqRecord) -> str:
    return "" if record.description in ("<unknown description>", None) else str(record.description)


def safe(name: str) -> str:
    return _UNSAFE.sub("_", flat_text(name, Log())).lstrip(".-").rstrip(".") or UNNAMED


def without_database(record: SeqRecord) -> str:
    """Give a record's id, without the database that Chaos puts before an accession."""
    found = _AFTER_DATABASE.fullmatch(id_of(record))
    if found and (record.name in found.groups() or _ACCESSION.fullmatch(found[2])):
        return found[1]
    return id_of(record)


def renamed(record: SeqRecord, name: str) -> SeqRecord:
    """Give a copy that shares all else with the record."""
    result = copy(record)
    result.id = result.name = name
    return result


def with_safe_names(records: Iterable[SeqRecord], log: Log) -> Iterator[SeqRecord]:
    """Give each record one name, which is unique and needs no escaping in any format."""
    names = UniqueNames("_")
    for record in records:
        yield renamed(record, _safe_name(record, names, log))


def with_safe_ids(records: Iterable[SeqRecord], log: Log) -> Iterator[SeqRecord]:
    """Like ``with_safe_names``, but a record that needs no new id keeps its second name."""
    # A database numbers repeats in this way too.
    ids, second_names = UniqueNames("."), set()
    for record in records:
        name = _safe_name(record, ids, log)
        if name != record.id or record.name in second_names:
            record = renamed(record, name)
        second_names.add(record.name)
        yield record


def _safe_name(record: SeqRecord, taken: UniqueNames, log: Log) -> str:
    choices = (without_database(record), name_of_record(record))
    name = taken.unique(next((one for one in choices if safe(one) == one), safe(choices[0])))
    if name != id_of(record):
        log.lose(
            "the sequence names that were not safe or not unique",
            f"{record.id} became {name}",
        )
    return name
