"""Finds a CDS along a chain of exons, and checks it against the stored protein."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

from ..records.features import Location, Qualifiers, span
from ..records.locations import joined, with_open_ends
from ..records.residues import Bases, Part, normal_protein
from .codes import genetic_code, same_protein
from .exon_chains import candidate_chains, cut, length_of, offset_of
from .reading_frame import Clues, Reading

MISMATCH = "a CDS does not translate to its stored protein"
UNEDITED = "a CDS has an exception, and its translation is only that of the residues"
INNER_STOP = "a CDS has a stop codon inside it"
# Exceptions that the location itself expresses.
_SHOWN_BY_LOCATION = re.compile(
    r"trans.?splicing|ribosomal.slippage|alternative.start", re.IGNORECASE
)


@dataclass
class Coding:
    location: Location | None
    qualifiers: Qualifiers
    chain: list[Part]
    agrees: bool
    problems: list[tuple[str, str]]
    # Whether the residues give the stored protein. ``None`` if either is not known.
    verdict: bool | None


def derive_cds(exons: list[Part], clues: Clues, bases: Bases, *, search: bool) -> Coding | None:
    """Return ``None`` if the start is not in an exon.

    With ``search``, the exons may belong to several transcripts, and the right ones are those
    that give the stored protein.
    """
    clues.stored = normal_protein(clues.stored)
    plain = _along(_forward_chain(exons, clues) if search else exons, clues, bases)
    if plain is None or plain.agrees or not clues.stored:
        return plain
    if clues.errors:
        uncorrected = _along(plain.chain, replace(clues, errors=()), bases)
        if uncorrected and uncorrected.agrees:
            return uncorrected
    return (_searched(exons, clues, bases) if search else None) or plain


def _forward_chain(exons: list[Part], clues: Clues) -> list[Part]:
    """Leave out each exon that overlaps one before it, or hides the CDS's ends."""
    ends = [clues.first_base] if clues.last_base is None else [clues.first_base, clues.last_base]
    chain: list[Part] = []
    for exon in exons:
        if (
            not chain
            or exon[2] != chain[-1][2]
            or exon[0] >= chain[-1][1]
            or exon[1] <= chain[-1][0]
        ):
            chain.append(exon)
        elif any(
            offset_of([exon], end) is not None and offset_of(chain, end) is None for end in ends
        ):
            chain[-1] = exon
    return chain


def _searched(exons: list[Part], clues: Clues, bases: Bases) -> Coding | None:
    code = genetic_code(clues.code)
    needed = 3 * len(clues.stored) + clues.frame

    def from_start(chain: list[Part]) -> list[Part]:
        return cut(chain, offset_of(chain, clues.first_base) or 0, length_of(chain))

    def promising(chain: list[Part]) -> bool:
        parts = from_start(chain)
        if length_of(parts) >= needed + 3:
            return False
        protein = code.protein((bases.spliced(parts) or "")[clues.frame : needed])
        return same_protein(protein[1:], clues.stored[1 : len(protein)])

    fallback = None
    for chain in candidate_chains(exons, clues.first_base, promising):
        length = length_of(from_start(chain))
        if length >= needed and (coding := _along(chain, clues, bases)) and coding.agrees:
            if length >= needed + 3:
                return coding
            fallback = fallback or coding
    return fallback


def _along(chain: list[Part], clues: Clues, bases: Bases) -> Coding | None:
    begin = offset_of(chain, clues.first_base, clues.strand)
    if begin is None:
        return None
    coding = _coding_of(Reading(cut(chain, begin, length_of(chain)), clues, bases), chain)
    return None if coding.location is None else coding


def _coding_of(reading: Reading, chain: list[Part]) -> Coding:
    clues = reading.clues
    length, closed = reading.end()
    translation = reading.translation(length, closed)
    agrees = reading.agrees(translation, length, closed)
    qualifiers = {
        "codon_start": [str(clues.frame + 1)],
        **reading.exceptions(length, shown=clues.completes),
    }
    # A peptide of which only the length is known comes as a run of X.
    stored = clues.stored if clues.stored.strip("X") else ""
    if translation and not (agrees and stored):
        qualifiers["translation"] = [translation]
        if stored:
            qualifiers["stored_translation"] = [stored]
    elif stored:
        qualifiers["translation"] = [stored]
    if not agrees:
        reading.problems.append((MISMATCH, _difference(translation, clues.stored, length)))
    elif "*" in translation and not stored:
        reading.problems.append((INNER_STOP, f"at residue {translation.index('*') + 1}"))
    parts = [span(*part) for part in cut(reading.parts, 0, reading.on_genome(length))]
    open_start = clues.recoding.open_start or clues.frame > 0
    location = joined(with_open_ends(parts, open_start, not closed)) if parts else None
    verdict = None if agrees and not (stored and translation) else agrees
    return Coding(location, qualifiers, chain, agrees, reading.problems, verdict)


def _difference(translation: str, stored: str, length: int) -> str:
    if not translation:
        return f"it has {length} bases, and the protein has {len(stored)} residues"
    pairs = enumerate(zip(translation, stored, strict=False), 1)
    where = next((n for n, (a, b) in pairs if a != b), min(len(translation), len(stored)) + 1)
    return (
        f"{len(translation)} residues against {len(stored)} stored, differing from residue {where}"
    )


def is_excepted(qualifiers: Qualifiers) -> bool:
    """Tell whether the file says that the residues do not give the protein, as RNA editing does."""
    return not all(map(_SHOWN_BY_LOCATION.match, qualifiers.get("exception", ())))


def read_parts(parts: list[Part], following: list[Part], clues: Clues, bases: Bases) -> Coding:
    """Read a CDS whose parts are known. It may gain a stop codon from the bases that follow."""
    # The parts already show any frameshift.
    recoding = replace(clues.recoding, frameshifts=[])
    errors = [error for error in clues.errors if error.kind == "substitution"]
    clues = replace(clues, length=length_of(parts), recoding=recoding, errors=errors)
    return _coding_of(Reading(parts + following, clues, bases), parts)
