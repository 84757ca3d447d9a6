"""Reads records from any gffutils database."""

from __future__ import annotations

import json
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing
from functools import cached_property
from typing import Any

from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord

from ...collector import collector_paused
from ...errors import Log, UsageError
from ...genes.checks import check_proteins
from ...reading.region import Region
from ...reading.supplied import Supplier
from ...records.clipping import clip_features, farthest_end
from ...records.feature_types import CODONS, name_of_term
from ...records.features import annotations_of
from ...records.residues import from_segments
from ...records.sequences import Sequence
from ...roundtrip.header import apply_header, from_json, read_header
from ...streams.source import Input, is_path
from ...streams.text import LARGEST
from ...verdicts import Verdicts
from .assembly import Assembly, Landmark, region_of
from .db_connection import PIECE_LENGTH, VERSION, VERSIONS, Connection, explained
from .gtf import from_gffutils
from .rows import STRANDS, Row, is_phase

_COLUMNS = "rowid, id, source, featuretype, start, end, score, strand, frame, attributes"


def read(stream: Input) -> Iterable[SeqRecord]:
    if not is_path(stream.source):
        raise UsageError("a database must be given by its path, not as a stream")
    return query(stream.source, None, stream.log, stream)


def query(
    database: Any, region: Region | None, log: Log, stream: Input | None = None
) -> Iterator[SeqRecord]:
    """``database`` is a path or a ``gffutils.FeatureDB``. ``stream`` may supply residues."""
    try:
        with closing(Connection(database, log)) as connection:
            reader = _Reader(connection, log)
            region = region and region.resolved(reader.has)
            seqids = reader.seqids(region)
            supplier = Supplier(stream, len(seqids))
            for seqid in seqids:
                with collector_paused():
                    record = reader.record(seqid, region, supplier)
                yield record
    except (sqlite3.DatabaseError, json.JSONDecodeError) as error:
        raise log.error(explained(error)) from None


