"""Leaves curators' private comments and e-mail addresses out of the outputs for the public.

They are found as such an output is written, so it does not matter which release read the file.
A comment is private if its text says so, or if GAME flags it as internal. The qualifier
``internal_note`` repeats a flagged ``note``, which is how the flag travels through every format.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from copy import copy
from functools import partial
from operator import is_not
from typing import Any

from Bio.SeqFeature import Reference, SeqFeature
from Bio.SeqRecord import SeqRecord

from ..records.clipping import CLIPPED, UNPLACED
from ..records.features import LINKS, annotations_of, copied, label
from ..records.markup import OWNERS, Markup
from ..records.references import EXPERIMENTS
from ..records.sequences import id_of
from ..reporting.log import Log, kinds

INTERNAL_NOTE = "internal_note"
# No public output shows these annotations. An experiment is shown as a reference.
_NEVER_SHOWN = frozenset((*OWNERS, CLIPPED, UNPLACED, EXPERIMENTS))
# These are names, links or residues, and never a note.
_NO_NOTES = frozenset((*LINKS, "residues"))

# FlyBase's mark, and the flag as Chaos spells it out in a comment's text. Both are squeezed.
_MARKS = ("internalviewonly", ";;internal=true")
_STAMP = r"\s*::DATE:.{0,40}?::TS:-?[0-9]*"
_ADDRESS = r"\S@\S"
_FLAGGED_COMMENT = r"""(?is)<comment\b.*?\binternal(?:=["']|>)\s*(?:true|1)\s*["'<]"""
# Standard GenBank joins facts into one note, as "comment: one, another; owner: name".
_COMMENTS_IN_NOTE = rf"(^|; )comment: (.*{_STAMP})"
_OWNER_IN_NOTE = rf"(?i)(?:^|; )owner: [^;]*{_ADDRESS}[^;]*"


def without_private_notes(records: Iterable[SeqRecord], log: Log) -> Iterator[SeqRecord]:
    """Yield each record as the public may see it. The records given are not changed."""
    for record in records:
        yield _public_record(record, log)


def restore_internal_flags(features: list[SeqFeature], game: Markup) -> None:
    """Add ``internal_note`` to the features of a record that a release before 0.4 stored.

    There, only the XML that was kept of a comment has its flag.
    """
    markups = game.get("features", {})
    for feature in features:
        for note, pairs in _flagged_only_in_xml(feature, markups.get(feature.id, {})):
            feature.qualifiers.setdefault(INTERNAL_NOTE, []).append(note)
            pairs.append([INTERNAL_NOTE, note])


def _flagged_only_in_xml(feature: SeqFeature, markup: Markup) -> Iterator[tuple[str, list[Any]]]:
    """Yield each such note of a feature, with the qualifiers that its kept XML stands for."""
    for xml, pairs in markup.get("kept", ()):
        texts = dict(pairs)
        if texts.keys() == {"note"} and re.match(_FLAGGED_COMMENT, xml):
            if texts["note"] in feature.qualifiers.get("note", ()):
                yield texts["note"], pairs


def _public_record(record: SeqRecord, log: Log) -> SeqRecord:
    annotations, name = annotations_of(record), id_of(record)
    markups = annotations.get("game", {}).get("features", {})
    features = [
        _public_feature(feature, markups.get(feature.id, {}), log) for feature in record.features
    ]
    public = copy(record)
    # Extraction frees the features of a record by emptying its list.
    if any(map(is_not, features, record.features)):
        public.features = features
    public.description = _public(record.description, name, log)
    public.annotations = {
        key: value if key in _NEVER_SHOWN else _public(value, name, log)
        for key, value in annotations.items()
    }
    return public


def _public_feature(feature: SeqFeature, markup: Markup, log: Log) -> SeqFeature:
    # A pickle of a release before 0.4 has passed no reader that could restore its flags.
    flagged = [note for note, _ in _flagged_only_in_xml(feature, markup)]
    if not (flagged or _may_be_private(feature.qualifiers)):
        return feature
    public = copied(feature)
    if flagged:
        public.qualifiers.setdefault(INTERNAL_NOTE, flagged)
    public.qualifiers = _public_facts(public.qualifiers, label(public), log)
    return public


def _may_be_private(value: object) -> bool:
    """Tell at one quick look whether a value needs a closer one."""
    text = str(value).replace(" ", "").lower()
    return "internal" in text or "::date:" in text or "owner" in text


def _public(value: Any, name: str, log: Log) -> Any:
    """Return a value without what is private. ``name`` is that of its feature or sequence."""
    if isinstance(value, str):
        return _public_text(value, name, log) if _may_be_private(value) else value
    if isinstance(value, dict):
        return _public_facts(value, name, log)
    if isinstance(value, Reference):
        reference = copy(value)
        vars(reference).update(
            {field: _public(text, name, log) for field, text in vars(value).items()}
        )
        return reference
    if isinstance(value, list | tuple):
        items = [_public(item, name, log) for item in value]
        if any(map(is_not, items, value)):
            return [new for new, old in zip(items, value, strict=True) if new or not old]
    return value


def _public_facts(facts: dict[Any, Any], name: str, log: Log) -> dict[Any, Any]:
    """Return a copy of qualifiers, or of any other dict, without what is private."""
    internal = facts.get(INTERNAL_NOTE, ())
    if internal:
        log.lose(kinds.PRIVATE_COMMENTS, f"that of {name}", len(internal), of=name)
    public = {}
    for key, stated in facts.items():
        if key == INTERNAL_NOTE:
            continue
        values = stated
        if key == "note" and internal:
            hidden = set(map(_squeezed, internal))
            values = [note for note in values if _squeezed(note) not in hidden]
        elif str(key).lower() == "owner" and isinstance(values, list):
            values = [owner for owner in values if not re.search(_ADDRESS, str(owner))]
            if len(values) < len(stated):
                log.lose(
                    kinds.PRIVATE_ADDRESSES, f"that of {name}", len(stated) - len(values), of=name
                )
        if key not in _NO_NOTES:
            values = _public(values, name, log)
        if values is stated or values:
            public[key] = values
    return public


def _public_text(text: str, name: str, log: Log) -> str:
    """Return a text without its stamps and its owner, or an empty one if it is private."""
    public = re.sub(_COMMENTS_IN_NOTE, partial(_public_comments, name=name, log=log), text)
    if _is_marked(public):
        log.lose(kinds.PRIVATE_COMMENTS, f"that of {name}", of=name)
        return ""
    for pattern, kind in ((_STAMP, kinds.TIME_STAMPS), (_OWNER_IN_NOTE, kinds.PRIVATE_ADDRESSES)):
        public, count = re.subn(pattern, "", public, flags=re.DOTALL)
        if count:
            log.lose(kind, f"that of {name}", count, of=name)
    return text if public == text else public.removeprefix("; ")


def _public_comments(found: re.Match[str], name: str, log: Log) -> str:
    """Drop the private ones of comments that were joined. Each ends with its stamp."""
    comments = re.findall(rf"(?:, )?(.*?{_STAMP})", found[2])
    public = [comment for comment in comments if not _is_marked(comment)]
    if len(public) < len(comments):
        log.lose(kinds.PRIVATE_COMMENTS, f"that of {name}", len(comments) - len(public), of=name)
    return f"{found[1]}comment: {', '.join(public)}" if public else ""


def _is_marked(text: str) -> bool:
    squeezed = _squeezed(text)
    return any(mark in squeezed for mark in _MARKS)


def _squeezed(text: str) -> str:
    """Drop spaces and letter case. GenBank breaks a long word at another place under each key."""
    return "".join(text.split()).lower()
