"""Steps that settle the order of a feature's parts, and the frame of a CDS."""

from __future__ import annotations

from collections.abc import Sequence
from operator import is_
from typing import NamedTuple

from Bio.SeqFeature import SimpleLocation

from ...records.clipping import frame_of, stated_frame
from ...records.drafts import Draft
from ...records.features import Qualifiers, first
from ...records.locations import Part, in_transcription_order, joined, parts_of
from ...records.qualifier_positions import STATED_PHASE
from ...records.residues import UNKNOWN
from ...reporting.log import kinds
from ..coding.coding_sequence import Coding, phases_of, same_protein
from ..coding.exons import ExonChain, is_on_both_strands, possible_orders
from ..hierarchy import is_trans_spliced
from .coding_rows import PER_PART
from .completion import CdsDraft, Completion


class _Evidence(NamedTuple):
    """How well the residues bear out one reading. More is better, and the first counts most."""

    gives_stored_protein: bool
    minus_inner_stops: int
    ends_in_stop: bool
    begins_with_start: bool


def _evidence(parts: ExonChain, frame: int, coding: Coding, completion: Completion) -> _Evidence:
    bases = (completion.bases.spliced(parts) or "")[frame:]
    residues = coding.code.translate(bases)
    inner, stored = residues.removesuffix("*"), coding.known_protein
    can_compare = bool(stored and inner.strip(UNKNOWN))
    return _Evidence(
        gives_stored_protein=can_compare and same_protein(inner[1:], stored[1 : len(inner)]),
        minus_inner_stops=-inner.count("*"),
        ends_in_stop=residues.endswith("*") and len(bases) % 3 == 0,
        begins_with_start=bases[:3] in coding.code.starts,
    )


def order_parts(completion: Completion) -> None:
    """Give the likeliest order to the parts of each feature but a CDS."""
    for draft in completion.drafts:
        if len(draft.stated_parts) > 1 and draft.feature.type != "CDS":
            trans_spliced = any(map(is_trans_spliced, completion.lineage(draft)))
            _reorder(draft, _orders(draft, completion, trans_spliced=trans_spliced)[0])


def follow_exon_numbers(completion: Completion) -> None:
    """Order exons on both strands, and the parts of their CDS, by the numbers of their rows.

    On one strand those are no evidence, for many programs number by position.
    """
    for transcript in completion.transcripts.values():
        if is_on_both_strands(transcript.exons):
            rows = [(row.parts[0], row.qualifiers) for row in transcript.exon_drafts]
            if (exons := _by_exon_number(rows)) and len(exons) == len(transcript.exons):
                transcript.exons_as_given = transcript.exons = exons
                transcript.is_numbered = True
        for cds in transcript.cds_drafts:
            if is_on_both_strands(cds.parts) and not _is_order_stated(cds):
                rows = [(row.location, row.qualifiers) for row in cds.stated_parts]
                order = _by_exon_number(rows)
                if not order and transcript.is_numbered:
                    order = _in_order_of_exons(cds.parts, transcript.exons)
                if order:
                    _reorder(cds, order)
                    cds.is_numbered = True


def _by_exon_number(rows: list[tuple[SimpleLocation, Qualifiers]]) -> list[SimpleLocation]:
    """Return the parts in order, or none unless each has a number of its own."""
    by_number = {}
    for part, qualifiers in rows:
        number = first(qualifiers, "exon_number") or first(qualifiers, "rank")
        if number.isdecimal() and len(number) < 10:
            by_number[int(number)] = part
    return [by_number[number] for number in sorted(by_number) if len(by_number) == len(rows)]


def _in_order_of_exons(
    parts: list[SimpleLocation], exons: list[SimpleLocation]
) -> list[SimpleLocation]:
    """Return the parts of a CDS in order, or none unless each lies in an exon."""
    chain = ExonChain.of(exons)
    by_offset = {}
    for part, stretch in zip(parts, ExonChain.of(parts), strict=True):
        if (offset := chain.offset_of(stretch.first_base, stretch.strand)) is not None:
            by_offset[offset] = part
    return [by_offset[offset] for offset in sorted(by_offset) if len(by_offset) == len(parts)]


