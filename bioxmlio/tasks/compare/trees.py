"""Compares trees: their tips, splits, branch lengths and supports."""

from __future__ import annotations

import hashlib
import math
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from ...phylo.phylogeny import converted_copy
from ...phylo.plain_trees import tip_label, walk
from ...reporting.comparison import Comparison, Difference, add_count, only_in
from ...reporting.wording import counted
from .tree_annotations import (
    COMPARED,
    NOT_COMPARED,
    Facts,
    add_branch_facts,
    add_node_facts,
    add_tree_facts,
    changed_facts,
)

_NO_ROOT = "the place of the root, since not both trees say that they are rooted"
_NAMES_SHOWN = 5
_MOST_SWAPS_TRIED = 8


@dataclass
class _Branch:
    """All the branches with the same tips below them."""

    clade: Any
    size: int
    lengths: list[float] = field(default_factory=list)
    supports: list[float] = field(default_factory=list)


def _name(tip: Any) -> str:
    """Newick does not tell a space from an underscore."""
    return tip_label(tip).replace("_", " ")


def _number(name: str) -> int:
    return int.from_bytes(
        hashlib.blake2b(name.encode(errors="replace"), digest_size=16).digest(), "big"
    )


class _Shape:
    """A tree's branches. Each tip has a large number, and their sum stands for a set of tips."""

    def __init__(self, root: Any, number_of: Mapping[str, int]) -> None:
        self.root = root
        # Unless it is, the two branches at a root are one.
        self.is_rooted = False
        self.below: dict[int, int] = {}
        branches: dict[int, _Branch] = {}
        sizes: dict[int, int] = {}
        for clade in reversed(list(walk(root))):
            own = 0 if clade.clades else number_of.get(_name(clade), 0)
            below = self.below[id(clade)] = own + sum(
                self.below[id(child)] for child in clade.clades
            )
            sizes[id(clade)] = bool(own) + sum(sizes[id(child)] for child in clade.clades)
            if below:
                branch = branches.setdefault(below, _Branch(clade, sizes[id(clade)]))
                branch.lengths += [] if clade.branch_length is None else [clade.branch_length]
                branch.supports += [
                    float(one.value) for one in clade.confidences if one.value is not None
                ]
        self.total, self.size = self.below[id(root)], sizes[id(root)]
        # A split has a branch on each side only at a root with two children.
        self.splits: dict[int, dict[int, _Branch]] = {}
        for below, branch in branches.items():
            self.splits.setdefault(self.split_of(below), {})[below] = branch

    def split_of(self, below: int) -> int:
        return min(below, self.total - below)

    def root_splits(self) -> set[int]:
        clade = self.root
        while len(children := [one for one in clade.clades if self.below[id(one)]]) == 1:
            (clade,) = children
        return {self.split_of(self.below[id(child)]) for child in children}


def compare_trees(ones: list[Any], others: list[Any], *, qualifiers: bool) -> Comparison:
    result = Comparison(ignored=[NOT_COMPARED])
    if not qualifiers:
        result.ignored.insert(0, f"{COMPARED} (qualifiers=True compares them)")
    if len(ones) != len(others):
        result.differences.append(
            Difference(
                "tree", "", None, f"the second has {counted(len(others), 'tree')}, not {len(ones)}"
            )
        )
    for number, (one, other) in enumerate(zip(ones, others, strict=False), 1):
        one, other = converted_copy(one), converted_copy(other)
        name = one.name or f"tree {number}"
        result.differences += [
            Difference("tree", name, *found) for found in _differences(one, other, result)
        ]
        if qualifiers:
            found = _annotation_differences(one, other, result)
            result.differences += [Difference("qualifier", name, *pair) for pair in found]
        add_count(result.compared, "trees", 1)
    return result


