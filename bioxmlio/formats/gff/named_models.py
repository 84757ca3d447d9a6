"""Gives a transcript to the rows of another program that name one, but have no row for it.

JGI's rows share a ``name`` or a ``proteinId``. Those of GFF1 and GFF2 share a group in the ninth
column. In GFF3, exons may name a parent that is not in the file.
"""

from __future__ import annotations

from ...records.feature_types import CODONS, EXONS, TRANSCRIPTS, UTRS, so_name
from ...records.features import Qualifiers, first
from ...records.unique_names import UniqueNames
from ...reporting.log import Log, kinds
from .rows import Row

_NUMBERS = ("proteinId", "transcriptId")
_LINKS = frozenset(("ID", "Parent", "gene_id", "transcript_id"))
# The first word of a GFF2 group, such as: Transcript "name"
_CLASSES = TRANSCRIPTS | {"Transcript", "Sequence", "CDS", "Gene", "GenePrediction"}
# Gene finders' words for a coding exon, and the ends of the CDS that such an exon has.
_ENDS_IN_EXON = {
    **dict.fromkeys(("einit", "first", "initial"), "5"),
    **dict.fromkeys(("eterm", "terminal"), "3"),
    **dict.fromkeys(("esngl", "single"), "53"),
    "internal": "",
}
_PARTS = EXONS | UTRS | CODONS | {"CDS"}


def with_named_transcripts(rows: list[Row]) -> list[Row]:
    """Give each group a transcript, unless it has a row for one."""
    groups = _groups([row for row in rows if _LINKS.isdisjoint(row.attributes)])
    if not groups:
        return rows
    names = UniqueNames()
    names.taken = {first(row.attributes, "ID") for row in rows}
    gene_finders = {row.source for row in rows if row.type.lower() in _ENDS_IN_EXON} | {"SNAP"}
    added: dict[int, list[Row]] = {}
    for (name, _), members in groups.items():
        transcript = _own_transcript(members)
        parts = [row for row in members if row is not transcript and not _is_transcript(row)]
        if transcript is None:
            transcript = _new_transcript(members[0], {})
            added[id(members[0])] = [transcript]
        elif transcript.type == "CDS":
            transcript.type = "mRNA"
            for row in parts:
                row.type = "CDS" if row.type == "coding_exon" else row.type
        for row in members:
            if row.has_bare_name():
                row.attributes = {}
        _type_coding_exons([row for row in parts if row.source in gene_finders])
        transcript.attributes["ID"] = [names.unique(name)]
        for row in parts:
            row.attributes["Parent"] = list(transcript.attributes["ID"])
    return _inserted(added, rows)


def with_missing_transcripts(rows: list[Row], log: Log) -> list[Row]:
    """Exons whose parent is not in the file make that transcript, as in gffread."""
    stated = {",".join(row.attributes.get("ID", ())) for row in rows}
    orphans: dict[str, list[Row]] = {}
    for row in rows:
        for name in row.attributes.get("Parent", ()):
            if name not in stated and name:
                orphans.setdefault(name, []).append(row)
    added: dict[int, list[Row]] = {}
    for name, members in orphans.items():
        exons = [row for row in members if so_name(row.type) in EXONS]
        if exons and not any(map(_is_transcript, members)):
            transcript = _new_transcript(members[0], {"ID": [name]} | _said_of_parent(exons))
            added.setdefault(id(members[0]), []).append(transcript)
            detail = f"{name}, which was made from its exons"
            own_id = first(exons[0].attributes, "ID") or None
            log.warn(kinds.MISSING_PARENT, detail, exons[0].line, own_id)
    return _inserted(added, rows) if added else rows


def _said_of_parent(exons: list[Row]) -> Qualifiers:
    """Give what all the exons say of their gene and transcript."""
    is_shared = any(len(row.attributes["Parent"]) > 1 for row in exons)
    starts = ("gene", "locus_tag") if is_shared else ("gene", "locus_tag", "transcript")
    return {
        key: list(values)
        for key, values in exons[0].attributes.items()
        if key.startswith(starts) and all(row.attributes.get(key) == values for row in exons)
    }


def _new_transcript(head: Row, attributes: Qualifiers) -> Row:
    return Row(head.source, "transcript", None, None, ".", ".", ".", attributes, head.line)


def _inserted(added: dict[int, list[Row]], rows: list[Row]) -> list[Row]:
    """``added`` has the rows that go before others, by the identity of those."""
    return [one for row in rows for one in (*added.get(id(row), ()), row)]


def _is_transcript(row: Row) -> bool:
    return so_name(row.type) in TRANSCRIPTS


def is_part_of_transcript(type: str) -> bool:
    return so_name(type) in _PARTS or type.lower() in _ENDS_IN_EXON


def _group_of(row: Row) -> str:
    """Read the ninth column of GFF1 or GFF2."""
    key = next(iter(row.attributes), "")
    if row.has_bare_name():
        return key
    return first(row.attributes, key) if key in _CLASSES else ""


def _groups(rows: list[Row]) -> dict[tuple[str, str], list[Row]]:
    """Sort rows by their name and strand. A row with only a number takes the name of others."""
    rows = [row for row in rows if is_part_of_transcript(row.type) or _is_transcript(row)]
    name_for_number = {
        first(row.attributes, key): first(row.attributes, "name")
        for row in rows
        for key in _NUMBERS
        if first(row.attributes, key) and first(row.attributes, "name")
    }
    groups: dict[tuple[str, str], list[Row]] = {}
    for row in rows:
        number = first(row.attributes, "proteinId") or first(row.attributes, "transcriptId")
        name = first(row.attributes, "name") or name_for_number.get(number, number)
        if name := name or _group_of(row):
            groups.setdefault((name, row.strand), []).append(row)
    # AUGUSTUS gives a bare name to a transcript, and links its parts in another way.
    return {
        key: group
        for key, group in groups.items()
        if any(is_part_of_transcript(row.type) for row in group)
    }


def _own_transcript(members: list[Row]) -> Row | None:
    """In WormBase's GFF2, a CDS row spans the introns too, and its parts are coding exons."""
    spans = [row for row in members if row.type == "CDS"]
    has_parts = len(spans) == 1 and any(row.type == "coding_exon" for row in members)
    return next(filter(_is_transcript, members), spans[0] if has_parts else None)


def _type_coding_exons(parts: list[Row]) -> None:
    """Make a CDS of them. It is open at an end for which it has no exon."""
    exons = [row for row in parts if row.type.lower() in _ENDS_IN_EXON or row.type == "Exon"]
    if not exons or any(row.type == "CDS" for row in parts):
        return
    ends = "".join(_ENDS_IN_EXON.get(row.type.lower(), "") for row in exons)
    for row in exons:
        if row.phase == "." and "5" in _ENDS_IN_EXON.get(row.type.lower(), ""):
            row.phase = "0"
        row.type, row.attributes["exon_type"] = "CDS", [row.type]
    exons.sort(key=lambda row: row.start or 0)
    left, right = "35" if exons[0].strand == "-" else "53"
    if left not in ends:
        exons[0].attributes["start_range"] = [".", str(exons[0].start)]
    if right not in ends:
        exons[-1].attributes["end_range"] = [str(exons[-1].end), "."]
