"""The things that a conversion accounts for: genes, transcripts, proteins and other features."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from Bio.SeqFeature import SeqFeature
from Bio.SeqRecord import SeqRecord

from ..records import feature_types
from ..records.clipping import whole_features
from ..records.locations import has_place
from ..reporting.counts import FEATURES, GENES, PROTEINS, SEQUENCES, TRANSCRIPTS
from ..streams.collector import collector_paused
from .coding.coding_sequence import stated_protein
from .gene import Gene
from .record_genes import RecordGenes
from .transcript import Transcript, own_feature


class Thing(NamedTuple):
    """One gene, transcript, protein or other feature. A match with its parts is one feature."""

    kind: str
    # The feature that stands for it. What a file only implies has that of its first part.
    feature: SeqFeature
    gene: Gene | None = None
    transcript: Transcript | None = None


def things_in(genes: RecordGenes) -> Iterator[Thing]:
    """Yield each gene, followed by its transcripts and proteins, and then the other features."""
    for gene in genes.genes:
        feature = own_feature(gene.transcripts[0]) if gene.feature is None else gene.feature
        yield Thing(GENES, feature, gene)
        for transcript in gene.transcripts:
            yield Thing(TRANSCRIPTS, own_feature(transcript), gene, transcript)
            cds = transcript.cds_feature
            if cds is not None and _has_protein(cds, genes):
                yield Thing(PROTEINS, cds, gene, transcript)
    yield from (Thing(FEATURES, feature) for feature in genes.others())
    for feature in genes.features:
        if not has_place(feature):
            yield Thing(_kind_of_type(feature.type), feature)


def _kind_of_type(type: str) -> str:
    """Say what a feature without a location would have been. It is part of no ``Gene``."""
    if type in feature_types.GENES:
        return GENES
    if type in feature_types.TRANSCRIPTS:
        return TRANSCRIPTS
    return PROTEINS if type == "CDS" else FEATURES


def _has_protein(cds: SeqFeature, genes: RecordGenes) -> bool:
    return bool(stated_protein(cds.qualifiers)) or not genes.lineage(cds).is_pseudo()


def features_by_kind(record: SeqRecord) -> list[tuple[str, SeqFeature]]:
    """List the kind and the feature of each thing in a record, on its sequence or off it."""
    with collector_paused(), RecordGenes(record, whole_features(record)) as genes:
        return [(thing.kind, thing.feature) for thing in things_in(genes)]


def count_things(records: list[SeqRecord]) -> Counter[str]:
    counts = Counter({SEQUENCES: len(records)})
    counts.update(kind for record in records for kind, _ in features_by_kind(record))
    return counts
