"""The inputs of a job: files, handles, folders, databases, records, genes and trees."""

from __future__ import annotations

import os
import re
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sized
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import chain, filterfalse, islice
from typing import Any

from Bio.SeqRecord import SeqRecord

from ..formats.gff.db_connection import file_of
from ..formats.gff.db_reader import query
from ..genes.gene import Gene
from ..genes.transcript import Transcript
from ..phylo.plain_trees import is_tree
from ..reading.genes import records_of_genes
from ..reading.region import Region
from ..reporting.errors import FormatError, UsageError
from ..reporting.findings import Facts
from ..reporting.log import Kind, Log, kinds
from ..reporting.notices import notice_of
from ..streams.options import Limits, Options
from ..streams.source import Input, copy_of, is_path, is_read_once, name_of, open_input
from . import registry
from .registry import Format

_SOURCES = "a path, an open file, a record, a gene, a FeatureDB or a tree, or several of those"
_REPORT_OPENING = re.compile(
    rb'\[\n \{\n  "source": .*\n  "target": |<!DOCTYPE html>\n(?:.*\n)+?\.verdict \{'
)
_REPORT_OPENING_BYTES = 8192


@dataclass(frozen=True)
class Excerpt:
    """An input that brings its own reader: the caller's records, or a part of a file."""

    reader: Callable[[Input], Iterable[SeqRecord]]
    format: str | None = None
    name: str | None = None


class HoldsRecords(ABC):
    """A source that has been read already, as a ``Genome`` has."""

    @property
    @abstractmethod
    def records(self) -> list[SeqRecord]: ...


class RecordsOfGenes(list[SeqRecord]):
    """What is given by a source that has only genes and transcripts."""


def excerpt_of_database(database: Any, region: Region | None = None) -> Excerpt:
    name = name_of(getattr(database, "dbfn", database))
    return Excerpt(partial(query, database, region), registry.DATABASE.name, name)


def as_input(source: Any) -> Any:
    """Take a ``FeatureDB`` by its file, if it has one."""
    return (file_of(source) or excerpt_of_database(source)) if is_feature_db(source) else source


def is_source(thing: object) -> bool:
    return is_path(thing) or hasattr(thing, "read")


def is_same_file(one: Any, other: Any) -> bool:
    with suppress(OSError, ValueError, AttributeError, TypeError):
        first, second = (os.stat(item if is_path(item) else item.fileno()) for item in (one, other))
        return os.path.samestat(first, second) and first.st_size > 0
    return False


def refuse_input_as_output(inputs: Iterable[Any], target: Any) -> None:
    if is_path(target) and not os.path.exists(target):
        return
    if any(is_same_file(one, target) for one in inputs):
        raise UsageError(f"the output {name_of(target)} is also an input; choose another name")


def files_in(folder: str | os.PathLike[str]) -> list[str]:
    """List the files in and below a folder, in a fixed order, without the hidden ones.

    A folder that cannot be read is listed as a file, so that whoever opens it gets the error.
    """
    found: list[str] = []
    seen: set[str] = set()
    # Links wait until last, so that a folder with two paths is known by its own.
    pending = deque([os.fspath(folder)])
    while pending:
        parent = pending.pop()
        if (real := os.path.realpath(parent)) in seen:
            continue
        seen.add(real)
        try:
            names = sorted(name for name in os.listdir(parent) if not name.startswith("."))
        except OSError:
            found.append(parent)
            continue
        subfolders = []
        for path in [os.path.join(parent, name) for name in names]:
            if not os.path.isdir(path):
                found.append(path)
            elif os.path.islink(path):
                pending.appendleft(path)
            else:
                subfolders.append(path)
        pending += reversed(subfolders)
    return found


def is_folder(source: Any) -> bool:
    return is_path(source) and os.path.isdir(source)


def are_several(sources: list[Any]) -> bool:
    """A folder counts as several, so that its names do not depend on how much it holds."""
    return len(sources) > 1 or any(map(is_folder, sources))


def is_feature_db(source: object) -> bool:
    return hasattr(source, "dbfn") and hasattr(source, "conn")


def is_one(source: object) -> bool:
    """Tell one input from a collection of them."""
    is_object = isinstance(source, SeqRecord | Excerpt | HoldsRecords | Gene | Transcript)
    return is_object or is_tree(source) or is_feature_db(source) or is_source(source)


def given_in(source: Any) -> Iterable[Any]:
    """Return the inputs of a source, with the records of its genomes and genes in their place.

    The result is a list, unless records or trees come one by one and need not all be in memory.
    """
    if isinstance(source, RecordsOfGenes):
        return source
    if is_one(source):
        source = [source]
    if not isinstance(source, Iterable):
        raise TypeError(f"expected {_SOURCES}, not {type(source).__name__}")
    source = _values_of_mapping(source)
    rest = iter(source)
    leading = list(islice(rest, 1))
    items = map(_checked, chain(leading, rest))
    is_stream = leading and (isinstance(leading[0], SeqRecord) or is_tree(leading[0]))
    if is_stream and not isinstance(source, Sized):
        return _with_records_of_genes(items)
    listed = list(items)
    if listed and all(map(_is_gene, listed)):
        return RecordsOfGenes(records_of_genes(listed))
    return list(_with_records_of_genes(iter(listed)))


