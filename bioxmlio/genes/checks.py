"""Checks the genes and stored proteins of a finished record, whatever its format was."""

from __future__ import annotations

from collections import Counter
from collections.abc import Container

from Bio.SeqFeature import SeqFeature
from Bio.SeqRecord import SeqRecord

from ..errors import CodingChecks, Log
from ..records.clipping import UNPLACED, whole_features
from ..records.default_code import DEFAULT_CODE
from ..records.feature_types import MATCHES
from ..records.features import annotations_of, copied, first, label
from ..verdicts import Verdicts
from .coding.code_advice import advise_on_code
from .coding.coding_sequence import has_exception
from .coding.genetic_codes import UNKNOWN_CODE, code_number
from .coding.translation import MISMATCH, NO_STOP, UNEDITED, Translation, protein_difference
from .problems import problems_of_structure
from .record_genes import RecordGenes


def check_proteins(
    record: SeqRecord, verdicts: Verdicts, log: Log, only: Container[int] | None = None
) -> list[Translation]:
    """Warn of each CDS that does not give its ``translation``, unless it was checked before.

    ``only`` chooses some, by their identity. The result has those that were read.
    """
    state_default_code(record)
    genes = RecordGenes(record, record.features)
    translations = []
    for feature in record.features:
        is_wanted = feature.type == "CDS" and (only is None or id(feature) in only)
        if is_wanted and id(feature) not in verdicts.given:
            is_confirmed, detail, translation = genes.verdict(feature)
            verdicts.give(feature, is_confirmed)
            if translation:
                translations.append(translation)
            # A reader that set a stored protein aside has said so, unless it had to wait.
            if log.coding is not None or id(feature) in verdicts.postponed:
                detail = detail or _of_protein_set_aside(feature)
            if detail:
                line = log.lines.get((record.id, feature.id))
                log.warn(MISMATCH, detail, line, label(feature), severity="error", by_name=True)
    if translations and genes.bases:
        advise_on_code(translations, record, genes.bases, verdicts, log)
    return translations


def _of_protein_set_aside(cds: SeqFeature) -> str:
    stored = first(cds.qualifiers, "stored_translation")
    return stored and protein_difference(first(cds.qualifiers, "translation"), stored)


def state_default_code(record: SeqRecord) -> None:
    """Move a record's default genetic code to each CDS that has no other."""
    if code := annotations_of(record).pop(DEFAULT_CODE, ""):
        genes = RecordGenes(record, record.features)
        for feature in record.features:
            if feature.type == "CDS" and not genes.stated_code(feature):
                feature.qualifiers["transl_table"] = [code]


def count_verdicts(record: SeqRecord, verdicts: Verdicts, log: Log) -> SeqRecord:
    """Check a record as its reader gave it, and add its CDS to ``log.coding``, if that is set."""
    state_default_code(record)
    if log.coding is not None:
        check_proteins(record, verdicts, log)
        if not log.validating:
            _check_structure(record, log)
        coding = [one for one in record.features if one.type == "CDS"]
        found = Counter(map(verdicts.take, coding))
        found[None] += sum(one["type"] == "CDS" for one in annotations_of(record).get(UNPLACED, ()))
        log.coding += CodingChecks(found[True], found[False], found[None])
    elif verdicts.postponed:
        check_proteins(record, verdicts, log, only=verdicts.postponed)
    return record


def _check_structure(record: SeqRecord, log: Log) -> None:
    features = [one for one in whole_features(record) if one.type not in MATCHES]
    for finding in problems_of_structure(RecordGenes(record, features)):
        if not finding.is_settled:
            log.warn(finding.kind, finding.detail, feature=label(finding.feature), by_name=True)


def add_translations(genes: RecordGenes, verdicts: Verdicts, log: Log) -> None:
    """Put a copy with its ``translation`` in the place of each CDS that lacks one."""
    translations = []
    for cds in genes.features:
        if cds.type != "CDS" or "translation" in cds.qualifiers or not genes.bases:
            continue
        translation = None if genes.lineage(cds).is_pseudo() else genes.translation(cds)
        if translation and translation.protein:
            genes.replace(cds, _with_protein(cds, translation, genes, log))
            translations.append(translation)
    if translations:
        advise_on_code(translations, genes.record, genes.bases, verdicts, log)


def _with_protein(
    cds: SeqFeature, translation: Translation, genes: RecordGenes, log: Log
) -> SeqFeature:
    cds, code, warnings = copied(cds), genes.stated_code(cds), translation.warnings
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
