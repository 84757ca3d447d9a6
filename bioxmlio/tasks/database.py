"""``to_db`` and ``from_db``."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import closing
from itertools import chain, islice
from typing import TYPE_CHECKING

from Bio.SeqRecord import SeqRecord

from ..formats.gff.db_connection import file_of
from ..pipeline import registry
from ..pipeline.inputs import excerpt_of_database
from ..pipeline.job import Job
from ..reading.region import Region
from ..reporting.log import Log
from ..streams.options import FeatureDB, Options, ReadingOptions, Sources
from ..streams.target import Output
from .write import write_items

if TYPE_CHECKING:
    import gffutils
    from typing_extensions import Unpack


def to_db(
    source_or_records: Sources,
    path: str | os.PathLike[str],
    format: str | None = None,
    *,
    force: bool = False,
    **options: Unpack[ReadingOptions],
) -> gffutils.FeatureDB:
    """Build and return a ``gffutils.FeatureDB``.

    Args:
        source_or_records: A file, a folder or a record, or several of those.
        path: Where the database goes, or ":memory:".
        format: The name of the files' format. By default each one's content tells.
        force: Replace an existing database.
        options: The keywords of ``parse``.

    Examples:
        >>> db = bioxmlio.to_db("examples/data/tile1.game.xml", ":memory:")
        >>> db["lantern"].start, db["lantern"].end
        (301, 1800)
    """
    from ..formats.gff import db_writer

    log = Log(os.fspath(path))
    with closing(Job(source_or_records, format, Options.of(options)).records()) as records:
        if os.fspath(path) == ":memory:":
            database = db_writer.build_in_memory(records, log)
        else:
            write_items(records, registry.DATABASE, Output(path, log, force))
            database = db_writer.opened(os.fspath(path))
    log.announce(losses=True)
    return database


def from_db(
    db_or_path: FeatureDB | str | os.PathLike[str], region: str | tuple[str, int, int] | None = None
) -> Iterator[SeqRecord]:
    """Yield the records of any gffutils database.

    Args:
        db_or_path: A ``gffutils.FeatureDB``, or the path of one.
        region: "seqid", "seqid:start-end" or ``(seqid, start, end)``, 1-based and inclusive. It
            gives one record, with the whole of each gene model that reaches into it.

    Examples:
        >>> db = bioxmlio.to_db("examples/data/tile1.game.xml", ":memory:")
        >>> (record,) = bioxmlio.from_db(db, "tile1:2400-2410")
        >>> record.features[0].id
        'wick'
    """
    excerpt = excerpt_of_database(db_or_path, None if region is None else Region.of(region))
    records = Job(excerpt, None, Options()).records()
    # Reading the first record now makes a bad database or region fail here, at the call.
    # A database in memory may be bound to this thread, and has no file to open again.
    leading = list(islice(records, 1 if file_of(db_or_path) else None))
    return chain(leading, records)
