"""One input layer: any path or handle becomes chunks of UTF-8 with LF line ends."""

from __future__ import annotations

import bz2
import codecs
import gzip
import io
import lzma
import os
import re
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from copy import copy
from dataclasses import replace
from itertools import chain, tee
from typing import IO, Any, NamedTuple

from Bio.SeqRecord import SeqRecord

from ..reporting.findings import Facts, Verdicts
from ..reporting.log import Log, kinds
from .bgzf import END_MARKER, is_bgzf
from .decoding import to_utf8
from .options import Options, Source
from .spooling import NamedSpool

CHUNK_BYTES = 1 << 16
_HEAD_BYTES = 1 << 16
_LINE = re.compile(b".+")
SQLITE_MAGIC = b"SQLite format 3\0"
_FIRST_BYTES = {"gzip": b"\x1f\x8b", "bzip2": b"BZh[1-9]", "xz": b"\xfd7zXZ\0"}
_OPENERS: dict[str, Callable[[Any], Any]] = {"gzip": gzip.open, "bzip2": bz2.open, "xz": lzma.open}
# A text handle in one of these was most likely opened with the platform's default.
_DEFAULT_ENCODINGS = {"utf-8", "utf-8-sig", "ascii", "cp1252", "iso8859-1"}


def is_path(source: object) -> bool:
    return isinstance(source, str | os.PathLike)


def is_special_file(path: str | os.PathLike[str]) -> bool:
    """Tell a device, a pipe or a socket."""
    return os.path.exists(path) and not (os.path.isfile(path) or os.path.isdir(path))


def check_readable(source: object) -> None:
    """Raise now what opening it will. To open a pipe and close it again would end its writer."""
    if not isinstance(source, str | os.PathLike):
        if not hasattr(source, "read"):
            raise TypeError(f"expected a path or an open file, not {type(source).__name__}")
    elif not is_special_file(source):
        open(source, "rb").close()


def name_of(source: object) -> str:
    name = source if is_path(source) else getattr(source, "name", None)
    return os.fspath(name) if isinstance(name, str | os.PathLike) else "<stream>"


class Progress:
    """Tells the caller of the bytes that were read.

    A reader that must have all its input before it can begin holds them back, and tells of them as
    it gets through its work.
    """

    def __init__(self, tell: Callable[[int], object] | None) -> None:
        self._tell = tell
        self._is_held = False
        self._held = self._told = 0

    def read(self, count: int) -> None:
        if self._is_held:
            self._held += count
        elif self._tell:
            self._tell(count)

    def hold_back(self, count: int = 0) -> None:
        self._is_held, self._held = True, count

    def reach(self, share: float) -> None:
        """Say what share of the work is done."""
        count = int(self._held * share) - self._told
        if count > 0 and self._tell:
            self._told += count
            self._tell(count)


class Piece(NamedTuple):
    """What a source has for one sequence, and how to make its record. It can be pickled."""

    build: Callable[[Input], Iterable[SeqRecord]]
    # About how many bytes of text that has to go through.
    size: int
    # The share of the source that is done with this, if its reader holds its progress back.
    share: float = 0


def built(pieces: Iterable[Piece], stream: Input) -> Iterator[SeqRecord]:
    for build, _, share in pieces:
        yield from build(stream)
        stream.progress.reach(share)


