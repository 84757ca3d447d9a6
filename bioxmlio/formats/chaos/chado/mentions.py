"""Tells the features of an annotation from those that it only mentions."""

from __future__ import annotations

from collections.abc import Collection

from ....records.feature_types import EXONS, GENES, MATCHES, TRANSCRIPTS, so_name
from ..vocabulary import RELATIONS, TRUE_WORDS
from .features import Feature, Link, Locus

_MODEL_TYPES = GENES | TRANSCRIPTS | EXONS | MATCHES | {"polypeptide", "CDS"}


def main_loci(feature: Feature) -> list[Locus]:
    """Give a feature's own parts: those of group 0, or else of the lowest group."""
    placed = [one for one in feature.loci.values() if one.place is not None]
    lowest = min((one.group for one in placed if one.rank == 0), default=0)
    loci = [one for one in placed if one.group == lowest]
    if len(loci) > 1 and _is_in_parts(feature, loci):
        return sorted(loci, key=lambda one: one.rank)
    return [one for one in loci if one.rank == 0]


def _is_in_parts(feature: Feature, loci: list[Locus]) -> bool:
    """Ranks count the parts of a location, except in an alignment, where 1 is the subject."""
    kind = so_name(feature.word)
    if len({one.host for one in loci}) > 1 or kind in MATCHES:
        return False
    is_computed = feature.columns.get("is_analysis", "").lower() in TRUE_WORDS
    return kind in _MODEL_TYPES or not (is_computed or any(one.residues for one in loci))


def annotated(features: list[Feature], links: Collection[Link]) -> set[Feature]:
    """Give those that stand alone, their gene models, and whatever lies on the same sequences.

    That leaves out an allele, which has no place, and an orthologue, whose place is elsewhere.
    """
    neighbours: dict[Feature, list[Feature]] = {}
    for part, whole, word in links:
        if word in RELATIONS:
            is_model = {so_name(part.word), so_name(whole.word)} <= _MODEL_TYPES
            if is_model or main_loci(part):
                neighbours.setdefault(whole, []).append(part)
            if is_model:
                neighbours.setdefault(part, []).append(whole)
    found: set[Feature] = set()

    def spread(pending: list[Feature]) -> None:
        while pending:
            if (feature := pending.pop()) not in found:
                found.add(feature)
                pending += neighbours.get(feature, ())

    mentioned = {feature for link in links for feature in link[:2]}
    spread(
        [one for one in features if one.stands_alone and not (one.is_only_key and one in mentioned)]
    )
    hosts = {locus.host for feature in found for locus in main_loci(feature)}
    # A feature that stands alone may be the sequence that the others lie on.
    hosts.update(found if hosts else features)
    spread([one for one in features if any(locus.host in hosts for locus in main_loci(one))])
    return found
