"""The counts of a conversion: how many things were read, and how many were cut or left out."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from typing import Any

from . import kinds
from .wording import CUT, LOST, counted, in_a_row

THINGS = ("sequences", "genes", "transcripts", "proteins", "features", "trees")
SEQUENCES, GENES, TRANSCRIPTS, PROTEINS, FEATURES, TREES = THINGS
WHOLE = "whole"
COMPLETE, PARTIAL, FAILED = "complete", "partial", "failed"

# Things by their kind, their fate, and the ``kind`` of the notice that is the cause.
Tally = Counter[tuple[str, str, str]]
# The same as plain data, as ``Report`` has it.
Counts = dict[str, dict[str, int]]
Causes = list[dict[str, Any]]


def counts_of(tally: Tally) -> Counts:
    counts = {thing: dict.fromkeys(("read", "written", "cut", "left_out"), 0) for thing in THINGS}
    for (thing, fate, _), number in tally.items():
        counts[thing]["read"] += number
        counts[thing]["left_out" if fate == LOST else "written"] += number
        counts[thing]["cut"] += number if fate == CUT else 0
    return counts


def causes_of(tally: Tally) -> Causes:
    """List what was cut or left out, genes first."""
    order = (*THINGS[1:], SEQUENCES)
    return [
        {
            "what": thing,
            "fate": fate,
            "count": number,
            "kind": kind,
            "cause": kinds.find(kind).cause,
        }
        for (thing, fate, kind), number in sorted(
            tally.items(), key=lambda item: order.index(item[0][0])
        )
        if fate != WHOLE and number
    ]


def tally_of(counts: Counts, causes: Causes) -> Tally:
    tally: Tally = Counter()
    for thing, numbers in counts.items():
        tally[thing, WHOLE, ""] = numbers["written"] - numbers["cut"]
    for cause in causes:
        tally[cause["what"], cause["fate"], cause["kind"]] += cause["count"]
    return tally


def verdict_of(causes: Causes, differences: Iterable[object]) -> str:
    if any(differences):
        return FAILED
    return PARTIAL if causes else COMPLETE


def by_cause(causes: Causes) -> dict[str, Causes]:
    groups: dict[str, Causes] = {}
    for cause in causes:
        groups.setdefault(cause["cause"], []).append(cause)
    return groups


def what_was_lost(causes: Causes) -> str:
    """Say, for one cause, "left out 2 genes and 3 transcripts, and cut 1 protein"."""
    numbers: dict[str, Counter[str]] = {LOST: Counter(), CUT: Counter()}
    for cause in causes:
        # All that can be cut from a sequence is its residues.
        if (cause["what"], cause["fate"]) == (SEQUENCES, CUT):
            numbers[LOST]["residues"] += cause["count"]
        else:
            numbers[cause["fate"]][cause["what"]] += cause["count"]
    clauses = [
        f"{fate} {in_a_row([_in_words(thing, number) for thing, number in things.items()])}"
        for fate, things in numbers.items()
        if things
    ]
    return ", and ".join(clauses)


def _in_words(thing: str, number: int) -> str:
    if thing == "residues":
        return f"the residues of {counted(number, 'sequence')}"
    return counted(number, "other feature" if thing == FEATURES else thing.removesuffix("s"))
