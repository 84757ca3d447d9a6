"""Orders things that have parents, and finds their cycles."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from Bio.SeqFeature import SeqFeature

from .features import first

Item = TypeVar("Item")


def parents_first(
    items: Sequence[Item],
    parents_of: Callable[[Item], list[Item]],
    on_cycle: Callable[[list[Item]], None],
) -> list[Item]:
    """Order items so that parents come first, moving as few as that takes.

    ``on_cycle`` gets each cycle. If it returns, the link that closes the cycle is removed.
    """
    ordered: list[Item] = []
    done: set[int] = set()
    for item in items:
        if id(item) in done:
            continue
        for parent in parents_of(item):
            if id(parent) not in done:
                _add_with_ancestors(item, parents_of, on_cycle, ordered, done)
                break
        else:
            done.add(id(item))
            ordered.append(item)
    return ordered


def _add_with_ancestors(
    item: Item,
    parents_of: Callable[[Item], list[Item]],
    on_cycle: Callable[[list[Item]], None],
    ordered: list[Item],
    done: set[int],
) -> None:
    path = [(item, iter(list(parents_of(item))))]
    depth_of = {id(item): 0}
    while path:
        current, parents = path[-1]
        parent = next((one for one in parents if id(one) not in done), None)
        if parent is None:
            path.pop()
            done.add(id(current))
            ordered.append(current)
        elif id(parent) in depth_of:
            on_cycle([*(step for step, _ in path[depth_of[id(parent)] :]), parent])
            parents_of(current)[:] = [one for one in parents_of(current) if one is not parent]
        else:
            depth_of[id(parent)] = len(path)
            path.append((parent, iter(list(parents_of(parent)))))


def model_numbers(features: Sequence[SeqFeature]) -> list[int]:
    """Give each feature a number that it shares with all that ``Parent`` links it to."""
    index_of = {first(feature.qualifiers, "ID"): index for index, feature in enumerate(features)}
    return linked_groups(
        [
            [index_of[name] for name in feature.qualifiers.get("Parent", ()) if name in index_of]
            for feature in features
        ]
    )


def linked_groups(parents: Sequence[Iterable[int]]) -> list[int]:
    """Give each item a number that it shares with all that links lead to, up or down."""
    leader = list(range(len(parents)))

    def find(index: int) -> int:
        while leader[index] != index:
            leader[index] = leader[leader[index]]
            index = leader[index]
        return index

    for index, above in enumerate(parents):
        for parent in above:
            leader[find(index)] = find(parent)
    return [find(index) for index in range(len(parents))]
