"""Builds a gffutils database from records."""

from __future__ import annotations

import errno
import json
import os
import sqlite3
from collections.abc import Iterable, Iterator
from typing import Any

import gffutils
from Bio.SeqRecord import SeqRecord

from ...collector import collector_paused, with_collector
from ...errors import Log, UsageError
from ...records.features import Namer, annotations_of, with_string_lists
from ...records.residues import segments_of, seq_of
from ...records.sequences import UNNAMED, Sequence
from ...roundtrip.header import BULKY, header_for, header_text
from ...roundtrip.json_values import encodable, to_json
from ...roundtrip.scaffolding import order_patch
from ...streams.target import Output, replacing
from .db_schema import PIECE_LENGTH, TABLES, VERSION
from .rows import Row
from .tabulation import Table

_encode = json.JSONEncoder(separators=(",", ":")).encode
_PLACEHOLDER = "bioxmlio:placeholder"


class _Stored(gffutils.Feature):
    """A row for ``create_db`` that shows it no ``Parent``.

    gffutils passes relations through a tab-separated file, which breaks on a tab or a line end
    in an ID. So we insert the relations ourselves.
    """

    def __init__(self, key: str, seqid: str, row: Row) -> None:
        self.id = key
        self.seqid = seqid
        self.start, self.end = row.start, row.end
        self.attributes: dict[str, list[str]] = {}
        self._row = row

    def __bool__(self) -> bool:
        return True

    def astuple(self, encoding: str | None = None) -> tuple[Any, ...]:
        row = self._row
        columns = (row.source, row.type, row.start, row.end, row.score, row.strand, row.phase)
        return self.id, self.seqid, *columns, _encode(row.attributes), "[]", self.calc_bin()


class _Builder:
    def __init__(self, log: Log) -> None:
        self._log = log
        self.counts: list[int] = []
        self._keys = Namer()
        self._seqids = Namer()
        self._relations: list[tuple[str, str]] = []
        self._records: list[tuple[str, int, str, str]] = []
        self._residues: list[tuple[str, dict[int, str]]] = []
        self._placeholder = False

    def rows(self, records: Iterable[SeqRecord]) -> Iterator[_Stored]:
        for record in records:
            yield from self._rows_of(record)
        if not self._keys.taken:
            # gffutils refuses to build a database of no rows.
            self._placeholder = True
            yield _Stored(_PLACEHOLDER, "", Row(".", "region", 1, 1, ".", ".", ".", {}))

    def _rows_of(self, record: SeqRecord) -> Iterator[_Stored]:
        seqid = self._seqids.unique(
            str(record.id or "").encode(errors="replace").decode() or UNNAMED
        )
        if seqid != record.id:
            self._log.warn("a record got another seqid, to be unique", f"{record.id} is {seqid}")
        features = [with_string_lists(feature) for feature in record.features]
        table = Table(features, self._keys, {}, self._log, exact=True)
        for node, rows in table:
            number = 0
            for index, row in enumerate(rows):
                key = node.key
                # Later rows of a feature are named as gffutils' "create_unique" names them.
                while index and key in self._keys.taken:
                    number += 1
                    key = f"{node.key}_{number}"
                self._keys.taken.add(key)
                self._relations += [(parent.key, key) for parent in node.parents]
                yield _Stored(key, seqid, row)
        header = header_for(record, Sequence(seqid).record(), self._log)
        if order := order_patch([node.index for node in table.nodes]):
            header["order"] = order
        extras = {key: value for key, value in annotations_of(record).items() if key in BULKY}
        length = len(seq_of(record))
        self._records.append(
            (seqid, length, header_text(seqid, header), to_json(encodable(extras)))
        )
        self._residues.append((seqid, segments_of(seq_of(record))))
        self.counts.append(len(features))

    def complete(self, connection: sqlite3.Connection) -> None:
        connection.executescript(TABLES)
        run = connection.executemany
        if self._placeholder:
            connection.execute("DELETE FROM features")
        run("INSERT OR IGNORE INTO relations VALUES (?, ?, 1)", self._relations)
        connection.execute(
            "INSERT OR IGNORE INTO relations SELECT above.parent, below.child, 2 "
            "FROM relations above JOIN relations below ON below.parent = above.child"
        )
        connection.execute("INSERT INTO bioxmlio_meta VALUES ('format_version', ?)", [str(VERSION)])
        run("INSERT INTO bioxmlio_records VALUES (NULL, ?, ?, ?, ?)", self._records)
        pieces = (
            (seqid, start + offset, text[offset : offset + PIECE_LENGTH])
            for seqid, segments in self._residues
            for start, text in segments.items()
            for offset in range(0, len(text), PIECE_LENGTH)
        )
        run("INSERT INTO bioxmlio_residues VALUES (?, ?, ?)", pieces)
        connection.commit()


def _create(records: Iterable[SeqRecord], path: str, builder: _Builder) -> Any:
    database = gffutils.create_db(
        builder.rows(records),
        path,
        id_spec=":id:",
        dialect=dict(gffutils.constants.dialect),
        keep_order=True,
        # The file has a temporary name, so a crash while it is built harms nothing.
        pragmas=gffutils.constants.default_pragmas | {"synchronous": "OFF"},
    )
    try:
        builder.complete(database.conn)
    except BaseException:
        database.conn.close()
        raise
    return database


def build_in_memory(records: Iterable[SeqRecord], log: Log) -> Any:
    with collector_paused() as was_enabled:
        return _create(with_collector(records, was_enabled), ":memory:", _Builder(log))


def write(records: Iterable[SeqRecord], output: Output) -> list[int]:
    path = output.target
    if not isinstance(path, str | os.PathLike):
        raise UsageError("a database must be written to a path, not to a stream")
    if os.path.lexists(path) and not output.force:
        cause = "The database exists; force=True or --force replaces it"
        raise FileExistsError(errno.EEXIST, cause, os.fspath(path))
    builder = _Builder(output.log)
    with replacing(path) as temporary:
        try:
            _create(records, temporary, builder).conn.close()
        except sqlite3.OperationalError as error:
            raise OSError(
                errno.EIO, f"The database cannot be written: {error}", temporary
            ) from None
    return builder.counts
