"""Corrections that travel in a format's properties, so that features come back exactly.

A writer states a feature as well as the format can, works out what the reader will make of
that, and adds a correction for each difference. Other programs see ordinary properties.
"""

from __future__ import annotations

import json
from urllib.parse import quote, unquote

from Bio.SeqFeature import SeqFeature

from ..records.features import NO_ID, Location, Pair, first, label
from ..records.locations import from_text, same_location, to_text
from ..reporting.log import Log, kinds

PREFIX = "bioxmlio:"
TYPE = PREFIX + "type"
FEATURE_ID = PREFIX + "id"
LOCATION = PREFIX + "location"
INSTEAD_OF = PREFIX + "instead_of"
ABSENT = PREFIX + "absent"
EMPTY = PREFIX + "empty"
SET = PREFIX + "set:"
CHECKSUMS = PREFIX + "checksums"
# Marks an element that only the format needs, such as the exons of a flat file's mRNA.
SCAFFOLD = (PREFIX + "scaffold", "true")
# Marks a CDS that is not a piece of its siblings.
WHOLE = (PREFIX + "whole", "true")
_SET_ID = SET + "ID"


def _packed(text: str) -> str:
    plain = text and text.isprintable() and text == text.strip() and text[0] != '"'
    return text if plain else json.dumps(text)


def unpacked(text: str) -> str:
    return str(json.loads(text)) if text.startswith('"') else text


def corrections(read: SeqFeature, wanted: SeqFeature, *, with_location: bool = False) -> list[Pair]:
    """List what turns the feature that a reader would give into the one that is wanted."""
    found = []
    if read.type != wanted.type:
        found.append((TYPE, _packed(wanted.type)))
    if with_location or not same_location(read.location, wanted.location):
        found += [(LOCATION, to_text(wanted.location)), (INSTEAD_OF, to_text(read.location))]
    if wanted.id != NO_ID and not wanted.qualifiers.get("ID") and isinstance(wanted.id, str):
        found.append((FEATURE_ID, _packed(wanted.id)))
    if read.qualifiers != wanted.qualifiers:
        found += [(ABSENT, _packed(key)) for key in read.qualifiers if key not in wanted.qualifiers]
        for key, values in wanted.qualifiers.items():
            if read.qualifiers.get(key) != values:
                name = SET + quote(key, safe="", errors="surrogatepass")
                found += [(name, _packed(value)) for value in values] or [(EMPTY, _packed(key))]
    return found


def corrected_id(key: str, patches: list[Pair]) -> str | None:
    """Return the ``ID`` that a feature has once corrected, which its children need first."""
    for name, value in patches:
        if name == _SET_ID:
            try:
                return unpacked(value)
            except ValueError:
                break
        if name in (ABSENT, EMPTY) and value == "ID":
            return None
    return key


def key_of(name: str, packed: str) -> str | None:
    """Say what a correction changes: "type", "location", or a qualifier as in "/note"."""
    try:
        if name.startswith(SET):
            return "/" + unquote(name[len(SET) :], errors="surrogatepass")
        if name in (ABSENT, EMPTY):
            return "/" + unpacked(packed)
    except ValueError:
        return None  # ``correct`` reports it.
    return name.removeprefix(PREFIX) if name in (TYPE, LOCATION) else None


def corrected_keys(patches: list[Pair]) -> list[str]:
    keys = dict.fromkeys(key_of(name, packed) for name, packed in patches)
    return list(filter(None, keys))


def stored_texts(patches: list[Pair]) -> list[Pair]:
    """Give the values that corrections store, as they were."""
    texts = []
    for name, packed in patches:
        if name == TYPE or name.startswith(SET):
            try:
                texts.append((name, unpacked(packed)))
            except ValueError:
                texts.append((name, packed))
    return texts


def stored_location(patches: list[Pair]) -> Location | None:
    try:
        return next((from_text(unpacked(text)) for name, text in patches if name == LOCATION), None)
    except ValueError:
        return None  # ``correct`` reports it.


def correct(feature: SeqFeature, patches: list[Pair], log: Log, line: int | None) -> None:
    qualifiers = feature.qualifiers
    replaced = set()
    own_id = NO_ID
    for name, packed in patches:
        try:
            value = unpacked(packed)
            if name.startswith(SET):
                key = unquote(name[len(SET) :], errors="surrogatepass")
                if key not in replaced:
                    replaced.add(key)
                    qualifiers[key] = []
                qualifiers[key].append(value)
            elif name == ABSENT:
                qualifiers.pop(value, None)
            elif name == EMPTY:
                qualifiers[value] = []
            elif name == TYPE:
                feature.type = value
            elif name == FEATURE_ID:
                own_id = value
            elif name == LOCATION:
                if (INSTEAD_OF, to_text(feature.location)) in patches:
                    feature.location = from_text(value)
                else:
                    log.warn(kinds.MOVED_FEATURE, f"{value} was ignored", line, label(feature))
            elif name not in (INSTEAD_OF, CHECKSUMS, SCAFFOLD[0], WHOLE[0]):
                raise ValueError("a later release of bioxmlio may know it")
        except ValueError as error:
            log.fail(kinds.BAD_CORRECTION, f"{name}: {error}", line)
    feature.id = first(qualifiers, "ID", own_id)
