"""Bio.Phylo's plain trees as phyloXML objects, and the names of tips."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from Bio.Phylo import BaseTree, PhyloXML

from ..records.unique_names import UniqueNames
from . import objects
from .comments import BRANCH, NODE, add_comment

NO_TREE = "the file has no tree"


def walk(root: Any) -> Iterator[Any]:
    """Yield clades in preorder. Bio.Phylo's own traversals recurse."""
    pending = [] if root is None else [root]
    while pending:
        clade = pending.pop()
        yield clade
        pending += reversed(clade.clades)


def numbered(root: Any) -> list[tuple[Any, int]]:
    """List clades in preorder, each with its parent's number. The root is 1, and its parent 0."""
    nodes: list[tuple[Any, int]] = []
    pending = [] if root is None else [(root, 0)]
    while pending:
        nodes.append(pending.pop())
        pending += [(child, len(nodes)) for child in reversed(nodes[-1][0].clades)]
    return nodes


def depth_of(root: Any) -> int:
    """Count the branches between the root and the tip that has the most."""
    depth, level = 0, root.clades
    while level:
        depth += 1
        level = [child for clade in level for child in clade.clades]
    return depth


def is_tree(thing: object) -> bool:
    return isinstance(thing, BaseTree.Tree | BaseTree.Clade)


def as_clade(clade: Any) -> Any:
    """Convert one clade. Its list of children is shared with the original."""
    if isinstance(clade, PhyloXML.Clade):
        return clade
    converted = objects.Clade(clade.branch_length, name=clade.name, width=clade.width)
    converted.clades = clade.clades
    converted.color = clade.color
    if clade.confidence is not None:
        converted.confidences.append(objects.Confidence(clade.confidence))
    if comment := getattr(clade, "comment", None):
        text = str(comment).removeprefix("[").removesuffix("]")
        add_comment(converted, text, NODE if text.startswith("&") else BRANCH)
    return converted


def as_clades(root: Any) -> Any:
    """Return a clade with all below it converted. A phyloXML clade gets its children in place."""
    root = as_clade(root)
    for clade in walk(root):
        clade.clades = [as_clade(child) for child in clade.clades]
    return root


def _taxon_names(clade: Any) -> Iterator[str]:
    for taxonomy in clade.taxonomies:
        names = (taxonomy.scientific_name, taxonomy.code, *taxonomy.common_names)
        yield from map(str, filter(None, names))


def taxon_name(clade: Any) -> str:
    return next(_taxon_names(clade), "")


def other_names(clade: Any) -> Iterator[str]:
    """Yield the names of a clade's taxa, and then those of its sequences."""
    yield from _taxon_names(clade)
    for sequence in clade.sequences:
        names = (sequence.name, sequence.symbol, sequence.accession and sequence.accession.value)
        yield from map(str, filter(None, names))


def tip_label(clade: Any) -> str:
    """Name a tip, by its taxon or its sequence if it has no name of its own."""
    return str(clade.name or next(other_names(clade), ""))


def is_empty_tree(tree: Any) -> bool:
    """Tell a tree with no split, in which nothing has a name."""
    clades = [] if tree.root is None else [tree.root]
    while len(clades) == 1 and not (clades[0].name or clades[0].taxonomies or clades[0].sequences):
        clades = clades[0].clades
    return not clades


class CladeNames:
    """Finds the clades of a tree by the names that a user may know them by."""

    def __init__(self, root: Any) -> None:
        self._exact: dict[str, list[Any]] = {}
        self._loose: dict[str, list[Any]] = {}
        for clade in walk(root):
            if clade.name:
                self._exact.setdefault(str(clade.name), []).append(clade)
            if label := clade.name or tip_label(clade):
                self._loose.setdefault(loosely(str(label)), []).append(clade)

    def find(self, name: str) -> list[Any]:
        """Give those of that name. Else take a clade's taxon or sequence for its name."""
        return self._exact.get(name) or self._loose.get(loosely(name), [])

    def __iter__(self) -> Iterator[str]:
        """Yield each name as ``loosely`` spells it."""
        return iter(self._loose)


def loosely(name: str) -> str:
    """Newick does not tell a space from an underscore."""
    return " ".join(name.replace("_", " ").split())


class TreeLabels:
    """Tells the trees of one file apart: by name, else by number."""

    def __init__(self) -> None:
        self._taken = UniqueNames()
        self._count = 0

    def next_for(self, tree: Any) -> str:
        self._count += 1
        return self._taken.unique(str(tree.name or "").strip() or str(self._count))
