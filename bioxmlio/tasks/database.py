"""``to_db`` and ``from_db``."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import closing
from copy import deepcopy
from dataclasses import replace
from itertools import chain, islice
from typing import Any

from Bio.SeqRecord import SeqRecord

from .. import registry
from ..errors import Log
from ..formats.gff import db_reader
from ..options import Options
from ..pipeline import announced, write_items
from ..records.clipping import unclip
from ..records.reading_options import apply_options
from ..records.regions import Region
from ..streams.source import is_path, name_of
from ..streams.target import Output
from .inputs import files_in, is_source, items_of


def to_db(
    source_or_records: Any,
    path: str | os.PathLike[str],
    format: str | None = None,
    *,
    force: bool = False,
    **options: Any,
) -> Any:
    """Build a ``gffutils.FeatureDB`` from a file, a folder, a record, or several of those.

    An existing database is replaced only with ``force``. The options are those of ``parse``.
    """
    import gffutils

    from ..formats.gff import db_writer

    checked = Options.of(options)
    single = is_source(source_or_records) or isinstance(source_or_records, SeqRecord)
    given = [source_or_records] if single else source_or_records
    sources = chain.from_iterable(_prepared(one, checked) for one in given)
    log = Log(os.fspath(path))
    with closing(items_of(sources, format, checked, [])) as records:
        if os.fspath(path) == ":memory:":
            database = db_writer.build_in_memory(records, log)
        else:
            write_items(records, registry.DATABASE, Output(path, log, force))
            database = gffutils.FeatureDB(os.fspath(path), keep_order=True)
    log.announce(losses=True)
    return database


def _prepared(source: Any, options: Options) -> list[Any]:
    """Open up a folder, and apply to a copy of a record the options that readers apply."""
    if is_path(source) and os.path.isdir(source):
        return list(files_in(source))
    if isinstance(source, SeqRecord) and (options.coordinates == "parent" or not options.analyses):
        record = deepcopy(source)
        unclip(record)
        log = Log(strict=options.strict)
        finished = apply_options([record], replace(options, sequences="annotated"), log)
        log.announce()
        return finished
    return [source]


def from_db(
    db_or_path: Any, region: str | tuple[str, int, int] | None = None
) -> Iterator[SeqRecord]:
    """Yield the records of any gffutils database.

    ``region`` is ``"seqid"``, ``"seqid:start-end"`` or ``(seqid, start, end)``, 1-based and
    inclusive. It gives one record, with the whole of each gene model that reaches into it.
    """
    log = Log(name_of(getattr(db_or_path, "dbfn", db_or_path)))
    records = db_reader.query(db_or_path, None if region is None else Region.of(region), log)
    # Reading the first record now makes a bad database or region fail here, at the call.
    leading = list(islice(records, 1))
    return announced(chain(leading, records), log)
