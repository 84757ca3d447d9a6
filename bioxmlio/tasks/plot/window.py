"""Finds the stretch that a picture shows, or that the genome browser opens on."""

from __future__ import annotations

import re

from Bio.SeqRecord import SeqRecord

from ...errors import UsageError
from ...reading.region import Region, stretch_of

TypedRegion = str | tuple[str, int, int]
_ONLY_POSITIONS = re.compile(r"[0-9][0-9,]*(-|\.\.)[0-9,]+")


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
