"""Reads Chaos-XML and Chado-XML into records."""

from __future__ import annotations

from collections import Counter
from copy import copy

from Bio.Seq import Seq
from Bio.SeqFeature import SimpleLocation
from Bio.SeqRecord import SeqRecord

from ...reading.supplied import supply_residues
from ...records.drafts import Draft, StatedPart
from ...records.feature_types import EXONS, name_of_term, spelling
from ...records.features import annotations_of, first, new_feature
from ...records.hierarchy import parents_first
from ...records.locations import parts_of
from ...records.markup import Markup, keep
from ...records.placement import PLACEMENTS, cut_from_parent, lasting_name, placed_length
from ...records.residues import seq_of
from ...records.sequences import (
    METADATA,
    UNNAMED,
    Sequence,
    add_other_sequence,
    organism_text,
    product_name,
)
from ...reporting.findings import Verdicts
from ...reporting.log import kinds
from ...roundtrip.edited_genes import steps_for_edits
from ...roundtrip.edited_proteins import WrittenProteins
from ...roundtrip.header import apply_header, restore_residues
from ...roundtrip.own_files import migrate
from ...roundtrip.settling import draft_as_read, settle
from ...streams.source import Input
from ...streams.text import whole_number
from ...streams.xml.text import leaf
from .chado.tables import chado_tables
from .document import ChaosFile
from .elements import relationship_xml
from .layout import Layout
from .rows import Relationship, Row, Tables
from .statements import completion_for
from .vocabulary import RELATION_FOR, link_key, usual_sequence_type


def read(stream: Input, *, with_features: bool = True) -> list[SeqRecord]:
    return _Assembly(ChaosFile(stream)).records(stream, with_features)


def read_chado(stream: Input, *, with_features: bool = True) -> list[SeqRecord]:
    records = _Assembly(chado_tables(stream)).records(stream, with_features)
    for step in [step for one in records for step in annotations_of(one).get(PLACEMENTS, ())]:
        step["sequence"] = None if step["sequence"] == UNNAMED else step["sequence"]
    return records


