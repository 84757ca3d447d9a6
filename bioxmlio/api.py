"""Reading, writing and converting."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from contextlib import closing, suppress
from copy import deepcopy
from dataclasses import replace
from itertools import chain, islice
from typing import Any

from Bio.Phylo import PhyloXML
from Bio.SeqRecord import SeqRecord

from . import registry
from .errors import FormatError, Log, Notice, Report, UsageError
from .model.clipping import clip_features, unclip
from .model.finishing import finish
from .model.merging import merge_tiles
from .model.regions import Region
from .options import Options, Source
from .phylo.plain_trees import is_tree
from .pipeline import announced, new_log, read_records, read_trees, write_items
from .streams.source import is_path, name_of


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


def write(
    records: Any,
    target: Source,
    format: str | None = None,
    *,
    force: bool = False,
    version: str | None = None,
) -> Report:
    """Write a record or several, or trees to a tree format. The name picks the format.

    A path is replaced whole or not at all, and a database only with ``force``.
    ``version`` picks a version of phyloXML.
    """
    found = registry.for_output(target, format)
    items = [records] if isinstance(records, SeqRecord) or is_tree(records) else records
    if not isinstance(items, PhyloXML.Phyloxml):
        items = _of_kind(items, found)
    return write_items(items, target, found, Log(name_of(target)), force=force, version=version)


def _of_kind(items: Iterable[Any], format: registry.Format) -> Iterator[Any]:
    for item in items:
        if not (is_tree(item) if format.holds_trees else isinstance(item, SeqRecord)):
            wanted = "trees (see attach_records)" if format.holds_trees else "SeqRecord objects"
            raise TypeError(f"{format.name} takes {wanted}, not {type(item).__name__}")
        yield item


def convert(
    source: Source | Iterable[Source],
    target: Source,
    from_format: str | None = None,
    to_format: str | None = None,
    *,
    force: bool = False,
    version: str | None = None,
    **options: Any,
) -> Report:
    """Convert a file, or a list of files, to one output. The options are those of ``parse``."""
    found = registry.for_output(target, to_format)
    checked = Options.of(options)
    sources: list[Any] = [source] if _is_source(source) else list(source)  # type: ignore[arg-type]
    for one in [*sources, checked.fasta]:
        if is_same_file(one, target):
            raise UsageError(f"the output {name_of(target)} is also an input; choose another name")
    logs: list[Log] = []
    with closing(_items(sources, from_format, checked, logs, trees=found.holds_trees)) as items:
        log = Log(name_of(target))
        report = write_items(items, target, found, log, force=force, version=version)
    if not found.holds_trees and any(one.facts.get("format") == "phyloxml" for one in logs):
        report.losses.append(Notice("the tree, and all else in it but its sequences", 1, ""))
    report.repairs = [notice for one in [*logs, log] for notice in one.repairs.values()]
    return report


def _is_source(thing: object) -> bool:
    return is_path(thing) or hasattr(thing, "read")


def is_same_file(one: Any, other: Any) -> bool:
    with suppress(OSError, ValueError, AttributeError, TypeError):
        first, second = (os.stat(item if is_path(item) else item.fileno()) for item in (one, other))
        return os.path.samestat(first, second) and first.st_size > 0
    return False


def _items(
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


def to_db(
    source_or_records: Any,
    path: str | os.PathLike[str],
    format: str | None = None,
    *,
    force: bool = False,
    **options: Any,
) -> Any:
    """Build a ``gffutils.FeatureDB`` from a file, a folder, a record, or several of those.

    An existing database is replaced only with ``force``. The options are those of ``parse``.
    """
    import gffutils

    from .db import build

    checked = Options.of(options)
    single = _is_source(source_or_records) or isinstance(source_or_records, SeqRecord)
    given = [source_or_records] if single else source_or_records
    sources = chain.from_iterable(_prepared(one, checked) for one in given)
    log = Log(os.fspath(path))
    with closing(_items(sources, format, checked, [])) as records:
        if os.fspath(path) == ":memory:":
            database = build.build_in_memory(records, log, Report())
        else:
            write_items(records, path, registry.DATABASE, log, force=force)
            database = gffutils.FeatureDB(os.fspath(path), keep_order=True)
    log.announce(losses=True)
    return database


def _prepared(source: Any, options: Options) -> list[Any]:
    """Open up a folder, and apply to a copy of a record the options that readers apply."""
    if is_path(source) and os.path.isdir(source):
        return list(files_in(source))
    if isinstance(source, SeqRecord) and (options.coordinates == "parent" or not options.analyses):
        record = deepcopy(source)
        unclip(record)
        log = Log(strict=options.strict)
        finished = finish([record], replace(options, sequences="annotated"), log)
        log.announce()
        return finished
    return [source]


def files_in(folder: str | os.PathLike[str]) -> list[str]:
    """List the files in and below a folder, in a fixed order, without the hidden ones."""
    found = []
    for parent, folders, names in os.walk(folder):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        found += [os.path.join(parent, name) for name in sorted(names) if not name.startswith(".")]
    return found


def from_db(
    db_or_path: Any, region: str | tuple[str, int, int] | None = None
) -> Iterator[SeqRecord]:
    """Yield the records of any gffutils database.

    ``region`` is ``"seqid"``, ``"seqid:start-end"`` or ``(seqid, start, end)``, 1-based and
    inclusive. It gives one record, with the whole of each gene model that reaches into it.
    """
    from .db import query

    log = Log(name_of(getattr(db_or_path, "dbfn", db_or_path)))
    records = query.read(db_or_path, None if region is None else Region.of(region), log)
    # Reading the first record now makes a bad database or region fail here, at the call.
    leading = list(islice(records, 1))
    return announced(chain(leading, records), log)
