"""Links the rows that have no parent, but share a ``name`` or a ``proteinId``, as JGI's do."""

from __future__ import annotations

from ...records.feature_types import CODONS, EXONS, TRANSCRIPTS, UTRS, so_name
from ...records.features import first
from ...records.unique_names import UniqueNames
from .rows import Row

_NUMBERS = ("proteinId", "transcriptId")
_NAMES = frozenset(("name", *_NUMBERS))
_LINKS = frozenset(("ID", "Parent", "gene_id", "transcript_id"))
_TYPES = EXONS | UTRS | CODONS | TRANSCRIPTS | {"CDS"}


def with_named_transcripts(rows: list[Row]) -> list[Row]:
    """Give each such group a transcript, unless it has a row for one."""
    groups = _groups([row for row in rows if _has_only_a_name(row)])
    if not groups:
        return rows
    names = UniqueNames()
    names.taken = {first(row.attributes, "ID") for row in rows}
    added: dict[int, Row] = {}
    for (name, _), members in groups.items():
        transcript = next((row for row in members if so_name(row.type) in TRANSCRIPTS), None)
        if transcript is None:
            head = members[0]
            transcript = Row(head.source, "transcript", None, None, ".", ".", ".", {}, head.line)
            added[id(head)] = transcript
        transcript.attributes["ID"] = [names.unique(name)]
        for row in members:
            if so_name(row.type) not in TRANSCRIPTS:
                row.attributes["Parent"] = list(transcript.attributes["ID"])
    linked = []
    for row in rows:
        if id(row) in added:
            linked.append(added[id(row)])
        linked.append(row)
    return linked


def _has_only_a_name(row: Row) -> bool:
    keys = row.attributes.keys()
    return keys.isdisjoint(_LINKS) and not keys.isdisjoint(_NAMES) and so_name(row.type) in _TYPES


def _groups(rows: list[Row]) -> dict[tuple[str, str], list[Row]]:
    """Sort rows by their name and strand. A row with only a number takes the name of others."""
    name_for_number = {
        first(row.attributes, key): first(row.attributes, "name")
        for row in rows
        for key in _NUMBERS
        if first(row.attributes, key) and first(row.attributes, "name")
    }
    groups: dict[tuple[str, str], list[Row]] = {}
    for row in rows:
        number = first(row.attributes, "proteinId") or first(row.attributes, "transcriptId")
        if name := first(row.attributes, "name") or name_for_number.get(number, number):
            groups.setdefault((name, row.strand), []).append(row)
    return groups
