"""A feature as the table will have it, and what can be done to its ends."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

from Bio.SeqFeature import ExactPosition, SeqFeature, SimpleLocation

from ....genes.coding.exons import ExonChain
from ....records.features import NO_ID, Qualifiers, add_values, first, label, new_feature
from ....records.locations import joined, local_parts, with_open_ends
from ..table import Entry

RNA_KEYS = frozenset("mRNA misc_RNA ncRNA precursor_RNA prim_transcript rRNA tmRNA tRNA".split())


@dataclass(eq=False)
class Row:
    """One feature of the table. Its ``parts`` run from 5' to 3'."""

    key: str
    parts: list[SimpleLocation]
    qualifiers: Qualifiers
    # The feature of the record that it was made of.
    feature: SeqFeature

    @classmethod
    def of(cls, entry: Entry) -> Row:
        parts = list(local_parts(entry.feature.location))
        return cls(entry.key, parts, dict(entry.qualifiers), entry.feature)

    def copy(self, parts: list[SimpleLocation]) -> Row:
        return Row(self.key, parts, dict(self.qualifiers), self.feature)

    @property
    def name(self) -> str:
        return label(self.feature)

    @property
    def chain(self) -> ExonChain:
        return ExonChain.of(self.parts)

    @property
    def is_pseudo(self) -> bool:
        return "pseudo" in self.qualifiers or "pseudogene" in self.qualifiers

    def as_feature(self) -> SeqFeature:
        return new_feature(joined(self.parts), self.key, NO_ID, self.qualifiers)

    def get(self, name: str) -> str:
        return first(self.qualifiers, name)

    def add(self, name: str, *values: str) -> None:
        add_values(self.qualifiers, {name: list(values)})

    def move_to_note(self, name: str) -> None:
        for value in self.qualifiers.pop(name, ()):
            self.add("note", f"{name}: {value}")

    def end(self, *, five_prime: bool) -> int:
        """Return the position, between bases, of its 5' or its 3' end."""
        part = self.parts[0 if five_prime else -1]
        position: int = part.start if self.is_low_end(five_prime=five_prime) else part.end
        return position

    def is_low_end(self, *, five_prime: bool) -> bool:
        return bool(self.parts[0 if five_prime else -1].strand != -1) == five_prime

    def is_open(self, *, five_prime: bool) -> bool:
        """Tell whether an end is partial. The table has no other way to be uncertain."""
        return type(self.end(five_prime=five_prime)) is not ExactPosition

    def open(self, *, five_prime: bool) -> bool:
        """Make an end partial, and tell whether it was not."""
        if self.is_open(five_prime=five_prime):
            return False
        self.parts = with_open_ends(self.parts, five_prime, not five_prime)
        return True

    def extend(self, bases: int, *, five_prime: bool) -> None:
        """Move an end outwards."""
        index = 0 if five_prime else -1
        part, self.parts = self.parts[index], list(self.parts)
        if self.is_low_end(five_prime=five_prime):
            self.parts[index] = SimpleLocation(part.start + -bases, part.end, part.strand)
        else:
            self.parts[index] = SimpleLocation(part.start, part.end + bases, part.strand)

    def join_abutting_parts(self) -> bool:
        """Make one part of each two that follow each other, and tell whether any did."""
        parts = self.parts[:1]
        for before, part in pairwise(self.parts):
            low, high = (part, parts[-1]) if part.strand == -1 else (parts[-1], part)
            if before.strand == part.strand and low.end == high.start:
                parts[-1] = SimpleLocation(low.start, high.end, part.strand)
            else:
                parts.append(part)
        has_changed, self.parts = len(parts) < len(self.parts), parts
        return has_changed
