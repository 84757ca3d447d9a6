"""Turns a line of GFF3 or GTF into a row, and a row into a line of GFF3."""

from __future__ import annotations

import re
from typing import Any
from urllib.parse import quote, unquote, unquote_to_bytes

from ...records.features import Qualifiers, parse_target
from ...records.ontology import FLAGS
from ...reporting.log import Log, kinds
from ...streams.text import plain_number, whole_number
from . import gtf
from .rows import PHASES, STRANDS, Row, is_phase, split_values

_GTF = re.compile(r'\w+ "[^"]*"(?:;|$)')
_QUOTED_CELL = re.compile(r'"([^"]*(?:""[^"]*)*)"\t*')
_LIST_KEYS = ("ID", "Parent", "Dbxref", "Ontology_term", "Derives_from", "Alias")
_STRAND_WORDS = {"1": "+", "+1": "+", "plus": "+", "-1": "-", "minus": "-", "0": ".", "": "."}
_MOST_REMEMBERED = 2000
_RESERVED = re.compile(r"[\x00-\x1f\x7f%;=&,\x85\u2028\u2029]|\A\s|\s\Z")
_NOT_IN_COLUMN = re.compile(r"[\x00-\x1f\x7f%]")
_SIGNS = bytes([*range(32), *b"%;=&,", *range(127, 256)])
_SPACED_COMMA = re.compile(" ,|, ")
# Otherwise a reader takes a CDS without a codon row, among some that have one, for partial.
ENDS_ARE_STATED = "# A CDS is partial only where start_range or end_range says so."


def columns_of(line: str) -> tuple[list[str], bool]:
    """Also tell whether spaces separate them."""
    columns = line.rstrip("\t").split("\t")
    if len(columns) == 1 and len(spaced := line.split(None, 8)) >= 8 and spaced[3].isdecimal():
        return spaced, True
    return columns, False


def without_cell_quotes(text: str) -> str:
    """A spreadsheet puts a cell that has quotes or commas in quotes, and doubles those inside."""
    found = _QUOTED_CELL.fullmatch(text)
    return found[1].replace('""', '"') if found else text


class _Names(dict[str, str]):
    """Rows repeat these, and then share one string."""

    def __missing__(self, text: str) -> str:
        if len(self) > _MOST_REMEMBERED:
            self.clear()
        self[text] = unquote(text.strip())
        return self[text]


class _Fields(dict[str, tuple[str, list[str]]]):
    """The key and values of each ``key=value`` met lately. One that is not that has no key."""

    def __init__(self, names: _Names) -> None:
        self._names = names

    def __missing__(self, piece: str) -> tuple[str, list[str]]:
        name, sign, value = piece.partition("=")
        key, value = self._names[name] if sign else "", value.strip()
        if "," not in value:
            values = [value] if value else []
        elif key not in _LIST_KEYS:
            values = split_values(value)
        elif value.isprintable() and " " not in value:
            values = value.split(",")
        else:
            values = [one.strip() for one in value.split(",")]
        if "%" in value:
            values = [unquote_to_bytes(one).decode(errors="replace") for one in values]
        field = self[piece] = key, values
        return field


class _GtfFields(dict[str, tuple[str, list[str]]]):
    """The same for GTF's ``key "value"``. Anything more unusual has no key."""

    def __missing__(self, piece: str) -> tuple[str, list[str]]:
        field = self[piece] = gtf.plain_field(piece)
        return field


