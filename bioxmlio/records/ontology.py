"""The Sequence Ontology: its terms, how they relate, and the INSDC keys that match them."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

# Keys that are also the name of their term.
_SAME = """CDS centromere exon gap gene iDNA intron mRNA N_region ncRNA operon oriT polyA_site
    propeptide repeat_region rRNA S_region stem_loop STS telomere tmRNA transit_peptide tRNA
    V_region"""
# Where keys share a term, the first is the one we write.
SO_FOR_KEY = {
    **{key: key for key in _SAME.split()},
    "3'UTR": "three_prime_UTR",
    "5'UTR": "five_prime_UTR",
    "assembly_gap": "gap",
    "C_region": "C_gene_segment",
    "D_segment": "D_gene_segment",
    "D-loop": "D_loop",
    "J_segment": "J_gene_segment",
    "mat_peptide": "mature_protein_region",
    "misc_binding": "binding_site",
    "misc_difference": "sequence_difference",
    "misc_feature": "sequence_feature",
    "misc_recomb": "recombination_feature",
    "misc_RNA": "transcript",
    "misc_structure": "sequence_secondary_structure",
    "mobile_element": "mobile_genetic_element",
    "modified_base": "modified_DNA_base",
    "precursor_RNA": "primary_transcript",
    "prim_transcript": "primary_transcript",
    "primer_bind": "primer_binding_site",
    "protein_bind": "protein_binding_site",
    "regulatory": "regulatory_region",
    "rep_origin": "origin_of_replication",
    "sig_peptide": "signal_peptide",
    "source": "region",
    "unsure": "sequence_uncertainty",
    "V_segment": "V_gene_segment",
    "variation": "sequence_alteration",
}
# Keys of earlier feature tables: "key" where it is also the name of its term, else "key=term".
_RETIRED = """-10_signal=minus_10_signal -35_signal=minus_35_signal 3'clip=three_prime_clip
    5'clip=five_prime_clip allele=sequence_alteration attenuator CAAT_signal
    conflict=sequence_difference enhancer GC_signal=GC_rich_promoter_region
    LTR=long_terminal_repeat misc_signal=regulatory_region mutation=sequence_alteration
    old_sequence=sequence_difference polyA_signal=polyA_signal_sequence promoter
    RBS=ribosome_entry_site repeat_unit satellite=satellite_DNA scRNA snoRNA snRNA
    TATA_signal=TATA_box terminator"""
RETIRED_KEYS = {entry.partition("=")[0]: entry.rpartition("=")[2] for entry in _RETIRED.split()}
# (key, qualifier): "term" where the value is the term's own name, else "term=value".
_CLASSES = {
    ("ncRNA", "ncRNA_class"): """antisense_RNA autocatalytically_spliced_intron guide_RNA
        hammerhead_ribozyme lnc_RNA=lncRNA lncRNA lincRNA=lncRNA miRNA piRNA rasiRNA ribozyme
        RNase_MRP_RNA RNase_P_RNA scRNA siRNA snoRNA snRNA SRP_RNA telomerase_RNA vault_RNA
        Y_RNA""",
    ("regulatory", "regulatory_class"): """attenuator CAAT_signal enhancer
        DNaseI_hypersensitive_site=DNase_I_hypersensitive_site
        DNAseI_hypersensitive_site=DNase_I_hypersensitive_site enhancer_blocking_element
        GC_rich_promoter_region=GC_signal imprinting_control_region insulator locus_control_region
        matrix_attachment_site=matrix_attachment_region minus_10_signal minus_35_signal
        polyA_signal_sequence promoter recoding_stimulatory_region replication_regulatory_region
        response_element ribosome_entry_site=ribosome_binding_site riboswitch silencer TATA_box
        terminator transcriptional_cis_regulatory_region""",
    ("repeat_region", "rpt_type"): """tandem_repeat=tandem inverted_repeat=inverted
        flanking_repeat=flanking terminal_repeat=terminal long_terminal_repeat direct_repeat=direct
        dispersed_repeat=dispersed nested_repeat=nested telomeric_repeat centromeric_repeat""",
    ("repeat_region", "satellite"): "satellite_DNA=satellite microsatellite minisatellite",
    ("misc_recomb", "recombination_class"): """chromosome_breakpoint
        meiotic_recombination_region=meiotic mitotic_recombination_region=mitotic
        non_allelic_homologous_recombination_region=non_allelic_homologous""",
    ("gene", "pseudogene"): """processed_pseudogene=processed non_processed_pseudogene=unprocessed
        unitary_pseudogene=unitary allelic_pseudogene=allelic""",
    ("gene", "pseudo"): "pseudogene=",
    ("misc_RNA", "pseudo"): "pseudogenic_transcript=",
    ("exon", "pseudo"): "pseudogenic_exon=",
    ("CDS", "pseudo"): "pseudogenic_CDS=",
    ("rRNA", "pseudo"): "pseudogenic_rRNA=",
    ("tRNA", "pseudo"): "pseudogenic_tRNA=",
    ("mobile_element", "mobile_element_type"): "transposable_element=transposon retrotransposon",
    ("gene", ""): "protein_coding_gene ncRNA_gene transposable_element_gene",
    ("exon", ""): "coding_exon noncoding_exon",
    ("precursor_RNA", ""): "pre_miRNA miRNA_primary_transcript",
    ("misc_RNA", ""): "mature_transcript processed_transcript",
    ("variation", ""): "SNP SNV sequence_variant point_mutation substitution insertion deletion",
}
# term: (key, qualifier or "", value)
INSDC_FOR_SO = {term: (key, "", "") for key, term in reversed(SO_FOR_KEY.items())}
# Qualifiers that take no value.
FLAGS = frozenset(
    """pseudo trans_splicing ribosomal_slippage environmental_sample focus germline macronuclear
    proviral rearranged transgenic circular_RNA partial""".split()
)


class Term(NamedTuple):
    """One term, with the names of those directly above it."""

    accessions: list[str]
    is_a: list[str]
    part_of: list[str]


def _read_terms() -> Iterator[tuple[str, Term]]:
    text = Path(__file__).with_name("sequence-ontology.tsv").read_text(encoding="utf-8")
    for line in text.splitlines():
        if not line.startswith("#"):
            name, *columns = line.split("\t")
            yield name, Term(*[column.split("|") if column else [] for column in columns])


TERMS = dict(_read_terms())
NAME_FOR_ACCESSION = {one: name for name, term in TERMS.items() for one in term.accessions}


@cache
def broader_terms(name: str) -> tuple[str, ...]:
    """List a term and all that it is a kind of, the nearest first."""
    found = [name]
    for term in found:
        found += [above for above in TERMS[term].is_a if above not in found]
    return tuple(found)


def is_a(name: str, *kinds: str) -> bool:
    return name in TERMS and any(kind in broader_terms(name) for kind in kinds)


def kinds_of(*names: str) -> frozenset[str]:
    """Give some terms, and all that are kinds of them."""
    narrower: dict[str, list[str]] = {}
    for name, term in TERMS.items():
        for above in term.is_a:
            narrower.setdefault(above, []).append(name)
    found = list(names)
    for name in found:
        found += narrower.get(name, ())
    return frozenset(found)


@cache
def _wholes(name: str) -> frozenset[str]:
    """Give what a term is a part of, what those are parts of, and so on."""
    found = [name]
    for part in found:
        wholes = [whole for kind in broader_terms(part) for whole in TERMS[kind].part_of]
        found += [whole for whole in wholes if whole not in found]
    return frozenset(found[1:])


def may_be_part(name: str, whole: str) -> bool:
    return not _wholes(name).isdisjoint(broader_terms(whole))


del INSDC_FOR_SO["region"]  # only some regions are a whole entry's source
INSDC_FOR_SO.update(
    (entry.partition("=")[0], (key, qualifier, entry.rpartition("=")[2]))
    for (key, qualifier), entries in _CLASSES.items()
    for entry in entries.split()
)
