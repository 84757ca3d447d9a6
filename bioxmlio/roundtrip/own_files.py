"""How the genes of a file that we wrote are read, in format versions 1 to 4.

Such a file says what the record was, so nothing is completed. These steps derive only what the
format cannot state. The file's stored corrections are differences from their result, so a change
to that result is a change of format: it needs a new version, and these steps must stay.
``edited_genes`` has the steps that a reader adds, for genes that are no longer as we wrote them.
"""

from __future__ import annotations

from ..genes.coding.exons import ExonChain, is_on_both_strands
from ..genes.coding.genetic_codes import code_of_record
from ..genes.coding.translation import Translation
from ..genes.complete import cds_qualifiers, cds_sources, derived_cds, parents, phases, transcripts
from ..genes.complete.completion import Completion, Step
from ..records.drafts import Draft
from ..records.feature_types import COMMON_GENES, COMMON_TRANSCRIPTS
from ..records.features import Location, first
from ..records.locations import extent, from_text, local_parts, overlapping, to_text
from ..records.qualifier_positions import STATED_SPAN
from ..reporting.log import kinds
from .corrections import INSTEAD_OF, corrected_keys, stored_location
from .header import Header

# What the protein of a CDS depends on.
_READING_KEYS = ("location", "/translation", "/codon_start", "/transl_table", "/transl_except")


def _find_common_transcripts(completion: Completion) -> None:
    for draft in completion.drafts:
        if draft.feature.type in COMMON_TRANSCRIPTS:
            draft.is_spliced = True
            transcripts.add_transcript(draft, completion)


def _read_phases_of_rows(completion: Completion) -> None:
    for draft in completion.drafts:
        if draft.feature.type == "CDS" and draft.parts:
            phases.take_first_phase(draft)


def _read_phases_of_spans(completion: Completion) -> None:
    for cds in completion.derived:
        phases.take_first_phase(cds.draft)
        cds.draft.stated_parts = ()


def _ignore_short_stop_codons(completion: Completion) -> None:
    """The location of a CDS whose stop codon the poly(A) tail completes is stored."""
    for cds in completion.derived:
        recoding = cds.coding.recoding
        recoding.codons = [one for one in recoding.codons if not one.is_short_stop]


def _state_translations(completion: Completion) -> None:
    """Add only what a CDS lacks."""
    for cds in completion.derived:
        if translation := cds.translation:
            for key, values in translation.exceptions.items():
                cds.draft.qualifiers.setdefault(key, values)
            _add_proteins(cds.draft, translation)


def _give_verdicts(completion: Completion) -> None:
    """These steps knew neither the corrections nor the record's genetic code.

    Where those matter, the CDS is checked once its record is finished.
    """
    has_code = bool(completion.derived and code_of_record(completion.record, completion.drafts))
    for cds in completion.derived:
        changed = set(corrected_keys(cds.draft.patches))
        if cds.translation and not has_code and changed.isdisjoint(_READING_KEYS):
            cds_qualifiers.give_verdict(cds, cds.translation, completion)
        elif cds.coding.stored or "/translation" in changed:
            completion.verdicts.postponed.add(id(cds.draft.feature))
        else:
            completion.verdicts.without_protein.add(id(cds.draft.feature))
            completion.verdicts.give(cds.draft.feature, None)


def _add_proteins(cds: Draft, translation: Translation) -> None:
    """An unfinished last codon gives no residue, and the stored protein chooses the first."""
    stored, ours = translation.coding.known_protein, translation.whole_codons
    if stored and ours and not translation.agrees:
        cds.qualifiers.setdefault("translation", [(translation.other_first or ours[0]) + ours[1:]])
        cds.qualifiers.setdefault("stored_translation", [stored])
    elif stored or ours:
        cds.qualifiers.setdefault("translation", [stored or ours])


def _warn_of_removed_exons(completion: Completion) -> None:
    """We gave exons to each transcript, and only they show where the introns of its CDS are."""
    for draft, transcript in completion.transcripts.items():
        starts = [] if transcript.exons else completion.relatives.children(draft, "start_codon")
        if starts and "location" not in corrected_keys(draft.patches):
            completion.warn(kinds.REMOVED_EXONS, "", draft)


def _warn_of_edited_polypeptides(completion: Completion) -> None:
    """We gave each the span of its CDS. An end that was moved off the exons changes no CDS."""
    for cds in completion.derived:
        if cds.translation and kinds.POLYPEPTIDE_CUT in cds.translation.warnings:
            stored = ExonChain.of(local_parts(stored_location(cds.draft.patches)))
            edges = {edge for part in stored for edge in (part.start, part.end)}
            if not all({part.start, part.end} <= edges for part in cds.coding.parts):
                completion.warn(kinds.POLYPEPTIDE_CUT, "", cds.draft, cds.known_as)
            del cds.translation.warnings[kinds.POLYPEPTIDE_CUT]  # Or the verdict repeats it.


