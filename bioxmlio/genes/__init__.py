"""Biology: exon chains, coding sequences and genetic codes. Nothing here knows a file format."""
