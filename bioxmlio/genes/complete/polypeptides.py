"""Steps that decide which polypeptides stand for a CDS, and splice those without a transcript."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Container
from dataclasses import replace
from itertools import accumulate

from Bio.SeqFeature import SimpleLocation

from ...records.clipping import frame_of
from ...records.drafts import Draft
from ...records.feature_types import EXONS
from ...records.features import annotations_of, first
from ...records.locations import Part, extent, is_open, joined, parts_of, with_open_ends
from ..coding.exons import ExonChain, parts_by_position
from ..coding.translation import Bounds, translate
from .completion import CdsDraft, Completion
from .derived_cds import adopt, best_translation


class _Spans:
    """Finds the features of some types that overlap a span, without going through all of them."""

    def __init__(self, drafts: list[Draft], types: Container[str]) -> None:
        spans = [extent([one.feature.location]) for one in drafts if one.feature.type in types]
        self._parts = sorted(set(ExonChain.of(one for one in spans if one is not None)))
        self._reached = list(accumulate((part.end for part in self._parts), max))

    def overlapping(self, span: Part) -> ExonChain:
        """Give them from 5' to 3'."""
        low, high = bisect_right(self._reached, span.start), bisect_left(self._parts, (span.end,))
        parts = [part for part in self._parts[low:high] if part.overlaps(span)]
        return ExonChain(parts[:: span.strand])


def keep_open_reading_frames(completion: Completion) -> None:
    """Where a format has rows for a CDS, only the residues make one of a polypeptide."""
    completion.derived = [
        cds for cds in completion.derived if cds.translation and _is_open_frame(cds, completion)
    ]
    completion.stated = [
        cds for cds in completion.stated if not cds.is_new or _is_open_frame(cds, completion)
    ]


def leave_broken_reading_frames(completion: Completion) -> None:
    """Keep a lone polypeptide as it is, if it derives from a feature and has a stop codon inside.

    Release 0.1.0 wrote the span of a spliced protein in this way, in GAME that has no mark of ours.
    """
    completion.stated = [cds for cds in completion.stated if not _is_broken(cds, completion)]


def _is_broken(cds: CdsDraft, completion: Completion) -> bool:
    if cds.draft.type != "polypeptide" or "Derives_from" not in cds.draft.qualifiers:
        return False
    return not cds.coding.stored and "*" in translate(cds.coding, completion.bases).protein


def _is_open_frame(cds: CdsDraft, completion: Completion) -> bool:
    parts = cds.translation.parts if cds.translation else cds.coding.parts
    bases, code = completion.bases.spliced(parts) or "", cds.coding.code
    is_unbroken = len(bases) % 3 == 0 and "*" not in code.translate(bases)[:-1]
    return bases[:3] in code.starts and is_unbroken


def settle_lone_polypeptides(completion: Completion) -> None:
    """One that has no transcript is a CDS of its gene, unless it plainly is something else."""
    lone = [cds for cds in completion.stated if cds.draft.type == "polypeptide"]
    if not lone:
        return
    coding, exons = _Spans(completion.drafts, {"CDS"}), _Spans(completion.drafts, EXONS)
    rejected = {cds for cds in lone if not _stands_for_cds(cds.draft, coding, completion)}
    completion.stated = [cds for cds in completion.stated if cds not in rejected]
    for cds in lone:
        if cds not in rejected:
            if len(cds.coding.parts) == 1 and (parts := _spliced(cds, exons, completion)):
                _relocate(cds, parts)
            if parent := cds.lineage.transcript or cds.lineage.gene:
                adopt(cds.draft, [parent])


def _stands_for_cds(peptide: Draft, coding: _Spans, completion: Completion) -> bool:
    whole = extent(peptide.parts)
    if whole is None or not whole.strand:
        return False
    # Annotations of a protein begin with a row for the protein itself.
    is_protein = annotations_of(completion.record).get("molecule_type") == "protein"
    if is_protein or peptide.feature.id == completion.record.id:
        return False
    if "Target" in peptide.qualifiers or first(peptide.qualifiers, "is_analysis") == "1":
        return False  # It is a match of some other protein.
    relatives = [*peptide.sources(), *completion.relatives.all_children(peptide)]
    if any(one.type in ("CDS", "polypeptide") for one in relatives):
        return False
    # A CDS around it may not have its stop codon yet.
    span = ExonChain.of([whole])
    return not coding.overlapping(span[0]).covers(span.cut(0, max(span.length - 3, 1)))


def _spliced(cds: CdsDraft, exons: _Spans, completion: Completion) -> list[SimpleLocation]:
    """Give its own exons, or its span cut by those near it that give the stored protein."""
    if own := completion.relatives.children(cds.draft, "CDS_exon", *EXONS):
        return parts_by_position(exon.feature for exon in own)
    coding, (span,) = cds.coding, cds.coding.parts
    coding.frame = frame_of(coding.feature)
    if (
        not (completion.bases and coding.known_protein)
        or translate(coding, completion.bases).agrees
    ):
        return []
    bounds = Bounds(span.first_base, last_base=span.last_base)
    found = best_translation(exons.overlapping(span), coding, bounds, completion.bases, search=True)
    return parts_of(found.location) if found and found.agrees else []


def _relocate(cds: CdsDraft, parts: list[SimpleLocation]) -> None:
    """Give a polypeptide its parts, and keep its open ends and its phase."""
    draft, span = cds.draft, cds.draft.feature.location
    parts = with_open_ends(parts, is_open(span, five_prime=True), is_open(span, five_prime=False))
    draft.feature.location = joined(parts)
    draft.stated_parts = [replace(one, location=parts[0]) for one in draft.stated_parts]
    cds.coding.follow_location()
