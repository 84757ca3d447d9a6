"""``compare``."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from Bio.Phylo import BaseTree
from Bio.SeqRecord import SeqRecord

from ... import registry
from ...collector import collector_paused
from ...errors import IN_DOUBT, Log, UsageError, counted
from ...formats import bed
from ...options import Options, ReadingOptions, Source
from ...phylo.plain_trees import is_tree
from ...pipeline import new_log, opened, records_in, selected, trees_in
from ...reading.supplied import sharing_fasta
from ..inputs import as_if_read, is_source
from .items import Origin
from .results import Comparison as Comparison
from .results import Difference as Difference
from .sequences import compare_records
from .trees import compare_trees

if TYPE_CHECKING:
    from typing_extensions import Unpack

# Only ``compare`` reads it, for its lines are no features that a user could want.
_BED = replace(registry.named("bed"), read=bed.read, opening=bed.OPENING)
_BEYOND_BED = (
    "all that BED cannot hold: residues, genes, proteins, phases, open ends, types and qualifiers"
)

Compared = Source | SeqRecord | BaseTree.Tree | Iterable[SeqRecord] | Iterable[BaseTree.Tree]


def compare(
    one: Compared,
    other: Compared,
    *,
    qualifiers: bool = False,
    formats: tuple[str | None, str | None] = (None, None),
    **options: Unpack[ReadingOptions],
) -> Comparison:
    """Compare residues, gene models and other features, or trees. Return a ``Comparison``.

    Args:
        one: A path, a handle, a record or a tree, or several records or trees.
        other: The same. A difference says how this one departs from ``one``.
        qualifiers: Compare the values of qualifiers too; in trees, what is said of each node.
        formats: The names of the two formats. By default the content tells.
        options: The keywords of ``parse``, for both files.

    Examples:
        >>> _ = bioxmlio.convert("examples/data/tile1.game.xml", "tile1.gb")
        >>> bioxmlio.compare("examples/data/tile1.game.xml", "tile1.gb").equal
        True
    """
    return compare_noting(one, other, formats, qualifiers, options)[0]


def compare_noting(
    one: Any,
    other: Any,
    formats: tuple[str | None, str | None],
    qualifiers: bool,
    options: Mapping[str, Any],
) -> tuple[Comparison, list[Log]]:
    checked = Options.of(options)
    logs: list[Log] = []
    of_fasta = Log(strict=checked.strict)
    with sharing_fasta(checked, of_fasta) as shared:
        ones, first_format = _items(one, formats[0], shared, logs)
        others, second_format = _items(other, formats[1], shared, logs)
    logs.append(of_fasta)
    kinds = {is_tree(item) for item in (*ones, *others)}
    if len(kinds) > 1:
        raise UsageError("trees cannot be compared with sequences")
    with collector_paused():
        if kinds == {True}:
            return compare_trees(ones, others, qualifiers=qualifiers), logs
        if _BED.name in (first_format, second_format):
            result = _compare_as_bed((ones, first_format), (others, second_format))
        else:
            has_fasta = checked.fasta is not None
            origins = Origin(first_format, has_fasta), Origin(second_format, has_fasta)
            result = compare_records(ones, others, origins, qualifiers=qualifiers)
    if repairs := _repairs_of_genes(logs):
        result.ignored.append(
            f"what reading had to settle in genes ({counted(repairs, 'warning')})"
        )
    return result, logs


def _repairs_of_genes(logs: list[Log]) -> int:
    """Count the cases. A contradicted protein is kept, and is no repair."""
    notices = [notice for log in logs for notice in log.repairs.values()]
    return sum(notice.count for notice in notices if notice.seriousness == IN_DOUBT)


def _compare_as_bed(*inputs: tuple[list[SeqRecord], str | None]) -> Comparison:
    """Cut the other input down to the lines that BED has for it."""
    log = Log()
    ones, others = (
        records if format == _BED.name else bed.as_lines_show(records, log)
        for records, format in inputs
    )
    result = compare_records(ones, others, (Origin(_BED.name),) * 2, qualifiers=False)
    result.genes, result.not_compared = [], {}
    for loss in [loss for loss in log.losses.values() if loss.seriousness]:
        result.not_compared[loss.kind] = loss.count
    result.ignored = [_BEYOND_BED]
    return result


def _items(
    thing: Any, format: str | None, options: Options, logs: list[Log]
) -> tuple[list[Any], str | None]:
    """Give the records or trees, and the format of their file."""
    if is_source(thing):
        logs.append(new_log(thing, options))
        with opened(thing, format, options, logs[-1], also=_BED) as (found, stream):
            return list((trees_in if found.holds_trees else records_in)(found, stream)), found.name
    items = [thing] if isinstance(thing, SeqRecord) or is_tree(thing) else list(thing)
    if not all(isinstance(item, SeqRecord) or is_tree(item) for item in items):
        raise TypeError("compare takes files, records or trees")
    if any(map(is_tree, items)):
        return items, None
    records = [one for item in items for one in as_if_read(item, options)]
    return list(selected(records, options, Log())), None
