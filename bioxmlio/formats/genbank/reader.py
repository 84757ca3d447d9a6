"""Reads GenBank and EMBL with Biopython, behind our input layer and our errors."""

from __future__ import annotations

import io
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain, dropwhile, islice

from Bio import SeqIO
from Bio.SeqRecord import SeqRecord

from ...reading.supplied import Supplier, supplies_anything
from ...records.clipping import farthest_end, set_aside
from ...records.features import annotations_of, first, label
from ...records.residues import foreign_sign, has_residues, segments_of, seq_of
from ...records.sequences import UNNAMED
from ...reporting.errors import FormatError
from ...reporting.log import Log, kinds
from ...streams.collector import collector_paused
from ...streams.source import Input, Piece, built
from ...streams.text import LARGEST
from .features import ORIGINAL_TYPE, restored_type
from .table import RESIDUE_QUALIFIERS, without_spaces

_FEATURE_KEY = re.compile(r"(?:  |FT)   (?![0-9]+ )\S+ +\S")
# Plasmid editors let users type a key, such as "pUC ori".
_SPACED_KEY = re.compile(
    r"(?P<margin>\n(?:  |FT)   )(?P<key>[^\s(]+(?: (?:(?!\.\.)[^\s(])+){1,9}?) +"
    r"(?=(?:complement|join|order)\(|[<>]?[0-9]+(?:\.\.[<>]?[0-9]+|\^[0-9]+)? *\n)"
)
# A key with nothing after it on its line, and any location that begins on the next.
_BARE_KEY = re.compile(
    r"(?P<margin>\n(?:  |FT)   )(?P<key>\S{1,15}) *(?=\n)(?:\n(?:  |FT) {19}(?P<place>[^/\s].*))?"
)
_NOWHERE = "no.location"
_TABLE_BEGINS = re.compile(r"\n(?:FEATURES|FH |FT )")
_RESIDUES_BEGIN = re.compile(r"\n(?:ORIGIN|SQ )")
_NOT_RESIDUE = re.compile(r"[\s0-9/]")
_STATED_LENGTH = re.compile(r"([^0-9])([0-9]+)\s*(?:bp|aa)\b", re.IGNORECASE)
_OPENERS = {"genbank": "LOCUS", "embl": "ID   "}
_ANY_OPENER = tuple(_OPENERS.values())
_SUBMITTED_NAME = re.compile(r"AC +\* _?(\S+?);?\s*")
_STANDARD = re.compile(
    r"LOCUS {7}\S+ +[0-9]+ (?:bp|aa|rc) +(?:\S+ +)?"
    r"(?:(?:linear|circular) +)?[A-Z]{3} +\d\d-[A-Z]{3}-\d{4}\s*"
)
_LOOSE = re.compile(
    r"LOCUS\s+(.*?)(\s*)(?<![0-9])([0-9]+)\s*(bp|aa)\b(?!.*[0-9]\s*(?:bp|aa)\b)(.*)", re.IGNORECASE
)
_DATE = re.compile(r"[0-9]{1,2}-[A-Z]{3}-[0-9]{4}")
_MOLECULE = re.compile(r"(?:[sdm]s-)?[a-z]*[DR]?NA", re.IGNORECASE)
_PLACEHOLDER = re.compile(
    r"(?:|\.|-|unknown|<unknown(?: id>)?|id>|none|n/?a|x{3,})(?:\.[0-9]+)?", re.IGNORECASE
)


def read(format: str, stream: Input, *, with_features: bool = True) -> Iterable[SeqRecord]:
    return built(split(format, stream, with_features=with_features), stream)


def split(format: str, stream: Input, *, with_features: bool = True) -> Iterator[Piece]:
    entries = _entries(format, stream, with_features)
    # Only a FASTA file needs to know whether an entry is the only one.
    leading = list(islice(entries, 1 if stream.options.fasta is None else 2))
    count = len(leading)
    for lines, start in chain((leading.pop(0) for _ in range(count)), entries):
        yield Piece(partial(_supplied, lines, start, count), sum(map(len, lines)))


def _supplied(lines: list[str], start: int, count: int, stream: Input) -> Iterator[SeqRecord]:
    records = _parsed(lines, start, stream.log)
    lines.clear()
    for record in records:
        if supplies_anything(stream):
            Supplier(stream, count).supply(record)
        yield record


