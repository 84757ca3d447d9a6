"""What the reading of one input has learnt of its CDS, so that none is translated twice."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field

from Bio.SeqFeature import SeqFeature

CHECK_THE_FASTA = "check that it is the assembly that was annotated"

# The verdict on each CDS that was read, by the identity of the list that is its ``translation``.
# Copies of a feature share that list. Without this, a protein that we made would confirm itself.
ByProtein = dict[int, tuple[list[str], bool | None]]


@dataclass
class Verdicts:
    """Each CDS is known here by its identity, and each record by its id."""

    # Only the jobs that say how many CDS were confirmed keep the verdicts.
    are_kept: bool = False
    # Each CDS that was checked, and whether its stored protein agrees.
    given: dict[int, tuple[object, bool | None]] = field(default_factory=dict)
    # Those of them for which the file stores no protein.
    without_protein: set[int] = field(default_factory=set)
    # Set by the jobs that show each verdict.
    by_protein: ByProtein | None = None
    # The CDS that can be checked only once their record is finished.
    postponed: set[int] = field(default_factory=set)
    # How many CDS each genetic code would mend, in a file that states none.
    code_votes: Counter[int] = field(default_factory=Counter)
    # The FASTA file that gave a record its residues, and the records that had no other length.
    fasta_of: dict[str | None, str] = field(default_factory=dict)
    sized_by_fasta: set[str | None] = field(default_factory=set)

    def give(self, cds: object, agrees: bool | None, *, has_protein: bool = True) -> None:
        if self.are_kept:
            self.given[id(cds)] = cds, agrees
            if agrees is None and not has_protein:
                self.without_protein.add(id(cds))

    def postpone(self, cds: object) -> None:
        self.given.pop(id(cds), None)
        self.without_protein.discard(id(cds))
        self.postponed.add(id(cds))

    def take(self, cds: SeqFeature) -> bool | None:
        """Hand over a verdict, once the record is finished."""
        _, agrees = self.given.pop(id(cds), (cds, None))
        if self.by_protein is not None and (protein := cds.qualifiers.get("translation")):
            self.by_protein[id(protein)] = protein, agrees
        return agrees
