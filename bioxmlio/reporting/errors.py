"""The errors and the warning that users can catch."""

from __future__ import annotations

from Bio import BiopythonParserWarning

from ..pickles import pickled_by_name
from .wording import printable

EMPTY_FILE = "the file is empty"


def place_in_file(file: str | None, line: int | None) -> str:
    words = [word for word in (file, line and f"line {line}") if word]
    return ", ".join(words) + ": " if words else ""


@pickled_by_name
class FormatError(ValueError):
    """Data that cannot be read or written. It has ``file``, ``line`` and ``cause``."""

    def __init__(self, cause: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(cause, file, line)
        self.cause = cause
        self.file = file
        self.line = line

    def __str__(self) -> str:
        return printable(place_in_file(self.file, self.line) + self.cause)


@pickled_by_name
class UsageError(ValueError):
    """A call that is wrong whatever the data holds."""


def error_text(error: Exception, source: str) -> str:
    if isinstance(error, MemoryError):
        return f"{source}: there is not enough memory"
    if isinstance(error, OSError):
        return f"{error.filename or source}: {error.strerror or error}"
    return str(error) if isinstance(error, FormatError | UsageError) else f"{source}: {error!r}"


@pickled_by_name
class BioXMLWarning(BiopythonParserWarning):
    """Something was repaired, or could not be kept."""
