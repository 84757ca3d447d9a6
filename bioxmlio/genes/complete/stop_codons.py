"""Finds the bases after a stated CDS, which may be the stop codon that its file left out."""

from __future__ import annotations

from ...records.feature_types import EXONS, UTRS
from ...records.features import span
from ...records.locations import Part, parts_of, wrapped
from ...records.residues import seq_of
from ..coding.exons import ExonChain, parts_by_position
from .completion import CdsDraft, Completion


def exons_around(cds: CdsDraft, completion: Completion) -> ExonChain:
    """Give the exons that have rows of their own."""
    if cds.transcript:
        return ExonChain.of(cds.transcript.exons)
    if cds.lineage.transcript or cds.lineage.gene or cds.draft.missing_parents():
        near = completion.relatives.near(cds.draft, *EXONS)
        return ExonChain.of(parts_by_position(exon.feature for exon in near))
    return ExonChain()


def bases_after(cds: CdsDraft, completion: Completion) -> ExonChain:
    """Give the three bases that are read after the last one of a CDS."""
    parts = cds.coding.parts
    if trailer := _trailer(cds, completion):
        return _between(parts[-1], trailer, cds, completion)
    return _along(parts, exons_around(cds, completion), completion)


def has_gap_for_stop(cds: CdsDraft, completion: Completion) -> bool:
    """Tell whether just three bases lie between a CDS and its 3' UTR."""
    trailer = _trailer(cds, completion)
    return bool(trailer) and trailer[0].first_base == cds.coding.parts[-1].next_bases(4).last_base


def _trailer(cds: CdsDraft, completion: Completion) -> ExonChain:
    """Give the UTR rows 3' of a CDS, if its transcript has no exon rows."""
    if cds.transcript is None or cds.transcript.exons:
        return ExonChain()
    rows = completion.relatives.children(cds.transcript.draft, *UTRS)
    last = cds.coding.parts[-1]
    return ExonChain(
        part
        for part in ExonChain.of(parts_by_position(row.feature for row in rows))
        if part.strand == last.strand and (part.first_base - last.last_base) * last.strand > 0
    )


def _between(last: Part, trailer: ExonChain, cds: CdsDraft, completion: Completion) -> ExonChain:
    """A UTR may begin with the stop codon or after it, so that no row shows where that lies."""
    if has_gap_for_stop(cds, completion):
        return ExonChain([last.next_bases(3)])
    choices = [ExonChain([last.next_bases(3)]), trailer.cut(0, 3)]
    if abs(trailer[0].first_base - last.last_base) > 3:
        # An intron may come before the stop codon, or inside it.
        for count in range(3):
            halves = last.next_bases(count), trailer[0].previous_bases(3 - count)
            choices.append(ExonChain(half for half in halves if half.length))
    stops = [one for one in choices if completion.bases.spliced(one) in cds.coding.code.stops]
    return stops[0] if stops else trailer.cut(0, 3)


def _along(parts: ExonChain, exons: ExonChain, completion: Completion) -> ExonChain:
    """Take the bases of the exons, and past them the chromosome's."""
    last = exons.offset_of(parts[-1].last_base, parts[-1].strand)
    found = ExonChain() if last is None else exons.cut(last + 1, last + 4)
    if found.length == 3 or (last is not None and not completion.bases):
        return found
    beyond, size = (found or parts)[-1].next_bases(3 - found.length), completion.circumference
    if beyond.start < 0 and size:
        around = wrapped(span(beyond.start + size, beyond.end + size, beyond.strand), size)
        found += ExonChain.of(parts_of(around))
    elif beyond.start >= 0 and beyond.end <= (
        2 * size or len(seq_of(completion.record)) or beyond.end
    ):
        found.append(beyond)
    return found
