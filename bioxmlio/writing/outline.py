"""Features while they are being written, with their keys and links.

A feature that only the output has, such as an exon for a spliced mRNA, is called a scaffold.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator

from Bio.SeqFeature import SeqFeature

from ..genes.hierarchy import Hierarchy, parent_numbers
from ..genes.naming import keys_for
from ..records.feature_types import EXONS, TRANSCRIPTS
from ..records.features import NO_ID, Location, Qualifiers, new_feature
from ..records.hierarchy import parents_first
from ..records.locations import extent, local_parts
from ..records.markup import Markup
from ..records.unique_names import UniqueNames
from ..reporting.log import Log

_DEEPEST_NESTING = 40


class Node:
    """A feature that is being written, linked to its parents and its children."""

    __slots__ = ("children", "feature", "index", "key", "parents")

    def __init__(self, feature: SeqFeature, key: str, index: int | None) -> None:
        self.feature = feature
        # Unique in the file, and fit for the format.
        self.key = key
        # The feature's place in the record. A scaffold has none.
        self.index = index
        self.parents: list[Node] = []
        self.children: list[Node] = []

    @property
    def type(self) -> str:
        return str(self.feature.type)

    @property
    def qualifiers(self) -> Qualifiers:
        qualifiers: Qualifiers = self.feature.qualifiers
        return qualifiers

    @property
    def name(self) -> str | None:
        ids = self.feature.qualifiers.get("ID")
        return ids[0] if ids else None

    def has_exons(self) -> bool:
        return any(child.feature.type in EXONS for child in self.children)

    def adopt(self, child: Node) -> None:
        self.children.append(child)
        child.parents.append(self)

    def leave(self, parent: Node | None) -> None:
        if parent is not None:
            parent.children.remove(self)
            self.parents.remove(parent)

    def detach(self) -> None:
        for parent in self.parents:
            parent.children.remove(self)
        self.parents = []


class Outline:
    """The nodes of one record, parents first."""

    def __init__(
        self,
        hierarchy: Hierarchy,
        keys: list[str],
        names: UniqueNames,
        markups: dict[str, Markup],
        log: Log,
    ) -> None:
        self._names = names
        self._markups = markups
        self.nodes: list[Node] = []
        nodes = [Node(feature, keys[index], index) for index, feature in enumerate(hierarchy)]
        self.any_renamed = any(node.key != node.name for node in nodes)
        for node, parents in zip(nodes, parent_numbers(hierarchy), strict=True):
            for parent in parents:
                nodes[parent].adopt(node)

        def refuse(cycle: list[Node]) -> None:
            raise log.error("parents form a cycle: " + " -> ".join(node.key for node in cycle))

        self.nodes = parents_first(nodes, lambda node: node.parents, refuse)

    @classmethod
    def of(
        cls,
        features: list[SeqFeature],
        names: UniqueNames,
        fit_key: Callable[[str], str],
        markups: dict[str, Markup],
        log: Log,
    ) -> Outline:
        return cls(Hierarchy(features), keys_for(features, names, fit_key), names, markups, log)

    def __del__(self) -> None:
        # Nodes refer to each other, and would otherwise wait for the cycle collector.
        for node in self.nodes:
            node.parents.clear()

    def markup(self, node: Node) -> Markup:
        return self._markups.get(node.name or "", {}) if self._markups else {}

    def by_name(self) -> dict[str | None, Node]:
        return {node.name: node for node in reversed(self.nodes) if node.index is not None}

    def unlinked_stretches(self, linked_to: Callable[[Node], list[Node]]) -> Iterator[list[Node]]:
        """Cut the nodes wherever no link crosses. ``linked_to`` gives those other than parents."""
        partners: dict[Node, list[Node]] = {}
        for node in self.nodes:
            for other in linked_to(node):
                partners.setdefault(node, []).append(other)
                partners.setdefault(other, []).append(node)
        stretch: dict[Node, None] = {}
        awaited: set[Node] = set()
        for node in self.nodes:
            stretch[node] = None
            awaited.discard(node)
            for others in (node.parents, node.children, partners.get(node, ())):
                for other in others:
                    if other not in stretch:
                        awaited.add(other)
            if not awaited:
                yield list(stretch)
                stretch.clear()

    def scaffold(self, kind: str, location: Location | None, key: str) -> Node:
        feature = new_feature(location, kind, NO_ID, {})
        return Node(feature, self._names.unique(key), None)

    def make_nestable(self, *, repeat_exons: bool) -> list[Node]:
        """Cut the links that nested elements cannot show, and return the roots."""
        top: dict[int, tuple[Node, int]] = {}
        roots = []
        for node in self.nodes:
            if len(node.parents) > 1:
                one_root = len({id(top[id(parent)][0]) for parent in node.parents}) == 1
                if not (repeat_exons and one_root and _can_repeat(node)):
                    for parent in node.parents[1:]:
                        parent.children.remove(node)
                    del node.parents[1:]
            root, depth = top[id(node.parents[0])] if node.parents else (node, -1)
            if depth >= _DEEPEST_NESTING and node.index is not None:
                node.detach()
                root, depth = node, -1
            if node.children:
                top[id(node)] = root, depth + 1
            if root is node:
                roots.append(node)
        return roots


def _can_repeat(node: Node) -> bool:
    """Tell whether copies of a node read back alike, wherever they stand."""
    whole = extent([node.feature.location])
    return (
        node.feature.type in EXONS
        and not node.children
        and all(parent.feature.type in TRANSCRIPTS for parent in node.parents)
        and whole is not None
        and all(len(part) > 1 for part in local_parts(node.feature.location))
    )
