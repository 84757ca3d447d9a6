"""What the default and the standard GFF3 both take from a record."""

from __future__ import annotations

from Bio.SeqRecord import SeqRecord

from ...errors import Log
from ...records.clipping import farthest_end, placed_features
from ...records.features import annotations_of, label
from ...records.locations import is_plain, parts_of
from ...records.markup import Markup
from ...records.residues import seq_of
from .rows import Row

CIRCULAR = {"Is_circular": ["true"]}


class Layout:
    def __init__(self, record: SeqRecord, log: Log) -> None:
        self.features = placed_features(record, log)
        length = len(seq_of(record))
        self.reach = max(length, farthest_end(self.features), 1 if self.features else 0)
        is_circular = bool(length) and annotations_of(record).get("topology") == "circular"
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
        lines = [" ".join(directive.splitlines()) for directive, _ in self.markup.get("kept", ())]
        if self.reach:
            lines.append(f"##sequence-region {seqid} 1 {self.reach}")
        return "".join(f"{line}\n" for line in lines)

    def circle_row(self, name: str) -> Row:
        """Give a row to carry ``Is_circular``, where no feature stands for the sequence."""
        return Row(".", "region", 1, self.reach, ".", ".", ".", {"ID": [name], **CIRCULAR})
