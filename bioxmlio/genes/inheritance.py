"""The names that transcripts and CDS take from their gene."""

from __future__ import annotations

from collections.abc import Iterable

from ..records.feature_types import GENES, TRANSCRIPTS
from ..records.features import first
from ..roundtrip.drafts import Draft
from .context import Context


def inherit_gene_names(drafts: Iterable[Draft], context: Context) -> None:
    """Give them the qualifiers that GenBank's readers expect. Parents must come first."""
    keys = ("gene", "locus_tag") if context.completes else ("gene",)
    for draft in drafts:
        kind, qualifiers = draft.feature.type, draft.feature.qualifiers
        if kind in GENES:
            name = first(qualifiers, "Name")
            # NCBI's GFF3 names a gene that has no symbol by its locus tag.
            is_tag = "gbkey" in qualifiers and name == first(qualifiers, "locus_tag")
            if name and not (is_tag and context.completes):
                qualifiers.setdefault("gene", [name])
        elif draft.parents and (kind == "CDS" or kind in TRANSCRIPTS):
            parents = draft.parents if context.completes else draft.parents[:1]
            for key in keys:
                for parent in parents:
                    if key not in qualifiers and (value := first(parent.feature.qualifiers, key)):
                        qualifiers[key] = [value]
