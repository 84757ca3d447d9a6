"""``compare``."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from Bio.Phylo import BaseTree

from ...formats import bed
from ...phylo.plain_trees import is_tree
from ...pipeline import registry
from ...pipeline.job import Job
from ...reading.results import report_unused_patterns
from ...reading.supplied import sharing_fasta
from ...records.sequences import is_empty
from ...reporting.comparison import Comparison as Comparison
from ...reporting.comparison import Difference as Difference
from ...reporting.errors import EMPTY_FILE, FormatError, UsageError
from ...reporting.log import Log
from ...reporting.notices import IN_DOUBT
from ...reporting.wording import counted
from ...streams.collector import collector_paused
from ...streams.options import Options, ReadingOptions, Sources
from .items import Origin
from .sequences import compare_records
from .trees import compare_trees

if TYPE_CHECKING:
    from typing_extensions import Unpack

# Only ``compare`` reads it, for its lines are no features that a user could want.
BED = replace(registry.named("bed"), read=bed.read, opening=bed.OPENING)
_BEYOND_BED = (
    "all that BED cannot hold: residues, genes, proteins, phases, open ends, types and qualifiers"
)

Compared = Sources | BaseTree.Tree | Iterable[BaseTree.Tree]
# Records or trees, and the format of their files.
Items = tuple[list[Any], str | None]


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
        one: A path, a folder, a handle, a record or a tree, or several of those.
        other: The same. A difference says how this one departs from ``one``.
        qualifiers: Compare the values of qualifiers too; in trees, what is said of each node.
        formats: The names of the two sides' formats. By default the content tells.
        options: The keywords of ``parse``, for both sides.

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
    of_both = Log(strict=checked.strict)
    with sharing_fasta(checked, of_both) as shared:
        first = Job(one, formats[0], shared, log=of_both, also=BED)
        second = Job(other, formats[1], shared, log=of_both, also=BED)
        sides = _sides(first, second)
    logs = [*first.logs[:-1], *second.logs]
    facts = [reading.facts for job in (first, second) for reading in job.readings]
    report_unused_patterns(checked.genes_from, facts, of_both)
    of_both.announce()
    has_fasta = checked.fasta is not None
    with collector_paused():
        result = compare_items(*sides, qualifiers=qualifiers, has_fasta=has_fasta)
    if repairs := _repairs_of_genes(logs):
        result.ignored.append(
            f"what reading had to settle in genes ({counted(repairs, 'warning')})"
        )
    return result, logs


def _sides(first: Job, second: Job) -> tuple[Items, Items]:
    """Read both inputs. An empty file is a right output of one that holds nothing."""
    items, format = _side(first)
    try:
        return (items, format), _side(second)
    except FormatError as error:
        has_content = any(is_tree(item) or not is_empty(item) for item in items)
        if has_content or second.is_several or error.cause != EMPTY_FILE:
            raise
        return (items, format), ([], None)


def _side(job: Job) -> Items:
    """Several files have the names that they would have in one output."""
    job.refuse_no_files("compare")
    if job.holds_trees():
        return list(job.trees()), None
    return list(job.as_one_set(job.records(), Log())), format_of(job)


def format_of(job: Job) -> str | None:
    """Name the format of some inputs' features. What is not known of one is known of none."""
    formats = {reading.facts.format for reading in job.readings if reading.facts.format}
    formats = formats - {"fasta"} or formats
    if len(formats) > 1:
        if BED.name in formats:
            raise UsageError("BED is compared only alone, not among files of other formats")
        return None if "xff" in formats else "several"
    return next(iter(formats), None)


def compare_items(
    one: Items, other: Items, *, qualifiers: bool = False, has_fasta: bool = False
) -> Comparison:
    (ones, first_format), (others, second_format) = one, other
    kinds = {is_tree(item) for item in (*ones, *others)}
    if len(kinds) > 1:
        raise UsageError("trees cannot be compared with sequences")
    if kinds == {True}:
        return compare_trees(ones, others, qualifiers=qualifiers)
    if BED.name in (first_format, second_format):
        return _compare_as_bed(one, other)
    origins = Origin(first_format, has_fasta), Origin(second_format, has_fasta)
    return compare_records(ones, others, origins, qualifiers=qualifiers)


def _repairs_of_genes(logs: list[Log]) -> int:
    """Count the cases. A contradicted protein is kept, and is no repair."""
    notices = [notice for log in logs for notice in log.repairs.values()]
    return sum(notice.count for notice in notices if notice.seriousness == IN_DOUBT)


def _compare_as_bed(*inputs: Items) -> Comparison:
    """Cut the other input down to the lines that BED has for it."""
    log = Log()
    ones, others = (
        records if format == BED.name else bed.as_lines_show(records, log)
        for records, format in inputs
    )
    result = compare_records(ones, others, (Origin(BED.name),) * 2, qualifiers=False)
    result.genes, result.not_compared = [], {}
    for loss in [loss for loss in log.losses.values() if loss.seriousness]:
        result.not_compared[loss.kind] = loss.count
    result.ignored = [_BEYOND_BED]
    return result
