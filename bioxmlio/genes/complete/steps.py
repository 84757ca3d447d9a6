"""The steps that complete the genes of other programs' files, in order.

Each stage needs what those before it have settled:

1. Rows are joined first, because every later step asks how many CDS a parent has.
2. Transcripts and their exons come before any CDS, because a CDS is cut from them.
3. All that the file says of a CDS is gathered before it is read: its code, its stored protein and
   its open ends each change where it stops.
4. The order of a CDS's parts comes before its frame, which is the phase of the first part. The
   frame comes before the translation, and that may add a stop codon.
5. A transcript is spliced only then, because its CDS may have proved another order of exons, or
   lengthened the last one.
6. Parents get their spans last, from children that no longer move. Names then pass down from them.

``roundtrip.own_files`` has the steps for the files that we wrote.
"""

from __future__ import annotations

from . import (
    cds_qualifiers,
    cds_sources,
    coding_rows,
    derived_cds,
    open_ends,
    parents,
    phases,
    polypeptides,
    stated_cds,
    trans_splicing,
    transcripts,
)
from .completion import Step

_JOIN_ROWS: list[Step] = [
    transcripts.retype_empty_exons,
    parents.find_relatives,
    cds_sources.find_record_code,
    coding_rows.join_unshared_coding_rows,
]
_FIND_TRANSCRIPTS: list[Step] = [
    parents.find_relatives,
    parents.place_parts_of_transcripts,
    phases.order_parts,
    transcripts.give_cds_to_mrnas,
    transcripts.find_transcripts,
]
_ARRANGE_TRANSCRIPTS: list[Step] = [
    transcripts.link_polypeptides,
    transcripts.link_polypeptides_of_genes,
    transcripts.list_exon_orders,
]
_DESCRIBE_CDS: list[Step] = [
    cds_sources.leave_polypeptides_of_pseudogenes,
    cds_sources.read_recoded_codons,
    cds_sources.describe_derived_cds,
    cds_sources.describe_stated_cds,
    cds_sources.take_own_translations,
    cds_sources.take_translations_of_transcripts,
    open_ends.read_marks,
    derived_cds.translate_derived_cds,
    trans_splicing.order_exons_by_protein,
]
_PLACE_CDS: list[Step] = [
    derived_cds.make_derived_cds,
    polypeptides.settle_lone_polypeptides,
    phases.order_cds_parts,
]
_FRAME_CDS: list[Step] = [phases.choose_frames, stated_cds.order_exons_like_cds]
_FINISH_CDS: list[Step] = [
    stated_cds.weigh_sequencing_errors,
    stated_cds.translate_stated_cds,
    stated_cds.skip_deleted_bases,
    open_ends.show_open_ends,
    cds_qualifiers.warn_of_unknown_codes,
    cds_qualifiers.inherit_cds_qualifiers,
    cds_qualifiers.state_codon_starts,
    cds_qualifiers.state_translations,
    cds_qualifiers.suggest_genetic_code,
    transcripts.infer_missing_exons,
]
_FINISH_GENES: list[Step] = [
    transcripts.type_mrnas,
    transcripts.mark_trans_splicing,
    transcripts.inherit_trans_splicing,
    parents.put_parents_first,
    parents.place_parents,
    parents.inherit_gene_names,
]

# For GAME, where a start codon stands for a CDS.
FROM_START_CODONS: list[Step] = [
    *_JOIN_ROWS,
    *_FIND_TRANSCRIPTS,
    transcripts.take_parents_of_exons,
    *_ARRANGE_TRANSCRIPTS,
    cds_sources.find_start_codons,
    cds_sources.drop_second_halves_of_starts,
    cds_sources.prefer_stated_cds,
    cds_sources.find_cds_spans,
    *_DESCRIBE_CDS,
    derived_cds.find_starts_by_protein,
    polypeptides.leave_broken_reading_frames,
    *_PLACE_CDS,
    *_FRAME_CDS,
    *_FINISH_CDS,
    transcripts.splice_transcripts,
    *_FINISH_GENES,
]
# For Chaos and Chado, where a polypeptide does.
FROM_POLYPEPTIDES: list[Step] = [
    *_JOIN_ROWS,
    *_FIND_TRANSCRIPTS,
    transcripts.allow_merged_transcripts,
    *_ARRANGE_TRANSCRIPTS,
    cds_sources.find_polypeptide_spans,
    cds_sources.prefer_stated_cds,
    cds_sources.find_cds_spans,
    *_DESCRIBE_CDS,
    derived_cds.leave_transcripts_without_exons,
    *_PLACE_CDS,
    *_FRAME_CDS,
    *_FINISH_CDS,
    transcripts.choose_among_overlapping_exons,
    transcripts.splice_transcripts,
    *_FINISH_GENES,
]
# For GFF3 and GTF, where a CDS has a row for each part. The reader has joined those.
FROM_ROWS: list[Step] = [
    *_FIND_TRANSCRIPTS,
    phases.follow_exon_numbers,
    *_ARRANGE_TRANSCRIPTS,
    cds_sources.find_polypeptide_spans,
    cds_sources.prefer_stated_cds,
    *_DESCRIBE_CDS,
    polypeptides.keep_open_reading_frames,
    *_PLACE_CDS,
    phases.guess_missing_phases,
    *_FRAME_CDS,
    open_ends.read_missing_codon_rows,
    cds_sources.read_sequencing_errors,
    *_FINISH_CDS,
    transcripts.join_utrs_to_exons,
    transcripts.choose_among_overlapping_exons,
    transcripts.splice_rows,
    *_FINISH_GENES,
]
# After those, on a circular sequence.
AROUND_ORIGIN: list[Step] = [parents.wrap_locations, parents.wrap_positions_in_qualifiers]
