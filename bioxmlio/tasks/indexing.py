"""What ``SeqIO.index`` and ``SeqIO.index_db`` run for our formats."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing
from functools import cached_property, partial
from typing import NamedTuple

from Bio.SeqRecord import SeqRecord

from ..formats.gff.reader import SortedLines
from ..pipeline.inputs import Excerpt
from ..pipeline.job import Job
from ..reporting.log import Log
from ..streams.options import Options
from ..streams.source import open_input
from ..streams.spooling import Shelf, TextStore
from .for_biopython import parse_records


class _Entry(NamedTuple):
    """A record's id, and how to get it and its text."""

    id: str
    record: Callable[[], SeqRecord]
    text: Callable[[], str] | None = None


class RandomAccess:
    """One file, as Biopython's indexes want it. What they take for an offset is a record's number.

    Rows or records wait in a temporary file, which also serves a compressed one.
    """

    def __init__(self, filename: str | os.PathLike[str], format: str) -> None:
        self._path, self._format = os.fspath(filename), format
        # Biopython closes this.
        self._handle = ExitStack()

    def __del__(self) -> None:
        if "_handle" in vars(self):
            self._handle.close()

    def __iter__(self) -> Iterator[tuple[str, int, int]]:
        return ((entry.id, number, 0) for number, entry in enumerate(self._entries))

    def get(self, number: int) -> SeqRecord:
        return self._entries[number].record()

    def get_raw(self, number: int) -> bytes:
        if text := self._entries[number].text:
            return text().encode()
        raise NotImplementedError(
            f"a record is no one stretch of a {self._format} file; use record.format instead"
        )

    @cached_property
    def _entries(self) -> list[_Entry]:
        return list(self._of_rows() if self._format in ("gff3", "gtf") else self._of_document())

    def _of_rows(self) -> Iterator[_Entry]:
        store = self._handle.enter_context(closing(TextStore()))
        with open_input(self._path, Options(), Log(self._path)) as stream:
            lines = SortedLines(store, stream, is_gtf=self._format == "gtf")
        stream.log.announce()

        def record_named(name: str) -> SeqRecord:
            excerpt = Excerpt(lines.sequence(name), self._format, self._path)
            (record,) = Job(excerpt, None, Options()).records()
            return record

        for name in lines.names:
            (bare,) = lines.sequence(name, with_rows=False)(stream)
            yield _Entry(str(bare.id), partial(record_named, name), partial(lines.text_of, name))

    def _of_document(self) -> Iterator[_Entry]:
        shelf = self._handle.enter_context(closing(Shelf()))
        for record in parse_records(self._path, self._format):
            yield _Entry(str(record.id), partial(shelf.get, shelf.put(record)))