def order_cds_parts(completion: Completion) -> None:
    """For a CDS, the residues and the phases can choose."""
    for cds in completion.stated:
        if len(cds.coding.parts) > 1 and _reorder(cds.draft, _best_order(cds, completion)):
            cds.coding.follow_location()


def _is_order_stated(draft: Draft) -> bool:
    return draft.is_numbered or len(draft.parts) < len(parts_of(draft.feature.location))


def _orders(
    draft: Draft, completion: Completion, *, trans_spliced: bool
) -> list[list[SimpleLocation]]:
    if _is_order_stated(draft):
        return [draft.parts]
    as_given = [one.location for one in draft.stated_parts] or draft.parts
    return possible_orders(
        as_given, trans_spliced=trans_spliced, circumference=completion.circumference
    )


def _best_order(cds: CdsDraft, completion: Completion) -> list[SimpleLocation]:
    trans_spliced = any(map(is_trans_spliced, cds.lineage))
    orders = _orders(cds.draft, completion, trans_spliced=trans_spliced)
    # Where order of position is the rule, only the stored protein overrules it.
    is_open_question = trans_spliced or bool(completion.circumference)
    if not _is_order_stated(cds.draft):
        orders = _between_codon_rows(cds, orders, completion, is_open_question) or orders
    if len(orders) == 1 or not (is_open_question or cds.coding.stored):
        return orders[0]

    def support(order: list[SimpleLocation]) -> tuple[int, ...]:
        stated = stated_phases(cds.draft, order)
        frame = next(iter(_stated_frames(cds.draft, stated[0])), 0)
        evidence = _evidence(ExonChain.of(order), frame, cds.coding, completion)
        if not is_open_question:
            return (evidence.gives_stored_protein,)
        # The phases of whole codons chain from any part, but only the first has phase 0 for sure.
        return *evidence, stated == phases_of(order, frame), frame == 0

    return max(orders, key=support)


def _between_codon_rows(
    cds: CdsDraft, orders: list[list[SimpleLocation]], completion: Completion, is_open: bool
) -> list[list[SimpleLocation]]:
    """Give orders that begin at the start codon and end at the stop codon, if the first does not.

    One codon's row may be misplaced, so that counts only where the order ``is_open`` anyway.
    """
    if not (cds.is_only and completion.codons_with_rows):
        return []
    likeliest = orders[0]
    is_open = is_open or is_on_both_strands(likeliest)
    starts = {codon.first_base for codon in _codon_rows(cds, "start_codon", completion)}
    if not is_open and ExonChain.of(likeliest[:1])[0].first_base in starts:
        return []
    parts, stops = ExonChain.of(likeliest), _codon_rows(cds, "stop_codon", completion)
    begins = [part.first_base in starts for part in parts]
    ends = [any(_is_stop_of(codon, part) for codon in stops) for part in parts]
    if begins.count(True) > 1 or ends.count(True) > 1:
        return []  # An intron splits a codon.
    head = likeliest[begins.index(True)] if any(begins) else None
    tail = likeliest[ends.index(True)] if any(ends) else None
    misplaced = [head is not None and not begins[0], tail is not None and not ends[-1]]
    if head is tail or not (all(misplaced) or (is_open and any(misplaced))):
        return []
    found = []
    for order in (in_transcription_order(likeliest), *orders):
        turn = next((n for n, part in enumerate(order) if part is head), 0)
        for choice in (order[turn:] + order[:turn], order):
            found.append(sorted(choice, key=lambda part: (part is tail) - (part is head)))
    return found


def _codon_rows(cds: CdsDraft, kind: str, completion: Completion) -> ExonChain:
    rows = completion.relatives.near(cds.draft, kind)
    return ExonChain.of([part for row in rows for part in row.parts])


def _is_stop_of(codon: Part, part: Part) -> bool:
    """A stop codon may be the last of its CDS, or the next."""
    is_next = codon.first_base == part.last_base + part.strand
    return codon.strand == part.strand and (is_next or codon.last_base == part.last_base)


