"""The inputs of a job: one source or many, folders, and records."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any

from Bio.SeqRecord import SeqRecord

from ..errors import Log
from ..options import Options
from ..pipeline import new_log, read_records, read_trees
from ..records.clipping import clip_features, unclip
from ..records.merging import merge_tiles
from ..streams.source import is_path


def is_source(thing: object) -> bool:
    return is_path(thing) or hasattr(thing, "read")


def is_same_file(one: Any, other: Any) -> bool:
    with suppress(OSError, ValueError, AttributeError, TypeError):
        first, second = (os.stat(item if is_path(item) else item.fileno()) for item in (one, other))
        return os.path.samestat(first, second) and first.st_size > 0
    return False


def files_in(folder: str | os.PathLike[str]) -> list[str]:
    """List the files in and below a folder, in a fixed order, without the hidden ones."""
    found = []
    for parent, folders, names in os.walk(folder):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        found += [os.path.join(parent, name) for name in sorted(names) if not name.startswith(".")]
    return found


def items_of(
    sources: Iterable[Any],
    format: str | None,
    options: Options,
    logs: list[Log],
    *,
    trees: bool = False,
) -> Any:
    """Yield what several sources hold. Each may also be a record."""

    def each() -> Iterator[Any]:
        for source in sources:
            if isinstance(source, SeqRecord):
                yield source
                continue
            logs.append(new_log(source, options))
            yield from (read_trees if trees else read_records)(source, format, options, logs[-1])

    if trees or options.coordinates != "parent":
        yield from each()
        return
    records = list(each())
    ids = [record.id for record in records]
    if len(set(ids)) < len(ids):
        logs.append(Log(strict=options.strict))
        for record in records:
            unclip(record)
        records = merge_tiles(records, logs[-1])
        for record in records:
            clip_features(record, Log())
        logs[-1].announce()
    yield from records
