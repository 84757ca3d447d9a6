"""Source markup that says more than its qualifier, such as the author of a comment.

Such an element is kept beside the qualifiers that it gave. It is written again only while the
feature still has them, so an edit wins over the kept text.
"""

from __future__ import annotations

import html
import re
from collections.abc import Collection, Iterator
from typing import Any

from .features import Pair, Qualifiers

Markup = dict[str, Any]
# The keys in a record's annotations under which each format keeps its own markup.
OWNERS = {"game": "GAME", "chaos": "Chaos", "xff": "XFF", "gff3": "GFF3"}
# The element around a feature that a curator has deleted or replaced.
OBSOLETE = "obsolete"
_BY_NAME = ("features", "sequences", "analyses")
_LOCATIONS = "(?:seq_relationship|featureloc|location|span)[ >]"
_HAS_LOCATION = re.compile(
    rf"<(?!{_LOCATIONS}|{OBSOLETE}|map_position|componentLocation|clone[\s>])"
    rf"([^\s/>]+).*?<(?:\w+:)?{_LOCATIONS}.*?[0-9]",
    re.DOTALL,
)
_CONTENT = re.compile(r'>([^<]+)|\s(?!xmlns)[^\s=<>]+="([^"]*)"')


def keep(markup: Markup, xml: str, pairs: list[Pair]) -> None:
    markup.setdefault("kept", []).append([xml, [list(pair) for pair in pairs]])


def interleaved(qualifiers: Qualifiers, markup: Markup) -> Iterator[tuple[str | None, list[Pair]]]:
    """Yield kept XML with its qualifiers, and ``None`` with each other one, in a fit order."""
    written: dict[str, int] = {}
    for xml, pairs in markup.get("kept", ()):
        reached = dict(written)
        passed: list[Pair] = []
        try:
            for key, value in pairs:
                start = reached.get(key, 0)
                reached[key] = qualifiers[key].index(value, start) + 1
                passed += [(key, other) for other in qualifiers[key][start : reached[key] - 1]]
        except (KeyError, ValueError):
            continue
        written = reached
        for pair in passed:
            yield None, [pair]
        yield xml, [(key, value) for key, value in pairs]
    for key, values in qualifiers.items():
        for value in values[written[key] :] if key in written else values:
            yield None, [(key, value)]


def by_holder(markup: Markup) -> Iterator[tuple[str, Any]]:
    """Yield the parts of a record's markup, each with a name that tells which input had it.

    That is the key of its feature, sequence or analysis, or its own text, or else nothing.
    """
    for field, value in markup.items():
        if field in _BY_NAME and isinstance(value, dict):
            yield from ((str(name), own) for name, own in value.items())
        elif field == "kept" and isinstance(value, list):
            yield from ((piece[0], {field: [piece]}) for piece in value)
        else:
            yield "", {field: value}


def pieces_of(markup: Any, said: Collection[str] = ()) -> Iterator[str]:
    """Yield the kept XML and attributes that say more than their qualifiers, and than ``said``."""
    if isinstance(markup, dict):
        for key, value in markup.items():
            if key == "kept" and isinstance(value, list):
                yield from (
                    xml
                    for xml, pairs in value
                    if _says_more(xml, [*said, *(text for _, text in pairs)])
                )
            elif key == "xml" and isinstance(value, str):
                yield from [value] if _says_more(value, said) else ()
            elif key == "attributes" and all(isinstance(text, str) for text in value.values()):
                yield from (
                    f'{name}="{text}"'
                    for name, text in value.items()
                    if text.strip() and text not in said
                )
            else:
                yield from pieces_of(value, said)
    elif isinstance(markup, list):
        for item in markup:
            yield from pieces_of(item, said)


def unread_features(markup: Any) -> Iterator[str]:
    """Name each kept element that has a location inside it, and so looks like a feature."""
    if isinstance(markup, dict):
        for key, value in markup.items():
            if key == "kept" and isinstance(value, list):
                found = (_HAS_LOCATION.match(xml) for xml, _ in value)
                yield from (f"<{one[1]}>" for one in found if one)
            elif isinstance(value, dict):
                yield from unread_features(value)


def _says_more(xml: str, said: Collection[str]) -> bool:
    if not xml.startswith("<"):
        return True
    texts = (html.unescape(text or value).strip() for text, value in _CONTENT.findall(xml))
    return any(text and not any(_is_in(text, one) for one in said) for text in texts)


def _is_in(text: str, value: str) -> bool:
    """Several texts of one element may make one value, as a database and an accession do."""
    return text == value or text in value.split(":", 1) or f" {text} " in f" {value} "
