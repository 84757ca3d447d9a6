"""Assembles the rows of one sequence into features."""

from __future__ import annotations

from dataclasses import dataclass, field

from Bio.SeqFeature import SeqFeature

from ...errors import Log
from ...records.feature_types import TRANSCRIPTS, so_name
from ...records.features import Namer, first
from ...records.locations import local_parts, overlapping
from ...roundtrip.corrections import PREFIX
from ...roundtrip.drafts import Draft, ordered, settle
from .rows import Row, feature_of, in_part_order, phases, spliced, wrapped


@dataclass(eq=False, slots=True)
class _Group:
    """The rows of one feature."""

    id: str
    rows: list[Row]
    parents: list[_Group] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)
    other_ids: list[str] = field(default_factory=list)
    replaced_by: _Group | None = None


def assemble(rows: list[Row], record_id: str, circumference: int, log: Log) -> list[SeqFeature]:
    groups = _by_id(rows, log)
    _resolve_parents(groups, log)
    groups = _join_coding_rows(groups)
    names = Namer()
    keys = {id(group): names.unique(group.id) for group in groups if group.id}
    drafts = {}
    for group in groups:
        head = group.rows[0]
        key = keys.get(id(group)) or names.unique(
            first(head.attributes, "Name") or head.type or "row"
        )
        if group.id and key != group.id and not group.other_ids:
            kind = "a repeated id was made unique"
            log.warn(kind, f"{group.id} became {key}", head.line, group.id, severity="error")
        feature, patches = feature_of(group.rows, key)
        if others := [name for name in group.other_ids if name not in ("", key)]:
            feature.qualifiers["row_ID"] = others
        if feature.type == "CDS" and not patches:
            _check_phases(group.rows, key, log)
        drafts[id(group)] = Draft(feature, patches, {}, head.line)
    children: dict[int, list[SeqFeature]] = {}
    for group in groups:
        draft = drafts[id(group)]
        draft.parents = list(
            dict.fromkeys(drafts[id(up.replaced_by or up)] for up in group.parents)
        )
        draft.links = [("Parent", name) for name in group.missing]
        for parent in draft.parents:
            if parent.feature.type in TRANSCRIPTS:
                children.setdefault(id(parent), []).append(draft.feature)
    in_order = ordered(list(drafts.values()), log)
    for draft in in_order:
        if id(draft) in children:
            draft.feature.location = spliced(draft.feature.location, children[id(draft)])
        draft.feature.location = wrapped(draft.feature.location, circumference)
    return settle(in_order, record_id, {}, log)


def _by_id(rows: list[Row], log: Log) -> list[_Group]:
    """Rows with one ID are one feature, unless they plainly are not."""
    groups: dict[object, _Group] = {}
    for row in rows:
        attributes = row.attributes
        name = ",".join(attributes.get("ID", ()))
        key = (name, row.type, first(attributes, "locus_tag"), *attributes.get("Parent", ()))
        group = groups.get(key) if name else None
        if group is None:
            groups[key if name else id(row)] = _Group(name, [row])
            continue
        last = group.rows[-1]
        repeats = (last.start, last.end, last.strand, last.attributes)
        ours = any(key.startswith(PREFIX) for key in attributes)
        if repeats == (row.start, row.end, row.strand, attributes) and not ours:
            log.warn(
                "a row is given twice, and was kept once", "", row.line, name, severity="error"
            )
        else:
            group.rows.append(row)
    return list(groups.values())


def _resolve_parents(groups: list[_Group], log: Log) -> None:
    by_id: dict[str, list[_Group]] = {}
    for group in groups:
        by_id.setdefault(group.id, []).append(group)
    for group in groups:
        row = group.rows[0]
        for name in filter(None, dict.fromkeys(row.attributes.get("Parent", ()))):
            candidates = by_id.get(name)
            if not candidates:
                group.missing.append(name)
                kind = "a parent is not in the file"
                log.warn(kind, name, row.line, group.id or None, severity="error")
            elif len(candidates) == 1:
                group.parents.append(candidates[0])
            else:
                group.parents.append(max(candidates[:1000], key=lambda one: _fitness(one, group)))


def _fitness(parent: _Group, child: _Group) -> tuple[bool, bool]:
    start = child.rows[0].start or 0
    around = (
        min(row.start or 0 for row in parent.rows) <= start <= max(r.end or 0 for r in parent.rows)
    )
    return parent is not child, around


def _join_coding_rows(groups: list[_Group]) -> list[_Group]:
    """CDS rows with IDs of their own, or none, are one CDS for each parent that they share."""
    pieces: dict[tuple[int, str], tuple[_Group, list[_Group]]] = {}
    for group in groups:
        row = group.rows[0]
        if len(group.rows) == 1 and row.start is not None and so_name(row.type) == "CDS":
            if not any(key.startswith(PREFIX) for key in row.attributes):
                for parent in group.parents:
                    key = id(parent), first(row.attributes, "protein_id")
                    pieces.setdefault(key, (parent, []))[1].append(group)
    joins: dict[int, list[_Group]] = {}
    for parent, members in pieces.values():
        parts = [part for one in members for part in local_parts(one.rows[0].location())]
        if len(members) > 1 and not overlapping(parts):
            own = [one for one in members if len(one.rows[0].attributes["Parent"]) == 1] or members
            join = _Group(own[0].id, [one.rows[0] for one in members], [parent], own[0].missing)
            join.other_ids = [one.id for one in members]
            joins.setdefault(id(members[0]), []).append(join)
            for member in members:
                member.parents.remove(parent)
                if not member.parents:
                    member.replaced_by = join
    return [
        one
        for group in groups
        for one in [*joins.get(id(group), ()), *([] if group.replaced_by else [group])]
    ]


def _check_phases(rows: list[Row], key: str, log: Log) -> None:
    rows = in_part_order(rows) if len(rows) > 1 else rows
    if rows[0].phase == ".":
        log.warn("a CDS has no phase, and 0 was used", "", rows[0].line, key)
        return
    parts = [part for row in rows for part in local_parts(row.location())]
    for row, phase in zip(rows, phases(parts, int(rows[0].phase)), strict=False):
        if row.phase not in (".", str(phase)):
            kind = "a phase contradicts the rows before it, and the first row's was used"
            log.warn(kind, f"{row.phase} should be {phase}", row.line, key)
            return
