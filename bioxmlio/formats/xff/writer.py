"""Writes records as XFF. Several records go in a DAS wrapper."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import NamedTuple

from Bio.SeqRecord import SeqRecord

from ...records.clipping import whole_features
from ...records.drafts import Draft
from ...records.feature_types import so_name
from ...records.features import (
    LINKS,
    Location,
    Qualifiers,
    annotations_of,
    first,
    new_feature,
    span,
)
from ...records.locations import extent, in_transcription_order, joined, local_parts
from ...records.markup import Markup, interleaved
from ...records.residues import segments_of, seq_of
from ...records.sequences import UNNAMED, Sequence
from ...records.unique_names import UniqueNames
from ...reporting.log import Log, kinds
from ...roundtrip.corrections import PREFIX
from ...roundtrip.header import header_for, header_text, report_unheld
from ...roundtrip.settling import corrections_for, order_patch
from ...streams.target import DECLARATION, Write
from ...streams.xml.fragments import with_inner
from ...streams.xml.text import attribute_text, escape, instruction, quote, storable
from ...writing.outline import Node, Outline
from .quick_write import write_quickly
from .vocabulary import NAMESPACE, PROPERTY_NAMESPACE

_NAMESPACES = f' xmlns="{NAMESPACE}" xmlns:biojava="{PROPERTY_NAMESPACE}"'


def write(records: Iterable[SeqRecord], out: Write, log: Log) -> Iterator[int]:
    """Yield the number of features of each record as it is written."""
    rest = (_reported(record, log) for record in records)
    leading = list(islice(rest, 2))
    markup = annotations_of(leading[0]).get("xff", {}) if leading else {}
    out(DECLARATION)
    if len(leading) == 1 and "segment" not in markup and "wrapper" not in markup:
        yield _write_record(leading[0], None, out, log)
        return
    wrapper = markup.get("wrapper", {})
    out(f"<DASFEATURES{attribute_text(wrapper.get('attributes', {}))}>\n")
    names = UniqueNames()
    for record in chain(leading, rest):
        yield _write_record(
            record, names.unique(storable(str(record.id or "")) or UNNAMED), out, log
        )
    out(_kept(wrapper) + "</DASFEATURES>\n")


def _reported(record: SeqRecord, log: Log) -> SeqRecord:
    """Report a record's losses before the next one is asked for."""
    if segments_of(seq_of(record)):
        log.lose(kinds.XFF_RESIDUES, str(record.id), of=record)
    report_unheld(record, log, own="xff")
    return record


def _kept(markup: Markup) -> str:
    return "".join([f"{xml}\n" for xml, _ in markup.get("kept", ())])


def _write_record(record: SeqRecord, segment: str | None, out: Write, log: Log) -> int:
    markup = annotations_of(record).get("xff", {})
    features = whole_features(record)
    length = len(seq_of(record))
    if segment:
        usual = {"attributes": {"start": "1", "stop": str(length)}}
        attributes = {"id": segment, **markup.get("segment", usual)["attributes"]}
        out(f"<SEGMENT{attribute_text(attributes)}>\n")
    attributes = {k: v for k, v in markup.get("attributes", {}).items() if k != "xmlns:biojava"}
    out(f"<featureSet{_NAMESPACES}{attribute_text(attributes)}>\n")
    outline = Outline.of(
        features,
        UniqueNames(),
        lambda name: storable(name) or "feature",
        markup.get("features", {}),
        log,
    )
    order = []
    for root in outline.make_nestable(repeat_exons=False):
        if "features" not in markup and (quick := write_quickly(root)):
            out(quick[0])
            order += quick[1]
            continue
        tree = _Tree(outline)
        tree.add(root, None, "  ")
        out(tree.xml())
        order += [node.index for node, _ in tree.pairs]
    header = header_for(record, Sequence(segment or UNNAMED).record(), log) | {"length": length}
    if reordered := order_patch(order):
        header["order"] = reordered
    if segment and "segment" not in markup:
        header["bare"] = True
    stored = instruction(header_text(segment or UNNAMED, header))
    ending = f"</featureSet>\n</SEGMENT>\n{stored}\n" if segment else f"  {stored}\n</featureSet>\n"
    out(_kept(markup) + ending)
    return len(features)


def _property(key: str, value: str) -> str:
    return f'<biojava:prop key="{quote(key)}">{escape(value)}</biojava:prop>'


class _Details(NamedTuple):
    """A feature's ``details``, which wait for its corrections."""

    piece: int  # their place among the pieces of XML
    lines: list[str]
    indent: str
    markup: Markup


