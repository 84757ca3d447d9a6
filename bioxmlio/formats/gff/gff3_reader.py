"""Reads GFF3 into records, with gffutils' parser for each row."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain
from urllib.parse import unquote

from Bio.SeqRecord import SeqRecord

from ...errors import Log
from ...records.features import Qualifiers, annotations_of, first
from ...records.markup import Markup, keep
from ...records.residues import from_segments
from ...records.sequences import Sequence, add_other_sequence
from ...records.supplied_residues import Fasta, read_fasta, supply_residues
from ...roundtrip.header import Header, apply_header, read_header
from ...streams.numbers import whole_number
from ...streams.source import Input
from .assembly import assemble
from .rows import STRANDS, Row

HEADER_MARK = "#!bioxmlio "
_PADDING = re.compile(r"\s*([;=,])\s*")
_SPACED_LIST = re.compile(r"\s*([;=])\s*")
_GTF = re.compile(r'\w+ "[^"]*"(?:;|$)')
_STRAND_WORDS = {"1": "+", "+1": "+", "plus": "+", "-1": "-", "minus": "-", "0": ".", "": "."}
_LIST_KEYS = ("ID=", "Parent=", "Dbxref=", "Ontology_term=", "Derives_from=", "Alias=")


@dataclass
class Landmark:
    """What a file or a database says about one sequence."""

    rows: list[Row] = field(default_factory=list)
    region: tuple[int, int] | None = None
    header: Header | None = None

    def record(self, name: str, title: str, residues: str, log: Log) -> SeqRecord:
        record = Sequence(
            name, residues, len(residues), qualifiers={"description": [title]}
        ).record()
        circles = [
            row for row in self.rows if first(row.attributes, "Is_circular").lower() == "true"
        ]
        start, length = self.region or (1, circles[0].end or 0 if circles else len(residues))
        if residues and self.rows and not self.region:
            if all((row.start or 0) > len(residues) for row in self.rows):
                length = max(row.end or 0 for row in self.rows)
        if length > len(residues):
            offset = start - 1 if len(residues) == length - start + 1 else 0
            record.seq = from_segments({offset: residues}, length)
            if residues and not offset:
                detail = f"{name} has {len(residues)} residues for {length} positions"
                log.warn("a sequence is too short, and the rest is undefined", detail)
        if circles:
            annotations_of(record)["topology"] = "circular"
        record.features = assemble(self.rows, name, len(record) if circles else 0, log)
        apply_header(record, self.header)
        return record


def region_of(directive: str, line: int | None, log: Log) -> tuple[str, tuple[int, int]] | None:
    """Read the words of a ``sequence-region`` directive."""
    words = directive.split()[1:]
    if len(words) != 3 or not all(word.replace(",", "").isdecimal() for word in words[1:]):
        log.warn("a sequence-region was not understood", directive, line, severity="error")
        return None
    start, end = (whole_number(word, "sequence-region", line, log) for word in words[1:])
    return (unquote(words[0]), (max(start, 1), end)) if start is not None and end else None


def read(stream: Input) -> list[SeqRecord]:
    log = stream.log
    log.facts["numbering"] = "1-based"
    if not stream.head.strip():
        raise log.error("the file is empty", 1)
    landmarks: dict[str, Landmark] = {}
    markup: Markup = {}
    residues = _read_lines(stream.lines(), landmarks, markup, log)
    if not stream.head.lstrip().startswith(b"##gff-version"):
        log.warn("the file does not begin with ##gff-version 3", line=1)
    titles = {name if name in landmarks else unquote(name): one for name, one in residues.items()}
    landmarks = landmarks or {name: Landmark() for name in titles}
    records = [
        mark.record(name, *titles.pop(name, ("", "")), log) for name, mark in landmarks.items()
    ]
    for name, (title, text) in titles.items():
        described = {"description": [title]} if title else {}
        add_other_sequence(records[0], {}, Sequence(name, text, len(text), qualifiers=described))
        markup.setdefault("fasta", []).append(name)
    if markup and records:
        annotations_of(records[0])["gff3"] = markup
    supply_residues(records, stream)
    return records


def _read_lines(
    lines: Iterator[str], landmarks: dict[str, Landmark], markup: Markup, log: Log
) -> Fasta:
    parser = _RowParser(log)
    for number, line in enumerate(lines, 1):
        line = line.strip(" ") if line.strip() else ""
        if line.startswith((">", "##FASTA")):
            return read_fasta(chain([line], lines), log, number)
        if line.startswith(HEADER_MARK):
            if header := read_header(line[len(HEADER_MARK) :], number, log):
                landmarks.setdefault(header["for"], Landmark()).header = header
        elif line.startswith("##sequence-region"):
            if found := region_of(line.strip(), number, log):
                landmarks.setdefault(found[0], Landmark()).region = found[1]
        elif line.startswith(("##", "#!")):
            if not line.startswith(("##gff-version", "###")):
                keep(markup, line.strip(), [])
        elif line and not line.startswith("#") and (parsed := parser.row(line, number)):
            if parsed[0] not in landmarks:
                landmarks[parsed[0]] = Landmark()
            landmarks[parsed[0]].rows.append(parsed[1])
    return {}


class _RowParser:
    def __init__(self, log: Log) -> None:
        # Imported here, so that programs that read only XML start sooner.
        from gffutils import constants
        from gffutils.feature import feature_from_line

        self._parse = feature_from_line
        self._dialect = dict(constants.dialect)
        self._log = log

    def row(self, line: str, number: int) -> tuple[str, Row] | None:
        log = self._log
        columns = line.rstrip("\t").split("\t")
        if len(columns) == 1 and len(spaced := line.split(None, 8)) >= 8 and spaced[3].isdecimal():
            log.warn("columns are separated by spaces", line=number)
            columns = spaced
        if len(columns) < 8:
            what = "this looks like HTML or XML" if line[0] == "<" else f"found {len(columns)}"
            log.fail("expected nine columns separated by tabs", what, number)
            return None
        if len(columns) > 9:
            log.warn("a tab in the attributes was kept as text", line=number)
        seqid, source, kind, first_base, last_base, score, strand, phase = [
            column.strip() for column in columns[:8]
        ]
        start = whole_number(first_base, "the start", number, log)
        end = whole_number(last_base, "the end", number, log)
        if start is None or end is None:
            return None
        if start > end:
            kind_of_repair = "a row runs backwards, and its ends were swapped"
            log.warn(kind_of_repair, f"{start} to {end}", number, severity="error")
            start, end = end, start
        if strand not in STRANDS:
            if strand.lower() not in _STRAND_WORDS:
                log.fail("a strand is not +, -, . or ?", repr(strand), number)
            strand = _STRAND_WORDS.get(strand.lower(), ".")
        phase = phase.removesuffix(".0") or "."
        if phase not in (".", "0", "1", "2"):
            log.fail("a phase is not 0, 1, 2 or .", repr(phase), number)
            phase = "."
        attributes = self._attributes("%09".join(columns[8:]).strip(), number)
        names = unquote(source) or ".", unquote(kind)
        return unquote(seqid), Row(
            *names, start, end, score or ".", strand, phase, attributes, number
        )

    def _attributes(self, text: str, number: int) -> Qualifiers:
        if text in ("", "."):
            return {}
        if _GTF.match(text):
            cause = (
                "this is GTF, not GFF3; load it with gffutils.create_db and convert the database"
            )
            raise self._log.error(cause, number)
        if " " in text:
            fields = _SPACED_LIST.sub(r"\1", text).split(";")
            text = ";".join(
                _PADDING.sub(r"\1", f) if f.startswith(_LIST_KEYS) else f for f in fields
            )
        parsed = self._parse(f".\t.\t.\t1\t1\t.\t.\t.\t{text}", dialect=self._dialect).attributes
        return {unquote(key): values for key, values in parsed.items() if key}
