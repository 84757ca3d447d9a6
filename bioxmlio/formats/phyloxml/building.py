"""Turns the text of elements into values, and their values into objects."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any

from ...phylo import objects
from ...phylo.phylogeny import Phylogeny
from ...phylo.schema import CLADE, NAMESPACE, PHYLOGENY, Complex, Field
from ...phylo.values import ALL, BOOLEAN, DATE_TIME, DOUBLE
from ...reporting.log import Log, kinds
from ...streams.text import whole_number
from .open_elements import OpenElement

_is_plain_number = re.compile("[1-9][0-9]{0,17}").fullmatch
# What phyloXML 0.90 calls a branch length, as an attribute or as an element.
OLD_LENGTH = "distance"


class Builder:
    """Makes the objects of one file."""

    def __init__(self, log: Log, line: Callable[[], int]) -> None:
        self.log = log
        # What all the trees of a file share, such as the versions that allow their fields.
        self.document: dict[str, Any] = {"versions": ALL}
        self._line = line
        self._validating = log.validating

    def value(self, field: Field, raw: str, frame: OpenElement, place: Any) -> Any:
        """Convert text, and note its spelling if the writer would not give that back."""
        kind = field.kind
        text = raw.strip()
        try:
            value = kind.parse(text) if text or kind.is_text else None
        except ValueError:
            return self._repaired(field, text)
        # We write no E, and to spell a number out takes longer than to parse it.
        is_unusual = value is None or (kind is DOUBLE and "E" in raw) or kind.format(value) != raw
        if is_unusual or field.alternative or kind is DATE_TIME:
            if kind is BOOLEAN:
                raw = raw.lower()
            frame.note()[place] = (raw, value)
        if field.versions is not ALL:
            self.document["versions"] &= field.versions
        return value

    def read_attributes(
        self, frame: OpenElement, known: dict[str, Field], given: Iterable[tuple[str, str]]
    ) -> None:
        values = frame.values
        for key, text in given:
            field = known[key]
            shift = field.kind.shift
            # A plain number needs no note on its spelling.
            if shift is not None and _is_plain_number(text) and field.versions is ALL:
                values[field.attribute] = int(text) + shift
            else:
                values[field.attribute] = self.value(field, text, frame, "@" + key)

    def _repaired(self, field: Field, text: str) -> Any:
        line = self._line()
        what = field.xml or "the value"
        if field.kind.shift is not None:
            number = whole_number(text, what, line, self.log)
            return None if number is None else field.kind.parse(str(number))
        hint = ", where the comma may mark decimals or thousands" if "," in text else ""
        self.log.fail(
            kinds.WRONG_VALUE.fill(value=field.kind.name), f"{what} is {text[:40]!r}{hint}", line
        )
        return None

    def store_simple(self, parent: OpenElement, field: Field, raw: str) -> int:
        """Return the index of the value among its namesakes."""
        values = parent.values
        if field.many:
            known = values[field.attribute]
            known.append(self.value(field, raw, parent, (field.xml, len(known))))
            return len(known) - 1
        value = self.value(field, raw, parent, (field.xml, 0))
        if parent.notes and "@" + field.xml in parent.notes:
            stated, earlier = parent.notes["@" + field.xml]
            if earlier != value:
                detail = (
                    f"the attribute is {stated}, and the element, which was used, {raw.strip()}"
                )
                self.log.warn(kinds.TWO_LENGTHS, detail, self._line())
            parent.notes["@" + field.xml] = (stated, value)
            parent.notes[field.xml, 0] = (raw, value)
        values[field.attribute] = value
        return 0

    def built(self, frame: OpenElement, kind: Complex) -> Any:
        values = frame.values
        for field in kind.required:
            if values[field.attribute] is None:
                what = f"<{frame.field.xml}> has no {field.xml}"
                self.log.remark(kinds.MISSING_VALUE, what, frame.line)
                frame.note().setdefault("missing", []).append(field.xml)
                if kind is PHYLOGENY:
                    values[field.attribute] = field.default
        if kind is CLADE and values["branch_length"] is None:
            _take_old_length(frame)
        python_class: Any = Phylogeny if kind is PHYLOGENY else kind.python_class
        built: Any
        if python_class is objects.Confidence:
            number = values.pop("value")
            built = float.__new__(python_class, "nan" if number is None else number)
            built.__dict__ = values
        elif python_class is objects.Items:
            built = objects.Items(values["items"])
        else:
            built = object.__new__(python_class)
            built.__dict__ = values
        if frame.notes:
            frame.notes["count"] = frame.count
            built._as_read = frame.notes
        if self._validating and python_class is objects.Sequence:
            self._check_domains(built, frame.line)
        return built

    def _check_domains(self, sequence: Any, line: int) -> None:
        architecture = sequence.domain_architecture
        if architecture is None:
            return
        length = architecture.length or (len(sequence.mol_seq.value) if sequence.mol_seq else None)
        for domain in architecture.domains:
            if None not in (domain.start, domain.end):
                if not 0 <= domain.start < domain.end <= (length or domain.end):
                    where = f"{domain.start + 1} to {domain.end}"
                    self.log.remark(kinds.SPAN_OFF_SEQUENCE, where, line, domain.value)


def _take_old_length(clade: OpenElement) -> None:
    """Make the branch length of a clade's ``distance``, which was kept as foreign markup."""
    attributes, elements = (clade.notes or {}).get("attributes", []), clade.values["other"]
    stated = [(attributes, one, one[2]) for one in attributes if one[0] == OLD_LENGTH]
    for one in elements:
        if one.tag == OLD_LENGTH and one.namespace in (NAMESPACE, ""):
            stated.insert(0, (elements, one, one.value or ""))
    if stated:
        holder, markup, text = stated[0]
        with suppress(ValueError):
            clade.values["branch_length"] = DOUBLE.parse(text.strip())
            holder.remove(markup)
