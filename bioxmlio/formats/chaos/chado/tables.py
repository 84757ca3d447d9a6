"""Turns a Chado-XML document into the rows and relationships of Chaos."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection

from Bio.SeqFeature import SimpleLocation

from ....genes.coding.exons import ExonChain
from ....genes.matches import gap_of
from ....records.feature_types import EXONS, GENES, MATCHES, TRANSCRIPTS, so_name
from ....records.features import LINKS, add_values, format_target, grouped, span
from ....records.locations import moved, moved_part
from ....records.qualifier_positions import insdc_text, move_positions
from ....records.residues import without_blanks
from ....records.sequences import UNNAMED
from ....records.unique_names import UniqueNames
from ....reporting.log import Log, kinds
from ....streams.source import Input
from ....streams.text import whole_number
from ....streams.xml import roots
from ....streams.xml.document import Document, drop_namespaces, is_instruction, split_name, tag_of
from ....streams.xml.fragments import Vocabulary, tidy
from ....streams.xml.lines import line_of
from ....streams.xml.text import unpadded
from ..rows import Relationship, Row, Tables
from ..vocabulary import FALSE_WORDS, FORMER, OTHER_LOCATION, RELATIONS, TEXT_ELEMENTS, TRUE_WORDS
from .entries import EntryReader
from .features import Collector, Feature, Link, Locus

# Columns that say nothing while they have this value.
_DEFAULTS = {"is_analysis": FALSE_WORDS, "is_obsolete": FALSE_WORDS, "seqlen": ("0",)}
_QUALIFIER_FOR = {"name": "Name"}
_MODEL_TYPES = GENES | TRANSCRIPTS | EXONS | MATCHES | {"polypeptide", "CDS"}


def chado_tables(stream: Input) -> Tables:
    log = stream.log
    document = Document(stream, roots.CHADO, "Chado-XML")
    own, first_line = split_name(tag_of(document.root))[0], line_of(document.root)
    reader, collector = EntryReader(log), Collector(log)
    region: dict[str, tuple[str, int | None]] = {}
    for element, _ in document.children():
        if is_instruction(element):
            continue
        document.check_depth(element)
        if own:
            drop_namespaces(element, own.__eq__)
        if element.tag == "_appdata":
            region[element.get("name", "").lower()] = unpadded(element.text), line_of(element)
        else:
            tidy(element, Vocabulary(TEXT_ELEMENTS), log)
            collector.add(reader.entry(element))
    counts = ", ".join(f"{name} ({count:,})" for name, count in collector.unmapped.most_common())
    if not collector.features:
        others = f", only other tables: {counts}" if counts else ""
        raise log.error(f"the file has no features{others}", first_line)
    if counts:
        log.warn(
            kinds.UNREAD_TABLES, counts, collector.unmapped_line, count=collector.unmapped.total()
        )
    return _Builder(collector, log).tables(region)


class _Builder:
    """Makes a Chaos row of each feature that is annotated, or that others lie on."""

    def __init__(self, collector: Collector, log: Log) -> None:
        self._collector = collector
        self._log = log
        self._annotated = annotated(collector.features, collector.links)
        kept = set(self._annotated)
        pending = list(kept)
        while pending:
            feature = pending.pop()
            loci = main_loci(feature) + [one for one in feature.loci.values() if one.rank == 1]
            hosts = [one.host for one in loci if one.host is not None and one.host not in kept]
            kept.update(hosts)
            pending += hosts
        self._hosts = {locus.host for feature in kept for locus in main_loci(feature)}
        self._names = UniqueNames()
        self._names.taken.add(UNNAMED)
        # A sequence has the first claim to its name.
        in_order = [one for one in collector.features if one in kept]
        by_claim = sorted(in_order, key=lambda one: one not in self._hosts)
        self._id_of = {one: self._names.unique(one.uniquename) for one in by_claim}
        self._rows = {one: self._row(one) for one in in_order}

    def tables(self, region: dict[str, tuple[str, int | None]]) -> Tables:
        tables = Tables(self._log)
        tables.peptide_has_stop = False
        tables.common_names = self._collector.common_names
        for name, publication in self._collector.publications.items():
            if reference := publication.reference():
                tables.publications[name] = reference
        tables.rows = {row.id: row for row in self._rows.values()}
        for link, (rank, line) in self._collector.links.items():
            if {link.subject, link.object} <= self._annotated and not self._is_assembly(link):
                subject, other = self._rows[link.subject], self._rows[link.object]
                is_part = RELATIONS.get(link.word) == "Parent"
                if is_part and subject.kind == "match" and other.kind in MATCHES:
                    subject.word = subject.kind = "match_part"
                tables.links.append(Relationship(subject.id, other.id, link.word, rank, {}, line))
            else:
                self._mention(link)
        for feature in self._collector.features:
            if feature not in self._rows and not feature.is_only_key:
                self._log.warn(kinds.MENTIONED_FEATURE, "", feature.line, feature.uniquename)
        if region:
            self._add_region(tables, region)
        return tables

    def _is_assembly(self, link: Link) -> bool:
        """Tell whether one end is a sequence, which cannot be a parent."""
        ends = [one for one in link[:2] if one in self._hosts]
        return any(
            not main_loci(one) or "residues" in one.columns
            for one in ends
            if so_name(one.word) not in TRANSCRIPTS | {"polypeptide"}
        )

    def _mention(self, link: Link) -> None:
        word = f"source_{link.word}" if link.word in LINKS else "_".join(link.word.split())
        for feature, other, key in (
            (link.subject, link.object, word),
            (link.object, link.subject, f"inverse_{word}"),
        ):
            if feature in self._annotated:
                names = {key: [other.uniquename]}
                if other.columns.get("name", other.uniquename) != other.uniquename:
                    names[f"{key}_name"] = [other.columns["name"]]
                add_values(self._rows[feature].qualifiers, names)
                return

    def _row(self, feature: Feature) -> Row:
        columns = dict(feature.columns)
        residues = columns.pop("residues", "")
        row = Row(
            feature.line,
            self._id_of[feature],
            feature.word,
            so_name(feature.word),
            feature.organism,
            residues,
        )
        if not feature.word and feature in self._annotated:
            self._log.warn(kinds.MISSING_ELEMENT, "<feature> has no type", row.line, row.id)
        pairs = [] if row.id == feature.uniquename else [("uniquename", feature.uniquename)]
        for column, text in sorted(columns.items(), key=lambda item: item[0] != "name"):
            if text.lower() not in _DEFAULTS.get(column, ()):
                value = "1" if column.startswith("is_") else text
                pairs.append((_QUALIFIER_FOR.get(column, column), value))
        if ("is_obsolete", "1") in pairs:
            self._log.warn(kinds.OBSOLETE_FEATURE, "", row.line, row.id)
        for key, value, _ in sorted(feature.facts, key=lambda fact: fact.rank):
            is_its_name = key.removeprefix(FORMER) == "synonym" and value == columns.get("name")
            # Each publication has its own row, and only one of them need be current.
            is_current_too = (
                key.startswith(FORMER) and (key[len(FORMER) :], value, 0) in feature.facts
            )
            if not (is_its_name or is_current_too):
                pairs.append((key, value))
        row.qualifiers = grouped(
            (f"source_{key}" if key in LINKS else key, value) for key, value in pairs
        )
        self._place(row, feature)
        return row

    def _place(self, row: Row, feature: Feature) -> None:
        own = main_loci(feature)
        placed = [one for one in feature.loci.values() if one.host and one.place is not None]
        subject = next((one for one in placed if one.rank == 1 and one not in own), None)
        pairs = []
        for locus in feature.loci.values():
            place, host = locus.place, locus.host
            key = "residue_info"
            if place is not None and any(locus is one for one in own):
                # Features lie on a sequence that has a direction.
                if feature in self._hosts and not place.strand:
                    place = SimpleLocation(place.start, place.end, 1)
                row.places.append((UNNAMED if host is None else self._id_of[host], place))
                key = "alignment" if subject else key
            elif place is not None and host is not None and locus is subject:
                row.subject, key = self._id_of[host], "target_alignment"
                target = format_target(row.subject, int(place.start), int(place.end), place.strand)
                pairs.append(("Target", target))
            elif place is not None:
                where = insdc_text(ExonChain.of([place]))
                pairs.append((OTHER_LOCATION, f"{host.uniquename}:{where}" if host else where))
            if locus.residues:
                pairs.append((key, locus.residues))
        add_values(row.qualifiers, grouped(pairs))
        if len(row.places) == 1 and (gap := gap_of(row.qualifiers, row.places[0][1])):
            row.qualifiers["Gap"] = [gap]
        phases = [one.phase for one in own if one.phase is not None]
        is_coding = row.kind in ("polypeptide", "CDS")
        if (is_coding and phases) or len(own) > 1:
            row.phases = [one.phase for one in own]
        if phases and not is_coding:
            row.qualifiers.setdefault("phase", [str(phase) for phase in phases])

    def _add_region(self, tables: Tables, region: dict[str, tuple[str, int | None]]) -> None:
        """Put the features on the region that a dump for Apollo states, and that on its arm."""
        log, texts = self._log, {name: text for name, (text, _) in region.items() if text}
        line = next(iter(region.values()))[1]
        start, end = (
            whole_number(texts[name], name, region[name][1], log) if name in texts else None
            for name in ("fmin", "fmax")
        )
        residues = without_blanks(texts.get("residues"))
        end = start + len(residues) if start is not None and end is None and residues else end
        if start is None or end is None or end < start:
            log.warn(
                kinds.APPDATA_WITHOUT_REGION,
                ", ".join(texts),
                line,
                severity="error" if residues else "warning",
            )
            return
        arm = self._arm(tables, texts.get("arm", ""))
        title = texts.get("title") or f"{arm}:{start + 1}-{end}"
        row = Row(line, self._names.unique(title), "contig", "contig", "", residues)
        row.qualifiers = {"Name": [title], "seqlen": [str(end - start)]}
        tables.record_ids[row.id] = title
        for other in tables.rows.values():
            if any(host == arm for host, _ in other.places):
                other.places = [
                    (row.id, moved_part(place, -start, 1)) if host == arm else (host, place)
                    for host, place in other.places
                ]
                move_positions(other.qualifiers, lambda location: moved(location, -start, 1))
        row.places = [(arm, span(start, end, 1))]
        if known := tables.rows.get(arm):
            row.organism = known.organism
            if not (known.residues or known.places or known.qualifiers):
                del tables.rows[arm]
        tables.rows = {row.id: row} | tables.rows

    def _arm(self, tables: Tables, name: str) -> str:
        """Give the id of the arm. If none is named, it is what most features lie on."""
        hosts = Counter(host for row in tables.rows.values() for host, _ in row.places)
        for host, _ in hosts.most_common():
            names = [
                host,
                *(tables.rows[host].qualifiers.get("Name", ()) if host in tables.rows else ()),
            ]
            if not name or name in names:
                return host
        return name or UNNAMED


def main_loci(feature: Feature) -> list[Locus]:
    """Give a feature's own parts: those of group 0, or else of the lowest group."""
    placed = [one for one in feature.loci.values() if one.place is not None]
    lowest = min((one.group for one in placed if one.rank == 0), default=0)
    loci = [one for one in placed if one.group == lowest]
    if len(loci) > 1 and _is_in_parts(feature, loci):
        return sorted(loci, key=lambda one: one.rank)
    return [one for one in loci if one.rank == 0]


