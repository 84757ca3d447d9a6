"""Builds a gffutils database from records."""

from __future__ import annotations

import errno
import json
import logging
import os
import sqlite3
import threading
from collections.abc import Iterable, Iterator
from contextlib import closing
from typing import Any, NamedTuple

import gffutils
from Bio.SeqRecord import SeqRecord
from gffutils.bins import bins

from ...genes.naming import names_in, other_names_in, search_form
from ...records.feature_types import GENES, LANDMARKS, MATCHES, TRANSCRIPTS
from ...records.features import annotations_of
from ...records.locations import extent, parts_of
from ...records.residues import segments_of, seq_of
from ...records.sequences import UNNAMED, Sequence
from ...records.unique_names import UniqueNames
from ...reporting.errors import UsageError
from ...reporting.log import Log, kinds
from ...roundtrip.edited_proteins import add_protein_checksums
from ...roundtrip.header import BULKY, encodable, header_for, header_text, to_json
from ...roundtrip.settling import order_patch
from ...streams.collector import collector_paused
from ...streams.target import Output, is_replaceable, replacing
from ...writing.outline import Node
from .db_connection import PIECE_LENGTH, TABLES, VERSION
from .layout import directives_of, reach_of
from .row_text import escaped_seqid
from .tabulation import Table

_encode = json.JSONEncoder(separators=(",", ":")).encode
_INSERT_FEATURE = (
    "INSERT INTO features (id, seqid, source, featuretype, start, end, score, strand, frame, "
    "attributes, extra, bin) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)"
)
_logger_lock = threading.Lock()
# A row for every ancestor would make the relations of a long chain grow with its square.
_LEVELS_IN_FULL = 1000


def _add_gffutils_tables(connection: sqlite3.Connection) -> None:
    """Let gffutils make its tables and indexes, with no rows.

    We insert those ourselves. gffutils links only two levels, and does it through a tab-separated
    file, which breaks on a tab or a line end in an ID.
    """
    logger = logging.getLogger("gffutils.create")
    # It refuses to build a database of no rows, and it sets the level of its logger.
    row = gffutils.Feature("x", start=1, end=1, id="x")
    with _logger_lock:
        level = logger.level
        try:
            dialect = dict(gffutils.constants.dialect)
            template = gffutils.create_db([row], ":memory:", id_spec=":id:", dialect=dialect)
        finally:
            logger.setLevel(level)
    with closing(template.conn) as made:
        made.backup(connection)
    connection.execute("DELETE FROM features")


class _Relation(NamedTuple):
    """A row of gffutils' table of relations. ``level`` is 1 for a parent, 2 for its parent."""

    parent: str
    child: str
    level: int


class _Builder:
    """Fills an empty database with records."""

    def __init__(self, connection: sqlite3.Connection, log: Log) -> None:
        self._connection = connection
        self._log = log
        self._keys = UniqueNames()
        self._seqids = UniqueNames()

    def build(self, records: Iterable[SeqRecord]) -> list[int]:
        run = self._connection.execute
        _add_gffutils_tables(self._connection)
        self._connection.executescript(TABLES)
        # An index is made faster in one go.
        indexes = list(run("SELECT name, sql FROM sqlite_master WHERE type = 'index' AND sql > ''"))
        for name, _ in indexes:
            run(f"DROP INDEX {name}")
        run("INSERT INTO bioxmlio_meta VALUES ('format_version', ?)", [str(VERSION)])
        run("INSERT INTO directives VALUES ('gff-version 3')")
        counts = [self._add(record) for record in records]
        for _, sql in indexes:
            run(sql)
        run("ANALYZE features")
        self._connection.commit()
        return counts

    def _add(self, record: SeqRecord) -> int:
        self._keys.pack()
        seqid = self._seqids.unique(
            str(record.id or "").encode(errors="replace").decode() or UNNAMED
        )
        if seqid != record.id:
            self._log.warn(kinds.SEQID_CHANGED, f"{record.id} is {seqid}")
        features = list(record.features)
        table = Table(features, self._keys, {}, self._log, exact=True)
        run = self._connection.executemany
        relations: list[_Relation] = []
        run(_INSERT_FEATURE, self._rows(table, seqid, relations))
        run("INSERT INTO bioxmlio_names VALUES (?, ?)", _names(table.nodes))
        run("INSERT INTO bioxmlio_spans VALUES (?, ?, ?, ?)", _spans(table.nodes, seqid))
        run("INSERT OR IGNORE INTO relations VALUES (?, ?, ?)", relations)
        lines = directives_of(record, escaped_seqid(seqid), reach_of(record, features))
        directives = [
            line[2:].encode(errors="replace").decode() for line in lines if line[1] == "#"
        ]
        run("INSERT INTO directives VALUES (?)", zip(directives, strict=True))
        header = header_for(record, Sequence(seqid).record(), self._log)
        if order := order_patch([node.index for node in table.nodes]):
            header["order"] = order
        add_protein_checksums(header, features)
        extras = {key: value for key, value in annotations_of(record).items() if key in BULKY}
        self._connection.execute(
            "INSERT INTO bioxmlio_records VALUES (NULL, ?, ?, ?, ?)",
            (seqid, len(seq_of(record)), header_text(seqid, header), to_json(encodable(extras))),
        )
        pieces = (
            (seqid, start + offset, text[offset : offset + PIECE_LENGTH])
            for start, text in segments_of(seq_of(record)).items()
            for offset in range(0, len(text), PIECE_LENGTH)
        )
        run("INSERT INTO bioxmlio_residues VALUES (?, ?, ?)", pieces)
        return len(features)

    def _rows(
        self, table: Table, seqid: str, relations: list[_Relation]
    ) -> Iterator[tuple[Any, ...]]:
        """Parents come first, so each row's ancestors are known from its parents'."""
        ancestors: dict[str, dict[tuple[str, int], None]] = {}
        roots = {node.key for node in table.nodes if not node.parents}
        for node, rows in table:
            above = {
                (name, level + 1): None
                for parent in node.parents
                for name, level in [(parent.key, 0), *ancestors[parent.key]]
                if level < _LEVELS_IN_FULL or name in roots
            }
            if node.children:
                ancestors[node.key] = above
            number = 0
            for index, row in enumerate(rows):
                key = node.key
                # Later rows of a feature are named as gffutils' "create_unique" names them.
                while index and key in self._keys:
                    number += 1
                    key = f"{node.key}_{number}"
                self._keys.taken.add(key)
                relations += [_Relation(name, key, level) for name, level in above]
                is_placed = row.start is not None and row.end is not None
                yield (
                    *(key, seqid, row.source, row.type, row.start, row.end),
                    *(row.score, row.strand, row.phase, _encode(row.attributes), "[]"),
                    bins(row.start, row.end, one=True) if is_placed else None,
                )


