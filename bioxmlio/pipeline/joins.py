"""Joins the records that several inputs have for one sequence, as the survey has decided."""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Callable, Hashable, Iterator
from contextlib import closing
from dataclasses import dataclass, field

from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord

from ..reading.joining import joined_record, refuse_strangers
from ..reading.origins import Origins, Traced
from ..reading.survey import Mention
from ..records.clipping import clip_features, unclip
from ..records.reframing import with_fingerprint
from ..records.sequences import UNNAMED
from ..reporting.log import Log
from ..streams.collector import collector_paused
from ..streams.options import Options
from ..streams.spooling import Shelf
from .readers import Reading


def joined(
    readings: list[Reading], read: Callable[[Reading], Iterator[Traced]], options: Options, log: Log
) -> Iterator[Traced]:
    """Yield the sequences in the order in which they were first met, each when it is whole."""
    with closing(Shelf()) as shelf:
        queue = _Queue(readings, shelf, options, log)
        for reading in readings:
            mentions: dict[str | None, deque[Mention]] = {}
            for one in reading.mentions:
                mentions.setdefault(one.final_id, deque()).append(one)
            for record, _ in read(reading):
                mention = mentions[record.id].popleft() if mentions.get(record.id) else None
                if not (mention and mention.is_absorbed):
                    queue.add(record, mention, reading)
                    yield from queue.whole_ones(reading.number)
            yield from queue.whole_ones(reading.number + 1)


@dataclass(eq=False)
class _Sequence:
    """The records that will be one. Each is in memory, or is a place on the shelf."""

    key: Hashable
    # How many more are to come, and from which input the last.
    awaited: int
    last_input: int
    pieces: list[tuple[SeqRecord | int, Reading]] = field(default_factory=list)
    # Where the residues came from that one of them already has.
    residues_held: set[Hashable] = field(default_factory=set)
    # The inputs that define it or have its residues.
    holders: list[int] = field(default_factory=list)


def _holders_of(mention: Mention | None, reading: Reading) -> list[int]:
    if mention is None or mention.definer is None:
        return [reading.number]
    own = [reading.number] if mention.stretches else []
    return [mention.definer.input, *own, *([mention.donor.input] if mention.donor else [])]


class _Queue:
    """The sequences that are not whole yet. Only the first waits in memory."""

    def __init__(self, readings: list[Reading], shelf: Shelf, options: Options, log: Log) -> None:
        self._shelf, self._log = shelf, log
        self._is_lifted = options.coordinates == "parent"
        self._waiting: deque[_Sequence] = deque()
        self._open: dict[Hashable, _Sequence] = {}
        self._counts: Counter[Hashable] = Counter()
        self._last_inputs: dict[Hashable, int] = {}
        self._final_input = readings[-1].number
        for mention in [mention for reading in readings for mention in reading.mentions]:
            key = self._key(mention.final_id, mention)
            if key is not None and not mention.is_absorbed:
                self._counts[key] += 1
                self._last_inputs[key] = mention.input

    def _key(self, name: str | None, mention: Mention | None) -> Hashable:
        """On the chromosome, all that have one name are one."""
        if self._is_lifted:
            return None if name == UNNAMED else name
        return mention and mention.definer

    def add(self, record: SeqRecord, mention: Mention | None, reading: Reading) -> None:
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
        sequence.holders += _holders_of(mention, reading)
        if mention and mention.definer:
            origin = mention.donor or mention
            residues = mention.definer, origin.digest or origin
            if residues in sequence.residues_held:
                record.seq = Seq(None, len(record))
            sequence.residues_held.add(residues)
        is_kept = sequence is self._waiting[0] or not reading.facts.format
        piece = record if is_kept else self._shelf.put(record), reading
        is_first = mention is not None and mention.definer is mention and not self._is_lifted
        sequence.pieces.insert(0 if is_first else len(sequence.pieces), piece)

    def whole_ones(self, inputs_read: int) -> Iterator[Traced]:
        while self._waiting:
            sequence = self._waiting[0]
            if sequence.awaited and sequence.last_input >= inputs_read:
                return
            self._waiting.popleft()
            self._open.pop(sequence.key, None)
            with collector_paused():
                traced = self._one_record(sequence)
            yield traced

    def _one_record(self, sequence: _Sequence) -> Traced:
        readings = [reading for _, reading in sequence.pieces]
        records: list[SeqRecord] = [
            piece if isinstance(piece, SeqRecord) else self._shelf.get(piece)
            for piece, _ in sequence.pieces
        ]
        sequence.pieces.clear()
        numbers = [reading.number for reading in readings]
        holders = list(dict.fromkeys(sequence.holders))
        if len(records) == 1:
            return records[0], Origins(numbers, holders=holders)
        for record in records:
            unclip(record)
        if self._is_lifted:
            refuse_strangers(records, [reading.log.file for reading in readings], self._log)
        word = "tiles" if self._is_lifted else "files"
        record, origins = joined_record(records, numbers, word, self._log)
        origins.holders = holders
        clip_features(record, Log())
        return with_fingerprint(record), origins
