"""Whole genomes, as an annotation file and a FASTA file, written without the package's help."""

import random
from dataclasses import dataclass

from .generate import SENSE, reverse_complement, wrapped
from .measure import saved

_WORDS = "protein subunit kinase putative ribosomal transporter factor of the complex".split()


@dataclass
class Gene:
    """Exons and CDS parts are 1-based, from 5' to 3'. The CDS includes its stop codon."""

    name: str
    sequence: str
    strand: str
    exons: list
    coding: list

    def row(self, kind, parts, attributes, phase="."):
        start, end = min(parts)[0], max(parts)[1]
        columns = self.sequence, "generated", kind, start, end, ".", self.strand, phase, attributes
        return "\t".join(map(str, columns)) + "\n"

    def coding_rows(self, parts, attributes):
        phase = 0
        for part in parts:
            yield self.row("CDS", [part], attributes, phase)
            phase = (phase - (part[1] - part[0] + 1)) % 3


def _gene(name, sequence, residues, start, lengths, untranslated, chance):
    """Lay a gene with these lengths of coding exons into the residues, from ``start`` on."""
    strand = chance.choice("+-")
    lengths[-1] += -sum(lengths) % 3
    bases = "ATG" + "".join(chance.choices(SENSE, k=sum(lengths) // 3 - 2)) + "TAA"
    if strand == "-":
        bases = reverse_complement(bases)
    coding, at = [], start + untranslated
    for length in lengths:
        residues[at : at + length] = bases[:length].encode()
        coding.append((at + 1, at + length))
        bases, at = bases[length:], at + length + 80
    exons = list(coding)
    exons[0] = (exons[0][0] - untranslated, exons[0][1])
    exons[-1] = (exons[-1][0], exons[-1][1] + untranslated)
    way = 1 if strand == "+" else -1
    return Gene(name, sequence, strand, exons[::way], coding[::way])


def _sequences(count, genes, room, exon_lengths, untranslated):
    """Yield the name, the residues and the genes of each sequence."""
    chance = random.Random(1)
    for number in range(count):
        name = f"chr{number + 1}"
        residues = bytearray(chance.randbytes(genes * room).translate(b"ACGT" * 64))
        models = [
            _gene(f"G{number}x{n}", name, residues, n * room, lengths, untranslated, chance)
            for n in range(genes)
            for lengths in [exon_lengths(chance)]
        ]
        yield name, residues.decode(), models


def _ncbi_rows(gene, number, chance):
    name, product = gene.name, " ".join(chance.choices(_WORDS, k=5))
    links = f"GeneID:{number},SGD:S{number:09}"
    shared = f"gene=Y{number};locus_tag={name}"
    yield gene.row(
        "gene",
        gene.exons,
        f"ID=gene-{name};Dbxref={links};Name=Y{number};gbkey=Gene;{shared};"
        "gene_biotype=protein_coding",
    )
    of_mrna = (
        f"Dbxref={links},GenBank:NM_{number}.1;gbkey=mRNA;{shared};product={product};"
        f"transcript_id=NM_{number}.1"
    )
    identity = f"ID=rna-NM_{number}.1;Parent=gene-{name};Name=NM_{number}.1"
    yield gene.row("mRNA", gene.exons, f"{identity};{of_mrna}")
    for rank, exon in enumerate(gene.exons, 1):
        identity = f"ID=exon-NM_{number}.1-{rank};Parent=rna-NM_{number}.1"
        yield gene.row("exon", [exon], f"{identity};{of_mrna}")
    yield from gene.coding_rows(
        gene.coding,
        f"ID=cds-NP_{number}.1;Parent=rna-NM_{number}.1;Dbxref={links},GenBank:NP_{number}.1;"
        f"Name=NP_{number}.1;Note={' '.join(chance.choices(_WORDS, k=20))}%3B and more;"
        f"gbkey=CDS;{shared};product={product};protein_id=NP_{number}.1",
    )


def _yeast_exons(chance):
    """One gene in four has an intron."""
    length = chance.randrange(900, 1800)
    return [length] if chance.random() < 0.75 else [length // 3, length - length // 3]


def yeast_like(folder, size):
    """GFF3 with NCBI's attributes: 27,000 rows and 6,000 CDS, on 16 sequences of 12 Mb in all."""
    rows, entries, chance = ["##gff-version 3\n"], [], random.Random(2)
    for name, residues, genes in _sequences(16, max(int(375 * size), 1), 2000, _yeast_exons, 0):
        entries.append(f">{name}\n{wrapped(residues)}\n")
        rows.append(f"##sequence-region {name} 1 {len(residues)}\n")
        for gene in genes:
            rows += _ncbi_rows(gene, len(rows), chance)
    return saved(folder / "yeast.gff3", rows), saved(folder / "yeast.fa", entries)


def _gtf_rows(gene):
    """As in Ensembl's files, the CDS leaves out the stop codon, which has a row."""
    attributes = f'gene_id "{gene.name}"; transcript_id "{gene.name}.1"; gene_name "N{gene.name}";'
    yield gene.row("transcript", gene.exons, attributes)
    for rank, exon in enumerate(gene.exons, 1):
        yield gene.row("exon", [exon], f'{attributes} exon_number "{rank}";')
    (first, _), (_, last) = min(gene.coding), max(gene.coding)
    start_codon, stop_codon = (first, first + 2), (last - 2, last)
    *parts, (low, high) = gene.coding
    if gene.strand == "+":
        parts.append((low, high - 3))
    else:
        parts.append((low + 3, high))
        start_codon, stop_codon = stop_codon, start_codon
    yield from gene.coding_rows(parts, attributes)
    yield gene.row("start_codon", [start_codon], attributes, 0)
    yield gene.row("stop_codon", [stop_codon], attributes, 0)


def _ten_exons(chance):
    return [chance.randrange(80, 220) for _ in range(10)]


def large_gtf(folder, size, sequences=20):
    """Each sequence has 12 Mb, with 3,000 transcripts of ten exons."""
    gtf, fasta = folder / f"{sequences}.large.gtf", folder / f"{sequences}.large.fa"
    each = _sequences(sequences, max(int(3000 * size), 1), 4000, _ten_exons, 100)
    with open(gtf, "w") as rows, open(fasta, "w") as entries:
        for name, residues, genes in each:
            entries.write(f">{name}\n{wrapped(residues)}\n")
            for gene in genes:
                rows.writelines(_gtf_rows(gene))
    return gtf, fasta
