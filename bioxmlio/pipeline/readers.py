"""Opens one input, and runs its reader and the steps of an input."""

from __future__ import annotations

import io
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, field, replace
from itertools import chain, islice
from operator import attrgetter
from typing import Any

from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord

from ..genes.checks import SplitCdsCheck
from ..phylo.plain_trees import is_empty_tree
from ..phylo.records import records_of
from ..reading.supplied import with_supplied_residues
from ..reading.survey import Mention
from ..records.clipping import clip_features, guessed_length
from ..records.sequences import id_of, is_empty
from ..reporting.counts import TREES
from ..reporting.errors import UsageError
from ..reporting.findings import Facts
from ..reporting.log import Log, kinds
from ..streams.collector import collector_paused
from ..streams.options import Options
from ..streams.source import Input, name_of, open_input
from . import registry
from .inputs import Excerpt
from .registry import Format
from .steps import InputStep, run_input_steps

_RECORDS = Format("records", (), None)
# In these, the rows of one CDS may name several sequences.
_WITH_ROWS = ("gff3", "gtf", "db")


@dataclass(eq=False)
class Reading:
    """One input of a job, and what reading it has shown."""

    source: Any
    log: Log
    number: int = 0
    # As ``Input.others``.
    others: Mapping[Any, Callable[[], Any]] | None = None
    facts: Facts = field(default_factory=Facts)
    # Its sequences, if it was surveyed.
    mentions: list[Mention] = field(default_factory=list)
    error: Exception | None = None


@contextmanager
def opened(
    reading: Reading, format: str | None, options: Options, also: Format | None = None
) -> Iterator[tuple[Format, Input]]:
    """Open an input, and find its format. ``also`` is one that only the caller reads."""
    source, log, facts = reading.source, reading.log, reading.facts
    if isinstance(source, Excerpt):
        facts.format = source.format
        found = registry.named(source.format) if source.format else _RECORDS
        stream = Input(io.BytesIO(), iter(()), options, log, facts, reading.others)
        yield replace(found, read=source.reader, can_skip_features=False, split=None), stream
        return
    if also and format is not None and registry.named(format).name == also.name:
        stated: Format | None = also
    else:
        stated = None if format is None else registry.for_input(format)
    with open_input(source, options, log, facts, reading.others) as stream:
        if stated is None and also and registry.looks_like(also, stream):
            stated = also
        found = stated or registry.detect(stream)
        facts.format = found.name
        yield found, stream


def records_in(format: Format, stream: Input, steps: tuple[InputStep, ...]) -> Iterator[SeqRecord]:
    """Return the records of an input, each after the steps."""
    if not format.holds_sequences:
        raise UsageError(
            f"{stream.log.file} holds {format.name} trees, which have no sequence records"
        )
    if format.split and _can_read_in_parallel(stream):
        from .parallel import read_in_parallel

        records = read_in_parallel(format.split(stream), stream, steps)
    else:
        records = _after_steps(format, stream, steps)
    if format.name in _WITH_ROWS:
        records = _checked_for_split_cds(records, stream.log)
    return _counted(records, stream)


def _checked_for_split_cds(records: Iterator[SeqRecord], log: Log) -> Iterator[SeqRecord]:
    check = SplitCdsCheck(log)
    for record in records:
        check.see(record)
        yield record


def trees_in(format: Format, stream: Input) -> Iterator[Any]:
    if not format.holds_trees:
        raise UsageError(f"{stream.log.file} is {format.name}, which holds no trees")
    return _counted(_read(format, stream), stream)


def _counted(items: Iterable[Any], stream: Input) -> Iterator[Any]:
    for item in items:
        stream.facts.items += 1
        stream.facts.features += len(item.features) if isinstance(item, SeqRecord) else 0
        stream.log.announce(is_last=False)
        yield item
    stream.log.announce()


def surveyed(
    source: Any, format: str | None, options: Options
) -> tuple[Iterator[SeqRecord], Facts]:
    """Return the sequences of an input as it states them, with or without their features.

    The facts are complete once the first record has come.
    """
    plain = Options(numbering=options.numbering, recover=options.recover, limits=options.limits)
    reading = Reading(source, Log(name_of(source), recover=options.recover), others={})

    def records() -> Iterator[SeqRecord]:
        with opened(reading, format, plain) as (found, stream):
            less = {"with_features": False} if found.can_skip_features else {}
            for record in () if found.holds_trees else registry.reader_of(found)(stream, **less):
                stream.verdicts.forget_cds()
                yield record

    return records(), reading.facts


def _can_read_in_parallel(stream: Input) -> bool:
    """Tell whether each sequence can be read without the others, and should be."""
    options = stream.options
    is_apart = not (
        stream.others or options.validates or options.recover or options.needs_all_records
    )
    return options.jobs > 1 and is_apart and not stream.may_skip_to_region


def _after_steps(
    format: Format, stream: Input, steps: tuple[InputStep, ...]
) -> Iterator[SeqRecord]:
    """Take one record at a time, unless the reader or an option needs them all."""
    size = None if format.roots or stream.options.needs_all_records else 1
    records = (_sequences_of_trees if format.holds_trees else _read)(format, stream)
    while True:
        try:
            # The caller's own code runs with the collector as the caller had it.
            with collector_paused() if stream.facts.format else nullcontext():
                batch = list(islice(records, size))
            if not batch:
                return
            if size is None:
                stream.facts.sequence_ids = list(map(id_of, batch))
            with collector_paused():
                finished = deque(run_input_steps(batch, stream, steps))
        except RecursionError:
            raise stream.log.error(
                "nesting this deep needs a higher sys.setrecursionlimit"
            ) from None
        batch.clear()
        while finished:
            yield finished.popleft()


def _read(format: Format, stream: Input) -> Iterator[Any]:
    """Yield what the reader gives. To get past bad data and find nothing else is an error."""
    log, items = stream.log, iter(registry.reader_of(format)(stream))
    seen = []
    for item in items if log.recover else ():
        seen.append(item)
        # XML is mended where it stands, so even an empty item of it is all that the file said.
        is_whole = format.roots and kinds.XML_CUT_OFF.text not in log.repairs
        if is_whole or not (is_empty_tree(item) if format.holds_trees else is_empty(item)):
            break
    else:
        if log.recover and log.failures:
            worst = max(log.repairs.values(), key=attrgetter("seriousness"))
            raise log.error(f"nothing could be read: {worst.kind}: {worst.example}", worst.line)
    yield from chain(seen, items)


def _counted_as_left_out(trees: Iterable[Any], stream: Input) -> Iterator[Any]:
    for tree in trees:
        stream.facts.left_out[TREES, kinds.TREE.text] += 1
        yield tree


def _sequences_of_trees(format: Format, stream: Input) -> Iterator[SeqRecord]:
    stream.log.lose(kinds.TREE)
    records = list(records_of(_counted_as_left_out(_read(format, stream), stream), stream.log))
    for record in records:
        if not len(record):
            record.seq = Seq(None, guessed_length(record.features))
        clip_features(record, stream.log)
    yield from with_supplied_residues(records, stream)
