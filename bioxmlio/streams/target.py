"""Output: a file that is replaced whole or not at all, or a caller's handle in any encoding."""

from __future__ import annotations

import bz2
import codecs
import errno
import io
import lzma
import os
import re
import secrets
import shutil
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from typing import IO, Any

from ..reporting.errors import UsageError
from ..reporting.log import Log
from .bgzf import BgzfWriter
from .options import Source
from .source import is_special_file

DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'
Write = Callable[[str], object]
# Is called with the path of a file.
Watcher = Callable[[str], object]
_DESCRIPTORS = ("/dev/fd", "/proc/self/fd", "/proc/thread-self/fd")
_MOST_LINKS = 40
COMPRESSORS: dict[str, Callable[[IO[bytes]], Any]] = {
    ".gz": BgzfWriter,
    ".bgz": BgzfWriter,
    ".bz2": lambda handle: bz2.BZ2File(handle, "wb"),
    ".xz": lambda handle: lzma.LZMAFile(handle, "wb"),  # noqa: SIM115
}
_NON_ASCII_NAME = re.compile(r'<(?:[\x00-!#-;=?-\x7f]|"[^"<]*")*[^\x00-\x7f]')


@dataclass(frozen=True)
class Output:
    """Where a writer writes, and what the user asked of it."""

    target: Source
    log: Log
    force: bool = False
    version: str | None = None
    standard: bool = False
    name_by: str | None = None
    flank: int | None = None
    # Whether FASTA titles say what NCBI's programs take from them, such as the organism.
    has_source_in_title: bool = False
    # Whether all its records come from readers, and none from the caller.
    is_of_files: bool = False
    # Returns the ids of its records, as far as they are known once the first has come.
    sequence_ids: Callable[[], Iterable[str]] = tuple
    # Sees the finished file, before that takes its place.
    on_finished: Watcher | None = None


def as_text(
    writer: Callable[[Iterable[Any], Write, Log], Iterable[int]],
) -> Callable[[Iterable[Any], Output], list[int]]:
    """Open the output for a writer that only needs somewhere to put text."""

    def write(items: Iterable[Any], output: Output) -> list[int]:
        with open_output(output.target, output.on_finished) as out:
            return list(writer(items, out, output.log))

    return write


@contextmanager
def replacing(
    path: str | os.PathLike[str], on_finished: Watcher | None = None, *, must_be_new: bool = False
) -> Iterator[str]:
    """Yield a new file's name, and move that file over ``path`` if all goes well.

    With ``must_be_new``, a file that has appeared there meanwhile stays, and that is an error.
    """
    final = os.path.realpath(path)
    folder, name = os.path.split(final)
    if os.path.isdir(final):
        raise IsADirectoryError(errno.EISDIR, "The output is a folder", os.fspath(path))
    if os.path.exists(final) and not os.access(final, os.W_OK):
        raise PermissionError(errno.EACCES, "The output is read-only", os.fspath(path))
    temporary = os.path.join(folder, f".{name[:40]}.{secrets.token_hex(6)}.tmp")
    try:
        _create(temporary)
        with suppress(FileNotFoundError):
            shutil.copymode(final, temporary)
        yield temporary
        if on_finished:
            on_finished(temporary)
        if must_be_new:
            # Of two runs, only one can make it. Not every file system has hard links.
            _create(final)
        elif os.path.exists(final):
            # The new file must be on the disk before the old one goes.
            with open(temporary, "r+b") as written:
                os.fsync(written.fileno())
        os.replace(temporary, final)
    except OSError as error:
        is_full = error.filename is None and error.errno in (errno.ENOSPC, errno.EFBIG)
        if error.filename == temporary or is_full:
            raise OSError(error.errno, error.strerror, os.fspath(path)) from None
        raise
    finally:
        with suppress(OSError):
            os.unlink(temporary)


def _create(path: str) -> None:
    os.close(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o666))


def _descriptor_named(path: str | os.PathLike[str]) -> int | None:
    """Find the open file that a name such as /dev/stdout or /dev/fd/3 leads to."""
    step = os.fspath(path)
    for _ in range(_MOST_LINKS):
        folder, name = os.path.split(step)
        if name.isdecimal() and os.path.realpath(folder) in map(os.path.realpath, _DESCRIPTORS):
            return int(name) if os.path.lexists(step) else None
        if not os.path.islink(step):
            break
        step = os.path.join(folder, os.readlink(step))
    return None


def is_replaceable(path: str | os.PathLike[str]) -> bool:
    return not is_special_file(path) and _descriptor_named(path) is None


@contextmanager
def open_path(
    path: str | os.PathLike[str], on_finished: Watcher | None = None
) -> Iterator[IO[bytes]]:
    """A plain file is replaced. A device, a pipe or an open file is written where it stands."""
    with ExitStack() as stack:
        if (descriptor := _descriptor_named(path)) is not None:
            # Opened again by name, it would have a position of its own.
            yield stack.enter_context(open(descriptor, "wb", closefd=False))
        else:
            name = (
                path if is_special_file(path) else stack.enter_context(replacing(path, on_finished))
            )
            yield stack.enter_context(open(name, "ab"))


@contextmanager
def open_output(target: Source, on_finished: Watcher | None = None) -> Iterator[Write]:
    """Yield a function that writes text to a path, a text handle or a binary handle."""
    if not isinstance(target, str | os.PathLike):
        yield writer_for(target)
        return
    with ExitStack() as stack:
        handle = stack.enter_context(open_path(target, on_finished))
        if compressor := COMPRESSORS.get(os.path.splitext(target)[1].lower()):
            handle = stack.enter_context(compressor(handle))
        yield stack.enter_context(io.TextIOWrapper(handle, "utf-8", "replace", "\n")).write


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
