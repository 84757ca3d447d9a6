"""What the members of a gene model take from those above them."""

from __future__ import annotations

from collections.abc import Iterable

from ..records.feature_types import GENES, TRANSCRIPTS
from ..records.features import first
from ..roundtrip.drafts import Draft


def inherit_gene_names(drafts: Iterable[Draft]) -> None:
    """Give genes, transcripts and CDS the ``gene`` qualifier that GenBank's readers expect."""
    for draft in drafts:
        kind, qualifiers = draft.feature.type, draft.feature.qualifiers
        if "gene" in qualifiers:
            continue
        if kind in GENES:
            name = first(qualifiers, "Name")
        elif draft.parents and (kind == "CDS" or kind in TRANSCRIPTS):
            name = first(draft.parents[0].feature.qualifiers, "gene")
        else:
            continue
        if name:
            qualifiers["gene"] = [name]
