"""The reading option ``region``: a stretch as users type it, and the genes that reach into it."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace

from Bio.SeqFeature import SeqFeature
from Bio.SeqRecord import SeqRecord

from ..genes.hierarchy import Hierarchy, parent_numbers
from ..records.clipping import CLIPPED, unplaced_features, whole_features
from ..records.features import Location, annotations_of, copied, first
from ..records.hierarchy import linked_groups
from ..records.locations import extent, from_text
from ..records.placement import PLACEMENTS, parent_name, transform
from ..records.reframing import with_only
from ..records.sequences import id_of, safe, without_database
from ..reporting.errors import UsageError
from .origins import Traced

_TYPED = re.compile(r"(.+):([0-9][0-9,]{0,22})(?:-|\.\.)([0-9][0-9,]{0,22})", re.DOTALL)
TypedRegion = str | tuple[str, int, int]
_ONLY_POSITIONS = re.compile(r"[0-9][0-9,]*(-|\.\.)[0-9,]+")


@dataclass(frozen=True)
class Region:
    """1-based and inclusive, as in gffutils. Without an end it is the whole sequence."""

    seqid: str
    start: int = 1
    end: int | None = None
    typed: str = ""

    @classmethod
    def of(cls, given: str | tuple[str, int, int]) -> Region:
        if not isinstance(given, str):
            seqid, start, end = given
            return cls(seqid, int(start), int(end))
        found = _TYPED.fullmatch(given)
        if not found:
            return cls(given)
        return cls(found[1], int(found[2].replace(",", "")), int(found[3].replace(",", "")), given)

    def __str__(self) -> str:
        return self.seqid if self.end is None else f"{self.seqid}:{self.start}-{self.end}"

    def not_found(self, names: list[str]) -> UsageError:
        names = list(dict.fromkeys(names))
        known = ", ".join(names[:10]) or "none"
        if len(names) > 10:
            known += ", ..."
        return UsageError(f"the region {self} is not on a sequence of the input, which has {known}")

    def renamed(self, names: Mapping[str, str]) -> Region:
        if self.typed in names:
            return Region(names[self.typed])
        return (
            self
            if self.seqid in names.values()
            else replace(self, seqid=names.get(self.seqid, self.seqid))
        )

    def resolved(self, exists: Callable[[str], bool]) -> Region:
        """Check the region. A tile may be named like one, as in ``3R:1000-2000``."""
        if not exists(self.seqid):
            if self.typed and exists(self.typed):
                return Region(self.typed)
            raise UsageError(f"there is no sequence {self.seqid!r}; a region is SEQ:START-END")
        if self.end is not None and not 0 <= self.start <= self.end < 2**62:
            raise UsageError(f"the region {self.start}-{self.end} does not run forwards")
        return self


def stretch_of(record: SeqRecord, region: Region) -> tuple[int, int] | None:
    """Give a region on a record, zero-based. It may name the record, or its chromosome."""
    names = (record.id, without_database(record), record.name, safe(id_of(record)))
    if region.seqid in names or region.typed in names:
        region = region.resolved(names.__contains__)
        return region.start - 1, len(record) if region.end is None else region.end
    annotations = annotations_of(record)
    steps = annotations.get(PLACEMENTS, [])
    if not steps or region.seqid not in (
        steps[-1]["sequence"],
        parent_name(annotations, steps[-1]),
    ):
        return None
    if region.resolved(bool).end is None:
        return 0, len(record)
    origin, strand = transform(steps)
    start, end = sorted(strand * (edge - origin) for edge in (region.start - 1, region.end or 0))
    return (start, end) if end > 0 and start < len(record) else None


def in_region(records: Iterable[Traced], region: Region) -> Iterator[Traced]:
    """Yield each record that a region lies on, with the gene models that reach into it."""
    others: list[str] = []
    is_found = False
    for record, origins in records:
        if (stretch := stretch_of(record, region)) is None:
            others.append(id_of(record))
            continue
        is_found = True
        is_whole = region.end is None or region.typed in (record.id, record.name)
        yield (record if is_whole else with_models_in(record, *stretch)), origins
    if not is_found:
        raise region.not_found(others)


def with_models_in(record: SeqRecord, start: int, end: int) -> SeqRecord:
    """Return a copy with only the gene models that reach into a zero-based stretch."""
    features = whole_features(record)
    model_of = linked_groups(parent_numbers(Hierarchy(features)))
    reached = set()
    for model, feature in zip(model_of, features, strict=True):
        if _reaches_into(feature.location, start, end):
            reached.add(model)
    kept = [copied(one) for model, one in zip(model_of, features, strict=True) if model in reached]
    return with_only(record, kept)


def _reaches_into(location: Location | None, start: int, end: int) -> bool:
    around = extent([location])
    if around is None:
        return False
    # A site between two bases lies on the one before it.
    return bool(min(around.start, around.end - 1) < end and max(around.end, 1) > start)


def reaches_off_sequence(record: SeqRecord, region: Region) -> bool:
    """Tell whether a model in a region may have a feature that was clipped or set aside.

    The record has only the features of those models.
    """
    clipped, unplaced = annotations_of(record).get(CLIPPED, {}), unplaced_features(record)
    if not (clipped or unplaced):
        return False
    ids = {first(feature.qualifiers, "ID") for feature in record.features}
    outer_ids = {first(feature.qualifiers, "ID") for feature in unplaced}
    if "" in ids | outer_ids:
        return True  # Such features are linked by where they lie.
    if _parents_of(record.features) & outer_ids or ids & (_parents_of(unplaced) | clipped.keys()):
        return True
    locations = [from_text(change["location"]) for change in clipped.values()]
    locations += [feature.location for feature in unplaced]
    start, end = stretch_of(record, region) or (0, 0)
    return any(_reaches_into(location, start, end) for location in locations)


def _parents_of(features: list[SeqFeature]) -> set[str]:
    return {name for feature in features for name in feature.qualifiers.get("Parent", ())}


def window_of(records: list[SeqRecord], given: TypedRegion) -> tuple[SeqRecord, range]:
    """Give the record that a region lies on, and a zero-based, half-open stretch of it."""
    names = {name for record in records for name in (record.id, record.name)}
    if isinstance(given, str) and given not in names and _ONLY_POSITIONS.fullmatch(given):
        given = f"{records[0].id}:{given}"
    region = Region.of(given)
    # A sequence of that name comes before a tile that lies on it.
    for record in sorted(records, key=lambda one: region.seqid not in (one.id, one.name)):
        if stretch := stretch_of(record, region):
            if stretch[0] >= len(record):
                raise UsageError(
                    f"the region starts after the end of {record.id}, at {len(record):,}"
                )
            return record, range(max(stretch[0], 0), min(stretch[1], len(record)))
    raise region.not_found([str(record.id) for record in records])
