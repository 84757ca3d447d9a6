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

    def __init__(self, codons: Codons, end: End, exons: ExonChain) -> None:
        self.coding = coding = codons.coding
        self.end = end
        # Those of the transcript that it was read along.
        self.exons = exons
        self.parts = codons.parts_between(0, end.length)
        # Empty if some bases are not known.
        self.protein = codons.protein(end)
        self.exceptions = codons.exceptions(end)
        # A transl_except for each U or O that only the stored protein has.
        self.shown_by_protein = codons.transl_except(codons.shown_by_protein, end)
        self.warnings = codons.warnings
        # Whether nothing contradicts the stored protein. ``verdict`` tells if anything proves it.
        self.agrees = not coding.stored or self._agrees(codons)
        if not self.agrees:
            self.warnings[MISMATCH] = self._difference()
        elif "*" in self.protein and not coding.known_protein:
            self.warnings[INNER_STOP] = f"at residue {self.protein.index('*') + 1}"

    @property
    def verdict(self) -> bool | None:
        """Whether the residues give the stored protein. ``None`` if either is not known."""
        if self.agrees and not (self.coding.known_protein and self.protein):
            return None
        return self.agrees

    @property
    def location(self) -> Location | None:
        open_start = self.coding.open_start or self.coding.frame > 0
        return joined(with_open_ends(self.parts.locations(), open_start, not self.end.has_stop))

    def _agrees(self, codons: Codons) -> bool:
        stored, count = self.coding.stored, codons.residue_count(self.end)
        is_unfinished = not self.end.has_stop and (self.end.length - self.coding.frame) % 3
        # Programs differ on whether an unfinished last codon gives a residue.
        if is_unfinished and len(stored) == count + 1:
            stored = stored[:-1]
        if self.protein:
            return same_protein(self.protein, stored)
        known = codons.residues[1:count].ljust(count - 1, UNKNOWN)
        return count == len(stored) and same_protein(known, stored[1:])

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
        # The parts already show where bases are skipped or repeated.
        errors = [error for error in recoding.errors if error.kind == "substitution"]
        coding = replace(coding, recoding=replace(recoding, frameshifts=[], errors=errors))
    codons = Codons(coding, ExonChain([*parts, *following]), bases)
    return Translation(codons, end_of_parts(codons, parts.length, includes_stop), parts)


def translate_along(
    exons: ExonChain, coding: Coding, bounds: Bounds, bases: Bases
) -> Translation | None:
    """Read a CDS along a transcript. Give ``None`` if its start is in no exon."""
    begin = exons.offset_of(bounds.first_base, bounds.strand)
    if begin is None:
        return None
    codons = Codons(coding, exons.cut(begin), bases)
    translation = Translation(codons, end_along_exons(codons, bounds), exons)
    return translation if translation.parts else None