class _Reader:
    """Makes records from the tables of one database."""

    def __init__(self, connection: Connection, log: Log) -> None:
        self._run = connection.execute
        self._log = log
        tables = {name for (name,) in self._run("SELECT name FROM sqlite_master")}
        self._stored: dict[str, None] = {}
        if "bioxmlio_meta" in tables:
            found = self._run(
                "SELECT value FROM bioxmlio_meta WHERE key = 'format_version'"
            ).fetchone()
            version = str(found[0]) if found else "unknown"
            if version not in map(str, VERSIONS):
                raise log.error(
                    f"the database has format version {version}, which is newer than version "
                    f"{VERSION} that this release reads; upgrade bioxmlio"
                )
            names = self._run("SELECT seqid FROM bioxmlio_records ORDER BY position")
            self._stored = {name: None for (name,) in names}
        dialect = json.loads((self._run("SELECT dialect FROM meta").fetchone() or ["{}"])[0])
        self._is_gtf = not self._stored and dialect.get("fmt") == "gtf"

    @cached_property
    def _regions(self) -> dict[str, tuple[int, int]]:
        texts = self._run(
            "SELECT directive FROM directives WHERE directive GLOB 'sequence-region*'"
        )
        return dict(filter(None, [region_of(text, None, self._log) for (text,) in texts]))

    @cached_property
    def _codons_with_rows(self) -> set[str]:
        kinds = self._run("SELECT DISTINCT featuretype FROM features")
        return {name_of_term(kind) for (kind,) in kinds} & CODONS

    def seqids(self, region: Region | None) -> list[str]:
        if region is None:
            used = self._run("SELECT seqid FROM features GROUP BY seqid ORDER BY min(rowid)")
            return list(dict.fromkeys([*self._stored, *(name for (name,) in used), *self._regions]))
        return [region.seqid]

    def has(self, seqid: str) -> bool:
        if seqid in self._stored or seqid in self._regions:
            return True
        return bool(self._run("SELECT 1 FROM features WHERE seqid = ? LIMIT 1", [seqid]).fetchone())

    def record(self, seqid: str, region: Region | None, supplier: Supplier) -> SeqRecord:
        region = None if region is None or region.end is None else region
        mark = self._landmark(seqid, region)
        if seqid in self._stored:
            record = self._stored_record(seqid, mark.rows, region)
            supplier.supply(record)
            check_proteins(record, supplier.verdicts, self._log)
            return record
        record = mark.record(seqid, "", "", self._log)
        supplier.supply(record)
        mark.add_features(record, supplier.verdicts, self._log)
        if not len(record):
            (end,) = self._run("SELECT max(end) FROM features WHERE seqid = ?", [seqid]).fetchone()
            record.seq = Seq(None, max(end or 0, farthest_end(record.features)))
        clip_features(record, self._log)
        return record

    def _landmark(self, seqid: str, region: Region | None) -> Landmark:
        found: Iterable[Any]
        if region is None:
            found = self._run(
                f"SELECT {_COLUMNS} FROM features WHERE seqid = ? ORDER BY rowid", [seqid]
            )
        else:
            found = self._models_in(region)
        rows = [self._row(tuple(values), foreign=seqid not in self._stored) for values in found]
        if self._is_gtf:
            # We infer genes and transcripts as from the file itself.
            rows = [row for row in rows if row.source != "gffutils_derived"]
        if seqid in self._stored:
            return Landmark(rows)
        mark = Landmark(rows, self._regions.get(seqid), is_gtf=self._is_gtf)
        mark.codons_with_rows = self._codons_with_rows
        return mark

    def _row(self, values: tuple[Any, ...], *, foreign: bool) -> Row:
        _, key, source, kind, start, end, score, strand, phase, text = values
        attributes = json.loads(text)
        if self._is_gtf:
            attributes = from_gffutils(attributes)
        elif foreign and "Parent" not in attributes:
            # Links that were added to a database may be only in its relations.
            above = self._run("SELECT parent FROM relations WHERE child = ? AND level = 1", [key])
            if parents := [parent for (parent,) in above if parent != key]:
                attributes["Parent"] = parents
        if "ID" not in attributes and not self._is_gtf:
            attributes["ID"] = [key]
        if start is not None and end is not None and start > end:
            self._log.warn("a row runs backwards, and its ends were swapped", key, severity="error")
            start, end = end, start
        strand = strand if strand in STRANDS else "."
        phase = phase if is_phase(phase, attributes) else "."
        return Row(source or ".", kind or "", start, end, score or ".", strand, phase, attributes)

    def _models_in(self, region: Region) -> list[tuple[Any, ...]]:
        """Select the rows in a region, and all their relatives."""
        select = f"SELECT {_COLUMNS} FROM features WHERE +seqid = :seqid AND "
        overlapping = self._run(
            f"SELECT {_COLUMNS} FROM features WHERE seqid = ? AND start <= ? AND end >= ?",
            [region.seqid, region.end, region.start],
        )
        found = {values[1]: tuple(values) for values in overlapping}
        pending = list(found.values())
        seen_ids: set[str] = set()
        while pending:
            values = pending.pop()
            name = next(iter(json.loads(values[-1]).get("ID", ())), values[1])
            names = {"seqid": region.seqid, "key": values[1], "name": name}
            relatives = list(
                self._run(
                    select + "id IN (SELECT parent FROM relations WHERE child = :key AND level = 1 "
                    "UNION SELECT child FROM relations WHERE parent = :key AND level = 1 "
                    # GTF need not have a row for the parent that its rows share.
                    "UNION SELECT other.child FROM relations own JOIN relations other "
                    "USING (parent) WHERE own.child = :key AND NOT EXISTS "
                    "(SELECT 1 FROM features WHERE id = own.parent))",
                    names,
                )
            )
            if name not in seen_ids:
                seen_ids.add(name)
                # The other rows of one feature are keyed ID_1, ID_2 and so on.
                namesakes = "(id = :name OR (id > :name || '_0' AND id < :name || '_:'))"
                relatives += [
                    other
                    for other in self._run(select + namesakes, names)
                    if json.loads(other[-1]).get("ID") == [name]
                ]
            for other in relatives:
                if other[1] not in found:
                    found[other[1]] = tuple(other)
                    pending.append(found[other[1]])
        return sorted(found.values())

    def _stored_record(self, seqid: str, rows: list[Row], region: Region | None) -> SeqRecord:
        extras = "'{}'" if region else "extras"
        length, header_text, bulky = self._run(
            f"SELECT length, header, {extras} FROM bioxmlio_records WHERE seqid = ?", [seqid]
        ).fetchone()
        header = read_header(header_text, None, self._log)
        record = Sequence(seqid).record()
        lowest = min([row.start or 1 for row in rows], default=LARGEST)
        record.features = Assembly(rows, record, Verdicts(), self._log).own_features(header)
        low, high = 0, length
        if region and region.end is not None:
            low = max(min(region.start, lowest) - 1, 0)
            high = max(region.end, farthest_end(record.features))
        pieces = self._run(
            "SELECT start, residues FROM bioxmlio_residues "
            "WHERE seqid = ? AND start > ? AND start < ?",
            [seqid, low - PIECE_LENGTH, high],
        )
        segments = {
            max(start, low): text[max(low - start, 0) : high - start] for start, text in pieces
        }
        record.seq = from_segments(segments, length)
        apply_header(record, header)
        annotations_of(record).update(from_json(bulky))
        return record
