"""What the features of one record have in common while they are given meaning."""

from __future__ import annotations

from collections.abc import Callable

from Bio.SeqFeature import SimpleLocation
from Bio.SeqRecord import SeqRecord

from ...errors import Log
from ...genes.context import Context, Conventions
from ...genes.recoding import SequencingError
from ...records.features import Location, new_feature
from ...records.markup import Markup
from ...records.namer import Namer
from ...records.sequences import Sequence
from ...roundtrip.drafts import Draft
from .entries import Entry

_CONVENTIONS = Conventions(start_is_cds=True, peptide_has_stop=False)


class Scope:
    def __init__(
        self,
        record: SeqRecord,
        seq_markup: Markup,
        sequences: dict[str, list[Sequence]],
        is_here: Callable[[str], bool],
        log: Log,
        *,
        exact: bool,
    ) -> None:
        self.context = Context(record, _CONVENTIONS, log, exact=exact)
        self.sequences = sequences
        self.is_here = is_here
        self.log = log
        self.namer = Namer()
        self.context.errors = [
            SequencingError(kind, self.context.index_of(position), residue)
            for kind, position, residue in seq_markup.get("sequencing_errors", ())
        ]

    def warn_of_renaming(self, stated: str, name: str, line: int | None, count: int = 1) -> None:
        self.log.warn("a repeated id was made unique", f"{stated} became {name}", line, count=count)

    def draft(self, entry: Entry, kind: str, location: Location | None, invented: str) -> Draft:
        name = self.namer.unique(entry.id or invented)
        if entry.id and name != entry.id:
            self.warn_of_renaming(entry.id, name, entry.line)
        feature = new_feature(location, kind, name, {"ID": [name], **entry.qualifiers})
        return Draft(feature, entry.patches, entry.markup, entry.line)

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
