"""Tells the features of an annotation from those that it only mentions."""

from __future__ import annotations

from collections.abc import Collection

from ....records.feature_types import EXONS, GENES, MATCHES, TRANSCRIPTS, so_name
from ..vocabulary import RELATIONS
from .features import Feature, Link, Locus

_MODEL_TYPES = GENES | TRANSCRIPTS | EXONS | MATCHES | {"polypeptide", "CDS"}


def main_loci(feature: Feature) -> list[Locus]:
    """Without a location in group 0, the lowest redundant one serves."""
    loci = [one for one in feature.loci.values() if one.rank == 0 and one.place is not None]
    lowest = min((one.group for one in loci), default=0)
    return [one for one in loci if one.group == lowest]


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
