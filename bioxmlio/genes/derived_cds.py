"""Derives a CDS from a start codon or a polypeptide, along its transcript's exons."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from Bio.SeqFeature import SimpleLocation

from ..records.locations import overlapping
from ..records.residues import UNKNOWN, Part
from ..roundtrip.drafts import Draft
from .clues import Gatherer
from .coding import Coding, derive_cds
from .exon_chains import as_parts, cut, end_base, length_of, offset_of
from .family import chain_of, parts_in, transcripts_of
from .frames import choose_frame
from .reading_frame import Clues

_TURNED = "a start codon runs against its exons; the stored protein showed the start"


class Deriver:
    """A seed is the feature that becomes the CDS."""

    def __init__(self, gatherer: Gatherer) -> None:
        self._gatherer = gatherer
        self._context = gatherer.context
        self._family = gatherer.family

    def seeds(self, transcript: Draft, exons: list[SimpleLocation]) -> list[Draft]:
        """List what stands for a CDS in a transcript, whether or not it has a stated one too."""
        context = self._context
        products = self._family.products(transcript)
        if not context.conventions.start_is_cds:
            return [one for one in products if parts_in(one)] if context.derives else []
        if not exons:
            return []
        starts = self._family.children(transcript, "start_codon")
        if len(starts) > 1 and context.completes:
            starts = _without_second_halves(starts, as_parts(exons))
        return starts or self._family.children(transcript, "polypeptide") or products

    def coding(
        self, seed: Draft, transcript: Draft, exons: list[SimpleLocation], *, alone: bool
    ) -> Coding | None:
        """Read the CDS. Neither feature is changed, but for the seed's ``codon_start``."""
        clues = self._gatherer.clues(seed, transcript, alone=alone)
        chain, own = as_parts(exons), as_parts(parts_in(seed))
        conventions = self._context.conventions
        search = conventions.merges_transcripts or overlapping(exons)
        if not own and not self._context.completes:
            return None
        if not own:
            # Without a start codon, only the stored protein can show the frame.
            frames = [part[0] for offset in range(3) for part in cut(chain, offset, offset + 1)]
            return self._proven(chain, clues, frames)
        if not conventions.start_is_cds or seed.feature.type == "CDS":
            return self._within_span(seed, chain, clues, search=search)
        clues.first_base, clues.strand = end_base(own[0], five_prime=True), own[0][2]
        if alone and (stops := self._family.children(transcript, "stop_codon")):
            clues.last_base, clues.includes_stop = _end_of_stop(stops, chain), True
        elif seed.feature.type == "polypeptide":
            clues.last_base = end_base(own[-1], five_prime=False)
            clues.includes_stop = conventions.peptide_has_stop
        coding = derive_cds(chain, clues, self._context.bases, search=search)
        return coding or self._turned_round(chain, clues, own[0])

    def _within_span(
        self, seed: Draft, chain: list[Part], clues: Clues, *, search: bool
    ) -> Coding | None:
        ends = _coding_ends(as_parts(parts_in(seed)), chain)
        if ends is None:
            return None
        clues.first_base, clues.last_base, is_whole = ends
        if seed.feature.type == "polypeptide" and not clues.stored:
            # The format's habit counts only where nothing else tells.
            if self._context.bases.between(ends[1], ends[1] + 1) == UNKNOWN:
                clues.includes_stop = self._context.conventions.peptide_has_stop
        if seed.pieces or "codon_start" in seed.feature.qualifiers:
            begin, last = (offset_of(chain, base) or 0 for base in ends[:2])
            clues.frame = choose_frame(seed, cut(chain, begin, last + 1), clues, self._context)
        coding = derive_cds(chain, clues, self._context.bases, search=search)
        if coding and not is_whole:
            coding.problems.append(
                ("a polypeptide ends outside the exons, and was cut to them", "")
            )
        return coding

    def _turned_round(self, exons: list[Part], clues: Clues, codon: Part) -> Coding | None:
        """Some exporters always count the codon's end downwards, or upwards, from its start."""
        if offset_of(exons, clues.first_base) is None:
            return None
        start, end, strand = codon
        edges = (end - 1, end, start) if strand < 0 else (start, start - 1, end - 1)
        if coding := self._proven(exons, clues, edges):
            coding.problems.append((_TURNED, ""))
        return coding

    def _proven(self, exons: list[Part], clues: Clues, starts: Iterable[int]) -> Coding | None:
        """Find the first base from which the exons give the stored protein."""
        bases = self._context.bases
        for base in starts if bases and clues.stored.strip("X") else ():
            trial = replace(clues, first_base=base, strand=None)
            coding = derive_cds(exons, trial, bases, search=False)
            if coding and coding.agrees:
                return coding
        return None

    def make_cds(
        self, seed: Draft, transcript: Draft, coding: Coding | None, *, alone: bool
    ) -> None:
        is_start = self._context.conventions.start_is_cds
        about = transcript if is_start else seed
        if not self._gatherer.may_be_cds(seed, coding.location if coding else None):
            return
        if coding is None:
            if parts_in(seed) and not seed.patches:
                what = (
                    "a start codon is outside the"
                    if is_start
                    else "a polypeptide is outside its transcript's"
                )
                self._context.warn(f"{what} exons, so no CDS was made", "", seed, about)
            return
        adopt(seed, transcripts_of(seed) or [transcript])
        seed.feature.type, seed.feature.location = "CDS", coding.location
        self._gatherer.inherit(seed, transcript, alone=alone)
        self._gatherer.give(coding, seed, about)


