"""The protein that a file stores for a CDS, and its comparison with another."""

from __future__ import annotations

import re

from ...records.features import Qualifiers, first
from ...records.residues import foreign_sign, without_blanks

_LONGEST_PEPTIDE = 100_000
# Exceptions that the location itself expresses.
_SHOWN_BY_LOCATION = re.compile(
    r"trans.?splicing|ribosomal.slippage|alternative.start", re.IGNORECASE
)


def stated_protein(qualifiers: Qualifiers) -> str:
    """Give ``translation``, unless it is something else, such as BioPerl's ``length.353``."""
    if "translation" not in qualifiers:
        return ""
    text = without_blanks(first(qualifiers, "translation"))
    return "" if foreign_sign(text) else text


def unknown_protein(length: int) -> str:
    """Stand in for a protein of which a file gives only the length."""
    return "X" * min(length, _LONGEST_PEPTIDE)


def has_exception(qualifiers: Qualifiers) -> bool:
    """Tell whether the file says that the residues do not give the protein, as RNA editing does."""
    return not all(map(_SHOWN_BY_LOCATION.match, qualifiers.get("exception", ())))


def same_protein(translated: str, stored: str) -> bool:
    """Compare, letting unknown residues match anything, and U, O and X match a stop."""
    return translated == stored or (
        len(translated) == len(stored)
        and all(
            ours == theirs or ours in "X?" or theirs == "X" or (ours == "*" and theirs in "UO")
            for ours, theirs in zip(translated, stored, strict=True)
        )
    )
