"""Makes features fit the INSDC feature table, and Biopython's writer of it."""

from __future__ import annotations

import re
import zlib
from functools import lru_cache
from typing import Any

from Bio.SeqFeature import CompoundLocation, ExactPosition, SeqFeature, SimpleLocation

from ...errors import Log
from ...records.feature_types import so_name
from ...records.features import Qualifiers, first, label, new_feature
from ...records.insdc import FLAGS, INSDC_FOR_SO, RETIRED_KEYS, SO_FOR_KEY
from ...streams.ascii_text import flat_text

ORIGINAL_TYPE = "SO_type"
_PROTEIN_KEYS = ("Protein", "Region", "Site", "Bond", "SecStr", "Het", "proprotein")
_LONGEST_KEY = 20
_LINE_ROOM = 58
_LONGEST_ID = _LINE_ROOM - len('/Derives_from=""') + 1
_NOT_IN_KEY = re.compile(r"[^A-Za-z0-9_'*-]")
_ID_KEYS = ("ID", "Parent", "Derives_from")
_UNQUOTED = frozenset(
    """anticodon citation codon_start compare direction estimated_length mod_base number rpt_type
    rpt_unit_range tag_peptide transl_except transl_table""".split()
)


@lru_cache(maxsize=4096)
def _flat_key(key: str) -> str:
    flat = _NOT_IN_KEY.sub("_", key) or "_"
    if len(flat) <= _LONGEST_KEY:
        return flat
    return f"{flat[: _LONGEST_KEY - 5]}_{zlib.crc32(flat.encode()) % 0x10000:04x}"


def _short_id(name: str) -> str:
    """Biopython breaks a long word where the line ends, and reads a space back there."""
    if len(name) <= _LONGEST_ID:
        return name
    return f"{zlib.crc32(name.encode()):08x}~{name[9 - _LONGEST_ID :].lstrip()}"


def _is_key(feature: SeqFeature, *, protein: bool, from_flat: bool) -> bool:
    kind = feature.type
    if kind in RETIRED_KEYS and kind in INSDC_FOR_SO:
        # `promoter` is a term too. It is the old key only as a flat file had it.
        return from_flat and INSDC_FOR_SO[kind][1] not in feature.qualifiers
    return kind in SO_FOR_KEY or kind in RETIRED_KEYS or (protein and kind in _PROTEIN_KEYS)


def flat_feature(feature: SeqFeature, log: Log, *, protein: bool, from_flat: bool) -> SeqFeature:
    """``from_flat`` says that the record was read from GenBank or EMBL."""
    kind = feature.type
    qualifiers: dict[str, list[Any]] = {}
    if not _is_key(feature, protein=protein, from_flat=from_flat):
        key, name, value = INSDC_FOR_SO.get(so_name(kind), ("misc_feature", "", ""))
        if kind == "region" and first(feature.qualifiers, "gbkey") == "Src":
            key = "source"
        if name and name not in feature.qualifiers:
            qualifiers[name] = [value or None]
        qualifiers[ORIGINAL_TYPE] = [flat_text(kind, log)]
        kind = key
    for key, values in _with_short_ids(feature.qualifiers, log).items():
        name = _flat_key(key)
        texts = [flat_text(value, log) for value in values]
        if name in _UNQUOTED and not all(text and not set(text) & set('"/ ') for text in texts):
            name = (
                name
                if key in ("anticodon", "transl_except") and all(texts)
                else f"{name}_text"[-_LONGEST_KEY:]
            )
        if name != key:
            log.lose("qualifier names that GenBank does not allow", f"{key!r} became {name}")
        for text in texts:
            if len(text) > 30 and name != "translation" and _is_broken_on_wrap(name, text):
                kind_of_loss = "words longer than a line, in which readers may see a space"
                log.lose(kind_of_loss, f"/{name} of {label(feature)}")
        qualifiers.setdefault(name, []).extend(
            [None if not text and name in FLAGS else text for text in texts]
        )
    return new_feature(_flat_location(feature, log), kind, feature.id, qualifiers)


def _is_fuzzy_site(part: Any) -> bool:
    exact = isinstance(part.start, ExactPosition) and isinstance(part.end, ExactPosition)
    return not exact and isinstance(part.start, int) and part.start == part.end


def _flat_location(feature: SeqFeature, log: Log) -> Any:
    """INSDC writes a site between two bases as 12^13, which has no fuzzy form."""
    location: Any = feature.location
    if not any(map(_is_fuzzy_site, location.parts)):
        return location
    log.lose("fuzzy ends of a site between two bases", label(feature))
    parts = [
        SimpleLocation(int(part.start), int(part.end), part.strand, part.ref)
        if _is_fuzzy_site(part)
        else part
        for part in location.parts
    ]
    return CompoundLocation(parts, location.operator) if len(parts) > 1 else parts[0]


def _is_broken_on_wrap(name: str, text: str) -> bool:
    return max(map(len, f'/{name}="{text}"'.split())) > _LINE_ROOM + 1


def _with_short_ids(qualifiers: Qualifiers, log: Log) -> Qualifiers:
    if not any(len(name) > _LONGEST_ID for key in _ID_KEYS for name in qualifiers.get(key, ())):
        return qualifiers
    short = {
        key: [_short_id(flat_text(name, log)) for name in qualifiers[key]]
        for key in _ID_KEYS
        if key in qualifiers
    }
    if short.get("ID") != qualifiers.get("ID"):
        short["original_ID"] = qualifiers["ID"]
        log.lose("IDs longer than a line, which were shortened (see /original_ID)", short["ID"][0])
    return qualifiers | short
