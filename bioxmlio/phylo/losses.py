"""Reports what a tree has and the simpler tree formats do not."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

from ..errors import Log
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
            log.lose(f"{name} of a clade, which {title} cannot hold in full", clade.name or "")


def report_tree(tree: Any, held: Collection[str], title: str, log: Log) -> None:
    for name, value in used_fields(PHYLOGENY, tree).items():
        if name not in held and name != "clade" and value is not False:
            log.lose(f"{name} of a phylogeny, which {title} cannot hold", tree.name or "")


def support_of(clade: Any, title: str, log: Log) -> float | None:
    """Give the one confidence that is written, and report any other, and its type."""
    if not clade.confidences:
        return None
    first, *rest = clade.confidences
    for other in rest:
        log.lose(
            f"a confidence after the first, which {title} cannot hold",
            f"{other.type} {float(other)}",
        )
    if first.type not in (None, "unknown") and (title, first.type) != ("NHX", "bootstrap"):
        log.lose(f"the type of a confidence, which {title} cannot hold", str(first.type))
    return float(first)
