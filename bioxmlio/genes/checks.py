"""Checks the CDS of a finished record against their stored proteins, whatever its format was."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from Bio.SeqFeature import SeqFeature
from Bio.SeqRecord import SeqRecord

from ..errors import CodingChecks, Log
from ..records.clipping import UNPLACED
from ..records.feature_types import TRANSCRIPTS
from ..records.features import annotations_of, copied, first, label
from ..records.locations import overlapping
from .model.cds_end import NO_STOP
from .model.gene_models import GeneModels
from .model.genetic_codes import UNKNOWN_CODE, code_number
from .model.proteins import has_exception, stated_protein
from .model.translation import MISMATCH, UNEDITED


class Verdict(NamedTuple):
    """Whether the residues give a CDS's ``translation``, and how they differ if not."""

    is_confirmed: bool | None
    difference: str = ""


def verdict_of(cds: SeqFeature, models: GeneModels) -> Verdict:
    if "stored_translation" in cds.qualifiers:
        return Verdict(False)
    translation = models.translation(cds) if stated_protein(cds.qualifiers) else None
    if translation is None or (has_exception(cds.qualifiers) and not translation.agrees):
        return Verdict(None)
    return Verdict(translation.verdict, translation.warnings.get(MISMATCH, ""))


def check_proteins(record: SeqRecord, log: Log) -> None:
    """Warn of each CDS that does not give its ``translation``, unless it was checked before."""
    models = GeneModels(record, record.features)
    for feature in record.features:
        if feature.type == "CDS" and id(feature) not in log.verdicts:
            is_confirmed, detail = verdict_of(feature, models)
            log.give_verdict(feature, is_confirmed)
            if detail:
                line = log.lines.get((record.id, feature.id))
                log.warn(MISMATCH, detail, line, label(feature), severity="error", by_name=True)


def count_verdicts(record: SeqRecord, log: Log) -> SeqRecord:
    """Add the CDS of a record, as its reader gave it, to ``log.coding`` if that is wanted."""
    if log.coding is not None:
        check_proteins(record, log)
        coding = [one for one in record.features if one.type == "CDS"]
        found = Counter(log.verdicts.pop(id(cds), (cds, None))[1] for cds in coding)
        found[None] += sum(one["type"] == "CDS" for one in annotations_of(record).get(UNPLACED, ()))
        log.coding += CodingChecks(found[True], found[False], found[None])
    return record


def with_translations(record: SeqRecord, features: list[SeqFeature], log: Log) -> list[SeqFeature]:
    """Give the features, with a copy in place of each CDS that lacks its ``translation``."""
    models = GeneModels(record, features)
    return [_translated(one, models, log) if one.type == "CDS" else one for one in features]


def _translated(cds: SeqFeature, models: GeneModels, log: Log) -> SeqFeature:
    if "translation" in cds.qualifiers or not models.bases or models.lineage(cds).is_pseudo():
        return cds
    translation = models.translation(cds)
    if translation is None or not translation.protein:
        return cds
    cds, code, warnings = copied(cds), models.stated_code(cds), translation.warnings
    warnings.pop(NO_STOP, None)
    if number := code_number(code):
        cds.qualifiers.setdefault("transl_table", [str(number)])
    elif code:
        warnings[UNKNOWN_CODE] = repr(code)
    if has_exception(cds.qualifiers):
        warnings[UNEDITED] = first(cds.qualifiers, "exception")
    for kind, detail in warnings.items():
        log.warn(kind, detail, feature=label(cds), by_name=True)
    cds.qualifiers["translation"] = [translation.protein]
    return cds


def with_overlapping_exons(models: GeneModels) -> Iterator[SeqFeature]:
    for feature in models.features:
        if feature.type in TRANSCRIPTS and overlapping(models.transcript(feature).stated_exons):
            yield feature
