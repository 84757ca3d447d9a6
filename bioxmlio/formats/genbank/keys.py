"""Chooses a feature's INSDC key, and gives it the qualifiers that the key must have."""

from __future__ import annotations

from functools import cache
from importlib.resources import files
from typing import NamedTuple

from Bio.SeqFeature import SeqFeature

from ...records.feature_types import (
    GENES,
    NEAREST_TERM,
    TRANSCRIPTS,
    describes_sequence,
    so_name,
    term_with_key,
)
from ...records.features import Qualifiers, first, label
from ...records.insdc import INSDC_FOR_SO, RETIRED_KEYS, SO_FOR_KEY
from ...records.locations import local_parts

_PROTEIN_KEYS = ("Protein", "Region", "Site", "Bond", "SecStr", "Het", "proprotein")
# What INSDC lets a mandatory qualifier say when nothing is known.
_NOT_KNOWN = {
    "bound_moiety": "unknown",
    "gap_type": "unknown",
    "mod_base": "OTHER",
    "ncRNA_class": "other",
    "regulatory_class": "other",
}
# Qualifiers of earlier tables, and the kind of mobile element that each names.
ELEMENTS = {"transposon": "transposon", "insertion_seq": "insertion sequence"}


class Rule(NamedTuple):
    """The qualifiers that one INSDC key must have, and those that it may."""

    mandatory: tuple[str, ...]
    allowed: frozenset[str]


@cache
def rules() -> dict[str, Rule]:
    """Give the keys of the INSDC Feature Table Definition, each with its qualifiers."""
    text = files(__name__.rpartition(".")[0]).joinpath("insdc-keys.tsv").read_text("ascii")
    rows = [line.split("\t") for line in text.splitlines()[1:]]
    return {
        key: Rule(tuple(mandatory.split()), frozenset(f"{mandatory} {optional}".split()))
        for key, mandatory, optional in rows
    }


def is_key(feature: SeqFeature, *, protein: bool, from_flat: bool) -> bool:
    """``from_flat`` says that the record was read from GenBank or EMBL."""
    kind = feature.type
    if kind in RETIRED_KEYS and kind in INSDC_FOR_SO:
        # `promoter` is a term too. It is the old key only as a flat file had it.
        return from_flat and INSDC_FOR_SO[kind][1] not in feature.qualifiers
    return kind in SO_FOR_KEY or kind in RETIRED_KEYS or (protein and kind in _PROTEIN_KEYS)


def key_for(term: str) -> tuple[str, Qualifiers]:
    """Give the key for a type, and the qualifier that narrows the key down to it."""
    key, name, value = INSDC_FOR_SO.get(term_with_key(so_name(term)), ("misc_feature", "", ""))
    return key, {name: [value]} if name else {}


def missing_qualifiers(key: str, feature: SeqFeature, present: Qualifiers) -> Qualifiers:
    added: Qualifiers = {}
    if key not in rules():
        return added
    for name in rules()[key].mandatory:
        if any(present.get(name, ())):
            continue
        if name == "operon":
            added[name] = [label(feature)]
        elif name == "mobile_element_type":
            added[name] = [f"other:{first(feature.qualifiers, 'Name') or 'unknown'}"]
        elif name == "estimated_length":
            added[name] = [str(sum(map(len, local_parts(feature.location))))]
        elif name in _NOT_KNOWN:
            added[name] = [_NOT_KNOWN[name]]
    return added


def _stated_key(feature: SeqFeature) -> str:
    """Give NCBI's ``gbkey``, unless it is only that of the transcript or CDS above."""
    key = first(feature.qualifiers, "gbkey")
    if key == "CDS" or key not in rules() or feature.type in GENES or feature.type == "CDS":
        return ""
    is_inherited = key in TRANSCRIPTS and feature.type not in TRANSCRIPTS
    return "" if is_inherited else key


def standard_key(feature: SeqFeature, *, is_transcript: bool) -> tuple[str, Qualifiers]:
    """Give the key, and what must be said besides for it to mean the feature's type."""
    kind, given = feature.type, feature.qualifiers
    if describes_sequence(feature):
        return "source", {}
    for name, element in ELEMENTS.items():
        if kind == "repeat_region" and name in given:
            return "mobile_element", {
                "mobile_element_type": [f"{element}:{first(given, name)}".rstrip(":")]
            }
    stated = _stated_key(feature)
    if kind == "gap" and "gap_type" in given:
        return "assembly_gap", {}
    if kind in SO_FOR_KEY:
        return stated or kind, {}
    term = RETIRED_KEYS.get(kind, kind)
    key, narrowing = key_for(term)
    if key in ("misc_feature", "gene") and is_transcript:
        key = "misc_RNA"
    if stated and stated != key:
        key, narrowing = stated, {}
    if key == "mobile_element" and narrowing and (name := first(given, "Name")):
        narrowing = {"mobile_element_type": [f"{narrowing['mobile_element_type'][0]}:{name}"]}
    return key, narrowing or ({} if _is_said_by(key, term) else {"note": [kind]})


def _is_said_by(key: str, kind: str) -> bool:
    return SO_FOR_KEY[key] in (kind, NEAREST_TERM.get(kind))
