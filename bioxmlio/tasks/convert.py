"""``convert``."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from ..errors import CodingChecks, Log, Report, UsageError
from ..options import Extract, Options, ReadingOptions, Source, Version
from ..reading.supplied import NOT_IN_FASTA, listed
from ..records.clipping import LOST_OFF_SEQUENCE, OFF_SEQUENCE
from ..registry import DATABASE, FASTA, TABLE_OF_NODES, TABLE_OF_TRANSCRIPTS
from ..streams.source import name_of
from ..streams.target import Output
from .annotate import TreeEdits
from .edit import rederived
from .inputs import (
    are_several,
    as_one_set,
    holding_trees,
    is_source,
    items_of,
    refuse_input_as_output,
    with_folders_opened,
)
from .write import FASTA_ADVICE, output_format, wanted_extract, write_output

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
    name_by: str | None = None,
    root: str | Iterable[str] | None = None,
    annotate: Source | None = None,
    rederive: bool = False,
    **options: Unpack[ReadingOptions],
) -> Report:
    """Convert to one output, and return a ``Report``.

    Args:
        source: A file, a folder or a handle, or a list of them.
        target: A path, which is replaced whole or not at all, or a handle.
        from_format: The name of the input's format. By default the content tells.
        to_format: The name of the output's format. By default the target's name tells.
        force: Replace an existing database.
        version: The version of phyloXML. By default, the oldest that holds the trees.
        standard: Write GenBank, EMBL, GFF3, FASTA, Newick or Nexus as other programs expect it.
        extract: Write what ``extract`` gives in place of the records. For ``.faa``, "protein".
        name_by: With ``extract``, the qualifier that gives each id, such as "locus_tag" or "ID".
        root: For trees: "midpoint", or the name or names of the outgroup's tips.
        annotate: For trees: a table to put on their nodes, as ``annotate`` does.
        rederive: Make transcripts, CDS and proteins follow the exons, as ``rederive`` does.
        options: The keywords of ``parse``.

    Examples:
        >>> report = bioxmlio.convert("examples/data/tile1.game.xml", "tile1.gff3", analyses=False)
        >>> report.records, report.repairs, report.coding.confirmed
        (1, [], 3)
    """
    output = Output(target, Log(name_of(target)), force, version, standard, name_by)
    edits = TreeEdits(annotate, root)
    report, _ = convert_noting(
        source, output, from_format, to_format, extract, options, edits=edits, rederive=rederive
    )
    return report


def convert_noting(
    source: Source | Iterable[Source],
    output: Output,
    from_format: str | None,
    to_format: str | None,
    extract: str | None,
    options: Mapping[str, Any],
    *,
    annotations: Mapping[str, str] | None = None,
    edits: TreeEdits | None = None,
    rederive: bool = False,
) -> tuple[Report, list[Log]]:
    """Also give the log of each input. Each record gets the ``annotations``."""
    target = output.target
    found = output_format(target, to_format, extract)
    checked = Options.of(options)
    given: list[Any] = [source] if is_source(source) else list(source)  # type: ignore[arg-type]
    sources = with_folders_opened(given)
    if given and not sources:
        raise UsageError(f"there are no files to convert in {name_of(given[0])}")
    refuse_input_as_output([*sources, *listed(checked.fasta), edits and edits.source], target)
    if found is TABLE_OF_NODES and sources:
        sources[0], has_trees = holding_trees(sources[0], from_format, checked)
        if not has_trees:
            found, output = TABLE_OF_TRANSCRIPTS, replace(output, verdicts={})
    if edits and not found.holds_trees:
        raise UsageError(f"root and annotate are for trees, and {found.name} holds none")
    if rederive and found.holds_trees:
        raise UsageError(f"rederive is for genes, and {found.name} holds trees")
    logs: list[Log] = []
    with closing(
        items_of(
            sources,
            from_format,
            checked,
            logs,
            trees=found.holds_trees,
            counts_coding=True,
            verdicts=output.verdicts,
        )
    ) as items:
        ready = _annotated(items, annotations)
        if rederive:
            ready = (rederived(record, output.log) for record in ready)
        if edits:
            ready = edits.applied(ready, checked, logs)
        # A database keeps every name that it can, as to_db does.
        if are_several(given) and not found.holds_trees and found is not DATABASE:
            ready = as_one_set(ready, output.log)
            if found is FASTA and not wanted_extract(found, target, extract):
                # Only then has a sequence that is known in part one entry, under its own name.
                output = replace(output, standard=True)
        report = write_output(ready, found, output, extract, advice=partial(_advice, checked, logs))
    report.losses += [notice for one in logs for notice in one.losses.values()]
    # The log of each input has the same notices about the FASTA files.
    repairs = {id(notice): notice for one in [*logs, output.log] for notice in one.repairs.values()}
    report.repairs = list(repairs.values())
    # What was only set aside on reading, and is now lost, has one cause and gets one line.
    if any(notice.kind == LOST_OFF_SEQUENCE for notice in report.losses):
        report.repairs = [notice for notice in report.repairs if notice.kind != OFF_SEQUENCE]
    report.coding = sum((one.coding for one in logs if one.coding), CodingChecks())
    return report, logs


def _advice(options: Options, logs: list[Log]) -> str:
    """Say how to get residues, or why those that were supplied were not used."""
    if options.fasta is None:
        return FASTA_ADVICE
    return next((str(log.repairs[NOT_IN_FASTA]) for log in logs if NOT_IN_FASTA in log.repairs), "")


def _annotated(items: Iterator[Any], annotations: Mapping[str, str] | None) -> Iterator[Any]:
    for item in items:
        if annotations:
            item.annotations.update(annotations)
        yield item
