"""Writes GFF3 for other programs: sorted, plain, and true to the Sequence Ontology."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator

from Bio.SeqFeature import AfterPosition, BeforePosition, ExactPosition, SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord

from ...genes.coding.coding_sequence import PROTEIN_ORIGIN
from ...genes.coding.exons import ExonChain, is_by_position
from ...genes.complete.coding_rows import ROW_ID
from ...genes.hierarchy import is_pseudo, is_trans_spliced, parents_before_children
from ...genes.matches import parts_of_match, subject_of
from ...genes.naming import TakenIds, gene_name
from ...genes.record_genes import RecordGenes
from ...records.feature_types import CODONS
from ...records.features import Qualifiers, add_values, copied, ends_of, first
from ...records.hierarchy import parents_first
from ...records.locations import (
    has_remote_parts,
    has_site,
    is_plain,
    joined,
    local_parts,
    moved_part,
    overlapping,
    parts_of,
)
from ...records.ontology import SO_FOR_KEY, is_a, may_be_part
from ...reporting.log import Log, kinds
from ...roundtrip.corrections import PREFIX
from ...roundtrip.header import report_all_but_features
from ...streams.spooling import pour, spool
from ...streams.target import Write
from ...streams.text import encodable
from ...writing.outline import Node, Outline
from ...writing.scaffolds import OwnTranscripts, add_exons, is_spliced_by_exons, unlink_stray_exons
from ...writing.stray_codons import stray_codons
from .attributes import attribute_name, is_target
from .layout import CIRCULAR, Layout, past_the_end, phases_follow_position, unwrapped
from .row_text import ENDS_ARE_STATED, row_text
from .rows import Row
from .standard_rows import (
    NOT_ON_EVERY_ROW,
    as_one_feature,
    name_for_subject,
    nearest_term,
    term_under,
    term_with_exons,
)
from .tabulation import Tabulator

_PROTEINS = ("translation", "stored_translation", "source_translation")
_NOT_FOR_OTHERS = frozenset((*_PROTEINS, PROTEIN_ORIGIN, ROW_ID))
_STATED = (ExactPosition, BeforePosition, AfterPosition)
# Bioconductor's GRanges has columns of its own by these names.
_RESERVED_IN_R = frozenset(
    "element seqnames ranges strand start end width seqlevels seqlengths isCircular".split()
)
# The rows have values of their own for these.
_OWN_ATTRIBUTES = (
    "gene_id transcript_id biotype start_range end_range partial part phase Is_circular".split()
)
_GAP = re.compile(r"[MIDFR][0-9]{1,18}(?: [MIDFR][0-9]{1,18})*")


def write(records: Iterable[SeqRecord], out: Write, log: Log) -> Iterator[int]:
    """Yield the number of features of each record as it is written."""
    out("##gff-version 3\n")
    ids = TakenIds(log)
    # An index may stumble over directives between the rows, so they all come first.
    has_codons = False
    with spool() as body:
        for record in records:
            ids.pack()
            seqid = str(record.id)
            layout = Layout(record, log)
            out(layout.directives(seqid))
            with RecordGenes(record, layout.features, ids) as genes:
                for row in _StandardTable(layout, genes, log).sorted_rows(seqid):
                    has_codons = has_codons or row.type in CODONS
                    body.write(row_text(seqid, row))
            if not layout.reach:
                log.declare(kinds.NO_ROWS, record)
            report_all_but_features(record, log, held=["topology"], own="gff3")
            yield len(layout.features)
        if has_codons:
            out(f"{ENDS_ARE_STATED}\n")
        pour(body, out)


class _StandardTable(Tabulator):
    """The rows of one record, with types and links that the Sequence Ontology allows."""

    def __init__(self, layout: Layout, genes: RecordGenes, log: Log) -> None:
        if layout.circumference:
            _join_across_origin(genes, layout.circumference)
        markups = layout.markup.get("features", {})
        outline = Outline(genes, genes.keys, genes.ids.keys, markups, log)
        super().__init__(outline, genes.ids.keys, log, layout.circumference)
        self._layout = layout
        self._genes = genes
        stated = {node: list(node.parents) for node in self.nodes}
        self._transcripts = OwnTranscripts(outline, genes)
        self._model_attributes = self._name_models()
        unlink_stray_exons(outline)
        add_exons(outline, only_if_spliced=True, or_has_utrs=True)
        self._outline.nodes = parents_first(self.nodes, lambda node: node.parents, lambda _: None)
        self._terms = {node: nearest_term(node.feature.type) for node in self.nodes}
        for node in self.nodes:
            if is_spliced_by_exons(node):
                self._terms[node] = term_with_exons(self._terms[node])
        for node in self.nodes:
            if node.feature.type == "CDS":
                self._make_coding(node)
        for node in self.nodes:
            self._mend_links(node)
        self._lost_parents = {node: self._lost(node, parents) for node, parents in stated.items()}

    def _name_models(self) -> dict[Node, Qualifiers]:
        """Give genes and transcripts the ids and biotypes that they have in GTF."""
        attributes = {}
        for gene in self._genes.genes:
            for transcript in gene.transcripts:
                attributes[self._transcripts.node_of_transcript(transcript)] = {
                    "gene_id": [gene.id],
                    "transcript_id": [transcript.id],
                    "biotype": [transcript.biotype],
                }
            if gene.feature is not None:
                node = self._transcripts.node_of(gene.feature)
                attributes[node] = {"gene_id": [gene.id], "biotype": [gene.biotype]}
        return attributes

    def _make_coding(self, cds: Node) -> None:
        (transcript,) = cds.parents
        self._terms[transcript] = "mRNA"
        for gene in transcript.parents:
            if is_a(self._terms[gene], "pseudogene"):
                self._terms[gene] = "gene"
        if not phases_follow_position(self._parts(cds), cds.feature):
            self._log.lose(kinds.REJECTED_PARENT, cds.key, of=self._stated(cds))
            cds.detach()

    def _mend_links(self, node: Node) -> None:
        """Link a node to the nearest ancestors that it can be part of. Parents come first."""
        terms = self._terms
        if all(may_be_part(terms[node], terms[parent]) for parent in node.parents):
            return
        parents = node.parents
        if not any(may_be_part(terms[node], terms[parent]) for parent in parents):
            terms[node] = term_under(terms[node], terms[parents[0]])
        node.detach()
        for parent in parents:
            while parent.parents and not may_be_part(terms[node], terms[parent]):
                parent = parent.parents[0]
            if may_be_part(terms[node], terms[parent]) and parent not in node.parents:
                parent.adopt(node)

    def _lost(self, node: Node, stated: list[Node]) -> list[str]:
        """Name the parents that a node no longer lies in, and those that are not in the file."""
        if node.parents == stated and len(stated) >= len(node.feature.qualifiers.get("Parent", ())):
            return []
        above = [one.feature for parent in node.parents for one in (parent, *parent.parents)]
        names = {first(feature.qualifiers, "ID") for feature in above}
        lost = [
            one.key
            for one in stated
            if one not in node.parents
            and not (
                one.name in names if one.name else any(one.feature is other for other in above)
            )
        ]
        known = {parent.name for parent in stated}
        return lost + [
            name for name in node.feature.qualifiers.get("Parent", ()) if name and name not in known
        ]

    def sorted_rows(self, seqid: str) -> list[Row]:
        rows = []
        is_circular = bool(self._circumference)
        landmark = self.landmark(self._layout.reach) if is_circular else None
        if is_circular and landmark is None:
            rows.append(self._layout.circle_row(self._names.unique(seqid)))
        in_matches = {part for node in self.nodes for part in self._parts_of_match(node)}
        strays = set(map(id, stray_codons(self._genes, self._log)))
        self._declare(None, rows)
        for node in self.nodes:
            if node not in in_matches and id(node.feature) not in strays:
                own = self._rows_with_match_parts(node)
                if node is landmark:
                    own[-1].attributes.update(CIRCULAR)
                for row in own:
                    self._set_aside_what_readers_refuse(row)
                self._declare(node, own)
                rows += own
        return sorted(rows, key=lambda row: row.start or 0)

    def _stated(self, node: Node) -> list[SeqFeature]:
        """Return the feature of the record that a node stands for, unless we have added it."""
        return [] if node.index is None else [self._layout.features[node.index]]

    def _declare(self, node: Node | None, rows: list[Row]) -> None:
        log = self._log
        if not log.is_declaring:
            return
        nodes = [] if node is None else [node, *self._parts_of_match(node)]
        features = [feature for one in nodes for feature in self._stated(one)]
        log.declare_written(features, [row.as_it_stands() for row in rows])
        log.declare(kinds.OWN_ATTRIBUTES, features, _OWN_ATTRIBUTES)
        if len(nodes) > 1:
            # A row has the values of its part, and of the match where the part has none.
            of_parts = {key for part in features[1:] for key in part.qualifiers}
            log.declare(kinds.MATCH_PART_NAMES, features[0], [*of_parts, *NOT_ON_EVERY_ROW])
            has_repeats = len(rows) < sum(len(self._parts(part)) for part in nodes[1:])
            log.declare(
                kinds.MATCH_PART_NAMES, features[1:], () if has_repeats else NOT_ON_EVERY_ROW
            )

    def _parts_of_match(self, node: Node) -> list[Node]:
        return list(map(self._transcripts.node_of, parts_of_match(node.feature, self._genes)))

    def _rows_with_match_parts(self, node: Node) -> list[Row]:
        rows = self._rows(node)
        if parts := [row for part in self._parts_of_match(node) for row in self._rows(part)]:
            rows = as_one_feature(rows[0], parts, self._log)
        if subject := subject_of(node.feature, self._genes):
            name_for_subject(rows, encodable(subject))
        return rows

    def _set_aside_what_readers_refuse(self, row: Row) -> None:
        attributes, key = row.attributes, first(row.attributes, "ID")
        if "Gap" in attributes and not _spans_its_row(attributes["Gap"], row):
            attributes["original_gap"] = attributes.pop("Gap")
            self._log.lose(kinds.WRONG_GAP, key, of=key)
        for name in [name for name in attributes if name in _RESERVED_IN_R]:
            add_values(attributes, {f"original_{name}": attributes.pop(name)})
            self._log.lose(
                kinds.RESERVED_ATTRIBUTES, f"{name} of {key} became original_{name}", of=key
            )

    def _rows(self, node: Node) -> list[Row]:
        feature, term, log = node.feature, self._terms[node], self._log
        given = feature.qualifiers
        added: Qualifiers = {}
        if term != SO_FOR_KEY.get(feature.type, feature.type):
            added["original_type"] = [feature.type]
            log.lose(kinds.DISALLOWED_TYPES, f"{feature.type} became {term}", of=self._stated(node))
            if is_pseudo(feature) and "pseudogen" not in term:
                added["pseudo"] = ["true"]
        if lost := self._lost_parents.get(node):
            if term == "polypeptide" and "Derives_from" not in given:
                added["Derives_from"] = lost
            else:
                added["original_parent"] = lost
                log.lose(kinds.DISALLOWED_LINKS, f"{node.key} in {lost[0]}", of=self._stated(node))
        if term == "gene" and (name := gene_name(feature)):
            added["Name"] = [name]
        self._report_qualifiers(node)
        rows, _ = self._stated_rows(node)
        if not is_plain(feature.location):
            self._finish_location(node, rows)
        if is_spliced_by_exons(node) and overlapping(local_parts(feature.location)):
            log.lose(kinds.OVERLAP_OF_EXONS, node.key, of=self._stated(node))
        if has_site(feature.location) and term != "insertion_site":
            log.lose(kinds.ZERO_LENGTH, node.key, of=self._stated(node))
        for row in rows:
            row.type = term
            attributes = {
                key: values
                for key, values in row.attributes.items()
                if key not in _NOT_FOR_OTHERS and not key.startswith(PREFIX)
            }
            attributes |= self._model_attributes.get(node, {})
            row.attributes = attributes | {
                key: values
                for key, values in added.items()
                if key not in attributes and all(values)
            }
        return rows

    def _finish_location(self, node: Node, rows: list[Row]) -> None:
        if len(rows) > 1 and not is_by_position(self._parts(node)):
            self._log.lose(kinds.PART_ORDER, node.key, of=self._stated(node))
            for number, row in enumerate(rows, 1):
                row.attributes["part"] = [str(number)]
        location = node.feature.location
        if (
            len(rows) == 1
            and not is_by_position(local_parts(location))
            and is_trans_spliced(node.feature)
        ):
            self._log.lose(kinds.EXON_ORDER, node.key, of=self._stated(node))
        ends = [end for part in parts_of(location) for end in ends_of(part)]
        if getattr(location, "operator", "join") != "join" or not all(
            type(end) in _STATED for end in ends
        ):
            self._log.lose(kinds.UNCERTAIN_POSITIONS, node.key, of=self._stated(node))

    def _report_qualifiers(self, node: Node) -> None:
        for key, values in node.feature.qualifiers.items():
            if key in _PROTEINS:
                self._log.lose(kinds.PROTEINS, node.key, of=self._stated(node))
            elif not attribute_name(key)[0] or (
                key == "Target" and not all(map(is_target, values))
            ):
                example, stated = f"{key!r} of {node.key}", self._stated(node)
                self._log.lose(kinds.DISALLOWED_QUALIFIERS, example, of=stated, keys=[key])


def _join_across_origin(genes: RecordGenes, circumference: int) -> None:
    """Let each transcript across the origin run on past the end, with what lies in its exons."""
    for feature in list(parents_before_children(genes)):
        if has_remote_parts(feature.location):
            continue
        transcripts = filter(genes.is_transcript, genes.parents(feature))
        exons = ExonChain.of(part for one in transcripts for part in local_parts(one.location))
        stated = local_parts(feature.location)
        parts = [_in_exons(one, exons, circumference) for one in unwrapped(stated, circumference)]
        if genes.is_transcript(feature) or (feature.type == "CDS" and not exons):
            relatives = (feature, *genes.parents(feature), *genes.children(feature))
            parts = past_the_end(parts, circumference, relatives)
        if parts != stated:
            whole = copied(feature)
            whole.location = joined(parts)
            genes.replace(feature, whole)


def _in_exons(part: SimpleLocation, exons: ExonChain, circumference: int) -> SimpleLocation:
    beyond = moved_part(part, circumference, 1)
    return beyond if exons.covers(ExonChain.of([beyond])) else part


def _spans_its_row(gaps: list[str], row: Row) -> bool:
    """A validator counts a ``Gap`` in codons on a ``protein_match``, and else in bases."""
    if len(gaps) > 1 or not _GAP.fullmatch(gaps[0]):
        return False
    sizes: Counter[str] = Counter()
    for step in gaps[0].split():
        sizes[step[0]] += int(step[1:])
    length = sizes["M"] + sizes["D"]
    if row.type == "protein_match":
        # A frameshift, forward or in reverse, counts in bases.
        length = 3 * length + sizes["F"] - sizes["R"]
    elif sizes["F"] or sizes["R"]:
        return False
    return length == (row.end or 0) - (row.start or 0) + 1
