"""Notices a file whose residues fit the other numbering better than its dialect's."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

from ...errors import CONTRADICTED, Log
from ...genes.coding.exons import ExonChain
from ...options import INTERBASE, ONE_BASED
from ...records.locations import Part, in_transcription_order
from ...records.residues import Bases
from .annotations import kind_of
from .entries import Entry

_ENOUGH_SITES = 500


def _sites(annotations: list[Entry]) -> Iterator[tuple[Part, str]]:
    """Yield the signals at the low ends of spans. Only those ends depend on the numbering."""
    for entry in (inner for annotation in annotations for inner in annotation.walk()):
        exons = []
        for child in entry.children:
            kind = kind_of(child)
            places = [place.location for place in child.places]
            if kind == "exon":
                exons += places
            elif kind in ("start_codon", "polypeptide") and places and places[0].strand == 1:
                yield Part(int(places[0].start), int(places[0].start) + 3, 1), "ATG"
        for intron in ExonChain.of(in_transcription_order(exons)).introns():
            signal = "AG" if intron.strand > 0 else "GT"
            yield Part(intron.end - 2, intron.end, intron.strand), signal


def check_convention(annotations: list[Entry], bases: Bases, numbering: str, log: Log) -> None:
    if not bases:
        return
    other, step = (INTERBASE, 1) if numbering == ONE_BASED else (ONE_BASED, -1)
    ours = theirs = total = 0
    for (start, end, strand), signal in islice(_sites(annotations), _ENOUGH_SITES):
        total += 1
        ours += bases.spliced([Part(start, end, strand)]) == signal
        theirs += bases.spliced([Part(start + step, end + step, strand)]) == signal
    if theirs >= 2 and theirs > 3 * ours and 2 * theirs > total:
        log.warn(
            "the coordinates are likely off by one",
            f"{theirs} of {total} start codons and splice sites fit {other} numbering, and "
            f'{ours} fit the {numbering} numbering that was used; try numbering="{other}"',
            annotations[0].line,
            seriousness=CONTRADICTED,
        )
