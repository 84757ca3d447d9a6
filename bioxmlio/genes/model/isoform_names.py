"""What the names of a CDS and of an mRNA say about whether they belong together."""

from __future__ import annotations

import re
from typing import NamedTuple

from ...records.features import Qualifiers

_NAME_KEYS = ("product", "standard_name", "Name", "label", "note")
_ID_KEYS = ("transcript_id", "protein_id", "orig_transcript_id", "orig_protein_id")
# FlyBase calls a transcript w-RB, and its protein w-PB.
_FLYBASE = re.compile(r"-[RP]([A-Z]{1,2})(?![\w-])")
_VARIANT = re.compile(r"\bvariant[ _]([\w.]*\w)", re.IGNORECASE)
_ISOFORM = re.compile(r"\bisoform[ _]([\w.]*\w)", re.IGNORECASE)
# A word with a letter and a digit in it, such as NM_001126112.3.
_IDENTIFIER = re.compile(r"(?=[\w.-]*[A-Za-z])(?=[\w.-]*[0-9])\w[\w.-]{2,}\w")


class Likeness(NamedTuple):
    """How alike two sets of names are. More is better, and the first counts most."""

    shared_identifiers: int = 0
    has_same_variant: bool = False
    has_same_product: bool = False


class IsoformNames:
    """The words by which a file tells one isoform from another."""

    def __init__(self, qualifiers: Qualifiers) -> None:
        names = " ".join(value for key in _NAME_KEYS for value in qualifiers.get(key, ()))
        ids = " ".join(value for key in _ID_KEYS for value in qualifiers.get(key, ()))
        self._identifiers = set(_IDENTIFIER.findall(f"{names} {ids}"))
        # A note may leave out the version of an accession.
        self._identifiers |= {re.sub(r"\.[0-9]+$", "", one) for one in self._identifiers}
        # RefSeq says "isoform 1 is encoded by transcript variant 2", so the variant comes first.
        marks = _VARIANT.findall(names) or _FLYBASE.findall(names) or _ISOFORM.findall(names)
        self._variants = {mark.casefold() for mark in marks[:1]}
        self._products = {value.casefold() for value in qualifiers.get("product", ())}

    def likeness(self, other: IsoformNames) -> Likeness:
        return Likeness(
            len(self._identifiers & other._identifiers),
            not self._variants.isdisjoint(other._variants),
            not self._products.isdisjoint(other._products),
        )
