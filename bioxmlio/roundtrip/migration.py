"""Opens GAME and Chaos of format version 1."""

from __future__ import annotations

from ..records.drafts import Draft
from ..records.features import Location
from ..records.locations import from_text, local_parts, to_text
from .corrections import INSTEAD_OF
from .header import Header


def migrate(drafts: list[Draft], header: Header | None) -> None:
    """Keep the stored locations of version 1 from looking like those of a moved feature.

    Each names the location that the reader of its day derived. Today's reader knows more about
    where a CDS ends, so it may run further, or less far, along the same exons.
    """
    if header and header["version"] > 1:
        return
    for draft in drafts:
        if draft.patches and draft.feature.type == "CDS":
            derived = draft.feature.location
            draft.patches = [
                (
                    name,
                    to_text(derived) if name == INSTEAD_OF and _same_way(text, derived) else text,
                )
                for name, text in draft.patches
            ]


def _same_way(text: str, derived: Location | None) -> bool:
    """Tell whether one of two locations is the beginning of the other."""
    try:
        pair = [local_parts(from_text(text)), local_parts(derived)]
    except ValueError:
        return False
    # Each edge from 5' to 3', but the last.
    edges = [
        [int(edge) for part in parts for edge in (part.start, part.end)[:: part.strand or 1]][:-1]
        for parts in pair
    ]
    return all(edges) and all(one == other for one, other in zip(*edges, strict=False))
