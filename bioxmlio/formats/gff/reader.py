"""Reads GFF3 and GTF into records.

A sequence's rows may stand anywhere, and its residues come last. So the lines first go into a
store, sorted by sequence, and each record is then made from its own.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import closing, suppress
from copy import copy, deepcopy
from dataclasses import dataclass, field, replace
from itertools import accumulate, chain, groupby, islice, starmap
from urllib.parse import unquote

from Bio.SeqRecord import SeqRecord

from ...reading.supplied import Supplier
from ...records.fasta_text import NameMatcher, stored_fasta
from ...records.feature_types import CODONS
from ...records.features import annotations_of
from ...records.markup import Markup, keep
from ...records.ontology import TERMS
from ...records.sequences import Sequence, add_other_sequence
from ...reporting.errors import EMPTY_FILE, FormatError
from ...reporting.log import Log, kinds
from ...roundtrip.header import Header, follow_renaming, read_header
from ...streams.source import Input, Piece, built
from ...streams.spooling import Slot, TextStore
from .assembly import Landmark, region_of
from .row_text import ENDS_ARE_STATED, RowParser, columns_of, without_cell_quotes

HEADER_MARK = "#!bioxmlio "
_LINES_AT_ONCE = 500
_BASES_FOR_A_BYTE = 20
_NO_PREFIX = "\n"
# The type of such a row, by name or by accession, and the two positions after it.
_CODON_ROWS = {
    kind: {
        word: re.compile(rf"{word}[ \t]+[0-9]+[ \t]+[0-9]")
        for word in (kind, TERMS[kind].accessions[0])
    }
    for kind in CODONS
}
_SEQUENCE = re.compile(r'#\s*Sequence Data:.*\bseqhdr="?([^\s"]+)')
_CODE = re.compile(r"#\s*Model Data:.*\btransl_table=([0-9]+)")


def read(format: str, stream: Input, *, with_features: bool = True) -> Iterator[SeqRecord]:
    return built(split(format, stream, with_features=with_features), stream)


def split(format: str, stream: Input, *, with_features: bool = True) -> Iterator[Piece]:
    if not stream.head.strip():
        raise stream.log.error(EMPTY_FILE, 1)
    with closing(TextStore()) as store:
        stream.progress.hold_back()
        lines = SortedLines(store, stream, is_gtf=format == "gtf")
        stream.facts.sequence_ids = lines.names
        sizes = list(map(lines.size_of, lines.names))
        total = sum(sizes)
        for name, size, reached in zip(lines.names, sizes, accumulate(sizes), strict=True):
            yield Piece(lines.sequence(name, with_rows=with_features), size, reached / total)


def rows_as_they_stand(format: str, stream: Input) -> Iterator[SeqRecord]:
    """Yield each run of rows of one sequence as a record, with a feature for each row."""
    parser = RowParser(stream.log, is_gtf=format == "gtf")
    parser.is_version_3 = format == "gff3"
    lines = enumerate((line.rstrip("\n") for line in stream.lines()), 1)
    texts = ((line, number) for number, line in lines if line and not line.startswith("#"))
    for name, run in groupby(texts, lambda text: text[0].partition("\t")[0]):
        rows = filter(None, starmap(parser.row, run))
        yield SeqRecord(None, unquote(name), features=[row.as_it_stands() for row in rows])


@dataclass
class SequenceText:
    """All that a file has for one sequence. A call uses it up, and gives the record."""

    name: str
    mark: Landmark
    parser: RowParser
    # The stretches of its lines, each with the number of its first.
    stretches: list[tuple[int, str]]
    title: str
    residues: str
    # How many sequences the file has.
    count: int
    # Whether it gives no record if none of its rows can be read.
    needs_rows: bool = False
    # The first has the directives, and the sequences that no row names.
    markup: Markup = field(default_factory=dict)
    others: list[Sequence] = field(default_factory=list)

    def __call__(self, stream: Input) -> Iterator[SeqRecord]:
        supplier, mark, log = Supplier(stream, self.count), self.mark, stream.log
        self.parser.log = log
        for first, text in self.stretches:
            for number, line in enumerate(text.split("\n"), first):
                if line and (row := self.parser.row(line.rstrip(" "), number)):
                    mark.rows.append(row)
        self.stretches = []
        if self.needs_rows and not mark.rows:
            return
        record = mark.record(self.name, self.title, self.residues, log)
        self.residues = ""
        for other in self.others:
            add_other_sequence(record, {}, other)
            self.markup.setdefault("fasta", []).append(other.id)
        if self.markup:
            annotations_of(record)["gff3"] = self.markup
        supplier.supply(record)
        mark.add_features(record, supplier.verdicts, log)
        yield record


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
        stream.facts.numbering = "1-based"
        self._sort(stream.lines())
        head = stream.head.lstrip()
        if head and not is_gtf and not head.startswith(b"##gff-version"):
            log.warn(kinds.NO_GFF_VERSION, line=1)
        self.names = list(self._landmarks)
        self._leading = next(filter(self._gives_record, self.names), None)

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
                patterns = _CODON_ROWS[kind].items()
                if any(word in text and row.search(text) for word, row in patterns):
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

    def _is_described(self, name: str) -> bool:
        mark = self._landmarks[name]
        return bool(mark.header or mark.region or name in self._fasta)

    def _gives_record(self, name: str) -> bool:
        """All that names a sequence may be a row that cannot be read."""
        if self._is_described(name) or not (self._log.recover or self._log.validating):
            return True
        trial = copy(self._parser)
        trial.log = Log(self._log.file, recover=True)
        with suppress(FormatError):
            return any(trial.row(line.rstrip(" "), 0) for line in self._lines_of(name))
        return True

    def size_of(self, name: str) -> int:
        """Residues count for little, since they are only copied."""
        rows = sum(size for _, (_, size) in self._stretches.get(name, ()))
        return 1 + rows + self._fasta.get(name, ("", (0, 0)))[1][1] // _BASES_FOR_A_BYTE

    def sequence(self, name: str, *, with_rows: bool = True) -> SequenceText:
        mark = self._landmarks[name]
        mark = replace(mark, rows=[], header=deepcopy(mark.header))
        slots = self._stretches.get(name, []) if with_rows else []
        stretches = [(first, self._store.get(slot)) for first, slot in slots]
        title, residues = self._entry(name)
        text = SequenceText(name, mark, self._parser, stretches, title, residues, len(self.names))
        text.needs_rows = with_rows and not self._is_described(name)
        if name == self._leading:
            text.markup = deepcopy(self._markup)
            text.others = list(map(self._other_sequence, self._others))
        return text

    def text_of(self, name: str) -> str:
        """Give the rows of one sequence."""
        return "".join(f"{line}\n" for line in self._lines_of(name))

    def _lines_of(self, name: str) -> Iterator[str]:
        texts = (self._store.get(slot) for _, slot in self._stretches.get(name, ()))
        return (line for text in texts for line in text.split("\n") if line)

    def _other_sequence(self, name: str) -> Sequence:
        title, text = self._entry(name)
        return Sequence(name, text, len(text), qualifiers={"description": [title]} if title else {})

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
