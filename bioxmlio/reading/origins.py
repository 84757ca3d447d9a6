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

    def add(self, feature: SeqFeature, input: int) -> None:
        inputs = self.features.setdefault(key_of(feature), [])
        if input not in inputs:
            inputs.append(input)

    def of(self, feature: SeqFeature) -> list[int]:
        """Return the inputs that have a feature. A gene that two files share has two."""
        return self.features.get(key_of(feature), self.inputs)


Traced = tuple[SeqRecord, Origins]
