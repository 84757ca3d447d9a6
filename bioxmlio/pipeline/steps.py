"""Runs a reader or a writer, with all the steps that every format shares."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from itertools import chain, islice
from operator import attrgetter
from typing import Any

from Bio.SeqRecord import SeqRecord

from ..genes.checks import count_verdicts
from ..phylo.plain_trees import NO_TREE, is_empty_tree
from ..phylo.records import records_of
from ..reading.coordinates import apply_options
from ..reading.genes import with_longest_isoforms, with_only_genes
from ..reading.region import Region, in_region
from ..reading.rename import with_new_names
from ..reading.supplied import (
    check_supplied_length,
    noticing_unused_names,
    sharing_fasta,
    with_supplied_residues,
)
from ..records.clipping import unclip
from ..records.markup import unread_features
from ..records.reframing import with_fingerprint
from ..records.sequences import is_empty
from ..reporting.errors import UsageError
from ..reporting.log import Log
from ..reporting.notices import IN_DOUBT
from ..reporting.report import CodingChecks, Report
from ..streams.collector import collector_paused
from ..streams.options import Options, Source
from ..streams.source import Input, Piece, name_of, open_input
from ..streams.target import Output
from . import registry
from .registry import Format


def new_log(source: object, options: Options, *, counts_coding: bool = False) -> Log:
    log = Log(name_of(source), strict=options.strict, recover=options.recover)
    log.coding = CodingChecks() if counts_coding else None
    return log


@contextmanager
def opened(
    source: Source, format: str | None, options: Options, log: Log, *, also: Format | None = None
) -> Iterator[tuple[Format, Input]]:
    """``also`` is a format that only the caller reads."""
    if also and format is not None and registry.named(format).name == also.name:
        stated: Format | None = also
    else:
        stated = None if format is None else registry.for_input(format)
    with sharing_fasta(options, log) as shared, open_input(source, shared, log) as stream:
        if stated is None and also and registry.looks_like(also, stream):
            stated = also
        found = stated or registry.detect(stream)
        log.facts["format"] = found.name
        yield found, stream


def _salvaged(format: Format, stream: Input) -> Iterator[Any]:
    """Read the items. To get past bad data and find nothing else is an error."""
    log, items = stream.log, iter(registry.reader_of(format)(stream))
    if not log.recover:
        return items
    seen = []
    for item in items:
        seen.append(item)
        # XML is mended where it stands, so even an empty item of it is all that the file said.
        is_whole = format.roots and not log.is_cut_off
        if is_whole or not (is_empty_tree(item) if format.holds_trees else is_empty(item)):
            return chain(seen, items)
    if log.failures:
        worst = max(log.repairs.values(), key=attrgetter("seriousness"))
        raise log.error(f"nothing could be read: {worst.kind}: {worst.example}", worst.line)
    return iter(seen)


def _records(format: Format, stream: Input) -> Iterable[SeqRecord]:
    options, log = stream.options, stream.log
    if not format.holds_sequences:
        raise UsageError(f"{log.file} holds {format.name} trees, which have no sequence records")
    if format.split and _can_spread(stream):
        from .parallel import spread

        records = spread(format.split(stream), stream, partial(_records_of_piece, format.name))
        return noticing_unused_names(records, options, log)
    return _finished(_as_read(format, stream), format, stream)


def _can_spread(stream: Input) -> bool:
    """With some options, what becomes of a sequence depends on the others."""
    options = stream.options
    is_alone = not (stream.definitions or stream.log.validating or options.recover)
    # A reader may have a quicker way to a region.
    is_whole = options.region is None
    return options.jobs > 1 and is_alone and is_whole and not _needs_all_records(options)


def _needs_all_records(options: Options) -> bool:
    return options.coordinates == "parent" or options.sequences == "all"


def _records_of_piece(format: str, piece: Piece, stream: Input) -> Iterable[SeqRecord]:
    return _finished(piece.build(stream), registry.named(format), stream)


def _as_read(format: Format, stream: Input) -> Iterator[SeqRecord]:
    read = _sequences_of_trees if format.holds_trees else _salvaged
    yield from noticing_unused_names(read(format, stream), stream.options, stream.log)


def _finished(records: Iterable[SeqRecord], format: Format, stream: Input) -> Iterator[SeqRecord]:
    options = stream.options
    as_stored = not options.changes_features and options.sequences == "annotated"
    is_supplied = options.fasta is not None or stream.definitions
    checked = _counted(records, format, stream)
    if as_stored and not (is_supplied or format.unclipped or stream.log.validating):
        return checked
    return _with_options(checked, format, stream)


def _counted(records: Iterable[SeqRecord], format: Format, stream: Input) -> Iterator[SeqRecord]:
    for record in records:
        for element in unread_features(record.annotations.get(format.name)):
            kind = "an element that looks like a feature was not read as one"
            stream.log.warn(kind, element, seriousness=IN_DOUBT)
        check_supplied_length(record, stream.verdicts, stream.log)
        yield count_verdicts(record, stream.verdicts, stream.log)


def _with_options(
    records: Iterator[SeqRecord], format: Format, stream: Input
) -> Iterator[SeqRecord]:
    """Take one record at a time, unless the reader or an option needs them all."""
    options, log = stream.options, stream.log
    at_once = format.roots or _needs_all_records(options)
    while True:
        try:
            with collector_paused():
                batch = list(islice(records, None if at_once else 1))
                if not batch:
                    return
                if not format.unclipped:
                    for record in batch:
                        unclip(record)
                batch = apply_options(batch, options, log)
        except RecursionError:
            raise log.error("nesting this deep needs a higher sys.setrecursionlimit") from None
        yield from batch


def _sequences_of_trees(format: Format, stream: Input) -> Iterable[SeqRecord]:
    log = stream.log
    log.lose("the tree, and all else in it but its sequences")
    found = records_of(_salvaged(format, stream), log)
    clipped = (one for record in found for one in apply_options([record], Options(), log))
    return with_supplied_residues(clipped, stream)


def selected(records: Iterable[SeqRecord], options: Options, log: Log) -> Iterable[SeqRecord]:
    """Apply ``isoforms``, ``rename``, and then ``region``, which may use the old name too."""
    if options.isoforms == "longest":
        records = with_longest_isoforms(records)
    names = options.rename or {}
    if names:
        records = with_new_names(records, names, log)
    return narrowed(records, options)


def narrowed(records: Iterable[SeqRecord], options: Options) -> Iterable[SeqRecord]:
    """Apply ``region`` and ``genes``."""
    if options.region is not None:
        records = in_region(records, Region.of(options.region).renamed(options.rename or {}))
    if options.genes is not None:
        records = with_only_genes(records, options.genes)
    return records


def announced(items: Iterable[Any], log: Log) -> Iterator[Any]:
    for item in items:
        log.announce(is_last=False)
        yield item
    log.announce()


def records_in(format: Format, stream: Input) -> Iterator[SeqRecord]:
    records = selected(_records(format, stream), stream.options, stream.log)
    return announced(map(with_fingerprint, records), stream.log)


def trees_in(format: Format, stream: Input) -> Iterator[Any]:
    if not format.holds_trees:
        raise UsageError(f"{stream.log.file} is {format.name}, which holds no trees")
    if stream.options.region is not None or stream.options.rename:
        raise UsageError("region and rename are for sequences, not for trees")
    if stream.options.isoforms != "all":
        raise UsageError("isoforms is for genes, not for trees")
    if stream.options.genes is not None:
        raise UsageError("genes is for annotations, not for trees")
    return announced(_salvaged(format, stream), stream.log)


def read_records(
    source: Source,
    format: str | None,
    options: Options,
    log: Log,
    *,
    also: Format | None = None,
    definitions: Mapping[Any, Callable[[], Any]] | None = None,
    lighten: Callable[[SeqRecord], None] | None = None,
    is_alone: bool = True,
) -> Generator[SeqRecord, None, None]:
    with opened(source, format, options, log, also=also) as (found, stream):
        stream.definitions, stream.lighten = definitions or {}, lighten
        stream.is_alone = is_alone
        yield from records_in(found, stream)


def surveyed(source: Source, format: str | None, options: Options, log: Log) -> Iterator[SeqRecord]:
    """Yield the sequences of a source as it states them, with or without their features."""
    plain = Options(numbering=options.numbering, recover=options.recover, limits=options.limits)
    with opened(source, format, plain, log) as (found, stream):
        stream.is_survey, stream.is_alone = True, False
        if not found.holds_trees:
            yield from registry.reader_of(found)(stream)


def read_trees(
    source: Source, format: str | None, options: Options, log: Log, *, may_be_empty: bool = False
) -> Iterator[Any]:
    with opened(source, format, options, log) as (found, stream):
        for tree in trees_in(found, stream):
            may_be_empty = True
            yield tree
    if not may_be_empty:
        raise log.error(NO_TREE, 1)


def write_items(items: Iterable[Any], format: Format, output: Output) -> Report:
    """Write records or trees. The report has only what the writer did."""
    write = registry.writer_of(format, output.version, standard=output.standard)
    with collector_paused() as pause:
        if isinstance(items, Iterator):
            items = pause.lifted_for(items)
        counts = write(items, output)
    log = output.log
    return Report(
        records=0 if format.holds_trees else len(counts),
        features=sum(counts),
        trees=len(counts) if format.holds_trees else 0,
        repairs=list(log.repairs.values()),
        losses=list(log.losses.values()),
    )
