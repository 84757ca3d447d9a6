"""What reading has shown of one input, besides its records and its notices."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from Bio.SeqFeature import SeqFeature

from .report import CodingChecks


@dataclass
class Facts:
    """What an input is, and how much it holds. The caller's own records have no ``format``."""

    format: str | None = None
    dialect: str | None = None
    numbering: str | None = None
    compression: str | None = None
    items: int = 0
    features: int = 0
    coding: CodingChecks = field(default_factory=CodingChecks)
    # The ids of its records, if its reader knows them all before it gives the first.
    sequence_ids: list[str] = field(default_factory=list)
    # The sequences for which it is Celera's axis.
    axes: set[str] = field(default_factory=set)
    # What it says of other inputs, in Celera's way: by sequence, the ids of the features that it
    # deletes or replaces, with their fates; and the ``Alignment``s of contigs.
    fates: dict[str, dict[str, str]] = field(default_factory=dict)
    alignments: list[Any] = field(default_factory=list)
    # The ids of its features, if a workspace has named some of them or it is one itself.
    feature_ids: set[str] = field(default_factory=set)
    # The program and the database of each result.
    analyses: set[tuple[str, str]] = field(default_factory=set)
    # The options that name one of its sequences.
    options_used: set[str] = field(default_factory=set)
    # The id of each record before and after ``rename``.
    renamings: list[tuple[str, str]] = field(default_factory=list)
    # What a reading option has left out, by the kind of thing and the cause.
    left_out: Counter[tuple[str, str]] = field(default_factory=Counter)

    def add(self, part: Facts) -> None:
        """Add what another process has found in a part of the input."""
        self.coding += part.coding
        self.analyses |= part.analyses
        self.options_used |= part.options_used
        self.renamings += part.renamings
        self.left_out += part.left_out


@dataclass
class Verdicts:
    """What a reader has learnt of the CDS in hand, so that none is translated twice.

    Each CDS is known by its identity, so this serves only until its record has been checked.
    """

    # Each CDS that was checked, and whether its protein agrees.
    given: dict[int, tuple[SeqFeature, bool | None]] = field(default_factory=dict)
    # Those of them for which the file stores no protein.
    without_protein: set[int] = field(default_factory=set)
    # The CDS that can be checked only once their record is finished.
    postponed: set[int] = field(default_factory=set)
    # How many CDS each genetic code would mend, in a file that states none.
    code_votes: Counter[int] = field(default_factory=Counter)
    # The FASTA file that gave a record its residues, and the records that had no other length.
    fasta_of: dict[str | None, str] = field(default_factory=dict)
    sized_by_fasta: set[str | None] = field(default_factory=set)
    # The default genetic code of each record, which ``find_cds`` needs after the other CDS.
    default_codes: dict[str | None, str] = field(default_factory=dict)

    def give(self, cds: SeqFeature, agrees: bool | None) -> None:
        self.given[id(cds)] = cds, agrees

    def postpone(self, cds: SeqFeature) -> None:
        self.given.pop(id(cds), None)
        self.without_protein.discard(id(cds))
        self.postponed.add(id(cds))

    def forget_cds(self) -> None:
        self.given, self.without_protein, self.postponed = {}, set(), set()