def _names(nodes: list[Node]) -> Iterator[tuple[str, str]]:
    """A name that its parent has already leads to the same gene."""
    names_of: dict[Node, set[str]] = {}
    for node in nodes:
        is_of_gene = node.type in GENES or node.type in TRANSCRIPTS or node.type == "CDS"
        if is_of_gene or (node.children and node.type not in MATCHES):
            names = names_of[node] = {
                node.key,
                *names_in(node.feature),
                *other_names_in(node.feature),
            }
            above = [names_of.get(one, ()) for one in node.parents if one.type not in LANDMARKS]
            for form in sorted(set(map(search_form, names.difference([""], *above)))):
                yield form, node.key


def _spans(nodes: list[Node], seqid: str) -> Iterator[tuple[str, int, int, str]]:
    for node in nodes:
        parts = parts_of(node.feature.location)
        if len(parts) > 1 and (whole := extent(parts)) is not None:
            around = extent(parent.feature.location for parent in node.parents[:1])
            if around is None or around.start > whole.start or around.end < whole.end:
                yield seqid, int(whole.start) + 1, int(whole.end), node.key


def build_in_memory(records: Iterable[SeqRecord], log: Log) -> Any:
    connection = sqlite3.connect(":memory:", check_same_thread=False)
    try:
        with collector_paused() as pause:
            _Builder(connection, log).build(pause.lifted_for(records))
    except BaseException:
        connection.close()
        raise
    return gffutils.FeatureDB(connection, keep_order=True)


def opened(path: str) -> Any:
    # SQLite may take such a name for a URI.
    name = os.path.abspath(path) if path.startswith("file:") else path
    return gffutils.FeatureDB(name, keep_order=True)


def write(records: Iterable[SeqRecord], output: Output) -> list[int]:
    path = output.target
    if not isinstance(path, str | os.PathLike) or not is_replaceable(path):
        raise UsageError("a database must be written to the path of a file, not to a stream")
    cause = "The database exists; force=True replaces it"
    refusal = FileExistsError(errno.EEXIST, cause, os.fspath(path))
    if os.path.lexists(path) and not output.force:
        raise refusal
    try:
        with replacing(path, output.on_finished, must_be_new=not output.force) as temporary:
            return _build_file(records, temporary, output.log)
    except FileExistsError:
        raise refusal from None


def _build_file(records: Iterable[SeqRecord], path: str, log: Log) -> list[int]:
    try:
        with closing(sqlite3.connect(path)) as connection:
            # The file has a temporary name, so a crash while it is built harms nothing.
            connection.executescript("PRAGMA synchronous = OFF; PRAGMA journal_mode = OFF")
            return _Builder(connection, log).build(records)
    except sqlite3.OperationalError as error:
        raise OSError(errno.EIO, f"The database cannot be written: {error}", path) from None
