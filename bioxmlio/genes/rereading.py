"""Reads the CDS of a finished record again, once an option or another input has told more.

A file's reader has the residues and the genetic code before it completes a gene.
"""

from __future__ import annotations

from Bio.SeqFeature import SeqFeature
from Bio.SeqRecord import SeqRecord

from ..records.clipping import at_full_span
from ..records.default_code import DEFAULT_CODE, offer_code
from ..records.features import annotations_of, first, label
from ..records.locations import is_open
from ..reporting.findings import Verdicts
from ..reporting.log import Log
from .checks import state_default_code
from .coding.coding_sequence import PROTEIN_ORIGIN, is_worked_out, mark_as_worked_out
from .coding.exons import ExonChain
from .record_genes import RecordGenes
from .rederivation import Rederiver


def read_cds_again(record: SeqRecord, verdicts: Verdicts, log: Log) -> None:
    """Read each CDS with the residues or the code just supplied, and change it in place."""
    has_new_residues = record.id in verdicts.fasta_of
    if not (has_new_residues or DEFAULT_CODE in record.annotations):
        return
    coding = [
        cds
        for cds in record.features
        if cds.type == "CDS" and id(cds) not in verdicts.given and at_full_span(cds, record) is cds
    ]
    recoded = _translated_without_code(record, coding)
    state_default_code(record, verdicts)
    genes, rederiver = RecordGenes(record, record.features), Rederiver(record, log)
    # GAME says only where a CDS starts, so its end rests on the residues and the code too.
    is_of_game = "game" in record.annotations
    for cds in coding:
        qualifiers, transcript = cds.qualifiers, genes.lineage(cds).transcript
        is_endless = has_new_residues and is_open(cds.location, five_prime=False)
        if id(cds) not in recoded and not (is_endless and "translation" not in qualifiers):
            continue
        if transcript is not None and is_of_game and "stored_translation" not in qualifiers:
            rederiver.follow_exons(cds, ExonChain.of_feature(transcript))
        if id(cds) in recoded:
            _translate_again(cds, genes, log)


def renew_own_proteins(record: SeqRecord, coding: list[SeqFeature]) -> None:
    """Work out again our proteins of some CDS, to which another input has added what it knows."""
    genes = RecordGenes(record, record.features)
    for cds in [cds for cds in coding if is_worked_out(cds.qualifiers)]:
        if genes.lineage(cds).is_pseudo():
            del cds.qualifiers["translation"], cds.qualifiers[PROTEIN_ORIGIN]
        elif (translation := genes.translation(cds)) and translation.protein:
            _translate_again(cds, genes, Log())


def _translated_without_code(record: SeqRecord, coding: list[SeqFeature]) -> set[int]:
    """Return the CDS that have our protein by the standard code, if another is on offer.

    One that no longer fits its residues is not among them, and so is still contradicted.
    """
    if not (code := annotations_of(record).pop(DEFAULT_CODE, "")):
        return set()
    genes, found = RecordGenes(record, record.features), set()
    for cds in coding:
        is_ours = is_worked_out(cds.qualifiers) or "stored_translation" in cds.qualifiers
        translation = genes.translation(cds) if is_ours and not genes.stated_code(cds) else None
        if translation and translation.protein == first(cds.qualifiers, "translation"):
            found.add(id(cds))
    offer_code(record, code)
    return found


def _translate_again(cds: SeqFeature, genes: RecordGenes, log: Log) -> None:
    qualifiers = cds.qualifiers
    qualifiers.pop(PROTEIN_ORIGIN, None)
    stored = qualifiers.pop("stored_translation", [])
    qualifiers["translation"] = stored
    translation = genes.translation(cds)
    assert translation, "it has been read before"
    if stored and translation.verdict is not False:
        return
    qualifiers["translation"] = [translation.protein]
    if stored:
        qualifiers["stored_translation"] = stored
        return
    mark_as_worked_out(qualifiers)
    for kind, detail in translation.warnings.items():
        log.warn(kind, detail, feature=label(cds))