class _Assembly:
    """Makes the records of one document from its rows."""

    def __init__(self, contents: Tables) -> None:
        self.contents = contents
        self.log = contents.log
        is_ours = contents.headers or any(row.patches for row in contents.rows.values())
        if not is_ours:
            for row in contents.rows.values():
                row.kind = name_of_term(row.kind)
        self.layout = Layout(contents.rows, contents.links, contents.headers, self.log)
        self.markups: dict[str, Markup] = {name: {} for name in self.layout.records}
        self.members: dict[str, list[Row]] = {name: [] for name in self.layout.records}
        for row in self.layout.features:
            self.members[self.layout.home[row.id]].append(row)
        self.sequences = {
            name: self._sequence(row)
            for name, row in contents.rows.items()
            if name in self.layout.sequences
        }
        self.drafts = {row.id: self._draft(row) for row in self.layout.features}
        if not is_ours:
            self._name_numbered_records()
            self._remove_strands()

    def _remove_strands(self) -> None:
        """In a file of ours, a correction does this."""
        for row in self.layout.features:
            feature = self.drafts[row.id].feature
            if row.has_no_strand and type(feature.location) is SimpleLocation:
                place = feature.location
                feature.location = SimpleLocation(place.start, place.end, None, place.ref)

    def _name_numbered_records(self) -> None:
        """Sequences that share a name keep their numbers."""
        names = {
            name: lasting_name(name, self.sequences[name].qualifiers)
            for name in self.layout.records
            if name in self.sequences
        }
        uses = Counter(names.values())
        for number, name in names.items():
            if uses[name] == 1:
                self.contents.record_ids.setdefault(number, name)

    def records(self, stream: Input, with_features: bool) -> list[SeqRecord]:
        stream.facts.numbering = "interbase"
        contents = self.contents
        records = {name: self._empty_record(name) for name in self.layout.records}
        self._add_other_sequences(records)
        supply_residues(list(records.values()), stream)
        if with_features:
            self._link()
            for name, record in records.items():
                self._add_features(name, record, stream.verdicts)
        for xml in contents.kept:
            keep(next(iter(self.markups.values()), {}), xml, [])
        for name, record in records.items():
            markup = self.markups[name]
            if contents.attributes:
                markup["attributes"] = dict(contents.attributes)
            annotations_of(record)["chaos"] = markup
            apply_header(record, contents.headers.get(name))
            written = WrittenProteins(contents.headers.get(name))
            written.follow_edits(record, stream.verdicts, self.log, has_peptides=True)
        return list(records.values())

    def _residues_of(self, row: Row, markup: Markup) -> Sequence:
        sequence = Sequence(row.id, markup=markup)
        sequence.molecule_type = "protein" if row.kind == "polypeptide" else ""
        sequence.set_residues(row.residues, row.line, self.log)
        claims = [_take_first(row, key) for key in ("seqlen", "md5checksum")]
        length = whole_number(claims[0], "<seqlen>", row.line, self.log) if claims[0] else None
        sequence.set_claims(length, claims[1] or None, row.line, self.log)
        return sequence

    def _sequence(self, row: Row) -> Sequence:
        sequence = self._residues_of(row, row.markup)
        sequence.qualifiers = row.qualifiers
        if row.organism:
            row.qualifiers.setdefault("organism", []).insert(0, row.organism)
        if row.word and spelling(row.word) != usual_sequence_type(sequence.molecule):
            row.markup["type"] = spelling(row.word)
        for host, where in row.places[1:]:
            self.log.warn(
                kinds.REPEATED_PLACEMENT, f"{where} on {host} was left out", row.line, row.id
            )
        return sequence

    def _draft(self, row: Row) -> Draft:
        word = row.word if row.word == row.kind else spelling(row.word)
        if word and (word != row.kind or word == "CDS"):
            row.markup["type"] = word
        row.qualifiers["ID"] = [row.id]
        feature = new_feature(self.layout.location[row.id], row.kind, row.id, row.qualifiers)
        if row.kind in EXONS and self.log.validating and feature.location is not None:
            stated = first(row.qualifiers, "seqlen")
            if stated and stated != str(len(feature.location)):
                detail = f"{stated} is stated for {len(feature.location)} bases"
                self.log.remark(kinds.WRONG_SEQLEN, detail, row.line, row.id)
        draft = draft_as_read(feature, row.patches, row.markup, row.line)
        if row.phases:
            pairs = zip(parts_of(feature.location), row.phases, strict=True)
            draft.stated_parts = [StatedPart(part, phase, {}) for part, phase in pairs]
        return draft

    def _empty_record(self, name: str) -> SeqRecord:
        sequence = self.sequences.get(name)
        if sequence is None:
            sequence = Sequence(name)
            line = self.members[name][0].line if self.members[name] else None
            self.log.warn(kinds.MISSING_SEQUENCE, name, line)
        steps = self.layout.placements(name)
        outer = [
            self.sequences[step["sequence"]] for step in steps if step["sequence"] in self.sequences
        ]
        organisms = [first(one.qualifiers, "organism") for one in outer]
        counts = Counter([row.organism for row in self.members[name] if row.organism])
        organisms += [organism for organism, _ in counts.most_common()]
        if organism := next(filter(None, organisms), ""):
            sequence.qualifiers.setdefault("organism", [organism])
        if steps and not sequence.length:
            sequence.length = placed_length(steps)
        record = sequence.record()
        record.id = self.contents.record_ids.get(name, name)
        if sequence.markup:
            self.markups[name]["seq"] = sequence.markup
        if self.contents.metadata:
            annotations_of(record)[METADATA] = dict(self.contents.metadata)
        if steps:
            annotations_of(record)[PLACEMENTS] = steps
        self._add_references(name, record)
        if common_name := self.contents.common_names.get(organism_text(record)):
            annotations_of(record)["source"] = f"{organism_text(record)} ({common_name})"
            annotations_of(record)["common_names"] = [common_name]
        for count, step in enumerate(steps, 1):
            parent = self.sequences.get(step["sequence"])
            if parent and parent.residues and not seq_of(record).defined:
                record.seq = cut_from_parent(Seq(parent.residues), steps[:count]) or seq_of(record)
        restore_residues(record, self.contents.headers.get(name))
        return record

    def _add_references(self, name: str, record: SeqRecord) -> None:
        """The features of a record cite some, and so may its own sequence."""
        rows = [*filter(None, [self.contents.rows.get(name)]), *self.members[name]]
        cited = dict.fromkeys(key for row in rows for key in row.qualifiers.get("citation", ()))
        known = self.contents.publications
        if references := [copy(known[key]) for key in cited if key in known]:
            annotations_of(record)["references"] = references

    def _link(self) -> None:
        seen = set()
        home, drafts = self.layout.home, self.drafts
        for link in self.contents.links:
            statement = link.subject, link.object, link.word
            if statement in seen:
                self.log.warn(kinds.REPEATED_RELATIONSHIP, "", link.line, link.subject)
                continue
            seen.add(statement)
            subject, other = drafts.get(link.subject), drafts.get(link.object)
            if subject is None or other is None or home[link.subject] != home[link.object]:
                self._keep_link(link, subject)
                continue
            key = link_key(link.word)
            if key == "Parent":
                if other not in subject.parents:
                    subject.parents.append(other)
            else:
                subject.links.append((key, other))
            unusual = link.word != RELATION_FOR.get(key) or link.rank or link.markup
            if (
                unusual or (key == "Parent" and subject.feature.type == "polypeptide")
            ) and other.name:
                known = subject.markup.setdefault("links", {}).setdefault(other.name, [])
                known.append([link.word, link.rank, link.markup])
                known.sort(key=lambda one: one[0])
        self._name_derivation_cycles()

    def _name_derivation_cycles(self) -> None:
        def above(draft: Draft) -> list[Draft]:
            sources = [other for key, other in draft.links if key == "Derives_from"]
            return draft.parents + [other for other in sources if isinstance(other, Draft)]

        def name_cycle(cycle: list[Draft]) -> None:
            names = " -> ".join(draft.feature.id for draft in cycle)
            self.log.fail(kinds.RELATIONSHIP_CYCLE, names, cycle[0].line, cycle[0].feature.id)
            cycle[-2].parents = [other for other in cycle[-2].parents if other is not cycle[-1]]
            cycle[-2].links = [link for link in cycle[-2].links if link[1] is not cycle[-1]]

        parents_first([draft for draft in self.drafts.values() if draft.links], above, name_cycle)

    def _keep_link(self, link: Relationship, subject: Draft | None) -> None:
        """Keep a relationship that does not join two features of one record."""
        for name in (link.subject, link.object):
            if name not in self.contents.rows:
                self.log.warn(kinds.DANGLING_RELATIONSHIP, name, link.line, link.subject)
        if subject is None:
            xml = relationship_xml(link.subject, link.object, link.word, link.rank, link.markup)
            self.contents.kept.append(xml)
            return
        if link.object in self.drafts:
            self.log.warn(kinds.REMOTE_RELATIONSHIP, link.object, link.line, link.subject)
        own_sequence = link.object == self.layout.home[link.subject]
        kept = [link.word, None if own_sequence else link.object, link.rank, link.markup]
        subject.markup.setdefault("relationships", []).append(kept)

    def _add_features(self, name: str, record: SeqRecord, verdicts: Verdicts) -> None:
        organism = organism_text(record)
        if "common_names" in record.annotations:
            organism = str(record.annotations["organism"])
        products = {}
        for row in self.members[name]:
            if row.organism and row.organism != organism:
                row.qualifiers.setdefault("organism", []).insert(0, row.organism)
                xml = leaf("organismstr", row.organism)
                row.markup.setdefault("kept", []).insert(0, [xml, [["organism", row.organism]]])
            if row.residues.strip():
                products[row.id] = self._residues_of(row, {})
                self.drafts[row.id].residues = products[row.id].residues
        drafts = [self.drafts[row.id] for row in self.members[name]]
        header = self.contents.headers.get(name)
        is_ours = header is not None or any(draft.patches for draft in drafts)
        completion = completion_for(record, self.log, is_ours=is_ours)
        if is_ours:
            completion.steps = [*completion.steps, *steps_for_edits("chaos", header)]
        completion.polypeptide_has_stop = self.contents.peptide_has_stop
        completion.verdicts = verdicts
        drafts = completion.run(drafts)
        migrate(drafts, header)
        features: dict[str, Markup] = {}
        record.features = settle(drafts, record.id, features, verdicts, self.log)
        if features:
            self.markups[name]["features"] = features
        for key, product in products.items():
            product.id, product.product = product_name(self.drafts[key].feature), True
            if product.id and product.residues:
                add_other_sequence(record, self.markups[name], product)

    def _add_other_sequences(self, records: dict[str, SeqRecord]) -> None:
        owners: dict[str, dict[str, None]] = {}
        for name, record in records.items():
            named = [step["sequence"] for step in annotations_of(record).get(PLACEMENTS, ())]
            for other in [*named, *(row.subject for row in self.members[name] if row.subject)]:
                owners.setdefault(other, {})[name] = None
        for other, sequence in self.sequences.items():
            if other not in records:
                for name in owners.get(other) or [self.layout.home[other]]:
                    add_other_sequence(records[name], self.markups[name], sequence)
        if self.log.validating:
            self._check_subjects()

    def _check_subjects(self) -> None:
        for row in self.contents.rows.values():
            if row.subject and row.subject not in self.contents.rows:
                self.log.remark(kinds.MISSING_SUBJECT, row.subject, row.line, row.id)


def _take_first(row: Row, key: str) -> str:
    """Remove the value that came from an element of its own."""
    values = row.qualifiers.get(key)
    kept = [pair for _, pairs in row.markup.get("kept", ()) for pair in pairs]
    if not values or [key, values[0]] in kept:
        return ""
    if len(values) == 1:
        del row.qualifiers[key]
    return values.pop(0)
