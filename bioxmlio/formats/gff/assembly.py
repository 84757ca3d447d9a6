"""What a file or a database says about one sequence, and the record that its rows make."""

from __future__ import annotations

from collections import Counter
from collections.abc import Container
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain
from urllib.parse import unquote

from Bio.SeqFeature import SeqFeature
from Bio.SeqRecord import SeqRecord

from ...genes.checks import check_proteins
from ...genes.complete.cds_sources import find_record_code
from ...genes.complete.coding_rows import join_coding_rows
from ...genes.complete.completion import Completion, Step
from ...genes.complete.parents import find_relatives, wrap_locations
from ...genes.complete.steps import AROUND_ORIGIN, FROM_ROWS
from ...records.default_code import code_in_title, offer_code
from ...records.drafts import Draft
from ...records.feature_types import (
    EXONS,
    GENES,
    LANDMARKS,
    SITES,
    TRANSCRIPTS,
    name_of_term,
    so_name,
)
from ...records.features import add_values, annotations_of, first, span
from ...records.locations import extent, is_plain
from ...records.markup import Markup
from ...records.residues import from_segments
from ...records.sequences import Sequence
from ...records.unique_names import UniqueNames
from ...reporting.findings import Verdicts
from ...reporting.log import Log, kinds
from ...roundtrip.corrections import PREFIX, corrected_id
from ...roundtrip.edited_genes import steps_for_edits
from ...roundtrip.edited_proteins import WrittenProteins
from ...roundtrip.header import Header, apply_header
from ...roundtrip.own_files import FROZEN_STEPS
from ...roundtrip.settling import settle
from ...streams.text import whole_number
from .gtf import with_hierarchy
from .named_models import with_missing_transcripts, with_named_transcripts
from .own_values import remember_own_values
from .rows import ROW_OF, Row, draft_of

_MOST_NAMESAKES = 1000


def is_ours(rows: list[Row]) -> bool:
    keys = set().union(*[row.attributes for row in rows])
    return any(key.startswith(PREFIX) for key in keys)


def steps_for_own_rows(circumference: int) -> list[Step]:
    steps = FROZEN_STEPS["gff3"]
    return [*steps, wrap_locations] if circumference else steps


