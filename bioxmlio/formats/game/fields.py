"""The elements that describe a feature, and the qualifiers they become, in both directions."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass

from lxml import etree

from ...records.features import LINKS, Pair, Qualifiers
from ...records.markup import Markup, interleaved
from ...roundtrip.corrections import PREFIX
from ...streams.xml.document import Element, tag_of
from ...streams.xml.fragments import fragment
from ...streams.xml.text import escape, leaf, quote, storable, survives, unpadded
from ...writing.private_notes import INTERNAL_NOTE
from .dialects import ELEMENTS

# Apollo's schema allows no property on a feature_span. Its qualifiers go on the element around
# it, as properties of type "span/<id>/<key>".
HOISTED = "span/"
ATTRIBUTE_QUALIFIERS = ("produces_seq", "problem")
_CELERA_ATTRIBUTES = {"type": "name", "value": "value"}
NUMBER = re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")


@dataclass(frozen=True)
class Container:
    """Where Apollo's schema lets an element put each qualifier."""

    elements: dict[str, str]  # qualifier: element
    fallback: str  # the element for any other qualifier, if there is one
    type_key: str = "type"

    def element_for(self, key: str, value: str) -> str:
        element = self.elements.get(key, self.fallback)
        fits: object
        if element == "dbxref":
            database, _, accession = value.partition(":")
            fits = database and accession and survives(database) and survives(accession)
        else:
            fits = NUMBER.fullmatch(value) if element == "score" else value
        return element if fits else self.fallback


_DESCRIBED = {"Name": "name", "Alias": "synonym", "description": "description", "note": "comment"}
_RESULT = {"Name": "name", "score": "score"}
CONTAINERS = {
    "annotation": Container(_DESCRIBED | {"db_xref": "dbxref", "gene": "gene"}, "property"),
    "feature_set": Container(_DESCRIBED | {"author": "author"}, "property"),
    "feature_span": Container({"Name": "name"}, ""),
    "result_set": Container(_RESULT, "output", "result_type"),
    "result_span": Container(_RESULT | {"result_type": "type"}, "output", "result_type"),
    "computational_analysis": Container(
        {
            "program": "program",
            "database": "database",
            "version": "version",
            "analysis_type": "type",
        },
        "property",
        "analysis_type",
    ),
    "seq": Container(
        {"Name": "name", "organism": "organism", "description": "description", "db_xref": "dbxref"},
        "",
    ),
}
_LEAF_KEYS = {"name": "Name", "synonym": "Alias", "comments": "note"}

# The qualifiers that an element gives, and whether they are all that it says.
Reading = tuple[list[Pair], bool]


def child_texts(element: Element) -> tuple[dict[str, str], bool]:
    """Give the text of each child, and whether the element holds nothing else."""
    texts: dict[str, str] = {}
    simple = not (element.keys() or unpadded(element.text))
    for child in element:
        tag = ELEMENTS.get(tag_of(child), tag_of(child))
        if tag in texts or len(child) or child.keys():
            simple = False
        texts.setdefault(tag, unpadded(child.text))
    return texts, simple


def _property(element: Element) -> Reading:
    if (name := element.get("name")) is not None:
        simple = not len(element) and {"name", "value"}.issuperset(element.keys())
        key, value = unpadded(name), unpadded(element.get("value"))
    else:
        texts, simple = child_texts(element)
        simple = simple and {"type", "value"}.issuperset(texts)
        key, value = texts.get("type", ""), texts.get("value", "")
    if key in LINKS:
        return [(f"source_{key}", value)], False
    return ([(key, value)], simple) if key else ([], False)


def _dbxref(element: Element) -> Reading:
    texts, simple = child_texts(element)
    database, accession = texts.get("xref_db", ""), texts.get("db_xref_id", "")
    value = ":".join(filter(None, (database, accession))) or unpadded(element.text)
    simple = simple and len(texts) == 2 and bool(database and accession) and ":" not in database
    return [("db_xref", value)] if value else [], simple


def _comment(element: Element) -> Reading:
    texts, simple = child_texts(element)
    text = texts.get("text") or unpadded(element.text)
    pairs = [("note", text)] if text else []
    flag = element.get("internal", texts.get("internal", ""))
    if text and flag.strip().lower() in ("true", "1"):
        pairs.append((INTERNAL_NOTE, text))
        simple = element.keys() == ["internal"] and len(element) == 1
        simple = simple and not (unpadded(element.text) or len(element[0]) or element[0].keys())
    return pairs, simple and list(texts) == ["text"]


def _xrefs_in(element: Element, key: str) -> list[Pair]:
    return [(key, xref) for one in element.iterfind("dbxref") for _, xref in _dbxref(one)[0]]


