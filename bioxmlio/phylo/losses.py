"""Reports what a tree has and the simpler tree formats do not."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection
from typing import Any

from ..reporting.log import Log, kinds
from .objects import as_read
from .schema import CLADE, PHYLOGENY, Complex


def used_fields(kind: Complex, element: Any) -> dict[str, Any]:
    """Give the values that an element has, by their names in phyloXML."""
    values = vars(element)
    found = {
        field.xml: value
        for fields in (kind.attributes, kind.children)
        for field in fields.values()
        if (value := values.get(field.attribute)) is not None
        and not (isinstance(value, list) and not value)
    }
    notes = as_read(element)
    if values.get("other") or any(notes.get(key) for key in ("attributes", "before", "after")):
        found["foreign markup"] = True
    return found


def report_clade(clade: Any, held: Collection[str], title: str, log: Log) -> None:
    for name in used_fields(CLADE, clade):
        if name not in held and name not in ("name", "branch_length", "clade"):
            kind = kinds.CLADE_FIELD.fill(field=name, title=title)
            log.lose(kind, clade.name or "", of=clade, keys=[name])


def report_tree(tree: Any, held: Collection[str], title: str, log: Log) -> None:
    for name, value in used_fields(PHYLOGENY, tree).items():
        if name not in held and name != "clade" and (name, value) != ("rooted", False):
            kind = kinds.TREE_FIELD.fill(field=name, title=title)
            log.lose(kind, tree.name or "", of=tree, keys=[name])


def report_supports(
    clade: Any, others: list[Any], written: list[Any], title: str, log: Log
) -> None:
    """``others`` are the confidences that no annotation holds, and ``written`` those in a label."""
    for one in others:
        if not any(one is own for own in written):
            log.lose(
                kinds.FURTHER_CONFIDENCE.fill(title=title), f"{one.type} {float(one)}", of=clade
            )
        elif one.type not in (None, "unknown") and (title, one.type) != ("NHX", "bootstrap"):
            log.lose(kinds.CONFIDENCE_TYPE.fill(title=title), str(one.type))


def report_property_details(holder: Any, title: str, log: Log) -> None:
    for one in holder.properties:
        if one.unit or one.id_ref:
            log.lose(kinds.PROPERTY_UNIT.fill(title=title), str(one.ref), of=holder)


def warn_of_repeats(names: list[str], log: Log) -> None:
    """Other programs take no heed of letter case."""
    counts = Counter(name.casefold() for name in names)
    if len(counts) < len(names):
        example = next(name for name in names if counts[name.casefold()] > 1) or "tips have none"
        log.warn(kinds.REPEATED_TIP, example)
