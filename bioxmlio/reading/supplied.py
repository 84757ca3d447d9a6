"""The options ``fasta`` and ``genetic_code``: what a user supplies because a file lacks it.

FASTA files are read once, and serve all the inputs of a job.
"""

from __future__ import annotations

import os
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from functools import cached_property
from itertools import chain, islice
from types import MappingProxyType
from typing import Any, NamedTuple

from Bio.Seq import Seq, SequenceDataAbstractBaseClass
from Bio.SeqRecord import SeqRecord

from ..genes.record_genes import RecordGenes
from ..records.clipping import farthest_end, guessed_length
from ..records.default_code import code_in_title, offer_code
from ..records.fasta_text import (
    NameMatcher,
    are_of_two_databases,
    bare_name,
    database_of,
    fasta_entries,
    some_of,
)
from ..records.feature_types import MATCHES
from ..records.features import annotations_of
from ..records.placement import PLACEMENTS, Placement, cut_from_parent, parent_name
from ..records.residues import from_segments, has_residues, residue_difference, segments_of, seq_of
from ..records.sequences import SEQUENCES, UNNAMED, description_of, without_database
from ..reporting.findings import Verdicts
from ..reporting.log import Log, kinds
from ..reporting.notices import CONTRADICTED, IN_DOUBT, Notice
from ..reporting.wording import some_names
from ..streams.options import Options, Source
from ..streams.source import Input, is_path, name_of, open_input
from ..streams.spooling import SharedTextStore, Slot, TextStore
from .axes import mark_as_chromosome

# Among other inputs, a record has here the id by which it was given residues, until it is checked.
STATED_ID = "bioxmlio:stated_id"


class Entry(NamedTuple):
    """One supplied sequence. ``origin`` is the number of the FASTA file that has it."""

    seq: Seq
    title: str
    origin: int


class Definition(NamedTuple):
    """What another input knows of a sequence. ``file`` has its residues, under ``title``."""

    length: int
    organism: str
    placements: list[Placement]
    seq: Seq | None = None
    file: str = ""
    title: str = ""
    # Whether the title is kept on this record, because its FASTA entry gives no other.
    takes_title: bool = False
    # The files that have residues under its name, if it could be given none of them.
    unused_files: tuple[str, ...] = ()
    # The ids of the features on it that other inputs delete or replace, with their fates.
    fates: Mapping[str, str] = MappingProxyType({})
    # Whether another input places contigs on it.
    has_contigs: bool = False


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
        # The database, as in gnl|strainA|contig1, for which each plainer name has been taken.
        self.claims: dict[str, str] = {}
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
            for name, title, residues in fasta_entries(stream.blocks(), log):
                if name not in self._stored:
                    self._stored[name] = self._store.put(residues), title, origin
                    continue
                slot, _, earlier = self._stored[name]
                if residues.upper() != self._store.get(slot).upper():
                    detail = f"{name} is in {self.names[earlier]} and {self.names[origin]}"
                    log.warn(kinds.FASTA_FILES_DIFFER, detail)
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

    def claim(self, name: str, record_id: str) -> bool:
        """Tell whether an entry may serve a record. One ``contig1`` cannot be of two strains."""
        database = database_of(record_id)
        return not database or self.claims.setdefault(name, database) == database

    def only_entry_of(self, path: str) -> Entry | None:
        """Give the one sequence of the file that has a path's base name."""
        base = os.path.basename(path.replace("\\", "/"))
        origins = [n for n, name in enumerate(self.names) if os.path.basename(name) == base]
        names = [name for name, (_, _, origin) in self._stored.items() if origin in origins]
        return self.entry(names[0]) if len(names) == 1 else None

    @cached_property
    def matcher(self) -> NameMatcher:
        titles = [(name, title) for name, (_, title, _) in self._stored.items()]
        for _, mapping in self._mappings:
            for name, found in mapping.items():
                titles.append((name, getattr(found, "description", "").removeprefix(name)))
        return NameMatcher(titles)

    def report_unused(self, log: Log) -> None:
        if unused := [name for origin, name in enumerate(self.names) if origin not in self.used]:
            log.note(kinds.UNUSED_FASTA, ", ".join(unused), count=len(unused))


