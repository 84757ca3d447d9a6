"""``convert``."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import closing
from typing import TYPE_CHECKING, Any

from ..errors import Log, Report, UsageError
from ..options import Extract, Options, ReadingOptions, Source, Version
from ..streams.source import name_of
from ..streams.target import Output
from .inputs import is_same_file, is_source, items_of
from .outputs import output_format, write_output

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
    standard: bool = False,
    extract: Extract | None = None,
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
        standard: Write GenBank, EMBL, GFF3 or FASTA as other programs expect it.
        extract: Write what ``extract`` gives in place of the records. For ``.faa``, "protein".
        options: The keywords of ``parse``.

    >>> report = bioxmlio.convert("examples/data/tile1.game.xml", "tile1.gff3", analyses=False)
    >>> report.records, report.repairs
    (1, [])
    """
    found = output_format(target, to_format, extract)
    checked = Options.of(options)
    sources: list[Any] = [source] if is_source(source) else list(source)  # type: ignore[arg-type]
    for one in [*sources, checked.fasta]:
        if is_same_file(one, target):
            raise UsageError(f"the output {name_of(target)} is also an input; choose another name")
    logs: list[Log] = []
    with closing(items_of(sources, from_format, checked, logs, trees=found.holds_trees)) as items:
        log = Log(name_of(target))
        report = write_output(items, found, Output(target, log, force, version, standard), extract)
    report.losses += [notice for one in logs for notice in one.losses.values()]
    report.repairs = [notice for one in [*logs, log] for notice in one.repairs.values()]
    return report