def _entries(format: str, stream: Input, with_features: bool) -> Iterator[tuple[list[str], int]]:
    """Yield the lines of each, and the number of the first."""
    log = stream.log
    stream.facts.numbering = "1-based"
    entry: list[str] = []
    start = number = 0
    lines = stream.lines() if with_features else _without_features(stream.lines())
    for number, line in enumerate(lines, 1):
        is_opener = line.startswith(_ANY_OPENER)
        if entry and is_opener and _is_whole(entry):
            yield _ended(entry, start, log), start
            entry = []
        if not entry and is_opener:
            start = number
            if not line.startswith(_OPENERS[format]):
                log.warn(kinds.MIXED_ENTRIES, line[:40], number)
        elif not entry:
            continue
        entry.append(line)
        if line.startswith("//"):
            yield entry, start
            entry = []
    if entry and _is_whole(entry):
        yield _ended(entry, start, log), start
    elif entry:
        log.fail(kinds.CUT_OFF_FILE, "its last entry does not end with //", number)
    elif not start:
        found = "is empty" if not stream.head.strip() else f"has no {_OPENERS[format].strip()} line"
        raise log.error(f"the file {found}", 1)


def _without_features(lines: Iterable[str]) -> Iterator[str]:
    is_in_table = False
    for line in lines:
        if not line.startswith(" "):
            is_in_table = line.startswith("FEATURES")
        if not (line.startswith("FT ") or (is_in_table and line.startswith(" "))):
            yield line


def _count_residues(lines: list[str]) -> int:
    body = dropwhile(lambda line: not line.startswith(("ORIGIN", "SQ ")), lines)
    return sum([len(_NOT_RESIDUE.sub("", line)) for line in islice(body, 1, None)])


def _is_whole(lines: list[str]) -> bool:
    """Tell whether an entry has as many residues as its first line says."""
    count = _count_residues(lines)
    stated = _STATED_LENGTH.findall(lines[0])
    return (
        bool(count and stated)
        and stated[-1][1].endswith(str(count))
        and (not stated[-1][0].isspace() or stated[-1][1] == str(count))
    )


def _ended(lines: list[str], line: int, log: Log) -> list[str]:
    log.warn(kinds.NO_ENTRY_END, line=line)
    return [*filter(str.strip, lines), "//"]


def _parsed(lines: list[str], line: int, log: Log) -> list[SeqRecord]:
    format = "embl" if lines[0].startswith(_OPENERS["embl"]) else "genbank"
    contig, submitted_name = "", ""
    if format == "embl":
        lines, contig, submitted_name = _without_unusual_lines(lines)
    locus = (
        Locus.of(lines[0], partial(_count_residues, lines), line, log)
        if format == "genbank"
        else None
    )
    if locus:
        lines = [locus.standard_line(), *lines[1:]]
    text, spaced_keys = _without_spaced_keys(_with_all_locations("\n".join([*lines, ""])))
    try:
        with collector_paused():
            record = SeqIO.read(io.StringIO(text), format)
        residues = "".join(segments_of(seq_of(record)).values())
    except (FormatError, MemoryError, Warning):  # The user may have made warnings errors.
        raise
    except Exception as error:  # Biopython's parser meets bad input with errors of any type.
        log.fail(kinds.BAD_ENTRY, str(error) or repr(error), line)
        return []
    if sign := foreign_sign(residues):
        log.fail(kinds.BAD_RESIDUE, repr(sign), line)
        return []
    if max(farthest_end(record.features), len(record)) >= LARGEST:
        log.fail(kinds.HUGE_POSITION, record.id, line)
        return []
    if locus:
        locus.restore(record)
    if contig:
        record.annotations["contig"] = contig
    if submitted_name:
        record.name = submitted_name
    drop_placeholder_accession(record)
    if record.annotations.get("contig") == f"join(gap({len(record)}))":
        del record.annotations["contig"]  # It stands in for residues, and says nothing.
    if spaced_keys:
        log.warn(kinds.SPACED_KEY, next(iter(spaced_keys.values())), line, count=len(spaced_keys))
        for feature in record.features:
            feature.type = spaced_keys.get(feature.type, feature.type)
    _warn_of_damage(record, lines, line, log)
    nowhere = []
    for index, feature in enumerate(record.features):
        if getattr(feature.location, "ref", None) == _NOWHERE:
            feature.location = None
            nowhere.append(index)
            log.note(kinds.BAD_LOCATION, f"{feature.type} has none")
        if ORIGINAL_TYPE in feature.qualifiers:
            feature.type = restored_type(feature.type, feature.qualifiers.pop(ORIGINAL_TYPE)[0])
        feature.id = first(feature.qualifiers, "ID", feature.id)
        # Biopython joins the lines of any qualifier but /translation with a space.
        for key in RESIDUE_QUALIFIERS.intersection(feature.qualifiers):
            feature.qualifiers[key] = [
                without_spaces(key, text) for text in feature.qualifiers[key]
            ]
    if log.validating:
        _note_lines(record, lines, line, log)
    if nowhere:
        set_aside(record, nowhere)
    return [record]


def _start_of_residues(text: str) -> int:
    residues = _RESIDUES_BEGIN.search(text)
    return residues.start() + 1 if residues else len(text)


