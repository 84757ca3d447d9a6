"""The least that a program can do for a genome's proteins, if it makes Biopython's objects.

It makes a ``SeqFeature`` of each row of GFF3, and translates each CDS. It checks nothing.

    python floor.py GFF3 FASTA PROTEINS
"""

import gc
import re
import sys

from Bio.Data.CodonTable import standard_dna_table
from Bio.SeqFeature import SeqFeature, SimpleLocation

RESIDUES = standard_dna_table.forward_table | dict.fromkeys(standard_dna_table.stop_codons, "")
COMPLEMENT = str.maketrans("ACGT", "TGCA")


def sequences_in(fasta):
    with open(fasta) as text:
        entries = (entry.partition("\n") for entry in text.read().split(">")[1:])
        return {name: residues.replace("\n", "") for name, _, residues in entries}


def features_in(gff3):
    """Yield the sequence and the feature of each row."""
    with open(gff3) as lines:
        for line in lines:
            if line.startswith("#"):
                continue
            sequence, _, kind, start, end, _, strand, _, attributes = line[:-1].split("\t")
            qualifiers = {}
            for attribute in attributes.split(";"):
                key, _, values = attribute.partition("=")
                qualifiers[key] = values.split(",")
            location = SimpleLocation(int(start) - 1, int(end), -1 if strand == "-" else 1)
            yield sequence, SeqFeature(location, type=kind, qualifiers=qualifiers)


def main(gff3, fasta, proteins):
    gc.disable()
    sequences, features = sequences_in(fasta), list(features_in(gff3))
    coding = {}
    for sequence, feature in features:
        if feature.type == "CDS":
            bases = sequences[sequence][feature.location.start : feature.location.end]
            if feature.location.strand < 0:
                bases = bases.translate(COMPLEMENT)[::-1]
            coding.setdefault(feature.qualifiers["ID"][0], []).append(bases)
    with open(proteins, "w") as out:
        for name, parts in coding.items():
            protein = "".join(map(RESIDUES.__getitem__, re.findall("...", "".join(parts))))
            out.write(f">{name}\n{protein}\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
