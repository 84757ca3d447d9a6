"""NCBI's five-column feature table, which exists only to be submitted."""
