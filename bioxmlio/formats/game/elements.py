"""Builds the nested elements of one annotation or result, with the entries a reader will see."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from Bio.SeqFeature import SimpleLocation

from ...genes.coding.exons import ExonChain
from ...records.clipping import frame_of
from ...records.drafts import Draft
from ...records.feature_types import COMMON_TRANSCRIPTS, EXONS, TRANSCRIPTS, so_name
from ...records.features import LINKS, Pair, Qualifiers, first, parse_target, span
from ...records.locations import extent, from_text, local_parts, parts_of, same_location
from ...records.markup import Markup
from ...roundtrip.settling import corrections_for
from ...streams.xml.fragments import with_inner
from ...streams.xml.text import attribute_text, escape, storable, survives
from ...writing.outline import Node, Outline
from .entries import Entry
from .fields import CONTAINERS, HOISTED, property_xml, write_fields
from .spans import (
    RELATED_SPAN,
    Relation,
    from_numbers,
    fuzzy_relation,
    related_span,
    relation_xml,
    to_numbers,
)


@dataclass
class Item:
    """An element to write."""

    node: Node
    entry: Entry
    attributes: dict[str, str]
    lines: list[str]
    homeless: list[Pair]
    children: list[Item] = field(default_factory=list)
    patches: list[Pair] = field(default_factory=list)

    def walk(self) -> Iterator[Item]:
        yield self
        for child in self.children:
            yield from child.walk()

    def xml(self, indent: str) -> str:
        tag = self.entry.tag
        holder = CONTAINERS[tag].fallback
        lines = self.lines + [property_xml(holder, *pair) for pair in self.patches if holder]
        for child in self.children:
            if child.entry.tag == "feature_span":
                prefix = f"{HOISTED}{child.entry.id}/"
                pairs = child.homeless + child.patches
                lines += [property_xml(holder, prefix + key, value) for key, value in pairs]
        start = f"{indent}<{tag}{attribute_text(self.attributes)}>"
        if tag.endswith("span"):
            return f"{start}{''.join(lines)}</{tag}>\n"
        content = "".join([f"{indent}  {line}\n" for line in lines])
        content += "".join([child.xml(indent + "  ") for child in self.children])
        return f"{start}\n{content}{indent}</{tag}>\n"


def add_corrections(root: Item, built: list[tuple[Entry, Draft]]) -> list[int | None]:
    """Attach what makes each feature read back exactly. Return the order a reader will give."""
    items = list(root.walk())
    item_of = {id(item.entry): item for item in items}
    pairs = [(item_of[id(entry)].node, draft) for entry, draft in built if id(entry) in item_of]
    patches = dict(zip((id(node) for node, _ in pairs), corrections_for(pairs), strict=True))
    for item in items:
        item.patches = patches[id(item.node)]
    return [node.index for node, _ in pairs]


class ItemBuilder:
    """States features as GAME's annotations, sets and spans."""

    def __init__(
        self, outline: Outline, seq_id: str, peptide_of: Callable[[Node], str], may_be_fuzzy: bool
    ) -> None:
        self._may_be_fuzzy = may_be_fuzzy
        self._outline = outline
        self._seq_id = seq_id
        self._peptide_of = peptide_of

    def annotation(self, root: Node) -> Item:
        if root.feature.type in TRANSCRIPTS and root.children:
            gene = self._outline.scaffold("gene", None, f"{root.key}:gene")
            gene.adopt(root)
            root = gene
        return self._feature(root, "annotation", "", "")

    def _feature(self, node: Node, tag: str, context: str, gene: str) -> Item:
        feature = node.feature
        # Nesting shows the links, and an exon may have very many parents.
        qualifiers = {key: values for key, values in feature.qualifiers.items() if key not in LINKS}
        parts = local_parts(feature.location)
        below = _nested_children(node) if tag != "feature_span" else []
        coding = any(_is_coding(child, node) for child in below)
        word = _word(node, qualifiers, context, coding=coding)
        if tag == "annotation":
            context = so_name(word)
        elif gene and qualifiers.get("gene") == [gene] and feature.type in {*TRANSCRIPTS, "CDS"}:
            del qualifiers["gene"]
        if tag == "feature_span" and node.parents and _is_coding(node, node.parents[0]):
            word, parts = "start_codon", self._start_codon(node, qualifiers)
        children = [
            self._feature(
                child,
                "feature_set" if child.children and child.feature.type != "CDS" else "feature_span",
                "" if coding else context,
                first(feature.qualifiers, "gene"),
            )
            for child in below
        ]
        if children:
            around = extent([child.feature.location for child in below])
            spliced = feature.type in TRANSCRIPTS and any(c.feature.type in EXONS for c in below)
            if spliced or same_location(around, feature.location):
                parts = []
        if tag == "feature_set":
            # The schema gives a set no span of its own.
            for part in parts:
                piece = self._outline.scaffold(feature.type, part, f"{node.key}:span")
                children.append(self._item(piece, "feature_span", word, {}, [part]))
            parts = []
        item = self._item(node, tag, word, qualifiers, parts)
        item.children = children
        item.entry.children = [child.entry for child in children]
        return item

    def _start_codon(self, cds: Node, qualifiers: Qualifiers) -> list[SimpleLocation]:
        """Return the span of the first codon, and leave out what a reader derives from it."""
        for key in ("translation", "stored_translation", "codon_start"):
            qualifiers.pop(key, None)
        if peptide := self._peptide_of(cds):
            qualifiers["produces_seq"] = [peptide, *qualifiers.get("produces_seq", ())[1:]]
        parts = ExonChain.of_feature(cds.feature)
        frame = frame_of(cds.feature)
        start, end, strand = (parts.cut(frame, frame + 1) or parts)[0]
        return [span(start, start + 3, 1) if strand > 0 else span(end - 3, end, -1)]

    def result(self, node: Node, shared: list[Pair]) -> Item:
        qualifiers = dict(node.feature.qualifiers)
        for key, value in shared:
            if qualifiers.get(key) == [value]:
                del qualifiers[key]
        tag = "result_set" if node.children else "result_span"
        item = self._item(node, tag, "", qualifiers, local_parts(node.feature.location))
        item.children = [self.result(child, shared) for child in node.children]
        item.entry.children = [child.entry for child in item.children]
        return item

    def _item(
        self, node: Node, tag: str, word: str, qualifiers: Qualifiers, parts: list[SimpleLocation]
    ) -> Item:
        markup = self._outline.markup(node)
        entry = Entry(tag, node.key)
        entry.word = word
        attributes = {"id": node.key, **markup.get("attributes", {})}
        for key, tags in (
            ("produces_seq", ("feature_set", "feature_span")),
            ("problem", ("annotation", "feature_set")),
        ):
            value = first(qualifiers, key) if tag in tags else ""
            fits = value in ("true", "false") if key == "problem" else value and survives(value)
            if fits and len(qualifiers[key]) > _times_kept(markup, key):
                attributes[key] = value
                entry.add(key, value)
                qualifiers[key] = qualifiers[key][1:]
        relations = self._relations(tag, parts, qualifiers)
        others = [
            Relation(role, seq, next(iter(parts_of(from_text(place))), None), True, alignment)
            for role, seq, place, alignment in markup.get("relations", ())
        ]
        related = list(filter(None, map(related_span, others)))
        if related and RELATED_SPAN in qualifiers:
            qualifiers[RELATED_SPAN] = [
                one for one in qualifiers[RELATED_SPAN] if one not in related
            ]
        written = write_fields(qualifiers, markup, CONTAINERS[tag])
        lines = written.xml
        if word:
            named = bool(lines) and lines[0].startswith("<name>")
            lines.insert(named, with_inner(markup, "type", "type", escape(word)))
        lines += [relation_xml(relation, markup) for relation in relations]
        lines += [relation_xml(relation, {}) for relation in others]
        for key, values in written.as_read.items():
            for value in values:
                entry.add(key, value)
        entry.relate(relations)
        for text in related:
            entry.add(RELATED_SPAN, text)
        for key, value in written.homeless:
            entry.add(key, value)
        return Item(node, entry, attributes, lines, written.homeless)

    def _relation(self, part: SimpleLocation) -> Relation:
        fuzzy = fuzzy_relation(self._seq_id, part) if self._may_be_fuzzy else None
        return fuzzy or Relation("query", self._seq_id, *from_numbers(*to_numbers(part), 1))

    def _relations(
        self, tag: str, parts: list[SimpleLocation], qualifiers: Qualifiers
    ) -> list[Relation]:
        """State the spans, and move what a relation can hold out of the qualifiers."""

        def take(key: str) -> str:
            values = qualifiers.get(key, ())
            fits = len(values) == 1 and values[0] and survives(values[0])
            return qualifiers.pop(key)[0] if fits else ""

        relations = list(map(self._relation, parts))
        if len(relations) == 1:
            relations[0].alignment = take("alignment")
        target = parse_target(first(qualifiers, "Target")) if tag != "feature_set" else None
        if (
            target
            and survives(target.name)
            and target.start <= target.end < 2**62
            and take("Target")
        ):
            name, start, end, sign = target
            place, _ = from_numbers(*((end, start) if sign == "-" else (start, end)), 1)
            relations.append(Relation("subject", name, place, True, take("target_alignment")))
        return relations


