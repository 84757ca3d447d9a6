"""recPhyloXML: gene trees whose clades say where in a species tree each event took place."""

from __future__ import annotations

import sys
from typing import Any

from ...phylo import objects
from ...phylo.plain_trees import walk

NAMESPACE = "http://www.recg.org"
# The elements around a phylogeny, with the ``type`` that each gives it.
TREE_TYPES = {"spTree": "species tree", "recGeneTree": "gene tree"}
# What each event is in phyloXML. Older files have speciationLoss for a speciation and a loss.
_EVENTS: dict[str, dict[str, Any]] = {
    "duplication": {"duplications": 1},
    "speciation": {"speciations": 1},
    "loss": {"losses": 1},
    "speciationLoss": {"speciations": 1, "losses": 1},
    "branchingOut": {"type": "transfer"},
}


def add_events(tree: Any) -> None:
    """State as phyloXML's events what ``eventsRec`` says. That element stays too."""
    for clade in walk(tree.root):
        for other in clade.other:
            # phyloXML wants foreign elements after all its own.
            other._as_read["position"] = sys.maxsize
        lists = [other for other in clade.other if other.tag == "eventsRec"]
        found: dict[str, Any] = {}
        for event in [event for one in lists for event in one.children]:
            for key, value in _EVENTS.get(event.tag, {}).items():
                found[key] = value if key == "type" else found.get(key, 0) + value
        if found and clade.events is None:
            clade.events = objects.Events(**found)
