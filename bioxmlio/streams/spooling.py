"""Text that waits outside memory, in a temporary file once it is more than a little."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Callable
from typing import IO

_IN_MEMORY = 1 << 18
Slot = tuple[int, int]  # offset, size


def spool() -> IO[str]:
    """Open a place for text that must be written later."""
    return tempfile.SpooledTemporaryFile(_IN_MEMORY, "w+", encoding="utf-8", newline="")


def pour(spooled: IO[str], out: Callable[[str], object]) -> None:
    spooled.seek(0)
    while text := spooled.read(_IN_MEMORY):
        out(text)


class TextStore:
    """Texts that are taken back in any order."""

    def __init__(self) -> None:
        self._file = tempfile.SpooledTemporaryFile(_IN_MEMORY)  # noqa: SIM115

    def put(self, text: str) -> Slot:
        offset, data = self._file.seek(0, os.SEEK_END), text.encode()
        self._file.write(data)
        return offset, len(data)

    def get(self, slot: Slot) -> str:
        self._file.seek(slot[0])
        return self._file.read(slot[1]).decode()

    def close(self) -> None:
        self._file.close()
