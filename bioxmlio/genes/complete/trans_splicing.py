"""The step that lets a stored protein show its transcript, and the order of that one's exons.

In BDGP's files, exons on both strands have no ranks, and their protein derives from the gene.
"""

from __future__ import annotations

from collections.abc import Iterator

from Bio.SeqFeature import SimpleLocation

from ...records.locations import Part
from ...records.residues import Bases
from ...reporting.log import kinds
from ..coding.coding_sequence import Coding
from ..coding.exons import ExonChain, gap_between, is_on_both_strands
from ..coding.translation import Bounds, Translation, translate_along
from .completion import CdsDraft, Completion, TranscriptDraft
from .derived_cds import MOST_STEPS

_RESIDUES_TO_FIND = 10


def order_exons_by_protein(completion: Completion) -> None:
    """Find the transcript, and the order of its exons, for each protein that is not explained."""
    lone = [cds for cds in completion.stated if cds.draft.type == "polypeptide"]
    unproven = [cds for cds in completion.derived if not _is_proven(cds)]
    for cds in [*unproven, *lone]:
        if not (cds.coding.known_protein and completion.bases):
            continue
        found = []
        for transcript in _candidates(cds, completion):
            if translation := _searched(cds, transcript, completion.bases):
                found.append((translation, transcript))
        if found:
            _adopt(cds, *min(found, key=lambda pair: _misfit(*pair)), completion)


def _candidates(cds: CdsDraft, completion: Completion) -> list[TranscriptDraft]:
    """List its own transcript if that is on both strands. If it has none, list its gene's."""
    if cds.transcript:
        return [cds.transcript] if is_on_both_strands(cds.transcript.exons) else []
    isoforms = completion.relatives.all_children(cds.lineage.gene) if cds.lineage.gene else []
    transcripts = [completion.transcripts[one] for one in isoforms if one in completion.transcripts]
    coding = [one for one in transcripts if one.draft.type in ("mRNA", "transcript")]
    return [one for one in coding if not one.cds_drafts]


def _misfit(translation: Translation, transcript: TranscriptDraft) -> tuple[int, bool, int]:
    """Rank the isoforms that give a protein. One that has no exon left over comes first."""
    coding = translation.exons
    others = [exon for exon in ExonChain.of(transcript.exons) if exon not in coding]
    left_over = [exon for exon in others if not _is_beyond_an_end(exon, coding)]
    # Two isoforms may give one protein, and each has a copy of it.
    return len(left_over), bool(transcript.derived), len(others)


def _is_beyond_an_end(exon: Part, coding: ExonChain) -> bool:
    return _is_downstream(exon, coding[0]) or _is_downstream(coding[-1], exon)


def _is_proven(cds: CdsDraft) -> bool:
    return cds.translation is not None and cds.translation.agrees


def _adopt(
    cds: CdsDraft, translation: Translation, transcript: TranscriptDraft, completion: Completion
) -> None:
    if is_on_both_strands(transcript.exons) and not any(map(_is_proven, transcript.derived)):
        transcript.exons, is_sure = _in_order_of(translation.exons, transcript.exons)
        if not is_sure:
            completion.warn(kinds.UNORDERED_EXON, "", transcript.draft)
    cds.translation = translation
    if cds.transcript is None:
        cds.transcript = transcript
        transcript.derived.append(cds)
        completion.stated.remove(cds)
        completion.derived.append(cds)


def _searched(cds: CdsDraft, transcript: TranscriptDraft, bases: Bases) -> Translation | None:
    """Lengthen each chain of exons while it gives the stored protein, for a bounded time."""
    coding, exons = cds.coding, ExonChain.of(transcript.exons)
    needed, is_in_trans = coding.stored_length + 3, is_on_both_strands(transcript.exons)
    pending = [(base, ExonChain([exon])) for base, exon in _starts(cds, exons, bases)][::-1]
    without_stop = None
    steps = MOST_STEPS
    while pending and steps > 0:
        base, chain = pending.pop()
        steps -= len(chain)
        path = chain.cut(chain.offset_of(base) or 0)
        if not coding.begins_stored(bases.spliced(path) or ""):
            continue
        if path.length >= needed - 3:
            found = translate_along(chain, coding, Bounds(base), bases)
            if found and found.agrees and found.end.has_stop:
                return found
            without_stop = without_stop or (found if found and found.agrees else None)
        if path.length < needed:
            unused = [one for one in exons if not any(_share_bases(one, used) for used in chain)]
            if not is_in_trans:
                unused = [exon for exon in unused if _is_downstream(chain[-1], exon)]
            unused.sort(key=lambda exon: _distance(chain[-1], exon), reverse=True)
            pending += [(base, ExonChain([*chain, exon])) for exon in unused]
    return without_stop


def _starts(cds: CdsDraft, exons: ExonChain, bases: Bases) -> Iterator[tuple[int, Part]]:
    """Yield each base at which the protein may begin, with its exon. The likeliest come first."""
    coding, stated = cds.coding, cds.coding.parts
    if cds.draft.type == "start_codon":
        first_base = stated[0].first_base
        yield from ((first_base, exon) for exon in exons if exon.has_base(first_base))
        return
    # A polypeptide spans the outer ends of the coding exons, and its start need be neither.
    ends = {edge for part in stated for edge in (part.start, part.end - 1)}
    found = []
    for exon in exons:
        text = bases.spliced([exon]) or ""
        for offset in _likely_offsets(text, coding):
            base = exon.first_base + offset * exon.strand
            found.append((not text.startswith("ATG", offset), base not in ends, base, exon))
    yield from (one[-2:] for one in sorted(found))


def _likely_offsets(exon: str, coding: Coding) -> list[int]:
    """List the places in an exon's bases from which they give the first residues of the protein."""
    size = 3 * _RESIDUES_TO_FIND
    offsets = {at - coding.frame for at in coding.likely_first_codons(exon, _RESIDUES_TO_FIND)}
    # Near its end, an exon has only some of them.
    offsets.update(range(len(exon))[-size:])
    return [at for at in offsets if at >= 0 and coding.begins_stored(exon[at : at + size])]


def _share_bases(one: Part, other: Part) -> bool:
    return one.strand == other.strand and one.overlaps(other)


def _distance(exon: Part, other: Part) -> tuple[bool, int]:
    """Rank the exons that may follow one: first those downstream, and the nearest first."""
    return not _is_downstream(exon, other), gap_between(exon, other)


def _is_downstream(exon: Part, other: Part) -> bool:
    return exon.strand == other.strand and (other.start - exon.start) * exon.strand > 0


def _in_order_of(
    coding: ExonChain, exons: list[SimpleLocation]
) -> tuple[list[SimpleLocation], bool]:
    """Order all exons as the coding ones are, and tell whether that settles the place of each."""
    parts = ExonChain.of(exons)
    guessed = []

    def rank(exon: Part) -> int:
        # The exon of a merged isoform overlaps a coding one, or lies in an intron.
        for number, one in enumerate(coding):
            is_skipped = _is_downstream(one, exon) and any(
                _is_downstream(exon, after) for after in coding[number + 1 : number + 2]
            )
            if exon == one or (exon not in coding and (_share_bases(one, exon) or is_skipped)):
                return number
        if _is_beyond_an_end(exon, coding):
            return -1 if _is_downstream(exon, coding[0]) else len(coding)
        guessed.append(exon)
        return -2 if parts.index(exon) < parts.index(coding[0]) else len(coding) + 1

    order = sorted(parts, key=lambda exon: (rank(exon), exon.strand, exon.first_base * exon.strand))
    return [exons[parts.index(part)] for part in order], not guessed
