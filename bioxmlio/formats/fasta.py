"""Reads and writes FASTA."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from Bio.SeqRecord import SeqRecord

from ..reading.supplied import with_supplied_residues
from ..records.fasta_text import fasta_entries
from ..records.residues import fasta_entry, padded_with_n, segments_of, seq_of
from ..records.sequences import Sequence, description_of, id_of
from ..reporting.errors import EMPTY_FILE
from ..reporting.log import Log, kinds
from ..roundtrip.header import report_unheld
from ..streams.source import Input
from ..streams.target import Write
from ..streams.text import flat_text


def read(stream: Input) -> Iterable[SeqRecord]:
    return with_supplied_residues(_entries(stream), stream)


def read_every_entry(stream: Input) -> Iterator[SeqRecord]:
    """Read an output of ours, in which two records may have one name."""
    return _entries(stream, with_repeats=True)


def _entries(stream: Input, *, with_repeats: bool = False) -> Iterator[SeqRecord]:
    if not stream.head.strip():
        raise stream.log.error(EMPTY_FILE, 1)
    for name, title, residues in fasta_entries(
        stream.blocks(), stream.log, with_repeats=with_repeats
    ):
        yield Sequence(name, residues, qualifiers={"description": [title]}).record()


def write(
    records: Iterable[SeqRecord], out: Write, log: Log, *, standard: bool = False
) -> Iterator[int]:
    """A sequence that is known in part gives an entry for each stretch.

    Standard FASTA has one entry for it, so that the positions of its features hold there.
    """
    for record in records:
        name = "_".join(flat_text(id_of(record), log).split())
        description = flat_text(description_of(record), log)
        if description.partition(" ")[0] == name:
            description = description.partition(" ")[2]
        seq = seq_of(record)
        if seq.defined:
            entries = {name: str(seq)}
        elif standard:
            entries = {name: padded_with_n(record, log)}
        else:
            stretches = segments_of(seq).items()
            entries = {f"{name}:{at + 1}-{at + len(text)}": text for at, text in stretches}
        if record.features:
            log.lose(
                kinds.FASTA_FEATURES, str(record.id), len(record.features), of=record.features[:]
            )
        log.declare(kinds.FASTA_FEATURES, record)
        report_unheld(record, log)
        if not any(entries.values()):
            log.lose(kinds.NO_RESIDUES, str(record.id), of=record)
            continue
        if name != id_of(record):
            log.lose(kinds.SPACES_IN_NAME, f"{record.id!r} became {name}", of=record)
        for title, residues in entries.items():
            out(fasta_entry(f"{title} {description}".rstrip(), residues))
        yield 0
