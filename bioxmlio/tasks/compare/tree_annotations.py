"""What a tree says of its nodes and branches, in a form that any two formats agree on."""

from __future__ import annotations

from collections.abc import Container, Iterator
from typing import Any

from ...phylo.annotations import number_text
from ...phylo.branches import is_of_branch
from ...phylo.columns import says_more
from ...phylo.comments import NUMBER, key_of
from ...phylo.schema import EVENTS, SEQUENCE, TAXONOMY, Complex

# The values that a node, a branch or a tree has under each name.
Facts = dict[str, list[str]]
COMPARED = "inner names, properties, taxa, sequences and events"
NOT_COMPARED = "colours, widths, dates, distributions, references and binary characters"


def add_node_facts(clade: Any, facts: Facts) -> None:
    found = [("name", clade.name)] if clade.clades and clade.name else []
    for taxonomy in clade.taxonomies:
        found += values_in(taxonomy, TAXONOMY, "taxon")
    for sequence in clade.sequences:
        found += values_in(sequence, SEQUENCE, "sequence")
    if clade.events is not None:
        found += values_in(clade.events, EVENTS, "events")
    for key, value in found:
        facts.setdefault(key, []).append(normal_value(value))
    _add_properties([one for one in clade.properties if not is_of_branch(one)], clade, facts)


def add_branch_facts(clade: Any, facts: Facts) -> None:
    _add_properties(list(filter(is_of_branch, clade.properties)), clade, facts)


def add_tree_facts(tree: Any, facts: Facts) -> None:
    _add_properties(tree.properties, tree, facts)


def _add_properties(properties: list[Any], holder: Any, facts: Facts) -> None:
    for one in properties:
        if says_more(one, holder):
            value = normal_value(one.value) + (f" {one.unit}" if one.unit else "")
            facts.setdefault(f"property {key_of(str(one.ref))}", []).append(value)


def values_in(
    element: Any, kind: Complex, path: str, without: Container[str] = ()
) -> Iterator[tuple[str, Any]]:
    """Yield each value in an element, under the names that lead to it."""
    fields = [*kind.attributes.values(), *kind.children.values(), *filter(None, [kind.text])]
    for field in fields:
        # An id only links things inside one file, and may be numbered anew.
        if field.alternative or field.xml in ("id_source", "id_ref") or field.xml in without:
            continue
        value = element if isinstance(element, list) else getattr(element, field.attribute, None)
        values = list(value or ()) if field.many else [value]
        values += getattr(element, field.overflow, []) if field.overflow else []
        name = f"{path} {field.xml}".strip()
        for one in values:
            if one is None or one == field.default:
                continue
            if field.is_simple:
                yield name, field.kind.format(one)
            else:
                yield from values_in(one, field.kind, name)


def normal_value(value: Any) -> str:
    """Formats differ in white space, and in how they spell a number."""
    text = " ".join(str("" if value is None else value).split())
    is_fraction = NUMBER.fullmatch(text) and not text.lstrip("+-").isdecimal()
    return number_text(float(text)) if is_fraction else text


def changed_facts(ours: Facts, theirs: Facts) -> Iterator[str]:
    for key in ours | theirs:
        before, after = (sorted(set(facts.get(key, ()))) for facts in (ours, theirs))
        if not (before and after):
            which = "first" if before else "second"
            yield f"{key} {_shown(before or after)} is only in the {which}"
        elif before != after:
            gone, new = (
                [one for one in some if one not in others] or some
                for some, others in ((before, after), (after, before))
            )
            yield f"{key} is {_shown(new)}, not {_shown(gone)}"


def _shown(values: list[str]) -> str:
    return ", ".join(repr(one if len(one) <= 40 else one[:37] + "...") for one in values[:3])
