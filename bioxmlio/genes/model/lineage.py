"""What lies above a feature: its transcript, its gene, and whatever holds those."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain
from typing import Generic, Protocol, TypeVar

from ...records.feature_types import EXONS, GENES, LANDMARKS, TRANSCRIPTS
from ...records.features import Qualifiers, first


class Typed(Protocol):
    """A feature in any form: the rules are the same while it is read, finished or written."""

    @property
    def type(self) -> str: ...

    @property
    def qualifiers(self) -> Qualifiers: ...


Member = TypeVar("Member", bound=Typed)
_PARTS_OF_TRANSCRIPTS = EXONS | {"CDS", "polypeptide"}
_TRANS_SPLICING = re.compile("trans.?splic", re.IGNORECASE)


def is_transcript(feature: Typed, parents: Iterable[Typed], children: Sequence[Typed]) -> bool:
    """Tell whether a feature is a transcript, by its type or else because it has exons."""
    if feature.type in TRANSCRIPTS:
        return True
    if not children or feature.type in _PARTS_OF_TRANSCRIPTS:
        return False
    # Some files put exons right under their gene, or under their chromosome.
    if feature.type in GENES or feature.type in LANDMARKS:
        if not any(parent.type in GENES for parent in parents):
            return False
    return any(child.type in EXONS for child in children)


class Lineage(Generic[Member]):
    """A feature, its parent, that parent's parent, and so on. Relatives share what lies above."""

    __slots__ = ("_is_pseudo", "above", "feature", "gene", "root", "transcript", "transcript_below")

    def __init__(self, feature: Member, above: Lineage[Member] | None, is_transcript: bool) -> None:
        self.feature = feature
        self.above = above
        self.root: Member = above.root if above else feature
        # The transcript that the feature lies in, and the one that its children lie in.
        self.transcript: Member | None = above.transcript_below if above else None
        self.transcript_below: Member | None = feature if is_transcript else self.transcript
        # The gene that it is or lies in.
        self.gene: Member | None = above.gene if above else None
        if not is_transcript and feature.type in GENES:
            self.gene = feature
        self._is_pseudo: bool = is_pseudo(feature) or bool(above and above._is_pseudo)

    def __iter__(self) -> Iterator[Member]:
        lineage: Lineage[Member] | None = self
        while lineage:
            yield lineage.feature
            lineage = lineage.above

    def ancestors(self) -> Iterable[Member]:
        return self.above or ()

    def inherited(self, key: str) -> str:
        """Give the nearest value of a qualifier."""
        for feature in self:
            if value := first(feature.qualifiers, key):
                return value
        return ""

    def is_pseudo(self) -> bool:
        return self._is_pseudo


def lineage_of(
    feature: Member,
    parents_of: Callable[[Member], Sequence[Member]],
    is_transcript: Callable[[Member], bool],
    known: dict[int, Lineage[Member]],
) -> Lineage[Member]:
    """Of several parents, follow a transcript, else a gene, else the first.

    ``known`` has lineages by the identity of their feature, and gains those of the ancestors.
    """
    path = {id(feature): feature}
    parent, above = feature, None
    while above is None and (parents := parents_of(parent)):
        parent = parents[0]
        if len(parents) > 1:
            genes = (one for one in parents if one.type in GENES)
            parent = next(chain(filter(is_transcript, parents), genes), parent)
        if id(parent) in path:
            break
        above = known.get(id(parent))
        if above is None:
            path[id(parent)] = parent
    del path[id(feature)]
    for key, ancestor in reversed(path.items()):
        above = known[key] = Lineage(ancestor, above, is_transcript(ancestor))
    return Lineage(feature, above, is_transcript(feature))


def is_pseudo(feature: Typed) -> bool:
    qualifiers = feature.qualifiers
    flagged = "pseudo" in qualifiers and first(qualifiers, "pseudo").lower() != "false"
    return flagged or "pseudogene" in qualifiers or "pseudogen" in feature.type


def is_trans_spliced(feature: Typed) -> bool:
    exceptions = feature.qualifiers.get("exception", ())
    return "trans_splicing" in feature.qualifiers or any(map(_TRANS_SPLICING.search, exceptions))
