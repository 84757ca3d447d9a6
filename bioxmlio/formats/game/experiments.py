"""``experimental_analysis``, ``citation``, and other facts at the top level of a document.

Each is kept as XML, and written again for as long as the record has what it says.
"""

from __future__ import annotations

from typing import Any, NamedTuple

from Bio.SeqFeature import Reference
from Bio.SeqRecord import SeqRecord
from lxml import etree

from ...records.features import Pair, Qualifiers, annotations_of, grouped
from ...records.references import EXPERIMENTS, new_reference
from ...streams.xml.document import Element, tag_of
from ...streams.xml.text import unpadded
from .fields import CONTAINERS, read_field, xrefs_of

# What may describe a sequence from outside its element.
_OF_A_SEQUENCE = ("map_position", "source", "clone", "project")
_TAGS = ("experimental_analysis", "citation", *_OF_A_SEQUENCE)


class Facts(NamedTuple):
    """What one element says of its sequence."""

    references: list[Reference]
    experiments: list[Qualifiers]
    pairs: list[Pair]


def has_facts(element: Element) -> bool:
    return tag_of(element) in _TAGS


def facts_in(xml: str) -> Facts:
    """Take XML that we have kept, which is well formed and has no entity."""
    if not xml.startswith(tuple(f"<{tag}" for tag in _TAGS)):
        return Facts([], [], [])
    element = etree.fromstring(xml, etree.XMLParser(resolve_entities=False, huge_tree=True))
    tag = tag_of(element)
    if tag in _OF_A_SEQUENCE:
        return Facts([], [], read_field(element, tag, CONTAINERS["seq"])[0])
    if tag == "citation":
        return Facts([_reference(element, [])], [], [])
    if tag != "experimental_analysis":
        return Facts([], [], [])
    pairs = []
    for conclusion in element.iterfind("experimental_conclusion"):
        pairs += [("experiment", conclusion.text), ("id", conclusion.get("id"))]
    pairs.append(("description", element.findtext("description")))
    citations = element.findall("citation")
    for citation in citations:
        pairs += [("citation", citation.findtext("title")), ("citation_type", citation.get("type"))]
    experiment = grouped((key, unpadded(text)) for key, text in pairs if unpadded(text))
    remarks = [*experiment.get("experiment", ()), *experiment.get("description", ())]
    return Facts([_reference(one, remarks) for one in citations], [experiment], [])


def _reference(citation: Element, remarks: list[str]) -> Reference:
    def text(tag: str) -> str:
        return unpadded(citation.findtext(tag))

    return new_reference(
        title=text("title") or unpadded(citation.text),
        authors=[unpadded(author.text) for author in citation.iterfind("author")],
        journal=text("journal") or unpadded(citation.get("type")).replace("_", " "),
        volume=text("volume"),
        pages=text("pages"),
        year=text("date"),
        xrefs=xrefs_of(citation),
        remarks=remarks,
    )


def add_facts(record: SeqRecord, facts: Facts) -> None:
    annotations = annotations_of(record)
    for key, items in (("references", facts.references), (EXPERIMENTS, facts.experiments)):
        if items:
            annotations.setdefault(key, []).extend(items)
    for key, value in facts.pairs:
        if key == "organism":
            annotations.setdefault(key, value)
        else:
            annotations.setdefault("qualifiers", {}).setdefault(key, []).append(value)


def is_withdrawn(facts: Facts, record: SeqRecord) -> bool:
    """A record from before these were read has neither key, and loses nothing."""
    annotations: dict[str, Any] = annotations_of(record)
    return any(
        key in annotations and item not in annotations[key]
        for key, items in (("references", facts.references), (EXPERIMENTS, facts.experiments))
        for item in items
    )
