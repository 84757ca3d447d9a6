"""Holds a tree of an output against the tree that went in, node by node."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator
from typing import Any

from ...phylo.annotations import number_text
from ...phylo.columns import says_more
from ...phylo.comments import FIGTREE_COLOUR, figtree_colour, key_of, levels_of
from ...phylo.plain_trees import is_empty_tree, tip_label, walk
from ...phylo.schema import CLADE, PHYLOGENY, Complex
from ...pipeline.registry import Format
from ...reporting.comparison import Comparison, Difference, add_count, only_in
from ...reporting.log import Declaration
from ..compare.tree_annotations import normal_value, values_in
from ..declarations import FALSE_CLAIM, Claim, kind_covering
from .qualifiers import letters_of, shown

_NOT_COMPARED = "the ids that link the elements of a tree, and elements of other XML languages"
_ONLY_IN_PHYLOXML = "the types of supports and properties"
# The values of each field of a clade or a tree.
Fields = dict[str, set[str]]


def check_tree(
    tree: Any, name: str, declarations: list[Declaration], take: Callable[[], Any], format: Format
) -> Comparison:
    """Check one tree. ``take`` gives the next tree of the output."""
    check = _TreeCheck(declarations, is_whole=format.name == "phyloxml")
    result = Comparison(ignored=[_NOT_COMPARED, *([] if check.is_whole else [_ONLY_IN_PHYLOXML])])
    found: list[tuple[str | None, str]]
    if kind := kind_covering("tree", check.claims.get(id(tree), ())):
        words = f"{FALSE_CLAIM}: {kind.text}"
        found = [] if _has_no_name(tree) else [(None, words)]
    elif (back := take()) is None:
        found = [(None, only_in(is_first=True))]
    else:
        found = list(check.differences(tree, back, result))
        add_count(result.compared, "trees", 1)
    result.differences = [Difference("tree", name, *pair) for pair in found]
    return result


def _has_no_name(tree: Any) -> bool:
    return is_empty_tree(tree) or not (tree.root.clades or tip_label(tree.root))


class _TreeCheck:
    """The declarations about one tree, and the comparison that allows for them."""

    def __init__(self, declarations: list[Declaration], *, is_whole: bool) -> None:
        self.is_whole = is_whole
        # By the identity of a clade or the tree. Under ``None`` are those about no one of them.
        self.claims: dict[int | None, list[Claim]] = {}
        for kind, subjects, _, keys, *_ in declarations:
            for subject in subjects or [None]:
                own = self.claims.setdefault(None if subject is None else id(subject), [])
                own += [Claim(kind, tuple(keys))] if kind else []
        general = self.claims.get(None, [])
        self._is_respelt = kind_covering("text", general) is not None
        self._is_of_older_version = kind_covering("version", general) is not None
        self._lost_keys = {key for claim in general for key in claim.keys}

    def differences(
        self, tree: Any, back: Any, result: Comparison
    ) -> Iterator[tuple[str | None, str]]:
        yield from ((None, words) for words in self._of_tree(tree, back))
        if (tree.root is None) != (back.root is None):
            yield None, f"its clades are only in the {'second' if tree.root is None else 'first'}"
        pending = [] if tree.root is None or back.root is None else [(tree.root, back.root)]
        while pending:
            clade, other = pending.pop()
            chain = self._with_only_children(clade)
            clade = chain[-1]
            add_count(result.compared, "splits" if clade.clades else "tips", 1)
            for words in self._of_clade(chain, other):
                yield _name_of(clade), words
            if len(clade.clades) == len(other.clades):
                pending += list(zip(clade.clades, other.clades, strict=True))[::-1]
            else:
                yield _name_of(clade), f"has {len(other.clades)} children, not {len(clade.clades)}"

    def _with_only_children(self, clade: Any) -> list[Any]:
        """Return the clades that have become one, from the top."""
        chain = [clade]
        while len(clade.clades) == 1 and kind_covering("node", self.claims.get(id(clade), ())):
            clade = clade.clades[0]
            chain.append(clade)
        return chain

    def _of_tree(self, tree: Any, back: Any) -> Iterator[str]:
        claims = self.claims.get(id(tree), [])
        ours, theirs = self._fields(tree, PHYLOGENY), self._fields(back, PHYLOGENY)
        # Nexus needs a name for each tree, and its standard form a different one for each.
        if re.fullmatch(r"tree[0-9_]+", str(back.name)) and not tree.name:
            del theirs["name"]
        elif self._is_respelt and _begins_alike(tree.name, back.name):
            theirs["name"] = ours["name"]
        if bool(tree.rooted) != bool(back.rooted):
            if not any(claim.covers_key("rooted") for claim in claims):
                yield f"is rooted only in the {'first' if tree.rooted else 'second'}"
        yield from self._of_fields(ours, theirs, claims)

    def _of_clade(self, chain: list[Any], other: Any) -> Iterator[str]:
        clade = chain[-1]
        claims = [claim for one in chain for claim in self.claims.get(id(one), ())]
        name = clade.name if self.is_whole or clade.clades else tip_label(clade)
        if not self._is_same_name(str(name or ""), str(other.name or ""), claims):
            yield f"is named {other.name or 'nothing'} in the second"
        yield from _of_length(chain, other, claims)
        yield from self._of_supports(chain, other, claims)
        yield from self._of_fields(self._fields(clade, CLADE), self._fields(other, CLADE), claims)

    def _is_same_name(self, ours: str, theirs: str, claims: list[Claim]) -> bool:
        if ours.split() == theirs.split():
            return True
        if kind_covering("name", claims):
            return _begins_alike(ours or "tip", theirs)
        return self._is_respelt and letters_of(ours) == letters_of(theirs)

    def _of_supports(self, chain: list[Any], other: Any, claims: list[Claim]) -> Iterator[str]:
        stated = [one for clade in chain for one in _supports(clade)]
        ours, theirs = set(stated), set(_supports(other))
        declared = sum(claim.covers_key("confidence") for claim in claims)
        if theirs - ours or len(ours - theirs) > declared:
            yield f"has support {_numbers(theirs)}, not {_numbers(ours)}"
        elif declared and len(chain) == 1 and len(_supports(other)) >= len(stated):
            yield "the writer declared the loss of a support, which is not true"

    def _fields(self, holder: Any, kind: Complex) -> Fields:
        """Return the values of a clade or a tree, but not those that are compared apart."""
        apart = {"clade", "rooted", "property"}
        if kind is CLADE:
            apart |= {"name", "branch_length", *([] if self.is_whole else ["confidence"])}
        if self.is_whole:
            apart.remove("property")
        fields: Fields = {}
        for path, value in values_in(holder, kind, "", apart):
            # Version 1.00 has another word for it.
            text = "protein" if (path, value) == ("sequence type", "aa") else normal_value(value)
            fields.setdefault(path.partition(" ")[0], set()).update([text] if text else [])
        for one in [] if self.is_whole else holder.properties:
            if (
                says_more(one, holder)
                and not _is_its_colour(one, holder)
                and key_of(str(one.ref)) not in self._lost_keys
            ):
                text = f"{key_of(str(one.ref))}={normal_value(one.value)}"
                fields.setdefault("property", set()).add(text)
        return fields

    def _of_fields(self, ours: Fields, theirs: Fields, claims: list[Claim]) -> Iterator[str]:
        for name in ours | theirs:
            before, after = ours.get(name, set()), theirs.get(name, set())
            if before == after:
                continue
            lost, gained = self._without(before, after), self._without(after, before)
            if self._is_of_older_version or any(_covers_field(one, name) for one in claims):
                lost = []
                # NHX says only whether there was a duplication.
                gained = [] if (name, gained) == ("events", ["1"]) else gained
            if lost and gained:
                yield f"{name} is {shown(gained)}, not {shown(lost)}"
            elif lost or gained:
                yield f"{name} {shown(lost or gained)} {only_in(bool(lost))}"

    def _without(self, values: set[str], others: set[str]) -> list[str]:
        spell = letters_of if self._is_respelt else str
        spelt = set(map(spell, others))
        return sorted(value for value in values if spell(value) not in spelt)


def _is_its_colour(annotation: Any, holder: Any) -> bool:
    if annotation.ref != FIGTREE_COLOUR or getattr(holder, "color", None) is None:
        return False
    return levels_of(figtree_colour(str(annotation.value))) == levels_of(holder.color)


def _covers_field(claim: Claim, name: str) -> bool:
    """Tell whether a claim covers a field. One that names none is only about a unit."""
    return bool(claim.keys) and claim.covers_key(name)


def _begins_alike(ours: object, theirs: object) -> bool:
    """Tell whether a name has only gained a number, and perhaps other punctuation."""
    if not (ours and theirs):
        return False
    return bool(re.fullmatch(f"{letters_of(str(ours))}[0-9]*", letters_of(str(theirs))))


def _of_length(chain: list[Any], other: Any, claims: list[Claim]) -> Iterator[str]:
    lengths = [clade.branch_length for clade in chain if clade.branch_length is not None]
    if any(claim.covers_key("branch_length") and not claim.keys for claim in claims):
        lengths = list(filter(math.isfinite, lengths))
    ours, theirs = sum(lengths) if lengths else None, other.branch_length
    is_near = ours is not None and theirs is not None and math.isclose(ours, theirs, rel_tol=1e-13)
    before, after = ("none" if one is None else number_text(one) for one in (ours, theirs))
    if before != after and not is_near:
        yield f"has length {after}, not {before}"


def _supports(clade: Any) -> list[str]:
    return [number_text(one.value) for one in clade.confidences if one.value is not None]


def _numbers(texts: set[str]) -> str:
    return "/".join(sorted(texts)) or "none"


def _name_of(clade: Any) -> str:
    if not clade.clades:
        return f"tip {tip_label(clade) or '(unnamed)'}"
    tips = [
        tip_label(next(one for one in walk(child) if not one.clades)) for child in clade.clades[:2]
    ]
    return f"the node above {' and '.join(tips)}"