def _differences(one: Any, other: Any, result: Comparison) -> Iterator[tuple[str | None, str]]:
    tips = [[tip for tip in walk(tree.root) if not tip.clades] for tree in (one, other)]
    counts = [Counter(map(_name, some)) for some in tips]
    labels = {_name(tip): tip_label(tip) for some in tips[::-1] for tip in some}
    for name in labels:
        if counts[0][name] != counts[1][name]:
            is_first = counts[0][name] > counts[1][name]
            is_once = counts[0][name] + counts[1][name] == 1
            words = (
                only_in(is_first)
                if is_once
                else f"is there {counts[1][name]} times, not {counts[0][name]}"
            )
            yield f"tip {labels[name] or '(unnamed)'}", words
    number_of = {name: _number(name) for name in labels if counts[0][name] == counts[1][name]}
    if not number_of:
        return
    ours, theirs = _Shape(one.root, number_of), _Shape(other.root, number_of)
    add_count(result.compared, "tips", ours.size)
    add_count(result.compared, "splits", len(ours.splits.keys() - {0}))
    is_rooted = bool(one.rooted and other.rooted)
    ours.is_rooted = is_rooted
    if not is_rooted and _NO_ROOT not in result.ignored:
        result.ignored.append(_NO_ROOT)
    if swaps := _swaps(ours, theirs, number_of):
        told = [f"{labels[a]} and {labels[b]}" for (a, b), _ in swaps]
        yield None, f"the tips {' (or '.join(told)}{')' * (len(told) - 1)} have changed places"
        yield from swaps[0][1]
        return
    for shape, rival in ((ours, theirs), (theirs, ours)):
        for split in [split for split in shape.splits if split not in rival.splits]:
            yield _branch_name(next(iter(shape.splits[split].values()))), only_in(shape is ours)
    have_same_splits = ours.splits.keys() == theirs.splits.keys()
    if is_rooted and have_same_splits and ours.root_splits() != theirs.root_splits():
        yield None, "the root is in another place"
    yield from _values(ours, theirs)


def _annotation_differences(
    one: Any, other: Any, result: Comparison
) -> Iterator[tuple[str | None, str]]:
    of_trees: list[Facts] = [{}, {}]
    for tree, facts in zip((one, other), of_trees, strict=True):
        add_tree_facts(tree, facts)
    yield from ((None, words) for words in changed_facts(*of_trees))
    names = [{_name(tip) for tip in walk(tree.root) if not tip.clades} for tree in (one, other)]
    number_of = {name: _number(name) for name in names[0] & names[1]}
    if not number_of:
        return
    shapes = _Shape(one.root, number_of), _Shape(other.root, number_of)
    have_same_splits = shapes[0].splits.keys() == shapes[1].splits.keys()
    ours, theirs = map(_places, shapes)
    for key, place in (theirs | ours).items():
        if have_same_splits or (key in ours and key in theirs):
            facts_of = [side[key].facts if key in side else {} for side in (ours, theirs)]
            for words in changed_facts(*facts_of):
                yield place.name(), words
        elif place.facts:
            add_count(result.not_compared, "annotated nodes and branches that only one has", 1)


@dataclass
class _Place:
    """A node or a branch, with all that a tree says of it."""

    is_branch: bool
    branch: _Branch
    facts: Facts = field(default_factory=dict)

    def name(self) -> str:
        if self.is_branch:
            return _branch_name(self.branch)
        noun = "the node above" if self.branch.clade.clades else "tip"
        return _branch_name(self.branch).replace("the branch to", noun, 1)


def _places(shape: _Shape) -> dict[object, _Place]:
    """Know a branch by its split, and a node by the splits around it. Rerooting changes neither."""
    places: dict[object, _Place] = {}
    for clade in walk(shape.root):
        if below := shape.below[id(clade)]:
            split = shape.split_of(below)
            branch = _Branch(clade, shape.splits[split][below].size)
            around = {split, *(shape.split_of(shape.below[id(child)]) for child in clade.clades)}
            node = frozenset(around - {0}) if clade.clades else _name(clade)
            add_node_facts(clade, places.setdefault(node, _Place(False, branch)).facts)
            add_branch_facts(clade, places.setdefault(split, _Place(True, branch)).facts)
    return places


