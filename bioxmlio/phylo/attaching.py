"""Puts records on the clades of a tree."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from Bio.Align import MultipleSeqAlignment
from Bio.Phylo import PhyloXML
from Bio.SeqRecord import SeqRecord

from ..pickles import pickled_by_name
from ..records.clipping import whole_features
from ..records.features import NO_ID, annotations_of, first, with_string_lists
from ..records.locations import local_parts
from ..records.residues import has_residues, seq_of
from ..reporting.log import Log, kinds
from . import objects
from .phylogeny import converted_copy
from .plain_trees import tip_label, walk
from .values import SYMBOL

_INVENTED_ID = re.compile(r".*:domain[0-9]+")
_NAME_KEYS = ("Name", "region_name", "product", "note", "gene")
# These describe a whole entry, not a part of it.
_WHOLE_ENTRY = ("source", "Protein")


@pickled_by_name
@dataclass
class Attachment:
    """The result of ``attach_records``, or of ``annotate``, whose records are the table's rows."""

    tree: PhyloXML.Phylogeny
    attached: list[str] = field(default_factory=list)
    unmatched_records: list[str] = field(default_factory=list)
    unmatched_tips: list[str] = field(default_factory=list)


def attach(tree: Any, records: Iterable[SeqRecord]) -> Attachment:
    result = Attachment(converted_copy(tree))
    places: dict[str, list[tuple[Any, Any]]] = {}
    for clade in walk(result.tree.root):
        accessions = [(one.accession.value, one) for one in clade.sequences if one.accession]
        for name, sequence in dict([(clade.name, None), *accessions]).items():
            if name:
                for spelling in {name, "_".join(name.split())}:
                    places.setdefault(spelling, []).append((clade, sequence))
    matched: set[int] = set()
    log = Log()
    given = [records] if isinstance(records, SeqRecord) else list(records)
    are_rows = isinstance(records, MultipleSeqAlignment) or _look_aligned(given)
    for record in given:
        annotations = annotations_of(record)
        names = [
            record.id,
            *annotations.get("accessions", ()),
            annotations.get("clade"),
            record.name,
        ]
        found = next(
            (
                places[name]
                for name in [*names, str(record.id).rpartition(".")[0]]
                if name in places
            ),
            [],
        )
        (result.attached if found else result.unmatched_records).append(str(record.id))
        if not found:
            log.warn(kinds.RECORD_WITHOUT_CLADE, feature=record.id)
        for clade, sequence in found:
            if sequence is None and len(clade.sequences) == 1 and id(clade) not in matched:
                sequence = clade.sequences[0] if clade.sequences[0].accession is None else None
            if sequence is None:
                sequence = objects.Sequence()
                clade.sequences.append(sequence)
            _fill(sequence, clade, record)
            if are_rows and has_residues(record) and seq_of(record).defined:
                sequence.mol_seq = objects.MolSeq(str(record.seq), True)
            matched.add(id(clade))
    tips = (
        clade for clade in walk(result.tree.root) if not clade.clades and id(clade) not in matched
    )
    result.unmatched_tips = [tip_label(clade) for clade in tips]
    log.announce()
    return result


def _look_aligned(records: list[SeqRecord]) -> bool:
    seqs = [seq_of(record) for record in records]
    return len({len(seq) for seq in seqs}) == 1 and any(seq.defined and "-" in seq for seq in seqs)


def _fill(sequence: Any, clade: Any, record: SeqRecord) -> None:
    molecule = str(annotations_of(record).get("molecule_type", "")).lower()
    sequence.type = sequence.type or next(
        (k for k in ("protein", "dna", "rna") if k in molecule), None
    )
    if sequence.accession is None and (
        record.id != clade.name or "accessions" in annotations_of(record)
    ):
        xrefs = [xref.partition(":") for xref in record.dbxrefs]
        source = next((database for database, _, name in xrefs if name == record.id), "unknown")
        sequence.accession = objects.Accession(record.id, source)
    if record.name not in (record.id, "<unknown name>") and SYMBOL.versions_for(record.name):
        sequence.symbol = record.name
    if record.description not in ("", "<unknown description>"):
        sequence.name = record.description
    if record.seq is not None and len(record) and record.seq.defined:
        stored = sequence.mol_seq.value if sequence.mol_seq else ""
        if str(record.seq) not in (stored, stored.replace("-", "")):
            sequence.mol_seq = objects.MolSeq(str(record.seq))
    if not clade.taxonomies and (organism := annotations_of(record).get("organism", ".")) not in (
        "",
        ".",
    ):
        clade.taxonomies.append(objects.Taxonomy(scientific_name=organism))
    if domains := _domains(record):
        length = len(seq_of(record))
        sequence.domain_architecture = objects.DomainArchitecture(length or None, domains)


def _domains(record: SeqRecord) -> list[Any]:
    domains = []
    # The records of an alignment have passed no reader.
    for feature in map(with_string_lists, whole_features(record)):
        if feature.type in _WHOLE_ENTRY:
            continue
        qualifiers = feature.qualifiers
        own_id = first(qualifiers, "ID", "" if feature.id == NO_ID else feature.id)
        own_id = "" if _INVENTED_ID.fullmatch(own_id) else own_id
        name = next(
            filter(None, (first(qualifiers, key) for key in _NAME_KEYS)), own_id or feature.type
        )
        key = first(qualifiers, "domain_id") or own_id or first(qualifiers, "db_xref")
        try:
            confidence = float(first(qualifiers, "score") or first(qualifiers, "confidence"))
        except ValueError:
            confidence = None
        domains += [
            objects.ProteinDomain(
                name, max(int(part.start), 0), int(part.end), confidence, key or None
            )
            for part in local_parts(feature.location)
            if part.end > 0
        ]
    return domains
