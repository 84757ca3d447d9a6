"""Reads the sequences of one input in several processes, with the result of one process.

A worker makes the records of some pieces, and lists its warnings. The main process takes them in
the order of the file, and gives the warnings as if it had done the work. Where that would not be
the same, as after an error, it does do the work.
"""

from __future__ import annotations

import marshal
import os
import pickle
import tempfile
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import chain, islice
from typing import Any

from Bio.SeqFeature import SeqFeature
from Bio.SeqRecord import SeqRecord

from ..reading.supplied import OTHER_LENGTH, tell_of_fasta
from ..records.features import Location, new_feature, place_of, span
from ..records.locations import is_plain, joined, parts_of
from ..reporting.log import Log
from ..reporting.report import CodingChecks
from ..streams.collector import collector_paused
from ..streams.source import Input, Piece, is_path
from .workers import can_start_workers, results_in_order

# Makes the finished records of a piece.
Finish = Callable[[Piece, Input], Iterable[SeqRecord]]
# A worker is given about this many bytes of text at a time, or one larger piece.
_BATCH_BYTES = 500_000


def spread(pieces: Iterable[Piece], stream: Input, finish: Finish) -> Iterator[SeqRecord]:
    batches = _batches(_turns(iter(pieces), stream))
    leading = list(islice(batches, 2))
    is_worth_it = len(leading) > 1 and can_start_workers()
    batches = chain((leading.pop(0) for _ in range(len(leading))), batches)
    if is_worth_it:
        turns = _from_workers(batches, stream, finish)
    else:
        turns = (turn for batch in batches for turn in batch)
    with closing(turns):
        for turn in turns:
            yield from turn.records(stream, finish)


@dataclass
class _Turn:
    """One piece, with what was said of the file since the piece before it."""

    warnings: list[Callable[[Log], None]]
    # After the last piece there is none, and there may be an error.
    piece: Piece | None
    error: Exception | None = None
    done: _Done | None = None

    def records(self, stream: Input, finish: Finish) -> Iterator[SeqRecord]:
        for warn in self.warnings:
            warn(stream.log)
        if self.error:
            raise self.error
        if self.piece:
            yield from self.done.taken(stream) if self.done else finish(self.piece, stream)
            stream.progress.reach(self.piece.share)


def _turns(pieces: Iterator[Piece], stream: Input) -> Iterator[_Turn]:
    turn = _Turn([], next(pieces, None))
    if turn.piece:
        tell_of_fasta(stream)
    while turn.piece:
        yield turn
        turn = _next_turn(pieces, stream.log)
    yield turn


def _next_turn(pieces: Iterator[Piece], log: Log) -> _Turn:
    """This runs ahead of the records, so its warnings and its error have to wait for their turn."""
    turn = _Turn([], None)
    repairs, log.repairs, log.calls = log.repairs, {}, turn.warnings
    try:
        turn.piece = next(pieces, None)
    except Exception as error:
        turn.error = error
    finally:
        log.repairs, log.calls = repairs, None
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
    batches: Iterable[list[_Turn]], stream: Input, finish: Finish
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
        paths = results_in_order(_Worker(stream, finish), jobs(folder), stream.options.jobs)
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

    def __init__(self, stream: Input, finish: Finish) -> None:
        self._finish, self._lighten = finish, stream.lighten
        self._path = stream.source if is_path(stream.source) else ""
        self._options = replace(stream.options, progress=None)
        self._counts_coding = stream.log.coding is not None
        if self._options.fasta is not None:
            self._options.fasta.let_travel()

    def __call__(self, path: str) -> str:
        with collector_paused():
            _save([piece and self._done(piece) for piece in _load(path)], path)
        return path

    def _done(self, piece: Piece) -> _Done | None:
        log = Log()
        log.calls, log.coding = [], CodingChecks() if self._counts_coding else None
        stream = Input(self._path, iter(()), self._options, log)
        try:
            with warnings.catch_warnings(record=True) as of_biopython:
                warnings.simplefilter("always")
                records = list(self._finish(piece, stream))
        except Exception:
            return None
        # The advice on a genetic code rests on earlier sequences, and the rest is not in ``calls``.
        is_unlisted = of_biopython or log.losses or log.facts or OTHER_LENGTH in log.repairs
        if stream.verdicts.code_votes or is_unlisted:
            return None
        if self._lighten:
            for record in records:
                self._lighten(record)
        return _Done(records, stream)


class _Done:
    """The records of one piece as they travel, and what their reading has to tell."""

    def __init__(self, records: list[SeqRecord], stream: Input) -> None:
        self._warnings, self._coding = stream.log.calls or [], stream.log.coding
        fasta = stream.options.fasta
        self._used_fasta = set() if fasta is None else set(fasta.used)
        self._records = [_Packed(record) for record in records]

    def taken(self, stream: Input) -> Iterator[SeqRecord]:
        for warn in self._warnings:
            warn(stream.log)
        if stream.log.coding is not None and self._coding is not None:
            stream.log.coding += self._coding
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
