"""The hierarchy of a record's features."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from Bio.SeqFeature import SeqFeature
from Bio.SeqRecord import SeqRecord

from ..collector import collector_paused
from ..errors import FormatError
from .features import first, label, with_string_lists
from .inference import inferred_parents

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


def parent_indexes(features: Sequence[SeqFeature]) -> list[list[int]]:
    """Give each feature's parents: those it names, or those inferred for flat features."""
    index_of: dict[str, int] = {}
    for index, feature in enumerate(features):
        if ids := feature.qualifiers.get("ID"):
            index_of.setdefault(ids[0], index)
    parents = []
    for feature in features:
        names = feature.qualifiers.get("Parent", ())
        if len(names) > 1:
            names = dict.fromkeys(names)
        parents.append([index_of[name] for name in names if name in index_of])
    for child, inferred in inferred_parents(features).items():
        parents[child] = inferred
    return parents


class FeatureGraph:
    """The parents and children of a record's features, as they are when the graph is made.

    Links come from the ``ID`` and ``Parent`` qualifiers. For flat features, such as GenBank's,
    they are inferred. Each method takes a feature or an ID, and ``graph[id]`` gives a feature.
    """

    def __init__(self, record: SeqRecord) -> None:
        self._features: list[SeqFeature] = list(record.features)
        with collector_paused(age=False):
            self._link()

    def _link(self) -> None:
        tidy = [with_string_lists(feature) for feature in self._features]
        self._parents = parent_indexes(tidy)
        self._children: list[list[int]] = [[] for _ in tidy]
        self._index: dict[int | str, int] = {}
        for index, feature in enumerate(self._features):
            self._index[id(feature)] = index
            if name := first(tidy[index].qualifiers, "ID"):
                self._index.setdefault(name, index)
            for parent in self._parents[index]:
                self._children[parent].append(index)

        def refuse(cycle: list[SeqFeature]) -> None:
            names = " -> ".join(label(with_string_lists(feature)) for feature in cycle)
            raise FormatError(f"parents form a cycle: {names}")

        parents_first(self._features, self.parents, refuse)

    def _find(self, feature: SeqFeature | str) -> int:
        try:
            return self._index[feature if isinstance(feature, str) else id(feature)]
        except KeyError:
            raise KeyError(f"{feature!r} is not a feature of this record") from None

    def __getitem__(self, name: str) -> SeqFeature:
        return self._features[self._find(name)]

    def __contains__(self, feature: SeqFeature | str) -> bool:
        return (feature if isinstance(feature, str) else id(feature)) in self._index

    def __iter__(self) -> Iterator[SeqFeature]:
        return iter(self._features)

    def __len__(self) -> int:
        return len(self._features)

    def _of_type(self, indexes: Sequence[int], type: str | None) -> list[SeqFeature]:
        features = [self._features[index] for index in indexes]
        return features if type is None else [one for one in features if one.type == type]

    def roots(self, type: str | None = None) -> list[SeqFeature]:
        """Return the features without a parent, or those of one type."""
        return self._of_type([index for index, up in enumerate(self._parents) if not up], type)

    def parents(self, feature: SeqFeature | str, type: str | None = None) -> list[SeqFeature]:
        return self._of_type(self._parents[self._find(feature)], type)

    def children(self, feature: SeqFeature | str, type: str | None = None) -> list[SeqFeature]:
        return self._of_type(self._children[self._find(feature)], type)

    def descendants(self, feature: SeqFeature | str, type: str | None = None) -> list[SeqFeature]:
        """Return everything below a feature, each once, in the record's order."""
        found: set[int] = set()
        pending = [self._find(feature)]
        while pending:
            new = [child for child in self._children[pending.pop()] if child not in found]
            found.update(new)
            pending += new
        return self._of_type(sorted(found), type)
