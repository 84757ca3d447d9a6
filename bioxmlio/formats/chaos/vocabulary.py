"""Chaos's words, and the qualifiers they stand for. Reader and writer share these tables."""

from __future__ import annotations

from ...records.features import LINKS

# element: qualifier. The element holds the first value, and a featureprop any further one.
LEAVES = {
    "name": "Name",
    "uniquename": "uniquename",
    "is_analysis": "is_analysis",
    "seqlen": "seqlen",
    "md5checksum": "md5checksum",
}
ELEMENT_FOR = {key: element for element, key in LEAVES.items()}
# Chado's columns of a featureloc, which some exporters add.
PARTIAL_ENDS = ("is_fmin_partial", "is_fmax_partial")
PHASE = "phase"
# The qualifier for a location that is neither a feature's own nor its subject's.
OTHER_LOCATION = "other_location"
TRUE_WORDS = ("1", "t", "true")
FALSE_WORDS = ("0", "f", "false")
# These go before the key of a term that is denied, and of a name that is no longer current.
DENIED = "not_"
FORMER = "former_"
RELATIONS = {
    "part_of": "Parent",
    "partof": "Parent",
    "member_of": "Parent",
    "derives_from": "Derives_from",
    "derived_from": "Derives_from",
    "produced_by": "Derives_from",
    "producedby": "Derives_from",
}
RELATION_FOR = {"Parent": "part_of", "Derives_from": "derives_from"}


def relation_word(stated: str) -> str:
    """Return a known relationship type in its usual spelling, and any other as it is."""
    if stated in RELATIONS:
        return stated
    word = stated.lower().rpartition(":")[2].replace(" ", "_")
    return word if word in RELATIONS else stated


def link_key(word: str) -> str:
    return RELATIONS.get(word) or (f"source_{word}" if word in LINKS else word)


def usual_sequence_type(molecule: str) -> str:
    return "polypeptide" if "protein" in molecule.lower() else "region"


# The elements of Chaos and Chado-XML that hold words, which someone may have marked up.
TEXT_ELEMENTS = frozenset("name uniquename value organismstr title synonym_sgml".split())
