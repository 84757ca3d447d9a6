"""What a clade says about the branch above it, as against its own node."""

from __future__ import annotations

from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any

from .annotations import colour_text
from .comments import BRANCH, COMMENT_REF, FIGTREE_COLOUR, NODE, levels_of
from .objects import new_property
from .plain_trees import walk
from .supports import is_support


@dataclass
class Branch:
    """The length, supports, colour, width and properties of one branch."""

    length: float | None = None
    supports: list[Any] = field(default_factory=list)
    colour: Any = None
    width: float | None = None
    properties: list[Any] = field(default_factory=list)

    @classmethod
    def of(cls, clade: Any) -> Branch:
        supports = list(filter(is_support, clade.confidences))
        properties = list(filter(is_of_branch, clade.properties))
        return cls(clade.branch_length, supports, clade.color, clade.width, properties)

    @classmethod
    def taken_from(cls, clade: Any) -> Branch:
        branch = cls.of(clade)
        clade.branch_length = clade.color = clade.width = None
        clade.confidences = [one for one in clade.confidences if not is_support(one)]
        clade.properties = [one for one in clade.properties if not is_of_branch(one)]
        return branch

    def give_to(self, clade: Any) -> None:
        """The clade must have had its own branch taken."""
        clade.branch_length, clade.color, clade.width = self.length, self.colour, self.width
        clade.confidences[:0] = self.supports
        clade.properties += self.properties

    def joined_to(self, other: Branch) -> Branch | None:
        """Make one branch of two that follow each other, with the supports of both.

        Return ``None`` if they give one property different values. Our colour and width win.
        """
        ours, theirs = self._values(), other._values()
        differing = {key for key in theirs if ours.get(key) != theirs[key]}
        # A comment only spells supports and properties, which are compared by themselves.
        if (differing & ours.keys()) - {COMMENT_REF, FIGTREE_COLOUR}:
            return None
        if self.colour is not None:
            differing.discard(FIGTREE_COLOUR)
        lengths = [branch.length for branch in (self, other) if branch.length is not None]
        properties = [added for added in other.properties if added.ref in differing]
        return Branch(
            sum(lengths) if lengths else None,
            _supports_of_both(self.supports, other.supports),
            other.colour if self.colour is None else self.colour,
            other.width if self.width is None else self.width,
            self.properties + properties,
        )

    def _values(self) -> dict[str, list[object]]:
        """Return the values of each property."""
        values: dict[str, list[object]] = {}
        for stated in self.properties:
            values.setdefault(stated.ref, []).append(stated.value)
        return values


def _supports_of_both(ours: list[Any], theirs: list[Any]) -> list[Any]:
    """Return the supports of two branches. Those of a type are not repeated if one has them all."""

    def values(supports: list[Any], type: str | None) -> set[float]:
        return {float(support) for support in supports if support.type == type}

    kept = [own for own in ours if not values(ours, own.type) < values(theirs, own.type)]
    return kept + [new for new in theirs if not values(theirs, new.type) <= values(ours, new.type)]


def is_of_branch(one_property: Any) -> bool:
    return bool(one_property.applies_to == BRANCH or one_property.ref == FIGTREE_COLOUR)


class Looks:
    """The colour and width of each branch. One that states none has those of the branch above."""

    _FIELDS = ("color", "width")

    def __init__(self, root: Any) -> None:
        self._shown: dict[int, tuple[Any, ...]] = {}
        # An id stays a clade's own only while the clade lives.
        self._clades = list(walk(root))
        refs = (one.ref for clade in self._clades for one in clade.properties)
        self._is_of_figtree = FIGTREE_COLOUR in refs
        if all(clade.color is None and clade.width is None for clade in self._clades):
            return
        for clade in self._clades:
            above = self._shown.get(id(clade), (None, None))
            own = (getattr(clade, name) for name in self._FIELDS)
            look = tuple(
                new if new is not None else old for new, old in zip(own, above, strict=True)
            )
            self._shown.update((id(one), look) for one in (clade, *clade.clades))

    def copy(self, clade: Any, new: Any) -> None:
        if self._shown:
            self._shown[id(new)] = self._shown[id(clade)]

    def turn(self, path: list[Any]) -> None:
        """The branches from a node up to the root are turned round, and that node is the root."""
        if self._shown:
            looks = [self._shown[id(clade)] for clade in path]
            self._shown.update(zip(map(id, [*path[1:], path[0]]), looks, strict=True))

    def restore(self, root: Any) -> None:
        """Nothing can undo a colour, so no branch above a tip that has none may have one."""
        clades = list(walk(root)) if self._shown else []
        for number, name in enumerate(self._FIELDS):
            wanted: dict[int, Any] = {}
            for clade in reversed(clades):
                is_bare = any(wanted[id(child)] is None for child in clade.clades)
                wanted[id(clade)] = None if is_bare else self._shown[id(clade)][number]
            inherited: dict[int, Any] = {}
            for clade in clades:
                value, above = wanted[id(clade)], inherited.get(id(clade))
                if not _is_alike(getattr(clade, name), value):
                    self._restyle(clade, name, None if _is_alike(value, above) else deepcopy(value))
                inherited.update((id(child), value) for child in clade.clades)

    def _restyle(self, clade: Any, name: str, value: Any) -> None:
        setattr(clade, name, value)
        if name == "color" and self._is_of_figtree:
            clade.properties = [one for one in clade.properties if one.ref != FIGTREE_COLOUR]
            if value is not None:
                clade.properties.append(new_property(FIGTREE_COLOUR, colour_text(value), NODE))


def _is_alike(one: Any, other: Any) -> bool:
    if hasattr(one, "red") and hasattr(other, "red"):
        return levels_of(one) == levels_of(other)
    return bool(one == other)
