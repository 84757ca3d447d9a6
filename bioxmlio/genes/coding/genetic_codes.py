"""NCBI's genetic codes, and which of them applies to a CDS."""

from __future__ import annotations

import re
from binascii import b2a_base64
from collections.abc import Iterable, Mapping, Sequence
from functools import cache, lru_cache
from itertools import product
from string import ascii_lowercase, ascii_uppercase

from Bio.Data import CodonTable
from Bio.Seq import translate
from Bio.SeqFeature import SeqFeature
from Bio.SeqRecord import SeqRecord

from ...records.default_code import DEFAULT_CODE
from ...records.drafts import Draft
from ...records.feature_types import LANDMARKS
from ...records.features import annotations_of
from ...records.placement import PLACEMENTS
from ...records.residues import UNKNOWN
from ...records.sequences import SEQUENCES

_CODON = re.compile("...")
_DIGITS = bytes(b"0123?"[b"ACGT".find(byte)] for byte in range(256))
_BASE_64 = f"{ascii_uppercase}{ascii_lowercase}0123456789+/".encode()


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
        self._by_digit = bytes.maketrans(_BASE_64, "".join(residues).encode())

    def __missing__(self, codon: str) -> str:
        try:
            self[codon] = UNKNOWN if UNKNOWN in codon else translate(codon, self.number)
        except (CodonTable.TranslationError, ValueError):
            self[codon] = "X"
        return self[codon]

    def translate(self, bases: str) -> str:
        """Look up each whole codon. ``Codons.protein`` adds the rules of a CDS."""
        count = len(bases) // 3
        digits = bases[: 3 * count].encode().translate(_DIGITS)
        if not digits or b"?" in digits:
            return "".join(map(self.__getitem__, _CODON.findall(bases)))
        # A codon is three digits of base 4, and so one digit of base 64.
        padding = -count % 4
        number = int(digits, 4) << 6 * padding
        codons = b2a_base64(number.to_bytes((count + padding) // 4 * 3, "big"))
        return codons[:count].translate(self._by_digit).decode()


_code_with_number = cache(GeneticCode)


@lru_cache(maxsize=256)
def genetic_code(text: str) -> GeneticCode:
    """Give the code of a number or a name. For none, or an unknown one, give the standard code."""
    return _code_with_number(code_number(text) or 1)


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


def _stated_code(qualifiers: Mapping[str, Sequence[str]]) -> str:
    for key in ("transl_table", "genetic_code", "translation_table"):
        if key in qualifiers and (values := qualifiers[key]) and values[0].strip():
            return values[0]
    return ""


def code_of_record(record: SeqRecord, features: Iterable[Draft | SeqFeature]) -> str:
    """Give the code stated on a sequence, on a feature that stands for it, or on its chromosome.

    If none is, give its default.
    """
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
    return next(filter(None, map(_stated_code, holders)), annotations.get(DEFAULT_CODE, ""))


def code_for(lineage: Iterable[Draft | SeqFeature], record_code: str) -> str:
    """Give the code that applies to a CDS, as the file spells it: the nearest one stated."""
    for feature in lineage:
        if text := _stated_code(feature.qualifiers):
            return text
    return record_code
