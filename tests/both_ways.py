"""Reads XML with the fast paths and without them."""

import io
from contextlib import ExitStack
from unittest.mock import patch

import bioxmlio
from bioxmlio.pipeline.job import Job
from bioxmlio.streams.options import Options
from bioxmlio.streams.xml.document import Document
from tests.helpers import facts


def outcome(data, **options):
    job = Job(io.BytesIO(data), None, Options.of(options))
    try:
        records = list(job.records())
    except bioxmlio.FormatError as error:
        return error.line, error.cause[:20]
    orders = [[*feature.qualifiers] for record in records for feature in record.features]
    return [facts(record) for record in records], job.logs[0].repairs, orders


def both_ways(data, taken=None, chunk=700, **options):
    """Read in small chunks, since fast paths start at the second. Count what they take."""
    run_of = Document.run_of

    def counted(document, element):
        run = run_of(document, element)
        if taken is not None:
            taken.update(type(one).__name__ for one in run or ())
        return run

    with ExitStack() as stack:
        for name, value in (
            ("streams.source.CHUNK_BYTES", chunk),
            ("streams.source._HEAD_BYTES", 100),
            ("formats.chaos.quick_read._MISSES_PER_PATTERN", 1),
            ("streams.xml.document.Document.run_of", counted),
        ):
            stack.enter_context(patch(f"bioxmlio.{name}", value))
        quickly = outcome(data, **options)
        stack.enter_context(patch.object(Document, "use", lambda *_: None))
        return quickly, outcome(data, **options)
