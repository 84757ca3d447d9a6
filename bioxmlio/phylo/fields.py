"""The fields of phyloXML that are one cell of a table, each under a plain name."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from Bio.Phylo import BaseTree

from . import objects
from . import values as v
from .annotations import number_text
from .comments import NUMBER

SEPARATOR = "; "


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


def colour_text(colour: Any) -> str:
    levels = (min(max(level or 0, 0), 255) for level in (colour.red, colour.green, colour.blue))
    return "#" + bytes(levels).hex()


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
OTHER_SPELLINGS = {"colour": "color", "code": "taxonomy_code"}