def _splice_transcripts(completion: Completion) -> None:
    for draft, transcript in completion.transcripts.items():
        stated, exons = draft.feature.location, transcript.exons
        if exons and draft.is_spliced:
            transcripts.splice(draft.feature, exons)
            if stated is not None and not transcripts.has_same_ends(stated, exons):
                if not is_on_both_strands(exons):
                    draft.qualifiers.setdefault(STATED_SPAN, [to_text(stated)])


def _splice_within_rows(completion: Completion) -> None:
    for draft, transcript in completion.transcripts.items():
        row = draft.feature.location
        exons = transcript.exons or transcripts.abutting_parts(draft, completion)
        if len(exons) > 1 and len(draft.parts) == 1 and row is not None:
            if extent([row]) == extent(exons) and not overlapping(exons):
                draft.feature.location = transcripts.with_ends_of(row, exons)


def _inherit_gene_symbols(completion: Completion) -> None:
    for draft in completion.drafts:
        name = ""
        if draft.type in COMMON_GENES:
            name = first(draft.qualifiers, "Name")
        elif draft.parents and (draft.type == "CDS" or draft.type in COMMON_TRANSCRIPTS):
            name = first(draft.parents[0].qualifiers, "gene")
        if name:
            draft.qualifiers.setdefault("gene", [name])


_FIND_TRANSCRIPTS: list[Step] = [
    parents.find_relatives,
    parents.place_parts_of_transcripts,
    _find_common_transcripts,
]
_DERIVE_CDS: list[Step] = [
    _ignore_short_stop_codons,
    derived_cds.translate_derived_cds,
    derived_cds.make_derived_cds,
]
_FINISH_CDS: list[Step] = [
    cds_qualifiers.warn_of_unknown_codes,
    cds_qualifiers.state_codon_starts,
    _state_translations,
    _give_verdicts,
]
_FINISH_GENES: list[Step] = [
    parents.put_parents_first,
    parents.place_parents,
    _inherit_gene_symbols,
]
# The steps for each format. XFF states every location outright, and needs none.
FROZEN_STEPS: dict[str, list[Step]] = {
    "game": [
        *_FIND_TRANSCRIPTS,
        transcripts.take_parents_of_exons,
        _warn_of_removed_exons,
        cds_sources.find_start_codons,
        cds_sources.describe_derived_cds,
        *_DERIVE_CDS,
        *_FINISH_CDS,
        _splice_transcripts,
        transcripts.type_mrnas,
        transcripts.mark_trans_splicing,
        transcripts.inherit_trans_splicing,
        *_FINISH_GENES,
    ],
    "chaos": [
        *_FIND_TRANSCRIPTS,
        transcripts.allow_merged_transcripts,
        transcripts.link_polypeptides,
        cds_sources.find_polypeptide_spans,
        cds_sources.find_cds_spans,
        cds_sources.describe_derived_cds,
        cds_sources.take_own_translations,
        _read_phases_of_spans,
        *_DERIVE_CDS,
        _warn_of_edited_polypeptides,
        *_FINISH_CDS,
        transcripts.choose_among_overlapping_exons,
        _splice_transcripts,
        transcripts.mark_trans_splicing,
        *_FINISH_GENES,
    ],
    # Databases have the same rows.
    "gff3": [
        parents.find_relatives,
        _find_common_transcripts,
        _read_phases_of_rows,
        _splice_within_rows,
        parents.put_parents_first,
    ],
}


def migrate(drafts: list[Draft], header: Header | None) -> None:
    """Keep the stored locations of version 1 from looking like those of a moved feature.

    Each names the location that the reader of its day derived. Today's reader knows more about
    where a CDS ends, so it may run further, or less far, along the same exons.
    """
    if header and header["version"] > 1:
        return
    for draft in drafts:
        if draft.patches and draft.feature.type == "CDS":
            derived = draft.feature.location
            draft.patches = [
                (
                    name,
                    to_text(derived) if name == INSTEAD_OF and _same_way(text, derived) else text,
                )
                for name, text in draft.patches
            ]


def _same_way(text: str, derived: Location | None) -> bool:
    """Tell whether one of two locations is the beginning of the other."""
    try:
        pair = [local_parts(from_text(text)), local_parts(derived)]
    except ValueError:
        return False
    # Each edge from 5' to 3', but the last.
    edges = [
        [int(edge) for part in parts for edge in (part.start, part.end)[:: part.strand or 1]][:-1]
        for parts in pair
    ]
    return all(edges) and all(one == other for one, other in zip(*edges, strict=False))
