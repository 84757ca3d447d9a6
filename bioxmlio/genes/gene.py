"""``Gene``."""

from __future__ import annotations

from Bio.SeqFeature import SeqFeature

from ..errors import LEFT_OUT, Log
from ..pickles import pickled_by_name
from . import naming
from .transcript import Transcript, is_in_order, shown_feature


@pickled_by_name
class Gene:
    """A gene with its transcripts. It is a read-only view."""

    __slots__ = ("_feature", "_id", "_transcripts")
    _id: str

    def __init__(self, feature: SeqFeature | None) -> None:
        self._feature = feature
        self._transcripts: list[Transcript] = []

    @property
    def id(self) -> str:
        """Its ``gene_id`` in GTF. No other gene of the genome has it."""
        return self._id

    @property
    def name(self) -> str | None:
        return naming.gene_name(self._feature, describing_feature(self)) or None

    @property
    def biotype(self) -> str:
        """What kind it is, such as "protein_coding", "tRNA" or "pseudogene"."""
        of_transcripts = [transcript.biotype for transcript in self._transcripts]
        return naming.gene_biotype(self._feature, describing_feature(self), of_transcripts)

    @property
    def feature(self) -> SeqFeature | None:
        """The feature of the record, unless the source only implies this gene."""
        return self._feature

    @property
    def transcripts(self) -> list[Transcript]:
        return list(self._transcripts)


def transcripts_in_order(gene: Gene, log: Log) -> list[Transcript]:
    """Give those that GTF and BED can hold, and report the rest."""
    kept = []
    for transcript in gene.transcripts:
        if is_in_order(transcript):
            kept.append(transcript)
        else:
            kind = "transcripts that are trans-spliced, or run across the origin or an entry"
            log.lose(kind, transcript.id, seriousness=LEFT_OUT)
    return kept


def describing_feature(gene: Gene) -> SeqFeature:
    """The first transcript speaks for a gene that has no feature."""
    return shown_feature(gene._transcripts[0]) if gene.feature is None else gene.feature
