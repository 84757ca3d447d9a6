"""What a file or a database says about one sequence, and the record that comes of it."""

from __future__ import annotations

from collections.abc import Container
from dataclasses import dataclass, field
from urllib.parse import unquote

from Bio.SeqRecord import SeqRecord

from ...errors import Log
from ...records.default_code import code_in_title, offer_code
from ...records.feature_types import LANDMARKS, name_of_term, so_name
from ...records.features import annotations_of, first
from ...records.residues import from_segments
from ...records.sequences import Sequence
from ...roundtrip.edited_proteins import check_edited_proteins
from ...roundtrip.header import Header, apply_header
from ...streams.numbers import whole_number
from ...verdicts import Verdicts
from .assembly import Assembly, is_ours
from .gtf import with_hierarchy
from .named_models import with_named_transcripts
from .rows import Row


@dataclass(slots=True)
class Landmark:
    """The rows and directives of one sequence, which GFF3 calls a landmark."""

    rows: list[Row] = field(default_factory=list)
    region: tuple[int, int] | None = None
    header: Header | None = None
    is_gtf: bool = False
    # The genetic code that a comment gives.
    code: str = ""
    # The kinds of codon that have rows anywhere in the file.
    codons_with_rows: Container[str] = ()
    _is_circular: bool = False

    def record(self, name: str, title: str, residues: str, log: Log) -> SeqRecord:
        """Give the record without its features, which need any supplied residues first."""
        record = Sequence(
            name, residues, len(residues), qualifiers={"description": [title]}
        ).record()
        offer_code(record, self.code or code_in_title(title))
        start, length = self.region or (1, len(residues))
        for row in self.rows:
            if "Is_circular" not in row.attributes:
                continue
            says_so = first(row.attributes, "Is_circular").lower() == "true"
            if says_so and _is_whole(row, name, length):
                self._is_circular = True
                annotations_of(record)["topology"] = "circular"
                length = length if self.region else row.end or 0
                del row.attributes["Is_circular"]
        if residues and self.rows and not self.region:
            if all((row.start or 0) > len(residues) for row in self.rows):
                length = max(row.end or 0 for row in self.rows)
        if length > len(residues):
            offset = start - 1 if len(residues) == length - start + 1 else 0
            record.seq = from_segments({offset: residues}, length)
            if residues and not offset:
                detail = f"{name} has {len(residues)} residues for {length} positions"
                log.warn("a sequence is too short, and the rest is undefined", detail)
        return record

    def add_features(self, record: SeqRecord, verdicts: Verdicts, log: Log) -> None:
        is_own = self.header is not None or is_ours(self.rows)
        rows, self.rows = self.rows, []
        if not is_own:
            for row in rows:
                row.type = name_of_term(row.type)
            rows = with_named_transcripts(rows)
        if self.is_gtf:
            rows = with_hierarchy(rows, log)
        assembly = Assembly(rows, record, verdicts, log, len(record) if self._is_circular else 0)
        if is_own:
            record.features = assembly.own_features(self.header)
            check_edited_proteins(record, self.header, verdicts, log)
        else:
            record.features = assembly.completed_features(self.codons_with_rows, is_gtf=self.is_gtf)
        apply_header(record, self.header)


def _is_whole(row: Row, name: str, length: int) -> bool:
    """Tell whether a row stands for its whole sequence, whose ``length`` is 0 if unknown."""
    if row.start != 1:
        return False
    is_named = first(row.attributes, "ID") == name or first(row.attributes, "gbkey") == "Src"
    return is_named or (row.end == length if length else so_name(row.type) in LANDMARKS)


def region_of(directive: str, line: int | None, log: Log) -> tuple[str, tuple[int, int]] | None:
    """Read the words of a ``sequence-region`` directive."""
    words = directive.split()[1:]
    if len(words) != 3 or not all(word.replace(",", "").isdecimal() for word in words[1:]):
        log.warn("a sequence-region was not understood", directive, line, severity="error")
        return None
    start, end = (whole_number(word, "sequence-region", line, log) for word in words[1:])
    return (unquote(words[0]), (max(start, 1), end)) if start is not None and end else None
