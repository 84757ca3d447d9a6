"""Pairs the genes of two inputs, and says what has changed in each."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from ...genes.coding.exons import ExonChain
from ...genes.gene import Gene, features_below
from ...genes.naming import locus_tag
from ...genes.table import TableRow, strand_sign
from ...genes.transcript import Transcript, is_in_order, members_of, parts_of_transcript
from ...records.locations import Part, local_parts
from .changes import plain_name
from .items import Parts, Side, is_same_protein
from .pairing import Pairing

_OF_ONE_GENE = ("gene_id", "gene_name", "sequence_id", "start", "end", "strand")
COLUMNS = ["change", *_OF_ONE_GENE, *(f"other_{name}" for name in _OF_ONE_GENE)]
# A reader numbers the features that have no name, after their type.
_MADE_UP = re.compile(
    r"(?:gene-)?(?:gene|pseudogene|[a-z]*_?RNA|transcript|CDS)(?:[._][0-9]+)?(?::mRNA)?"
)


class _Shape(NamedTuple):
    """Where one transcript lies."""

    exons: Parts
    cds: Parts
    frame: int

    def seen_from(self, base: int, strand: int) -> _Shape:
        """Count from a base along a strand, so that a gene looks the same wherever it lies."""

        def moved(parts: Parts) -> Parts:
            ends = [((one.first_base - base) * strand, one) for one in parts]
            return tuple(Part(at, at + one.length, one.strand * strand) for at, one in ends)

        return _Shape(moved(self.exons), moved(self.cds), self.frame)


@dataclass(eq=False)
class _Locus:
    """One gene, as it is compared."""

    gene: Gene
    side: Side
    # Stands for its sequence, and for that one's partner in the other input.
    sequence: int

    @cached_property
    def shapes(self) -> list[_Shape]:
        """One for each transcript. A gene without any has its own place."""
        own = _Shape(tuple(ExonChain.of(local_parts(self.gene.location))), (), 0)
        return list(map(self._shape, self.gene.transcripts)) or [own]

    def _shape(self, transcript: Transcript) -> _Shape:
        exons = tuple(ExonChain.of(parts_of_transcript(transcript)))
        if not is_in_order(transcript):
            exons = tuple(sorted(exons))  # Rows cannot always say their order.
        if transcript.cds_feature is None:
            return _Shape(exons, (), 0)
        cds = self.side.item_of(transcript.cds_feature)
        return _Shape(exons, cds.parts, cds.frame)

    @property
    def has_changed(self) -> bool:
        """Two formats may group the same features otherwise, and that changes no gene."""
        features = [self.gene.feature, *features_below(self.gene)]
        features += [one for transcript in self.gene.transcripts for one in members_of(transcript)]
        return any(self.side.item_of(one).has_changed for one in features if one is not None)

    @cached_property
    def structure(self) -> frozenset[_Shape]:
        exons = [exon for shape in self.shapes for exon in shape.exons]
        strand = exons[0].strand
        base = min(exon.first_base * strand for exon in exons) * strand
        return frozenset(shape.seen_from(base, strand) for shape in self.shapes)

    @cached_property
    def stretches(self) -> list[Part]:
        """Its exons, without overlaps."""
        merged: list[Part] = []
        exons = {exon for shape in self.shapes for exon in shape.exons}
        for exon in sorted(exons, key=lambda one: (one.strand, one.start)):
            if merged and merged[-1].overlaps(exon):
                merged[-1] = merged[-1]._replace(end=max(merged[-1].end, exon.end))
            else:
                merged.append(exon)
        return merged

    def proteins(self, *, stored: bool) -> set[str] | None:
        """Give those of its residues, or those that its file stores. ``None`` if one is unknown."""
        found = set()
        for cds in [one.cds_feature for one in self.gene.transcripts if one.cds_feature]:
            item = self.side.item_of(cds)
            protein = self.side.stored_protein(item) if stored else item.protein
            if not stored and (read := self.side.genes.verdict(cds).translation):
                protein = read.protein if read.verdict is False else protein
            if not (protein or item.is_pseudo):
                return None
            # A last codon that lacks a base gives a residue only in some programs.
            found.add(protein[:-1] if is_same_protein(item, protein, protein[:-1]) else protein)
        return found - {""}

    def shared_bases(self, other: _Locus) -> int:
        if self.sequence != other.sequence:
            return 0
        return sum(
            ours.cut_to(theirs.start, theirs.end).length
            for ours in self.stretches
            for theirs in other.stretches
            if ours.overlaps(theirs)
        )


Key = Callable[[_Locus], Hashable]


def gene_rows(ones: list[Side], others: list[Side], partners: dict[Side, Side]) -> list[TableRow]:
    """Give a row for each pair of genes, and for each gene that only one input has."""
    first_of = {other: one for one, other in partners.items()}
    ours, theirs = (
        [
            _Locus(gene, side, id(first_of.get(side, side)))
            for side in sides
            for gene in side.genes.genes
        ]
        for sides in (ones, others)
    )
    pairing = _paired(ours, theirs)
    changes = {pair: _change(*pair) for pair in pairing.pairs}
    removed, added = _find_pieces(pairing, changes)
    rows: list[tuple[str, _Locus | None, _Locus | None]] = []
    rows += [(change, one, other) for (one, other), change in changes.items()]
    rows += [("removed", one, None) for one in removed if one.has_changed]
    rows += [("added", None, other) for other in added if other.has_changed]
    rank = {locus: number for number, locus in enumerate([*ours, *theirs])}
    rows.sort(key=lambda row: [rank[locus] for locus in row[1:] if locus])
    return [
        dict(zip(COLUMNS, [change, *_cells(one), *_cells(other)], strict=True))
        for change, one, other in rows
    ]


def _paired(ours: list[_Locus], theirs: list[_Locus]) -> Pairing[_Locus]:
    """Pair by the best evidence first. A name alone is the weakest, for programs number anew."""
    names = [_if_unique(name_of, ours, theirs) for name_of in (_id, _locus_tag, _name)]
    pairing = Pairing(ours, theirs)
    pairing.by(*(_with_name(_place, name) for name in names), _place)
    pairing.by(*(_with_name(_proteins, name) for name in names))
    # Without residues, a gene that has moved is known by its introns.
    pairing.by(*(_with_name(_spliced_structure, name) for name in names))
    for name in names:
        _pair_by_overlap(pairing, name)
    _pair_by_overlap(pairing, lambda _: True)
    return pairing.by(_proteins, *names)


def _with_name(fact: Key, name: Key) -> Key:
    return lambda locus: name(locus) and fact(locus) and (name(locus), fact(locus))


def _place(locus: _Locus) -> Hashable:
    return locus.sequence, frozenset(locus.shapes)


def _proteins(locus: _Locus) -> Hashable:
    return frozenset(locus.proteins(stored=False) or ())


def _spliced_structure(locus: _Locus) -> Hashable:
    return locus.structure if len(locus.stretches) > 1 and not _proteins(locus) else None


def _id(gene: Gene) -> str:
    return gene.id


def _locus_tag(gene: Gene) -> str:
    return "" if gene.feature is None else locus_tag(gene.feature)


def _name(gene: Gene) -> str:
    return gene.name or ""


def _if_unique(name_of: Callable[[Gene], str], ours: list[_Locus], theirs: list[_Locus]) -> Key:
    """A name is evidence only if a person gave it, and to one gene."""
    counts = [Counter(plain_name(name_of(one.gene)) for one in loci) for loci in (ours, theirs)]

    def key(locus: _Locus) -> str:
        name = plain_name(name_of(locus.gene))
        is_unique = counts[0][name] == counts[1][name] == 1
        return name if is_unique and not _MADE_UP.fullmatch(name) else ""

    return key


def _overlapping(ones: list[_Locus], others: list[_Locus]) -> list[tuple[_Locus, _Locus]]:
    """List the pairs whose exons overlap, those that share most bases first."""
    spans = [
        (locus.sequence, *_ends(locus.stretches), side, locus)
        for side, loci in enumerate((ones, others))
        for locus in loci
    ]
    found = []
    open_ones: list[tuple[int, int, int, _Locus]] = []
    for sequence, start, end, side, locus in sorted(spans, key=lambda span: span[:4]):
        open_ones = [one for one in open_ones if one[0] == sequence and one[1] > start]
        for _, _, its_side, earlier in open_ones:
            if its_side != side and (shared := locus.shared_bases(earlier)):
                found.append((shared, (earlier, locus) if side else (locus, earlier)))
        open_ones.append((sequence, end, side, locus))
    return [pair for _, pair in sorted(found, key=lambda one: -one[0])]


def _ends(parts: list[Part]) -> tuple[int, int]:
    return min(part.start for part in parts), max(part.end for part in parts)


def _pair_by_overlap(pairing: Pairing[_Locus], name: Key) -> None:
    """Pair the genes that overlap, and that have the same ``name``."""
    key_of: dict[_Locus, int] = {}
    for number, (one, other) in enumerate(_overlapping(pairing.ones, pairing.others), 1):
        if one not in key_of and other not in key_of and name(one) and name(one) == name(other):
            key_of[one] = key_of[other] = number
    pairing.by(key_of.get)


def _find_pieces(
    pairing: Pairing[_Locus], changes: dict[tuple[_Locus, _Locus], str]
) -> tuple[list[_Locus], list[_Locus]]:
    """Add splits and merges to ``changes``. Give the genes of each input that are then left."""
    changed = [pair for pair, change in changes.items() if change not in ("unchanged", "moved")]
    second_of, first_of = dict(changed), {other: one for one, other in changed}
    taken: set[_Locus] = set()
    for whole, piece in _overlapping(list(second_of), pairing.others):
        if piece not in taken and _is_other_piece(piece, whole, second_of[whole]):
            changes[whole, second_of[whole]] = changes[whole, piece] = "split"
            taken.add(piece)
    for piece, whole in _overlapping(pairing.ones, list(first_of)):
        if piece not in taken and _is_other_piece(piece, whole, first_of[whole]):
            changes[first_of[whole], whole] = changes[piece, whole] = "merged"
            taken.add(piece)
    removed = [one for one in pairing.ones if one not in taken]
    return removed, [other for other in pairing.others if other not in taken]


def _is_other_piece(piece: _Locus, whole: _Locus, partner: _Locus) -> bool:
    """Tell whether it has bases of a gene that this gene's partner lacks."""
    return bool(whole.shared_bases(partner)) and piece.shared_bases(whole) > piece.shared_bases(
        partner
    )


