"""``write``."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

from Bio.Phylo import BaseTree, PhyloXML
from Bio.SeqRecord import SeqRecord

from .. import registry
from ..errors import Log, Report
from ..genes.consistency import consistent
from ..options import Extract, Source, Version
from ..phylo.plain_trees import is_tree
from ..streams.source import name_of
from ..streams.target import Output
from .outputs import output_format, write_output

Tree = BaseTree.Tree | BaseTree.Clade


def write(
    records: SeqRecord | Tree | Iterable[SeqRecord] | Iterable[Tree],
    target: Source,
    format: str | None = None,
    *,
    force: bool = False,
    version: Version | None = None,
    standard: bool = False,
    extract: Extract | None = None,
    name_by: str | None = None,
) -> Report:
    """Write records or trees, and return a ``Report``.

    Args:
        records: A record or several; for a tree format, a tree or several.
        target: A path, which is replaced whole or not at all, or a text or binary handle.
        format: The name of the format. By default the target's name tells.
        force: Replace an existing database.
        version: The version of phyloXML. By default, the oldest that holds the trees.
        standard: Write GenBank, EMBL, GFF3, FASTA, Newick or Nexus as other programs expect it.
        extract: Write what ``extract`` gives in place of the records. For ``.faa``, "protein".
        name_by: With ``extract``, the qualifier that gives each id, such as "locus_tag" or "ID".

    Examples:
        >>> record = bioxmlio.read("examples/data/tile1.game.xml")
        >>> bioxmlio.write(record, "tile1.chaos.xml").features
        16
    """
    found = output_format(target, format, extract)
    items: Any = [records] if isinstance(records, SeqRecord) or is_tree(records) else records
    output = Output(target, Log(name_of(target)), force, version, standard, name_by)
    if not found.holds_trees:
        items = (consistent(record, output.log) for record in _of_kind(items, found))
    elif not isinstance(items, PhyloXML.Phyloxml):
        items = _of_kind(items, found)
    return write_output(items, found, output, extract, may_be_empty=True)


def _of_kind(items: Iterable[Any], format: registry.Format) -> Iterator[Any]:
    for item in items:
        if not (is_tree(item) if format.holds_trees else isinstance(item, SeqRecord)):
            wanted = "trees (see attach_records)" if format.holds_trees else "SeqRecord objects"
            raise TypeError(f"{format.name} takes {wanted}, not {type(item).__name__}")
        yield item
