"""What changes a translation: frameshifts, read-through stops and sequencing errors."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from Bio.SeqUtils import seq1, seq3

from ...records.features import Qualifiers, first
from ...records.qualifier_positions import CODON_PLACE, insdc_parts, insdc_text
from ...reporting.log import Kind, kinds
from .exons import ExonChain

# Apollo's properties of a transcript.
OPEN_START, OPEN_END = "missing_start_codon", "missing_stop_codon"
SELENOCYSTEINE = "stop_codon_redefinition_as_selenocysteine"
READTHROUGH = "readthrough_stop_codon"
FRAMESHIFT = re.compile(r"(plus|minus)_?1_translational_frame_?shift", re.IGNORECASE)
_POSITION = re.compile(r"[0-9]{1,18}")
_EXCEPT = re.compile(rf"pos:({CODON_PLACE.pattern})\s*,\s*aa:\s*([A-Za-z]+)", re.IGNORECASE)
_FALSE = ("", "false", "0", "no")


class SequencingError(NamedTuple):
    """A base that a curator holds to be wrong."""

    base: int
    kind: str  # "deletion", "insertion" or "substitution"
    residues: str = "N"
    # The strand that the residues are of. ``None`` is whichever the transcript is on.
    strand: int | None = None


class Frameshift(NamedTuple):
    """A ribosome skips ``base`` (``step`` is 1), or reads the one before it twice (-1)."""

    base: int
    step: int


class RecodedCodon(NamedTuple):
    """One value of ``transl_except``."""

    codon: ExonChain
    residue: str

    @property
    def is_short_stop(self) -> bool:
        """Whether it is a stop codon that only the poly(A) tail completes."""
        return self.residue == "*" and self.codon.length < 3

    def __str__(self) -> str:
        name = {"X": "OTHER", "*": "TERM"}.get(self.residue) or seq3(self.residue)
        return f"(pos:{insdc_text(self.codon)},aa:{name})"


@dataclass(slots=True)
class Recoding:
    """All that a file says about how a CDS departs from its genetic code."""

    lacks_start: bool = False
    lacks_stop: bool = False
    has_unusual_start: bool = False
    # The residue that the first stop codon gives, if it is read through.
    readthrough: str = ""
    frameshifts: list[Frameshift] = field(default_factory=list)
    codons: list[RecodedCodon] = field(default_factory=list)
    errors: Sequence[SequencingError] = ()
    # The detail of each kind of warning, about what could not be read.
    warnings: dict[Kind, str] = field(default_factory=dict)

    @classmethod
    def of(cls, properties: Qualifiers, base_at: Callable[[int], int] = int) -> Recoding:
        """Read INSDC's, Apollo's and Ensembl's. ``base_at`` takes a chromosome position."""
        if not _may_recode(tuple(properties)):
            return cls()

        def holds(key: str) -> bool:
            return key in properties and first(properties, key).lower() not in _FALSE

        tags = properties.get("tag", ())
        recoding = cls(
            lacks_start=holds(OPEN_START) or "cds_start_NF" in tags,
            lacks_stop=holds(OPEN_END) or "cds_end_NF" in tags,
            has_unusual_start=holds("non_canonical_start_codon"),
        )
        if holds(SELENOCYSTEINE):
            recoding.readthrough = "U"
        elif holds(READTHROUGH):
            residue = _residue(first(properties, READTHROUGH))
            recoding.readthrough = residue if residue.isalpha() and residue.isascii() else "X"
        for key, values in properties.items():
            if found := FRAMESHIFT.fullmatch(key):
                step = 1 if found[1].lower() == "plus" else -1
                for value in values:
                    digits = value.replace(",", "").removesuffix(".0")
                    if _POSITION.fullmatch(digits):
                        recoding.frameshifts.append(Frameshift(base_at(int(digits)), step))
                    else:
                        recoding.warnings[kinds.IGNORED_SHIFT] = f"{key} is {value!r}"
        for value in properties.get("transl_except", ()):
            stated = [
                RecodedCodon(ExonChain(insdc_parts(place)), _residue(name))
                for place, name in _EXCEPT.findall("".join(value.split()))
            ]
            readable = [one for one in stated if one.codon and one.residue]
            recoding.codons += readable
            if not stated or readable != stated:
                recoding.warnings[kinds.IGNORED_EXCEPTION] = f"{value!r} cannot be read"
        return recoding


@lru_cache(maxsize=1024)
def _may_recode(keys: tuple[str, ...]) -> bool:
    """Most CDS have the same few keys. Apollo's flags all have the word "codon"."""
    return any(
        key in ("tag", "transl_except") or "_codon" in key or FRAMESHIFT.fullmatch(key)
        for key in keys
    )


def _residue(name: str) -> str:
    """Give the letter of an amino acid, or nothing if the name is none."""
    if len(name) == 1:
        return name.upper()
    if len(name) == 3:
        return str(seq1(name, undef_code=""))
    return {"TERM": "*", "OTHER": "X"}.get(name.upper(), "")
