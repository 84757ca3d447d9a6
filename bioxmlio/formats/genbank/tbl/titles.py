"""The FASTA titles that go with the table. ``tbl2asn`` takes the source and the code from them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from copy import copy

from Bio.SeqRecord import SeqRecord

from ....genes.record_genes import RecordGenes
from ....records.default_code import CODE_KEYS
from ....records.fasta_text import modifiers_in, with_modifiers
from ....records.feature_types import describes_sequence
from ....records.features import annotations_of, first
from ....records.sequences import description_of, is_known_organism, stated_organism
from ..source import divisions_by_taxa
from ..standard_names import in_insdc_words

EUKARYOTE, PROKARYOTE = "eukaryote", "prokaryote"
_DOMAINS = {"BCT": PROKARYOTE, **dict.fromkeys("PRI ROD MAM VRT INV PLN".split(), EUKARYOTE)}
_EUKARYOTIC_CODES = "6 10 12 26 27 28 29 30 31".split()
_PROKARYOTIC_CODES = ("11", "25")


def with_source_in_title(records: Iterable[SeqRecord]) -> Iterator[SeqRecord]:
    """Add what a title lacks of the source, and give it the genetic code of the CDS."""
    for record in records:
        title = description_of(record)
        stated, genes = modifiers_in(title), RecordGenes(record, record.features)
        facts = {key: text for key, text in _source_of(genes) if key not in stated}
        facts |= _codes_of(genes)
        if facts:
            record = copy(record)
            record.description = with_modifiers(title, facts)
        yield record


def organism_of(record: SeqRecord) -> str:
    """Return the organism that the title will have, if any."""
    in_title = modifiers_in(description_of(record)).get("organism", "")
    return in_title if is_known_organism(in_title) else stated_organism(record, record.features)


def organelle_of(record: SeqRecord) -> str:
    """Return the ``location`` that the title will have, if that is an organelle."""
    if stated := modifiers_in(description_of(record)).get("location", "").lower():
        return "" if stated in ("genomic", "plasmid", "macronuclear", "proviral") else stated
    for source in filter(describes_sequence, record.features):
        if organelle := first(in_insdc_words(source.qualifiers, "source"), "organelle"):
            return organelle.rpartition(":")[2]
    return ""


def domain_of(genes: RecordGenes) -> str:
    """Tell a eukaryote from a prokaryote by its lineage or its genus, or else by its code."""
    record = genes.record
    lineage = modifiers_in(description_of(record)).get("lineage", "")
    if "Eukaryota" in lineage:
        return EUKARYOTE
    if divisions := divisions_by_taxa(record, organism_of(record)):
        return _DOMAINS.get(divisions[0][0], "")
    if genes.shared_code() in _EUKARYOTIC_CODES:
        return EUKARYOTE
    is_bacterial = genes.shared_code() in _PROKARYOTIC_CODES and not organelle_of(record)
    return PROKARYOTE if is_bacterial else ""


def _source_of(genes: RecordGenes) -> Iterator[tuple[str, str]]:
    record = genes.record
    if organism := organism_of(record):
        yield "organism", organism
        if annotations_of(record).get("topology") == "circular":
            yield "topology", "circular"
    if organelle := organelle_of(record):
        yield "location", organelle
    # Without the network, tbl2asn judges the CDS of most organisms as a bacterium's.
    if genes.stated_codes and domain_of(genes) == EUKARYOTE:
        taxa = list(map(str, annotations_of(record).get("taxonomy", ())))
        yield "lineage", "; ".join(taxa) if "Eukaryota" in taxa else "Eukaryota"


def _codes_of(genes: RecordGenes) -> dict[str, str]:
    """Return the keys that state the code, unless the CDS have several or nothing states one."""
    stated, organelle = genes.stated_codes, organelle_of(genes.record)
    codes = {code or "1" for code in stated}
    # For an organelle that states none, tbl2asn would take another code than we did.
    if len(codes) != 1 or not (any(stated) or organelle):
        return {}
    key = CODE_KEYS.get(organelle, "gcode")
    # Version 25.3 passes over pgcode, and reads a plastid by gcode.
    return dict.fromkeys([key, "gcode"] if key == "pgcode" else [key], codes.pop())
