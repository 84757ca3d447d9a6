"""Works a gene out again where someone has edited it in a file of ours.

Only readers take these steps. They leave alone what is as we wrote it.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from functools import partial

from Bio.SeqFeature import SimpleLocation

from ..genes.coding.coding_sequence import phases_of
from ..genes.coding.exons import ExonChain, as_exons, gap_between
from ..genes.complete import phases, transcripts
from ..genes.complete.completion import Completion, Step, TranscriptDraft
from ..genes.problems import span_against_exons
from ..records.clipping import frame_of
from ..records.drafts import Draft
from ..records.feature_types import COMMON_TRANSCRIPTS, EXONS, GENES, UTRS
from ..records.features import label, place_of
from ..records.locations import extent, joined, local_parts, overlapping, parts_of, to_text, wrapped
from ..records.qualifier_positions import STATED_SPAN
from ..reporting.log import Log, kinds
from .corrections import (
    INSTEAD_OF,
    LOCATION,
    SCAFFOLD,
    TYPE,
    corrected_keys,
    stored_location,
    stored_texts,
)
from .edits import has_stored_location, name_by_file
from .header import Header

# The id of such an element ends in what it is, but for the row that makes a sequence circular.
_PURPOSE = re.compile(r":(exon|mRNA|gene|span)[0-9]*(?:\.[0-9]+)*$")
_TYPES = {
    "exon": {"exon", "pseudogenic_exon"},
    "mRNA": {"mRNA"},
    "gene": {"gene", "protein_coding_gene"},
    "": {"region"},
}


def steps_for_edits(format: str, header: Header | None) -> list[Step]:
    """Give those that follow the format's frozen steps. GAME gives a transcript no span."""
    if format == "chaos":
        return [_follow_exons_of_spans]
    # Before version 4, nothing marks a transcript that was not spliced when we wrote it.
    is_marked = header is not None and header["version"] >= 4
    return [partial(_follow_exon_rows, is_marked=is_marked), _follow_phases]


def _follow_exons_of_spans(completion: Completion) -> None:
    for draft, transcript in _all_transcripts(completion):
        # A span in Chaos has only one direction, even if we wrote exons on both strands.
        if _are_strands_as_written(transcript):
            transcript.is_said_to_be_in_trans = True
        if transcript.exons and not has_stored_location(draft, transcript.exon_drafts):
            if draft.type in COMMON_TRANSCRIPTS or _had_stored_location(draft):
                transcripts.choose_exons(transcript, completion)
                transcripts.splice_row(transcript, transcript.row, completion)


def _are_strands_as_written(transcript: TranscriptDraft) -> bool:
    shown = [transcript.draft]
    # A transcript that we added is there to show its CDS, which has the corrections.
    if SCAFFOLD in transcript.draft.patches:
        shown += transcript.cds_drafts + transcript.polypeptides
    return any(
        "/trans_splicing" in corrected_keys(one.patches)
        or has_stored_location(one, transcript.exon_drafts)
        for one in shown
    )


def _follow_exon_rows(completion: Completion, *, is_marked: bool) -> None:
    for draft, transcript in _all_transcripts(completion):
        if has_stored_location(draft, transcript.exon_drafts):
            continue
        if is_marked or _had_stored_location(draft):
            is_edited = would_be_spliced_anew(draft, completion)
        else:
            is_edited = _has_other_span(transcript)
        if is_edited:
            if not is_marked:
                _lengthen_outer_exons(transcript, completion)
            transcripts.choose_exons(transcript, completion)
            transcripts.splice_row(transcript, transcript.row, completion)
            draft.feature.location = wrapped(draft.feature.location, completion.circumference)


