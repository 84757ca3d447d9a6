"""Puts the cells of a table on the nodes of a tree."""

from __future__ import annotations

import re
from dataclasses import dataclass
from itertools import islice
from operator import attrgetter
from typing import Any

from ..reporting.log import Log, kinds
from ..reporting.wording import NAMES_SHOWN
from .attaching import Attachment
from .branches import Branch
from .columns import (
    BRANCH_PROPERTY,
    FIELD,
    FIELDS,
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
from .objects import new_property
from .plain_trees import CladeNames, numbered, tip_label
from .tables import Row, Table

_SUPPORT_HEADING = re.compile(
    rf"({UNTYPED_SUPPORT}|{'|'.join(SUPPORTS.values())})(?:_([2-9]))?(?: \(support\))?"
)
_MOST_TREES_TRIED = 20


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
        self._is_own = table.is_own
        # The column that names the nodes. The first tree may show that it is the second.
        self._key = len(PLACE_COLUMNS) if self._is_own else 0
        self._may_skip_numbers = not self._is_own and table.is_numbered
        self._used_lines: set[int] = set()
        # The labels of the table's trees whose rows were used.
        self._used_trees: dict[str, None] = {}

    def annotate(self, tree: Any, label: str | None = None) -> Attachment:
        """``label`` is what the column ``tree`` would call it, if its place in a file is known.

        With a label it is one tree of many, and the result lists no rows that are about others.
        """
        nodes, names = numbered(tree.root), CladeNames(tree.root)
        self._skip_row_numbers(names)
        cells = {id(clade): cells_of(clade) for clade, _ in nodes}
        columns = self._columns({column for own in cells.values() for column in own})
        if self._is_own:
            rows = self._own_rows(label, names, [cells[id(clade)] for clade, _ in nodes], columns)
        elif label is None:
            rows = self._table.rows
        else:
            rows = self._rows_naming(names, self._key)
        is_its_own = self._is_own and (label is None or label in self._table.rows_of_tree)
        if is_its_own and self._have_same_shape(rows, nodes, names):
            matches = [_Match(row, nodes[int(row.cells[1]) - 1][0]) for row in rows]
        else:
            matches = self._by_name(rows, names)
            columns = self._only_of_nodes(columns, nodes)
        for match in matches:
            self._apply(match, columns, cells[id(match.clade)])
        return self._result(tree, rows, matches)

    def _rows_naming(self, names: CladeNames, column: int) -> list[Row]:
        by_name = self._table.by_name(column)
        rows = [row for name in names for row in by_name.get(name, ())]
        return sorted(rows, key=attrgetter("line"))

    def _skip_row_numbers(self, names: CladeNames) -> None:
        """Tips may be named by numbers too, so the first tree that has any row decides."""
        if self._may_skip_numbers:
            by_first, by_second = (len(self._rows_naming(names, column)) for column in (0, 1))
            self._key = 1 if by_second > by_first else 0
            self._may_skip_numbers = not (by_first or by_second)

    def _columns(self, of_tree: set[Column]) -> dict[int, Column]:
        """Say what each column of the table is, by its index."""
        known = {heading: column for column, heading in headings_of(of_tree).items()}
        known |= {full_heading(column): column for column in of_tree}
        columns = {}
        for index, heading in enumerate(self._table.headings):
            if heading and (index >= self._key if self._is_own else index != self._key):
                columns[index] = known.get(heading) or _new_column(heading)
        return columns

    def _own_rows(
        self,
        label: str | None,
        names: CladeNames,
        cells: list[dict[Column, str]],
        columns: dict[int, Column],
    ) -> list[Row]:
        """Of a table of several trees, take the rows that agree best with this one."""

        def agreement(rows: list[Row]) -> int:
            pairs = zip(sorted(rows, key=_node_number), cells, strict=False)
            return sum(
                row.cells[index] == own.get(column, "")
                for row, own in pairs
                for index, column in columns.items()
            )

        rows_of_tree = self._table.rows_of_tree
        if label in rows_of_tree:
            return rows_of_tree[str(label)]
        labels = list(rows_of_tree) if label is None else self._likely_trees(names)
        choices = [rows_of_tree[one] for one in labels] or [[]]
        return choices[0] if len(choices) == 1 else max(choices, key=agreement)

    def _likely_trees(self, names: CladeNames) -> list[str]:
        """To try every tree of the table on every tree of a file would take their square."""
        by_name = self._table.by_name(self._key)
        rarest = min((by_name[name] for name in names if name in by_name), key=len, default=None)
        rows = (rarest or self._table.rows)[:_MOST_TREES_TRIED]
        return list(dict.fromkeys(row.cells[0] for row in rows))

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
                self._log.warn(kinds.REPEATED_TABLE_NAME, name, row.line)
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
        self._log.warn(kinds.OTHER_TREE_SHAPE, "without what it says of branches")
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
                self._log.warn(kinds.UNFIT_VALUE, f"{heading} is {text[:40]!r}", match.row.line)
                _put(Column(PROPERTY, ref_of(heading)), text, datatype, match.clade)

    def _result(self, tree: Any, rows: list[Row], matches: list[_Match]) -> Attachment:
        self._used_lines.update(match.row.line for match in matches)
        if matches:
            self._used_trees[rows[0].cells[0] if self._is_own else ""] = None
        result = Attachment(tree)
        found = {match.row.cells[self._key] for match in matches}
        for name in dict.fromkeys(filter(None, (row.cells[self._key] for row in rows))):
            (result.attached if name in found else result.unmatched_records).append(name)
        matched = {id(match.clade) for match in matches}
        for clade, _ in numbered(tree.root):
            if not clade.clades and id(clade) not in matched:
                result.unmatched_tips.append(tip_label(clade))
                name = tip_label(clade) or "a tip without a name"
                self._log.warn(kinds.TIP_WITHOUT_ROW, feature=name)
        return result

    def report_unused_rows(self) -> None:
        """Call this after the last tree."""
        rows_of_tree = self._table.rows_of_tree
        # One tree may be annotated from a table of several.
        for label in self._used_trees or rows_of_tree:
            rows = rows_of_tree[label]
            if self._is_own:
                rows = [
                    row for row in rows if row.cells[self._key] and row.line not in self._used_lines
                ]
            count = len(rows) if self._is_own else len(rows) - len(self._used_lines)
            # In a batch, nearly all rows are those of other files.
            unused = (row for row in rows if row.line not in self._used_lines)
            for row in islice(unused, NAMES_SHOWN):
                name = row.cells[self._key] or "a row without a name"
                self._log.warn(kinds.ROW_WITHOUT_NODE, "", row.line, name)
            if count > NAMES_SHOWN:
                self._log.warn(kinds.ROW_WITHOUT_NODE, count=count - NAMES_SHOWN)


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
