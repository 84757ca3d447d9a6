"""Writes records as GFF3, version 1.26 of the specification."""

from __future__ import annotations

import re
import tempfile
from collections.abc import Iterable, Iterator
from typing import IO
from urllib.parse import quote

from Bio.SeqRecord import SeqRecord

from ...errors import Log
from ...records.clipping import farthest_end, placed_features
from ...records.features import Namer, Qualifiers, annotations_of, parse_target
from ...records.residues import segments_of, seq_of
from ...records.sequences import SEQUENCES, UNNAMED, Sequence
from ...roundtrip.corrections import SCAFFOLD
from ...roundtrip.header import header_for, header_text, report_unheld
from ...roundtrip.scaffolding import order_patch
from ...streams.target import Write
from .reader import HEADER_MARK
from .rows import Row
from .tabulation import Table

_RESERVED = re.compile(r"[\x00-\x1f\x7f%;=&,\x85\u2028\u2029]|\A\s|\s\Z")
_NOT_IN_COLUMN = re.compile(r"[\x00-\x1f\x7f%]")
_SIGNS = bytes([*range(32), *b"%;=&,", *range(127, 256)])
_SPACED_COMMA = re.compile(" ,|, ")
_LINE_LENGTH = 60
_ROWS_AT_ONCE = 2000
_SPOOL_BYTES = 1 << 24


def _percent(found: re.Match[str]) -> str:
    return quote(found[0], safe="")


def _seqid(name: str) -> str:
    return quote(name, safe=".:^*$@!+_?-|", errors="replace").replace("~", "%7E")


def _value(key: str, value: str) -> str:
    if key == "Target" and (target := parse_target(value)):
        return _RESERVED.sub(_percent, target[0]).replace(" ", "%20") + value[len(target[0]) :]
    return _RESERVED.sub(_percent, value)


def _line(seqid: str, row: Row) -> str:
    attributes = row.attributes
    source, kind = row.source, row.type
    column = ";".join([f"{key}={','.join(values)}" for key, values in attributes.items()])
    if not _is_plain(source + kind, column, attributes):
        source, kind = (_NOT_IN_COLUMN.sub(_percent, text) for text in (source, kind))
        column = ";".join(
            f"{_value('', key)}={','.join(_value(key, value) for value in values)}"
            for key, values in attributes.items()
        )
    return (
        f"{seqid}\t{source}\t{kind}\t{row.start}\t{row.end}\t{row.score}\t{row.strand}\t"
        f"{row.phase}\t{column}\n"
    )


def _is_plain(names: str, column: str, attributes: Qualifiers) -> bool:
    """Tell cheaply whether nothing needs escaping: the only signs are those that we put in."""
    text = (names + column).encode(errors="replace")
    signs = len(text) - len(text.translate(None, _SIGNS))
    if signs != len(attributes) + sum(map(len, attributes.values())) - 1:
        return False
    if " " not in column:
        return True
    if targets := attributes.get("Target"):
        if len(targets) > 1 or targets[0].count(" ") != 2 + targets[0].endswith((" +", " -")):
            return False
    return not (
        column[-1] == " " or "= " in column or " ;" in column or _SPACED_COMMA.search(column)
    )


def write(records: Iterable[SeqRecord], out: Write, log: Log) -> Iterator[int]:
    """Yield the number of features of each record as it is written."""
    out("##gff-version 3\n")
    seqids, ids = Namer(), Namer()
    # Residues go at the very end, so they wait outside memory.
    with tempfile.SpooledTemporaryFile(_SPOOL_BYTES, "w+", encoding="utf-8", newline="") as fasta:
        for record in records:
            name = seqids.unique(str(record.id or "").encode(errors="replace").decode() or UNNAMED)
            yield _write_features(record, name, ids, out, log)
            _spool_residues(record, name, fasta, seqids, log)
        if fasta.tell():
            out("##FASTA\n")
            fasta.seek(0)
            while text := fasta.read(1 << 20):
                out(text)


def _write_features(record: SeqRecord, name: str, ids: Namer, out: Write, log: Log) -> int:
    features = placed_features(record, log)
    seqid = _seqid(name)
    length = len(seq_of(record))
    reach = max(length, farthest_end(features), 1 if features else 0)
    circular = bool(length) and annotations_of(record).get("topology") == "circular"
    table = Table(features, ids, log, circumference=reach if circular else 0)
    for directive, _ in annotations_of(record).get("gff3", {}).get("kept", ()):
        out(" ".join(directive.splitlines()) + "\n")
    if reach:
        out(f"##sequence-region {seqid} 1 {reach}\n")
    known = "".join(segments_of(seq_of(record)[:2000]).values()) if length else ""
    as_read = Sequence(name, known).record()
    if circular:
        annotations_of(as_read)["topology"] = "circular"
    header = header_for(record, as_read, log)
    if order := order_patch([node.index for node in table.nodes]):
        header["order"] = order
    out(f"{HEADER_MARK}{header_text(name, header)}\n")
    lines = []
    landmark = next(
        (
            node
            for node in table.nodes
            if circular and node.key == name and node.feature.type == "region"
        ),
        None,
    )
    if circular and (landmark is None or farthest_end([landmark.feature]) != reach):
        landmark = None
        attributes = {"ID": [ids.unique(name)], "Is_circular": ["true"], SCAFFOLD[0]: [SCAFFOLD[1]]}
        lines.append(_line(seqid, Row(".", "region", 1, reach, ".", ".", ".", attributes)))
    for node, rows in table:
        for row in rows:
            if node is landmark:
                row.attributes["Is_circular"] = ["true"]
            lines.append(_line(seqid, row))
        if len(lines) >= _ROWS_AT_ONCE:
            out("".join(lines))
            lines.clear()
    out("".join(lines))
    return len(features)


def _spool_residues(record: SeqRecord, name: str, fasta: IO[str], seqids: Namer, log: Log) -> None:
    segments = segments_of(seq_of(record))
    entries = []
    if list(segments) == [0]:
        entries.append((_seqid(name), segments[0]))
    elif segments:
        log.lose("residues that cover only part of their sequence", str(record.id))
    others = annotations_of(record).get(SEQUENCES, {})
    own = [one for one in annotations_of(record).get("gff3", {}).get("fasta", ()) if one in others]
    for other in own:
        title = " ".join(others[other]["qualifiers"].get("description", ()))
        title = " ".join([_seqid(seqids.unique(other)), *title.split()])
        entries.append((title, others[other]["residues"] or ""))
    for title, text in entries:
        lines = [text[start : start + _LINE_LENGTH] for start in range(0, len(text), _LINE_LENGTH)]
        fasta.write("\n".join([f">{title}", *lines, ""]))
    report_unheld(record, log, own="gff3", sequences=len(own) < len(others))
