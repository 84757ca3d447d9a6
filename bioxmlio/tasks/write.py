"""``write``."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

from Bio.Phylo import PhyloXML
from Bio.SeqRecord import SeqRecord

from .. import registry
from ..errors import Log, Report
from ..options import Source
from ..phylo.plain_trees import is_tree
from ..pipeline import write_items
from ..streams.source import name_of
from ..streams.target import Output


def write(
    records: Any,
    target: Source,
    format: str | None = None,
    *,
    force: bool = False,
    version: str | None = None,
) -> Report:
    """Write a record or several, or trees to a tree format. The name picks the format.

    A path is replaced whole or not at all, and a database only with ``force``.
    ``version`` picks a version of phyloXML.
    """
    found = registry.for_output(target, format)
    items = [records] if isinstance(records, SeqRecord) or is_tree(records) else records
    if not isinstance(items, PhyloXML.Phyloxml):
        items = _of_kind(items, found)
    return write_items(items, found, Output(target, Log(name_of(target)), force, version))


def _of_kind(items: Iterable[Any], format: registry.Format) -> Iterator[Any]:
    for item in items:
        if not (is_tree(item) if format.holds_trees else isinstance(item, SeqRecord)):
            wanted = "trees (see attach_records)" if format.holds_trees else "SeqRecord objects"
            raise TypeError(f"{format.name} takes {wanted}, not {type(item).__name__}")
        yield item