class Assembly:
    """The rows of one sequence, on their way to being its features. Each row is used up."""

    def __init__(
        self,
        rows: list[Row],
        record: SeqRecord,
        verdicts: Verdicts,
        log: Log,
        circumference: int = 0,
    ) -> None:
        self._verdicts = verdicts
        self._record = record
        self._log = log
        self._circumference = circumference
        self._groups = _by_id(rows)
        rows.clear()
        # Each draft, with its type as the file spells it.
        self._stated_type: dict[Draft, str] = {}
        self._by_id: dict[str, list[Draft]] = {}

    def own_features(self, header: Header | None) -> list[SeqFeature]:
        """For rows that we wrote."""
        steps = [join_coding_rows, self._name_drafts, *steps_for_own_rows(self._circumference)]
        steps += steps_for_edits("gff3", header)
        completion = Completion(self._record, steps, self._log, self._circumference, self._verdicts)
        return self._features(completion, header)

    def give_keys_as_ids(self) -> None:
        """Call this last. Features that had no ID when they were stored have none again."""
        for key, drafts in self._by_id.items():
            if "ID" not in drafts[0].qualifiers:
                drafts[0].feature.id = key

    def completed_features(
        self, codons_with_rows: Container[str], *, is_gtf: bool
    ) -> list[SeqFeature]:
        """For another program's rows. GTF's CDS may leave out the stop codon."""
        groups, self._groups = self._groups, []
        for group in groups:
            if len(group) == 1:
                self._groups.append(group)
            else:
                self._groups += _exons_apart(self._without_repeats(group))
        groups.clear()
        for row in chain.from_iterable(self._groups):
            if "product" in row.attributes:
                _keep_product_whole(row)
        steps: list[Step] = [
            _shorten_sites,
            self._link_derivations,
            find_relatives,
            find_record_code,
        ]
        steps += [join_coding_rows, partial(self._name_drafts, after_parent=is_gtf), *FROM_ROWS]
        if self._circumference:
            steps += AROUND_ORIGIN
        completion = Completion(self._record, steps, self._log, self._circumference, self._verdicts)
        completion.codons_with_rows = codons_with_rows
        completion.cds_has_stop = None if is_gtf else True
        return self._features(completion, None)

    def _features(self, completion: Completion, header: Header | None) -> list[SeqFeature]:
        drafts = completion.run(self._linked_drafts())
        for draft in drafts:
            if len(draft.stated_parts) > 1:
                remember_own_values(draft, header)
        markups: dict[str, Markup] = {}
        features = settle(drafts, self._record.id, markups, self._verdicts, self._log)
        if markups:
            annotations_of(self._record).setdefault("gff3", {})["features"] = markups
        return features

    def _without_repeats(self, group: list[Row]) -> list[Row]:
        distinct: dict[object, Row] = {}
        for row in group:
            place = (row.start, row.end, row.strand, *row.attributes.get("Target", ()))
            if (earlier := distinct.setdefault(place, row)) is not row:
                add_values(earlier.attributes, row.attributes)
                kind = replace(kinds.REPEATED_ROW, lists_names=False)
                self._log.warn(kind, "", row.line, _id_of(row), severity="error")
        return list(distinct.values())

    def _linked_drafts(self) -> list[Draft]:
        drafts, parents = [], []
        groups, by_id = self._groups, self._by_id
        groups.reverse()
        while groups:
            group = groups.pop()
            name = _id_of(group[0])
            draft = draft_of(group, name)
            self._stated_type[draft] = group[0].type
            if name:
                by_id.setdefault(name, []).append(draft)
            drafts.append(draft)
            parents.append(group[0].attributes.get("Parent", ()))
        for draft, names in zip(drafts, parents, strict=True):
            for name in dict.fromkeys(names) if len(names) > 1 else names:
                namesakes = by_id.get(name, ())
                if len(namesakes) == 1 and namesakes[0] is not draft:
                    draft.parents += namesakes
                elif name:
                    self._link_parent(draft, name)
        return drafts

    def _link_parent(self, draft: Draft, name: str) -> None:
        if parent := self._named(name, draft):
            draft.parents.append(parent)
        elif name in self._by_id:
            self._log.warn(kinds.OWN_PARENT, "", draft.line, name)
        else:
            draft.links.append(("Parent", name))
            own_id = draft.feature.id or None
            self._log.warn(kinds.MISSING_PARENT, name, draft.line, own_id)

    def _link_derivations(self, completion: Completion) -> None:
        for draft in completion.of_type("polypeptide"):
            for name in filter(None, draft.qualifiers.pop("Derives_from", ())):
                draft.links.append(("Derives_from", self._named(name, draft) or name))

    def _named(self, name: str, child: Draft) -> Draft | None:
        found = self._by_id.get(name, [])[:_MOST_NAMESAKES]
        if child in found:
            found.remove(child)
        if len(found) == 1:
            return found[0]
        return max(found, key=partial(_fitness, child=child), default=None)

    def _name_drafts(self, completion: Completion, *, after_parent: bool = False) -> None:
        """Give each an ID that is unique. Those that the file names choose first."""
        names = UniqueNames()
        unnamed = [draft for draft in completion.drafts if not draft.feature.id]
        for draft in [draft for draft in completion.drafts if draft.feature.id]:
            stated = draft.feature.id
            _name(draft, names.unique(stated))
            if draft.feature.id != stated and draft in self._stated_type:
                detail = f"{stated} became {draft.feature.id}"
                # GFF3 lets the rows of one feature share an ID, so for exons that is no fault.
                severity = "warning" if draft.type in EXONS else "error"
                self._log.warn(kinds.REPEATED_ID, detail, draft.line, stated, severity=severity)
        for draft in unnamed:
            feature = draft.feature
            tag = first(feature.qualifiers, "locus_tag") if feature.type in GENES else ""
            kind = self._stated_type.get(draft, feature.type)
            wanted = tag or first(feature.qualifiers, "Name") or kind or "row"
            if after_parent and draft.parents:
                wanted = f"{draft.parents[0].feature.id}:{wanted}"
            _name(draft, names.unique(wanted))


def _name(draft: Draft, name: str) -> None:
    feature = draft.feature
    # A draft has its ``id`` as its ``ID`` already.
    if name != feature.id:
        feature.id, feature.qualifiers["ID"] = name, [name]
    draft.name = corrected_id(name, draft.patches) if draft.patches else name


def _id_of(row: Row) -> str:
    attributes = row.attributes
    return ",".join(attributes.get(ROW_OF) or attributes.get("ID", ()))


def _by_id(rows: list[Row]) -> list[list[Row]]:
    """Rows with one ID are one feature, unless they plainly are not."""
    groups: list[list[Row]] = []
    named: dict[object, list[Row]] = {}
    latest_tag: dict[object, str] = {}
    names = list(map(_id_of, rows))
    counts = Counter(names)
    for row, name in zip(rows, names, strict=True):
        if not name or counts[name] == 1:
            groups.append([row])
            continue
        key = (name, row.type, *row.attributes.get("Parent", ()))
        # A row without a locus tag does not contradict the one before it.
        if tag := first(row.attributes, "locus_tag"):
            latest_tag[key] = tag
        group = named.setdefault((key, latest_tag.get(key)), [])
        if not group:
            groups.append(group)
        group.append(row)
    return groups


