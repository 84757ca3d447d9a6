"""Writes NCBI's five-column feature table, and the FASTA titles that go with it.

It has the features of standard GenBank. NCBI's ``tbl2asn`` makes the proteins and the source.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from copy import copy

from Bio.SeqFeature import AfterPosition, BeforePosition, ExactPosition, SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord

from ...genes.checks import add_translations
from ...genes.record_genes import RecordGenes
from ...records.clipping import placed_features
from ...records.feature_types import describes_sequence
from ...records.features import annotations_of, first, label
from ...records.locations import has_remote_parts, local_parts
from ...records.ontology import FLAGS
from ...records.placement import PLACEMENTS
from ...records.sequences import description_of, is_known_organism
from ...reporting.findings import Verdicts
from ...reporting.log import Log, kinds
from ...roundtrip.header import report_all_but_features
from ...streams.target import Write
from .header import molecule_of
from .source import with_source_first
from .standard import place_of, standard_entries
from .standard_names import LocusTags
from .table import Entry

# GenBank's flags that the table states as exceptions.
_EXCEPTIONS = {"trans_splicing": "trans-splicing", "ribosomal_slippage": "ribosomal slippage"}
# The validator wants these to be ids of its own, and pairs mRNA and CDS by them.
_ACCESSIONS = ("protein_id", "transcript_id")


def write(records: Iterable[SeqRecord], out: Write, log: Log) -> Iterator[int]:
    """Yield the number of each record's features as it is written."""
    verdicts, tags = Verdicts(), LocusTags()
    for record in records:
        features = with_source_first(record, placed_features(record, log), molecule_of(record))
        genes = RecordGenes(record, features)
        add_translations(genes, verdicts, log)
        entries = standard_entries(genes, tags, log)
        if len(record):
            _report_source(entries.pop(0), log)
        out(f">Feature {record.id}\n")
        places = list(map(place_of, entries))
        counts = Counter(places)
        for entry, place in zip(entries, places, strict=True):
            lines = list(_place_lines(entry, len(record), log))
            for name, value in _qualifiers(entry, log, shares_place=counts[place] > 1):
                lines.append(f"\t\t\t{name}\t{value}".rstrip())
            out("".join(f"{line}\n" for line in lines))
        report_all_but_features(record, log, held=("organism", "topology", PLACEMENTS))
        yield len(entries)


def _report_source(source: Entry, log: Log) -> None:
    if others := source.qualifiers.keys() - {"organism", "mol_type", "organelle"}:
        log.lose(kinds.SOURCE_QUALIFIERS, ", ".join(sorted(others)), len(others), of=source.feature)


def _place_lines(entry: Entry, length: int, log: Log) -> Iterator[str]:
    feature = entry.feature
    if has_remote_parts(feature.location):
        log.lose(kinds.REMOTE_PARTS, label(feature), of=feature)
    for number, part in enumerate(local_parts(feature.location)):
        columns = [*_ends(part, length, feature, log), "" if number else entry.key]
        if not number and _lacks_methionine(entry) and not columns[0].startswith("<"):
            log.note(kinds.NO_METHIONINE, label(feature))
            columns[0] = f"<{columns[0]}"
        # One base cannot show its strand by the order of its ends.
        if part.strand == -1 and len(part) == 1:
            columns += ["", "", "minus"]
        yield "\t".join(columns).rstrip()
    if getattr(feature.location, "operator", "join") == "order":
        yield "\t\t\torder"


def _lacks_methionine(entry: Entry) -> bool:
    """The validator reads the first codon of a whole CDS as M, or not at all."""
    return entry.key == "CDS" and not first(entry.qualifiers, "translation", "M").startswith("M")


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


def _qualifiers(entry: Entry, log: Log, *, shares_place: bool) -> Iterator[tuple[str, str]]:
    tag = first(entry.qualifiers, "locus_tag")
    for name, values in entry.qualifiers.items():
        for value in values:
            if name in _EXCEPTIONS:
                yield "exception", _EXCEPTIONS[name]
            elif name in _ACCESSIONS:
                yield "note", f"{name}: {value}"
            elif name == "db_xref" and shares_place and value.startswith("FLYBASE:"):
                # The validator refuses FlyBase's features in one place, as the CDS of isoforms are.
                yield "note", f"{name}: {value}"
            elif name == "gene" and tag and (value == tag or entry.key != "gene"):
                # The validator refuses a name that is the tag, and a tag is enough to find a gene.
                continue
            elif name != "translation":
                yield name, value or ("" if name in FLAGS else '""')
            elif "exception" in entry.qualifiers:
                log.lose(kinds.EXCEPTION_PROTEIN, label(entry.feature), of=entry.feature)


def with_source_in_title(records: Iterable[SeqRecord]) -> Iterator[SeqRecord]:
    """Add what ``tbl2asn`` takes from a FASTA title, unless the title has it."""
    for record in records:
        title = description_of(record)
        facts = [f"[{key}={text}]" for key, text in _source_of(record) if f"[{key}=" not in title]
        if facts:
            record = copy(record)
            record.description = " ".join([title, *facts]).strip()
        yield record


def _source_of(record: SeqRecord) -> Iterator[tuple[str, str]]:
    """Nothing else is of use without the organism."""
    annotations = annotations_of(record)
    sources = [one.qualifiers for one in record.features if describes_sequence(one)]
    organisms = [str(annotations.get("organism")), *(first(one, "organism") for one in sources)]
    if not (organism := next(filter(is_known_organism, organisms), "")):
        return
    yield "organism", organism.replace("[", "(").replace("]", ")")
    if annotations.get("topology") == "circular":
        yield "topology", "circular"
    if organelle := next(filter(None, (first(one, "organelle") for one in sources)), ""):
        yield "location", organelle.rpartition(":")[2]
    coding = [one for one in record.features if one.type == "CDS"]
    codes = {first(one.qualifiers, "transl_table", "1") for one in coding}
    if len(codes) == 1 and codes != {"1"}:
        yield "gcode", codes.pop()