def listed(fasta: Any) -> list[Any]:
    """List the files and mappings that a value of the option stands for."""
    if isinstance(fasta, SuppliedFasta):
        return fasta.paths
    if fasta is None:
        return []
    sources: list[Any] = []
    records: dict[str | None, SeqRecord] = {}
    for one in [fasta] if _is_one_fasta(fasta) else fasta:
        if isinstance(one, SeqRecord):
            sources += [] if records else [records]
            records.setdefault(one.id, one)
        else:
            sources.append(_IndexedFasta(one) if hasattr(one, "faidx") else one)
    return sources


def _is_one_fasta(fasta: Any) -> bool:
    if is_path(fasta) or isinstance(fasta, Mapping | SeqRecord):
        return True
    return hasattr(fasta, "read") or hasattr(fasta, "faidx") or not isinstance(fasta, Iterable)


class _IndexedFasta(Mapping[str, SeqRecord]):
    """A ``pyfaidx.Fasta``, as records by name."""

    def __init__(self, fasta: Any) -> None:
        self._fasta = fasta
        self.name = str(fasta.filename)

    def __len__(self) -> int:
        return len(self._fasta.keys())

    def __iter__(self) -> Iterator[str]:
        return map(str, self._fasta.keys())

    def __contains__(self, name: object) -> bool:
        return name in self._fasta

    def __getitem__(self, name: str) -> SeqRecord:
        entry = self._fasta[name]
        return SeqRecord(Seq(str(entry[:])), name, name, entry.long_name)


@contextmanager
def sharing_fasta(options: Options, log: Log) -> Iterator[Options]:
    """Give options whose ``fasta`` is read only once. At the end, name the files not used."""
    if isinstance(options.fasta, SuppliedFasta):
        # It is shared by jobs that have nothing else to do with each other.
        options.fasta.claims.clear()
    if options.fasta is None or isinstance(options.fasta, SuppliedFasta):
        yield options
        return
    store = SharedTextStore(tempfile.gettempdir()) if options.jobs > 1 else TextStore()
    with closing(store):
        fasta = SuppliedFasta(options, store)
        yield replace(options, fasta=fasta)
        fasta.report_unused(log)
        log.announce()


def with_supplied_residues(records: Iterable[SeqRecord], stream: Input) -> Iterable[SeqRecord]:
    """For a reader that has no need of the residues itself."""
    return _supplied(iter(records), stream) if supplies_anything(stream) else records


def supplies_anything(stream: Input) -> bool:
    options = stream.options
    return options.fasta is not None or bool(options.genetic_code or stream.others)


def _supplied(records: Iterator[SeqRecord], stream: Input) -> Iterator[SeqRecord]:
    leading = list(islice(records, 2))
    supplier = Supplier(stream, len(leading))
    for record in chain((leading.pop(0) for _ in range(len(leading))), records):
        supplier.supply(record)
        yield record


def supply_residues(records: list[SeqRecord], stream: Input) -> list[Definition | None]:
    """Give records the residues of other files. Return what other inputs know of each."""
    supplier = Supplier(stream, len(records))
    return [supplier.supply(record) for record in records]


def check_supplies(record: SeqRecord, stream: Input) -> None:
    """Check what a record was given, now that it has its features."""
    verdicts, log, codes = stream.verdicts, stream.log, stream.options.genetic_code
    if stream.others is not None and stream.facts.format:
        stated_id = annotations_of(record).pop(STATED_ID, record.id)
        if stated_id in stream.others and not has_residues(record):
            _tell_of_unused_residues(record, stream.others[stated_id]().unused_files, log)
    if codes and not codes.keys().isdisjoint(names_of_sequence(record, stream.options)):
        stream.facts.options_used.add("genetic_code")
    # Where a file gives no length, only its features show that a FASTA sequence is too short.
    end = farthest_end(record.features) if record.id in verdicts.sized_by_fasta else 0
    if end > len(record) and not seq_of(record).defined:
        # What is known only in part has no length of its own either.
        record.seq = from_segments(segments_of(seq_of(record)), end)
    elif end > len(record):
        lengths = f"{record.id} has features up to {end}, and {len(record)} bases"
        detail = f"{lengths} in {verdicts.fasta_of[record.id]}"
        log.warn(kinds.SHORT_FASTA, detail)


