"""phyloXML 1.00, 1.10 and 1.20 as one table, which drives the reader, writer and checks."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from Bio.Phylo import PhyloXML

from . import objects
from . import values as v
from .values import ALL, V100, V110, V120, Simple, Versions

NAMESPACE = "http://www.phyloxml.org"
SCHEMA_INSTANCE = "http://www.w3.org/2001/XMLSchema-instance"
SINCE_110 = V110 | V120


@dataclass(slots=True, eq=False)
class Field:
    """An attribute, a child element, or the text of an element."""

    xml: str
    kind: Any  # a Simple or a Complex
    attribute: str = ""  # in Python, if it differs
    many: bool = False
    versions: Versions = ALL
    # The versions that allow more than one.
    repeats_in: Versions = ALL
    # Bio.Phylo has room for one; this list takes the rest.
    overflow: str = ""
    required: bool = False
    # How many a list must have, if its parent is there.
    least: int = 0
    default: Any = None
    # Another place for a value that a later field holds too. It is written if it was read.
    alternative: bool = False
    is_simple: bool = field(init=False)
    is_free_text: bool = field(init=False)

    def __post_init__(self) -> None:
        self.attribute = self.attribute or self.xml
        self.is_simple = isinstance(self.kind, Simple)
        self.is_free_text = self.kind in (v.TEXT, v.TOKEN) and self.versions is ALL


class Complex:
    """A type of element that has attributes or children, and the class that holds it."""

    def __init__(
        self,
        python_class: type,
        attributes: tuple[Field, ...] = (),
        children: tuple[Field, ...] = (),
        text: Field | None = None,
        *,
        open_ended: bool = False,
    ) -> None:
        """An ``open_ended`` type has the list ``other``, for foreign elements."""
        self.python_class = python_class
        self.attributes = {one.xml: one for one in attributes}
        self.attribute_names = frozenset(self.attributes)
        self.children = {one.xml: one for one in children}
        self.text = text
        self.open_ended = open_ended
        fields = (*attributes, *children, *([text] if text else []))
        self.lists = ["other"] if open_ended else []
        self.lists += [one.overflow for one in children if one.overflow]
        for one in children:
            if one.many or (
                not one.is_simple and getattr(one.kind, "python_class", None) is objects.Items
            ):
                self.lists.append(one.attribute)
        self.blank = dict.fromkeys(
            one.attribute for one in fields if one.attribute not in self.lists
        )
        self.required = [one for one in fields if one.required]
        self.is_ordinary = not self.required and python_class is not objects.Items


def _value(kind: Simple) -> Field:
    return Field("", kind, "value")


def _many(xml: str, kind: Any, attribute: str = "", **more: Any) -> Field:
    return Field(xml, kind, attribute or xml + "s", many=True, **more)


def _need(xml: str, kind: Any, attribute: str = "", default: Any = None) -> Field:
    return Field(xml, kind, attribute, required=True, default=default)


CONFIDENCE = Complex(
    objects.Confidence,
    (_need("type", v.TEXT, default="unknown"), Field("stddev", v.DOUBLE, versions=V120)),
    text=_value(v.DOUBLE),
)
ID = Complex(
    objects.Id,
    (
        Field("type", v.TEXT, "provider", versions=V100, alternative=True),
        Field("provider", v.TEXT, versions=SINCE_110),
    ),
    text=_value(v.TEXT),
)
URI = Complex(objects.Uri, (Field("desc", v.TOKEN), Field("type", v.TEXT)), text=_value(v.TEXT))
PROPERTY = Complex(
    objects.Property,
    (
        _need("ref", v.REF),
        Field("unit", v.REF),
        _need("datatype", v.DATATYPE, default="xsd:string"),
        _need("applies_to", v.APPLIES_TO, default="other"),
        Field("id_ref", v.XML_NAME),
    ),
    text=_value(v.TEXT),
)
_DESC = Field("desc", v.TOKEN)
_URIS = Field("uri", URI, overflow="extra_uris", repeats_in=V120)
_PROPERTIES = _many("property", PROPERTY, "properties")
_ID_SOURCE = Field("id_source", v.XML_NAME)
_CONFIDENCE = Field("confidence", CONFIDENCE)

TAXONOMY = Complex(
    objects.Taxonomy,
    (Field("type", v.TEXT, versions=V100), _ID_SOURCE),
    (
        Field("id", ID),
        Field("code", v.TAXONOMY_CODE),
        Field("scientific_name", v.TEXT),
        Field("authority", v.TEXT, versions=SINCE_110),
        _many("common_name", v.TOKEN, repeats_in=V100 | V110),
        _many("synonym", v.TEXT, versions=SINCE_110),
        Field("rank", v.RANK),
        _URIS,
    ),
    open_ended=True,
)
ACCESSION = Complex(
    objects.Accession,
    (_need("source", v.TEXT, default="unknown"), Field("comment", v.TEXT, versions=V120)),
    text=_value(v.TEXT),
)
ANNOTATION = Complex(
    objects.Annotation,
    (
        Field("ref", v.REF),
        Field("source", v.TEXT),
        Field("evidence", v.TEXT),
        Field("type", v.TEXT),
    ),
    (_DESC, _CONFIDENCE, _PROPERTIES, _URIS),
)
DOMAIN = Complex(
    objects.ProteinDomain,
    (
        _need("from", v.POSITION, "start"),
        _need("to", v.INTEGER, "end"),
        Field("confidence", v.DOUBLE),
        Field("id", v.TEXT),
    ),
    text=_value(v.TEXT),
)
SEQUENCE = Complex(
    objects.Sequence,
    (Field("type", v.SEQUENCE_TYPE), _ID_SOURCE, Field("id_ref", v.XML_NAME)),
    (
        Field("symbol", v.SYMBOL),
        Field("accession", ACCESSION),
        Field("name", v.TOKEN),
        Field("gene_name", v.TOKEN, versions=V120),
        Field("location", v.TEXT),
        Field(
            "mol_seq",
            Complex(
                objects.MolSeq,
                (Field("is_aligned", v.BOOLEAN, versions=SINCE_110),),
                text=_value(v.RESIDUES),
            ),
        ),
        _URIS,
        _many("annotation", ANNOTATION),
        Field(
            "cross_references",
            Complex(objects.Items, children=(_many("accession", ACCESSION, "items", least=1),)),
            versions=V120,
        ),
        Field(
            "domain_architecture",
            Complex(
                objects.DomainArchitecture,
                (Field("length", v.INTEGER),),
                (_many("domain", DOMAIN, least=1),),
            ),
        ),
    ),
    open_ended=True,
)
EVENTS = Complex(
    objects.Events,
    children=(
        Field("type", v.EVENT_TYPE),
        *(Field(name, v.INTEGER) for name in ("duplications", "speciations", "losses")),
        _CONFIDENCE,
    ),
)
_STATES = ("gained", "lost", "present", "absent")
_CHARACTERS = Complex(objects.Items, children=(_many("bc", v.TEXT, "items", least=1),))
BINARY_CHARACTERS = Complex(
    objects.BinaryCharacters,
    (Field("type", v.TEXT), *(Field(f"{state}_count", v.INTEGER) for state in _STATES)),
    tuple(Field(state, _CHARACTERS) for state in _STATES),
)
POINT = Complex(
    objects.Point,
    (
        _need("geodetic_datum", v.TEXT, default="unknown"),
        Field("alt_unit", v.TEXT, versions=SINCE_110),
    ),
    (_need("lat", v.DECIMAL), _need("long", v.DECIMAL), Field("alt", v.DECIMAL)),
)
DISTRIBUTION = Complex(
    objects.Distribution,
    children=(
        _DESC,
        _many("point", POINT),
        _many("polygon", Complex(objects.Polygon, children=(_many("point", POINT, least=3),))),
    ),
)
DATE = Complex(
    objects.Date,
    (Field("unit", v.TEXT), Field("range", v.DECIMAL, versions=V100)),
    (
        _DESC,
        Field("value", v.DECIMAL),
        Field("minimum", v.DECIMAL, versions=SINCE_110),
        Field("maximum", v.DECIMAL, versions=SINCE_110),
    ),
)
COLOR = Complex(
    objects.BranchColor,
    children=(
        *(_need(name, v.BYTE) for name in ("red", "green", "blue")),
        Field("alpha", v.BYTE, versions=V120),
    ),
)
CLADE = Complex(
    objects.Clade,
    (
        Field("branch_length", v.DOUBLE, alternative=True),
        _ID_SOURCE,
        Field("collapse", v.BOOLEAN, "collapsed", versions=V120),
    ),
    (
        Field("name", v.TOKEN),
        Field("branch_length", v.DOUBLE),
        _many("confidence", CONFIDENCE),
        Field("width", v.DOUBLE),
        Field("color", COLOR, "_color"),  # what Bio.Phylo's property `color` reads
        Field("node_id", ID, versions=V100 | V110),
        _many("taxonomy", TAXONOMY, "taxonomies"),
        _many("sequence", SEQUENCE),
        Field("events", EVENTS),
        Field("binary_characters", BINARY_CHARACTERS),
        _many("distribution", DISTRIBUTION),
        Field("date", DATE),
        _many("reference", Complex(objects.Reference, (Field("doi", v.DOI),), (_DESC,))),
        _PROPERTIES,
        _many("clade", None),
    ),
    open_ended=True,
)
CLADE.children["clade"].kind = CLADE


def _relation(python_class: type, distance: Simple, kind: Simple) -> Complex:
    ends = (_need("id_ref_0", v.XML_NAME), _need("id_ref_1", v.XML_NAME))
    return Complex(
        python_class, (*ends, Field("distance", distance), _need("type", kind)), (_CONFIDENCE,)
    )


PHYLOGENY = Complex(
    # A reader makes ``phylogeny.Phylogeny``, whose rerooting needs this table.
    PhyloXML.Phylogeny,
    (
        _need("rooted", v.BOOLEAN, default=True),
        Field("rerootable", v.BOOLEAN),
        Field("branch_length_unit", v.TEXT),
        Field("type", v.TEXT),
    ),
    (
        Field("name", v.TOKEN),
        Field("id", ID),
        Field("description", v.TOKEN),
        # Bio.Phylo gives a Date here too. Its `desc` takes the text.
        Field("date", Complex(objects.Date, text=Field("", v.DATE_TIME, "desc"))),
        _many("confidence", CONFIDENCE),
        Field("clade", CLADE, "root"),
        _many("clade_relation", _relation(objects.CladeRelation, v.DOUBLE_AS_TEXT, v.TEXT)),
        _many("sequence_relation", _relation(objects.SequenceRelation, v.DOUBLE, v.RELATION_TYPE)),
        _PROPERTIES,
    ),
    open_ended=True,
)
PHYLOGENY.children["date"].kind.blank |= DATE.blank
