"""``verify``: reads an output back, and holds it against what was read and what was declared."""

from __future__ import annotations

import gc
import os
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing
from dataclasses import replace
from typing import Any

from Bio.SeqRecord import SeqRecord

from ...formats.fasta import read_every_entry
from ...formats.gff.reader import rows_as_they_stand
from ...phylo.plain_trees import NO_TREE
from ...pipeline.job import Job
from ...pipeline.registry import FASTA, Format
from ...records.sequences import id_of
from ...reporting.comparison import Comparison, Difference, add_count, only_in
from ...reporting.errors import EMPTY_FILE, FormatError, UsageError
from ...reporting.log import Declaration, Log, quiet_logs
from ...streams.collector import collector_paused
from ...streams.options import Options
from ...streams.source import is_special_file, name_of, open_input
from ...streams.spooling import Shelf
from ...streams.target import Output
from ..accounts import sha256_of
from ..compare import BED
from ..declarations import Declared, kind_covering, output_names
from .fasta import check_entries
from .records import CHECKED_BY_ROWS, Checked, RecordCheck
from .trees import check_tree


def check_can_verify(format: Format, target: object) -> None:
    if format.read is None and format.name != BED.name:
        raise UsageError(f"{format.name} is only written, so it cannot be read back to verify it")
    if not isinstance(target, str | os.PathLike) or is_special_file(target):
        raise UsageError("an output can be verified only if it is a file; give its name")


class Verifier:
    """Keeps what goes to a writer, and checks the output afterwards, one sequence at a time."""

    def __init__(self, format: Format, output: Output, options: Options) -> None:
        self._format, self._output = format, output
        self._outputs = output_names(format, standard=output.standard)
        self._options = Options(limits=options.limits, inner_labels=options.inner_labels)
        # Records wait outside memory. A deep tree cannot be pickled.
        self._shelf = Shelf()
        self._records: list[int] = []
        self._declared: list[int] = []
        self._ids: set[str] = set()
        self._checksum: str | None = None
        self._trees: list[tuple[Any, list[Declaration]]] = []
        # The differences that belong to no one record or tree.
        self.rest = Comparison()

    def close(self) -> None:
        self._shelf.close()

    def keep_checksum(self, path: str) -> None:
        """Keep the checksum of the file as its writer has left it."""
        self._checksum = sha256_of(path)

    def check_checksum(self) -> None:
        """Compare the bytes too, for our readers mend damage that other programs would not."""
        if self._checksum and self._checksum != sha256_of(name_of(self._output.target)):
            self._add_rest("sequence", "", "the file has changed since it was written")

    def keep_record(self, record: SeqRecord) -> None:
        """Keep a copy of a record before it goes to the writer, which could change it."""
        self._records.append(self._shelf.put(record))
        self._ids.add(id_of(record))

    def keep_declared(self, declared: Declared, note: object) -> None:
        """Keep what was declared of the last record. ``note`` comes back with its result."""
        self._declared.append(self._shelf.put((declared, note)))

    def keep_tree(self, tree: Any, declarations: list[Declaration]) -> None:
        self._trees.append((tree, declarations))

    def checked_records(self, source_format: str | None) -> Iterator[tuple[Checked, Any]]:
        """Yield the result for each record that was kept, with its note."""
        kept = (
            (self._shelf.get(record), *self._shelf.get(declared))
            for record, declared in zip(self._records, self._declared, strict=True)
        )
        with quiet_logs(), collector_paused(), ExitStack() as stack:
            back = _Output(self._read(stack.enter_context(closing(self._job().records()))))
            rows = _Output(self._rows(stack))
            for record, declared, note in kept:
                if self._format is FASTA:
                    result = check_entries(record, declared, back.take, self._output)
                else:
                    partner = self._partner(record, declared, back)
                    own_rows = None if partner is None else rows.take_if_named(id_of(partner))
                    check = RecordCheck(record, declared, source_format, self._format, self._output)
                    result = check.against(partner, own_rows)
                yield result, note
                # What was compared refers to itself, and the collector is paused.
                gc.collect(0)
            while (record := back.take()) is not None:
                self._add_rest("sequence", id_of(record), only_in(is_first=False))

    def checked_trees(self) -> Iterator[Comparison]:
        """Yield the result for each tree that was kept."""
        with (
            quiet_logs(),
            collector_paused(),
            closing(self._job().trees(may_be_empty=True)) as trees,
        ):
            back = _Output(self._read(trees))
            for number, (tree, declarations) in enumerate(self._trees, 1):
                name = tree.name or f"tree {number}"
                yield check_tree(tree, name, declarations, back.take, self._format)
            while (tree := back.take()) is not None:
                self._add_rest("tree", tree.name or "a tree", only_in(is_first=False))

    def _job(self) -> Job:
        also = replace(FASTA, read=read_every_entry) if self._format is FASTA else BED
        return Job(self._output.target, self._format.name, self._options, also=also)

    def _read(self, items: Iterable[Any]) -> Iterator[Any]:
        """Yield the items of the output. An empty file is a right output of nothing."""
        try:
            yield from items
        except FormatError as error:
            if not (self.rest.differences or _has_nothing(error)):
                self._add_rest("sequence", "", f"the output cannot be read: {error}")

    def _rows(self, stack: ExitStack) -> Iterator[SeqRecord]:
        """Yield the rows of each sequence, if the output is one whose reader adds to them."""
        if not self._outputs.isdisjoint(CHECKED_BY_ROWS):
            target = self._output.target
            stream = stack.enter_context(open_input(target, self._options, Log(str(target))))
            yield from self._read(rows_as_they_stand(self._format.name, stream))

    def _partner(self, record: SeqRecord, declared: Declared, back: _Output) -> SeqRecord | None:
        """Take the next record of the output, unless it is that of a later one."""
        if kind_covering("sequence", declared.of_record):
            return back.take_if_named(id_of(record))
        name = None if back.next is None else id_of(back.next)
        is_renamed = any("id" in claim.keys for claim in declared.of_record)
        if name != id_of(record) and name in self._ids and not is_renamed:
            return None
        partner: SeqRecord | None = back.take()
        return partner

    def _add_rest(self, kind: str, name: str, words: str) -> None:
        self.rest.differences.append(Difference(kind, name, None, words))


def _has_nothing(error: FormatError) -> bool:
    """Tell whether the output is only empty. What should have been in it is then missed."""
    return error.cause in (EMPTY_FILE, NO_TREE)


class _Output:
    """The records or the trees of an output, of which the next can be looked at."""

    def __init__(self, items: Iterator[Any]) -> None:
        self._items = items
        self._waiting: list[Any] = []

    @property
    def next(self) -> Any:
        if not self._waiting:
            self._waiting.append(next(self._items, None))
        return self._waiting[0]

    def take(self) -> Any:
        item, self._waiting = self.next, []
        return item

    def take_if_named(self, name: str) -> SeqRecord | None:
        record: SeqRecord | None = self.next
        return self.take() if record is not None and id_of(record) == name else None


def as_one(comparisons: Iterable[Comparison]) -> Comparison:
    total = Comparison()
    for one in comparisons:
        total.differences += one.differences
        total.genes += one.genes
        total.ignored += [words for words in one.ignored if words not in total.ignored]
        for own, counts in ((total.compared, one.compared), (total.not_compared, one.not_compared)):
            for what, number in counts.items():
                add_count(own, what, number)
    return total
