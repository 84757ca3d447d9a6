"""Builds the nested elements of one annotation or result, with the entries a reader will see."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from Bio.SeqFeature import SimpleLocation

from ...genes.coding.apollo import changes_translation, start_of
from ...genes.coding.recoding import Recoding
from ...genes.hierarchy import is_pseudo
from ...genes.naming import gene_name, gene_name_given_by
from ...records.drafts import Draft
from ...records.feature_types import COMMON_TRANSCRIPTS, EXONS, GENES, TRANSCRIPTS, so_name
from ...records.features import LINKS, Pair, Qualifiers, first, label, parse_target, span
from ...records.locations import extent, from_text, local_parts, parts_of, same_location
from ...records.markup import Markup
from ...records.qualifier_positions import STATED_SPAN
from ...roundtrip.settling import corrections_for
from ...streams.xml.fragments import with_inner
from ...streams.xml.text import attribute_text, escape, leaf, storable, survives
from ...writing.outline import Node, Outline
from .apollo import Apollo, cds_of, is_coding, stops_loading
from .entries import Entry
from .fields import CONTAINERS, HOISTED, property_xml, write_fields
from .products import Products
from .reminders import (
    FOR_APOLLO,
    Reminder,
    has_markup,
    is_dropped,
    protein_checksum,
    spelt_for_apollo,
)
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
    reminder: Reminder = field(default_factory=Reminder)

    def walk(self) -> Iterator[Item]:
        yield self
        for child in self.children:
            yield from child.walk()

    def _own_properties(self) -> list[Pair]:
        """List its corrections, the properties of its spans, and what Apollo would lose of them."""
        pairs = list(map(spelt_for_apollo, self.patches))
        for span_item in self._spans():
            own = [*span_item.homeless, *map(spelt_for_apollo, span_item.patches)]
            pairs += [(f"{HOISTED}{span_item.entry.id}/{key}", value) for key, value in own]
        if self.children and self.entry.tag in ("annotation", "feature_set"):
            if reminder := str(self._whole_reminder(pairs)):
                pairs.append((FOR_APOLLO, reminder))
        return pairs

    def _spans(self) -> list[Item]:
        return [child for child in self.children if child.entry.tag == "feature_span"]

    def _whole_reminder(self, pairs: list[Pair]) -> Reminder:
        """Return its reminder, with what is known only once it has its corrections, ``pairs``."""
        entry, container = self.entry, CONTAINERS[self.entry.tag]
        own = [
            (key, value)
            for key, values in entry.qualifiers.items()
            for value in values
            if container.element_for(key, value) == "property" and not changes_translation(key)
        ]
        exons = [one.entry for one in self._spans() if one.entry.word == "exon"]
        return replace(
            self.reminder,
            type=entry.word if entry.tag == "feature_set" and entry.word != "transcript" else "",
            place=list(to_numbers(entry.places[0].location)) if len(entry.places) == 1 else [],
            exons={exon.places[0].key: exon.id for exon in exons if exon.places},
            others=[one.entry.id for one in self.children if not self._is_saved(one)],
            dropped=[list(pair) for pair in (*own, *pairs) if is_dropped(pair[1])],
        )

    def _is_saved(self, child: Item) -> bool:
        """Tell whether Apollo keeps a child, or whether that is no feature of the record anyway."""
        if self.entry.tag == "annotation":
            return child.entry.tag == "feature_set"
        is_read = child.entry.word == "exon" or is_coding(child.node, self.node)
        return is_read or child.node.index is None

    def xml(self, indent: str) -> str:
        tag = self.entry.tag
        holder = CONTAINERS[tag].fallback
        lines = self.lines + [
            property_xml(holder, *pair) for pair in self._own_properties() if holder
        ]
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
        self, outline: Outline, seq_id: str, products: Products, apollo: Apollo, may_be_fuzzy: bool
    ) -> None:
        self._may_be_fuzzy = may_be_fuzzy
        self._outline = outline
        self._seq_id = seq_id
        self._products = products
        self._apollo = apollo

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
        coding = cds_of(node) if below else []
        word = _word(node, tag, qualifiers, context, coding=bool(coding))
        if coding:
            below = _with_cds_last(below, coding)
        if tag == "feature_set" and feature.type in TRANSCRIPTS:
            qualifiers = {
                key: one for key, one in qualifiers.items() if not changes_translation(key)
            }
            qualifiers |= self._apollo.properties_for(node, self._products.nested_cdna(node))
        self._products.name_only_stored(node, qualifiers)
        if tag == "annotation":
            context = so_name(word)
        elif gene and qualifiers.get("gene") == [gene] and feature.type in {*TRANSCRIPTS, "CDS"}:
            del qualifiers["gene"]
        if tag == "feature_span" and node.parents and is_coding(node, node.parents[0]):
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
        if tag == "annotation" and feature.type in GENES and "gene" in qualifiers:
            qualifiers.setdefault("Name", qualifiers["gene"][:1])
        item = self._item(node, tag, word, qualifiers, parts)
        item.children = children
        item.entry.children = [child.entry for child in children]
        if children and (feature.type in GENES or feature.type in TRANSCRIPTS):
            self._add_name(item)
        if tag == "feature_set":
            item.lines += self._products.nested_xml(node)
        if coding and Recoding.of(qualifiers).readthrough:
            item.reminder.has_readthrough = "transl_except" in coding[0].qualifiers
        for cds in coding:
            protein = protein_checksum(self._apollo.our_protein(cds))
            item.reminder.cds.append([cds.key, protein, self._products.peptide_of(cds)])
        return item

    def _add_name(self, item: Item) -> None:
        """Name a gene or a transcript that has no name, for Apollo shows no id."""
        if "Name" not in item.entry.qualifiers:
            name = _symbol_of(item.node) if item.entry.tag == "annotation" else ""
            item.reminder.name = storable(name) or item.node.key
            item.lines.insert(0, leaf("name", item.reminder.name))

    def _start_codon(self, cds: Node, qualifiers: Qualifiers) -> list[SimpleLocation]:
        """Return the span of the first codon, and leave out what a reader derives from it."""
        for key in ("translation", "stored_translation", "codon_start"):
            qualifiers.pop(key, None)
        if peptide := self._products.peptide_of(cds):
            qualifiers["produces_seq"] = [peptide, *qualifiers.get("produces_seq", ())[1:]]
        base, strand = start_of(cds.feature)
        return [span(base, base + 3, 1) if strand > 0 else span(base - 2, base + 1, -1)]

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
            if fits and len(qualifiers[key]) > _kept_keys(markup).count(key):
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
        # Apollo would not escape these. A correction has them, in a form that needs no escaping.
        own_keys = qualifiers if tag == "feature_span" else qualifiers.keys() & {STATED_SPAN}
        for key in [key for key in own_keys if key not in ("Name", *_kept_keys(markup))]:
            if has_markup(key) or any(map(has_markup, qualifiers[key])):
                del qualifiers[key]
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


def _symbol_of(gene: Node) -> str:
    """Return a gene's name, or the one that its transcripts and CDS give it, or any of theirs."""
    below = [one for transcript in gene.children for one in (transcript, *cds_of(transcript))]
    names = [gene_name(gene.feature), *(gene_name_given_by(one.feature) for one in below)]
    names += [label(one.feature) for one in (gene, *below) if one.index is not None]
    return next(filter(None, names), "")


