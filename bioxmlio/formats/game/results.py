"""Turns the results of computational analyses into matches and their parts."""

from __future__ import annotations

import re
from collections import Counter
from itertools import groupby

from ...records.features import Location, Qualifiers, first, parse_target
from ...records.locations import extent, joined
from ...roundtrip.drafts import Draft
from .entries import Entry
from .scope import Scope, usual_strand

# The qualifiers of an analysis that each of its results carries, and that tell it from others.
IDENTITY = ("program", "database", "analysis_type", "analysis")
_CIGAR = re.compile(r"(?:[MID] ?[0-9]{1,9} ?)+")
_CIGAR_STEP = re.compile(r"([MID]) ?([0-9]+)")
# Apollo names a gap after the other sequence than GFF3 does.
_FROM_CIGAR = {"M": "M", "I": "D", "D": "I"}


def identity_of(qualifiers: Qualifiers) -> tuple[str, ...]:
    return tuple([first(qualifiers, key) for key in IDENTITY])


def numbered(qualifiers: Qualifiers, seen: Counter[tuple[str, ...]]) -> Qualifiers:
    """Number an analysis if an earlier one has the same program, database and type."""
    result = {key: values for key, values in qualifiers.items() if key != "analysis"}
    identity = identity_of(result)
    seen[identity] += 1
    return result | {"analysis": [str(seen[identity])]} if seen[identity] > 1 else result


def shared_by_results(analysis: Qualifiers) -> list[tuple[str, str]]:
    return [(key, value) for key in IDENTITY if (value := first(analysis, key))]


def build_results(
    entry: Entry,
    shared: list[tuple[str, str]],
    scope: Scope,
    parent: Draft | None = None,
    strand: int = 1,
) -> list[tuple[Entry, Draft]]:
    if entry.children:
        strand = usual_strand(entry, strand)
    kind = "match_part" if parent and entry.tag == "result_span" else "match"
    invented = f"{parent.feature.id}:part" if parent else first(entry.qualifiers, "Name", "match")
    draft = scope.draft(entry, kind, joined(scope.parts(entry, strand)), invented)
    draft.parents = [parent] if parent else []
    qualifiers = draft.feature.qualifiers
    for key, value in shared:
        qualifiers.setdefault(key, [value])
    if gap := gap_of(qualifiers, draft.feature.location):
        qualifiers["Gap"] = [gap]
    built = [(entry, draft)]
    for child in entry.children:
        built += build_results(child, shared, scope, draft, strand)
    if draft.feature.location is None:
        draft.feature.location = extent([inner.feature.location for _, inner in built[1:]])
    return built


def gap_of(qualifiers: Qualifiers, location: Location) -> str:
    """Derive GFF3's ``Gap`` from the alignment or the cigar, if it adds up to both spans."""
    if "Gap" in qualifiers or "Target" not in qualifiers or location is None:
        return ""
    query, subject = first(qualifiers, "alignment"), first(qualifiers, "target_alignment")
    cigar = first(qualifiers, "cigar")
    if query and len(query) == len(subject):
        steps = _alignment_steps(query, subject)
    elif cigar and _CIGAR.fullmatch(cigar):
        steps = [(_FROM_CIGAR[step], int(size)) for step, size in _CIGAR_STEP.findall(cigar)]
    else:
        return ""
    target = parse_target(first(qualifiers, "Target"))
    if target is None:
        return ""
    on_query = sum([size for step, size in steps if step != "I"])
    on_target = sum([size for step, size in steps if step != "D"])
    lengths = (int(location.end) - int(location.start), target[2] - target[1] + 1)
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


def _alignment_steps(query: str, subject: str) -> list[tuple[str, int]]:
    if "-" not in query and "-" not in subject:
        return [("M", len(query))]
    columns = [
        "I" if ours == "-" else "D" if theirs == "-" else "M"
        for ours, theirs in zip(query, subject, strict=True)
        if ours != "-" or theirs != "-"
    ]
    return [(step, len(list(run))) for step, run in groupby(columns)]