class RowParser:
    """Parses the lines of one file, and remembers the values that repeat."""

    def __init__(self, log: Log, is_gtf: bool) -> None:
        self.log = log
        # Older versions of GFF have a bare name as the ninth column.
        self.is_version_3 = False
        self._is_gtf = is_gtf
        self._names = _Names()
        self._fields = _GtfFields() if is_gtf else _Fields(self._names)

    def __reduce__(self) -> tuple[Any, ...]:
        """Another process has a log of its own, and need not be sent what is remembered."""
        return RowParser, (Log(), self._is_gtf), {"is_version_3": self.is_version_3}

    def row(self, line: str, number: int) -> Row | None:
        columns = line.split("\t")
        if len(columns) != 9 or not columns[8]:
            columns = self._nine_columns(line, number)
        if not columns:
            return None
        _, source, kind, first_base, last_base, score, strand, phase, text = columns
        log = self.log
        start = plain_number(first_base) or whole_number(first_base, "the start", number, log)
        end = plain_number(last_base) or whole_number(last_base, "the end", number, log)
        if start is None or end is None:
            return None
        if start > end:
            log.warn(kinds.BACKWARD_ROW, f"{start} to {end}", number)
            start, end = end, start
        if strand not in STRANDS and (strand := strand.strip()) not in STRANDS:
            if strand.lower() not in _STRAND_WORDS:
                log.fail(kinds.BAD_GFF_STRAND, repr(strand), number)
            strand = _STRAND_WORDS.get(strand.lower(), ".")
        attributes = self._attributes(text.strip(), number)
        if phase not in PHASES:
            phase = phase.strip().removesuffix(".0") or "."
            if not is_phase(phase, attributes):
                log.fail(kinds.BAD_PHASE, repr(phase), number)
                phase = "."
        source, kind, score = self._names[source] or ".", self._names[kind], score.strip() or "."
        return Row(source, kind, start, end, score, strand, phase, attributes, number)

    def _nine_columns(self, line: str, number: int) -> list[str]:
        log = self.log
        columns, is_spaced = columns_of(line)
        if is_spaced:
            log.warn(kinds.SPACED_COLUMNS, line=number)
        if len(columns) < 8:
            what = "this looks like HTML or XML" if line[0] == "<" else f"found {len(columns)}"
            log.fail(kinds.WRONG_COLUMNS, what, number)
            return []
        if len(columns) > 9:
            log.warn(kinds.TAB_IN_ATTRIBUTES, line=number)
        return [*columns[:8], "\t".join(columns[8:])]

    def _attributes(self, text: str, number: int) -> Qualifiers:
        if '"' in text:
            text = without_cell_quotes(text) if text[0] == '"' else text
            if not self._is_gtf and _GTF.match(text):
                raise self.log.error("this is GTF, not GFF3; read it as the format gtf", number)
        if text in ("", "."):
            return {}
        if len(self._fields) > _MOST_REMEMBERED:
            self._fields.clear()
        pieces = text.removesuffix(";").split(";")
        attributes = dict(map(self._fields.__getitem__, pieces))
        if len(attributes) == len(pieces) and "" not in attributes:
            return attributes
        if self._is_gtf:
            return gtf.attributes_of(text, number, self.log)
        if not (self.is_version_3 or "=" in text or len(pieces) > 1 or text in FLAGS):
            return {pieces[0]: []}
        # A key repeats, or a piece has none.
        attributes = {}
        for piece in _rejoined(pieces, number, self.log):
            key, values = self._fields[piece]
            if key:
                attributes[key] = attributes.get(key, []) + values
        return attributes


def _rejoined(pieces: list[str], number: int, log: Log) -> list[str]:
    """Give each piece a key and a sign. One without may belong to the value before it."""
    fields: list[list[str]] = []
    for piece in pieces:
        key, sign, value = piece.partition("=")
        key = key.strip()
        if sign or key in FLAGS:
            fields.append([key, value])
        elif key and fields and fields[-1][0] not in _LIST_KEYS and fields[-1][1]:
            fields[-1][1] += ";" + piece
            log.warn(kinds.UNESCAPED_SEMICOLON, "=".join(fields[-1])[:80], number)
        elif key:
            fields.append([key, ""])
            log.warn(kinds.EMPTY_ATTRIBUTE, key[:80], number)
    return ["=".join(field) for field in fields]


def _percent(found: re.Match[str]) -> str:
    return quote(found[0], safe="")


def escaped_seqid(name: str) -> str:
    return quote(name, safe=".:^*$@!+_?-|", errors="replace").replace("~", "%7E")


def _value(key: str, value: str) -> str:
    if key == "Target" and (target := parse_target(value)):
        return _RESERVED.sub(_percent, target.name).replace(" ", "%20") + value[len(target.name) :]
    return _RESERVED.sub(_percent, value)


def row_text(seqid: str, row: Row) -> str:
    attributes = row.attributes
    source, kind = row.source, row.type
    column = ";".join([f"{key}={','.join(values)}" for key, values in attributes.items()])
    if not _is_plain(source + kind, column, attributes):
        source, kind = (_NOT_IN_COLUMN.sub(_percent, text) for text in (source, kind))
        column = ";".join(
            f"{_value('', key)}={','.join(_value(key, value) for value in values)}"
            for key, values in attributes.items()
        )
    return (
        f"{seqid}\t{source}\t{kind}\t{row.start}\t{row.end}\t{row.score}\t{row.strand}\t"
        f"{row.phase}\t{column}\n"
    )


def _is_plain(names: str, column: str, attributes: Qualifiers) -> bool:
    """Tell cheaply whether nothing needs escaping: the only signs are those that we put in."""
    text = (names + column).encode(errors="replace")
    signs = len(text) - len(text.translate(None, _SIGNS))
    if signs != len(attributes) + sum(map(len, attributes.values())) - 1:
        return False
    if " " not in column:
        return True
    if targets := attributes.get("Target"):
        if len(targets) > 1 or targets[0].count(" ") != 2 + targets[0].endswith((" +", " -")):
            return False
    return not (
        column[-1] == " " or "= " in column or " ;" in column or _SPACED_COMMA.search(column)
    )