def _kept_keys(markup: Markup) -> list[str]:
    return [name for _, pairs in markup.get("kept", ()) for name, _ in pairs]


def _with_cds_last(spans: list[Node], coding: list[Node]) -> list[Node]:
    """Move the CDS to the end if it must be. Apollo goes by the last start and the last strand."""
    strand = start_of(coding[-1].feature)[1]
    for node in spans[spans.index(coding[-1]) + 1 :]:
        parts = local_parts(node.feature.location)
        is_start = so_name(node.type) in ("start_codon", "polypeptide")
        if is_start or any(len(part) < 2 or part.strand != strand for part in parts):
            return [node for node in spans if node not in coding] + coding
    return spans


def _nested_children(node: Node) -> list[Node]:
    """List a node's children, and after a CDS its own, because a CDS is written as a span."""
    nested = []
    for child in node.children:
        nested.append(child)
        if child.feature.type == "CDS":
            nested += _nested_children(child)
    return nested


def _word(node: Node, tag: str, qualifiers: Qualifiers, context: str, *, coding: bool) -> str:
    """Choose the type as Apollo, or the source, would put it."""
    kind = node.feature.type
    # Apollo translates only in a gene or a pseudogene, and splices only exons.
    if tag == "annotation" and kind != "pseudogene" and any(map(cds_of, node.children)):
        if any(map(stops_loading, node.children)):
            # As a gene, it would keep Apollo from loading any other.
            return "protein_coding_gene"
        return "pseudogene" if is_pseudo(node) else "gene"
    if tag == "feature_span" and kind in EXONS and node.parents[0].type in TRANSCRIPTS:
        return "exon"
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
