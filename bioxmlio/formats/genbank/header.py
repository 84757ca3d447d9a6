"""What GenBank and EMBL say of a record before its features."""

from __future__ import annotations

import re
from contextlib import suppress
from datetime import date, timedelta
from typing import Any

from Bio.SeqFeature import Reference, SeqFeature
from Bio.SeqRecord import SeqRecord

from ...records.features import Qualifiers, annotations_of, first
from ...records.placement import PLACEMENTS
from ...records.residues import seq_of
from ...records.sequences import ANALYSES, METADATA, description_of, id_of, safe, without_database
from ...reporting.log import Log, kinds
from ...streams.text import flat_text
from .source import UNIDENTIFIED, divisions_of

# The annotations that both formats have a place for.
HELD = frozenset(
    """molecule_type topology data_file_division date accessions accession sequence_version
    keywords organism taxonomy references comment structured_comment contig ncbi_taxid
    experiments""".split()
)
_NOT_IN_NAME = re.compile(r"[^!-~]|;")
_LONGEST_NAME = 60
_VERSIONED = re.compile(r"([^.]+)\.([1-9][0-9]{0,8})")
# Readers split a cross-reference at a semicolon, drop a space after a colon, and end it at a dot.
_XREF = re.compile(r"(?!.*: )[^:;]*[^:; ]:[^;]+(?<!\.)")
# NCBI has a DBLINK for no other databases.
_LINKED = ("Assembly", "BioProject", "BioSample", "Project", "Sequence Read Archive")
_REFERENCE_FIELDS = "authors consrtm title journal medline_id pubmed_id comment".split()
_MONTHS = "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC".split()
_MONTH = rf"(?P<month>{'|'.join(_MONTHS)})"
_DAY, _YEAR = "(?P<day>[0-9]{1,2})", "(?P<year>[12][0-9]{3})"
_FORMS = [
    re.compile(form, re.IGNORECASE)
    for form in (
        rf"{_DAY}[- ]{_MONTH}[- ]{_YEAR}",
        rf"(?:[a-z]{{3}} +)?{_MONTH} +{_DAY}\b.{{0,30}}? {_YEAR}\b",
        rf"{_YEAR}-(?P<month>[0-9]{{2}})-{_DAY}",
        rf"(?P<month>[0-9]{{1,2}})/{_DAY}/{_YEAR}",
    )
]
_UNIX_TIME = re.compile(r"([0-9]{9}|1[0-9]{9})(?:[0-9]{3})?")
_DATE_KEYS = frozenset(
    """date unixdate creation_date created_date updated_date assigned_date approved_date
    timelastmodified""".split()
)
# The format needs a date. Biopython writes this one for none.
_NO_DATE = "01-JAN-1980"


def molecule_of(record: SeqRecord) -> str:
    stated = str(annotations_of(record).get("molecule_type") or "DNA")
    if "protein" in stated.lower():
        return "protein"
    if re.fullmatch(r"(?:[a-z]+ |[sdm]s-)?[a-z]*[DR]NA", stated):
        return stated
    return "RNA" if "RNA" in stated.upper() else "DNA"


def one_word(name: str) -> str:
    return _NOT_IN_NAME.sub("_", name)


