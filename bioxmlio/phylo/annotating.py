"""Puts the cells of a table on the nodes of a tree."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Any

from ..errors import IN_DOUBT, Log
from .attaching import Attachment
from .branches import Branch
from .columns import (
    BRANCH_PROPERTY,
    FIELD,
    PLACE_COLUMNS,
    PROPERTY,
    SUPPORT,
    UNTYPED_SUPPORT,
    Column,
    cells_of,
    field_named,
    full_heading,
    headings_of,
    properties_of,
    supports_of,
)
from .comments import BRANCH, NODE, NUMBER, SUPPORTS, new_support, ref_of
from .fields import FIELDS
from .objects import new_property
from .plain_trees import CladeNames, numbered, tip_label
from .tables import Row, Table

_SUPPORT_HEADING = re.compile(
    rf"({UNTYPED_SUPPORT}|{'|'.join(SUPPORTS.values())})(?:_([2-9]))?(?: \(support\))?"
)
_OWN_HEADINGS = [*PLACE_COLUMNS, "name"]


@dataclass
class _Match:
    """A row, and a clade that it is about."""

    row: Row
    clade: Any


class Annotator:
    """Applies one table to one tree after another."""

    def __init__(self, table: Table, log: Log) -> None:
        self._table = table
        self._log = log
        # The format ``tsv`` has a row for every node, and says where each lies.
        self._is_own = table.headings[: len(_OWN_HEADINGS)] == _OWN_HEADINGS
        self._key = len(PLACE_COLUMNS) if self._is_own else 0
        self._rows_of_tree: dict[str, list[Row]] = {}
        for row in table.rows:
            self._rows_of_tree.setdefault(row.cells[0] if self._is_own else "", []).append(row)
        self._used_lines: set[int] = set()

    def annotate(self, tree: Any, label: str | None = None) -> Attachment:
        """``label`` is what the column ``tree`` would call it, if its place in a file is known."""
        nodes = numbered(tree.root)
        cells = {id(clade): cells_of(clade) for clade, _ in nodes}
        columns = self._columns({column for own in cells.values() for column in own})
        rows = self._rows_for(label, [cells[id(clade)] for clade, _ in nodes], columns)
        names = CladeNames(tree.root)
        is_its_own = self._is_own and (label is None or label in self._rows_of_tree)
        if is_its_own and self._have_same_shape(rows, nodes, names):
            matches = [_Match(row, nodes[int(row.cells[1]) - 1][0]) for row in rows]
        else:
            matches = self._by_name(rows, names)
            columns = self._only_of_nodes(columns, nodes)
        for match in matches:
            self._apply(match, columns, cells[id(match.clade)])
        return self._result(tree, rows, matches)

    def _columns(self, of_tree: set[Column]) -> dict[int, Column]:
        """Say what each column of the table is, by its index."""
        known = {heading: column for column, heading in headings_of(of_tree).items()}
        known |= {full_heading(column): column for column in of_tree}
        columns = {}
        for index, heading in enumerate(self._table.headings):
            if heading and (index >= self._key if self._is_own else index > 0):
                columns[index] = known.get(heading) or _new_column(heading)
        return columns

    def _rows_for(
        self, label: str | None, cells: list[dict[Column, str]], columns: dict[int, Column]
    ) -> list[Row]:
        """Of a table of several trees, take the rows that agree best with this one."""

        def agreement(rows: list[Row]) -> int:
            pairs = zip(sorted(rows, key=_node_number), cells, strict=False)
            return sum(
                row.cells[index] == own.get(column, "")
                for row, own in pairs
                for index, column in columns.items()
            )

        if label in self._rows_of_tree:
            return self._rows_of_tree[str(label)]
        choices = list(self._rows_of_tree.values()) or [[]]
        return choices[0] if len(choices) == 1 else max(choices, key=agreement)

    def _have_same_shape(
        self, rows: list[Row], nodes: list[tuple[Any, int]], names: CladeNames
    ) -> bool:
        """Node numbers hold only in the tree that they were written for, as it was then."""
        numbers = [_node_number(row) for row in rows]
        if len(set(numbers)) < len(numbers) or not all(0 < n <= len(nodes) for n in numbers):
            return False
        for row, number in zip(rows, numbers, strict=True):
            clade, parent = nodes[number - 1]
            name = row.cells[self._key]
            is_elsewhere = name != str(clade.name or "").strip() and bool(names.find(name))
            if row.cells[2] != str(parent or "") or is_elsewhere:
                return False
        return True

    def _by_name(self, rows: list[Row], names: CladeNames) -> list[_Match]:
        matches, seen = [], set()
        for row in rows:
            name = row.cells[self._key]
            if name and name in seen:
                kind = "a name has several rows, and the first was used"
                self._log.warn(kind, name, row.line, seriousness=IN_DOUBT)
                self._used_lines.add(row.line)
            elif name:
                matches += [_Match(row, clade) for clade in names.find(name)]
            seen.add(name)
        return matches

    def _only_of_nodes(
        self, columns: dict[int, Column], nodes: list[tuple[Any, int]]
    ) -> dict[int, Column]:
        """In a tree of another shape, our table's lengths and supports would be misplaced."""
        if not self._is_own:
            return columns
        kind = "the table is of a tree with another shape, so only its named nodes were used"
        self._log.warn(kind, "without what it says of branches")
        others = {Column(FIELD, name) for name in ("name", "branch_length", "color", "width")}
        for clade, _ in nodes:
            others.update(Column(PROPERTY, one.ref) for one in Branch.of(clade).properties)
        return {
            index: column
            for index, column in columns.items()
            if column.kind in (FIELD, PROPERTY) and column not in others
        }

    def _apply(self, match: _Match, columns: dict[int, Column], old: dict[Column, str]) -> None:
        for index, column in columns.items():
            text, datatype = self._table.typed(match.row, index)
            if not text or _is_same(old.get(column, ""), text, match.row.cells[index]):
                continue
            try:
                _put(column, text, datatype, match.clade)
            except ValueError:
                heading = self._table.headings[index]
                kind = "a value does not fit phyloXML's field of that name, and became a property"
                self._log.warn(kind, f"{heading} is {text[:40]!r}", match.row.line)
                _put(Column(PROPERTY, ref_of(heading)), text, datatype, match.clade)

    def _result(self, tree: Any, rows: list[Row], matches: list[_Match]) -> Attachment:
        self._used_lines.update(match.row.line for match in matches)
        result = Attachment(tree)
        found = {match.row.cells[self._key] for match in matches}
        for name in dict.fromkeys(filter(None, (row.cells[self._key] for row in rows))):
            (result.attached if name in found else result.unmatched_records).append(name)
        matched = {id(match.clade) for match in matches}
        for clade, _ in numbered(tree.root):
            if not clade.clades and id(clade) not in matched:
                result.unmatched_tips.append(tip_label(clade))
                name = tip_label(clade) or "a tip without a name"
                self._log.warn("a tip has no row in the table", feature=name, by_name=True)
        return result

    def report_unused_rows(self) -> None:
        """Call this after the last tree."""
        for rows in self._rows_of_tree.values():
            # One tree may be annotated from a table of several.
            unused = [row for row in rows if row.line not in self._used_lines]
            if self._is_own and self._used_lines and len(unused) == len(rows):
                continue
            for row in unused:
                if row.cells[self._key] or not self._is_own:
                    name = row.cells[self._key] or "a row without a name"
                    self._log.warn("a row matches no node", "", row.line, name, by_name=True)


