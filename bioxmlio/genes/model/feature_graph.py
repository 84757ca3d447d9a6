"""The hierarchy of a record's features."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

from Bio.SeqFeature import SeqFeature
from Bio.SeqRecord import SeqRecord

from ...collector import collector_paused
from ...errors import FormatError
from ...pickles import pickled_by_name
from ...records.features import first, label, with_string_lists
from ...records.hierarchy import parents_first
from .inferred_parents import parent_indexes


class Hierarchy:
    """The parents and children of some features. Unlike ``FeatureGraph``, it allows a cycle."""

    def __init__(self, features: list[SeqFeature], tidy: list[SeqFeature]) -> None:
        """``tidy`` are the same features, with only lists of strings as qualifiers."""
        self._features = features
        with collector_paused():
            self._parents = parent_indexes(tidy)
        self._index: dict[int | str, int] = {id(one): n for n, one in enumerate(features)}
        for index, feature in enumerate(tidy):
            if name := first(feature.qualifiers, "ID"):
                self._index.setdefault(name, index)

    @cached_property
    def _children(self) -> list[list[int]]:
        with collector_paused():
            children: list[list[int]] = [[] for _ in self._parents]
        for index, parents in enumerate(self._parents):
            for parent in parents:
                children[parent].append(index)
        return children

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
        """Return the features that a feature is part of, or those of one type."""
        return self._of_type(self._parents[self._find(feature)], type)

    def children(self, feature: SeqFeature | str, type: str | None = None) -> list[SeqFeature]:
        """Return the features that are part of a feature, or those of one type."""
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


def refuse_cycles(graph: Hierarchy) -> None:
    def refuse(cycle: list[SeqFeature]) -> None:
        names = " -> ".join(label(with_string_lists(feature)) for feature in cycle)
        raise FormatError(f"parents form a cycle: {names}")

    # Readers put parents first, which leaves no room for a cycle.
    if any(parents and max(parents) >= index for index, parents in enumerate(graph._parents)):
        parents_first(list(graph), graph.parents, refuse)


@pickled_by_name
class FeatureGraph(Hierarchy):
    """The parents and children of a record's features, as they are when the graph is made.

    Links come from the ``ID`` and ``Parent`` qualifiers. For flat features, such as GenBank's,
    they are inferred. Each method takes a feature or an ID, and ``graph[id]`` gives a feature.

    Args:
        record: The record. It is not changed.

    Examples:
        >>> graph = bioxmlio.FeatureGraph(bioxmlio.read("examples/data/tile1.game.xml"))
        >>> [isoform.id for isoform in graph.children("lantern", "mRNA")]
        ['lantern-RA', 'lantern-RB']
    """

    def __init__(self, record: SeqRecord) -> None:
        super().__init__(list(record.features), list(map(with_string_lists, record.features)))
        refuse_cycles(self)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Features are found by identity, which a pickle or a deep copy does not keep."""
        self._features, self._parents = state["_features"], state["_parents"]
        self._index = {key: index for key, index in state["_index"].items() if isinstance(key, str)}
        self._index |= {id(feature): index for index, feature in enumerate(self._features)}
