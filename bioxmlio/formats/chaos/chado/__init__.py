"""Chado-XML, the full form of Chaos. It is read into the rows that Chaos has."""
