"""Writes a match of the usual shape, with its parts, at speed. Any other goes the general way."""

from __future__ import annotations

from ...records.features import LINKS, ends_of, parse_target
from ...records.locations import is_plain
from ...roundtrip.corrections import PREFIX
from ...streams.text import LARGEST
from ...streams.xml.text import need_no_care
from ...writing.outline import Node
from .vocabulary import ELEMENT_FOR

_TYPES = ("match", "match_part")
# A qualifier of one of these names needs the general way.
_SPECIAL_KEYS = frozenset((*ELEMENT_FOR, "db_xref", "Derives_from", "produces_seq")) - {"Name"}


def write_quickly(nodes: list[Node], seq: str, organism: str) -> str | None:
    """The nodes have no markup and no stored sequence. ``organism`` is its line, or nothing."""
    texts = [seq]
    pieces = []
    for node in nodes:
        if not (xml := _feature(node, seq, organism, texts)):
            return None
        pieces.append(xml)
    return "".join(pieces) if need_no_care(texts) else None


def _feature(node: Node, seq: str, organism: str, texts: list[str]) -> str:
    """Return nothing if the feature would not read back exactly."""
    feature, key = node.feature, node.key
    qualifiers, location = feature.qualifiers, feature.location
    if feature.type not in _TYPES or not is_plain(location) or not location.strand:
        return ""
    parents = [parent.key for parent in node.parents]
    if qualifiers.get("ID") != [key] or qualifiers.get("Parent") != (parents or None):
        return ""
    if not _SPECIAL_KEYS.isdisjoint(qualifiers):
        return ""
    texts.append(key)
    named = properties = subject = ""
    for name, values in qualifiers.items():
        if name in LINKS:
            continue
        if len(values) != 1 or name.startswith(PREFIX):
            return ""
        (value,) = values
        texts += (name, value)
        if name == "Name":
            named = f"    <name>{value}</name>\n"
        elif name != "Target":
            properties += (
                f"    <featureprop><type>{name}</type><value>{value}</value>"
                "<rank>0</rank></featureprop>\n"
            )
        elif not (subject := _subject(value)):
            return ""
    low, high = ends_of(location)
    xml = (
        f"  <feature>\n    <feature_id>{key}</feature_id>\n    <uniquename>{key}</uniquename>\n"
        f"    <type>{feature.type}</type>\n{named}{properties}{organism}"
        f"{_location(seq, int(low), int(high), location.strand, 0)}{subject}  </feature>\n"
    )
    for parent in parents:
        xml += (
            f"  <feature_relationship><subject_id>{key}</subject_id><object_id>{parent}</object_id>"
            "<type>part_of</type></feature_relationship>\n"
        )
    return xml


def _location(host: str, low: int, high: int, strand: int, rank: int) -> str:
    begin, end = (high, low) if strand < 0 else (low, high)
    return (
        f"    <featureloc><srcfeature_id>{host}</srcfeature_id><nbeg>{begin}</nbeg>"
        f"<nend>{end}</nend><strand>{strand}</strand><locgroup>0</locgroup>"
        f"<rank>{rank}</rank></featureloc>\n"
    )


def _subject(value: str) -> str:
    if (target := parse_target(value)) is None:
        return ""
    name, low, high, sign = target
    is_exact = sign and value == str(target) and name[-1] != " "
    if not (is_exact and 0 < low <= high < LARGEST):
        return ""
    return _location(name, low - 1, high, 1 if sign == "+" else -1, 1)
