"""Turns features into rows. The database bridge uses this too."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import chain

from Bio.SeqFeature import SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord

from ...genes.complete.completion import Completion
from ...genes.hierarchy import is_transcript
from ...records.clipping import frame_of
from ...records.drafts import Draft
from ...records.feature_types import COMMON_TRANSCRIPTS, EXONS, LANDMARKS, TRANSCRIPTS, so_name
from ...records.features import LINKS, NO_ID, Qualifiers, ends_of, first, grouped, new_feature, span
from ...records.locations import (
    are_places_of,
    is_plain,
    joined,
    local_parts,
    parts_of,
    plain_places,
)
from ...records.markup import Markup
from ...records.unique_names import UniqueNames
from ...reporting.log import Log, kinds
from ...roundtrip.corrections import SCAFFOLD, WHOLE, corrections
from ...roundtrip.edited_genes import would_be_spliced_anew
from ...roundtrip.edits import with_checksums
from ...streams.text import encodable
from ...writing.outline import Node, Outline
from ...writing.scaffolds import add_exons, is_spliced_by_exons, unlink_stray_exons
from .assembly import steps_for_own_rows
from .attributes import describe, of_each_part, type_name
from .layout import (
    around,
    locate,
    past_the_end,
    phases_follow_position,
    row_ends,
    starting_rows,
    unwrapped,
)
from .own_values import stored_values
from .rows import ROW_OF, STATED_ROW_ID, Row, draft_of, is_for_one_row


class Tabulator:
    """Gives the rows of one record's features, as far as GFF3 can state them."""

    def __init__(self, outline: Outline, names: UniqueNames, log: Log, circumference: int) -> None:
        self._circumference = circumference
        self._log = log
        self._names = names
        self._outline = outline

    @property
    def nodes(self) -> list[Node]:
        return self._outline.nodes

    @cached_property
    def _by_name(self) -> dict[str | None, Node]:
        return self._outline.by_name()

    def _key_of(self, name: str) -> str:
        return self._by_name[name].key if name in self._by_name else name

    def landmark(self, length: int) -> Node | None:
        """Find the feature that stands for the whole sequence, and put it first."""
        for node in self.nodes:
            if node.feature.type in LANDMARKS and not node.parents:
                if [row_ends(part) for part in self._parts(node)] == [(1, length)]:
                    self.nodes.insert(0, self.nodes.pop(self.nodes.index(node)))
                    return node
        return None

    def _parts(self, node: Node) -> list[SimpleLocation]:
        """Give the span of each row."""
        location = node.feature.location
        if is_plain(location):
            return [location]
        parts = unwrapped(local_parts(location), self._circumference)
        if len(parts) < 2 or not is_spliced_by_exons(node):
            return parts
        if not self._circumference:
            return [around(parts)]
        # Exons that are only out of order would go nearly all round the circle.
        relatives = (relative.feature for relative in (node, *node.parents, *node.children))
        across = past_the_end(parts, self._circumference, relatives)
        return [min(around(parts), around(across), key=len)]

    def _stated_rows(self, node: Node) -> tuple[list[Row], bool]:
        """Give the rows, and whether its type and qualifiers are sure to read back exactly."""
        feature = node.feature
        kind, sure = type_name(feature.type)
        parts = self._parts(node)
        each = [feature.qualifiers]
        own_values = []
        if len(parts) > 1:
            each = of_each_part(feature.qualifiers, len(parts))
            # What each row had of its own in the file that it was read from.
            if stored := stored_values(feature, self._outline.markup(node)):
                own_values = [values for _, values in starting_rows(parts, stored)]
                each = [shared | own for shared, own in zip(each, own_values, strict=True)]
        rows: list[Row] = []
        for qualifiers in each:
            if rows and qualifiers is each[0]:
                rows.append(rows[0].copy())
                continue
            attributes = {"ID": [node.key]}
            if node.parents:
                attributes["Parent"] = [parent.key for parent in node.parents]
            rows.append(Row(".", kind, None, None, ".", ".", ".", attributes))
            is_exact = describe(rows[-1], feature.type, qualifiers, self._key_of)
            sure = sure and is_exact and qualifiers is feature.qualifiers
        if own_values:
            self._name_rows(rows, own_values)
        locate(rows, parts, feature)
        return rows, sure

    def _name_rows(self, rows: list[Row], own_values: list[Qualifiers]) -> None:
        """Give rows their own IDs. Validators want one source for the rows of one ID."""
        shared_source = None
        for row, own in zip(rows, own_values, strict=False):
            (key,), stated = row.attributes["ID"], first(own, "ID")
            if not stated:
                shared_source = shared_source or row.source
            if stated or row.source != shared_source:
                name = self._names.unique(encodable(stated) or key)
                row.attributes |= {"ID": [name], ROW_OF: [key]}
                if stated and name != stated:
                    row.attributes[STATED_ROW_ID] = [stated]


