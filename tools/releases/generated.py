"""Seeded records and GFF3 of shapes that real files seldom have. No bioxmlio is used here."""

from __future__ import annotations

import random
from dataclasses import dataclass, field
from itertools import product

from Bio.Seq import Seq, reverse_complement, translate
from Bio.SeqFeature import (
    AfterPosition,
    BeforePosition,
    CompoundLocation,
    SeqFeature,
    SimpleLocation,
)
from Bio.SeqRecord import SeqRecord

_STOPS = ("TAA", "TAG", "TGA")
_SENSE = [codon for codon in map("".join, product("ACGT", repeat=3)) if codon not in _STOPS]
# Each sequence draws its IDs from the same few, so that they repeat between sequences.
_GENE_IDS = ["G1", "G2", "G1.1", "AT1G01.2", "7", "a b", "w;x=y", "gène", "g_1", "G1-2", "-"]
_TRANSCRIPT_IDS = ["{gene}.{number}", "{gene}-R{number}", "{gene}.t{number}.2", "{gene}_{number}"]
_VALUES = ["x", "1", "a, b", "5' <end>", "50% & more", " padded ", "", "é中", "long " * 50 + "note"]
_KEYS = """note Name Alias gene locus_tag product db_xref score source EC_number description
    Ontology_term pseudo exon_number""".split()
_OTHER_TYPES = "misc_feature repeat_region tRNA match region polyA_site polypeptide exon".split()
_EXON_COUNTS = [1, 1, 2, 3, 3, 5, 30, 31, 45]

Location = SimpleLocation | CompoundLocation


def _joined(parts: list[SimpleLocation]) -> Location:
    return parts[0] if len(parts) == 1 else CompoundLocation(parts)


def _around(parts: list[SimpleLocation]) -> SimpleLocation:
    low = min(int(part.start) for part in parts)
    high = max(int(part.end) for part in parts)
    return SimpleLocation(low, high, parts[0].strand)


@dataclass
class _Sequence:
    """A sequence that grows by one gene or other feature at a time."""

    chance: random.Random
    # Without links, the features are as GenBank gives them.
    has_links: bool
    residues: str = ""
    features: list[SeqFeature] = field(default_factory=list)
    ids: set[str] = field(default_factory=set)

    def add(
        self, kind: str, location: Location, name: str, parents: list[str], **qualifiers: list[str]
    ) -> str:
        while name in self.ids:
            name += self.chance.choice([".1", ".2", "x"])
        self.ids.add(name)
        for key in self.chance.sample(_KEYS, self.chance.choice([0, 0, 1, 3])):
            qualifiers.setdefault(key, self.chance.sample(_VALUES, self.chance.choice([1, 1, 2])))
        feature = SeqFeature(location, type=kind, qualifiers=qualifiers)
        if self.has_links:
            feature.id = name
            feature.qualifiers["ID"] = [name]
            if parents:
                feature.qualifiers["Parent"] = parents
        self.features.append(feature)
        return name

    def add_bases(self, count: int) -> None:
        self.residues += "".join(self.chance.choices("ACGT", k=count))

    def lay_out(self, pieces: list[str], strand: int) -> list[SimpleLocation]:
        """Append the exons of a transcript, with introns between them. Give them from 5' to 3'."""
        parts = []
        for piece in pieces[::strand]:
            self.add_bases(self.chance.randint(12, 30))
            start = len(self.residues)
            self.residues += piece if strand > 0 else reverse_complement(piece)
            parts.append(SimpleLocation(start, len(self.residues), strand))
        return parts[::strand]

    def add_gene(self, exon_count: int) -> None:
        chance = self.chance
        coding = "ATG" + "".join(chance.choices(_SENSE, k=8 * exon_count)) + chance.choice(_STOPS)
        cuts = [0, *(24 * n + chance.randint(0, 2) for n in range(1, exon_count)), len(coding)]
        pieces = [coding[cuts[n] : cuts[n + 1]] for n in range(exon_count)]
        strand = chance.choice([1, -1])
        is_trans_spliced = exon_count in (2, 3) and chance.random() < 0.4
        if is_trans_spliced:
            exons = self.lay_out(pieces[1:], strand)
            exons = self.lay_out(pieces[:1], chance.choice([1, -1])) + exons
        else:
            exons = self.lay_out(pieces, strand)
        gene = self.add("gene", _around(exons), chance.choice(_GENE_IDS), [])
        pattern = chance.choice(_TRANSCRIPT_IDS)
        transcripts = []
        for number in range(1, chance.choice([2, 2, 3])):
            name = pattern.format(gene=gene, number=number)
            transcripts.append(self.add("mRNA", _joined(exons), name, [gene]))
            stated = {"db_xref": [f"DB:{n:012}" for n in range(chance.choice([1, 20]))]}
            if chance.random() < 0.8:
                stated["translation"] = [translate(coding[:-3])]
            if is_trans_spliced and chance.random() < 0.7:
                stated["trans_splicing"] = [""]
            location = _joined(self._perhaps_open(exons))
            self.add("CDS", location, f"{name}.p1", transcripts[-1:], **stated)
        if self.has_links and chance.random() < 0.8:
            for number, exon in enumerate(exons, 1):
                self.add("exon", exon, f"{gene}.e{number}", transcripts)
            if exon_count > 1 and chance.random() < 0.2:
                # One mRNA with the overlapping exons of two, as BDGP's exporter merged them.
                other = SimpleLocation(exons[0].start - 5, exons[0].end - 4, exons[0].strand)
                self.add("exon", other, f"{gene}.e0", transcripts[:1])

    def _perhaps_open(self, parts: list[SimpleLocation]) -> list[SimpleLocation]:
        if self.chance.random() < 0.85:
            return parts
        *others, last = parts
        if last.strand == 1:
            return [*others, SimpleLocation(last.start, AfterPosition(last.end), 1)]
        return [*others, SimpleLocation(BeforePosition(last.start), last.end, -1)]

    def add_other_feature(self) -> None:
        start = self.chance.randrange(len(self.residues) - 20)
        end = start + self.chance.choice([0, 1, 20])
        location = SimpleLocation(start, end, self.chance.choice([1, -1, None]))
        self.add(self.chance.choice(_OTHER_TYPES), location, self.chance.choice(_GENE_IDS), [])

    def add_chain(self, depth: int) -> None:
        above: list[str] = []
        for level in range(depth):
            above = [self.add("region", SimpleLocation(0, 20, 1), f"level.{level}", above)]


