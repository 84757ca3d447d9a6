"""What the names of a CDS and of an mRNA say about whether they belong together."""

from __future__ import annotations

import re
from collections.abc import Set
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


# What a word is, from the strongest evidence to the weakest.
_KINDS = ("identifier", "variant", "product")


class Word(NamedTuple):
    """A word by which a file tells one isoform from another."""

    kind: str
    text: str


def words_of(qualifiers: Qualifiers) -> set[Word]:
    names = " ".join(value for key in _NAME_KEYS for value in qualifiers.get(key, ()))
    ids = " ".join(value for key in _ID_KEYS for value in qualifiers.get(key, ()))
    identifiers = _IDENTIFIER.findall(f"{names} {ids}")
    # A note may leave out the version of an accession.
    identifiers += [re.sub(r"\.[0-9]+$", "", one) for one in identifiers]
    # RefSeq says "isoform 1 is encoded by transcript variant 2", so the variant comes first.
    marks = _VARIANT.findall(names) or _FLYBASE.findall(names) or _ISOFORM.findall(names)
    return {
        *(Word("identifier", one) for one in identifiers),
        *(Word("variant", mark.casefold()) for mark in marks[:1]),
        *(Word("product", value.casefold()) for value in qualifiers.get("product", ())),
    }


def _likeness(shared: Set[Word]) -> tuple[int, bool, bool]:
    """More is better, and the first counts most."""
    kinds = [word.kind for word in shared]
    return kinds.count("identifier"), "variant" in kinds, "product" in kinds


class NamedIsoforms:
    """The mRNAs that some CDS all fit, each given by its index."""

    def __init__(self, words_by_mrna: dict[int, set[Word]]) -> None:
        self._words_by_mrna = words_by_mrna
        self._mrnas_by_word: dict[Word, list[int]] = {}
        for mrna, words in words_by_mrna.items():
            for word in words:
                self._mrnas_by_word.setdefault(word, []).append(mrna)
        self._answers: dict[frozenset[Word], list[int]] = {frozenset(): sorted(words_by_mrna)}

    def likeliest_for(self, cds: Qualifiers) -> list[int]:
        """List those whose names are most like the CDS's. The same answer is the same list."""
        words = frozenset(word for word in words_of(cds) if word in self._mrnas_by_word)
        if words not in self._answers:
            strongest = min((word.kind for word in words), key=_KINDS.index)
            likeness = {
                mrna: _likeness(words & self._words_by_mrna[mrna])
                for word in words
                if word.kind == strongest
                for mrna in self._mrnas_by_word[word]
            }
            best = max(likeness.values())
            self._answers[words] = sorted(mrna for mrna in likeness if likeness[mrna] == best)
        return self._answers[words]
