"""Qualifiers such as ``inference`` and ``exception``, as NCBI's validator takes them."""

from __future__ import annotations

import re

from ....genes.coding.coding_sequence import has_exception, same_protein
from ....genes.coding.recoding import RecodedCodon
from ....genes.record_genes import RecordGenes
from ....records.residues import normal_protein
from ....reporting.log import Log, kinds
from .products import EC_NUMBER, says_nothing
from .rows import Row

# INSDC has no such exception, and the validator needs it where a CDS skips a base.
_LOW_QUALITY = "low-quality sequence region"
_NAMED_EC_NUMBER = re.compile(rf"\bEC[ :]{{0,2}}({EC_NUMBER.pattern})(?![0-9.]*[0-9])")
_ACCESSION = (
    r"(?:RefSeq:[A-Z]{2}_[A-Z]*[0-9]+\.[0-9]+"
    r"|(?:INSD|GenBank|EMBL|DDBJ):[A-Z]{1,6}[0-9]{5,}\.[0-9]+"
    r"|(?:UniProt|UniProtKB|SwissProt|KEGG):[^\s,]+)"
)
_ACCESSIONS = rf"{_ACCESSION}(?:,{_ACCESSION})*"
_INFERENCE = re.compile(
    r"(?:(?:COORDINATES|DESCRIPTION|EXISTENCE): ?)?(?:"
    r"(?:ab initio prediction|profile|nucleotide motif|protein motif): ?\S+"
    rf"|alignment: ?[^\s:]+(?::[^\s:]+(?::{_ACCESSIONS})?)?"
    r"|similar to (?:(?:AA |DNA )?sequence|RNA sequence(?:, (?:mRNA|EST|other RNA))?)"
    rf"(?: \(same species\))?: ?{_ACCESSIONS})"
)


def mend_qualifiers(row: Row, log: Log) -> None:
    """Make a note of each value that the validator refuses, and add those that only it demands."""
    qualifiers = row.qualifiers
    invalid = [text for text in qualifiers.get("inference", ()) if not _INFERENCE.fullmatch(text)]
    if invalid:
        qualifiers["inference"] = [text for text in qualifiers["inference"] if text not in invalid]
        row.add("note", *(f"inference: {text}" for text in invalid))
        log.note(kinds.MOVED_TO_NOTE, f"the inference {invalid[0]}", len(invalid))
    if "old_locus_tag" in qualifiers:
        tags = [tag.strip() for text in qualifiers["old_locus_tag"] for tag in text.split(",")]
        qualifiers["old_locus_tag"] = list(filter(None, tags))
    if row.get("satellite").startswith("microsatellite"):
        row.add("rpt_type", "tandem")
    is_bare = row.key in ("misc_feature", "repeat_region") and not any(qualifiers.values())
    if is_bare or (row.get("regulatory_class") == "other" and not row.get("note")):
        row.add("note", str(row.feature.type).replace("_", " "))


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


def settle_ec_numbers(cds: Row, gene: Row | None, log: Log) -> None:
    """Give a CDS the EC numbers that its notes name. A protein without a name may have none."""
    notes = cds.qualifiers.get("note", [])
    named = [number for note in notes for number in _NAMED_EC_NUMBER.findall(note)]
    if says_nothing(cds.get("product")):
        cds.move_to_note("EC_number")
    elif named:
        cds.add("EC_number", *named)
    # The validator takes any such number in the note of a CDS for an EC number that is misplaced.
    refused = [note for note in cds.qualifiers.get("note", ()) if EC_NUMBER.search(note)]
    if refused and gene is not None and not cds.get("EC_number"):
        cds.qualifiers["note"] = [note for note in cds.qualifiers["note"] if note not in refused]
        gene.add("note", *refused)
        log.note(kinds.MOVED_TO_NOTE, f"what looks like an EC number of {cds.name}, on its gene")