class Header:
    """The fields of one record, as printable ASCII."""

    def __init__(
        self, record: SeqRecord, source: SeqFeature | None, log: Log, *, standard: bool
    ) -> None:
        self.record = record
        self.log = log
        self.standard = standard
        annotations = annotations_of(record)
        facts = {} if source is None else source.qualifiers
        self.length = len(seq_of(record))
        self.molecule = molecule_of(record)
        self.mol_type = first(facts, "mol_type", self.molecule)
        self.topology = "circular" if annotations.get("topology") == "circular" else "linear"
        self.organism = self.text("organism").removeprefix(".") or flat_text(
            first(facts, "organism", UNIDENTIFIED), log
        )
        self.divisions = divisions_of(record, self.organism)
        self.date = date_of(record, log)
        self.name = (
            id_of(record) if standard else one_word(without_database(record))[:_LONGEST_NAME]
        )
        versioned = _VERSIONED.fullmatch(self.name)
        self.stem, self.version = versioned.groups() if versioned else (self.name, "")
        stated = self.texts("accession") + self.texts("accessions")
        # The accessions of a record that was renamed are no longer its own, but still find it.
        self.accessions = list(dict.fromkeys(map(safe, [self.stem, *filter(None, stated)])))
        self.definition = flat_text(description_of(record), log) or self._described(facts)
        self.keywords = self.texts("keywords")
        self.taxonomy = self.texts("taxonomy")
        self.xrefs: list[str] = []
        self.comments = self._comments()
        self.contig = "".join("".join(self.texts("contig")).split()) or f"join(gap({self.length}))"
        if self.name != id_of(record):
            log.lose(kinds.LONG_NAMES, f"{record.id!r} became {self.name}", of=record, keys=["id"])

    def texts(self, key: str) -> list[str]:
        value = annotations_of(self.record).get(key) or []
        values = value if isinstance(value, list | tuple) else [value]
        return [text for one in values if (text := flat_text(str(one), self.log))]

    def text(self, key: str) -> str:
        return " ".join(self.texts(key))

    def _described(self, facts: Qualifiers) -> str:
        if self.organism == UNIDENTIFIED:
            return ""
        if chromosome := flat_text(first(facts, "chromosome"), self.log):
            return f"{self.organism} chromosome {chromosome}, {self.name}"
        return f"{self.organism}, {self.name}"

    def references(self) -> list[tuple[dict[str, str], list[tuple[int, int]]]]:
        """Give the fields of each reference, and the 1-based spans that it is about."""
        found = []
        for one in annotations_of(self.record).get("references", ()):
            if not isinstance(one, Reference):
                self.log.lose(kinds.ODD_REFERENCES, str(one), of=self.record)
                continue
            fields = {
                name: flat_text(str(getattr(one, name) or ""), self.log)
                for name in _REFERENCE_FIELDS
            }
            found.append((fields, [(int(at.start) + 1, int(at.end)) for at in one.location or ()]))
        return found

    def _comments(self) -> list[str]:
        annotations = annotations_of(self.record)
        comment = annotations.get("comment", [])
        lines = comment.split("\n") if isinstance(comment, str) else [str(line) for line in comment]
        for step in annotations.get(PLACEMENTS, ()):
            where = f"{step['sequence'] or 'its parent'}:{step['start'] + 1}..{step['end']}"
            lines.append(f"Placed at {where}" + (", reversed." if step["strand"] < 0 else "."))
        for xref in [flat_text(str(one), self.log) for one in self.record.dbxrefs]:
            database, _, entry = xref.partition(":")
            if _XREF.fullmatch(xref) and (database in _LINKED or not self.standard):
                self.xrefs.append(xref)
            elif not self.standard or (database != "taxon" and entry != self.name):
                lines.append(f"Cross-reference: {xref}")
                self.log.lose(kinds.CROSS_REFERENCES, xref, of=self.record)
        lines = self._tables(annotations.get("structured_comment", {})) + [
            flat_text(line, self.log) for line in lines if line.strip()
        ]
        # EMBOSS reads no features from an entry that has neither a comment nor a reference.
        return lines if lines or annotations.get("references") else ["Written by bioxmlio."]

    def _tables(self, tables: dict[Any, dict[Any, Any]]) -> list[str]:
        lines = []
        for title, table in tables.items():
            name = flat_text(str(title), self.log)
            rows = [[flat_text(str(cell), self.log) for cell in row] for row in table.items()]
            width = max((len(key) for key, _ in rows), default=0)
            lines += [
                f"##{name}-START##",
                *(f"{key:<{width}} :: {value}" for key, value in rows),
                f"##{name}-END##",
            ]
        return lines


def _parsed(value: Any) -> date | None:
    text = str(value[0] if isinstance(value, list) and value else value).strip()
    if seconds := _UNIX_TIME.fullmatch(text):
        return date(1970, 1, 1) + timedelta(seconds=int(seconds[1]))
    for form in _FORMS:
        if found := form.match(text):
            month = found["month"].upper()
            number = int(month) if month.isdecimal() else _MONTHS.index(month) + 1
            with suppress(ValueError):
                return date(int(found["year"]), number, int(found["day"]))
    return None


def date_of(record: SeqRecord, log: Log) -> str:
    """Give the date of the record or its export, else the newest of its features and analyses."""
    annotations = annotations_of(record)
    export = annotations.get(METADATA, {})
    stated = [
        annotations.get("date"),
        export.get("export_localtime"),
        export.get("export_unixtime"),
    ]
    if stated[0] and not _parsed(stated[0]):
        log.lose(kinds.BAD_DATE, str(stated[0]), of=record)
    found = next(filter(None, map(_parsed, stated)), None)
    if found is None:
        holders = [annotations.get("qualifiers", {}), *annotations.get(ANALYSES, ())]
        holders += [feature.qualifiers for feature in record.features]
        texts = {
            str(one[key][0]) for one in holders for key in _DATE_KEYS.intersection(one) if one[key]
        }
        found = max(filter(None, map(_parsed, texts)), default=None)
    return f"{found.day:02}-{_MONTHS[found.month - 1]}-{found.year}" if found else _NO_DATE
