"""Registers the formats with Biopython. No other module touches its private tables."""

from __future__ import annotations

import io
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from types import SimpleNamespace
from typing import Any, ClassVar
from weakref import WeakKeyDictionary

from Bio import SeqIO
from Bio.Align import MultipleSeqAlignment
from Bio.Phylo import _io as phylo_io
from Bio.SeqRecord import SeqRecord

from . import registry
from .errors import Log, Report, UsageError
from .options import Options, Source, Version
from .pipeline import new_log, read_records, read_trees
from .streams.source import check_readable, is_path, name_of
from .streams.target import Output
from .tasks.convert import convert_noting
from .tasks.write import write

_WRITTEN = ("game", "chaos", "chaosxml", "xff", "gff3")
_READ = (*_WRITTEN, "gtf", "chado", "phyloxml")
_BUILT_IN = ("genbank", "gb", "embl", "fasta")
# Where the document that we last wrote to a handle ends. AlignIO calls us for each alignment.
_DOCUMENT_ENDS: WeakKeyDictionary[Any, int | None] = WeakKeyDictionary()


class _RecordIterator:
    """A plain class, because Biopython's base classes changed in 1.85 and 1.86."""

    format: ClassVar[str]
    modes = "bt"

    def __init__(self, source: Source) -> None:
        check_readable(source)
        options = Options()
        self._records = read_records(source, self.format, options, new_log(source, options))

    def __iter__(self) -> _RecordIterator:
        return self

    def __next__(self) -> SeqRecord:
        return next(self._records)

    def __enter__(self) -> _RecordIterator:
        return self

    def __exit__(self, *_: object) -> None:
        self._records.close()


class _RecordWriter:
    format: ClassVar[str]
    modes = "t"

    def __init__(self, target: Source) -> None:
        self._target = target

    def write_file(self, records: Iterable[SeqRecord]) -> int:
        target, log = self._target, Log(name_of(self._target))
        if _follows_our_document(target):
            cause = "the output already holds a document, and a second one cannot be read after it"
            if isinstance(records, MultipleSeqAlignment):
                raise UsageError(f"{cause}; write one alignment to each {self.format} file")
            log.warn(cause, "give all the records to one call")
            log.announce()
        count = _counted(write(records, target, self.format), target)
        if not is_path(target):
            with suppress(TypeError):
                _DOCUMENT_ENDS[target] = _position(target)
        return count

    @classmethod
    def to_string(cls, record: SeqRecord) -> str:
        handle = io.StringIO()
        cls(handle).write_file([record])
        return handle.getvalue()


def _position(handle: Any) -> int | None:
    try:
        return int(handle.tell())
    except (AttributeError, OSError, TypeError, ValueError):
        return None


def _follows_our_document(target: Source) -> bool:
    return target in _DOCUMENT_ENDS and _DOCUMENT_ENDS[target] == _position(target)


def _counted(report: Report, target: Source) -> int:
    """Biopython's functions return only a count, so the rest of a report becomes warnings."""
    log = Log(name_of(target))
    log.repairs = {one.kind: one for one in report.repairs if one.file == log.file}
    log.losses = {one.kind: one for one in report.losses}
    log.announce(losses=True)
    return report.records or report.trees


def _convert(from_format: str, to_format: str, source: Source, target: Source) -> int:
    # SeqIO.convert checks this argument, and does not pass it on to a converter.
    molecule_type = sys._getframe(1).f_locals.get("molecule_type")
    stated = {"molecule_type": molecule_type} if molecule_type else {}
    output = Output(target, Log(name_of(target)))
    report, _ = convert_noting(source, output, from_format, to_format, None, {}, annotations=stated)
    return _counted(report, target)


def _parse_trees(handle: Source, **options: Any) -> Iterator[Any]:
    checked = Options.of(options)
    return read_trees(handle, "phyloxml", checked, new_log(handle, checked), may_be_empty=True)


def _write_trees(trees: Any, handle: Source, version: Version | None = None, **layout: Any) -> int:
    # Bio.Phylo's own writer takes these two. We always write indented UTF-8.
    if unknown := layout.keys() - {"encoding", "indent"}:
        raise TypeError(f"unknown option {unknown.pop()!r}")
    return _counted(write(trees, handle, "phyloxml", version=version), handle)


# Biopython's tables are declared to hold its own modules and classes, and take any like them.
_PHYLOXML: Any = SimpleNamespace(parse=_parse_trees, write=_write_trees)


def use_lossless_phyloxml() -> None:
    """Make Bio.Phylo's format name ``phyloxml`` use our reader and writer, in this process.

    >>> from Bio import Phylo
    >>> bioxmlio.use_lossless_phyloxml()
    >>> tree = Phylo.read("examples/data/family.phyloxml", "phyloxml")
    >>> tree.find_any(name="glow1").taxonomy.authority
    'this example'
    """
    phylo_io.supported_formats["phyloxml"] = _PHYLOXML


def register() -> None:
    for name in _READ:
        stem = registry.named(name).name.capitalize()
        SeqIO._FormatToIterator.setdefault(
            name, type(f"{stem}Iterator", (_RecordIterator,), {"format": name})
        )
        if name in _WRITTEN:
            writer: Any = type(f"{stem}Writer", (_RecordWriter,), {"format": name})
            SeqIO._FormatToWriter.setdefault(name, writer)
    for source in (*_READ, *_BUILT_IN):
        for target in (*_WRITTEN, *_BUILT_IN):
            if source in _READ or target in _WRITTEN:
                SeqIO._converter.setdefault((source, target), partial(_convert, source, target))
    phylo_io.supported_formats["phyloxml-lossless"] = _PHYLOXML