def _exons_apart(group: list[Row]) -> list[list[Row]]:
    """An exon is never spliced, so rows that share its ID are exons of their own."""
    if so_name(group[0].type) in EXONS:
        return [[row] for row in group]
    return [group]


def _keep_product_whole(row: Row) -> None:
    """Few programs escape the comma in a name such as 1,4-lyase."""
    if len(names := row.attributes["product"]) > 1:
        row.attributes["product"] = [",".join(names)]


def _shorten_sites(completion: Completion) -> None:
    for draft in completion.of_types(SITES):
        place = draft.feature.location
        if is_plain(place) and len(place) == 1:
            draft.feature.location = span(int(place.end), int(place.end), place.strand)


def _fitness(parent: Draft, child: Draft) -> tuple[bool, bool]:
    """Judge one of several features with the ID that a row names as its parent."""
    outer, inner = extent(parent.parts), extent(child.parts)
    is_around = outer is not None and inner is not None and outer.start <= inner.start < outer.end
    return is_around, (parent.type in TRANSCRIPTS) != (child.type in TRANSCRIPTS)


@dataclass(slots=True)
class Landmark:
    """The rows and directives of one sequence, which GFF3 calls a landmark."""

    rows: list[Row] = field(default_factory=list)
    region: tuple[int, int] | None = None
    header: Header | None = None
    is_gtf: bool = False
    # The genetic code that a comment gives.
    code: str = ""
    # The kinds of codon that have rows anywhere in the file.
    codons_with_rows: Container[str] = ()
    is_circular: bool = False

    def record(self, name: str, title: str, residues: str, log: Log) -> SeqRecord:
        """Give the record without its features, which need any supplied residues first."""
        record = Sequence(
            name, residues, len(residues), qualifiers={"description": [title]}
        ).record()
        offer_code(record, self.code or code_in_title(title))
        start, length = self.region or (1, len(residues))
        for row in self.rows:
            if "Is_circular" not in row.attributes:
                continue
            says_so = first(row.attributes, "Is_circular").lower() == "true"
            if says_so and _is_whole(row, name, length):
                self.is_circular = True
                annotations_of(record)["topology"] = "circular"
                length = length if self.region else row.end or 0
                del row.attributes["Is_circular"]
        if residues and self.rows and not self.region:
            if all((row.start or 0) > len(residues) for row in self.rows):
                length = max(row.end or 0 for row in self.rows)
        if length > len(residues):
            offset = start - 1 if len(residues) == length - start + 1 else 0
            record.seq = from_segments({offset: residues}, length)
            if residues and not offset:
                detail = f"{name} has {len(residues)} residues for {length} positions"
                log.warn(kinds.SHORT_SEQUENCE, detail)
        return record

    def add_features(self, record: SeqRecord, verdicts: Verdicts, log: Log) -> None:
        is_own = self.header is not None or is_ours(self.rows)
        rows, self.rows = self.rows, []
        if not is_own:
            for row in rows:
                row.type = name_of_term(row.type)
            rows = with_named_transcripts(rows)
        if self.is_gtf:
            rows = with_hierarchy(rows, log)
        elif not is_own:
            rows = with_missing_transcripts(rows, log)
        assembly = Assembly(rows, record, verdicts, log, len(record) if self.is_circular else 0)
        if is_own:
            record.features = assembly.own_features(self.header)
            written = WrittenProteins(self.header)
            written.follow_edits(record, verdicts, log)
            written.follow_edits_of_old_gff3(record, check_proteins(record, verdicts, log))
        else:
            record.features = assembly.completed_features(self.codons_with_rows, is_gtf=self.is_gtf)
        apply_header(record, self.header)


def _is_whole(row: Row, name: str, length: int) -> bool:
    """Tell whether a row stands for its whole sequence, whose ``length`` is 0 if unknown."""
    if row.start != 1:
        return False
    is_named = first(row.attributes, "ID") == name or first(row.attributes, "gbkey") == "Src"
    return is_named or (row.end == length if length else so_name(row.type) in LANDMARKS)


def region_of(directive: str, line: int | None, log: Log) -> tuple[str, tuple[int, int]] | None:
    """Read the words of a ``sequence-region`` directive."""
    words = directive.split()[1:]
    if len(words) != 3 or not all(word.replace(",", "").isdecimal() for word in words[1:]):
        log.warn(kinds.BAD_SEQUENCE_REGION, directive, line)
        return None
    start, end = (whole_number(word, "sequence-region", line, log) for word in words[1:])
    return (unquote(words[0]), (max(start, 1), end)) if start is not None and end else None
