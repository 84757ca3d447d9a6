"""Finds the children and siblings of a draft, which itself knows only its parents."""

from __future__ import annotations

from collections.abc import Sequence

from ...records.drafts import Draft
from ...records.feature_types import GENES
from ..hierarchy import Lineage, is_transcript, lineage_of

# A draft, or the name of a parent that is not in the file.
Parent = Draft | str


class Relatives:
    """An index of who is whose child."""

    def __init__(self, drafts: list[Draft]) -> None:
        self._children: dict[Parent, list[Draft]] = {}
        # A chromosome may be the parent of every CDS, and each of them asks for its siblings.
        self._siblings: dict[tuple[Parent, tuple[str, ...]], list[Draft]] = {}
        self._siblings_by_edge: dict[tuple[Parent, tuple[str, ...]], dict[int, list[Draft]]] = {}
        self._is_transcript: dict[Draft, bool] = {}
        self._lineages: dict[int, Lineage[Draft]] = {}
        for draft in drafts:
            for parent in _parents(draft):
                self._children.setdefault(parent, []).append(draft)

    def all_children(self, parent: Parent) -> list[Draft]:
        return self._children.get(parent, [])

    def children(self, parent: Parent, *types: str) -> list[Draft]:
        """List those of some types that have a place on the record."""
        return [one for one in self.all_children(parent) if one.feature.type in types and one.parts]

    def near(self, draft: Draft, *types: str) -> list[Draft]:
        """List the children and siblings of some types that have a place on the record.

        Under a parent that is no gene or transcript, such as a chromosome, siblings must touch it.
        """
        found = self.children(draft, *types)
        for parent in _parents(draft):
            siblings = self._remembered(parent, types)
            if self.is_one_gene(parent):
                found += siblings
            elif siblings:
                if (parent, types) not in self._siblings_by_edge:
                    self._siblings_by_edge[parent, types] = _by_edge(siblings)
                for edge in _by_edge([draft]):
                    found += self._siblings_by_edge[parent, types].get(edge, ())
        return found

    def is_transcript(self, draft: Draft) -> bool:
        if draft not in self._is_transcript:
            children = self.all_children(draft)
            self._is_transcript[draft] = is_transcript(draft, draft.parents, children)
        return self._is_transcript[draft]

    def lineage(self, draft: Draft) -> Lineage[Draft]:
        return lineage_of(draft, Draft.sources, self.is_transcript, self._lineages)

    def is_one_gene(self, parent: Parent) -> bool:
        """Tell whether all below a parent is of one gene. A missing parent is taken to be so."""
        return isinstance(parent, str) or parent.type in GENES or self.is_transcript(parent)

    def is_only_cds(self, draft: Draft) -> bool:
        return all(len(self._remembered(parent, ("CDS",))) < 2 for parent in _parents(draft))

    def _remembered(self, parent: Parent, types: tuple[str, ...]) -> list[Draft]:
        if (parent, types) not in self._siblings:
            self._siblings[parent, types] = self.children(parent, *types)
        return self._siblings[parent, types]


def _parents(draft: Draft) -> Sequence[Parent]:
    if not draft.links:
        return draft.parents
    return [*draft.parents, *draft.missing_parents()]


def _by_edge(drafts: list[Draft]) -> dict[int, list[Draft]]:
    found: dict[int, list[Draft]] = {}
    for draft in drafts:
        for part in draft.parts:
            for edge in (part.start, part.end):
                found.setdefault(int(edge), []).append(draft)
    return found
