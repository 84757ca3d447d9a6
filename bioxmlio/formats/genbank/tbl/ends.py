"""Partial ends, as NCBI's validator wants them. None is moved if that changes a protein."""

from __future__ import annotations

from itertools import pairwise

from ....genes.coding.coding_sequence import has_exception
from ....genes.record_genes import RecordGenes
from ....reporting.log import Log, kinds
from .rows import Row

_UNEXTENDABLE = "unextendable partial coding region"
_CODON = 3


class PartialEnds:
    """Settles those of the rows of one sequence."""

    def __init__(self, genes: RecordGenes, rows: list[Row], log: Log) -> None:
        self._genes, self._log = genes, log
        gaps = [row.parts[0] for row in rows if row.key == "assembly_gap"]
        self._gap_edges = {int(edge) for gap in gaps for edge in (gap.start, gap.end)}

    def settle_cds(self, cds: Row) -> None:
        """Open an end that lacks its codon, and take each open end to the edge beside it."""
        # The validator reads the first codon of a whole CDS as M, or not at all.
        has_frame = cds.get("codon_start") not in ("", "1")
        if has_frame or cds.get("translation")[:1] not in ("", "M"):
            if cds.open(five_prime=True):
                self._log.note(kinds.NO_METHIONINE, cds.name)
        if self._runs_off_sequence(cds):
            opened = cds.copy(cds.parts)
            opened.open(five_prime=False)
            if self._change(cds, opened):
                self._log.note(kinds.END_OPENED, f"the CDS {cds.name}")
        for five_prime in (True, False):
            distance = self._distance_to_edge(cds, five_prime)
            if cds.is_open(five_prime=five_prime) and 0 < distance < _CODON:
                self._extend_cds(cds, distance, five_prime)

    def _distance_to_edge(self, row: Row, five_prime: bool) -> int:
        """Count the bases between an end of a row and the end of the sequence beyond it."""
        position = int(row.end(five_prime=five_prime))
        is_low = row.is_low_end(five_prime=five_prime)
        return position if is_low else len(self._genes.record) - position

    def _runs_off_sequence(self, cds: Row) -> bool:
        """Tell whether a CDS is closed with no stop codon, where there is no room for one."""
        if cds.is_open(five_prime=False) or self._distance_to_edge(cds, False) >= _CODON:
            return False
        if self._genes.circumference or has_exception(cds.feature.qualifiers):
            return False
        translation = self._genes.translation_as(cds.feature, cds.as_feature())
        return bool(translation.protein) and not translation.end.has_stop

    def _extend_cds(self, cds: Row, bases: int, five_prime: bool) -> None:
        longer = cds.copy(cds.parts)
        longer.extend(bases, five_prime=five_prime)
        codon_start = int(cds.get("codon_start") or 1) + (bases if five_prime else 0)
        longer.qualifiers["codon_start"] = [str(codon_start)]
        if codon_start <= _CODON and self._change(cds, longer):
            self._log.note(kinds.END_EXTENDED, cds.name)

    def _change(self, cds: Row, changed: Row) -> bool:
        """Make a CDS like a changed copy if both give one protein, and tell whether they do."""
        before = self._genes.translation_as(cds.feature, cds.as_feature())
        after = self._genes.translation_as(cds.feature, changed.as_feature())
        if (before.protein, before.end.has_stop) != (after.protein, after.end.has_stop):
            return False
        cds.parts, cds.qualifiers = changed.parts, changed.qualifiers
        return True

    def mark_unextendable(self, cds: Row) -> None:
        """Only in a eukaryote may a CDS be partial elsewhere than at an edge or a gap."""
        for five_prime in (True, False):
            is_at_gap = int(cds.end(five_prime=five_prime)) in self._gap_edges
            is_at_edge = self._distance_to_edge(cds, five_prime) < _CODON
            if cds.is_open(five_prime=five_prime) and not (is_at_gap or is_at_edge):
                cds.add("exception", _UNEXTENDABLE)
                self._log.note(kinds.END_UNEXTENDABLE, cds.name)
                return

    def pass_up(self, rows: list[Row]) -> None:
        """Open each of a CDS, its RNA and its gene where the one before is, as far as the edge."""
        for five_prime in (True, False):
            for inner, outer in pairwise(rows):
                if inner.is_open(five_prime=five_prime) and outer.open(five_prime=five_prime):
                    self._log.note(kinds.END_OPENED, f"the {outer.key} {outer.name}")
            for row in rows:
                distance = self._distance_to_edge(row, five_prime)
                if not (row.is_open(five_prime=five_prime) and 0 < distance < _CODON):
                    continue
                # A CDS that has kept its end for the sake of its protein holds the others back.
                if row.key == "CDS":
                    break
                row.extend(distance, five_prime=five_prime)
                self._log.note(kinds.END_EXTENDED, f"the {row.key} {row.name}")
