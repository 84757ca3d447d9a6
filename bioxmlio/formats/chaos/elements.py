"""Builds Chaos's elements, and works out the qualifiers that a reader will find in them."""

from __future__ import annotations

from collections.abc import Collection

from Bio.SeqFeature import SimpleLocation

from ...records.features import LINKS, Pair, Qualifiers, grouped
from ...records.markup import Markup, interleaved
from ...records.sequences import Sequence
from ...roundtrip.corrections import PREFIX
from ...streams.xml.fragments import with_inner
from ...streams.xml.text import attribute_text, escape, storable, survives
from .rows import other_location
from .vocabulary import ELEMENT_FOR, OTHER_LOCATION


def text_xml(markup: Markup, tag: str, text: str, within: str = "") -> str:
    if "inner" not in markup:
        return f"<{tag}>{escape(text)}</{tag}>"
    return with_inner(markup, f"{within}/{tag}" if within else tag, tag, escape(text))


def property_xml(key: str, value: str, rank: object) -> str:
    ranked = "" if rank == "" else f"<rank>{escape(str(rank))}</rank>"
    return (
        f"<featureprop><type>{escape(key)}</type>"
        f"<value>{escape(value)}</value>{ranked}</featureprop>"
    )


def relationship_xml(subject: str, other: str, word: str, rank: str, markup: Markup) -> str:
    parts = [("subject_id", subject), ("object_id", other), ("type", word), ("rank", rank)]
    content = "".join([text_xml(markup, tag, text, "link") for tag, text in parts if text])
    return with_inner(markup, "link", "feature_relationship", content)


def location_xml(
    host: str, part: SimpleLocation, markup: Markup, *, subject: bool = False, more: str = ""
) -> str:
    low, high, strand = int(part.start), int(part.end), part.strand or 0
    begin, end = (high, low) if strand < 0 else (low, high)
    if "inner" not in markup:
        return (
            f"<featureloc><srcfeature_id>{escape(host)}</srcfeature_id><nbeg>{begin}</nbeg>"
            f"<nend>{end}</nend><strand>{strand}</strand><locgroup>0</locgroup>"
            f"<rank>{int(subject)}</rank>{more}</featureloc>"
        )
    place = "subject" if subject else "featureloc"
    tags = ("srcfeature_id", "nbeg", "nend", "strand", "locgroup", "rank")
    values = (host, begin, end, strand, 0, int(subject))
    content = [
        text_xml(markup, tag, str(text), place) for tag, text in zip(tags, values, strict=True)
    ]
    return with_inner(markup, place, "featureloc", "".join(content) + more)


def residue_lines(sequence: Sequence, markup: Markup) -> list[str]:
    lines = [text_xml(markup, "residues", sequence.residues)] if sequence.residues else []
    lines.append(text_xml(markup, "seqlen", str(sequence.claimed_length())))
    if checksum := sequence.claimed_checksum():
        lines.append(text_xml(markup, "md5checksum", checksum))
    return lines


def feature_xml(lines: list[str], markup: Markup) -> str:
    attributes = attribute_text(markup["attributes"]) if "attributes" in markup else ""
    content = "\n    ".join(lines)
    return f"  <feature{attributes}>\n    {content}\n  </feature>\n"


def described(
    key: str, word: str, qualifiers: Qualifiers, markup: Markup, taken: Collection[str] = ()
) -> tuple[list[str], Qualifiers]:
    """Give a feature's lines and its qualifiers as read. ``taken`` elements are used otherwise."""
    lines = [text_xml(markup, "feature_id", key), text_xml(markup, "type", word)]
    direct: list[Pair] = []
    properties: Qualifiers = {}
    late: list[Pair] = []
    used = set(taken)
    # The writer adds the kept locations, which a reader takes after all else.
    located = list(filter(None, map(other_location, markup.get("locations", ()))))
    if located and OTHER_LOCATION in qualifiers:
        rest = [text for text in qualifiers[OTHER_LOCATION] if text not in located]
        qualifiers = qualifiers | {OTHER_LOCATION: rest}
    for xml, pairs in interleaved(qualifiers, markup):
        if xml is not None:
            lines.append(xml)
            (late if xml.startswith("<featureprop") else direct).extend(pairs)
            continue
        name, value = pairs[0][0], storable(pairs[0][1])
        if not (name and survives(name)) or name in LINKS or name.startswith(PREFIX):
            continue
        if value and name == "db_xref":
            lines.append(f"<feature_dbxref><dbxrefstr>{escape(value)}</dbxrefstr></feature_dbxref>")
        elif value and name in ELEMENT_FOR and name not in used and name not in properties:
            used.add(name)
            lines.append(text_xml(markup, ELEMENT_FOR[name], value))
        else:
            if name not in taken:
                properties.setdefault(name, []).append(value)
            continue
        direct.append((name, value))
    if "uniquename" not in used:
        lines.insert(1, text_xml(markup, "uniquename", key))
    as_read = grouped(direct)
    if as_read.get("uniquename") == [key]:
        del as_read["uniquename"]
    if "echo" in markup:
        echoes = [value for value in markup["echo"] if value in as_read.get("db_xref", ())]
        lines += [property_xml("db_xref", value, rank) for rank, value in enumerate(echoes)]
    for name, values in properties.items():
        ranks = markup["ranks"].get(name, ()) if "ranks" in markup else ()
        for number, value in enumerate(values):
            lines.append(
                property_xml(name, value, ranks[number] if len(ranks) == len(values) else number)
            )
        as_read.setdefault(name, []).extend(values)
    for name, value in late + [(OTHER_LOCATION, text) for text in located]:
        as_read.setdefault(name, []).append(value)
    return lines, as_read
