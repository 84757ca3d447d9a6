"""Translates a CDS: finds where it ends, and checks the result against the stored protein."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from ...pickles import pickled_by_name
from ...records.features import Location
from ...records.locations import Part, joined, with_open_ends
from ...records.residues import UNKNOWN, Bases, normal_protein
from ...reporting.log import kinds
from .coding_sequence import Coding, has_exception, is_worked_out, same_protein
from .codons import Codons, End
from .exons import ExonChain


@dataclass
class Bounds:
    """The bases at which a file begins a CDS and perhaps ends it, without giving its parts."""

    first_base: int
    strand: int | None = None
    last_base: int | None = None
    # Whether the last base is that of the stop codon. ``None`` if the residues must tell.
    includes_stop: bool | None = None


def end_of_parts(codons: Codons, length: int, includes_stop: bool | None) -> End:
    """End a CDS whose parts are given. It can gain only a stop codon."""
    if end := _at_short_stop(codons, length) or _at_stated_end(codons, length, includes_stop):
        return end
    if codons.residues and UNKNOWN not in codons.bases[length - 3 : length]:
        codons.warnings[kinds.NO_STOP] = "it ends where the file says"
    return End(length, has_stop=False)


def end_along_exons(codons: Codons, bounds: Bounds) -> End:
    """End a CDS that runs along a transcript."""
    stated = _stated_length(codons, bounds)
    if end := _at_short_stop(codons, stated):
        return end
    if stated is None or bounds.includes_stop:
        return _at_first_stop(codons, stated)
    if bounds.includes_stop is None:
        return _at_stated_end(codons, stated, None) or _past_stated_end(codons, stated)
    return _at_first_stop(codons, stated + 3)


def _stated_length(codons: Codons, bounds: Bounds) -> int | None:
    if bounds.last_base is None:
        return None
    if (last := codons.offset_of(bounds.last_base)) is not None:
        return last + 1
    # Apollo 1.1 ends a peptide one base before its stop codon, even in an intron.
    stop_codon = codons.offset_of(bounds.last_base + (bounds.strand or 1))
    if stop_codon and bounds.includes_stop is False:
        return stop_codon
    codons.warnings[kinds.END_OUTSIDE_EXONS] = ""
    return None


def _at_short_stop(codons: Codons, stated: int | None) -> End | None:
    if not (stop := codons.short_stop):
        return None
    is_first = "*" not in codons.residues[: (stop.start - codons.coding.frame) // 3]
    if stated in (stop.start, stop.stop) or (stated is None and is_first):
        return End(stop.stop, has_stop=True)
    codons.warnings[kinds.IGNORED_EXCEPTION] = "its stop codon is not at the end of the CDS"
    return None


def _at_stated_end(codons: Codons, stated: int, includes_stop: bool | None) -> End | None:
    """Take an end that is open, or that may be the stop codon or lie just before it."""
    coding = codons.coding
    last = codons.residue_before(stated)
    if last == "*":
        return End(stated, has_stop=True)
    if coding.open_end:
        return End(stated, has_stop=False)
    following = codons.residue_before(stated + 3)
    is_left_out = includes_stop is False or (bool(coding.stored) and stated == coding.stored_length)
    if following == "*" or (following == UNKNOWN and is_left_out):
        if includes_stop:
            codons.warnings[kinds.STOP_ADDED] = "it was added"
        return End(stated + 3, has_stop=True)
    if last == UNKNOWN and not is_left_out:
        if not coding.stored and includes_stop is None:
            codons.warnings[kinds.STOP_UNKNOWN] = "its span was taken as it is"
        return End(stated, has_stop=True)
    return None


def _past_stated_end(codons: Codons, stated: int) -> End:
    """Settle an end at which the residues show no stop codon."""
    if stated + 3 > codons.length:
        return End(stated, has_stop=False)
    coding, stop = codons.coding, codons.residues.find("*")
    at_stop = coding.frame + 3 * stop + 3
    fits_protein = coding.stored and stated == coding.stored_length
    if at_stop > stated and not fits_protein and UNKNOWN not in codons.residues[:stop]:
        codons.warnings[kinds.STOP_ELSEWHERE] = "the CDS runs on to the stop codon"
        return End(at_stop, has_stop=True)
    codons.warnings[kinds.NO_STOP] = "its 3' end is open"
    return End(stated, has_stop=False)


def _at_first_stop(codons: Codons, stated: int | None) -> End:
    """``stated`` includes the stop codon. It counts only where the residues are not known."""
    coding, stop = codons.coding, codons.residues.find("*")
    at_stop = coding.frame + 3 * stop + 3
    if stop >= 0 and UNKNOWN not in codons.residues[:stop]:
        if stated not in (None, at_stop, at_stop + 3):
            codons.warnings[kinds.STOP_ELSEWHERE] = "the stop codon was used"
        return End(at_stop, has_stop=True)
    if codons.bases and UNKNOWN not in codons.residues:
        if not coding.open_end:
            codons.warnings[kinds.NO_STOP] = "its 3' end is open"
        return End(codons.length, has_stop=False)
    if stated is None and coding.stored:
        stated = coding.stored_length + 3
    if stated is None and stop >= 0:
        stated = at_stop
    if stated is None or stated > codons.length or coding.open_end:
        return End(codons.length, has_stop=False)
    return End(stated, has_stop=True)


class Translation:
    """The outcome of reading one CDS: its parts, its protein, and how far the file bears it out."""

    def __init__(self, codons: Codons, end: End, exons: ExonChain, *, is_open: bool) -> None:
        """``is_open`` says that the real CDS goes on beyond the 3' end."""
        self.coding = coding = codons.coding
        self.end = end
        # Those of the transcript that it was read along.
        self.exons = exons
        self.parts = codons.parts_between(0, end.length)
        self.stop_codon = codons.bases[end.length - 3 : end.length] if end.has_stop else ""
        self.exceptions = codons.exceptions(end)
        # A transl_except for each U or O that only the stored protein has.
        self.shown_by_protein = codons.transl_except(codons.shown_by_protein, end)
        self.warnings = codons.warnings
        # Both are empty if some bases are not known.
        self.whole_codons = codons.protein(end)
        unfinished = codons.unfinished_residue(end)
        is_settled = is_open and self.whole_codons and unfinished != "X"
        self.protein = self.whole_codons + unfinished if is_settled else self.whole_codons
        # The first residue as the stored protein has it, if some programs would read it so.
        self.other_first = codons.other_first_residue()
        # Whether the whole codons can be read as the stored protein, by some program's rules.
        self.agrees = not coding.stored or self._agrees(codons, unfinished)
        # Whether the residues give the stored protein. ``None`` if they neither prove nor deny it.
        self.verdict = self._verdict(unfinished)
        if self.verdict is False:
            self.warnings[kinds.MISMATCH] = self._difference()
        elif "*" in self.protein and not coding.known_protein:
            self.warnings[kinds.INNER_STOP] = f"at residue {self.protein.index('*') + 1}"

    @property
    def location(self) -> Location | None:
        open_start = self.coding.open_start or self.coding.frame > 0
        return joined(with_open_ends(self.parts.locations(), open_start, not self.end.has_stop))

    def _agrees(self, codons: Codons, unfinished: str) -> bool:
        stored, count = self.coding.stored, codons.residue_count(self.end)
        # Our own protein may end in a stop that is not the last codon, which a stored one loses.
        if is_worked_out(self.coding.feature.qualifiers) and stored == normal_protein(self.protein):
            return True
        # Programs differ on whether an unfinished last codon gives a residue.
        if unfinished and len(stored) == count + 1:
            stored = stored[:-1]
        if ours := self.whole_codons:
            return same_protein((self.other_first or ours[0]) + ours[1:], stored)
        if count != len(stored):
            return False
        return same_protein(codons.residues[1:count].ljust(count - 1, UNKNOWN), stored[1:])

    def _verdict(self, unfinished: str) -> bool | None:
        """Only a protein that is the same in every residue is confirmed."""
        stored, ours = self.coding.known_protein, self.whole_codons
        if not self.agrees:
            return False
        if not (stored and ours):
            return None
        # Unless a code is stated, nothing says that a first CTG or TTG must be read as M.
        if self.other_first not in ("", "M") and not self.coding.has_stated_code:
            ours = self.other_first + ours[1:]
        if stored in (ours, ours + unfinished):
            return True
        has_other_last = len(stored) > len(ours) and not same_protein(unfinished, stored[-1])
        return False if has_other_last else None

    def _difference(self) -> str:
        ours, stored = self.protein, self.coding.stored
        if not ours:
            return f"it has {self.end.length} bases, and the protein has {len(stored)} residues"
        return protein_difference(ours, stored)


