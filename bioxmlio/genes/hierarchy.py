"""Who lies in whom: the parents and children of features, and the lineage of each."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain, count
from typing import Any, Generic, Protocol, TypeVar

from Bio.SeqFeature import SeqFeature
from Bio.SeqRecord import SeqRecord

from ..pickles import pickled_by_name
from ..records.feature_types import EXONS, GENES, LANDMARKS, TRANSCRIPTS
from ..records.features import Qualifiers, all_with_string_lists, first, label, with_string_lists
from ..records.hierarchy import parents_first
from ..reporting.errors import FormatError
from ..streams.collector import collector_paused
from .foreign_features import with_ids, with_nested
from .inferred_parents import parent_indexes

_PARTS_OF_TRANSCRIPTS = EXONS | {"CDS", "polypeptide"}
BIOTYPE_KEYS = ("transcript_biotype", "transcript_type", "biotype", "gene_biotype", "gene_type")
_MAY_SAY_PSEUDO = frozenset(("pseudo", "pseudogene", *BIOTYPE_KEYS))
_TRANS_SPLICING = re.compile("trans.?splic", re.IGNORECASE)


class Typed(Protocol):
    """A feature in any form: the rules are the same while it is read, finished or written."""

    @property
    def type(self) -> str: ...

    @property
    def qualifiers(self) -> Qualifiers: ...


# One type or several. ``None`` stands for all.
Types = str | Iterable[str] | None
Member = TypeVar("Member", bound=Typed)


def is_transcript(feature: Typed, parents: Iterable[Typed], children: Sequence[Typed]) -> bool:
    """Tell whether a feature is a transcript, whatever its type.

    It is one if it has exons, or lies between a gene and a CDS.
    """
    if feature.type in TRANSCRIPTS:
        return True
    if not children or feature.type in _PARTS_OF_TRANSCRIPTS:
        return False
    if any(parent.type in GENES for parent in parents):
        return any(child.type in EXONS or child.type == "CDS" for child in children)
    # Some files put exons right under their gene, or under their chromosome.
    if feature.type in GENES or feature.type in LANDMARKS:
        return False
    return any(child.type in EXONS for child in children)


class Lineage(Generic[Member]):
    """A feature, its parent, that parent's parent, and so on. Relatives share what lies above."""

    __slots__ = ("_is_pseudo", "above", "feature", "gene", "root", "transcript", "transcript_below")

    def __init__(self, feature: Member, above: Lineage[Member] | None, is_transcript: bool) -> None:
        self.feature = feature
        self.above = above
        self.root: Member = above.root if above else feature
        # The transcript that the feature lies in, and the one that its children lie in.
        self.transcript: Member | None = above.transcript_below if above else None
        self.transcript_below: Member | None = feature if is_transcript else self.transcript
        # The gene that it is or lies in.
        self.gene: Member | None = above.gene if above else None
        if not is_transcript and feature.type in GENES:
            self.gene = feature
        self._is_pseudo: bool | None = None

    def __iter__(self) -> Iterator[Member]:
        lineage: Lineage[Member] | None = self
        while lineage:
            yield lineage.feature
            lineage = lineage.above

    def ancestors(self) -> Iterable[Member]:
        return self.above or ()

    def inherited(self, key: str) -> str:
        """Give the nearest value of a qualifier."""
        lineage: Lineage[Member] | None = self
        while lineage:
            if (values := lineage.feature.qualifiers.get(key)) and values[0]:
                return values[0]
            lineage = lineage.above
        return ""

    def is_pseudo(self) -> bool:
        """Each link of a lineage is asked once, when that is first wanted."""
        unasked = []
        lineage: Lineage[Member] | None = self
        while lineage and lineage._is_pseudo is None:
            unasked.append(lineage)
            lineage = lineage.above
        answer = bool(lineage and lineage._is_pseudo)
        for lineage in reversed(unasked):
            answer = lineage._is_pseudo = answer or is_pseudo(lineage.feature)
        return answer


def lineage_of(
    feature: Member,
    parents_of: Callable[[Member], Sequence[Member]],
    is_transcript: Callable[[Member], bool],
    known: dict[int, Lineage[Member]],
) -> Lineage[Member]:
    """Of several parents, follow a transcript, else a gene, else the first.

    ``known`` has lineages by the identity of their feature, and gains those of the ancestors.
    """
    path = {id(feature): feature}
    parent, above = feature, None
    while above is None and (parents := parents_of(parent)):
        parent = parents[0]
        if len(parents) > 1:
            genes = (one for one in parents if one.type in GENES)
            parent = next(chain(filter(is_transcript, parents), genes), parent)
        if id(parent) in path:
            break
        above = known.get(id(parent))
        if above is None:
            path[id(parent)] = parent
    del path[id(feature)]
    for key, ancestor in reversed(path.items()):
        above = known[key] = Lineage(ancestor, above, is_transcript(ancestor))
    return Lineage(feature, above, is_transcript(feature))


