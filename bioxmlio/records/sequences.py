"""A sequence as a file describes it, and its place in a record.

An annotated sequence becomes a record. Any other (a transcript, a peptide, the subject of a
hit) becomes an entry of plain data in ``annotations_of(record)["sequences"]``.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from Bio.Seq import Seq
from Bio.SeqFeature import SeqFeature
from Bio.SeqRecord import SeqRecord

from ..reporting.log import Log, kinds
from ..streams.text import flat_text
from .feature_types import describes_sequence
from .features import Qualifiers, annotations_of, first
from .markup import Markup
from .residues import (
    foreign_sign,
    has_residues,
    looks_like_protein,
    md5,
    normal_protein,
    without_blanks,
)

SEQUENCES = "sequences"
ANALYSES = "analyses"
METADATA = "chaos_metadata"
# How a cross-reference to NCBI's taxonomy begins.
TAXON = re.compile(r"(?i:(?:ncbi_?)?tax(?:on|id)):")
UNNAMED = "unnamed"
# GFF3 allows a few more, but a colon or a bar means something in a region or a FASTA title.
_UNSAFE = re.compile(r"[^A-Za-z0-9_.-]+")
_AFTER_DATABASE = re.compile(r"[^:]+:(([^:]+?)(?:\.[0-9]+)?)")
_ACCESSION = re.compile(r"[A-Z][0-9]{5}|[A-Z]{2,6}_?[0-9]{6,11}")
_PLACEHOLDERS = ("<unknown id>", "<unknown name>", "", None)


@dataclass
class Sequence:
    """A sequence's residues and what is said of it, without any features."""

    id: str
    residues: str = ""
    length: int = 0
    molecule_type: str = ""
    qualifiers: Qualifiers = field(default_factory=dict)
    markup: Markup = field(default_factory=dict)
    # True if it is the transcript or peptide of a feature, and goes when the feature goes.
    product: bool = False

    def set_residues(self, text: str | None, line: int | None, log: Log) -> None:
        self.residues = without_blanks(text)
        if sign := foreign_sign(self.residues):
            log.warn(kinds.NOT_RESIDUES, repr(sign), line, self.id)
            self.residues = "".join(filter(lambda one: not foreign_sign(one), self.residues))
        self.length = len(self.residues)

    def set_claims(
        self, length: int | None, checksum: str | None, line: int | None, log: Log
    ) -> None:
        """Take the stated length and checksum. Each is kept with the facts it was stated for."""
        if length is not None and length < 0:
            log.warn(kinds.NEGATIVE_LENGTH, str(length), line, self.id)
        elif length and not self.residues:
            self.length = length
        elif length is not None and length != self.length:
            self.markup["length"] = [length, self.length]
            detail = f"{length} is stated, but there are {self.length}"
            log.warn(kinds.WRONG_LENGTH, detail, line, self.id)
        if checksum is not None:
            actual = md5(self.residues)
            self.markup["md5checksum"] = [checksum, actual]
            if log.validating and checksum and self.residues:
                forms = (actual, md5(self.residues.upper()), md5(self.residues.lower()))
                if checksum.lower() not in forms:
                    log.remark(kinds.WRONG_CHECKSUM, checksum, line, self.id)

    def claimed_length(self) -> int:
        stated, actual = self.markup.get("length", (self.length, self.length))
        return int(stated if actual == len(self.residues) else self.length)

    def claimed_checksum(self) -> str | None:
        if "md5checksum" not in self.markup:
            return None
        stated, actual = self.markup["md5checksum"]
        current = md5(self.residues)
        if current == actual:
            return str(stated)
        return current if self.residues else None

    @property
    def molecule(self) -> str:
        return self.molecule_type or ("protein" if looks_like_protein(self.residues) else "DNA")

    def entry(self) -> dict[str, Any]:
        return {
            "residues": self.residues or None,
            "length": self.length,
            "molecule_type": self.molecule,
            "qualifiers": self.qualifiers,
            "product": self.product,
        }

    @classmethod
    def from_entry(cls, name: str, entry: dict[str, Any], markup: Markup | None = None) -> Sequence:
        residues = entry.get("residues") or ""
        return cls(
            name,
            residues,
            len(residues) or entry.get("length") or 0,
            entry.get("molecule_type", ""),
            entry.get("qualifiers", {}),
            markup or {},
            entry.get("product", False),
        )

    def record(self) -> SeqRecord:
        rest = {key: list(values) for key, values in self.qualifiers.items()}

        def take(key: str) -> str:
            value = rest[key].pop(0) if rest.get(key) else ""
            if not rest.get(key):
                rest.pop(key, None)
            return value

        record = SeqRecord(
            Seq(self.residues) if self.residues else Seq(None, self.length),
            id=self.id,
            name=take("Name") or self.id,
            description=take("description"),
            dbxrefs=rest.pop("db_xref", []),
            annotations={"molecule_type": self.molecule},
        )
        if organism := take("organism"):
            annotations_of(record).update(organism_annotations(organism))
        if comment := take("comment"):
            annotations_of(record)["comment"] = comment
        if rest:
            annotations_of(record)["qualifiers"] = rest
        return record

    @classmethod
    def from_record(cls, record: SeqRecord, key: str, markup: Markup) -> Sequence:
        annotations = annotations_of(record)
        name, description = str(record.name), str(record.description)
        qualifiers = {
            "Name": [key if name == "<unknown name>" else name],
            "description": [description]
            if description not in ("", "<unknown description>")
            else [],
            "organism": [organism_text(record)] if annotations.get("organism") else [],
            "db_xref": [str(xref) for xref in record.dbxrefs],
            "comment": [annotations["comment"]]
            if isinstance(annotations.get("comment"), str)
            else [],
        }
        for extra, values in annotations.get("qualifiers", {}).items():
            qualifiers[extra] = qualifiers.get(extra, []) + values
        seq = record.seq
        return cls(
            key,
            str(seq) if seq is not None and seq.defined else "",
            0 if seq is None else len(seq),
            str(annotations.get("molecule_type") or ""),
            {extra: values for extra, values in qualifiers.items() if values},
            markup,
        )