def adopt(cds: Draft, parents: list[Draft]) -> None:
    """A CDS is a part of what its polypeptide derives from."""
    if cds.links:
        cds.links = [one for one in cds.links if one[0] != "Derives_from" or one[1] not in parents]
    cds.parents = list(dict.fromkeys([*parents, *cds.parents]))


def _without_second_halves(starts: list[Draft], chain: list[Part]) -> list[Draft]:
    """A start codon that an intron splits may be two spans."""

    def offset(start: Draft) -> int | None:
        return offset_of(chain, end_base(as_parts(parts_in(start))[0], five_prime=True))

    sizes = {start: sum(map(len, parts_in(start))) for start in starts}
    halves = [(offset(start), size) for start, size in sizes.items() if size < 3]
    following = {begin + size for begin, size in halves if begin is not None}
    return [start for start in starts if sizes[start] >= 3 or offset(start) not in following]


def _end_of_stop(stops: list[Draft], chain: list[Part]) -> int:
    """Give the last base of a stop codon. Its span may take no heed of an intron."""
    spans = as_parts(chain_of(stops))
    if length_of(spans) > 3:
        spans = spans[-1:]
    begin = offset_of(chain, end_base(spans[0], five_prime=True))
    last = end_base(spans[-1], five_prime=False)
    if offset_of(chain, last) is None and begin is not None:
        return next((part[0] for part in cut(chain, begin + 2, begin + 3)), last)
    return last


def _coding_ends(spans: list[Part], exons: list[Part]) -> tuple[int, int, bool] | None:
    """Give the first and last exonic base of a span, and whether those are its own ends."""
    low, high = min(part[0] for part in spans), max(part[1] for part in spans)
    strands = {way for _, _, way in exons}
    starts = [end_base(exon, five_prime=True) * exon[2] for exon in exons]
    is_in_order = len(strands) == 1 and starts == sorted(starts)
    if not is_in_order and strands == {-spans[0][2]}:
        # The 5' end lies beyond the 3' end, which makes the span seem to run the other way.
        return (high, low - 1, True) if spans[0][2] < 0 else (low - 1, high, True)
    inside = [
        (max(start, low), min(end, high), way)
        for start, end, way in exons
        if start < high and end > low and start < end and (len(strands) > 1 or way == spans[0][2])
    ]
    if not inside or low == high:
        return None
    lowest, highest = min(part[0] for part in inside), max(part[1] for part in inside)
    head = tail = (lowest, highest, inside[0][2])
    if not is_in_order:
        head, tail = inside[0], inside[-1]
    is_whole = (lowest, highest) == (low, high)
    return end_base(head, five_prime=True), end_base(tail, five_prime=False), is_whole
