"""Writes records as Chaos-XML."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from Bio.SeqFeature import AfterPosition, BeforePosition, ExactPosition, SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord

from ...genes.complete.completion import Completion
from ...records.clipping import frame_of, whole_features
from ...records.drafts import Draft, StatedPart
from ...records.feature_types import TRANSCRIPTS, so_name
from ...records.features import (
    Qualifiers,
    annotations_of,
    first,
    format_target,
    new_feature,
    parse_target,
    span,
)
from ...records.locations import extent, local_parts, with_partial_ends
from ...records.markup import Markup
from ...records.placement import PLACEMENTS, Placement
from ...records.residues import seq_of
from ...records.sequences import (
    METADATA,
    UNNAMED,
    Sequence,
    organism_text,
    other_sequences,
    product_name,
    protein_of,
)
from ...records.unique_names import UniqueNames
from ...reporting.log import Log, kinds
from ...roundtrip.edited_proteins import add_protein_checksums
from ...roundtrip.header import add_segments, header_for, header_text, report_unheld
from ...roundtrip.settling import corrections_for, order_patch
from ...streams.target import DECLARATION, Write
from ...streams.xml.text import attribute_text, instruction, leaf, storable, survives
from ...writing.outline import Node, Outline
from ...writing.scaffolds import add_exons, add_transcripts
from .elements import (
    described,
    feature_xml,
    location_xml,
    property_xml,
    relationship_xml,
    residue_lines,
    text_xml,
)
from .quick_write import write_quickly
from .statements import completion_for
from .vocabulary import PARTIAL_ENDS, PHASE, RELATION_FOR, link_key, usual_sequence_type

_CLAIMS = ("seqlen", "md5checksum")


def write(records: Iterable[SeqRecord], out: Write, log: Log) -> Iterator[int]:
    """Yield the number of features of each record as it is written."""
    names = UniqueNames()
    written: dict[str, Sequence] = {}
    metadata: dict[str, str] | None = None
    for record in records:
        names.pack()
        if metadata is None:
            metadata = _open(record, out)
        yield _RecordWriter(record, names, written, out, log).write(metadata)
    out(f"{DECLARATION}<chaos/>\n" if metadata is None else "</chaos>\n")


def _open(record: SeqRecord, out: Write) -> dict[str, str]:
    attributes = annotations_of(record).get("chaos", {}).get("attributes", {})
    out(f"{DECLARATION}<chaos{attribute_text(attributes)}>\n")
    metadata = {
        tag: storable(str(text))
        for tag, text in annotations_of(record).get(METADATA, {}).items()
        if tag.isidentifier() and tag.isascii()
    }
    if metadata:
        content = "".join(f"    {leaf(tag, text)}\n" for tag, text in metadata.items())
        out(f"  <{METADATA}>\n{content}  </{METADATA}>\n")
    return metadata


@dataclass
class _RecordWriter:
    """Writes one record: its sequences, its features and its header."""

    record: SeqRecord
    names: UniqueNames
    # The sequences that the file has so far.
    written: dict[str, Sequence]
    out: Write
    log: Log

    def __post_init__(self) -> None:
        self.markup = annotations_of(self.record).get("chaos", {})
        self.key = self.names.unique(storable(str(self.record.id or "")) or UNNAMED)
        self.others = other_sequences(self.record, self.markup)
        self.organism = storable(organism_text(self.record))

    def write(self, metadata: dict[str, str]) -> int:
        record = self.record
        as_read = self._write_sequences()
        if metadata:
            annotations_of(as_read)[METADATA] = metadata
        features = whole_features(record)
        markups = self.markup.get("features", {})
        outline = Outline.of(features, self.names, _fit_key, markups, self.log)
        add_transcripts(outline)
        add_exons(outline)
        order = self._write_features(outline, as_read)
        self.out("".join(f"  {xml}\n" for xml, _ in self.markup.get("kept", ())))
        header = header_for(record, as_read, self.log)
        add_segments(header, record)
        add_protein_checksums(header, features)
        if order:
            header["order"] = order
        self.out(f"  {instruction(header_text(self.key, header))}\n")
        report_unheld(record, self.log, own="chaos", sequences=None)
        return len(features)

    def _write_sequences(self) -> SeqRecord:
        """Write the record's sequence and those around it. Return the record as it will be read."""
        steps: list[Placement] = []
        for step in annotations_of(self.record).get(PLACEMENTS, ()):
            name = step["sequence"]
            if not (name and survives(name)) or name in [self.key, *(s["sequence"] for s in steps)]:
                break
            steps.append(step)
        sequence = Sequence.from_record(self.record, self.key, self.markup.get("seq", {}))
        qualifiers = self._write_sequence(sequence, steps[0] if steps else None)
        molecule = "protein" if usual_sequence_type(sequence.molecule) == "polypeptide" else "DNA"
        as_read = replace(
            sequence, residues="", qualifiers=qualifiers, molecule_type=molecule
        ).record()
        as_read.seq = seq_of(self.record)
        if steps:
            annotations_of(as_read)[PLACEMENTS] = steps
        places = {inner["sequence"]: outer for inner, outer in itertools.pairwise(steps)}
        others = {name: Sequence(name) for name in places} | self.others
        for name, other in others.items():
            if not other.product and self.written.get(name) != other:
                key = self.names.unique(storable(name) or UNNAMED)
                if key != name:
                    self.log.warn(kinds.SEQUENCE_RENAMED, name)
                self.written[key] = other
                self._write_sequence(replace(other, id=key), places.get(name))
        # No feature may take the name of a chromosome that is not in the file.
        self.reserved = {step["sequence"] for step in steps if step["sequence"] not in self.names}
        self.names.taken |= self.reserved
        return as_read

    def _write_sequence(self, sequence: Sequence, place: Placement | None) -> Qualifiers:
        markup = sequence.markup
        qualifiers = dict(sequence.qualifiers)
        organism, *qualifiers["organism"] = qualifiers.get("organism") or [""]
        word = markup.get("type") or usual_sequence_type(sequence.molecule)
        lines, as_read = described(sequence.id, word, qualifiers, markup, _CLAIMS)
        if organism := storable(organism):
            lines.append(text_xml(markup, "organismstr", organism))
            as_read.setdefault("organism", []).insert(0, organism)
        if place:
            where = span(place["start"], place["end"], place["strand"])
            lines.append(location_xml(place["sequence"], where, markup))
        lines += markup.get("locations", ())
        self.out(feature_xml(lines + residue_lines(sequence, markup), markup))
        return as_read

    def _write_features(self, outline: Outline, as_read: SeqRecord) -> list[int] | None:
        self.outline = outline
        reading = completion_for(as_read, Log(recover=True), is_ours=True)
        organism = f"    {leaf('organismstr', self.organism)}\n" if self.organism else ""
        products = {name for name, other in self.others.items() if other.product}
        special = products.union(self.markup.get("features", ()))
        order: list[int | None] = []
        for nodes in outline.unlinked_stretches(self._named_by):
            is_plain = not special or special.isdisjoint([node.key for node in nodes])
            if is_plain and (xml := write_quickly(nodes, self.key, organism)):
                self.out(xml)
                order += [node.index for node in nodes]
            else:
                order += self._write_generally(nodes, reading)
        self.names.taken -= self.reserved
        return order_patch(order)

    @cached_property
    def by_name(self) -> dict[str | None, Node]:
        return self.outline.by_name()

    def _named_by(self, node: Node) -> list[Node]:
        """List the features that a node may have a relationship with, besides its parents."""
        qualifiers, markup = node.feature.qualifiers, self.outline.markup(node)
        if not (markup or "Derives_from" in qualifiers):
            return []
        names = [name for key in _link_keys(markup) for name in qualifiers.get(key, ())]
        return [self.by_name[name] for name in names if name in self.by_name]

    def _write_generally(self, nodes: list[Node], reading: Completion) -> list[int | None]:
        """Give the index of each feature in the order that a reader will."""
        drafts = {id(node): Draft(new_feature(None, "", node.key, {}), [], {}) for node in nodes}
        pairs = [(node, drafts[id(node)]) for node in nodes]
        pieces = [self._describe(node, self.outline.markup(node), drafts) for node in nodes]
        in_order = reading.run([*drafts.values()])
        for node, (lines, links), patches in zip(
            nodes, pieces, corrections_for(pairs), strict=True
        ):
            lines += [property_xml(key, value, rank) for rank, (key, value) in enumerate(patches)]
            self.out(feature_xml(lines, self.outline.markup(node)) + links)
        index_of_draft = {id(draft): node.index for node, draft in pairs}
        return [index_of_draft[id(draft)] for draft in in_order]

    def _describe(
        self, node: Node, markup: Markup, drafts: dict[int, Draft]
    ) -> tuple[list[str], str]:
        """Give a feature's lines and relationships, and fill in its draft as a reader would."""
        feature, draft = node.feature, drafts[id(node)]
        qualifiers = dict(feature.qualifiers)
        place = extent([feature.location])
        word = _word(node, markup, located=place is not None)
        links = self._links(node, word, qualifiers, markup, drafts)
        is_feature = place is not None or bool(links or node.children)
        product = self._product(node) if is_feature else None
        target = _target(qualifiers)
        taken = _CLAIMS if product or not is_feature else ()
        lines, as_read = described(node.key, word, qualifiers, markup, taken)
        if self.organism and not ("kept" in markup and any("<organismstr" in x for x in lines)):
            lines.append(text_xml(markup, "organismstr", self.organism))
        if place is not None:
            draft.feature.location = span(int(place.start), int(place.end), place.strand or 1)
            more = _chado_columns(feature, markup["columns"], draft) if "columns" in markup else ""
            lines.append(location_xml(self.key, place, markup, more=more))
        elif type(feature.location) is SimpleLocation and (
            remote := self._remote(feature.location)
        ):
            lines.append(location_xml(remote, feature.location, markup))
            draft.feature.location = feature.location
        if target:
            host, part = target
            lines.append(location_xml(host, part, markup, subject=True))
            as_read["Target"] = [format_target(host, part.start, part.end, part.strand or 1)]
        lines += markup.get("locations", ())
        if product:
            lines += residue_lines(product, markup)
            draft.residues = product.residues
        as_read["ID"] = [node.key]
        draft.feature.type, draft.feature.qualifiers = so_name(word), as_read
        draft.name = node.name
        draft.markup = markup
        return lines, links

    def _remote(self, location: SimpleLocation) -> str:
        """Name the transcript or CDS on whose own sequence a feature lies."""
        host = self.by_name.get(location.ref) if location.ref else None
        if host is None or host.key != location.ref or extent([host.feature.location]) is None:
            return ""
        exact = location.strand in (1, -1) and not location.ref_db
        exact = exact and type(location.start) is type(location.end) is ExactPosition
        return (
            host.key if exact and host.feature.type in {*TRANSCRIPTS, "CDS", "polypeptide"} else ""
        )

    def _product(self, node: Node) -> Sequence | None:
        known = self.others.get(product_name(node.feature)) if self.others else None
        known = known if known and known.product else None
        if known and known.qualifiers.keys() - {"Name"}:
            self.log.lose(kinds.PRODUCT_DESCRIPTIONS, known.id, of=known.id)
        if node.feature.type != "CDS":
            return known if known and known.residues else None
        protein = protein_of(node.feature, known)
        if not protein or (known is None and "chaos" in annotations_of(self.record)):
            return None
        return replace(known or Sequence(node.key), residues=protein, length=len(protein))

    def _links(
        self,
        node: Node,
        word: str,
        qualifiers: Qualifiers,
        markup: Markup,
        drafts: dict[int, Draft],
    ) -> str:
        """State relationships, and take the qualifiers that they stand for."""
        known = markup.get("links", {})
        wanted = [("Parent", parent) for parent in node.parents]
        for key in _link_keys(markup):
            others = [self.by_name.get(name) for name in qualifiers.get(key, ())]
            linked = [other for other in others if other is not None]
            stated = key == "Derives_from" and all(_is_earlier(other, node) for other in linked)
            stated = stated or all(_stated(known, other, (key,)) for other in linked)
            if key != "Parent" and linked and stated and len(set(map(id, linked))) == len(others):
                wanted += [(key, other) for other in linked]
                del qualifiers[key]
        lines = []
        draft = drafts[id(node)]
        for key, other in wanted:
            keys_allowed: tuple[str, ...] = (key,)
            if key == "Parent" and node.feature.type == "CDS" and so_name(word) == "polypeptide":
                keys_allowed = ("Derives_from", "Parent")
            usual: list[Any] = [RELATION_FOR.get(keys_allowed[0], key), "", {}]
            relation, rank, extras = _stated(known, other, keys_allowed) or usual
            if node.index is None and node.feature.type == "exon":
                rank = node.key.rpartition(":exon")[2].partition(".")[0]
            lines.append(relationship_xml(node.key, other.key, relation, rank, extras))
            if link_key(relation) == "Parent":
                draft.parents.append(drafts[id(other)])
            else:
                draft.links.append((link_key(relation), drafts[id(other)]))
        for relation, name, rank, extras in markup.get("relationships", ()):
            lines.append(relationship_xml(node.key, name or self.key, relation, rank, extras))
        return "".join([f"  {line}\n" for line in lines])


