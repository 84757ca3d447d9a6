"""Put proteins and their domains on a Newick tree, and write annotated.phyloxml."""

from pathlib import Path

from Bio import Phylo, SeqIO

import bioxmlio

data = Path(__file__).parent / "data"
tree = Phylo.read(data / "family.nwk", "newick")
proteins = SeqIO.parse(data / "domains.gff3", "gff3")

result = bioxmlio.attach_records(tree, proteins)
print("attached:", *result.attached)
print("unmatched:", *result.unmatched_records, *result.unmatched_tips)
Phylo.write(result.tree, "annotated.phyloxml", "phyloxml-lossless")
