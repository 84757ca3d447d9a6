"""The tags of New Hampshire eXtended, as phyloXML's elements."""

from __future__ import annotations

import re
from typing import Any

from . import objects
from .losses import used_fields
from .objects import new_property
from .schema import EVENTS, SEQUENCE, TAXONOMY

NHX_MARK = "&&NHX"
NHX_PREFIX = "NHX:"
_TAG_NAME = re.compile(r"[A-Za-z0-9_.-]+")


def add_tags(clade: Any, comment: str) -> bool:
    """Tell whether the comment was NHX."""
    mark, *fields = comment.replace("\n", "").split(":")
    tags = [field.partition("=") for field in fields]
    if mark != NHX_MARK or not all(sign and _TAG_NAME.fullmatch(tag) for tag, sign, _ in tags):
        return False
    for tag, _, value in tags:
        if not _add_tag(clade, tag, value):
            clade.properties.append(new_property(NHX_PREFIX + tag, value, "clade"))
    return True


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


def tags_of(clade: Any, held: set[str]) -> list[tuple[str, str]]:
    """Give a clade's tags, and add to ``held`` each element that they state in full."""
    tags = []
    for taxonomy in clade.taxonomies[:1]:
        name_field = "scientific_name" if taxonomy.scientific_name else "code"
        tags += [("S", getattr(taxonomy, name_field)), ("T", taxonomy.id and taxonomy.id.value)]
        rest = used_fields(TAXONOMY, taxonomy).keys() - {"id", name_field}
        if not (rest or clade.taxonomies[1:] or (taxonomy.id and taxonomy.id.provider)):
            held.add("taxonomy")
    for sequence in clade.sequences[:1]:
        accession = sequence.accession
        tags += [("GN", sequence.name), ("AC", accession and accession.value)]
        rest = used_fields(SEQUENCE, sequence).keys() - {"name", "accession"}
        if not (rest or clade.sequences[1:] or (accession and accession.source != "unknown")):
            held.add("sequence")
    if (events := clade.events) is not None:
        tags.append(("D", "Y" if events.duplications else "N" if events.speciations else None))
        if used_fields(EVENTS, events) in ({"duplications": 1}, {"speciations": 1}):
            held.add("events")
    return [(tag, str(value)) for tag, value in tags if value]
