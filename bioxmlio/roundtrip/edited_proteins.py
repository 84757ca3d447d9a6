"""Tells a CDS that was moved in a file of ours from one whose protein was edited by hand.

A record's header has two checksums for each CDS with a protein: of its place, and of that protein.
"""

from __future__ import annotations

import zlib
from base64 import b64encode
from collections import Counter
from collections.abc import Iterable
from functools import cached_property

from Bio.SeqFeature import SeqFeature
from Bio.SeqRecord import SeqRecord

from ..genes.checks import state_default_code
from ..genes.coding.exons import ExonChain
from ..genes.coding.translation import Translation
from ..genes.record_genes import RecordGenes
from ..records.clipping import frame_of
from ..records.features import annotations_of, first, label
from ..records.locations import to_text
from ..records.residues import normal_protein
from ..records.sequences import SEQUENCES, product_name
from ..reporting.findings import Verdicts
from ..reporting.log import Log, kinds
from .edits import checksum
from .header import PROTEINS, Header

STORED = "stored_translation"
_DIGITS = 6


def add_protein_checksums(header: Header, features: Iterable[SeqFeature]) -> None:
    sums = [_of_place(cds) + _of_protein(cds) for cds in _with_proteins(features)]
    if sums:
        header[PROTEINS] = "".join(sorted(sums))


def _with_proteins(features: Iterable[SeqFeature]) -> list[SeqFeature]:
    return [one for one in features if one.type == "CDS" and _protein(one)]


def _protein(cds: SeqFeature) -> str:
    return first(cds.qualifiers, STORED) or first(cds.qualifiers, "translation")


def _short_checksum(text: str) -> str:
    number = zlib.crc32(text.encode(errors="replace"))
    return b64encode(number.to_bytes(4, "big"))[:_DIGITS].decode()


def _of_protein(cds: SeqFeature) -> str:
    return _short_checksum(_protein(cds))


def _of_place(cds: SeqFeature) -> str:
    """Sum up all that the protein depends on, but for the residues."""
    numbers = [frame_of(cds), *(number for part in ExonChain.of_feature(cds) for number in part)]
    rules = [first(cds.qualifiers, "transl_table"), *cds.qualifiers.get("transl_except", ())]
    return _short_checksum(" ".join([*map(str, numbers), *rules]))


class WrittenProteins:
    """What a record's header says of the proteins that we wrote."""

    def __init__(self, header: Header | None) -> None:
        self._header = header or {"version": 1}

    @cached_property
    def _pairs(self) -> Counter[tuple[str, str]]:
        text = self._header.get(PROTEINS, "")
        sums = [text[at : at + _DIGITS] for at in range(0, len(text), _DIGITS)]
        return Counter(zip(sums[::2], sums[1::2], strict=False))

    @cached_property
    def _places(self) -> Counter[str]:
        return Counter(place for place, _ in self._pairs.elements())

    @cached_property
    def _proteins(self) -> set[str]:
        return {protein for _, protein in self._pairs}

    def follow_edits(
        self, record: SeqRecord, verdicts: Verdicts, log: Log, *, has_peptides: bool = False
    ) -> None:
        """Give each moved CDS its new protein. One that was edited by hand stays.

        A format that ``has_peptides`` stores a protein as a sequence.
        """
        if PROTEINS not in self._header:
            return
        coding = _with_proteins(record.features)
        if has_peptides:
            for cds in coding:
                self._take_edited_peptide(cds, record)
        sums = [(_of_place(cds), _of_protein(cds)) for cds in coding]
        at_place = Counter(place for place, _ in sums)
        moved = []
        for cds, (place, protein) in zip(coding, sums, strict=True):
            if (place, protein) in self._pairs:
                continue
            # A place that another isoform has too is new only if one more CDS lies there.
            if protein in self._proteins and at_place[place] > self._places[place]:
                moved.append(cds)
            elif has_peptides and STORED in cds.qualifiers:
                # The reader has checked it, and put the protein of the residues in its place.
                cds.qualifiers["translation"] = cds.qualifiers.pop(STORED)
            elif has_peptides:
                verdicts.postpone(cds)
        if moved:
            state_default_code(record, verdicts)
            genes = RecordGenes(record, record.features)
            for cds in moved:
                _renew(cds, genes, verdicts, log)

    def _take_edited_peptide(self, cds: SeqFeature, record: SeqRecord) -> None:
        """A CDS may have its protein as a property too, and only one of the two was edited."""
        entry = annotations_of(record).get(SEQUENCES, {}).get(product_name(cds), {})
        peptide = normal_protein(entry.get("residues") or "")
        if not peptide or entry.get("molecule_type") != "protein" or STORED in cds.qualifiers:
            return
        is_new = _short_checksum(peptide) not in self._proteins
        if (
            is_new
            and peptide != normal_protein(_protein(cds))
            and _of_protein(cds) in self._proteins
        ):
            cds.qualifiers["translation"] = [peptide]

    def follow_edits_of_old_gff3(self, record: SeqRecord, read: list[Translation]) -> None:
        """Version 3 had one checksum for all CDS, and before that only a length shows a move."""
        contradicted = [one for one in read if one.verdict is False]
        version = self._header["version"]
        if not contradicted or version > 3:
            return
        if version == 3 and self._header.get("coding") == _checksum_of_version_3(record):
            return
        for translation in contradicted:
            has_moved = version == 3 or _has_other_length(translation)
            if has_moved and (translation.protein or version == 3):
                _replace_protein(translation.coding.feature, translation.protein)


def _renew(cds: SeqFeature, genes: RecordGenes, verdicts: Verdicts, log: Log) -> None:
    translation = genes.translation(cds)
    protein = translation.protein if translation else ""
    if translation and protein and translation.verdict is not False:
        return
    _replace_protein(cds, protein)
    verdicts.give(cds, False)
    verdicts.postponed.discard(id(cds))
    kind, detail = kinds.MOVED_CDS, ""
    if translation and protein:
        kind, detail = kinds.MISMATCH, translation.warnings[kinds.MISMATCH]
    line = log.lines.get((genes.record.id, cds.id))
    log.warn(kind, detail, line, label(cds))


def _replace_protein(cds: SeqFeature, protein: str) -> None:
    if old := cds.qualifiers.pop("translation", None):
        cds.qualifiers.setdefault(STORED, old)
    if protein:
        cds.qualifiers["translation"] = [protein]


def _checksum_of_version_3(record: SeqRecord) -> str:
    places = [
        (to_text(one.location), first(one.qualifiers, "codon_start"))
        for one in record.features
        if one.type == "CDS" and first(one.qualifiers, "translation")
    ]
    return checksum(sorted(places))


def _has_other_length(translation: Translation) -> bool:
    return len(translation.whole_codons) != len(translation.coding.stored)
