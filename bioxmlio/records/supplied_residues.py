"""Attaches the residues that the ``fasta`` option supplies."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord

from ..errors import Log
from ..streams.source import Input, name_of, open_input
from .features import annotations_of
from .placement import PLACEMENTS, cut_from_parent
from .residues import foreign_sign, without_blanks
from .sequences import SEQUENCES, UNNAMED

# name: (the rest of the title, residues)
Fasta = dict[str, tuple[str, str]]


def read_fasta(lines: Iterable[str], log: Log, first_line: int = 1) -> Fasta:
    entries: list[tuple[int, str, list[str]]] = []
    for number, line in enumerate(lines, first_line):
        if line.startswith(">"):
            entries.append((number, line[1:].strip(), []))
        elif line.startswith(("#", ";")):
            continue
        elif entries:
            entries[-1][2].append(line)
        elif line.strip():
            raise log.error(f"expected a FASTA title, but found {line[:40]!r}", number)
    fasta: Fasta = {}
    for number, title, pieces in entries:
        name, rest = [*title.split(None, 1), "", ""][:2]
        residues = without_blanks("".join(pieces))
        if sign := foreign_sign(residues):
            raise log.error(f"the sequence {name!r} holds {sign!r}, which is no residue", number)
        if name in fasta:
            log.warn("a FASTA name repeats, and the first was used", name, number, severity="error")
        fasta.setdefault(name, (rest, residues))
    return fasta


def with_supplied_residues(records: Iterable[SeqRecord], stream: Input) -> Iterable[SeqRecord]:
    """For a reader that streams. It goes on doing so unless there are residues to supply."""
    if stream.options.fasta is not None:
        records = list(records)
        supply_residues(records, stream)
    return records


def supply_residues(records: list[SeqRecord], stream: Input) -> None:
    """Match by id or name, then by chromosome. A lone sequence goes with a lone record."""
    options, log = stream.options, stream.log
    if options.fasta is None:
        return
    own = Log(name_of(options.fasta), strict=options.strict, recover=options.recover)
    with open_input(options.fasta, replace(options, progress=None), own) as supplied:
        fasta = read_fasta(supplied.lines(), own)
    log.repairs.update(own.repairs)
    # The FASTA file may have the new names already.
    known = {old: fasta[new] for old, new in (options.rename or {}).items() if new in fasta} | fasta
    for record in records:
        seq = _matching(record, known)
        if seq is None and len(records) == len(fasta) == 1:
            ((name, (_, residues)),) = fasta.items()
            if record.id == UNNAMED:
                record.id = record.name = name
                seq = Seq(residues)
            elif len(record) in (0, len(residues)):
                log.warn("the only FASTA sequence was used", f"{name} for {record.id}")
                seq = Seq(residues)
        if seq is None:
            log.warn(
                "the FASTA file has no sequence for a record", str(record.id), severity="error"
            )
            continue
        if len(record) not in (0, len(seq)):
            detail = f"{record.id} has {len(record)} bases, and {len(seq)} in the FASTA file"
            log.warn("a FASTA sequence is not as long as its record", detail, severity="error")
        record.seq = seq


def _matching(record: SeqRecord, fasta: Fasta) -> Seq | None:
    for name in (record.id, record.name):
        if name in fasta:
            return Seq(fasta[name][1])
    placements = annotations_of(record).get(PLACEMENTS, [])
    for count, step in enumerate(placements, 1):
        known = annotations_of(record).get(SEQUENCES, {}).get(step["sequence"], {})
        for name in (step["sequence"], *known.get("qualifiers", {}).get("Name", ())):
            if name in fasta:
                return cut_from_parent(Seq(fasta[name][1]), placements[:count])
    return None
