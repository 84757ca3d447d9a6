"""Gives sequences other names, both on their records and where a match names them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from copy import copy
from typing import Any

from Bio.SeqRecord import SeqRecord

from ..reporting.log import Log, kinds
from .clipping import UNPLACED
from .features import Qualifiers, annotations_of, new_feature, parse_target
from .markup import OWNERS
from .placement import PLACEMENTS
from .sequences import SEQUENCES, id_of, name_of_record, safe, without_database
from .unique_names import UniqueNames

# Returns the new name of a sequence, or ``None`` if it keeps its name.
NewName = Callable[[str], str | None]
# Returns the ids of the records of an output, as far as they are known once the first has come.
Expected = Callable[[], Iterable[str]]


def renamed(record: SeqRecord, name: str) -> SeqRecord:
    """Return a copy that shares all else with the record."""
    result = copy(record)
    result.id = result.name = name
    return result


def with_new_targets(record: SeqRecord, new_name: NewName) -> SeqRecord:
    """Return the record, or a copy in which each ``Target`` has the new name of its sequence."""
    result = copy(record)
    result.features, result.annotations = list(record.features), dict(record.annotations)
    has_changed = False
    for number, feature in enumerate(record.features):
        if "Target" in feature.qualifiers and (
            qualifiers := _retargeted(feature.qualifiers, new_name)
        ):
            result.features[number] = new_feature(
                feature.location, feature.type, feature.id, qualifiers
            )
            has_changed = True
    entries = list(annotations_of(record).get(UNPLACED, ()))
    for number, entry in enumerate(entries):
        if qualifiers := _retargeted(entry["qualifiers"], new_name):
            entries[number] = entry | {"qualifiers": qualifiers}
            annotations_of(result)[UNPLACED], has_changed = entries, True
    return result if has_changed else record


def _retargeted(qualifiers: Qualifiers, new_name: NewName) -> Qualifiers | None:
    targets = []
    for value in qualifiers.get("Target", ()):
        target = parse_target(value)
        name = target and new_name(target.name)
        targets.append(name + value[len(target.name) :] if target and name else value)
    return None if targets == qualifiers.get("Target", []) else qualifiers | {"Target": targets}


def with_new_subjects(record: SeqRecord, new_name: NewName) -> SeqRecord:
    """Rename each ``Target``, and the sequence that the record stores for it."""
    changes: dict[str, str] = {}

    def noted(old: str) -> str | None:
        if new := new_name(old):
            changes[old] = new
        return new

    result = with_new_targets(record, noted)
    annotations = annotations_of(result)
    if result is not record and not changes.keys().isdisjoint(annotations.get(SEQUENCES, ())):
        _change_keys(annotations, changes)
        for owner in OWNERS.keys() & annotations.keys():
            annotations[owner] = dict(annotations[owner])
            _change_keys(annotations[owner], changes)
    return result


def _change_keys(holder: dict[str, Any], changes: dict[str, str]) -> None:
    if SEQUENCES in holder:
        holder[SEQUENCES] = {changes.get(old, old): one for old, one in holder[SEQUENCES].items()}


class _SafeNames:
    """The names of one output. A match may name a sequence before its record has come."""

    def __init__(self, separator: str, expected: Expected, log: Log) -> None:
        self._taken, self._expected, self._log = UniqueNames(separator), expected, log
        self._coming: set[str] | None = None
        # By the old id. A name that was promised to a match waits for its record.
        self._given: dict[str, str] = {}
        self._promised: set[str] = set()
        # A match that names its own sequence means no earlier namesake.
        self._latest: dict[str, str] = {}
        self._unknown: set[str] = set()

    def of_record(self, record: SeqRecord) -> str:
        old = id_of(record)
        name = self._given[old] if old in self._promised else self._new(record)
        self._promised.discard(old)
        self._given.setdefault(old, name)
        self._latest = {old: name}
        if name != old:
            self._log.lose(kinds.UNSAFE_NAMES, f"{record.id} to {name}", of=record)
            if old in self._unknown:
                self._unknown.remove(old)
                self._log.warn(kinds.STALE_TARGET, f"{old} is now {name}")
        return name

    def of_target(self, old: str) -> str | None:
        if self._coming is None:
            self._coming = set(self._expected())
        if old not in self._given and old in self._coming and safe(old) != old:
            self._given[old] = self._new(SeqRecord(None, old, old))
            self._promised.add(old)
        if old not in self._given:
            self._unknown.add(old)
        name = self._latest.get(old) or self._given.get(old)
        return None if name == old else name

    def _new(self, record: SeqRecord) -> str:
        choices = (without_database(record), name_of_record(record))
        return self._taken.unique(
            next((one for one in choices if safe(one) == one), safe(choices[0]))
        )


def with_safe_names(
    records: Iterable[SeqRecord], log: Log, expected: Expected = tuple
) -> Iterator[SeqRecord]:
    """Give each record one name, which is unique and needs no escaping in any format."""
    names = _SafeNames("_", expected, log)
    for record in records:
        yield with_new_targets(renamed(record, names.of_record(record)), names.of_target)


def with_safe_ids(
    records: Iterable[SeqRecord], log: Log, expected: Expected = tuple
) -> Iterator[SeqRecord]:
    """Like ``with_safe_names``, but a record that needs no new id keeps its second name."""
    # A database numbers repeats in this way too.
    ids, second_names = _SafeNames(".", expected, log), set()
    for record in records:
        name = ids.of_record(record)
        if name != record.id or record.name in second_names:
            record = renamed(record, name)
        second_names.add(record.name)
        yield _with_new_chromosome(with_new_subjects(record, ids.of_target), ids.of_target)


def _with_new_chromosome(record: SeqRecord, new_name: NewName) -> SeqRecord:
    """Follow the renaming of a sequence that the record lies on, if that is a record too."""
    annotations = annotations_of(record)
    steps = annotations.get(PLACEMENTS, [])
    old = steps[-1]["sequence"] if steps else None
    if old is None or old in annotations.get(SEQUENCES, ()) or not (new := new_name(old)):
        return record
    result = copy(record)
    result.annotations = dict(record.annotations)
    annotations_of(result)[PLACEMENTS] = [*steps[:-1], steps[-1] | {"sequence": new}]
    return result
