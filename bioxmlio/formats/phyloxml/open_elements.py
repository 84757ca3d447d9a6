"""An element that the reader has opened and not yet closed."""

from __future__ import annotations

from typing import Any

from ...phylo.schema import Complex, Field


class OpenElement:
    """An open element. It is complex, simple (``kind`` is None) or foreign (``other``)."""

    __slots__ = ("children", "count", "field", "kind", "line", "notes", "other", "scope", "values")

    children: dict[str, Field]
    count: int  # of its phyloXML children so far
    field: Field
    kind: Complex | None
    line: int
    notes: dict[Any, Any] | None
    other: Any
    scope: dict[str, str]
    values: dict[str, Any]

    def note(self) -> dict[Any, Any]:
        if self.notes is None:
            self.notes = {}
        return self.notes

    def has_room(self, field: Field) -> bool:
        value = self.values[field.attribute]
        if field.many or field.overflow or value is None or type(value) is list:
            return True
        notes = self.note()
        return "@" + field.xml in notes and (field.xml, 0) not in notes
