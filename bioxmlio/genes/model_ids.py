"""The ``gene_id`` and ``transcript_id`` that GTF, BED and standard GFF3 share."""

from __future__ import annotations

import re

from ..errors import Log
from ..records.features import first
from ..records.unique_names import UniqueNames
from ..streams.ascii_text import flat_text
from .isoforms import Gene, Isoform

# GTF has no way to escape these, and programs split BED's names at a space.
_UNSAFE = re.compile(r'[\s";,=\\]+')


def plain_id(text: str) -> str:
    return _UNSAFE.sub("_", flat_text(text, Log()).strip()) or "_"


class ModelIds:
    """Gives the genes and transcripts of one output ids that are unique in it."""

    def __init__(self) -> None:
        self._genes = UniqueNames()
        self._transcripts = UniqueNames()

    def give(self, genes: list[Gene]) -> None:
        """Call this once for each record."""
        self._genes.pack()
        self._transcripts.pack()
        for gene in genes:
            gene.id = self._genes.unique(plain_id(_wanted_by_gene(gene)))
            for isoform in gene.isoforms:
                isoform.id = self._transcripts.unique(plain_id(_wanted_by(isoform, gene)))


def _wanted_by_gene(gene: Gene) -> str:
    keys = ["gene_id", "ID" if gene.node else "geneID", "locus_tag", "gene"]
    stated = (first(gene.speaker.qualifiers, key) for key in keys)
    if name := next(filter(None, stated), ""):
        return name
    if gene.node:
        return gene.node.key
    cds = gene.isoforms[0].cds
    protein_id = "" if cds is None else first(cds.qualifiers, "protein_id")
    return f"gene-{protein_id or gene.speaker.key}"


def _wanted_by(isoform: Isoform, gene: Gene) -> str:
    if isoform.node is gene.node:
        return f"{gene.id}:transcript"
    return first(isoform.node.qualifiers, "transcript_id") or isoform.node.key
