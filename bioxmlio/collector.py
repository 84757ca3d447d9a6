"""Pauses Python's cycle collector while readers and writers build objects that form no garbage."""

from __future__ import annotations

import gc
import math
from collections.abc import Iterable, Iterator
from typing import TypeVar

Item = TypeVar("Item")
_MANY_OBJECTS = 1500
# Some versions of Python freeze a few objects of their own.
_FROZEN_BY_PYTHON = 1000
_AGED_PER_COLLECTION = 5_000_000
_aged = 0


class _Pause:
    """Only a pause that turned the collector off turns it on, so threads cannot leave it off."""

    def __init__(self, age: bool) -> None:
        self._age = age
        self._owns = False
        self._young_before = 0

    def __enter__(self) -> _Pause:
        self._owns = gc.isenabled()
        if self._owns:
            gc.disable()
            self._young_before = gc.get_count()[0]
        return self

    def __exit__(self, *_: object) -> None:
        try:
            many = self._owns and self._age and _objects_worth_ageing(self._young_before)
            if many and gc.get_freeze_count() < _FROZEN_BY_PYTHON:
                _age_new_objects(many)
        finally:
            self._lift()

    def _lift(self) -> None:
        if self._owns:
            gc.enable()

    def lifted_for(self, items: Iterable[Item]) -> Iterator[Item]:
        """Run the caller's own iterator with the collector as the caller had it."""
        iterator = iter(items)
        while True:
            self._lift()
            try:
                item = next(iterator)
            except StopIteration:
                return
            finally:
                self.__enter__()
            yield item


def collector_paused(*, age: bool = True) -> _Pause:
    """Never hold this across a ``yield`` to the caller.

    Ageing now and then costs a scan of the whole heap, which a task that leaves few objects
    should not pay for.
    """
    return _Pause(age)


def _objects_worth_ageing(young_before: int) -> int:
    """Count those of one large record, or of the many small ones that make a full scan due."""
    young, _, middle_scans = gc.get_count()
    # The caller's own objects do not count, or its garbage might never meet a young scan.
    if young - young_before > _MANY_OBJECTS:
        return young
    thresholds = gc.get_threshold()
    return math.prod(thresholds) if middle_scans >= thresholds[2] else 0


def _age_new_objects(count: int) -> None:
    """Move them to the oldest generation without the scans, which cost as much as parsing."""
    global _aged
    due = _aged > _AGED_PER_COLLECTION
    _aged = 0 if due else _aged + count
    if not due:
        gc.freeze()
        gc.unfreeze()
    else:
        # Ageing resets the collector's counts, so it would never get to a full collection.
        gc.collect()
