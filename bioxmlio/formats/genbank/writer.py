"""Writes GenBank and EMBL."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import islice

from Bio.SeqRecord import SeqRecord

from ...genes.checks import add_translations
from ...genes.record_genes import RecordGenes
from ...records.clipping import placed_features
from ...records.placement import PLACEMENTS
from ...records.residues import padded_with_n, seq_of
from ...reporting.findings import Verdicts
from ...reporting.log import Log, kinds
from ...roundtrip.header import report_fields, report_unheld
from ...streams.target import Write
from . import embl_text, genbank_text
from .features import as_feature, default_entry
from .header import HELD, Header, molecule_of
from .source import OF_THE_SOURCE, UNIDENTIFIED, with_source_first
from .standard import standard_entries
from .standard_names import LocusTags
from .table import TableWriter

_PIECES_AT_ONCE = 200


def write(
    format: str, records: Iterable[SeqRecord], out: Write, log: Log, *, standard: bool = False
) -> Iterator[int]:
    """Yield the number of each record's own features as it is written."""
    text = genbank_text if format == "genbank" else embl_text
    verdicts, tags = Verdicts(), LocusTags()
    for record in records:
        molecule = molecule_of(record)
        own = placed_features(record, log)
        genes = RecordGenes(record, with_source_first(record, own, molecule))
        if molecule != "protein":
            add_translations(genes, verdicts, log)
        features = genes.features
        source = features[0] if len(seq_of(record)) else None
        header = Header(record, source, log, standard=standard)
        if standard:
            entries = standard_entries(genes, tags, log)
        else:
            protein, from_flat = molecule == "protein", "data_file_division" in record.annotations
            entries = [
                default_entry(one, log, protein=protein, from_flat=from_flat) for one in features
            ]
        for entry in entries if log.is_declaring else ():
            log.declare_written([entry.feature], [as_feature(entry)])
        if standard and header.organism == UNIDENTIFIED:
            log.warn(kinds.NO_ORGANISM, header.name)
        table = TableWriter(text.MARGIN, header.length, log, circular=header.topology == "circular")
        _write_lines(text.head(header), out)
        _write_lines(map(table.text, entries), out)
        _write_lines(text.tail(header, padded_with_n(record, log).lower()), out)
        out("//\n")
        report_fields(record, {*HELD, *text.ALSO_HELD, *OF_THE_SOURCE, PLACEMENTS}, log)
        report_unheld(record, log, proteins=True)
        yield len(entries) - (len(features) - len(own))


def _write_lines(lines: Iterator[str], out: Write) -> None:
    while some := list(islice(lines, _PIECES_AT_ONCE)):
        out("\n".join([*some, ""]))
