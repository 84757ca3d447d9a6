"""The gene models of a finished record: what a feature belongs to, and its exons."""

from __future__ import annotations

from Bio.SeqFeature import SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord

from ..records.feature_types import EXONS, GENES, TRANSCRIPTS
from ..records.features import Location
from ..records.locations import parts_of
from .exon_chains import exon_chain, without_overlaps
from .graph import FeatureGraph


class Models(FeatureGraph):
    def __init__(self, features: list[SeqFeature]) -> None:
        super().__init__(SeqRecord(None, features=features))

    def ancestors(self, feature: SeqFeature) -> list[SeqFeature]:
        """List the first parent, its first parent, and so on."""
        found = self.parents(feature)[:1]
        while found and (above := self.parents(found[-1])):
            found.append(above[0])
        return found

    def gene_of(self, feature: SeqFeature) -> SeqFeature | None:
        """Give the gene that a feature is, or lies in."""
        return next((one for one in (feature, *self.ancestors(feature)) if one.type in GENES), None)

    def transcripts_of(self, feature: SeqFeature) -> list[SeqFeature]:
        return [parent for parent in self.parents(feature) if parent.type in TRANSCRIPTS]

    def spliced(self, transcript: SeqFeature) -> list[SimpleLocation]:
        exons = [one.location for one in self.children(transcript) if one.type in EXONS]
        return spliced_parts(parts_of(transcript.location), exons)


def spliced_parts(own: list[SimpleLocation], exons: list[Location | None]) -> list[SimpleLocation]:
    """Give the parts of a transcript. Its location may be only the span around its exons."""
    chain = without_overlaps(exon_chain(exons)) if len(own) == 1 else []
    return chain or own
