"""GFF3, GTF and gffutils databases, which share their rows."""
