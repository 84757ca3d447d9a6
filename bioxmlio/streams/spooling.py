"""Text that waits outside memory, in a temporary file once it is more than a little."""

from __future__ import annotations

import os
import pickle
import tempfile
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import IO, Any

from .collector import collector_paused

_IN_MEMORY = 1 << 18
Slot = tuple[int, int]  # offset, size


class _Spool(tempfile.SpooledTemporaryFile):  # type: ignore[type-arg]
    """Its errors name the temporary folder. They would else be taken for the output's."""

    def write(self, text: Any) -> int:
        try:
            return super().write(text)
        except OSError as error:
            raise _of_temporary_folder(error) from None

    def writelines(self, lines: Iterable[Any]) -> None:
        for line in lines:
            self.write(line)

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        try:
            return super().seek(offset, whence)
        except OSError as error:
            raise _of_temporary_folder(error) from None

    def close(self) -> None:
        # What could not be written is of no more use.
        with suppress(OSError):
            super().close()

    def __exit__(self, *_: object) -> None:
        self.close()


class NamedSpool(_Spool):
    """The copy of an input, under that input's name."""

    def __init__(self, name: str, *, is_text: bool) -> None:
        if is_text:
            super().__init__(_IN_MEMORY, "w+", encoding="utf-8", newline="")
        else:
            super().__init__(_IN_MEMORY)
        self._name = name

    def __del__(self) -> None:
        """It stands in for a caller's handle, which no reader closes."""
        self.close()

    @property
    def name(self) -> str:
        return self._name


def _of_temporary_folder(error: OSError) -> OSError:
    cause = f"{error.strerror} in the temporary folder; set TMPDIR to another"
    return OSError(error.errno, cause, tempfile.gettempdir())


def spool() -> IO[str]:
    """Open a place for text that must be written later."""
    return _Spool(_IN_MEMORY, "w+", encoding="utf-8", newline="")


def pour(spooled: IO[str], out: Callable[[str], object]) -> None:
    spooled.seek(0)
    while text := spooled.read(_IN_MEMORY):
        out(text)


class TextStore:
    """Texts that are taken back in any order."""

    def __init__(self) -> None:
        self._file: IO[bytes] = _Spool(_IN_MEMORY)

    def put(self, text: str) -> Slot:
        offset, data = self._file.seek(0, os.SEEK_END), text.encode()
        self._file.write(data)
        return offset, len(data)

    def get(self, slot: Slot) -> str:
        self._file.seek(slot[0])
        return self._file.read(slot[1]).decode()

    def close(self) -> None:
        self._file.close()


class SharedTextStore(TextStore):
    """A store that other processes can read. It is a hidden file in a folder that they all see."""

    def __init__(self, folder: str) -> None:
        descriptor, self._path = tempfile.mkstemp(".tmp", ".fasta.", os.path.abspath(folder))
        os.close(descriptor)

    def put(self, text: str) -> Slot:
        with open(self._path, "ab") as file:
            return file.tell(), file.write(text.encode())

    def get(self, slot: Slot) -> str:
        with open(self._path, "rb") as file:
            file.seek(slot[0])
            return file.read(slot[1]).decode()

    def close(self) -> None:
        with suppress(OSError):
            os.unlink(self._path)


class Shelf:
    """Objects of our own that wait outside memory."""

    def __init__(self) -> None:
        self._file: IO[bytes] = _Spool(_IN_MEMORY)

    def put(self, thing: object) -> int:
        offset = self._file.seek(0, os.SEEK_END)
        with collector_paused():
            pickle.dump(thing, self._file, pickle.HIGHEST_PROTOCOL)
        return offset

    def get(self, offset: int) -> Any:
        self._file.seek(offset)
        with collector_paused():
            return pickle.load(self._file)

    def close(self) -> None:
        self._file.close()
