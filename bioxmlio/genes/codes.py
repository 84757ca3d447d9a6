"""Genetic codes, and the comparison of proteins."""

from __future__ import annotations

import re
from functools import lru_cache
from itertools import product

from Bio.Data import CodonTable
from Bio.Seq import translate

from ..records.residues import UNKNOWN

_CODON = re.compile("...")
_DIGITS = [bytes.maketrans(b"ACGT", bytes(range(0, 4 * step, step))) for step in (16, 4, 1)]


class GeneticCode(dict[str, str]):
    """Codon to residue. Biopython's ``translate`` is asked once for each codon."""

    def __init__(self, number: int) -> None:
        self._number = number
        self.starts = frozenset(CodonTable.unambiguous_dna_by_id[number].start_codons)
        self.update(CodonTable.unambiguous_dna_by_id[number].forward_table)
        for codon in CodonTable.unambiguous_dna_by_id[number].stop_codons:
            self.setdefault(codon, "*")
        residues = [self["".join(codon)] for codon in product("ACGT", repeat=3)]
        self._by_number = "".join(residues).encode().ljust(256)

    def __missing__(self, codon: str) -> str:
        try:
            self[codon] = UNKNOWN if UNKNOWN in codon else translate(codon, self._number)
        except (CodonTable.TranslationError, ValueError):
            self[codon] = "X"
        return self[codon]

    def protein(self, bases: str) -> str:
        data = bases[: len(bases) // 3 * 3].encode()
        if data.translate(None, b"ACGT"):
            return "".join(map(self.__getitem__, _CODON.findall(bases)))
        # Each codon's number fits a byte, so one addition of long integers numbers them all.
        numbers = sum([int.from_bytes(data[n::3].translate(_DIGITS[n]), "big") for n in range(3)])
        return numbers.to_bytes(len(data) // 3, "big").translate(self._by_number).decode()


@lru_cache(maxsize=64)
def genetic_code(table: str) -> GeneticCode:
    """Return NCBI's table of that number, or else the standard code."""
    known = table in map(str, CodonTable.unambiguous_dna_by_id)
    return GeneticCode(int(table) if known else 1)


def same_protein(translated: str, stored: str) -> bool:
    """Compare, letting unknown residues match anything, and U, O and X match a stop."""
    return translated == stored or (
        len(translated) == len(stored)
        and all(
            ours == theirs or ours in "X?" or theirs == "X" or (ours == "*" and theirs in "UO")
            for ours, theirs in zip(translated, stored, strict=True)
        )
    )
