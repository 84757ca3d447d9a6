"""Pairs the things of one input with those of the other, in linear time."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Hashable, Iterable
from functools import partial
from itertools import islice
from typing import Generic, NamedTuple, TypeVar

Thing = TypeVar("Thing")
_MOST_TRIED = 30


class Place(NamedTuple):
    """What kind a thing is, and its span."""

    kind: str
    start: int
    end: int

    def lies_before(self, other: Place) -> bool:
        return (self.kind, self.end) <= (other.kind, other.start)


class Pairing(Generic[Thing]):
    """The pairs found so far. Each way of pairing takes only what is left."""

    def __init__(self, ones: Iterable[Thing], others: Iterable[Thing]) -> None:
        # Tells two things that are known to be different ones, whatever they share.
        self._clash: Callable[[Thing, Thing], bool] | None = None
        self.pairs: list[tuple[Thing, Thing]] = []
        # Those that have no partner yet.
        self.ones, self.others = list(ones), list(others)

    def unless(self, clash: Callable[[Thing, Thing], bool]) -> Pairing[Thing]:
        """From now on, pair no two things that clash."""
        self._clash = clash
        return self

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
            queue = waiting.get(key(one))
            if queue and self._take(one, queue, lambda _: True):
                taken.add(id(self.pairs[-1][1]))
            else:
                left.append(one)
        self.ones, self.others = left, [other for other in self.others if id(other) not in taken]

    def _take(self, one: Thing, queue: deque[Thing], suits: Callable[[Thing], bool]) -> bool:
        """Pair a thing with the first that suits it, of those at the front of a queue."""
        for number, other in enumerate(islice(queue, _MOST_TRIED)):
            if suits(other) and not (self._clash and self._clash(one, other)):
                self.pairs.append((one, other))
                del queue[number]
                return True
        return False

    def by_overlap(self, place: Callable[[Thing], Place]) -> Pairing[Thing]:
        """Pair those of one kind whose spans overlap."""
        ones, others = sorted(self.ones, key=place), deque(sorted(self.others, key=place))
        self.ones, self.others = [], []
        for one in ones:
            own = place(one)
            while others and place(others[0]).lies_before(own):
                self.others.append(others.popleft())
            if not self._take(one, others, partial(_overlaps, own, place)):
                self.ones.append(one)
        self.others += others
        return self

    def unpaired(self) -> list[tuple[Thing, bool]]:
        """Give each that is left, and whether it is of the first input."""
        return [(one, True) for one in self.ones] + [(other, False) for other in self.others]


def _overlaps(own: Place, place: Callable[[Thing], Place], other: Thing) -> bool:
    return not (own.lies_before(place(other)) or place(other).lies_before(own))
