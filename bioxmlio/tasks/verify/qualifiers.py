"""Compares features exactly, and finds the qualifiers that are lost in another spelling."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Iterator

from Bio.SeqFeature import SeqFeature

from ...records.features import Qualifiers, new_feature
from ...reporting.comparison import only_in
from ...reporting.log import Log
from ...reporting.wording import printable
from ...streams.text import flat_text
from ..declarations import Claim

# These are links, or are compared as parts of the gene model.
_OF_THE_MODEL = frozenset("ID Parent row_ID codon_start translation translation_from".split())
# No kind that covers any qualifier covers these of a CDS, if the output has qualifiers at all.
_OF_A_PROTEIN = ("product", "protein_id", "transl_table", "transl_except")
_NOT_IN_WORD = re.compile(r"[^a-z0-9]+")
# One format spells a control character out, and another makes it a space.
_SPELT_CONTROL = re.compile(r"&#(?:[12]?[0-9]|3[01]|12[7-9]|1[3-5][0-9]|65533);")


def plain_text(text: str) -> str:
    return flat_text(text, Log())


def letters_of(text: str) -> str:
    """Return the letters and digits of a text, which no respelling changes."""
    return _NOT_IN_WORD.sub("", _SPELT_CONTROL.sub("", plain_text(text)).lower())


def as_key(qualifiers: Qualifiers, spell: Callable[[str], str] = str) -> Hashable:
    return frozenset((key, tuple(map(spell, values))) for key, values in qualifiers.items())


def qualifier_differences(ours: Qualifiers, theirs: Qualifiers) -> Iterator[str]:
    for key in ours | theirs:
        if key not in ours or key not in theirs:
            yield f"{key}, {shown(ours.get(key) or theirs.get(key, []))}, {only_in(key in ours)}"
        elif ours[key] != theirs[key]:
            yield f"{key} is {shown(theirs[key])}, not {shown(ours[key])}"


def shown(values: list[str]) -> str:
    return ", ".join(repr(printable(value, 80)) for value in values)


def text_of(features: list[SeqFeature]) -> str:
    """Return the letters of all the types, keys and values of some features."""
    words = {feature.type for feature in features}
    for feature in features:
        words.update(feature.qualifiers)
        words.update(value for values in feature.qualifiers.values() for value in values)
    return " ".join(map(letters_of, words))


def without_unchanged(written: SeqFeature, original: SeqFeature) -> SeqFeature:
    """Return a written feature with only the qualifiers that are new or respelt."""
    changed = {
        key: values
        for key, values in written.qualifiers.items()
        if values != original.qualifiers.get(key)
    }
    return new_feature(written.location, written.type, written.id, changed)


def lost_values(
    feature: SeqFeature,
    written: list[SeqFeature],
    claims: list[Claim],
    near: Callable[[], str] | None,
) -> Iterator[str]:
    """Say which values of a feature are neither in what was written for it nor declared lost.

    ``near`` gives the text of what was written for its parents and children. Without that, a value
    may not be left to another qualifier that has it too.
    """
    own = ""
    for key, values in feature.qualifiers.items():
        if key in _OF_THE_MODEL or any(one.qualifiers.get(key) == values for one in written):
            continue
        is_needed = feature.type == "CDS" and key in _OF_A_PROTEIN
        if any(claim.covers_key(key) and not (is_needed and claim.keys) for claim in claims):
            continue
        own = own or text_of(
            written if near else [without_unchanged(one, feature) for one in written]
        )
        for value in values:
            # A database may have another name in the output, and a flag is only its key.
            letters = letters_of(value.rpartition(":")[2] if key == "db_xref" else value)
            if letters == "true" and letters_of(key) in own:
                continue
            if letters not in own and not (near and letters in near()):
                yield f"{key}, {shown([value])}, {only_in(is_first=True)}"
