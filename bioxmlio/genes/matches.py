"""Matches: the alignments and predictions that a program has placed on a sequence."""

from __future__ import annotations

from Bio.SeqFeature import SimpleLocation

from ..records.feature_types import MATCHES
from ..records.features import first, parse_target
from ..records.locations import local_parts
from .outline import Node


def parts_of_match(node: Node) -> list[Node]:
    """Give the aligned pieces of a match. Any other feature has none."""
    if node.type not in MATCHES or node.type == "match_part":
        return []
    return [
        child
        for child in node.children
        if child.type == "match_part" and len(child.parents) == 1 and not child.children
    ]


def spliced_location(node: Node) -> list[SimpleLocation]:
    """Give the stretches that a feature covers: for a match, those of its pieces."""
    pieces = parts_of_match(node) or [node]
    return [part for piece in pieces for part in local_parts(piece.feature.location)]


def subject_of(node: Node) -> str:
    """Name the sequence that a match aligns, such as an EST. A prediction has none."""
    if node.type in MATCHES:
        for piece in (node, *parts_of_match(node)):
            if target := parse_target(first(piece.qualifiers, "Target")):
                return target.name
    return ""


def analysis_of(node: Node) -> str:
    """Name the program that made a match, and the database that it searched."""
    words = [first(node.qualifiers, key) for key in ("program", "database")]
    return " ".join(filter(None, words)) or first(node.qualifiers, "source", "matches")
