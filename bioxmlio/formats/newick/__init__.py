"""Newick, NHX and Nexus."""
