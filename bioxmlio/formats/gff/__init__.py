"""GFF3 and gffutils databases, which share their rows."""
