"""Turns features into rows. The database bridge uses this too."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache

from Bio.SeqFeature import AfterPosition, BeforePosition, SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord

from ...errors import Log
from ...genes.context import Context
from ...genes.frames import phases
from ...genes.inference import parent_indexes
from ...genes.pieces import PER_PART
from ...genes.stage import build_genes
from ...records.clipping import frame_of
from ...records.feature_types import EXONS, TRANSCRIPTS, so_name
from ...records.features import (
    LINKS,
    NO_ID,
    Namer,
    Qualifiers,
    ends_of,
    new_feature,
    parse_target,
    span,
)
from ...records.insdc import FLAGS, SO_FOR_KEY
from ...records.locations import is_plain, joined, local_parts
from ...roundtrip.corrections import PREFIX, SCAFFOLD, WHOLE, corrections
from ...roundtrip.drafts import Draft
from ...roundtrip.scaffolding import Node, Outline
from .rows import CASE, CONVENTIONS, QUALIFIER_FOR, RANGES, Row, draft_of, fits_column

_ATTRIBUTE_FOR = {key: name for name, key in QUALIFIER_FOR.items()}
_RESERVED = frozenset("Name Alias Target Gap Derives_from Ontology_term Dbxref Note".split())
_NEEDS_CARE = frozenset(
    (
        *RANGES,
        *FLAGS,
        "anticodon",
        "transl_except",
        "phase",
        "part",
        "Dbxref",
        "Note",
        "Derives_from",
    )
)
_SIGNS = {1: "+", -1: "-", 0: "?", None: "."}


@lru_cache(maxsize=4096)
def _attribute_name(key: str) -> tuple[str, bool]:
    """Give the attribute for a qualifier, and whether it is sure to read back as that."""
    if not key or key != key.strip() or key.startswith(PREFIX) or not key.isprintable():
        return "", False
    if key[0].isupper() and key not in _RESERVED:
        return key.lower(), False
    return _ATTRIBUTE_FOR.get(key, key), key not in _NEEDS_CARE


@lru_cache(maxsize=4096)
def _type_name(kind: str) -> tuple[str, bool]:
    name = SO_FOR_KEY.get(kind) or " ".join(kind.split()) or "sequence_feature"
    name = name if name.isprintable() else "sequence_feature"
    return name, so_name(name) == kind


def _fit_key(name: str) -> str:
    return name if name.isascii() else name.encode(errors="replace").decode()


class Table:
    """The rows of one record's features.

    With ``exact``, as for a database, even invented IDs and parents are undone on reading.
    Otherwise the rows must pass a GFF3 validator.
    """

    def __init__(
        self,
        features: Sequence[SeqFeature],
        names: Namer,
        log: Log,
        *,
        exact: bool = False,
        circumference: int = 0,
    ) -> None:
        self._exact = exact
        self._circumference = circumference
        self._log = log
        self._context = Context(
            SeqRecord(None), CONVENTIONS, Log(), exact=True, circumference=circumference
        )
        self._outline = Outline(features, parent_indexes(features), names, _fit_key, {}, log)
        self._outline.add_exons(only_if_spliced=True)
        self._by_name: dict[str | None, Node] = {}
        self.nodes = self._outline.nodes
        self._any_renamed = self._outline.any_renamed
        self._lone_cds: set[int] = set()
        for node in self.nodes:
            if node.children:
                self._arrange_coding(node)

    def __iter__(self) -> Iterator[tuple[Node, list[Row]]]:
        for node in self.nodes:
            yield node, self._rows(node)

    def _arrange_coding(self, parent: Node) -> None:
        """Validators check the phases of a parent's CDS rows in order of position."""
        lone = []
        for node in [child for child in parent.children if child.feature.type == "CDS"]:
            parts = self._parts(node)
            if len(parts) == 1:
                lone.append((parts[0], node))
            elif not self._exact and parts and not _phases_follow_position(parts, node):
                self._detach(node)
        if len(lone) > 1:
            self._lone_cds.update(id(node) for _, node in lone)
            chained = all(not len(part) % 3 and not frame_of(node.feature) for part, node in lone)
            for _, node in () if chained or self._exact else lone[1:]:
                self._detach(node)

    def _detach(self, node: Node) -> None:
        kind = (
            "the Parent of a CDS whose phases validators would then reject (bioxmlio restores it)"
        )
        self._log.lose(kind, node.key)
        node.detach()

    def _parts(self, node: Node) -> list[SimpleLocation]:
        """Give the span of each row."""
        location = node.feature.location
        if is_plain(location) and not self._circumference:
            return [location]
        parts: list[SimpleLocation] = []
        for part in local_parts(location):
            if self._circumference and parts and parts[-1].strand == part.strand:
                low, high = (part, parts[-1]) if part.strand == -1 else (parts[-1], part)
                if low.end == self._circumference and high.start == 0 < high.end <= low.start:
                    parts[-1] = type(part)(low.start, high.end + self._circumference, part.strand)
                    continue
            parts.append(part)
        if node.feature.type in TRANSCRIPTS and any(c.feature.type in EXONS for c in node.children):
            return [_around(parts)] if len(parts) > 1 else parts
        return parts

    def _name(self, node: Node) -> str | None:
        return node.name or (None if self._exact else node.key)

    def _rows(self, node: Node) -> list[Row]:
        feature = node.feature
        kind, sure = _type_name(feature.type)
        parts = self._parts(node)
        attributes = {"ID": [node.key]}
        if node.parents:
            attributes["Parent"] = [parent.key for parent in node.parents]
        row = Row(".", kind, None, None, ".", ".", ".", attributes)
        sure = self._describe(row, feature, len(parts)) and sure
        if len(parts) == 1:
            rows = [row]
        else:
            rows = [_row_of_part(row, feature, n, len(parts)) for n in range(len(parts))] or [row]
        sure = _locate(rows, parts, feature) and sure
        if node.index is None:
            attributes[SCAFFOLD[0]] = [SCAFFOLD[1]]
            return rows
        given = feature.qualifiers
        if not self._exact and "ID" not in given:
            sure = sure and "Parent" not in given
        elif (
            given.get("ID") != attributes["ID"]
            or given.get("Parent") != attributes.get("Parent")
            or (self._any_renamed and any(parent.name != parent.key for parent in node.parents))
        ):
            sure = False
        if not sure or (node.children and feature.type in TRANSCRIPTS):
            self._add_corrections(node, rows)
        if id(node) in self._lone_cds:
            attributes[WHOLE[0]] = [WHOLE[1]]
        return rows

    def _describe(self, row: Row, feature: SeqFeature, count: int) -> bool:
        """Fill in columns and attributes. Tell whether they are sure to read back exactly."""
        sure = True
        attributes = row.attributes
        for key, values in feature.qualifiers.items():
            if key == "ID" or key == "Parent":
                continue
            name, plain = _attribute_name(key)
            if plain and len(values) == 1 and values[0]:
                value = values[0]
                if key == "score" and fits_column(key, value):
                    row.score = value
                    continue
                if key not in ("source", "score", "Target", "codon_start") and value.isascii():
                    if name not in attributes:
                        attributes[name] = values
                        continue
                if key == "Target" and _is_target(value) and value.isascii():
                    attributes[name] = values
                    continue
            sure = False
            if name and (values := self._values(row, key, values, feature.type, count)):
                attributes[name] = attributes.get(name, []) + values
                if name == key.lower() != key:
                    attributes[CASE] = [*attributes.get(CASE, ()), key]
        if row.source == "." and "program" in attributes and "source" not in attributes:
            program = attributes["program"][0]
            row.source = program if fits_column("source", program) else "."
        return sure

    def _values(self, row: Row, key: str, values: list[str], kind: str, count: int) -> list[str]:
        if key in FLAGS and values == [""]:
            return ["true"]
        if key == "codon_start" and kind == "CDS" and values in (["2"], ["3"]):
            return []
        if key in RANGES:
            return []
        if key in ("source", "score") or (key == "phase" and kind != "CDS"):
            if (
                key == "score"
                and len(values) == count > 1
                and all(fits_column(key, v) for v in values)
            ):
                return []
            if values and fits_column(key, values[0]):
                setattr(row, key, values[0])
                values = values[1:]
            elif values[:1] == ["."]:
                values = values[1:]
        elif key == "Target":
            values = values if all(map(_is_target, values)) else []
        elif key == "Derives_from":
            self._by_name = self._by_name or self._outline.by_name()
            values = [self._by_name[name].key if name in self._by_name else name for name in values]
        return [value.encode(errors="replace").decode() for value in values if value]

    def _add_corrections(self, node: Node, rows: list[Row]) -> None:
        draft = draft_of(rows, node.key)
        as_read = draft.feature
        if as_read.type == "CDS" or as_read.type in TRANSCRIPTS or self._circumference:
            below = node.children if as_read.type in TRANSCRIPTS else []
            children = [Draft(self._as_rows_show(child), [], {}) for child in below]
            for child in children:
                child.parents = [draft]
            build_genes([draft, *children], self._context)
        if names := [name for parent in node.parents if (name := self._name(parent))]:
            as_read.qualifiers["Parent"] = names
        wanted = node.feature
        if not self._exact:
            invented = {key: as_read.qualifiers[key] for key in LINKS if key in as_read.qualifiers}
            wanted = new_feature(wanted.location, wanted.type, NO_ID, invented | wanted.qualifiers)
        added: Qualifiers = {}
        for name, value in corrections(as_read, wanted):
            added.setdefault(name, []).append(value)
        for row in rows:
            row.attributes.update(added)

    def _as_rows_show(self, node: Node) -> SeqFeature:
        parts = self._parts(node)
        shown = [
            span(start - 1, end, part.strand) for part in parts for start, end in [_ends(part)]
        ]
        return new_feature(joined(shown), so_name(_type_name(node.feature.type)[0]), "", {})


