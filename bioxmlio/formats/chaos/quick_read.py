"""Reads features and relationships of the usual shape at speed.

lxml has parsed the element, and patterns then match lxml's own serialisation of it. That costs
far less than visiting each child. Anything else goes the general way, with the same result.
"""

from __future__ import annotations

import re

from lxml import etree

from ...model.features import span
from ...model.types import so_name
from ...streams.xml_in import PLAIN_TEXT, Element
from .rows import Relationship, Row, add_properties
from .vocabulary import relation_word

_NUMBER = r"(-?[0-9]{1,18})"


def _any_order(children: dict[str, str], *repeatable: str) -> str:
    """Match children in any order, each at most once. Each gives one group."""
    once = [
        f"<{tag}>(?({number})(?!)){content}</{tag}>"
        for number, (tag, content) in enumerate(children.items(), 1)
    ]
    return f"(?:{'|'.join([*once, *repeatable])})+"


_LEAVES = "feature_id type name uniquename organismstr is_analysis seqlen md5checksum".split()
_FEATURE = re.compile(
    "<feature>"
    + _any_order(
        dict.fromkeys(_LEAVES, PLAIN_TEXT) | {"residues": "([^<&]*)"},
        r"<featureprop><type>[^<]+</type><value>[^<]+</value>(?:<rank>\d+</rank>)?</featureprop>",
        r"<featureloc>(?:<\w+>[^<]+</\w+>)+</featureloc>",
        r"<feature_dbxref><dbxrefstr>[^<&\s]+</dbxrefstr></feature_dbxref>",
    )
    + "</feature>"
)
_PLACES = {"srcfeature_id": PLAIN_TEXT, "nbeg": _NUMBER, "nend": _NUMBER, "strand": "(-?1)"}
_LOCATION = re.compile(
    f"<featureloc>{_any_order(_PLACES | {'rank': '([01])', 'locgroup': '(0)'})}</featureloc>"
)
_PROPERTY = re.compile(
    rf"<featureprop><type>{PLAIN_TEXT}</type><value>{PLAIN_TEXT}</value>(?:<rank>(\d+))?"
)
_DBXREF = re.compile("<dbxrefstr>([^<]+)")
_LINK_PARTS = dict.fromkeys(("subject_id", "object_id", "type", "rank"), PLAIN_TEXT)
_RELATIONSHIP = re.compile(
    f"<feature_relationship>{_any_order(_LINK_PARTS)}</feature_relationship>"
)


def quick_relationship(element: Element) -> Relationship | None:
    found = _RELATIONSHIP.match(etree.tostring(element, encoding=str))
    if found is None:
        return None
    subject, other, word, rank = found.groups()
    if not (subject and other and word):
        return None
    return Relationship(subject, other, relation_word(word), rank or "", {}, element.sourceline)


def quick_row(element: Element) -> Row | None:
    text = etree.tostring(element, encoding=str)
    found = _FEATURE.match(text)
    if found is None:
        return None
    key, word, name, unique, organism, computed, length, checksum, residues = found.groups()
    if not (key and word):
        return None
    row = Row(element.sourceline, key, word, so_name(word), organism or "", residues or "")
    qualifiers = row.qualifiers
    if name:
        qualifiers["Name"] = [name]
    if unique and unique != key:
        qualifiers["uniquename"] = [unique]
    if computed:
        qualifiers["is_analysis"] = [computed]
    if length:
        qualifiers["seqlen"] = [length]
    if checksum:
        qualifiers["md5checksum"] = [checksum]
    if "<dbxrefstr>" in text:
        qualifiers["db_xref"] = _DBXREF.findall(text)
    if count := text.count("<featureprop>"):
        properties = _PROPERTY.findall(text)
        if len(properties) != count or not add_properties(row, properties, None):
            return None
    locations = _LOCATION.findall(text)
    if len(locations) != text.count("<featureloc>"):
        return None
    for host, nbeg, nend, strand, rank, _ in locations:
        if not (host and nbeg and nend):
            return None
        begin, end = int(nbeg), int(nend)
        if begin == end or strand == ("-1" if begin < end else "1"):
            return None
        if rank != "1":
            where = span(begin, end, 1) if begin < end else span(end, begin, -1)
            row.places.append((host, where))
        elif row.subject or "Target" in qualifiers:
            return None
        else:
            row.subject = host
            ends = f"{begin + 1} {end} +" if begin < end else f"{end + 1} {begin} -"
            qualifiers["Target"] = [f"{host} {ends}"]
    return row
