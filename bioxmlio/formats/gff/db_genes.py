"""Finds the rows of a few genes in a gffutils database, by name or by place, and reads them."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable
from functools import cached_property
from itertools import chain
from typing import Any

from Bio.SeqRecord import SeqRecord

from ...genes.naming import names_in, other_names_in, search_form
from ...records.clipping import CLIPPED
from ...records.feature_types import EXONS, GENES, LANDMARKS, TRANSCRIPTS, name_of_term, so_name
from ...records.features import annotations_of
from ...records.sequences import Sequence
from ...reporting.log import Log
from ...roundtrip.header import apply_header, read_header
from ...streams.collector import collector_paused
from .db_reader import COLUMNS, IS_LANDMARK, Database, explaining_errors
from .named_models import is_part_of_transcript
from .rows import draft_of

# Such a row may give the genetic code, or say that the sequence is circular.
_OF_WHOLE_SEQUENCE = f"""SELECT {COLUMNS} FROM features WHERE seqid = ? AND start = 1
    AND {IS_LANDMARK}"""
# In these, {types} stands for the types of genes and their parts. A feature of any other type
# belongs to a gene if it holds one of those, as a transposon may.
_OF_GENES_IN_STRETCH = f"""SELECT id FROM features AS own
WHERE seqid = :seqid AND start <= :end AND end >= :start AND (
    +featuretype IN ({{types}}) OR NOT {IS_LANDMARK} AND EXISTS (
        SELECT 1 FROM relations CROSS JOIN features AS part ON part.id = child
        WHERE parent = own.id AND +part.featuretype IN ({{types}})))"""
_SPANS_OF_GENES = """SELECT id FROM bioxmlio_spans AS span CROSS JOIN features ON id = feature
WHERE span.seqid = :seqid AND +featuretype IN ({types})"""
_SPANS_IN_STRETCH = f"{_SPANS_OF_GENES} AND span.start <= :end AND span.end >= :start"
# The next three find the parts of genes whose introns no row and no span may cover.
_SPANS_ACROSS_ORIGIN = f"{_SPANS_OF_GENES} AND span.end - span.start >= :circumference / 2"
_UNDER_LANDMARKS = f"""SELECT part.id FROM features AS own
CROSS JOIN relations ON parent = own.id CROSS JOIN features AS part ON part.id = child
WHERE own.featuretype IN {tuple(sorted(LANDMARKS))} AND +own.seqid = :seqid
    AND +level = 1 AND +part.featuretype = 'CDS' LIMIT :most"""
_WITHOUT_PARENTS = f"""SELECT id FROM features AS part
WHERE seqid = :seqid AND +featuretype IN ({{types}}) AND NOT EXISTS (
    SELECT 1 FROM relations CROSS JOIN features ON id = parent
    WHERE child = part.id AND parent != child AND +level = 1 AND NOT {IS_LANDMARK})"""
_LOOSE_PARTS = f"{_WITHOUT_PARENTS} AND +featuretype NOT IN {tuple(sorted(GENES))} LIMIT :most"
_UNLINKED_IN_STRETCH = f"{_WITHOUT_PARENTS} AND start <= :end AND end > :start"
_DERIVED = f"""SELECT {COLUMNS} FROM features
WHERE seqid = ? AND start BETWEEN ? AND ? AND instr(attributes, '"Derives_from"')"""
# With more of them, it is quicker to read the database once than to read them at each look-up.
_MOST_LOOSE_ROWS = 200
_MOST_VARIABLES = 900


class GeneDatabase(Database):
    """Reads a few genes at a time."""

    def __init__(self, database: Any, log: Log) -> None:
        super().__init__(database, log)
        self._landmark_rows: dict[str, list[tuple[Any, ...]]] = {}
        self._extras_by_sequence: dict[str, dict[str, Any]] = {}
        self._clipped_by_sequence: dict[str, dict[str, Any]] = {}

    def _rows_for_all_of(self, seqid: str) -> list[tuple[Any, ...]]:
        if seqid not in self._landmark_rows:
            self._landmark_rows[seqid] = list(map(tuple, self._run(_OF_WHOLE_SEQUENCE, [seqid])))
        return self._landmark_rows[seqid]

    def keys_named(self, names: Iterable[str]) -> set[str]:
        """Find rows by the names that we listed. Another program's database has only its keys."""
        sql, wanted = "SELECT id FROM features WHERE id IN ({})", list(names)
        if self._has_indexes:
            sql = "SELECT feature FROM bioxmlio_names WHERE name IN ({})"
            wanted = list(map(search_form, wanted))
        with explaining_errors(self._log):
            return {
                row[0]
                for some in _batches(wanted)
                for row in self._run(sql.format(_marks(some)), some)
            }

    def keys_mentioning(self, name: str) -> set[str]:
        """Look through every row. JSON may have escaped any sign that is no ASCII letter."""
        pattern = re.sub("[^A-Za-z0-9]+", "%", f" {name} ")
        keys, wanted = set(), search_form(name)
        with explaining_errors(self._log):
            sql = f"SELECT {COLUMNS} FROM features WHERE attributes LIKE ?"
            for values in self._run(sql, [pattern]).fetchall():
                row = self._row(tuple(values), foreign=False)
                # Another program's rows may name, in any way, a transcript that has no row.
                names = [] if self._stored else [*chain(row.attributes, *row.attributes.values())]
                feature = draft_of([row], values[1]).feature
                names += [*names_in(feature), *other_names_in(feature)]
                if wanted in map(search_form, names):
                    keys.add(values[1])
        return keys

    @cached_property
    def _gene_types(self) -> dict[str, str]:
        """The types of genes and their parts as the rows spell them, each under a placeholder."""
        types = sorted(GENES | TRANSCRIPTS | EXONS | {"CDS"})
        if not self._has_indexes:
            stated = self._run("SELECT DISTINCT featuretype FROM features WHERE featuretype > ''")
            types = [
                word
                for (word,) in stated
                if so_name(name_of_term(word)) in types or is_part_of_transcript(word)
            ]
        return {f"type{number}": word for number, word in enumerate(types)}

    def _keys(self, sql: str, **values: object) -> set[str]:
        with explaining_errors(self._log):
            types = ", ".join(f":{name}" for name in self._gene_types)
            return {row[0] for row in self._run(sql.format(types=types), self._gene_types | values)}

    def keys_in(self, seqid: str, start: int, end: int, most: int = -1) -> set[str]:
        """Return the keys of the genes' rows that reach into a zero-based stretch, or a few."""
        sql = _OF_GENES_IN_STRETCH
        if self._has_indexes:
            sql += f" UNION ALL {_SPANS_IN_STRETCH}"
        # A site between two bases has the row of the one before it.
        return self._keys(f"{sql} LIMIT :most", seqid=seqid, start=start, end=end, most=most)

    def unlinked_keys_in(self, seqid: str, start: int, end: int) -> set[str]:
        """Return the keys of the genes, and of their parts without a parent, in a stretch."""
        return self._keys(_UNLINKED_IN_STRETCH, seqid=seqid, start=start, end=end)

    def loose_keys(self, seqid: str, circumference: int) -> set[str] | None:
        """Return the keys of the rows whose gene may lie in a stretch where ``keys_in`` finds none.

        Return ``None`` if they are too many to read at each look-up.
        """
        sql = _UNDER_LANDMARKS if self._has_indexes else _LOOSE_PARTS
        keys = self._keys(sql, seqid=seqid, most=_MOST_LOOSE_ROWS + 1)
        if self._has_indexes and circumference:
            keys |= self._keys(_SPANS_ACROSS_ORIGIN, seqid=seqid, circumference=circumference)
        return keys if len(keys) <= _MOST_LOOSE_ROWS else None

    def named_records(self) -> dict[str, SeqRecord]:
        """Return a record for each seqid, which has only its id and its name."""
        with explaining_errors(self._log):
            records = {seqid: Sequence(seqid).record() for seqid in self.seqids(None)}
            if self._stored:
                for seqid, text in self._run("SELECT seqid, header FROM bioxmlio_records"):
                    apply_header(records[seqid], read_header(text, None, self._log))
        return records

    @property
    def lists_names(self) -> bool:
        return self._has_indexes

    def has_sequence(self, seqid: str) -> bool:
        with explaining_errors(self._log):
            return self.has(seqid)

    def bare_record(self, seqid: str) -> SeqRecord:
        """Return a sequence without its genes."""
        with explaining_errors(self._log):
            return self._record_of(seqid, self._rows_for_all_of(seqid), keyed=False)

    def other_annotations(self, seqid: str) -> dict[str, Any]:
        """Return the annotations that ``genes_around`` does not read."""
        if seqid not in self._stored:
            return {}
        if seqid not in self._extras_by_sequence:
            with explaining_errors(self._log):
                self._extras_by_sequence[seqid] = self._extras(seqid)
        return self._extras_by_sequence[seqid]

    def _clipped(self, seqid: str) -> dict[str, Any]:
        """Return what was cut off the features of a sequence. Most have lost nothing."""
        if seqid in self._stored and seqid not in self._clipped_by_sequence:
            sql = "SELECT 1 FROM bioxmlio_records WHERE seqid = ? AND instr(extras, ?)"
            is_mentioned = self._run(sql, [seqid, CLIPPED]).fetchone()
            extras = self._extras(seqid) if is_mentioned else {}
            self._clipped_by_sequence[seqid] = extras.get(CLIPPED, {})
        return self._clipped_by_sequence.get(seqid, {})

    def _derived_from(self, rows: list[tuple[Any, ...]]) -> list[tuple[Any, ...]]:
        """Select the polypeptides of some rows, which are no relatives of theirs to gffutils."""
        keys, derived = {row[1] for row in rows}, []
        places = {(row[-1], row[4], row[5]) for row in rows if row[3] in TRANSCRIPTS}
        for place in places:
            for row in self._run(_DERIVED, place).fetchall():
                if not keys.isdisjoint(json.loads(row[-2]).get("Derives_from", ())):
                    derived += self._relatives("VALUES (?)", [row[1]], through_landmarks=False)
        return derived

    def genes_around(self, keys: set[str]) -> tuple[dict[str, SeqRecord], set[str]]:
        """Return the whole genes of some rows, in a record for each seqid, and all their keys."""
        rows: dict[int, tuple[Any, ...]] = {}
        on_sequence: dict[str, list[tuple[Any, ...]]] = {}
        with explaining_errors(self._log), collector_paused():
            for some in _batches(list(keys)):
                seeds = f"SELECT id FROM features WHERE id IN ({_marks(some)})"
                rows |= {
                    row[0]: row for row in self._relatives(seeds, some, through_landmarks=False)
                }
            rows |= {row[0]: row for row in self._derived_from(list(rows.values()))}
            for seqid in {row[-1] for row in rows.values()}:
                rows |= {row[0]: row for row in self._rows_for_all_of(seqid)}
            for _, row in sorted(rows.items()):
                on_sequence.setdefault(row[-1], []).append(row)
            records = {
                seqid: self._record_of(seqid, own, keyed=True) for seqid, own in on_sequence.items()
            }
            for seqid, record in records.items():
                # The verdict, the codons and the flanks of a gene depend on what was cut off.
                if clipped := self._clipped(seqid):
                    annotations_of(record)[CLIPPED] = clipped
        return records, {row[1] for row in rows.values()}


def _batches(values: list[str]) -> list[list[str]]:
    return [values[at : at + _MOST_VARIABLES] for at in range(0, len(values), _MOST_VARIABLES)]


def _marks(values: list[str]) -> str:
    return ", ".join("?" * len(values))
