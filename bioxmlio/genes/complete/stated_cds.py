"""Steps for a CDS whose parts the file states: its translation, and the stop codon it may gain."""

from __future__ import annotations

from dataclasses import replace

from Bio.SeqFeature import SimpleLocation

from ...records.drafts import Draft
from ...records.feature_types import EXONS, UTRS
from ...records.features import span
from ...records.locations import Part, extent, joined, overlapping, parts_of, wrapped
from ...reporting.log import kinds
from ..coding.exons import ExonChain, fits, gap_between, is_by_position, parts_by_position
from ..coding.translation import Translation, translate
from .completion import CdsDraft, Completion


def order_exons_like_cds(completion: Completion) -> None:
    """Of the orders that a transcript's exons may have, take one that its CDS fit."""
    for transcript in completion.transcripts.values():
        if transcript.derived or len(transcript.exons) < 2:
            continue
        unusual = [cds.parts for cds in transcript.cds_drafts if not is_by_position(cds.parts)]
        orders = transcript.other_orders + [_in_order_of(one, transcript.exons) for one in unusual]
        if orders and not overlapping(transcript.exons):
            coding = [ExonChain.of(cds.parts) for cds in transcript.cds_drafts]
            for order in (transcript.exons, *orders):
                if all(fits(ExonChain.of(order), parts) for parts in coding):
                    transcript.exons = order
                    break


def _in_order_of(cds: list[SimpleLocation], exons: list[SimpleLocation]) -> list[SimpleLocation]:
    """An exon that has none of the CDS stays with the nearest one that has."""

    def place(exon: SimpleLocation) -> tuple[int, int]:
        distances = [(part.strand != exon.strand, gap_between(part, exon)) for part in cds]
        return distances.index(min(distances)), int(exon.start) * (exon.strand or 1)

    return sorted(exons, key=place)


def weigh_sequencing_errors(completion: Completion) -> None:
    """Keep those of a CDS unless it reads better without them."""
    for cds in completion.stated:
        coding, recoding = cds.coding, cds.coding.recoding
        if recoding.errors and any(coding.parts.has_base(one.base) for one in recoding.errors):
            plain = replace(coding, recoding=replace(recoding, errors=()))
            following = bases_after(cds, completion)
            before, after = (translate(one, completion.bases, following) for one in (plain, coding))
            if _soundness(after) < _soundness(before):
                recoding.errors = ()
                completion.warn(kinds.BREAKING_CORRECTION, "", cds.draft)


def _soundness(translation: Translation) -> tuple[bool, ...]:
    """More is better, and the first counts most."""
    return translation.agrees, "*" not in translation.protein, translation.end.has_stop


def skip_deleted_bases(completion: Completion) -> None:
    for cds in completion.stated:
        if cds.translation and "exception" in cds.translation.exceptions:
            cds.draft.feature.location = joined(cds.translation.parts.locations())


def translate_stated_cds(completion: Completion) -> None:
    """Add a stop codon that the file left out. A pseudogene gains one only if it has a row."""
    for cds in completion.stated:
        draft, parts = cds.draft, cds.coding.parts
        draft.feature.type = "CDS"
        if len(parts) < len(parts_of(draft.feature.location)) or not parts.length:
            continue
        exons = exons_around(cds, completion)
        following = _bases_after(cds, exons, completion)
        has_stop_row = _join_stop_codon_rows(cds, following if exons else ExonChain(), completion)
        if cds.lineage.is_pseudo():
            continue
        if has_stop_row:
            cds.translation = translate(cds.coding, completion.bases, includes_stop=True)
        else:
            cds.translation = _translate_and_add_stop(cds, following, completion)
        if cds.translation.parts[-1].last_base != parts[-1].last_base:
            _make_room(cds, parts[-1].last_base, exons, completion)


def _translate_and_add_stop(
    cds: CdsDraft, following: ExonChain, completion: Completion
) -> Translation:
    has_stop = completion.polypeptide_has_stop if cds.is_new else completion.cds_has_stop
    if has_gap_for_stop(cds, completion):
        has_stop = False
    translation = translate(cds.coding, completion.bases, following, has_stop)
    last = following.offset_of(translation.parts[-1].last_base)
    if last is not None:
        _lengthen(cds.draft, following.cut(0, last + 1))
    return translation


def _join_stop_codon_rows(cds: CdsDraft, expected: ExonChain, completion: Completion) -> bool:
    """Tell whether rows give its stop codon. ``expected`` is where the exons would have that."""
    draft, parts = cds.draft, cds.coding.parts
    near = completion.of_type("stop_codon") and completion.relatives.near(draft, "stop_codon")
    if not near:
        return False
    rows = ExonChain.of(parts_by_position([row.feature for row in near]))
    # Most often its one row is just the three bases that follow.
    is_next = rows == expected == [parts[-1].next_bases(3)] and parts[-1].length > 0
    codon = rows if is_next else _rest_of_stop(cds, rows, expected)
    if codon is not None:
        _lengthen(draft, codon)
    elif completion.bases or not _join_misplaced_stop(draft, rows, completion):
        return False
    cds.coding.parts = ExonChain.of(draft.parts)
    return True


