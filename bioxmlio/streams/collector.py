"""Pauses Python's cycle collector while readers and writers build objects that form no garbage."""

from __future__ import annotations

import gc
from collections.abc import Iterable, Iterator
from typing import TypeVar

Item = TypeVar("Item")


class _Pause:
    """Only a pause that turned the collector off turns it on, so threads cannot leave it off."""

    def __init__(self) -> None:
        self._owns = False

    def __enter__(self) -> _Pause:
        self._owns = gc.isenabled()
        if self._owns:
            gc.disable()
        return self

    def __exit__(self, *_: object) -> None:
        if self._owns:
            gc.enable()

    def lifted_for(self, items: Iterable[Item]) -> Iterator[Item]:
        """Run the caller's own iterator with the collector as the caller had it."""
        iterator = iter(items)
        while True:
            self.__exit__()
            try:
                item = next(iterator)
            except StopIteration:
                return
            finally:
                self.__enter__()
            yield item


def collector_paused() -> _Pause:
    """Never hold this across a ``yield`` to the caller."""
    return _Pause()
