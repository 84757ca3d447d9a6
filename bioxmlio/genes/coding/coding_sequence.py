"""A CDS, with all that is needed to translate it, and the protein that its file stores."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from Bio.SeqFeature import SeqFeature, SimpleLocation

from ...records.features import Qualifiers, ends_of, first
from ...records.locations import is_open
from ...records.residues import UNKNOWN, Bases, foreign_sign, without_blanks
from .exons import ExonChain
from .genetic_codes import GeneticCode
from .recoding import Recoding

_LONGEST_PEPTIDE = 100_000
# A qualifier, so that it stays with its CDS in a copy, a slice, a pickle or a file.
PROTEIN_ORIGIN = "translation_from"
# The ``inference`` of a CDS that ``find_cds`` made, before our version.
ORF_INFERENCE = "ab initio prediction:bioxmlio_longest_ORF"
# Exceptions that the location itself expresses.
_SHOWN_BY_LOCATION = re.compile(
    r"trans.?splicing|ribosomal.slippage|alternative.start", re.IGNORECASE
)


@dataclass(slots=True)
class Coding:
    """What a file says about one CDS. While it is read, the feature may still be a polypeptide."""

    feature: SeqFeature
    code: GeneticCode
    recoding: Recoding
    # The protein that the file stores. If only its length is known, it is a run of X.
    stored: str = ""
    # The number of bases before the first whole codon.
    frame: int = 0
    parts: ExonChain = field(default_factory=ExonChain)
    # An open end is one that the real CDS goes on beyond.
    open_start: bool = False
    open_end: bool = False
    # If neither the file nor the user states a code, ``code`` is the standard one.
    has_stated_code: bool = False

    def follow_location(self) -> None:
        """Take the parts and the open ends from the feature, as it is now."""
        location = self.feature.location
        self.parts = ExonChain.of_feature(self.feature)
        self.open_start = self.recoding.lacks_start or is_open(location, five_prime=True)
        self.open_end = self.recoding.lacks_stop or is_open(location, five_prime=False)

    def start_codon(self) -> ExonChain:
        """Give its first three bases, or none if it begins somewhere before them."""
        if self.open_start or self.frame or self.parts.length < 3:
            return ExonChain()
        return self.parts.cut(0, 3)

    def stop_codon(self, bases: Bases) -> ExonChain:
        """Give its last three bases, or none if it is open or they are no stop codon."""
        length = self.parts.length - self.frame
        if self.open_end or length % 3 or length < 6:
            return ExonChain()
        last = self.parts.cut(self.parts.length - 3)
        codon = bases.spliced(last) or UNKNOWN * 3
        may_be_stop = codon in self.code.stops or self.code[codon] in ("*", "X", UNKNOWN)
        return last if may_be_stop else ExonChain()

    @property
    def known_protein(self) -> str:
        """The stored protein, unless only its length is known."""
        return self.stored if self.stored.strip("X") else ""

    @property
    def stored_length(self) -> int:
        """The number of bases that the stored protein needs, without a stop codon."""
        return self.frame + 3 * len(self.stored)

    def begins_stored(self, bases: str) -> bool:
        """Tell whether bases give the beginning of the stored protein. Any start codon gives M."""
        ours = self.code.translate(bases[self.frame : self.stored_length])
        return same_protein(ours[1:], self.stored[1 : len(ours)])

    def likely_first_codons(self, bases: str, residues: int) -> list[int]:
        """List the offsets from which bases give so many residues of the stored protein.

        Any start codon gives M, so only the plain residues after it count.
        """
        pattern = re.sub("[^ACDEFGHIKLMNPQRSTVWY]", ".", self.stored[1:residues])
        return sorted(
            frame + 3 * found.start()
            for frame in range(3)
            for found in re.finditer(f".(?={pattern})", self.code.translate(bases[frame:]))
        )


def phases_of(parts: Sequence[SimpleLocation], frame: int) -> list[int]:
    """Count, for each part of a CDS from 5' to 3', the bases before its first whole codon."""
    phases = []
    for start, end in map(ends_of, parts):
        phases.append(frame)
        frame = (frame - (int(end) - int(start))) % 3
    return phases


def stated_protein(qualifiers: Qualifiers) -> str:
    """Give ``translation``, unless it is something else, such as BioPerl's ``length.353``."""
    if "translation" not in qualifiers:
        return ""
    text = without_blanks(first(qualifiers, "translation"))
    return "" if foreign_sign(text) else text


def is_worked_out(qualifiers: Qualifiers) -> bool:
    """Tell whether we made a CDS's ``translation`` from the residues, so that it proves nothing."""
    return PROTEIN_ORIGIN in qualifiers


def is_found_orf(qualifiers: Qualifiers) -> bool:
    """Tell whether ``find_cds`` made a CDS. Standard output keeps only this sign of that."""
    return any(ORF_INFERENCE in text for text in qualifiers.get("inference", ()))


def mark_as_worked_out(qualifiers: Qualifiers) -> None:
    qualifiers[PROTEIN_ORIGIN] = ["residues"]


def unknown_protein(length: int) -> str:
    """Stand in for a protein of which a file gives only the length."""
    return "X" * min(length, _LONGEST_PEPTIDE)


def has_exception(qualifiers: Qualifiers) -> bool:
    """Tell whether the file says that the residues do not give the protein, as RNA editing does."""
    if "exception" not in qualifiers:
        return False
    return not all(map(_SHOWN_BY_LOCATION.match, qualifiers["exception"]))


def same_protein(translated: str, stored: str) -> bool:
    """Compare, letting unknown residues match anything, and U, O and X match a stop."""
    return translated == stored or (
        len(translated) == len(stored)
        and all(
            ours == theirs or ours in "X?" or theirs == "X" or (ours == "*" and theirs in "UO")
            for ours, theirs in zip(translated, stored, strict=True)
        )
    )
