"""Start and stop codons, and the CDS that they belong to."""

from __future__ import annotations

from Bio.SeqFeature import SeqFeature

from ..genes.coding.exons import ExonChain, is_codon_of
from ..genes.record_genes import RecordGenes
from ..records.feature_types import CODONS
from ..records.features import label
from ..reporting.log import Log, kinds


def cds_with_codon(codon: SeqFeature, genes: RecordGenes) -> list[SeqFeature]:
    parts = ExonChain.of_feature(codon)
    near = genes.parents(codon, "CDS")
    for parent in genes.parents(codon):
        if genes.is_transcript(parent) or genes.is_gene(parent):
            near += genes.children(parent, "CDS")
    return [cds for cds in near if is_codon_of(codon.type, parts, ExonChain.of_feature(cds))]


def stray_codons(genes: RecordGenes, log: Log) -> list[SeqFeature]:
    """Report those that standard output leaves out. Other programs would make a CDS of them."""
    codons = [one for one in genes.features if one.type in CODONS and not genes.children(one)]
    strays = [one for one in codons if not cds_with_codon(one, genes)]
    if any(not genes.parents(one) for one in strays):
        # A codon that names no parent may still lie at the end of a CDS.
        ends: dict[int, list[ExonChain]] = {}
        for chain in (ExonChain.of_feature(one) for one in genes.features if one.type == "CDS"):
            for base in {end for part in chain for end in part[:2]}:
                ends.setdefault(base, []).append(chain)
        strays = [one for one in strays if genes.parents(one) or not _ends_any(one, ends)]
    for codon in strays:
        log.lose(kinds.STRAY_CODONS, f"{codon.type} {label(codon)}", of=codon)
    return strays


def _ends_any(codon: SeqFeature, ends: dict[int, list[ExonChain]]) -> bool:
    parts = ExonChain.of_feature(codon)
    near = [chain for part in parts for base in part[:2] for chain in ends.get(base, ())]
    return any(is_codon_of(codon.type, parts, chain) for chain in near)
