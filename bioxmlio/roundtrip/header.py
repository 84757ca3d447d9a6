"""Record fields that a format has no place for. They travel as one line of JSON."""

from __future__ import annotations

import json
import re
from collections.abc import Collection, Container, Iterable
from typing import Any

from Bio.SeqFeature import Reference
from Bio.SeqRecord import SeqRecord

from ..records.clipping import CLIPPED, UNPLACED
from ..records.features import annotations_of, first
from ..records.locations import from_text, to_text
from ..records.markup import OWNERS, by_holder, pieces_of
from ..records.placement import PLACEMENTS, is_placement
from ..records.reframing import FINGERPRINT
from ..records.residues import (
    foreign_sign,
    from_segments,
    has_residues,
    normal_protein,
    segments_of,
    seq_of,
)
from ..records.sequences import ANALYSES, SEQUENCES, UNNAMED, description_of
from ..reporting.log import Log, kinds
from ..reporting.notices import notice_of
from ..reporting.wording import printable
from .edits import checksum, simplified

Header = dict[str, Any]
# Version 2 changed how GAME and Chaos give a CDS, and gave GFF3's rows values of their own.
# Version 3 added checksums, by which a reader notices edits.
# Version 4 repeats long values on up to 1,000 rows of a feature, where version 3 stopped at 30.
# It has checksums for each protein, and marks a transcript that its exons do not splice.
# Version 5 spells GAME so that Apollo gets our genes, and sets aside what Celera made obsolete.
VERSIONS = (1, 2, 3, 4, 5)
PROTEINS = "proteins"
# What a format may show of a record, in some form, and someone may therefore edit.
_EDITABLE = (
    "name",
    "description",
    "dbxrefs",
    "topology",
    "organism",
    "comment",
    "qualifiers",
    PLACEMENTS,
)
# Writers deal with these themselves.
BULKY = frozenset((*OWNERS, SEQUENCES, CLIPPED, UNPLACED))
_ON_EACH_MATCH = {"program", "database", "analysis", "type", "analysis_type"}
_TOLD_APART = ("qualifiers", ANALYSES, FINGERPRINT)
_FIELDS = {"id": str, "name": str, "description": str, "dbxrefs": list}
_TAG = "bioxmlio:is"
_SCALARS = (str, int, float, bool, type(None))


def header_for(
    record: SeqRecord, as_read: SeqRecord, log: Log, *, skip: Collection[str] = BULKY
) -> Header:
    """List how a record differs from the one that a reader would give without a header."""
    header: Header = {}
    for name, kind in _FIELDS.items():
        value = getattr(record, name)
        if value != getattr(as_read, name) and isinstance(value, kind):
            header[name] = value
    annotations = {}
    for key, value in annotations_of(record).items():
        is_read = key in annotations_of(as_read) and annotations_of(as_read)[key] == value
        if not (is_read or key in skip or key == FINGERPRINT):
            try:
                annotations[str(key)] = encodable(value)
            except TypeError as error:
                log.lose(kinds.ODD_ANNOTATIONS, f"{key}: {error}")
    if annotations:
        header["annotations"] = annotations
    kept = {"molecule_type", *annotations_of(record), *skip}
    if absent := [key for key in annotations_of(as_read) if key not in kept]:
        header["absent"] = absent
    replaced = {*header, *annotations, *absent}
    if sums := {key: checksum(_field(as_read, key)) for key in _EDITABLE if key in replaced}:
        header["checksums"] = sums
    _report_letters(record, log)
    return header


def _field(record: SeqRecord, key: str) -> object:
    return getattr(record, key) if key in _FIELDS else annotations_of(record).get(key)


def add_segments(header: Header, record: SeqRecord) -> None:
    """Add residues that are known only in part, for a format that holds all or none."""
    if record.seq is not None and not record.seq.defined and (known := segments_of(seq_of(record))):
        header["segments"] = [list(item) for item in known.items()]


def header_text(key: str, header: Header) -> str:
    return to_json({"version": VERSIONS[-1], "for": key, **header})