def _branch_name(branch: _Branch) -> str:
    tips = (tip_label(tip) for tip in walk(branch.clade) if not tip.clades)
    names = [name for name, _ in zip(tips, range(_NAMES_SHOWN), strict=False)]
    more = f" and {branch.size - len(names):,} more" if branch.size > len(names) else ""
    return f"the branch to {', '.join(names)}{more}"


def _close(ours: list[float], theirs: list[float]) -> bool:
    return len(ours) == len(theirs) and all(
        math.isclose(a, b, rel_tol=1e-9, abs_tol=1e-12) or (math.isnan(a) and math.isnan(b))
        for a, b in zip(sorted(ours), sorted(theirs), strict=True)
    )


def _values(ours: _Shape, theirs: _Shape) -> Iterator[tuple[str, str]]:
    for split, sides in ours.splits.items():
        rival = theirs.splits.get(split)
        if rival is None:
            continue
        groups = [([*sides.values()], [*rival.values()])]
        if ours.is_rooted and sides.keys() == rival.keys():
            groups = [([sides[below]], [rival[below]]) for below in sides]
        for group in groups:
            lengths = [[length for one in branches for length in one.lengths] for branches in group]
            before, after = ([sum(some)] if some else [] for some in lengths)
            if not _close(before, after):
                yield _branch_name(group[0][0]), f"has length {_shown(after)}, not {_shown(before)}"
            before, after = (
                sorted({value for one in branches for value in one.supports}) for branches in group
            )
            if not _close(before, after):
                yield (
                    _branch_name(group[0][0]),
                    f"has support {_shown(after)}, not {_shown(before)}",
                )


def _shown(values: list[float]) -> str:
    return "/".join(f"{value:.12g}" for value in values) or "none"


def _swaps(
    ours: _Shape, theirs: _Shape, number_of: dict[str, int]
) -> list[tuple[tuple[str, str], list[tuple[str, str]]]]:
    """Find the two tips whose swap best explains the splits, and what differs even then."""
    lost = [
        branch
        for split in ours.splits.keys() - theirs.splits.keys()
        for branch in ours.splits[split].values()
    ]
    gained = [
        side
        for split in theirs.splits.keys() - ours.splits.keys()
        for side in (split, theirs.total - split)
    ]
    if not lost:
        return []
    name_of_number = {number: name for name, number in number_of.items()}
    # The smallest clade that has changed has one of the two as its own child.
    smallest = min(lost, key=lambda branch: branch.size).clade
    below = ours.below[id(smallest)]
    names = [name_of_number.get(ours.below[id(child)]) for child in smallest.clades]
    candidates = [
        (name, partner)
        for name in filter(None, names)
        for side in gained
        if (partner := name_of_number.get(side - below + number_of[name]))
    ]
    found = []
    for a, b in candidates[:_MOST_SWAPS_TRIED]:
        swapped = _Shape(theirs.root, number_of | {a: number_of[b], b: number_of[a]})
        if swapped.splits.keys() == ours.splits.keys():
            # A tip may have taken its branch along, or only its name may have moved.
            for name in (a, b):
                _take_along(ours, theirs, swapped, number_of[name])
            found.append(((a, b), list(_values(ours, swapped))))
    fewest = min((len(rest) for _, rest in found), default=0)
    return [one for one in found if len(one[1]) == fewest]


def _take_along(ours: _Shape, theirs: _Shape, swapped: _Shape, tip: int) -> None:
    original, moved = (
        shape.splits.get(ours.split_of(tip), {}).get(tip) for shape in (ours, theirs)
    )
    if original and moved and _close(original.lengths, moved.lengths):
        swapped.splits[ours.split_of(tip)][tip] = original
