"""Reads GFF3 and GTF into records."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import chain
from urllib.parse import unquote

from Bio.SeqRecord import SeqRecord

from ...errors import Log
from ...records.features import Qualifiers, annotations_of
from ...records.insdc import FLAGS
from ...records.markup import Markup, keep
from ...records.sequences import Sequence, add_other_sequence
from ...records.supplied_residues import Fasta, read_fasta, supply_residues
from ...roundtrip.header import read_header
from ...streams.numbers import whole_number
from ...streams.source import Input
from . import gtf
from .landmarks import Landmark, region_of
from .rows import STRANDS, Row, is_phase, split_values

HEADER_MARK = "#!bioxmlio "
_GTF = re.compile(r'\w+ "[^"]*"(?:;|$)')
_LIST_KEYS = ("ID", "Parent", "Dbxref", "Ontology_term", "Derives_from", "Alias")
_STRAND_WORDS = {"1": "+", "+1": "+", "plus": "+", "-1": "-", "minus": "-", "0": ".", "": "."}


def read_gff3(stream: Input) -> list[SeqRecord]:
    return _read(stream, is_gtf=False)


def read_gtf(stream: Input) -> list[SeqRecord]:
    return _read(stream, is_gtf=True)


def _read(stream: Input, *, is_gtf: bool) -> list[SeqRecord]:
    log = stream.log
    log.facts["numbering"] = "1-based"
    if not stream.head.strip():
        raise log.error("the file is empty", 1)
    landmarks: dict[str, Landmark] = {}
    markup: Markup = {}
    residues = _read_lines(stream.lines(), landmarks, markup, _RowParser(log, is_gtf), log)
    if not is_gtf and not stream.head.lstrip().startswith(b"##gff-version"):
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
    for record, mark in zip(records, landmarks.values(), strict=True):
        mark.is_gtf = is_gtf
        mark.add_features(record, log)
    return records


def _read_lines(
    lines: Iterator[str],
    landmarks: dict[str, Landmark],
    markup: Markup,
    parser: _RowParser,
    log: Log,
) -> Fasta:
    for number, line in enumerate(lines, 1):
        line = line.strip(" ") if line.strip() else ""
        if line.startswith(">") or line.split(None, 1)[:1] == ["##FASTA"]:
            return read_fasta(chain([line], lines), log, number)
        if line.startswith(HEADER_MARK):
            if header := read_header(line[len(HEADER_MARK) :], number, log, is_comment=True):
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
    def __init__(self, log: Log, is_gtf: bool) -> None:
        self._log = log
        self._is_gtf = is_gtf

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
        text = "\t".join(columns[8:]).strip()
        if text in ("", "."):
            attributes = {}
        elif self._is_gtf:
            attributes = gtf.attributes_of(text, number, log)
        else:
            attributes = _attributes(text, number, log)
        phase = phase.removesuffix(".0") or "."
        if not is_phase(phase, attributes):
            log.fail("a phase is not 0, 1, 2 or .", repr(phase), number)
            phase = "."
        names = unquote(source) or ".", unquote(kind)
        return unquote(seqid), Row(
            *names, start, end, score or ".", strand, phase, attributes, number
        )


def _attributes(text: str, number: int, log: Log) -> Qualifiers:
    if _GTF.match(text):
        raise log.error("this is GTF, not GFF3; read it as the format gtf", number)
    fields: list[list[str]] = []
    for piece in text.split(";"):
        key, sign, value = piece.partition("=")
        key = key.strip()
        if sign or key in FLAGS:
            fields.append([key, value])
        elif key and fields and fields[-1][0] not in _LIST_KEYS and fields[-1][1]:
            fields[-1][1] += ";" + piece
            kind = "a semicolon is not escaped, and was read as part of a value"
            log.warn(kind, "=".join(fields[-1])[:80], number)
        elif key:
            fields.append([key, ""])
            log.warn("an attribute has no value, or a semicolon is not escaped", key[:80], number)
    attributes: Qualifiers = {}
    for key, value in fields:
        value = value.strip()
        if key in _LIST_KEYS:
            value = ",".join([one.strip() for one in value.split(",")])
        if key:
            attributes.setdefault(unquote(key), []).extend(map(unquote, split_values(value)))
    return attributes
