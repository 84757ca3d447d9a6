"""Steps for any feature that has parents or children: its place, its order and its names."""

from __future__ import annotations

from functools import partial

from ...records.drafts import Draft, ordered
from ...records.feature_types import CODONS, EXONS, GENES, UTRS
from ...records.features import first
from ...records.locations import extent, joined, wrapped
from ...records.qualifier_positions import move_positions
from ..coding.exons import parts_by_position
from .completion import Completion, Relatives

_PARTS_OF_TRANSCRIPTS = EXONS | UTRS | CODONS | {"CDS", "polypeptide"}


def find_relatives(completion: Completion) -> None:
    completion.relatives = Relatives(completion.drafts)


def place_parts_of_transcripts(completion: Completion) -> None:
    """An exon or a CDS that has no location takes that of its children."""
    for draft in reversed(completion.drafts):
        if draft.feature.location is None and draft.type in _PARTS_OF_TRANSCRIPTS:
            if draft.is_spliced:
                exons = completion.relatives.children(draft, *EXONS)
                draft.feature.location = joined(parts_by_position(one.feature for one in exons))
            else:
                _span_children(draft, completion)


def put_parents_first(completion: Completion) -> None:
    completion.drafts = ordered(completion.drafts, completion.log)


def place_parents(completion: Completion) -> None:
    """So does any other feature, once its children are complete."""
    for draft in reversed(completion.drafts):
        if draft.feature.location is None:
            _span_children(draft, completion)


def _span_children(draft: Draft, completion: Completion) -> None:
    children = completion.relatives.all_children(draft)
    draft.feature.location = extent([child.feature.location for child in children])


def inherit_gene_names(completion: Completion) -> None:
    """Give genes, transcripts and CDS the qualifiers that GenBank's readers expect."""
    for draft in completion.drafts:
        kind = draft.feature.type
        if kind in GENES and not completion.relatives.is_transcript(draft):
            qualifiers = draft.feature.qualifiers
            name = first(qualifiers, "symbol") or first(qualifiers, "Name")
            # NCBI's GFF3 names a gene that has no symbol by its locus tag.
            is_tag = "gbkey" in qualifiers and name == first(qualifiers, "locus_tag")
            if name and not is_tag:
                qualifiers.setdefault("gene", [name])
        elif kind == "CDS" or draft in completion.transcripts:
            qualifiers = draft.feature.qualifiers
            for key in ("gene", "locus_tag"):
                for parent in () if key in qualifiers else draft.parents:
                    if value := first(parent.feature.qualifiers, key):
                        qualifiers.setdefault(key, [value])


def wrap_locations(completion: Completion) -> None:
    """On a circle, bring what runs past the origin back onto the sequence."""
    for draft in completion.drafts:
        draft.feature.location = wrapped(draft.feature.location, completion.circumference)


def wrap_positions_in_qualifiers(completion: Completion) -> None:
    for draft in completion.drafts:
        move_positions(draft.qualifiers, partial(wrapped, circumference=completion.circumference))
