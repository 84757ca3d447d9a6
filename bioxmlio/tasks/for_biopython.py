"""What Biopython's own functions run for our formats. They take no options, and return a count."""

from __future__ import annotations

from collections.abc import Generator, Iterable, Iterator
from contextlib import suppress
from typing import Any
from weakref import WeakKeyDictionary

from Bio.Align import MultipleSeqAlignment
from Bio.SeqRecord import SeqRecord

from ..pipeline.job import Job
from ..reporting.errors import EMPTY_FILE, FormatError, UsageError
from ..reporting.log import Log, kinds, warn_now
from ..reporting.report import Report
from ..streams.options import Options, Source, Version
from ..streams.source import check_readable, is_path, name_of
from ..streams.target import Output
from .convert import Steps, convert_with_accounts
from .write import write

# Where the document that we last wrote to a handle ends. AlignIO calls us for each alignment.
_DOCUMENT_ENDS: WeakKeyDictionary[Any, int | None] = WeakKeyDictionary()


def parse_records(source: Source, format: str) -> Generator[SeqRecord, None, None]:
    check_readable(source)
    return _records_or_none(source, format)


def _records_or_none(source: Source, format: str) -> Generator[SeqRecord, None, None]:
    try:
        yield from Job(source, format, Options()).records()
    except FormatError as error:
        if not _is_empty_table(error, format):
            raise


def _is_empty_table(error: FormatError, format: str) -> bool:
    """To Biopython, such a file has no records."""
    return error.cause == EMPTY_FILE and format in ("gff3", "gtf")


def write_records(records: Iterable[SeqRecord], target: Source, format: str) -> int:
    if _follows_our_document(target):
        kind = kinds.SECOND_DOCUMENT
        if isinstance(records, MultipleSeqAlignment):
            raise UsageError(f"{kind.text}; write one alignment to each {format} file")
        warn_now(kind, file=name_of(target))
    count = _counted(write(records, target, format), target)
    if not is_path(target):
        with suppress(TypeError):
            _DOCUMENT_ENDS[target] = _position(target)
    return count


def convert_records(
    source: Source, target: Source, from_format: str, to_format: str, molecule_type: str | None
) -> int:
    stated = {"molecule_type": molecule_type} if molecule_type else {}
    output = Output(target, Log(name_of(target)))
    steps = Steps(annotations=stated)
    try:
        report, _ = convert_with_accounts(source, output, from_format, to_format, {}, steps)
    except FormatError as error:
        if not _is_empty_table(error, from_format):
            raise
        report = write([], target, to_format)
    return _counted(report, target)


def parse_trees(handle: Source, format: str, options: dict[str, Any]) -> Iterator[Any]:
    return Job(handle, format, Options.of(options)).trees(may_be_empty=True)


def write_trees(
    trees: Any, handle: Source, format: str, version: Version | None = None, **layout: Any
) -> int:
    # Bio.Phylo's own writer takes these two. We always write indented UTF-8.
    if unknown := layout.keys() - {"encoding", "indent"}:
        raise TypeError(f"unknown option {unknown.pop()!r}")
    return _counted(write(trees, handle, format, version=version), handle)


def _position(handle: Any) -> int | None:
    try:
        return int(handle.tell())
    except (AttributeError, OSError, TypeError, ValueError):
        return None


def _follows_our_document(target: Source) -> bool:
    return target in _DOCUMENT_ENDS and _DOCUMENT_ENDS[target] == _position(target)


def _counted(report: Report, target: Source) -> int:
    """The rest of a report becomes warnings."""
    log = Log(name_of(target))
    log.repairs = {one.kind: one for one in report.repairs if one.file == log.file}
    log.losses = {one.kind: one for one in report.losses}
    log.announce(losses=True)
    return report.records or report.trees
