"""Writes tables: of trees, with a row for each node, and of genes, with one for each transcript."""

from __future__ import annotations

import csv
import io
import json
import sys
from collections.abc import Container, Iterable, Iterator
from typing import Any

from Bio.SeqRecord import SeqRecord

from ..genes.record_genes import genes_of_each
from ..genes.table import COLUMNS, TableRow, row_of
from ..phylo.columns import (
    FIELD,
    FIELDS,
    PLACE_COLUMNS,
    SUPPORT,
    Column,
    as_text_in_spreadsheet,
    cells_of,
    headings_of,
)
from ..phylo.losses import report_clade, report_property_details, report_tree, used_fields
from ..phylo.phylogeny import as_phylogeny
from ..phylo.plain_trees import TreeLabels, as_clade, numbered
from ..phylo.schema import EVENTS, SEQUENCE, TAXONOMY
from ..records.features import label
from ..reporting.log import Log, kinds
from ..reporting.wording import printable
from ..streams.spooling import spool
from ..streams.target import Output, Write, open_output

_TITLE = "a table"
_ALWAYS = (Column(FIELD, "name"), Column(FIELD, "branch_length"))
_HOLDERS = {
    "taxonomy": ("taxonomies", TAXONOMY),
    "sequence": ("sequences", SEQUENCE),
    "events": ("events", EVENTS),
}


def write(trees: Iterable[Any], out: Write, log: Log) -> Iterator[int]:
    # Each column, with its number in the rows that wait.
    columns = {column: number for number, column in enumerate(_ALWAYS)}
    labels = TreeLabels()
    # The headings come first, so the rows wait outside memory.
    with spool() as waiting:
        for tree in map(as_phylogeny, trees):
            label = labels.next_for(tree)
            for number, (node, parent) in enumerate(numbered(tree.root), 1):
                clade = as_clade(node)
                cells = cells_of(clade).items()
                known = {columns.setdefault(column, len(columns)): text for column, text in cells}
                waiting.write(json.dumps([[label, str(number), str(parent or "")], known]) + "\n")
                _report(clade, log)
            report_tree(tree, ["name"], _TITLE, log)
            yield 0
        ordered = sorted(columns, key=_rank)
        headings = headings_of(ordered)
        out(_line([*PLACE_COLUMNS, *(headings[column] for column in ordered)]))
        waiting.seek(0)
        for place, known in map(json.loads, waiting):
            out(_line(place + [known.get(str(columns[column]), "") for column in ordered]))


def write_transcripts(records: Iterable[SeqRecord], output: Output) -> list[int]:
    """Give the number of transcripts of each record."""
    log, counts = output.log, []
    with open_output(output.target) as out:
        out(_line(COLUMNS))
        for genes in genes_of_each(records, log):
            for row in map(row_of, genes.transcripts):
                out(gene_line(row))
            for gene in [gene for gene in genes.genes if not gene.transcripts]:
                log.lose_gene(kinds.GENE_WITHOUT_TRANSCRIPT, gene.id, "gene", of=gene.feature)
            if others := genes.others():
                log.lose(kinds.TABLE_FEATURES, label(others[0]), len(others), of=others)
            log.declare(kinds.PROTEINS, genes.record)
            log.declare(kinds.RESIDUES if genes.transcripts else kinds.NO_ROWS, genes.record)
            counts.append(len(genes.transcripts))
    return counts


def gene_line(row: TableRow) -> str:
    """Return a row as one line. A lone + or - is no formula, so a strand stays as it is."""
    cells = ["" if cell is None else printable(cell, sys.maxsize) for cell in row.values()]
    return _line(cells, as_they_are=[n for n, name in enumerate(row) if name.endswith("strand")])


def _rank(column: Column) -> tuple[bool, bool, bool]:
    """Supports come after the length, and then fields. The order is otherwise that of the tree."""
    return column not in _ALWAYS, column.kind != SUPPORT, column.kind != FIELD


def _line(cells: list[str], as_they_are: Container[int] = ()) -> str:
    texts = [
        cell if n in as_they_are else as_text_in_spreadsheet(cell) for n, cell in enumerate(cells)
    ]
    line = io.StringIO()
    csv.writer(line, "excel-tab").writerow(texts)
    return line.getvalue().removesuffix("\r\n") + "\n"


def _report(clade: Any, log: Log) -> None:
    report_clade(clade, ("confidence", "property", "color", "width", *_HOLDERS), _TITLE, log)
    report_property_details(clade, _TITLE, log)
    for element, (attribute, kind) in _HOLDERS.items():
        value = getattr(clade, attribute)
        holders = value if isinstance(value, list) else [] if value is None else [value]
        if len(holders) > 1:
            log.lose(kinds.TABLE_SECOND_ELEMENT.fill(element=element), clade.name or "")
        for holder in holders[:1]:
            shown = {one.attribute for one in FIELDS.values() if one.holder == attribute}
            for name in used_fields(kind, holder):
                if name not in kind.children or kind.children[name].attribute not in shown:
                    lost = kinds.TABLE_FIELD.fill(field=name, element=element)
                    log.lose(lost, clade.name or "")
