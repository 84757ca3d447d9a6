"""What the features of one record have in common while they are given meaning."""

from __future__ import annotations

from collections.abc import Callable

from Bio.SeqFeature import SimpleLocation
from Bio.SeqRecord import SeqRecord

from ...errors import Log
from ...genes.coding.recoding import SequencingError
from ...genes.complete.completion import Completion
from ...genes.complete.steps import FROM_START_CODONS
from ...records.drafts import Draft
from ...records.features import Location, new_feature
from ...records.markup import Markup
from ...records.sequences import Sequence
from ...records.unique_names import UniqueNames
from ...roundtrip.own_files import FROZEN_STEPS
from ...roundtrip.settling import draft_as_read
from .entries import Entry

REPEATED_ID = "a repeated id was made unique"


class Scope:
    """One record's names, other sequences and completion."""

    def __init__(
        self,
        record: SeqRecord,
        seq_markup: Markup,
        sequences: dict[str, list[Sequence]],
        is_here: Callable[[str], bool],
        log: Log,
        *,
        is_ours: bool,
    ) -> None:
        self.is_ours = is_ours
        steps = FROZEN_STEPS["game"] if is_ours else FROM_START_CODONS
        self.completion = Completion(record, steps, log)
        self.completion.polypeptide_has_stop = False
        self.sequences = sequences
        self.is_here = is_here
        self.log = log
        self.names = UniqueNames()
        self.completion.sequencing_errors = [
            SequencingError(self.completion.base_at(position), kind, residue)
            for kind, position, residue in seq_markup.get("sequencing_errors", ())
        ]

    def draft(self, entry: Entry, kind: str, location: Location | None, invented: str) -> Draft:
        name = self.names.unique(entry.id or invented)
        if entry.id and name != entry.id:
            self.log.warn(REPEATED_ID, f"{entry.id} became {name}", entry.line)
        feature = new_feature(location, kind, name, {"ID": [name], **entry.qualifiers})
        return draft_as_read(feature, entry.patches, entry.markup, entry.line)

    def parts(self, entry: Entry, strand: int) -> list[SimpleLocation]:
        """Return an entry's own spans. ``strand`` serves those that have none."""
        parts = []
        for place in entry.places:
            part = place.location
            if not (place.oriented and self.is_here(place.seq)):
                ref = None if self.is_here(place.seq) else place.seq
                part = SimpleLocation(
                    part.start, part.end, part.strand if place.oriented else strand, ref
                )
            parts.append(part)
        return parts


def usual_strand(entry: Entry, otherwise: int) -> int:
    """Give the strand of most spans in and below an entry."""
    balance = 0
    for inner in entry.walk():
        for _, location, oriented in inner.places:
            balance += (location.strand or 0) if oriented else 0
    return otherwise if balance == 0 else 1 if balance > 0 else -1
