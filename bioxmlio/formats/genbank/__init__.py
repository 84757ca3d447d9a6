"""GenBank, EMBL and FASTA, through Biopython."""
