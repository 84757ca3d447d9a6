"""Feature types: Sequence Ontology names, their legacy spellings, and their roles."""

from __future__ import annotations

import re
from functools import lru_cache

from Bio.SeqFeature import SeqFeature

from .features import first
from .insdc import INSDC_FOR_SO

NONCODING = frozenset(
    """ncRNA tRNA rRNA snRNA snoRNA miRNA scRNA tmRNA lnc_RNA lncRNA lincRNA siRNA piRNA rasiRNA
    antisense_RNA guide_RNA RNase_P_RNA RNase_MRP_RNA SRP_RNA telomerase_RNA vault_RNA Y_RNA
    pre_miRNA""".split()
)
TRANSCRIPTS = NONCODING | set(
    """mRNA transcript primary_transcript mature_transcript processed_transcript
    pseudogenic_transcript pseudogenic_tRNA pseudogenic_rRNA miRNA_primary_transcript
    misc_RNA precursor_RNA prim_transcript""".split()
)
GENES = frozenset(
    "gene pseudogene protein_coding_gene ncRNA_gene transposable_element_gene".split()
)
EXONS = frozenset("exon pseudogenic_exon coding_exon noncoding_exon".split())
CODONS = frozenset(("start_codon", "stop_codon"))
UTRS = frozenset("five_prime_UTR three_prime_UTR UTR 5'UTR 3'UTR".split())
# Features that stand for a whole sequence, where they cover it.
LANDMARKS = frozenset(
    "source region databank_entry chromosome chromosome_arm supercontig contig plasmid".split()
)
MATCHES = frozenset(
    """match match_part protein_match nucleotide_match cDNA_match EST_match
    expressed_sequence_match translated_nucleotide_match cross_genome_match""".split()
)
_OTHER_TERMS = """polypeptide polypeptide_domain start_codon stop_codon region contig chromosome
    chromosome_arm supercontig golden_path_fragment databank_entry insertion_site remark SNP EST
    cDNA cDNA_clone BAC PCR_product source variation misc_feature
    transposable_element_insertion_site"""

LEGACY = {
    "protein": "polypeptide",
    "peptide": "polypeptide",
    "translate offset": "start_codon",
    "TranslationStart": "start_codon",
    "translation_start": "start_codon",
    "TranslationStartCodon": "start_codon",
    "start codon": "start_codon",
    "TranslationStop": "stop_codon",
    "TranslationStopCodon": "stop_codon",
    "stop codon": "stop_codon",
    "transposon": "transposable_element",
    "transposable element": "transposable_element",
    "p_insertion": "transposable_element_insertion_site",
    "Misc. non-coding RNA": "ncRNA",
    "non-coding RNA": "ncRNA",
    "noncoding_RNA": "ncRNA",
    "microRNA": "miRNA",
    "messenger_RNA": "mRNA",
    "miscellaneous curator's observation": "remark",
    "five_prime_untranslated_region": "five_prime_UTR",
    "three_prime_untranslated_region": "three_prime_UTR",
    "HSP": "match_part",
    "alignment_hsp": "match_part",
    "alignment_hit": "match",
}
_SPELLINGS = {
    word.casefold(): word
    for words in (
        INSDC_FOR_SO,
        TRANSCRIPTS,
        GENES,
        EXONS,
        UTRS,
        MATCHES,
        _OTHER_TERMS.split(),
        LEGACY,
    )
    for word in words
}
UNTYPED = "sequence_feature"


def spelling(word: str) -> str:
    """Return a known word in its usual letter case, and any other as it is."""
    return _SPELLINGS.get(word.casefold(), word)


@lru_cache(maxsize=4096)
def so_name(word: str) -> str:
    known = spelling(word)
    return LEGACY.get(known, known) or UNTYPED


_NOT_A_LETTER = re.compile(r"[\s_-]")
_UNSEPARATED = {_NOT_A_LETTER.sub("", key): word for key, word in _SPELLINGS.items()}


@lru_cache(maxsize=4096)
def spelling_with_separators(word: str) -> str:
    """Like ``spelling``, but also for a word whose separators differ, such as ``StopCodon``."""
    folded = word.casefold()
    return _SPELLINGS.get(folded) or _UNSEPARATED.get(_NOT_A_LETTER.sub("", folded), word)


def describes_sequence(feature: SeqFeature) -> bool:
    if feature.type not in LANDMARKS:
        return False
    qualifiers = feature.qualifiers
    is_described = "mol_type" in qualifiers and "organism" in qualifiers
    is_named = feature.type in ("source", "databank_entry") or first(qualifiers, "gbkey") == "Src"
    return is_named or is_described
