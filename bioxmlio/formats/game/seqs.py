"""``seq`` and ``map_position``, in both directions."""

from __future__ import annotations

import re
from dataclasses import dataclass

from ...records.features import add_values, span
from ...records.markup import Markup, keep
from ...records.placement import Placement, placement
from ...records.sequences import UNNAMED, Sequence
from ...reporting.log import Log, kinds
from ...streams.text import whole_number
from ...streams.xml.document import Element, tag_of
from ...streams.xml.fragments import fragment, keep_inner, other_attributes, with_inner
from ...streams.xml.lines import line_of
from ...streams.xml.text import attribute_text, leaf, storable, unpadded
from .dialects import MOLECULES
from .entries import SEQUENCING_ERRORS, read_described
from .fields import CONTAINERS, Written, add_pair, child_texts, write_fields
from .spans import SpanReader, span_xml

_KNOWN_ATTRIBUTES = ("id", "length", "type", "md5checksum", "focus")
# These attributes are qualifiers too.
_FACTS = ("maturity", "transcript_function", "immigrant", "produced_by")
_USUAL_WORDS = {"protein": "aa", "DNA": "dna", "RNA": "rna"}
_ERROR_KINDS = ("deletion", "insertion", "substitution")
_BAND = re.compile(r"[0-9]+[A-F][0-9]*|[pq][0-9.]+")
_LINE_LENGTH = 100


def is_numeric_map(element: Element) -> bool:
    """Tell a place in bases from a cytological one, such as 35A."""
    numbers = [unpadded(end.text) for end in element.iterfind("span/*")]
    linear = unpadded(element.get("type")).lower() not in ("cytological", "ordering")
    return linear and any(numbers) and not all(map(_BAND.fullmatch, numbers))


def read_seq(element: Element, line: int | None, log: Log) -> tuple[Sequence, Element | None]:
    """Return the sequence, and the ``map_position`` in bases that it may hold."""
    sequence = Sequence(
        unpadded(element.get("id")) or unpadded(element.findtext("name")) or UNNAMED
    )
    if element.get("id") is None:
        log.remark(kinds.MISSING_ATTRIBUTE, "<seq> has no id", line)
    word = unpadded(element.get("type")).lower()
    sequence.molecule_type = MOLECULES.get(word, "")
    if word and word not in _USUAL_WORDS.values():
        sequence.markup["type"] = word
    if others := other_attributes(element, _KNOWN_ATTRIBUTES):
        sequence.markup["attributes"] = others
        for key in _FACTS:
            if value := unpadded(others.get(key)):
                add_pair(sequence.qualifiers, key, value)
    position = None
    for child in element:
        if child.tag == "residues" and not sequence.residues:
            sequence.set_residues(child.text, line_of(child), log)
            keep_inner(sequence.markup, "residues", child)
        elif child.tag == "map_position" and position is None and is_numeric_map(child):
            position = child
        else:
            if child.tag == "potential_sequencing_error":
                _note_error(child, sequence.markup, log)
            pairs = read_described(child, tag_of(child), CONTAINERS["seq"], sequence.markup)
            for key, value in pairs:
                add_pair(sequence.qualifiers, key, value)
    stated = unpadded(element.get("length"))
    length = whole_number(stated, "length", line, log) if stated else None
    sequence.set_claims(length, unpadded(element.get("md5checksum")) or None, line, log)
    return sequence, position


def _note_error(element: Element, markup: Markup, log: Log) -> None:
    texts, _ = child_texts(element)
    position = whole_number(texts.get("position"), "<position>", line_of(element), log)
    kind = texts.get("type", "").lower().removeprefix("nucleotide_")
    if kind not in _ERROR_KINDS:
        log.warn(kinds.UNKNOWN_SEQUENCING_ERROR, kind, line_of(element))
    elif position is not None:
        residue = texts.get("base", "").upper() or "N"
        markup.setdefault(SEQUENCING_ERRORS, []).append([kind, position, residue])


