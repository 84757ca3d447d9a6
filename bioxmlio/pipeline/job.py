"""Reads all the inputs of a job as one archive, with one record for each sequence.

Several inputs are read twice. A survey finds which of them describe one sequence. Then each is
read with the residues that the others have for it, and its records are joined to theirs.
"""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Callable, Generator, Hashable, Iterable, Iterator
from contextlib import (
    AbstractContextManager,
    ExitStack,
    closing,
    contextmanager,
    nullcontext,
    suppress,
)
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any

from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord

from ..formats.gff.db_connection import file_of
from ..phylo.phylogeny import converted_copy
from ..phylo.plain_trees import is_tree
from ..reading.identifiers import with_identifiers
from ..reading.joining import joined_record, refuse_strangers
from ..reading.results import report_unused_patterns
from ..reading.supplied import sharing_fasta
from ..reading.survey import Mention, Survey
from ..records.clipping import clip_features, unclip
from ..records.reframing import with_fingerprint
from ..records.sequences import UNNAMED
from ..reporting.errors import FormatError, UsageError
from ..reporting.log import Log
from ..streams.collector import collector_paused
from ..streams.options import Options
from ..streams.source import Input, copy_of, is_path, is_read_once, name_of
from ..streams.spooling import Shelf, TextStore
from .inputs import (
    Folders,
    are_several,
    as_if_read,
    given_in,
    holding_trees,
    is_feature_db,
    is_source,
    with_counted_verdicts,
    with_supplements,
)
from .registry import Format
from .steps import (
    narrowed,
    new_log,
    opened,
    read_records,
    read_trees,
    records_in,
    selected,
    surveyed,
    trees_in,
)


@dataclass
class Member:
    """One input, with what the others know of its sequences."""

    source: Any
    log: Log
    mentions: list[Mention]
    _archive: Archive
    _options: Options
    _definitions: dict[Any, Any]

    def records(self) -> Iterator[SeqRecord]:
        return self._archive.records_of(self.source, self.log, self._options, self._definitions)

    def items(self, first_look: Callable[[Input], object] | None = None) -> Iterator[Any]:
        """Yield its records, or its trees."""
        if is_tree(self.source):
            yield converted_copy(self.source)
            return
        if not is_source(self.source):
            yield from (with_counted_verdicts(record, self.log) for record in self.records())
            return
        with opened(self.source, self._archive.format, self._options, self.log) as (found, stream):
            stream.definitions, stream.is_alone = self._definitions, self._archive.has_one_input
            if first_look:
                first_look(stream)
            yield from (trees_in if found.holds_trees else records_in)(found, stream)