def _tell_of_unused_residues(record: SeqRecord, files: Sequence[str], log: Log) -> None:
    if not files:
        return
    with RecordGenes(record, [one for one in record.features if one.type not in MATCHES]) as genes:
        for gene in genes.genes:
            detail = f"{record.id} may be in {some_names(files, most=3)}"
            log.warn(kinds.RESIDUES_ELSEWHERE, detail, feature=gene.name or gene.id)


def _has_guessed_length(record: SeqRecord) -> bool:
    """Tell whether it has no residues, and ends where its features do. None spans it."""
    if has_residues(record) or len(record) != guessed_length(record.features):
        return False
    return not any(len(one.location or ()) == len(record) for one in record.features)


def fasta_path_of(record: SeqRecord) -> str:
    """Give the path by which Celera's axis names its residues. It is never opened."""
    attributes = annotations_of(record).get("game", {}).get("seq", {}).get("attributes", {})
    return str(attributes.get("fasta_path", "")).strip()


def tell_of_fasta(stream: Input) -> None:
    """Give an input's log what was repaired in the FASTA files that serve it."""
    if stream.options.fasta is not None:
        stream.log.repairs.update(stream.options.fasta.repairs)


class Supplier:
    """Matches by id or name, then by chromosome. A lone sequence goes with a lone record."""

    def __init__(self, stream: Input | None, records: int) -> None:
        self._options = Options() if stream is None else stream.options
        self._log = Log() if stream is None else stream.log
        self.verdicts = Verdicts() if stream is None else stream.verdicts
        self._definitions = (stream and stream.others) or {}
        self._is_among_files = bool(stream and stream.others is not None and stream.facts.format)
        # Unlike a file, a record or a database has a length even where none was stated.
        self._is_stored = stream is not None and stream.facts.format in (None, "db")
        self._records = records
        self._fasta: SuppliedFasta = self._options.fasta
        if stream is not None:
            tell_of_fasta(stream)

    def supply(self, record: SeqRecord) -> Definition | None:
        if self._is_among_files:
            annotations_of(record)[STATED_ID] = record.id
        definition = self._definitions[record.id]() if record.id in self._definitions else None
        if definition:
            self._define(record, definition)
        if self._options.fasta is not None:
            self._supply_residues(record)
        if definition and not len(record):
            record.seq = Seq(None, definition.length)
        if self._options.genetic_code:
            offer_code(record, code_by_option(record, self._options))
        return definition

    def _define(self, record: SeqRecord, definition: Definition) -> None:
        annotations = annotations_of(record)
        if definition.organism:
            annotations["organism"] = definition.organism
        own = annotations.get(PLACEMENTS, [])
        if definition.placements and definition.placements[: len(own)] == own:
            annotations[PLACEMENTS] = definition.placements
        if definition.has_contigs and PLACEMENTS not in annotations:
            mark_as_chromosome(record, self._options)
        if definition.seq is not None:
            offer_code(record, code_in_title(definition.title))
            self._fill(record, definition.seq, definition.file)
        if definition.takes_title:
            _keep_title(record, definition.title)

    def _supply_residues(self, record: SeqRecord) -> None:
        is_whole = bool(len(record)) and seq_of(record).defined
        entry = self._matching(record, self._entry)
        if entry is None and not is_whole:
            entry = self._matching(record, self._entry_of_other_form)
        if entry is None and not is_whole and fasta_path_of(record):
            entry = self._fasta.only_entry_of(fasta_path_of(record))
        if entry is None and not is_whole:
            entry = self._only_entry(record)
        if entry is None:
            if not is_whole:
                detail = f"{record.id!r} is not among {some_of(self._fasta)}"
                self._log.warn(kinds.NOT_IN_FASTA, detail)
            return
        self._fasta.used.add(entry.origin)
        offer_code(record, code_in_title(entry.title))
        self._fill(record, entry.seq[:], self._fasta.names[entry.origin])

    def _fill(self, record: SeqRecord, seq: Seq, file: str) -> None:
        is_whole = bool(len(record)) and seq_of(record).defined
        if self._is_stored and seq.defined and _has_guessed_length(record):
            record.seq = Seq(None, 0)
        if len(record) not in (0, len(seq)) and fasta_path_of(record) and not is_whole:
            detail = f"{len(record)} is stated, but {file} has {len(seq)}, which were used"
            self._log.warn(kinds.WRONG_LENGTH, detail, feature=record.id)
        elif len(record) not in (0, len(seq)) and seq.defined:
            lengths = f"{record.id} has {len(record)} bases, and {len(seq)} in {file}"
            self._log.warn(kinds.FASTA_LENGTH, lengths)
            if not is_whole:
                self._log.repairs[kinds.FASTA_LENGTH.text].seriousness = CONTRADICTED
        own = segments_of(seq_of(record))
        if own and (difference := residue_difference(own, segments_of(seq))):
            self._log.warn(kinds.FASTA_DIFFERS, f"in {record.id}, {difference}")
        if not len(record):
            self.verdicts.sized_by_fasta.add(record.id)
        if not is_whole:
            record.seq = _filled_in(own, seq, len(record)) if own or not seq.defined else seq
            self.verdicts.fasta_of[record.id] = file

    def _entry(self, name: str | None) -> Entry | None:
        """The FASTA file may have the new names already."""
        if name is None:
            return None
        new_name = (self._options.rename or {}).get(name, name)
        return self._fasta.entry(name) or self._fasta.entry(new_name)

    def _entry_of_other_form(self, name: str | None) -> Entry | None:
        if name is None or (found := self._fasta.matcher.entry_for(name)) is None:
            return None
        return self._entry(found) if self._fasta.claim(found, name) else None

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
        own_name = str(record.id)
        if are_of_two_databases(name, own_name) or not self._fasta.claim(name, own_name):
            return None
        entry = self._entry(name)
        if record.id == UNNAMED:
            record.id = record.name = name
        elif entry and len(record) in (0, len(entry.seq)):
            # Without a length, nothing at all speaks for this guess.
            kind = replace(kinds.ONLY_FASTA_SEQUENCE, seriousness=0 if len(record) else IN_DOUBT)
            self._log.warn(kind, f"{name} for {record.id}")
        else:
            return None
        return entry


