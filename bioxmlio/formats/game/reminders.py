"""What lets a file of ours be read again after Apollo has saved it.

Apollo drops our header, the ids of spans, and each property whose value is empty or a number. It
keeps other properties, but does not escape their values. So one property of each set has the rest.
"""

from __future__ import annotations

import json
import re
from dataclasses import dataclass, field

from ...records.features import Pair
from ...roundtrip.corrections import INSTEAD_OF, LOCATION, PREFIX, unpacked
from ...roundtrip.edits import checksum

FOR_APOLLO = PREFIX + "for_apollo"
_MARKUP = re.compile(r"[<&]|]]>")
# What Java reads as a number, or nothing.
_NO_TEXT = re.compile(r"(?:[+-]?(?:(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?[fFdD]?|NaN|Infinity))?")


def has_markup(text: str) -> bool:
    """Tell whether Apollo would save a value as malformed XML."""
    return bool(_MARKUP.search(text))


def is_dropped(value: str) -> bool:
    return bool(_NO_TEXT.fullmatch(value))


def _escaped(text: str) -> str:
    """Spell the signs of XML as JSON may."""
    return re.sub("[<>&]", lambda sign: f"\\u{ord(sign[0]):04x}", text)


def spelt_for_apollo(correction: Pair) -> Pair:
    name, packed = correction
    if not has_markup(packed):
        return correction
    return name, _escaped(json.dumps(unpacked(packed)))


def as_before_spelling(correction: Pair) -> Pair:
    """Undo ``spelt_for_apollo`` for a location, which is compared as text."""
    name, packed = correction
    if name in (LOCATION, INSTEAD_OF) and packed.startswith('"'):
        return name, packed[1:-1].replace("\\u003c", "<").replace("\\u003e", ">")
    return correction


def protein_checksum(protein: str) -> str:
    return checksum(protein) if protein else ""


@dataclass
class Reminder:
    """The value of the property ``bioxmlio:for_apollo`` of one annotation or set."""

    # The name that we added, because Apollo shows no id.
    name: str = ""
    # The type of a set, which Apollo saves as "transcript".
    type: str = ""
    # The start and the end of a gene, where they are not those of its transcripts.
    place: list[int] = field(default_factory=list)
    # Whether a property of the transcript stands for the transl_except of its CDS.
    has_readthrough: bool = False
    # The id of each CDS, the checksum of its protein, and the name of its stored peptide.
    cds: list[list[str]] = field(default_factory=list)
    # The id of each exon, by its place.
    exons: dict[str, str] = field(default_factory=dict)
    # The ids of the other spans and the inner sets, and the properties, that Apollo drops.
    others: list[str] = field(default_factory=list)
    dropped: list[list[str]] = field(default_factory=list)

    def __str__(self) -> str:
        stated = {key: value for key, value in vars(self).items() if value}
        return _escaped(json.dumps(stated, separators=(",", ":"))) if stated else ""

    @classmethod
    def of(cls, text: str) -> Reminder:
        """Read the property's value. Anything else is a ``ValueError``."""
        try:
            reminder = cls(**json.loads(text))
        except (TypeError, RecursionError) as error:
            raise ValueError(f"unexpected structure ({error})") from None
        if not reminder._is_sound():
            raise ValueError("a field has the wrong form")
        return reminder

    def _is_sound(self) -> bool:
        if [*map(type, vars(self).values())] != [*map(type, vars(Reminder()).values())]:
            return False
        return (
            all(_is_list(row, str, 3) for row in self.cds)
            and all(_is_list(row, str, 2) for row in self.dropped)
            and all(isinstance(key, str) for key in (*self.others, *self.exons.values()))
            and (not self.place or _is_list(self.place, int, 2))
            and all(abs(number) < 2**62 for number in self.place)
        )


def _is_list(value: object, kind: type, length: int) -> bool:
    return isinstance(value, list) and [*map(type, value)] == [kind] * length
