"""What a clade says about the branch above it, as against its own node."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from .annotations import is_support
from .comments import BRANCH, FIGTREE_COLOUR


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
        """Make one branch of two that follow each other. Give ``None`` if they disagree."""
        ours, theirs = self._facts(), other._facts()
        if any(ours[key] != theirs[key] for key in ours.keys() & theirs.keys()):
            return None
        lengths = [one.length for one in (self, other) if one.length is not None]
        supports = [one for one in other.supports if ("support", one.type) not in ours]
        properties = [one for one in other.properties if ("property", one.ref) not in ours]
        return Branch(
            sum(lengths) if lengths else None,
            self.supports + supports,
            other.colour if self.colour is None else self.colour,
            other.width if self.width is None else self.width,
            self.properties + properties,
        )

    def _facts(self) -> dict[tuple[str, str], list[object]]:
        facts: dict[tuple[str, str], list[object]] = {}
        for support in self.supports:
            facts.setdefault(("support", support.type), []).append(float(support))
        for one in self.properties:
            facts.setdefault(("property", one.ref), []).append(one.value)
        if self.colour is not None:
            facts["colour", ""] = [self.colour.red, self.colour.green, self.colour.blue]
        if self.width is not None:
            facts["width", ""] = [self.width]
        return facts


def is_of_branch(one_property: Any) -> bool:
    return bool(one_property.applies_to == BRANCH or one_property.ref == FIGTREE_COLOUR)
