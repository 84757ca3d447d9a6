"""Gives a CDS that was moved in our GFF3 its new protein, in place of the one in its row."""

from __future__ import annotations

from collections.abc import Iterable

from Bio.SeqFeature import SeqFeature
from Bio.SeqRecord import SeqRecord

from ..errors import Log
from ..genes.checks import check_proteins
from ..genes.coding.translation import Translation
from ..records.features import first
from ..records.locations import to_text
from ..verdicts import Verdicts
from .edits import checksum
from .header import Header


def coding_checksum(features: Iterable[SeqFeature]) -> str:
    """Sum up where the CDS that have a protein lie. With none, give nothing."""
    places = [
        (to_text(one.location), first(one.qualifiers, "codon_start"))
        for one in features
        if one.type == "CDS" and first(one.qualifiers, "translation")
    ]
    return checksum(sorted(places)) if places else ""


def check_edited_proteins(
    record: SeqRecord, header: Header | None, verdicts: Verdicts, log: Log
) -> None:
    """A CDS that was contradicted when we wrote it comes back as it was, unless some CDS moved."""
    contradicted = [one for one in check_proteins(record, verdicts, log) if one.verdict is False]
    if not contradicted:
        return
    if header and header["version"] >= 3:
        if header.get("coding") == coding_checksum(record.features):
            return
    else:
        contradicted = list(filter(_has_other_length, contradicted))
    for translation in contradicted:
        qualifiers = translation.coding.feature.qualifiers
        if translation.protein:
            qualifiers["stored_translation"] = qualifiers["translation"]
            qualifiers["translation"] = [translation.protein]


def _has_other_length(translation: Translation) -> bool:
    """Without a checksum, only this shows that a CDS has moved."""
    return len(translation.whole_codons) != len(translation.coding.stored)
