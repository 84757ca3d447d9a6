"""``Transcript``."""

from __future__ import annotations

from typing import TYPE_CHECKING

from Bio.SeqFeature import SeqFeature, SimpleLocation

from ..pickles import pickled_by_name
from ..records.locations import has_remote_parts, local_parts
from . import naming
from .coding.exons import is_by_position
from .hierarchy import Lineage

if TYPE_CHECKING:
    from .gene import Gene


@pickled_by_name
class Transcript:
    """One spliced RNA of a gene, with no more than one CDS. It is a read-only view."""

    __slots__ = ("_cds", "_feature", "_gene", "_id", "_is_made", "_lineage", "_members", "_parts")
    _gene: Gene
    _id: str

    def __init__(
        self,
        feature: SeqFeature | None,
        lineage: Lineage[SeqFeature],
        parts: list[SimpleLocation],
        members: list[SeqFeature],
        cds: SeqFeature | None = None,
        is_made: bool = False,
    ) -> None:
        self._feature = feature
        # That of the feature which outputs show for it.
        self._lineage = lineage
        self._parts = parts
        self._members = members
        self._cds = cds
        # Whether it is there only because its CDS needs a transcript of its own.
        self._is_made = is_made

    @property
    def id(self) -> str:
        """Its ``transcript_id`` in GTF. No other transcript of the genome has it."""
        return self._id

    @property
    def name(self) -> str | None:
        return naming.transcript_name(self._lineage.feature) or None

    @property
    def biotype(self) -> str:
        """What kind it is, such as "protein_coding", "tRNA" or "pseudogene"."""
        return naming.transcript_biotype(self._lineage, self._cds, self._is_made)

    @property
    def gene(self) -> Gene:
        return self._gene

    @property
    def feature(self) -> SeqFeature | None:
        """The feature of the record, unless the source only implies this transcript."""
        return self._feature

    @property
    def cds_feature(self) -> SeqFeature | None:
        return self._cds


def shown_feature(transcript: Transcript) -> SeqFeature:
    """Give the feature that outputs show, which is made up if the source has none that fits."""
    return transcript._lineage.feature


def lineage_of_transcript(transcript: Transcript) -> Lineage[SeqFeature]:
    return transcript._lineage


def members_of(transcript: Transcript) -> list[SeqFeature]:
    """Give the features that it shows: its exons, CDS, codons, UTRs and the like."""
    return transcript._members


def parts_of_transcript(transcript: Transcript) -> list[SimpleLocation]:
    """An exon across the origin is two of these."""
    return transcript._parts


def is_in_order(transcript: Transcript) -> bool:
    """False if it is trans-spliced, crosses the origin, or goes on in another entry."""
    coding = None if transcript.cds_feature is None else transcript.cds_feature.location
    if has_remote_parts(shown_feature(transcript).location) or has_remote_parts(coding):
        return False
    return is_by_position(transcript._parts) and is_by_position(local_parts(coding))
