"""Decides what goes into the page: all of the input if that fits, and else one region."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from Bio.SeqRecord import SeqRecord

from ....reading.region import Region, TypedRegion, stretch_of, window_of, with_models_in
from ....records.clipping import farthest_end
from ....records.renaming import renamed, with_safe_ids
from ....records.residues import from_segments, seq_of
from ....records.sequences import id_of
from ....reporting.errors import FormatError, UsageError
from ....reporting.log import Log, kinds
from .chromosomes import is_about_whole_sequence

MOST_RESIDUES = 100_000_000
MOST_FEATURES = 1_000_000
# Residues that are not known take no room in the file, but a little in the browser.
_MOST_POSITIONS = 20_000_000_000
# igv.js keeps sequences in JavaScript objects, which all have these. "all" is its whole genome.
_OF_EVERY_OBJECT = """constructor hasOwnProperty isPrototypeOf propertyIsEnumerable toLocaleString
    toString valueOf __proto__""".split()


@dataclass
class Selection:
    """The records of a page, under names that igv.js can take, and the stretch to open on."""

    records: list[SeqRecord]
    # As igv.js spells it. Without one, the page opens on the first gene.
    locus: str = ""
    # Whether it has only the genes that reach into that stretch.
    is_cut: bool = False


@dataclass
class _Size:
    """How much some records hold."""

    residues: int = 0
    features: int = 0
    positions: int = 0

    def add(self, record: SeqRecord) -> None:
        self.residues += sum(end - start for start, end in seq_of(record).defined_ranges)
        self.features += len(record.features)
        self.positions += len(seq_of(record))

    @property
    def fits(self) -> bool:
        is_small = self.residues <= MOST_RESIDUES and self.features <= MOST_FEATURES
        return is_small and self.positions <= _MOST_POSITIONS


def select(records: Iterable[SeqRecord], region: TypedRegion | None, log: Log) -> Selection:
    kept: list[SeqRecord] = []
    size = _Size()
    for record in records:
        size.add(record)
        if region is None and not size.fits:
            raise _too_large("the input", "choose a part of it", log)
        # A region without a name is on the first record.
        if region is None or size.fits or not kept or stretch_of(record, Region.of(region)):
            kept.append(record)
    if not kept:
        raise log.error("there is nothing to draw")
    named = list(with_safe_ids(map(_with_free_name, kept), log))
    if region is None:
        return Selection(named)
    index, window = _find(region, kept, named)
    record = named[index]
    locus = f"{record.id}:{window.start + 1}-{window.stop}"
    if size.fits:
        return Selection(named, locus)
    record, size = _only(window, record), _Size()
    size.add(record)
    if not size.fits:
        raise _too_large("the region", "choose a shorter one", log)
    log.lose(kinds.OUTSIDE_REGION, locus)
    return Selection([record], locus, is_cut=True)


def _with_free_name(record: SeqRecord) -> SeqRecord:
    """Return the record under a name that means nothing else to igv.js."""
    is_reserved = id_of(record).lower() == "all" or id_of(record) in _OF_EVERY_OBJECT
    return renamed(record, f"{record.id}_") if is_reserved else record


def _find(
    region: TypedRegion, records: list[SeqRecord], named: list[SeqRecord]
) -> tuple[int, range]:
    """A region may use the name that the file gives, or the one that the page shows."""
    try:
        found, window = window_of(records, region)
    except UsageError:
        records = named
        found, window = window_of(records, region)
    return [*map(id, records)].index(id(found)), window


def _only(window: range, record: SeqRecord) -> SeqRecord:
    """Keep the genes that reach into a stretch, and their residues. Positions do not change."""
    result = with_models_in(record, window.start, window.stop)
    # What stands for the whole sequence would bring all its residues with it.
    shorter = [feature for feature in result.features if len(feature.location or ()) < len(record)]
    starts = [int(feature.location.start) for feature in shorter if feature.location]
    low, high = min([window.start, *starts]), max(window.stop, farthest_end(shorter))
    # These name the chromosome, and are not drawn.
    sources = [
        feature
        for feature in record.features
        if len(feature.location or ()) >= len(record) and is_about_whole_sequence(feature, record)
    ]
    result.features = sources + shorter
    piece = seq_of(record)[low:high]
    known = {low + start: str(piece[start:end]) for start, end in piece.defined_ranges}
    result.seq = from_segments(known, len(record))
    return result


def _too_large(what: str, advice: str, log: Log) -> FormatError:
    return log.error(
        f"{what} is too large for one page, which holds {MOST_RESIDUES:,} residues and "
        f'{MOST_FEATURES:,} features; {advice} with region="SEQ:START-END"'
    )