def _fit_key(name: str) -> str:
    return storable(name) or "feature"


def _link_keys(markup: Markup) -> list[str]:
    """List the qualifiers that may stand for relationships."""
    stated = [link_key(link[0]) for found in markup.get("links", {}).values() for link in found]
    return list(dict.fromkeys(["Derives_from", *stated]))


def _chado_columns(feature: SeqFeature, used: list[str], draft: Draft) -> str:
    """Give the columns that the source had, and show the draft what they say."""
    parts = local_parts(feature.location)
    ends = min(part.start for part in parts), max(part.end for part in parts)
    is_partial = {
        name: name in used and isinstance(end, kind)
        for name, end, kind in zip(PARTIAL_ENDS, ends, (BeforePosition, AfterPosition), strict=True)
    }
    values = {name: int(is_partial[name]) for name in PARTIAL_ENDS if name in used}
    (part,) = draft.parts
    draft.feature.location = part = with_partial_ends(part, *is_partial.values())
    if PHASE in used and feature.type in ("CDS", "polypeptide"):
        values[PHASE] = frame_of(feature)
        draft.stated_parts = [StatedPart(part, values[PHASE], {})]
    return "".join([leaf(name, str(value)) for name, value in values.items()])


def _is_earlier(source: Node, node: Node) -> bool:
    """A link to an earlier feature that is no descendant cannot be part of a cycle."""
    return (source.index or 0) < (node.index or 0) or not (
        node.children or source is node or "Derives_from" in source.feature.qualifiers
    )


def _stated(known: Markup, other: Node, keys: tuple[str, ...]) -> list[Any] | None:
    return next(
        (link for link in known.get(other.name or "", ()) if link_key(link[0]) in keys), None
    )


def _word(node: Node, markup: Markup, *, located: bool) -> str:
    """A CDS is stated as the polypeptide that derives from its transcript."""
    kind = node.feature.type
    stated = str(markup.get("type", ""))
    if kind == "CDS" and located and node.parents:
        return stated if so_name(stated) in ("CDS", "polypeptide") else "polypeptide"
    return stated if stated and so_name(stated) == kind else storable(kind) or "sequence_feature"


def _target(qualifiers: Qualifiers) -> tuple[str, SimpleLocation] | None:
    if len(qualifiers.get("Target", ())) != 1:
        return None
    target = parse_target(first(qualifiers, "Target"))
    if not target or not survives(target.name):
        return None
    start, end = target.start - 1, target.end
    if not -(2**62) < start <= end < 2**62:
        return None
    del qualifiers["Target"]
    return target.name, span(start, end, {"+": 1, "-": -1, "": None}[target.strand])
