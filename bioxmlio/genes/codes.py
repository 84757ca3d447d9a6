"""Genetic codes, and the comparison of proteins."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cache, lru_cache
from itertools import product

from Bio.Data import CodonTable
from Bio.Seq import translate
from Bio.SeqFeature import SeqFeature
from Bio.SeqRecord import SeqRecord

from ..records.feature_types import LANDMARKS
from ..records.features import Qualifiers, annotations_of, first
from ..records.placement import PLACEMENTS
from ..records.residues import UNKNOWN, foreign_sign, without_blanks
from ..records.sequences import SEQUENCES

UNKNOWN_CODE = "a genetic code is unknown, and the standard one was used"
_CODON = re.compile("...")
_DIGITS = [bytes.maketrans(b"ACGT", bytes(range(0, 4 * step, step))) for step in (16, 4, 1)]


class GeneticCode(dict[str, str]):
    """Codon to residue. Biopython's ``translate`` is asked once for each codon."""

    def __init__(self, number: int) -> None:
        self.number = number
        # In a few codes, a codon that has a residue also ends a CDS.
        self.stops = frozenset(CodonTable.unambiguous_dna_by_id[number].stop_codons)
        self.starts = frozenset(CodonTable.unambiguous_dna_by_id[number].start_codons)
        self.update(CodonTable.unambiguous_dna_by_id[number].forward_table)
        for codon in self.stops:
            self.setdefault(codon, "*")
        residues = [self["".join(codon)] for codon in product("ACGT", repeat=3)]
        self._by_number = "".join(residues).encode().ljust(256)

    def __missing__(self, codon: str) -> str:
        try:
            self[codon] = UNKNOWN if UNKNOWN in codon else translate(codon, self.number)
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


@cache
def genetic_code(number: int) -> GeneticCode:
    return GeneticCode(number)


@lru_cache(maxsize=256)
def code_number(text: str) -> int | None:
    """Give the number of one of NCBI's codes, which is stated by its number or by a name."""
    tables = CodonTable.unambiguous_dna_by_id
    if found := re.fullmatch(r"\s*([0-9]{1,9})(?:\.0*)?\s*", text):
        return int(found[1]) if int(found[1]) in tables else None
    numbers = {
        _name_words(name): number for number in tables for name in tables[number].names if name
    }
    numbers["universal"] = 1
    # NCBI's full names are lists: "Bacterial, Archaeal and Plant Plastid".
    names = [text, *re.split(r"[,;]|\band\b", text)]
    return next((numbers[name] for name in map(_name_words, names) if name in numbers), None)


def _name_words(name: str) -> str:
    words = re.findall(r"[a-z0-9]+", name.lower())
    return " ".join(word for word in words if word not in ("the", "genetic", "code", "table"))


def stated_code(qualifiers: Mapping[str, Sequence[str]]) -> str:
    for key in ("transl_table", "genetic_code", "translation_table"):
        if key in qualifiers and (values := qualifiers[key]) and values[0].strip():
            return values[0]
    return ""


def code_of_record(record: SeqRecord, features: Iterable[SeqFeature]) -> str:
    """Give the code stated on a sequence, on a feature that stands for it, or on its chromosome."""
    annotations = annotations_of(record)
    others = annotations.get(SEQUENCES, {})
    holders = [
        {key: [str(value)] for key, value in annotations.items() if isinstance(value, str | int)},
        annotations.get("qualifiers", {}),
        *(one.qualifiers for one in features if one.type in LANDMARKS),
        *(
            others.get(step["sequence"], {}).get("qualifiers", {})
            for step in annotations.get(PLACEMENTS, ())
        ),
    ]
    return next(filter(None, map(stated_code, holders)), "")


def stated_protein(qualifiers: Qualifiers) -> str:
    """Give ``translation``, unless it is something else, such as BioPerl's ``length.353``."""
    text = without_blanks(first(qualifiers, "translation"))
    return "" if foreign_sign(text) else text


def same_protein(translated: str, stored: str) -> bool:
    """Compare, letting unknown residues match anything, and U, O and X match a stop."""
    return translated == stored or (
        len(translated) == len(stored)
        and all(
            ours == theirs or ours in "X?" or theirs == "X" or (ours == "*" and theirs in "UO")
            for ours, theirs in zip(translated, stored, strict=True)
        )
    )
