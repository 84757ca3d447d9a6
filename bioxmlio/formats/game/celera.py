"""What only Celera's files say: which features are obsolete, and where contigs lie on an axis."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping

from ...reading.axes import Alignment
from ...records.feature_types import CODONS
from ...records.features import first
from ...records.markup import OBSOLETE
from ...reporting.log import Log, kinds
from ...streams.xml.document import Element
from ...streams.xml.lines import line_of
from ...streams.xml.text import attribute_text, leaf, unpadded
from .annotations import kind_of
from .entries import Entry
from .fields import CONTAINERS, property_xml, write_fields
from .spans import Relation, relation_xml

DELETED, REPLACED = "deleted", "replaced"
_NUMBER = re.compile(r"\s*[+-]?[0-9]{1,17}\s*")


def fates_stated_by(annotations: Iterable[Entry]) -> dict[str, str]:
    """Return the ids that the features of a workspace delete or replace, each with its fate."""
    fates: dict[str, str] = {}
    for entry in (inner for annotation in annotations for inner in annotation.walk()):
        fates |= dict.fromkeys(entry.replaces, DELETED if entry.is_deleted else REPLACED)
    return fates


def take_obsolete(
    entries: list[Entry], fates: Mapping[str, str], parent: str = ""
) -> Iterator[tuple[Entry, dict[str, str]]]:
    """Remove what was deleted or replaced, at any depth. Yield each with its fate and parent."""
    stated = [(entry, _fate_of(entry, fates)) for entry in entries]
    entries[:] = [entry for entry, fate in stated if not fate]
    for entry, fate in stated:
        if fate:
            yield entry, {"fate": fate, "parent": parent} if parent else {"fate": fate}
        else:
            yield from take_obsolete(entry.children, fates, entry.id)


def _fate_of(entry: Entry, fates: Mapping[str, str]) -> str:
    if entry.is_deleted:
        return DELETED
    # A new version may keep the id of the old one.
    if entry.id in fates and entry.id not in entry.replaces:
        return fates[entry.id]
    # Nothing is left of a transcript without its exons, or of a gene without its transcripts.
    below = [_fate_of(child, fates) for child in entry.children if kind_of(child) not in CODONS]
    return below[0] if below and all(below) and not entry.places else ""


def set_aside(entry: Entry, attributes: dict[str, str], log: Log) -> str:
    """Name an obsolete feature in a notice, and return it as XML that no program takes for a gene.

    Its spans are numbered as in the files that we write.
    """
    kind = kinds.REPLACED_FEATURE if attributes.get("fate") == REPLACED else kinds.DELETED_FEATURE
    name = first(entry.qualifiers, "Name") or entry.id or entry.tag
    log.warn(kind, "" if entry.id == name else entry.id, entry.line, name)
    return f"<{OBSOLETE}{attribute_text(attributes)}>{_xml_of(entry)}</{OBSOLETE}>"


def _xml_of(entry: Entry) -> str:
    fields = write_fields(entry.qualifiers, entry.markup, CONTAINERS[entry.tag])
    content = [leaf("type", entry.word)] if entry.word else []
    content += fields.xml
    content += [property_xml("property", key, value) for key, value in fields.homeless]
    for place in entry.places:
        content.append(relation_xml(Relation("query", place.seq, place.location), entry.markup))
    content += map(_xml_of, entry.children)
    attributes = ({"id": entry.id} if entry.id else {}) | entry.markup.get("attributes", {})
    return f"<{entry.tag}{attribute_text(attributes)}>{''.join(content)}</{entry.tag}>"


def alignments_in(seq: Element, axis: str, log: Log) -> Iterator[Alignment]:
    """Yield the place of each sequence that a ``seq_alignment`` puts on this one."""
    for element in seq.iterfind("seq_alignment"):
        numbers = {key: int(text) for key, text in element.items() if _NUMBER.fullmatch(text)}
        start, end = numbers.get("start"), numbers.get("end")
        if start is None or end is None or not (contig := unpadded(element.get("seq_id"))):
            continue
        own_start, own_end = numbers.get("entity_start") or 0, numbers.get("entity_end")
        own_end = own_start + abs(end - start) if own_end is None else own_end
        strand = 1 if (start <= end) == (own_start <= own_end) else -1
        low, high = sorted((start, end))
        if abs(own_end - own_start) != high - low:
            detail = f"{contig} has {abs(own_end - own_start)} bases at {low + 1}..{high} of {axis}"
            log.warn(kinds.UNEVEN_ALIGNMENT, detail, line_of(element))
        yield Alignment(contig, min(own_start, own_end), axis, low, high, strand)
