"""Lets a fast path read elements of a usual shape from the text, so that lxml never builds them.

Of each run of such elements, the parser gets only the first start tag. Where that lands in the tree
shows whether the run is where the fast path expects it. If so, that element is closed at once, and
stands for the run. If not, the parser gets the rest of the text as well.

A fast path's patterns must match only well-formed XML. So they take only printable ASCII.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from lxml import etree

from .lines import WHOLE_TAG, Lines, Mask

GAP = r"[ \t\r\n]*"
# Text on one line that needs no unescaping, and the same as an attribute's value.
WORDS = r"[!-%'-;=?-~][ -%'-;=?-~]*(?<! )"
VALUE = r"[!#-%'-;=?-~][ !#-%'-;=?-~]*(?<! )"
WHOLE_NUMBER = r"-?[0-9]{1,18}"
# No fast path takes an element that nests deeper.
SHORTCUT_DEPTH = 64
_MOST_HELD = 1 << 20


def leaf_pattern(tag: str, text: str = WORDS) -> str:
    """Match an element and the gap after it. The group is its text, without padding."""
    return f"<{tag}>{GAP}({text}){GAP}</{tag}>{GAP}"


@dataclass(frozen=True)
class Shortcut:
    """A fast path: the elements that it may take, and how it reads one."""

    tags: tuple[str, ...]
    # Takes a text, a place in it and its line. Gives the element's object, and where its gap ends.
    # It must leave no trace, since the result may be dropped.
    read: Callable[[str, int, int], tuple[Any, int] | None]
    # The child of the root that holds these elements, unless the root does.
    within: str = ""


class Feeder:
    """Hands the parser the text that the fast path does not take."""

    def __init__(
        self,
        shortcut: Shortcut,
        root: etree._Element,
        lines: Lines,
        mask: Mask,
        feed: Callable[[bytes], None],
    ) -> None:
        # The objects of each run, by the element that stands for it.
        self.runs: dict[etree._Element, list[Any]] = {}
        self._shortcut = shortcut
        self._opening = re.compile(f"<({'|'.join(shortcut.tags)})[ >]".encode())
        self._root, self._lines, self._mask, self._feed = root, lines, mask, feed
        # An element whose end has not come yet, as it is and masked.
        self._held = self._held_masked = b""

    def flush(self) -> None:
        self._feed(self._held)

    def feed(self, chunk: bytes) -> None:
        data, masked = self._held + chunk, self._mask.over(chunk)
        is_plain = masked is chunk and self._held == self._held_masked
        masked = data if is_plain else self._held_masked + masked
        text = data.decode("latin-1")
        fed = position = counted = 0
        line, stop, refused = self._lines.next_line, len(data), -1
        while found := self._opening.search(masked, position):
            start, position, tag = found.start(), found.end(), found[1].decode()
            if len(data) - start < _MOST_HELD and masked.find(b"</%b>" % found[1], start) < 0:
                stop = start
                break
            line += text.count("\n", counted, start)
            counted, shortcut = start, self._shortcut
            taken = None if start == refused else shortcut.read(text, start, line)
            if taken is None or not (opened := WHOLE_TAG.match(data, start)):
                continue
            self._feed(data[fed : opened.end()])
            fed = opened.end()
            if (stand_in := self._last_element(tag, shortcut.within)) is None:
                continue
            run = self.runs[stand_in] = []
            first_line = line
            while taken:
                run.append(taken[0])
                line += text.count("\n", counted, taken[1])
                counted = taken[1]
                taken = shortcut.read(text, counted, line)
            self._feed(b"</%b>" % found[1] + b"\n" * (line - first_line - opened[0].count(b"\n")))
            fed = position = refused = counted
        self._feed(data[fed:stop])
        self._held, self._held_masked = data[stop:], masked[stop:]

    def _last_element(self, tag: str, within: str) -> etree._Element | None:
        """Give the element that has just been opened, if it has that name and that parent."""
        element = self._root
        for name in (within, tag) if within else (tag,):
            last = next(reversed(element), None)
            if last is None or last.tag != name:
                return None
            element = last
        return None if len(element) or element in self.runs else element
