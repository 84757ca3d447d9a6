"""Steps for rows that change a translation: read-through stops, and Apollo's sequencing errors."""

from __future__ import annotations

from bisect import bisect_left

from ...records.drafts import Draft
from ...records.features import add_values, first
from ..coding.exons import ExonChain
from ..coding.recoding import RecodedCodon, Recoding, SequencingError
from .completion import Completion

_RESIDUE_FOR_ROW = {
    "Selenocysteine": "U",
    "selenocysteine": "U",
    "stop_codon_redefined_as_selenocysteine": "U",
    "stop_codon_redefined_as_pyrrolysine": "O",
    "stop_codon_read_through": "X",
}
# Later versions of Apollo add "_artifact".
_ERROR_FOR_ROW = {
    kind + ending: kind
    for kind in ("deletion", "insertion", "substitution")
    for ending in ("", "_artifact")
}
# All that Apollo says of a deletion. A row that says more is a variant, and no error.
_APOLLO_KEYS = frozenset(
    "ID Name note source owner justification residues date_creation date_last_modified".split()
)


def read_recoded_codons(completion: Completion) -> None:
    """A stop codon that is read through has a row, or two if an intron splits it."""
    kinds = {draft.feature.type for draft in completion.drafts} & _RESIDUE_FOR_ROW.keys()
    if not kinds:
        return
    for cds in [draft for draft in completion.drafts if draft.type == "CDS"]:
        known = Recoding.of(cds.qualifiers).codons
        for kind in sorted(kinds):
            marked = _bases_under(completion.relatives.near(cds, kind), ExonChain.of(cds.parts))
            for begin in range(0, marked.length, 3):
                codon = marked.cut(begin, begin + 3)
                if not any(one.codon.has_base(codon[0].start) for one in known):
                    value = str(RecodedCodon(codon, _RESIDUE_FOR_ROW[kind]))
                    add_values(cds.qualifiers, {"transl_except": [value]})


def _bases_under(rows: list[Draft], cds: ExonChain) -> ExonChain:
    """Give the bases of a CDS that rows cover, from 5' to 3'. A row may span an intron."""
    covered = ExonChain()
    spans = set(ExonChain.of(part for row in rows for part in row.parts))
    for part in cds:
        inside = [part.cut_to(span.start, span.end) for span in spans]
        covered += sorted(one for one in inside if one.length > 0)[:: part.strand]
    return covered


def read_sequencing_errors(completion: Completion) -> None:
    """In GFF3, Apollo gives each error in the sequence a row that has no parent."""
    rows = [
        one for one in completion.drafts if one.feature.type in _ERROR_FOR_ROW and _is_error(one)
    ]
    if not rows:
        return
    rows.sort(key=lambda row: int(row.parts[0].start))
    starts = [int(row.parts[0].start) for row in rows]
    for cds in completion.stated:
        parts = cds.coding.parts
        near = {
            row: None
            for part in parts
            for row in rows[bisect_left(starts, part.start) : bisect_left(starts, part.end)]
        }
        cds.coding.recoding.errors = [error for row in near for error in _errors_of(row, parts)]


def _is_error(row: Draft) -> bool:
    if row.parents or len(row.parts) != 1:
        return False
    if _ERROR_FOR_ROW[row.type] == "deletion":
        return row.type != "deletion" or row.qualifiers.keys() <= _APOLLO_KEYS
    return first(row.qualifiers, "residues").isalpha()


def _errors_of(row: Draft, cds: ExonChain) -> list[SequencingError]:
    """Give one for each base, since a row may reach into an intron."""
    kind, residues = _ERROR_FOR_ROW[row.type], first(row.qualifiers, "residues").upper()
    strand = row.parts[0].strand or cds[0].strand
    (place,) = ExonChain.of(row.parts)
    place = place._replace(strand=strand)
    if kind == "insertion":
        return [SequencingError(place.first_base, kind, residues, strand)]
    if kind == "deletion":
        return [SequencingError(base, kind) for base in _bases_under([row], cds).bases()]
    bases = range(place.first_base, place.last_base + strand, strand)
    pairs = zip(bases, residues, strict=False)
    return [SequencingError(base, kind, residue, strand) for base, residue in pairs]