class _Tree:
    """One top-level feature and all inside it."""

    def __init__(self, outline: Outline) -> None:
        self._outline = outline
        self.pairs: list[tuple[Node, Draft]] = []
        self._pieces: list[str] = []
        self._details: list[_Details] = []

    def xml(self) -> str:
        for details, patches in zip(self._details, corrections_for(self.pairs), strict=True):
            lines, indent = details.lines + [_property(*patch) for patch in patches], details.indent
            if lines or "details" in details.markup.get("inner", ()):
                content = "".join([f"\n{indent}    {line}" for line in lines]) + f"\n{indent}  "
                xml = with_inner(details.markup, "details", "details", content)
                self._pieces[details.piece] = f"{indent}  {xml}\n"
        return "".join(self._pieces)

    def add(self, node: Node, parent: Draft | None, indent: str) -> Draft:
        feature, markup = node.feature, self._outline.markup(node)
        qualifiers = dict(feature.qualifiers)
        as_read: Qualifiers = {"ID": [node.key]}
        word = markup.get("type", "")
        if not word or so_name(word) != feature.type:
            word = storable(feature.type) or "sequence_feature"
        lines = [with_inner(markup, "type", "type", escape(word))]
        source = storable(first(qualifiers, "source"))
        if source and not any(["source", source] in pairs for _, pairs in markup.get("kept", ())):
            as_read["source"], qualifiers["source"] = [source], qualifiers["source"][1:]
        lines.append(with_inner(markup, "source", "source", escape(first(as_read, "source"))))
        location, strand = _spans(feature.location, markup, lines)
        tag = "strandedFeature" if strand else "feature"
        if "beside" in markup or "element" in markup:
            tag = _beside(markup, qualifiers, as_read, lines) or tag
        details = _details(qualifiers, markup, as_read)
        draft = Draft(new_feature(location, so_name(word), node.key, as_read), [], {})
        if parent:
            draft.parents.append(parent)
        self.pairs.append((node, draft))
        attributes = f' id="{quote(node.key)}"' + (
            f' strand="{"+" if strand > 0 else "-"}"' if strand else ""
        )
        attributes += attribute_text(markup["attributes"]) if "attributes" in markup else ""
        content = f"\n{indent}  ".join(lines)
        self._pieces += [f"{indent}<{tag}{attributes}>\n{indent}  {content}\n", ""]
        self._details.append(_Details(len(self._pieces) - 1, details, indent, markup))
        if node.children or "set" in markup:
            inner = markup.get("set", {})
            self._pieces.append(
                f"{indent}  <featureSet{attribute_text(inner.get('attributes', {}))}>\n"
            )
            start = len(self.pairs)
            for child in node.children:
                self.add(child, draft, indent + "    ")
            if location is None:
                draft.feature.location = extent(
                    [one.feature.location for _, one in self.pairs[start:]]
                )
            self._pieces.append(f"{_kept(inner)}{indent}  </featureSet>\n")
        self._pieces.append(f"{indent}</{tag}>\n")
        return draft


def _spans(
    location: Location | None, markup: Markup, lines: list[str]
) -> tuple[Location | None, int | None]:
    """Add the location element. Return the location as it will be read, and its strand."""
    parts = local_parts(location)
    if not parts:
        return None, None
    strand = parts[0].strand or None
    ends = sorted([(min(int(part.start) + 1, int(part.end)), int(part.end)) for part in parts])
    inner = markup.get("inner", {})
    spans = "".join(
        [
            f'<span start="{start}" stop="{stop}"'
            f"{attribute_text(inner.get(f'span {start}', {}).get('attributes', {}))}/>"
            for start, stop in ends
        ]
    )
    lines.append(with_inner(markup, "location", "location", spans))
    as_read = [span(start - 1, stop, strand) for start, stop in ends]
    return as_read[0] if len(ends) == 1 else joined(in_transcription_order(as_read)), strand


def _beside(markup: Markup, qualifiers: Qualifiers, as_read: Qualifiers, lines: list[str]) -> str:
    """Add the kept elements that stand beside the details. Return the feature's element name."""
    element = str(markup.get("element", ""))
    for xml, pairs in markup.get("beside", {}).get("kept", ()):
        if all(first(qualifiers, key) == value for key, value in pairs):
            lines.append(xml)
            for key, value in pairs:
                as_read[key], qualifiers[key] = [value], qualifiers[key][1:]
        elif element == "componentFeature":
            element = ""
    return element


def _details(qualifiers: Qualifiers, markup: Markup, as_read: Qualifiers) -> list[str]:
    lines = []
    for xml, pairs in interleaved(qualifiers, markup):
        if xml is None:
            key, value = pairs[0][0], storable(pairs[0][1])
            if not (key and key.isprintable()) or key in LINKS or key.startswith(PREFIX):
                continue
            xml, pairs = _property(key, value), [(key, value)]
        lines.append(xml)
        for key, value in pairs:
            as_read.setdefault(key, []).append(value)
    return lines
