"""Reads codons along a transcript, and gives the protein."""

from __future__ import annotations

from typing import NamedTuple

from ...records.features import Qualifiers
from ...records.qualifier_positions import insdc_text
from ...records.residues import UNKNOWN, Bases, reverse_complement
from ...reporting.log import kinds
from .coding_sequence import Coding
from .exons import ExonChain
from .recoding import RecodedCodon

_SLIPPAGE = {"ribosomal_slippage": [""]}
_LOW_QUALITY = {"exception": ["low-quality sequence region"]}


class End(NamedTuple):
    """Where a CDS ends: after how many bases, and whether in a stop codon."""

    length: int
    has_stop: bool


class Codons:
    """The codons from the first base of a CDS, as far as it could run.

    The bases are spliced and looked up once, here. Then each recoding is applied.
    """

    def __init__(self, coding: Coding, path: ExonChain, bases: Bases) -> None:
        self.coding = coding
        self.path = path
        # The detail of each kind of warning.
        self.warnings = dict(coding.recoding.warnings)
        # How INSDC says that the reading leaves the plain bases, by the offset where it does.
        self._departures: list[tuple[int, Qualifiers]] = []
        # The offset of each base that a sequencing error inserts.
        self._inserted: list[int] = []
        recoding = coding.recoding
        if recoding.frameshifts or recoding.errors:
            self._shift_frames()
        self.bases = bases.spliced(self.path) or ""
        if self.bases and recoding.errors:
            self._correct_errors()
        self.length = self.path.length + len(self._inserted)
        # One for each codon, with * for a stop and ? where the bases are not known.
        self.residues = coding.code.translate(self.bases[coding.frame :])
        # Codons, by number, that read otherwise than the code says. Apollo's properties name
        # the first kind, transl_except the second, and only the stored protein the third.
        self._read_through: dict[int, str] = {}
        self._excepted: set[int] = set()
        self.shown_by_protein: dict[int, str] = {}
        # The offsets of a stop codon that the poly(A) tail completes.
        self.short_stop: range | None = None
        if recoding.readthrough:
            self._read_through_stops()
        for recoded in recoding.codons:
            self._apply(recoded)
        if "U" in coding.stored or "O" in coding.stored:
            self._follow_stored_protein()

    def _shift_frames(self) -> None:
        for base, step in self.coding.recoding.frameshifts:
            if not self._shift(base, step, _SLIPPAGE):
                self.warnings[kinds.IGNORED_SHIFT] = "it is not in the coding exons"
        for error in self.coding.recoding.errors:
            if error.kind == "deletion":
                self._shift(error.base, 1, _LOW_QUALITY)

    def _shift(self, base: int, step: int, reason: Qualifiers) -> bool:
        if offset := self.path.offset_of(base):
            self.path = self.path.shifted(offset, step)
            self._departures.append((offset, reason))
        return bool(offset)

    def _correct_errors(self) -> None:
        """As in Apollo, an insertion goes 5' of its position."""
        edits = []
        for base, kind, residues, strand in self.coding.recoding.errors:
            if (offset := self.path.offset_of(base)) is None:
                continue
            self._departures.append((offset, _LOW_QUALITY))
            if self.path.offset_of(base, strand) is None:
                # It is stated for the other strand, whose 5' is our 3'.
                residues = reverse_complement(residues)
                offset += 1 if kind == "insertion" else 0
            edits.append((offset, kind, residues))
        for offset, kind, residues in sorted(edits):
            offset += len(self._inserted)
            if kind == "insertion":
                self.bases = self.bases[:offset] + residues + self.bases[offset:]
                self._inserted += range(offset, offset + len(residues))
            elif kind == "substitution":
                self.bases = self.bases[:offset] + residues[0] + self.bases[offset + 1 :]

    def offset_of(self, base: int) -> int | None:
        """Count the bases that are read before ``base``, inserted ones included."""
        offset = self.path.offset_of(base)
        return None if offset is None else offset + sum(one <= offset for one in self._inserted)

    def parts_between(self, begin: int, stop: int) -> ExonChain:
        """Give the place on the sequence of some bases that are read."""
        if self._inserted:
            begin -= sum(one < begin for one in self._inserted)
            stop -= sum(one < stop for one in self._inserted)
        return self.path.cut(begin, stop)

    def _set(self, number: int, residue: str) -> None:
        if number < len(self.residues):
            self.residues = self.residues[:number] + residue + self.residues[number + 1 :]

    def _read_through_stops(self) -> None:
        residue, stored = self.coding.recoding.readthrough, self.coding.stored
        while (stop := self.residues.find("*")) >= 0:
            # Only the stored protein can show that a later stop is read through too.
            if self._read_through and not (residue == "U" == stored[stop : stop + 1]):
                break
            self._set(stop, residue)
            self._read_through[stop] = residue

    def _apply(self, recoded: RecodedCodon) -> None:
        # Some programs leave out `complement`, so the codon is found by its bases alone.
        edges = [self.offset_of(base) for one in recoded.codon for base in (one.start, one.end - 1)]
        begin = min([offset for offset in edges if offset is not None], default=-1)
        number, rest = divmod(begin - self.coding.frame, 3)
        if rest or number < 0:
            self.warnings[kinds.IGNORED_EXCEPTION] = (
                f"{insdc_text(recoded.codon)} is no codon of the CDS"
            )
        elif recoded.is_short_stop:
            self.short_stop = range(begin, begin + recoded.codon.length)
        else:
            self._set(number, recoded.residue)
            self._excepted.add(number)

    def _follow_stored_protein(self) -> None:
        pairs = zip(self.residues, self.coding.stored, strict=False)
        for number, (ours, stored) in enumerate(pairs):
            if ours == "*" and stored not in "UO":
                return
            if ours == "*":
                self._set(number, stored)
                self.shown_by_protein[number] = stored

    def residue_before(self, length: int) -> str:
        """Give the residue of the codon that ends after ``length`` bases, if one does."""
        number, rest = divmod(length - self.coding.frame, 3)
        if rest or number < 1 or length > self.length:
            return ""
        residue = self.residues[number - 1 : number] or UNKNOWN
        codon, code = self.bases[length - 3 : length], self.coding.code
        return "*" if codon in code.stops and residue == code[codon] else residue

    def residue_of(self, number: int) -> str:
        """Return the residue of a whole codon, or nothing if its bases are not known."""
        if number == 0 and self._starts_with_methionine():
            return "M"
        return self.residues[number : number + 1].strip(UNKNOWN)

    def residue_count(self, end: End) -> int:
        length = end.length
        if end.has_stop and self.short_stop and self.short_stop.stop == length:
            length = self.short_stop.start
        elif end.has_stop:
            length -= 3
        return (length - self.coding.frame) // 3

    def protein(self, end: End) -> str:
        """Give the residues of the whole codons up to there, or nothing if some are not known."""
        protein = self.residues[: max(self.residue_count(end), 0)]
        if not protein or UNKNOWN in protein:
            return ""
        return "M" + protein[1:] if self._starts_with_methionine() else protein

    def unfinished_residue(self, end: End) -> str:
        """Give the residue of a last codon that lacks bases: X, unless they cannot matter."""
        count = (end.length - self.coding.frame) % 3
        if end.has_stop or not count:
            return ""
        codon = self.bases[end.length - count : end.length].ljust(3, "N")
        residue = self.coding.code[codon]
        return "X" if residue in "BJZ*?" else residue

    def _starts_with_methionine(self) -> bool:
        coding = self.coding
        if 0 in self._excepted:
            return False
        if coding.recoding.has_unusual_start:
            return True
        return self.bases[:3] in coding.code.starts and not (coding.frame or coding.open_start)

    def other_first_residue(self) -> str:
        """Give the first residue as the stored protein has it, if some programs would read so.

        They translate a start codon as any other, or take for one any codon close to ATG.
        """
        coding, stored = self.coding, self.coding.stored[:1]
        if 0 in self._excepted or stored in ("", "X"):
            return ""
        if stored != "M":
            return self.residues[:1]
        is_near_atg = sum(map(str.__eq__, self.bases[:3], "ATG")) == 2
        return "M" if is_near_atg and not (coding.frame or coding.open_start) else ""

    def exceptions(self, end: End) -> Qualifiers:
        """Say in INSDC's terms how the reading departs from the code, where the file does not."""
        found: Qualifiers = {}
        for offset, reason in self._departures:
            if offset < end.length:
                found |= {key: list(values) for key, values in reason.items()}
        recoded = self._read_through
        if self.coding.recoding.has_unusual_start and self.bases[:3] not in ("ATG", ""):
            recoded = {0: "M"} | recoded
        if recoded and (values := self.transl_except(recoded, end)):
            found["transl_except"] = values
        return found

    def transl_except(self, residues: dict[int, str], end: End) -> list[str]:
        """Spell the residues of some codons, by number, unless the file has done so."""
        values = []
        for number, residue in residues.items():
            begin = self.coding.frame + 3 * number
            codon = self.parts_between(begin, begin + 3)
            if begin < end.length and codon and number not in self._excepted:
                values.append(str(RecodedCodon(codon, residue)))
        return values
