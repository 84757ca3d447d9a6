"""Writes features that XFF holds as they are, at speed. Any other goes the general way."""

from __future__ import annotations

from ...records.feature_types import so_name
from ...records.features import ends_of
from ...records.locations import is_plain
from ...roundtrip.corrections import PREFIX
from ...streams.xml.text import need_no_care
from ...writing.outline import Node

_STRANDS = {1: ' strand="+"', -1: ' strand="-"', None: ""}


def write_quickly(root: Node) -> tuple[str, list[int | None]] | None:
    """Give the XML of a top-level feature, and the index of each feature in it."""
    pieces: list[str] = []
    texts: list[str] = []
    order: list[int | None] = []
    if not _add(root, None, "  ", pieces, texts, order) or not need_no_care(texts):
        return None
    xml = "".join(pieces)
    return None if PREFIX in xml else (xml, order)


def _add(
    node: Node,
    parents: list[str] | None,
    indent: str,
    pieces: list[str],
    texts: list[str],
    order: list[int | None],
) -> bool:
    feature, key = node.feature, node.key
    location, kind = feature.location, feature.type
    rest = dict(feature.qualifiers)
    if rest.pop("ID", None) != [key] or rest.pop("Parent", None) != parents:
        return False
    if not is_plain(location) or location.strand == 0 or so_name(kind) != kind:
        return False
    start, end = ends_of(location)
    if start >= end or not all(rest.values()):
        return False
    source, *rest["source"] = rest.get("source") or [""]
    if not source and "source" in feature.qualifiers:
        return False
    texts += (key, kind, source or kind)
    order.append(node.index)
    details = ""
    for name, values in rest.items():
        texts.append(name)
        texts += values
        for value in values:
            details += f'{indent}    <biojava:prop key="{name}">{value}</biojava:prop>\n'
    tag = "strandedFeature" if location.strand else "feature"
    pieces.append(
        f'{indent}<{tag} id="{key}"{_STRANDS[location.strand]}>\n{indent}  <type>{kind}</type>\n'
        f"{indent}  <source>{source}</source>\n"
        f'{indent}  <location><span start="{int(start) + 1}" stop="{int(end)}"/></location>\n'
    )
    if details:
        pieces.append(f"{indent}  <details>\n{details}{indent}  </details>\n")
    if node.children:
        pieces.append(f"{indent}  <featureSet>\n")
        for child in node.children:
            if not _add(child, [key], indent + "    ", pieces, texts, order):
                return False
        pieces.append(f"{indent}  </featureSet>\n")
    pieces.append(f"{indent}</{tag}>\n")
    return True
