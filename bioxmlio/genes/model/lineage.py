"""What lies above a feature: its transcript, its gene, and whatever holds those."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import Protocol, TypeVar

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


def is_transcript(feature: Member, parents: Sequence[Member], children: Sequence[Member]) -> bool:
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


class Lineage(list[Member]):
    """A feature, its parent, that parent's parent, and so on."""

    # The transcript that the feature lies in, and the gene that it is or lies in.
    transcript: Member | None = None
    gene: Member | None = None

    def inherited(self, key: str) -> str:
        """Give the nearest value of a qualifier."""
        return next(filter(None, (first(one.qualifiers, key) for one in self)), "")

    def is_pseudo(self) -> bool:
        return any(map(is_pseudo, self))


def lineage_of(
    feature: Member,
    parents_of: Callable[[Member], Sequence[Member]],
    is_transcript: Callable[[Member], bool],
) -> Lineage[Member]:
    """Of several parents, follow a transcript, else a gene, else the first."""
    lineage = Lineage([feature])
    seen = {id(feature)}
    while parents := parents_of(lineage[-1]):
        parent = parents[0]
        if len(parents) > 1:
            parent = max(parents, key=lambda one: (is_transcript(one), one.type in GENES))
        if id(parent) in seen:
            break
        seen.add(id(parent))
        lineage.append(parent)
    for one in reversed(lineage):
        if not is_transcript(one):
            lineage.gene = one if one.type in GENES else lineage.gene
        elif one is not feature:
            lineage.transcript = one
    return lineage


def is_pseudo(feature: Typed) -> bool:
    qualifiers = feature.qualifiers
    flagged = "pseudo" in qualifiers and first(qualifiers, "pseudo").lower() != "false"
    return flagged or "pseudogene" in qualifiers or "pseudogen" in feature.type


def is_trans_spliced(feature: Typed) -> bool:
    exceptions = feature.qualifiers.get("exception", ())
    return "trans_splicing" in feature.qualifiers or any(map(_TRANS_SPLICING.search, exceptions))
