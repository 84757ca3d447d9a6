"""XML that a format does not expect: kept as text to write again, or taken out of the way."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any

from lxml import etree

from ...reporting.log import Log, kinds
from .document import Element, is_instruction, is_xml_name, split_name, tag_of
from .lines import line_of
from .text import UNDECLARED, XML_NAMESPACE, attribute_text, escape, unpadded

XHTML = "http://www.w3.org/1999/xhtml"
# HTML's, and FlyBase's up and down.
INLINE_TAGS = frozenset("a b br down em font i italic p strong sub sup u up".split())
BREAKS = ("br", "p")
_GONE = "bioxmlio-removed"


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


@dataclass(frozen=True)
class Vocabulary:
    """The elements of a format, as far as tidying needs to know them."""

    texts: frozenset[str]
    features: frozenset[str] = frozenset()
    # The elements that may hold features. Any other that does is a wrapper.
    holders: frozenset[str] = frozenset()


def _local(element: Element) -> str:
    return str(element.tag).rpartition("}")[2].lower()


def has_markup(element: Element) -> bool:
    """Tell whether an element's children are part of its text, and not facts beside it."""
    has_text = bool((element.text or "").strip())
    for child in element.iterchildren("*"):
        if _local(child) in INLINE_TAGS or (child.tail or "").strip():
            return True
        if has_text and "{" not in str(child.tag) and child.text:
            return True
    return False


def text_with_markup(element: Element) -> str:
    pieces = []
    for event, inner in etree.iterwalk(element, events=("start", "end")):
        is_break = inner is not element and _local(inner) in BREAKS
        if is_break and (event == "start" or inner.text or len(inner)):
            pieces.append(" ")
        if event == "start":
            pieces.append(inner.text or "")
        elif inner is not element:
            pieces.append(inner.tail or "")
    return "".join(pieces)


def tidy(top: Element, vocabulary: Vocabulary, log: Log) -> None:
    """Change what lies in an element, but not the element itself."""
    marked_up, wrappers = [], []
    for element in top.iter(*vocabulary.texts, *vocabulary.features):
        if element.tag not in vocabulary.features:
            if len(element) and has_markup(element):
                marked_up.append(element)
        elif element is not top:
            above = element.getparent()
            while above is not None and above is not top and above.tag not in vocabulary.holders:
                wrappers.append(above)
                above = above.getparent()
    for element in marked_up:
        text = text_with_markup(element)
        log.warn(kinds.MARKUP_REMOVED, " ".join(text.split())[:60], line_of(element))
        element[:], element.text = [], text
    for wrapper in dict.fromkeys(wrappers):
        log.warn(kinds.UNKNOWN_WRAPPER, f"<{_local(wrapper)}>", line_of(wrapper))
        wrapper.tag = _GONE
    if wrappers:
        etree.strip_tags(top, _GONE)


def unwrapped(element: Element, vocabulary: Vocabulary, log: Log) -> Iterator[Element]:
    """Yield an element, tidied. If it is only a wrapper around features, yield what it holds."""
    tidy(element, vocabulary, log)
    is_known = element.tag in vocabulary.holders or element.tag in vocabulary.features
    if is_known or not any(child.tag in vocabulary.features for child in element):
        yield element
        return
    log.warn(kinds.UNKNOWN_WRAPPER, f"<{_local(element)}>", line_of(element))
    yield from list(element.iterchildren("*"))
