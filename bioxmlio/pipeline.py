"""Runs a reader or a writer, with all the steps that every format shares."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from Bio.SeqRecord import SeqRecord

from . import registry
from .collector import collector_paused, with_collector
from .errors import Log, Report, UsageError
from .options import Options, Source
from .phylo.records import records_of
from .records.clipping import unclip
from .records.reading_options import finish
from .records.supplied_residues import Fasta, read_fasta, supply_residues
from .registry import DATABASE, Format
from .streams.source import Input, is_path, name_of, open_input
from .streams.target import open_output


def new_log(source: object, options: Options) -> Log:
    return Log(name_of(source), strict=options.strict, recover=options.recover)


@contextmanager
def opened(
    source: Source, format: str | None, options: Options, log: Log
) -> Iterator[tuple[Format, Input]]:
    stated = None if format is None else registry.named(format)
    with open_input(source, options, log) as stream:
        found = stated or registry.detect(stream)
        log.facts["format"] = found.name
        yield found, stream


def _fasta(options: Options, log: Log) -> Fasta | None:
    if options.fasta is None:
        return None
    own = new_log(options.fasta, options)
    with open_input(options.fasta, replace(options, progress=None), own) as stream:
        fasta = read_fasta(stream.lines(), own)
    log.repairs.update(own.repairs)
    return fasta


def _records(format: Format, stream: Input) -> Iterable[SeqRecord]:
    options, log = stream.options, stream.log
    fasta = _fasta(options, log)
    if format.read_document:
        try:
            with collector_paused():
                return finish(format.read_document(stream, fasta), options, log)
        except RecursionError:
            raise log.error("nesting this deep needs a higher sys.setrecursionlimit") from None
    if format is DATABASE:
        from .formats.gff import db_reader  # Only databases need sqlite3.

        if not is_path(stream.source):
            raise UsageError("a database must be given by its path, not as a stream")
        entries = db_reader.read(stream.source, None, log)
    elif format.read_entries:
        entries = format.read_entries(stream)
    elif format.name == "phyloxml" and format.read_trees:
        found = records_of(format.read_trees(stream), log)
        entries = (one for record in found for one in finish([record], Options(), log))
    else:
        raise UsageError(f"{log.file} holds {format.name} trees, which have no sequence records")
    as_stored = (
        options.coordinates == "local" and options.sequences == "annotated" and options.analyses
    )
    if as_stored and fasta is None and not log.validating:
        return entries
    records = list(entries)
    for record in records:
        unclip(record)
    supply_residues(records, fasta, log)
    return finish(records, options, log)


def announced(items: Iterable[Any], log: Log) -> Iterator[Any]:
    for item in items:
        log.announce()
        yield item
    log.announce()


def records_in(format: Format, stream: Input) -> Iterator[SeqRecord]:
    return announced(_records(format, stream), stream.log)


def trees_in(format: Format, stream: Input) -> Iterator[Any]:
    if format.read_trees is None:
        raise UsageError(f"{stream.log.file} is {format.name}, which holds no trees")
    return announced(format.read_trees(stream), stream.log)


def read_records(
    source: Source, format: str | None, options: Options, log: Log
) -> Iterator[SeqRecord]:
    with opened(source, format, options, log) as (found, stream):
        yield from records_in(found, stream)


def read_trees(source: Source, format: str | None, options: Options, log: Log) -> Iterator[Any]:
    with opened(source, format, options, log) as (found, stream):
        yield from trees_in(found, stream)


def write_items(
    items: Iterable[Any],
    target: Source,
    format: Format,
    log: Log,
    *,
    force: bool = False,
    version: str | None = None,
) -> Report:
    """Write records or trees. The report has only what the writer did."""
    report = Report()
    if version is not None and format.name != "phyloxml":
        raise UsageError("version is an option of phyloXML output only")
    if format.write is None:
        from .formats.gff import db_writer

        if not isinstance(target, str | os.PathLike):
            raise UsageError("a database must be written to a path, not to a stream")
        db_writer.build(items, target, log, report, force)
    else:
        with open_output(target) as out, collector_paused() as was_enabled:
            if isinstance(items, Iterator):
                items = with_collector(items, was_enabled)
            for count in format.write(items, out, log, **({"version": version} if version else {})):
                report.trees += format.holds_trees
                report.records += not format.holds_trees
                report.features += count
    report.repairs, report.losses = list(log.repairs.values()), list(log.losses.values())
    return report
