"""The sequences of the option ``fasta``. They are read once, and serve all the inputs of a job."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import replace
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple

from Bio.Seq import Seq, SequenceDataAbstractBaseClass
from Bio.SeqRecord import SeqRecord

from ..errors import Log, Notice
from ..options import Options, Source
from ..streams.source import is_path, name_of, open_input
from ..streams.spooling import Slot, TextStore
from .fasta_text import fasta_entries
from .name_matching import NameMatcher
from .residues import seq_of

UNUSED_FASTA = "a FASTA file was not used, because no record was matched to any of its sequences"


class Entry(NamedTuple):
    """One supplied sequence. ``origin`` is the number of the FASTA file that has it."""

    seq: Seq
    title: str
    origin: int


class _StoredResidues(SequenceDataAbstractBaseClass):
    """Reads only the stretch that is asked for, so that a tile does not cost its chromosome."""

    __slots__ = ("_slot", "_store")

    def __init__(self, store: TextStore, slot: Slot) -> None:
        self._store, self._slot = store, slot

    def __len__(self) -> int:
        return self._slot[1]

    def __getitem__(self, stretch: Any) -> bytes:
        start, end, _ = stretch.indices(len(self))
        return self._store.get((self._slot[0] + start, max(end - start, 0))).encode()


class SuppliedFasta:
    """The entries of some FASTA files and mappings, by name. Residues wait outside memory."""

    def __init__(self, options: Options, store: TextStore) -> None:
        given = list(enumerate(listed(options.fasta)))
        self.names = [name_of(one) for _, one in given]
        self.paths = [one for _, one in given if is_path(one)]
        # The numbers of those that have served a record.
        self.used: set[int] = set()
        self.repairs: dict[str, Notice] = {}
        self._store = store
        self._stored: dict[str, tuple[Slot, str, int]] = {}
        self._mappings = [(origin, one) for origin, one in given if isinstance(one, Mapping)]
        # Many tiles in a row are cut from one chromosome, and SeqIO.index would parse it for each.
        self._latest: tuple[str, Entry] | None = None
        for origin, source in given:
            if not isinstance(source, Mapping):
                self._read(origin, source, replace(options, progress=None))

    def _read(self, origin: int, source: Source, options: Options) -> None:
        log = Log(name_of(source), strict=options.strict, recover=options.recover)
        with open_input(source, options, log) as stream:
            for name, title, residues in fasta_entries(stream.lines(), log):
                if name not in self._stored:
                    self._stored[name] = self._store.put(residues), title, origin
                    continue
                slot, _, earlier = self._stored[name]
                if residues.upper() != self._store.get(slot).upper():
                    kind = "two FASTA files differ in a sequence, and the first was used"
                    detail = f"{name} is in {self.names[earlier]} and {self.names[origin]}"
                    log.warn(kind, detail, severity="error")
        self.repairs = log.repairs | self.repairs

    def let_travel(self) -> None:
        """What SeqIO.index gives holds an open file, and cannot go to another process."""
        self._mappings = [(origin, dict(mapping)) for origin, mapping in self._mappings]

    def __len__(self) -> int:
        return len(self._stored) + sum(len(mapping) for _, mapping in self._mappings)

    def __iter__(self) -> Iterator[str]:
        return chain(self._stored, *(mapping for _, mapping in self._mappings))

    def entry(self, name: str) -> Entry | None:
        if name in self._stored:
            slot, title, origin = self._stored[name]
            return Entry(Seq(_StoredResidues(self._store, slot)), title, origin)
        if (latest := self._latest) and latest[0] == name:
            return latest[1]
        for origin, mapping in self._mappings:
            if name in mapping:
                found = mapping[name]
                record = found if isinstance(found, SeqRecord) else SeqRecord(Seq(found))
                entry = Entry(seq_of(record), str(record.description), origin)
                self._latest = name, entry
                return entry
        return None

    @cached_property
    def matcher(self) -> NameMatcher:
        titles = [(name, title) for name, (_, title, _) in self._stored.items()]
        for _, mapping in self._mappings:
            for name, found in mapping.items():
                titles.append((name, getattr(found, "description", "").removeprefix(name)))
        return NameMatcher(titles)

    def report_unused(self, log: Log) -> None:
        if unused := [name for origin, name in enumerate(self.names) if origin not in self.used]:
            log.warn(UNUSED_FASTA, ", ".join(unused), count=len(unused))


def listed(fasta: Any) -> list[Any]:
    """List the files and mappings that a value of the option stands for."""
    if isinstance(fasta, SuppliedFasta):
        return fasta.paths
    if isinstance(fasta, list | tuple):
        return list(fasta)
    return [] if fasta is None else [fasta]


@contextmanager
def sharing_fasta(options: Options, log: Log) -> Iterator[Options]:
    """Give options whose ``fasta`` is read only once. At the end, name the files not used."""
    if options.fasta is None or isinstance(options.fasta, SuppliedFasta):
        yield options
        return
    with closing(TextStore()) as store:
        fasta = SuppliedFasta(options, store)
        yield replace(options, fasta=fasta)
        fasta.report_unused(log)
        log.announce()
