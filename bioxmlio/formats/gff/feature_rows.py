"""Reads features that are still rows, as gffutils and bcbio-gff make them, with the GFF3 reader."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from copy import copy, deepcopy

from Bio.SeqFeature import AfterPosition, BeforePosition, ExactPosition, SeqFeature
from Bio.SeqRecord import SeqRecord

from ...records.feature_types import CODONS
from ...records.features import LINKS, first
from ...records.hierarchy import model_numbers
from ...records.locations import parts_of
from ...records.sequences import id_of
from ...reporting.findings import Verdicts
from ...reporting.log import Log, kinds
from .assembly import Landmark
from .gtf import from_gffutils
from .rows import QUALIFIER_FOR, STRANDS, Row, fits_column, is_phase

_SIGNS = {strand: sign for sign, strand in STRANDS.items()}
# bcbio-gff makes one up for a parent that has no row. The reader has its own rule for that.
_MADE_BY_BCBIO = "inferred_parent"
_PHASES = (["0"], ["1"], ["2"])


def with_joined_rows(
    record: SeqRecord, verdicts: Verdicts, log: Log, *, was_nested: bool
) -> SeqRecord:
    """Return a record with links, or a copy in which each gene that was in rows is whole."""
    pieces = [one for one in record.features if one.type == "CDS" and _may_be_piece(one)]
    are_all_rows = was_nested or any(piece.qualifiers.get("phase") in _PHASES for piece in pieces)
    is_row = _find_rows(record.features, pieces, are_all_rows=are_all_rows)
    if not any(is_row):
        return record
    features = [one for one, chosen in zip(record.features, is_row, strict=True) if chosen]
    kept = [one for one, chosen in zip(record.features, is_row, strict=True) if not chosen]
    rows = [row for one in features if one.type != _MADE_BY_BCBIO for row in _rows_of(one)]
    landmark = Landmark(rows, (1, len(record.seq or "")), is_gtf=_are_of_gtf(rows))
    landmark.codons_with_rows = CODONS & {row.type for row in rows}
    for row in rows if landmark.is_gtf else ():
        row.attributes = from_gffutils({k: v for k, v in row.attributes.items() if k not in LINKS})
    result = copy(record)
    result.annotations = deepcopy(record.annotations)
    if landmark.record(id_of(record), "", "", Log()).annotations.get("topology") == "circular":
        result.annotations["topology"] = "circular"
    landmark.is_circular = result.annotations.get("topology") == "circular"
    repairs = Log(log.file)
    landmark.add_features(result, verdicts, repairs)
    if not (are_all_rows or any(map(_is_of_gffutils, features))):
        # They only might have been rows, and the reader has found each to be a CDS of its own.
        if _count_cds(result.features) == _count_cds(features):
            return record
        # A SeqFeature has no phase, and Biopython takes it to begin with a whole codon.
        if all(first(one.qualifiers, "codon_start", "1") == "1" for one in result.features):
            repairs.repairs.pop(kinds.NO_PHASE.text, None)
    log.take(repairs)
    _restore_keys(result.features, features)
    start = is_row.index(True)
    result.features = kept[:start] + result.features + kept[start:]
    return result


def _count_cds(features: list[SeqFeature]) -> int:
    return sum(feature.type == "CDS" for feature in features)


def _may_be_piece(feature: SeqFeature) -> bool:
    """Tell a CDS of one part that may be only a piece. A whole one has its frame or its protein."""
    if len(parts_of(feature.location)) != 1:
        return False
    return _is_of_gffutils(feature) or feature.qualifiers.keys().isdisjoint(
        ("translation", "codon_start")
    )


def _is_of_gffutils(feature: SeqFeature) -> bool:
    """Tell a feature of ``to_seqfeature``, which adds these columns to the qualifiers."""
    return "frame" in feature.qualifiers and "seqid" in feature.qualifiers


def _find_rows(
    features: list[SeqFeature], pieces: list[SeqFeature], *, are_all_rows: bool
) -> list[bool]:
    """Tell of each feature whether its gene is in rows. Any other is finished, and stays."""
    sisters = Counter(name for piece in pieces for name in piece.qualifiers.get("Parent", ()))
    framed = [one for one in features if "frame" in one.qualifiers]
    rows = set(map(id, features if are_all_rows else filter(_is_of_gffutils, framed)))
    for piece in pieces:
        if any(sisters[name] > 1 for name in piece.qualifiers.get("Parent", ())):
            rows.add(id(piece))
    if not rows:
        return []
    model_of = model_numbers(features)
    pairs = list(zip(model_of, features, strict=True))
    models = {model for model, feature in pairs if id(feature) in rows}
    models -= {model for model, feature in pairs if not _fits_in_rows(feature)}
    return [model in models for model in model_of]


def _fits_in_rows(feature: SeqFeature) -> bool:
    parts = parts_of(feature.location)
    return bool(parts) and all(
        type(part.start) in (ExactPosition, BeforePosition)
        and type(part.end) in (ExactPosition, AfterPosition)
        and part.start < part.end
        and not part.ref
        for part in parts
    )


def _rows_of(feature: SeqFeature) -> Iterator[Row]:
    attributes, parts = dict(feature.qualifiers), parts_of(feature.location)
    phase_key = "frame" if _is_of_gffutils(feature) else "phase"
    columns = {}
    for key in ("source", "score", phase_key):
        value = first(attributes, key, ".")
        fits = is_phase(value, attributes) if key == phase_key else fits_column(key, value)
        is_column = (fits or value == ".") and len(attributes.get(key, ())) == 1
        columns[key] = attributes.pop(key)[0] if is_column else "."
    for number, part in enumerate(parts, 1):
        own, start, end = dict(attributes), int(part.start) + 1, int(part.end)
        if len(parts) > 1:
            own |= {
                "ID": own.get("ID") or [f"{feature.type}:{parts[0].start}"],
                "part": [str(number)],
            }
        if type(part.start) is BeforePosition:
            own["start_range"] = [".", str(start)]
        if type(part.end) is AfterPosition:
            own["end_range"] = [str(end), "."]
        source, score, phase = columns.values()
        yield Row(
            source,
            feature.type,
            start,
            end,
            score,
            _SIGNS[part.strand],
            phase if number == 1 else ".",
            own,
        )


def _are_of_gtf(rows: list[Row]) -> bool:
    """Tell GTF rows, which have no IDs. bcbio-gff repeats ``transcript_id`` as ``Parent``."""
    parts = [row.attributes for row in rows if row.type in ("exon", "CDS")]
    return bool(parts) and all(
        "transcript_id" in one
        and "ID" not in one
        and one.get("Parent", one["transcript_id"]) == one["transcript_id"]
        for one in parts
    )


def _restore_keys(features: list[SeqFeature], given: list[SeqFeature]) -> None:
    """Give ``Note`` and ``Dbxref`` the names by which the caller's program knows them."""
    for attribute, key in QUALIFIER_FOR.items():
        if not any(key in feature.qualifiers for feature in given):
            for feature in features:
                if key in feature.qualifiers:
                    feature.qualifiers[attribute] = feature.qualifiers.pop(key)
