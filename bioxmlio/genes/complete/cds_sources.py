"""Steps that find what stands for each CDS, and gather what the file says about it.

That may be in rows of their own: read-through stops, and Apollo's sequencing errors.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable

from ...records.drafts import Draft
from ...records.feature_types import LANDMARKS
from ...records.features import add_values, first
from ...records.residues import normal_protein
from ..coding.coding_sequence import Coding, stated_protein
from ..coding.exons import ExonChain
from ..coding.genetic_codes import code_for, code_of_record, genetic_code
from ..coding.recoding import RecodedCodon, Recoding, SequencingError
from ..hierarchy import Lineage, is_pseudo
from .completion import CdsDraft, Completion, TranscriptDraft

# Qualifiers of a CDS that BioPerl and FlyBase put on its transcript.
KEYS_OF_ONE_CDS = ("protein_id", "transl_except")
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


def find_record_code(completion: Completion) -> None:
    completion.record_code = code_of_record(completion.record, completion.of_types(LANDMARKS))


def find_start_codons(completion: Completion) -> None:
    """In GAME, a start codon or a polypeptide shows where a CDS begins."""
    for draft, transcript in completion.transcripts.items():
        if transcript.exons:
            transcript.starts = (
                completion.relatives.children(draft, "start_codon")
                or completion.relatives.children(draft, "polypeptide")
                or transcript.polypeptides
            )
            completion.taken.update(transcript.starts, transcript.polypeptides)


def drop_second_halves_of_starts(completion: Completion) -> None:
    """A start codon that an intron splits may be two spans."""
    for transcript in completion.transcripts.values():
        if len(transcript.starts) < 2:
            continue
        exons = ExonChain.of(transcript.exons)
        halves = {one: ExonChain.of(one.parts) for one in transcript.starts if one.parts}
        halves = {one: parts for one, parts in halves.items() if parts.length < 3}
        begins = {one: exons.offset_of(parts[0].first_base) for one, parts in halves.items()}
        ends = {begin + halves[one].length for one, begin in begins.items() if begin is not None}
        transcript.starts = [one for one in transcript.starts if begins.get(one) not in ends]


def find_polypeptide_spans(completion: Completion) -> None:
    """Elsewhere, a polypeptide's span is cut by the exons."""
    for draft, transcript in completion.transcripts.items():
        if transcript.polypeptides and (transcript.exons or draft.parts):
            transcript.spans = [one for one in transcript.polypeptides if one.parts]
            completion.taken.update(transcript.spans)


def prefer_stated_cds(completion: Completion) -> None:
    """A CDS that is there already needs only the protein of its start codon or polypeptide."""
    for transcript in completion.transcripts.values():
        stated, sources = transcript.cds_drafts, transcript.starts + transcript.spans
        if stated and sources:
            if len(sources) == len(stated) == 1:
                stated[0].residues = stated[0].residues or sources[0].residues
            transcript.starts, transcript.spans = [], []


def find_cds_spans(completion: Completion) -> None:
    """In XML, a transcript's only CDS may be one span, to be cut by the exons."""
    for draft, transcript in completion.transcripts.items():
        if len(transcript.cds_drafts) == 1 and not (transcript.starts or transcript.spans):
            (cds,) = transcript.cds_drafts
            if (
                len(cds.parts) == 1
                and cds not in completion.taken
                and (transcript.exons or draft.parts)
            ):
                transcript.spans = [cds]
                completion.taken.add(cds)


def leave_polypeptides_of_pseudogenes(completion: Completion) -> None:
    """They make no CDS. BioPerl's ``/pseudo`` CDS is still one, and has that flag itself."""
    left = set()
    for draft in completion.of_type("polypeptide"):
        if not is_pseudo(draft) and completion.lineage(draft).is_pseudo():
            left.add(draft)
    if not left:
        return
    completion.taken |= left
    for transcript in completion.transcripts.values():
        transcript.starts = [one for one in transcript.starts if one not in left]
        transcript.spans = [one for one in transcript.spans if one not in left]


