"""Steps that give each transcript its spliced location, and say what kind it is."""

from __future__ import annotations

from Bio.SeqFeature import SeqFeature, SimpleLocation

from ...records.features import Location, ends_of, label, place_of, span
from ...records.locations import extent, is_plain, joined, overlapping, parts_of, to_text
from ...records.qualifier_positions import STATED_SPAN
from ..coding.exons import is_by_position, is_on_both_strands, without_overlaps
from .completion import Completion


def choose_among_overlapping_exons(completion: Completion) -> None:
    """Of the chains in a merged transcript, take one: that of its first CDS."""
    for draft, transcript in completion.transcripts.items():
        if overlapping(transcript.exons):
            if not draft.patches:
                kind = "a transcript has overlapping exons, and its location is one chain of them"
                completion.log.warn(kind, "", draft.line, label(draft.feature))
            used = [cds.translation.exons for cds in transcript.derived if cds.translation]
            transcript.exons = without_overlaps(transcript.exons, used[0] if used else ())


def splice_transcripts(completion: Completion) -> None:
    """The exons count for more than the transcript's own span."""
    for draft, transcript in completion.transcripts.items():
        if transcript.exons and draft.is_spliced:
            _splice(draft.feature, transcript.exons)


def splice_within_rows(completion: Completion) -> None:
    """A transcript's row has its true ends, so the exons must reach them."""
    for draft, transcript in completion.transcripts.items():
        row, exons = draft.feature.location, transcript.exons
        if row is None:
            _splice(draft.feature, exons)
        elif len(exons) > 1 and len(parts_of(row)) == 1:
            if has_same_ends(row, exons) and not overlapping(exons):
                draft.feature.location = with_ends_of(row, exons)
            else:
                kind = "a transcript's exons overlap or do not reach its ends, so it is not spliced"
                completion.warn(kind, "", draft)


def _splice(transcript: SeqFeature, exons: list[SimpleLocation]) -> None:
    stated, transcript.location = transcript.location, joined(exons)
    if stated is None:
        return
    if not has_same_ends(stated, exons):
        if not is_on_both_strands(exons):
            transcript.qualifiers.setdefault(STATED_SPAN, [to_text(stated)])
    elif not is_plain(stated):
        transcript.location = with_ends_of(stated, exons)


def has_same_ends(stated: Location, exons: list[SimpleLocation]) -> bool:
    own, whole = extent([stated]), extent(exons)
    return own is not None and whole is not None and ends_of(own) == ends_of(whole)


def with_ends_of(stated: Location, exons: list[SimpleLocation]) -> Location | None:
    """Join exons, with the open ends of the transcript's own span and no others."""
    start, end = stated.start, stated.end
    if is_plain(stated):
        return joined([span(int(low), int(high), way) for low, high, way in map(place_of, exons)])
    parts = [
        SimpleLocation(
            start if exon.start == start else int(exon.start),
            end if exon.end == end else int(exon.end),
            exon.strand,
        )
        for exon in exons
    ]
    return joined(parts)


def type_mrnas(completion: Completion) -> None:
    for draft, transcript in completion.transcripts.items():
        if draft.type == "transcript" and transcript.cds_drafts:
            draft.feature.type = "mRNA"


def mark_trans_splicing(completion: Completion) -> None:
    """Exons out of order show it, except on a circle, where they may only cross the origin."""
    for draft, transcript in completion.transcripts.items():
        is_out_of_order = not completion.circumference and not is_by_position(transcript.exons)
        if is_out_of_order or is_on_both_strands(transcript.exons):
            for one in (draft, *transcript.cds_drafts):
                one.qualifiers.setdefault("trans_splicing", [""])


def inherit_trans_splicing(completion: Completion) -> None:
    for draft, transcript in completion.transcripts.items():
        if "trans_splicing" in draft.qualifiers:
            for cds in transcript.cds_drafts:
                cds.qualifiers.setdefault("trans_splicing", [""])
