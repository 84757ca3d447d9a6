"""Source markup that says more than its qualifier, such as the author of a comment.

Such an element is kept beside the qualifiers that it gave. It is written again only while the
feature still has them, so an edit wins over the kept text.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from .features import Pair, Qualifiers

Markup = dict[str, Any]
# The keys in a record's annotations under which each format keeps its own markup.
OWNERS = ("game", "chaos", "xff", "gff3")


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


def pieces_of(markup: Any) -> Iterator[str]:
    """Yield the kept XML and attributes in a format's part of the annotations."""
    if isinstance(markup, dict):
        for key, value in markup.items():
            if key == "kept" and isinstance(value, list):
                yield from (xml for xml, _ in value)
            elif key == "xml" and isinstance(value, str):
                yield value
            elif key == "attributes" and all(isinstance(text, str) for text in value.values()):
                yield from (f'{name}="{text}"' for name, text in value.items())
            else:
                yield from pieces_of(value)
    elif isinstance(markup, list):
        for item in markup:
            yield from pieces_of(item)
