"""Reads the sequences of one input in several processes, with the result of one process.

A worker makes the records of some pieces, with their notices. The main process takes them in
the order of the file, and gives the notices as if it had done the work. Where that would not be
the same, as after an error, it does do the work.
"""

from __future__ import annotations

import marshal
import os
import pickle
import tempfile
import warnings
from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import chain, islice
from typing import Any

from Bio.SeqFeature import SeqFeature
from Bio.SeqRecord import SeqRecord

from ..reading.supplied import tell_of_fasta
from ..records.features import Location, new_feature, place_of, span
from ..records.locations import is_plain, joined, parts_of
from ..reporting.findings import Facts
from ..reporting.log import Log
from ..streams.collector import collector_paused
from ..streams.source import Input, Piece, is_path
from .steps import InputStep, run_input_steps
from .workers import can_start_workers, results_in_order

# A worker is given about this many bytes of text at a time, or one larger piece.
_BATCH_BYTES = 500_000


def read_in_parallel(
    pieces: Iterable[Piece], stream: Input, steps: Sequence[InputStep]
) -> Iterator[SeqRecord]:
    batches = _batches(_turns(iter(pieces), stream))
    leading = list(islice(batches, 2))
    is_worth_it = len(leading) > 1 and can_start_workers()
    batches = chain((leading.pop(0) for _ in range(len(leading))), batches)
    if is_worth_it:
        turns = _from_workers(batches, stream, steps)
    else:
        turns = (turn for batch in batches for turn in batch)
    with closing(turns):
        for turn in turns:
            yield from turn.records(stream, steps)


@dataclass
class _Turn:
    """One piece, with what was said of the file since the piece before it."""

    notices: Log
    # After the last piece there is none, and there may be an error.
    piece: Piece | None
    error: Exception | None = None
    done: _Done | None = None

    def records(self, stream: Input, steps: Sequence[InputStep]) -> Iterator[SeqRecord]:
        stream.log.take(self.notices)
        if self.error:
            raise self.error
        if self.piece:
            yield from (
                self.done.taken(stream) if self.done else _finished(self.piece, stream, steps)
            )
            stream.progress.reach(self.piece.share)


def _finished(piece: Piece, stream: Input, steps: Sequence[InputStep]) -> list[SeqRecord]:
    with collector_paused():
        return run_input_steps(list(piece.build(stream)), stream, steps)


def _turns(pieces: Iterator[Piece], stream: Input) -> Iterator[_Turn]:
    turn = _Turn(Log(), next(pieces, None))
    if turn.piece:
        tell_of_fasta(stream)
    while turn.piece:
        yield turn
        turn = _next_turn(pieces, stream.log)
    yield turn


def _next_turn(pieces: Iterator[Piece], log: Log) -> _Turn:
    """This runs ahead of the records, so its warnings and its error have to wait for their turn."""
    turn = _Turn(Log(), None)
    repairs, log.repairs = log.repairs, turn.notices.repairs
    try:
        turn.piece = next(pieces, None)
    except Exception as error:
        turn.error = error
    finally:
        log.repairs = repairs
    return turn


def _batches(turns: Iterable[_Turn]) -> Iterator[list[_Turn]]:
    batch: list[_Turn] = []
    size = 0
    for turn in turns:
        if turn.piece and size >= _BATCH_BYTES:
            yield batch
            batch, size = [], 0
        batch.append(turn)
        size += turn.piece.size if turn.piece else 0
    yield batch


def _from_workers(
    batches: Iterable[list[_Turn]], stream: Input, steps: Sequence[InputStep]
) -> Generator[_Turn, None, None]:
    """Pieces and records travel in files. A pipe would hang if its writer were stopped midway."""
    sent: dict[str, list[_Turn]] = {}

    def jobs(folder: str) -> Iterator[tuple[str]]:
        for number, batch in enumerate(batches):
            path = os.path.join(folder, str(number))
            _save([turn.piece for turn in batch], path)
            sent[path] = batch
            yield (path,)

    with tempfile.TemporaryDirectory(prefix="bioxmlio.") as folder:
        paths = results_in_order(_Worker(stream, steps), jobs(folder), stream.options.jobs)
        with closing(paths):
            for path in paths:
                for turn, done in zip(sent.pop(path), _load(path), strict=True):
                    yield replace(turn, done=done)


def _save(things: list[Any], path: str) -> None:
    with open(path, "wb") as file:
        pickle.dump(things, file, pickle.HIGHEST_PROTOCOL)


def _load(path: str) -> list[Any]:
    with open(path, "rb") as file, collector_paused():
        things: list[Any] = pickle.load(file)
    os.unlink(path)
    return things


class _Worker:
    """What another process needs of the input. A call turns a file of pieces into records."""

    def __init__(self, stream: Input, steps: Sequence[InputStep]) -> None:
        self._steps, self._format, self._others = steps, stream.facts.format, stream.others
        self._path = stream.source if is_path(stream.source) else ""
        self._options = replace(stream.options, progress=None)
        if self._options.fasta is not None:
            self._options.fasta.let_travel()

    def __call__(self, path: str) -> str:
        with collector_paused():
            _save([piece and self._done(piece) for piece in _load(path)], path)
        return path

    def _done(self, piece: Piece) -> _Done | None:
        log = Log(strict=self._options.strict)
        stream = Input(self._path, iter(()), self._options, log, Facts(self._format), self._others)
        try:
            with warnings.catch_warnings(record=True) as of_biopython:
                warnings.simplefilter("always")
                records = _finished(piece, stream, self._steps)
        except Exception:
            return None
        # Votes and claims rest on earlier sequences, and the rest does not travel.
        has_claims = self._options.fasta is not None and self._options.fasta.claims
        if stream.verdicts.code_votes or has_claims or of_biopython or log.losses:
            return None
        return _Done(records, stream)


class _Done:
    """The records of one piece as they travel, and what their reading has to tell."""

    def __init__(self, records: list[SeqRecord], stream: Input) -> None:
        self._log, self._facts = stream.log, stream.facts
        fasta = stream.options.fasta
        self._used_fasta = set() if fasta is None else set(fasta.used)
        self._records = [_Packed(record) for record in records]

    def taken(self, stream: Input) -> Iterator[SeqRecord]:
        stream.log.take(self._log)
        stream.facts.add(self._facts)
        if self._used_fasta:
            stream.options.fasta.used |= self._used_fasta
        while self._records:
            yield self._records.pop(0).unpacked()


class _Packed:
    """A record whose features are plain data, which is several times as quick to send."""

    def __init__(self, record: SeqRecord) -> None:
        features, record.features = record.features, []
        self._record = record
        self._odd_locations: list[Location | None] = []
        self._features = marshal.dumps(list(map(self._as_data, features)))

    def _as_data(self, feature: SeqFeature) -> tuple[Any, ...]:
        location = feature.location
        parts = parts_of(location)
        places = []
        if all(map(is_plain, parts)) and getattr(location, "operator", "join") == "join":
            places = [(+start, +end, strand) for start, end, strand in map(place_of, parts)]
        if not places:
            self._odd_locations.append(location)
        return places, feature.type, feature.id, dict(feature.qualifiers)

    def unpacked(self) -> SeqRecord:
        odd, features = iter(self._odd_locations), self._record.features
        with collector_paused():
            for places, kind, name, qualifiers in marshal.loads(self._features):
                location = joined([span(*place) for place in places]) if places else next(odd)
                features.append(new_feature(location, kind, name, qualifiers))
        return self._record
