"""Sorts a record's features into tracks, for pictures and for the genome browser."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from Bio.SeqFeature import SeqFeature, SimpleLocation

from ...genes.coding.exons import ExonChain, possible_orders, split_at_origin
from ...genes.gene import Gene
from ...genes.hierarchy import is_trans_spliced
from ...genes.matches import analysis_of, parts_of_match, spliced_location, subject_of
from ...genes.naming import is_uuid, stated, transcript_name
from ...genes.record_genes import RecordGenes
from ...genes.transcript import Transcript, is_joined_in_trans, parts_of_transcript, shown_feature
from ...records.feature_types import MATCHES
from ...records.features import label
from ...records.locations import Part, extent, in_transcription_order, local_parts


class Extent(NamedTuple):
    """From where to where something lies, zero-based and half-open."""

    start: int
    end: int
    # Across the origin, ``end`` is that of the sequence, and this many bases follow from its start.
    after_origin: int = 0


class Piece(NamedTuple):
    """Some parts of a shape, and the stretch of the line that joins them."""

    start: int
    end: int
    strand: int
    parts: list[Part]


@dataclass
class Shape:
    """One transcript, match or other feature, as it is drawn."""

    name: str
    feature: SeqFeature
    parts: ExonChain
    # 1 or -1, and 0 if it has none or lies on both.
    strand: int
    extent: Extent
    gene: Gene | None = None
    transcript: Transcript | None = None

    @property
    def is_trans_spliced(self) -> bool:
        if self.transcript is None:
            return is_trans_spliced(self.feature)
        return is_joined_in_trans(self.transcript)

    def pieces(self) -> list[Piece]:
        """Split it at the origin, and where it is joined in trans, for no intron lies there."""
        start, end, after_origin = self.extent
        if after_origin:
            before = [part for part in self.parts if part.start >= start]
            after = [part for part in self.parts if part.start < start]
            return [
                Piece(start, end, self.strand, sorted(before)),
                Piece(0, after_origin, self.strand, sorted(after)),
            ]
        if not self.is_trans_spliced:
            return [Piece(start, end, self.strand, sorted(self.parts))]
        runs = [[self.parts[0]]]
        for previous, part in pairwise(self.parts):
            if part.strand != previous.strand or (part.start - previous.start) * part.strand < 0:
                runs.append([])
            runs[-1].append(part)
        return [Piece(*_around(run)[:2], run[0].strand, sorted(run)) for run in runs]

    @property
    def cds(self) -> SeqFeature | None:
        return None if self.transcript is None else self.transcript.cds_feature


@dataclass
class Tracks:
    """The shapes of one record."""

    genes: list[Shape] = field(default_factory=list)
    others: list[Shape] = field(default_factory=list)
    # The matches of each analysis.
    evidence: dict[str, list[Shape]] = field(default_factory=dict)


def tracks_of(genes: RecordGenes) -> Tracks:
    tracks = Tracks()
    for gene in genes.genes:
        tracks.genes += _shapes_of(gene, genes)
    for feature in genes.others():
        name = subject_of(feature, genes) or stated(feature, "Name", "label") or feature.type
        shape = _plain_shape(name, feature, genes)
        if feature.type in MATCHES:
            tracks.evidence.setdefault(analysis_of(feature), []).append(shape)
        elif feature.type != "source" and shape.parts.length < len(genes.record):
            tracks.others.append(shape)
    return tracks


def extent_of_gene(gene: Gene, shapes: list[Shape], genes: RecordGenes) -> Extent:
    """Give that of its feature, or else the stretch that its shapes cover."""
    extents = [shape.extent for shape in shapes]
    crossing = next((found for found in extents if found.after_origin), None)
    if gene.feature is not None:
        if any(shape.is_trans_spliced for shape in shapes):
            return _around(ExonChain.of_feature(gene.feature))
        own = _extent_of_feature(gene.feature, genes)
        # Some programs give a gene across the origin only its lowest and its highest position.
        if own.after_origin or not crossing:
            return own
    if not crossing:
        return Extent(min(found.start for found in extents), max(found.end for found in extents))
    far_side = min((crossing.start + crossing.after_origin) // 2, crossing.start)
    starts = [found.start for found in extents if found.start >= far_side]
    ends = [found.end if found.start < far_side else found.after_origin for found in extents]
    return Extent(min(starts), crossing.end, max(ends))


def _around(parts: list[Part]) -> Extent:
    return Extent(min(part.start for part in parts), max(part.end for part in parts))


def _across_origin(parts: list[SimpleLocation], length: int, *, is_circle: bool) -> Extent | None:
    """Give the extent of parts, which run from 5' to 3', if they pass the origin once."""
    if (halves := split_at_origin(parts)) is None:
        return None
    before, after = halves
    start, end = before[0].start, after[-1].end
    # Parts that meet at the origin show a circle, even if the file does not call it one.
    meet_at_origin = (before[-1].end, after[0].start) == (length, 0)
    return Extent(start, length, end) if meet_at_origin or (is_circle and end <= start) else None


def _extent_of_feature(feature: SeqFeature, genes: RecordGenes) -> Extent:
    parts, length = spliced_location(feature, genes), len(genes.record)
    if is_trans_spliced(feature):
        return _around(ExonChain.of(parts))
    crossing = _across_origin(local_parts(feature.location), length, is_circle=False)
    if not crossing and genes.circumference:
        # The order of a match's parts in a file may be that of their scores.
        given = in_transcription_order(parts) if parts_of_match(feature, genes) else parts
        likeliest = possible_orders(given, trans_spliced=False, circumference=length)[0]
        crossing = _across_origin(likeliest, length, is_circle=True)
    return crossing or _around(ExonChain.of(parts))


def _strand_of(parts: list[SimpleLocation]) -> int:
    whole = extent(parts)
    return 0 if whole is None else whole.strand or 0


def _plain_shape(
    name: str, feature: SeqFeature, genes: RecordGenes, gene: Gene | None = None
) -> Shape:
    parts, whole = spliced_location(feature, genes), _extent_of_feature(feature, genes)
    return Shape(name, feature, ExonChain.of(parts), _strand_of(parts), whole, gene)


def _transcript_shape(name: str, transcript: Transcript, genes: RecordGenes) -> Shape:
    parts, shown = parts_of_transcript(transcript), shown_feature(transcript)
    chain, crossing = ExonChain.of(parts), None
    if not is_joined_in_trans(transcript):
        crossing = _across_origin(parts, len(genes.record), is_circle=bool(genes.circumference))
    whole = crossing or _around(chain)
    return Shape(name, shown, chain, _strand_of(parts), whole, transcript.gene, transcript)


def _shapes_of(gene: Gene, genes: RecordGenes) -> list[Shape]:
    if gene.feature is not None and not gene.transcripts:
        return [_plain_shape(gene.name or label(gene.feature), gene.feature, genes, gene)]
    return [
        _transcript_shape(_with_symbol(name, gene), transcript, genes)
        for name, transcript in zip(_isoform_names(gene.transcripts), gene.transcripts, strict=True)
    ]


def _isoform_names(transcripts: list[Transcript]) -> list[str]:
    """Name the transcripts of a gene by the first kind of name that tells them all apart."""
    uses = Counter(id(transcript.feature) for transcript in transcripts)
    names, products, proteins = [], [], []
    for transcript in transcripts:
        named = shown_feature(transcript)
        # A transcript that we made up, or that has several CDS, is known by the CDS.
        is_own = transcript.feature is not None and uses[id(transcript.feature)] == 1
        if transcript.cds_feature is not None and not is_own:
            named = transcript.cds_feature
        accession = stated(named, "protein_id" if named.type == "CDS" else "transcript_id")
        names.append(transcript_name(named) or accession or label(named))
        # FlyBase's GenBank has a transcript's name as its product.
        product = stated(named, "product")
        products.append("" if " " in product else product)
        proteins.append(stated(transcript.cds_feature, "protein_id"))
    for choice in (names, products, proteins):
        if all(choice) and len(set(choice)) == len(choice):
            return choice
    return [transcript.id for transcript in transcripts]


def _with_symbol(isoform: str, gene: Gene) -> str:
    """Give a transcript's label, which begins with the name of its gene."""
    symbol = gene.name
    if not symbol or is_uuid(symbol):
        return isoform
    if isoform.startswith(symbol) and not isoform.removeprefix(symbol)[:1].isalnum():
        return isoform
    return symbol if len(gene.transcripts) == 1 else f"{symbol} ({isoform})"
