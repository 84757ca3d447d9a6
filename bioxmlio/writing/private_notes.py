"""Leaves curators' private comments and e-mail addresses out of the outputs for the public.

They are found as such an output is written, so it does not matter which release read the file.
A comment is private if its text says so, or if GAME flags it as internal. The qualifier
``internal_note`` repeats a flagged ``note``, which is how the flag travels through every format.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from copy import copy
from operator import is_not
from typing import Any

from Bio.SeqFeature import SeqFeature
from Bio.SeqRecord import SeqRecord

from ..errors import Log
from ..records.features import LINKS, Qualifiers, annotations_of, copied, label, with_string_lists
from ..records.markup import Markup
from ..records.sequences import ANALYSES, SEQUENCES, id_of

INTERNAL_NOTE = "internal_note"
_COMMENTS = "the curators' internal comments, which only the default output keeps"
_ADDRESSES = "the curators' e-mail addresses, which only the default output keeps"
_STAMPS = "the time stamps of comments, which only the default output keeps"
# FlyBase's mark, and the flag as Chaos spells it out in a comment's text. Both are squeezed.
_MARKS = ("internalviewonly", ";;internal=true")
_STAMP = re.compile(r"\s*::DATE:.{0,40}?::TS:-?[0-9]*", re.DOTALL)
# Standard GenBank has no owner, so earlier releases made it a part of a note.
_OWNER_IN_NOTE = re.compile(r"(?:^|; )owner: [^;]*\S@\S[^;]*", re.IGNORECASE)
_ADDRESS = re.compile(r"\S@\S")
_FLAGGED_COMMENT = re.compile(
    r"""<comment\b.*?\binternal(?:=["']|>)\s*(?:true|1)\s*["'<]""", re.IGNORECASE | re.DOTALL
)


def without_private_notes(records: Iterable[SeqRecord], log: Log) -> Iterator[SeqRecord]:
    """Yield each record as the public may see it. The records given are not changed."""
    for record in records:
        yield _public_record(record, log)


def _public_record(record: SeqRecord, log: Log) -> SeqRecord:
    game = annotations_of(record).get("game", {})
    markups = game.get("features", {})
    features = [
        _public_feature(feature, markups.get(feature.id, {}), log) for feature in record.features
    ]
    public = copy(record)
    # Extraction frees the features of a record by emptying its list.
    if any(map(is_not, features, record.features)):
        public.features = features
    public.description = _public_text(record.description, id_of(record), log)
    public.annotations = _public_annotations(record, game, log)
    return public


def _public_feature(feature: SeqFeature, markup: Markup, log: Log) -> SeqFeature:
    flagged = _flagged_in(markup)
    if not (flagged or _may_be_private(feature.qualifiers)):
        return feature
    public = copied(with_string_lists(feature))
    public.qualifiers = _public_qualifiers(public.qualifiers, flagged, label(public), log)
    return public


def _public_annotations(record: SeqRecord, game: Markup, log: Log) -> dict[str, Any]:
    """Return a copy of what a record says of its sequence, its analyses and other sequences."""
    annotations, name = dict(annotations_of(record)), id_of(record)
    if isinstance(comment := annotations.get("comment"), list | tuple):
        annotations["comment"] = [_public_text(line, name, log) for line in comment]
    elif comment:
        annotations["comment"] = _public_text(comment, name, log)
    if qualifiers := annotations.get("qualifiers"):
        flagged = _flagged_in(game.get("seq", {}))
        annotations["qualifiers"] = _public_qualifiers(qualifiers, flagged, name, log)
    if analyses := annotations.get(ANALYSES):
        annotations[ANALYSES] = [_public_qualifiers(facts, [], name, log) for facts in analyses]
    if sequences := annotations.get(SEQUENCES):
        annotations[SEQUENCES] = dict(sequences)
        for key, entry in sequences.items():
            if _may_be_private(entry.get("qualifiers")):
                qualifiers = _public_qualifiers(entry["qualifiers"], [], key, log)
                annotations[SEQUENCES][key] = entry | {"qualifiers": qualifiers}
    return annotations


def _flagged_in(markup: Markup) -> list[str]:
    """List the comments whose flag is only in their kept XML, as before release 0.4."""
    flagged = []
    for xml, pairs in markup.get("kept", ()):
        texts = dict(pairs)
        if texts.keys() == {"note"} and _FLAGGED_COMMENT.match(xml):
            flagged.append(texts["note"])
    return flagged


def _may_be_private(values: object) -> bool:
    """Tell at one quick look whether some values need a closer one."""
    text = str(values).replace(" ", "").lower()
    return "internal" in text or "::date:" in text or "owner" in text


def _public_qualifiers(
    qualifiers: Qualifiers, flagged: list[str], name: str, log: Log
) -> Qualifiers:
    """Return a copy without what is private. ``name`` is that of the feature or sequence."""
    internal = [note for note in qualifiers.get("note", ()) if note in flagged] if flagged else []
    internal += qualifiers.get(INTERNAL_NOTE, ())
    if internal:
        log.lose(_COMMENTS, f"that of {name}", len(internal))
    hidden = set(map(_squeezed, internal))
    public: Qualifiers = {}
    for key, values in qualifiers.items():
        if key == INTERNAL_NOTE:
            continue
        if key in LINKS or not isinstance(values, list):
            public[key] = values
            continue
        kept = []
        for value in values:
            if key == "note" and hidden and _squeezed(value) in hidden:
                continue
            if key.lower() == "owner" and _ADDRESS.search(str(value)):
                log.lose(_ADDRESSES, f"that of {name}")
            elif (text := _public_text(value, name, log)) or not value:
                kept.append(text)
        # A verdict goes by the identity of the list that holds its protein.
        if kept == values:
            public[key] = values
        elif kept:
            public[key] = kept
    return public


def _public_text(text: Any, name: str, log: Log) -> Any:
    """Return a text without its stamp, or an empty one if it is private."""
    if not (isinstance(text, str) and _may_be_private(text)):
        return text
    if any(mark in _squeezed(text) for mark in _MARKS):
        log.lose(_COMMENTS, f"that of {name}")
        return ""
    text, stamps = _STAMP.subn("", text)
    if stamps:
        log.lose(_STAMPS, f"that of {name}", stamps)
    text, addresses = _OWNER_IN_NOTE.subn("", text)
    if addresses:
        log.lose(_ADDRESSES, f"that of {name}", addresses)
        text = text.removeprefix("; ")
    return text


def _squeezed(text: str) -> str:
    """Drop spaces and letter case. GenBank breaks a long word at another place under each key."""
    return "".join(text.split()).lower()
