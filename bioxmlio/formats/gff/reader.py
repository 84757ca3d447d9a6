"""Reads GFF3 and GTF into records.

A sequence's rows may stand anywhere, and its residues come last. So the lines first go into a
store, sorted by sequence, and each record is then made from its own.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import closing
from copy import deepcopy
from dataclasses import replace
from itertools import chain, islice
from urllib.parse import unquote

from Bio.SeqRecord import SeqRecord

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
EMPTY = "the file is empty"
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
    if not stream.head.strip():
        raise stream.log.error(EMPTY, 1)
    with closing(TextStore()) as store:
        lines = SortedLines(store, stream, is_gtf=is_gtf)
        for name in lines.names:
            yield from lines.record(name, with_rows=not stream.is_survey)


class SortedLines:
    """A file's lines and residues, sorted by the sequence that they belong to."""

    def __init__(self, store: TextStore, stream: Input, *, is_gtf: bool) -> None:
        self._store = store
        self._log = log = stream.log
        self._is_gtf = is_gtf
        self._parser = RowParser(log, is_gtf)
        self._prodigal = ProdigalComments()
        self._codons_with_rows: set[str] = set()
        self._are_ends_stated = False
        self._headers: dict[str, Header] = {}
        self._landmarks: dict[str, Landmark] = {}
        # The stretches of each sequence's lines, each with the number of its first.
        self._stretches: dict[str, list[tuple[int, Slot]]] = {}
        self._fasta: dict[str, tuple[str, Slot]] = {}
        # What goes with the first record: directives, and the sequences that no row names.
        self._markup: Markup = {}
        self._others: dict[str, tuple[str, Slot]] = {}
        log.facts["numbering"] = "1-based"
        self._sort(stream.lines())
        head = stream.head.lstrip()
        if head and not is_gtf and not head.startswith(b"##gff-version"):
            log.warn("the file does not begin with ##gff-version 3", line=1)
        self.names = list(self._landmarks)
        self._supplier = Supplier(stream, len(self.names))
        # The first sequence that gave a record.
        self._leading: str | None = None

    def _sort(self, lines: Iterator[str]) -> None:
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
                texts = chain([line], _in_blocks(lines))
                self._fasta = stored_fasta(texts, self._store, self._log, number)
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
        known = self._landmarks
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
            name for name, mark in self._landmarks.items() if mark.region or name in self._stretches
        ]
        follow_renaming(self._headers, shown)
        for name in self._landmarks.keys() - self._headers.keys() - set(shown):
            del self._landmarks[name]
        for name, header in self._headers.items():
            self._landmarks[name].header = header

    def _landmark(self, name: str) -> Landmark:
        if name not in self._landmarks:
            self._landmarks[name] = Landmark(is_gtf=self._is_gtf)
            self._landmarks[name].codons_with_rows = self._codons_with_rows
        return self._landmarks[name]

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

    def record(self, name: str, *, with_rows: bool = True) -> Iterator[SeqRecord]:
        """Yield a new one, or none if all that names the sequence is a row that cannot be read."""
        supplier, mark = self._supplier, self._landmarks[name]
        mark = replace(mark, rows=[], header=deepcopy(mark.header))
        for first, slot in self._stretches.get(name, ()) if with_rows else ():
            for number, line in enumerate(self._store.get(slot).split("\n"), first):
                if line and (row := self._parser.row(line.rstrip(" "), number)):
                    mark.rows.append(row)
        if with_rows and not (mark.rows or mark.header or mark.region or name in self._fasta):
            return
        record = mark.record(name, *self._entry(name), self._log)
        self._leading = name if self._leading is None else self._leading
        if name == self._leading:
            self._add_rest_of_file(record)
        supplier.supply(record)
        mark.add_features(record, supplier.verdicts, self._log)
        yield record

    def text_of(self, name: str) -> str:
        """Give the rows of one sequence."""
        texts = (self._store.get(slot) for _, slot in self._stretches.get(name, ()))
        return "".join(f"{line}\n" for text in texts for line in text.split("\n") if line)

    def _add_rest_of_file(self, record: SeqRecord) -> None:
        markup = deepcopy(self._markup)
        for other in self._others:
            title, text = self._entry(other)
            described = {"description": [title]} if title else {}
            add_other_sequence(record, {}, Sequence(other, text, len(text), qualifiers=described))
            markup.setdefault("fasta", []).append(other)
        if markup:
            annotations_of(record)["gff3"] = markup

    def _entry(self, name: str) -> tuple[str, str]:
        title, slot = self._fasta.get(name, ("", (0, 0)))
        return title, self._store.get(slot)


def _in_blocks(lines: Iterator[str]) -> Iterator[str]:
    while block := list(islice(lines, _LINES_AT_ONCE)):
        yield "\n".join(block)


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
