"""Text on its way into and out of XML."""

from __future__ import annotations

import re
from collections.abc import Mapping

ILLEGAL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
XML_NAMESPACE = "http://www.w3.org/XML/1998/namespace"
UNDECLARED = "urn:undeclared:"
_NEEDS_ESCAPE = re.compile('[&<>"\x00-\x1f\ud800-\udfff\ufffe\uffff]')
_WRAPPED_LINE = re.compile(r"[ \t]*\n\s*[ \t]")


def unpadded(text: str | None) -> str:
    """Return an element's text without padding, and with indented lines joined."""
    if not text:
        return ""
    return _WRAPPED_LINE.sub(" ", text.strip()) if "\n" in text else text.strip()


def survives(text: str) -> bool:
    """Tell whether ``unpadded`` gives this text back from an XML file."""
    if text.isprintable():
        return text == text.strip()
    return text == unpadded(text) and not ILLEGAL.search(text)


def need_no_care(texts: list[str]) -> bool:
    """Tell at one look that no text is empty, padded, or in need of escaping."""
    joined = "<".join(["", *texts, ""])
    if not joined.isprintable() or joined.count("<") != len(texts) + 1:
        return False
    return not any(map(joined.__contains__, ("&", ">", '"', "< ", " <", "<<")))


def storable(text: str) -> str:
    """Return the nearest text that survives."""
    return text if survives(text) else unpadded(ILLEGAL.sub("\ufffd", text))


def escape(text: str) -> str:
    if not _NEEDS_ESCAPE.search(text):
        return text
    text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return ILLEGAL.sub("\ufffd", text.replace("\r", "&#13;"))


def quote(text: str) -> str:
    """Escape text for use between double quotes."""
    if not _NEEDS_ESCAPE.search(text):
        return text
    return escape(text).replace('"', "&quot;").replace("\n", "&#10;").replace("\t", "&#9;")


def attribute_text(attributes: Mapping[str, str]) -> str:
    return "".join([f' {name}="{quote(value)}"' for name, value in attributes.items()])


def leaf(tag: str, text: str) -> str:
    return f"<{tag}>{escape(text)}</{tag}>"


def instruction(json_text: str) -> str:
    """Wrap JSON in our processing instruction, which every schema allows."""
    safe = json_text.replace(">", "\\u003e").replace("<", "\\u003c").replace("&", "\\u0026")
    return f"<?bioxmlio {safe}?>"