def _node_number(row: Row) -> int:
    text = row.cells[1]
    return int(text) if text.isascii() and text.isdecimal() and len(text) < 19 else 0


def _new_column(heading: str) -> Column:
    if name := field_named(heading):
        return Column(FIELD, name)
    if found := _SUPPORT_HEADING.fullmatch(heading.lower()):
        return Column(SUPPORT, found[1], int(found[2] or 1) - 1)
    name = heading.removesuffix(" (branch)")
    return Column(
        PROPERTY if name == heading else BRANCH_PROPERTY, ref_of(name.removeprefix("newick:"))
    )


def _is_same(old: str, new: str, as_typed: str) -> bool:
    """A spreadsheet may have spelt a number anew."""
    old = "\n".join(old.strip().splitlines())
    if old in (new, "\n".join(as_typed.splitlines())):
        return True
    return bool(NUMBER.fullmatch(old) and NUMBER.fullmatch(new)) and float(old) == float(new)


def _put(column: Column, text: str, datatype: str, clade: Any) -> None:
    """Raise a ValueError if a field or a support cannot have that value."""
    if column.kind == FIELD:
        FIELDS[column.key].put(text, clade)
    elif column.kind == SUPPORT:
        if not NUMBER.fullmatch(text):
            raise ValueError(text)
        new = new_support(text, "unknown" if column.key == UNTYPED_SUPPORT else column.key)
        old = supports_of(clade).get(column)
        clade.confidences = [new if one is old else one for one in clade.confidences]
        if old is None:
            clade.confidences.append(new)
    else:
        _put_property(column, text, datatype, clade)


def _put_property(column: Column, text: str, datatype: str, clade: Any) -> None:
    """A property that is there keeps its unit and its place."""
    old = properties_of(clade).get(column)
    if not old:
        place = BRANCH if column.kind == BRANCH_PROPERTY else NODE
        clade.properties.append(new_property(column.key, text, place, datatype))
        return
    old[0].value, old[0].datatype = text, datatype
    surplus = set(map(id, old[1:]))
    clade.properties = [one for one in clade.properties if id(one) not in surplus]
