"""``Job``: takes any source through the steps, and gives its records or its trees."""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack, closing, nullcontext, suppress
from dataclasses import replace
from functools import partial
from itertools import chain, groupby
from pickle import PicklingError
from typing import Any, TypeVar

from Bio.SeqRecord import SeqRecord

from ..genes.inventory import features_by_kind
from ..phylo.phylogeny import converted_copy
from ..phylo.plain_trees import NO_TREE, is_tree
from ..reading.identifiers import Preview
from ..reading.origins import Origins, Traced
from ..reading.rename import report_clashes
from ..reading.results import report_unused_patterns
from ..reading.supplied import sharing_fasta
from ..reading.survey import Survey
from ..reading.workspaces import report_unmatched_fates
from ..records.feature_ids import with_unique_ids
from ..records.renaming import with_safe_ids
from ..records.sequences import id_of
from ..reporting.counts import SEQUENCES
from ..reporting.errors import FormatError, UsageError
from ..reporting.log import Log, kinds
from ..reporting.report import CodingChecks
from ..streams.collector import collector_paused
from ..streams.options import Options
from ..streams.source import Input, copy_of, is_path, is_read_once, name_of
from ..streams.spooling import Shelf, TextStore
from . import own_records
from .inputs import Excerpt, Folders, are_several, as_input, given_in, holding_trees, is_source
from .joins import joined
from .readers import Reading, opened, records_in, surveyed, trees_in
from .registry import Format
from .steps import INPUT_STEPS, JOB_FILTERS, JOB_STEPS, InputStep, JobStep

Result = TypeVar("Result")