def _texts_in(element: Element, keys: dict[str, str]) -> list[Pair]:
    """``keys`` has the qualifier for each child that is wanted."""
    pairs = [(keys[tag_of(one)], unpadded(one.text)) for one in element if tag_of(one) in keys]
    return [(key, text) for key, text in pairs if text]


def _gene(element: Element) -> Reading:
    texts, _ = child_texts(element)
    name = texts.get("name") or unpadded(element.get("id"))
    association = element.get("association", "IS").strip().upper()
    if association != "IS":
        return _related_gene(element, name, association), False
    pairs = [("gene", name)] if name else []
    pairs += _xrefs_in(element, "db_xref")
    pairs += [("gene_synonym", unpadded(one.text)) for one in element.iterfind("synonym")]
    pairs += _texts_in(element, {"species": "gene_species", "description": "gene_description"})
    usual = dict(element.attrib) == {"id": name, "association": "IS"} and len(element) == 1
    return pairs, usual and list(texts) == ["name"] and not (len(element[0]) or element[0].keys())


def _related_gene(element: Element, name: str, association: str) -> list[Pair]:
    """Its details go by the association, as in ``ortholog_species``."""
    prefix = re.sub(r"\W", "_", association.lower()) or "related_gene"
    xrefs = _xrefs_in(element, f"{prefix}_db_xref")
    name = name or "".join(xref for _, xref in xrefs[:1])
    pairs = [("related_gene", name), ("related_gene_association", association), *xrefs]
    details = ("synonym", "species", "description")
    pairs += _texts_in(element, {tag: f"{prefix}_{tag}" for tag in details})
    pairs.append((f"{prefix}_annotation", unpadded(element.get("annotation"))))
    return [(key, value) for key, value in pairs if value]


def _aspect(element: Element) -> Reading:
    pairs = []
    for child in element:
        if child.tag == "dbxref":
            for _, term in _dbxref(child)[0]:
                database, _, accession = term.partition(":")
                named_twice = accession.upper().startswith(database.upper() + ":")
                pairs.append(("Ontology_term", accession if named_twice else term))
        elif (text := unpadded(child.text)) and tag_of(child).isidentifier():
            pairs.append((tag_of(child), text))
    return pairs, False


def _evidence(element: Element) -> Reading:
    words = [element.get("type"), element.get("result"), element.text]
    words += [element.findtext("description")]
    text = " ".join(filter(None, map(unpadded, words)))
    pairs = [("evidence", text)] if text else []
    return pairs + _xrefs_in(element, "evidence_db_xref"), False


def _described_by(**keys: str) -> Callable[[Element], Reading]:
    """Give each child's qualifier. An element with no children is the first of those itself."""

    def read(element: Element) -> Reading:
        if len(element):
            return _texts_in(element, keys), False
        text = unpadded(element.text)
        return [(next(iter(keys.values())), text)] if text else [], not element.keys()

    return read


def _ends(element: Element) -> list[str]:
    return list(filter(None, (unpadded(end.text) for end in element.iterfind("span/*"))))


def _clone(element: Element) -> Reading:
    pairs, simple = _described_by(description="clone")(element)
    xrefs = _xrefs_in(element, "clone_db_xref")
    pairs += [("clone", xref.partition(":")[2] or xref) for _, xref in xrefs[:1]] + xrefs
    if ends := _ends(element):
        pairs.append(("clone_span", "..".join(ends)))
    return pairs, simple


def _parent(element: Element) -> Reading:
    if not len(element):
        return _described_by(value="parent")(element)
    texts, _ = child_texts(element)
    text = ": ".join(filter(None, (texts.get("type"), texts.get("value"))))
    return [("parent", text)] if text else [], False


def _tag_residues(element: Element) -> Reading:
    pairs, simple = _described_by(residues="tag_residues")(element)
    if offset := unpadded(element.get("offset")):
        pairs.append(("tag_residues_offset", offset))
    return pairs, simple


def _cytological(element: Element) -> Reading:
    band = "-".join(_ends(element))
    text = f"{unpadded(element.findtext('map'))} {band}".strip()
    return [("map", text)] if text else [], False


_READERS: dict[str, Callable[[Element], Reading]] = {
    "property": _property,
    "output": _property,
    "parameter": lambda element: (_property(element)[0], False),
    "dbxref": _dbxref,
    "comment": _comment,
    "gene": _gene,
    "aspect": _aspect,
    "evidence": _evidence,
    "database": _described_by(name="database", date="database_date", version="database_version"),
    "source": _described_by(species="organism", tissue="tissue_type", stage="dev_stage"),
    "citation": _described_by(title="citation"),
    "clone": _clone,
    "parent": _parent,
    "tag_residues": _tag_residues,
    "map_position": _cytological,
}


