"""Writes GenBank and EMBL with Biopython's writers, from records made safe for them."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterable, Iterator
from typing import Any

from Bio import SeqIO
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord

from ...errors import Log
from ...genes.checks import Translator
from ...records.clipping import placed_features
from ...records.features import annotations_of
from ...records.placement import PLACEMENTS
from ...records.residues import segments_of, seq_of
from ...records.sequences import UNNAMED
from ...roundtrip.header import BULKY, report_unheld
from ...streams.ascii_text import flat_text
from ...streams.target import Handle, Write
from .features import flat_feature

_NOT_IN_NAME = re.compile(r"[^!-~]|;")
_LOCUS_ROOM = 27
_LONGEST_PADDING = 300_000_000
_HELD = frozenset(
    """molecule_type topology data_file_division date accessions accession sequence_version gi
    keywords source organism taxonomy references comment structured_comment contig segment
    db_source""".split()
)


def write(format: str, records: Iterable[SeqRecord], out: Write, log: Log) -> Iterator[int]:
    """Yield the number of features of each record as it is written."""
    for record in records:
        flat = _flat_record(record, format, log)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                SeqIO.write(flat, Handle(out), format)
            except (ValueError, AssertionError, RecursionError) as error:
                raise log.error(
                    f"Biopython cannot write {record.id} as {format}: {error}"
                ) from None
        for warning in caught:
            log.lose("what Biopython's writer warns about", str(warning.message))
        report_unheld(record, log)
        yield len(flat.features)


def _flat_record(record: SeqRecord, format: str, log: Log) -> SeqRecord:
    annotations = _flat_annotations(record, log)
    seq = _whole_or_undefined(record, log)
    name = _NOT_IN_NAME.sub("_", str(record.id or "")) or UNNAMED
    stated = str(record.id if record.name == "<unknown name>" else record.name or "")
    locus = (_NOT_IN_NAME.sub("_", stated) or name)[: _LOCUS_ROOM - len(str(len(seq)))]
    name = name[:60]
    if name != record.id or (locus != stated and format == "genbank"):
        log.lose(
            "names that do not fit the first line", f"{record.id!r} became {name}, locus {locus}"
        )
    protein = annotations["molecule_type"] == "protein"
    from_flat = "data_file_division" in record.annotations
    features = placed_features(record, log)
    if not protein:
        features = list(Translator(record, features).with_translations(log))
    return SeqRecord(
        seq,
        id=name,
        name=locus,
        description=flat_text(str(record.description), log),
        dbxrefs=[flat_text(str(xref), log) for xref in record.dbxrefs if ":" in str(xref)],
        annotations=annotations,
        features=[flat_feature(one, log, protein=protein, from_flat=from_flat) for one in features],
    )


def _flat_annotations(record: SeqRecord, log: Log) -> dict[str, Any]:
    given = annotations_of(record)
    annotations = {key: value for key, value in given.items() if key in _HELD}
    molecule = str(given.get("molecule_type") or "DNA")
    if "protein" in molecule.lower():
        molecule = "protein"
    elif not re.fullmatch(r"(?:[a-z]+ |[sdm]s-)?[a-z]*[DR]NA", molecule):
        molecule = "RNA" if "RNA" in molecule.upper() else "DNA"
    annotations["molecule_type"] = molecule
    if given.get("topology") not in ("linear", "circular"):
        annotations["topology"] = "linear"
    for key in ("organism", "source"):
        if key in annotations:
            annotations[key] = flat_text(str(annotations[key]), log)
    if annotations.get("organism"):
        annotations.setdefault("source", annotations["organism"])
    comment = given.get("comment", [])
    lines = comment.split("\n") if isinstance(comment, str) else [str(line) for line in comment]
    for step in given.get(PLACEMENTS, ()):
        where = f"{step['sequence'] or 'its parent'}:{step['start'] + 1}..{step['end']}"
        lines.append(f"Placed at {where}" + (", reversed." if step["strand"] < 0 else "."))
    lines += [f"Cross-reference: {xref}" for xref in record.dbxrefs if ":" not in str(xref)]
    annotations.pop("comment", None)
    if lines := [flat_text(line, log) for line in lines if line.strip()]:
        annotations["comment"] = lines
    if others := [str(key) for key in given if key not in {*_HELD, *BULKY, PLACEMENTS}]:
        log.lose("record annotations that have no field", ", ".join(others), len(others))
    if record.letter_annotations:
        log.lose("per-letter annotations", ", ".join(record.letter_annotations))
    return annotations


def _whole_or_undefined(record: SeqRecord, log: Log) -> Seq:
    """These formats hold all of a sequence or none of it."""
    seq = seq_of(record)
    segments = {} if seq.defined else segments_of(seq)
    if not segments:
        return seq
    if len(seq) > _LONGEST_PADDING:
        log.lose("residues that cover only part of their sequence", str(record.id))
        return Seq(None, len(seq))
    log.warn("residues that are not known were written as N", str(record.id))
    padded = bytearray(b"N") * len(seq)
    for start, text in segments.items():
        padded[start : start + len(text)] = text.encode()
    return Seq(bytes(padded))