class Archive:
    """The inputs of one job. ``also`` is a format that only the caller reads."""

    def __init__(
        self,
        source: Any,
        format: str | None,
        options: Options,
        *,
        counts_coding: bool = False,
        also: Format | None = None,
    ) -> None:
        self.format, self._options, self._also = format, options, also
        self._counts_coding = counts_coding
        self.given = given_in(source)
        self.folders = Folders(format, options.limits, also)
        self.sources: Iterable[Any] = map(_as_path, self.folders.opened(self.given))
        if isinstance(self.given, list):
            self.sources = list(self.sources)
        # One for each file that has been read, and one for what is about no one input.
        self.logs: list[Log] = []
        self.log = Log(strict=options.strict)
        # Called with each record and the log of its input, before records are joined.
        self.on_record: Callable[[SeqRecord, Log], object] | None = None
        # Drops from a record what the job has no use for, before another process sends it.
        self.lighten: Callable[[SeqRecord], None] | None = None
        # Gives what to take for a record that the caller made.
        self.own_record: Callable[[SeqRecord], SeqRecord] = lambda record: record
        self.own_tree: Callable[[Any], Any] = converted_copy

    @property
    def files(self) -> list[Any]:
        """The paths and handles, as far as they are known before reading."""
        return list(filter(is_source, self.sources)) if isinstance(self.sources, list) else []

    @property
    def named_paths(self) -> list[Any]:
        """The files and folders that the caller named."""
        return list(filter(is_path, self.given)) if isinstance(self.given, list) else []

    @property
    def is_several(self) -> bool:
        return isinstance(self.given, list) and are_several(list(filter(is_source, self.given)))

    @property
    def has_one_input(self) -> bool:
        return isinstance(self.sources, list) and len(self.sources) == 1

    @property
    def has_only_files(self) -> bool:
        return isinstance(self.sources, list) and len(self.sources) == len(self.files)

    @property
    def all_logs(self) -> list[Log]:
        return [*self.logs, self.log]

    def without_collector(self) -> AbstractContextManager[object]:
        """The records of one file leave no garbage, so none need be looked through."""
        is_one_file = self.has_only_files and self.has_one_input
        return collector_paused() if is_one_file else nullcontext()

    def refuse_no_files(self, verb: str) -> None:
        if isinstance(self.given, list) and self.given and not self.sources:
            strangers = " of a known format" if self.folders.skipped else ""
            raise UsageError(f"there are no files{strangers} to {verb} in {name_of(self.given[0])}")

    def holds_trees(self) -> bool:
        """Annotations decide, where a folder has both."""
        if not isinstance(self.sources, list):
            rest = iter(self.sources)
            self.sources = chain([leading := next(rest)], rest)
            return is_tree(leading)
        for number, source in enumerate(self.sources):
            self.sources[number], has_trees = holding_trees(source, self.format, self._options)
            if not has_trees:
                return False
        return bool(self.sources)

    def _of_one_kind(self, *, trees: bool) -> Iterable[Any]:
        if isinstance(self.sources, list):
            self.sources = self.folders.of_one_kind(self.sources, trees=trees)
        return self.sources

    def _new_log(self, source: Any) -> Log:
        if not is_source(source):
            return Log(strict=self._options.strict)
        self.logs.append(new_log(source, self._options, counts_coding=self._counts_coding))
        return self.logs[-1]

    def _finish(self) -> None:
        self.folders.report_skipped(self.log)
        self.log.announce()

    def trees(self) -> Generator[Any, None, None]:
        for source in self._of_one_kind(trees=True):
            if is_tree(source):
                yield self.own_tree(source)
                continue
            if not is_source(source):
                raise UsageError("records have no trees; attach_records puts them on one")
            log = self._new_log(source)
            for tree in read_trees(source, self.format, self._options, log):
                log.items_read += 1
                yield tree
        self._finish()

    def records(self, *, checks_patterns: bool = True) -> Generator[SeqRecord, None, None]:
        with sharing_fasta(self._options, self.log) as options:
            sources = self._of_one_kind(trees=False)
            if isinstance(sources, list) and len(sources) == 1 and not self._counts_coding:
                # Its reader may have a quick way to a region.
                records = self.records_of(sources[0], self._new_log(sources[0]), options, {})
            else:
                # A region, or a gene, need be in only one of them.
                each = replace(options, region=None, genes=None)
                records = iter(narrowed(self._joined(iter(sources), each), options))
            yield from with_identifiers(records, options, self.log)
        if checks_patterns:
            report_unused_patterns(self._options.genes_from, self.all_logs, self.log)
        self._finish()

    @contextmanager
    def members(self) -> Iterator[Iterator[Member]]:
        """For a job that takes the inputs one by one."""
        with sharing_fasta(self._options, self.log) as options, ExitStack() as stack:
            yield self._members(list(self.sources), options, stack)[1]
        report_unused_patterns(self._options.genes_from, self.all_logs, self.log)
        self._finish()

    def _members(
        self, sources: list[Any], options: Options, stack: ExitStack
    ) -> tuple[Survey, Iterator[Member]]:
        survey = Survey(options, stack.enter_context(closing(TextStore())), self.log)
        if len(sources) > 1:
            for number, source in enumerate(sources):
                if is_source(source) and is_read_once(source):
                    sources[number] = stack.enter_context(copy_of(source))
                self._look_at(number, sources[number], survey)
            survey.decide()

        def member(number: int, source: Any) -> Member:
            log, definitions = self._new_log(source), survey.definitions_for(number)
            return Member(source, log, survey.mentions_in(number), self, options, definitions)

        return survey, (member(number, source) for number, source in enumerate(sources))

    def _look_at(self, number: int, source: Any, survey: Survey) -> None:
        """What is wrong with a file is told when it is read."""
        log = Log(name_of(source) if is_source(source) else None, recover=self._options.recover)
        if isinstance(source, SeqRecord) and self._joins_all:
            survey.add(number, [source], log)
        elif is_source(source):
            with suppress(FormatError, UsageError, OSError, RecursionError), collector_paused():
                survey.add(number, surveyed(source, self.format, self._options, log), log)
            if not is_path(source):
                source.seek(0)

    @property
    def _joins_all(self) -> bool:
        """Only then are the caller's own records joined to others."""
        return self._options.merge or self._options.coordinates == "parent"

    def records_of(
        self, source: Any, log: Log, options: Options, definitions: dict[str, Any]
    ) -> Iterator[SeqRecord]:
        if is_tree(source):
            raise UsageError("a tree has no annotations; its to_seqrecord gives a sequence")
        if is_source(source):
            records: Iterable[SeqRecord] = read_records(
                source,
                self.format,
                options,
                log,
                also=self._also,
                definitions=definitions,
                lighten=self.lighten,
                is_alone=self.has_one_input,
            )
        else:
            given = source if is_feature_db(source) else self.own_record(source)
            own = with_supplements(given, options, log)
            read = (one for record in own for one in as_if_read(record, options, log))
            records = selected(read, options, Log())
        for record in records:
            log.items_read += 1
            log.features_read += len(record.features)
            if self.on_record:
                self.on_record(record, log)
            yield record

    def _joined(self, sources: Iterator[Any], options: Options) -> Iterator[SeqRecord]:
        # Records that the caller makes one by one are passed on one by one.
        for source in sources:
            if is_source(source) or self._joins_all:
                sources = chain([source], sources)
                break
            yield from self.records_of(source, self.log, options, {})
        with ExitStack() as stack:
            rest = list(sources)
            survey, members = self._members(rest, options, stack)
            if len(rest) < 2:
                yield from chain.from_iterable(member.records() for member in members)
                return
            queue = _Queue(stack.enter_context(closing(Shelf())), options, self.log)
            queue.expect([survey.mentions_in(number) for number in range(len(rest))])
            for number, member in enumerate(members):
                yield from queue.taking(number, member)


