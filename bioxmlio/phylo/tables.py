"""Reads a table of TSV or CSV, as spreadsheets save them."""

from __future__ import annotations

import csv
import re
from dataclasses import dataclass
from itertools import chain

from ..errors import Log
from ..streams.source import Input
from .columns import without_apostrophe
from .comments import NUMBER

_QUOTED = re.compile(r'"[^"]*"')
_STATED_SEPARATOR = re.compile(r"sep=(.)")
_DECIMAL_COMMA = re.compile(r"[+-]?[0-9]+,[0-9]+(?:[eE][+-]?[0-9]+)?")
# A leading zero marks a code, such as 007.
_CODE = re.compile(r"[+-]?0[0-9]")
_DATATYPES = {
    "xsd:integer": re.compile(r"[+-]?[0-9]+"),
    "xsd:double": NUMBER,
    "xsd:boolean": re.compile("true|false", re.IGNORECASE),
    "xsd:date": re.compile(r"[0-9]{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12][0-9]|3[01])"),
}
# These say that a value is missing. They stay text, and do not make their column text.
_MISSING = frozenset(("NA", "N/A", "#N/A", "n/a", "?", "-"))


@dataclass
class Row:
    """The cells of one row, as many as there are headings."""

    line: int
    cells: list[str]


@dataclass
class Table:
    """The headings and rows of a table, and the datatype of each column."""

    headings: list[str]
    rows: list[Row]
    datatypes: list[str]

    def typed(self, row: Row, index: int) -> tuple[str, str]:
        """Give a cell as phyloXML spells its value, and its datatype."""
        text, datatype = row.cells[index], self.datatypes[index]
        if text in _MISSING:
            return text, "xsd:string"
        return text.lower() if datatype == "xsd:boolean" else text, datatype


def read_table(stream: Input) -> Table:
    log = stream.log
    if b"\0" in stream.head[:1000]:
        raise log.error("this is no text; save the spreadsheet as TSV or CSV", 1)
    separator, rows = _split(stream)
    if not rows:
        raise log.error("the table is empty", 1)
    headings = rows.pop(0).cells
    for row in rows:
        if any(row.cells[len(headings) :]):
            cause = f"a row has {len(row.cells)} cells, and there are {len(headings)} headings"
            raise log.error(cause, row.line)
        row.cells = (row.cells + [""] * len(headings))[: len(headings)]
    _check_headings(headings, rows, log)
    if separator == ";":
        _mend_decimal_commas(rows)
    columns = [[row.cells[index] for row in rows] for index in range(len(headings))]
    return Table(headings, rows, [_datatype(column) for column in columns])


def _split(stream: Input) -> tuple[str, list[Row]]:
    """Give the separator, and the rows that are not empty."""
    lines, skipped = stream.lines(), 0
    while (first := next(lines, None)) is not None and not first.strip():
        skipped += 1
    if first is None:
        return "", []
    # Excel takes its separator from such a line.
    if stated := _STATED_SEPARATOR.fullmatch(first):
        separator, skipped = stated[1], skipped + 1
    else:
        bare = _QUOTED.sub("", first)
        separator = "\t" if "\t" in bare else max(",;", key=bare.count)
        lines = chain([first], lines)
    reader = csv.reader((f"{line}\n" for line in lines), delimiter=separator)
    rows = []
    line = skipped + 1
    try:
        for cells in reader:
            cells = [without_apostrophe(cell.strip()).strip() for cell in cells]
            if any(cells):
                rows.append(Row(line, cells))
            line = skipped + reader.line_num + 1
    except csv.Error as error:
        raise stream.log.error(f"the table cannot be read: {error}", line) from None
    return separator, rows


def _check_headings(headings: list[str], rows: list[Row], log: Log) -> None:
    if not any(headings[1:]):
        raise log.error("the table has one column; separate them by tabs, commas or semicolons", 1)
    seen = set()
    for index, heading in enumerate(headings[1:], 1):
        if heading in seen:
            raise log.error(f"two columns have the heading {heading!r}", 1)
        if heading:
            seen.add(heading)
        elif filled := [row for row in rows if row.cells[index]]:
            log.warn(
                "a column has no heading, and was left out", f"column {index + 1}", filled[0].line
            )


def _mend_decimal_commas(rows: list[Row]) -> None:
    """Spreadsheets separate by semicolons where the comma marks decimals."""
    for row in rows:
        for index, cell in enumerate(row.cells[1:], 1):
            if _DECIMAL_COMMA.fullmatch(cell):
                row.cells[index] = cell.replace(",", ".")


def _datatype(cells: list[str]) -> str:
    values = [cell for cell in cells if cell and cell not in _MISSING]
    for datatype, pattern in _DATATYPES.items():
        if all(map(pattern.fullmatch, values)):
            is_code = datatype in ("xsd:integer", "xsd:double") and any(map(_CODE.match, values))
            return "xsd:string" if is_code else datatype
    return "xsd:string"