def protein_difference(ours: str, stored: str) -> str:
    same = 0
    while same < len(ours) and ours[same] == stored[same : same + 1]:
        same += 1
    text = f"{len(ours)} residues against {len(stored)} stored, differing from residue {same + 1}"
    if same < min(len(ours), len(stored)):
        text += f" ({ours[same]}, where the stored protein has {stored[same]})"
    return text


def translate(
    coding: Coding, bases: Bases, following: Sequence[Part] = (), includes_stop: bool | None = None
) -> Translation:
    """Read a CDS whose parts are known. It may gain a stop codon from the bases that follow."""
    codons, end = _read_parts(coding, bases, following, includes_stop)
    return Translation(codons, end, coding.parts, is_open=coding.open_end)


def _read_parts(
    coding: Coding, bases: Bases, following: Sequence[Part] = (), includes_stop: bool | None = None
) -> tuple[Codons, End]:
    recoding, parts = coding.recoding, coding.parts
    if recoding.frameshifts or recoding.errors:
        # The parts already show any frameshift.
        errors = [error for error in recoding.errors if parts.has_base(error.base)]
        coding = replace(coding, recoding=replace(recoding, frameshifts=[], errors=errors))
    after = ExonChain(following)
    codons = Codons(coding, ExonChain(parts + after), bases)
    return codons, end_of_parts(codons, codons.length - after.length, includes_stop)


