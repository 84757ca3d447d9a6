"""Reads the comments of Newick, NHX and Nexus as phyloXML's elements, and NHX's tags back."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import Any

from . import objects
from .losses import used_fields
from .objects import new_property
from .schema import EVENTS, SEQUENCE, TAXONOMY

# What a property applies to. phyloXML has no word for a taxon, or for a whole document.
NODE, BRANCH, TAXON, TREE, DOCUMENT = "node", "parent_branch", "other", "phylogeny", "other"
OWN_PREFIX = "newick:"
COMMENT_REF = OWN_PREFIX + "comment"
FIGTREE_COLOUR = OWN_PREFIX + "_x21_color"  # as ref_of spells !color
WEIGHT_REF = "nexus:weight"
# The note on a comment that stood between the colon and the length.
BEFORE_LENGTH = "before length"
# The note on a support, with its text and the value of that.
SPELLING = "label"
# The key of an annotation: the type of its confidence.
SUPPORTS = {"posterior": "posterior", "prob": "probability", "pp1": "pp1", "bootstrap": "bootstrap"}
NUMBER = re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
_QUOTED = r"\"[^\"]*\"|'[^']*'"
_LIST = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}"
_PAIR = re.compile(rf"([^=,]+)(?:=\s*(?:({_QUOTED}|{_LIST})\s*|([^,{{}}]*)))?(?:,|\Z)")
_PREFIXED = re.compile(r"(?!newick:)([A-Za-z][A-Za-z0-9_]*:)(.+)", re.DOTALL)
# What no version of phyloXML allows in a ref is spelt as SQL/XML spells it in a name.
_NOT_IN_REF = re.compile(r"[^A-Za-z0-9_.-]|_(?=x[0-9A-F])|^[0-9.-]|^c(?=omment$)")
_SPELT = re.compile("_x([0-9A-F]{2,5})_")
NHX_MARK = "&&NHX"
NHX_PREFIX = "NHX:"
_TAG_NAME = re.compile(r"[A-Za-z0-9_.-]+")


@lru_cache(maxsize=4096)
def ref_of(key: str) -> str:
    """Give the property for a key such as ``height_95%_HPD`` or ``dc:title``."""
    found = _PREFIXED.fullmatch(key)
    prefix, name = found.groups() if found else (OWN_PREFIX, key)
    return prefix + _NOT_IN_REF.sub(lambda sign: f"_x{ord(sign[0]):02X}_", name)


@lru_cache(maxsize=4096)
def key_of(ref: str) -> str:
    return _SPELT.sub(lambda found: chr(int(found[1], 16)), ref.removeprefix(OWN_PREFIX))


def pairs_of(comment: str) -> list[tuple[str, str | None]]:
    """Split ``&key=value,key={a,b},flag``. Give nothing if a comment is not like that."""
    if not comment.startswith("&") or comment.startswith("&&") or "=" not in comment:
        return []
    pairs: list[tuple[str, str | None]] = []
    position = 1
    while position < len(comment):
        found = _PAIR.match(comment, position)
        if not found or not found[1].strip():
            return []
        raw = found[2] or found[3]
        pairs.append((found[1].strip(), None if raw is None else raw.strip()))
        position = found.end()
    return pairs


def typed(raw: str | None) -> tuple[str, str]:
    """Give the value of an annotation, and its datatype."""
    if raw is None or raw in ("true", "false"):
        return raw or "true", "xsd:boolean"
    if NUMBER.fullmatch(raw):
        return raw, "xsd:integer" if raw.lstrip("+-").isdecimal() else "xsd:double"
    is_quoted = len(raw) > 1 and raw[0] == raw[-1] and raw[0] in "'\""
    return raw[1:-1] if is_quoted else raw, "xsd:string"


def add_annotation(holder: Any, key: str, value: str, datatype: str, place: str) -> None:
    if key in SUPPORTS and place in (NODE, BRANCH) and NUMBER.fullmatch(value):
        holder.confidences.append(new_support(value, SUPPORTS[key]))
    else:
        holder.properties.append(new_property(ref_of(key), value, place, datatype))
    # The colour of a branch counts before that of its taxon's label.
    if key == "!color" and hasattr(holder, "clades") and (place != TAXON or holder.color is None):
        holder.color = figtree_colour(value) or holder.color


def figtree_colour(text: str) -> Any:
    """FigTree writes #rrggbb, and once wrote # and Java's signed number."""
    if re.fullmatch("#[0-9A-Fa-f]{6}", text):
        return objects.BranchColor(*bytes.fromhex(text[1:]))
    if re.fullmatch("#-[0-9]{1,8}", text):
        return objects.BranchColor(*(int(text[1:]) & 0xFFFFFF).to_bytes(3, "big"))
    return None


def levels_of(colour: Any) -> tuple[int, ...] | None:
    return None if colour is None else (colour.red, colour.green, colour.blue)


def is_bracket_support(clade: Any, comment: str, place: str) -> bool:
    """RAxML writes a support as ``:0.5[92]``."""
    return place == BRANCH and bool(clade.clades and NUMBER.fullmatch(comment))


def add_comment(holder: Any, comment: str, place: str, *, before_length: bool = False) -> None:
    """Give a clade or a tree what a comment says, and keep the comment itself too."""
    if place in (NODE, BRANCH) and comment.startswith(NHX_MARK) and add_tags(holder, comment):
        return
    kept = new_property(COMMENT_REF, comment, place)
    holder.properties.append(kept)
    for key, raw in pairs_of(comment):
        kept._as_read = {"comment": comment}
        add_annotation(holder, key, *typed(raw), place)
    if before_length:
        kept._as_read = objects.as_read(kept) | {BEFORE_LENGTH: True}
    if is_bracket_support(holder, comment, place):
        holder.confidences.append(new_support(comment, "bootstrap"))


def new_support(text: str, kind: str = "unknown") -> Any:
    """Make a confidence that remembers how its number was spelt."""
    support = objects.Confidence(float(text), kind)
    if text != repr(float(text)).removesuffix(".0"):
        support._as_read = {SPELLING: (text, float(text))}
    return support


def add_plain_supports(clade: Any, supports: list[Any]) -> None:
    """Add supports that have no type, unless one only repeats a support that has."""
    if len(supports) != 1 or float(supports[0]) not in map(float, clade.confidences):
        clade.confidences[:0] = supports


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
