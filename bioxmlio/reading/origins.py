"""Which inputs a record, and each of its features, came from."""

from __future__ import annotations

from dataclasses import dataclass, field

from Bio.SeqFeature import SeqFeature
from Bio.SeqRecord import SeqRecord

from ..records.clipping import key_of


@dataclass
class Origins:
    """Inputs are known by their numbers in their job."""

    inputs: list[int]
    # Only a record that was joined needs these. They go by ``key_of`` a feature at its full span.
    features: dict[str, list[int]] = field(default_factory=dict)
    # The input of each stored sequence and each piece of markup of such a record, by its name.
    details: dict[str, int] = field(default_factory=dict)
    # The inputs that define the sequence or have its residues, if others only annotate it.
    holders: list[int] = field(default_factory=list)

    def add(self, feature: SeqFeature, input: int) -> None:
        inputs = self.features.setdefault(key_of(feature), [])
        if input not in inputs:
            inputs.append(input)

    def of(self, feature: SeqFeature) -> list[int]:
        """Return the inputs that have a feature. A gene that two files share has two."""
        return self.features.get(key_of(feature), self.inputs)

    def of_sequence(self) -> list[int]:
        return self.holders or self.inputs[:1]


Traced = tuple[SeqRecord, Origins]
