"""Output that replaces a file whole or not at all."""

from __future__ import annotations

import bz2
import codecs
import errno
import io
import lzma
import os
import secrets
import shutil
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from typing import IO, Any

from ..errors import Log
from ..options import Source
from .bgzf import BgzfWriter

Write = Callable[[str], object]


COMPRESSORS: dict[str, Callable[[IO[bytes]], Any]] = {
    ".gz": BgzfWriter,
    ".bgz": BgzfWriter,
    ".bz2": lambda handle: bz2.BZ2File(handle, "wb"),
    ".xz": lambda handle: lzma.LZMAFile(handle, "wb"),  # noqa: SIM115
}


@dataclass(frozen=True)
class Output:
    """Where a writer writes, and what the user asked of it."""

    target: Source
    log: Log
    force: bool = False
    version: str | None = None
    standard: bool = False


def as_text(
    writer: Callable[[Iterable[Any], Write, Log], Iterable[int]],
) -> Callable[[Iterable[Any], Output], list[int]]:
    """Open the output for a writer that only needs somewhere to put text."""

    def write(items: Iterable[Any], output: Output) -> list[int]:
        with open_output(output.target) as out:
            return list(writer(items, out, output.log))

    return write


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[str]:
    """Yield a new file's name, and move that file over ``path`` if all goes well."""
    final = os.path.realpath(path)
    folder, name = os.path.split(final)
    if os.path.isdir(final):
        raise IsADirectoryError(errno.EISDIR, "The output is a folder", os.fspath(path))
    if os.path.exists(final) and not os.access(final, os.W_OK):
        raise PermissionError(errno.EACCES, "The output is read-only", os.fspath(path))
    temporary = os.path.join(folder, f".{name[:40]}.{secrets.token_hex(6)}.tmp")
    try:
        os.close(os.open(temporary, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o666))
        with suppress(FileNotFoundError):
            shutil.copymode(final, temporary)
        yield temporary
        if os.path.exists(final):
            # The new file must be on the disk before the old one goes.
            with open(temporary, "r+b") as written:
                os.fsync(written.fileno())
        os.replace(temporary, final)
    except OSError as error:
        if error.filename == temporary or error.errno in (errno.ENOSPC, errno.EFBIG):
            raise OSError(error.errno, error.strerror, os.fspath(path)) from None
        raise
    finally:
        with suppress(OSError):
            os.unlink(temporary)


@contextmanager
def open_output(target: Source) -> Iterator[Write]:
    """Yield a function that writes text to a path, a text handle or a binary handle."""
    if not isinstance(target, str | os.PathLike):
        yield _writer_for(target)
        return
    with ExitStack() as stack:
        # A device or a pipe cannot be replaced.
        special = os.path.exists(target) and not (os.path.isfile(target) or os.path.isdir(target))
        direct = special or os.fspath(target) in ("/dev/stdout", "/dev/stderr")
        path = target if direct else stack.enter_context(replacing(target))
        handle: IO[bytes] = stack.enter_context(open(path, "ab"))
        if compressor := COMPRESSORS.get(os.path.splitext(target)[1].lower()):
            handle = stack.enter_context(compressor(handle))
        yield stack.enter_context(io.TextIOWrapper(handle, "utf-8", "replace", "\n")).write


def _writer_for(handle: IO[Any]) -> Write:
    if not hasattr(handle, "write"):
        raise TypeError(f"expected a path or an open file, not {type(handle).__name__}")
    try:
        handle.write("")
    except TypeError:
        return lambda text: handle.write(text.encode(errors="replace"))
    if isinstance(handle, io.TextIOWrapper) and codecs.lookup(handle.encoding).name != "utf-8":
        if codecs.lookup(handle.encoding).name.startswith("utf"):
            return handle.write
        # What we write declares UTF-8, whatever the platform's default is.
        handle.flush()
        return lambda text: handle.buffer.write(text.encode(errors="replace"))
    return handle.write


def spool() -> IO[str]:
    """Open a place outside memory for text that must be written later."""
    return tempfile.SpooledTemporaryFile(1 << 24, "w+", encoding="utf-8", newline="")


def pour(spooled: IO[str], out: Write) -> None:
    spooled.seek(0)
    while text := spooled.read(1 << 20):
        out(text)
