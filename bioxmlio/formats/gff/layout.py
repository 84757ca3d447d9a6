"""What the default GFF3, the standard GFF3 and a database take from a record."""

from __future__ import annotations

from Bio.SeqFeature import SeqFeature
from Bio.SeqRecord import SeqRecord

from ...errors import Log
from ...records.clipping import farthest_end, placed_features
from ...records.features import annotations_of, label
from ...records.locations import is_plain, parts_of
from ...records.markup import Markup
from ...records.residues import seq_of
from .rows import Row

CIRCULAR = {"Is_circular": ["true"]}


def reach_of(record: SeqRecord, features: list[SeqFeature]) -> int:
    return max(len(seq_of(record)), farthest_end(features), 1 if features else 0)


def directives_of(record: SeqRecord, seqid: str, reach: int) -> list[str]:
    kept = annotations_of(record).get("gff3", {}).get("kept", ())
    lines = [" ".join(directive.splitlines()) for directive, _ in kept]
    if reach:
        lines.append(f"##sequence-region {seqid} 1 {reach}")
    return lines


class Layout:
    """The features of a record that can have rows, and the length that they reach."""

    def __init__(self, record: SeqRecord, log: Log) -> None:
        self.features = placed_features(record, log)
        self._record = record
        self.reach = reach_of(record, self.features)
        is_circular = (
            bool(len(seq_of(record))) and annotations_of(record).get("topology") == "circular"
        )
        self.circumference = self.reach if is_circular else 0
        self.markup: Markup = annotations_of(record).get("gff3", {})
        for feature in self.features:
            if not is_plain(feature.location):
                for part in [one for one in parts_of(feature.location) if one.ref]:
                    is_known = isinstance(part.start, int)
                    where = f"{part.ref}:{part.start + 1 if is_known else '?'}..{part.end}"
                    log.lose(
                        "parts that lie in another entry, which have no row",
                        f"{where} of {label(feature)}",
                    )

    def directives(self, seqid: str) -> str:
        return "".join(f"{line}\n" for line in directives_of(self._record, seqid, self.reach))

    def circle_row(self, name: str) -> Row:
        """Give a row to carry ``Is_circular``, where no feature stands for the sequence."""
        return Row(".", "region", 1, self.reach, ".", ".", ".", {"ID": [name], **CIRCULAR})