def _rest_of_stop(cds: CdsDraft, rows: ExonChain, expected: ExonChain) -> list[Part] | None:
    """Give the bases that rows add to a CDS, if they complete a codon at its end."""
    parts = cds.coding.parts
    last, strand = parts[-1].last_base, parts[-1].strand
    bases = ExonChain(row for row in rows if row.strand == strand and row.length <= 3).bases()
    inside = 0
    if last in bases:
        inside = sum(base in bases for base in parts.cut(parts.length - 3).bases())
    downstream = sorted((base for base in bases if (base - last) * strand > 0), reverse=strand < 0)
    after = downstream[: 3 - inside]
    if expected:
        is_next = after[: expected.length] == expected.bases()[: len(after)]
    else:
        is_next = cds.is_only or after[:1] in ([], [last + strand])
    if is_next and inside + len(after) == 3:
        return [Part(base, base + 1, strand) for base in after]
    return None


def _join_misplaced_stop(cds: Draft, rows: ExonChain, completion: Completion) -> bool:
    """A stop codon that touches the 5' end shows the strand to be wrong, but not the span."""
    head, *rest = cds.parts
    if len(rows) > 1 or rows[0].length != 3 or rows[0].strand != (head.strand or 1):
        return False
    if rows[0].last_base + rows[0].strand != ExonChain.of([head])[0].first_base:
        return False
    cds.feature.location = joined([extent([head, *rows.locations()]) or head, *rest])
    completion.warn(kinds.STOP_AT_START, "", cds)
    return True


def _lengthen(draft: Draft, more: list[Part]) -> None:
    """Add bases at a feature's 3' end, as a part of their own unless they touch it."""
    parts = list(draft.parts)
    for start, end, strand in more:
        last = parts.pop()
        if strand > 0 and start == last.end:
            parts.append(SimpleLocation(last.start, end, last.strand))
        elif strand < 0 and end == last.start:
            parts.append(SimpleLocation(start, last.end, last.strand))
        else:
            parts += [last, span(start, end, last.strand)]
    if more:
        draft.feature.location = joined(parts)


def _make_room(cds: CdsDraft, old_end: int, exons: ExonChain, completion: Completion) -> None:
    """Lengthen the exon, transcript and gene that end in or just before an added stop codon."""
    (last,), transcript = ExonChain.of(cds.draft.parts[-1:]), cds.transcript
    if transcript and exons and not exons.has_base(last.last_base):
        parts = ExonChain.of(cds.draft.parts)
        for exon in transcript.exon_drafts:
            own = ExonChain.of(exon.parts)[-1]
            if own.first_base == exons[-1].first_base:
                # An exon grows no further than the part of the CDS that it ends in.
                for part in parts:
                    if part.has_base(own.last_base):
                        _reach(exon, old_end, part, completion)
                transcript.exons[-1] = exon.parts[-1]
        # A stop codon may be an exon of its own that has no row.
        if not ExonChain.of(transcript.exons).has_base(last.last_base):
            transcript.exons.append(cds.draft.parts[-1])
    for holder in (transcript.draft if transcript else cds.lineage.transcript, cds.lineage.gene):
        if holder and holder.parts:
            _reach(holder, old_end, last, completion)


def _reach(holder: Draft, old_end: int, part: Part, completion: Completion) -> None:
    own, strand = ExonChain.of(holder.parts)[-1], part.strand
    missing = (part.last_base - own.last_base) * strand
    if own.strand == strand and missing > 0 and (own.last_base - old_end) * strand >= 0:
        _lengthen(holder, [own.next_bases(missing)])
        completion.warn(kinds.STOP_OUTSIDE_FEATURE, "", holder)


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
    return _bases_after(cds, exons_around(cds, completion), completion)


def _bases_after(cds: CdsDraft, exons: ExonChain, completion: Completion) -> ExonChain:
    parts = cds.coding.parts
    if not exons and (trailer := _trailer(cds, completion)):
        return _between(parts[-1], trailer, cds, completion)
    return _along(parts, exons, completion)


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
    missing = 3 - found.length
    if not missing or (last is not None and not completion.bases):
        return found
    beyond, size = (found or parts)[-1].next_bases(missing), completion.circumference
    if beyond.start < 0 and size:
        around = wrapped(span(beyond.start + size, beyond.end + size, beyond.strand), size)
        found += ExonChain.of(parts_of(around))
    elif beyond.start >= 0 and beyond.end <= (2 * size or completion.length or beyond.end):
        found.append(beyond)
    return found