def stated_biotype(feature: Typed, keys: Iterable[str]) -> str:
    """Some converters put only the type there, which is no biotype."""
    qualifiers = feature.qualifiers
    for key in keys:
        if key in qualifiers and (biotype := first(qualifiers, key)) not in ("", "gene", "mRNA"):
            return biotype
    return ""


def is_pseudo(feature: Typed) -> bool:
    """Tell whether a feature itself says that it is a pseudogene, or a part of one."""
    qualifiers = feature.qualifiers
    if "pseudogen" in feature.type:
        return True
    if qualifiers.keys().isdisjoint(_MAY_SAY_PSEUDO):
        return False
    if "pseudo" in qualifiers and first(qualifiers, "pseudo").lower() != "false":
        return True
    biotype = stated_biotype(feature, BIOTYPE_KEYS)
    # Ensembl gives proteins for these two kinds.
    is_dead = biotype.endswith("pseudogene") and not biotype.startswith(
        ("polymorphic", "translated")
    )
    return is_dead or "pseudogene" in qualifiers


def is_trans_spliced(feature: Typed) -> bool:
    qualifiers = feature.qualifiers
    if "exception" in qualifiers and any(map(_TRANS_SPLICING.search, qualifiers["exception"])):
        return True
    return "trans_splicing" in qualifiers


class Hierarchy:
    """The parents and children of some features. Unlike ``FeatureGraph``, it allows a cycle."""

    def __init__(self, features: list[SeqFeature]) -> None:
        """The features have only lists of strings as qualifiers."""
        self._features = features

    @cached_property
    def _parents(self) -> list[list[int]]:
        # To infer the parents of a whole GenBank entry takes longer than to translate it.
        with collector_paused():
            return parent_indexes(self._features)

    @cached_property
    def _index(self) -> dict[int | str, int]:
        return dict(zip(map(id, self._features), count()))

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

    def _of_type(self, indexes: Sequence[int], type: Types) -> list[SeqFeature]:
        every, features = self._features, []
        for index in indexes:
            features.append(every[index])
        if type is None:
            return features
        wanted = (type,) if isinstance(type, str) else frozenset(type)
        return [one for one in features if one.type in wanted]

    def roots(self, type: Types = None) -> list[SeqFeature]:
        """Return the features without a parent, or those of some types."""
        return self._of_type([index for index, up in enumerate(self._parents) if not up], type)

    def parents(self, feature: SeqFeature | str, type: Types = None) -> list[SeqFeature]:
        """Return the features that a feature is part of, or those of some types."""
        return self._of_type(self._parents[self._find(feature)], type)

    def children(self, feature: SeqFeature | str, type: Types = None) -> list[SeqFeature]:
        """Return the features that are part of a feature, or those of some types."""
        return self._of_type(self._children[self._find(feature)], type)

    def descendants(self, feature: SeqFeature | str, type: Types = None) -> list[SeqFeature]:
        """Return everything below a feature, each once, in the record's order."""
        found: set[int] = set()
        pending = [self._find(feature)]
        while pending:
            new = [child for child in self._children[pending.pop()] if child not in found]
            found.update(new)
            pending += new
        return self._of_type(sorted(found), type)


def parents_before_children(hierarchy: Hierarchy) -> list[SeqFeature]:
    """Order the features so, or refuse parents that form a cycle."""

    def refuse(cycle: list[SeqFeature]) -> None:
        names = " -> ".join(label(with_string_lists(feature)) for feature in cycle)
        raise FormatError(f"parents form a cycle: {names}")

    # Readers put parents first, which leaves no room for a cycle.
    for index, parents in enumerate(hierarchy._parents):
        for parent in parents:
            if parent >= index:
                return parents_first(hierarchy._features, hierarchy.parents, refuse)
    return hierarchy._features


def parent_numbers(hierarchy: Hierarchy) -> list[list[int]]:
    """Give each feature's parents by their places among the features."""
    return hierarchy._parents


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
        if not hasattr(record, "features"):
            raise TypeError(f"expected a record, not {type(record).__name__}; read gives one")
        features = with_nested(record.features)
        super().__init__(features)
        tidy = with_ids(all_with_string_lists(features))
        with collector_paused():
            self._parents = parent_indexes(tidy)
        for index, feature in enumerate(tidy):
            if name := first(feature.qualifiers, "ID"):
                self._index.setdefault(name, index)
        parents_before_children(self)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Features are found by identity, which a pickle or a deep copy does not keep."""
        self._features, self._parents = state["_features"], state["_parents"]
        self._index = {key: index for key, index in state["_index"].items() if isinstance(key, str)}
        self._index |= {id(feature): index for index, feature in enumerate(self._features)}
