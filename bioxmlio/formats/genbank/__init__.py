"""GenBank and EMBL, through Biopython."""
