"""The rows of Chado's tables, with their nesting and their macros resolved."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from ....reporting.log import Log, kinds
from ....streams.xml.document import Element, tag_of
from ....streams.xml.lines import line_of
from ....streams.xml.text import unpadded
from ..vocabulary import FALSE_WORDS, TRUE_WORDS

_EDITS = ("update", "delete")
# The tables that features refer to, or that describe them.
MAPPED = frozenset(
    """feature featureloc feature_relationship featureprop feature_synonym feature_dbxref
    feature_cvterm feature_pub analysisfeature analysis cv cvterm db dbxref organism pub
    pubauthor pub_dbxref synonym""".split()
)
# The names that columns had in 2003, by their table, with those of today.
_OLD_COLUMNS = {
    "feature_relationship": {
        "subjfeature_id": "subject_id",
        "objfeature_id": "object_id",
        "relrank": "rank",
    },
    "featureprop": {"pkey_id": "type_id", "pval": "value", "prank": "rank"},
    "cv": {"cvname": "name"},
}


@dataclass(slots=True, eq=False)
class Entry:
    """One row, as far as one element states it."""

    table: str
    line: int | None
    texts: dict[str, str] = field(default_factory=dict)
    references: dict[str, Entry] = field(default_factory=dict)
    # The rows that stand inside its element, whether they refer to it or it to them.
    inner: list[Entry] = field(default_factory=list)
    # Whether it stands in a column of another row.
    is_referred_to: bool = False
    # What was made of it.
    result: Any = None

    def text(self, *path: str) -> str:
        """Follow references, as in ``text("type_id", "name")``. An absent one gives nothing."""
        entry = self
        for column in path[:-1]:
            if column not in entry.references:
                return ""
            entry = entry.references[column]
        return entry.texts.get(path[-1], "")

    def flag(self, column: str) -> bool:
        return self.text(column).lower() in TRUE_WORDS

    @property
    def is_current(self) -> bool:
        return self.text("is_current").lower() not in FALSE_WORDS


class EntryReader:
    """Reads elements as rows, and remembers those that a macro can name."""

    def __init__(self, log: Log) -> None:
        self._log = log
        self._macros: dict[str, Entry] = {}

    def entry(self, element: Element, outer: Entry | None = None) -> Entry:
        """``outer`` is the row that this one belongs to."""
        self._refuse_edit(element)
        entry = Entry(tag_of(element), line_of(element))
        if name := element.get("ref"):
            # BioPerl gives a publication a ref that is no macro, and describes it in place.
            if entry.table == "pub" and name not in self._macros:
                self._macros[name] = entry
                entry.texts = {} if len(element) else {"uniquename": name}
            elif earlier := self._macro(name, entry, element):
                entry.texts, entry.references = dict(earlier.texts), dict(earlier.references)
        if name := element.get("id"):
            self._macros[name.strip()] = entry
        new_names = _OLD_COLUMNS.get(entry.table, {})
        for child in element:
            tag = tag_of(child)
            tag = new_names.get(tag, tag)
            if len(child) and not tag.endswith("_id"):
                entry.inner.append(self.entry(child, entry))
                continue
            self._refuse_edit(child)
            if len(child):
                entry.references[tag] = referred = self.entry(child[0])
                referred.is_referred_to = True
                entry.inner.append(referred)
            elif not tag.endswith("_id") or tag == f"{entry.table}_id":
                entry.texts[tag] = (child.text or "") if tag == "residues" else unpadded(child.text)
            elif (name := unpadded(child.text)) and (earlier := self._macro(name, entry, child)):
                entry.references[tag] = earlier
        if outer is not None:
            column = f"{outer.table}_id"
            if entry.table == f"{outer.table}_relationship":
                column = "object_id" if "subject_id" in entry.references else "subject_id"
            entry.references.setdefault(column, outer)
        return entry

    def _macro(self, name: str, entry: Entry, element: Element) -> Entry | None:
        if name not in self._macros and entry.table in MAPPED:
            detail = f"<{tag_of(element)}> names {name!r}, which is the id of no earlier row"
            self._log.fail(kinds.UNDEFINED_MACRO, detail, line_of(element))
        return self._macros.get(name)

    def _refuse_edit(self, element: Element) -> None:
        if (order := element.get("op", "").lower()) in _EDITS:
            what = f'<{tag_of(element)}> has op="{order}"'
            raise self._log.error(
                f"this is a list of edits, not an annotation: {what}", line_of(element)
            )
