"""``verify``: reads an output back, and compares it with what was read from the inputs."""

from __future__ import annotations

import gc
import os
from collections.abc import Iterable, Iterator
from typing import Any

from Bio.SeqRecord import SeqRecord

from ..pipeline.job import Job
from ..pipeline.registry import FASTA, Format
from ..records.residues import residue_difference, segments_of, seq_of
from ..records.sequences import id_of
from ..reporting.comparison import Comparison, Difference, add_count, only_in
from ..reporting.errors import EMPTY_FILE, FormatError, UsageError
from ..reporting.log import quiet_logs
from ..streams.collector import collector_paused
from ..streams.options import Options
from ..streams.source import is_special_file
from ..streams.spooling import Shelf
from ..streams.target import Output
from .compare import BED, compare_items

# These have no place for a sequence that has no features.
_ONLY_FEATURES = ("gtf", "bed")


def check_can_verify(format: Format, target: object) -> None:
    if format.read is None and format.name != BED.name:
        raise UsageError(f"{format.name} is only written, so it cannot be read back to verify it")
    if not isinstance(target, str | os.PathLike) or is_special_file(target):
        raise UsageError("an output can be verified only if it is a file; give its name")


class Verifier:
    """What goes to the writer waits outside memory, so one sequence is compared at a time."""

    def __init__(self, format: Format, output: Output, options: Options) -> None:
        self._format, self._output = format, output
        self._options = Options(limits=options.limits, inner_labels=options.inner_labels)
        self._shelf = Shelf()
        self._written: list[Any] = []

    def close(self) -> None:
        self._shelf.close()

    def keeping(self, items: Iterable[Any]) -> Iterator[Any]:
        for item in items:
            # A deep tree cannot be pickled.
            self._written.append(item if self._format.holds_trees else self._shelf.put(item))
            yield item

    def comparisons(self, source_format: str | None) -> list[Comparison]:
        """Give one for each record that was written, and then one for each that is too many."""
        target, name = self._output.target, self._format.name
        job = Job(target, name, self._options, also=BED)
        found: list[Comparison] = []
        try:
            with quiet_logs(), collector_paused():
                if self._format.holds_trees:
                    trees = list(job.trees(may_be_empty=True))
                    return [compare_items((self._written, source_format), (trees, name))]
                back = job.records()
                is_fasta = self._format is FASTA
                found += self._of_fasta(back) if is_fasta else self._of_records(back, source_format)
        except FormatError as error:
            # GenBank has no other way to hold no record.
            if self._written or error.cause != EMPTY_FILE:
                words = f"the output cannot be read: {error}"
                found.append(Comparison([Difference("sequence", "", None, words)]))
        return found

    def _of_records(self, back: Iterator[SeqRecord], format: str | None) -> Iterator[Comparison]:
        other, name = next(back, None), self._format.name
        for one in map(self._shelf.get, self._written):
            is_pair = other is not None and (name not in _ONLY_FEATURES or other.id == one.id)
            yield compare_items(([one], format), ([other] if is_pair else [], name))
            # What was compared refers to itself, and the collector is paused.
            gc.collect(0)
            if is_pair:
                other = next(back, None)
        if other is not None:
            yield _unexpected(other)
            yield from map(_unexpected, back)

    def _of_fasta(self, back: Iterator[SeqRecord]) -> Iterator[Comparison]:
        for record in map(self._shelf.get, self._written):
            result, seq = Comparison(ignored=["features, which FASTA cannot hold"]), seq_of(record)
            stretches = segments_of(seq)
            # Unless it is standard, FASTA has an entry for each stretch that is known.
            entries = [{0: text} for text in stretches.values()]
            if self._output.standard and stretches:
                entries = [stretches]
            for known in entries:
                length = len(seq) if self._output.standard else len(known[0])
                if words := _fault_of_entry(next(back, None), record, known, length):
                    result.differences.append(Difference("residues", id_of(record), None, words))
                add_count(result.compared, "residues", sum(map(len, known.values())))
            add_count(result.compared, "sequences", bool(entries))
            yield result
        yield from map(_unexpected, back)


def _fault_of_entry(
    entry: SeqRecord | None, record: SeqRecord, known: dict[int, str], length: int
) -> str:
    if entry is None:
        return only_in(is_first=True)
    if not id_of(entry).startswith(id_of(record).split()[0]) and id_of(record).isascii():
        return f"is named {entry.id} in the second"
    if len(entry) != length:
        return f"has {len(entry):,} residues, not {length:,}"
    return residue_difference(known, segments_of(seq_of(entry)))


def _unexpected(record: SeqRecord) -> Comparison:
    return Comparison([Difference("sequence", id_of(record), None, only_in(is_first=False))])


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
