"""The columns of a table of nodes: what each holds of a clade, and what it is called."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from Bio.Phylo import BaseTree

from . import objects
from . import values as v
from .annotations import colour_text, number_text, support_text
from .comments import BRANCH, COMMENT_REF, NUMBER, is_bracket_support, key_of, pairs_of
from .supports import is_untyped

SEPARATOR = "; "
OTHER_SPELLINGS = {"colour": "color", "code": "taxonomy_code"}
# Our own table begins with these, and then has ``name``.
PLACE_COLUMNS = ("tree", "node", "parent")
FIELD, SUPPORT, PROPERTY, BRANCH_PROPERTY = "field", "support", "property", "branch property"
UNTYPED_SUPPORT = "support"
# A spreadsheet runs a cell that begins so, unless an apostrophe comes first.
_FORMULA = re.compile(r"'*\s*[=+\-@]|'*[\t\r]")


@dataclass(frozen=True)
class Field:
    """One attribute of a clade, or of its first taxonomy, its first sequence or its events."""

    # "taxonomies", "sequences", "events", or nothing for the clade itself.
    holder: str
    attribute: str
    # Gives the value for a text, or raises a ValueError.
    parse: Callable[[str], Any] = str
    spell: Callable[[Any], str] = str

    def text_of(self, clade: Any) -> str:
        holder = getattr(clade, self.holder) if self.holder else clade
        if isinstance(holder, list):
            holder = holder[0] if holder else None
        value = None if holder is None else getattr(holder, self.attribute, None)
        return "" if value is None else self.spell(value)

    def put(self, text: str, clade: Any) -> None:
        value, holder = self.parse(text), self._made_holder(clade)
        old = getattr(holder, self.attribute, None)
        # An id or an accession keeps the database that it is of.
        if old is not None and hasattr(old, "value"):
            old.value = value.value
        else:
            setattr(holder, self.attribute, value)

    def _made_holder(self, clade: Any) -> Any:
        if self.holder == "events":
            clade.events = objects.Events() if clade.events is None else clade.events
            return clade.events
        if not self.holder:
            return clade
        holders = getattr(clade, self.holder)
        if not holders:
            holders.append(
                objects.Taxonomy() if self.holder == "taxonomies" else objects.Sequence()
            )
        return holders[0]


def _allowed_by(kind: v.Simple) -> Callable[[str], str]:
    def parse(text: str) -> str:
        if not kind.versions_for(text):
            raise ValueError(text)
        return text

    return parse


def _number(text: str) -> float:
    if not NUMBER.fullmatch(text):
        raise ValueError(text)
    return float(text)


def _count(text: str) -> int:
    if not text.isdecimal():
        raise ValueError(text)
    return int(text)


def _colour(text: str) -> Any:
    if re.fullmatch("#[0-9A-Fa-f]{6}", text):
        return objects.BranchColor(*bytes.fromhex(text[1:]))
    if text.lower() not in BaseTree.BranchColor.color_names:
        raise ValueError(text)
    return objects.BranchColor(*BaseTree.BranchColor.color_names[text.lower()])


def _names(text: str) -> list[str]:
    return text.split(SEPARATOR)


def _value_of(holder: Any) -> str:
    return str(holder.value or "")


FIELDS = {
    "name": Field("", "name"),
    "branch_length": Field("", "branch_length", _number, number_text),
    "color": Field("", "color", _colour, colour_text),
    "width": Field("", "width", _number, number_text),
    "scientific_name": Field("taxonomies", "scientific_name"),
    "common_name": Field("taxonomies", "common_names", _names, SEPARATOR.join),
    "synonym": Field("taxonomies", "synonyms", _names, SEPARATOR.join),
    "authority": Field("taxonomies", "authority"),
    "rank": Field("taxonomies", "rank", _allowed_by(v.RANK)),
    "taxonomy_code": Field("taxonomies", "code", _allowed_by(v.TAXONOMY_CODE)),
    "taxonomy_id": Field("taxonomies", "id", objects.Id, _value_of),
    "sequence_name": Field("sequences", "name"),
    "gene_name": Field("sequences", "gene_name"),
    "symbol": Field("sequences", "symbol", _allowed_by(v.SYMBOL)),
    "accession": Field(
        "sequences", "accession", lambda text: objects.Accession(text, "unknown"), _value_of
    ),
    "mol_seq": Field("sequences", "mol_seq", objects.MolSeq, _value_of),
    "event_type": Field("events", "type", _allowed_by(v.EVENT_TYPE)),
    "duplications": Field("events", "duplications", _count),
    "speciations": Field("events", "speciations", _count),
    "losses": Field("events", "losses", _count),
}


class Column(NamedTuple):
    """A field by its name, a support by its type, or a property by its ``ref``."""

    kind: str
    key: str
    # Which of a clade's supports of one type it is, as in 95.2/100.
    number: int = 0


def properties_of(clade: Any) -> dict[Column, list[Any]]:
    """A branch's property has a column of its own only beside a node's of the same name."""
    stated = [one for one in clade.properties if says_more(one, clade)]
    of_node = {one.ref for one in stated if one.applies_to != BRANCH}
    found: dict[Column, list[Any]] = {}
    for one in stated:
        is_second = one.applies_to == BRANCH and one.ref in of_node
        column = Column(BRANCH_PROPERTY if is_second else PROPERTY, str(one.ref))
        found.setdefault(column, []).append(one)
    return found


def supports_of(clade: Any) -> dict[Column, Any]:
    found: dict[Column, Any] = {}
    for support in clade.confidences:
        column = Column(SUPPORT, UNTYPED_SUPPORT if is_untyped(support) else str(support.type))
        while column in found:
            column = column._replace(number=column.number + 1)
        found[column] = support
    return found


def says_more(one: Any, clade: Any) -> bool:
    """False for a comment that is only kept beside the properties or supports that it gave."""
    if one.ref != COMMENT_REF:
        return True
    text = str(one.value or "")
    return not (pairs_of(text) or is_bracket_support(clade, text, one.applies_to))


def cells_of(clade: Any) -> dict[Column, str]:
    """Give what a clade says. Several properties of one name share a cell."""
    cells = {}
    for name, field in FIELDS.items():
        if text := field.text_of(clade):
            cells[Column(FIELD, name)] = text
    for column, support in supports_of(clade).items():
        cells[column] = support_text(support)
    for column, properties in properties_of(clade).items():
        values = ("" if one.value is None else str(one.value) for one in properties)
        cells[column] = SEPARATOR.join(values)
    return cells


def field_named(heading: str) -> str | None:
    name = "_".join(heading.lower().split())
    name = OTHER_SPELLINGS.get(name, name)
    return name if name in FIELDS else None


def full_heading(column: Column) -> str:
    """Give a heading that no other column can have."""
    if column.kind == FIELD:
        return column.key
    if column.kind == SUPPORT:
        return f"{_plain_heading(column)} (support)"
    return column.key if column.kind == PROPERTY else f"{column.key} (branch)"


def _plain_heading(column: Column) -> str:
    if column.kind in (FIELD, SUPPORT):
        return f"{column.key}_{column.number + 1}" if column.number else column.key
    name = key_of(column.key.partition(":")[2] or column.key)
    return name if column.kind == PROPERTY else f"{name} (branch)"


def headings_of(columns: Iterable[Column]) -> dict[Column, str]:
    """Give each column its plain name, or its full one if the plain one would be mistaken."""
    plain = {column: _plain_heading(column) for column in columns}
    uses = Counter([*PLACE_COLUMNS, *plain.values()])
    headings = {}
    for column, heading in plain.items():
        is_clear = uses[heading] == 1 and heading == heading.strip() and not field_named(heading)
        headings[column] = heading if is_clear else full_heading(column)
    return headings


def as_text_in_spreadsheet(cell: str) -> str:
    return f"'{cell}" if _FORMULA.match(cell) and not NUMBER.fullmatch(cell) else cell


def without_apostrophe(cell: str) -> str:
    """Undo ``as_text_in_spreadsheet``."""
    return cell[1:] if cell[:1] == "'" and as_text_in_spreadsheet(cell[1:]) == cell else cell
