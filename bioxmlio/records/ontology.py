"""The Sequence Ontology's terms for features, and which may be part of which.

These are the terms that genome annotations use, not all that there are.
"""

from __future__ import annotations

import re
from functools import lru_cache

from .feature_types import UNTYPED, so_name
from .insdc import RETIRED_KEYS, SO_FOR_KEY

# group: its terms
_GROUPS = {
    "gene group": "gene_group operon regulon",
    "gene": """gene protein_coding_gene ncRNA_gene transposable_element_gene tRNA_gene rRNA_gene
        snRNA_gene snoRNA_gene miRNA_gene piRNA_gene lincRNA_gene scRNA_gene tmRNA_gene SRP_RNA_gene
        RNase_P_RNA_gene RNase_MRP_RNA_gene telomerase_RNA_gene predicted_gene fusion_gene mt_gene
        plastid_gene plasmid_gene retrogene transgene foreign_gene cryptic_gene""",
    "transcript": """transcript mRNA mature_transcript processed_transcript ncRNA tRNA rRNA snRNA
        snoRNA scRNA scaRNA tmRNA lnc_RNA lincRNA siRNA piRNA rasiRNA antisense_RNA guide_RNA
        RNase_P_RNA RNase_MRP_RNA SRP_RNA telomerase_RNA vault_RNA Y_RNA ribozyme
        small_regulatory_ncRNA C_D_box_snoRNA H_ACA_box_snoRNA rRNA_5S rRNA_5_8S rRNA_16S rRNA_18S
        rRNA_23S rRNA_25S rRNA_28S large_subunit_rRNA small_subunit_rRNA U1_snRNA U2_snRNA U4_snRNA
        U5_snRNA U6_snRNA U11_snRNA U12_snRNA U4atac_snRNA U6atac_snRNA NMD_transcript
        aberrant_processed_transcript polycistronic_transcript dicistronic_mRNA trans_spliced_mRNA
        edited_mRNA""",
    "precursor": """primary_transcript nc_primary_transcript protein_coding_primary_transcript
        miRNA_primary_transcript rRNA_primary_transcript tRNA_primary_transcript
        snoRNA_primary_transcript antisense_primary_transcript""",
    "hairpin": "pre_miRNA",
    "miRNA": "miRNA",
    "exon": """exon coding_exon noncoding_exon five_prime_coding_exon interior_coding_exon
        three_prime_coding_exon""",
    "CDS": "CDS",
    "codon": """codon start_codon stop_codon stop_codon_read_through
        stop_codon_redefined_as_selenocysteine CDS_region""",
    "transcript part": """transcript_region mRNA_region UTR five_prime_UTR three_prime_UTR intron
        spliceosomal_intron five_prime_UTR_intron three_prime_UTR_intron group_I_intron
        group_II_intron autocatalytically_spliced_intron splice_site cis_splice_site
        five_prime_cis_splice_site three_prime_cis_splice_site trans_splice_site
        trans_splice_acceptor_site branch_site TSS transcription_end_site polyA_site clip
        five_prime_clip three_prime_clip ribosome_entry_site Shine_Dalgarno_sequence kozak_sequence
        internal_ribosome_entry_site riboswitch recoding_stimulatory_region SECIS_element
        exon_region noncoding_region_of_exon coding_region_of_exon""",
    "gene part": """regulatory_region promoter enhancer silencer insulator operator terminator
        attenuator CRM TF_binding_site locus_control_region polyA_signal_sequence CAAT_signal
        GC_rich_promoter_region minus_10_signal minus_35_signal splice_enhancer exon_junction
        transcription_regulatory_region transcriptional_cis_regulatory_region
        replication_regulatory_region gene_component_region non_transcribed_region""",
    "pseudogene": "pseudogene processed_pseudogene non_processed_pseudogene unitary_pseudogene",
    "pseudo transcript": "pseudogenic_transcript pseudogenic_tRNA pseudogenic_rRNA",
    "pseudo exon": "pseudogenic_exon pseudogenic_CDS",
    "polypeptide": "polypeptide",
    "peptide part": """polypeptide_region polypeptide_domain polypeptide_motif signal_peptide
        transit_peptide propeptide mature_protein_region transmembrane_polypeptide_region
        V_region""",
    "match": """match nucleotide_match protein_match cDNA_match EST_match expressed_sequence_match
        translated_nucleotide_match cross_genome_match primer_match""",
    "match part": "match_part",
    "retrotransposon": "transposable_element retrotransposon LTR_retrotransposon",
    "retrotransposon part": """long_terminal_repeat five_prime_LTR three_prime_LTR
        primer_binding_site""",
    "chromosome": "chromosome",
    "chromosome part": """chromosome_arm chromosome_band centromere telomere telomeric_repeat
        chromosome_breakpoint matrix_attachment_site origin_of_replication ARS oriT oriC D_loop""",
    "telomere part": "X_element X_element_combinatorial_repeat Y_prime_element",
    "scaffold": "supercontig ultracontig",
    "scaffold part": "contig gap",
    "other": """sequence_feature region biological_region databank_entry remark plasmid replicon
        assembly assembly_component sequence_assembly golden_path golden_path_fragment tiling_path
        tiling_path_fragment read read_pair clone clone_insert clone_insert_start clone_insert_end
        clone_end BAC BAC_end YAC cosmid fosmid cDNA cDNA_clone BAC_cloned_genomic_insert EST STS
        five_prime_EST three_prime_EST PCR_product primer forward_primer reverse_primer oligo probe
        microarray_oligo RNAi_reagent reagent tag SAGE_tag restriction_fragment RFLP_fragment
        rescue_region genetic_marker QTL haplotype_block ORF reading_frame uORF
        blocked_reading_frame intergenic_region flanking_region pseudogenic_region decayed_exon
        CpG_island TATA_box binding_site protein_binding_site nucleotide_to_protein_binding_site
        histone_binding_site miRNA_target_site nuclease_sensitive_site DNAseI_hypersensitive_site
        open_chromatin_region restriction_enzyme_recognition_site sequence_motif nucleotide_motif
        DNA_motif RNA_motif stem_loop sequence_secondary_structure hammerhead_ribozyme
        polyA_sequence anticodon conserved_region nc_conserved_region coding_conserved_region
        homologous_region orthologous_region paralogous_region syntenic_region repeat_region
        repeat_unit repeat_fragment tandem_repeat inverted_repeat direct_repeat dispersed_repeat
        nested_repeat terminal_inverted_repeat centromeric_repeat satellite_DNA microsatellite
        minisatellite low_complexity_region CRISPR target_site_duplication RR_tract
        mobile_genetic_element DNA_transposon non_LTR_retrotransposon LINE_element SINE_element MITE
        helitron terminal_inverted_repeat_element transposon_fragment p_element insertion_sequence
        integron genomic_island prophage proviral_region transposable_element_insertion_site
        insertion_site junction deletion_junction sequence_alteration sequence_variant SNP SNV MNP
        point_mutation substitution complex_substitution insertion deletion indel inversion
        duplication tandem_duplication translocation copy_number_variation sequence_difference
        sequence_uncertainty possible_base_call_error possible_assembly_error modified_DNA_base
        methylated_cytosine methylated_adenine epigenetically_modified_region recombination_feature
        recombination_hotspot meiotic_recombination_region mitotic_recombination_region
        non_allelic_homologous_recombination_region iDNA C_gene_segment D_gene_segment
        J_gene_segment V_gene_segment N_region S_region gene_segment gene_fragment
        external_transcribed_spacer_region internal_transcribed_spacer_region experimental_feature
        experimental_result_region transcribed_fragment engineered_region""",
}
_GROUP_OF = {term: group for group, terms in _GROUPS.items() for term in terms.split()}
_IN_GENE = {"gene", "gene group"}
_IN_TRANSCRIPT = {"transcript", "precursor", "miRNA", *_IN_GENE}
# group: the groups that it may be part of
_WHOLES = {
    "gene": {"gene group"},
    "transcript": _IN_GENE,
    "precursor": _IN_GENE,
    "hairpin": {"precursor", *_IN_GENE},
    "miRNA": {"hairpin", "precursor", *_IN_GENE},
    "exon": _IN_TRANSCRIPT,
    "CDS": _IN_TRANSCRIPT,
    "codon": {"CDS", *_IN_TRANSCRIPT},
    "transcript part": _IN_TRANSCRIPT,
    "gene part": _IN_GENE,
    "pseudo transcript": {"pseudogene"},
    "pseudo exon": {"pseudo transcript", "pseudogene"},
    "peptide part": {"polypeptide"},
    "match part": {"match"},
    "retrotransposon part": {"retrotransposon"},
    "chromosome part": {"chromosome"},
    "telomere part": {"chromosome"},
    "scaffold part": {"scaffold"},
}
# group: the term for much the same thing, under a parent that the group cannot be part of
_COUNTERPARTS = {
    "transcript": "pseudogenic_transcript",
    "precursor": "pseudogenic_transcript",
    "exon": "pseudogenic_exon",
    "pseudo transcript": "transcript",
    "pseudo exon": "exon",
    "match": "match_part",
}
# Words that are no terms, or are newer than the ontology that validators have.
_NEAREST = {
    "lncRNA": "lnc_RNA",
    "allelic_pseudogene": "pseudogene",
    "enhancer_blocking_element": "insulator",
    "imprinting_control_region": "regulatory_region",
    "response_element": "regulatory_region",
    "flanking_repeat": "repeat_region",
    "terminal_repeat": "repeat_region",
    "scaffold": "supercontig",
    "Selenocysteine": "stop_codon_redefined_as_selenocysteine",
}
_TERMS = {term.casefold(): term for term in _GROUP_OF}
_TERMS |= {word.casefold(): term for word, term in _NEAREST.items()}