def _is_gene(item: object) -> bool:
    return isinstance(item, Gene | Transcript)


def _with_records_of_genes(items: Iterator[Any]) -> Iterator[Any]:
    """Replace genomes by their records. Those of all the genes come where the first gene was."""
    for item in items:
        if _is_gene(item):
            rest = [item, *items]
            yield from records_of_genes(filter(_is_gene, rest))
            yield from _with_records_of_genes(filterfalse(_is_gene, rest))
        elif isinstance(item, HoldsRecords):
            yield from item.records
        else:
            yield item


def _values_of_mapping(source: Any) -> Any:
    """Return the values of a mapping of records or genes, or any other source as it is."""
    values = iter(source.values() if isinstance(source, Mapping) else ())
    leading = next(values, None)
    is_of_records = isinstance(leading, SeqRecord) or _is_gene(leading)
    return chain([leading], values) if is_of_records else source


def _checked(source: Any) -> Any:
    if not is_one(source):
        raise TypeError(f"expected {_SOURCES}, not {type(source).__name__}")
    return source


def _is_report(path: str) -> bool:
    """Tell whether a file is what ``--report`` writes. Its name may be any."""
    try:
        with open(path, "rb") as handle:
            return bool(_REPORT_OPENING.match(handle.read(_REPORT_OPENING_BYTES)))
    except OSError:
        return False


class Folders:
    """Opens folders, and remembers what it has found in them."""

    def __init__(self, format: str | None, limits: Limits, also: Format | None = None) -> None:
        # Nothing in a file's content need show a stated format, unless that is XML.
        self._takes_all = format is not None and not registry.named(format).roots
        self._options, self._also = Options(limits=limits, recover=True), also
        self._formats: dict[str, Format] = {}
        self._skipped: dict[Kind, list[str]] = {}

    def opened(self, sources: Iterable[Any]) -> Iterator[Any]:
        """Replace each folder by those of its files that may be in one of our formats."""
        for source in sources:
            yield from filter(self.may_be_ours, files_in(source)) if is_folder(source) else [source]

    def may_be_ours(self, path: str) -> bool:
        """Tell whether a folder's file is an input. Whoever reads a damaged one gets its error."""
        if not os.path.isfile(path):
            return True
        if not _is_report(path) and (self._takes_all or self._looks_like_ours(path)):
            return True
        self._skipped.setdefault(kinds.UNKNOWN_FILES, []).append(path)
        return False

    def _looks_like_ours(self, path: str) -> bool:
        log, facts = Log(path, recover=True), Facts()
        try:
            with open_input(path, self._options, log, facts) as stream:
                log.recover = False
                if found := registry.recognised(stream):
                    self._formats[path] = found
                elif self._also and registry.looks_like(self._also, stream):
                    found = self._also
                is_ours = bool(found) or registry.is_meant_for_us(path, stream)
        except FormatError:
            is_ours = registry.is_meant_for_us(path, None)
        except OSError:
            return True
        return is_ours or bool(log.failures and facts.compression)

    def of_one_kind(self, sources: list[Any], *, trees: bool) -> list[Any]:
        """Skip a folder's trees if annotations are wanted, and the other way round."""

        def is_other(source: Any) -> bool:
            found = self._formats.get(source) if isinstance(source, str) else None
            return found is not None and not (found.holds_trees if trees else found.holds_sequences)

        wanted = [source for source in sources if not is_other(source)]
        if not 0 < len(wanted) < len(sources):
            return sources
        self._skipped[kinds.OTHER_FILES] = list(filter(is_other, sources))
        return wanted

    @property
    def skipped(self) -> list[str]:
        return [path for paths in self._skipped.values() for path in paths]

    def report_skipped(self, log: Log) -> None:
        for kind, paths in self._skipped.items():
            log.repairs[kind.text] = notice_of(kind, len(paths), "", features=list(paths))


def holding_trees(source: Any, format: str | None, options: Options) -> tuple[Any, bool]:
    """Tell whether a source holds trees. Also give it back, or a copy if a look has used it up."""
    if not is_source(source):
        return source, is_tree(source)
    if format is not None:
        return source, registry.named(format).holds_trees
    if is_read_once(source):
        source = copy_of(source)
    log = Log(name_of(source), recover=options.recover)
    with open_input(source, Options(limits=options.limits), log) as stream:
        found = registry.recognised(stream)
    if not is_path(source):
        source.seek(0)
    return source, found is not None and found.holds_trees
