"""The inputs of a job: one source or many, folders, and records."""

from __future__ import annotations

import io
import os
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from contextlib import suppress
from copy import deepcopy
from dataclasses import replace
from functools import partial
from typing import Any

from Bio.SeqRecord import SeqRecord

from .. import registry
from ..errors import Log, UsageError
from ..genes.nested_features import flattened
from ..options import Options
from ..pipeline import narrowed, new_log, opened, read_records, read_trees, selected
from ..reading.coordinates import apply_options, merge_tiles
from ..reading.supplied import sharing_fasta
from ..records.clipping import clip_features, unclip
from ..records.feature_ids import with_unique_ids
from ..records.sequences import with_safe_ids
from ..streams.source import is_path, is_special_file, name_of, open_input
from ..verdicts import ByProtein


def is_source(thing: object) -> bool:
    return is_path(thing) or hasattr(thing, "read")


def is_same_file(one: Any, other: Any) -> bool:
    with suppress(OSError, ValueError, AttributeError, TypeError):
        first, second = (os.stat(item if is_path(item) else item.fileno()) for item in (one, other))
        return os.path.samestat(first, second) and first.st_size > 0
    return False


def refuse_input_as_output(inputs: Iterable[Any], target: Any) -> None:
    if is_path(target) and not os.path.exists(target):
        return
    if any(is_same_file(one, target) for one in inputs):
        raise UsageError(f"the output {name_of(target)} is also an input; choose another name")


def files_in(folder: str | os.PathLike[str]) -> list[str]:
    """List the files in and below a folder, in a fixed order, without the hidden ones.

    A folder that cannot be read is listed as a file, so that whoever opens it gets the error.
    """
    found: list[str] = []
    seen: set[str] = set()
    # Links wait until last, so that a folder with two paths is known by its own.
    pending = deque([os.fspath(folder)])
    while pending:
        parent = pending.pop()
        if (real := os.path.realpath(parent)) in seen:
            continue
        seen.add(real)
        try:
            names = sorted(name for name in os.listdir(parent) if not name.startswith("."))
        except OSError:
            found.append(parent)
            continue
        subfolders = []
        for path in [os.path.join(parent, name) for name in names]:
            if not os.path.isdir(path):
                found.append(path)
            elif os.path.islink(path):
                pending.appendleft(path)
            else:
                subfolders.append(path)
        pending += reversed(subfolders)
    return found


def is_folder(source: Any) -> bool:
    return is_path(source) and os.path.isdir(source)


def are_several(sources: list[Any]) -> bool:
    """A folder counts as several, so that its names do not depend on how much it holds."""
    return len(sources) > 1 or any(map(is_folder, sources))


def with_folders_opened(sources: Iterable[Any]) -> list[Any]:
    """Replace each folder by the files in it."""
    found: list[Any] = []
    for source in sources:
        found += files_in(source) if is_folder(source) else [source]
    return found


def holding_trees(source: Any, format: str | None, options: Options) -> tuple[Any, bool]:
    """Tell whether a source holds trees. Also give it back, or a copy if a look has used it up."""
    if format is not None:
        return source, registry.for_input(format).holds_trees
    looked_at = source
    if not is_path(source) or is_special_file(source):
        with open_input(source, options, Log(name_of(source))) as stream:
            data = b"".join(stream.chunks())
        name, (source, looked_at) = name_of(source), (io.StringIO(data.decode()), io.BytesIO(data))
        source.name = name
    only_limits = Options(limits=options.limits)
    with opened(looked_at, None, only_limits, Log(name_of(source))) as (found, _):
        return source, found.holds_trees


def as_one_set(records: Iterable[SeqRecord], log: Log) -> Iterator[SeqRecord]:
    """Name the sequences and features of several files, before any format has its say."""
    return with_unique_ids(with_safe_ids(records, log), log)


def items_of(
    sources: Iterable[Any],
    format: str | None,
    options: Options,
    logs: list[Log],
    *,
    trees: bool = False,
    counts_coding: bool = False,
    verdicts: ByProtein | None = None,
) -> Generator[Any, None, None]:
    """Yield what several sources hold. Each may also be a record."""
    of_fasta = Log(strict=options.strict)
    with sharing_fasta(options, of_fasta) as shared:
        yield from _items_of(sources, format, shared, logs, trees, counts_coding, verdicts)
    if of_fasta.repairs:
        logs.append(of_fasta)


def _items_of(
    sources: Iterable[Any],
    format: str | None,
    options: Options,
    logs: list[Log],
    trees: bool,
    counts_coding: bool,
    verdicts: ByProtein | None,
) -> Iterator[Any]:
    # A region, or a gene, need be in only one of them.
    each_alone = options if trees else replace(options, region=None, genes=None)

    is_merged = not trees and options.coordinates == "parent"
    file_of: dict[int, str | None] = {}

    def each() -> Iterator[Any]:
        for source in sources:
            if isinstance(source, SeqRecord):
                yield from selected([source], each_alone, Log())
                continue
            logs.append(new_log(source, options, counts_coding=counts_coding))
            log = logs[-1]
            read = read_trees if trees else partial(read_records, verdicts=verdicts)
            for item in read(source, format, each_alone, log):
                if is_merged:
                    file_of[id(item)] = log.file
                log.items_read += 1
                log.features_read += 0 if trees else len(item.features)
                yield item

    items = _merged(list(each()), file_of, options, logs) if is_merged else each()
    yield from items if trees else narrowed(items, options)


def _merged(
    records: list[SeqRecord], file_of: dict[int, str | None], options: Options, logs: list[Log]
) -> Iterator[SeqRecord]:
    ids = [record.id for record in records]
    if len(set(ids)) < len(ids):
        logs.append(Log(strict=options.strict))
        for record in records:
            unclip(record)
        records = merge_tiles(records, logs[-1], file_of)
        for record in records:
            clip_features(record, Log())
        logs[-1].announce()
    return iter(records)


def as_if_read(record: SeqRecord, options: Options) -> list[SeqRecord]:
    """Apply to a copy of a record the options that readers apply."""
    record = flattened(record, Log())
    if options.coordinates != "parent" and options.analyses:
        return [record]
    record = deepcopy(record)
    unclip(record)
    log = Log(strict=options.strict)
    finished = apply_options([record], replace(options, sequences="annotated"), log)
    log.announce()
    return finished
