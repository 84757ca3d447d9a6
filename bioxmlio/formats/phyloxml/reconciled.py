"""recPhyloXML: gene trees whose clades say where in a species tree each event took place."""

from __future__ import annotations

import sys
from typing import Any

from ...phylo import objects
from ...phylo.plain_trees import walk

NAMESPACE = "http://www.recg.org"
# The elements around a phylogeny, with the ``type`` that each gives it.
TREE_TYPES = {"spTree": "species tree", "recGeneTree": "gene tree"}
# In the notes on a document: it was recPhyloXML.
IS_RECONCILED = "is_reconciled"
# What each event is in phyloXML. Older files have speciationOut for branchingOut, and one name for
# an event and the loss that follows it.
_EVENTS: dict[str, dict[str, Any]] = {
    "duplication": {"duplications": 1},
    "speciation": {"speciations": 1},
    "loss": {"losses": 1},
    "branchingOut": {"type": "transfer"},
    "speciationOut": {"type": "transfer"},
    "speciationLoss": {"speciations": 1, "losses": 1},
    "speciationOutLoss": {"type": "transfer", "losses": 1},
}


def add_events_and_species(tree: Any) -> None:
    """State in phyloXML's terms what ``eventsRec`` says. That element stays too."""
    for clade in walk(tree.root):
        for other in clade.other:
            # phyloXML wants foreign elements after all its own.
            other._as_read["position"] = sys.maxsize
        events = [
            one for other in clade.other if other.tag == "eventsRec" for one in other.children
        ]
        found: dict[str, Any] = {}
        for event in events:
            for key, value in _EVENTS.get(event.tag, {}).items():
                found[key] = value if key == "type" else found.get(key, 0) + value
        if found and clade.events is None:
            clade.events = objects.Events(**found)
        if events and not clade.taxonomies and (species := _species_of(events[-1])):
            clade.taxonomies.append(objects.Taxonomy(scientific_name=species))


def _species_of(event: Any) -> str:
    """Return the node of the species tree at which an event took place, if it has one."""
    attributes = event.attributes
    return str(
        attributes.get("speciesLocation") or attributes.get("destinationSpecies", "")
    ).strip()
