"""Reads records from any gffutils database."""

from __future__ import annotations

import json
import os
import sqlite3
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from functools import cached_property
from typing import Any, NamedTuple

from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord

from ...genes.checks import check_proteins
from ...genes.rereading import read_cds_again
from ...reading.region import Region, reaches_off_sequence
from ...reading.supplied import Supplier
from ...records.clipping import CLIPPED, UNPLACED, clip_features, farthest_end, guessed_length
from ...records.feature_types import CODONS, GENES, LANDMARKS, name_of_term
from ...records.features import Qualifiers, annotations_of
from ...records.residues import from_segments
from ...records.sequences import Sequence
from ...reporting.errors import UsageError
from ...reporting.findings import Verdicts
from ...reporting.log import Log, kinds
from ...roundtrip.edited_proteins import WrittenProteins
from ...roundtrip.header import Header, apply_header, from_json, read_header
from ...streams.collector import collector_paused
from ...streams.source import Input, Piece
from ...streams.text import LARGEST
from ...writing.private_notes import restore_internal_flags
from .assembly import Assembly, Landmark, region_of
from .db_connection import PIECE_LENGTH, VERSION, VERSIONS, Connection, StoredResidues, explained
from .gtf import from_gffutils
from .rows import ROW_OF, STRANDS, Row, is_phase

COLUMNS = "rowid, id, source, featuretype, start, end, score, strand, frame, attributes, seqid"
IS_LANDMARK = f"+featuretype IN {tuple(sorted(LANDMARKS))}"
# GTF need not have a row for the parent that its rows share, so only ``relations`` is followed.
_RELATIVES = f"""
WITH RECURSIVE family(key) AS (
    {{seeds}} UNION
    SELECT CASE WHEN child = key THEN parent ELSE child END
    FROM family CROSS JOIN relations ON child = key OR parent = key WHERE +level = 1 {{only}}
)
SELECT {COLUMNS.replace("rowid", "features.rowid")} FROM family CROSS JOIN features ON id = key"""
# Links are not followed down from a chromosome, but they are from a region within a gene.
_NO_LANDMARK = f"""AND (child = key OR NOT EXISTS (
    SELECT 1 FROM features WHERE id = key AND {IS_LANDMARK}) OR EXISTS (
    SELECT 1 FROM relations AS up CROSS JOIN features ON id = up.parent
    WHERE up.child = key AND +featuretype IN {tuple(sorted(GENES))}))"""
# The later rows of one feature are keyed ID_1, ID_2 and so on.
_NAMESAKES = f"""SELECT {COLUMNS} FROM features
WHERE id = :name OR (id > :name || '_0' AND id < :name || '_:')"""
_BYTES_OF_A_ROW = 150
# Up to this length, it is as quick to read all of a sequence.
_SHORT_SEQUENCE = 4 * PIECE_LENGTH


def read(stream: Input) -> Iterable[SeqRecord]:
    _begin(stream)
    region = stream.options.region
    if region is not None and stream.may_skip_to_region:
        record = Database(stream.source, stream.log).record_around(Region.of(region))
        if record is not None:
            check_proteins(record, stream.verdicts, stream.log)
            return [record]
    return query(stream.source, None, stream)


def _begin(stream: Input) -> None:
    if not isinstance(stream.source, str | os.PathLike):
        raise UsageError("a database must be given by its path, not as a stream")
    stream.progress.hold_back(os.path.getsize(stream.source))


def split(stream: Input) -> list[Piece]:
    _begin(stream)
    with explaining_errors(stream.log), closing(Connection(stream.source, stream.log)) as opened:
        reader = _Reader(opened, stream.log)
        seqids, sizes = reader.seqids(None), reader.sizes()
        stream.facts.sequence_ids = seqids
        return [
            Piece(_OneSequence(reader, seqid, len(seqids)), sizes[seqid], number / len(seqids))
            for number, seqid in enumerate(seqids, 1)
        ]


