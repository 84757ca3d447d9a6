"""Checks the CDS of a finished record against their stored proteins, whatever its format was."""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Iterator
from typing import NamedTuple

from Bio.SeqFeature import SeqFeature
from Bio.SeqRecord import SeqRecord

from ..errors import CodingChecks, Log
from ..records.clipping import UNPLACED
from ..records.default_code import DEFAULT_CODE
from ..records.features import annotations_of, copied, first, label
from ..records.locations import overlapping
from .model.cds_end import NO_STOP
from .model.code_advice import advise_on_code
from .model.gene_models import GeneModels
from .model.genetic_codes import UNKNOWN_CODE, code_number
from .model.proteins import has_exception, stated_protein
from .model.translation import MISMATCH, UNEDITED, Translation


class Verdict(NamedTuple):
    """Whether the residues give a CDS's ``translation``, and how they differ if not."""

    is_confirmed: bool | None
    difference: str = ""
    translation: Translation | None = None


def verdict_of(cds: SeqFeature, models: GeneModels) -> Verdict:
    if "stored_translation" in cds.qualifiers:
        return Verdict(False)
    translation = models.translation(cds) if stated_protein(cds.qualifiers) else None
    if translation is None or (has_exception(cds.qualifiers) and not translation.verdict):
        return Verdict(None)
    return Verdict(translation.verdict, translation.warnings.get(MISMATCH, ""), translation)


def check_proteins(
    record: SeqRecord, log: Log, only: Container[int] | None = None
) -> list[Translation]:
    """Warn of each CDS that does not give its ``translation``, unless it was checked before.

    ``only`` chooses some, by their identity. The result has those that were read.
    """
    state_default_code(record, log)
    models = GeneModels(record, record.features)
    translations = []
    for feature in record.features:
        is_wanted = feature.type == "CDS" and (only is None or id(feature) in only)
        if is_wanted and id(feature) not in log.verdicts:
            is_confirmed, detail, translation = verdict_of(feature, models)
            log.give_verdict(feature, is_confirmed)
            if translation:
                translations.append(translation)
            if detail:
                line = log.lines.get((record.id, feature.id))
                log.warn(MISMATCH, detail, line, label(feature), severity="error", by_name=True)
    if translations:
        advise_on_code(translations, record, models.bases, log)
    return translations


def state_default_code(record: SeqRecord, log: Log) -> None:
    """Move a record's default genetic code to each CDS that has no other."""
    if code := annotations_of(record).pop(DEFAULT_CODE, ""):
        models = GeneModels(record, record.features)
        for feature in record.features:
            if feature.type == "CDS" and not models.stated_code(feature):
                feature.qualifiers["transl_table"] = [code]


def count_verdicts(record: SeqRecord, log: Log) -> SeqRecord:
    """Add the CDS of a record, as its reader gave it, to ``log.coding`` if that is wanted."""
    state_default_code(record, log)
    if log.coding is not None:
        check_proteins(record, log)
        coding = [one for one in record.features if one.type == "CDS"]
        found = Counter(log.verdicts.pop(id(cds), (cds, None))[1] for cds in coding)
        found[None] += sum(one["type"] == "CDS" for one in annotations_of(record).get(UNPLACED, ()))
        log.coding += CodingChecks(found[True], found[False], found[None])
    elif log.to_check:
        check_proteins(record, log, only=log.to_check)
    return record


def with_translations(record: SeqRecord, features: list[SeqFeature], log: Log) -> list[SeqFeature]:
    """Give the features, with a copy in place of each CDS that lacks its ``translation``."""
    models = GeneModels(record, features)
    result, translations = list(features), []
    for index, cds in enumerate(features):
        if cds.type != "CDS" or "translation" in cds.qualifiers or not models.bases:
            continue
        translation = None if models.lineage(cds).is_pseudo() else models.translation(cds)
        if translation and translation.protein:
            result[index] = _with_protein(cds, translation, models, log)
            translations.append(translation)
    if translations:
        advise_on_code(translations, record, models.bases, log)
    return result


def _with_protein(
    cds: SeqFeature, translation: Translation, models: GeneModels, log: Log
) -> SeqFeature:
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
        if models.is_transcript(feature) and overlapping(models.transcript(feature).stated_exons):
            yield feature
