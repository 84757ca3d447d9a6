"""Sorts a record's features into tracks, for pictures and for the genome browser."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field

from Bio.SeqFeature import SeqFeature

from ...genes.contents import Contents
from ...genes.isoforms import Gene
from ...genes.matches import analysis_of, spliced_location, subject_of
from ...genes.model.exon_chain import ExonChain
from ...genes.outline import Node
from ...records.feature_types import MATCHES
from ...records.features import first, label
from ...records.locations import extent


@dataclass
class Shape:
    """One transcript, match or other feature, as it is drawn."""

    name: str
    node: Node
    parts: ExonChain
    # 1 or -1, and 0 if it has none or lies on both.
    strand: int
    gene: Gene | None = None
    cds: SeqFeature | None = None


@dataclass
class Tracks:
    """The shapes of one record."""

    genes: list[Shape] = field(default_factory=list)
    others: list[Shape] = field(default_factory=list)
    # The matches of each analysis.
    evidence: dict[str, list[Shape]] = field(default_factory=dict)


def tracks_of(contents: Contents) -> Tracks:
    tracks = Tracks()
    for gene in contents.genes:
        tracks.genes += _shapes_of(gene)
    for node in contents.others():
        name = subject_of(node) or first(node.qualifiers, "Name") or node.type
        shape = _plain_shape(name, node)
        if node.type in MATCHES:
            tracks.evidence.setdefault(analysis_of(node), []).append(shape)
        elif node.type != "source" and shape.parts.length < len(contents.record):
            tracks.others.append(shape)
    return tracks


def _plain_shape(name: str, node: Node, gene: Gene | None = None) -> Shape:
    parts = spliced_location(node)
    whole = extent(parts)
    strand = 0 if whole is None else whole.strand or 0
    return Shape(name, node, ExonChain.of(parts), strand, gene)


def _shapes_of(gene: Gene) -> list[Shape]:
    if gene.node and not gene.isoforms:
        return [_plain_shape(label(gene.node.feature), gene.node, gene)]
    shapes = []
    uses = Counter(id(isoform.node.original) for isoform in gene.isoforms)
    for isoform in gene.isoforms:
        node = isoform.node
        # A transcript that we made up, or that has several CDS, is known by the CDS.
        is_own = node.index is not None and uses[id(node.original)] == 1
        named = node.feature if is_own or isoform.cds is None else isoform.cds
        shape = _plain_shape(label(named), node, gene)
        shape.parts, shape.cds = ExonChain.of(isoform.exons), isoform.cds
        shapes.append(shape)
    return shapes