def organism_annotations(text: str) -> dict[str, str]:
    """Split ``Genus species (common name)`` as Biopython's GenBank reader does."""
    name, bracket, _ = text.partition(" (")
    return {"organism": name, "source": text} if bracket and text[-1] == ")" else {"organism": text}


def is_known_organism(organism: str) -> bool:
    return organism.strip().lower() not in ("", ".", "none", "unknown", "unidentified")


def stated_organism(record: SeqRecord, features: Iterable[SeqFeature]) -> str:
    """Return the organism that a record names, or else that of a source among some features."""
    sources = filter(describes_sequence, features)
    names = [
        str(annotations_of(record).get("organism")),
        *(first(source.qualifiers, "organism") for source in sources),
    ]
    return next(filter(is_known_organism, names), "")


def organism_text(record: SeqRecord) -> str:
    organism = str(annotations_of(record).get("organism", ""))
    source = str(annotations_of(record).get("source", ""))
    return source if source.startswith(organism + " (") and source.endswith(")") else organism


def protein_of(cds: SeqFeature, known: Sequence | None) -> str:
    """Return the protein to store for a CDS, spelt as the source had it unless it was edited."""
    protein = first(cds.qualifiers, "stored_translation") or first(cds.qualifiers, "translation")
    if known and normal_protein(known.residues) in (protein, ""):
        return known.residues
    return "" if foreign_sign(protein) else protein


def product_name(feature: SeqFeature) -> str:
    """Return the key, among the other sequences, of a feature's own cDNA or peptide."""
    return first(feature.qualifiers, "produces_seq") or first(feature.qualifiers, "ID")


def other_sequences(record: SeqRecord, markup: Markup) -> dict[str, Sequence]:
    return {
        name: Sequence.from_entry(name, entry, markup.get(SEQUENCES, {}).get(name))
        for name, entry in annotations_of(record).get(SEQUENCES, {}).items()
    }


def add_other_sequence(record: SeqRecord, markup: Markup, sequence: Sequence) -> None:
    annotations_of(record).setdefault(SEQUENCES, {})[sequence.id] = sequence.entry()
    if sequence.markup:
        markup.setdefault(SEQUENCES, {})[sequence.id] = sequence.markup


def is_empty(record: SeqRecord) -> bool:
    """Tell a record with no placed feature, and no residues of its own or of another sequence."""
    others = annotations_of(record).get(SEQUENCES, {}).values()
    return not (
        any(one.location is not None for one in record.features)
        or has_residues(record)
        or any(one["residues"] for one in others)
    )


def id_of(record: SeqRecord) -> str:
    for name in (record.id, record.name):
        if name not in _PLACEHOLDERS:
            return str(name)
    return UNNAMED


def name_of_record(record: SeqRecord) -> str:
    return id_of(record) if record.name in _PLACEHOLDERS else str(record.name)


def description_of(record: SeqRecord) -> str:
    return "" if record.description in ("<unknown description>", None) else str(record.description)


def safe(name: str) -> str:
    return _UNSAFE.sub("_", flat_text(name, Log())).lstrip(".-").rstrip(".") or UNNAMED


def without_database(record: SeqRecord) -> str:
    """Give a record's id, without the database that Chaos puts before an accession."""
    found = _AFTER_DATABASE.fullmatch(id_of(record))
    if found and (record.name in found.groups() or _ACCESSION.fullmatch(found[2])):
        return found[1]
    return id_of(record)
