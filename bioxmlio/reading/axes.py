"""Contigs that are aligned to an axis: their placements, and the residues that they give it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import NamedTuple

from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord

from ..records.features import annotations_of
from ..records.placement import (
    ALIGNED,
    PLACEMENTS,
    Placement,
    placed_length,
    placement,
    residues_on_parent,
)
from ..records.residues import from_segments, has_residues, residue_difference, seq_of
from ..reporting.log import Log, kinds
from ..streams.options import Options
from ..streams.source import Input


class Alignment(NamedTuple):
    """The bases of a ``contig`` from ``offset`` on lie from ``start`` to ``end`` of an ``axis``."""

    contig: str
    offset: int
    axis: str
    start: int
    end: int
    strand: int


def by_contig(alignments: Iterable[Alignment]) -> dict[str, list[Alignment]]:
    found: dict[str, list[Alignment]] = {}
    for alignment in alignments:
        found.setdefault(alignment.contig, []).append(alignment)
    return found


def further_placements(
    name: str, length: int, alignments: Mapping[str, list[Alignment]], log: Log
) -> list[Placement]:
    """Follow alignments outwards from a sequence, whose length is 0 if it is not known."""
    steps: list[Placement] = []
    passed = {name}
    while (found := alignments.get(name)) and found[0].axis not in passed:
        _, offset, axis, start, end, strand = found[0]
        if len(set(found)) > 1:
            log.warn(kinds.PLACED_TWICE, f"{name} at {start + 1}..{end} of {axis}")
        size = length or offset + end - start
        low = start - offset if strand > 0 else end + offset - size
        steps.append(placement(axis, low, low + size, strand))
        if (low, low + length) != (start, end):
            steps[-1][ALIGNED] = [start, end]
        name, length = axis, 0
        passed.add(axis)
    return steps


def assembled(
    axis: str, length: int, contigs: Iterable[tuple[Seq, list[Placement]]], log: Log
) -> Seq | None:
    """Return the residues that some placed contigs give to an axis, if any do."""
    stretches: list[tuple[int, str]] = []
    for seq, steps in contigs:
        names = [step["sequence"] for step in steps]
        if axis in names:
            stretches += residues_on_parent(seq, steps[: names.index(axis) + 1]).items()
    stretches.sort(key=lambda stretch: (stretch[0], len(stretch[1])))
    for one, other in pairwise(stretches):
        if difference := residue_difference(dict([one]), dict([other])):
            log.warn(kinds.CONTIGS_DIFFER, f"on {axis}, {difference}")
    ends = [start + len(text) for start, text in stretches]
    return from_segments(dict(stretches), length or max(ends)) if ends else None


def place_by_alignments(
    records: list[SeqRecord], others: Mapping[str, str], alignments: list[Alignment], stream: Input
) -> None:
    """Place the records that their own file aligns to an axis, and give an axis their residues.

    ``others`` has the residues of the file's sequences, by name.
    """
    of_contig, axes = by_contig(alignments), {one.axis for one in alignments}
    contigs = [
        (Seq(others[name]), further_placements(name, len(others[name]), of_contig, Log()))
        for name in of_contig
        if others.get(name)
    ]
    for record in records:
        name = str(record.id)
        if PLACEMENTS not in annotations_of(record):
            if steps := further_placements(name, len(record), of_contig, stream.log):
                annotations_of(record)[PLACEMENTS] = steps
            elif name in axes:
                mark_as_chromosome(record, stream.options)
        if name in axes and not has_residues(record):
            length = len(record) or placed_length(annotations_of(record).get(PLACEMENTS, []))
            record.seq = assembled(name, length, contigs, stream.log) or seq_of(record)


def mark_as_chromosome(record: SeqRecord, options: Options) -> None:
    """Say that a sequence which others are lifted to needs no lifting itself."""
    if options.coordinates == "parent":
        annotations_of(record).setdefault("regions", [])
