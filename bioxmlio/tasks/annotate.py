"""``annotate``, ``attach_records``, and what ``convert`` does to trees on their way."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from copy import deepcopy
from typing import Any

from Bio.Align import MultipleSeqAlignment

from ..phylo.annotating import Annotator
from ..phylo.attaching import Attachment, attach
from ..phylo.phylogeny import Tree, converted_copy
from ..phylo.plain_trees import CladeNames, TreeLabels, tip_label, walk
from ..phylo.rerooting import root_at_midpoint, root_with_outgroup
from ..phylo.tables import Table, as_file, read_table
from ..pipeline.inputs import given_in, is_source
from ..reporting.errors import UsageError
from ..reporting.log import Log, kinds
from ..streams.collector import collector_paused
from ..streams.options import Options, Rows, Source, Sources
from ..streams.source import is_path, name_of, open_input
from .read import parse, read_tree


def annotate(tree: Tree | Source, table: Source | Rows) -> Attachment:
    """Give each node the cells of its row in a table, and return an ``Attachment``.

    Rows and tips without a match are warned about, and listed in the result.

    Args:
        tree: A phyloXML tree, which is changed in place, any other, which is copied, or a file.
        table: A path or a handle of TSV or CSV, rows as dicts, or a frame of pandas or polars. The
            first column, or an index of names, names the node. Each other column becomes a
            property, or the field of phyloXML that it is named for.

    Examples:
        >>> import io
        >>> (tree,) = bioxmlio.parse_trees(io.StringIO("(A,B);"))
        >>> bioxmlio.annotate(tree, io.StringIO("name,year\\nA,2019\\nB,2003")).attached
        ['A', 'B']
        >>> year = tree.root[0].properties[0]
        >>> year.value, year.datatype
        ('2019', 'xsd:integer')
    """
    table = as_file(table)
    log = Log(name_of(table))
    with collector_paused():
        annotator = Annotator(_table_in(table, Options(), log), log)
        result = annotator.annotate(converted_copy(_tree_in(tree)))
    annotator.report_unused_rows()
    log.announce()
    return result


def attach_records(tree: Tree | Source, records: Sources) -> Attachment:
    """Give each record to the clades that have its name or accession, and return an ``Attachment``.

    Args:
        tree: A phyloXML tree, which is changed in place, any other, which is copied, or a file.
        records: Any source, as for ``parse``. Their features become domains. One that matches no
            clade is warned about. The rows of an alignment are marked ``is_aligned``.

    Examples:
        >>> from Bio import Phylo
        >>> tree = Phylo.read("examples/data/family.nwk", "newick")
        >>> records = bioxmlio.parse("examples/data/domains.gff3")
        >>> "wick-PA" in bioxmlio.attach_records(tree, records).attached
        True
    """
    given: Any = records
    if not isinstance(records, MultipleSeqAlignment):
        given = [one for source in given_in(records) for one in parse(source)]
    return attach(_tree_in(tree), given)


def _tree_in(source: Any) -> Any:
    return read_tree(source) if is_source(source) else source


def _table_in(source: Source, options: Options, log: Log) -> Table:
    with open_input(source, Options(limits=options.limits), log) as stream:
        return read_table(stream)


class TreeEdits:
    """The arguments ``annotate`` and ``root`` of ``convert``. One may serve many inputs."""

    def __init__(
        self, table: Source | Rows | None = None, root: str | Iterable[str] | None = None
    ) -> None:
        self.source = None if table is None else as_file(table)
        self._outgroup = root if isinstance(root, str | None) else list(root)
        self._table: Table | None = None
        self._log_of_reading = Log()

    def __bool__(self) -> bool:
        return any(one is not None for one in (self.source, self._table, self._outgroup))

    def load(self, options: Options) -> None:
        """Read the table, unless that has been done. A handle is not kept."""
        if self._table is None and self.source is not None:
            self._log_of_reading = Log(name_of(self.source), strict=options.strict)
            self._table = _table_in(self.source, options, self._log_of_reading)
            if not is_path(self.source):
                self.source = None

    def applied(self, trees: Iterable[Any], options: Options, logs: list[Log]) -> Iterator[Any]:
        """Annotate first, for a table of ours is of the tree as it was. This adds two logs."""
        self.load(options)
        of_table, of_root = deepcopy(self._log_of_reading), Log(strict=options.strict)
        annotator = None if self._table is None else Annotator(self._table, of_table)
        labels = TreeLabels()
        for tree in trees:
            with collector_paused():
                if annotator:
                    annotator.annotate(tree, labels.next_for(tree))
                if self._outgroup is not None:
                    _reroot(tree, self._outgroup, of_root)
            yield tree
        if annotator:
            annotator.report_unused_rows()
        for log in (of_table, of_root):
            logs.append(log)
            log.announce()


def _reroot(tree: Any, outgroup: str | list[str], log: Log) -> None:
    if outgroup == "midpoint":
        root_at_midpoint(tree, log)
        return
    if isinstance(outgroup, str):
        # A name may have a comma of its own.
        is_one_name = bool(CladeNames(tree.root).find(outgroup))
        outgroup = [outgroup] if is_one_name else [name.strip() for name in outgroup.split(",")]
    if not any(outgroup):
        raise UsageError('root needs "midpoint", or the names of tips')
    # With a length, the outgroup becomes one of the root's two children, even if it is a clade.
    root_with_outgroup(tree, outgroup, 0.0, log)
    _warn_of_companions(tree, outgroup, log)


def _warn_of_companions(tree: Any, outgroup: list[str], log: Log) -> None:
    """Tips that are no clade take others with them into the outgroup."""
    names = CladeNames(tree.root)
    chosen = {id(clade) for name in outgroup for clade in walk(names.find(name)[0])}
    for side in tree.root.clades:
        tips = [clade for clade in walk(side) if not clade.clades]
        others = [tip for tip in tips if id(tip) not in chosen]
        if len(outgroup) > 1 and 0 < len(others) <= len(tips) - len(outgroup):
            log.warn(kinds.OUTGROUP_NO_CLADE, tip_label(others[0]), count=len(others))
