"""The LOCUS line as annotation pipelines and plasmid editors write it."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass

from Bio.SeqRecord import SeqRecord

from ...errors import Log
from ...records.features import annotations_of
from ...records.sequences import UNNAMED

_STANDARD = re.compile(
    r"LOCUS {7}\S+ +[0-9]+ (?:bp|aa|rc) +(?:\S+ +)?"
    r"(?:(?:linear|circular) +)?[A-Z]{3} +\d\d-[A-Z]{3}-\d{4}\s*"
)
_LOOSE = re.compile(
    r"LOCUS\s+(.*?)(\s*)(?<![0-9])([0-9]+)\s*(bp|aa)\b(?!.*[0-9]\s*(?:bp|aa)\b)(.*)", re.IGNORECASE
)
_DATE = re.compile(r"[0-9]{1,2}-[A-Z]{3}-[0-9]{4}")
_MOLECULE = re.compile(r"(?:[sdm]s-)?[a-z]*[DR]?NA", re.IGNORECASE)
_PLACEHOLDER = re.compile(
    r"(?:|\.|-|unknown|<unknown(?: id>)?|id>|none|n/?a|x{3,})(?:\.[0-9]+)?", re.IGNORECASE
)


@dataclass
class Locus:
    """The fields of a LOCUS line."""

    name: str
    length: int
    unit: str
    # Under Biopython's keys, and only those that the line has.
    annotations: dict[str, str]

    @classmethod
    def of(
        cls, line: str, count_residues: Callable[[], int], number: int, log: Log
    ) -> Locus | None:
        """Read a line, unless Biopython is best left to it."""
        found = None if _STANDARD.fullmatch(line) or len(line) > 1000 else _LOOSE.match(line)
        if not found:
            return None
        name, gap, digits, unit, rest = found.groups()
        count = "0" if gap else str(count_residues())
        if count != "0" and digits.endswith(count):
            name, digits = name + digits.removesuffix(count), count
        elif name and not gap:
            log.warn(
                "a LOCUS name touches the length, and no residues tell them apart", line, number
            )
        annotations = {}
        for word in rest.split():
            if word.lower() in ("linear", "circular"):
                annotations["topology"] = word.lower()
            elif _DATE.fullmatch(word.upper()):
                annotations["date"] = word.upper().zfill(11)
            elif _MOLECULE.fullmatch(word) and "molecule_type" not in annotations:
                annotations["molecule_type"] = word.upper() if len(word) == 3 else word
            elif re.fullmatch("[A-Z]{3}", word):
                annotations["data_file_division"] = word
            else:
                log.warn("a word of a LOCUS line was not understood", word, number)
        return cls(name, int(digits), unit.lower(), annotations)

    def standard_line(self) -> str:
        molecule = "DNA" if self.unit == "bp" else ""
        size = f"{self.length:>11} {self.unit}"
        return f"LOCUS       {'name':<16} {size}    {molecule:<8}linear   UNK 01-JAN-1980"

    def restore(self, record: SeqRecord) -> None:
        """Replace what ``standard_line`` made up."""
        if record.id == record.name:
            record.id = "_".join(self.name.split()) or UNNAMED
        record.name = self.name or UNNAMED
        for key in ("topology", "date"):
            record.annotations.pop(key, None)
        record.annotations.update(self.annotations)


def drop_placeholder_accession(record: SeqRecord) -> None:
    annotations = annotations_of(record)
    if _PLACEHOLDER.fullmatch(str(record.id)):
        real = [one for one in annotations.pop("accessions", ()) if not _PLACEHOLDER.fullmatch(one)]
        record.id = real[0] if real else "_".join(record.name.split())
        annotations.pop("sequence_version", None)
        if real:
            annotations["accessions"] = real
