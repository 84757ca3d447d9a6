"""Publications, as Biopython's references."""

from __future__ import annotations

from collections.abc import Sequence

from Bio.SeqFeature import Reference

from ..reporting.wording import in_a_row

# In a record's annotations: the qualifiers of each experiment that its references report.
EXPERIMENTS = "experiments"
_ID_FIELDS = {"pubmed": "pubmed_id", "pmid": "pubmed_id", "medline": "medline_id"}


def new_reference(
    *,
    title: str,
    authors: Sequence[str],
    journal: str,
    volume: str,
    pages: str,
    year: str,
    xrefs: Sequence[str],
    remarks: Sequence[str] = (),
) -> Reference:
    """The journal is spelt as in GenBank: Gene 12, 34-56 (1998)."""
    reference, comments = Reference(), list(remarks)
    reference.title = title
    reference.authors = in_a_row(list(filter(None, authors)))
    place = ", ".join(filter(None, (f"{journal} {volume}".strip(), pages)))
    reference.journal = f"{place} ({year})".strip() if year else place
    for xref in xrefs:
        database, _, accession = xref.partition(":")
        field = _ID_FIELDS.get(database.casefold())
        if field and accession.isdecimal() and not getattr(reference, field):
            setattr(reference, field, accession)
        else:
            comments.append(xref)
    reference.comment = "; ".join(comments)
    return reference
