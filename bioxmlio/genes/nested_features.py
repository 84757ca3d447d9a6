"""Lifts out the features that bcbio-gff, and old Biopython, nest in ``sub_features``."""

from __future__ import annotations

from copy import copy

from Bio.SeqFeature import SeqFeature
from Bio.SeqRecord import SeqRecord

from ..records.drafts import Draft, StatedPart
from ..records.features import NO_ID, copied, first, with_string_lists
from ..records.locations import to_text
from ..records.unique_names import UniqueNames
from ..reporting.log import Log
from .complete import coding_rows, parents, phases, transcripts
from .complete.completion import Completion, Step


def _state_frames(completion: Completion) -> None:
    for draft in completion.drafts:
        if draft.type == "CDS" and draft.parts:
            phases.take_first_phase(draft)


# bcbio-gff gives a feature for each row, so a CDS is still in pieces.
_STEPS: list[Step] = [
    parents.find_relatives,
    coding_rows.join_coding_rows,
    parents.find_relatives,
    transcripts.find_transcripts,
    _state_frames,
    transcripts.choose_among_overlapping_exons,
    transcripts.splice_rows,
    parents.put_parents_first,
]


def flattened(record: SeqRecord, log: Log) -> SeqRecord:
    """Give the record, or a copy whose nested features are in the list and name their parents."""
    if not any(map(_nested_in, record.features)):
        return record
    drafts = Completion(record, _STEPS, log).run(_drafts(record.features))
    names = UniqueNames()
    for draft in drafts:
        if draft.parents or draft.feature.id:
            draft.feature.id = names.unique(draft.feature.id or draft.type)
            draft.qualifiers["ID"] = [draft.feature.id]
        if draft.parents:
            draft.qualifiers["Parent"] = [parent.feature.id for parent in draft.parents]
        draft.feature.id = draft.feature.id or NO_ID
    result = copy(record)
    result.features = [draft.feature for draft in drafts]
    return result


def _nested_in(feature: SeqFeature) -> list[SeqFeature]:
    return list(vars(feature).get("sub_features") or ())


def _drafts(features: list[SeqFeature]) -> list[Draft]:
    """A feature that is nested under several parents gives one draft."""
    drafts: dict[object, Draft] = {}
    pending: list[tuple[SeqFeature, Draft | None]] = [(one, None) for one in reversed(features)]
    while pending:
        given, parent = pending.pop()
        draft = _draft(given)
        key: object = id(given)
        if parent and (draft.feature.id or len(draft.qualifiers.get("Parent", ())) > 1):
            key = draft.feature.id, given.type, to_text(given.location), str(draft.qualifiers)
        if drafts.setdefault(key, draft) is draft:
            pending += [(child, draft) for child in reversed(_nested_in(given))]
        if parent and parent not in drafts[key].parents:
            drafts[key].parents.append(parent)
    return list(drafts.values())


def _draft(given: SeqFeature) -> Draft:
    feature = copied(with_string_lists(given))
    qualifiers = feature.qualifiers
    feature.id = first(qualifiers, "ID") or ("" if given.id == NO_ID else given.id or "")
    if not feature.id and _nested_in(given):
        feature.id = given.type
    draft = Draft(feature, [], {})
    phase = first(qualifiers, "phase")
    if given.type == "CDS" and len(draft.parts) == 1 and phase in ("0", "1", "2"):
        del qualifiers["phase"]
        draft.stated_parts = [StatedPart(draft.parts[0], int(phase), qualifiers)]
    return draft
