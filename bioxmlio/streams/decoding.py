"""Finds a file's real encoding, which is not always the one it declares."""

from __future__ import annotations

import codecs
import re
from collections.abc import Iterator
from itertools import chain

from ..reporting.log import Log, kinds

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
]
_UNMARKED_UTF16 = [
    (re.compile(b"(?:[^\0]\0){4}"), "utf-16-le"),
    (re.compile(b"(?:\0[^\0]){4}"), "utf-16-be"),
]
_DECLARATION = re.compile(rb"""\s*<\?xml\s[^>]*?encoding\s*=\s*["']([^"'>]*)["']""")
_WESTERN = {"iso8859-1", "cp1252"}
_WINDOWS_ONLY = re.compile(b"[\x80-\x9f]")
# Windows-1252, with its five gaps read as Latin-1.
_WINDOWS_TABLE = "".join(
    bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(256)
)
_ESCAPED_BYTES = {0xDC00 + byte: _WINDOWS_TABLE[byte] for byte in range(128, 256)}
_ESCAPED_BYTE = re.compile("[\udc80-\udcff]")


def to_utf8(chunks: Iterator[bytes], log: Log) -> Iterator[bytes]:
    head = b""
    while len(head) < 1024 and (chunk := next(chunks, None)) is not None:
        head += chunk
    encoding, mark_length = _encoding_of(head, log)
    chunks = chain([head[mark_length:]], chunks)
    if encoding == "utf-8" or encoding in _WESTERN:
        return _from_utf8_or_western(chunks, encoding, log)
    return _from_codec(chunks, encoding, log)


def _encoding_of(head: bytes, log: Log) -> tuple[str, int]:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding, len(mark)
    for pattern, encoding in _UNMARKED_UTF16:
        if pattern.match(head):
            return encoding, 0
    found = _DECLARATION.match(head)
    if not found:
        return "utf-8", 0
    declared = found[1].decode("latin-1")
    try:
        encoding = codecs.lookup(declared).name
        keeps_ascii = b"<?xml".decode(encoding, "replace") == "<?xml"
    except (LookupError, ValueError):
        log.fail(kinds.UNKNOWN_ENCODING, repr(declared), 1)
        return "utf-8", 0
    if not keeps_ascii:
        log.warn(kinds.WRONG_ENCODING, f"the file is not {declared}", 1)
    return encoding if keeps_ascii and encoding not in ("ascii", "utf-8-sig") else "utf-8", 0


def _from_utf8_or_western(chunks: Iterator[bytes], encoding: str, log: Log) -> Iterator[bytes]:
    """Western text is next to never valid UTF-8 by chance, so the bytes can decide."""
    decoder = codecs.getincrementaldecoder("utf-8")("surrogateescape")
    undecided = encoding in _WESTERN
    held = b""
    line = 1
    for chunk in chain(filter(None, chunks), [b""]):
        final = not chunk
        if undecided:
            # Judge only whole characters: keep back a run of high bytes at the end.
            chunk = held + chunk
            kept = 0 if final else len(chunk) - len(chunk.rstrip(bytes(range(128, 256))))
            chunk, held = (chunk[:-kept], chunk[-kept:]) if 0 < kept < 1024 else (chunk, b"")
        elif held:
            chunk, held = held + chunk, b""
        if chunk.isascii() and not decoder.getstate()[0]:
            yield chunk
        else:
            if undecided and not _ESCAPED_BYTE.search(chunk.decode("utf-8", "surrogateescape")):
                log.warn(kinds.WRONG_ENCODING, "the file was read as UTF-8", 1)
                encoding = "utf-8"
            undecided = False
            if encoding == "utf-8":
                yield _without_escapes(decoder.decode(chunk, final), line, log).encode()
            else:
                if encoding != "cp1252" and _WINDOWS_ONLY.search(chunk):
                    log.warn(kinds.WRONG_ENCODING, "it was read as Windows-1252", 1)
                    encoding = "cp1252"
                yield chunk.decode("latin-1").translate(_WINDOWS_TABLE).encode()
        line += chunk.count(b"\n")


def _without_escapes(text: str, line: int, log: Log) -> str:
    found = _ESCAPED_BYTE.search(text)
    if not found:
        return text
    byte = ord(found[0]) - 0xDC00
    log.warn(
        kinds.UNDECLARED_ENCODING,
        f"byte 0x{byte:02X} became {_WINDOWS_TABLE[byte]!r}",
        line + text.count("\n", 0, found.start()),
    )
    return text.translate(_ESCAPED_BYTES)


def _from_codec(chunks: Iterator[bytes], encoding: str, log: Log) -> Iterator[bytes]:
    decoder = codecs.getincrementaldecoder(encoding)()
    line = 1
    for chunk in chain(filter(None, chunks), [b""]):
        try:
            data = decoder.decode(chunk, not chunk).encode()
        except UnicodeError as error:
            log.fail(kinds.INVALID_TEXT.fill(encoding=encoding), str(error), line)
            decoder.errors = "replace"
            data = decoder.decode(chunk, not chunk).encode(errors="replace")
        line += data.count(b"\n")
        yield data
