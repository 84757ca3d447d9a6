"""Reads GAME into records."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby, islice
from typing import Any

from Bio.SeqFeature import SeqFeature
from Bio.SeqRecord import SeqRecord

from ...genes.coding.exons import ExonChain
from ...reading.axes import place_by_alignments
from ...reading.supplied import supply_residues
from ...records.drafts import ordered
from ...records.features import annotations_of, first, label, parse_target
from ...records.locations import Part, in_transcription_order
from ...records.markup import Markup, keep
from ...records.placement import PLACEMENTS
from ...records.residues import Bases
from ...records.sequences import ANALYSES, UNNAMED, Sequence, add_other_sequence
from ...reporting.counts import FEATURES
from ...reporting.findings import Verdicts
from ...reporting.log import Log, kinds
from ...roundtrip.edited_proteins import WrittenProteins
from ...roundtrip.header import Header, apply_header, follow_renaming, restore_residues
from ...roundtrip.own_files import migrate
from ...roundtrip.settling import settle
from ...streams.options import INTERBASE, ONE_BASED
from ...streams.source import Input
from .annotations import Built, build_annotations, follow_parent_attributes, kind_of
from .apollo_saves import clear_added_transcripts, warn_of_changes
from .celera import DELETED, fates_stated_by, set_aside, take_obsolete
from .document import Analysis, GameFile, Kept, read_contents
from .entries import Entry, Scope
from .experiments import add_facts, facts_in
from .results import Result, build_results, complete, identity_of, numbered, shared_by_results
from .spans import FUZZY_SPANS

_ENOUGH_SITES = 500


@dataclass
class _Region:
    """An annotated sequence, and all that belongs to it."""

    sequence: Sequence
    annotations: list[Entry] = field(default_factory=list)
    analyses: dict[int, tuple[Analysis, list[Result | Entry]]] = field(default_factory=dict)
    markup: Markup = field(default_factory=dict)
    placements: list[dict[str, Any]] = field(default_factory=list)
    # The ids of the features that this file deletes or replaces, with their fates.
    fates: dict[str, str] = field(default_factory=dict)
    obsolete: list[tuple[Entry, dict[str, str]]] = field(default_factory=list)
    # Its features, if it has our reminders but not our header, which Apollo drops.
    saved_by_apollo: Built = field(default_factory=list)


def read(stream: Input, *, with_features: bool = True) -> list[SeqRecord]:
    return _Assembly(read_contents(stream), stream.verdicts).records(stream, with_features)


class _Assembly:
    """Makes the records of one document from its contents."""

    def __init__(self, contents: GameFile, verdicts: Verdicts) -> None:
        self.verdicts = verdicts
        self.contents = contents
        self.log = contents.log
        self.regions = {sequence.id: _Region(sequence) for sequence in contents.foci}
        self._resolved: dict[str, _Region] = {}
        # The names of the peptides that were found under an older id.
        self._renamed_peptides: set[str] = set()

    def records(self, stream: Input, with_features: bool) -> list[SeqRecord]:
        self._distribute()
        stream.facts.left_out[FEATURES, kinds.NO_ANALYSES.text] += self.contents.skipped_results
        follow_renaming(self.contents.headers, self.regions)
        # Among other inputs, it would only add a record with no name and no length.
        if self._has_nothing() and stream.others is not None:
            self.log.note(kinds.EMPTY_ANNOTATION, "")
            return []
        regions = list(self.regions.values())
        records = [self._empty_record(region) for region in regions]
        if not self.contents.is_from_before_version_5:
            stream.facts.fates = {one.sequence.id: one.fates for one in regions if one.fates}
            stream.facts.alignments = self.contents.alignments
            if self.contents.alignments and not self.contents.headers:
                residues = {one.id: one.residues for _, one in self.contents.sequences}
                place_by_alignments(records, residues, self.contents.alignments, stream)
        definitions = supply_residues(records, stream)
        for region, record, known in zip(regions, records, definitions, strict=True):
            if with_features:
                self._set_aside_obsolete(region, dict(known.fates) if known else {}, stream)
                record.features = self._features(region, record)
        self._add_other_sequences(regions, records)
        for region, record in zip(regions, records, strict=True):
            header = self.contents.headers.get(region.sequence.id)
            _keep_stored_qualifiers(record, header)
            apply_header(record, header)
            written = WrittenProteins(header)
            written.follow_edits(record, self.verdicts, self.log, has_peptides=True)
            if region.saved_by_apollo:
                warn_of_changes(record, region.saved_by_apollo, self.log)
        return records

    def _has_nothing(self) -> bool:
        """Celera kept the file of an analysis that found nothing."""
        contents = self.contents
        if contents.sequences or contents.annotations or contents.maps or contents.headers:
            return False
        has_results = any(analysis.results for analysis in contents.analyses)
        return bool(contents.analyses) and not has_results and list(self.regions) == [UNNAMED]

    def _region(self, name: str, line: int | None = None) -> _Region:
        if name not in self._resolved:
            self._resolved[name] = self._resolve(name, line)
        return self._resolved[name]

    def _resolve(self, name: str, line: int | None) -> _Region:
        contents = self.contents
        if not name:
            if not self.regions:
                self._add_unannotated()
            name = next(iter(self.regions), UNNAMED)
        if name in contents.by_id:
            sequence = contents.by_id[name][0]
        elif name in self.regions:
            return self.regions[name]
        elif named := [one for one in contents.foci if name in one.qualifiers.get("Name", ())]:
            sequence = named[0]
        elif len(contents.foci) == 1 and contents.dialect.spans_mean_focus:
            (sequence,) = contents.foci
            sequence.qualifiers.setdefault("Name", [sequence.id]).append(name)
            detail = f"{name} was taken for the focus, {sequence.id}"
            self.log.warn(kinds.SPAN_ON_MISSING_SEQUENCE, detail, line)
        else:
            sequence = Sequence(name)
        return self.regions.setdefault(sequence.id, _Region(sequence))

    def _add_unannotated(self) -> None:
        """With no focus and no spans, the nucleotide sequences are the records, or else all."""
        sequences = [sequence for _, sequence in self.contents.sequences]
        for sequence in [one for one in sequences if one.molecule != "protein"] or sequences:
            self.regions[sequence.id] = _Region(sequence)

    def _distribute(self) -> None:
        contents = self.contents
        contents.annotations = _with_sets_in_annotations(contents.annotations)
        items: list[Entry | Result] = [entry for _, entry in contents.annotations]
        items += [result for one in contents.analyses for result in one.results]
        for name, run in groupby(items, _seq_of):
            if name:
                self._region(name, next(run).line)
        for fallback, entry in contents.annotations:
            self._region(_seq_of(entry) or fallback).annotations.append(entry)
        for number, analysis in enumerate(contents.analyses):
            for name, run in groupby(analysis.results, _seq_of):
                region = self._region(name or analysis.seq)
                region.analyses.setdefault(number, (analysis, []))[1].extend(run)
            if not analysis.results:
                self._region(analysis.seq).analyses[number] = (analysis, [])
        for kept in contents.kept:
            if kept.deletes:
                self._region_of(kept).fates[kept.deletes] = DELETED
        if not self.regions and (contents.sequences or contents.maps or contents.kept):
            self._region("")
        for position in contents.maps:
            elsewhere = position.seq in contents.by_id and position.seq not in self.regions
            region = self._region("" if elsewhere else position.seq)
            if elsewhere or region.placements:
                contents.kept.append(Kept(position.xml, "", region.sequence.id))
                continue
            region.placements = [position.place]
            if position.markup:
                region.markup["map"] = position.markup
            if position.organism:
                region.sequence.qualifiers.setdefault("organism", [position.organism])
        for kept in contents.kept:
            keep(self._region_of(kept).markup, kept.xml, [])
        for focus, entry, attributes in contents.obsolete:
            self._region(focus).obsolete.append((entry, attributes))
        for region in self.regions.values() if contents.has_replaced else ():
            obsolete = [entry for entry, _ in region.obsolete]
            region.fates |= fates_stated_by([*region.annotations, *obsolete])

    def _region_of(self, kept: Kept) -> _Region:
        contents, name = self.contents, kept.seq or kept.focus
        if name in self.regions:
            return self._region(name)
        if name in contents.by_id and not kept.deletes:
            # What is said of a cDNA or a hit does not make that a record.
            return self._region("")
        # We write kept XML as it was, so it may name its sequence as the source did.
        is_stale = bool(kept.deletes) or not contents.is_from_before_version_5
        return self._region(kept.focus if kept.focus in contents.headers and is_stale else name)

    def _set_aside_obsolete(self, region: _Region, fates: dict[str, str], stream: Input) -> None:
        """Take out what this file has deleted or replaced, or the ``fates`` of other inputs."""
        contents = self.contents
        if not contents.is_from_before_version_5:
            # In a file of ours, all that is not set aside was a feature of the record.
            is_workspace = not contents.headers and (contents.has_replaced or bool(region.fates))
            if fates or is_workspace:
                fates |= region.fates if is_workspace else {}
                region.obsolete += take_obsolete(region.annotations, fates)
        if stream.others is not None:
            found = [*(entry for entry, _ in region.obsolete), *region.annotations]
            named = region.obsolete or contents.has_replaced
            stream.facts.feature_ids |= {one.id for entry in found if named for one in entry.walk()}
        for entry, attributes in region.obsolete:
            keep(region.markup, set_aside(entry, attributes, self.log), [])

    def _empty_record(self, region: _Region) -> SeqRecord:
        sequence = region.sequence
        if attributes := self.contents.attributes:
            region.markup["attributes"] = dict(attributes)
            if taxon := attributes.get("taxon", "").strip():
                sequence.qualifiers.setdefault("organism", [taxon])
        if sequence.markup:
            region.markup["seq"] = sequence.markup
        record = sequence.record()
        if region.placements:
            annotations_of(record)[PLACEMENTS] = region.placements
        for xml, _ in region.markup.get("kept", ()):
            add_facts(record, facts_in(xml))
        if self.contents.has_fuzzy_spans:
            region.markup[FUZZY_SPANS] = True
        annotations_of(record)["game"] = region.markup
        restore_residues(record, self.contents.headers.get(sequence.id))
        return record

    def _features(self, region: _Region, record: SeqRecord) -> list[SeqFeature]:
        def is_here(name: str) -> bool:
            if name and name not in self._resolved and name in self.contents.by_id:
                return self.contents.by_id[name][0] is region.sequence
            adopts = self.contents.foci and self.contents.dialect.spans_mean_focus
            if name not in self._resolved and not adopts:
                return not name
            return not name or self._region(name) is region

        header = self.contents.headers.get(region.sequence.id)
        entries = (inner for entry in region.annotations for inner in entry.walk())
        is_ours = header is not None or any(entry.patches for entry in entries)
        markup, by_id = region.sequence.markup, self.contents.by_id
        scope = Scope(record, markup, by_id, is_here, self.log, is_ours=is_ours)
        scope.is_as_we_wrote = header is not None or (is_ours and self.contents.has_our_version)
        scope.completion.verdicts = self.verdicts
        check_convention(
            region.annotations, scope.completion.bases, self.contents.numbering, self.log
        )
        markups: dict[str, Markup] = {}
        annotated = build_annotations(region.annotations, scope)
        clear_added_transcripts(annotated)
        if header is None and any(entry.reminder for entry, _ in annotated):
            region.saved_by_apollo = annotated
        drafts = [draft for _, draft in annotated]
        migrate(drafts, header)
        features = settle(drafts, record.id, markups, self.verdicts, self.log)
        seen: Counter[tuple[str, ...]] = Counter()
        for analysis, results in region.analyses.values():
            qualifiers = numbered(analysis.qualifiers, seen)
            if qualifiers or analysis.markup:
                annotations_of(record).setdefault(ANALYSES, []).append(qualifiers)
            if analysis.markup:
                key = "|".join(identity_of(qualifiers))
                region.markup.setdefault(ANALYSES, {})[key] = analysis.markup
            shared = shared_by_results(qualifiers)
            built: Built = []
            for result in [*results, None]:
                if isinstance(result, Entry):
                    built += build_results(result, shared, scope)
                    continue
                if built:
                    follow_parent_attributes(built, self.log)
                    drafts = ordered([draft for _, draft in built], self.log)
                    features += settle(drafts, record.id, markups, self.verdicts, self.log)
                    built = []
                if result:
                    features += complete(result, shared, scope)
        for draft in scope.completion.has_guessed_protein:
            self._renamed_peptides.add(first(draft.feature.qualifiers, "produces_seq"))
        if markups:
            region.markup["features"] = markups
        return features

    def _add_other_sequences(self, regions: list[_Region], records: list[SeqRecord]) -> None:
        """Give each other sequence to the records that name it, or else to the focus before it."""
        others = {one.id: (focus, one) for focus, one in self.contents.sequences}
        for region in regions:
            others.pop(region.sequence.id, None)
        owners: dict[str, dict[int, bool]] = {}
        is_shared = len(records) > 1
        for number, record in enumerate(records):
            for feature in record.features:
                qualifiers = feature.qualifiers
                if "produces_seq" in qualifiers:
                    name = first(qualifiers, "produces_seq")
                    owners.setdefault(name, {})[number] = True
                    if name not in self.contents.by_id and name not in others:
                        self._tell_of_missing(name, feature, record)
                if is_shared and (target := parse_target(first(qualifiers, "Target"))):
                    owners.setdefault(target.name, {}).setdefault(number, False)
        number_of = {id(region): number for number, region in enumerate(regions)}
        for name, (focus, sequence) in others.items():
            wanted = owners.get(name) or {number_of[id(self._region(focus))]: False}
            for number, sequence.product in wanted.items():
                add_other_sequence(records[number], regions[number].markup, sequence)

    def _tell_of_missing(self, name: str, feature: SeqFeature, record: SeqRecord) -> None:
        """Report a ``produces_seq`` that leads nowhere.

        In a file of ours, it may be only a qualifier that another format has kept.
        """
        if name not in self._renamed_peptides:
            tell = self.log.remark if self.contents.headers else self.log.warn
            line = self.log.lines.get((record.id, feature.id))
            tell(kinds.MISSING_PRODUCT, name, line, label(feature))


def _keep_stored_qualifiers(record: SeqRecord, header: Header | None) -> None:
    """Before version 4, fewer elements gave qualifiers. The others are no sign of an edit."""
    if header and header["version"] < 4 and "qualifiers" in header.get("annotations", {}):
        stored, read = header["annotations"]["qualifiers"], record.annotations.get("qualifiers")
        if isinstance(stored, dict) and isinstance(read, dict) and read.keys() - stored.keys():
            header["annotations"]["qualifiers"] = stored | read
            header.get("checksums", {}).pop("qualifiers", None)


def _with_sets_in_annotations(top: list[tuple[str, Entry]]) -> list[tuple[str, Entry]]:
    """A set may stand alone, and name its annotation."""
    annotations = {one.id: one for _, one in top if one.tag == "annotation" and one.id}
    rest = []
    for focus, entry in top:
        name = entry.markup.get("attributes", {}).get("annotation", "").strip()
        if entry.tag == "feature_set" and name in annotations:
            annotations[name].children.append(entry)
        else:
            rest.append((focus, entry))
    return rest


def _seq_of(item: Entry | Result) -> str:
    if isinstance(item, Result):
        return item.seq
    for place in item.places:
        if place.seq:
            return place.seq
    for child in item.children:
        if name := _seq_of(child):
            return name
    return ""


def _sites(annotations: list[Entry]) -> Iterator[tuple[Part, str]]:
    """Yield the signals at the low ends of spans. Only those ends depend on the numbering."""
    for entry in (inner for annotation in annotations for inner in annotation.walk()):
        exons = []
        for child in entry.children:
            kind = kind_of(child)
            places = [place.location for place in child.places]
            if kind == "exon":
                exons += places
            elif kind in ("start_codon", "polypeptide") and places and places[0].strand == 1:
                yield Part(int(places[0].start), int(places[0].start) + 3, 1), "ATG"
        for intron in ExonChain.of(in_transcription_order(exons)).introns():
            signal = "AG" if intron.strand > 0 else "GT"
            yield Part(intron.end - 2, intron.end, intron.strand), signal


def check_convention(annotations: list[Entry], bases: Bases, numbering: str, log: Log) -> None:
    if not bases:
        return
    other, step = (INTERBASE, 1) if numbering == ONE_BASED else (ONE_BASED, -1)
    ours = theirs = total = 0
    for (start, end, strand), signal in islice(_sites(annotations), _ENOUGH_SITES):
        total += 1
        ours += bases.spliced([Part(start, end, strand)]) == signal
        theirs += bases.spliced([Part(start + step, end + step, strand)]) == signal
    if theirs >= 2 and theirs > 3 * ours and 2 * theirs > total:
        log.warn(
            kinds.OFF_BY_ONE.fill(numbering=other),
            f"{theirs} of {total} start codons and splice sites fit {other} numbering, and "
            f"{ours} fit the {numbering} numbering that was used",
            annotations[0].line,
        )
