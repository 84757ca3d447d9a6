"""Writes the sequences that are not annotated: peptides, cDNAs, and the subjects of hits."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from Bio.SeqRecord import SeqRecord

from ...genes.coding.coding_sequence import is_worked_out
from ...genes.coding.exons import ExonChain
from ...records.feature_types import TRANSCRIPTS
from ...records.features import Qualifiers, annotations_of, copied, first
from ...records.locations import extent
from ...records.placement import PLACEMENTS, transform
from ...records.residues import UNKNOWN, Bases, seq_of
from ...records.sequences import UNNAMED, Sequence, other_sequences, product_name, protein_of
from ...records.unique_names import UniqueNames
from ...reporting.log import Log, kinds
from ...streams.target import Write
from ...streams.xml.text import storable
from ...writing.outline import Node, Outline
from .apollo import cds_of
from .seqs import seq_xml


@dataclass
class FileSequences:
    """The names of all sequences in one output, and those that are not annotated."""

    out: Write
    log: Log
    names: UniqueNames = field(default_factory=UniqueNames)
    # Each as a reader will see it.
    written: dict[str, Sequence] = field(default_factory=dict)


class Products:
    """The other sequences of one record."""

    def __init__(self, record: SeqRecord, key: str, file: FileSequences) -> None:
        self._record, self._key, self._file = record, key, file
        self._is_from_game = "game" in annotations_of(record)
        self._others = other_sequences(record, annotations_of(record).get("game", {}))
        self._peptides: dict[Node, str] = {}
        # The cDNAs that go inside their transcripts, with their XML.
        self._nested: dict[Node, tuple[Sequence, str]] = {}

    def write(self, outline: Outline, as_read: SeqRecord) -> None:
        for node in outline.nodes:
            if node.type == "CDS" and node.parents:
                self._write_peptide(node, as_read)
        if not self._is_from_game:
            self._write_lost_cdnas(outline)
        for node in outline.nodes:
            if node.type in TRANSCRIPTS and len(node.parents) < 2 and cds_of(node):
                self._nest_cdna(node)
        nested = {cdna.id for cdna, _ in self._nested.values()}
        claimed = {product_name(node.feature) for node in outline.nodes}
        for name, sequence in list(self._others.items()):
            if (not sequence.product or name in claimed) and name not in nested:
                if self._store(replace(sequence, product=False)) != name:
                    self._file.log.warn(kinds.SEQUENCE_RENAMED, name)

    @property
    def sequences(self) -> dict[str, list[Sequence]]:
        """Give those that have been written, as a reader finds them by name."""
        written = self._file.written
        return {name: [written[name]] for name in self._others if name in written}

    def peptide_of(self, cds: Node) -> str:
        return self._peptides.get(cds, "")

    def nested_cdna(self, transcript: Node) -> str:
        return self._nested[transcript][0].residues if transcript in self._nested else ""

    def nested_xml(self, transcript: Node) -> list[str]:
        return [self._nested[transcript][1].strip()] if transcript in self._nested else []

    def name_only_stored(self, node: Node, qualifiers: Qualifiers) -> None:
        """Leave out a ``produces_seq`` whose sequence was lost in another format."""
        is_stored = first(qualifiers, "produces_seq") in self._others or node in self._peptides
        if not (is_stored or self._is_from_game):
            qualifiers.pop("produces_seq", None)

    def _write_peptide(self, cds: Node, as_read: SeqRecord) -> None:
        """Store the protein of a CDS as a sequence, unless its GAME source had none."""
        file, others = self._file, self._others
        name = first(cds.qualifiers, "produces_seq")
        known = others.get(product_name(cds.feature))
        known = known if known and known.molecule == "protein" else None
        protein = protein_of(cds.feature, known)
        # A name that led nowhere in its source must not lead to another record's peptide.
        is_taken = name in file.written and name not in others
        had_none = self._is_from_game or (name and is_worked_out(cds.qualifiers))
        is_implied = had_none and seq_of(self._record).defined and not is_taken
        if known is None and (not protein or is_implied):
            file.names.taken.update({name} - others.keys() - {""})
            return
        if known and known.residues != protein and known.id in self._peptides.values():
            known = None
        if known is None:
            wanted = name if name and name not in others else f"{cds.key}-protein"
            known = Sequence(storable(wanted), molecule_type="protein")
            origin, strand = transform(annotations_of(as_read).get(PLACEMENTS, []))
            if strand > 0 and (whole := extent([cds.feature.location])) is not None:
                # BioPerl takes the ends of a CDS from here.
                ends = f"{origin + int(whole.start) + 1}..{origin + int(whole.end)}"
                known.qualifiers["description"] = [f"cds_boundaries:({self._key}:{ends})"]
        peptide = replace(
            known, residues=protein, length=len(protein) or known.length, product=False
        )
        self._peptides[cds] = stored = self._store(peptide)
        if stored != name and name in file.written and name not in others:
            # Its old name now stands for the peptide of another record.
            original, cds.feature = cds.feature, copied(cds.feature)
            cds.qualifiers["produces_seq"] = [stored]
            file.log.declare_written([original], [cds.feature])

    def _write_lost_cdnas(self, outline: Outline) -> None:
        """Splice again each cDNA that a transcript names, and that another format did not keep."""
        bases = Bases(seq_of(self._record))
        for node in outline.nodes if bases else ():
            name = first(node.qualifiers, "produces_seq") if node.type in TRANSCRIPTS else ""
            if (
                name
                and name == storable(name)
                and name not in self._others
                and name not in self._file.names
            ):
                residues = bases.spliced(ExonChain.of_feature(node.feature))
                if residues and UNKNOWN not in residues:
                    facts = {"description": ["spliced from the exons"]}
                    self._store(
                        Sequence(name, residues, len(residues), "DNA", facts, {"type": "cdna"})
                    )

    def _nest_cdna(self, transcript: Node) -> None:
        """Put the cDNA inside a transcript that runs off the sequence, for Apollo to translate."""
        cdna = self._others.get(first(transcript.qualifiers, "produces_seq"))
        whole = extent([transcript.feature.location])
        if cdna is None or whole is None or not cdna.residues or cdna.molecule == "protein":
            return
        is_free = cdna.id == storable(cdna.id) and cdna.id not in self._file.names
        if is_free and (whole.start < 0 or whole.end > len(seq_of(self._record))):
            pieces: list[str] = []
            self._store(replace(cdna, product=False), pieces.append)
            self._nested[transcript] = cdna, pieces[0]

    def _store(self, sequence: Sequence, out: Write | None = None) -> str:
        """Write a sequence once, under a name that is free."""
        file = self._file
        if file.written.get(sequence.id) != sequence:
            self._others.pop(sequence.id, None)
            sequence = replace(sequence, id=file.names.unique(storable(sequence.id) or UNNAMED))
            xml, fields = seq_xml(sequence, focus=False)
            (out or file.out)(xml)
            for key, _ in fields.homeless:
                file.log.lose(kinds.SEQUENCE_PROPERTIES, f"{key} of {sequence.id}", of=sequence.id)
            file.written[sequence.id] = replace(sequence, qualifiers=fields.as_read)
        self._others[sequence.id] = sequence
        return sequence.id
