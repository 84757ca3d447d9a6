"""Chooses for each row of standard GFF3 a type that the Sequence Ontology has."""

from __future__ import annotations

import re
from functools import lru_cache

from ...records.feature_types import NEAREST_TERM, UNTYPED, name_of_term, so_name
from ...records.insdc import RETIRED_KEYS, SO_FOR_KEY
from ...records.ontology import TERMS, is_a, may_be_part

# A kind of feature, and the term for much the same thing under a parent that it cannot be part of.
_COUNTERPARTS = {
    "transcript": "pseudogenic_transcript",
    "exon": "pseudogenic_exon",
    "pseudogenic_transcript": "transcript",
    "pseudogenic_exon": "exon",
    "match": "match_part",
}


def _simplified(word: str) -> str:
    return re.sub(r"[\s_-]+", "_", word.casefold())


_TERM_FOR_WORD = {_simplified(term): term for term in TERMS}
_TERM_FOR_WORD |= {_simplified(word): term for word, term in NEAREST_TERM.items()}


@lru_cache(maxsize=4096)
def nearest_term(kind: str) -> str:
    """Give a type's own term, however it is spelt, and else the broadest one."""
    if kind in TERMS:
        return kind
    name = SO_FOR_KEY.get(kind) or RETIRED_KEYS.get(kind) or so_name(name_of_term(kind))
    term = _TERM_FOR_WORD.get(_simplified(name), UNTYPED)
    # A CDS has rules of its own, which a feature of another type was not read by.
    return UNTYPED if term == "CDS" else term


def term_with_exons(term: str) -> str:
    """Give the term for a transcript that has exons, which not every term may have."""
    if is_a(term, "transcript", "pseudogenic_transcript"):
        return term
    return "pseudogenic_transcript" if is_a(term, "pseudogene") else "transcript"


def term_under(term: str, whole: str) -> str:
    """Give the counterpart of a term that may be part of ``whole``, if it has one."""
    for kind, counterpart in _COUNTERPARTS.items():
        if is_a(term, kind) and may_be_part(counterpart, whole):
            return counterpart
    return term
