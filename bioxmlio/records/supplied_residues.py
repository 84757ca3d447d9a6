"""Attaches what the options supply: residues from ``fasta``, and a ``genetic_code``."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import replace
from itertools import chain, islice

from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord

from ..errors import Log
from ..options import Options
from ..streams.source import Input, name_of, open_input
from ..streams.spooling import Slot, TextStore
from .default_code import code_by_option, code_in_title, offer_code
from .fasta_text import stored_fasta
from .features import annotations_of
from .placement import PLACEMENTS, cut_from_parent
from .sequences import SEQUENCES, UNNAMED


def with_supplied_residues(records: Iterable[SeqRecord], stream: Input) -> Iterable[SeqRecord]:
    """For a reader that has no need of the residues itself."""
    if stream.options.fasta is None and not stream.options.genetic_code:
        return records
    return _supplied(iter(records), stream)


def _supplied(records: Iterator[SeqRecord], stream: Input) -> Iterator[SeqRecord]:
    leading = list(islice(records, 2))
    with closing(Supplier(stream, len(leading))) as supplier:
        for record in chain((leading.pop(0) for _ in range(len(leading))), records):
            supplier.supply(record)
            yield record


def supply_residues(records: list[SeqRecord], stream: Input) -> None:
    with closing(Supplier(stream, len(records))) as supplier:
        for record in records:
            supplier.supply(record)


class Supplier:
    """Matches by id or name, then by chromosome. A lone sequence goes with a lone record."""

    def __init__(self, stream: Input | None, records: int) -> None:
        self._store = TextStore()
        self._log: Log | None = None
        self._latest: tuple[Slot, Seq] | None = None
        self._options = options = Options() if stream is None else stream.options
        if stream is None or options.fasta is None:
            return
        own = Log(name_of(options.fasta), strict=options.strict, recover=options.recover)
        try:
            with open_input(options.fasta, replace(options, progress=None), own) as supplied:
                entries = stored_fasta(supplied.lines(), self._store, own)
        except BaseException:
            self.close()
            raise
        self._log = stream.log
        self._log.repairs.update(own.repairs)
        slots = {name: slot for name, (_, slot) in entries.items()}
        self._codes = {slot: code_in_title(title) for title, slot in entries.values()}
        self._lone = next(iter(slots)) if records == len(slots) == 1 else None
        # The FASTA file may have the new names already.
        renamed = {old: slots[new] for old, new in (options.rename or {}).items() if new in slots}
        self._slots = renamed | slots

    def close(self) -> None:
        self._store.close()

    def supply(self, record: SeqRecord) -> None:
        if self._log is not None:
            self._supply_residues(record, self._log)
        if self._options.genetic_code:
            offer_code(record, code_by_option(record, self._options))

    def _supply_residues(self, record: SeqRecord, log: Log) -> None:
        seq = self._matching(record)
        if seq is None and self._lone is not None:
            if record.id == UNNAMED:
                record.id = record.name = self._lone
                seq = self._seq(self._lone)
            elif len(record) in (0, len(self._seq(self._lone))):
                log.warn("the only FASTA sequence was used", f"{self._lone} for {record.id}")
                seq = self._seq(self._lone)
        if seq is None:
            kind = "the FASTA file has no sequence for a record"
            log.warn(kind, str(record.id), severity="error")
            return
        if len(record) not in (0, len(seq)):
            detail = f"{record.id} has {len(record)} bases, and {len(seq)} in the FASTA file"
            log.warn("a FASTA sequence is not as long as its record", detail, severity="error")
        record.seq = seq
        if self._latest is not None:
            offer_code(record, self._codes[self._latest[0]])

    def _seq(self, name: str) -> Seq:
        """Many tiles in a row are cut from one chromosome."""
        slot = self._slots[name]
        if self._latest is None or self._latest[0] != slot:
            self._latest = slot, Seq(self._store.get(slot))
        return self._latest[1]

    def _matching(self, record: SeqRecord) -> Seq | None:
        for name in (record.id, record.name):
            if name in self._slots:
                return self._seq(name)
        placements = annotations_of(record).get(PLACEMENTS, [])
        for count, step in enumerate(placements, 1):
            known = annotations_of(record).get(SEQUENCES, {}).get(step["sequence"], {})
            for name in (step["sequence"], *known.get("qualifiers", {}).get("Name", ())):
                if name in self._slots:
                    return cut_from_parent(self._seq(name), placements[:count])
        return None