def _times_kept(markup: Markup, key: str) -> int:
    return sum(name == key for _, pairs in markup.get("kept", ()) for name, _ in pairs)


def _is_coding(node: Node, parent: Node) -> bool:
    return (
        node.feature.type == "CDS"
        and parent.feature.type in TRANSCRIPTS
        and bool(local_parts(node.feature.location))
    )


def _nested_children(node: Node) -> list[Node]:
    """List a node's children, and after a CDS its own, because a CDS is written as a span."""
    nested = []
    for child in node.children:
        nested.append(child)
        if child.feature.type == "CDS":
            nested += _nested_children(child)
    return nested


def _word(node: Node, qualifiers: Qualifiers, context: str, *, coding: bool) -> str:
    """Choose the type as Apollo, or the source, would put it."""
    kind = node.feature.type
    stated = first(qualifiers, "source_type")
    if stated and survives(stated) and len(qualifiers["source_type"]) == 1:
        of_its_rna = kind == "gene" and so_name(stated) in TRANSCRIPTS and bool(node.children)
        if stated != kind and (so_name(stated) == kind or of_its_rna):
            del qualifiers["source_type"]
            return stated
    if (kind == "mRNA" and coding) or (kind == context and kind in COMMON_TRANSCRIPTS):
        return "transcript"
    if context == "pseudogene" and kind in ("pseudogenic_transcript", "pseudogenic_exon"):
        return str(kind.removeprefix("pseudogenic_"))
    return storable(kind) or "sequence_feature"
