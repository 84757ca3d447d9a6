"""Writes records as GFF3, version 1.26 of the specification."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import IO

from Bio.SeqRecord import SeqRecord

from ...records.features import annotations_of
from ...records.residues import fasta_entry, segments_of, seq_of
from ...records.sequences import SEQUENCES, UNNAMED, Sequence
from ...records.unique_names import UniqueNames
from ...reporting.log import Log, kinds
from ...roundtrip.corrections import SCAFFOLD
from ...roundtrip.edited_proteins import add_protein_checksums
from ...roundtrip.header import header_for, header_text, report_unheld
from ...roundtrip.settling import order_patch
from ...streams.spooling import pour, spool
from ...streams.target import Write
from .layout import CIRCULAR, Layout
from .reader import HEADER_MARK
from .row_text import escaped_seqid, row_text
from .tabulation import Table

_ROWS_AT_ONCE = 2000


def write(records: Iterable[SeqRecord], out: Write, log: Log) -> Iterator[int]:
    """Yield the number of features of each record as it is written."""
    out("##gff-version 3\n")
    seqids, ids = UniqueNames(), UniqueNames()
    # Residues go at the very end, so they wait outside memory.
    with spool() as fasta:
        for record in records:
            ids.pack()
            name = seqids.unique(str(record.id or "").encode(errors="replace").decode() or UNNAMED)
            yield _write_features(record, name, ids, out, log)
            _spool_residues(record, name, fasta, seqids, log)
        if fasta.tell():
            out("##FASTA\n")
            pour(fasta, out)


def _write_features(record: SeqRecord, name: str, ids: UniqueNames, out: Write, log: Log) -> int:
    layout = Layout(record, log)
    seqid = escaped_seqid(name)
    table = Table(layout.features, ids, layout.markup, log, circumference=layout.circumference)
    landmark = table.landmark(layout.reach) if layout.circumference else None
    out(layout.directives(seqid))
    known = "".join(segments_of(seq_of(record)[:2000]).values())
    as_read = Sequence(name, known).record()
    if layout.circumference:
        annotations_of(as_read)["topology"] = "circular"
    header = header_for(record, as_read, log)
    if order := order_patch([node.index for node in table.nodes]):
        header["order"] = order
    add_protein_checksums(header, layout.features)
    out(f"{HEADER_MARK}{header_text(name, header)}\n")
    lines = []
    if layout.circumference and landmark is None:
        row = layout.circle_row(ids.unique(name))
        row.attributes[SCAFFOLD[0]] = [SCAFFOLD[1]]
        lines.append(row_text(seqid, row))
    for node, rows in table:
        for row in rows:
            if node is landmark:
                row.attributes.update(CIRCULAR)
            lines.append(row_text(seqid, row))
        if len(lines) >= _ROWS_AT_ONCE:
            out("".join(lines))
            lines.clear()
    out("".join(lines))
    return len(layout.features)


def _spool_residues(
    record: SeqRecord, name: str, fasta: IO[str], seqids: UniqueNames, log: Log
) -> None:
    segments = segments_of(seq_of(record))
    entries = []
    if list(segments) == [0]:
        entries.append((escaped_seqid(name), segments[0]))
    elif segments:
        log.lose(kinds.PARTIAL_RESIDUES, str(record.id), of=record)
    others = annotations_of(record).get(SEQUENCES, {})
    own = [one for one in annotations_of(record).get("gff3", {}).get("fasta", ()) if one in others]
    for other in own:
        title = " ".join(others[other]["qualifiers"].get("description", ()))
        title = " ".join([escaped_seqid(seqids.unique(other)), *title.split()])
        entries.append((title, others[other]["residues"] or ""))
    for title, text in entries:
        fasta.write(fasta_entry(title, text))
    report_unheld(record, log, own="gff3", sequences=set(own), proteins=True)