def query(database: Any, region: Region | None, stream: Input) -> Iterator[SeqRecord]:
    """Yield the records of a path or a ``gffutils.FeatureDB``, or only that of a region."""
    log = stream.log
    with explaining_errors(log), closing(Connection(database, log)) as connection:
        reader = _Reader(connection, log)
        region = region and region.resolved(reader.has)
        seqids = reader.seqids(region)
        supplier, stream.facts.sequence_ids = Supplier(stream, len(seqids)), seqids
        for number, seqid in enumerate(seqids, 1):
            with collector_paused():
                record = reader.record(seqid, region, supplier)
            yield record
            stream.progress.reach(number / len(seqids))


@contextmanager
def explaining_errors(log: Log) -> Iterator[None]:
    try:
        yield
    except (sqlite3.DatabaseError, json.JSONDecodeError) as error:
        raise log.error(explained(error)) from None


class _Reader:
    """Makes records from the tables of one database."""

    def __init__(self, connection: Connection, log: Log) -> None:
        self._run = connection.execute
        self._log = log
        self._farthest: dict[str, int] = {}
        tables = {name for (name,) in self._run("SELECT name FROM sqlite_master")}
        self._has_indexes = "bioxmlio_names" in tables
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

    def sizes(self) -> Counter[str]:
        """Give about as many bytes as the rows of each sequence would have in GFF3."""
        counts = self._run("SELECT seqid, count(*) FROM features GROUP BY seqid")
        return Counter({seqid: count * _BYTES_OF_A_ROW for seqid, count in counts})

    def has(self, seqid: str) -> bool:
        if seqid in self._stored or seqid in self._regions:
            return True
        return bool(self._run("SELECT 1 FROM features WHERE seqid = ? LIMIT 1", [seqid]).fetchone())

    def record(self, seqid: str, region: Region | None, supplier: Supplier) -> SeqRecord:
        region = None if region is None or region.end is None else region
        if region is None:
            sql = f"SELECT {COLUMNS} FROM features WHERE seqid = ? ORDER BY rowid"
            mark = self._landmark(seqid, self._run(sql, [seqid]))
        else:
            mark = self._landmark(seqid, self._models_in(region))
        if seqid not in self._stored:
            return self._foreign_record(seqid, mark, supplier)
        record, header = self._stored_record(seqid, mark.rows, region)
        supplier.supply(record)
        WrittenProteins(header).follow_edits(record, supplier.verdicts, self._log)
        with self._log.lenient() as log:
            read_cds_again(record, supplier.verdicts, log)
        check_proteins(record, supplier.verdicts, self._log)
        return record

    def _foreign_record(self, seqid: str, mark: Landmark, supplier: Supplier) -> SeqRecord:
        record = mark.record(seqid, "", "", self._log)
        supplier.supply(record)
        mark.add_features(record, supplier.verdicts, self._log)
        if not len(record):
            if seqid not in self._farthest:
                sql = "SELECT max(end) FROM features WHERE seqid = ?"
                self._farthest[seqid] = self._run(sql, [seqid]).fetchone()[0] or 0
            record.seq = Seq(None, max(self._farthest[seqid], guessed_length(record.features)))
        clip_features(record, self._log)
        return record

    def _landmark(self, seqid: str, found: Iterable[Any]) -> Landmark:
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
        _, key, source, kind, start, end, score, strand, phase, text, _ = values
        attributes = json.loads(text)
        if self._is_gtf:
            attributes = from_gffutils(attributes)
        elif foreign:
            attributes = _with_tidy_keys(attributes)
            # Links that were added to a database may be only in its relations.
            if "Parent" not in attributes and (parents := self._parents_of(key)):
                attributes["Parent"] = parents
        if "ID" not in attributes and not self._is_gtf:
            attributes["ID"] = [key]
        if start is not None and end is not None and start > end:
            self._log.warn(kinds.BACKWARD_ROW, key)
            start, end = end, start
        strand = strand if strand in STRANDS else "."
        phase = phase if is_phase(phase, attributes) else "."
        return Row(source or ".", kind or "", start, end, score or ".", strand, phase, attributes)

    def _parents_of(self, key: str) -> list[str]:
        above = self._run("SELECT parent FROM relations WHERE child = ? AND level = 1", [key])
        return [parent for (parent,) in above if parent != key]

    def _models_in(self, region: Region) -> list[tuple[Any, ...]]:
        """Select the rows in a region, and all their relatives."""
        inside = "WHERE seqid = :seqid AND start <= :end AND end >= :start"
        seeds = f"SELECT id FROM features {inside}"
        if self._has_indexes:
            seeds += f" UNION SELECT feature FROM bioxmlio_spans {inside}"
        place = {"seqid": region.seqid, "start": region.start, "end": region.end}
        return [values for values in self._relatives(seeds, place) if values[-1] == region.seqid]

    def _relatives(
        self, seeds: str, values: Any, *, through_landmarks: bool = True
    ) -> list[tuple[Any, ...]]:
        """Select all the rows that links lead to, up or down, from those that a query gives."""
        only = "" if through_landmarks else _NO_LANDMARK
        sql = _RELATIVES.format(seeds=seeds, only=only)
        found = {row[1]: tuple(row) for row in self._run(sql, values)}
        # The rows of a feature that has no parent are linked only by their ID.
        names = {
            name for row in found.values() if '"Parent"' not in row[-2] for name in _ids_in(row)
        }
        for name in names:
            for row in self._run(_NAMESAKES, {"name": name}).fetchall():
                if row[1] not in found and name in _ids_in(row):
                    sql = _RELATIVES.format(seeds="VALUES (?)", only=only)
                    found |= {other[1]: tuple(other) for other in self._run(sql, [row[1]])}
        return sorted(found.values())

    def _stored_record(
        self, seqid: str, rows: list[Row], region: Region | None
    ) -> tuple[SeqRecord, Header | None]:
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
        self._restore_internal_flags(record, seqid, header)
        return record, header

    def _restore_internal_flags(self, record: SeqRecord, seqid: str, header: Header | None) -> None:
        """Flag the private comments of a record from before version 4, even one read in part."""
        if header and header["version"] >= 4:
            return
        sql = "SELECT extras FROM bioxmlio_records WHERE seqid = ? AND instr(extras, 'internal')"
        if found := self._run(sql, [seqid]).fetchone():
            game = annotations_of(record).get("game") or from_json(found[0]).get("game", {})
            restore_internal_flags(record.features, game)


