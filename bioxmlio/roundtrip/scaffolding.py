"""What a writer must store so that its nodes read back as the features that they came from."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from ..genes.outline import Node
from ..records.drafts import Draft
from ..records.features import Pair
from .corrections import SCAFFOLD, corrections
from .edits import exons_by_holder, with_checksums
from .settling import write_links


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
