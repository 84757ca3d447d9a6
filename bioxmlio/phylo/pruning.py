"""Cuts a tree down to some of its tips. Nothing here recurses."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from copy import deepcopy
from typing import Any

from Bio.Phylo import BaseTree

from ..reporting.errors import UsageError
from ..reporting.wording import some_names
from .branches import Branch, Looks
from .plain_trees import CladeNames, as_clade, as_clades, loosely, other_names, tip_label, walk


def with_only_tips(original: Any, names: str | Iterable[Any]) -> Any:
    """Return a copy of a tree with only the tips that have some names."""
    tree = deepcopy(original)
    tree.root = None if tree.root is None else as_clades(tree.root)
    copies = dict(zip(map(id, walk(original.root)), walk(tree.root), strict=True))
    is_one = isinstance(names, str | BaseTree.Clade)
    kept = _find_tips(tree, [names] if is_one else names, copies)
    looks, old_ids = Looks(tree.root), set(_ids_in(tree))
    root = _prune(tree.root, kept)
    if root is not tree.root:
        # Its branch led to tips that are gone, so it has no length and supports no split.
        Branch.taken_from(root)
        tree.root = root
    looks.restore(root)
    _drop_references(tree, old_ids.difference(_ids_in(tree)))
    return tree


def _find_tips(tree: Any, names: Iterable[Any], copies: dict[int, Any]) -> set[int]:
    """Return the identities of the wanted tips. ``copies`` leads from the caller's clades."""
    known, by_other_name = CladeNames(tree.root), _tips_by_other_names(tree.root)
    kept: set[int] = set()
    absent = []
    for name in names:
        if isinstance(name, BaseTree.Clade):
            clades = [copies[id(name)]] if id(name) in copies else []
            name = tip_label(as_clade(name))
        else:
            clades = known.find(str(name)) or by_other_name.get(loosely(str(name)), [])
        if tips := [clade for clade in clades if not clade.clades]:
            kept.update(map(id, tips))
        else:
            absent.append(repr(name))
    if absent:
        title = f"the tree {tree.name or ''}".strip()
        raise UsageError(f"{title} has no tip {some_names(absent)}")
    if not kept:
        raise UsageError("no tip is given, and a tree needs at least one")
    return kept


def _tips_by_other_names(root: Any) -> dict[str, list[Any]]:
    """Return the tips under each name of their taxa and their sequences."""
    tips: dict[str, list[Any]] = {}
    for clade in walk(root):
        for name in () if clade.clades else other_names(clade):
            tips.setdefault(loosely(name), []).append(clade)
    return tips


def _prune(root: Any, kept: set[int]) -> Any:
    """Remove the other tips, and each node that this leaves without a fork. Return the root."""
    # What stands in each clade's place, and the clades that have lost none of their tips.
    remains: dict[int, Any] = {}
    whole = set(kept)
    for clade in reversed(list(walk(root))):
        if clade.clades and whole.issuperset(map(id, clade.clades)):
            whole.add(id(clade))
        clade.clades = [remains[id(child)] for child in clade.clades if id(child) in remains]
        if id(clade) in whole or len(clade.clades) > 1:
            remains[id(clade)] = clade
        elif clade.clades:
            child = remains[id(clade)] = clade.clades[0]
            if clade.branch_length is not None:
                child.branch_length = clade.branch_length + (child.branch_length or 0)
    return remains[id(root)]


def _ids_in(tree: Any) -> Iterator[str]:
    """Yield each ``id_source``, by which relations and properties name a part of the tree."""
    for clade in walk(tree.root):
        for element in (clade, *clade.taxonomies, *clade.sequences):
            if element.id_source:
                yield element.id_source


def _drop_references(tree: Any, gone: set[str]) -> None:
    """Remove the relations, properties and links that name what is no longer in the tree."""
    if not gone:
        return
    for relations in (tree.clade_relations, tree.sequence_relations):
        relations[:] = [
            relation
            for relation in relations
            if gone.isdisjoint((relation.id_ref_0, relation.id_ref_1))
        ]
    holders = [tree]
    for clade in walk(tree.root):
        holders.append(clade)
        for sequence in clade.sequences:
            holders += sequence.annotations
            if sequence.id_ref in gone:
                sequence.id_ref = None
    for holder in holders:
        holder.properties = [stated for stated in holder.properties if stated.id_ref not in gone]
