"""Features while they are being read: linked to each other, but not yet final."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from operator import attrgetter

from Bio.SeqFeature import SeqFeature, SimpleLocation

from ..errors import Log
from ..records.features import Pair, Qualifiers
from ..records.hierarchy import parents_first
from ..records.markup import Markup
from .corrections import SCAFFOLD, correct, corrected_id


class Draft:
    """A feature whose ``ID`` is still the key that the file uses for it."""

    __slots__ = """feature is_numbered joins_exons line links markup name parents patches pieces
        residues rows""".split()

    def __init__(
        self, feature: SeqFeature, patches: list[Pair], markup: Markup, line: int | None = None
    ) -> None:
        self.feature = feature
        self.patches = patches
        self.markup = markup
        self.line = line
        self.parents: list[Draft] = []
        # Other links, such as Derives_from. A string is a name that is not in the file.
        self.links: list[tuple[str, Draft | str]] = []
        self.name: str | None = corrected_id(feature.id, patches) if patches else feature.id
        # The stored protein or cDNA. A protein of which only the length is known is a run of X.
        self.residues = ""
        # The parts in the file's order, each with its phase, if the file states those.
        self.pieces: Sequence[tuple[SimpleLocation, int | None]] = ()
        # Each of several rows that the feature was made of, with that row's qualifiers.
        self.rows: Sequence[tuple[SimpleLocation, Qualifiers]] = ()
        self.is_numbered = False  # whether the file states their order outright
        # Whether exons give it its location even if it is not typed as a transcript.
        self.joins_exons = False

    @property
    def is_scaffold(self) -> bool:
        return SCAFFOLD in self.patches


def ordered(drafts: list[Draft], log: Log) -> list[Draft]:
    def name_cycle(cycle: list[Draft]) -> None:
        names = " -> ".join(draft.feature.id for draft in cycle)
        log.fail("parents form a cycle", names, cycle[0].line, cycle[0].feature.id)

    return parents_first(drafts, attrgetter("parents"), name_cycle)


def _parent_names(draft: Draft) -> list[str]:
    if len(draft.parents) == 1 and not draft.parents[0].patches:
        name = draft.parents[0].name
        return [] if name is None else [name]
    names = []
    for parent in draft.parents:
        if parent.patches and parent.is_scaffold:
            names += [above.name for above in parent.parents if not above.is_scaffold]
        else:
            names.append(parent.name)
    return [name for name in names if name is not None]


def write_links(drafts: Iterable[Draft]) -> None:
    """Turn links into qualifiers."""
    for draft in drafts:
        qualifiers = draft.feature.qualifiers
        if draft.parents and (names := _parent_names(draft)):
            qualifiers["Parent"] = names
        for key, other in draft.links:
            name = other if isinstance(other, str) else other.name
            if name is not None and (isinstance(other, str) or not other.is_scaffold):
                qualifiers.setdefault(key, []).append(name)


def settle(
    drafts: list[Draft], record_id: str | None, markups: dict[str, Markup], log: Log
) -> list[SeqFeature]:
    """Return the final features of ordered drafts, and file their markup under their IDs."""
    write_links(drafts)
    features = []
    for draft in drafts:
        feature = draft.feature
        if draft.patches:
            if draft.is_scaffold:
                continue
            correct(feature, draft.patches, log, draft.line)
        if draft.markup and draft.name is not None:
            markups[draft.name] = draft.markup
        if log.problems is not None and draft.line:
            log.lines[record_id, feature.id] = draft.line
        features.append(feature)
    return features