def with_error(markup: Markup, kind: str, position: int, residues: str) -> Markup:
    """Return a sequence's markup with one more sequencing error. Apollo has one for each base."""
    errors = markup.get(SEQUENCING_ERRORS, [])
    if any(position == other for _, other, _ in errors):
        return markup
    word = kind if kind == "substitution" else f"nucleotide_{kind}"
    content = leaf("type", word) + leaf("position", str(position))
    content += "" if kind == "deletion" else leaf("base", residues)
    xml = f"<potential_sequencing_error>{content}</potential_sequencing_error>"
    return markup | {
        SEQUENCING_ERRORS: [*errors, [kind, position, residues]],
        "kept": [*markup.get("kept", ()), [xml, []]],
    }


def seq_xml(sequence: Sequence, *, focus: bool) -> tuple[str, Written]:
    markup = sequence.markup
    molecule = sequence.molecule
    molecule = "protein" if "protein" in molecule.lower() else "RNA" if "RNA" in molecule else "DNA"
    word = markup.get("type", "")
    attributes = {
        "id": sequence.id,
        "length": str(sequence.claimed_length()),
        "type": word
        if word and MOLECULES.get(word, molecule) == molecule
        else _USUAL_WORDS[molecule],
        **markup.get("attributes", {}),
    }
    if checksum := sequence.claimed_checksum():
        attributes["md5checksum"] = checksum
    if focus:
        attributes["focus"] = "true"
    qualifiers, facts = dict(sequence.qualifiers), {}
    for key in [key for key in _FACTS if unpadded(attributes.get(key))]:
        value, *qualifiers[key] = qualifiers.get(key) or [attributes[key]]
        attributes[key] = storable(value) or attributes[key]
        facts[key] = [unpadded(attributes[key])]
    written = write_fields(qualifiers, markup, CONTAINERS["seq"])
    add_values(facts, written.as_read)
    written.as_read = facts
    lines = written.xml
    if residues := sequence.residues:
        rows = [residues[n : n + _LINE_LENGTH] for n in range(0, len(residues), _LINE_LENGTH)]
        lines = [*lines, with_inner(markup, "residues", "residues", "\n".join(["", *rows, ""]))]
    content = "".join([f"\n    {line}" for line in lines])
    return f"  <seq{attribute_text(attributes)}>{content}\n  </seq>\n", written


@dataclass
class MapPosition:
    """A ``map_position``: where a sequence lies on its chromosome."""

    seq: str
    place: Placement
    markup: Markup
    organism: str
    xml: str


def read_map(element: Element, seq: str, spans: SpanReader) -> MapPosition | None:
    markup: Markup = {}
    texts, _ = child_texts(element)
    numbers = element.find("span")
    location = None if numbers is None else spans.span(numbers, markup, "span")[0]
    if location is None:
        return None
    others = other_attributes(element, ("seq",))
    if others.get("type") == "tile":
        del others["type"]
    if others:
        markup["attributes"] = others
    name = texts.get("arm") or texts.get("chromosome") or texts.get("map") or None
    for child in element:
        if child.tag not in ("span", "arm"):
            keep(markup, fragment(child), [])
    place = placement(name, int(location.start), int(location.end), location.strand or 1)
    element.set("seq", element.get("seq", seq))
    return MapPosition(seq, place, markup, texts.get("organism", ""), fragment(element))


def map_xml(seq_id: str, place: Placement, markup: Markup) -> str:
    attributes = {"seq": seq_id, "type": "tile", **markup.get("attributes", {})}
    content = "".join(xml for xml, _ in markup.get("kept", ()))
    if place["sequence"]:
        content += leaf("arm", place["sequence"])
    content += span_xml(span(place["start"], place["end"], place["strand"]), markup, "span")
    return f"  <map_position{attribute_text(attributes)}>{content}</map_position>\n"
