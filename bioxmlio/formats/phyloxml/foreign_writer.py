"""Writes the foreign elements and attributes of phyloXML, each with the namespaces it needs."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Any

from ...errors import FormatError
from ...phylo.objects import as_read
from ...phylo.schema import NAMESPACE
from ...streams.xml.text import XML_NAMESPACE, attribute_text, escape

_NAME = re.compile(r"[^\W\d][^\s<>&\"'=/:!?]*")
_SCOPE = {"": NAMESPACE, "xml": XML_NAMESPACE}


def foreign_attributes(kept: Iterable[tuple[str, str, str]]) -> dict[str, str]:
    """``kept`` has the name as it was written, its namespace and its value."""
    attributes = {}
    for name, namespace, text in kept:
        prefix = name.rpartition(":")[0]
        if namespace and prefix != "xml":
            attributes[f"xmlns:{prefix}"] = namespace
        attributes[name] = text
    return attributes


def _checked(name: str) -> str:
    if not _NAME.fullmatch(name):
        raise FormatError(f"{name!r} cannot be the name of a foreign element or attribute")
    return name


def foreign_xml(top: Any) -> str:
    pieces = []
    pending: list[tuple[Any, dict[str, str]] | str] = [(top, _SCOPE)]
    while pending:
        item = pending.pop()
        if isinstance(item, str):
            pieces.append(item)
            continue
        other, scope = item
        notes = as_read(other)
        scope = dict(scope)
        name, attributes = _names(other, scope)
        text = notes.get("text", "")
        if (text.strip() or None) != other.value:
            text = "" if other.value is None else str(other.value)
        pieces.append(f"<{name}{attribute_text(attributes)}>{escape(text)}")
        tail = "" if other is top else escape(notes.get("tail", ""))
        pending.append(f"</{name}>{tail}")
        pending += [(child, scope) for child in reversed(other.children)]
    return "".join(pieces)


def _names(other: Any, scope: dict[str, str]) -> tuple[str, dict[str, str]]:
    """Give an element's name and attributes, and add the prefixes it declares to ``scope``."""
    notes = as_read(other)
    declared = {key: uri for key, uri in notes.get("declared", {}).items() if uri or not key}
    namespace = other.namespace or ""
    prefix = notes.get("prefix", "") if namespace else ""
    if (scope | declared).get(prefix) != namespace:
        declared[prefix] = namespace
    attributes = {}
    for key, text in other.attributes.items():
        uri, _, local = key.lstrip("{").rpartition("}")
        if uri:
            mark = notes.get("prefixes", {}).get(uri, f"ns{len(declared)}")
            mark = "xml" if uri == _SCOPE["xml"] else mark
            if (scope | declared).get(mark) != uri:
                declared[mark] = uri
        attributes[f"{mark}:{_checked(local)}" if uri else _checked(local)] = str(text)
    declarations = {f"xmlns:{key}".rstrip(":"): uri for key, uri in declared.items()}
    name = f"{prefix}:{_checked(other.tag)}" if prefix else _checked(other.tag)
    scope.update(declared)
    return name, declarations | attributes
