"""Our own tables in a gffutils database."""

from __future__ import annotations

# As in ``roundtrip.header``. Version 2 changed nothing in databases, so none has that number.
VERSION = 4
VERSIONS = (1, 3, VERSION)
# Residues are stored in pieces, so that a region query reads only those it needs.
PIECE_LENGTH = 1 << 16

TABLES = """
CREATE TABLE bioxmlio_meta (key TEXT PRIMARY KEY, value TEXT NOT NULL);
CREATE TABLE bioxmlio_records (
    position INTEGER PRIMARY KEY,
    seqid TEXT UNIQUE NOT NULL,
    length INTEGER NOT NULL,
    header TEXT NOT NULL,  -- JSON: id, name, description, dbxrefs and annotations
    extras TEXT NOT NULL   -- JSON: the annotations that grow with the features
);
CREATE TABLE bioxmlio_residues (
    seqid TEXT NOT NULL,
    start INTEGER NOT NULL,  -- zero-based
    residues TEXT NOT NULL,
    PRIMARY KEY (seqid, start)
);
"""
