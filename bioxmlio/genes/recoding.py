"""What changes a translation: frameshifts, read-through stops and sequencing errors."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from Bio.SeqUtils import seq1, seq3

from ..records.features import Qualifiers, first
from ..records.qualifier_positions import CODON_PLACE, insdc_parts, insdc_text
from ..records.residues import Part
from .exon_chains import cut, length_of, offset_of

_FRAMESHIFT = re.compile(r"(plus|minus)_?1_translational_frame_?shift", re.IGNORECASE)
_POSITION = re.compile(r"[0-9]{1,18}")
_EXCEPT = re.compile(rf"pos:({CODON_PLACE.pattern})\s*,\s*aa:\s*([A-Za-z]+)", re.IGNORECASE)
IGNORED_SHIFT = "a frameshift was ignored"
IGNORED_EXCEPTION = "a transl_except was ignored"
_FALSE = ("", "false", "0", "no")


@dataclass(frozen=True)
class SequencingError:
    kind: str  # "deletion", "insertion" or "substitution"
    base: int  # the zero-based index on the record
    residue: str = "N"


@dataclass
class Recoding:
    open_start: bool = False
    open_end: bool = False
    odd_start: bool = False
    readthrough: str = ""
    selenocysteine: bool = False
    frameshifts: list[tuple[int, int]] = field(default_factory=list)  # base, +1 or -1
    # The codons of transl_except, each with its residue.
    excepted: list[tuple[list[Part], str]] = field(default_factory=list)
    problems: list[tuple[str, str]] = field(default_factory=list)

    @classmethod
    def of(cls, properties: Qualifiers, to_index: Callable[[int], int]) -> Recoding:
        """Read INSDC's and Apollo's. ``to_index`` turns a chromosome position into a base."""

        def holds(key: str) -> bool:
            return key in properties and first(properties, key).lower() not in _FALSE

        tags = properties.get("tag", ())  # Ensembl's
        recoding = cls(
            open_start=holds("missing_start_codon") or "cds_start_NF" in tags,
            open_end=holds("missing_stop_codon") or "cds_end_NF" in tags,
            odd_start=holds("non_canonical_start_codon"),
            selenocysteine=holds("stop_codon_redefinition_as_selenocysteine"),
        )
        if holds("readthrough_stop_codon"):
            value = first(properties, "readthrough_stop_codon")
            residue = value.upper() if len(value) == 1 else seq1(value) if len(value) == 3 else "X"
            recoding.readthrough = residue if residue.isalpha() and residue.isascii() else "X"
        for key, values in properties.items():
            if len(key) > 20 and (found := _FRAMESHIFT.fullmatch(key)):
                for value in values:
                    digits = value.replace(",", "").removesuffix(".0")
                    if _POSITION.fullmatch(digits):
                        step = 1 if found[1].lower() == "plus" else -1
                        recoding.frameshifts.append((to_index(int(digits)), step))
                    else:
                        recoding.problems.append((IGNORED_SHIFT, f"{key} is {value!r}"))
        for value in properties.get("transl_except", ()):
            found_all = [
                (insdc_parts(place), _residue(name)) for place, name in _EXCEPT.findall(value)
            ]
            recoding.excepted += [one for one in found_all if all(one)]
            if not found_all or not all(map(all, found_all)):
                recoding.problems.append((IGNORED_EXCEPTION, f"{value!r} cannot be read"))
        return recoding


def _residue(name: str) -> str:
    if name.upper() in ("TERM", "OTHER"):
        return "*" if name.upper() == "TERM" else "X"
    return name.upper() if len(name) == 1 else seq1(name, undef_code="") if len(name) == 3 else ""


def transl_except(codon: list[Part], residue: str) -> str:
    return f"(pos:{insdc_text(codon)},aa:{'OTHER' if residue == 'X' else seq3(residue)})"


def shifted(parts: list[Part], base: int, step: int) -> list[Part] | None:
    """Skip ``base`` (+1), or read the base before it twice (-1). ``None`` if it is not there."""
    offset = offset_of(parts, base)
    if not offset:
        return None
    return cut(parts, 0, offset) + cut(parts, offset + step, length_of(parts))


def corrected(
    bases: str, parts: list[Part], errors: Sequence[SequencingError]
) -> tuple[str, list[int]]:
    """Apply substitutions and insertions. Also give the offsets at which bases were added.

    As in Apollo, they apply to the transcript: a base is the transcript's own letter on either
    strand, and an insertion goes 5' of its position.
    """
    edits = []
    for error in errors:
        offset = offset_of(parts, error.base)
        if offset is not None and error.kind != "deletion":
            edits.append((offset, error.kind, error.residue))
    added: list[int] = []
    for offset, kind, residue in sorted(edits):
        offset += len(added)
        if kind == "insertion":
            bases = bases[:offset] + residue + bases[offset:]
            added += range(offset, offset + len(residue))
        else:
            bases = bases[:offset] + residue[0] + bases[offset + 1 :]
    return bases, added
