"""``Bio.Phylo.PhyloXML``'s classes, with the fields they lack.

Each also has the slot ``_as_read``, for how the file put things: the spelling of a number, a
foreign attribute. A slot is not in ``__dict__``, so Bio.Phylo's searches never meet it.
"""

from __future__ import annotations

from collections.abc import Iterable
from copy import deepcopy
from typing import Any

from Bio.Phylo import BaseTree, PhyloXML

from ..collector import collector_paused
from ..errors import Log

_SLOT = ("_as_read",)


def _with_slot(base: type, **added: Any) -> type:
    return type(base.__name__, (base,), {"__slots__": _SLOT, "__module__": __name__, **added})


def _to_alignment(tree: Any) -> Any:
    """Bio.Phylo calls a row "None" if it has no accession. It gets its clade's name instead."""
    alignment = PhyloXML.Phylogeny.to_alignment(tree)
    sequences = ((clade, one) for clade in tree.find_clades() for one in clade.sequences)
    names: dict[str, list[str]] = {}
    for clade, one in sequences:
        if one.accession is None and one.mol_seq and one.mol_seq.is_aligned:
            names.setdefault(one.mol_seq.value, []).append(clade.name)
    for row in alignment:
        if row.id == "None" and names.get(str(row.seq)):
            row.id = names[str(row.seq)].pop(0) or row.id
    return alignment


def _root_with_outgroup(
    tree: Any,
    outgroup_targets: Any,
    *more_targets: Any,
    outgroup_branch_length: float | None = None,
) -> None:
    """Reroot in place, as Bio.Phylo does, but keep each support with its split."""
    from .rerooting import root_with_outgroup

    targets = [outgroup_targets, *more_targets]
    is_one = isinstance(outgroup_targets, BaseTree.TreeElement | dict | str | type)
    if isinstance(outgroup_targets, Iterable) and not is_one:
        targets[:1] = outgroup_targets
    log = Log()
    with collector_paused():
        root_with_outgroup(tree, targets, outgroup_branch_length, log)
    log.announce()


def _root_at_midpoint(tree: Any) -> None:
    """Reroot in place, halfway between the two tips that are farthest apart."""
    from .rerooting import root_at_midpoint

    log = Log()
    with collector_paused():
        root_at_midpoint(tree, log)
    log.announce()


def _deep_copy(clade: Any, memo: dict[int, Any]) -> Any:
    with collector_paused():
        return _copy_clades(clade, memo)


def _copy_clades(top: Any, memo: dict[int, Any]) -> Any:
    """Make all the clades before filling any in, so that ``deepcopy`` need not recurse."""
    originals = [top]
    memo[id(top)] = object.__new__(type(top))
    for clade in originals:
        for child in clade.clades:
            if id(child) not in memo:
                memo[id(child)] = object.__new__(type(child))
                originals.append(child)
    for clade in originals:
        copy = memo[id(clade)]
        for key, value in vars(clade).items():
            is_empty = type(value) is list and not value
            vars(copy)[key] = [] if is_empty else deepcopy(value, memo)
        if notes := as_read(clade):
            copy._as_read = deepcopy(notes, memo)
    return memo[id(top)]


Phylogeny = _with_slot(
    PhyloXML.Phylogeny,
    to_alignment=_to_alignment,
    root_with_outgroup=_root_with_outgroup,
    root_at_midpoint=_root_at_midpoint,
)
# `collapse` is one of its methods.
Clade = _with_slot(PhyloXML.Clade, collapsed=None, __deepcopy__=_deep_copy)
Taxonomy = _with_slot(PhyloXML.Taxonomy, type=None)
Sequence = _with_slot(PhyloXML.Sequence, gene_name=None)
Accession = _with_slot(PhyloXML.Accession, comment=None)
Annotation = _with_slot(PhyloXML.Annotation)
BinaryCharacters = _with_slot(PhyloXML.BinaryCharacters)
BranchColor = _with_slot(PhyloXML.BranchColor, alpha=None)
CladeRelation = _with_slot(PhyloXML.CladeRelation)
Confidence = _with_slot(PhyloXML.Confidence, stddev=None)
Date = _with_slot(PhyloXML.Date, range=None)
Distribution = _with_slot(PhyloXML.Distribution)
DomainArchitecture = _with_slot(PhyloXML.DomainArchitecture)
Events = _with_slot(PhyloXML.Events)
Id = _with_slot(PhyloXML.Id)
MolSeq = _with_slot(PhyloXML.MolSeq)
Other = _with_slot(PhyloXML.Other)
Point = _with_slot(PhyloXML.Point)
Polygon = _with_slot(PhyloXML.Polygon)
Property = _with_slot(PhyloXML.Property)
ProteinDomain = _with_slot(PhyloXML.ProteinDomain)
Reference = _with_slot(PhyloXML.Reference)
SequenceRelation = _with_slot(PhyloXML.SequenceRelation)
Uri = _with_slot(PhyloXML.Uri)


class Items(list[Any]):
    """The children of an element that only wraps a list, such as ``gained``."""

    __slots__ = _SLOT


NOTHING: dict[Any, Any] = {}


def as_read(element: Any) -> dict[Any, Any]:
    """Return the notes on an object. Do not change the result."""
    return getattr(element, "_as_read", NOTHING)


def new_property(ref: str, value: str, applies_to: str, datatype: str = "xsd:string") -> Any:
    """Bio.Phylo's constructor checks each argument, which costs more than parsing it did."""
    made: Any = object.__new__(Property)
    made.__dict__ = {
        "value": value,
        "ref": ref,
        "applies_to": applies_to,
        "datatype": datatype,
        "unit": None,
        "id_ref": None,
    }
    return made
