"""Completes a CDS whose parts the file states: their order, the frame, the stop and the protein."""

from __future__ import annotations

from ..records.features import span
from ..records.locations import extent, joined, parts_of, wrapped
from ..records.residues import Part
from ..roundtrip.drafts import Draft
from .clues import Gatherer
from .coding import read_parts
from .context import Context
from .exon_chains import as_parts, cut, end_base, length_of, lengthened, offset_of
from .family import chain_of, is_pseudo, is_trans_spliced, lineage, parts_in
from .frames import choose_frame, choose_order
from .pieces import reorder
from .reading_frame import Clues


def arrange(cds: Draft, transcript: Draft | None, gatherer: Gatherer, *, alone: bool) -> Clues:
    """Settle the order of the parts, and the frame."""
    context = gatherer.context
    clues = Clues(0)
    if context.completes:
        gatherer.mark_selenocysteine(cds)
        clues = gatherer.clues(cds, transcript, alone=alone)
        trans_spliced = is_trans_spliced(lineage(cds, transcript))
        if reorder(cds, choose_order(cds, clues, context, trans_spliced=trans_spliced)):
            # The order decides which of its ends is which.
            clues = gatherer.clues(cds, transcript, alone=alone)
    clues.frame = choose_frame(cds, as_parts(parts_in(cds)), clues, context)
    return clues


def complete(
    cds: Draft,
    transcript: Draft | None,
    exons: list[Part],
    clues: Clues,
    gatherer: Gatherer,
    *,
    alone: bool,
) -> None:
    """Add the stop codon and the translation."""
    context, feature = gatherer.context, cds.feature
    conventions = context.conventions
    was_peptide, feature.type = feature.type != "CDS", "CDS"
    gatherer.inherit(cds, transcript, alone=alone)
    parts = as_parts(parts_in(cds))
    if len(parts) < len(parts_of(feature.location)) or not length_of(parts):
        return
    if any(is_pseudo(member.feature) for member in lineage(cds, transcript)):
        return
    clues.includes_stop = conventions.peptide_has_stop if was_peptide else conventions.cds_has_stop
    rows = as_parts(chain_of(gatherer.family.near(cds, "stop_codon")))
    following = _following(parts, exons, context)
    stop = _rest_of_stop(rows, parts, following if exons else [], may_be_apart=alone)
    if stop is not None:
        clues.includes_stop, following = True, []
        _extend(cds, stop)
    elif not context.bases and _take_misplaced_stop(cds, rows, context):
        clues.includes_stop, following = True, []
    parts = as_parts(parts_in(cds))
    coding = read_parts(parts, following, clues, context.bases)
    _extend(cds, cut(following, 0, len(coding.location or ()) - length_of(parts)))
    if not was_peptide:
        del coding.qualifiers["codon_start"]
    gatherer.give(coding, cds, cds)


def _following(parts: list[Part], exons: list[Part], context: Context) -> list[Part]:
    """Give the three bases after a CDS: those of its exons, and past them the chromosome's."""
    last = offset_of(exons, end_base(parts[-1], five_prime=False), parts[-1][2])
    found = [] if last is None else cut(exons, last + 1, last + 4)
    missing = 3 - length_of(found)
    if not missing or (last is not None and not context.bases):
        return found
    start, end, strand = (found or parts)[-1]
    beyond = (end, end + missing, 1) if strand > 0 else (start - missing, start, -1)
    if beyond[0] < 0 and (size := context.circumference):
        around = wrapped(span(beyond[0] + size, beyond[1] + size, strand), size)
        return found + as_parts(parts_of(around))
    room = 2 * context.circumference or context.length or beyond[1]
    return [*found, beyond] if beyond[0] >= 0 and beyond[1] <= room else found


def _rest_of_stop(
    rows: list[Part], parts: list[Part], following: list[Part], *, may_be_apart: bool
) -> list[Part] | None:
    """Give what the stop codon's rows add to a CDS, or ``None`` if they are not its stop."""
    strand = parts[-1][2]
    last = end_base(parts[-1], five_prime=False)
    bases = _bases_of([row for row in rows if row[2] == strand and length_of([row]) <= 3])
    own_tail = _bases_of(cut(parts, length_of(parts) - 3, length_of(parts)))
    inside = sum(base in bases for base in own_tail) if last in bases else 0
    downstream = sorted(base * strand for base in bases if (base - last) * strand > 0)
    after = [base * strand for base in downstream[: 3 - inside]]
    if inside == 3:
        return []
    if inside + len(after) < 3:
        return None
    expected = _bases_of(following)
    if expected:
        is_next = after[: len(expected)] == expected[: len(after)]
    else:
        is_next = may_be_apart or after[0] == last + strand
    return [(base, base + 1, strand) for base in after] if is_next else None


def _bases_of(parts: list[Part]) -> list[int]:
    return [base for start, end, strand in parts for base in range(start, end)[::strand]]


def _take_misplaced_stop(cds: Draft, rows: list[Part], context: Context) -> bool:
    """A stop codon that touches the 5' end shows the strand to be wrong, but not the span."""
    head, *rest = parts_in(cds)
    start, end, strand = as_parts([head])[0]
    before = (start - 3, start, 1) if strand > 0 else (end, end + 3, -1)
    if before not in rows or len(rows) > 1:
        return False
    cds.feature.location = joined([extent([head, span(*before)]) or head, *rest])
    kind = "a stop codon lies at the 5' end of its CDS, and was added there"
    context.warn(kind, "the strand may be wrong", cds)
    return True


def _extend(cds: Draft, more: list[Part]) -> None:
    parts = list(parts_in(cds))
    for part in more:
        parts[-1:] = lengthened(parts[-1], part)
    if more:
        cds.feature.location = joined(parts)
