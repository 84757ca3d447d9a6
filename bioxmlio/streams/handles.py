"""Writes text to a caller's handle, whatever its mode and encoding."""

from __future__ import annotations

import codecs
import re
from collections.abc import Callable
from typing import IO, Any

from ..errors import UsageError
from .xml_text import DECLARATION

_NON_ASCII_NAME = re.compile(r'<(?:[^<>"\x80-\U0010ffff]|"[^"<]*")*[^\x00-\x7f]')


def writer_for(handle: IO[Any]) -> Callable[[str], object]:
    if not hasattr(handle, "write"):
        raise TypeError(f"expected a path or an open file, not {type(handle).__name__}")
    try:
        handle.write("")
    except TypeError:
        return lambda text: handle.write(text.encode(errors="replace"))
    encoding = _encoding_of(handle)
    return handle.write if encoding.startswith("utf-8") else _OtherEncoding(handle, encoding).write


def _encoding_of(handle: IO[str]) -> str:
    name = getattr(handle, "encoding", None)
    if isinstance(handle, codecs.StreamWriter):
        name = type(handle).__module__.removeprefix("encodings.")
    try:
        return codecs.lookup(name or "utf-8").name
    except (LookupError, TypeError):
        return "utf-8"


class _OtherEncoding:
    """XML goes out as ASCII, with character references, which mean the same in any encoding."""

    def __init__(self, handle: IO[str], encoding: str) -> None:
        self._handle = handle
        self._encoding = encoding
        self._keeps_ascii = DECLARATION.encode(encoding) == DECLARATION.encode()
        self._is_xml: bool | None = None

    def write(self, text: str) -> None:
        if self._is_xml is None and text:
            self._is_xml = text.startswith(DECLARATION)
            if self._is_xml and not self._keeps_ascii:
                declared = re.sub("-(?=[LB]E$)", "", self._encoding.upper())
                text = text.replace("UTF-8", declared, 1)
        if self._is_xml and (text.isascii() or not _NON_ASCII_NAME.search(text)):
            self._handle.write(text.encode("ascii", "xmlcharrefreplace").decode())
        elif self._keeps_ascii and hasattr(self._handle, "buffer"):
            # Our other formats are UTF-8 too, whatever the platform's default is.
            self._handle.flush()
            self._handle.buffer.write(text.encode(errors="replace"))
        elif self._keeps_ascii and self._is_xml:
            raise UsageError("an XML name is not ASCII; open the output in binary mode or as UTF-8")
        else:
            self._handle.write(text)
