"""Finds the line of an element. libxml2 keeps it in 16 bits, and guesses above that.

So we find the tags in the text ourselves, once all that only looks like a tag is hidden.
"""

from __future__ import annotations

import re
from contextlib import suppress
from typing import Any

from lxml import etree

INSTRUCTION_END = b"\x01"  # which XML cannot hold
# An end tag or a start tag, to its end.
WHOLE_TAG = re.compile(rb"""<[^>"']*(?:(?:"[^"]*"|'[^']*')[^>"']*)*>""")
_OPENER = re.compile(rb"<!--|<!\[CDATA\[|<\?")
_CLOSERS = {b"<!--": b"-->", b"<![CDATA[": b"]]>", b"<?": b"?>"}
_LAST_TRUE_LINE = 65_534
_ANY_BYTE = bytes(range(256))
_NOT_SLASH = _ANY_BYTE.replace(b"/", b"")
_AFTER_NAME = b" \t\r\n/>"


class Mask:
    """Blanks out each ``<`` of comments, CDATA and instructions. No byte changes its place.

    A chunk may not end inside the mark that opens one of those.
    """

    def __init__(self) -> None:
        self._closer = b""
        # The last bytes inside one, which may be the start of its closing mark.
        self._tail = b""

    def over(self, chunk: bytes) -> bytes:
        if not (self._closer or b"!" in chunk or b"?" in chunk):
            return chunk
        text, carried = self._tail + chunk, len(self._tail)
        masked = bytearray(text)
        position, self._tail = 0, b""
        while True:
            inside = position
            if not self._closer:
                if not (opener := _OPENER.search(text, position)):
                    break
                position, inside, self._closer = opener.start(), opener.end(), _CLOSERS[opener[0]]
            end = text.find(self._closer, inside)
            stop = len(text) if end < 0 else end + len(self._closer)
            masked[position:stop] = text[position:stop].replace(b"<", b" ")
            if end < 0:
                self._tail = text[max(inside, len(text) - len(self._closer) + 1) :]
                break
            if self._closer == b"?>":
                masked[stop - 1 : stop] = INSTRUCTION_END
            position, self._closer = stop, b""
        return bytes(masked[carried:])


class Lines:
    """The text that a parser was given, from the start of the oldest element still of interest."""

    def __init__(self, *, has_namespaces: bool = False) -> None:
        # Whether a tag in the text may differ from its element's name.
        self.has_namespaces = has_namespaces
        self._line = 1  # where the text ends
        self._texts: list[tuple[int, bytes]] = []  # each with its last line
        self._unfinished = b""
        self.mask = Mask()
        self._earlier_texts = 0
        self._known: dict[etree._Element, int] = {}
        self._matched: set[object] = set()

    def add(self, chunk: bytes) -> None:
        self._known, self._matched = {}, set()
        text = self._unfinished + self.mask.over(chunk)
        last = text.rfind(b"<")
        cut = len(text) if last < 0 or WHOLE_TAG.match(text, last) else last
        text, self._unfinished = text[:cut], text[cut:]
        self._line += text.count(b"\n")
        if last >= 0 or INSTRUCTION_END in text:
            self._texts.append((self._line, text))

    @property
    def next_line(self) -> int:
        return self._line + self._unfinished.count(b"\n")

    def begin_turn(self) -> None:
        self._earlier_texts = len(self._texts)

    def forget_earlier_turns(self) -> None:
        self._known, self._matched = {}, set()
        del self._texts[: self._earlier_texts]
        self._earlier_texts = 0

    def of(self, element: etree._Element) -> int | None:
        if self._line <= _LAST_TRUE_LINE:
            return element.sourceline
        if element not in self._known and element.tag not in self._matched:
            self._match_namesakes(element)
        return self._known.get(element) or element.sourceline

    def of_error(self, entry: etree._LogEntry, root: etree._Element) -> int | None:
        """Give the line of the element that a schema objects to."""
        if self._line > _LAST_TRUE_LINE and entry.path:
            # The path has the document's prefixes, which XPath does not know.
            path = re.sub(r"(?<=/)([^/\[@]+:[^/\[]+)", r"*[name()='\1']", entry.path)
            with suppress(etree.XPathError, IndexError, AttributeError):
                return self.of(root.xpath(path)[0])
        return entry.line

    def _match_namesakes(self, element: etree._Element) -> None:
        tag: Any = element.tag
        self._matched.add(tag)
        if tag is etree.PI:
            opening, followers = INSTRUCTION_END, _ANY_BYTE
        elif self.has_namespaces and self._may_have_prefix(tag):
            tag, opening, followers = "*", b"<", _NOT_SLASH
        else:
            local = tag.rpartition("}")[2]
            tag, opening, followers = f"{{*}}{local}", f"<{local}".encode(), _AFTER_NAME
        elements = list(element.getroottree().iter(tag))
        for line, text in reversed(self._texts):
            counted = place = len(text)
            while elements and (place := text.rfind(opening, 0, place)) >= 0:
                after = place + len(opening)
                if text[after : after + 1] in followers:
                    line -= text.count(b"\n", place, counted)
                    counted = place
                    self._known[elements.pop()] = line
            if not elements:
                break

    def _may_have_prefix(self, tag: str) -> bool:
        ending = f":{re.split('[}:]', tag)[-1]}".encode()
        return any(ending in text for _, text in self._texts)


class Parser(etree.XMLPullParser):
    """Each element leads to its parser, and so to the lines."""

    lines: Lines


def line_of(element: etree._Element) -> int | None:
    parser = element.getroottree().parser
    return parser.lines.of(element) if isinstance(parser, Parser) else element.sourceline
