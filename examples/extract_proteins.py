"""Write the proteins of at least 150 residues as FASTA.

python examples/extract_proteins.py [FILE]
"""

import sys
from pathlib import Path

import bioxmlio

source = sys.argv[1] if len(sys.argv) > 1 else Path(__file__).parent / "data/tile1.game.xml"
proteins = [
    protein
    for record in bioxmlio.parse(source, analyses=False)
    for protein in bioxmlio.extract(record, "protein")
    if len(protein) >= 150
]
bioxmlio.write(proteins, sys.stdout, "fasta")
