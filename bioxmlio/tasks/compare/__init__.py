"""``compare``."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from Bio.Phylo import BaseTree
from Bio.SeqRecord import SeqRecord

from ...collector import collector_paused
from ...errors import Log, UsageError
from ...options import Options, ReadingOptions, Source
from ...phylo.plain_trees import is_tree
from ...pipeline import new_log, opened, records_in, selected, trees_in
from ...reading.supplied import sharing_fasta
from ..inputs import as_if_read, is_source
from .results import Comparison as Comparison
from .results import Difference as Difference
from .sequences import compare_records
from .trees import compare_trees

if TYPE_CHECKING:
    from typing_extensions import Unpack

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
        return compare_records(
            ones, others, (first_format, second_format), qualifiers=qualifiers
        ), logs


def _items(
    thing: Any, format: str | None, options: Options, logs: list[Log]
) -> tuple[list[Any], str | None]:
    """Give the records or trees, and the format of their file."""
    if is_source(thing):
        logs.append(new_log(thing, options))
        with opened(thing, format, options, logs[-1]) as (found, stream):
            return list((trees_in if found.holds_trees else records_in)(found, stream)), found.name
    items = [thing] if isinstance(thing, SeqRecord) or is_tree(thing) else list(thing)
    if not all(isinstance(item, SeqRecord) or is_tree(item) for item in items):
        raise TypeError("compare takes files, records or trees")
    if any(map(is_tree, items)):
        return items, None
    records = [one for item in items for one in as_if_read(item, options)]
    return list(selected(records, options, Log())), None
