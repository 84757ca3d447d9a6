"""Pictures of annotations and trees. They need matplotlib, which is the extra ``plot``."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from Bio.Phylo import BaseTree
from Bio.SeqRecord import SeqRecord

from ...errors import Log, UsageError
from ...genes.nested_features import flattened
from ...options import Options, Source, WholeFileOptions
from ...phylo.plain_trees import converted_copy, is_tree
from ...pipeline import new_log, opened, records_in, trees_in
from ...records.regions import Region, stretch_of
from ...streams.target import open_path
from ..inputs import is_same_file

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from typing_extensions import Unpack

_KINDS = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}


def plot(
    source: Source | SeqRecord | BaseTree.Tree | BaseTree.Clade,
    target: str | os.PathLike[str] | None = None,
    region: str | tuple[str, int, int] | None = None,
    format: str | None = None,
    **options: Unpack[WholeFileOptions],
) -> Figure:
    """Draw annotations or a tree, and return the matplotlib figure.

    Args:
        source: A path, a handle, a record or a tree.
        target: A path that ends in .png, .svg or .pdf, to save the figure to.
        region: The stretch to draw, as for ``from_db``. It may name the chromosome.
        format: The name of the source's format. By default the content tells.
        options: The keywords of ``parse``.

    >>> figure = bioxmlio.plot("examples/data/tile1.game.xml", "wick.svg", "tile1:2001-2900")
    >>> figure.axes[0].get_xlabel()
    'position on tile1'
    """
    return plot_noting(source, target, region, format, options)[0]


def plot_noting(
    source: Any, target: Any, region: Any, format: str | None, options: Mapping[str, Any]
) -> tuple[Figure, Log]:
    kind = "png" if target is None else os.path.splitext(target)[1][1:].lower()
    if kind not in _KINDS:
        raise UsageError(f"the name {os.fspath(target)} must end in .png, .svg or .pdf")
    if is_same_file(source, target):
        raise UsageError(f"the output {os.fspath(target)} is also the input; choose another name")
    _need_matplotlib()
    from . import canvas, tracks, trees

    checked = Options.of(options)
    log = new_log(source, checked)
    items = [source]
    if not (isinstance(source, SeqRecord) or is_tree(source)):
        with opened(source, format, checked, log) as (found, stream):
            items = list((trees_in if found.holds_trees else records_in)(found, stream))
    if not items:
        raise log.error("there is nothing to draw")
    if len(items) > 1 and region is None:
        log.warn("only the first was drawn", f"the file has {len(items)} sequences or trees")
    if is_tree(items[0]):
        if region is not None:
            raise UsageError("a region is for annotations, not for trees")
        figure = trees.draw(converted_copy(items[0]), log)
    else:
        record, window = _window(items, region)
        figure = tracks.draw(flattened(record, log), window.start, window.stop)
    if target is not None:
        drawn = canvas.picture(figure, kind, _KINDS[kind] or None)
        with open_path(target) as handle:
            handle.write(drawn)
    log.announce()
    return figure, log


def _need_matplotlib() -> None:
    try:
        import matplotlib  # noqa: F401
    except ImportError:
        raise ModuleNotFoundError(
            "plotting needs matplotlib: run pip install matplotlib, or install bioxmlio[plot]",
            name="matplotlib",
        ) from None


def _window(records: list[SeqRecord], given: Any) -> tuple[SeqRecord, range]:
    """Give the record to draw, and a zero-based, half-open stretch of it."""
    if given is None:
        return records[0], range(len(records[0]))
    names = {name for record in records for name in (record.id, record.name)}
    if (
        isinstance(given, str)
        and given not in names
        and re.fullmatch(r"[0-9][0-9,]*(-|\.\.)[0-9,]+", given)
    ):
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
