"""Features while they are being read: linked to each other, but not yet final."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from operator import attrgetter

from Bio.SeqFeature import SeqFeature, SimpleLocation

from ..reporting.log import Log, kinds
from .features import Location, Pair, Qualifiers
from .hierarchy import parents_first
from .locations import local_parts
from .markup import Markup

_NO_PARTS: list[SimpleLocation] = []


@dataclass(slots=True)
class StatedPart:
    """One row or location of a feature, with what the file says of it alone."""

    location: SimpleLocation
    phase: int | None
    qualifiers: Qualifiers


class Draft:
    """A feature whose ``ID`` is still the key that the file uses for it."""

    __slots__ = """_located_at _parts feature is_numbered is_spliced line links markup name parents
        patches residues stated_parts""".split()

    def __init__(
        self, feature: SeqFeature, patches: list[Pair], markup: Markup, line: int | None = None
    ) -> None:
        self.feature = feature
        # The corrections that a file of ours stores for it. They are applied last.
        self.patches = patches
        self.markup = markup
        self.line = line
        self.parents: list[Draft] = []
        # Other links, such as Derives_from. A string is a name that is not in the file.
        self.links: list[tuple[str, Draft | str]] = []
        # The ID by which other features will name it.
        self.name: str | None = feature.id
        # The stored protein or cDNA. A protein of which only the length is known is a run of X.
        self.residues = ""
        # In the file's order, if the file gives it several parts or a phase.
        self.stated_parts: Sequence[StatedPart] = ()
        self.is_numbered = False  # whether the file states their order outright
        self.is_spliced = False  # whether its exons give it its location
        self._located_at: Location | None = None
        self._parts = _NO_PARTS

    @property
    def type(self) -> str:
        kind: str = self.feature.type
        return kind

    @property
    def qualifiers(self) -> Qualifiers:
        qualifiers: Qualifiers = self.feature.qualifiers
        return qualifiers

    @property
    def parts(self) -> list[SimpleLocation]:
        """The parts that lie on the record's own sequence. Do not change the list."""
        location = self.feature.location
        if location is not self._located_at:
            self._located_at, self._parts = location, local_parts(location)
        return self._parts

    def missing_parents(self) -> list[str]:
        return [other for key, other in self.links if key == "Parent" and isinstance(other, str)]

    def sources(self) -> list[Draft]:
        """List what it derives from, and then its parents."""
        if not self.links:
            return self.parents
        linked = [other for key, other in self.links if key == "Derives_from"]
        return [other for other in linked if isinstance(other, Draft)] + self.parents


def ordered(drafts: list[Draft], log: Log) -> list[Draft]:
    """Put parents before their children."""

    def name_cycle(cycle: list[Draft]) -> None:
        names = " -> ".join(draft.feature.id for draft in cycle)
        log.fail(kinds.PARENT_CYCLE, names, cycle[0].line, cycle[0].feature.id)

    return parents_first(drafts, attrgetter("parents"), name_cycle)