class Job:
    """One reading of a source, which may have any number of inputs.

    Args:
        source: All that ``parse`` takes, or trees, or an ``Excerpt``.
        format: The name of the files' format, unless their content is to tell.
        options: The reading options.
        log: For the notices about no one file. Whoever gives one shows its notices.
        also: A format that only this job reads.
        steps: What is done to the records of each input.
    """

    def __init__(
        self,
        source: Any,
        format: str | None,
        options: Options,
        *,
        log: Log | None = None,
        also: Format | None = None,
        steps: tuple[InputStep, ...] = INPUT_STEPS,
    ) -> None:
        self._format, self._options, self._also, self._steps = format, options, also, steps
        self.log, self._has_own_log = log or Log(strict=options.strict), log is None
        self.given = given_in(source)
        self.folders = Folders(format, options.limits, also)
        self._sources: Iterable[Any] = map(as_input, self.folders.opened(self.given))
        if isinstance(self.given, list):
            self._sources = list(self._sources)
        # One for each input that has been met. ``Origins`` have their numbers.
        self.readings: list[Reading] = []
        # With ``counts_left_out``: what a filter of the job has left out, by the inputs that had
        # it, the kind of thing and the cause.
        self.left_out: Counter[tuple[tuple[int, ...], str, str]] = Counter()

    @property
    def files(self) -> list[Any]:
        """The paths and handles, as far as they are known before reading."""
        return list(filter(is_source, self._sources)) if isinstance(self._sources, list) else []

    @property
    def is_several(self) -> bool:
        return isinstance(self.given, list) and are_several(list(filter(is_source, self.given)))

    @property
    def has_only_files(self) -> bool:
        return isinstance(self._sources, list) and len(self._sources) == len(self.files)

    @property
    def _has_one_input(self) -> bool:
        return isinstance(self._sources, list) and len(self._sources) == 1

    @property
    def logs(self) -> list[Log]:
        return [*(one.log for one in self.readings if one.log is not self.log), self.log]

    @property
    def coding(self) -> CodingChecks:
        return sum((reading.facts.coding for reading in self.readings), CodingChecks())

    def sequence_ids(self) -> Iterator[str]:
        """Yield the ids of the records, as far as they are known before they have all come."""
        new_names = self._options.rename or {}
        for reading in self.readings:
            yield from (mention.final_id for mention in reading.mentions)
            yield from (new_names.get(name, name) for name in reading.facts.sequence_ids)
        for source in self.given if isinstance(self.given, list) else ():
            if isinstance(source, SeqRecord):
                yield new_names.get(id_of(source), id_of(source))

    def as_one_set(self, records: Iterable[SeqRecord], log: Log) -> Iterable[SeqRecord]:
        """Name the sequences and features of several files, before any format has its say."""
        if not self.is_several:
            return records
        return with_unique_ids(with_safe_ids(records, log, self.sequence_ids), log)

    def without_collector(self) -> AbstractContextManager[object]:
        """Pause the cycle collector for one file, whose records leave no garbage."""
        return collector_paused() if self.has_only_files and self._has_one_input else nullcontext()

    def refuse_no_files(self, verb: str) -> None:
        if isinstance(self.given, list) and self.given and not self._sources:
            strangers = " of a known format" if self.folders.skipped else ""
            raise UsageError(f"there are no files{strangers} to {verb} in {name_of(self.given[0])}")

    def holds_trees(self) -> bool:
        """Tell trees from annotations, which decide where a folder has both."""
        if not isinstance(self._sources, list):
            rest = iter(self._sources)
            self._sources = chain([leading := next(rest)], rest)
            return is_tree(leading)
        for number, source in enumerate(self._sources):
            self._sources[number], has_trees = holding_trees(source, self._format, self._options)
            if not has_trees:
                return False
        return bool(self._sources)

    def trees(self, *, may_be_empty: bool = False) -> Generator[Any, None, None]:
        for source in self._of_one_kind(trees=True):
            if is_tree(source):
                yield converted_copy(source)
                continue
            if not is_source(source):
                raise UsageError("records have no trees; attach_records puts them on one")
            self._options.check_for_trees()
            reading = self._reading(source)
            with opened(reading, self._format, self._options) as (format, stream):
                yield from trees_in(format, stream)
            if not (reading.facts.items or may_be_empty):
                raise reading.log.error(NO_TREE, 1)
        self._finish()

    def records(self) -> Generator[SeqRecord, None, None]:
        """Yield one record for each sequence."""
        with closing(self.traced_records()) as records:
            for record, _ in records:
                yield record

    def traced_records(self) -> Generator[Traced, None, None]:
        """Yield each record with the inputs that it and its features came from."""
        with sharing_fasta(self._options, self.log) as options, ExitStack() as stack:
            records = stack.enter_context(closing(self._joined(options, stack)))
            yield from self._after_job_steps(records, stack)
        # Jobs that share a log share their patterns too.
        self._report_unused_options(with_patterns=self._has_own_log)
        self._finish()

    def preview(self) -> Preview:
        """Read the records only for what ``organism`` and ``locus_tag_prefix`` must know."""
        preview = Preview()
        with sharing_fasta(self._options, self.log) as options, ExitStack() as stack:
            for record, _ in stack.enter_context(closing(self._joined(options, stack))):
                preview.add(record, options)
                preview.add_genes(record, options)
        return preview

    def each_input(
        self,
        look: Callable[[Any, Log], Result],
        errors: tuple[type[Exception], ...] = (),
        first_look: Callable[[Input], object] | None = None,
    ) -> Iterator[tuple[Reading, list[Result]]]:
        """Yield each input, with what ``look`` returns for its records or trees. None is joined.

        One of ``errors`` ends only the input that raised it. ``first_look`` sees each open file.
        """
        readings = [self._reading(source) for source in self._sources]
        results: list[list[Result]] = [[] for _ in readings]
        waiting = deque(zip(readings, results, strict=True))

        def records_of(reading: Reading, options: Options) -> Iterator[Traced]:
            try:
                for item in self._items(reading, options, first_look):
                    if is_tree(item):
                        results[reading.number].append(look(item, reading.log))
                    else:
                        yield item, Origins([reading.number])
            except errors as error:
                reading.error = error

        with sharing_fasta(self._options, self.log) as options, ExitStack() as stack:
            self._survey(readings, options, stack)
            records = (traced for reading in readings for traced in records_of(reading, options))
            try:
                for record, origins in self._after_job_steps(records, stack):
                    (number,) = origins.inputs
                    while waiting[0][0].number < number:
                        yield waiting.popleft()
                    results[number].append(look(record, readings[number].log))
                self._report_unused_options()
            except UsageError:
                # The region or the gene may be in what could not be read.
                if not any(reading.error for reading in readings):
                    raise
            yield from waiting
        self._finish()

    def _of_one_kind(self, *, trees: bool) -> Iterable[Any]:
        if isinstance(self._sources, list):
            self._sources = self.folders.of_one_kind(self._sources, trees=trees)
        return self._sources

    def _reading(self, source: Any, log: Log | None = None) -> Reading:
        options, name = self._options, name_of(source) if is_source(source) else None
        if isinstance(source, SeqRecord):
            source = _excerpt_of([source])
        elif isinstance(source, Excerpt):
            name = source.name
        log = log or Log(
            name, strict=options.strict, recover=options.recover, validating=options.validates
        )
        others: Any = None if self._has_one_input else {}
        self.readings.append(Reading(source, log, len(self.readings), others))
        return self.readings[-1]

    def _joined(self, options: Options, stack: ExitStack) -> Generator[Traced, None, None]:
        readings: list[Reading] = []
        sources = self._of_one_kind(trees=False)
        for are_records, group in groupby(sources, lambda source: isinstance(source, SeqRecord)):
            run = iter(group)
            if not are_records or options.joins_all:
                readings += map(self._reading, run)
            elif readings:
                readings.append(self._reading(_excerpt_of(list(run)), self.log))
            else:
                # With no file before them, records that come one by one are passed on one by one.
                yield from self._traced(self._reading(_excerpt_of(run), self.log), options)
        self._survey(readings, options, stack)
        if len(readings) > 1:
            yield from joined(readings, partial(self._traced, options=options), options, self.log)
        elif readings:
            yield from self._traced(readings[0], options)

    def _survey(self, readings: list[Reading], options: Options, stack: ExitStack) -> None:
        """Look at each input, and tell it what the others know of its sequences."""
        if len(readings) < 2:
            return
        survey = Survey(options, stack.enter_context(closing(TextStore())), self.log)
        for reading in readings:
            source = reading.source
            if is_source(source) and is_read_once(source):
                source = reading.source = stack.enter_context(copy_of(source))
            if reading.log.file or options.joins_all:
                # What is wrong with an input is told when it is read.
                with suppress(FormatError, UsageError, OSError, RecursionError), collector_paused():
                    survey.add(
                        reading.number, reading.log, *surveyed(source, self._format, options)
                    )
            if is_source(source) and not is_path(source):
                source.seek(0)
        survey.decide()
        for reading in readings:
            reading.mentions = survey.mentions_in(reading.number)
            reading.others = survey.definitions_for(reading.number)

    def _traced(self, reading: Reading, options: Options) -> Iterator[Traced]:
        if is_tree(reading.source):
            raise UsageError("a tree has no annotations; its to_seqrecord gives a sequence")
        with opened(reading, self._format, options, self._also) as (format, stream):
            for record in records_in(format, stream, self._steps):
                yield record, Origins([reading.number])

    def _items(
        self, reading: Reading, options: Options, first_look: Callable[[Input], object] | None
    ) -> Iterator[Any]:
        if is_tree(reading.source):
            yield converted_copy(reading.source)
            return
        with opened(reading, self._format, options) as (format, stream):
            if first_look and is_source(reading.source):
                first_look(stream)
            if format.holds_trees and self._has_one_input:
                options.check_for_trees()
            yield from (
                trees_in(format, stream)
                if format.holds_trees
                else records_in(format, stream, self._steps)
            )

    def _after_job_steps(self, records: Iterable[Traced], stack: ExitStack) -> Iterable[Traced]:
        options = self._options
        if options.needs_preview and options.preview is None:
            # Before any filter, whose choice must not change what a name or a number means.
            records, preview = _previewed(records, options, stack.enter_context(closing(Shelf())))
            options = replace(options, preview=preview)
        for step in JOB_STEPS:
            if options.counts_left_out and step in JOB_FILTERS:
                records = self._filtered(records, step)
            else:
                records = step(records, options, self.log)
        return records

    def _filtered(self, records: Iterable[Traced], step: JobStep) -> Iterable[Traced]:
        """Count what goes into a filter as left out, and take back what comes out of it."""
        cause = JOB_FILTERS[step].text
        counted = self._counted(records, cause, 1)
        kept = step(counted, self._options, self.log)
        return records if kept is counted else self._counted(kept, cause, -1)

    def _counted(self, records: Iterable[Traced], cause: str, change: int) -> Iterator[Traced]:
        for record, origins in records:
            self.left_out[tuple(origins.of_sequence()), SEQUENCES, cause] += change
            for thing, feature in features_by_kind(record):
                self.left_out[tuple(origins.of(feature)), thing, cause] += change
            yield record, origins

    def _report_unused_options(self, *, with_patterns: bool = True) -> None:
        """Warn of names and patterns that fit nothing. Any one input may have what they name."""
        options, facts = self._options, [reading.facts for reading in self.readings]
        told = self.readings[0].log if len(self.readings) == 1 else self.log
        used = {option for one in facts for option in one.options_used}
        coded = [name for name in options.genetic_code or () if name is not None]
        # The caller's own records were never refused for this.
        with nullcontext(told) if any(one.format for one in facts) else told.lenient() as log:
            if coded and "genetic_code" not in used:
                log.warn(kinds.UNUSED_CODE, ", ".join(coded[:5]))
            for one in facts:
                report_clashes(one.renamings, log)
            if options.rename and "rename" not in used:
                log.warn(kinds.NOTHING_TO_RENAME, ", ".join([*options.rename][:5]))
        if len(facts) > 1:
            report_unmatched_fates(facts, self.log)
        if with_patterns:
            report_unused_patterns(options.genes_from, facts, self.log)

    def _finish(self) -> None:
        self.folders.report_skipped(self.log)
        for log in self.logs if self._has_own_log else self.logs[:-1]:
            log.announce()


def _previewed(
    records: Iterable[Traced], options: Options, shelf: Shelf
) -> tuple[Iterator[Traced], Preview]:
    """See all the records, and return them again. All but the last wait outside memory."""
    preview = Preview()
    waiting: deque[Traced | int] = deque()
    for traced in records:
        preview.add(traced[0], options)
        if waiting:
            # A caller's record may hold what cannot be pickled.
            with suppress(PicklingError, TypeError, AttributeError, RecursionError):
                waiting[-1] = shelf.put(waiting[-1])
        waiting.append(traced)

    def again() -> Iterator[Traced]:
        while waiting:
            place = waiting.popleft()
            yield shelf.get(place) if isinstance(place, int) else place

    return again(), preview


def _excerpt_of(records: Iterable[SeqRecord]) -> Excerpt:
    return Excerpt(partial(own_records.read, records))
