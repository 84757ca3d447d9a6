"""Moves the root of a tree, so that what is said of a branch stays with that branch.

phyloXML stores a branch's support on the clade below it. Where rerooting turns a branch around,
another clade is below it, and so the support has to move. Nothing here recurses.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from copy import deepcopy
from itertools import pairwise
from typing import Any

from Bio.Phylo import BaseTree

from ..reporting.errors import UsageError
from ..reporting.log import Log, kinds
from . import objects
from .branches import Branch, Looks
from .comments import NUMBER
from .losses import used_fields
from .plain_trees import CladeNames, as_clades, tip_label, walk
from .schema import CLADE

# GTDB labels a node with the support of its branch and its taxon, as in 95.0:g__Name.
_SUPPORT_AND_TAXON = re.compile(rf"{NUMBER.pattern}(?:/{NUMBER.pattern})*:.+")


def root_with_outgroup(
    tree: Any, targets: Iterable[Any], outgroup_length: float | None, log: Log
) -> None:
    """As in Bio.Phylo, an inner node becomes the root itself unless a length is given."""
    rooting = _Rooting(tree)
    found = _found(tree, targets, log)
    outgroup = rooting.common_ancestor(found)
    if outgroup is not rooting.top:
        if outgroup.clades and outgroup_length is None:
            rooting.move_to(outgroup)
        else:
            rooting.move_to(rooting.new_node_above(outgroup, _checked(outgroup_length, outgroup)))
    elif any(one.clades for one in found):
        return
    elif (ingroup := rooting.clade_of_others(found)) is not None:
        # The outgroup lies on both sides of the old root, so its branch is that of the others.
        distance = (ingroup.branch_length or 0.0) - _checked(outgroup_length, ingroup)
        rooting.move_to(rooting.new_node_above(ingroup, distance))
    else:
        names = ", ".join(map(tip_label, found[:5]))
        log.warn(kinds.OUTGROUP_SPLIT, names)
        return
    rooting.finish(log)


def root_at_midpoint(tree: Any, log: Log) -> None:
    """Put the root halfway between the two tips that are farthest apart."""
    rooting = _Rooting(tree)
    if not rooting.top.clades:
        return
    lengths = [clade.branch_length or 0.0 for clade in walk(rooting.top)][1:]
    if not (any(lengths) and all(map(math.isfinite, lengths))):
        raise UsageError("a tree has no midpoint unless its branches have finite lengths")
    clade, remaining = _deeper_end_of_longest_path(rooting.top)
    while remaining > (clade.branch_length or 0.0) and rooting.parent_of(clade) is not rooting.top:
        remaining -= clade.branch_length or 0.0
        clade = rooting.parent_of(clade)
    rooting.move_to(rooting.new_node_above(clade, min(remaining, clade.branch_length or 0.0)))
    rooting.finish(log)


def _deeper_end_of_longest_path(top: Any) -> tuple[Any, float]:
    """Give that tip, and half the length of the path. The midpoint lies above the tip."""
    # For each clade: how far its farthest tip is from its parent, and that tip.
    farthest: dict[int, tuple[float, Any]] = {}
    longest, end = -math.inf, top
    for clade in reversed(list(walk(top))):
        below = [farthest.pop(id(child)) for child in clade.clades] or [(0.0, clade)]
        below.sort(key=lambda pair: -pair[0])
        if len(below) > 1 and below[0][0] + below[1][0] > longest:
            longest, end = below[0][0] + below[1][0], below[0][1]
        farthest[id(clade)] = below[0][0] + (clade.branch_length or 0.0), below[0][1]
    return end, longest / 2


def _found(tree: Any, targets: Iterable[Any], log: Log) -> list[Any]:
    """A target is a clade, a name, or anything else that ``find_clades`` takes."""
    names, clades = CladeNames(tree.root), {id(clade) for clade in walk(tree.root)}
    found = []
    for target in targets:
        if isinstance(target, BaseTree.Clade):
            matches = [target] if id(target) in clades else []
        elif isinstance(target, str):
            matches = names.find(target)
            if len(matches) > 1:
                log.warn(kinds.OUTGROUP_AMBIGUOUS, target)
        else:
            matches = list(tree.find_clades(target, order="level"))
        if not matches:
            raise UsageError(
                f"the outgroup {target!r} is not in the tree {tree.name or ''}".strip()
            )
        found.append(matches[0])
    if not found:
        raise UsageError("no outgroup is given")
    return found


def _checked(length: float | None, outgroup: Any) -> float:
    if length and not 0 <= length <= (outgroup.branch_length or 0.0):
        whole = f"the length of the outgroup's branch, {outgroup.branch_length}"
        raise UsageError(f"outgroup_branch_length must lie between 0 and {whole}")
    return length or 0.0


class _Rooting:
    """A tree while its root is moved."""

    def __init__(self, tree: Any) -> None:
        if tree.root is None:
            raise UsageError("a tree without a clade cannot be rooted")
        self._tree = tree
        self._parents: dict[int, Any] = {}
        tree.root = as_clades(tree.root)
        for clade in walk(tree.root):
            self._parents.update((id(child), clade) for child in clade.clades)
        # Nodes above the first fork would become tips, so they stay above the root.
        self._stem: list[Any] = []
        self.top = tree.root
        while len(self.top.clades) == 1:
            self._stem.append(self.top)
            self.top = self.top.clades[0]
        self._old_top = self.top
        self._looks = Looks(tree.root)
        # The names of the nodes whose branches have been turned around.
        self._turned_names: list[str] = []

    def parent_of(self, clade: Any) -> Any:
        return self._parents[id(clade)]

    def _counts_below(self, chosen: Iterable[Any]) -> dict[int, int]:
        """Count, for each clade, how many of the chosen ones it is or holds."""
        counts = dict.fromkeys(map(id, chosen), 1)
        for clade in reversed(list(walk(self.top))):
            below = sum(counts[id(child)] for child in clade.clades)
            counts[id(clade)] = counts.get(id(clade), 0) + below
        return counts

    def common_ancestor(self, clades: list[Any]) -> Any:
        counts, wanted = self._counts_below(clades), len(set(map(id, clades)))
        holders = [clade for clade in walk(self.top) if counts[id(clade)] == wanted]
        return holders[-1] if holders else self.top

    def clade_of_others(self, tips: list[Any]) -> Any:
        """Give the clade that has all the other tips and no more, if there is one."""
        chosen = set(map(id, tips))
        others = [one for one in walk(self.top) if not one.clades and id(one) not in chosen]
        clade = self.common_ancestor(others) if others else self.top
        return None if any(id(one) in chosen for one in walk(clade)) else clade

    def new_node_above(self, clade: Any, distance: float) -> Any:
        """Cut a clade's branch in two. The halves make one split, so both get its supports."""
        node, parent = objects.Clade(), self.parent_of(clade)
        if clade.branch_length is not None:
            node.branch_length, clade.branch_length = clade.branch_length - distance, distance
        if clade.clades:
            node.confidences = deepcopy(Branch.of(clade).supports)
        self._looks.copy(clade, node)
        self._put(node, in_place_of=clade, under=parent)
        node.clades = [clade]
        self._parents[id(clade)] = node
        return node

    def _put(self, clade: Any, *, in_place_of: Any, under: Any) -> None:
        under.clades = [clade if child is in_place_of else child for child in under.clades]
        self._parents[id(clade)] = under

    def move_to(self, node: Any) -> None:
        """Turn around each branch between a node and the root."""
        path = [node]
        while path[-1] is not self.top:
            path.append(self.parent_of(path[-1]))
        branches = [Branch.taken_from(clade) for clade in path]
        for (child, parent), branch in zip(pairwise(path), branches, strict=False):
            parent.clades = [one for one in parent.clades if one is not child]
            child.clades.insert(0, parent)
            self._parents[id(parent)] = child
            branch.give_to(parent)
        # What the root said of its own branch was about the whole tree.
        branches[-1].give_to(node)
        self._looks.turn(path)
        self._turned_names += [str(clade.name) for clade in path[:-1] if clade.name]
        self.top = node

    def _drop_old_top(self) -> None:
        """Remove a root of two children that is now a mere bend, unless something would be lost."""
        old = self._old_top
        if len(old.clades) != 1:
            return
        (child,) = old.clades
        own = Branch.taken_from(old)
        branch = Branch.of(child).joined_to(own)
        if branch is None or used_fields(CLADE, old).keys() != {"clade"}:
            own.give_to(old)
            return
        Branch.taken_from(child)
        branch.give_to(child)
        self._put(child, in_place_of=old, under=self.parent_of(old))

    def finish(self, log: Log) -> None:
        self._drop_old_top()
        if self._stem:
            self._stem[-1].clades = [self.top]
        else:
            self._tree.root = self.top
        self._looks.restore(self._tree.root)
        self._tree.rooted = True
        for name in filter(_SUPPORT_AND_TAXON.fullmatch, self._turned_names):
            log.warn(kinds.SUPPORT_IN_NAME, feature=name)
        if self._tree.rerootable is False:
            log.warn(kinds.UNROOTABLE, self._tree.name or "")
