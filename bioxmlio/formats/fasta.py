"""Reads and writes FASTA."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from Bio import SeqIO
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord

from ..errors import Log
from ..records.residues import segments_of, seq_of
from ..records.sequences import UNNAMED, Sequence
from ..records.supplied_residues import read_fasta, with_supplied_residues
from ..roundtrip.header import report_unheld
from ..streams.ascii_text import flat_text
from ..streams.source import Input
from ..streams.target import Handle, Write


def read(stream: Input) -> Iterable[SeqRecord]:
    return with_supplied_residues(_entries(stream), stream)


def _entries(stream: Input) -> Iterator[SeqRecord]:
    if not stream.head.strip():
        raise stream.log.error("the file is empty", 1)
    for name, (title, residues) in read_fasta(stream.lines(), stream.log).items():
        yield Sequence(name, residues, qualifiers={"description": [title]}).record()


def write(records: Iterable[SeqRecord], out: Write, log: Log) -> Iterator[int]:
    """Write FASTA. A sequence that is known in part gives an entry for each stretch."""
    for record in records:
        segments = segments_of(seq_of(record))
        name = "_".join(flat_text(str(record.id or UNNAMED), log).split())
        description = (
            "" if record.description == "<unknown description>" else str(record.description)
        )
        for start, text in segments.items():
            title = name if seq_of(record).defined else f"{name}:{start + 1}-{start + len(text)}"
            entry = SeqRecord(Seq(text), id=title, description=flat_text(description, log))
            SeqIO.write(entry, Handle(out), "fasta")
        if record.features:
            log.lose("features, for which FASTA has no place", str(record.id), len(record.features))
        report_unheld(record, log)
        if segments:
            yield 0
        else:
            log.lose("records without residues", str(record.id))
