"""Hides what only looks like a tag, so that tags can be found in XML without parsing it."""

from __future__ import annotations

import re

INSTRUCTION_END = b"\x01"  # which XML cannot hold
# An end tag or a start tag, to its end.
WHOLE_TAG = re.compile(rb"""<[^>"']*(?:(?:"[^"]*"|'[^']*')[^>"']*)*>""")
_OPENER = re.compile(rb"<!--|<!\[CDATA\[|<\?")
_CLOSERS = {b"<!--": b"-->", b"<![CDATA[": b"]]>", b"<?": b"?>"}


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