def _reorder(draft: Draft, order: list[SimpleLocation]) -> bool:
    """Put a feature's parts in order, with what it says of each. Tell whether any moved."""
    if all(map(is_, order, draft.parts)):
        return False
    place_of = {id(part): n for n, part in enumerate(draft.parts)}
    places = [place_of[id(part)] for part in order]
    for key in PER_PART:
        if len(values := draft.qualifiers.get(key, ())) == len(places):
            draft.qualifiers[key] = [values[place] for place in places]
    draft.feature.location = joined(order)
    return True


def stated_phases(draft: Draft, parts: Sequence[SimpleLocation]) -> list[int | None]:
    phase_of = {id(one.location): one.phase for one in draft.stated_parts}
    return [phase_of.get(id(part)) for part in parts]


def _first_phase(draft: Draft) -> int | None:
    head = draft.parts[0]
    for one in draft.stated_parts:
        if one.location is head:
            return one.phase
    return None


def _stated_frames(draft: Draft, phase: int | None) -> list[int]:
    """List the frames that the phase and ``codon_start`` give, the likelier first."""
    written = stated_frame(draft.feature)
    if phase is None:
        return [] if written is None else [written]
    if written is None or phase == written:
        return [phase % 3]
    # BioPerl copies codon_start into the phase, which counts from 0.
    return [written, phase % 3] if phase == written + 1 else [phase % 3, written]


def guess_missing_phases(completion: Completion) -> None:
    """A CDS row must have a phase. Without one, take the frame that the residues bear out."""
    for cds in completion.stated:
        draft, coding = cds.draft, cds.coding
        has_no_phase = draft.feature.type == "CDS" and _first_phase(draft) is None
        if has_no_phase and stated_frame(draft.feature) is None:
            evidence = [_evidence(coding.parts, frame, coding, completion) for frame in range(3)]
            # Too many codons can be a start for one to count.
            support = [one._replace(begins_with_start=False) for one in evidence]
            frame = support.index(max(support))
            completion.warn(kinds.NO_PHASE, f"{frame} was used", draft)
            _state_frame(draft, frame)


def choose_frames(completion: Completion) -> None:
    for cds in completion.stated:
        choose_frame(cds, cds.coding.parts, completion)


def choose_frame(cds: CdsDraft, parts: ExonChain, completion: Completion) -> None:
    """Take the first part's phase or ``codon_start``. If they disagree, the residues decide."""
    draft, coding = cds.draft, cds.coding
    phase = _first_phase(draft)
    frames = _stated_frames(draft, phase) or [0]
    if len(frames) == 1:
        coding.frame = frames[0]
        if len(draft.parts) > 1 or phase != coding.frame:
            _check_phases(draft, coding.frame, completion)
    else:
        evidence = {frame: _evidence(parts, frame, coding, completion) for frame in frames}
        coding.frame = max(frames, key=evidence.__getitem__)
        reason = "the residues chose" if len(set(evidence.values())) > 1 else "without proof, it is"
        stated = f"phase {phase} against codon_start {draft.qualifiers['codon_start'][0]}"
        detail = f"{stated}; {reason} codon_start {coding.frame + 1}"
        completion.warn(kinds.PHASE_AND_CODON_START, detail, draft)
    _state_frame(draft, coding.frame)


def take_first_phase(draft: Draft) -> None:
    """The phase wins over ``codon_start``, and the residues are not asked."""
    phase = _first_phase(draft)
    if phase:
        draft.qualifiers["codon_start"] = [str(phase % 3 + 1)]


def _state_frame(draft: Draft, frame: int) -> None:
    if frame != frame_of(draft.feature):
        draft.qualifiers["codon_start"] = [str(frame + 1)]


def _check_phases(draft: Draft, frame: int, completion: Completion) -> None:
    parts = draft.parts
    note_wrong_phases(draft, stated_phases(draft, parts), phases_of(parts, frame), completion)


def note_wrong_phases(
    cds: Draft, stated: list[int | None], right: list[int], completion: Completion
) -> None:
    """Keep phases that do not follow from the first in a qualifier."""
    for phase, expected in zip(stated, right, strict=True):
        if phase not in (None, expected):
            text = " ".join("." if one is None else str(one) for one in stated)
            cds.qualifiers[STATED_PHASE] = [text]
            completion.warn(kinds.WRONG_PHASE, f"{phase} should be {expected}", cds)
            return