class Input:
    """An open source. ``head`` can be looked at without consuming it."""

    def __init__(
        self,
        source: Source,
        chunks: Iterator[bytes],
        options: Options,
        log: Log,
        facts: Facts,
        others: Mapping[Any, Callable[[], Any]] | None = None,
    ) -> None:
        self.source, self.options, self.log, self.facts = source, options, log, facts
        # If its job has other inputs: how to get what they know of its sequences, by their ids.
        self.others = others
        self.progress = Progress(None)
        self.verdicts = Verdicts()
        self.head = b""
        self._rest = chunks
        self.look_ahead(_HEAD_BYTES)

    @property
    def may_skip_to_region(self) -> bool:
        """Tell whether a reader need read only the region. Counts are those of the whole input."""
        rest = replace(self.options, region=None)
        return bool(self.options.region and self.others is None and rest.keeps_records_as_stored)

    def look_ahead(self, size: int) -> bool:
        """Grow ``head`` to ``size`` bytes, and tell whether it grew."""
        pieces, total = [self.head], len(self.head)
        while total < size and (chunk := next(self._rest, None)) is not None:
            pieces.append(chunk)
            total += len(chunk)
        self.head = b"".join(pieces)
        return len(pieces) > 1

    def fork(self, log: Log) -> Input:
        """Give a second reading of the same bytes. They are held for as long as it lives."""
        other = copy(self)
        other.log = log
        self._rest, other._rest = tee(self._rest)
        return other

    def chunks(self, skip: int = 0) -> Iterator[bytes]:
        return chain([self.head[skip:]], self._rest)

    def lines(self) -> Iterator[str]:
        """Yield lines without their ends."""
        return chain.from_iterable(text.split("\n") for text in self.blocks())

    def blocks(self) -> Iterator[str]:
        """Yield many whole lines at a time, without the end of the last."""
        pending: list[bytes] = []
        size = number = 0
        for chunk in self.chunks():
            whole, newline, rest = chunk.rpartition(b"\n")
            if newline:
                text = b"".join([*pending, whole])
                self.check_texts(text, _LINE, number + 1)
                number += text.count(b"\n") + 1
                yield text.decode()
                pending, size = [], 0
            pending.append(rest)
            size += len(rest)
            self.check_text_size(size, number + 1)
        if size:
            yield b"".join(pending).decode()

    def check_text_size(self, size: int, line: int) -> None:
        limit = self.options.limits.text_bytes
        if size > limit:
            cause = f"one text is over the limit of {limit:,} bytes (Limits.text_bytes)"
            raise self.log.error(cause, line)

    def check_texts(self, data: bytes, pattern: re.Pattern[bytes], first_line: int) -> None:
        """Check each text that a pattern finds. Only a low limit fits inside one chunk."""
        limit = self.options.limits.text_bytes
        if len(data) <= limit:
            return
        for text in pattern.finditer(data):
            if len(text[0]) > limit:
                self.check_text_size(len(text[0]), first_line + data.count(b"\n", 0, text.start()))

    def check_tree_depth(self, depth: int, line: int | None) -> None:
        limit = self.options.limits.tree_depth
        if depth > limit:
            cause = f"nesting is deeper than the limit of {limit:,} levels"
            raise self.log.error(f"{cause} (Limits.tree_depth)", line)


@contextmanager
def open_input(
    source: Source,
    options: Options,
    log: Log,
    facts: Facts | None = None,
    others: Mapping[Any, Callable[[], Any]] | None = None,
) -> Iterator[Input]:
    with ExitStack() as stack:
        handle, facts = _opened(source, stack), facts or Facts()
        progress = Progress(options.progress)
        chunks = _utf8_chunks(handle, replace(options, progress=progress.read), log, facts)
        stream = Input(source, _unix_lines(chunks), options, log, facts, others)
        stream.progress = progress
        yield stream


def is_read_once(source: Source) -> bool:
    return not isinstance(source, str | os.PathLike) or is_special_file(source)


def copy_of(source: Source) -> IO[Any]:
    """Copy a handle or a pipe to a temporary file, which can be read again after ``seek(0)``."""
    with ExitStack() as stack:
        handle = _opened(source, stack)
        is_text = isinstance(handle.read(0), str)
        spooled = NamedSpool(name_of(source), is_text=is_text)
        if is_text:
            spooled.writelines(map(bytes.decode, _encoded_text(handle, Log(name_of(source)))))
        else:
            spooled.writelines(iter(lambda: handle.read(CHUNK_BYTES), b""))
    spooled.seek(0)
    return spooled


def _opened(source: Source, stack: ExitStack) -> IO[Any]:
    if isinstance(source, str | os.PathLike):
        return stack.enter_context(open(source, "rb"))
    check_readable(source)
    return _bytes_underneath(source)


