"""Pauses Python's cycle collector while readers and writers build objects that form no garbage."""

from __future__ import annotations

import gc
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

Item = TypeVar("Item")
_MANY_OBJECTS = 50_000
# Some versions of Python freeze a few objects of their own.
_FROZEN_BY_PYTHON = 1000


@contextmanager
def collector_paused() -> Iterator[bool]:
    """Never hold this across a ``yield`` to the caller."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield was_enabled
    finally:
        if was_enabled:
            if gc.get_count()[0] > _MANY_OBJECTS and gc.get_freeze_count() < _FROZEN_BY_PYTHON:
                # This ages the new objects without the scans, which cost as much as parsing.
                gc.freeze()
                gc.unfreeze()
            gc.enable()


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
