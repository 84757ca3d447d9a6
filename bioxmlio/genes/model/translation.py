"""Translates a CDS, and checks the result against the stored protein."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ...records.features import Location
from ...records.locations import joined, with_open_ends
from ...records.parts import Part
from ...records.residues import UNKNOWN, Bases
from .cds_end import Bounds, end_along_exons, end_of_parts
from .coding_sequence import Coding
from .codons import Codons, End
from .exon_chain import ExonChain
from .proteins import same_protein

MISMATCH = "a CDS does not translate to its stored protein"
UNEDITED = "a CDS has an exception, and its translation is only that of the residues"
INNER_STOP = "a CDS has a stop codon inside it"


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
            self.warnings[MISMATCH] = self._difference()
        elif "*" in self.protein and not coding.known_protein:
            self.warnings[INNER_STOP] = f"at residue {self.protein.index('*') + 1}"

    @property
    def location(self) -> Location | None:
        open_start = self.coding.open_start or self.coding.frame > 0
        return joined(with_open_ends(self.parts.locations(), open_start, not self.end.has_stop))

    def _agrees(self, codons: Codons, unfinished: str) -> bool:
        stored, count = self.coding.stored, codons.residue_count(self.end)
        # Programs differ on whether an unfinished last codon gives a residue.
        if unfinished and len(stored) == count + 1:
            stored = stored[:-1]
        if ours := self.whole_codons:
            return same_protein((self.other_first or ours[0]) + ours[1:], stored)
        known = codons.residues[1:count].ljust(count - 1, UNKNOWN)
        return count == len(stored) and same_protein(known, stored[1:])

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
        same = 0
        while same < len(ours) and ours[same] == stored[same : same + 1]:
            same += 1
        counts = f"{len(ours)} residues against {len(stored)} stored"
        return f"{counts}, differing from residue {same + 1}"


def translate(
    coding: Coding, bases: Bases, following: Sequence[Part] = (), includes_stop: bool | None = None
) -> Translation:
    """Read a CDS whose parts are known. It may gain a stop codon from the bases that follow."""
    recoding, parts = coding.recoding, coding.parts
    if recoding.frameshifts or recoding.errors:
        # The parts already show any frameshift.
        errors = [error for error in recoding.errors if parts.has_base(error.base)]
        coding = replace(coding, recoding=replace(recoding, frameshifts=[], errors=errors))
    after = ExonChain(following)
    codons = Codons(coding, ExonChain(parts + after), bases)
    end = end_of_parts(codons, codons.length - after.length, includes_stop)
    return Translation(codons, end, parts, is_open=coding.open_end)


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