def _with_all_locations(text: str) -> str:
    """Give a stand-in to each feature that has no location. Biopython would pass it over."""

    def located(found: re.Match[str]) -> str:
        return f"{found['margin']}{found['key']:<16}{found['place'] or f'{_NOWHERE}:1'}"

    table = _TABLE_BEGINS.search(text)
    start, end = table.start() if table else len(text), _start_of_residues(text)
    table_text, count = _BARE_KEY.subn(located, text[start:end])
    return text[:start] + table_text + text[end:] if count else text


def _without_spaced_keys(text: str) -> tuple[str, dict[str, str]]:
    """Biopython would take a key's second word for the location. Also give each stand-in's key."""
    keys: dict[str, str] = {}

    def stand_in(found: re.Match[str]) -> str:
        name = f"key~{len(keys)}"
        keys[name] = found["key"]
        return f"{found['margin']}{name:<16}"

    end = _start_of_residues(text)
    return _SPACED_KEY.sub(stand_in, text[:end]) + text[end:], keys


def _without_unusual_lines(lines: list[str]) -> tuple[list[str], str, str]:
    """Take out of EMBL what Biopython fails on: a contig beside residues, and a submitter's name.

    Give the lines, that contig and that name.
    """
    has_sequence = any(text.startswith("SQ ") for text in lines)
    kept, contig, name = [], "", ""
    for text in lines:
        if has_sequence and text.startswith("CO "):
            contig += text[2:].strip()
        elif text.startswith("AC ") and (found := _SUBMITTED_NAME.fullmatch(text)):
            name = found[1]
        else:
            kept.append(text)
    return kept, contig, name


def _warn_of_damage(record: SeqRecord, lines: list[str], line: int, log: Log) -> None:
    """Biopython warns of these too, but that would reach neither the report nor ``strict``."""
    stated = _STATED_LENGTH.findall(lines[0])
    if stated and has_residues(record) and int(stated[-1][1]) != len(record):
        detail = f"{record.id} has {len(record)}, and says {stated[-1][1]}"
        log.warn(kinds.WRONG_ENTRY_LENGTH, detail, line)
    for feature in record.features:
        if feature.location is None:
            log.warn(kinds.BAD_LOCATION, feature.type, line, label(feature))


def _note_lines(record: SeqRecord, lines: list[str], first_line: int, log: Log) -> None:
    starts = [number for number, text in enumerate(lines, first_line) if _FEATURE_KEY.match(text)]
    for feature, number in zip(record.features, starts, strict=False):
        feature.id = first(feature.qualifiers, "ID", f"{feature.type} on line {number}")
        log.lines[record.id, feature.id] = number


@dataclass
class Locus:
    """The fields of a LOCUS line."""

    name: str
    length: int
    unit: str
    # Under Biopython's keys, and only those that the line has.
    annotations: dict[str, str]

    @classmethod
    def of(
        cls, line: str, count_residues: Callable[[], int], number: int, log: Log
    ) -> Locus | None:
        """Read a line, unless Biopython is best left to it."""
        found = None if _STANDARD.fullmatch(line) or len(line) > 1000 else _LOOSE.match(line)
        if not found:
            return None
        name, gap, digits, unit, rest = found.groups()
        count = "0" if gap else str(count_residues())
        if count != "0" and digits.endswith(count):
            name, digits = name + digits.removesuffix(count), count
        elif name and not gap:
            log.warn(kinds.LONG_LOCUS_NAME, line, number)
        annotations = {}
        for word in rest.split():
            if word.lower() in ("linear", "circular"):
                annotations["topology"] = word.lower()
            elif _DATE.fullmatch(word.upper()):
                annotations["date"] = word.upper().zfill(11)
            elif _MOLECULE.fullmatch(word) and "molecule_type" not in annotations:
                annotations["molecule_type"] = word.upper() if len(word) == 3 else word
            elif re.fullmatch("[A-Z]{3}", word):
                annotations["data_file_division"] = word
            else:
                log.warn(kinds.UNKNOWN_LOCUS_WORD, word, number)
        return cls(name, int(digits), unit.lower(), annotations)

    def standard_line(self) -> str:
        molecule = "DNA" if self.unit == "bp" else ""
        size = f"{self.length:>11} {self.unit}"
        return f"LOCUS       {'name':<16} {size}    {molecule:<8}linear   UNK 01-JAN-1980"

    def restore(self, record: SeqRecord) -> None:
        """Replace what ``standard_line`` made up."""
        if record.id == record.name:
            record.id = "_".join(self.name.split()) or UNNAMED
        record.name = self.name or UNNAMED
        for key in ("topology", "date"):
            record.annotations.pop(key, None)
        record.annotations.update(self.annotations)


def drop_placeholder_accession(record: SeqRecord) -> None:
    annotations = annotations_of(record)
    if _PLACEHOLDER.fullmatch(str(record.id)):
        real = [one for one in annotations.pop("accessions", ()) if not _PLACEHOLDER.fullmatch(one)]
        record.id = real[0] if real else "_".join(record.name.split())
        annotations.pop("sequence_version", None)
        if real:
            annotations["accessions"] = real