def xrefs_of(element: Element) -> list[str]:
    return [xref for _, xref in _xrefs_in(element, "")]


def read_field(element: Element, tag: str, container: Container) -> Reading:
    """Read one child. It is plain if the writer would put its qualifier in such an element."""
    if tag in _READERS and (tag != "source" or len(element)):
        pairs, simple = _READERS[tag](element)
    else:
        key = container.type_key if tag == "type" else _LEAF_KEYS.get(tag, tag)
        text = "" if len(element) else unpadded(element.text)
        pairs = [(key, text)] if text and key not in LINKS and tag.isidentifier() else []
        simple = not (len(element) or element.keys())
    if not pairs:
        return [], simple and tag in container.elements.values()
    key, value = pairs[0]
    if key.startswith((PREFIX, HOISTED)):
        return pairs, True
    usual = container.element_for(key, value)
    if tag in ("property", "output"):
        own_place = key in ATTRIBUTE_QUALIFIERS or usual not in ("property", "output", "score")
        return pairs, simple and not own_place
    return pairs, simple and usual == tag


def add_pair(qualifiers: Qualifiers, key: str, value: str) -> None:
    if key not in qualifiers:
        qualifiers[key] = [value]
    # Apollo states a score twice: as an element and as an output.
    elif key != "score" or qualifiers[key] != [value]:
        qualifiers[key].append(value)


def property_xml(element: str, key: str, value: str) -> str:
    return f"<{element}><type>{escape(key)}</type><value>{escape(value)}</value></{element}>"


def _field_xml(element: str, key: str, value: str) -> str:
    if element in ("property", "output"):
        return property_xml(element, key, value)
    if element == "dbxref":
        database, _, accession = value.partition(":")
        return f"<dbxref>{leaf('xref_db', database)}{leaf('db_xref_id', accession)}</dbxref>"
    if element == "comment":
        return f"<comment>{leaf('text', value)}</comment>"
    if element == "gene":
        return f'<gene id="{quote(value)}" association="IS">{leaf("name", value)}</gene>'
    if element == "score":
        return leaf("score", value) + property_xml("output", key, value)
    return leaf(element, value)


@dataclass
class Written:
    """Qualifiers as elements, and the qualifiers that a reader will make of those."""

    xml: list[str]
    as_read: Qualifiers
    # Qualifiers that this element has no place for.
    homeless: list[Pair]


def _is_comment(pair: Pair, qualifiers: Qualifiers, container: Container) -> bool:
    """Tell whether a note, or the flag that repeats it, is written as a ``comment``."""
    key, value = pair
    if key not in ("note", INTERNAL_NOTE) or value not in qualifiers.get("note", ()):
        return False
    return container.element_for("note", storable(value)) == "comment"


def _in_both_forms(xml: str) -> str:
    """Add Apollo's ``type`` and ``value`` to a kept property of Celera's. It fails without them."""
    if not xml.startswith(("<property ", "<output ")):
        return xml
    element = etree.fromstring(xml)
    if element.get("name") is None or element.find("type") is not None:
        return xml
    for place, (tag, attribute) in enumerate(_CELERA_ATTRIBUTES.items()):
        element.insert(place, etree.Element(tag))
        element[place].text = element.get(attribute)
    return fragment(element)


def drop_second_form(element: Element) -> None:
    """Undo ``_in_both_forms``."""
    stated = [(tag, unpadded(element.get(name))) for tag, name in _CELERA_ATTRIBUTES.items()]
    if [(child.tag, unpadded(child.text)) for child in element[:2]] == stated:
        del element[:2]


def write_fields(qualifiers: Qualifiers, markup: Markup, container: Container) -> Written:
    written = Written([], {}, [])
    internal = qualifiers.get(INTERNAL_NOTE, ())
    for xml, pairs in interleaved(qualifiers, markup):
        if xml is None and pairs[0][1] in internal and _is_comment(pairs[0], qualifiers, container):
            key, value = pairs[0][0], storable(pairs[0][1])
            if key == INTERNAL_NOTE:
                continue
            xml = f'<comment internal="true">{leaf("text", value)}</comment>'
            pairs = [(key, value), (INTERNAL_NOTE, value)]
        elif xml is None:
            key, value = pairs[0][0], storable(pairs[0][1])
            if not (key and survives(key)) or key in LINKS or key.startswith((PREFIX, HOISTED)):
                continue
            element = container.element_for(key, value)
            if element == "score" and key in written.as_read:
                element = container.fallback
            if not element:
                written.homeless.append((key, value))
                continue
            xml, pairs = _field_xml(element, key, value), [(key, value)]
        written.xml.append(_in_both_forms(xml))
        for key, value in pairs:
            add_pair(written.as_read, key, value)
    return written
