"""Makes a CDS give our protein in ``tbl2asn``, which takes none from the table."""

from __future__ import annotations

from ....genes.coding.coding_sequence import has_exception, same_protein
from ....genes.coding.recoding import RecodedCodon
from ....genes.record_genes import RecordGenes
from ....records.residues import normal_protein
from ....reporting.log import Log, kinds
from .rows import Row

# INSDC has no such exception, and the validator needs it where a CDS skips a base.
_LOW_QUALITY = "low-quality sequence region"


def open_start_without_methionine(cds: Row, log: Log) -> None:
    """The validator reads the first codon of a whole CDS as M, or not at all."""
    has_frame = cds.get("codon_start") not in ("", "1")
    if has_frame or cds.get("translation")[:1] not in ("", "M"):
        if cds.open(five_prime=True):
            log.note(kinds.NO_METHIONINE, cds.name)


def spell_out_exception(cds: Row, genes: RecordGenes, log: Log) -> bool:
    """Name each codon that an exception changes. Tell whether the row then gives the protein."""
    protein = normal_protein(cds.get("translation"))
    if not (protein and has_exception(cds.feature.qualifiers)):
        return True
    if _LOW_QUALITY in cds.feature.qualifiers["exception"]:
        cds.add("exception", _LOW_QUALITY)
    translation = genes.translation_as(cds.feature, cds.as_feature())
    plain = translation.protein
    if not plain or same_protein(plain, protein):
        return True
    if len(plain) == len(protein) + 1 and not translation.end.has_stop:
        protein += "*"
    if len(plain) != len(protein):
        return False
    for number, (read, stored) in enumerate(zip(plain, protein, strict=True)):
        if not same_protein(read, stored):
            begin = translation.coding.frame + 3 * number
            cds.add("transl_except", str(RecodedCodon(cds.chain.cut(begin, begin + 3), stored)))
    # The validator refuses RNA editing beside the codons that it changes.
    cds.move_to_note("exception")
    log.note(kinds.EDITED_CODONS, cds.name)
    return True


def extend_cds(cds: Row, bases: int, genes: RecordGenes, *, five_prime: bool) -> bool:
    """Move an open end outwards, unless that changes the protein. Tell whether it moved."""
    longer = cds.copy(cds.parts)
    longer.extend(bases, five_prime=five_prime)
    if five_prime:
        codon_start = int(cds.get("codon_start") or 1) + bases
        if codon_start > 3:
            return False
        longer.qualifiers["codon_start"] = [str(codon_start)]
    before = genes.translation_as(cds.feature, cds.as_feature())
    after = genes.translation_as(cds.feature, longer.as_feature())
    if (before.protein, before.end.has_stop) != (after.protein, after.end.has_stop):
        return False
    cds.parts, cds.qualifiers = longer.parts, longer.qualifiers
    return True
