"""Checks the genes and stored proteins of a finished record, whatever its format was."""

from __future__ import annotations

from collections.abc import Container, Iterable
from contextlib import nullcontext

from Bio.SeqFeature import SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord

from ..records.clipping import at_full_spans, frame_of, unplaced_features
from ..records.default_code import DEFAULT_CODE
from ..records.feature_ids import has_made_up_id
from ..records.feature_types import MATCHES
from ..records.features import annotations_of, copied, first, label
from ..records.locations import is_open, parts_of
from ..records.residues import seq_of
from ..reporting.findings import Verdicts
from ..reporting.log import Log, kinds
from ..reporting.report import CodingChecks
from ..streams.source import Input
from .coding.code_advice import advise_on_code
from .coding.coding_sequence import (
    has_exception,
    is_found_orf,
    is_worked_out,
    mark_as_worked_out,
    stated_protein,
)
from .coding.genetic_codes import code_number
from .coding.translation import Translation
from .consistency import check_consistency, check_length
from .problems import problems_of_structure
from .record_genes import RecordGenes, earned, of_protein_set_aside


def check_proteins(
    record: SeqRecord, verdicts: Verdicts, log: Log, only: Container[int] | None = None
) -> list[Translation]:
    """Warn of each CDS that does not give its ``translation``, unless it was checked before.

    ``only`` chooses some by their identity. By default it is those whose stored protein has not
    been set aside. The result has those that were read.
    """
    state_default_code(record, verdicts)
    genes = RecordGenes(record, record.features)
    translations = []
    for cds in [feature for feature in record.features if feature.type == "CDS"]:
        is_wanted = "stored_translation" not in cds.qualifiers if only is None else id(cds) in only
        if is_wanted and id(cds) not in verdicts.given:
            is_confirmed, detail, translation = genes.verdict(cds)
            verdicts.give(cds, is_confirmed)
            if translation:
                translations.append(translation)
            if detail := detail or of_protein_set_aside(cds):
                line = log.lines.get((record.id, cds.id))
                log.warn(kinds.MISMATCH, detail, line, label(cds))
    if translations and genes.bases:
        advise_on_code(translations, record, genes.bases, verdicts, log)
    return translations


def state_default_code(record: SeqRecord, verdicts: Verdicts) -> None:
    """Move a record's default genetic code to each CDS that has no other."""
    if code := annotations_of(record).pop(DEFAULT_CODE, ""):
        verdicts.default_codes[record.id] = code
        genes = RecordGenes(record, record.features)
        for feature in record.features:
            if feature.type == "CDS" and not genes.stated_code(feature):
                feature.qualifiers["transl_table"] = [code]


def check_record(record: SeqRecord, stream: Input) -> None:
    """Check a record as its reader gave it. With ``checks_genes``, check and count every CDS."""
    verdicts = stream.verdicts
    state_default_code(record, verdicts)
    is_callers = not (stream.facts.format or stream.log.validating)
    with stream.log.lenient() if is_callers else nullcontext(stream.log) as log:
        if not stream.facts.format:
            check_length(record, log)
        if is_callers:
            check_consistency(record, verdicts, log)
        if stream.options.checks_genes:
            stream.facts.coding += _counted_verdicts(record, verdicts, log)
            if not (is_callers or log.validating):
                _check_structure(record, log)
        elif verdicts.postponed:
            check_proteins(record, verdicts, log, only=verdicts.postponed)


def _counted_verdicts(record: SeqRecord, verdicts: Verdicts, log: Log) -> CodingChecks:
    coding = [feature for feature in record.features if feature.type == "CDS"]
    check_proteins(record, verdicts, log, only=set(map(id, coding)))
    for cds in coding:
        # Our own GAME is read as it was stored, and earlier releases stored no mark.
        if id(cds) in verdicts.without_protein and stated_protein(cds.qualifiers).strip("X"):
            mark_as_worked_out(cds.qualifiers)
    found = [earned(verdicts.given[id(cds)][1], cds) for cds in coding]
    unchecked = [cds for cds, verdict in zip(coding, found, strict=True) if verdict is None]
    unchecked += [one for one in unplaced_features(record) if one.type == "CDS"]
    reasons = _reasons_for(unchecked, record)
    return CodingChecks(found.count(True), found.count(False), len(unchecked), reasons)