def describe_derived_cds(completion: Completion) -> None:
    for draft, transcript in completion.transcripts.items():
        sources = transcript.starts + transcript.spans
        for source in sources:
            cds = _described(source, transcript, completion, is_only=len(sources) == 1)
            cds.known_as = draft if transcript.starts else source
            cds.is_new = True
            transcript.derived.append(cds)
        completion.derived += transcript.derived


def describe_stated_cds(completion: Completion) -> None:
    """Take each CDS that is left, and each polypeptide that no transcript has taken."""
    for transcript in completion.transcripts.values():
        is_only = len(transcript.cds_drafts) == 1
        for draft in transcript.cds_drafts:
            if draft not in completion.taken:
                completion.taken.add(draft)
                completion.stated.append(_described(draft, transcript, completion, is_only=is_only))
    for draft in completion.of_types(("CDS", "polypeptide")):
        if draft not in completion.taken and draft.parts:
            is_only = completion.relatives.is_only_cds(draft)
            completion.stated.append(_described(draft, None, completion, is_only=is_only))


def _described(
    draft: Draft, transcript: TranscriptDraft | None, completion: Completion, *, is_only: bool
) -> CdsDraft:
    if transcript:
        # It may have other parents too.
        lineage = Lineage(draft, completion.lineage(transcript.draft), is_transcript=False)
        lineage.transcript = transcript.draft
    else:
        lineage = completion.lineage(draft)
    feature = draft.feature
    above = lineage.transcript.feature.qualifiers if lineage.transcript else {}
    if not is_only:
        above = {key: values for key, values in above.items() if key not in KEYS_OF_ONE_CDS}
    recoding = Recoding.of(above | feature.qualifiers, completion.base_at)
    recoding.errors = completion.sequencing_errors
    code = code_for(lineage, completion.record_code)
    coding = Coding(feature, genetic_code(code), recoding, normal_protein(draft.residues))
    coding.has_stated_code = bool(code)
    coding.follow_location()
    is_new = feature.type != "CDS"
    return CdsDraft(draft, transcript, lineage, is_only, above, coding, draft, is_new, code)


def take_own_translations(completion: Completion) -> None:
    """Without a stored sequence, the qualifier ``translation`` is the stored protein."""
    for cds in completion.coding:
        if (protein := stated_protein(cds.draft.qualifiers)) and not cds.coding.known_protein:
            cds.coding.stored = normal_protein(protein)


def take_translations_of_transcripts(completion: Completion) -> None:
    for cds in completion.coding:
        if cds.is_only and not cds.coding.stored and "translation" in cds.above:
            cds.coding.stored = normal_protein(stated_protein(cds.above))


def read_recoded_codons(completion: Completion) -> None:
    """A stop codon that is read through has a row, or two if an intron splits it."""
    kinds = sorted(filter(completion.of_type, _RESIDUE_FOR_ROW))
    if not kinds:
        return
    for cds in completion.of_type("CDS"):
        known = Recoding.of(cds.qualifiers).codons
        for kind in kinds:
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
    if rows := error_rows(completion.of_types(_ERROR_FOR_ROW)):
        for cds in completion.stated:
            cds.coding.recoding.errors = errors_in(cds.coding.parts, rows)


def error_rows(drafts: Iterable[Draft]) -> list[Draft]:
    """List those that mark a sequencing error, in order of position."""
    rows = [draft for draft in drafts if draft.type in _ERROR_FOR_ROW and _is_error(draft)]
    return sorted(rows, key=_start_of)


def _start_of(row: Draft) -> int:
    return int(row.parts[0].start)


def errors_in(cds: ExonChain, rows: list[Draft]) -> list[SequencingError]:
    """List the errors of those ``error_rows`` that begin in a CDS."""
    near: dict[Draft, None] = {}
    for part in cds:
        low, high = (bisect_left(rows, edge, key=_start_of) for edge in (part.start, part.end))
        near |= dict.fromkeys(rows[low:high])
    return [error for row in near for error in _errors_of(row, cds)]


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
