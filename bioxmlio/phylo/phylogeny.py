"""Our class of tree, whose rerooting keeps each support with its split."""

from __future__ import annotations

from collections.abc import Iterable
from copy import deepcopy
from typing import TYPE_CHECKING, Any

from Bio.Phylo import BaseTree, PhyloXML

from ..pickles import pickled_by_name
from ..reporting.log import Log
from ..streams.collector import collector_paused
from . import objects, pruning, rerooting
from .annotations import support_text
from .comments import TREE, WEIGHT_REF
from .objects import new_property
from .plain_trees import as_clade, as_clades, walk
from .supports import best_supports

if TYPE_CHECKING:
    from Bio.Align import MultipleSeqAlignment

Tree = BaseTree.Tree | BaseTree.Clade


@pickled_by_name
class Phylogeny(PhyloXML.Phylogeny):
    """Bio.Phylo's phyloXML tree, with a rerooting that keeps each support with its split."""

    # See ``objects``.
    __slots__ = ("_as_read",)
    _as_read: dict[Any, Any]

    if TYPE_CHECKING:

        def __init__(self, *arguments: Any, **keywords: Any) -> None: ...

    @classmethod
    def from_clade(cls, clade: BaseTree.Clade, **kwargs: Any) -> Phylogeny:
        """Make a tree of a copy of a clade, with all its annotations."""
        tree: Phylogeny = converted_copy(deepcopy(clade))
        vars(tree).update(kwargs)
        return tree

    def __format__(self, format_spec: str) -> str:
        """Bio.Phylo's Newick has room for one support, so ``95.2/100`` is written as a name."""
        tree = self
        if format_spec in ("newick", "nexus") and any(map(_joint_label, walk(self.root))):
            tree = deepcopy(self)
            for clade in walk(tree.root):
                if label := _joint_label(clade):
                    clade.name, clade.confidences = label, []
        return str(PhyloXML.Phylogeny.__format__(tree, format_spec))

    def to_alignment(self) -> MultipleSeqAlignment:
        """Bio.Phylo calls a row "None" if it has no accession. It gets its clade's name instead."""
        alignment: MultipleSeqAlignment = PhyloXML.Phylogeny.to_alignment(self)
        names: dict[str, list[str]] = {}
        for clade in walk(self.root):
            for sequence in clade.sequences:
                if sequence.accession is None and sequence.mol_seq and sequence.mol_seq.is_aligned:
                    names.setdefault(sequence.mol_seq.value, []).append(clade.name)
        for row in alignment:
            if row.id == "None" and names.get(str(row.seq)):
                row.id = names[str(row.seq)].pop(0) or row.id
        return alignment

    def root_with_outgroup(
        self, outgroup_targets: Any, *more_targets: Any, outgroup_branch_length: float | None = None
    ) -> None:
        """Reroot in place, as Bio.Phylo does, but keep each support with its split."""
        targets = [outgroup_targets, *more_targets]
        is_one = isinstance(outgroup_targets, BaseTree.TreeElement | dict | str | type)
        if isinstance(outgroup_targets, Iterable) and not is_one:
            targets[:1] = outgroup_targets
        log = Log()
        with collector_paused():
            rerooting.root_with_outgroup(self, targets, outgroup_branch_length, log)
        log.announce()

    def root_at_midpoint(self) -> None:
        """Reroot in place, halfway between the two tips that are farthest apart."""
        log = Log()
        with collector_paused():
            rerooting.root_at_midpoint(self, log)
        log.announce()

    def keep_tips(self, names: str | Iterable[str | BaseTree.Clade]) -> Phylogeny:
        """Return a new tree of only some tips, which are as far apart as they are in this one.

        Args:
            names: The names of the tips, or the tips themselves. One that is not in the tree is a
                ``ValueError``.

        Examples:
            >>> import io
            >>> tree = bioxmlio.read_tree(io.StringIO("((A:1,B:2):3,(C:4,D:5):6);"))
            >>> tree.keep_tips(["A", "C", "D"]).distance("A", "D")
            15.0
        """
        with collector_paused():
            tree: Phylogeny = pruning.with_only_tips(self, names)
        return tree


def _joint_label(clade: Any) -> str:
    supports = best_supports(as_clade(clade))
    return "/".join(map(support_text, supports)) if len(supports) > 1 and not clade.name else ""


def as_phylogeny(tree: Any) -> Any:
    """Return a phyloXML tree as it is, and any other with its clades still to convert."""
    if isinstance(tree, PhyloXML.Phylogeny):
        return tree
    if isinstance(tree, BaseTree.Clade):
        return Phylogeny(root=tree)
    if not isinstance(tree, BaseTree.Tree):
        raise TypeError(f"expected a tree or a clade, not {type(tree).__name__}")
    phylogeny = Phylogeny(tree.root, bool(tree.rooted), name=tree.name)
    if tree.id is not None:
        phylogeny.id = objects.Id(str(tree.id))
    if (weight := getattr(tree, "weight", 1)) != 1:
        phylogeny.properties.append(new_property(WEIGHT_REF, str(weight), TREE))
    return phylogeny


def converted_copy(tree: Any) -> Any:
    """Return a phyloXML tree as it is, and a phyloXML copy of any other."""
    if isinstance(tree, PhyloXML.Phylogeny):
        return tree
    phylogeny = as_phylogeny(tree)
    phylogeny.root = as_clades(phylogeny.root)
    return phylogeny
