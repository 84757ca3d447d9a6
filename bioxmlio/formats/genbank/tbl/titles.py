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
from ....records.sequences import description_of, is_known_organism
from ..standard_names import in_insdc_words


def with_source_in_title(records: Iterable[SeqRecord]) -> Iterator[SeqRecord]:
    """Add what a title lacks of the source, and give it the genetic code of the CDS."""
    for record in records:
        title = description_of(record)
        stated = modifiers_in(title)
        facts = {key: text for key, text in _source_of(record) if key not in stated}
        facts |= _codes_of(record)
        if facts:
            record = copy(record)
            record.description = with_modifiers(title, facts)
        yield record


def organism_of(record: SeqRecord) -> str:
    """Return the organism that the title will have, if any."""
    organisms = [
        modifiers_in(description_of(record)).get("organism", ""),
        str(annotations_of(record).get("organism")),
        *(first(one.qualifiers, "organism") for one in record.features if describes_sequence(one)),
    ]
    return next(filter(is_known_organism, organisms), "")


def organelle_of(record: SeqRecord) -> str:
    """Return the ``location`` that the title will have, if that is an organelle."""
    if stated := modifiers_in(description_of(record)).get("location", "").lower():
        return "" if stated in ("genomic", "plasmid", "macronuclear", "proviral") else stated
    for source in filter(describes_sequence, record.features):
        if organelle := first(in_insdc_words(source.qualifiers, "source"), "organelle"):
            return organelle.rpartition(":")[2]
    return ""


def _source_of(record: SeqRecord) -> Iterator[tuple[str, str]]:
    if organism := organism_of(record):
        yield "organism", organism
        if annotations_of(record).get("topology") == "circular":
            yield "topology", "circular"
    if organelle := organelle_of(record):
        yield "location", organelle


def _codes_of(record: SeqRecord) -> dict[str, str]:
    """Return the keys that state the code, unless the CDS have several or nothing states one."""
    stated, organelle = RecordGenes(record, record.features).stated_codes(), organelle_of(record)
    codes = {code or "1" for code in stated}
    # For an organelle that states none, tbl2asn would take another code than we did.
    if len(codes) != 1 or not (any(stated) or organelle):
        return {}
    key = CODE_KEYS.get(organelle, "gcode")
    # Version 25.3 passes over pgcode, and reads a plastid by gcode.
    return dict.fromkeys([key, "gcode"] if key == "pgcode" else [key], codes.pop())