def _lengthen_outer_exons(transcript: TranscriptDraft, completion: Completion) -> None:
    """Join to the first or last exon a UTR that runs from it to the transcript's own end.

    Releases before 0.4 left that exon short. Any other UTR beyond the exons shows an edit.
    """
    if not transcript.exon_drafts:
        return
    own, inner = extent([transcript.row]), extent(transcript.exons)
    if own is None or inner is None:
        return
    rests = [(own.start, inner.start, inner.strand), (inner.end, own.end, inner.strand)]
    for utr in completion.relatives.children(transcript.draft, *UTRS):
        if len(utr.parts) != 1 or place_of(utr.parts[0]) not in rests:
            continue
        for exon in transcript.exon_drafts:
            # Another transcript may end where the exon does.
            is_own = len(exon.parents) == len(exon.parts) == 1
            if is_own and gap_between(exon.parts[0], utr.parts[0]) == 0:
                old, new = exon.parts[0], extent([*exon.parts, *utr.parts]) or exon.parts[0]
                transcript.exons = [new if part == old else part for part in transcript.exons]
                exon.feature.location = new
                completion.warn(kinds.UTR_BESIDE_EXON, "", transcript.draft)


def would_be_spliced_anew(draft: Draft, completion: Completion) -> bool:
    """Tell whether the frozen steps have left a transcript other than its rows show.

    Without exon rows, its CDS shows its exons.
    """
    if draft not in completion.transcripts:
        transcripts.add_transcript(draft, completion)
    transcript = completion.transcripts[draft]
    if not transcript.exon_drafts and len(local_parts(transcript.row)) == 1:
        transcript.exons = transcripts.implied_exons(draft, completion)
    if not transcript.exons or transcript.row is None:
        return False
    exons = local_parts(wrapped(joined(transcript.exons), completion.circumference))
    is_other = set(ExonChain.of(exons)) != set(ExonChain.of(draft.parts))
    return is_other or _has_other_span(transcript)


def _has_other_span(transcript: TranscriptDraft) -> bool:
    kind, _ = span_against_exons(transcript.row, transcript.exons)
    return bool(kind)


def _all_transcripts(completion: Completion) -> Iterable[tuple[Draft, TranscriptDraft]]:
    """The frozen steps know only the common types."""
    for draft in completion.drafts:
        is_new = completion.relatives.all_children(draft) and draft not in completion.transcripts
        if is_new and completion.relatives.is_transcript(draft):
            transcripts.add_transcript(draft, completion)
    return completion.transcripts.items()


def _had_stored_location(draft: Draft) -> bool:
    return any(name == LOCATION for name, _ in draft.patches)


def _follow_phases(completion: Completion) -> None:
    for draft in completion.drafts:
        if draft.stated_parts and draft.feature.type == "CDS":
            if "/codon_start" not in corrected_keys(draft.patches):
                _follow_phases_of(draft, completion)


def _follow_phases_of(cds: Draft, completion: Completion) -> None:
    rows = [one.location for one in cds.stated_parts]
    parts = parts_of(cds.feature.location)
    if has_stored_location(cds):
        parts = parts_of(stored_location(cds.patches))
    # We cannot tell which row is which part where one is missing, repeated or across the origin.
    places = [place_of(part) for part in local_parts(joined(parts))]
    if len(places) != len(parts) or len(set(places)) != len(rows):
        return
    phase_at = {place_of(one.location): one.phase for one in cds.stated_parts}
    if phase_at.keys() != set(places):
        return
    stated = [phase_at[place] for place in places]
    if stated[0] is not None and stated[0] != frame_of(cds.feature):
        cds.qualifiers["codon_start"] = [str(stated[0] + 1)]
    phases.note_wrong_phases(cds, stated, phases_of(parts, frame_of(cds.feature)), completion)


