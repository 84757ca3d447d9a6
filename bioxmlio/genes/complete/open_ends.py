"""Steps that find the open ends of each CDS: those that the real gene goes on beyond."""

from __future__ import annotations

import re

from ...records.features import Qualifiers, first, parse_target
from ...records.locations import has_remote_parts, is_open, joined, with_open_ends
from ..coding.exons import ExonChain
from .completion import CdsDraft, Completion
from .stated_cds import bases_after

_KEYS_OF_MARKS = ("partial", "tag", "5_prime_partial", "3_prime_partial", "Target")
_PRODIGAL = re.compile("[01]{2}")
_TRANSDECODER = re.compile(r"type:\s*(?:([53])_?prime_partial|internal)")


def read_marks(completion: Completion) -> None:
    """Gene finders each have their own way to say that a gene runs off its contig."""
    for cds in completion.coding:
        if not (_may_have_mark(cds.draft.qualifiers) or _may_have_mark(cds.above)):
            continue
        ends = _marked_by_prodigal(cds) | _marked_in_words(cds) | _marked_by_target(cds)
        if ends:
            recoding = cds.coding.recoding
            recoding.lacks_start |= "5" in ends
            recoding.lacks_stop |= "3" in ends
            cds.coding.follow_location()


def _may_have_mark(qualifiers: Qualifiers) -> bool:
    is_in_name = "type:" in "".join(qualifiers.get("Name", ()))
    return is_in_name or not qualifiers.keys().isdisjoint(_KEYS_OF_MARKS)


def _marked_by_prodigal(cds: CdsDraft) -> set[str]:
    """The two digits of ``partial=10`` are the left end and the right, on either strand."""
    digits = first(cds.draft.qualifiers, "partial") or first(cds.above, "partial")
    if not (digits and cds.coding.parts and _PRODIGAL.fullmatch(digits)):
        return set()
    ends = "53" if cds.coding.parts[0].strand > 0 else "35"
    return {end for end, digit in zip(ends, digits, strict=True) if digit == "1"}


def _marked_in_words(cds: CdsDraft) -> set[str]:
    ends: set[str] = set()
    for qualifiers in (cds.draft.qualifiers, cds.above):
        for name in qualifiers.get("Name", ()):
            if found := _TRANSDECODER.search(name):
                ends.update(found[1] or "53")
        # In GTF, several tags may stand inside one pair of quotes.
        tags = ",".join(qualifiers.get("tag", ()))
        if "cds_start_NF" in tags or first(qualifiers, "5_prime_partial") == "true":
            ends.add("5")
        if "cds_end_NF" in tags or first(qualifiers, "3_prime_partial") == "true":
            ends.add("3")
    return ends


def _marked_by_target(cds: CdsDraft) -> set[str]:
    """An aligned protein that is not matched from its first residue leaves the start open."""
    values = cds.draft.qualifiers.get("Target") or cds.above.get("Target")
    if not values or not (targets := list(filter(None, map(parse_target, values)))):
        return set()
    first_residue = min(target.start for target in targets)
    matched = max(target.end for target in targets) - first_residue + 1
    # A cDNA is counted in bases, and begins with a UTR.
    is_protein = 2 * matched < cds.coding.parts.length
    return {"5"} if is_protein and first_residue > 1 else set()


def read_missing_codon_rows(completion: Completion) -> None:
    """In a file that has rows for such codons, a CDS without one is open, unless it shows one."""
    if lacking := _without_row("start_codon", completion):
        starts = _bases_in_rows("start_codon", completion)
        for cds in lacking:
            cds.coding.open_start |= not _shows_start(cds, starts, completion)
    if lacking := _without_row("stop_codon", completion):
        stops = _bases_in_rows("stop_codon", completion)
        for cds in lacking:
            cds.coding.open_end |= not _shows_stop(cds, stops, completion)


def _without_row(kind: str, completion: Completion) -> list[CdsDraft]:
    """The row of an only CDS is its own, wherever it lies."""
    if kind not in completion.codons_with_rows:
        return []
    near = completion.relatives.near
    return [cds for cds in completion.stated if not (cds.is_only and near(cds.draft, kind))]


def _bases_in_rows(kind: str, completion: Completion) -> set[int]:
    """Give the ends of each such row, whatever its parent. Negative is on the minus strand."""
    parts = ExonChain.of(part for row in completion.of_type(kind) for part in row.parts)
    return {(base + 1) * part.strand for part in parts for base in (part.start, part.end - 1)}


def _lies_in_a_row(bases: ExonChain, rows: set[int]) -> bool:
    return any((part.first_base + 1) * part.strand in rows for part in bases[:1])


def _shows_start(cds: CdsDraft, rows: set[int], completion: Completion) -> bool:
    codon = cds.coding.parts.cut(0, 3)
    if _lies_in_a_row(codon, rows) or cds.coding.stored.startswith("M"):
        return True
    return completion.bases.spliced(codon) == "ATG"


def _shows_stop(cds: CdsDraft, rows: set[int], completion: Completion) -> bool:
    """The stop codon may be the last of the CDS, or the next."""
    coding, parts = cds.coding, cds.coding.parts
    if not parts.length or any(one.is_short_stop for one in coding.recoding.codons):
        return True
    last, following = parts.cut(parts.length - 3), bases_after(cds, completion)
    if _lies_in_a_row(last, rows) or _lies_in_a_row(following, rows):
        return True
    is_in_frame = (parts.length - coding.frame) % 3 == 0
    codons = [completion.bases.spliced(codon) for codon in (last, following)]
    return is_in_frame and not coding.code.stops.isdisjoint(codons)


def show_open_ends(completion: Completion) -> None:
    """Put ``<`` and ``>`` in the location. A CDS that begins inside a codon is open too."""
    for cds in completion.stated:
        coding, location = cds.coding, cds.draft.feature.location
        open_start = coding.open_start or coding.frame > 0
        if (open_start or coding.open_end) and not has_remote_parts(location):
            new_start = open_start and not is_open(location, five_prime=True)
            new_end = coding.open_end and not is_open(location, five_prime=False)
            parts = with_open_ends(cds.draft.parts, new_start, new_end)
            cds.draft.feature.location = joined(parts, getattr(location, "operator", "join"))