def _is_in_parts(feature: Feature, loci: list[Locus]) -> bool:
    """Ranks count the parts of a location, except in an alignment, where 1 is the subject."""
    kind = so_name(feature.word)
    if len({one.host for one in loci}) > 1 or kind in MATCHES:
        return False
    is_computed = feature.columns.get("is_analysis", "").lower() in TRUE_WORDS
    return kind in _MODEL_TYPES or not (is_computed or any(one.residues for one in loci))


def annotated(features: list[Feature], links: Collection[Link]) -> set[Feature]:
    """Give those that stand alone, their gene models, and whatever lies on the same sequences.

    That leaves out an allele, which has no place, and an orthologue, whose place is elsewhere.
    """
    neighbours: dict[Feature, list[Feature]] = {}
    for part, whole, word in links:
        if word in RELATIONS:
            is_model = {so_name(part.word), so_name(whole.word)} <= _MODEL_TYPES
            if is_model or main_loci(part):
                neighbours.setdefault(whole, []).append(part)
            if is_model:
                neighbours.setdefault(part, []).append(whole)
    found: set[Feature] = set()

    def spread(pending: list[Feature]) -> None:
        while pending:
            if (feature := pending.pop()) not in found:
                found.add(feature)
                pending += neighbours.get(feature, ())

    mentioned = {feature for link in links for feature in link[:2]}
    spread(
        [one for one in features if one.stands_alone and not (one.is_only_key and one in mentioned)]
    )
    hosts = {locus.host for feature in found for locus in main_loci(feature)}
    # A feature that stands alone may be the sequence that the others lie on.
    hosts.update(found if hosts else features)
    spread([one for one in features if any(locus.host in hosts for locus in main_loci(one))])
    return found