def _keep_title(record: SeqRecord, title: str) -> None:
    name, _, rest = title.partition(" ")
    if bare_name(name) == bare_name(str(record.id)) and not description_of(record):
        record.description = rest
    elif title not in (record.id, f"{record.id} {record.description}"):
        annotations_of(record).setdefault("qualifiers", {})["fasta_title"] = [title]


def _filled_in(own: dict[int, str], supplied: Seq, length: int) -> Seq:
    """Keep the stretches that a file has, and take the supplied residues between them."""
    stretches, reached = dict(own), 0
    for start, text in [*sorted(own.items()), (len(supplied), "")]:
        for offset, filling in segments_of(supplied[reached:start]).items():
            stretches[reached + offset] = filling
        reached = max(reached, start + len(text))
    return from_segments(stretches, max(length, len(supplied)))


def code_by_option(record: SeqRecord, options: Options) -> str:
    codes = options.genetic_code or {}
    given = [codes[name] for name in (*names_of_sequence(record, options), None) if name in codes]
    return str(given[0]) if given else ""


def names_of_sequence(record: SeqRecord, options: Options) -> list[str]:
    """List the names of a sequence and of its chromosome, before and after ``rename``."""
    annotations = annotations_of(record)
    names = [str(record.id), without_database(record), record.name]
    for step in annotations.get(PLACEMENTS, ()):
        names += [step["sequence"] or "", parent_name(annotations, step)]
    new_names = options.rename or {}
    return names + [new_names[name] for name in names if name in new_names]