def _bytes_underneath(handle: IO[Any]) -> IO[Any]:
    """Go below an unread text handle, so that the file's own encoding counts."""
    if not isinstance(handle, io.TextIOWrapper):
        return handle
    if codecs.lookup(handle.encoding).name not in _DEFAULT_ENCODINGS:
        return handle
    try:
        # This is refused once text has been read ahead.
        handle.reconfigure(encoding=handle.encoding, errors=handle.errors)
    except io.UnsupportedOperation:
        return handle
    buffer: IO[bytes] = handle.buffer
    return buffer


def _utf8_chunks(handle: IO[Any], options: Options, log: Log, facts: Facts) -> Iterator[bytes]:
    if isinstance(handle.read(0), str):
        return _encoded_text(handle, log)
    return to_utf8(_decompressed(_Peeked(handle, options.progress), options, log, facts), log)


def _encoded_text(handle: IO[str], log: Log) -> Iterator[bytes]:
    try:
        text = handle.read(CHUNK_BYTES).removeprefix("\ufeff")
        while text:
            yield text.encode()
            text = handle.read(CHUNK_BYTES)
    except UnicodeError as error:
        cause = f"the text handle cannot decode the file ({error}); open it in binary mode"
        raise log.error(cause) from None


class _Peeked(io.RawIOBase):
    """A binary stream whose first and latest bytes are known, though it may not seek."""

    def __init__(self, handle: IO[bytes], progress: Callable[[int], object] | None) -> None:
        self._handle = handle
        self._progress = progress
        self.magic = b""
        while len(self.magic) < 16 and (more := handle.read(16 - len(self.magic))):
            self.magic += more
        self._unread = self.magic
        self.tail = b""

    def readable(self) -> bool:
        return True

    def read(self, size: int = CHUNK_BYTES) -> bytes:
        data, self._unread = self._unread[:size], self._unread[size:]
        data = data or self._handle.read(size)
        self.tail = (self.tail + data[-len(END_MARKER) :])[-len(END_MARKER) :]
        if self._progress:
            self._progress(len(data))
        return data

    def readinto(self, buffer: Any) -> int:
        data = self.read(len(buffer))
        buffer[: len(data)] = data
        return len(data)


def _decompressed(raw: _Peeked, options: Options, log: Log, facts: Facts) -> Iterator[bytes]:
    for name, magic in _FIRST_BYTES.items():
        if re.match(magic, raw.magic):
            facts.compression = name
            return _inflated(name, raw, options.limits.decompressed_bytes, log)
    if raw.magic == SQLITE_MAGIC:
        return iter([SQLITE_MAGIC])
    if raw.magic.startswith(b"PK\3\4"):
        raise log.error("this is a zip archive; unpack it first")
    return iter(lambda: raw.read(CHUNK_BYTES), b"")


def _inflated(name: str, raw: _Peeked, limit: int, log: Log) -> Iterator[bytes]:
    stream = _OPENERS[name](io.BufferedReader(raw))
    size, line = 0, 1
    while True:
        try:
            chunk = stream.read1(CHUNK_BYTES)
        except (EOFError, zlib.error, lzma.LZMAError, OSError) as error:
            if getattr(error, "errno", None):
                raise
            log.fail(kinds.DAMAGED_COMPRESSION.fill(compression=name), str(error), line)
            return
        if not chunk:
            break
        size += len(chunk)
        line += chunk.count(b"\n")
        if size > limit:
            raise log.error(
                f"the decompressed size is over the limit of {limit:,} bytes "
                "(Limits.decompressed_bytes)",
                line,
            )
        yield chunk
    if is_bgzf(raw.magic) and raw.tail != END_MARKER:
        log.warn(kinds.NO_BGZF_END, "", line)


def _unix_lines(chunks: Iterator[bytes]) -> Iterator[bytes]:
    chunks = filter(None, chunks)
    head = next(chunks, b"")
    if head.startswith(b"<") and b"\r\n" in head:
        # XML parsers do this themselves, and faster.
        yield from chain([head], chunks)
        return
    after_return = False
    for chunk in chain([head], chunks):
        if after_return:
            chunk = chunk.removeprefix(b"\n")
        after_return = chunk.endswith(b"\r")
        yield b"\n".join((chunk + b".").splitlines())[:-1] if b"\r" in chunk else chunk
