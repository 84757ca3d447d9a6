"""What the reading of one input has learnt of its CDS, so that none is translated twice."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field

from Bio.SeqFeature import SeqFeature

CHECK_THE_FASTA = "check that it is the assembly that was annotated"


@dataclass
class Verdicts:
    """Each CDS is known here by its identity, and each record by its id."""

    # Only the jobs that say how many CDS were confirmed keep the verdicts.
    are_kept: bool = False
    # Each CDS that was checked, and whether its stored protein agrees.
    given: dict[int, tuple[object, bool | None]] = field(default_factory=dict)
    # The CDS that can be checked only once their record is finished.
    postponed: set[int] = field(default_factory=set)
    # How many CDS each genetic code would mend, in a file that states none.
    code_votes: Counter[int] = field(default_factory=Counter)
    # The FASTA file that gave a record its residues, and the records that had no other length.
    fasta_of: dict[str | None, str] = field(default_factory=dict)
    sized_by_fasta: set[str | None] = field(default_factory=set)

    def give(self, cds: SeqFeature, agrees: bool | None) -> None:
        if self.are_kept:
            self.given[id(cds)] = cds, agrees

    def postpone(self, cds: SeqFeature) -> None:
        self.given.pop(id(cds), None)
        self.postponed.add(id(cds))

    def take(self, cds: SeqFeature) -> bool | None:
        """Hand over a verdict, once the record is finished."""
        return self.given.pop(id(cds), (cds, None))[1]
