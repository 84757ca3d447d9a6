"""Turns the results of computational analyses into matches and their parts."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from Bio.SeqFeature import SeqFeature

from ...genes.matches import gap_by_form, gap_of
from ...records.drafts import Draft
from ...records.features import Location, Pair, Qualifiers, first, new_feature
from ...records.locations import extent, joined
from ...reporting.log import kinds
from ...roundtrip.settling import draft_as_read
from .entries import Entry, Scope, usual_strand

# The qualifiers of an analysis that each of its results carries, and that tell it from others.
IDENTITY = ("program", "database", "analysis_type", "analysis")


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


@dataclass(slots=True)
class Result:
    """A result and all inside it, parents first, as the file states them.

    Each feature's ``id`` is still the file's own, or empty. Both ways of reading give this.
    """

    seq: str
    line: int | None
    features: list[SeqFeature] = field(default_factory=list)
    parents: list[int] = field(default_factory=list)  # indexes; the first feature has -1
    # The line of each feature that has an id.
    lines: list[int | None] = field(default_factory=list)
    # The entry of each feature, if they may hold markup or corrections.
    entries: Sequence[Entry] = ()


def result_of(top: Entry, scope: Scope) -> Result:
    entries: list[Entry] = []
    result = Result("", top.line, entries=entries)
    pending = [(top, -1, 1)]
    while pending:
        entry, above, strand = pending.pop()
        if entry.children:
            strand = usual_strand(entry, strand)
        kind = "match_part" if above >= 0 and entry.tag == "result_span" else "match"
        location = joined(scope.parts(entry, strand))
        qualifiers = {"ID": [], **entry.qualifiers}
        result.features.append(new_feature(location, kind, entry.id, qualifiers))
        result.parents.append(above)
        pending += [(child, len(entries), strand) for child in reversed(entry.children)]
        entries.append(entry)
        result.lines += [entry.line] if entry.id else []
    return result


def complete(result: Result, shared: list[Pair], scope: Scope) -> list[SeqFeature]:
    """Name and link the features, and add what follows from the file's statements."""
    features = result.features
    # The line of each repeated id, by what became of it.
    renamed: dict[str, int | None] = {}
    lines = iter(result.lines)
    unique = scope.names.unique
    unlocated = False
    for feature, above in zip(features, result.parents, strict=True):
        qualifiers, stated = feature.qualifiers, feature.id
        if feature.location is None:
            unlocated = True
        elif "alignment" in qualifiers or "cigar" in qualifiers:
            if gap := _gap_of(feature, scope):
                qualifiers["Gap"] = [gap]
        for key, value in shared:
            if key not in qualifiers:
                qualifiers[key] = [value]
        if above < 0:
            name = feature.id = unique(stated or first(qualifiers, "Name", "match"))
        else:
            parent = features[above].id
            name = feature.id = unique(stated or f"{parent}:part")
            qualifiers["Parent"] = [parent]
        qualifiers["ID"] = [name]
        if stated:
            line = next(lines)
            if name is not stated:
                renamed[f"{stated} became {name}"] = line
    for change, line in renamed.items():
        scope.log.warn(kinds.REPEATED_ID, change, line)
    if unlocated:
        _span_the_parts(result)
    return features


def _gap_of(feature: SeqFeature, scope: Scope) -> str:
    # Our own files state each Gap that this one rule, which must not change, does not give.
    if scope.is_as_we_wrote:
        return gap_by_form(feature.qualifiers, feature.location, is_swapped=True)
    return gap_of(feature.qualifiers, feature.location, scope.aligned_residues)


def _span_the_parts(result: Result) -> None:
    below: dict[int, list[Location | None]] = {}
    for index in reversed(range(len(result.features))):
        feature, inside = result.features[index], below.get(index, [])
        if feature.location is None:
            feature.location = extent(inside)
        below.setdefault(result.parents[index], []).extend([feature.location, *inside])


def build_results(top: Entry, shared: list[Pair], scope: Scope) -> list[tuple[Entry, Draft]]:
    """Give drafts, for a result that may have markup to keep or corrections to apply."""
    result = result_of(top, scope)
    drafts: list[Draft] = []
    for feature, entry, above in zip(
        complete(result, shared, scope), result.entries, result.parents, strict=True
    ):
        drafts.append(draft_as_read(feature, entry.patches, entry.markup, entry.line))
        if above >= 0:
            # A correction may yet change the parent's ID.
            del feature.qualifiers["Parent"]
            drafts[-1].parents = [drafts[above]]
    return list(zip(result.entries, drafts, strict=True))