class _OneSequence(_Reader):
    """What a reader knows of one sequence, for a process with a connection of its own."""

    def __init__(self, reader: _Reader, seqid: str, count: int) -> None:
        self._seqid, self._count, self._farthest = seqid, count, {}
        self._is_gtf, self._has_indexes = reader._is_gtf, reader._has_indexes
        self._stored = {seqid: None} if seqid in reader._stored else {}
        if not self._stored:
            self._regions = {seqid: reader._regions[seqid]} if seqid in reader._regions else {}
            self._codons_with_rows = reader._codons_with_rows

    def __call__(self, stream: Input) -> list[SeqRecord]:
        self._log = log = stream.log
        with explaining_errors(log), closing(Connection(stream.source, log)) as connection:
            self._run = connection.execute
            return [self.record(self._seqid, None, Supplier(stream, self._count))]


def _with_tidy_keys(attributes: Qualifiers) -> Qualifiers:
    """Drop the blank that gffutils keeps in "ID=a; Parent=b", and its key for a last semicolon."""
    tidy: Qualifiers = {}
    for key, values in attributes.items():
        if name := key.strip():
            tidy[name] = tidy[name] + values if name in tidy else values
        elif any(values):
            tidy[key] = values
    return tidy


def _ids_in(row: Any) -> list[str]:
    attributes = json.loads(row[-2])
    ids: list[str] = attributes.get(ROW_OF) or attributes.get("ID", [])
    return ids


