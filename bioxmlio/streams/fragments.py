"""Turns XML that the model has no field for into text that can be written again anywhere."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

from .xml_in import Element, is_instruction, is_xml_name, split_name, tag_of
from .xml_text import UNDECLARED, XML_NAMESPACE, attribute_text, escape, unpadded


def fragment(element: Element, own_namespaces: Collection[str] = ()) -> str:
    """Serialise an element in one fixed form, whatever its padding and scope were."""
    return _serialised(element, own_namespaces, {"": ""})


def _serialised(element: Element, own: Collection[str], scope: dict[str, str]) -> str:
    namespace, local = split_name(tag_of(element))
    if namespace in own:
        namespace = ""
    prefix = _prefix(element, namespace, element.prefix or "") if namespace else ""
    declared = {} if scope.get(prefix) == namespace else {prefix: namespace}
    attributes = {f"xmlns:{key}".rstrip(":"): uri for key, uri in declared.items()}
    attributes.update(other_attributes(element))
    name = f"{prefix}:{_name(local)}" if prefix else _name(local)
    children = [child for child in element if not is_instruction(child)]
    texts = [element.text or "", *(child.tail or "" for child in children)]
    if not children or not "".join(texts).strip():
        texts = [unpadded(text) for text in texts]
    content = escape(texts[0])
    for child, tail in zip(children, texts[1:], strict=True):
        content += _serialised(child, own, scope | declared) + escape(tail)
    start = f"<{name}{attribute_text(attributes)}"
    return f"{start}>{content}</{name}>" if content else f"{start}/>"


def _name(local: str) -> str:
    return local if is_xml_name(local) else "_" + local.replace(":", "_")


def _prefix(element: Element, namespace: str, known: str) -> str:
    if namespace.startswith(UNDECLARED) and not known:
        prefix = _name(namespace.removeprefix(UNDECLARED))
        return f"_{prefix}" if prefix in ("xml", "xmlns") else prefix
    return known


def other_attributes(element: Element, known: Collection[str] = ()) -> dict[str, str]:
    """Return the attributes that are not ``known``, with the declarations they need."""
    found = {}
    for key, value in element.items():
        if key in known:
            continue
        namespace, local = split_name(key)
        if namespace == XML_NAMESPACE:
            key = f"xml:{local}"
        elif namespace:
            bound = (name for name, uri in element.nsmap.items() if name and uri == namespace)
            prefix = _prefix(element, namespace, next(bound, "")) or "ns"
            found[f"xmlns:{prefix}"] = namespace
            key = f"{prefix}:{_name(local)}"
        else:
            key = _name(local)
        found[key] = value
    return found


def keep_inner(
    markup: dict[str, Any],
    place: str,
    element: Element,
    attributes: Collection[str] = (),
    children: Collection[str] = (),
) -> None:
    """Keep what is unknown in an element that the writer builds anew, such as a span."""
    if element.keys() and (unknown := other_attributes(element, attributes)):
        markup.setdefault("inner", {}).setdefault(place, {})["attributes"] = unknown
    if len(element) and (kept := [fragment(kid) for kid in element if kid.tag not in children]):
        markup.setdefault("inner", {}).setdefault(place, {})["xml"] = "".join(kept)


def with_inner(
    markup: dict[str, Any], place: str, tag: str, content: str, attributes: str = ""
) -> str:
    """Build an element, adding what ``keep_inner`` kept of it."""
    if markup and (inner := markup.get("inner", {}).get(place)):
        attributes += attribute_text(inner.get("attributes", {}))
        content += inner.get("xml", "")
    return f"<{tag}{attributes}>{content}</{tag}>"
