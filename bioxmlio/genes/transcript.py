"""``Transcript``."""

from __future__ import annotations

from itertools import pairwise
from numbers import Integral
from operator import index, methodcaller
from typing import TYPE_CHECKING, Any

from Bio.Seq import Seq
from Bio.SeqFeature import CompoundLocation, SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord

from ..pickles import pickled_by_name
from ..records.clipping import at_full_span
from ..records.features import Location
from ..records.locations import Part, has_remote_parts, joined, local_parts, parts_of
from ..records.residues import has_residues, seq_of, spliced_seq
from ..reporting.errors import UsageError
from . import naming
from .coding.exons import ExonChain, is_by_position
from .coding.translation import Codon
from .hierarchy import Lineage, is_trans_spliced
from .problems import problems_of

if TYPE_CHECKING:
    from .gene import Gene

_VERDICTS = {True: "confirmed", False: "contradicted", None: "unchecked"}


@pickled_by_name
class Transcript:
    """One spliced RNA of a gene, with no more than one coding sequence (CDS).

    A ``Genome`` gives it. Positions count from 0, as in Biopython. What is absent is ``None``. It
    can be written, as its gene with only this transcript. Two transcripts are equal if their ids,
    genes, exons, CDS and residues are.
    """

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

    def __repr__(self) -> str:
        return (
            f"<Transcript {self.id} ({self.biotype}) at {self._gene.sequence_id} {self.location}>"
        )

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Transcript):
            return NotImplemented
        return self is other or (self._id == other._id and self._facts() == other._facts())

    def __hash__(self) -> int:
        return hash(self._id)

    def _facts(self) -> tuple[object, ...]:
        return self._gene.id, self._gene.sequence_id, self._parts, self.cds, str(self.seq).upper()

    def __reduce__(self) -> tuple[Any, ...]:
        return methodcaller("transcript_with_id", self.id), (self._gene._owner,)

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
        """The record's feature for its CDS, with qualifiers such as ``product``."""
        return self._cds

    @property
    def location(self) -> Location:
        """Its exons, joined from 5' to 3'."""
        return _whole(self._parts)

    @property
    def strand(self) -> int | None:
        """That of its location: 1 or -1, unless it has none or both."""
        strand: int | None = self.location.strand
        return strand

    @property
    def exons(self) -> list[Location]:
        """From 5' to 3'. One that crosses the origin of a circle has two parts."""
        return [_whole(pieces) for pieces in self._pieces_of_exons()]

    @property
    def introns(self) -> list[Location]:
        """From 5' to 3'. Exons that are joined in trans have no intron between them."""
        circle = self._gene._owner.circumference
        is_in_trans = circle and is_joined_in_trans(self)
        introns = []
        for before, after in pairwise(ExonChain.of(self._parts)):
            length = (after.first_base - before.last_base) * before.strand - 1
            if circle and not is_in_trans and not before.overlaps(after):
                length %= circle
            if before.strand == after.strand and length > 0:
                pieces = self._on_sequence(before.next_bases(length)) or [before.next_bases(length)]
                introns.append(_whole(ExonChain(pieces).locations()))
        return introns

    @property
    def cds(self) -> Location | None:
        """With its stop codon."""
        return None if self._cds is None else self._cds.location

    @property
    def utr5(self) -> Location | None:
        """The exons before the CDS."""
        coding = self._coding_offsets()
        return None if coding is None else self._between(0, coding.start)

    @property
    def utr3(self) -> Location | None:
        """The exons after the stop codon."""
        coding = self._coding_offsets()
        return None if coding is None else self._between(coding.stop, None)

    @property
    def seq(self) -> Seq | None:
        """The spliced residues, if all of them are known."""
        if has_remote_parts(self._lineage.feature.location):
            return None
        return self._residues(ExonChain.of(self._parts))

    @property
    def cds_seq(self) -> Seq | None:
        """All the spliced residues of ``cds``, whatever its phase, if they are known."""
        if self._cds is None or has_remote_parts(self._cds.location):
            return None
        return self._residues(self._coding_parts())

    @property
    def protein(self) -> Seq | None:
        """The ``translation`` of its CDS, or else that of the residues. It has no final ``*``."""
        residues = "" if self._cds is None else self._gene._owner.protein(self._cds)
        return Seq(residues) if residues else None

    @property
    def verdict(self) -> str | None:
        """What the stored protein says of its CDS: "confirmed", "contradicted" or "unchecked"."""
        if self._cds is None:
            return None
        return _VERDICTS[self._gene._owner.verdict(self._cds).is_confirmed]

    @property
    def problems(self) -> list[str]:
        """What is wrong with it, each in a few words."""
        return problems_of(self, self._gene._owner)

    def upstream(self, n: int) -> Seq | None:
        """Return ``n`` bases before its 5' end, on its strand, or fewer where the sequence ends."""
        return self._flank_residues(flank_of(self, n, is_upstream=True))

    def downstream(self, n: int) -> Seq | None:
        """Return ``n`` bases after its 3' end, on its strand, or fewer where the sequence ends."""
        return self._flank_residues(flank_of(self, n, is_upstream=False))

    def to_transcript(self, position: int) -> int | None:
        """Turn a position on the sequence into one in ``seq``, if it is in an exon."""
        return ExonChain.of(self._parts).offset_of(_plain(position))

    def from_transcript(self, position: int) -> int | None:
        """Turn a position in ``seq`` into one on the sequence."""
        return ExonChain.of(self._parts).base_at(_plain(position))

    def to_cds(self, position: int) -> int | None:
        """Turn a position on the sequence into one in the spliced CDS, if it is in that."""
        return self._coding_parts().offset_of(_plain(position))

    def from_cds(self, position: int) -> int | None:
        """Turn a position in the spliced CDS into one on the sequence."""
        return self._coding_parts().base_at(_plain(position))

    def codon_at(self, position: int) -> Codon | None:
        """Return the codon that a position on the sequence lies in, if it lies in one."""
        if self._cds is None or self.to_cds(index(position)) is None:
            return None
        return self._gene._owner.codon_at(self._cds, index(position))

    def _coding_parts(self) -> ExonChain:
        return ExonChain() if self._cds is None else ExonChain.of_feature(self._cds)

    def _coding_offsets(self) -> range | None:
        exons, coding = ExonChain.of(self._parts), self._coding_parts()
        return exons.offsets_of(coding) if coding else None

    def _between(self, begin: int, stop: int | None) -> Location | None:
        return joined(ExonChain.of(self._parts).cut(begin, stop).locations())

    def _pieces_of_exons(self) -> list[list[SimpleLocation]]:
        circle, pieces = self._gene._owner.circumference, [[part] for part in self._parts[:1]]
        for before, part in pairwise(self._parts):
            low, high = (part, before) if part.strand == -1 else (before, part)
            if circle and (low.end, high.start) == (circle, 0) and low.strand == high.strand:
                pieces[-1].append(part)
            else:
                pieces.append([part])
        return pieces

    def _on_sequence(self, stretch: Part) -> ExonChain:
        """Bring a stretch round a circle, or cut it to a linear sequence."""
        owner = self._gene._owner
        turns = (-owner.circumference, 0, owner.circumference) if owner.circumference else (0,)
        moved = [Part(stretch.start - turn, stretch.end - turn, stretch.strand) for turn in turns]
        pieces = [part.cut_to(0, len(owner.record)) for part in moved[:: stretch.strand]]
        return ExonChain(piece for piece in pieces if piece.length > 0)

    def _flank_residues(self, parts: ExonChain) -> Seq | None:
        if not parts and not has_residues(self._gene._owner.record):
            return None
        return self._residues(parts)

    def _residues(self, parts: ExonChain) -> Seq | None:
        return spliced_seq(seq_of(self._gene._owner.record), parts)


