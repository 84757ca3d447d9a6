"""Matches: the alignments and predictions that a program has placed on a sequence."""

from __future__ import annotations

from Bio.SeqFeature import SeqFeature, SimpleLocation

from ..records.feature_types import MATCHES
from ..records.features import first, parse_target
from ..records.locations import local_parts
from .hierarchy import Hierarchy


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
