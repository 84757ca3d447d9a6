"""Writes records as GAME, in the Apollo dialect."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace

from Bio.SeqRecord import SeqRecord

from ...genes.coding.apollo import Translator
from ...records.clipping import whole_features
from ...records.feature_types import MATCHES
from ...records.features import Qualifiers, annotations_of, first, label
from ...records.markup import Markup
from ...records.placement import PLACEMENTS, placed_length, placement, transform
from ...records.residues import has_residues, seq_of
from ...records.sequences import ANALYSES, UNNAMED, Sequence
from ...records.unique_names import UniqueNames
from ...reporting.log import Log, kinds
from ...roundtrip.edited_proteins import add_protein_checksums
from ...roundtrip.header import BULKY, add_segments, header_for, header_text, report_unheld
from ...roundtrip.settling import order_patch
from ...streams.target import DECLARATION, Write
from ...streams.xml.text import attribute_text, instruction, quote, storable
from ...writing.outline import Node, Outline
from .annotations import build_annotations
from .apollo import Apollo, errors_in_rows, make_three_levels
from .dialects import WRITTEN_VERSION
from .elements import ItemBuilder, add_corrections
from .entries import Scope, errors_of
from .experiments import add_facts, facts_in, is_withdrawn
from .fields import CONTAINERS, write_fields
from .products import FileSequences, Products
from .quick_write import write_quickly
from .results import IDENTITY, build_results, identity_of, numbered, shared_by_results
from .seqs import map_xml, seq_xml, with_error
from .spans import FUZZY_SPANS

# A < or an & in one of the texts that Apollo saves as they are.
_UNESCAPED_BY_APOLLO = re.compile(
    "(?:<(?:value|type|xref_db|db_xref_id|author|person|organism|program|database|arm)>[^<]*"
    '| (?:id|seq)="[^"]*)&(?:lt|amp);'
)
_NOT_NAME_TOKEN = re.compile(r"[^A-Za-z0-9._:-]")


def write(records: Iterable[SeqRecord], out: Write, log: Log) -> Iterable[int]:
    """Yield the number of features of each record as it is written."""
    file = FileSequences(out, log)
    previous = ""
    for record in records:
        if not previous:
            out(_opening(annotations_of(record).get("game", {}).get("attributes", {})))
        writer = _RecordWriter(record, file, out, log)
        if previous:
            log.warn(kinds.APOLLO_SEVERAL_SEQUENCES, feature=previous)
        previous = writer.key
        yield writer.write()
    out(("" if previous else _opening({})) + "</game>\n")


def _opening(attributes: dict[str, str]) -> str:
    return f'{DECLARATION}<game version="{WRITTEN_VERSION}"{attribute_text(attributes)}>\n'


@dataclass
class _RecordWriter:
    """Writes one record: its sequences, annotations, analyses and header."""

    record: SeqRecord
    file: FileSequences
    out: Write
    log: Log

    def __post_init__(self) -> None:
        self.markup = annotations_of(self.record).get("game", {})
        self.key = self.file.names.unique(storable(str(self.record.id or "")) or UNNAMED)
        self.order: list[int | None] = []

    def write(self) -> int:
        record = self.record
        features = whole_features(record)
        # Only an annotation's id must be a name token.
        results = {first(one.qualifiers, "ID") for one in features if one.type in MATCHES}

        def fit_key(name: str) -> str:
            return (storable(name) if name in results else "") or _NOT_NAME_TOKEN.sub("_", name)

        markups = self.markup.get("features", {})
        outline = Outline.of(features, UniqueNames(), fit_key, markups, self.log)
        make_three_levels(outline)
        roots = outline.make_nestable(repeat_exons=True)
        computed = {id(root) for root in roots if _is_result(root)}
        apollo = Apollo(record, features, self.log)
        seq_markup = self._state_errors(apollo.translator, outline)
        as_read = self._write_focus(seq_markup)
        products = Products(record, self.key, self.file)
        products.write(outline, as_read)
        scope = Scope(as_read, seq_markup, products.sequences, lambda _: True, Log(), is_ours=True)
        items = ItemBuilder(outline, self.key, products, apollo, FUZZY_SPANS in self.markup)
        for root in roots:
            if id(root) not in computed:
                _fit_keys(root, outline)
                item = items.annotation(root)
                self.order += add_corrections(item, build_annotations([item.entry], scope))
                self._write_checked(item.xml("  "), label(root.feature))
        self._write_analyses(
            [root for root in roots if id(root) in computed], outline, items, scope
        )
        for xml, _ in self.markup.get("kept", ()):
            if not is_withdrawn(facts := facts_in(xml), record):
                self.out(f"  {xml}\n")
                add_facts(as_read, facts)
        header = header_for(record, as_read, self.log, skip={*BULKY, ANALYSES})
        add_segments(header, record)
        add_protein_checksums(header, features)
        if order := order_patch(self.order):
            header["order"] = order
        self.out(f"  {instruction(header_text(self.key, header))}\n")
        report_unheld(record, self.log, own="game", sequences=None)
        return len(features)

    def _write_checked(self, xml: str, name: str) -> None:
        if "&" in xml and _UNESCAPED_BY_APOLLO.search(xml):
            self.log.warn(kinds.APOLLO_MALFORMED, feature=name)
        self.out(xml)

    def _write_focus(self, markup: Markup) -> SeqRecord:
        """Return the record that a reader will make of it."""
        sequence = Sequence.from_record(self.record, self.key, markup)
        xml, fields = seq_xml(sequence, focus=True)
        self._write_checked(xml, self.key)
        molecule = re.findall(' type="([^"]*)"', xml[: xml.index(">")])[0]
        molecule = {"aa": "protein", "protein": "protein", "rna": "RNA"}.get(molecule, "DNA")
        as_read = replace(
            sequence, residues="", qualifiers=fields.as_read, molecule_type=molecule
        ).record()
        as_read.seq = seq_of(self.record)
        if has_residues(self.record) and not sequence.residues:
            self.log.warn(kinds.APOLLO_PARTIAL_RESIDUES, feature=self.key)
        if steps := annotations_of(self.record).get(PLACEMENTS):
            origin, strand = transform(steps)
            size = placed_length(steps)
            start = origin if strand > 0 else origin - size
            name = storable(steps[-1]["sequence"] or "") or None
            place = placement(name, start, start + size, strand)
            self.out(map_xml(self.key, place, self.markup.get("map", {})))
            if strand < 0 and size > 1:
                self.log.warn(kinds.APOLLO_REVERSED_TILE, feature=self.key)
            if size > 1:
                annotations_of(as_read)[PLACEMENTS] = [place]
        return as_read

    def _state_errors(self, translator: Translator, outline: Outline) -> Markup:
        """Return the markup of the focus, with the sequencing errors that only features state."""
        markup: Markup = self.markup.get("seq", {})
        for base, kind, residues, _ in errors_in_rows(outline):
            markup = with_error(markup, kind, translator.position_of(base), residues)
        translator.errors = errors_of(markup, translator.base_at)
        return markup

    def _write_analyses(
        self, roots: list[Node], outline: Outline, items: ItemBuilder, scope: Scope
    ) -> None:
        analyses: dict[tuple[str, ...], tuple[Qualifiers, list[Node]]] = {
            identity_of(known): (known, [])
            for known in annotations_of(self.record).get(ANALYSES, ())
        }
        for root in roots:
            identity = identity_of(root.feature.qualifiers)
            if identity not in analyses:
                stated = {
                    key: [value] for key, value in zip(IDENTITY, identity, strict=True) if value
                }
                analyses[identity] = (stated, [])
            analyses[identity][1].append(root)
        seen: Counter[tuple[str, ...]] = Counter()
        seq = quote(self.key)
        marked = self.markup.get("features", {})
        for identity, (qualifiers, results) in analyses.items():
            markup = self.markup.get(ANALYSES, {}).get("|".join(identity), {})
            stated = {key: values for key, values in qualifiers.items() if key != "analysis"}
            fields = write_fields(stated, markup, CONTAINERS["computational_analysis"])
            shared = shared_by_results(numbered(fields.as_read, seen))
            self.out(f"  <computational_analysis{attribute_text(markup.get('attributes', {}))}>\n")
            self.out("".join(f"    {line}\n" for line in fields.xml))
            for root in results:
                nodes = [root, *root.children]
                plain = not (marked and any(node.key in marked for node in nodes))
                if plain and (xml := write_quickly(root, shared, seq)):
                    self.order += [node.index for node in nodes]
                else:
                    item = items.result(root, shared)
                    self.order += add_corrections(item, build_results(item.entry, shared, scope))
                    xml = item.xml("    ")
                self._write_checked(xml, root.key)
            self.out("  </computational_analysis>\n")


def _is_result(node: Node) -> bool:
    return node.feature.type in MATCHES and all(map(_is_result, node.children))


def _fit_keys(node: Node, outline: Outline) -> None:
    """Make a name token of the key of a match that sits inside an annotation."""
    if node.feature.type in MATCHES and _NOT_NAME_TOKEN.search(node.key):
        node.key = outline.scaffold("", None, _NOT_NAME_TOKEN.sub("_", node.key)).key
    for child in node.children:
        _fit_keys(child, outline)
