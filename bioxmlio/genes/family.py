"""Who belongs to whom among the drafts of one record."""

from __future__ import annotations

import re

from Bio.SeqFeature import SeqFeature, SimpleLocation

from ..records.feature_types import GENES, TRANSCRIPTS
from ..records.features import first
from ..records.locations import local_parts
from ..roundtrip.drafts import Draft
from .exon_chains import as_parts, end_base, exon_chain

_MODEL_TYPES = GENES | TRANSCRIPTS


class Family:
    def __init__(self, drafts: list[Draft]) -> None:
        # By the identity of the parent, or by its name if it is not in the file.
        self._children: dict[int | str, list[Draft]] = {}
        self._products: dict[int, list[Draft]] = {}
        self._by_kinds: dict[tuple[int | str, tuple[str, ...]], list[Draft]] = {}
        self._by_edge: dict[tuple[int, tuple[str, ...]], dict[int, list[Draft]]] = {}
        self.peptides: list[Draft] = []
        for draft in drafts:
            for parent in draft.parents:
                self._children.setdefault(id(parent), []).append(draft)
            for name in missing_parents(draft) if draft.links else ():
                self._children.setdefault(name, []).append(draft)
            if draft.feature.type == "polypeptide":
                self.peptides.append(draft)
                for transcript in transcripts_of(draft)[:1]:
                    self.give_product(transcript, draft)

    def children(self, parent: Draft, *kinds: str) -> list[Draft]:
        """List all children, or those of some types that have a place on the record."""
        return _of_kinds(self._children.get(id(parent), []), kinds)

    def near(self, draft: Draft, *kinds: str) -> list[Draft]:
        """List the children and siblings of some types that have a place on the record.

        Under a parent that is no gene or transcript, such as a chromosome, siblings must touch it.
        """
        keys: list[int | str] = [id(draft), *missing_parents(draft)]
        found = [one for key in keys for one in self._sorted_out(key, kinds)]
        for parent in draft.parents:
            siblings = self._sorted_out(id(parent), kinds)
            if siblings and parent.feature.type not in _MODEL_TYPES:
                if (id(parent), kinds) not in self._by_edge:
                    self._by_edge[id(parent), kinds] = _by_edge(siblings)
                index = self._by_edge[id(parent), kinds]
                siblings = [one for edge in _by_edge([draft]) for one in index.get(edge, ())]
            found += siblings
        return found

    def is_only_cds(self, draft: Draft) -> bool:
        keys: list[int | str] = [*map(id, draft.parents), *missing_parents(draft)]
        return all(len(self._sorted_out(key, ("CDS",))) < 2 for key in keys)

    def _sorted_out(self, key: int | str, kinds: tuple[str, ...]) -> list[Draft]:
        # A chromosome may be the parent of every CDS, and each of them asks.
        if key not in self._children:
            return []
        if (key, kinds) not in self._by_kinds:
            self._by_kinds[key, kinds] = _of_kinds(self._children[key], kinds)
        return self._by_kinds[key, kinds]

    def products(self, transcript: Draft) -> list[Draft]:
        return self._products.get(id(transcript), [])

    def give_product(self, transcript: Draft, peptide: Draft) -> None:
        self._products.setdefault(id(transcript), []).append(peptide)


def _of_kinds(drafts: list[Draft], kinds: tuple[str, ...]) -> list[Draft]:
    if not kinds:
        return drafts
    return [
        one for one in drafts if one.feature.type in kinds and local_parts(one.feature.location)
    ]


def _by_edge(drafts: list[Draft]) -> dict[int, list[Draft]]:
    found: dict[int, list[Draft]] = {}
    for draft in drafts:
        for part in parts_in(draft):
            for edge in (part.start, part.end):
                found.setdefault(int(edge), []).append(draft)
    return found


def parts_in(draft: Draft) -> list[SimpleLocation]:
    return local_parts(draft.feature.location)


def last_base(draft: Draft) -> int:
    """Give the base at the 3' end of a feature that has a place."""
    return end_base(as_parts(parts_in(draft))[-1], five_prime=False)


def chain_of(drafts: list[Draft]) -> list[SimpleLocation]:
    return exon_chain([draft.feature.location for draft in drafts])


def missing_parents(draft: Draft) -> list[str]:
    return [other for key, other in draft.links if key == "Parent" and isinstance(other, str)]


def sources_of(draft: Draft) -> list[Draft]:
    """List what a feature derives from, and then its parents."""
    linked = [other for key, other in draft.links if key == "Derives_from"]
    return [other for other in linked if isinstance(other, Draft)] + draft.parents


def transcripts_of(draft: Draft) -> list[Draft]:
    return [other for other in sources_of(draft) if other.feature.type in TRANSCRIPTS]


def lineage(draft: Draft, transcript: Draft | None = None) -> list[Draft]:
    """List a feature, its transcript and its gene, as far as it has those."""
    found = [draft] if transcript is None else [draft, transcript]
    return found + [one for one in sources_of(found[-1]) if one.feature.type in GENES][:1]


def is_trans_spliced(members: list[Draft]) -> bool:
    for member in members:
        qualifiers = member.feature.qualifiers
        exceptions = " ".join(qualifiers.get("exception", ())).lower()
        if "trans_splicing" in qualifiers or re.search("trans.?splic", exceptions):
            return True
    return False


def is_pseudo(feature: SeqFeature) -> bool:
    qualifiers = feature.qualifiers
    flagged = "pseudo" in qualifiers and first(qualifiers, "pseudo").lower() != "false"
    return flagged or "pseudogene" in qualifiers or "pseudogen" in feature.type
