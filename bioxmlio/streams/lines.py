"""The line of an element. libxml2 keeps it in 16 bits, and guesses above that.

The elements of one name that a growing tree holds are the last start tags of that name in the text
so far. So they are matched from the end, and only for the names that are asked about.
"""

from __future__ import annotations

import re
from contextlib import suppress
from typing import Any

from lxml import etree

_LAST_TRUE_LINE = 65_534
_WHOLE_TAG = re.compile(rb"""<[^>"']*(?:(?:"[^"]*"|'[^']*')[^>"']*)*>""")
_ANY_START = rb"<(?!/)"
_INSTRUCTION_MARK = b"\x01"  # which XML cannot hold
_OPENER = re.compile(rb"<!--|<!\[CDATA\[|<\?")
_CLOSERS = {b"<!--": b"-->", b"<![CDATA[": b"]]>", b"<?": b"?>"}


class Lines:
    """The text that a parser was given, from the start of the oldest element still of interest."""

    def __init__(self, *, has_namespaces: bool = False) -> None:
        # Whether a tag in the text may differ from its element's name.
        self.has_namespaces = has_namespaces
        self._line = 1
        self._texts: list[tuple[int, bytes]] = []  # each with its first line
        self._unfinished = b""
        self._closer = b""
        self._known: dict[etree._Element, int] = {}
        self._matched: set[object] = set()

    def add(self, chunk: bytes) -> None:
        self._known, self._matched = {}, set()
        text = self._unfinished + self._tags_only(chunk)
        last = text.rfind(b"<")
        cut = len(text) if last < 0 or _WHOLE_TAG.match(text, last) else last
        text, self._unfinished = text[:cut], text[cut:]
        if last >= 0 or _INSTRUCTION_MARK in text:
            self._texts.append((self._line, text))
        self._line += text.count(b"\n")

    def forget(self, *, keep_latest: bool) -> None:
        self._known, self._matched = {}, set()
        del self._texts[: -1 if keep_latest else None]

    def _tags_only(self, chunk: bytes) -> bytes:
        """Blank out each ``<`` of comments, instructions and CDATA, and mark each instruction."""
        if not (self._closer or b"!" in chunk or b"?" in chunk):
            return chunk
        pieces, position = [], 0
        while position < len(chunk):
            inside = position
            if not self._closer:
                if not (opener := _OPENER.search(chunk, position)):
                    break
                pieces.append(chunk[position : opener.start()])
                position, inside, self._closer = opener.start(), opener.end(), _CLOSERS[opener[0]]
            end = chunk.find(self._closer, inside)
            pieces.append(chunk[position : end if end >= 0 else None].replace(b"<", b" "))
            if end < 0:
                return b"".join(pieces)
            pieces.append(_INSTRUCTION_MARK * (self._closer == b"?>"))
            position, self._closer = end, b""
        return b"".join([*pieces, chunk[position:]])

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
            pattern = _INSTRUCTION_MARK
        elif self.has_namespaces:
            tag, pattern = "*", _ANY_START
        else:
            pattern = rb"<%b(?=[\s/>])" % re.escape(tag.encode())
        elements = list(element.getroottree().iter(tag))
        for line, text in reversed(self._texts):
            lines = []
            for before in re.split(pattern, text)[:-1]:
                line += before.count(b"\n")
                lines.append(line)
            while lines and elements:
                self._known[elements.pop()] = lines.pop()
            if not elements:
                break


class Parser(etree.XMLPullParser):
    """Each element leads to its parser, and so to the lines."""

    lines: Lines


def line_of(element: etree._Element) -> int | None:
    parser = element.getroottree().parser
    return parser.lines.of(element) if isinstance(parser, Parser) else element.sourceline
