"""Exon chains, genetic codes and translation. Each question has one function that answers it."""
