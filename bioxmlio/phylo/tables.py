"""Reads a table of TSV or CSV, as spreadsheets save them, or a program's own rows."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from itertools import chain, islice, tee
from typing import Any

from ..reporting.log import Log, kinds
from ..streams.options import Source
from ..streams.source import Input, is_path
from .columns import PLACE_COLUMNS, without_apostrophe
from .comments import NUMBER
from .plain_trees import loosely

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
_OWN_HEADINGS = [*PLACE_COLUMNS, "name"]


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
    _by_name: dict[int, dict[str, list[Row]]] = field(default_factory=dict)

    @property
    def is_own(self) -> bool:
        """The format ``tsv`` has a row for every node, and says where each lies."""
        return _are_own(self.headings)

    @cached_property
    def rows_of_tree(self) -> dict[str, list[Row]]:
        """Only a table of ours tells trees apart."""
        if not self.is_own:
            return {"": self.rows}
        grouped: dict[str, list[Row]] = {}
        for row in self.rows:
            grouped.setdefault(row.cells[0], []).append(row)
        return grouped

    @cached_property
    def is_numbered(self) -> bool:
        """Tell whether the first column may be the row numbers that R and pandas write."""
        return all(row.cells[0].isdecimal() for row in self.rows)

    def by_name(self, column: int) -> dict[str, list[Row]]:
        """Give the rows by their cell in one column, as ``loosely`` spells it."""
        if column not in self._by_name:
            found: dict[str, list[Row]] = {}
            for row in self.rows:
                found.setdefault(loosely(row.cells[column]), []).append(row)
            self._by_name[column] = found
        return self._by_name[column]

    def typed(self, row: Row, index: int) -> tuple[str, str]:
        """Give a cell as phyloXML spells its value, and its datatype."""
        text, datatype = row.cells[index], self.datatypes[index]
        if text in _MISSING:
            return text, "xsd:string"
        return text.lower() if datatype == "xsd:boolean" else text, datatype


def _are_own(headings: list[str]) -> bool:
    return headings[: len(_OWN_HEADINGS)] == _OWN_HEADINGS


def as_file(table: Any) -> Source:
    """Spell rows, or a frame of pandas or polars, as TSV. A file stays as it is."""
    if is_path(table) or hasattr(type(table), "read") or hasattr(table, "readline"):
        source: Source = table
        return source
    rows = _rows_in(table)
    headings = list(dict.fromkeys(key for row in rows for key in row))
    columns = [_cells([row.get(key) for row in rows]) for key in headings]
    text = io.StringIO()
    csv.writer(text, delimiter="\t").writerows([headings, *zip(*columns, strict=True)])
    text.seek(0)
    return text


def _rows_in(table: Any) -> list[Mapping[Any, Any]]:
    if hasattr(table, "to_dicts"):
        table = table.to_dicts()
    elif hasattr(table, "reset_index"):
        is_numbered = table.index.name is None and table.index.dtype.kind in "iu"
        is_repeated = table.index.name in getattr(table, "columns", ())
        if not is_numbered:
            table = (table.drop(columns=table.index.name) if is_repeated else table).reset_index()
        table = table.to_dict("records")
    rows = list(table) if isinstance(table, Iterable) else [table]
    if not all(isinstance(row, Mapping) for row in rows):
        raise TypeError("a table is a path, an open file, a data frame, or a dict for each row")
    return rows


def _cells(values: list[Any]) -> list[str]:
    texts = [str(value) for value in values]
    for number, value in enumerate(values):
        if not isinstance(value, str) and texts[number] in ("None", "nan", "NaT", "<NA>"):
            texts[number] = ""
        elif isinstance(value, datetime):
            texts[number] = texts[number].removesuffix(" 00:00:00")
    # pandas makes floats of whole numbers if one of them is missing.
    if "" in texts and all(isinstance(value, float) for value in values):
        if all(text.endswith(".0") for text in texts if text):
            return [text.removesuffix(".0") for text in texts]
    return texts


def read_table(stream: Input) -> Table:
    log = stream.log
    if b"\0" in stream.head[:1000]:
        raise log.error("this is no text; save the spreadsheet as TSV or CSV", 1)
    separator, rows = _split(stream)
    if not rows:
        raise log.error("the table is empty", 1)
    headings = rows.pop(0).cells
    # R's write.table gives its row numbers no heading, not even an empty one.
    if all(_has_number_in_front(row, headings) for row in rows):
        if any(row.cells[-1] for row in rows):
            headings.insert(0, "")
    if not headings[0] and _are_own(headings[1:]):
        for cells in (headings, *(row.cells for row in rows)):
            del cells[0]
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


def _has_number_in_front(row: Row, headings: list[str]) -> bool:
    return len(row.cells) == len(headings) + 1 and row.cells[0].isdecimal()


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
    texts, same_texts = tee(f"{line}\n" for line in lines)
    reader = csv.reader(texts, delimiter=separator)
    rows = []
    line = skipped + 1
    try:
        for cells in reader:
            next_line = skipped + reader.line_num + 1
            text = list(islice(same_texts, next_line - line))
            if any("\n" in cell for cell in cells) and not _closes_its_quotes(text, separator):
                raise stream.log.error("a quote is not closed; close it, or remove it", line)
            cells = [without_apostrophe(cell.strip()).strip() for cell in cells]
            if any(cells):
                rows.append(Row(line, cells))
            line = next_line
    except csv.Error as error:
        raise stream.log.error(f"the table cannot be read: {error}", line) from None
    return separator, rows


def _closes_its_quotes(lines: list[str], separator: str) -> bool:
    """A stray quote would else run on through the rows that follow."""
    try:
        list(csv.reader(lines, delimiter=separator, strict=True))
    except csv.Error:
        return False
    return True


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
            log.warn(kinds.NO_HEADING, f"column {index + 1}", filled[0].line)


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
