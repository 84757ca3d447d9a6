"""The features of the default output, which keep all their qualifiers."""

from __future__ import annotations

import re
import zlib
from functools import lru_cache

from Bio.SeqFeature import SeqFeature

from ...records.feature_types import LANDMARKS, describes_sequence, so_name
from ...records.features import NO_ID, Qualifiers, first, new_feature
from ...records.ontology import FLAGS, INSDC_FOR_SO, TERMS
from ...reporting.log import Log, kinds
from ...streams.text import flat_text
from .keys import is_key, key_for, missing_qualifiers
from .table import LINE_ROOM, RESIDUE_QUALIFIERS, UNQUOTED, Entry, without_spaces

ORIGINAL_TYPE = "SO_type"
_LONGEST_KEY = 20
_LONGEST_ID = LINE_ROOM - len('/Derives_from=""')
_NOT_IN_KEY = re.compile(r"[^A-Za-z0-9_'*-]")
_NEEDS_QUOTES = re.compile(r'["/ ]|^$')
_ID_KEYS = ("ID", "Parent", "Derives_from")


@lru_cache(maxsize=4096)
def flat_key(key: str) -> str:
    flat = _NOT_IN_KEY.sub("_", key) or "_"
    if len(flat) <= _LONGEST_KEY:
        return flat
    return f"{flat[: _LONGEST_KEY - 5]}_{zlib.crc32(flat.encode()) % 0x10000:04x}"


def _short_id(name: str) -> str:
    """A long word is broken where the line ends, and readers see a space there."""
    if len(name) <= _LONGEST_ID:
        return name
    return f"{zlib.crc32(name.encode()):08x}~{name[9 - _LONGEST_ID :].lstrip()}"


def default_entry(feature: SeqFeature, log: Log, *, protein: bool, from_flat: bool) -> Entry:
    kind = feature.type
    qualifiers: Qualifiers = {}
    if not is_key(feature, protein=protein, from_flat=from_flat):
        kind, narrowing = ("source", {}) if describes_sequence(feature) else key_for(kind)
        qualifiers = {
            name: one for name, one in narrowing.items() if name not in feature.qualifiers
        }
        qualifiers[ORIGINAL_TYPE] = [flat_text(feature.type, log)]
    for key, values in _with_short_ids(feature, log).items():
        name = flat_key(key)
        texts = [flat_text(value, log) for value in values]
        if name in UNQUOTED and any(map(_NEEDS_QUOTES.search, texts)):
            if not (key in ("anticodon", "transl_except") and all(texts)):
                name = f"{name}_text"[-_LONGEST_KEY:]
        if name != key:
            log.lose(kinds.QUALIFIER_NAMES, f"{key!r} became {name}", of=feature)
        qualifiers.setdefault(name, []).extend(texts)
    for name, (value,) in missing_qualifiers(kind, feature, qualifiers).items():
        qualifiers[name] = [flat_text(value, log)]
    return Entry(kind, feature, qualifiers)


def as_feature(entry: Entry) -> SeqFeature:
    """Return the feature that an entry stands for in the file."""
    qualifiers = {key: values for key, values in entry.qualifiers.items() if values}
    kind = first(qualifiers, ORIGINAL_TYPE, entry.key)
    qualifiers.pop(ORIGINAL_TYPE, None)
    # Spaces in a protein mean nothing there, and nor does a flag that is given twice.
    for key in qualifiers.keys() & {"translation", *RESIDUE_QUALIFIERS}:
        qualifiers[key] = [without_spaces(key, value) for value in qualifiers[key]]
    for key in qualifiers.keys() & FLAGS:
        qualifiers[key] = [*qualifiers[key][:1], *filter(None, qualifiers[key][1:])]
    return new_feature(entry.feature.location, kind, NO_ID, qualifiers)


def restored_type(key: str, stored: str) -> str:
    """Give the type in ``/SO_type``, unless the key is no longer the one that we wrote for it."""
    # A term that is longer than a line comes back with a space in it.
    if "_" in stored and stored.replace(" ", "") in TERMS:
        stored = stored.replace(" ", "")
    written = {key_for(stored)[0]}
    if stored in LANDMARKS:
        written.add("source")
    # Earlier releases had a key for fewer types.
    if so_name(stored) not in INSDC_FOR_SO:
        written.add("misc_feature")
    return stored if key in written else key


def _with_short_ids(feature: SeqFeature, log: Log) -> Qualifiers:
    qualifiers: Qualifiers = feature.qualifiers
    if not any(len(name) > _LONGEST_ID for key in _ID_KEYS for name in qualifiers.get(key, ())):
        return qualifiers
    short = {
        key: [_short_id(flat_text(name, log)) for name in qualifiers[key]]
        for key in _ID_KEYS
        if key in qualifiers
    }
    if short.get("ID") != qualifiers.get("ID"):
        short["original_ID"] = qualifiers["ID"]
        log.lose(kinds.LONG_IDS, short["ID"][0], of=feature)
    log.declare(kinds.LONG_IDS, feature, ["Derives_from"])
    return qualifiers | short