def _as_path(source: Any) -> Any:
    return (file_of(source) or source) if is_feature_db(source) else source


@dataclass(eq=False)
class _Sequence:
    """The records that will be one. Each is in memory, or is a place on the shelf."""

    key: Hashable
    # How many more are to come, and from which input the last.
    awaited: int
    last_input: int
    pieces: list[tuple[SeqRecord | int, str | None]] = field(default_factory=list)
    # Where the residues came from that one of them already has.
    residues_held: set[Hashable] = field(default_factory=set)


class _Queue:
    """Gives the sequences in the order in which they were first met, each when it is whole.

    Only the first waits in memory.
    """

    def __init__(self, shelf: Shelf, options: Options, log: Log) -> None:
        self._shelf, self._log = shelf, log
        self._is_lifted = options.coordinates == "parent"
        self._waiting: deque[_Sequence] = deque()
        self._open: dict[Hashable, _Sequence] = {}
        self._counts: Counter[Hashable] = Counter()
        self._last_inputs: dict[Hashable, int] = {}
        self._final_input = self._inputs_read = 0

    def expect(self, mentions_by_input: list[list[Mention]]) -> None:
        self._final_input = len(mentions_by_input) - 1
        for mention in chain.from_iterable(mentions_by_input):
            key = self._key(mention.final_id, mention)
            if key is not None and not mention.is_absorbed:
                self._counts[key] += 1
                self._last_inputs[key] = mention.input

    def _key(self, name: str | None, mention: Mention | None) -> Hashable:
        """On the chromosome, all that have one name are one."""
        if self._is_lifted:
            return None if name == UNNAMED else name
        return mention and mention.definer

    def taking(self, number: int, member: Member) -> Iterator[SeqRecord]:
        mentions: dict[str | None, deque[Mention]] = {}
        for one in member.mentions:
            mentions.setdefault(one.final_id, deque()).append(one)
        for record in member.records():
            mention = mentions[record.id].popleft() if mentions.get(record.id) else None
            if not (mention and mention.is_absorbed):
                self._add(record, mention, member)
                yield from self._whole_ones()
        self._inputs_read = number + 1
        yield from self._whole_ones()

    def _add(self, record: SeqRecord, mention: Mention | None, member: Member) -> None:
        key = self._key(record.id, mention)
        sequence = self._open.get(key)
        if sequence is None:
            # What no survey has seen, such as a cDNA, may come again up to the end.
            awaited = 1 if key is None else self._counts.get(key, -1)
            sequence = _Sequence(key, awaited, self._last_inputs.get(key, self._final_input))
            self._waiting.append(sequence)
            if key is not None:
                self._open[key] = sequence
        sequence.awaited -= 1
        if mention and mention.definer:
            origin = mention.donor or mention
            residues = mention.definer, origin.digest or origin
            if residues in sequence.residues_held:
                record.seq = Seq(None, len(record))
            sequence.residues_held.add(residues)
        is_kept = sequence is self._waiting[0] or not is_source(member.source)
        piece = record if is_kept else self._shelf.put(record), member.log.file
        is_first = mention is not None and mention.definer is mention and not self._is_lifted
        sequence.pieces.insert(0 if is_first else len(sequence.pieces), piece)

    def _taken_back(self, piece: SeqRecord | int) -> SeqRecord:
        return piece if isinstance(piece, SeqRecord) else self._shelf.get(piece)

    def _whole_ones(self) -> Iterator[SeqRecord]:
        while self._waiting:
            sequence = self._waiting[0]
            if sequence.awaited and sequence.last_input >= self._inputs_read:
                return
            self._waiting.popleft()
            self._open.pop(sequence.key, None)
            with collector_paused():
                record = self._one_record(sequence)
            yield record

    def _one_record(self, sequence: _Sequence) -> SeqRecord:
        records = [self._taken_back(piece) for piece, _ in sequence.pieces]
        files = {id(one): file for one, (_, file) in zip(records, sequence.pieces, strict=True)}
        sequence.pieces.clear()
        if len(records) == 1:
            return records[0]
        for record in records:
            unclip(record)
        if self._is_lifted:
            refuse_strangers(records, files, self._log)
        joined = joined_record(records, "tiles" if self._is_lifted else "files", self._log)
        clip_features(joined, Log())
        return with_fingerprint(joined)
