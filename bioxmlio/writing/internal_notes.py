"""A curator's private notes. Outputs for the public leave them out.

Such a note is among a feature's ``note`` as any other is. The qualifier ``internal_note`` repeats
it, which is how the flag travels through every format.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from copy import copy

from Bio.SeqFeature import SeqFeature
from Bio.SeqRecord import SeqRecord

from ..errors import Log
from ..records.features import copied, label, with_string_lists

INTERNAL_NOTE = "internal_note"
_LEFT_OUT = "the curators' internal comments, which only the default output keeps"


def without_internal_notes(records: Iterable[SeqRecord], log: Log) -> Iterator[SeqRecord]:
    """The records given are not changed."""
    for record in records:
        if any(INTERNAL_NOTE in feature.qualifiers for feature in record.features):
            record = copy(record)
            record.features = [_made_public(feature, log) for feature in record.features]
        yield record


def _made_public(feature: SeqFeature, log: Log) -> SeqFeature:
    if INTERNAL_NOTE not in feature.qualifiers:
        return feature
    public = copied(with_string_lists(feature))
    internal = public.qualifiers.pop(INTERNAL_NOTE)
    log.lose(_LEFT_OUT, f"that of {label(public)}", len(internal))
    hidden = set(map(_without_spaces, internal))
    notes = public.qualifiers.get("note", ())
    public.qualifiers["note"] = [text for text in notes if _without_spaces(text) not in hidden]
    if not public.qualifiers["note"]:
        del public.qualifiers["note"]
    return public


def _without_spaces(text: str) -> str:
    """GenBank breaks a long word at another place under each key."""
    return "".join(text.split())
