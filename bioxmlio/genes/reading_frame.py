"""Reads along a transcript from the start of its CDS: where it ends, and what it encodes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from ..records.features import Qualifiers
from ..records.qualifier_positions import insdc_text
from ..records.residues import UNKNOWN, Bases, Part
from .codes import genetic_code, same_protein
from .exon_chains import cut, length_of, offset_of
from .recoding import (
    IGNORED_EXCEPTION,
    IGNORED_SHIFT,
    Recoding,
    SequencingError,
    corrected,
    shifted,
    transl_except,
)

NO_STOP = "a CDS has no stop codon"
_STOP_UNKNOWN = "without residues, nothing tells whether a CDS includes its stop codon"
_ELSEWHERE = "the first stop codon is not where the file ends the CDS"


@dataclass
class Clues:
    """What a file says about a CDS. Bases are zero-based indexes."""

    first_base: int
    strand: int | None = None
    last_base: int | None = None
    # Whether the stated end is that of the stop codon. ``None`` if the residues must tell.
    includes_stop: bool | None = None
    # The length, if the file states every part. The CDS can then gain only a stop codon.
    length: int | None = None
    stored: str = ""
    frame: int = 0
    code: int = 1
    recoding: Recoding = field(default_factory=Recoding)
    errors: Sequence[SequencingError] = ()
    completes: bool = True  # see Context


class Reading:
    """A transcript from the first base of its CDS to its 3' end."""

    def __init__(self, parts: list[Part], clues: Clues, bases: Bases) -> None:
        self.clues = clues
        self.problems = list(clues.recoding.problems)
        self.shifts: list[tuple[int, str]] = []
        steps = [(base, step, "ribosomal_slippage") for base, step in clues.recoding.frameshifts]
        steps += [(one.base, 1, "exception") for one in clues.errors if one.kind == "deletion"]
        for base, step, key in steps:
            if changed := shifted(parts, base, step):
                self.shifts.append((offset_of(parts, base) or 0, key))
                parts = changed
            elif key == "ribosomal_slippage":
                self.problems.append((IGNORED_SHIFT, "it is not in the coding exons"))
        self.parts = parts
        self.bases = bases.spliced(parts) or ""
        self.added: list[int] = []
        if self.bases and clues.errors:
            self.bases, self.added = corrected(self.bases, parts, clues.errors)
            offsets = [offset_of(parts, error.base) for error in clues.errors]
            self.shifts += [(offset, "exception") for offset in offsets if offset is not None]
        self.available = length_of(parts) + len(self.added)
        self.code = genetic_code(clues.code)
        self.protein = self.code.protein(self.bases[clues.frame :])
        # Codons, by number, that read otherwise than the code says. Apollo's properties name
        # the first kind, transl_except the second, and only the stored protein the third.
        self.recoded: list[int] = []
        self.excepted: set[int] = set()
        self.shown: list[int] = []
        # Where a stop codon begins and ends that the poly(A) tail completes.
        self._short_stop: tuple[int, int] | None = None
        self._read_through()
        for codon, residue in clues.recoding.excepted:
            self._apply(codon, residue)
        if "U" in clues.stored or "O" in clues.stored:
            self._follow_stored()

    def on_genome(self, offset: int) -> int:
        return offset - sum(place < offset for place in self.added)

    def _read_through(self) -> None:
        recoding, stored = self.clues.recoding, self.clues.stored
        residue = "U" if recoding.selenocysteine else recoding.readthrough
        while residue and (stop := self.protein.find("*")) >= 0:
            # Only the stored protein can show that a later stop is read through too.
            if self.recoded and not (residue == "U" == stored[stop : stop + 1]):
                break
            self._set(stop, residue)
            self.recoded.append(stop)

    def _set(self, number: int, residue: str) -> None:
        if number < len(self.protein):
            self.protein = self.protein[:number] + residue + self.protein[number + 1 :]

    def _apply(self, codon: list[Part], residue: str) -> None:
        # Some programs leave out `complement`, so the codon is found by its bases alone.
        edges = [offset_of(self.parts, base) for low, high, _ in codon for base in (low, high - 1)]
        offsets = [offset for offset in edges if offset is not None]
        begin = min(offsets, default=-1)
        begin += sum(place <= begin for place in self.added)
        number, rest = divmod(begin - self.clues.frame, 3)
        if rest or number < 0:
            self.problems.append((IGNORED_EXCEPTION, f"{insdc_text(codon)} is no codon of the CDS"))
        elif residue == "*" and length_of(codon) < 3:
            # A file that we wrote stores the location of such a CDS.
            self._short_stop = (begin, begin + length_of(codon)) if self.clues.completes else None
        else:
            self._set(number, residue)
            self.excepted.add(number)

    def _follow_stored(self) -> None:
        for number, (ours, stored) in enumerate(zip(self.protein, self.clues.stored, strict=False)):
            if ours == "*" and stored not in "UO":
                return
            if ours == "*":
                self._set(number, stored)
                self.shown.append(number)

    def _codon(self, length: int) -> str:
        """Return the residue of the codon that ends after ``length`` bases."""
        number, rest = divmod(length - self.clues.frame, 3)
        if rest or number < 1 or length > self.available:
            return ""
        residue = self.protein[number - 1 : number] or UNKNOWN
        codon = self.bases[length - 3 : length]
        return "*" if codon in self.code.stops and residue == self.code[codon] else residue

    def _stated_length(self) -> int | None:
        clues = self.clues
        if clues.last_base is None:
            return clues.length
        last = offset_of(self.parts, clues.last_base)
        if last is None and clues.includes_stop is False:
            # Apollo 1.1 ends a peptide one base before its stop codon, even in an intron.
            stop = offset_of(self.parts, clues.last_base + (clues.strand or 1))
            last = stop - 1 if stop else None
        if last is None:
            self.problems.append(("the stated end of a CDS is not in its exons", ""))
            return None
        return last + 1 + sum(place <= last for place in self.added)

    def end(self) -> tuple[int, bool]:
        """Give the length of the CDS, and whether it ends in a stop codon."""
        clues = self.clues
        stated = self._stated_length()
        if self._short_stop:
            begin, finish = self._short_stop
            is_first = stated is None and "*" not in self.protein[: (begin - clues.frame) // 3]
            if is_first or stated in self._short_stop:
                return finish, True
            self.problems.append((IGNORED_EXCEPTION, "its stop codon is not at the end of the CDS"))
        if stated is not None and (clues.includes_stop is None or clues.length is not None):
            return self._end_of_span(stated)
        if stated is not None and not clues.includes_stop:
            stated += 3
        stop = self.protein.find("*")
        at_stop = clues.frame + 3 * stop + 3
        if stop >= 0 and UNKNOWN not in self.protein[:stop]:
            if stated not in (None, at_stop, at_stop + 3):
                self.problems.append((_ELSEWHERE, "the stop codon was used"))
            return at_stop, True
        if self.bases and UNKNOWN not in self.protein:
            if not clues.recoding.open_end:
                self.problems.append((NO_STOP, "its 3' end is open"))
            return self.available, False
        if stated is None and clues.stored:
            stated = clues.frame + 3 * len(clues.stored) + 3
        if stated is None and stop >= 0:
            stated = at_stop
        if stated is None or stated > self.available or clues.recoding.open_end:
            return self.available, False
        return stated, True

    def _end_of_span(self, stated: int) -> tuple[int, bool]:
        """Settle a stated end that may or may not be that of the stop codon."""
        clues = self.clues
        last, following = self._codon(stated), self._codon(stated + 3)
        fits_stored = bool(clues.stored) and stated == clues.frame + 3 * len(clues.stored)
        left_out = fits_stored or clues.includes_stop is False
        if last == "*":
            return stated, True
        if clues.recoding.open_end:
            return stated, False
        if following == "*" or (following == UNKNOWN and left_out):
            if clues.includes_stop:
                self.problems.append(("a CDS left out its stop codon", "it was added"))
            return stated + 3, True
        if last == UNKNOWN and not left_out:
            if not clues.stored and clues.includes_stop is None:
                self.problems.append((_STOP_UNKNOWN, "its span was taken as it is"))
            return stated, True
        if clues.length is not None:
            if self.protein and UNKNOWN not in self.bases[stated - 3 : stated]:
                self.problems.append((NO_STOP, "it ends where the file says"))
            return stated, False
        if stated + 3 > self.available:
            return stated, False
        stop = self.protein.find("*")
        at_stop = clues.frame + 3 * stop + 3
        if at_stop > stated and not fits_stored and UNKNOWN not in self.protein[:stop]:
            self.problems.append((_ELSEWHERE, "the CDS runs on to the stop codon"))
            return at_stop, True
        self.problems.append((NO_STOP, "its 3' end is open"))
        return stated, False

    def _residue_count(self, length: int, closed: bool) -> int:
        if closed and self._short_stop and self._short_stop[1] == length:
            length = self._short_stop[0] + 3
        return (length - self.clues.frame) // 3 - closed

    def translation(self, length: int, closed: bool) -> str:
        """Return nothing if some bases are unknown."""
        clues = self.clues
        protein = self.protein[: max(self._residue_count(length, closed), 0)]
        if not protein or UNKNOWN in protein:
            return ""
        codon, stored = self.bases[:3], clues.stored[:1].strip("X")
        initiates = codon in self.code.starts and stored in "M"
        # Any codon one base away from ATG can start a protein, if the stored one says so.
        initiates |= stored == "M" and sum(map(str.__eq__, codon, "ATG")) == 2
        initiates &= not (clues.frame or clues.recoding.open_start)
        initiates |= clues.recoding.odd_start and stored in "M"
        return "M" + protein[1:] if initiates and 0 not in self.excepted else protein

    def agrees(self, translation: str, length: int, closed: bool) -> bool:
        stored = self.clues.stored
        if not stored:
            return True
        residues = self._residue_count(length, closed)
        # Programs differ on whether an unfinished last codon gives a residue.
        if not closed and len(stored) == residues + 1 and (length - self.clues.frame) % 3:
            stored = stored[:-1]
        if translation:
            return same_protein(translation, stored)
        seen = self.protein[1:residues].ljust(residues - 1, UNKNOWN) if self.bases else stored[1:]
        return residues == len(stored) and same_protein(seen, stored[1:])

    def exceptions(self, length: int, *, shown: bool) -> Qualifiers:
        """Say in INSDC's terms how the reading departs from the code, where the file does not."""
        found: Qualifiers = {}
        for offset, key in self.shifts:
            if offset < length:
                found[key] = ["low-quality sequence region" if key == "exception" else ""]
        recoded = [(number, self.protein[number]) for number in self.recoded + self.shown * shown]
        if self.clues.recoding.odd_start and self.bases[:3] not in ("ATG", ""):
            recoded.insert(0, (0, "M"))
        for number, residue in recoded:
            begin = self.clues.frame + 3 * number
            codon = cut(self.parts, self.on_genome(begin), self.on_genome(begin + 3))
            if begin < length and codon and number not in self.excepted:
                found.setdefault("transl_except", []).append(transl_except(codon, residue))
        return found
