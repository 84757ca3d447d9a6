"""Writes records as GAME, in the Apollo dialect."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace

from Bio.SeqRecord import SeqRecord

from ...records.clipping import whole_features
from ...records.feature_types import MATCHES
from ...records.features import Qualifiers, annotations_of, copied, first
from ...records.locations import extent
from ...records.placement import PLACEMENTS, placement, transform
from ...records.residues import seq_of
from ...records.sequences import (
    ANALYSES,
    UNNAMED,
    Sequence,
    other_sequences,
    product_name,
    protein_of,
)
from ...records.unique_names import UniqueNames
from ...reporting.log import Log, kinds
from ...roundtrip.edited_proteins import add_protein_checksums
from ...roundtrip.header import BULKY, add_segments, header_for, header_text, report_unheld
from ...roundtrip.settling import order_patch
from ...streams.target import DECLARATION, Write
from ...streams.xml.text import attribute_text, instruction, quote, storable
from ...writing.outline import Node, Outline
from ...writing.scaffolds import add_exons, add_transcripts
from .annotations import build_annotations
from .dialects import WRITTEN_VERSION
from .elements import ItemBuilder, add_corrections
from .entries import Scope
from .experiments import add_facts, facts_in, is_withdrawn
from .fields import CONTAINERS, write_fields
from .quick_write import write_quickly
from .results import IDENTITY, build_results, identity_of, numbered, shared_by_results
from .seqs import map_xml, seq_xml
from .spans import FUZZY_SPANS

_NOT_NAME_TOKEN = re.compile(r"[^A-Za-z0-9._:-]")


def write(records: Iterable[SeqRecord], out: Write, log: Log) -> Iterable[int]:
    """Yield the number of features of each record as it is written."""
    written: dict[str, Sequence] = {}
    names = UniqueNames()
    for record in records:
        if not names.taken:
            out(_opening(annotations_of(record).get("game", {}).get("attributes", {})))
        yield _RecordWriter(record, names, written, out, log).write()
    out(("" if names.taken else _opening({})) + "</game>\n")


def _opening(attributes: dict[str, str]) -> str:
    return f'{DECLARATION}<game version="{WRITTEN_VERSION}"{attribute_text(attributes)}>\n'


@dataclass
class _RecordWriter:
    """Writes one record: its sequences, annotations, analyses and header."""

    record: SeqRecord
    names: UniqueNames
    # The sequences that the file has so far.
    written: dict[str, Sequence]
    out: Write
    log: Log

    def __post_init__(self) -> None:
        self.markup = annotations_of(self.record).get("game", {})
        self.key = self.names.unique(storable(str(self.record.id or "")) or UNNAMED)
        self.others = other_sequences(self.record, self.markup)
        self.order: list[int | None] = []

    def write(self) -> int:
        record = self.record
        features = whole_features(record)
        as_read = self._write_focus()
        # Only an annotation's id must be a name token.
        results = {first(one.qualifiers, "ID") for one in features if one.type in MATCHES}

        def fit_key(name: str) -> str:
            return (storable(name) if name in results else "") or _NOT_NAME_TOKEN.sub("_", name)

        markups = self.markup.get("features", {})
        outline = Outline.of(features, UniqueNames(), fit_key, markups, self.log)
        add_transcripts(outline)
        add_exons(outline)
        roots = outline.make_nestable(repeat_exons=True)
        computed = {id(root) for root in roots if _is_result(root)}
        peptides = self._peptides(outline, as_read)
        self._write_other_sequences(outline)
        sequences = {name: [self.written[name]] for name in self.others if name in self.written}
        scope = Scope(
            as_read, self.markup.get("seq", {}), sequences, lambda _: True, Log(), is_ours=True
        )
        items = ItemBuilder(
            outline, self.key, lambda node: peptides.get(id(node), ""), FUZZY_SPANS in self.markup
        )
        for root in roots:
            if id(root) not in computed:
                _fit_keys(root, outline)
                item = items.annotation(root)
                self.order += add_corrections(item, build_annotations([item.entry], scope))
                self.out(item.xml("  "))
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

    def _write_focus(self) -> SeqRecord:
        """Return the record that a reader will make of it."""
        sequence = Sequence.from_record(self.record, self.key, self.markup.get("seq", {}))
        xml, fields = seq_xml(sequence, focus=True)
        self.out(xml)
        molecule = re.findall(' type="([^"]*)"', xml[: xml.index(">")])[0]
        molecule = {"aa": "protein", "protein": "protein", "rna": "RNA"}.get(molecule, "DNA")
        as_read = replace(
            sequence, residues="", qualifiers=fields.as_read, molecule_type=molecule
        ).record()
        as_read.seq = seq_of(self.record)
        if steps := annotations_of(self.record).get(PLACEMENTS):
            origin, strand = transform(steps)
            size = steps[0]["end"] - steps[0]["start"]
            start = origin if strand > 0 else origin - size
            name = storable(steps[-1]["sequence"] or "") or None
            place = placement(name, start, start + size, strand)
            self.out(map_xml(self.key, place, self.markup.get("map", {})))
            if size > 1:
                annotations_of(as_read)[PLACEMENTS] = [place]
        return as_read

    def _peptides(self, outline: Outline, as_read: SeqRecord) -> dict[int, str]:
        """Store the protein of each CDS as a sequence, and give its name."""
        names: dict[int, str] = {}
        from_game = "game" in annotations_of(self.record)
        origin, strand = transform(annotations_of(as_read).get(PLACEMENTS, []))
        for node in outline.nodes:
            if node.feature.type != "CDS" or not node.parents:
                continue
            name = first(node.feature.qualifiers, "produces_seq")
            known = self.others.get(product_name(node.feature))
            known = known if known and known.molecule == "protein" else None
            protein = protein_of(node.feature, known)
            derivable = self.record.seq is not None and self.record.seq.defined
            # A name that led nowhere in its source must not lead to another record's peptide.
            is_taken = known is None and name in self.written and name not in self.others
            is_implied = derivable and (from_game or name) and not is_taken
            if known is None and (not protein or is_implied):
                self.names.taken.update({name} - self.others.keys() - {""})
                continue
            if (
                known
                and known.residues != protein
                and any(known.id == one for one in names.values())
            ):
                known = None
            if known is None:
                wanted = name if name and name not in self.others else f"{node.key}-protein"
                known = Sequence(storable(wanted), molecule_type="protein")
                if strand > 0 and (whole := extent([node.feature.location])) is not None:
                    # BioPerl takes the ends of a CDS from here.
                    ends = f"{origin + int(whole.start) + 1}..{origin + int(whole.end)}"
                    known.qualifiers["description"] = [f"cds_boundaries:({self.key}:{ends})"]
            peptide = replace(
                known, residues=protein, length=len(protein) or known.length, product=False
            )
            names[id(node)] = stored = self._store(peptide)
            if stored != name and name in self.written and name not in self.others:
                # Its old name now stands for the peptide of another record.
                original, node.feature = node.feature, copied(node.feature)
                node.feature.qualifiers["produces_seq"] = [stored]
                self.log.declare_written([original], [node.feature])
        return names

    def _store(self, sequence: Sequence) -> str:
        """Write a sequence once, under a name that is free."""
        if self.written.get(sequence.id) != sequence:
            self.others.pop(sequence.id, None)
            sequence = replace(sequence, id=self.names.unique(storable(sequence.id) or UNNAMED))
            xml, fields = seq_xml(sequence, focus=False)
            self.out(xml)
            for key, _ in fields.homeless:
                self.log.lose(kinds.SEQUENCE_PROPERTIES, f"{key} of {sequence.id}", of=sequence.id)
            self.written[sequence.id] = replace(sequence, qualifiers=fields.as_read)
        self.others[sequence.id] = sequence
        return sequence.id

    def _write_other_sequences(self, outline: Outline) -> None:
        claimed = {product_name(node.feature) for node in outline.nodes}
        for name, sequence in list(self.others.items()):
            if not sequence.product or name in claimed:
                if self._store(replace(sequence, product=False)) != name:
                    self.log.warn(kinds.SEQUENCE_RENAMED, name)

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
                self.out(xml)
            self.out("  </computational_analysis>\n")


def _is_result(node: Node) -> bool:
    return node.feature.type in MATCHES and all(map(_is_result, node.children))


def _fit_keys(node: Node, outline: Outline) -> None:
    """Make a name token of the key of a match that sits inside an annotation."""
    if node.feature.type in MATCHES and _NOT_NAME_TOKEN.search(node.key):
        node.key = outline.scaffold("", None, _NOT_NAME_TOKEN.sub("_", node.key)).key
    for child in node.children:
        _fit_keys(child, outline)