def _plain(number: int) -> int:
    """Return a NumPy integer as an ``int``, which cannot overflow."""
    return int(number) if isinstance(number, Integral) else number


def _whole(parts: list[SimpleLocation]) -> Location:
    return parts[0] if len(parts) == 1 else CompoundLocation(list(parts))


def flank_of(transcript: Transcript, length: int, *, is_upstream: bool) -> ExonChain:
    """Return the place of the bases before its 5' end, or after its 3' end."""
    if length < 0:
        raise UsageError(f"a flank cannot have {length} bases")
    record, exons = transcript.gene._owner.record, ExonChain.of(transcript._parts)
    if _ends_off_sequence(transcript, record, five_prime=is_upstream):
        return ExonChain()
    length = min(_plain(length), len(record))
    stretch = exons[0].previous_bases(length) if is_upstream else exons[-1].next_bases(length)
    return transcript._on_sequence(stretch)


def _ends_off_sequence(transcript: Transcript, record: SeqRecord, *, five_prime: bool) -> bool:
    """Tell whether one of its ends is not here, so that an intron may lie beside what is left."""
    parts = parts_of(at_full_span(own_feature(transcript), record).location)
    if not parts:
        return False
    outermost = parts[0] if five_prime else parts[-1]
    is_left_end = five_prime == (outermost.strand != -1)
    if outermost.ref:
        return True
    if is_left_end:
        return not 0 <= outermost.start < len(record)
    return not 0 < outermost.end <= len(record)


def shown_feature(transcript: Transcript) -> SeqFeature:
    """Give the feature that outputs show, which is made up if the source has none that fits."""
    return transcript._lineage.feature


def own_feature(transcript: Transcript) -> SeqFeature:
    """Return the feature of the record without which it would not be there: its own, or its CDS."""
    feature = transcript._cds if transcript._is_made else transcript._feature
    return transcript._lineage.feature if feature is None else feature


def lineage_of_transcript(transcript: Transcript) -> Lineage[SeqFeature]:
    return transcript._lineage


def members_of(transcript: Transcript) -> list[SeqFeature]:
    """Give the features that it shows: its exons, CDS, codons, UTRs and the like."""
    return transcript._members


def parts_of_transcript(transcript: Transcript) -> list[SimpleLocation]:
    """An exon across the origin is two of these."""
    return transcript._parts


def is_joined_in_trans(transcript: Transcript) -> bool:
    """Tell whether it, its gene or one of its parts says that it is trans-spliced."""
    return any(map(is_trans_spliced, (*transcript._lineage, *transcript._members)))


def ends_of_transcript(transcript: Transcript) -> tuple[int, int]:
    """Across the origin of a circle, the start lies after the end."""
    parts = ExonChain.of(transcript._parts)
    low, high = [parts[0], parts[-1]][:: parts[0].strand]
    if transcript.gene._owner.circumference and not is_joined_in_trans(transcript):
        if low.strand == high.strand and high.end <= low.start:
            return low.start, high.end
    return min(part.start for part in parts), max(part.end for part in parts)


def is_in_order(transcript: Transcript) -> bool:
    """False if it is trans-spliced, crosses the origin, or goes on in another entry."""
    coding = None if transcript.cds_feature is None else transcript.cds_feature.location
    if has_remote_parts(shown_feature(transcript).location) or has_remote_parts(coding):
        return False
    return is_by_position(transcript._parts) and is_by_position(local_parts(coding))