def _is_target(value: str) -> bool:
    target = parse_target(value)
    if target is None:
        return False
    name, start, end, strand = target
    return 0 < start <= end < 2**62 and value == f"{name} {start} {end} {strand}".rstrip(" ")


def _around(parts: list[SimpleLocation]) -> SimpleLocation:
    low = min(parts, key=lambda part: int(part.start))
    high = max(parts, key=lambda part: int(part.end))
    strands = {part.strand for part in parts}
    return SimpleLocation(low.start, high.end, strands.pop() if len(strands) == 1 else None)


def _ends(part: SimpleLocation) -> tuple[int, int]:
    """A site between bases is stated as the base before it."""
    end = max(int(part.end), 1)
    return min(max(int(part.start) + 1, 1), end), end


def _row_of_part(row: Row, feature: SeqFeature, number: int, count: int) -> Row:
    attributes = dict(row.attributes)
    score = row.score
    for key in PER_PART:
        values = feature.qualifiers.get(key, ())
        if len(values) == count and key == "score" and all(fits_column(key, v) for v in values):
            score = values[number]
        elif len(attributes.get(key, ())) == count and key != "score":
            attributes[key] = [attributes[key][number]]
    return Row(row.source, row.type, None, None, score, ".", row.phase, attributes)


def _locate(rows: list[Row], parts: list[SimpleLocation], feature: SeqFeature) -> bool:
    """Fill in the coordinates. Tell whether they are sure to read back exactly."""
    if len(parts) == 1 and parts[0] is feature.location and is_plain(parts[0]):
        start, end = ends_of(parts[0])
        if 0 <= start < end and so_name(rows[0].type) != "CDS":
            row = rows[0]
            row.start, row.end, row.strand = int(start) + 1, int(end), _SIGNS[parts[0].strand]
            return True
    for row, part in zip(rows, parts, strict=False):
        row.start, row.end = _ends(part)
        row.strand = _SIGNS[part.strand]
    if so_name(rows[0].type) == "CDS":
        for row, phase in zip(rows, phases(parts, frame_of(feature)), strict=False):
            row.phase = str(phase)
    if len(parts) == 1 and parts[0] is feature.location and is_plain(parts[0]):
        return bool(0 <= parts[0].start < parts[0].end)
    ranges = {}
    for row, part in zip(rows, parts, strict=False):
        if isinstance(part.start, BeforePosition):
            ranges["start_range"] = [".", str(row.start)]
        if isinstance(part.end, AfterPosition):
            ranges["end_range"] = [str(row.end), "."]
    for row in rows if ranges else ():
        row.attributes.update(ranges, partial=["true"])
    return False


def _phases_follow_position(parts: list[SimpleLocation], node: Node) -> bool:
    rows = [
        (_ends(part), phase, part)
        for part, phase in zip(parts, phases(parts, frame_of(node.feature)), strict=True)
    ]
    rows.sort(key=lambda row: row[0])
    if rows[0][2].strand == -1:
        rows.reverse()
    shown = [span(start - 1, end, None) for (start, end), _, _ in rows]
    return [phase for _, phase, _ in rows] == phases(shown, rows[0][1])