def _change(one: _Locus, other: _Locus) -> str:
    if one.shared_bases(other) and not (one.has_changed or other.has_changed):
        return "unchanged"
    is_known = False
    for stored in (False, True):
        ours, theirs = one.proteins(stored=stored), other.proteins(stored=stored)
        if ours is not None and theirs is not None:
            is_known = True
            if ours != theirs:
                return "protein_changed"
    if one.sequence == other.sequence and set(one.shapes) == set(other.shapes):
        return "unchanged"
    if one.structure == other.structure or (is_known and _have_same_rnas(one, other)):
        return "moved"
    coding = [
        {(shape.cds, shape.frame) for shape in locus.shapes if shape.cds} for locus in (one, other)
    ]
    return "utr_changed" if is_known or coding[0] == coding[1] else "protein_changed"


def _have_same_rnas(one: _Locus, other: _Locus) -> bool:
    """Bases that were put into an intron move only the exons after it."""
    ours, theirs = (set(_rnas(locus.gene)) for locus in (one, other))
    return bool(ours) and None not in ours and ours == theirs


def _rnas(gene: Gene) -> Iterator[Hashable]:
    for transcript in gene.transcripts:
        seq = transcript.seq
        yield None if seq is None else (str(seq).upper(), *map(len, transcript.exons))


def _cells(locus: _Locus | None) -> list[str | int | None]:
    """Positions count from 1."""
    if locus is None:
        return [None] * len(_OF_ONE_GENE)
    gene = locus.gene
    parts = local_parts(gene.location)
    start, end = _ends(ExonChain.of(parts))
    return [gene.id, gene.name, gene.sequence_id, start + 1, end, strand_sign(parts)]
