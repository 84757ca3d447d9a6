"""The step that lets a stored protein show the order of exons that lie on both strands.

BDGP's files give such exons no ranks. Their protein derives from the gene, and not from its mRNA.
"""

from __future__ import annotations

from collections.abc import Iterator

from Bio.SeqFeature import SimpleLocation

from ...records.locations import Part
from ...records.residues import Bases
from ..coding.coding_sequence import Coding, same_protein
from ..coding.exons import ExonChain, gap_between, is_on_both_strands
from ..coding.translation import Bounds, Translation, translate_along
from .completion import CdsDraft, Completion, TranscriptDraft

_MOST_STEPS = 20_000


def order_exons_by_protein(completion: Completion) -> None:
    """Find the transcript, and the order of its exons, for each protein that is not explained."""
    in_trans = {
        draft: transcript
        for draft, transcript in completion.transcripts.items()
        if is_on_both_strands(transcript.exons) and not transcript.cds_drafts
    }
    if not (in_trans and completion.bases):
        return
    lone = [cds for cds in completion.stated if cds.draft.type == "polypeptide"]
    unproven = [cds for cds in completion.derived if not _is_proven(cds)]
    for cds in [*unproven, *lone]:
        owner = cds.transcript.draft if cds.transcript else None
        isoforms = completion.relatives.all_children(cds.lineage.gene or "")
        candidates = [in_trans[one] for one in ([owner] if owner else isoforms) if one in in_trans]
        # Two isoforms may give one protein, and each has a copy of it.
        for transcript in sorted(candidates, key=lambda one: bool(one.derived)):
            if cds.coding.known_protein and (found := _searched(cds, transcript, completion.bases)):
                _adopt(cds, found, transcript, completion)
                break


def _is_proven(cds: CdsDraft) -> bool:
    return cds.translation is not None and cds.translation.agrees


def _adopt(
    cds: CdsDraft, translation: Translation, transcript: TranscriptDraft, completion: Completion
) -> None:
    if not any(map(_is_proven, transcript.derived)):
        transcript.exons = _in_order_of(translation.exons, transcript.exons)
    cds.translation = translation
    if cds.transcript is None:
        cds.transcript = transcript
        transcript.derived.append(cds)
        completion.stated.remove(cds)
        completion.derived.append(cds)


def _searched(cds: CdsDraft, transcript: TranscriptDraft, bases: Bases) -> Translation | None:
    """Lengthen each chain of exons while it gives the stored protein, for a bounded time."""
    coding, exons = cds.coding, ExonChain.of(transcript.exons)
    needed = coding.stored_length + 3
    pending = [(base, ExonChain([exon])) for base, exon in _starts(cds, exons, bases)][::-1]
    without_stop = None
    steps = _MOST_STEPS
    while pending and steps > 0:
        base, chain = pending.pop()
        steps -= len(chain)
        path = chain.cut(chain.offset_of(base) or 0)
        if not _begins_protein(bases.spliced(path) or "", coding):
            continue
        if path.length >= needed - 3:
            found = translate_along(chain, coding, Bounds(base), bases)
            if found and found.agrees and found.end.has_stop:
                return found
            without_stop = without_stop or (found if found and found.agrees else None)
        if path.length < needed:
            unused = [one for one in exons if not any(_share_bases(one, used) for used in chain)]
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
        for offset, base in enumerate(ExonChain([exon]).bases()):
            if _begins_protein(text[offset : offset + 30], coding):
                found.append((not text.startswith("ATG", offset), base not in ends, base, exon))
    yield from (one[-2:] for one in sorted(found))


def _begins_protein(text: str, coding: Coding) -> bool:
    """Tell whether bases give the beginning of the stored protein. Any start codon gives M."""
    ours = coding.code.translate(text[coding.frame : coding.stored_length])
    return same_protein(ours[1:], coding.stored[1 : len(ours)])


def _share_bases(one: Part, other: Part) -> bool:
    return one.strand == other.strand and one.overlaps(other)


def _distance(exon: Part, other: Part) -> tuple[bool, int]:
    """Rank the exons that may follow one: first those downstream, and the nearest first."""
    return not _is_downstream(exon, other), gap_between(exon, other)


def _is_downstream(exon: Part, other: Part) -> bool:
    return exon.strand == other.strand and (other.start - exon.start) * exon.strand > 0


def _in_order_of(coding: ExonChain, exons: list[SimpleLocation]) -> list[SimpleLocation]:
    """Order all exons as the coding ones are. Any other goes beside the nearest on its strand."""
    parts = ExonChain.of(exons)

    def place(exon: Part) -> tuple[int, int]:
        if on_strand := [one for one in coding if one.strand == exon.strand]:
            nearest = (
                exon if exon in coding else min(on_strand, key=lambda one: gap_between(one, exon))
            )
            return coding.index(nearest), exon.first_base * exon.strand
        # Nothing but the file's order shows whether an untranslated piece comes first or last.
        is_first = parts.index(exon) < parts.index(coding[0])
        return -1 if is_first else len(coding), exon.first_base * exon.strand

    return [exons[parts.index(part)] for part in sorted(parts, key=place)]
