"""Steps that cut a CDS from its transcript's exons, given its start codon or its span.

Where a transcript has several chains of exons, a search finds the one that gives its protein.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from Bio.SeqFeature import SimpleLocation

from ...records.drafts import Draft
from ...records.locations import Part, overlapping
from ...records.residues import UNKNOWN, Bases
from ...reporting.log import kinds
from ..coding.coding_sequence import Coding
from ..coding.exons import ExonChain, parts_by_position
from ..coding.translation import Bounds, Translation, translate_along
from ..problems import other_stated_length
from .completion import CdsDraft, Completion, TranscriptDraft
from .phases import choose_frame
from .transcripts import transcripts_of

MOST_STEPS = 20_000
_RESIDUES_TO_FIND = 30
_MOST_STARTS = 100


def translate_derived_cds(completion: Completion) -> None:
    """Read each along the likeliest order of exons, unless its stored protein proves another."""
    for transcript in completion.transcripts.values():
        coding = transcript.derived
        found = [_along(transcript.exons, cds, transcript, completion) for cds in coding]
        can_prove = completion.bases and any(cds.coding.known_protein for cds in coding)
        for order in transcript.other_orders:
            if can_prove and not _all_agree(found):
                trial = [_along(order, cds, transcript, completion) for cds in coding]
                if _all_agree(trial):
                    transcript.exons, found = order, trial
        for cds, translation in zip(coding, found, strict=True):
            cds.translation = translation


def _all_agree(translations: list[Translation | None]) -> bool:
    return all(one and one.agrees for one in translations)


def _along(
    order: list[SimpleLocation], cds: CdsDraft, transcript: TranscriptDraft, completion: Completion
) -> Translation | None:
    exons = ExonChain.of(order or transcript.draft.parts)
    search = transcript.may_be_merged or overlapping(order)
    if not cds.coding.parts:
        # Without a start codon, only the stored protein can show the frame.
        return _proven(exons, cds, completion, exons.cut(0, 3).bases())
    if transcript.starts:
        return _from_start(exons, cds, completion, search=search)
    return _within_span(exons, cds, completion, search=search)


def _from_start(
    exons: ExonChain, cds: CdsDraft, completion: Completion, *, search: bool
) -> Translation | None:
    coding, head = cds.coding, cds.coding.parts[0]
    bounds = Bounds(head.first_base, head.strand)
    if cds.draft.type == "start_codon":
        coding.open_end = coding.recoding.lacks_stop
    stops = (
        completion.relatives.children(cds.transcript.draft, "stop_codon") if cds.transcript else []
    )
    if cds.is_only and stops:
        bounds.last_base, bounds.includes_stop = _end_of_stop_codon(stops, exons), True
    elif cds.draft.type == "polypeptide":
        bounds.last_base = coding.parts[-1].last_base
        bounds.includes_stop = completion.polypeptide_has_stop
    translation = best_translation(exons, coding, bounds, completion.bases, search=search)
    if translation or not exons.has_base(head.first_base):
        return translation
    # Some exporters always count the codon's end downwards, or upwards, from its start.
    edges = (head.first_base, head.first_base - head.strand, head.last_base)
    if translation := _proven(exons, cds, completion, edges):
        translation.warnings[kinds.START_TURNED] = ""
    return translation


def _end_of_stop_codon(stops: list[Draft], exons: ExonChain) -> int:
    """Give its last base. Its span may take no heed of an intron."""
    spans = ExonChain.of(parts_by_position(one.feature for one in stops))
    begin = exons.offset_of(spans[0 if spans.length <= 3 else -1].first_base)
    if begin is not None and not exons.has_base(spans[-1].last_base):
        return next(iter(exons.cut(begin + 2, begin + 3).bases()), spans[-1].last_base)
    return spans[-1].last_base


def _proven(
    exons: ExonChain, cds: CdsDraft, completion: Completion, first_bases: Iterable[int]
) -> Translation | None:
    """Find the first base from which the exons give the stored protein."""
    if completion.bases and cds.coding.known_protein:
        for base in first_bases:
            translation = best_translation(exons, cds.coding, Bounds(base), completion.bases)
            if translation and translation.agrees:
                return translation
    return None


def find_starts_by_protein(completion: Completion) -> None:
    """Look for the stored protein in the exons, where a start codon lies outside them.

    BioPerl once wrote every start codon as 1..3, which may lie in an exon by chance.
    """
    for cds in completion.derived:
        transcript, start = cds.transcript, cds.coding.parts
        if not (transcript and transcript.starts and start and cds.coding.known_protein):
            continue
        if not cds.translation or (start[0].start == 0 and not cds.translation.agrees):
            exons = ExonChain.of(transcript.exons)
            if found := _proven(exons, cds, completion, _likely_starts(exons, cds, completion)):
                found.warnings[kinds.START_MISPLACED] = ""
                cds.translation = found


def _likely_starts(exons: ExonChain, cds: CdsDraft, completion: Completion) -> list[int]:
    bases = completion.bases.spliced(exons) or ""
    offsets = cds.coding.likely_first_codons(bases, _RESIDUES_TO_FIND)
    return [exons.cut(one, one + 1)[0].first_base for one in offsets[:_MOST_STARTS]]


def leave_transcripts_without_exons(completion: Completion) -> None:
    """A dump may give a transcript only its span and its length. The span has the introns too."""
    doubtful = set()
    for draft, transcript in completion.transcripts.items():
        length = None if transcript.exon_drafts else other_stated_length(draft.feature)
        if length and not any(len(cds.parts) > 1 for cds in transcript.cds_drafts):
            detail = f"seqlen is {length}, and the span {len(draft.parts[0])}"
            completion.warn(kinds.MISSING_EXONS, detail, draft)
            doubtful.add(transcript)

    def is_sure(cds: CdsDraft) -> bool:
        is_proven = cds.coding.known_protein and cds.translation and cds.translation.verdict
        return cds.transcript not in doubtful or bool(is_proven)

    if doubtful:
        completion.derived = list(filter(is_sure, completion.derived))
        completion.stated = list(filter(is_sure, completion.stated))


def _within_span(
    exons: ExonChain, cds: CdsDraft, completion: Completion, *, search: bool
) -> Translation | None:
    draft, parts = cds.draft, cds.coding.parts
    whole = Part(min(one.start for one in parts), max(one.end for one in parts), parts[0].strand)
    if _runs_backwards(whole, exons):
        first_base, last_base = whole.first_base - whole.strand, whole.last_base + whole.strand
        is_cut = False
    elif inside := _exonic_parts(whole, exons):
        first_base, last_base = inside[0].first_base, inside[-1].last_base
        is_cut = not (inside.has_base(whole.start) and inside.has_base(whole.end - 1))
    else:
        return None
    bounds = Bounds(first_base, last_base=last_base)
    # The format's habit counts only where nothing else tells.
    has_last_base = completion.bases.between(last_base, last_base + 1) != UNKNOWN
    if draft.type == "polypeptide" and not (cds.coding.stored or has_last_base):
        bounds.includes_stop = completion.polypeptide_has_stop
    if draft.stated_parts or "codon_start" in draft.qualifiers:
        begin, last = exons.offset_of(first_base) or 0, exons.offset_of(last_base) or 0
        choose_frame(cds, exons.cut(begin, last + 1), completion)
    translation = best_translation(exons, cds.coding, bounds, completion.bases, search=search)
    if translation and is_cut:
        translation.warnings[kinds.POLYPEPTIDE_CUT] = ""
    return translation


def _is_in_order(exons: ExonChain) -> bool:
    starts = [exon.first_base * exon.strand for exon in exons]
    return len({exon.strand for exon in exons}) == 1 and starts == sorted(starts)


def _runs_backwards(span: Part, exons: ExonChain) -> bool:
    """Where the 5' end lies beyond the 3' end, a span seems to be on the other strand."""
    return {exon.strand for exon in exons} == {-span.strand} and not _is_in_order(exons)


def _exonic_parts(span: Part, exons: ExonChain) -> ExonChain:
    """Cut the exons to a span."""
    is_on_one_strand = len({exon.strand for exon in exons}) == 1
    inside = ExonChain()
    for exon in exons:
        part = exon.cut_to(span.start, span.end)
        if part.length > 0 and (part.strand == span.strand or not is_on_one_strand):
            inside.append(part)
    if inside and _is_in_order(exons):
        # Overlapping exons need not end in the order in which they begin.
        inside.append(max(inside, key=lambda part: part.last_base * part.strand))
    return inside


def make_derived_cds(completion: Completion) -> None:
    """Turn each start codon or polypeptide that could be read into its CDS."""
    for cds in completion.derived:
        draft, transcript = cds.draft, cds.transcript
        assert transcript, "a CDS is derived from the exons of its transcript"
        if cds.translation:
            adopt(draft, transcripts_of(draft, completion) or [transcript.draft])
            draft.feature.type, draft.feature.location = "CDS", cds.translation.location
            transcript.cds_drafts.append(draft)
        elif draft.parts and not draft.patches:
            kind = kinds.START_OUTSIDE if transcript.starts else kinds.POLYPEPTIDE_OUTSIDE
            completion.warn(kind, "", draft, cds.known_as)
    completion.derived = [cds for cds in completion.derived if cds.translation]


def adopt(cds: Draft, parents: list[Draft]) -> None:
    """A CDS is a part of what its polypeptide derives from."""
    derivations = [("Derives_from", parent) for parent in parents]
    cds.links = [link for link in cds.links if link not in derivations]
    cds.parents = list(dict.fromkeys([*parents, *cds.parents]))


def best_translation(
    exons: ExonChain, coding: Coding, bounds: Bounds, bases: Bases, *, search: bool = False
) -> Translation | None:
    """Read a CDS as stated, or else in a way that gives its stored protein.

    With ``search``, the exons may belong to several transcripts.
    """
    plain = translate_along(_one_chain(exons, bounds) if search else exons, coding, bounds, bases)
    if plain is None or plain.agrees:
        return plain
    if coding.recoding.errors:
        uncorrected = replace(coding, recoding=replace(coding.recoding, errors=()))
        if (found := translate_along(plain.exons, uncorrected, bounds, bases)) and found.agrees:
            return found
    return (_searched(exons, coding, bounds, bases) if search else None) or plain


def _one_chain(exons: ExonChain, bounds: Bounds) -> ExonChain:
    """Leave out each exon that overlaps one before it, or hides the CDS's ends."""
    ends = [base for base in (bounds.first_base, bounds.last_base) if base is not None]
    chain = ExonChain()
    for exon in exons:
        if not chain or not exon.overlaps(chain[-1]):
            chain.append(exon)
        elif any(exon.has_base(end) and not chain.has_base(end) for end in ends):
            chain[-1] = exon
    return chain


def _searched(exons: ExonChain, coding: Coding, bounds: Bounds, bases: Bases) -> Translation | None:
    """Lengthen each chain while it agrees with the stored protein, for a bounded time."""
    needed = coding.stored_length
    without_stop = None
    pending = [[n] for n in reversed(range(len(exons))) if exons[n].has_base(bounds.first_base)]
    steps = MOST_STEPS
    while pending and steps > 0:
        ranks = pending.pop()
        steps -= len(ranks)
        chain = ExonChain(exons[rank] for rank in ranks)
        path = chain.cut(chain.offset_of(bounds.first_base) or 0)
        found = translate_along(chain, coding, bounds, bases) if path.length >= needed else None
        if found and found.agrees:
            if path.length >= needed + 3:
                return found
            without_stop = without_stop or found
        if path.length < needed + 3 and coding.begins_stored(bases.spliced(path) or ""):
            later = reversed(range(ranks[-1] + 1, len(exons)))
            pending += [[*ranks, rank] for rank in later if not exons[rank].overlaps(chain[-1])]
    return without_stop
