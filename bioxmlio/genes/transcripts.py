"""The order of a transcript's exons, and its spliced location."""

from __future__ import annotations

from collections.abc import Sequence
from operator import is_

from Bio.SeqFeature import SimpleLocation

from ..records.feature_types import EXONS, UTRS
from ..records.features import Location, ends_of, label, span
from ..records.locations import (
    extent,
    in_transcription_order,
    is_plain,
    joined,
    overlapping,
    parts_of,
    to_text,
)
from ..records.qualifier_positions import STATED_SPAN
from ..records.residues import Part
from ..roundtrip.drafts import Draft
from .context import Context
from .exon_chains import (
    as_parts,
    distinct_parts,
    end_base,
    exon_chain,
    fused,
    is_by_position,
    is_on_both_strands,
    lengthened,
    offset_of,
    possible_orders,
    without_overlaps,
)
from .family import Family, is_trans_spliced, last_base, lineage, parts_in


def exon_orders(
    transcript: Draft, exons: list[Draft], coding: list[Draft], context: Context
) -> list[list[SimpleLocation]]:
    """List the chains that a transcript's exons may form, the likeliest first."""
    if rank_of := context.rank_of:
        exons = sorted(exons, key=lambda exon: rank_of(exon, transcript))
    parts = distinct_parts([exon.feature.location for exon in exons])
    by_position = in_transcription_order(parts)
    is_as_given = all(map(is_, parts, by_position)) and not context.circumference
    if is_as_given or not context.completes:
        return [by_position]
    trans_spliced = is_trans_spliced([*lineage(transcript), *coding])
    orders = possible_orders(
        parts, trans_spliced=trans_spliced, circumference=context.circumference
    )
    if len(orders) > 1 and context.bases and (cdna := transcript.residues):
        cdna = cdna.upper().replace("U", "T")
        orders = [one for one in orders if context.bases.spliced(as_parts(one)) == cdna] or orders
    return orders


def follows(order: list[SimpleLocation], cds: Draft) -> bool:
    """Tell whether a chain of exons has the parts of a CDS in their order."""
    if is_by_position(order) and is_by_position(parts_in(cds)):
        return True
    chain = as_parts(order)
    found = [offset_of(chain, start, strand) for start, _, strand in as_parts(parts_in(cds))]
    offsets = [offset for offset in found if offset is not None]
    return offsets == sorted(offsets)


def chain_without_exons(
    transcript: Draft, family: Family, context: Context
) -> list[SimpleLocation]:
    """Give the exons that a transcript's CDS and untranslated regions imply."""
    coding, untranslated = family.children(transcript, "CDS"), family.children(transcript, *UTRS)
    pieces = [one.feature.location for one in coding + untranslated]
    if not context.completes:
        return fused(exon_chain(pieces)) if untranslated and not context.derives else []
    # What lies between two CDS need not be an intron.
    if len(coding) != 1:
        return fused(exon_chain(pieces)) if untranslated else []
    parts = parts_in(coding[0])
    if not is_by_position(parts):
        chain = fused(parts, overlaps=True)
    else:
        chain = fused(exon_chain(pieces), overlaps=True)
    return _stretched(chain, transcript.feature.location)


def _stretched(chain: list[SimpleLocation], stated: Location | None) -> list[SimpleLocation]:
    """Run the outermost parts out to the transcript's own ends."""
    whole, own = extent(chain), extent([stated])
    if whole is None or own is None:
        return chain
    return [
        span(
            int(min(own.start, part.start) if part.start == whole.start else part.start),
            int(max(own.end, part.end) if part.end == whole.end else part.end),
            part.strand,
        )
        for part in chain
    ]


def make_room(cds: Draft, old_end: int, holders: list[Draft], context: Context) -> None:
    """Lengthen each exon, transcript and gene that ends in or just before an added stop codon."""
    if old_end == last_base(cds):
        return
    parts = as_parts(parts_in(cds))
    strand = parts[-1][2]
    for holder in holders:
        own = list(parts_in(holder))
        if not own or as_parts(own)[-1][2] != strand:
            continue
        last = last_base(holder)
        # An exon grows no further than the part of the CDS that it ends in.
        is_exon = holder.feature.type in EXONS
        within = [part for part in parts if not is_exon or offset_of([part], last) is not None]
        reach = end_base(within[-1], five_prime=False) if within else last
        if old_end * strand <= last * strand < reach * strand:
            more = (last + 1, reach + 1, 1) if strand > 0 else (reach, last, -1)
            holder.feature.location = joined(own[:-1] + lengthened(own[-1], more))
            context.warn("a feature ended before its stop codon, and was lengthened", "", holder)


def splice(
    transcript: Draft, chain: list[SimpleLocation], used: Sequence[Part], context: Context
) -> None:
    """Give a transcript the location of its exons. Its CDS has ``used`` some of them."""
    feature, conventions = transcript.feature, context.conventions
    stated = feature.location
    if conventions.merges_transcripts and overlapping(chain):
        if not transcript.patches:
            kind = "a transcript has overlapping exons, and its location is one chain of them"
            context.log.warn(kind, "", transcript.line, label(feature))
        chain = without_overlaps(chain, used)
    own = extent([stated])
    whole = None if own is None else extent(chain)
    has_same_ends = own is not None and whole is not None and ends_of(own) == ends_of(whole)
    if conventions.states_parts and (stated is not None or not context.derives):
        if len(chain) < 2 or len(parts_of(stated)) != 1:
            return
        fits = has_same_ends if context.completes else own == whole
        if not fits or overlapping(chain):
            if context.completes:
                kind = "a transcript's exons overlap or do not reach its ends, so it is not spliced"
                context.warn(kind, "", transcript)
            return
    if has_same_ends and stated is not None and not is_plain(stated):
        chain = _with_ends_of(stated, chain)
    elif conventions.states_parts and stated is not None:
        chain = [span(int(part.start), int(part.end), part.strand) for part in chain]
    feature.location = joined(chain)
    if stated is not None and not has_same_ends and not is_on_both_strands(chain):
        feature.qualifiers.setdefault(STATED_SPAN, [to_text(stated)])


def _with_ends_of(stated: Location, chain: list[SimpleLocation]) -> list[SimpleLocation]:
    """Keep the open ends of a transcript's own span."""
    return [
        SimpleLocation(
            stated.start if part.start == stated.start else int(part.start),
            stated.end if part.end == stated.end else int(part.end),
            part.strand,
        )
        for part in chain
    ]
