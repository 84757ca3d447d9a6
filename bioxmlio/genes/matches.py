"""Matches: the alignments and predictions that a program has placed on a sequence."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial
from itertools import groupby

from Bio.SeqFeature import SeqFeature, SimpleLocation

from ..records.feature_types import MATCHES
from ..records.features import Location, Qualifiers, Target, first, parse_target
from ..records.locations import local_parts
from ..records.residues import reverse_complement
from .coding.genetic_codes import genetic_code
from .hierarchy import Hierarchy

_CIGAR = re.compile(r"(?:[MID] ?[0-9]{1,9} ?)+")
_BASES = re.compile("[ACGTUNXacgtunx. -]+")
_CIGAR_STEP = re.compile(r"([MID]) ?([0-9]+)")
_OLD_CIGAR = re.compile("[MID] ")
_SWAPPED = str.maketrans("ID", "DI")
# Returns the residues of a match and of its subject, each in its own direction, if they are known.
ResiduesOf = Callable[[Location, Target], tuple[str, str]]


def parts_of_match(match: SeqFeature, hierarchy: Hierarchy) -> list[SeqFeature]:
    """Give the aligned pieces of a match. Any other feature has none."""
    if match.type not in MATCHES or match.type == "match_part":
        return []
    pieces = hierarchy.children(match, "match_part")
    return [
        one for one in pieces if len(hierarchy.parents(one)) == 1 and not hierarchy.children(one)
    ]


def spliced_location(feature: SeqFeature, hierarchy: Hierarchy) -> list[SimpleLocation]:
    """Give the stretches that a feature covers: for a match, those of its pieces."""
    pieces = parts_of_match(feature, hierarchy) or [feature]
    return [part for piece in pieces for part in local_parts(piece.location)]


def subject_of(match: SeqFeature, hierarchy: Hierarchy) -> str:
    """Name the sequence that a match aligns, such as an EST. A prediction has none."""
    if match.type in MATCHES:
        for piece in (match, *parts_of_match(match, hierarchy)):
            if target := parse_target(first(piece.qualifiers, "Target")):
                return target.name
    return ""


def analysis_of(match: SeqFeature) -> str:
    """Name the program that made a match, and the database that it searched."""
    words = [first(match.qualifiers, key) for key in ("program", "database")]
    return " ".join(filter(None, words)) or first(match.qualifiers, "source", "matches")


def gap_of(
    qualifiers: Qualifiers, location: Location | None, residues: ResiduesOf | None = None
) -> str:
    """Derive GFF3's ``Gap`` from the alignment or the cigar, if it adds up to both spans.

    Programs differ on which gap of a cigar is I. The spans decide, or else the ``residues``.
    """
    cigar = first(qualifiers, "cigar")
    # Apollo 1.11 writes "M8 I2", as GFF3 does. Older files have "M 8 D 2" for the same gap.
    is_old_form = bool(_OLD_CIGAR.match(cigar))
    gaps = [gap_by_form(qualifiers, location, is_swapped=is_old_form)]
    if cigar:
        gaps.append(gap_by_form(qualifiers, location, is_swapped=not is_old_form))
    gaps = list(dict.fromkeys(filter(None, gaps)))
    target = parse_target(first(qualifiers, "Target")) if len(gaps) > 1 else None
    if residues and target and location is not None:
        own, subject = residues(location, target)
        return max(gaps, key=partial(_identities_along, own, subject))
    return next(iter(gaps), "")


def gap_by_form(qualifiers: Qualifiers, location: Location | None, *, is_swapped: bool) -> str:
    """Derive ``Gap``, given whether a cigar has I where GFF3 has D."""
    if "Gap" in qualifiers or "Target" not in qualifiers or location is None:
        return ""
    query, subject = first(qualifiers, "alignment"), first(qualifiers, "target_alignment")
    cigar = first(qualifiers, "cigar")
    if query and len(query) == len(subject):
        if location.strand == -1 and "-" in query:
            query = in_one_direction(query, subject)
        steps = alignment_steps(query, subject)
    elif cigar and _CIGAR.fullmatch(cigar):
        steps = gap_steps(cigar.translate(_SWAPPED) if is_swapped else cigar)
    else:
        return ""
    target = parse_target(first(qualifiers, "Target"))
    if target is None:
        return ""
    on_query = sum([size for step, size in steps if step != "I"])
    on_target = sum([size for step, size in steps if step != "D"])
    lengths = (int(location.end) - int(location.start), target.end - target.start + 1)
    # GFF3 counts in the units of the target: residues for a protein, else bases.
    if lengths == (3 * on_query, 3 * on_target):
        steps = [(step, 3 * size) for step, size in steps]
    elif lengths[0] == on_query and 3 * lengths[1] == on_target:
        if any(size % 3 for _, size in steps):
            return ""
        steps = [(step, size // 3) for step, size in steps]
    elif lengths not in ((on_query, on_target), (3 * on_query, on_target)):
        return ""
    return " ".join([f"{step}{size}" for step, size in steps])


def gap_steps(cigar: str) -> list[tuple[str, int]]:
    """Split a ``Gap`` or a cigar into its letters, each with its number of columns."""
    return [(step, int(size)) for step, size in _CIGAR_STEP.findall(cigar)]


def _identities_along(own: str, subject: str, gap: str) -> int:
    """Count the columns in which the residues of two spans are alike. A protein is compared too."""
    steps = gap_steps(gap)
    if len(own) == 3 * sum(size for step, size in steps if step != "I"):
        own = genetic_code("").translate(own)
    count = here = there = 0
    for step, size in steps:
        if step == "M":
            count += identities(own[here : here + size], subject[there : there + size])
        here += 0 if step == "I" else size
        there += 0 if step == "D" else size
    return count


def in_one_direction(row: str, subject: str) -> str:
    """On the minus strand, some programs give the sequence's row as it lies on the plus strand."""
    if not is_text_of_bases(row):
        return row
    return max(row.upper(), reverse_complement(row.upper()), key=partial(identities, subject))


def identities(row: str, other: str) -> int:
    return sum(map(str.__eq__, row.upper(), other.upper()))


def is_text_of_bases(row: str) -> bool:
    return bool(_BASES.fullmatch(row))


def alignment_steps(query: str, subject: str) -> list[tuple[str, int]]:
    if "-" not in query and "-" not in subject:
        return [("M", len(query))]
    columns = [
        "I" if ours == "-" else "D" if theirs == "-" else "M"
        for ours, theirs in zip(query, subject, strict=True)
        if ours != "-" or theirs != "-"
    ]
    return [(step, len(list(run))) for step, run in groupby(columns)]
