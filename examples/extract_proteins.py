"""Write the protein of every coding sequence as FASTA.

python examples/extract_proteins.py [FILE]
"""

import sys
from pathlib import Path

from Bio import SeqIO
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord

import bioxmlio

source = sys.argv[1] if len(sys.argv) > 1 else Path(__file__).parent / "data/tile1.game.xml"
proteins = [
    SeqRecord(Seq(cds.qualifiers["translation"][0]), id=cds.id, description=f"from {record.id}")
    for record in bioxmlio.parse(source, analyses=False)
    for cds in record.features
    if cds.type == "CDS" and "translation" in cds.qualifiers
]
SeqIO.write(proteins, sys.stdout, "fasta")
