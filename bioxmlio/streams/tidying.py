"""Takes out the tags that would hide content from a reader: markup in a text, and wrappers."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from lxml import etree

from ..errors import Log
from .lines import line_of

Element = etree._Element
XHTML = "http://www.w3.org/1999/xhtml"
# HTML's, and FlyBase's up and down.
INLINE_TAGS = frozenset("a b br down em font i italic p strong sub sup u up".split())
BREAKS = ("br", "p")
MARKUP_REMOVED = "markup inside a text was removed, and the text was kept"
WRAPPER_OPENED = "an unknown element holds features, which were read as if it were not there"
_GONE = "bioxmlio-removed"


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
        log.warn(MARKUP_REMOVED, " ".join(text.split())[:60], line_of(element))
        element[:], element.text = [], text
    for wrapper in dict.fromkeys(wrappers):
        log.warn(WRAPPER_OPENED, f"<{_local(wrapper)}>", line_of(wrapper))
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
    log.warn(WRAPPER_OPENED, f"<{_local(element)}>", line_of(element))
    yield from list(element.iterchildren("*"))