def read_header(
    text: str, line: int | None, log: Log, *, is_comment: bool = False
) -> Header | None:
    """Programs that work line by line may damage a comment, and the rows stand without it."""
    version = None
    try:
        header = from_json(text)
        if not isinstance(header, dict):
            raise ValueError("it is not an object")
        if (version := header.get("version")) not in VERSIONS:
            raise ValueError(f"version {version} needs a later release of bioxmlio")
        _check(header)
    except ValueError as error:
        if is_comment and not (isinstance(version, int) and version > VERSIONS[-1]):
            log.warn(kinds.HEADER_LEFT_OUT, str(error), line)
        else:
            log.fail(kinds.BAD_HEADER, str(error), line)
        return None
    return header


def _check(header: Header) -> None:
    kinds = _FIELDS | {"annotations": dict, "absent": list, "order": list, "segments": list}
    kinds |= {"checksums": dict, PROTEINS: str}
    for name, kind in (kinds | {"for": str, "length": int}).items():
        if not isinstance(header.get(name, None if name == "for" else kind()), kind):
            raise ValueError(f"{name} is not a {kind.__name__}")
    annotations = header.get("annotations", {})
    placements = annotations.get(PLACEMENTS, [])
    sound = (
        0 <= header.get("length", 0) < 2**62
        and all(isinstance(key, str) for key in header.get("absent", ()))
        and all(isinstance(index, int) for index in header.get("order", ()))
        and all(
            isinstance(item, list)
            and [*map(type, item)] == [int, str]
            and not foreign_sign(item[1])
            for item in header.get("segments", ())
        )
        and isinstance(placements, list)
        and all(map(is_placement, placements))
        # Kept XML is written out as it is, so it must come from a parser.
        and not BULKY.intersection(annotations)
    )
    if not sound:
        raise ValueError("a field has the wrong form")


def restore_residues(record: SeqRecord, header: Header | None) -> None:
    if header and "segments" in header:
        record.seq = from_segments(dict(header["segments"]), len(record))


def follow_renaming(headers: dict[str, Header], names: Iterable[str]) -> None:
    """Give each header whose sequence is gone to the sequence that has none, in the file's order.

    ``names`` are those of the sequences that we would have given a header.
    """
    names = dict.fromkeys(names)
    orphans = [name for name in headers if name not in names]
    bare = [name for name in names if name not in headers]
    if len(orphans) == len(bare):
        for old, new in zip(orphans, bare, strict=True):
            header = headers[new] = headers.pop(old) | {"for": new}
            header.pop("id", None)
            header.pop("name", None)


def _edited_fields(record: SeqRecord, header: Header) -> set[str]:
    sums = header.get("checksums", {})
    edited = {
        key for key in _EDITABLE if key in sums and sums[key] != checksum(_field(record, key))
    }
    # The file shows a stored id without the signs that it cannot hold, and perhaps numbered.
    shown = header["for"]
    if shown != UNNAMED and not simplified(shown).startswith(simplified(header.get("id", ""))):
        edited |= {"id", "name"}
    # No file that we wrote shows a linear sequence as circular.
    if annotations_of(record).get("topology") == "circular":
        edited.add("topology")
    return edited


def apply_header(record: SeqRecord, header: Header | None) -> None:
    """Restore what the format could not hold, except where the file has been edited since."""
    if not header:
        return
    edited = _edited_fields(record, header)
    for name in _FIELDS:
        if name in header and name not in edited:
            setattr(record, name, header[name])
    for key, value in header.get("annotations", {}).items():
        if key not in edited:
            annotations_of(record)[key] = value
    for key in header.get("absent", ()):
        if key not in edited:
            annotations_of(record).pop(key, None)
    order = header.get("order", ())
    if len(order) == len(record.features):
        places = sorted(range(len(order)), key=order.__getitem__)
        record.features = [record.features[place] for place in places]