def terms() -> list[str]:
    return list(_GROUP_OF)


@lru_cache(maxsize=4096)
def nearest_term(kind: str) -> str:
    """Give a type's own term, else the term that its last words are, else the broadest."""
    if kind in _GROUP_OF:
        return kind
    name = SO_FOR_KEY.get(kind) or RETIRED_KEYS.get(kind) or so_name(kind)
    words = re.findall(r"[^\s_-]+", name.casefold())
    endings = ["_".join(words[start:]) for start in range(len(words))]
    endings += [ending.rstrip("0123456789_") for ending in endings]
    term = next((_TERMS[ending] for ending in endings if ending in _TERMS), UNTYPED)
    # A CDS has rules of its own, which a feature of another type was not read by.
    return UNTYPED if term == "CDS" else term


def may_be_part(term: str, whole: str) -> bool:
    return _GROUP_OF[whole] in _WHOLES.get(_GROUP_OF[term], ())


def term_under(term: str, whole: str) -> str | None:
    """Give the term, or its counterpart, if that may be part of ``whole``."""
    is_coding = term == "pseudogenic_CDS"
    for one in (term, None if is_coding else _COUNTERPARTS.get(_GROUP_OF[term])):
        if one and may_be_part(one, whole):
            return one
    return None


def is_pseudogene(term: str) -> bool:
    return _GROUP_OF[term] == "pseudogene"
