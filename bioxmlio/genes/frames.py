"""Chooses the order of a CDS's parts and its frame, where a file can be read two ways."""

from __future__ import annotations

from collections.abc import Sequence

from Bio.SeqFeature import SimpleLocation

from ..records.clipping import frame_of, stated_frame
from ..records.locations import parts_of
from ..records.residues import UNKNOWN, Part
from ..roundtrip.drafts import Draft
from .codes import genetic_code, same_protein
from .context import Context
from .exon_chains import as_parts, possible_orders
from .family import parts_in
from .reading_frame import Clues

Merit = tuple[bool, int, bool, bool]


def phases(parts: Sequence[SimpleLocation], frame: int) -> list[int]:
    """Give the phase of each part of a CDS, which are in transcription order."""
    found = []
    for part in parts:
        found.append(frame)
        frame = (frame - (int(part.end) - int(part.start))) % 3
    return found


def _stated_phases(draft: Draft, parts: Sequence[SimpleLocation]) -> list[int | None]:
    phase_of = {id(part): phase for part, phase in draft.pieces}
    return [phase_of.get(id(part)) for part in parts]


def _frames(draft: Draft, phase: int | None) -> list[int]:
    """List the frames that the phase and ``codon_start`` give, the likelier first."""
    written = stated_frame(draft.feature)
    if phase is None or written is None or phase == written:
        return [frame % 3 for frame in (phase, written) if frame is not None][:1]
    # BioPerl copies codon_start into the phase, which counts from 0.
    return [written, phase % 3] if phase == written + 1 else [phase % 3, written]


def _merit(parts: list[Part], frame: int, clues: Clues, context: Context) -> Merit:
    """Say how well the residues bear out a reading. More is better, and the first counts most."""
    bases = (context.bases.spliced(parts) or "")[frame:]
    code = genetic_code(clues.code)
    protein = code.protein(bases)
    inner, stored = protein.removesuffix("*"), clues.stored
    gives_stored = bool(stored.strip("X") and inner.strip(UNKNOWN))
    gives_stored = gives_stored and same_protein(inner[1:], stored[1 : len(inner)])
    ends_well = protein.endswith("*") and not len(bases) % 3
    return gives_stored, -inner.count("*"), ends_well, bases[:3] in code.starts


def choose_frame(draft: Draft, parts: list[Part], clues: Clues, context: Context) -> int:
    """Settle the frame of a CDS whose parts are in order, and state it as ``codon_start``."""
    (phase,) = _stated_phases(draft, parts_in(draft)[:1])
    qualifiers = draft.feature.qualifiers
    frames = _frames(draft, phase)
    if not context.completes:
        frames = [phase % 3] if phase else [frame_of(draft.feature)]
    if len(frames) > 1:
        merits = {frame: _merit(parts, frame, clues, context) for frame in frames}
        frame = max(frames, key=merits.__getitem__)
        reason = "the residues chose" if len(set(merits.values())) > 1 else "without proof, it is"
        detail = f"phase {phase} against {qualifiers['codon_start'][0]}; {reason} {frame + 1}"
        context.warn("the phase and codon_start of a CDS disagree", detail, draft)
    elif frames:
        (frame,) = frames
    elif context.conventions.states_parts and draft.feature.type == "CDS":
        frame = max(range(3), key=lambda one: _merit(parts, one, clues, context)[:2])
        context.warn("a CDS has no phase", f"{frame} was used", draft)
    else:
        frame = 0
    if frame != frame_of(draft.feature) or (phase and not context.completes):
        qualifiers["codon_start"] = [str(frame + 1)]
    if len(frames) < 2 and not draft.patches:
        _check_phases(draft, frame, context)
    return frame


def _check_phases(draft: Draft, frame: int, context: Context) -> None:
    parts = parts_in(draft)
    for stated, right in zip(_stated_phases(draft, parts), phases(parts, frame), strict=True):
        if stated not in (None, right):
            kind = "a phase contradicts the rows before it, and the first row's was used"
            context.warn(kind, f"{stated} should be {right}", draft)
            return


def choose_order(
    draft: Draft, clues: Clues, context: Context, *, trans_spliced: bool
) -> list[SimpleLocation]:
    """Give the parts of a stated CDS from 5' to 3'."""
    orders = orders_of(draft, context, trans_spliced=trans_spliced)
    # Where order of position is the rule, only the stored protein overrules it.
    is_open_question = trans_spliced or bool(context.circumference)
    if len(orders) == 1 or not (is_open_question or clues.stored):
        return orders[0]

    def merit(order: list[SimpleLocation]) -> tuple[int, ...]:
        stated = _stated_phases(draft, order)
        frame = next(iter(_frames(draft, stated[0])), 0)
        gives_stored, *as_reading_frame = _merit(as_parts(order), frame, clues, context)
        if not is_open_question:
            return (gives_stored,)
        return gives_stored, *as_reading_frame, stated == phases(order, frame)

    return max(orders, key=merit)


def orders_of(draft: Draft, context: Context, *, trans_spliced: bool) -> list[list[SimpleLocation]]:
    """List the orders that a feature of several rows may have, the likeliest first."""
    parts = parts_in(draft)
    if len(parts) < 2 or not context.completes:
        return [parts]
    as_given = [part for part, _ in draft.pieces] or parts
    if draft.is_numbered or len(parts) < len(parts_of(draft.feature.location)):
        return [parts]
    return possible_orders(
        as_given, trans_spliced=trans_spliced, circumference=context.circumference
    )
