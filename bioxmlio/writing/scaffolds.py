"""Adds the features that a format needs and a record may lack: exons, and transcripts."""

from __future__ import annotations

from Bio.SeqFeature import SeqFeature

from ..genes.coding.exons import ExonChain, exons_for, parts_by_position
from ..genes.hierarchy import is_transcript
from ..genes.record_genes import ENDS, RecordGenes
from ..genes.transcript import Transcript, parts_of_transcript, shown_feature
from ..records.feature_types import EXONS, TRANSCRIPTS
from ..records.features import span
from ..records.locations import Part, joined, local_parts
from .outline import Node, Outline


def is_spliced_by_exons(node: Node) -> bool:
    return node.has_exons() and is_transcript(node, node.parents, node.children)


def add_exons(outline: Outline, *, only_if_spliced: bool = False) -> None:
    """Give each transcript that has no exons one for each of its parts."""
    nodes = []
    for node in outline.nodes:
        nodes.append(node)
        if node.feature.type not in TRANSCRIPTS:
            continue
        parts = local_parts(node.feature.location)
        if (only_if_spliced and len(parts) < 2) or node.has_exons():
            continue
        for number, part in enumerate(parts, 1):
            place = span(int(part.start), int(part.end), part.strand)
            nodes.append(outline.scaffold("exon", place, f"{node.key}:exon{number}"))
            node.adopt(nodes[-1])
    outline.nodes = nodes


def add_transcripts(outline: Outline) -> None:
    """Give a transcript to each CDS that has none to be cut from."""
    nodes = []
    for node in outline.nodes:
        parts = local_parts(node.feature.location) if node.feature.type == "CDS" else []
        fitting = [parent for parent in node.parents if _can_give(parent, node)] if parts else []
        if fitting and len(fitting) < len(node.parents):
            node.detach()
            for parent in fitting:
                parent.adopt(node)
        elif parts and not fitting:
            above = node.parents[:1]
            if above and above[0].feature.type in TRANSCRIPTS:
                above = above[0].parents[:1]
            node.detach()
            nodes.append(outline.scaffold("mRNA", joined(parts), f"{node.key}:mRNA"))
            nodes[-1].adopt(node)
            for gene in above:
                gene.adopt(nodes[-1])
        nodes.append(node)
    outline.nodes = nodes


def _can_give(parent: Node, cds: Node) -> bool:
    """Tell whether a reader could cut a CDS from the exons that will be written for its parent."""
    if parent.type not in TRANSCRIPTS:
        return False
    stated = parts_by_position(child.feature for child in parent.children if child.type in EXONS)
    exons = ExonChain.of(stated or local_parts(parent.feature.location))
    return set(exons_for(ExonChain.of_feature(cds.feature), exons)) <= set(exons)


class OwnTranscripts:
    """Relinks an outline so that it has a node for each of a record's ``Transcript``s."""

    def __init__(self, outline: Outline, genes: RecordGenes) -> None:
        self._outline = outline
        self._genes = genes
        self._stated = {node.index: node for node in outline.nodes}
        self.node_of_transcript: dict[Transcript, Node] = {}
        groups = genes.by_holder()
        self._cds_nodes = self._one_node_for_each_cds(groups)
        for holder, transcripts in groups:
            node = None if holder is None else self.node_of(holder)
            if node is None or transcripts[0].cds_feature is not None:
                self._share_out(node, transcripts)
            else:
                self.node_of_transcript[transcripts[0]] = node

    def node_of(self, feature: SeqFeature) -> Node:
        return self._stated[self._genes.index(feature)]

    def _added(self, feature: SeqFeature, key: str) -> Node:
        """The nodes are then no longer in order."""
        self._outline.nodes.append(Node(feature, key, None))
        return self._outline.nodes[-1]

    def _one_node_for_each_cds(
        self, groups: list[tuple[SeqFeature | None, list[Transcript]]]
    ) -> dict[Transcript, Node]:
        """A CDS that serves several transcripts is repeated."""
        nodes, seen = {}, set()
        for _, transcripts in groups:
            for transcript in transcripts:
                if (cds := transcript.cds_feature) is not None:
                    node = self.node_of(cds)
                    if node in seen:
                        node = self._added(cds, self._genes.ids.keys.unique(node.key))
                    node.detach()
                    seen.add(node)
                    nodes[transcript] = node
        return nodes

    def _share_out(self, holder: Node | None, transcripts: list[Transcript]) -> None:
        """Exons, UTRs and codons that no transcript uses go to the gene."""
        genes, loose = [], []
        if holder is not None:
            is_stated = transcripts[0].feature is not None
            genes = list(holder.parents) if is_stated else [holder]
            kinds = EXONS if is_stated and len(transcripts) == 1 else EXONS | ENDS
            held = self._genes.held_parts(holder.feature, kinds, len(transcripts))
            loose = [self.node_of(feature) for feature in held]
        for node in loose:
            node.leave(holder)
        chains = {node: ExonChain.of_feature(node.feature) for node in loose if node.type in EXONS}
        exon_at = {chain[0]: node for node, chain in chains.items() if len(chain) == 1}
        for number, transcript in enumerate(transcripts):
            shown = shown_feature(transcript)
            if holder is not None and transcript.feature is not None and number == 0:
                node, holder.feature = holder, shown
            else:
                node = self._added(shown, self._genes.key(shown))
                for gene in genes:
                    gene.adopt(node)
            self.node_of_transcript[transcript] = node
            self._give_parts(node, transcript, exon_at)
        for unused in [node for node in loose if not node.parents and genes]:
            genes[0].adopt(unused)

    def _give_parts(self, node: Node, transcript: Transcript, exon_at: dict[Part, Node]) -> None:
        for rank, part in enumerate(ExonChain.of(parts_of_transcript(transcript)), 1):
            if part not in exon_at:
                exon_at[part] = self._outline.scaffold(
                    "exon", span(*part), f"{node.key}:exon{rank}"
                )
                self._outline.nodes.append(exon_at[part])
            node.adopt(exon_at[part])
        node.adopt(self._cds_nodes[transcript])
        for member in self._genes.members[transcript]:
            if member.type in ENDS and node not in self.node_of(member).parents:
                node.adopt(self.node_of(member))
