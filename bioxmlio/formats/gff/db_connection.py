"""A database's own tables, and connections to it that work in any thread."""

from __future__ import annotations

import os
import sqlite3
import threading
import weakref
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import Any
from urllib.parse import quote

from Bio.Seq import SequenceDataAbstractBaseClass

from ...reporting.log import Log
from ...streams.source import SQLITE_MAGIC, is_path

# As in ``roundtrip.header``. Version 2 changed nothing in databases, so none has that number.
VERSION = 5
VERSIONS = (1, 3, 4, VERSION)
# Residues are stored in pieces, so that a region query reads only those it needs.
PIECE_LENGTH = 1 << 16
TABLES = """
CREATE TABLE bioxmlio_meta (key TEXT PRIMARY KEY, value TEXT NOT NULL);
CREATE TABLE bioxmlio_records (
    position INTEGER PRIMARY KEY,
    seqid TEXT UNIQUE NOT NULL,
    length INTEGER NOT NULL,
    header TEXT NOT NULL,  -- JSON: id, name, description, dbxrefs and annotations
    extras TEXT NOT NULL   -- JSON: the annotations that grow with the features
);
CREATE TABLE bioxmlio_residues (
    seqid TEXT NOT NULL,
    start INTEGER NOT NULL,  -- zero-based
    residues TEXT NOT NULL,
    PRIMARY KEY (seqid, start)
);
-- The next two only make look-ups quick. Format version 4 added them.
CREATE TABLE bioxmlio_names (
    name TEXT NOT NULL,    -- of a gene, a transcript or a CDS, as naming.search_form spells it
    feature TEXT NOT NULL  -- the id of its first row
);
CREATE INDEX bioxmlio_by_name ON bioxmlio_names (name, feature);
-- The span of each feature that has several rows, unless its parent covers the gaps between them.
CREATE TABLE bioxmlio_spans (seqid TEXT, start INTEGER, end INTEGER, feature TEXT);
CREATE INDEX bioxmlio_by_span ON bioxmlio_spans (seqid, start, end);
"""


def address_of(path: str) -> str:
    """Give the URI of an absolute path. A server's name must not stand where a URI has its host."""
    steps = path.replace(os.sep, "/")
    return f"file://{'' if steps.startswith('/') else '/'}{quote(os.fsencode(steps), safe='/:')}"


def file_of(database: Any) -> str:
    """Give the file of a path or of a ``FeatureDB``, which is empty if that is in memory."""
    if is_path(database):
        return os.fsdecode(os.path.abspath(database))
    with suppress(sqlite3.Error):
        return os.fsdecode(database.conn.execute("PRAGMA database_list").fetchone()[2])
    return file_of(database.dbfn) if is_path(database.dbfn) else ""


def is_sqlite(path: str | os.PathLike[str]) -> bool:
    with open(path, "rb", buffering=0) as handle:
        return handle.read(len(SQLITE_MAGIC)) == SQLITE_MAGIC


def explained(error: Exception) -> str:
    if isinstance(error, sqlite3.OperationalError) and "locked" in str(error):
        return "the database is locked by another connection; try again when that has finished"
    if isinstance(error, sqlite3.ProgrammingError):
        return f"the connection to the database cannot be used: {error}"
    return f"this is not a sound gffutils database: {error}"


class Connection:
    """Uses a ``FeatureDB``'s own connection, which sees its latest edits, while SQLite allows."""

    def __init__(self, database: Any, log: Log) -> None:
        self._file = file_of(database)
        self._is_ours = False
        self._lock = threading.Lock()
        if not is_path(database):
            self._connection: sqlite3.Connection = database.conn
            return
        if not is_sqlite(database):
            raise log.error("this is not a gffutils database")
        self._connect()

    def _connect(self) -> None:
        address = f"{address_of(self._file)}?mode=ro"
        self._connection = sqlite3.connect(address, uri=True, check_same_thread=False)
        self._is_ours = True
        # A ``Genome``, or a record's residues, may use it for as long as they live.
        weakref.finalize(self, self._connection.close)

    def execute(self, sql: str, values: Sequence[Any] | Mapping[str, Any] = ()) -> sqlite3.Cursor:
        try:
            return self._connection.execute(sql, values)
        except sqlite3.ProgrammingError:
            if self._is_ours or not self._file:
                raise
        self._connect()
        return self._connection.execute(sql, values)

    @contextmanager
    def unchanging(self) -> Iterator[None]:
        """Lock the file once for several queries, and not for each."""
        if not self._is_ours:
            yield
            return
        with self._lock:
            self._connection.execute("BEGIN")
            try:
                yield
            finally:
                self._connection.rollback()

    def close(self) -> None:
        if self._is_ours:
            self._connection.close()


class StoredResidues(SequenceDataAbstractBaseClass):
    """A whole sequence in a database. Only the pieces that are asked for are read."""

    __slots__ = ("_connection", "_latest", "_length", "_seqid")

    def __init__(self, connection: Connection, seqid: str, length: int) -> None:
        self._connection, self._seqid, self._length = connection, seqid, length
        self._latest = (-1, b"")

    def __len__(self) -> int:
        return self._length

    def __reduce__(self) -> tuple[Any, ...]:
        return bytes, (self[:],)

    def __getitem__(self, index: Any) -> Any:
        positions = range(self._length)[index]
        if isinstance(positions, int):
            return self[positions : positions + 1][0]
        if not positions:
            return b""
        low, high = sorted((positions[0], positions[-1]))
        starts = range(low - low % PIECE_LENGTH, high + 1, PIECE_LENGTH)
        data = b"".join(map(self._piece, starts))
        return data[low - starts[0] : high + 1 - starts[0]][:: positions.step]

    def _piece(self, start: int) -> bytes:
        latest = self._latest
        if latest[0] != start:
            sql = (
                "SELECT CAST(residues AS BLOB) FROM bioxmlio_residues WHERE seqid = ? AND start = ?"
            )
            (data,) = self._connection.execute(sql, [self._seqid, start]).fetchone()
            latest = self._latest = start, data
        return latest[1]
