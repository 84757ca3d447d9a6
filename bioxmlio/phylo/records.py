"""The sequences of a tree as records."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

from Bio.Seq import Seq
from Bio.SeqFeature import SeqFeature
from Bio.SeqRecord import SeqRecord

from ..records.features import new_feature, span
from ..records.renaming import renamed
from ..records.residues import foreign_sign, without_blanks
from ..records.sequences import description_of
from ..records.unique_names import UniqueNames
from ..reporting.log import Log, kinds
from ..streams.text import LARGEST
from .plain_trees import taxon_name, tip_label, walk

TIP = "clade"
DOMAIN_TYPE = "polypeptide_domain"
MOLECULES = {"dna": "DNA", "rna": "RNA", "protein": "protein", "aa": "protein"}
_NUCLEOTIDES = frozenset("ACGTUNacgtun-?.")


def records_of(trees: Iterable[Any], log: Log) -> Iterator[SeqRecord]:
    names = UniqueNames()
    for tree in trees:
        for clade in walk(tree.root):
            for sequence in clade.sequences:
                yield _record(sequence, clade, tree, names, log)


def _record(sequence: Any, clade: Any, tree: Any, names: UniqueNames, log: Log) -> SeqRecord:
    accession = sequence.accession
    choices = (
        accession and accession.value,
        clade.name,
        sequence.symbol,
        sequence.name,
        taxon_name(clade),
    )
    name = names.unique("_".join(next(filter(None, choices), "sequence").split()) or "sequence")
    residues = without_blanks(sequence.mol_seq and sequence.mol_seq.value)
    if sign := foreign_sign(residues):
        log.warn(kinds.NOT_RESIDUES, repr(sign), feature=name)
        residues = "".join(letter for letter in residues if not foreign_sign(letter))
    architecture = sequence.domain_architecture
    features = _domains(architecture.domains if architecture else [], name, log)
    is_nucleic = residues and _NUCLEOTIDES.issuperset(residues) and not features
    molecule = MOLECULES.get(str(sequence.type).lower(), "DNA" if is_nucleic else "protein")
    annotations = {"molecule_type": molecule, **_annotations(sequence, clade, tree)}
    if features and "-" in residues:
        # Domains count residues, not columns.
        annotations["aligned_sequence"] = residues
        residues = residues.replace("-", "")
    length = min(max((architecture and architecture.length) or 0, 0), LARGEST)
    xrefs = [one for one in (accession, *sequence.cross_references) if one and one.value]
    return SeqRecord(
        Seq(residues) if residues else Seq(None, length),
        id=name,
        name=sequence.symbol or name,
        description=sequence.name or "",
        dbxrefs=[f"{one.source or 'unknown'}:{one.value}" for one in xrefs]
        + [annotation.ref for annotation in sequence.annotations if annotation.ref],
        annotations=annotations,
        features=features,
    )


def _annotations(sequence: Any, clade: Any, tree: Any) -> dict[str, Any]:
    taxonomy = clade.taxonomies[0] if clade.taxonomies else None
    found = {
        "organism": taxon_name(clade),
        TIP: clade.name or ("" if clade.clades else tip_label(clade)),
        "phylogeny": tree.name,
        "accessions": sequence.accession
        and sequence.accession.value
        and [sequence.accession.value],
        "gene_name": sequence.gene_name,
        "location": sequence.location,
        "uris": [uri.value for uri in (sequence.uri, *sequence.extra_uris) if uri],
        "annotations": [_described(annotation) for annotation in sequence.annotations],
    }
    if taxonomy:
        found["taxonomy_code"] = taxonomy.code
        found["common_names"] = list(taxonomy.common_names)
        found["rank"] = taxonomy.rank
        if taxonomy.id:
            from_ncbi = "ncbi" in str(taxonomy.id.provider).lower()
            found["ncbi_taxid" if from_ncbi else "taxonomy_id"] = [
                taxonomy.id.value if from_ncbi else str(taxonomy.id)
            ]
    return {key: value for key, value in found.items() if value}


def _described(annotation: Any) -> dict[str, str]:
    fields = {
        key: getattr(annotation, key) for key in ("ref", "source", "evidence", "type", "desc")
    }
    if annotation.confidence is not None:
        fields["confidence"] = repr(float(annotation.confidence))
    fields |= {str(one.ref): one.value for one in annotation.properties}
    fields["uri"] = annotation.uri and annotation.uri.value
    return {key: value for key, value in fields.items() if value}


def _domains(domains: list[Any], name: str, log: Log) -> list[SeqFeature]:
    features = []
    for number, domain in enumerate(domains, 1):
        key = f"{name}:domain{number}"
        qualifiers = {"ID": [key], "Name": [domain.value]} if domain.value else {"ID": [key]}
        if domain.id:
            qualifiers["domain_id"] = [domain.id]
        if domain.confidence is not None:
            qualifiers["score"] = [repr(domain.confidence)]
        location = None
        if (
            None not in (domain.start, domain.end)
            and -LARGEST < domain.start <= domain.end < LARGEST
        ):
            location = span(domain.start, domain.end, None)
        else:
            log.warn(kinds.BAD_DOMAIN, str(domain.value), feature=name)
        features.append(new_feature(location, DOMAIN_TYPE, key, qualifiers))
    return features


def named_as_tips(records: Iterable[SeqRecord], log: Log) -> Iterator[SeqRecord]:
    """Give the sequences of a tree the names that standard Newick gives their tips.

    Some programs take a whole title for the name, and Newick takes an underscore for a space.
    """
    names = UniqueNames("_")
    for record in records:
        wanted = "_".join(str(record.annotations.get(TIP, record.id)).split())
        if (name := names.unique(wanted)) != wanted:
            log.warn(kinds.REPEATED_TIP_SEQUENCE, f"{wanted} is also {name}")
        named = renamed(record, name)
        if description_of(record):
            log.lose(kinds.TIP_DESCRIPTION, name)
        named.description = ""
        named.annotations = {k: v for k, v in record.annotations.items() if k != "organism"}
        yield named
