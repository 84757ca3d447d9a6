"""Attaches what the options supply: residues from ``fasta``, and a ``genetic_code``."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import closing
from dataclasses import replace
from functools import cached_property
from itertools import chain, islice

from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord

from ..errors import Log
from ..options import Options, Source
from ..streams.source import Input, name_of, open_input
from ..streams.spooling import TextStore
from .default_code import code_by_option, code_in_title, offer_code
from .fasta_text import stored_fasta
from .features import annotations_of
from .name_matching import NameMatcher, some_of
from .placement import PLACEMENTS, cut_from_parent
from .residues import from_segments, residue_difference, segments_of, seq_of
from .sequences import SEQUENCES, UNNAMED

NOT_IN_FASTA = "the FASTA file has no sequence for a record"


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


class _FastaFile(Mapping[str, SeqRecord]):
    """The entries of a FASTA file. They wait outside memory until they are asked for."""

    def __init__(self, source: Source, store: TextStore, stream: Input) -> None:
        options = stream.options
        own = Log(name_of(source), strict=options.strict, recover=options.recover)
        with open_input(source, replace(options, progress=None), own) as supplied:
            self._entries = stored_fasta(supplied.lines(), store, own)
        self._store = store
        stream.log.repairs.update(own.repairs)

    def __getitem__(self, name: str) -> SeqRecord:
        title, slot = self._entries[name]
        return SeqRecord(Seq(self._store.get(slot)), name, description=title)

    def titles(self) -> Iterator[tuple[str, str]]:
        return ((name, rest) for name, (rest, _) in self._entries.items())

    def __contains__(self, name: object) -> bool:
        return name in self._entries

    def __iter__(self) -> Iterator[str]:
        return iter(self._entries)

    def __len__(self) -> int:
        return len(self._entries)


class Supplier:
    """Matches by id or name, then by chromosome. A lone sequence goes with a lone record."""

    def __init__(self, stream: Input | None, records: int) -> None:
        self._store = TextStore()
        self._options = Options() if stream is None else stream.options
        self._log = Log() if stream is None else stream.log
        self._records = records
        self._entries: Mapping[str, SeqRecord | Seq | str] = {}
        # Many tiles in a row are cut from one chromosome.
        self._latest: dict[str, SeqRecord] = {}
        fasta = self._options.fasta
        if isinstance(fasta, Mapping):
            self._entries = fasta
        elif stream is not None and fasta is not None:
            try:
                self._entries = _FastaFile(fasta, self._store, stream)
            except BaseException:
                self.close()
                raise

    def close(self) -> None:
        self._store.close()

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
                detail = f"{record.id!r} is not among {some_of(self._entries)}"
                self._log.warn(NOT_IN_FASTA, detail, severity="error")
            return
        offer_code(record, code_in_title(str(entry.description)))
        seq = seq_of(entry)
        if len(record) not in (0, len(seq)):
            detail = f"{record.id} has {len(record)} bases, and {len(seq)} in the FASTA file"
            self._log.warn(
                "a FASTA sequence is not as long as its record", detail, severity="error"
            )
        own = segments_of(seq_of(record))
        if own and (difference := residue_difference(own, segments_of(seq))):
            kind = "the FASTA file differs from the residues in the file, which were kept"
            self._log.warn(kind, f"in {record.id}, {difference}", severity="error")
        if not own:
            record.seq = seq
        elif not is_whole:
            record.seq = _filled_in(own, seq, len(record))

    def _entry(self, name: str | None) -> SeqRecord | None:
        """The FASTA file may have the new names already."""
        if name is not None and name not in self._entries:
            renamed = (self._options.rename or {}).get(name)
            name = renamed if renamed in self._entries else None
        if name is None:
            return None
        if name not in self._latest:
            entry = self._entries[name]
            self._latest = {name: entry if isinstance(entry, SeqRecord) else SeqRecord(Seq(entry))}
        return self._latest[name]

    @cached_property
    def _matcher(self) -> NameMatcher:
        if isinstance(self._entries, _FastaFile):
            return NameMatcher(self._entries.titles())
        titles = ((name, getattr(one, "description", "")) for name, one in self._entries.items())
        return NameMatcher((name, title.removeprefix(name)) for name, title in titles)

    def _entry_of_other_form(self, name: str | None) -> SeqRecord | None:
        return None if name is None else self._entry(self._matcher.entry_for(name))

    def _matching(
        self, record: SeqRecord, entry_of: Callable[[str | None], SeqRecord | None]
    ) -> SeqRecord | None:
        for name in (record.id, record.name):
            if (entry := entry_of(name)) is not None:
                return entry
        placements = annotations_of(record).get(PLACEMENTS, [])
        for count, step in enumerate(placements, 1):
            known = annotations_of(record).get(SEQUENCES, {}).get(step["sequence"], {})
            for name in (step["sequence"], *known.get("qualifiers", {}).get("Name", ())):
                if (entry := entry_of(name)) is not None:
                    piece = cut_from_parent(seq_of(entry), placements[:count])
                    return (
                        None if piece is None else SeqRecord(piece, description=entry.description)
                    )
        return None

    def _only_entry(self, record: SeqRecord) -> SeqRecord | None:
        if not self._records == len(self._entries) == 1:
            return None
        (name,) = self._entries
        entry = self._entry(name)
        if record.id == UNNAMED:
            record.id = record.name = name
        elif entry is not None and len(record) in (0, len(entry)):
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