def records(seed: int) -> list[SeqRecord]:
    chance = random.Random(seed)
    made = []
    for number in range(chance.randint(2, 3)):
        sequence = _Sequence(chance, has_links=chance.random() < 0.75)
        for _ in range(chance.randint(1, 4)):
            sequence.add_gene(chance.choice(_EXON_COUNTS))
        sequence.add_bases(30)
        for _ in range(chance.randint(0, 3)):
            sequence.add_other_feature()
        if sequence.has_links and chance.random() < 0.2:
            sequence.add_chain(chance.choice([3, 30, 60]))
        residues = sequence.residues
        seq = Seq(residues) if chance.random() < 0.8 else Seq(None, len(residues))
        name = chance.choice([f"chr{number}", f"AC0001.{number}", "same", f"a b|{number}"])
        annotations = {"molecule_type": "DNA", "topology": chance.choice(["linear", "circular"])}
        made.append(SeqRecord(seq, name, name, "made up", [], sequence.features, annotations))
    return made


def gff3(seed: int) -> str:
    """Give long genes as another program would write them: each row may have values of its own."""
    chance = random.Random(seed)
    lines = ["##gff-version 3"]

    def add(seqid: str, kind: str, start: int, end: int, strand: str, attributes: str) -> None:
        phase = "0" if kind == "CDS" else "."
        lines.append(f"{seqid}\tmade\t{kind}\t{start}\t{end}\t.\t{strand}\t{phase}\t{attributes}")

    for seqid in ("chr1", "chr2"):
        count, strand = chance.choice([2, 30, 31, 60]), chance.choice("+-")
        row_with_note = chance.choice([0, count // 2, count // 2, count - 1])
        has_ids_of_rows = chance.random() < 0.3
        references = ",".join(f"DB:{n:012}" for n in range(20))
        add(seqid, "gene", 1, 50 * count - 20, strand, "ID=G1")
        add(seqid, "mRNA", 1, 50 * count - 20, strand, "ID=G1.1;Parent=G1")
        for number in range(count):
            place = (50 * number + 1, 50 * number + 30, strand)
            name = f"G1.1.{number}" if has_ids_of_rows else "G1.1.1"
            attributes = f"ID={name};Parent=G1.1;Dbxref={references}"
            if number == row_with_note:
                attributes += ";Note=" + "this row alone " * 20 + "has a note"
            add(seqid, "exon", *place, "Parent=G1.1")
            add(seqid, "CDS", *place, attributes)
    return "\n".join(lines) + "\n"
