"""Between drafts and features: applies stored corrections, and finds those a writer must store."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from operator import attrgetter
from typing import Any

from Bio.SeqFeature import SeqFeature

from ..records.drafts import Draft
from ..records.features import Pair
from ..records.markup import Markup
from ..reporting.findings import Verdicts
from ..reporting.log import Log
from ..writing.outline import Node
from .corrections import SCAFFOLD, correct, corrected_id, corrections
from .edited_genes import keep_edited_scaffolds
from .edits import exons_by_holder, notice_edited_structure, notice_edited_values, with_checksums


def draft_as_read(
    feature: SeqFeature, patches: list[Pair], markup: Markup, line: int | None
) -> Draft:
    """Give a draft that is named by the ID that it will have once corrected."""
    draft = Draft(feature, patches, markup, line)
    if patches:
        draft.name = corrected_id(feature.id, patches)
    return draft


def _parent_names(draft: Draft) -> list[str]:
    if len(draft.parents) == 1 and not draft.parents[0].patches:
        name = draft.parents[0].name
        return [] if name is None else [name]
    names = []
    for parent in draft.parents:
        if SCAFFOLD in parent.patches:
            names += [above.name for above in parent.parents if SCAFFOLD not in above.patches]
        else:
            names.append(parent.name)
    return [name for name in names if name is not None]


def write_links(drafts: Iterable[Draft]) -> None:
    """Turn links into qualifiers."""
    for draft in drafts:
        qualifiers = draft.feature.qualifiers
        if draft.parents and (names := _parent_names(draft)):
            qualifiers["Parent"] = names
        for key, other in draft.links:
            name = other if isinstance(other, str) else other.name
            if name is not None and (isinstance(other, str) or SCAFFOLD not in other.patches):
                qualifiers.setdefault(key, []).append(name)


def settle(
    drafts: list[Draft],
    record_id: str | None,
    markups: dict[str, Markup],
    verdicts: Verdicts,
    log: Log,
) -> list[SeqFeature]:
    """Return the final features of ordered drafts, and file their markup under their IDs."""
    if any(map(attrgetter("patches"), drafts)):
        notice_edited_structure(drafts, log)
        keep_edited_scaffolds(drafts, log)
    write_links(drafts)
    features = []
    for draft in drafts:
        feature = draft.feature
        if draft.patches:
            if SCAFFOLD in draft.patches:
                continue
            notice_edited_values(draft, verdicts, log)
            correct(feature, draft.patches, log, draft.line)
        if draft.markup and draft.name is not None:
            markups[draft.name] = draft.markup
        if log.validating and draft.line:
            log.lines[record_id, feature.id] = draft.line
        features.append(feature)
    return features


def corrections_for(pairs: Sequence[tuple[Node, Draft]]) -> Iterator[list[Pair]]:
    """Compare what a reader would make of each node with the node's feature."""
    for node, draft in pairs:
        draft.name = node.name
        draft.patches = [SCAFFOLD] if node.index is None else []
    write_links(draft for _, draft in pairs)
    exons = exons_by_holder([draft for _, draft in pairs])
    for node, draft in pairs:
        if node.index is None:
            yield [SCAFFOLD]
            continue
        patches = corrections(draft.feature, node.feature)
        is_hidden = any(parent.name is None and not parent.patches for parent in draft.parents)
        yield with_checksums(patches, draft, exons.get(draft, ()), has_hidden_links=is_hidden)


def order_patch(indexes: list[Any]) -> list[int] | None:
    """Give the record's index of each feature as a reader meets it, if that is news."""
    met = [index for index in indexes if index is not None]
    return None if met == sorted(met) else met
