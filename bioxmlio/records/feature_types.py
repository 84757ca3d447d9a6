"""Feature types: Sequence Ontology names, their legacy spellings, and their roles."""

from __future__ import annotations

import re
from functools import lru_cache

from Bio.SeqFeature import SeqFeature

from .features import first
from .ontology import INSDC_FOR_SO, NAME_FOR_ACCESSION, TERMS, broader_terms, kinds_of

# The files that we write are read by these two sets, so they must not change.
COMMON_TRANSCRIPTS = frozenset(
    """mRNA transcript primary_transcript mature_transcript processed_transcript
    pseudogenic_transcript pseudogenic_tRNA pseudogenic_rRNA miRNA_primary_transcript
    misc_RNA precursor_RNA prim_transcript ncRNA tRNA rRNA snRNA snoRNA miRNA scRNA tmRNA lnc_RNA
    lncRNA lincRNA siRNA piRNA rasiRNA antisense_RNA guide_RNA RNase_P_RNA RNase_MRP_RNA SRP_RNA
    telomerase_RNA vault_RNA Y_RNA pre_miRNA""".split()
)
COMMON_GENES = frozenset(
    "gene pseudogene protein_coding_gene ncRNA_gene transposable_element_gene".split()
)
# Terms, each with words in use that our release of the ontology does not have.
_OTHER_WORDS = {
    "transcript": "nonsense_mediated_decay non_stop_decay retained_intron",
    "ncRNA": "circRNA sgRNA sRNA 3prime_overlapping_ncRNA",
    "lncRNA": "macro_lncRNA sense_intronic sense_overlapping",
    "vault_RNA": "vaultRNA",
    "mt_rRNA": "Mt_rRNA",
    "mt_tRNA": "Mt_tRNA",
    "T_cell_receptor_gene": "TR_C_gene TR_D_gene TR_J_gene TR_V_gene",
    "pseudogene": "unprocessed_pseudogene",
    "supercontig": "scaffold",
    "stop_codon_redefined_as_selenocysteine": "Selenocysteine",
    # The ontology counts this as a transcript, but Ensembl gives it transcripts.
    "lncRNA_gene": "bidirectional_promoter_lncRNA",
    # These are terms, and have the keys of the peptides that they code for.
    "mature_protein_region": "mature_protein_region_of_CDS",
    "signal_peptide": "signal_peptide_region_of_CDS",
    "transit_peptide": "transit_peptide_region_of_CDS",
    "propeptide": "propeptide_region_of_CDS",
}
NEAREST_TERM = {word: term for term, words in _OTHER_WORDS.items() for word in words.split()}
# The ontology does not count these as transcripts, but Ensembl and NCBI give them exons and a CDS.
_USED_AS_TRANSCRIPTS = """NMD_transcript_variant gene_segment C_gene_segment D_gene_segment
    J_gene_segment V_gene_segment VD_gene_segment C_region D_segment J_segment V_segment"""


def _words_for(*kinds: str) -> frozenset[str]:
    terms = kinds_of(*kinds)
    return terms.union(word for word, term in NEAREST_TERM.items() if term in terms)


GENES = _words_for("gene", "pseudogene")
TRANSCRIPTS = COMMON_TRANSCRIPTS.union(
    _words_for("transcript", "pseudogenic_transcript") - GENES, _USED_AS_TRANSCRIPTS.split()
)
EXONS = frozenset("exon pseudogenic_exon coding_exon noncoding_exon".split())
# In GFF3, such a row of one base stands for the site to the right of that base.
SITES = kinds_of("insertion_site")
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
        COMMON_TRANSCRIPTS,
        COMMON_GENES,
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


_NAMES = NAME_FOR_ACCESSION | {
    **dict.fromkeys(("5UTR", "5'-UTR"), "five_prime_UTR"),
    **dict.fromkeys(("3UTR", "3'-UTR"), "three_prime_UTR"),
}


def name_of_term(word: str) -> str:
    """Spell out an accession, or a gene finder's word for a UTR, in another program's file."""
    return _NAMES.get(word, word)


_NOT_A_LETTER = re.compile(r"[\s_-]")
_UNSEPARATED = {_NOT_A_LETTER.sub("", key): word for key, word in _SPELLINGS.items()}


@lru_cache(maxsize=4096)
def spelling_with_separators(word: str) -> str:
    """Like ``spelling``, but also for a word whose separators differ, such as ``StopCodon``."""
    folded = word.casefold()
    return _SPELLINGS.get(folded) or _UNSEPARATED.get(_NOT_A_LETTER.sub("", folded), word)


@lru_cache(maxsize=4096)
def term_with_key(kind: str) -> str:
    """Give the nearest type that INSDC has a key for. Only genes and transcripts are broadened."""
    if kind in INSDC_FOR_SO:
        return kind
    if kind in TRANSCRIPTS and "pseudogen" in kind:
        return "pseudogenic_transcript"
    term = NEAREST_TERM.get(kind, kind)
    if term in TERMS and (kind in TRANSCRIPTS or kind in GENES):
        fallback = "transcript" if kind in TRANSCRIPTS else "gene"
        with_keys = [one for one in broader_terms(term) if one in INSDC_FOR_SO]
        return next((one for one in with_keys if one in TRANSCRIPTS | GENES), fallback)
    return term if term in INSDC_FOR_SO else kind


def describes_sequence(feature: SeqFeature) -> bool:
    if feature.type not in LANDMARKS:
        return False
    qualifiers = feature.qualifiers
    is_described = "mol_type" in qualifiers and "organism" in qualifiers
    is_named = feature.type in ("source", "databank_entry") or first(qualifiers, "gbkey") == "Src"
    return is_named or is_described
