"""Reads GFF3 and GTF into records.

A sequence's rows may stand anywhere, and its residues come last. So the lines first go into a
store, sorted by sequence, and each record is then made from its own.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import closing
from itertools import chain
from urllib.parse import unquote

from Bio.SeqRecord import SeqRecord

from ...errors import Log
from ...reading.supplied import Supplier
from ...records.fasta_text import NameMatcher, stored_fasta
from ...records.feature_types import CODONS
from ...records.features import annotations_of
from ...records.markup import Markup, keep
from ...records.ontology import TERMS
from ...records.sequences import Sequence, add_other_sequence
from ...roundtrip.header import Header, follow_renaming, read_header
from ...streams.source import Input
from ...streams.spooling import Slot, TextStore
from .assembly import Landmark, region_of
from .row_text import ENDS_ARE_STATED, RowParser, columns_of, without_cell_quotes

HEADER_MARK = "#!bioxmlio "
_LINES_AT_ONCE = 500
_NO_PREFIX = "\n"
# The type of such a row, by name or by accession, and the two positions after it.
_CODON_ROWS = {
    kind: [
        re.compile(rf"{word}[ \t]+[0-9]+[ \t]+[0-9]") for word in (kind, TERMS[kind].accessions[0])
    ]
    for kind in CODONS
}
_SEQUENCE = re.compile(r'#\s*Sequence Data:.*\bseqhdr="?([^\s"]+)')
_CODE = re.compile(r"#\s*Model Data:.*\btransl_table=([0-9]+)")


def read_gff3(stream: Input) -> Iterator[SeqRecord]:
    return _read(stream, is_gtf=False)


def read_gtf(stream: Input) -> Iterator[SeqRecord]:
    return _read(stream, is_gtf=True)


def _read(stream: Input, *, is_gtf: bool) -> Iterator[SeqRecord]:
    log = stream.log
    log.facts["numbering"] = "1-based"
    if not stream.head.strip():
        raise log.error("the file is empty", 1)
    with closing(TextStore()) as store:
        lines = _SortedLines(store, log, is_gtf)
        lines.sort(stream.lines())
        if not is_gtf and not stream.head.lstrip().startswith(b"##gff-version"):
            log.warn("the file does not begin with ##gff-version 3", line=1)
        supplier = Supplier(stream, len(lines.landmarks))
        for name in list(lines.landmarks):
            yield from lines.record(name, supplier)


class _SortedLines:
    """A file's lines and residues, sorted by the sequence that they belong to."""

    def __init__(self, store: TextStore, log: Log, is_gtf: bool) -> None:
        self._store = store
        self._log = log
        self._is_gtf = is_gtf
        self._parser = RowParser(log, is_gtf)
        self._prodigal = ProdigalComments()
        self._codons_with_rows: set[str] = set()
        self._are_ends_stated = False
        self._headers: dict[str, Header] = {}
        self.landmarks: dict[str, Landmark] = {}
        # The stretches of each sequence's lines, each with the number of its first.
        self._stretches: dict[str, list[tuple[int, Slot]]] = {}
        self._fasta: dict[str, tuple[str, Slot]] = {}
        # What goes with the first record: directives, and the sequences that no row names.
        self._markup: Markup = {}
        self._others: dict[str, tuple[str, Slot]] = {}

    def sort(self, lines: Iterator[str]) -> None:
        name, prefix, first = "", _NO_PREFIX, 0
        stretch: list[str] = []
        for number, line in enumerate(lines, 1):
            if line.startswith(prefix) and len(stretch) < _LINES_AT_ONCE:
                stretch.append(line)
                continue
            line = line.strip(" ") if line.strip() else ""
            if line.startswith(('"#', '">')):
                line = without_cell_quotes(line)
            if line.startswith(">") or line.split(None, 1)[:1] == ["##FASTA"]:
                self._fasta = stored_fasta(chain([line], lines), self._store, self._log, number)
                break
            columns, is_spaced = columns_of(line)
            if len(columns) < 8 or line.startswith("#"):
                self._add_other_line(line, number)
                stretch += [""] if stretch else []
                continue
            self._store_lines(name, first, stretch)
            name, first, stretch = unquote(columns[0].strip()), number, [line]
            prefix = _NO_PREFIX if is_spaced or not columns[0] else columns[0] + "\t"
            mark = self._landmark(name)
            mark.code = self._prodigal.code_for(name) or mark.code
        self._store_lines(name, first, stretch)
        if self._are_ends_stated:
            self._codons_with_rows.clear()
        self._place_headers()
        known = self.landmarks
        self._fasta = {
            key if key in known else unquote(key): one for key, one in self._fasta.items()
        }
        matcher = NameMatcher((key, one[0]) for key, one in self._fasta.items() if key not in known)
        for name in known:
            if name not in self._fasta and (key := matcher.entry_for(name)) in self._fasta:
                self._fasta[name] = self._fasta.pop(str(key))
        if not known:
            for key in self._fasta:
                self._landmark(key)
        self._others = {key: one for key, one in self._fasta.items() if key not in known}

    def _place_headers(self) -> None:
        """Someone may have renamed a sequence everywhere but in our comment."""
        shown = [
            name for name, mark in self.landmarks.items() if mark.region or name in self._stretches
        ]
        follow_renaming(self._headers, shown)
        for name in self.landmarks.keys() - self._headers.keys() - set(shown):
            del self.landmarks[name]
        for name, header in self._headers.items():
            self.landmarks[name].header = header

    def _landmark(self, name: str) -> Landmark:
        if name not in self.landmarks:
            self.landmarks[name] = Landmark(is_gtf=self._is_gtf)
            self.landmarks[name].codons_with_rows = self._codons_with_rows
        return self.landmarks[name]

    def _store_lines(self, name: str, first: int, lines: list[str]) -> None:
        if lines:
            text = "\n".join(lines)
            self._stretches.setdefault(name, []).append((first, self._store.put(text)))
            for kind in CODONS - self._codons_with_rows:
                if any(pattern.search(text) for pattern in _CODON_ROWS[kind]):
                    self._codons_with_rows.add(kind)

    def _add_other_line(self, line: str, number: int) -> None:
        log = self._log
        if line.startswith(HEADER_MARK):
            if header := read_header(line[len(HEADER_MARK) :], number, log, is_comment=True):
                self._headers[header["for"]] = header
                self._landmark(header["for"])
        elif line.startswith("##sequence-region"):
            if found := region_of(line.strip(), number, log):
                self._landmark(found[0]).region = found[1]
        elif line.startswith("##gff-version"):
            self._parser.is_version_3 = line.removeprefix("##gff-version").strip()[:1] == "3"
        elif line.startswith(("##", "#!")):
            if not line.startswith("###"):
                keep(self._markup, line.strip(), [])
        elif line == ENDS_ARE_STATED:
            self._are_ends_stated = True
        elif line.startswith("#"):
            self._prodigal.read(line)
        elif line:
            self._parser.row(line, number)

    def record(self, name: str, supplier: Supplier) -> Iterator[SeqRecord]:
        """Yield none if all that names the sequence is a row that could not be read."""
        mark, stretches = self.landmarks.pop(name), self._stretches.pop(name, ())
        for first, slot in () if supplier.is_survey else stretches:
            for number, line in enumerate(self._store.get(slot).split("\n"), first):
                if line and (row := self._parser.row(line.rstrip(" "), number)):
                    mark.rows.append(row)
        if not (
            supplier.is_survey or mark.rows or mark.header or mark.region or name in self._fasta
        ):
            return
        record = mark.record(name, *self._entry(name), self._log)
        for other in self._others:
            title, text = self._entry(other)
            described = {"description": [title]} if title else {}
            add_other_sequence(record, {}, Sequence(other, text, len(text), qualifiers=described))
            self._markup.setdefault("fasta", []).append(other)
        if self._markup:
            annotations_of(record)["gff3"] = self._markup
        self._markup, self._others = {}, {}
        supplier.supply(record)
        mark.add_features(record, supplier.verdicts, self._log)
        yield record

    def _entry(self, name: str) -> tuple[str, str]:
        title, slot = self._fasta.get(name, ("", (0, 0)))
        return title, self._store.get(slot)


class ProdigalComments:
    """Takes a file's comments in order. One names a sequence, and the next gives its code."""

    def __init__(self) -> None:
        self._codes: dict[str, str] = {}
        self._sequence = self._latest = ""

    def read(self, comment: str) -> None:
        if found := _SEQUENCE.match(comment):
            self._sequence = found[1]
        elif found := _CODE.match(comment):
            self._codes[self._sequence] = self._latest = found[1]

    def code_for(self, name: str) -> str:
        """Call it at each sequence's rows. They may have been renamed, and the comments not."""
        latest, self._latest = self._latest, ""
        return self._codes.get(name, latest)
