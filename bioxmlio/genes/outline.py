"""Features while they are being written: keyed, linked, and with what a format must add.

A feature that only the output has, such as an exon for a spliced mRNA, is called a scaffold.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from operator import attrgetter

from Bio.SeqFeature import SeqFeature

from ..errors import Log
from ..records.feature_types import EXONS, TRANSCRIPTS
from ..records.features import NO_ID, Location, Qualifiers, first, new_feature, span
from ..records.hierarchy import parents_first
from ..records.locations import extent, joined, local_parts
from ..records.markup import Markup
from ..records.unique_names import UniqueNames
from .model.exon_chain import ExonChain
from .model.gene_models import Transcript
from .model.inferred_parents import parent_indexes
from .model.lineage import Lineage, is_transcript, lineage_of
from .model.splicing import exons_for

_DEEPEST_NESTING = 40


class Node:
    """A feature that is being written, linked to its parents and its children."""

    __slots__ = ("children", "feature", "index", "key", "original", "parents")

    def __init__(self, feature: SeqFeature, key: str, index: int | None) -> None:
        # A writer may put a changed copy in place of the feature. The original stays.
        self.feature = self.original = feature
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

    def is_transcript(self) -> bool:
        return is_transcript(self, self.parents, self.children)

    def lineage(self, known: dict[int, Lineage[Node]]) -> Lineage[Node]:
        """``known`` has the lineages that were found since a link last changed."""
        return lineage_of(self, attrgetter("parents"), Node.is_transcript, known)

    def has_exons(self) -> bool:
        return any(child.feature.type in EXONS for child in self.children)

    def as_transcript(self) -> Transcript:
        return Transcript(self.feature, [child.feature for child in self.children])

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
        features: Sequence[SeqFeature],
        names: UniqueNames,
        fit_key: Callable[[str], str],
        markups: dict[str, Markup],
        log: Log,
    ) -> None:
        self._names = names
        self._markups = markups
        self.nodes: list[Node] = []
        nodes = [Node(feature, "", index) for index, feature in enumerate(features)]
        self.any_renamed = False
        for node in nodes:
            if name := node.name:
                node.key = names.unique(fit_key(name))
            self.any_renamed |= node.key != name
        for node in nodes:
            node.key = node.key or names.unique(fit_key(_invented_key(node.feature)))
        for node, parents in zip(nodes, parent_indexes(features), strict=True):
            for parent in parents:
                nodes[parent].adopt(node)

        def refuse(cycle: list[Node]) -> None:
            raise log.error("parents form a cycle: " + " -> ".join(node.key for node in cycle))

        self.nodes = parents_first(nodes, lambda node: node.parents, refuse)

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

    def added(self, kind: str, location: Location | None, key: str) -> Node:
        """Append a scaffold. The nodes are then no longer in order."""
        self.nodes.append(self.scaffold(kind, location, key))
        return self.nodes[-1]

    def twin(self, node: Node) -> Node:
        """Append a copy of a node, without its links."""
        self.nodes.append(Node(node.feature, self._names.unique(node.key), None))
        self.nodes[-1].original = node.original
        return self.nodes[-1]

    def add_exons(self, *, only_if_spliced: bool = False) -> None:
        """Give each transcript that has no exons one for each of its parts."""
        nodes = []
        for node in self.nodes:
            nodes.append(node)
            if node.feature.type not in TRANSCRIPTS:
                continue
            parts = local_parts(node.feature.location)
            if (only_if_spliced and len(parts) < 2) or node.has_exons():
                continue
            for number, part in enumerate(parts, 1):
                place = span(int(part.start), int(part.end), part.strand)
                nodes.append(self.scaffold("exon", place, f"{node.key}:exon{number}"))
                node.adopt(nodes[-1])
        self.nodes = nodes

    def add_transcripts(self) -> None:
        """Give a transcript to each CDS that has none to be cut from."""
        nodes = []
        for node in self.nodes:
            parts = local_parts(node.feature.location) if node.feature.type == "CDS" else []
            fitting = (
                [parent for parent in node.parents if _can_give(parent, node)] if parts else []
            )
            if fitting and len(fitting) < len(node.parents):
                node.detach()
                for parent in fitting:
                    parent.adopt(node)
            elif parts and not fitting:
                above = node.parents[:1]
                if above and above[0].feature.type in TRANSCRIPTS:
                    above = above[0].parents[:1]
                node.detach()
                nodes.append(self.scaffold("mRNA", joined(parts), f"{node.key}:mRNA"))
                nodes[-1].adopt(node)
                for gene in above:
                    gene.adopt(nodes[-1])
            nodes.append(node)
        self.nodes = nodes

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


def _invented_key(feature: SeqFeature) -> str:
    if feature.id and feature.id != NO_ID:
        return str(feature.id)
    tag = first(feature.qualifiers, "locus_tag") or first(feature.qualifiers, "gene")
    return f"{feature.type}-{tag}" if tag else str(feature.type) or "feature"


def _can_give(parent: Node, cds: Node) -> bool:
    """Tell whether a reader could cut a CDS from the exons that will be written for its parent."""
    if parent.feature.type not in TRANSCRIPTS:
        return False
    stated = parent.as_transcript().stated_exons or local_parts(parent.feature.location)
    exons = ExonChain.of(stated)
    return set(exons_for(ExonChain.of_feature(cds.feature), exons)) <= set(exons)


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
