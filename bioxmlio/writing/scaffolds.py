"""Adds the features that a format needs and a record may lack: exons, and transcripts."""

from __future__ import annotations

from collections.abc import Container
from itertools import pairwise

from Bio.SeqFeature import SeqFeature

from ..genes.coding.exons import (
    ExonChain,
    as_exons,
    exons_for,
    gap_between,
    is_frameshift,
    parts_by_position,
)
from ..genes.hierarchy import is_transcript
from ..genes.record_genes import Family, RecordGenes
from ..genes.transcript import Transcript, members_of, parts_of_transcript, shown_feature
from ..records.feature_types import EXONS, TRANSCRIPTS, UTRS
from ..records.features import NO_ID, first, new_feature, span
from ..records.locations import Part, joined, local_parts, overlapping
from .outline import Node, Outline


def is_spliced_by_exons(node: Node) -> bool:
    return node.has_exons() and is_transcript(node, node.parents, node.children)


def add_exons(
    outline: Outline, *, only_if_spliced: bool = False, or_has_utrs: bool = False
) -> None:
    """Give each transcript that has no exons one for each of its parts."""
    nodes = []
    for node in outline.nodes:
        nodes.append(node)
        if node.feature.type not in TRANSCRIPTS:
            continue
        parts = local_parts(node.feature.location)
        # Other programs would take its UTRs for all of its exons.
        has_utrs = or_has_utrs and any(child.type in UTRS for child in node.children)
        if (only_if_spliced and len(parts) < 2 and not has_utrs) or node.has_exons():
            continue
        for number, part in enumerate(parts, 1):
            place = span(int(part.start), int(part.end), part.strand)
            nodes.append(outline.scaffold("exon", place, f"{node.key}:exon{number}"))
            node.adopt(nodes[-1])
    outline.nodes = nodes


def unlink_stray_exons(outline: Outline) -> None:
    """Undo the inferred links to a transcript from only some of its exons.

    A flat file may have a feature for just one exon. Other programs would take it for the only one.
    """
    for node in outline.nodes:
        exons = [child for child in node.children if child.type in EXONS]
        if (
            not exons
            or node.type not in TRANSCRIPTS
            or any("Parent" in one.qualifiers for one in exons)
        ):
            continue
        stated = ExonChain.of(parts_by_position(exon.feature for exon in exons))
        if not stated.covers(ExonChain.of_feature(node.feature)):
            for exon in exons:
                exon.leave(node)


def add_transcripts(outline: Outline, *, states_frameshifts: bool = False) -> None:
    """Give a transcript to each CDS that has none to be cut from.

    Unless the format ``states_frameshifts``, only an intron can make a CDS skip a base.
    """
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
            # A CDS that slips reads a base twice, but its mRNA has that base once.
            is_skipping = states_frameshifts and _has_slippage(node.feature)
            exons = as_exons(parts) if overlapping(parts) or is_skipping else parts
            nodes.append(outline.scaffold("mRNA", joined(exons), f"{node.key}:mRNA"))
            nodes[-1].adopt(node)
            for gene in above:
                gene.adopt(nodes[-1])
        nodes.append(node)
    outline.nodes = nodes


def _has_slippage(cds: SeqFeature) -> bool:
    """Tell whether a CDS is said to slip, and does so once, by one base."""
    is_said = "ribosomal_slippage" in cds.qualifiers or "slippage" in first(
        cds.qualifiers, "exception"
    )
    gaps = [
        gap_between(*pair) for pair in pairwise(local_parts(cds.location)) if is_frameshift(*pair)
    ]
    return is_said and gaps == [1]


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
        # By identity, since a transcript has no id until its gene is built.
        self._transcript_nodes: dict[int, Node] = {}
        self._used_cds: set[Node] = set()
        for family in genes.families:
            self._share_out(family)
        for gene in genes.genes:
            if gene.feature is not None:
                self._link_to_gene(self.node_of(gene.feature), gene.transcripts)

    def node_of(self, feature: SeqFeature) -> Node:
        return self._stated[self._genes.index(feature)]

    def node_of_transcript(self, transcript: Transcript) -> Node:
        return self._transcript_nodes[id(transcript)]

    def _added(self, feature: SeqFeature, key: str) -> Node:
        """The nodes are then no longer in order."""
        self._outline.nodes.append(Node(feature, key, None))
        return self._outline.nodes[-1]

    def _link_to_gene(self, gene: Node, transcripts: list[Transcript]) -> None:
        for transcript in transcripts:
            if id(transcript) not in self._transcript_nodes:
                self._add_transcript_for_exons(gene, transcript)
            elif not self.node_of_transcript(transcript).parents:
                gene.adopt(self.node_of_transcript(transcript))

    def _add_transcript_for_exons(self, gene: Node, transcript: Transcript) -> None:
        feature = new_feature(transcript.location, "transcript", NO_ID, {})
        node = self._added(feature, self._genes.ids.keys.unique(transcript.id))
        self._transcript_nodes[id(transcript)] = node
        gene.adopt(node)
        parts = set(ExonChain.of(parts_of_transcript(transcript)))
        for member in map(self.node_of, members_of(transcript)):
            if member.type in EXONS and parts.issuperset(ExonChain.of_feature(member.feature)):
                member.leave(gene)
                node.adopt(member)

    def _share_out(self, family: Family) -> None:
        """Exons, UTRs and codons that no transcript uses go to the gene."""
        holder = None if family.holder is None else self.node_of(family.holder)
        is_stated = family.transcripts[0].feature is not None
        genes = [] if holder is None else [holder]
        if holder is not None and is_stated:
            genes = list(holder.parents)
        loose = dict.fromkeys(map(self.node_of, family.shared_parts))
        for node in loose:
            node.leave(holder)
        added_exons: dict[Part, Node] = {}
        for number, transcript in enumerate(family.transcripts):
            shown = shown_feature(transcript)
            if holder is not None and is_stated and number == 0:
                node, holder.feature = holder, shown
            else:
                node = self._added(shown, self._genes.key(shown))
                for gene in genes:
                    gene.adopt(node)
            self._transcript_nodes[id(transcript)] = node
            if transcript.cds_feature is not None:
                self._give_parts(node, transcript, loose, added_exons)
        for unused in [node for node in loose if not node.parents and genes]:
            genes[0].adopt(unused)

    def _give_parts(
        self,
        node: Node,
        transcript: Transcript,
        loose: Container[Node],
        added_exons: dict[Part, Node],
    ) -> None:
        members = list(map(self.node_of, members_of(transcript)))
        stated = {
            part
            for one in members
            if one.type in EXONS
            for part in ExonChain.of_feature(one.feature)
        }
        for rank, part in enumerate(ExonChain.of(parts_of_transcript(transcript)), 1):
            if part not in stated:
                if part not in added_exons:
                    key = self._genes.ids.keys.unique(f"{node.key}:exon{rank}")
                    added_exons[part] = self._added(
                        new_feature(span(*part), "exon", NO_ID, {}), key
                    )
                node.adopt(added_exons[part])
        for member in members:
            if member.feature is transcript.cds_feature:
                node.adopt(self._own_cds(member))
            elif member in loose:
                node.adopt(member)

    def _own_cds(self, cds: Node) -> Node:
        """A CDS that serves several transcripts is repeated."""
        if cds in self._used_cds:
            return self._added(cds.feature, self._genes.ids.keys.unique(cds.key))
        self._used_cds.add(cds)
        cds.detach()
        return cds
