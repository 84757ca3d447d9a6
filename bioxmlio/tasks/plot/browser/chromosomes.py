"""Finds which chromosome, plasmid or organelle a sequence with an accession for a name is."""

from __future__ import annotations

from typing import NamedTuple

from Bio.SeqFeature import SeqFeature
from Bio.SeqRecord import SeqRecord

from ....genes.naming import stated
from ....records.feature_types import LANDMARKS, describes_sequence
from ....records.features import annotations_of, first
from ....records.placement import PLACEMENTS

# NCBI writes these where it has no name.
_NO_NAMES = {"", "unknown", "un", "anonymous"}
# The values of NCBI's ``genome`` that name no organelle.
_SCAFFOLD = "genomic"
_NO_ORGANELLES = {_SCAFFOLD, "chromosome", "plasmid", "unknown"}


class Chromosome(NamedTuple):
    """What a file says of the molecule that a sequence is, or is a part of."""

    # Such as "chromosome VI" or "mitochondrion".
    title: str
    names: list[str]
    # Whether the sequence is all of it, so that their positions agree. GenBank does not say.
    is_whole: bool | None


def is_about_whole_sequence(feature: SeqFeature, record: SeqRecord) -> bool:
    covers_all = feature.type in LANDMARKS and len(feature.location or ()) == len(record)
    return covers_all or describes_sequence(feature)


def chromosome_of(record: SeqRecord, features: list[SeqFeature]) -> Chromosome | None:
    """Read GenBank's ``source``, or the ``region`` of NCBI's GFF3."""
    annotations = annotations_of(record)
    source = next((found for found in features if is_about_whole_sequence(found, record)), None)
    chromosome = stated(source, "chromosome")
    chromosome = _named(chromosome or first(annotations.get("qualifiers", {}), "chromosome"))
    plasmid, genome = stated(source, "plasmid", "plasmid-name"), stated(source, "genome")
    # As in "plastid:chloroplast".
    organelle = stated(source, "organelle").rpartition(":")[2]
    organelle = organelle or ("" if genome in _NO_ORGANELLES else genome)
    name = _named(stated(source, "Name")) if genome or stated(source, "gbkey") else ""
    if plasmid:
        title = f"plasmid {plasmid}"
    elif organelle:
        title = organelle
    elif chromosome or name:
        title = f"chromosome {chromosome or name}"
    else:
        return None
    names = list(dict.fromkeys(filter(None, (title, plasmid, chromosome, name))))
    if genome == _SCAFFOLD or annotations.get(PLACEMENTS):
        return Chromosome(f"part of {title}", names, False)
    return Chromosome(title, names, True if genome else None)


def _named(value: str) -> str:
    return "" if value.lower() in _NO_NAMES else value
