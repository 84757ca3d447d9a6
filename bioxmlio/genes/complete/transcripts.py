"""Steps that find the transcripts, give each its exons and polypeptides, and then splice it."""

from __future__ import annotations

from Bio.SeqFeature import SeqFeature, SimpleLocation

from ...records.drafts import Draft
from ...records.feature_types import CODONS, EXONS, GENES, TRANSCRIPTS, UNTYPED, UTRS
from ...records.features import NO_ID, Location, ends_of, label, new_feature, place_of, span
from ...records.locations import (
    extent,
    in_transcription_order,
    is_empty_span,
    is_plain,
    joined,
    local_parts,
    overlapping,
    plain_places,
    to_text,
    wrapped,
)
from ...records.qualifier_positions import STATED_SPAN
from ...records.unique_names import UniqueNames
from ...reporting.log import kinds
from ..coding.exons import (
    ExonChain,
    as_exons,
    each_once,
    exons_for,
    fits,
    gap_between,
    is_by_position,
    is_on_both_strands,
    parts_by_position,
    possible_orders,
    with_abutting_joined,
    without_overlaps,
)
from ..hierarchy import is_trans_spliced
from ..problems import span_against_exons
from .completion import Completion, Relatives, TranscriptDraft


def retype_empty_exons(completion: Completion) -> None:
    """Make a plain feature of an exon that has no bases. A row for it would show one base."""
    for draft in completion.drafts:
        if draft.feature.type in EXONS and draft.parents and is_empty_span(draft.feature.location):
            draft.qualifiers.setdefault("source_type", [draft.type])
            draft.feature.type = UNTYPED
            completion.warn(kinds.EMPTY_EXON, "", draft)


def give_cds_to_mrnas(completion: Completion) -> None:
    """Move a CDS from its gene to an mRNA of that gene which can give it, and has no other."""
    relatives, has_moved = completion.relatives, False
    taken: set[Draft] = set()
    for cds in completion.of_type("CDS"):
        if len(cds.parents) != 1 or (gene := cds.parents[0]).type not in GENES or not cds.parts:
            continue
        mrnas = relatives.children(gene, "mRNA")
        free = [mrna for mrna in mrnas if mrna not in taken and _can_take(mrna, cds, completion)]
        if not free:
            continue
        mrna = min(free, key=lambda mrna: sum(map(len, mrna.parts)))
        moved = [cds]
        if len(mrnas) == len(relatives.children(gene, "CDS")) == 1:
            if not relatives.all_children(mrna):
                moved += relatives.children(gene, *EXONS, *UTRS, *CODONS)
        for part in moved:
            part.parents = [mrna if parent is gene else parent for parent in part.parents]
        completion.warn(kinds.CDS_BESIDE_MRNA, label(mrna.feature), cds)
        taken.add(mrna)
        has_moved = True
    if has_moved:
        completion.relatives = Relatives(completion.drafts)


def _can_take(mrna: Draft, cds: Draft, completion: Completion) -> bool:
    if completion.relatives.children(mrna, "CDS"):
        return False
    rows = completion.relatives.children(mrna, *EXONS)
    exons = ExonChain.of(parts_by_position(row.feature for row in rows) or mrna.parts)
    if rows or len(exons) > 1:
        return fits(exons, ExonChain.of(cds.parts))
    return exons.covers(ExonChain.of(cds.parts))


def find_transcripts(completion: Completion) -> None:
    relatives, parents = completion.relatives, completion.relatives.parents
    for draft in completion.drafts:
        # Only a parent can be a transcript by its exons.
        could_be_one = draft in parents or draft.feature.type in TRANSCRIPTS
        if could_be_one and relatives.is_transcript(draft):
            draft.is_spliced = True
            add_transcript(draft, completion)


def take_parents_of_exons(completion: Completion) -> None:
    """In GAME, even a gene that has exons may have a CDS that is cut from them."""
    for exon in completion.of_types(EXONS):
        for parent in exon.parents:
            if parent not in completion.transcripts:
                add_transcript(parent, completion)


def add_transcript(draft: Draft, completion: Completion) -> None:
    exons, coding = [], []
    for child in completion.relatives.all_children(draft):
        if child.feature.type in EXONS and child.parts:
            exons.append(child)
        elif child.feature.type == "CDS" and child.parts:
            coding.append(child)
    if rank_of := completion.rank_of:
        exons.sort(key=lambda exon: rank_of(exon, draft))
    as_given = each_once([part for exon in exons for part in exon.parts])
    by_position = in_transcription_order(as_given)
    row = draft.feature.location
    transcript = TranscriptDraft(draft, exons, coding, as_given, by_position, row)
    completion.transcripts[draft] = transcript
    _read_trans_splicing_marks(transcript, completion)