def _reasons_for(unchecked: list[SeqFeature], record: SeqRecord) -> tuple[int, int, int]:
    """Count those with no stored protein, those without residues, and those of ``find_cds``."""
    known = seq_of(record).defined_ranges
    no_protein = no_residues = found = 0
    for cds in unchecked:
        if is_found_orf(cds.qualifiers):
            found += 1
        elif is_worked_out(cds.qualifiers) or not stated_protein(cds.qualifiers):
            no_protein += 1
        elif not all(_is_known(part, known) for part in parts_of(cds.location)):
            no_residues += 1
    return no_protein, no_residues, found


def _is_known(part: SimpleLocation, known: Iterable[tuple[int, int]]) -> bool:
    return not part.ref and any(start <= part.start and part.end <= end for start, end in known)


def _check_structure(record: SeqRecord, log: Log) -> None:
    features = [
        one for one in at_full_spans(list(record.features), record) if one.type not in MATCHES
    ]
    for finding in problems_of_structure(RecordGenes(record, features)):
        if not finding.is_settled:
            log.warn(finding.kind, finding.detail, feature=label(finding.feature))


class SplitCdsCheck:
    """Sees the records of one file, and warns of a CDS whose ID joins rows on two of them.

    Many files use an ID again on each sequence, so one half must lack its stop codon, or else both
    must have no parent and no protein.
    """

    def __init__(self, log: Log) -> None:
        self._log = log
        # By its ID, the sequence of each CDS that may lack its start, and of each that has no stop.
        self._without_start: dict[str, str] = {}
        self._without_stop: dict[str, str] = {}

    def see(self, record: SeqRecord) -> None:
        for cds in record.features:
            if cds.type == "CDS" and "ID" in cds.qualifiers and cds.location is not None:
                self._check(cds, str(record.id))

    def _check(self, cds: SeqFeature, sequence: str) -> None:
        name, protein = first(cds.qualifiers, "ID"), first(cds.qualifiers, "translation")
        if protein:
            lacks_start = not protein.startswith("M")
            lacks_stop = len(cds) - frame_of(cds) < 3 * len(protein) + 3
        else:
            lacks_start = lacks_stop = "Parent" not in cds.qualifiers
        lacks_stop = lacks_stop and not is_open(cds.location, five_prime=False)
        other = self._without_stop.get(name) or (lacks_stop and self._without_start.get(name))
        if other and other != sequence and not has_made_up_id(cds):
            self._log.warn(kinds.CDS_ON_TWO_SEQUENCES, f"on {other} and {sequence}", feature=name)
        elif lacks_stop:
            self._without_stop[name] = sequence
        elif lacks_start:
            self._without_start[name] = sequence


def add_translations(genes: RecordGenes, verdicts: Verdicts, log: Log) -> None:
    """Put a copy with its ``translation`` in the place of each CDS that lacks one."""
    translations = []
    for cds in genes.features:
        if cds.type != "CDS" or "translation" in cds.qualifiers or not genes.bases:
            continue
        translation = None if genes.lineage(cds).is_pseudo() else genes.translation(cds)
        if translation and translation.protein:
            translated = _with_protein(cds, translation, genes, log)
            genes.replace(cds, translated)
            log.declare_copy(cds, translated)
            translations.append(translation)
    if translations:
        advise_on_code(translations, genes.record, genes.bases, verdicts, log)


def _with_protein(
    cds: SeqFeature, translation: Translation, genes: RecordGenes, log: Log
) -> SeqFeature:
    cds, code, warnings = copied(cds), genes.stated_code(cds), translation.warnings
    warnings.pop(kinds.NO_STOP, None)
    if number := code_number(code):
        cds.qualifiers.setdefault("transl_table", [str(number)])
    elif code:
        warnings[kinds.UNKNOWN_CODE] = repr(code)
    if has_exception(cds.qualifiers):
        warnings[kinds.UNEDITED] = first(cds.qualifiers, "exception")
    for kind, detail in warnings.items():
        log.warn(kind, detail, feature=label(cds))
    cds.qualifiers["translation"] = [translation.protein]
    mark_as_worked_out(cds.qualifiers)
    return cds
