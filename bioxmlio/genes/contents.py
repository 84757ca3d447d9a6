"""What a record holds, sorted for an output that has no hierarchy but genes and transcripts."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator

from Bio.SeqFeature import SeqFeature
from Bio.SeqRecord import SeqRecord

from ..errors import LEFT_OUT, Log
from ..records.clipping import placed_features
from ..records.feature_types import CODONS, EXONS, UTRS, describes_sequence
from ..records.features import LINKS, label
from ..records.unique_names import UniqueNames
from ..streams.ascii_text import encodable
from .isoforms import Isoform, genes_in
from .matches import parts_of_match
from .model.exon_chain import ExonChain
from .model.gene_models import GeneModels
from .model_ids import ModelIds
from .outline import Node, Outline
from .own_transcripts import give_own_transcripts

# What the exons and the CDS of a transcript already show.
_SHOWN_BY_TRANSCRIPT = EXONS | UTRS | CODONS | {"CDS", "intron", "polypeptide"}


class Contents:
    """The genes of one record, and its other features. Keep it while you use its nodes."""

    def __init__(self, record: SeqRecord, keys: UniqueNames, log: Log) -> None:
        self.record = record
        self.features = placed_features(record, log)
        self.models = GeneModels(record, self.features)
        self._log = log
        self._outline = Outline(self.features, keys, encodable, {}, log)
        give_own_transcripts(self._outline)
        self.genes = genes_in(self._outline)

    def others(self) -> list[Node]:
        """List what is no gene, no transcript, no part of one, and no part of a match."""
        shown: set[Node | None] = set()
        for gene in self.genes:
            shown.add(gene.node)
            for isoform in gene.isoforms:
                shown.add(isoform.node)
                shown.update(
                    child for child in isoform.node.children if child.type in _SHOWN_BY_TRANSCRIPT
                )
        for node in self._outline.nodes:
            shown.update(parts_of_match(node))
        return [node for node in self._outline.nodes if node not in shown]

    def is_whole_sequence(self, feature: SeqFeature) -> bool:
        """Tell whether a feature only stands for the sequence, as GenBank's ``source`` does."""
        length = ExonChain.of_feature(feature).length
        return describes_sequence(feature) and length >= len(self.record)

    def in_order(self, isoforms: list[Isoform]) -> list[Isoform]:
        """Give those whose exons follow each other on one strand, and report the rest."""
        kept = []
        for isoform in isoforms:
            if isoform.is_in_order:
                kept.append(isoform)
            else:
                kind = "transcripts that are trans-spliced, or run across the origin or an entry"
                self._log.lose(kind, isoform.id, seriousness=LEFT_OUT)
        return kept

    def report_qualifiers(self, features: Iterable[SeqFeature], held: Collection[str]) -> None:
        for feature in features:
            if keys := [key for key in feature.qualifiers if key not in held and key not in LINKS]:
                example = f"{', '.join(keys[:5])} of {label(feature)}"
                self._log.lose("qualifiers for which the format has no place", example, len(keys))


def contents_of(records: Iterable[SeqRecord], log: Log) -> Iterator[Contents]:
    """Take the records of one output. No two of their genes or transcripts get one id."""
    keys, ids = UniqueNames(), ModelIds()
    for record in records:
        keys.pack()
        contents = Contents(record, keys, log)
        ids.give(contents.genes)
        yield contents