class Table(Tabulator):
    """Rows with the corrections that make them read back exactly.

    With ``exact``, as for a database, even invented IDs and parents are undone on reading.
    Otherwise the rows must pass a GFF3 validator.
    """

    def __init__(
        self,
        features: list[SeqFeature],
        names: UniqueNames,
        markup: Markup,
        log: Log,
        *,
        exact: bool = False,
        circumference: int = 0,
    ) -> None:
        outline = Outline.of(features, names, encodable, markup.get("features", {}), log)
        super().__init__(outline, names, log, circumference)
        self._exact = exact
        steps = steps_for_own_rows(circumference)
        self._reading = Completion(SeqRecord(None), steps, Log(), circumference)
        if not exact:
            unlink_stray_exons(outline)
        add_exons(outline, only_if_spliced=True)
        self._any_renamed = self._outline.any_renamed
        self._lone_cds: set[int] = set()
        # The parents of each CDS whose row may not name them.
        self._hidden_parents: dict[Node, list[Node]] = {}
        for node in self.nodes:
            if node.children:
                self._arrange_coding(node)

    def __iter__(self) -> Iterator[tuple[Node, list[Row]]]:
        for node in self.nodes:
            yield node, self._rows(node)

    def _arrange_coding(self, parent: Node) -> None:
        lone = []
        for node in [child for child in parent.children if child.feature.type == "CDS"]:
            parts = self._parts(node)
            if len(parts) == 1:
                lone.append((parts[0], node))
            elif not self._exact and parts and not phases_follow_position(parts, node.feature):
                self._detach(node)
        if len(lone) > 1:
            self._lone_cds.update(id(node) for _, node in lone)
            chained = all(
                not len(part) % 3
                and not frame_of(node.feature)
                and len(parts_of(node.feature.location)) == 1
                for part, node in lone
            )
            if not (chained or self._exact):
                for _, node in lone[1:]:
                    self._detach(node)

    def _detach(self, node: Node) -> None:
        self._log.lose(kinds.STORED_PARENT, node.key, of=node.feature)
        self._hidden_parents[node] = list(node.parents)
        node.detach()

    def _name(self, node: Node) -> str | None:
        return node.name or (None if self._exact else node.key)

    def _rows(self, node: Node) -> list[Row]:
        feature = node.feature
        rows, sure = self._stated_rows(node)
        attributes = rows[0].attributes
        if node.index is None:
            attributes[SCAFFOLD[0]] = [SCAFFOLD[1]]
            return rows
        given = feature.qualifiers
        if not self._exact and "ID" not in given:
            sure = sure and "Parent" not in given and node not in self._hidden_parents
        elif (
            node in self._hidden_parents
            or given.get("ID") != attributes["ID"]
            or given.get("Parent") != attributes.get("Parent")
            or (self._any_renamed and any(parent.name != parent.key for parent in node.parents))
        ):
            sure = False
        is_spliced = bool(node.children) and is_transcript(node, node.parents, node.children)
        if not (sure and self._lies_plainly(node, is_spliced=is_spliced)):
            self._add_corrections(node, rows, node.children if is_spliced else [])
        if id(node) in self._lone_cds:
            attributes[WHOLE[0]] = [WHOLE[1]]
        return rows

    def _lies_plainly(self, node: Node, *, is_spliced: bool) -> bool:
        """Tell whether a reader is sure to find its location, so that none need be asked."""
        location = node.feature.location
        if is_plain(location) and not is_spliced:
            start, end = ends_of(location)
            return bool(0 <= start < end)
        places = plain_places(parts_of(location))
        if not places or self._circumference or getattr(location, "operator", "join") != "join":
            return False
        if not is_spliced:
            return True
        children = [child.feature for child in node.children]
        exons = [child for child in children if child.type in EXONS]
        are_types_kept = all(type_name(child.type)[1] for child in children)
        return node.type in COMMON_TRANSCRIPTS and are_types_kept and are_places_of(exons, places)

    def _add_corrections(self, node: Node, rows: list[Row], below: list[Node]) -> None:
        """``below`` has the children of a transcript."""
        draft = draft_of(rows, node.key)
        as_read = draft.feature
        children = [Draft(self._as_rows_show(child), [], {}) for child in below]
        for child in children:
            child.parents = [draft]
        if as_read.type == "CDS" or as_read.type in TRANSCRIPTS or children or self._circumference:
            self._reading.run([draft, *children])
        if names := [name for parent in node.parents if (name := self._name(parent))]:
            as_read.qualifiers["Parent"] = names
        wanted = node.feature
        if not self._exact:
            invented = {key: as_read.qualifiers[key] for key in LINKS if key in as_read.qualifiers}
            if node in self._hidden_parents:
                invented["Parent"] = [up.name or up.key for up in self._hidden_parents[node]]
            wanted = new_feature(wanted.location, wanted.type, NO_ID, invented | wanted.qualifiers)
        exons = [child for child in children if child.type in EXONS]
        # In a database, a parent that had no ID has none again once it is read.
        is_hidden = any(self._name(parent) is None for parent in node.parents)
        if is_hidden:
            draft.parents = [
                Draft(new_feature(None, "", up.key, {}), [], {}) for up in node.parents
            ]
        looks_edited = bool(children) and would_be_spliced_anew(draft, self._reading)
        patches = corrections(as_read, wanted, with_location=looks_edited)
        added = grouped(with_checksums(patches, draft, exons, has_hidden_links=is_hidden))
        is_long = is_for_one_row(chain.from_iterable(added.values()), len(rows))
        for row in rows[:1] if is_long else rows:
            row.attributes.update(added)

    def _as_rows_show(self, node: Node) -> SeqFeature:
        parts = self._parts(node)
        shown = [
            span(start - 1, end, part.strand) for part in parts for start, end in [row_ends(part)]
        ]
        return new_feature(joined(shown), so_name(type_name(node.feature.type)[0]), "", {})
