"""Bio.Phylo's plain trees as phyloXML objects, and phyloXML clades as NHX tags."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from Bio.Phylo import BaseTree, PhyloXML

from . import objects

NHX_MARK = "&&NHX"
NHX_PREFIX = "NHX:"
COMMENT_REF = "newick:comment"
_TAG_NAME = re.compile(r"[A-Za-z0-9_.-]+")


def walk(root: Any) -> Iterator[Any]:
    """Yield clades in preorder. Bio.Phylo's own traversals recurse."""
    pending = [] if root is None else [root]
    while pending:
        clade = pending.pop()
        yield clade
        pending += reversed(clade.clades)


def is_tree(thing: object) -> bool:
    return isinstance(thing, BaseTree.Tree | BaseTree.Clade)


def as_phylogeny(tree: Any) -> Any:
    """Return a phyloXML tree as it is, and any other with its clades still to convert."""
    if isinstance(tree, PhyloXML.Phylogeny):
        return tree
    if isinstance(tree, BaseTree.Clade):
        return objects.Phylogeny(root=tree)
    if not isinstance(tree, BaseTree.Tree):
        raise TypeError(f"expected a tree or a clade, not {type(tree).__name__}")
    phylogeny = objects.Phylogeny(tree.root, bool(tree.rooted), name=tree.name)
    if tree.id is not None:
        phylogeny.id = objects.Id(str(tree.id))
    if (weight := getattr(tree, "weight", 1)) != 1:
        phylogeny.properties.append(_property("nexus:weight", str(weight), "phylogeny"))
    return phylogeny


def as_clade(clade: Any) -> Any:
    """Convert one clade. Its list of children is shared with the original."""
    if isinstance(clade, PhyloXML.Clade):
        return clade
    converted = objects.Clade(clade.branch_length, name=clade.name, width=clade.width)
    converted.clades = clade.clades
    converted.color = clade.color
    if clade.confidence is not None:
        converted.confidences.append(objects.Confidence(clade.confidence))
    if comment := getattr(clade, "comment", None):
        add_comment(converted, str(comment).removeprefix("[").removesuffix("]"))
    return converted


def converted_copy(tree: Any) -> Any:
    """Return a phyloXML tree as it is, and a phyloXML copy of any other."""
    if isinstance(tree, PhyloXML.Phylogeny):
        return tree
    phylogeny = as_phylogeny(tree)
    phylogeny.root = as_clade(phylogeny.root)
    for clade in walk(phylogeny.root):
        clade.clades = [as_clade(child) for child in clade.clades]
    return phylogeny


def _property(ref: str, value: str, applies_to: str = "clade") -> Any:
    return objects.Property(value, ref, applies_to, "xsd:string")


def add_comment(clade: Any, comment: str) -> None:
    """Give a phyloXML clade what a Newick comment says."""
    fields = comment.split(":")
    tags = [field.partition("=") for field in fields[1:]]
    if fields[0] != NHX_MARK or not all(sign and _TAG_NAME.fullmatch(tag) for tag, sign, _ in tags):
        clade.properties.append(_property(COMMENT_REF, comment))
        return
    for tag, _, value in tags:
        if not _add_tag(clade, tag, value):
            clade.properties.append(_property(NHX_PREFIX + tag, value))


def _only(items: list[Any], python_class: type) -> Any:
    if not items:
        items.append(python_class())
    return items[0]


def _add_tag(clade: Any, tag: str, value: str) -> bool:
    if tag == "S":
        _only(clade.taxonomies, objects.Taxonomy).scientific_name = value
    elif tag == "T":
        _only(clade.taxonomies, objects.Taxonomy).id = objects.Id(value)
    elif tag == "GN":
        _only(clade.sequences, objects.Sequence).name = value
    elif tag == "AC":
        _only(clade.sequences, objects.Sequence).accession = objects.Accession(value, "unknown")
    elif tag == "D" and value.upper() in ("Y", "T"):
        clade.events = objects.Events(duplications=1)
    elif tag == "D" and value.upper() in ("N", "F"):
        clade.events = objects.Events(speciations=1)
    elif tag == "B" and re.fullmatch(r"[0-9]+\.?[0-9]*(?:[eE][+-]?[0-9]+)?", value):
        clade.confidences.append(objects.Confidence(float(value), "bootstrap"))
    else:
        return False
    return True


def taxon_name(clade: Any) -> str:
    for taxonomy in clade.taxonomies:
        for name in (taxonomy.scientific_name, taxonomy.code, *taxonomy.common_names):
            if name:
                return str(name)
    return ""


def tip_label(clade: Any) -> str:
    """Name a tip, by its taxon or its sequence if it has no name of its own."""
    names = [clade.name, taxon_name(clade)]
    for sequence in clade.sequences:
        names += [sequence.name, sequence.symbol, sequence.accession and sequence.accession.value]
    return str(next(filter(None, names), ""))
