"""Sorts a record's features into tracks, for pictures and for the genome browser."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field

from Bio.SeqFeature import SeqFeature

from ...genes.coding.exons import ExonChain
from ...genes.gene import Gene
from ...genes.matches import analysis_of, spliced_location, subject_of
from ...genes.naming import stated
from ...genes.record_genes import RecordGenes
from ...genes.transcript import Transcript, parts_of_transcript, shown_feature
from ...records.feature_types import MATCHES
from ...records.features import label
from ...records.locations import extent


@dataclass
class Shape:
    """One transcript, match or other feature, as it is drawn."""

    name: str
    feature: SeqFeature
    parts: ExonChain
    # 1 or -1, and 0 if it has none or lies on both.
    strand: int
    gene: Gene | None = None
    transcript: Transcript | None = None

    @property
    def cds(self) -> SeqFeature | None:
        return None if self.transcript is None else self.transcript.cds_feature


@dataclass
class Tracks:
    """The shapes of one record."""

    genes: list[Shape] = field(default_factory=list)
    others: list[Shape] = field(default_factory=list)
    # The matches of each analysis.
    evidence: dict[str, list[Shape]] = field(default_factory=dict)


def tracks_of(genes: RecordGenes) -> Tracks:
    tracks = Tracks()
    for gene in genes.genes:
        tracks.genes += _shapes_of(gene, genes)
    for feature in genes.others():
        name = subject_of(feature, genes) or stated(feature, "Name", "label") or feature.type
        shape = _plain_shape(name, feature, genes)
        if feature.type in MATCHES:
            tracks.evidence.setdefault(analysis_of(feature), []).append(shape)
        elif feature.type != "source" and shape.parts.length < len(genes.record):
            tracks.others.append(shape)
    return tracks


def _plain_shape(
    name: str, feature: SeqFeature, genes: RecordGenes, gene: Gene | None = None
) -> Shape:
    parts = spliced_location(feature, genes)
    whole = extent(parts)
    strand = 0 if whole is None else whole.strand or 0
    return Shape(name, feature, ExonChain.of(parts), strand, gene)


def _shapes_of(gene: Gene, genes: RecordGenes) -> list[Shape]:
    if gene.feature is not None and not gene.transcripts:
        return [_plain_shape(gene.name or label(gene.feature), gene.feature, genes, gene)]
    shapes = []
    uses = Counter(id(transcript.feature) for transcript in gene.transcripts)
    for transcript in gene.transcripts:
        named = shown = shown_feature(transcript)
        # A transcript that we made up, or that has several CDS, is known by the CDS.
        is_own = transcript.feature is not None and uses[id(transcript.feature)] == 1
        if transcript.cds_feature is not None and not is_own:
            named = transcript.cds_feature
        shape = _plain_shape(label(named), shown, genes, gene)
        shape.parts, shape.transcript = ExonChain.of(parts_of_transcript(transcript)), transcript
        shapes.append(shape)
    return shapes
