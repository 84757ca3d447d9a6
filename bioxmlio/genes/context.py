"""What the gene stage knows besides the features: the format's conventions, and the sequence."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from Bio.SeqRecord import SeqRecord

from ..errors import Log
from ..records.features import annotations_of, label
from ..records.placement import PLACEMENTS, index_of_position
from ..records.residues import Bases, seq_of
from ..roundtrip.drafts import Draft
from .coding import MISMATCH
from .recoding import SequencingError


@dataclass(frozen=True)
class Conventions:
    """What a format means by its features. Each format has one of these."""

    # A CDS has a row for each part, and a transcript's row has its true ends.
    states_parts: bool = False
    # Whether those rows include the stop codon, and whether a polypeptide's span does.
    # ``None`` if files differ.
    cds_has_stop: bool | None = None
    peptide_has_stop: bool | None = None
    # A start codon stands for its whole CDS.
    start_is_cds: bool = False
    # One transcript may own the exons of several.
    merges_transcripts: bool = False


class Context:
    """One record's part in the gene stage.

    ``exact`` is for a file that we wrote. That says what the record was, so the stage derives
    only what the format cannot state, and completes nothing.
    """

    def __init__(
        self,
        record: SeqRecord,
        conventions: Conventions,
        log: Log,
        *,
        exact: bool,
        circumference: int = 0,
    ) -> None:
        self.record = record
        self.conventions = conventions
        self.log = log
        self.completes = not exact
        self.derives = self.completes or not conventions.states_parts
        self.length = len(seq_of(record))
        self.circumference = circumference
        self.placements = annotations_of(record).get(PLACEMENTS, [])
        self.errors: Sequence[SequencingError] = ()
        # The place of an exon in a transcript, if the file gives that other than by its order.
        self.rank_of: Callable[[Draft, Draft], int] | None = None

    @cached_property
    def bases(self) -> Bases:
        return Bases(seq_of(self.record), self.circumference)

    def index_of(self, chromosome_position: int) -> int:
        return index_of_position(self.placements, chromosome_position)

    def warn(self, kind: str, detail: str, draft: Draft, about: Draft | None = None) -> None:
        """Give a warning on the line of ``draft``, under the name of ``about``."""
        severity = "error" if kind == MISMATCH else "warning"
        name = label((about or draft).feature)
        self.log.warn(kind, detail, draft.line, name, severity=severity, by_name=True)
