"""``Bio.Phylo.PhyloXML``'s classes, with the fields they lack.

Each also has the slot ``_as_read``, for how the file put things: the spelling of a number, a
foreign attribute. A slot is not in ``__dict__``, so Bio.Phylo's searches never meet it.
"""

from __future__ import annotations

from copy import deepcopy
from typing import TYPE_CHECKING, Any

from Bio.Phylo import PhyloXML

from ..pickles import classes_that_left
from ..streams.collector import collector_paused
from .supports import best_supports

_SLOT = ("_as_read",)


def _with_slot(base: type, **added: Any) -> type:
    return type(base.__name__, (base,), {"__slots__": _SLOT, "__module__": __name__, **added})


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


def _confidence(clade: Any) -> Any:
    """Of several, this is the one that standard Newick has. Bio.Phylo's own raises."""
    return (best_supports(clade) or clade.confidences or [None])[-1]


def _to_phylogeny(clade: Any, **fields: Any) -> Any:
    """Make a tree of our class, which has this clade as its root."""
    tree = classes_that_left(__name__)("Phylogeny")(root=clade, date=clade.date)
    vars(tree).update(fields)
    return tree


Clade = _with_slot(
    PhyloXML.Clade,
    # `collapse` is one of its methods.
    collapsed=None,
    confidence=vars(PhyloXML.Clade)["confidence"].getter(_confidence),
    to_phylogeny=_to_phylogeny,
    __deepcopy__=_deep_copy,
)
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


# To a type checker, this would make every name exist.
if not TYPE_CHECKING:
    __getattr__ = classes_that_left(__name__)
