"""Finds the chain of exons that gives a stored protein, where a transcript has several."""

from __future__ import annotations

from dataclasses import replace

from ...records.residues import Bases
from ..coding.coding_sequence import Coding, same_protein
from ..coding.exons import ExonChain
from ..coding.translation import Bounds, Translation, translate_along

_MOST_STEPS = 20_000


def best_translation(
    exons: ExonChain, coding: Coding, bounds: Bounds, bases: Bases, *, search: bool = False
) -> Translation | None:
    """Read a CDS as stated, or else in a way that gives its stored protein.

    With ``search``, the exons may belong to several transcripts.
    """
    plain = translate_along(_one_chain(exons, bounds) if search else exons, coding, bounds, bases)
    if plain is None or plain.agrees:
        return plain
    if coding.recoding.errors:
        uncorrected = replace(coding, recoding=replace(coding.recoding, errors=()))
        if (found := translate_along(plain.exons, uncorrected, bounds, bases)) and found.agrees:
            return found
    return (_searched(exons, coding, bounds, bases) if search else None) or plain


def _one_chain(exons: ExonChain, bounds: Bounds) -> ExonChain:
    """Leave out each exon that overlaps one before it, or hides the CDS's ends."""
    ends = [base for base in (bounds.first_base, bounds.last_base) if base is not None]
    chain = ExonChain()
    for exon in exons:
        if not chain or not exon.overlaps(chain[-1]):
            chain.append(exon)
        elif any(exon.has_base(end) and not chain.has_base(end) for end in ends):
            chain[-1] = exon
    return chain


def _searched(exons: ExonChain, coding: Coding, bounds: Bounds, bases: Bases) -> Translation | None:
    """Lengthen each chain while it agrees with the stored protein, for a bounded time."""
    needed = coding.stored_length
    without_stop = None
    pending = [[n] for n in reversed(range(len(exons))) if exons[n].has_base(bounds.first_base)]
    steps = _MOST_STEPS
    while pending and steps > 0:
        ranks = pending.pop()
        steps -= len(ranks)
        chain = ExonChain(exons[rank] for rank in ranks)
        path = chain.cut(chain.offset_of(bounds.first_base) or 0)
        found = translate_along(chain, coding, bounds, bases) if path.length >= needed else None
        if found and found.agrees:
            if path.length >= needed + 3:
                return found
            without_stop = without_stop or found
        so_far = coding.code.translate((bases.spliced(path) or "")[coding.frame : needed])
        if path.length < needed + 3 and same_protein(so_far[1:], coding.stored[1 : len(so_far)]):
            later = reversed(range(ranks[-1] + 1, len(exons)))
            pending += [[*ranks, rank] for rank in later if not exons[rank].overlaps(chain[-1])]
    return without_stop
