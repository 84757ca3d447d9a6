"""Genes as other programs expect them: each with an id, a biotype, and one CDS to a transcript."""

from __future__ import annotations

from dataclasses import dataclass, field

from Bio.SeqFeature import SeqFeature, SimpleLocation

from ..records.feature_types import GENES, LANDMARKS
from ..records.features import first
from ..records.locations import extent, has_remote_parts, local_parts
from .model.exon_chain import ExonChain
from .model.exon_order import is_by_position, without_overlaps
from .model.lineage import Lineage, is_pseudo
from .outline import Node, Outline

PROTEIN_CODING, PSEUDOGENE = "protein_coding", "pseudogene"


@dataclass(eq=False)
class Isoform:
    """A transcript with no more than one CDS."""

    # A gene that has exons but no transcript stands for its own.
    node: Node
    lineage: Lineage[Node]
    exons: list[SimpleLocation]
    cds: SeqFeature | None
    # Unique in the output, once ``ModelIds`` has given it.
    id: str = ""

    @property
    def name(self) -> str:
        return _stated(self.node, "Name", "transcript_name")

    @property
    def biotype(self) -> str:
        if stated := _stated(self.node, "transcript_biotype", "transcript_type", "biotype"):
            return stated
        if self.lineage.is_pseudo():
            return PSEUDOGENE
        if self.cds is not None and not is_pseudo(self.cds):
            return PROTEIN_CODING
        # A transcript that was made for a CDS is what the CDS is.
        if self.cds is not None and self.node.index is None:
            return PSEUDOGENE
        if self.node.type in GENES:
            return "transcript"
        return _stated(self.node, "ncRNA_class") or self.node.type

    @property
    def is_in_order(self) -> bool:
        """False if it is trans-spliced, crosses the origin, or goes on in another entry."""
        features = [self.node.feature] if self.cds is None else [self.node.feature, self.cds]
        if any(has_remote_parts(one.location) for one in features):
            return False
        coding = [] if self.cds is None else local_parts(self.cds.location)
        return is_by_position(self.exons) and is_by_position(coding)

    @property
    def lengths(self) -> tuple[int, int]:
        """The number of bases in its CDS, and in its exons."""
        coding = 0 if self.cds is None else ExonChain.of_feature(self.cds).length
        return coding, ExonChain.of(self.exons).length


@dataclass(eq=False)
class Gene:
    """A gene with its isoforms. Transcripts that lie in no gene have one without a ``node``."""

    node: Node | None
    isoforms: list[Isoform] = field(default_factory=list)
    id: str = ""

    @property
    def speaker(self) -> Node:
        """The feature whose qualifiers describe the gene."""
        return self.node or self.isoforms[0].node

    @property
    def name(self) -> str:
        own = _stated(self.node, "Name") if self.node else ""
        return own or _stated(self.speaker, "gene_name", "gene", "locus_tag")

    @property
    def biotype(self) -> str:
        stated = _stated(self.speaker, "gene_biotype", "gene_type")
        if stated or (self.node and (stated := _stated(self.node, "biotype"))):
            return stated
        if is_pseudo(self.speaker):
            return PSEUDOGENE
        biotypes = [isoform.biotype for isoform in self.isoforms]
        if self.node:
            # One dead transcript does not make a pseudogene.
            biotypes = [one for one in biotypes if not one.endswith(PSEUDOGENE)]
        if PROTEIN_CODING in biotypes:
            return PROTEIN_CODING
        return biotypes[0] if biotypes else "other"


def _stated(node: Node, *keys: str) -> str:
    return next(filter(None, (first(node.qualifiers, key) for key in keys)), "")


def genes_in(outline: Outline) -> list[Gene]:
    """List the genes of an outline in which each CDS has a transcript of its own."""
    finder = _GeneFinder()
    lineages: dict[int, Lineage[Node]] = {}
    for node in outline.nodes:
        if node.is_transcript():
            coding = [child.feature for child in node.children if child.type == "CDS"]
            exons = [one for one in node.as_transcript().parts if not has_remote_parts(one)]
            finder.add(Isoform(node, node.lineage(lineages), exons, coding[0] if coding else None))
        elif node.type in GENES:
            finder.gene_of(node)
    for gene in finder.genes:
        if gene.node and not gene.isoforms and gene.node.has_exons():
            exons = without_overlaps(gene.node.as_transcript().stated_exons)
            gene.isoforms.append(Isoform(gene.node, gene.node.lineage(lineages), exons, None))
    return finder.genes


class _GeneFinder:
    """Sorts transcripts into genes."""

    def __init__(self) -> None:
        self.genes: list[Gene] = []
        self._by_node: dict[Node, Gene] = {}
        # For transcripts that lie in no gene: the last gene of each name.
        self._by_name: dict[str, Gene] = {}

    def _new(self, node: Node | None) -> Gene:
        self.genes.append(Gene(node))
        return self.genes[-1]

    def gene_of(self, node: Node) -> Gene:
        if node not in self._by_node:
            self._by_node[node] = self._new(node if node.type in GENES else None)
        return self._by_node[node]

    def add(self, isoform: Isoform) -> None:
        lineage = isoform.lineage
        # Apollo lets a transposon, or a remark, hold transcripts as a gene does.
        holders = (one for one in lineage.ancestors() if one.type not in LANDMARKS)
        if holder := lineage.gene or next(holders, None):
            gene = self.gene_of(holder)
        else:
            gene = self._namesake_of(isoform)
        gene.isoforms.append(isoform)

    def _namesake_of(self, isoform: Isoform) -> Gene:
        """Transcripts that name one gene belong together, if they overlap."""
        name = _stated(isoform.node, "gene_id", "geneID", "locus_tag", "gene")
        gene = self._by_name.get(name) if name else None
        if gene is None or not any(_overlap(isoform, other) for other in gene.isoforms):
            gene = self._by_name[name] = self._new(None)
        return gene


def _overlap(one: Isoform, other: Isoform) -> bool:
    spans = ExonChain.of(filter(None, (extent(one.exons), extent(other.exons))))
    return len(spans) == 2 and spans[0].overlaps(spans[1])
