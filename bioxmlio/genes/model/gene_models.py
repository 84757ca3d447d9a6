"""The genes of a finished record, with their transcripts and coding sequences."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property

from Bio.SeqFeature import SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord

from ...records.clipping import frame_of
from ...records.feature_types import EXONS, GENES, TRANSCRIPTS
from ...records.locations import has_remote_parts, parts_of
from ...records.residues import Bases, normal_protein, seq_of
from .coding_sequence import Coding
from .exon_chain import ExonChain
from .exon_order import parts_by_position, without_overlaps
from .feature_graph import Hierarchy, refuse_cycles
from .genetic_codes import code_for, code_of_record, genetic_code
from .lineage import Lineage, is_transcript, lineage_of
from .proteins import stated_protein
from .recoding import Recoding
from .splicing import exons_for
from .translation import Translation, translate


class Transcript:
    """A transcript with its exons and its CDS. A CDS that has no transcript stands for its own."""

    def __init__(self, feature: SeqFeature, children: list[SeqFeature]) -> None:
        self.feature = feature
        self.cds = [one for one in (feature, *children) if one.type == "CDS"]
        # Where its exon features lie. They may overlap, or disagree with its own location.
        self.stated_exons = parts_by_position(one for one in children if one.type in EXONS)

    @classmethod
    def as_linked(cls, feature: SeqFeature, children: Iterable[SeqFeature]) -> Transcript:
        """Leave out the inferred children, which are that only as long as they fit."""
        return cls(feature, [one for one in children if "Parent" in one.qualifiers])

    @property
    def parts(self) -> list[SimpleLocation]:
        """Its spliced location. The feature's own may be only the span around its exons."""
        own = parts_of(self.feature.location)
        return without_overlaps(self.stated_exons) if len(own) == 1 and self.stated_exons else own

    @property
    def exons(self) -> ExonChain:
        return ExonChain.of(part for part in self.parts if not has_remote_parts(part))

    def exons_for(self, cds: SeqFeature) -> ExonChain:
        """Give the exons that a CDS is cut from, which it may not share with the others."""
        return exons_for(ExonChain.of_feature(cds), self.exons, ExonChain.of(self.stated_exons))


class GeneModels:
    """Answers questions about the genes of a record. No feature is changed.

    ``features`` are the record's, or a choice of them, with lists of strings as qualifiers.
    """

    def __init__(self, record: SeqRecord, features: list[SeqFeature]) -> None:
        self.record = record
        self.features = features
        self._lineages: dict[int, Lineage[SeqFeature]] = {}

    @cached_property
    def graph(self) -> Hierarchy:
        return Hierarchy(self.features, self.features)

    @cached_property
    def bases(self) -> Bases:
        return Bases(seq_of(self.record))

    @cached_property
    def _record_code(self) -> str:
        return code_of_record(self.record, self.features)

    @cached_property
    def _only_cds_state_codes(self) -> bool:
        return not code_for((one for one in self.features if one.type != "CDS"), "")

    @cached_property
    def _transcripts(self) -> set[int]:
        graph = self.graph
        found = {id(one) for one in self.features if one.type in TRANSCRIPTS}
        exons = [one for one in self.features if one.type in EXONS]
        others = {id(up): up for exon in exons for up in graph.parents(exon) if id(up) not in found}
        for key, other in others.items():
            if is_transcript(other, graph.parents(other), graph.children(other)):
                found.add(key)
        return found

    def refuse_cycles(self) -> None:
        refuse_cycles(self.graph)

    def is_transcript(self, feature: SeqFeature) -> bool:
        return id(feature) in self._transcripts

    def is_gene(self, feature: SeqFeature) -> bool:
        return feature.type in GENES and not self.is_transcript(feature)

    def lineage(self, feature: SeqFeature) -> Lineage[SeqFeature]:
        return lineage_of(feature, self.graph.parents, self.is_transcript, self._lineages)

    def transcript(self, feature: SeqFeature) -> Transcript:
        return Transcript(feature, self.graph.children(feature))

    def transcripts_above(self, feature: SeqFeature) -> list[SeqFeature]:
        return list(filter(self.is_transcript, self.graph.parents(feature)))

    def isoforms(self, gene: SeqFeature) -> list[SeqFeature]:
        """List a gene's transcripts, and each CDS of it that has none."""
        children = self.graph.children(gene)
        return [one for one in children if one.type == "CDS" or self.is_transcript(one)]

    def stated_code(self, cds: SeqFeature) -> str:
        # To infer the parents of a whole GenBank entry takes longer than to translate it.
        if self._only_cds_state_codes:
            return code_for([cds], self._record_code)
        return code_for(self.lineage(cds), self._record_code)

    def coding(self, cds: SeqFeature) -> Coding:
        stored = normal_protein(stated_protein(cds.qualifiers))
        code = self.stated_code(cds)
        coding = Coding(cds, genetic_code(code), Recoding.of(cds.qualifiers), stored, frame_of(cds))
        coding.has_stated_code = bool(code)
        coding.follow_location()
        return coding

    def translation(self, cds: SeqFeature) -> Translation | None:
        """Read a CDS as it stands, if the record has residues and all of the CDS is on it."""
        if not self.bases or cds.location is None or has_remote_parts(cds.location):
            return None
        return translate(self.coding(cds), self.bases)
