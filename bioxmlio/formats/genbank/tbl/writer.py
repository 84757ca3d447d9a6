"""Writes the text of the table. NCBI's ``tbl2asn`` makes the proteins and the source."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator

from Bio.SeqFeature import AfterPosition, BeforePosition, ExactPosition, SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord

from ....genes.checks import add_translations
from ....genes.record_genes import RecordGenes
from ....records.clipping import placed_features
from ....records.features import label
from ....records.locations import has_remote_parts
from ....records.ontology import FLAGS
from ....records.placement import PLACEMENTS
from ....records.unique_names import UniqueNames
from ....reporting.findings import Verdicts
from ....reporting.log import Log, kinds
from ....roundtrip.header import report_all_but_features
from ....streams.target import Write
from ..header import molecule_of
from ..source import with_source_first
from ..standard import standard_entries
from ..standard_names import LocusTags
from ..table import Entry
from .genes import Table
from .needs import Needs
from .rows import Row

# GenBank's flags that the table states as exceptions.
_EXCEPTIONS = {"trans_splicing": "trans-splicing", "ribosomal_slippage": "ribosomal slippage"}


def write(records: Iterable[SeqRecord], out: Write, log: Log) -> Iterator[int]:
    """Yield the number of each record's features as it is written."""
    verdicts, tags, ids, needs = Verdicts(), LocusTags(), UniqueNames("-"), Needs(log)
    for record in records:
        features = with_source_first(record, placed_features(record, log), molecule_of(record))
        with RecordGenes(record, features) as genes:
            add_translations(genes, verdicts, log)
            entries = standard_entries(genes, tags, log)
            if len(record):
                _report_source(entries.pop(0), log)
            ids.pack()
            table = Table(genes, entries, ids, log)
            needs.see(table)
        out(f">Feature {record.id}\n")
        counts = Counter((row.key, *row.chain) for row in table.rows)
        for row in table.rows:
            lines = list(_place_lines(row, len(record), log))
            for name, value in _qualifiers(row, shares_place=counts[(row.key, *row.chain)] > 1):
                lines.append(f"\t\t\t{name}\t{value}".rstrip())
            out("".join(f"{line}\n" for line in lines))
        report_all_but_features(record, log, held=("organism", "topology", PLACEMENTS))
        yield len(table.rows)


def _report_source(source: Entry, log: Log) -> None:
    if others := source.qualifiers.keys() - {"organism", "mol_type", "organelle"}:
        log.lose(kinds.SOURCE_QUALIFIERS, ", ".join(sorted(others)), len(others), of=source.feature)


def _place_lines(row: Row, length: int, log: Log) -> Iterator[str]:
    if has_remote_parts(row.feature.location):
        log.lose(kinds.REMOTE_PARTS, row.name, of=row.feature)
    for number, part in enumerate(row.parts):
        columns = [*_ends(part, length, row.feature, log), "" if number else row.key]
        # One base cannot show its strand by the order of its ends.
        if part.strand == -1 and len(part) == 1:
            columns += ["", "", "minus"]
        yield "\t".join(columns).rstrip()


def _ends(part: SimpleLocation, length: int, feature: SeqFeature, log: Log) -> list[str]:
    """Give the 5' end and then the 3' end. Either sign means that the feature goes on."""
    low, high = int(part.start) + 1, int(part.end)
    if low > high and 0 < high < length:
        return [f"{high}^", str(low)]
    if low > high:
        log.lose(kinds.END_SITES, label(feature), of=feature)
        low = high = high or 1
    ends = [(low, part.start), (high, part.end)][:: part.strand or 1]
    if any(type(end) not in (ExactPosition, BeforePosition, AfterPosition) for _, end in ends):
        log.lose(kinds.FUZZY_POSITIONS, label(feature), of=feature)
    return [
        str(number) if type(end) is ExactPosition else f"{sign}{number}"
        for sign, (number, end) in zip("<>", ends, strict=True)
    ]


def _qualifiers(row: Row, *, shares_place: bool) -> Iterator[tuple[str, str]]:
    for name, values in row.qualifiers.items():
        for value in values:
            if name in _EXCEPTIONS:
                yield "exception", _EXCEPTIONS[name]
            elif name == "db_xref" and shares_place and value.startswith("FLYBASE:"):
                # The validator refuses FlyBase's features in one place, as the CDS of isoforms are.
                yield "note", f"{name}: {value}"
            elif name != "translation":
                yield name, value or ("" if name in FLAGS else '""')