def report_unheld(
    record: SeqRecord,
    log: Log,
    *,
    own: str = "",
    sequences: Container[str] | None = (),
    proteins: bool = False,
) -> None:
    """Report the other formats' markup, and the other sequences.

    ``sequences`` names those that were written, and is ``None`` if all were. ``proteins`` says
    that each CDS was written with its translation.
    """
    annotations = annotations_of(record)
    if annotations.keys().isdisjoint((SEQUENCES, *OWNERS)):
        return
    said = {
        str(annotations.get("organism")),
        *(str(step["sequence"]) for step in annotations.get(PLACEMENTS, ())),
    }
    for owner in [
        owner for owner in OWNERS if owner != own and isinstance(annotations.get(owner), dict)
    ]:
        kind = kinds.FORMAT_DETAILS.fill(title=OWNERS[owner])
        whole = annotations[owner]
        for name, markup in by_holder(whole) if log.is_declaring else [("", whole)]:
            if pieces := list(pieces_of(markup, said)):
                log.lose(kind, _in_words(pieces[0]), len(pieces), of=name or record)
    others = annotations.get(SEQUENCES, {})
    if sequences is None or not others:
        return
    coding = [one for one in record.features if one.type == "CDS"] if proteins else []
    translations = {first(one.qualifiers, "translation") for one in coding} - {""}
    for name, entry in others.items():
        is_translation = normal_protein(entry.get("residues") or "") in translations
        if name not in sequences and not (
            is_translation and entry.get("qualifiers", {}).keys() <= {"Name"}
        ):
            loss = notice_of(kinds.OTHER_SEQUENCES, 1, name)
            log.add_loss(kinds.OTHER_SEQUENCES, loss, of=name, unless_written=name)


def _in_words(markup: str) -> str:
    """Name an element, rather than show its XML."""
    if element := re.match(r"<([^\s/>]+)", markup):
        return f"part of a <{element[1]}> element"
    return printable(markup, 100)


def report_fields(record: SeqRecord, held: Collection[str], log: Log) -> None:
    """Report the annotations that an output without a header has no place for."""
    annotations = annotations_of(record)
    keys = [
        key for key, value in annotations.items() if value not in ("", [], {}) and key not in BULKY
    ]
    others = [str(key) for key in keys if key not in held and key not in _TOLD_APART]
    others += [key for key in annotations.get("qualifiers", ()) if key not in held]
    # Each match says which analysis it comes from.
    facts = {key for analysis in annotations.get(ANALYSES, ()) for key in analysis}
    others += [f"{key} of an analysis" for key in sorted(facts - _ON_EACH_MATCH)]
    if others:
        log.lose(kinds.SEQUENCE_FACTS, ", ".join(others), len(others), of=record)
    _report_letters(record, log)


def report_all_but_features(
    record: SeqRecord, log: Log, *, held: Collection[str] = (), own: str = ""
) -> None:
    """Report what a table of features has no place for, except the annotations in ``held``."""
    if has_residues(record):
        log.lose(kinds.RESIDUES, str(record.id), of=record)
    log.declare(kinds.PROTEINS, record)
    if description_of(record) or record.dbxrefs:
        log.lose(kinds.SEQUENCE_DESCRIPTION, str(record.id), of=record)
    report_fields(record, ("molecule_type", *held), log)
    report_unheld(record, log, own=own)


def _report_letters(record: SeqRecord, log: Log) -> None:
    if record.letter_annotations:
        log.lose(kinds.LETTER_ANNOTATIONS, ", ".join(record.letter_annotations), of=record)


def encodable(value: Any) -> Any:
    """Return JSON data for a value. An object with no such form is a ``TypeError``."""
    if isinstance(value, _SCALARS):
        return value
    if isinstance(value, list):
        return [item if type(item) is str else encodable(item) for item in value]
    if isinstance(value, dict):
        if _TAG not in value and all(isinstance(key, str) for key in value):
            return {key: encodable(item) for key, item in value.items()}
        return {_TAG: "dict", "value": [encodable(list(pair)) for pair in value.items()]}
    if isinstance(value, tuple):
        return {_TAG: "tuple", "value": encodable(list(value))}
    if isinstance(value, Reference):
        fields = vars(value) | {"location": [to_text(place) for place in value.location]}
        return {_TAG: "Reference", "value": encodable(fields)}
    raise TypeError(f"a {type(value).__name__} has no plain form")


def to_json(data: Any) -> str:
    """Write the result of ``encodable`` as one line of ASCII."""
    return json.dumps(data, separators=(",", ":"))


def from_json(text: str) -> Any:
    """Read the result of ``to_json``. Anything else is a ``ValueError``."""
    try:
        return json.loads(text, object_hook=_restored)
    except (TypeError, KeyError, AttributeError, RecursionError) as error:
        raise ValueError(f"unexpected structure ({error})") from None


def _restored(data: dict[str, Any]) -> Any:
    kind = data.get(_TAG)
    if kind is None:
        return data
    if kind != "Reference":
        return {"dict": dict, "tuple": tuple}[kind](data["value"])
    reference = Reference()
    vars(reference).update(data["value"])
    reference.location = [from_text(place) for place in reference.location]
    return reference