def _read_trans_splicing_marks(transcript: TranscriptDraft, completion: Completion) -> None:
    if is_on_both_strands(transcript.exons):
        draft = transcript.draft
        relatives = [*completion.lineage(draft), *completion.relatives.all_children(draft)]
        transcript.is_said_to_be_in_trans |= any(map(is_trans_spliced, relatives))


def allow_merged_transcripts(completion: Completion) -> None:
    """BDGP's exporter gave one id to transcripts with equal ends."""
    for transcript in completion.transcripts.values():
        transcript.may_be_merged = True


def link_polypeptides(completion: Completion) -> None:
    """A polypeptide belongs to the first transcript that it derives from, or is a part of."""
    for draft in completion.of_type("polypeptide"):
        if found := transcripts_of(draft, completion):
            transcript = completion.transcripts[found[0]]
            transcript.polypeptides.append(draft)
            transcript.is_said_to_be_in_trans |= is_trans_spliced(draft)


def transcripts_of(draft: Draft, completion: Completion) -> list[Draft]:
    return [one for one in draft.sources() if one in completion.transcripts]


def link_polypeptides_of_genes(completion: Completion) -> None:
    """One that derives from a gene belongs to that gene's only transcript, if it starts there."""
    for draft in completion.of_type("polypeptide"):
        if transcripts_of(draft, completion) or not draft.parts:
            continue
        gene = completion.lineage(draft).gene
        children = completion.relatives.all_children(gene) if gene else []
        isoforms = [
            completion.transcripts[one] for one in children if one in completion.transcripts
        ]
        if len(isoforms) == 1 and isoforms[0].draft.type in ("mRNA", "transcript"):
            head = ExonChain.of(draft.parts)[0]
            if ExonChain.of(isoforms[0].exons).offset_of(head.first_base, head.strand) is not None:
                isoforms[0].polypeptides.append(draft)


def list_exon_orders(completion: Completion) -> None:
    """List the orders that each transcript's exons may have, the likeliest first.

    They need not be in order of position. A row past the end of a circle, or a cDNA, may decide.
    """
    for draft, transcript in completion.transcripts.items():
        as_given = transcript.exons_as_given
        if transcript.is_numbered or (
            as_given == transcript.exons and not completion.circumference
        ):
            continue
        coding = transcript.cds_drafts + transcript.polypeptides
        trans_spliced = any(map(is_trans_spliced, [*completion.lineage(draft), *coding]))
        row, circle = transcript.row, completion.circumference
        orders = possible_orders(as_given, trans_spliced=trans_spliced, circumference=circle)
        if len(orders) > 1 and row is not None and wrapped(row, circle) is not row:
            meeting = [order for order in orders if _meets_across_origin(row, order, circle)]
            orders = meeting or orders
        if len(orders) > 1 and (cdna := draft.residues.upper().replace("U", "T")):
            proven = [one for one in orders if completion.bases.spliced(ExonChain.of(one)) == cdna]
            orders = proven or orders
        transcript.exons, *transcript.other_orders = orders


def infer_missing_exons(completion: Completion) -> None:
    """Give a transcript that has no exon rows, and no parts of its own, those of its CDS."""
    for draft, transcript in completion.transcripts.items():
        if not transcript.exon_drafts and len(draft.parts) < 2:
            transcript.exons = implied_exons(draft, completion)
            _read_trans_splicing_marks(transcript, completion)


def join_utrs_to_exons(completion: Completion) -> None:
    """Make a UTR row beyond the first or last exon a part of its transcript, as gffread does."""
    holders = {parent for utr in completion.of_types(UTRS) for parent in utr.parents}
    added: dict[Draft, list[Draft]] = {}
    for draft, transcript in completion.transcripts.items():
        if draft in holders and (exons := _exons_with_utrs(transcript, completion)):
            added[draft] = _refit_exon_rows(transcript, exons)
            completion.warn(kinds.UTR_BESIDE_EXON, "", draft)
    if any(added.values()):
        names = UniqueNames()
        names.taken.update(draft.feature.id for draft in completion.drafts)
        for draft, rows in added.items():
            for row in rows:
                row.name = row.feature.id = names.unique(f"{draft.feature.id}:exon")
                row.qualifiers["ID"] = [row.name]
        drafts = completion.drafts
        completion.drafts = [new for draft in drafts for new in (draft, *added.get(draft, ()))]
        completion.relatives = Relatives(completion.drafts)


