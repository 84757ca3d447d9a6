"""Assembles the rows of one sequence into features."""

from __future__ import annotations

from functools import partial

from Bio.SeqFeature import SeqFeature

from ...genes.context import Context
from ...genes.pieces import REPEATED_ROW, join_coding_pieces
from ...genes.stage import build_genes
from ...records.feature_types import TRANSCRIPTS
from ...records.features import add_values, annotations_of, first
from ...records.locations import extent
from ...records.markup import Markup
from ...records.namer import Namer
from ...roundtrip.corrections import PREFIX, corrected_id
from ...roundtrip.drafts import Draft, settle
from .own_values import remember_own_values
from .rows import ROW_OF, Row, draft_of

_MOST_NAMESAKES = 1000


def assemble(rows: list[Row], context: Context, *, by_parent: bool = False) -> list[SeqFeature]:
    """Use up the rows. With ``by_parent``, a feature without an ID is named after its parent."""
    log = context.log
    drafts = build_genes(_named_drafts(rows, context, by_parent), context)
    for draft in drafts:
        if draft.rows:
            remember_own_values(draft)
    markups: dict[str, Markup] = {}
    features = settle(drafts, context.record.id, markups, log)
    if markups:
        annotations_of(context.record).setdefault("gff3", {})["features"] = markups
    return features


def _named_drafts(rows: list[Row], context: Context, by_parent: bool) -> list[Draft]:
    stated_type = _linked_drafts(rows, context)
    drafts = join_coding_pieces(list(stated_type), context)
    names = Namer()
    for draft in sorted(drafts, key=lambda one: not one.feature.id):
        feature, stated = draft.feature, draft.feature.id
        wanted = stated
        if not stated:
            wanted = (
                first(feature.qualifiers, "Name") or stated_type.get(draft, feature.type) or "row"
            )
            if by_parent and draft.parents:
                wanted = f"{draft.parents[0].feature.id}:{wanted}"
        feature.id = names.unique(wanted)
        feature.qualifiers["ID"] = [feature.id]
        draft.name = corrected_id(feature.id, draft.patches)
        if stated and feature.id != stated and draft in stated_type:
            kind, detail = "a repeated id was made unique", f"{stated} became {feature.id}"
            context.log.warn(kind, detail, draft.line, stated, severity="error")
    return drafts


def _linked_drafts(rows: list[Row], context: Context) -> dict[Draft, str]:
    """Give each draft with its stated type. Each row is freed as its draft is made."""
    groups = _by_id(rows, context)[::-1]
    rows.clear()
    stated_type = {}
    parents = []
    while groups:
        group = groups.pop()
        stated_type[draft_of(group, _id_of(group[0]))] = group[0].type
        parents.append(tuple(group[0].attributes.get("Parent", ())))
    _link(list(stated_type), parents, context)
    return stated_type


def is_ours(rows: list[Row]) -> bool:
    return any(key.startswith(PREFIX) for row in rows for key in row.attributes)


def _id_of(row: Row) -> str:
    return ",".join(row.attributes.get(ROW_OF) or row.attributes.get("ID", ()))


def _by_id(rows: list[Row], context: Context) -> list[list[Row]]:
    """Rows with one ID are one feature, unless they plainly are not."""
    groups: dict[object, list[Row]] = {}
    places: dict[object, Row] = {}
    for row in rows:
        attributes, name = row.attributes, _id_of(row)
        key = (name, row.type, first(attributes, "locus_tag"), *attributes.get("Parent", ()))
        if not name or key not in groups:
            groups[key if name else id(row)] = [row]
            continue
        for one in (groups[key][0], row):
            place = (key, one.start, one.end, one.strand, *one.attributes.get("Target", ()))
            earlier = places.setdefault(place, one)
        if earlier is row or not context.completes:
            groups[key].append(row)
        else:
            add_values(earlier.attributes, attributes)
            context.log.warn(REPEATED_ROW, "", row.line, name, severity="error")
    return list(groups.values())


def _link(drafts: list[Draft], parents: list[tuple[str, ...]], context: Context) -> None:
    log = context.log
    by_id: dict[str, Draft] = {}
    namesakes: dict[str, list[Draft]] = {}
    for draft in drafts:
        if (earliest := by_id.setdefault(draft.feature.id, draft)) is not draft:
            namesakes.setdefault(draft.feature.id, [earliest]).append(draft)

    def named(name: str, child: Draft) -> Draft | None:
        if name not in namesakes:
            return None if by_id.get(name) is child else by_id.get(name)
        found = [one for one in namesakes[name][:_MOST_NAMESAKES] if one is not child]
        return max(found, key=partial(_fitness, child=child), default=None)

    for draft, names in zip(drafts, parents, strict=True):
        for name in filter(None, dict.fromkeys(names) if len(names) > 1 else names):
            if parent := named(name, draft):
                draft.parents.append(parent)
            elif name in by_id:
                kind = "a row is its own parent, and that link was left out"
                log.warn(kind, "", draft.line, name, severity="error")
            else:
                draft.links.append(("Parent", name))
                kind = "a parent is not in the file"
                log.warn(kind, name, draft.line, draft.feature.id or None, severity="error")
        if draft.feature.type == "polypeptide" and context.completes:
            for name in filter(None, draft.feature.qualifiers.pop("Derives_from", ())):
                draft.links.append(("Derives_from", named(name, draft) or name))


def _fitness(parent: Draft, child: Draft) -> tuple[bool, bool]:
    """Judge one of several features with the ID that a row names as its parent."""
    outer, inner = (extent([one.feature.location]) for one in (parent, child))
    is_around = outer is not None and inner is not None and outer.start <= inner.start < outer.end
    return is_around, (parent.feature.type in TRANSCRIPTS) != (child.feature.type in TRANSCRIPTS)
