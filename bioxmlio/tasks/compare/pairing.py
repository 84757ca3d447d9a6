"""Pairs the things of one input with those of the other, in linear time."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Hashable, Iterable
from typing import Generic, NamedTuple, TypeVar

Thing = TypeVar("Thing")


class Place(NamedTuple):
    """What kind a thing is, and its span."""

    kind: str
    start: int
    end: int


class Pairing(Generic[Thing]):
    """The pairs found so far. Each way of pairing takes only what is left."""

    def __init__(self, ones: Iterable[Thing], others: Iterable[Thing]) -> None:
        self.pairs: list[tuple[Thing, Thing]] = []
        # Those that have no partner yet.
        self.ones, self.others = list(ones), list(others)

    def by(self, *keys: Callable[[Thing], Hashable]) -> Pairing[Thing]:
        """Pair those with equal keys, by each key in turn. An empty key pairs nothing."""
        for key in keys:
            if self.ones and self.others:
                self._by(key)
        return self

    def _by(self, key: Callable[[Thing], Hashable]) -> None:
        waiting: dict[Hashable, deque[Thing]] = {}
        for other in self.others:
            if value := key(other):
                waiting.setdefault(value, deque()).append(other)
        left, taken = [], set()
        for one in self.ones:
            if queue := waiting.get(key(one)):
                taken.add(id(queue[0]))
                self.pairs.append((one, queue.popleft()))
            else:
                left.append(one)
        self.ones, self.others = left, [other for other in self.others if id(other) not in taken]

    def by_overlap(self, place: Callable[[Thing], Place]) -> Pairing[Thing]:
        """Pair those of one kind whose spans overlap."""
        ones, others = (deque(sorted(side, key=place)) for side in (self.ones, self.others))
        self.ones, self.others = [], []
        while ones and others:
            one, other = place(ones[0]), place(others[0])
            if one.kind == other.kind and one.start < other.end and other.start < one.end:
                self.pairs.append((ones.popleft(), others.popleft()))
            elif (one.kind, one.end) < (other.kind, other.end):
                self.ones.append(ones.popleft())
            else:
                self.others.append(others.popleft())
        self.ones += ones
        self.others += others
        return self

    def unpaired(self) -> list[tuple[Thing, bool]]:
        """Give each that is left, and whether it is of the first input."""
        return [(one, True) for one in self.ones] + [(other, False) for other in self.others]
