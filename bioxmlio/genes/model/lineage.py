"""What lies above a feature: its transcript, its gene, and whatever holds those."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import TypeVar

from Bio.SeqFeature import SeqFeature

from ...records.drafts import Draft
from ...records.feature_types import GENES, TRANSCRIPTS
from ...records.features import first

# The rules are the same while a file is read, and for a finished record.
Member = TypeVar("Member", Draft, SeqFeature)
_TRANS_SPLICING = re.compile("trans.?splic", re.IGNORECASE)


class Lineage(list[Member]):
    """A feature, its parent, that parent's parent, and so on."""

    @property
    def transcript(self) -> Member | None:
        """The transcript that the feature lies in."""
        return next((one for one in self[1:] if one.type in TRANSCRIPTS), None)

    @property
    def gene(self) -> Member | None:
        """The gene that the feature is, or lies in."""
        return next((one for one in self if one.type in GENES), None)

    def inherited(self, key: str) -> str:
        """Give the nearest value of a qualifier."""
        return next(filter(None, (first(one.qualifiers, key) for one in self)), "")

    def is_pseudo(self) -> bool:
        return any(map(is_pseudo, self))


def lineage_of(
    feature: Member, parents_of: Callable[[Member], Sequence[Member]]
) -> Lineage[Member]:
    """Of several parents, follow a transcript, else a gene, else the first."""
    lineage = Lineage([feature])
    seen = {id(feature)}
    while parents := parents_of(lineage[-1]):
        parent = parents[0]
        if len(parents) > 1:
            parent = max(parents, key=lambda one: (one.type in TRANSCRIPTS, one.type in GENES))
        if id(parent) in seen:
            break
        seen.add(id(parent))
        lineage.append(parent)
    return lineage


def is_pseudo(feature: Draft | SeqFeature) -> bool:
    qualifiers = feature.qualifiers
    flagged = "pseudo" in qualifiers and first(qualifiers, "pseudo").lower() != "false"
    return flagged or "pseudogene" in qualifiers or "pseudogen" in feature.type


def is_trans_spliced(feature: Draft) -> bool:
    exceptions = feature.qualifiers.get("exception", ())
    return "trans_splicing" in feature.qualifiers or any(map(_TRANS_SPLICING.search, exceptions))
