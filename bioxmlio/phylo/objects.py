"""``Bio.Phylo.PhyloXML``'s classes, with the fields they lack.

Each also has the slot ``_as_read``, for how the file put things: the spelling of a number, a
foreign attribute. A slot is not in ``__dict__``, so Bio.Phylo's searches never meet it.
"""

from __future__ import annotations

from typing import Any

from Bio.Phylo import PhyloXML

_SLOT = ("_as_read",)


def _with_slot(base: type, **added: None) -> type:
    return type(base.__name__, (base,), {"__slots__": _SLOT, "__module__": __name__, **added})


Phylogeny = _with_slot(PhyloXML.Phylogeny)
Clade = _with_slot(PhyloXML.Clade, collapsed=None)  # `collapse` is one of its methods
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
