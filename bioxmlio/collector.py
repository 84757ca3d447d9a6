"""Pauses Python's cycle collector while readers and writers build objects that form no garbage."""

from __future__ import annotations

import gc
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

Item = TypeVar("Item")
_MANY_OBJECTS = 5000
# Some versions of Python freeze a few objects of their own.
_FROZEN_BY_PYTHON = 1000
_AGED_PER_COLLECTION = 5_000_000
_aged = 0


@contextmanager
def collector_paused(age: bool = True) -> Iterator[bool]:
    """Never hold this across a ``yield`` to the caller.

    Ageing now and then costs a scan of the whole heap, which a short task should not pay for.
    """
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield was_enabled
    finally:
        if was_enabled:
            many = gc.get_count()[0] > _MANY_OBJECTS
            if age and many and gc.get_freeze_count() < _FROZEN_BY_PYTHON:
                _age_new_objects()
            gc.enable()


def _age_new_objects() -> None:
    """Move them to the oldest generation without the scans, which cost as much as parsing."""
    global _aged
    due = _aged > _AGED_PER_COLLECTION
    _aged = 0 if due else _aged + gc.get_count()[0]
    if not due:
        gc.freeze()
        gc.unfreeze()
    else:
        # Ageing resets the collector's counts, so it would never get to a full collection.
        gc.collect()


def with_collector(items: Iterable[Item], enabled: bool) -> Iterator[Item]:
    """Within a pause, run the caller's own iterator with the collector as the caller had it."""
    iterator = iter(items)
    while True:
        if enabled:
            gc.enable()
        try:
            item = next(iterator)
        except StopIteration:
            return
        finally:
            gc.disable()
        yield item
