"""Attaches what the options supply: residues from ``fasta``, and a ``genetic_code``."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice

from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord

from ..errors import CONTRADICTED, Log
from ..options import Options
from ..streams.source import Input
from .clipping import farthest_end
from .default_code import code_by_option, code_in_title, offer_code
from .fasta_option import Entry, SuppliedFasta
from .features import annotations_of
from .name_matching import some_of
from .placement import PLACEMENTS, cut_from_parent
from .residues import from_segments, residue_difference, segments_of, seq_of
from .sequences import SEQUENCES, UNNAMED

NOT_IN_FASTA = "the FASTA file has no sequence for a record"
OTHER_LENGTH = "a FASTA sequence is not as long as its record"
CHECK_THE_FASTA = "check that it is the assembly that was annotated"


def with_supplied_residues(records: Iterable[SeqRecord], stream: Input) -> Iterable[SeqRecord]:
    """For a reader that has no need of the residues itself."""
    if stream.options.fasta is None and not stream.options.genetic_code:
        return records
    return _supplied(iter(records), stream)


def _supplied(records: Iterator[SeqRecord], stream: Input) -> Iterator[SeqRecord]:
    leading = list(islice(records, 2))
    supplier = Supplier(stream, len(leading))
    for record in chain((leading.pop(0) for _ in range(len(leading))), records):
        supplier.supply(record)
        yield record


def supply_residues(records: list[SeqRecord], stream: Input) -> None:
    supplier = Supplier(stream, len(records))
    for record in records:
        supplier.supply(record)


def check_supplied_length(record: SeqRecord, log: Log) -> None:
    """Where a file gives no length, only its features show that a FASTA sequence is too short."""
    if record.id in log.sized_by_fasta and (end := farthest_end(record.features)) > len(record):
        lengths = f"{record.id} has features up to {end}, and {len(record)} bases"
        detail = f"{lengths} in {log.fasta_of[record.id]}; {CHECK_THE_FASTA}"
        log.warn("a FASTA sequence ends before its features do", detail, severity="error")


class Supplier:
    """Matches by id or name, then by chromosome. A lone sequence goes with a lone record."""

    def __init__(self, stream: Input | None, records: int) -> None:
        self._options = Options() if stream is None else stream.options
        self._log = Log() if stream is None else stream.log
        self._records = records
        self._fasta: SuppliedFasta = self._options.fasta
        if self._options.fasta is not None:
            self._log.repairs.update(self._fasta.repairs)

    def supply(self, record: SeqRecord) -> None:
        if self._options.fasta is not None:
            self._supply_residues(record)
        if self._options.genetic_code:
            offer_code(record, code_by_option(record, self._options))

    def _supply_residues(self, record: SeqRecord) -> None:
        is_whole = bool(len(record)) and seq_of(record).defined
        entry = self._matching(record, self._entry)
        if entry is None and not is_whole:
            entry = self._matching(record, self._entry_of_other_form)
        if entry is None and not is_whole:
            entry = self._only_entry(record)
        if entry is None:
            if not is_whole:
                detail = f"{record.id!r} is not among {some_of(self._fasta)}"
                self._log.warn(NOT_IN_FASTA, detail, severity="error")
            return
        self._fasta.used.add(entry.origin)
        offer_code(record, code_in_title(entry.title))
        seq, file = entry.seq[:], self._fasta.names[entry.origin]
        if len(record) not in (0, len(seq)):
            lengths = f"{record.id} has {len(record)} bases, and {len(seq)} in {file}"
            self._log.warn(OTHER_LENGTH, f"{lengths}; {CHECK_THE_FASTA}", severity="error")
            if not is_whole:
                self._log.repairs[OTHER_LENGTH].seriousness = CONTRADICTED
        own = segments_of(seq_of(record))
        if own and (difference := residue_difference(own, segments_of(seq))):
            kind = "the FASTA file differs from the residues in the file, which were kept"
            self._log.warn(kind, f"in {record.id}, {difference}", severity="error")
        if not len(record):
            self._log.sized_by_fasta.add(record.id)
        if not is_whole:
            record.seq = _filled_in(own, seq, len(record)) if own else seq
            self._log.fasta_of[record.id] = file

    def _entry(self, name: str | None) -> Entry | None:
        """The FASTA file may have the new names already."""
        if name is None:
            return None
        new_name = (self._options.rename or {}).get(name, name)
        return self._fasta.entry(name) or self._fasta.entry(new_name)

    def _entry_of_other_form(self, name: str | None) -> Entry | None:
        return None if name is None else self._entry(self._fasta.matcher.entry_for(name))

    def _matching(
        self, record: SeqRecord, entry_of: Callable[[str | None], Entry | None]
    ) -> Entry | None:
        for name in (record.id, record.name):
            if entry := entry_of(name):
                return entry
        placements = annotations_of(record).get(PLACEMENTS, [])
        for count, step in enumerate(placements, 1):
            known = annotations_of(record).get(SEQUENCES, {}).get(step["sequence"], {})
            for name in (step["sequence"], *known.get("qualifiers", {}).get("Name", ())):
                if entry := entry_of(name):
                    piece = cut_from_parent(entry.seq, placements[:count])
                    return None if piece is None else entry._replace(seq=piece)
        return None

    def _only_entry(self, record: SeqRecord) -> Entry | None:
        if not self._records == len(self._fasta) == 1:
            return None
        (name,) = self._fasta
        entry = self._entry(name)
        if record.id == UNNAMED:
            record.id = record.name = name
        elif entry and len(record) in (0, len(entry.seq)):
            self._log.warn("the only FASTA sequence was used", f"{name} for {record.id}")
        else:
            return None
        return entry


def _filled_in(own: dict[int, str], supplied: Seq, length: int) -> Seq:
    """Keep the stretches that a file has, and take the supplied residues between them."""
    stretches, reached = dict(own), 0
    for start, text in [*sorted(own.items()), (len(supplied), "")]:
        for offset, filling in segments_of(supplied[reached:start]).items():
            stretches[reached + offset] = filling
        reached = max(reached, start + len(text))
    return from_segments(stretches, max(length, len(supplied)))
