"""Where a CDS ends: at its stop codon, where the file says, or open."""

from __future__ import annotations

from dataclasses import dataclass

from ...records.residues import UNKNOWN
from .codons import Codons, End
from .recoding import IGNORED_EXCEPTION

NO_STOP = "a CDS has no stop codon"
_STOP_UNKNOWN = "without residues, nothing tells whether a CDS includes its stop codon"
_ELSEWHERE = "the first stop codon is not where the file ends the CDS"


@dataclass
class Bounds:
    """The bases at which a file begins a CDS and perhaps ends it, without giving its parts."""

    first_base: int
    strand: int | None = None
    last_base: int | None = None
    # Whether the last base is that of the stop codon. ``None`` if the residues must tell.
    includes_stop: bool | None = None


def end_of_parts(codons: Codons, length: int, includes_stop: bool | None) -> End:
    """End a CDS whose parts are given. It can gain only a stop codon."""
    if end := _at_short_stop(codons, length) or _at_stated_end(codons, length, includes_stop):
        return end
    if codons.residues and UNKNOWN not in codons.bases[length - 3 : length]:
        codons.warnings[NO_STOP] = "it ends where the file says"
    return End(length, has_stop=False)


def end_along_exons(codons: Codons, bounds: Bounds) -> End:
    """End a CDS that runs along a transcript."""
    stated = _stated_length(codons, bounds)
    if end := _at_short_stop(codons, stated):
        return end
    if stated is None or bounds.includes_stop:
        return _at_first_stop(codons, stated)
    if bounds.includes_stop is None:
        return _at_stated_end(codons, stated, None) or _past_stated_end(codons, stated)
    return _at_first_stop(codons, stated + 3)


def _stated_length(codons: Codons, bounds: Bounds) -> int | None:
    if bounds.last_base is None:
        return None
    if (last := codons.offset_of(bounds.last_base)) is not None:
        return last + 1
    # Apollo 1.1 ends a peptide one base before its stop codon, even in an intron.
    stop_codon = codons.offset_of(bounds.last_base + (bounds.strand or 1))
    if stop_codon and bounds.includes_stop is False:
        return stop_codon
    codons.warnings["the stated end of a CDS is not in its exons"] = ""
    return None


def _at_short_stop(codons: Codons, stated: int | None) -> End | None:
    if not (stop := codons.short_stop):
        return None
    is_first = "*" not in codons.residues[: (stop.start - codons.coding.frame) // 3]
    if stated in (stop.start, stop.stop) or (stated is None and is_first):
        return End(stop.stop, has_stop=True)
    codons.warnings[IGNORED_EXCEPTION] = "its stop codon is not at the end of the CDS"
    return None


def _at_stated_end(codons: Codons, stated: int, includes_stop: bool | None) -> End | None:
    """Take an end that is open, or that may be the stop codon or lie just before it."""
    coding = codons.coding
    last, following = codons.residue_before(stated), codons.residue_before(stated + 3)
    is_left_out = includes_stop is False or (bool(coding.stored) and stated == coding.stored_length)
    if last == "*":
        return End(stated, has_stop=True)
    if coding.open_end:
        return End(stated, has_stop=False)
    if following == "*" or (following == UNKNOWN and is_left_out):
        if includes_stop:
            codons.warnings["a CDS left out its stop codon"] = "it was added"
        return End(stated + 3, has_stop=True)
    if last == UNKNOWN and not is_left_out:
        if not coding.stored and includes_stop is None:
            codons.warnings[_STOP_UNKNOWN] = "its span was taken as it is"
        return End(stated, has_stop=True)
    return None


def _past_stated_end(codons: Codons, stated: int) -> End:
    """Settle an end at which the residues show no stop codon."""
    if stated + 3 > codons.length:
        return End(stated, has_stop=False)
    coding, stop = codons.coding, codons.residues.find("*")
    at_stop = coding.frame + 3 * stop + 3
    fits_protein = coding.stored and stated == coding.stored_length
    if at_stop > stated and not fits_protein and UNKNOWN not in codons.residues[:stop]:
        codons.warnings[_ELSEWHERE] = "the CDS runs on to the stop codon"
        return End(at_stop, has_stop=True)
    codons.warnings[NO_STOP] = "its 3' end is open"
    return End(stated, has_stop=False)


def _at_first_stop(codons: Codons, stated: int | None) -> End:
    """``stated`` includes the stop codon. It counts only where the residues are not known."""
    coding, stop = codons.coding, codons.residues.find("*")
    at_stop = coding.frame + 3 * stop + 3
    if stop >= 0 and UNKNOWN not in codons.residues[:stop]:
        if stated not in (None, at_stop, at_stop + 3):
            codons.warnings[_ELSEWHERE] = "the stop codon was used"
        return End(at_stop, has_stop=True)
    if codons.bases and UNKNOWN not in codons.residues:
        if not coding.open_end:
            codons.warnings[NO_STOP] = "its 3' end is open"
        return End(codons.length, has_stop=False)
    if stated is None and coding.stored:
        stated = coding.stored_length + 3
    if stated is None and stop >= 0:
        stated = at_stop
    if stated is None or stated > codons.length or coding.open_end:
        return End(codons.length, has_stop=False)
    return End(stated, has_stop=True)
