"""Reads along a transcript from the start of its CDS: where it ends, and what it encodes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from Bio.SeqUtils import seq3

from ..records.features import Qualifiers
from ..records.qualifier_positions import insdc_text
from ..records.residues import UNKNOWN, Bases, Part
from .codes import genetic_code, same_protein
from .exon_chains import cut, length_of, offset_of
from .recoding import Recoding, SequencingError, corrected, shifted

_ELSEWHERE = "the first stop codon is not where the file ends the CDS"


@dataclass
class Clues:
    """What a file says about a CDS. Bases are zero-based indexes."""

    first_base: int
    strand: int | None = None
    last_base: int | None = None
    # Whether ``last_base`` ends the stop codon. ``None`` if the residues must tell.
    includes_stop: bool | None = None
    stored: str = ""
    frame: int = 0
    table: str = ""
    recoding: Recoding = field(default_factory=Recoding)
    errors: Sequence[SequencingError] = ()


class Reading:
    """A transcript from the first base of its CDS to its 3' end."""

    def __init__(self, parts: list[Part], clues: Clues, bases: Bases) -> None:
        self.clues = clues
        self.problems = [("a frameshift was ignored", why) for why in clues.recoding.unreadable]
        self.shifts: list[tuple[int, str]] = []
        steps = [(base, step, "ribosomal_slippage") for base, step in clues.recoding.frameshifts]
        steps += [(one.base, 1, "exception") for one in clues.errors if one.kind == "deletion"]
        for base, step, key in steps:
            if changed := shifted(parts, base, step):
                self.shifts.append((offset_of(parts, base) or 0, key))
                parts = changed
            elif key == "ribosomal_slippage":
                self.problems.append(("a frameshift was ignored", "it is not in the coding exons"))
        self.parts = parts
        self.bases = bases.spliced(parts) or ""
        self.added: list[int] = []
        if self.bases and clues.errors:
            self.bases, self.added = corrected(self.bases, parts, clues.errors)
            offsets = [offset_of(parts, error.base) for error in clues.errors]
            self.shifts += [(offset, "exception") for offset in offsets if offset is not None]
        self.available = length_of(parts) + len(self.added)
        self.code = genetic_code(clues.table)
        self.protein = self.code.protein(self.bases[clues.frame :])
        self.recoded: list[int] = []
        self._read_through()

    def on_genome(self, offset: int) -> int:
        return offset - sum(place < offset for place in self.added)

    def _read_through(self) -> None:
        recoding, stored = self.clues.recoding, self.clues.stored
        residue = "U" if recoding.selenocysteine else recoding.readthrough
        while residue and (stop := self.protein.find("*")) >= 0:
            # Only the stored protein can show that a later stop is read through too.
            if self.recoded and not (residue == "U" == stored[stop : stop + 1]):
                break
            self.protein = self.protein[:stop] + residue + self.protein[stop + 1 :]
            self.recoded.append(stop)

    def _codon(self, length: int) -> str:
        """Return the residue of the codon that ends after ``length`` bases."""
        number, rest = divmod(length - self.clues.frame, 3)
        if rest or number < 1 or length > self.available:
            return ""
        return self.protein[number - 1 : number] or UNKNOWN

    def end(self) -> tuple[int, bool]:
        """Give the length of the CDS, and whether it ends in a stop codon."""
        clues = self.clues
        stated = None
        if clues.last_base is not None:
            last = offset_of(self.parts, clues.last_base)
            if last is None:
                self.problems.append(("the stated end of a CDS is not in its exons", ""))
            else:
                stated = last + 1 + sum(place <= last for place in self.added)
        if stated is not None and clues.includes_stop is None:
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
                self.problems.append(("a CDS has no stop codon", "its 3' end is open"))
            return self.available, False
        if stated is None and clues.stored:
            stated = clues.frame + 3 * len(clues.stored) + 3
        if stated is None and stop >= 0:
            stated = at_stop
        if stated is None or stated > self.available or clues.recoding.open_end:
            return self.available, False
        return stated, True

    def _end_of_span(self, stated: int) -> tuple[int, bool]:
        """Settle a span that may or may not include the stop codon."""
        last, following = self._codon(stated), self._codon(stated + 3)
        stored_length = self.clues.frame + 3 * len(self.clues.stored)
        if last == "*":
            return stated, True
        if following == "*":
            return stated + 3, True
        if self.clues.stored and stored_length == stated and following == UNKNOWN:
            return (stated, False) if self.clues.recoding.open_end else (stated + 3, True)
        if last == UNKNOWN and not (self.clues.stored and stored_length == stated):
            if not self.clues.stored:
                kind = "without residues, nothing tells whether a CDS includes its stop codon"
                self.problems.append((kind, "its span was taken as it is"))
            return stated, True
        if stated + 3 > self.available or self.clues.recoding.open_end:
            return stated, False
        stop = self.protein.find("*")
        at_stop = self.clues.frame + 3 * stop + 3
        if at_stop > stated != stored_length and UNKNOWN not in self.protein[:stop]:
            self.problems.append((_ELSEWHERE, "the CDS runs on to the stop codon"))
            return at_stop, True
        self.problems.append(("a CDS has no stop codon", "its 3' end is open"))
        return stated, False

    def translation(self, length: int, closed: bool) -> str:
        """Return nothing if some bases are unknown."""
        clues = self.clues
        protein = self.protein[: max((length - clues.frame) // 3 - closed, 0)]
        if not protein or UNKNOWN in protein:
            return ""
        initiates = not (clues.frame or clues.recoding.open_start) and (
            clues.stored.startswith("M") if clues.stored else self.bases[:3] in self.code.starts
        )
        is_start = self.bases[1:3] == "TG" or self.bases[:2] == "AT" or self.bases[:3] == "ACG"
        if (initiates and is_start) or (clues.recoding.odd_start and clues.stored[:1] in "M"):
            return "M" + protein[1:]
        return protein

    def agrees(self, translation: str, length: int, closed: bool) -> bool:
        stored = self.clues.stored
        if not stored:
            return True
        residues = (length - self.clues.frame) // 3 - closed
        # Programs differ on whether an unfinished last codon gives a residue.
        if not closed and len(stored) == residues + 1 and (length - self.clues.frame) % 3:
            stored = stored[:-1]
        if translation:
            return same_protein(translation, stored)
        seen = self.protein[1:residues].ljust(residues - 1, UNKNOWN) if self.bases else stored[1:]
        return residues == len(stored) and same_protein(seen, stored[1:])

    def exceptions(self, length: int) -> Qualifiers:
        found: Qualifiers = {}
        for offset, key in self.shifts:
            if offset < length:
                found[key] = ["low-quality sequence region" if key == "exception" else ""]
        recoded = [(number, self.protein[number]) for number in self.recoded]
        if self.clues.recoding.odd_start and self.bases[:3] not in ("ATG", ""):
            recoded.insert(0, (0, "M"))
        for number, residue in recoded:
            begin = self.clues.frame + 3 * number
            codon = cut(self.parts, self.on_genome(begin), self.on_genome(begin + 3))
            if begin < length and codon:
                name = "OTHER" if residue == "X" else seq3(residue)
                found.setdefault("transl_except", []).append(f"(pos:{insdc_text(codon)},aa:{name})")
        return found