def keep_edited_scaffolds(drafts: Sequence[Draft], log: Log) -> None:
    """The exons of one transcript are kept together, since some alone would be another gene."""
    scaffolds = [draft for draft in drafts if SCAFFOLD in draft.patches]
    if not scaffolds:
        return
    children: dict[Draft, list[Draft]] = {}
    for draft in drafts:
        for parent in draft.parents:
            children.setdefault(parent, []).append(draft)
    pending = [one for one in scaffolds if _is_edited(one, children.get(one, []))]
    for parent in dict.fromkeys(up for one in scaffolds if one.type in EXONS for up in one.parents):
        exons = [one for one in children[parent] if one.type in EXONS]
        if not _shows_exons(parent, exons, children[parent]):
            pending += exons
            if SCAFFOLD not in parent.patches:
                log.warn(kinds.EDITED_EXONS, "", parent.line, label(parent.feature))
        elif any(map(_is_exon_of_record, exons)):
            pending += [exon for exon in exons if _purpose(exon) != "span"]
    while pending:
        if SCAFFOLD not in (draft := pending.pop()).patches:
            continue
        draft.patches = [patch for patch in draft.patches if patch != SCAFFOLD]
        pending += [one for one in children.get(draft, ()) if one.type in EXONS]
        for parent in draft.parents:
            if _purpose(draft) == "exon":
                pending += [parent, *(one for one in children[parent] if one.type in EXONS)]
            if _purpose(draft) == _purpose(parent) == "mRNA":
                pending.append(parent)
            if parent.name is None and SCAFFOLD not in parent.patches:
                name_by_file(parent)


def _is_exon_of_record(exon: Draft) -> bool:
    """Tell an exon from one that we added, and from a feature that only reads as one."""
    stored = [text for name, text in stored_texts(exon.patches) if name == TYPE]
    return SCAFFOLD not in exon.patches and EXONS.issuperset(stored)


def _purpose(scaffold: Draft) -> str:
    found = _PURPOSE.search(scaffold.feature.id)
    return found[1] if found else ""


def _is_edited(scaffold: Draft, children: list[Draft]) -> bool:
    """We give such an element only its type and its place. A reader adds its gene's symbol."""
    purpose, parents = _purpose(scaffold), scaffold.parents
    inherited = {"ID": scaffold.qualifiers["ID"], "trans_splicing": [""]}
    if parents and purpose != "exon":
        inherited["gene"] = parents[0].qualifiers.get("gene", [])[:1]
    # The exons that we give a CDS of odd shape may overlap, and then only some are used.
    exons = [part for child in children if child.type in EXONS for part in child.parts]
    if STATED_SPAN in scaffold.qualifiers and overlapping(exons):
        inherited[STATED_SPAN] = scaffold.qualifiers[STATED_SPAN]
    if any(inherited.get(key) != values for key, values in scaffold.qualifiers.items()):
        return True
    if purpose == "exon" and (children or not parents):
        return True
    if purpose == "span":
        is_retyped = not parents or any(name == TYPE for name, _ in parents[0].patches)
        return not (is_retyped or scaffold.type in (parents[0].type, *COMMON_TRANSCRIPTS))
    if purpose == "mRNA" and not any(child.type == "CDS" for child in children):
        return scaffold.type not in COMMON_TRANSCRIPTS
    if purpose == "mRNA" and not all(_could_be_parent(up, scaffold) for up in parents):
        return True
    return scaffold.type not in _TYPES[purpose]


def _could_be_parent(parent: Draft, mrna: Draft) -> bool:
    """A parent without an ID was found by position, and that is always a gene around the CDS."""
    if SCAFFOLD in parent.patches:
        return _purpose(parent) not in ("mRNA", "exon")
    if parent.name is not None:
        return True
    outer, inner = extent(parent.parts), extent(mrna.parts)
    is_apart = outer is not None and inner is not None and gap_between(outer, inner) >= 0
    return parent.type in GENES and not is_apart


def _shows_exons(parent: Draft, exons: list[Draft], children: list[Draft]) -> bool:
    """Tell whether the record would have these exons in a location, without being features."""
    holder = parent
    if SCAFFOLD in parent.patches:
        holder = next((one for one in children if SCAFFOLD not in one.patches), parent)
    names = [name for name, _ in holder.patches]
    if LOCATION in names and (INSTEAD_OF, to_text(holder.feature.location)) in holder.patches:
        return True
    shown = _spans(part for exon in exons for part in exon.parts)
    # A CDS with a frameshift has more parts than exons.
    is_shifted = holder is not parent and shown == _spans(as_exons(holder.parts))
    return is_shifted or shown == _spans(holder.parts)


def _spans(parts: Iterable[SimpleLocation]) -> set[tuple[int, ...]]:
    return {(int(part.start), int(part.end), part.strand or 0) for part in parts}
