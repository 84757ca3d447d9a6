"""An element that the reader has opened, with its names and what it has in foreign namespaces."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from ...phylo.schema import NAMESPACE, Complex, Field
from ...reporting.log import Log, kinds
from ...streams.xml.document import is_xml_name
from ...streams.xml.text import UNDECLARED, XML_NAMESPACE

_RESERVED_NAMESPACES = (XML_NAMESPACE, "http://www.w3.org/2000/xmlns/")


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


def is_declaration(key: str, uri: str) -> bool:
    """Whether an attribute declares a namespace, in a way that XML Namespaces allows."""
    if key.partition(":")[0] != "xmlns" or uri in _RESERVED_NAMESPACES:
        return False
    return key == "xmlns" or (
        bool(uri) and is_xml_name(key[6:]) and key[6:] not in ("xml", "xmlns")
    )


def scoped(scope: dict[str, str], attributes: dict[str, str]) -> dict[str, str]:
    declared = {key[6:]: uri for key, uri in attributes.items() if is_declaration(key, uri)}
    return scope | declared if declared else scope


class Name(NamedTuple):
    """The name of an element or an attribute, with its prefix looked up."""

    namespace: str
    prefix: str
    local: str


class Namespaces:
    """expat is not asked to do this, because it would refuse an undeclared prefix."""

    def __init__(self, log: Log, line: Callable[[], int]) -> None:
        self._log = log
        self._line = line
        self.own = {NAMESPACE, ""}

    def resolve(self, name: str, scope: dict[str, str]) -> Name:
        prefix, _, local = name.rpartition(":")
        if prefix == "xmlns" or (":" in name and not (is_xml_name(prefix) and is_xml_name(local))):
            raise self._log.error(f"malformed XML: {name!r} is no name", self._line())
        if prefix not in scope:
            self._log.warn(kinds.UNDECLARED_PREFIX, prefix, self._line())
        return Name(scope.get(prefix, UNDECLARED + prefix), prefix, local)

    def keep_attribute(self, frame: OpenElement, key: str, text: str) -> None:
        """Keep an attribute that phyloXML does not have on one of its own elements."""
        declares = key.partition(":")[0] == "xmlns"
        if key == "xmlns" or (declares and (text in self.own or not is_declaration(key, text))):
            return
        namespace = self.resolve(key, frame.scope).namespace if ":" in key and not declares else ""
        frame.note().setdefault("attributes", []).append((key, namespace, text))

    def add_foreign_attribute(self, other: Any, key: str, text: str, scope: dict[str, str]) -> None:
        if key.partition(":")[0] == "xmlns":
            if is_declaration(key, text):
                other._as_read["declared"][key[6:]] = text
        elif ":" in key:
            namespace, prefix, local = self.resolve(key, scope)
            other.attributes[f"{{{namespace}}}{local}"] = text
            other._as_read.setdefault("prefixes", {})[namespace] = prefix
        else:
            other.attributes[key] = text


def keep_foreign_text(other: Any, text: str) -> None:
    if other.children:
        other.children[-1]._as_read["tail"] = text
    else:
        other.value = text.strip() or None
        other._as_read["text"] = text
