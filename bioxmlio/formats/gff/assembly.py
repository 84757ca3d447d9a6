"""Assembles the rows of one sequence into features."""

from __future__ import annotations

from functools import partial

from Bio.SeqFeature import SeqFeature

from ...genes.context import Context
from ...genes.pieces import REPEATED_ROW, join_coding_pieces
from ...genes.stage import build_genes
from ...records.feature_types import TRANSCRIPTS
from ...records.features import Namer, add_values, annotations_of, first
from ...records.locations import extent
from ...records.markup import Markup
from ...roundtrip.corrections import PREFIX, corrected_id
from ...roundtrip.drafts import Draft, settle
from .own_values import remember_own_values
from .rows import ROW_OF, Row, draft_of

_MOST_NAMESAKES = 1000


def assemble(rows: list[Row], context: Context, *, by_parent: bool = False) -> list[SeqFeature]:
    """With ``by_parent``, a feature without an ID is named after its parent."""
    log = context.log
    groups = _by_id(rows, context)
    drafts = [draft_of(group, _id_of(group[0])) for group in groups]
    _link(drafts, groups, context)
    stated_type = {draft: group[0].type for draft, group in zip(drafts, groups, strict=True)}
    drafts = join_coding_pieces(drafts, context)
    names = Namer()
    for draft in sorted(drafts, key=lambda one: not one.feature.id):
        feature, stated = draft.feature, draft.feature.id
        invented = (
            first(feature.qualifiers, "Name") or stated_type.get(draft, feature.type) or "row"
        )
        if by_parent and draft.parents:
            invented = f"{draft.parents[0].feature.id}:{invented}"
        feature.id = names.unique(stated or invented)
        feature.qualifiers["ID"] = [feature.id]
        draft.name = corrected_id(feature.id, draft.patches)
        if stated and feature.id != stated and draft in stated_type:
            kind = "a repeated id was made unique"
            log.warn(kind, f"{stated} became {feature.id}", draft.line, stated, severity="error")
    drafts = build_genes(drafts, context)
    for draft in drafts:
        if draft.rows:
            remember_own_values(draft)
    markups: dict[str, Markup] = {}
    features = settle(drafts, context.record.id, markups, log)
    if markups:
        annotations_of(context.record).setdefault("gff3", {})["features"] = markups
    return features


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


def _link(drafts: list[Draft], groups: list[list[Row]], context: Context) -> None:
    log = context.log
    by_id: dict[str, list[Draft]] = {}
    for draft in drafts:
        by_id.setdefault(draft.feature.id, []).append(draft)

    def named(name: str, child: Draft) -> Draft | None:
        found = [one for one in by_id.get(name, [])[:_MOST_NAMESAKES] if one is not child]
        if len(found) == 1:
            return found[0]
        return max(found, key=partial(_fitness, child=child), default=None)

    for draft, (row, *_) in zip(drafts, groups, strict=True):
        for name in filter(None, dict.fromkeys(row.attributes.get("Parent", ()))):
            if parent := named(name, draft):
                draft.parents.append(parent)
            elif name in by_id:
                kind = "a row is its own parent, and that link was left out"
                log.warn(kind, "", row.line, name, severity="error")
            else:
                draft.links.append(("Parent", name))
                kind = "a parent is not in the file"
                log.warn(kind, name, row.line, draft.feature.id or None, severity="error")
        if draft.feature.type == "polypeptide" and context.completes:
            for name in filter(None, draft.feature.qualifiers.pop("Derives_from", ())):
                draft.links.append(("Derives_from", named(name, draft) or name))


def _fitness(parent: Draft, child: Draft) -> tuple[bool, bool]:
    """Judge one of several features with the ID that a row names as its parent."""
    outer, inner = (extent([one.feature.location]) for one in (parent, child))
    is_around = outer is not None and inner is not None and outer.start <= inner.start < outer.end
    return is_around, (parent.feature.type in TRANSCRIPTS) != (child.feature.type in TRANSCRIPTS)
