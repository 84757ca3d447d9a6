"""``convert``."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import closing
from typing import TYPE_CHECKING, Any

from .. import registry
from ..errors import Log, Report, UsageError
from ..options import Options, ReadingOptions, Source, Version
from ..pipeline import write_items
from ..streams.source import name_of
from ..streams.target import Output
from .inputs import is_same_file, is_source, items_of

if TYPE_CHECKING:
    from typing_extensions import Unpack


def convert(
    source: Source | Iterable[Source],
    target: Source,
    from_format: str | None = None,
    to_format: str | None = None,
    *,
    force: bool = False,
    version: Version | None = None,
    **options: Unpack[ReadingOptions],
) -> Report:
    """Convert to one output, and return a ``Report``.

    Args:
        source: A path or a handle, or a list of them.
        target: A path, which is replaced whole or not at all, or a handle.
        from_format: The name of the input's format. By default the content tells.
        to_format: The name of the output's format. By default the target's name tells.
        force: Replace an existing database.
        version: The version of phyloXML. By default, the oldest that holds the trees.
        options: The keywords of ``parse``.

    >>> report = bioxmlio.convert("examples/data/tile1.game.xml", "tile1.gff3", analyses=False)
    >>> report.records, report.repairs
    (1, [])
    """
    found = registry.for_output(target, to_format)
    checked = Options.of(options)
    sources: list[Any] = [source] if is_source(source) else list(source)  # type: ignore[arg-type]
    for one in [*sources, checked.fasta]:
        if is_same_file(one, target):
            raise UsageError(f"the output {name_of(target)} is also an input; choose another name")
    logs: list[Log] = []
    with closing(items_of(sources, from_format, checked, logs, trees=found.holds_trees)) as items:
        log = Log(name_of(target))
        report = write_items(items, found, Output(target, log, force, version))
    report.losses += [notice for one in logs for notice in one.losses.values()]
    report.repairs = [notice for one in [*logs, log] for notice in one.repairs.values()]
    return report
