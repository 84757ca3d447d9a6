"""A GFF3 row, and what rows say about one feature. The database bridge uses this too."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache

from Bio.SeqFeature import AfterPosition, BeforePosition, SeqFeature, SimpleLocation

from ...genes.complete.coding_rows import ROW_ID, combined
from ...records.drafts import Draft, StatedPart
from ...records.feature_types import so_name
from ...records.features import LINKS, NO_ID, Pair, Qualifiers, first, new_feature, span
from ...records.ontology import FLAGS
from ...roundtrip.corrections import PREFIX
from ...roundtrip.edits import simplified

QUALIFIER_FOR = {"Dbxref": "db_xref", "Note": "note"}
# Gives the original spelling of keys that GFF3 does not let begin with a capital.
CASE = PREFIX + "case"
# On a row with an ID of its own: the ID of its feature, and its own if another row had taken that.
ROW_OF = PREFIX + "row_of"
STATED_ROW_ID = PREFIX + "row_id"
RANGES = ("start_range", "end_range")
_BRACKETED = ("anticodon", "transl_except")
_NEED_CARE = frozenset((*RANGES, *_BRACKETED))
# See ``is_for_one_row``. No real gene has so many.
MANY_ROWS = 1000
_LONG_TEXT = 200
STRANDS = {"+": 1, "-": -1, "?": 0, ".": None}
PHASES = frozenset(".012")
_NUMBER = re.compile(
    r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]{1,2})?|[0-9.]+[eE]-[12][0-9]{2}"
)


@dataclass(slots=True)
class Row:
    """Columns 2 to 9 of one line, unescaped."""

    source: str
    type: str
    start: int | None  # 1-based
    end: int | None
    score: str
    strand: str
    phase: str
    # Rows may share a list of values, so replace one and never change it.
    attributes: Qualifiers
    line: int | None = None

    def copy(self) -> Row:
        columns = self.start, self.end, self.score, self.strand, self.phase
        return Row(self.source, self.type, *columns, dict(self.attributes), self.line)

    def location(self) -> SimpleLocation | None:
        if self.start is None or self.end is None:
            return None
        start, end, strand = self.start - 1, self.end, STRANDS[self.strand]
        if "start_range" not in self.attributes and "end_range" not in self.attributes:
            return span(start, end, strand)
        return SimpleLocation(
            BeforePosition(start) if self._is_open("start_range") else start,
            AfterPosition(end) if self._is_open("end_range") else end,
            strand,
        )

    def as_it_stands(self) -> SeqFeature:
        """Return a feature that has all of the row, with nothing read into it."""
        columns = {
            "source column": self.source,
            "score column": self.score,
            "phase column": self.phase,
        }
        qualifiers = {name: [text] for name, text in columns.items() if text != "."}
        place = span((self.start or 0) - 1, self.end or 0, STRANDS[self.strand])
        return new_feature(place, self.type, NO_ID, qualifiers | self.attributes)

    def has_bare_name(self) -> bool:
        """Tell whether its ninth column is only a word, with no value."""
        return [*self.attributes.values()] == [[]]

    def _is_open(self, key: str) -> bool:
        """Every row of a feature may carry the range of the one at its end."""
        values = self.attributes.get(key, ())
        return "." in values and str(self.start if key == "start_range" else self.end) in values


def fits_column(key: str, value: str) -> bool:
    if key == "score":
        return bool(_NUMBER.fullmatch(value))
    if key == "phase":
        return value in ("0", "1", "2")
    return value not in ("", ".") and value.isprintable() and value == value.strip()


def is_for_one_row(values: Iterable[str], rows: int, many: int = MANY_ROWS) -> bool:
    """Tell whether values are too long to be repeated on each of a feature's rows.

    A protein grows with its number of exons, so on every row it would grow with their square.
    """
    return rows > many and sum(len(value) + 1 for value in values) > _LONG_TEXT


@lru_cache(maxsize=1024)
def _plain_keys(names: tuple[str, ...]) -> list[Pair] | None:
    """Give the qualifier for each attribute, if they only need renaming. Most rows are alike."""
    keys = tuple(QUALIFIER_FOR.get(name, name) for name in names)
    if len(set(keys)) < len(keys) or any(key in FLAGS or key.startswith(PREFIX) for key in keys):
        return None
    if not _NEED_CARE.isdisjoint(keys):
        return None
    return [(name, key) for name, key in zip(names, keys, strict=True) if key not in LINKS]


def _qualifiers(row: Row, kind: str, name: str, patches: list[Pair]) -> Qualifiers:
    """Our own attributes go to ``patches``."""
    attributes = row.attributes
    qualifiers: Qualifiers = {"ID": [name]}
    keys = _plain_keys(tuple(attributes))
    if keys is not None and all(attributes.values()):
        for attribute, key in keys:
            qualifiers[key] = [*attributes[attribute]]
    else:
        _add_attributes(qualifiers, attributes, patches)
        qualifiers["ID"] = [name]
        qualifiers.pop("Parent", None)
    if "source" in qualifiers or "program" in qualifiers:
        is_program = "program" in qualifiers and row.source == first(qualifiers, "program")
        _add_column(qualifiers, "source", "." if is_program else row.source)
    elif row.source != ".":
        qualifiers["source"] = [row.source]
    if row.score != "." or "score" in qualifiers:
        _add_column(qualifiers, "score", row.score)
    if "phase" in qualifiers or (row.phase != "." and kind != "CDS"):
        _add_column(qualifiers, "phase", "." if kind == "CDS" else row.phase)
    return qualifiers


def _add_attributes(qualifiers: Qualifiers, attributes: Qualifiers, patches: list[Pair]) -> None:
    spelt = {key.lower(): key for key in attributes.get(CASE, ())}
    for name, values in attributes.items():
        if name.startswith(PREFIX):
            if name not in (CASE, ROW_OF, STATED_ROW_ID):
                patches += [(name, value) for value in values]
        else:
            key = spelt.get(name) or QUALIFIER_FOR.get(name, name)
            flag = not values or (key in FLAGS and key != "partial" and values == ["true"])
            qualifiers.setdefault(key, []).extend([""] if flag else values)
    if ranges := [key for key in RANGES if "." in qualifiers.get(key, ())]:
        for key in (*ranges, "partial"):
            qualifiers.pop(key, None)
    for key in _BRACKETED:
        if key in qualifiers:
            qualifiers[key] = _rejoined(qualifiers[key])


def _add_column(qualifiers: Qualifiers, key: str, column: str) -> None:
    """The column is the first value. A dot keeps an attribute from being taken for it."""
    if key not in qualifiers:
        if column != ".":
            qualifiers[key] = [column]
    elif column != "." or fits_column(key, qualifiers[key][0]):
        qualifiers[key].insert(0, column)


def draft_of(rows: Sequence[Row], key: str) -> Draft:
    """Give the draft of rows that belong together, without its parents."""
    kind = so_name(rows[0].type)
    if len(rows) == 1:
        draft = _piece(rows[0], kind, key, is_one_of_several=False)
    else:
        draft = combined([_piece(row, kind, key, is_one_of_several=True) for row in rows])
    if (ids := draft.feature.qualifiers["ID"]) != [key]:
        draft.feature.qualifiers |= {"ID": [key], ROW_ID: [name for name in ids if name != key]}
    return draft


def _piece(row: Row, kind: str, key: str, *, is_one_of_several: bool) -> Draft:
    patches: list[Pair] = []
    own_id = _own_id(row) if ROW_OF in row.attributes else key
    qualifiers, part = _qualifiers(row, kind, own_id, patches), row.location()
    piece = Draft(new_feature(part, kind, key, qualifiers), patches, {}, row.line)
    if (kind == "CDS" or is_one_of_several) and part is not None:
        phase = None if row.phase == "." else int(row.phase)
        piece.stated_parts = [StatedPart(part, phase, qualifiers)]
    return piece


def _own_id(row: Row) -> str:
    shown, stored = first(row.attributes, "ID"), first(row.attributes, STATED_ROW_ID)
    # We only numbered it. Any other ID is an edit.
    return stored if stored and simplified(shown).startswith(simplified(stored)) else shown


def _rejoined(values: list[str]) -> list[str]:
    """Undo the split at commas that a file left bare inside brackets."""
    whole: list[str] = []
    for value in values:
        if whole and whole[-1].count("(") > whole[-1].count(")"):
            whole[-1] += "," + value
        else:
            whole.append(value)
    return whole


def is_phase(text: str, attributes: Qualifiers) -> bool:
    """BioPerl puts ``codon_start`` in that column, which may be 3."""
    return text in PHASES or text == "3" == first(attributes, "codon_start")


def split_values(text: str) -> list[str]:
    """Split an attribute at its commas. One with a space after it shows prose."""
    return [] if not text else [text] if ", " in text else text.split(",")