def _exons_with_utrs(transcript: TranscriptDraft, completion: Completion) -> list[SimpleLocation]:
    """Return the exons with the UTRs that run beyond them, or none if no UTR does."""
    exons, inner = transcript.exons, extent(transcript.exons)
    if not transcript.exon_drafts or inner is None:
        return []
    beyond = [
        (row.type, part)
        for row in completion.relatives.children(transcript.draft, *UTRS, *CODONS)
        for part in row.parts
        if part.strand == inner.strand and (part.start < inner.start or part.end > inner.end)
    ]
    if UTRS.isdisjoint(kind for kind, _ in beyond):
        return []
    if overlapping(exons) or not is_by_position(exons):
        return []
    # Across the origin of a circle, position does not tell at which end a UTR lies.
    if completion.circumference and not _is_within(transcript.row, [part for _, part in beyond]):
        return []
    # One row may span the introns of its UTR.
    pieces = without_overlaps([piece for _, part in beyond for piece in _outside(part, inner)])
    # Exons that only abut each other stay apart.
    ascending = sorted(exons, key=ends_of)
    low = [piece for piece in pieces if piece.start < inner.start]
    high = [piece for piece in pieces if piece.start >= inner.start]
    ascending[:1] = with_abutting_joined([*sorted(low, key=ends_of), ascending[0]])
    ascending[-1:] = with_abutting_joined([ascending[-1], *sorted(high, key=ends_of)])
    return in_transcription_order(ascending)


def _is_within(row: Location | None, parts: list[SimpleLocation]) -> bool:
    return is_plain(row) and ExonChain.of([row]).covers(ExonChain.of(parts))


def _outside(part: SimpleLocation, inner: SimpleLocation) -> list[SimpleLocation]:
    ends = [(part.start, min(part.end, inner.start)), (max(part.start, inner.end), part.end)]
    return [span(int(start), int(end), part.strand) for start, end in ends if start < end]


def _refit_exon_rows(transcript: TranscriptDraft, exons: list[SimpleLocation]) -> list[Draft]:
    """Lengthen the rows of a transcript's exons, and return the new rows that it needs."""
    draft, added = transcript.draft, []
    for exon in [exon for exon in exons if exon not in transcript.exons]:
        inside = [row for row in transcript.exon_drafts if gap_between(row.parts[0], exon) < 0]
        if len(inside) == 1 and inside[0].parents == [draft]:
            inside[0].feature.location = exon
            continue
        # Another transcript may end where its exon does.
        for row in inside:
            row.parents = [parent for parent in row.parents if parent is not draft]
            transcript.exon_drafts.remove(row)
        added.append(Draft(new_feature(exon, "exon", NO_ID, {}), [], {}, draft.line))
        added[-1].parents = [draft]
    transcript.exons = exons
    transcript.exon_drafts += added
    return added


def implied_exons(transcript: Draft, completion: Completion) -> list[SimpleLocation]:
    """Give the exons that a transcript's CDS, codons and untranslated regions imply."""
    coding = completion.relatives.children(transcript, "CDS")
    # What lies between two CDS need not be an intron.
    if len(coding) != 1:
        return abutting_parts(transcript, completion)
    parts = coding[0].parts
    if is_by_position(parts):
        others = completion.relatives.children(transcript, *UTRS, *CODONS)
        pieces = coding + [one for one in others if one.parts[0].strand == parts[0].strand]
        parts = _with_stop_codon_gap(parts[-1], parts_by_position([one.feature for one in pieces]))
    return _stretched(as_exons(parts), transcript.feature.location)


def _with_stop_codon_gap(last: SimpleLocation, parts: list[SimpleLocation]) -> list[SimpleLocation]:
    """Three bases between a CDS and its UTR are no intron, even if they are no stop codon."""
    codon = ExonChain.of([last])[0].next_bases(3)
    if any(part.first_base == codon.next_bases(1).first_base for part in ExonChain.of(parts)):
        return in_transcription_order([*parts, span(codon.start, codon.end, last.strand)])
    return parts


def abutting_parts(transcript: Draft, completion: Completion) -> list[SimpleLocation]:
    """Join the untranslated regions, if there are any, to the CDS parts that they touch."""
    untranslated = completion.relatives.children(transcript, *UTRS)
    if not untranslated:
        return []
    pieces = completion.relatives.children(transcript, "CDS") + untranslated
    return with_abutting_joined(parts_by_position([one.feature for one in pieces]))


def _stretched(exons: list[SimpleLocation], stated: Location | None) -> list[SimpleLocation]:
    """Run the outermost exons out to the transcript's own ends."""
    whole, own = extent(exons), extent([stated])
    if whole is None or own is None:
        return exons
    return [
        span(
            int(min(own.start, exon.start) if exon.start == whole.start else exon.start),
            int(max(own.end, exon.end) if exon.end == whole.end else exon.end),
            exon.strand,
        )
        for exon in exons
    ]


def choose_among_overlapping_exons(completion: Completion) -> None:
    for transcript in completion.transcripts.values():
        choose_exons(transcript, completion)


