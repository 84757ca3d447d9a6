"""``parse`` and ``read``."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import Any

from Bio.SeqRecord import SeqRecord

from .. import registry
from ..errors import FormatError
from ..options import Options, Source
from ..pipeline import new_log, read_records
from ..streams.source import name_of


def parse(source: Source, format: str | None = None, **options: Any) -> Iterator[SeqRecord]:
    """Yield the records of a path or an open file. Format and compression are detected.

    The options are ``coordinates``, ``sequences``, ``fasta``, ``analyses``, ``numbering``,
    ``strict``, ``recover`` and ``limits``.
    """
    checked = Options.of(options)
    if format is not None:
        registry.named(format)
    return read_records(source, format, checked, new_log(source, checked))


def read(source: Source, format: str | None = None, **options: Any) -> SeqRecord:
    """Return the one record of a file. The arguments are those of ``parse``."""
    found = list(islice(parse(source, format, **options), 2))
    if len(found) != 1:
        cause = "has more than one record; use parse" if found else "has no record"
        raise FormatError(f"the file {cause}", name_of(source))
    return found[0]
