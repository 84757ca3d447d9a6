"""Works out which Chaos features are sequences, and which record each other one lies on."""

from __future__ import annotations

from collections.abc import Collection
from functools import partial

from Bio.SeqFeature import SimpleLocation

from ...records.feature_types import EXONS, GENES, TRANSCRIPTS
from ...records.features import Location, Qualifiers
from ...records.hierarchy import parents_first
from ...records.locations import joined, moved, moved_part
from ...records.placement import Placement, placement
from ...records.qualifier_positions import move_positions
from ...records.sequences import UNNAMED
from ...reporting.log import Log, kinds
from .rows import Place, Relationship, Row

_PRODUCTS = TRANSCRIPTS | {"polypeptide", "CDS"}
_ASSEMBLY = frozenset("contig supercontig golden_path_fragment region BAC databank_entry".split())


class Layout:
    """The sequences of a document, and the record and location of each feature."""

    def __init__(
        self, rows: dict[str, Row], links: list[Relationship], marked: Collection[str], log: Log
    ) -> None:
        """``marked`` names the records in a file that we wrote."""
        self.rows = rows
        self._log = log
        hosts = {host: None for row in rows.values() for host, _ in row.places}
        self._break_cycles([rows[name] for name in hosts if name in rows])
        derived = {link.subject for link in links}
        related = derived.union([link.object for link in links])
        subjects = set() if marked else {row.subject for row in rows.values()}
        # Names of sequences, whether or not the file has a feature for them.
        self.sequences = {name for name in hosts if not self._is_feature(name, derived)}
        self.sequences.update(marked)
        tiles = set()
        for row in rows.values():
            if not row.places and row.id not in related:
                if row.residues or "seqlen" in row.qualifiers or row.id in subjects:
                    self.sequences.add(row.id)
            elif row.residues and not marked and self._is_lone_tile(row):
                tiles.add(row.id)
        self.sequences |= tiles
        self.features = [row for row in rows.values() if row.id not in self.sequences]
        self.home: dict[str, str] = {}
        self.location: dict[str, Location | None] = {}
        for row in self.features:
            if len(row.places) == 1 and row.places[0][0] in self.sequences:
                self.home[row.id], self.location[row.id] = row.places[0]
            else:
                self._locate(row)
        annotated = {*self.home.values(), *tiles, *marked}
        annotated = annotated or self._unannotated()
        self.records = [
            name for name in dict.fromkeys([*rows, *hosts, *marked]) if name in annotated
        ]
        if not self.records and rows:
            self.records = [UNNAMED]
        self._home_the_rest(links)

    def _break_cycles(self, hosting: list[Row]) -> None:
        hosts = {
            row.id: [self.rows[host] for host, _ in row.places if host in self.rows]
            for row in hosting
        }

        def name_cycle(cycle: list[Row]) -> None:
            names = " -> ".join(row.id for row in cycle)
            self._log.fail(kinds.LOCATION_CYCLE, names, cycle[0].line, cycle[0].id)
            cycle[-2].places = [place for place in cycle[-2].places if place[0] != cycle[-1].id]

        parents_first(hosting, lambda row: hosts[row.id], name_cycle)

    def _is_feature(self, host: str, derived: set[str]) -> bool:
        row = self.rows.get(host)
        if row is None:
            return False
        if row.kind in _PRODUCTS:
            return bool(row.places) or row.id in derived
        return bool(row.places) and not row.residues and row.kind in GENES | EXONS

    def _is_lone_tile(self, row: Row) -> bool:
        if not (row.places and row.kind in _ASSEMBLY):
            return False
        host = self.rows.get(row.places[0][0])
        return host is None or not host.residues

    def _unannotated(self) -> set[str]:
        named = {name for name in self.sequences if name in self.rows}
        return {name for name in named if self.rows[name].kind != "polypeptide"} or named

    def _outermost(self, place: Place, qualifiers: Qualifiers | None) -> Place:
        """Follow a location on a gene or an exon down to the sequence.

        Positions in ``qualifiers`` move with it.
        """
        host, location = place
        while host not in self.sequences and (row := self.rows[host]).kind not in _PRODUCTS:
            host, where = row.places[0]
            origin = int(where.start if where.strand > 0 else where.end)
            location = moved_part(location, origin, where.strand)
            if qualifiers is not None:
                move_positions(qualifiers, partial(moved, origin=origin, strand=where.strand))
        return host, location

    def _locate(self, row: Row) -> None:
        places = [
            self._outermost(place, None if number else row.qualifiers)
            for number, place in enumerate(row.places)
        ]
        home = next((host for host, _ in places if host in self.sequences), None)
        if home is not None:
            self.home[row.id] = home
        parts = [
            part if host == home else SimpleLocation(part.start, part.end, part.strand, host)
            for host, part in places
        ]
        self.location[row.id] = joined(parts)

    def _home_the_rest(self, links: list[Relationship]) -> None:
        """A feature without a place goes with its relatives, or else the sequence before it."""
        homeless = {row.id for row in self.features if row.id not in self.home}
        relatives: dict[str, list[str]] = {}
        pairs = [(link.subject, link.object) for link in links] if homeless else []
        pairs += [(name, place[0]) for name in homeless for place in self.rows[name].places]
        for one, other in pairs:
            if other in homeless:
                relatives.setdefault(one, []).append(other)
            if one in homeless:
                relatives.setdefault(other, []).append(one)

        def spread(pending: list[str]) -> None:
            while pending:
                name = pending.pop()
                for relative in relatives.get(name, ()):
                    if relative not in self.home:
                        self.home[relative] = self.home[name]
                        pending.append(relative)

        spread([name for name in self.home if name in relatives])
        records = set(self.records)
        latest = self.records[0] if self.records else UNNAMED
        for name in self.rows:
            if name in records:
                latest = name
            elif name not in self.home:
                self.home[name] = latest
                if name in homeless:
                    spread([name])

    def placements(self, name: str) -> list[Placement]:
        steps = []
        while name in self.rows and self.rows[name].places:
            name, where = self.rows[name].places[0]
            steps.append(placement(name, int(where.start), int(where.end), where.strand))
        return steps