def choose_exons(transcript: TranscriptDraft, completion: Completion) -> None:
    """Of the chains in a merged transcript, take one: that of its first CDS."""
    draft, exons = transcript.draft, transcript.exons
    if not overlapping(exons):
        return
    if not draft.patches:
        completion.log.warn(kinds.ONE_EXON_CHAIN, "", draft.line, label(draft.feature))
    used = [cds.translation.exons for cds in transcript.derived if cds.translation]
    if not transcript.derived:
        stated = [ExonChain.of(cds.parts) for cds in transcript.cds_drafts]
        used = [exons_for(parts, ExonChain.of(exons), ExonChain.of(exons)) for parts in stated]
    transcript.exons = without_overlaps(exons, used[0] if used else ())


def splice_transcripts(completion: Completion) -> None:
    """The exons count for more than the transcript's own span."""
    for draft, transcript in completion.transcripts.items():
        if transcript.exons and draft.is_spliced:
            note_other_span(transcript, draft.feature.location, completion)
            splice(draft.feature, transcript.exons)


def splice_rows(completion: Completion) -> None:
    for draft, transcript in completion.transcripts.items():
        if transcript.exons:
            splice_row(transcript, draft.feature.location, completion)


def splice_row(transcript: TranscriptDraft, row: Location | None, completion: Completion) -> None:
    """In GFF3 only the transcript's own row says whether its ends are open."""
    feature, exons = transcript.draft.feature, transcript.exons
    if _is_around(row, exons):
        feature.location = joined(exons) if len(exons) > 1 else feature.location
        return
    is_noted = note_other_span(transcript, row, completion)
    if row is None or not has_same_ends(row, exons):
        feature.location = joined(exons)
    elif is_noted or _spans(local_parts(row)) != _spans(exons):
        feature.location = with_ends_of(row, exons)


def _is_around(row: Location | None, exons: list[SimpleLocation]) -> bool:
    """Tell whether exons follow each other from one end of a row to the other, as is usual."""
    places = plain_places(exons)
    if not (places and is_plain(row)):
        return False
    low, high = (places[0], places[-1])[:: places[0][2]]
    return bool(place_of(row) == (low[0], high[1], low[2]))


def _spans(parts: list[SimpleLocation]) -> set[tuple[int, int]]:
    return {(int(part.start), int(part.end)) for part in parts}


def note_other_span(
    transcript: TranscriptDraft, stated: Location | None, completion: Completion
) -> bool:
    """Keep a span that is not that of the exons in a qualifier. Tell whether there is one."""
    draft, exons = transcript.draft, transcript.exons
    if stated is None or _meets_across_origin(stated, exons, completion.circumference):
        return False
    if is_on_both_strands(exons) and _is_known_as_trans_spliced(transcript, completion):
        return False
    kind, detail = span_against_exons(stated, exons)
    if kind:
        draft.qualifiers.setdefault(STATED_SPAN, [to_text(stated)])
        completion.warn(kind, f"{detail}; the exons were used", draft)
    return bool(kind)


def _meets_across_origin(stated: Location, exons: list[SimpleLocation], circle: int) -> bool:
    """A row may run past the end of a circle, where its exons begin again from 1."""
    row, chain = ExonChain.of(local_parts(stated)), ExonChain.of(exons)
    if not (circle and row):
        return False
    ends = [(one[0].first_base % circle, one[-1].last_base % circle) for one in (row, chain)]
    return ends[0] == ends[1]


def _is_known_as_trans_spliced(transcript: TranscriptDraft, completion: Completion) -> bool:
    """The file says so, or a stored protein proves it."""
    if transcript.is_said_to_be_in_trans:
        return True
    return any(
        cds.translation and cds.translation.verdict and is_on_both_strands(cds.draft.parts)
        for cds in completion.coding
        if cds.transcript is transcript
    )


def splice(transcript: SeqFeature, exons: list[SimpleLocation]) -> None:
    stated, transcript.location = transcript.location, joined(exons)
    if stated is not None and has_same_ends(stated, exons) and not is_plain(stated):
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
        if draft.feature.type == "transcript" and transcript.cds_drafts:
            draft.feature.type = "mRNA"


def mark_trans_splicing(completion: Completion) -> None:
    """Exons out of order show it, except on a circle, where they may only cross the origin."""
    for draft, transcript in completion.transcripts.items():
        if is_by_position(transcript.exons):
            continue
        if not completion.circumference or is_on_both_strands(transcript.exons):
            for one in (draft, *transcript.cds_drafts):
                one.qualifiers.setdefault("trans_splicing", [""])


def inherit_trans_splicing(completion: Completion) -> None:
    for draft, transcript in completion.transcripts.items():
        if "trans_splicing" in draft.feature.qualifiers:
            for cds in transcript.cds_drafts:
                cds.qualifiers.setdefault("trans_splicing", [""])
