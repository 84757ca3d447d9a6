"""``plot``: a genome browser in one page, or a picture, which needs the extra ``plot``."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable, Mapping
from contextlib import closing
from typing import TYPE_CHECKING, Any

from Bio.SeqRecord import SeqRecord

from ...genes.record_genes import RecordGenes
from ...phylo.phylogeny import Tree
from ...phylo.plain_trees import is_tree
from ...pipeline.inputs import RecordsOfGenes, is_same_file, refuse_input_as_output
from ...pipeline.job import Job
from ...reading.region import TypedRegion, window_of
from ...reading.supplied import listed
from ...records.cropping import unrolled
from ...records.features import span
from ...records.locations import extent
from ...records.sequences import id_of
from ...reporting.errors import UsageError
from ...reporting.log import Log, kinds
from ...reporting.report import CodingChecks
from ...streams.collector import collector_paused
from ...streams.options import Options, Sources, WholeFileOptions
from ...streams.source import is_path, name_of
from ...streams.target import open_path
from ...writing.private_notes import without_private_notes

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from typing_extensions import Unpack

    from .shapes import Extent

_KINDS = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}
# The share of a gene's length that is drawn on each side of it.
_MARGIN = 0.05


def plot(
    source: Sources | Tree,
    target: str | os.PathLike[str] | None = None,
    region: str | tuple[str, int, int] | None = None,
    format: str | None = None,
    *,
    igv_js: str | os.PathLike[str] | None = None,
    ax: Axes | None = None,
    **options: Unpack[WholeFileOptions],
) -> Figure | None:
    """Draw annotations or a tree, and return the matplotlib figure.

    A target that ends in .html gets a genome browser in one page. That needs no matplotlib, and
    returns nothing.

    Args:
        source: As for ``parse``, or a tree. A picture shows the first sequence or tree. Of genes,
            it shows the stretch around them.
        target: A path that ends in .png, .svg, .pdf or .html.
        region: The stretch to draw or to open on, as for ``from_db``. It may name the chromosome.
        format: The name of the source's format. By default the content tells.
        igv_js: A local ``igv.min.js`` to put inside the page, which then works offline.
        ax: The matplotlib axes to draw on, in place of a new figure.
        options: The keywords of ``parse``.

    Examples:
        >>> figure = bioxmlio.plot("examples/data/tile1.game.xml", "wick.svg", "tile1:2001-2900")
        >>> figure.axes[0].get_xlabel()
        'position on tile1'
    """
    if is_page(target):
        if ax is not None:
            raise UsageError("ax is for a picture, not for an output that ends in .html")
        plot_page(source, target, region, format, igv_js, options)
        return None
    return plot_picture(source, target, region, format, igv_js, options, ax)[0]


def is_page(target: str | os.PathLike[str] | None) -> bool:
    return target is not None and os.fspath(target).lower().endswith((".html", ".htm"))


def plot_page(
    source: Any,
    target: Any,
    region: TypedRegion | None,
    format: str | None,
    igv_js: str | os.PathLike[str] | None,
    options: Mapping[str, Any],
) -> tuple[CodingChecks, list[Log]]:
    """Write the page. Return its checks, and the log of each input and last that of the page."""
    from .browser import data, page, selection

    if is_tree(source):
        raise UsageError("a genome browser is for annotations, not for trees")
    checked = Options.of(options, checks_genes=True)
    job = Job(source, format, checked)
    refuse_input_as_output([*job.files, *listed(checked.fasta), igv_js], target)
    igv = page.igv_element(igv_js)
    log = Log(name_of(target), strict=checked.strict)
    with closing(job.traced_records()) as traced:
        records: Iterable[SeqRecord]
        records = (data.with_files(record, origins, job.readings) for record, origins in traced)
        if region is None and isinstance(job.given, RecordsOfGenes):
            records = list(records)
            start, end, after_origin = _around_genes(records[0])
            # The page opens on a gene across the origin by itself, and shows both ends.
            region = None if after_origin else (id_of(records[0]), start + 1, end)
        chosen = selection.select(without_private_notes(records, log), region, log)
    given = job.given if isinstance(job.given, list) else []
    names = [os.path.basename(os.path.abspath(one)) for one in given if is_path(one)]
    title = ", ".join(names) or str(chosen.records[0].id)
    with collector_paused():
        page.write_page(
            target,
            title,
            igv,
            data.PageData(chosen.records).as_data(chosen.locus, is_cut=chosen.is_cut),
        )
    log.announce(losses=True)
    return job.coding, [*job.logs, log]


def plot_picture(
    source: Any,
    target: Any,
    region: TypedRegion | None,
    format: str | None,
    igv_js: str | os.PathLike[str] | None,
    options: Mapping[str, Any],
    ax: Axes | None = None,
) -> tuple[Figure, list[Log]]:
    kind = "png" if target is None else os.path.splitext(target)[1][1:].lower()
    if kind not in _KINDS:
        raise UsageError(f"the name {os.fspath(target)} must end in .png, .svg, .pdf or .html")
    if igv_js is not None:
        raise UsageError("igv.js is for an output that ends in .html")
    if is_same_file(source, target):
        raise UsageError(f"the output {os.fspath(target)} is also the input; choose another name")
    _need_matplotlib()
    from . import canvas, tracks, trees

    checked = Options.of(options)
    job, log = Job(source, format, checked), Log(name_of(source), strict=checked.strict)
    job.refuse_no_files("draw")
    items: list[Any] = list(job.trees() if job.holds_trees() else job.records())
    if not items:
        raise log.error("there is nothing to draw")
    if len(items) > 1 and region is None:
        log.warn(kinds.ONLY_FIRST_DRAWN, f"the file has {len(items)} sequences or trees")
    if is_tree(items[0]):
        if region is not None:
            raise UsageError("a region is for annotations, not for trees")
        figure = trees.draw(items[0], log, ax)
    else:
        record, window = items[0], range(len(items[0]))
        origin = 0
        if region is not None:
            record, window = window_of(items, region)
        elif isinstance(job.given, RecordsOfGenes):
            start, end, after_origin = _around_genes(record)
            window = range(start, end + after_origin)
            if after_origin:
                record, origin = unrolled(record, start, after_origin), end
        (public,) = without_private_notes([record], Log())
        figure = tracks.draw(public, window.start, window.stop, ax, origin)
    if target is not None:
        drawn = canvas.picture(figure, kind, _KINDS[kind] or None)
        with open_path(target) as handle:
            handle.write(drawn)
    log.announce()
    return figure, [*job.logs, log]


def _around_genes(record: SeqRecord) -> Extent:
    """Return the stretch that a record's genes cover, with a margin on each side."""
    from .shapes import Extent, extent_of_gene, tracks_of

    genes = RecordGenes(record, record.features)
    if len(genes.genes) == 1:
        shapes = tracks_of(genes).genes
        start, end, after_origin = extent_of_gene(genes.genes[0], shapes, genes)
        margin = math.ceil(_MARGIN * (end - start + after_origin)) + 1
        if after_origin and after_origin + 2 * margin < start:
            return Extent(start - margin, end, after_origin + margin)
    covered = extent(feature.location for feature in record.features) or span(0, len(record), None)
    margin = math.ceil(_MARGIN * len(covered)) + 1
    return Extent(max(int(covered.start) - margin, 0), min(int(covered.end) + margin, len(record)))


def _need_matplotlib() -> None:
    try:
        import matplotlib  # noqa: F401
    except ImportError:
        raise ModuleNotFoundError(
            "plotting needs matplotlib: run pip install matplotlib, or install bioxmlio[plot]",
            name="matplotlib",
        ) from None