class _Blank(NamedTuple):
    """What is stored of a record besides its rows."""

    header: Header | None
    seq: Seq
    proteins: WrittenProteins


class Database(_Reader):
    """Reads a part of a record at a time. Its residues wait in the file."""

    def __init__(self, database: Any, log: Log) -> None:
        with explaining_errors(log):
            self.connection = Connection(database, log)
            with self.connection.unchanging():
                super().__init__(self.connection, log)
        self._blanks: dict[str, _Blank] = {}
        self.has_read_shared_id = False

    def _blank(self, seqid: str) -> _Blank:
        if seqid not in self._blanks:
            sql = "SELECT length, header FROM bioxmlio_records WHERE seqid = ?"
            length, text = self._run(sql, [seqid]).fetchone()
            header = read_header(text, None, self._log)
            residues = self._residues(seqid, length)
            self._blanks[seqid] = _Blank(header, residues, WrittenProteins(header))
        return self._blanks[seqid]

    def _residues(self, seqid: str, length: int) -> Seq:
        pieces = "FROM bioxmlio_residues WHERE seqid = ? ORDER BY start"
        starts = [start for (start,) in self._run(f"SELECT start {pieces}", [seqid])]
        if length > _SHORT_SEQUENCE and starts == list(range(0, length, PIECE_LENGTH)):
            residues = StoredResidues(self.connection, seqid, length)
            if len(residues[starts[-1] :]) == length - starts[-1]:
                return Seq(residues)
        texts = self._run(f"SELECT start, residues {pieces}", [seqid])
        return from_segments(dict(texts.fetchall()), length)

    def _record_of(self, seqid: str, found: list[tuple[Any, ...]], *, keyed: bool) -> SeqRecord:
        """With ``keyed``, a feature that has no ID gets its key as its ``id``."""
        mark = self._landmark(seqid, found)
        if seqid not in self._stored:
            return self._foreign_record(seqid, mark, Supplier(None, 0))
        header, seq, written = self._blank(seqid)
        record = Sequence(seqid).record()
        assembly = Assembly(mark.rows, record, Verdicts(), self._log)
        record.features = assembly.own_features(header)
        self._restore_internal_flags(record, seqid, header)
        if keyed:
            assembly.give_keys_as_ids()
        record.seq = seq
        # The stored order is that of all its features.
        apply_header(record, header and header | {"order": []})
        written.follow_edits(record, Verdicts(), self._log)
        self.has_read_shared_id |= record.id != seqid
        return record

    def _extras(self, seqid: str) -> dict[str, Any]:
        sql = "SELECT extras FROM bioxmlio_records WHERE seqid = ?"
        return dict(from_json(self._run(sql, [seqid]).fetchone()[0]))

    def record_around(self, region: Region) -> SeqRecord | None:
        """Give a record that has all that ``in_region`` would keep, if we can be sure of that."""
        with explaining_errors(self._log), collector_paused():
            if not self._has_indexes or region.seqid not in self._stored or region.end is None:
                return None
            # Another record may have that name too, or lie on this one.
            sql = "SELECT count(*) FROM bioxmlio_records WHERE instr(header, ?) OR instr(header, ?)"
            names = [json.dumps(name) for name in (region.seqid, region.typed or region.seqid)]
            header = self._blank(region.seqid).header
            if (
                self._run(sql, names).fetchone()[0] > 1
                or not header
                or header.keys() & {"id", "order"}
            ):
                return None
            if region.typed == header.get("name"):
                return None
            region = region.resolved(self.has)
            record = self._record_of(region.seqid, self._models_in(region), keyed=False)
            annotations = annotations_of(record)
            annotations.update(self._extras(region.seqid))
            # The rows know nothing of what lies off the sequence.
            if reaches_off_sequence(record, region):
                return None
            annotations.pop(CLIPPED, None)
            annotations.pop(UNPLACED, None)
            return record