@pickled_by_name
class Codon(NamedTuple):
    """The codon in which a base lies."""

    # Its place in the protein, from 0. That of the stop codon is the length of the protein.
    number: int
    # The place of the base in the codon: 0, 1 or 2.
    offset: int
    # From 5' to 3' on the transcript's strand, in upper case, if they are known.
    bases: str | None
    # One letter, or * for a stop.
    amino_acid: str | None


def codon_at(coding: Coding, bases: Bases, base: int) -> Codon | None:
    """Return the codon of a CDS in which a base lies, read as ``translate`` reads it.

    The bases before the first whole codon lie in none. Nor do those after the last, unless they
    are a stop codon or the protein has a residue for them.
    """
    codons, end = _read_parts(coding, bases)
    place = codons.offset_of(base)
    if place is None or place < coding.frame:
        return None
    # The file says that bases are inserted or deleted on the way to the protein, but not where.
    if has_exception(coding.feature.qualifiers) and coding.stored:
        if len(coding.stored) - codons.residue_count(end) not in (0, 1):
            return None
    number, offset = divmod(place - coding.frame, 3)
    letters = codons.bases[place - offset :][:3]
    is_known = bool(letters) and UNKNOWN not in letters
    translation = Translation(codons, end, coding.parts, is_open=coding.open_end)
    stored = coding.known_protein if translation.agrees else ""
    if end.has_stop and number == codons.residue_count(end):
        residue = "*"
    elif stored[number : number + 1] and (translation.verdict or not is_known):
        residue = stored[number]
    elif place - offset + 3 <= codons.length:
        residue = codons.residue_of(number)
    elif not (residue := (stored or translation.protein)[number : number + 1]):
        return None
    return Codon(number, offset, letters if is_known else None, residue or None)


def translate_along(
    exons: ExonChain, coding: Coding, bounds: Bounds, bases: Bases
) -> Translation | None:
    """Read a CDS along a transcript. Give ``None`` if its start is in no exon."""
    begin = exons.offset_of(bounds.first_base, bounds.strand)
    if begin is None:
        return None
    codons = Codons(coding, exons.cut(begin), bases)
    end = end_along_exons(codons, bounds)
    translation = Translation(codons, end, exons, is_open=not end.has_stop)
    return translation if translation.parts else None
