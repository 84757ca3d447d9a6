"""How Apollo 1.11 translates a transcript, and the properties that steer it."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace
from itertools import pairwise

from Bio.Seq import Seq
from Bio.SeqFeature import SeqFeature

from ...records.clipping import frame_of
from ...records.features import Qualifiers
from ...records.locations import Part, is_open
from ...records.placement import Placement, index_of_position, position_of_index
from ...records.residues import UNKNOWN, Bases, reverse_complement
from .coding_sequence import Coding
from .codons import Codons
from .exons import ExonChain
from .genetic_codes import genetic_code
from .recoding import (
    FRAMESHIFT,
    OPEN_END,
    OPEN_START,
    READTHROUGH,
    SELENOCYSTEINE,
    Recoding,
    SequencingError,
)
from .translation import Bounds, Translation, translate_along

MINUS_ONE = "minus_1_translational_frame_shift"
_FRAMESHIFTS = {1: "plus_1_translational_frame_shift", -1: MINUS_ONE}
_AMBIGUOUS = re.compile("[^ACGT]")
# Apollo knows no other genetic code.
_CODE = genetic_code("")


def changes_translation(key: str) -> bool:
    """Tell whether Apollo translates a transcript otherwise for a property."""
    return key in (OPEN_START, SELENOCYSTEINE, READTHROUGH) or bool(FRAMESHIFT.fullmatch(key))


def describes_translation(key: str) -> bool:
    """Tell whether a property is one that Apollo reads, or adds on saving, for a translation."""
    return changes_translation(key) or key == OPEN_END or key.startswith("non_canonical_")


def start_of(cds: SeqFeature) -> tuple[int, int]:
    """Return the first base of a CDS's first whole codon, and its strand."""
    parts, frame = ExonChain.of_feature(cds), frame_of(cds)
    head = (parts.cut(frame, frame + 1) or parts)[0]
    return head.first_base, head.strand


def has_open_start(cds: SeqFeature) -> bool:
    return is_open(cds.location, five_prime=True) or frame_of(cds) > 0


def in_direction_of(cds: ExonChain, error: SequencingError) -> SequencingError | None:
    """State an error in a CDS as Apollo does: in the transcript's own letters and direction."""
    base, kind, residues, strand = error
    if (offset := cds.offset_of(base)) is None:
        return None
    if cds.offset_of(base, strand) is not None:
        return SequencingError(base, kind, residues)
    place = cds.base_at(offset + 1) if kind == "insertion" else base
    return None if place is None else SequencingError(place, kind, reverse_complement(residues))


@dataclass
class Translator:
    """Translates the transcripts of one sequence as Apollo does."""

    bases: Bases
    placements: list[Placement]
    # They hold for each transcript that has their base.
    errors: list[SequencingError] = field(default_factory=list)

    def base_at(self, position: int) -> int:
        return index_of_position(self.placements, position)

    def position_of(self, base: int) -> int:
        return position_of_index(self.placements, base)

    def properties_of(self, cds: SeqFeature, exons: ExonChain, protein: str) -> Qualifiers:
        """Say in Apollo's terms how a CDS departs from a plain reading of the exons."""
        properties: Qualifiers = {OPEN_START: ["true"]} if has_open_start(cds) else {}
        parts = ExonChain.of_feature(cds)
        for before, after in pairwise(parts):
            step = (after.first_base - before.last_base) * before.strand - 1
            base = before.last_base + before.strand
            is_deleted = any(one.base == base and one.kind == "deletion" for one in self.errors)
            if step in _FRAMESHIFTS and exons.has_base(base) and not is_deleted:
                properties.setdefault(_FRAMESHIFTS[step], [str(self.position_of(base))])
        residue = self._first_recoded_stop(cds, parts) or "".join(re.findall("[UO]", protein)[:1])
        if residue == "U":
            properties[SELENOCYSTEINE] = ["true"]
        elif residue:
            properties[READTHROUGH] = ["true" if residue == "X" else residue]
        return properties

    def _first_recoded_stop(self, cds: SeqFeature, parts: ExonChain) -> str:
        """Return the residue that ``transl_except`` gives to the first stop codon, if any."""
        found = []
        for codon, residue in Recoding.of(cds.qualifiers).codons:
            offset = parts.offset_of(codon[0].start) or 0
            begin = offset - (offset - frame_of(cds)) % 3
            bases = self.bases.spliced(parts.cut(begin, begin + 3)) or UNKNOWN
            if begin > 0 and residue != "*" and (bases in _CODE.stops or UNKNOWN in bases):
                found.append((begin, residue))
        return min(found)[1] if found else ""

    def proteins(
        self, cds: SeqFeature, exons: ExonChain, properties: Qualifiers, cdna: str
    ) -> list[str]:
        """Return Apollo's protein, and the same with the residue of an unfinished last codon.

        Apollo reads from one start along the exons, or along the ``cdna``, to the first stop codon.
        Both are empty if it lacks some bases.
        """
        stated, bases, errors = Recoding.of(properties, self.base_at), self.bases, self.errors
        start: int | None = start_of(cds)[0]
        if cdna:
            start, bases, errors = exons.offset_of(start_of(cds)[0]), Bases(Seq(cdna)), []
            exons, stated.frameshifts = ExonChain([Part(0, len(cdna), 1)]), []
        # It does without the bases beyond the 3' end of the sequence, but not the 5' end.
        spliced = (bases.spliced(exons) or "").rstrip(UNKNOWN)
        exons = exons.cut(0, len(spliced))
        if stated.lacks_start:
            mrna = Codons(Coding(cds, _CODE, Recoding(errors=errors)), exons, bases)
            offset = _start_of_longest_frame(mrna.bases)
            start = mrna.parts_between(offset, offset + 3).base_at(0)
        if start is None or UNKNOWN in spliced:
            return ["", ""]

        def read(recoding: Recoding) -> Translation | None:
            coding = Coding(cds, _CODE, replace(recoding, errors=errors), open_start=True)
            return translate_along(exons, coding, Bounds(start), bases)

        # It takes one frameshift of each kind, +1 first, and only inside the CDS as it is so far.
        taken = Recoding(has_unusual_start=not stated.lacks_start)
        shifts = {shift.step: shift for shift in stated.frameshifts}
        for shift in [shifts[step] for step in _FRAMESHIFTS if step in shifts]:
            if (so_far := read(taken)) and so_far.parts.has_base(shift.base):
                taken.frameshifts.append(shift)
        translation = read(replace(taken, readthrough=stated.readthrough))
        if translation is None:
            return ["", ""]
        proteins = [translation.whole_codons, translation.protein]
        if _AMBIGUOUS.search(spliced):
            codons = Codons(translation.coding, exons.cut(exons.offset_of(start) or 0), bases)
            return [_with_x(one, codons.bases[: translation.end.length]) for one in proteins]
        return proteins


def _with_x(protein: str, codons: str) -> str:
    """Put an X for each codon that has a letter such as N, even if that could not matter."""
    for letter in _AMBIGUOUS.finditer(codons[3:]):
        number = letter.start() // 3 + 1
        protein = f"{protein[:number]}X{protein[number + 1 :]}"
    return protein


def _start_of_longest_frame(mrna: str) -> int:
    """Return the offset from which the most codons are read: an ATG, or else the mRNA's start."""
    frames = [_CODE.translate(mrna[frame:]) + "*" for frame in range(3)]
    starts = [found.start() for found in re.finditer("ATG", mrna)] + [0, 1, 2]
    return max(starts, key=lambda at: frames[at % 3].index("*", at // 3) - at // 3)
