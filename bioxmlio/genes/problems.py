"""What can be wrong with a transcript, whichever file it comes from.

Problems of structure put a result in doubt: the file contradicts itself. Problems of biology are
what a curator would look at, and real genes have some.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from Bio.SeqFeature import SeqFeature, SimpleLocation

from ..records.clipping import frame_of
from ..records.features import Location, first, label, strand_of
from ..records.locations import (
    Place,
    extent,
    from_text,
    has_remote_parts,
    is_plain,
    local_parts,
    overlapping,
    parts_of,
    plain_places,
)
from ..records.qualifier_positions import STATED_PHASE, STATED_SPAN, insdc_text, positions_in
from ..reporting.log import Kind, kinds
from .coding.coding_sequence import has_exception
from .coding.exons import ExonChain, exons_for, fits, is_on_both_strands
from .hierarchy import is_trans_spliced

if TYPE_CHECKING:
    from .record_genes import RecordGenes
    from .transcript import Transcript


# As in NCBI's validator.
_SHORTEST_INTRON = 10
_SPLICE_SITES = ("GTAG", "GCAG", "ATAC")
# Introns are cut out in other ways in these RNAs, and in organelles and bacteria.
_NOT_BY_SPLICEOSOME = re.compile(r"tRNA|rRNA|tmRNA|transpos|mobile")
_NUCLEAR_CODES = (1, 6, 10, 12, 15, 26, 27, 28, 29, 30, 31)
_PLAIN_BASES = re.compile("[ACGT]+")


class Finding(NamedTuple):
    """One problem, and the feature that it is named by."""

    kind: Kind
    detail: str
    feature: SeqFeature
    # A reader warns of such a problem as it settles it, and a qualifier is all that is left.
    is_settled: bool = False


def problems_of(transcript: Transcript, genes: RecordGenes) -> list[str]:
    return list(dict.fromkeys(finding.kind.text for finding in findings_of(transcript, genes)))


def findings_of(transcript: Transcript, genes: RecordGenes) -> list[Finding]:
    feature, cds = transcript.feature, transcript.cds_feature
    findings: list[Finding] = []
    if feature is not None:
        findings += _of_transcript(feature, genes)
    if cds is not None:
        findings += _of_cds(cds, [] if feature is None else [feature], genes)
        if genes.verdict(cds).is_confirmed is False:
            findings.append(Finding(kinds.MISMATCH, "", cds))
    return [*findings, *problems_of_biology(transcript, genes)]


# Structure.


def problems_of_structure(genes: RecordGenes) -> Iterator[Finding]:
    """Look at every transcript and CDS. Stored proteins have their own check."""
    # The exons of each plain transcript, by its identity.
    plain: dict[int, list[Place]] = {}
    for feature in genes.transcripts_and_cds():
        if feature.type == "CDS":
            parents = genes.parents(feature)
            exons = plain.get(id(parents[0])) if len(parents) == 1 else None
            if not (exons and _is_plain_cds(feature, exons)):
                yield from _of_cds(feature, list(filter(genes.is_transcript, parents)), genes)
        elif exons := _exons_if_plain(feature, genes):
            plain[id(feature)] = exons
        else:
            yield from _of_transcript(feature, genes)


def _exons_if_plain(transcript: SeqFeature, genes: RecordGenes) -> list[Place]:
    """Most lie just where their exons do, on the strand of their gene, and need no closer look."""
    exons = genes.plain_exons(transcript)
    parents = genes.parents(transcript)
    if not exons or STATED_SPAN in transcript.qualifiers or len(parents) != 1:
        return []
    (gene,) = parents
    is_on_its_strand = is_plain(gene.location) and strand_of(gene.location) == exons[0][2]
    return exons if is_on_its_strand and not genes.parents(gene) else []


def _is_plain_cds(cds: SeqFeature, exons: list[Place]) -> bool:
    """Most have whole codons, and are cut from their transcript's exons."""
    parts = plain_places(parts_of(cds.location))
    if not parts or STATED_PHASE in cds.qualifiers or "transl_except" in cds.qualifiers:
        return False
    return fits(exons, parts) and sum([end - start for start, end, _ in parts]) % 3 == frame_of(cds)


def other_stated_length(transcript: SeqFeature) -> int | None:
    """Give the ``seqlen`` of a transcript of one part, if that part has another length."""
    text, parts = first(transcript.qualifiers, "seqlen"), local_parts(transcript.location)
    if len(parts) != 1 or not text.isdecimal() or len(text) >= 19:
        return None
    return None if int(text) in (0, len(parts[0])) else int(text)


def stated_span(transcript: SeqFeature) -> Location | None:
    try:
        return from_text(first(transcript.qualifiers, STATED_SPAN))
    except ValueError:
        return None


def span_against_exons(
    span: Location | None, exons: list[SimpleLocation]
) -> tuple[Kind | None, str]:
    """Say how the span that a file gives a transcript departs from its exons, if it does."""
    own, whole = extent([span]), extent(exons)
    if own is None or whole is None:
        return None, ""
    strands = {exon.strand for exon in exons} & {1, -1}
    if own.strand and strands - {own.strand}:
        kind = kinds.BOTH_STRANDS
    elif (own.start, own.end) != (whole.start, whole.end):
        kind = kinds.OTHER_ENDS
    else:
        return None, ""
    stated, used = insdc_text(ExonChain.of([own])), _short_text(ExonChain.of(exons))
    return kind, f"it is stated as {stated}, and its exons are {used}"


def _short_text(exons: ExonChain) -> str:
    if len(exons) <= 3:
        return insdc_text(exons)
    return f"{insdc_text(exons[:1])}, {len(exons) - 2} more, and {insdc_text(exons[-1:])}"


def _of_transcript(transcript: SeqFeature, genes: RecordGenes) -> Iterator[Finding]:
    own = local_parts(transcript.location)
    if not own:
        return
    if STATED_SPAN in transcript.qualifiers:
        kind, detail = span_against_exons(stated_span(transcript), own)
        if kind:
            yield Finding(kind, detail, transcript, is_settled=True)
    exons = genes.stated_exons(transcript, inferred=False)
    if overlapping(exons):
        yield Finding(kinds.OVERLAPPING_EXONS, "", transcript, is_settled=True)
    if exons and (finding := _location_against_exons(transcript, exons)):
        yield finding
    if not exons and genes.lacks_exons(transcript):
        yield Finding(kinds.MISSING_EXONS, "", transcript, is_settled=True)
    yield from _of_strands(transcript, genes)


def _location_against_exons(transcript: SeqFeature, stated: list[SimpleLocation]) -> Finding | None:
    own, exons = set(ExonChain.of_feature(transcript)), set(ExonChain.of(stated))
    # Its location may be one choice among exons that overlap.
    if exons == own or (exons >= own and overlapping(stated)):
        return None
    if len(own) == 1:
        kind, detail = span_against_exons(transcript.location, stated)
        if kind == kinds.BOTH_STRANDS and is_trans_spliced(transcript):
            return None
        return Finding(kind, detail, transcript) if kind else None
    odd = min(exons - own or own - exons)
    how = "an exon, but is not" if odd in exons else "no exon, but is"
    return Finding(kinds.OTHER_EXONS, f"{insdc_text([odd])} is {how} in its location", transcript)


def _of_strands(feature: SeqFeature, genes: RecordGenes) -> Iterator[Finding]:
    """Hold a transcript or a CDS against itself, and against what it lies in."""
    parts = [part for part in local_parts(feature.location) if part.strand]
    lineage = genes.lineage(feature)
    above = lineage.transcript or lineage.gene
    if is_on_both_strands(parts):
        detail = _short_text(ExonChain.of(parts))
    elif above is not None and parts and _is_against(parts[0], above):
        detail = f"it lies on the other strand than {label(above)}"
    else:
        return
    if not any(map(is_trans_spliced, (*lineage, *genes.children(feature, "CDS")))):
        yield Finding(kinds.BOTH_STRANDS, detail, feature)


def _is_against(part: SimpleLocation, holder: SeqFeature) -> bool:
    return {one.strand for one in local_parts(holder.location)} == {-part.strand}


def _of_cds(
    cds: SeqFeature, transcripts: list[SeqFeature], genes: RecordGenes
) -> Iterator[Finding]:
    parts = ExonChain.of_feature(cds)
    if not parts:
        return
    yield from _of_strands(cds, genes)
    if STATED_PHASE in cds.qualifiers:
        detail = f"the phases were {first(cds.qualifiers, STATED_PHASE)}"
        yield Finding(kinds.WRONG_PHASE, detail, cds, is_settled=True)
    if has_remote_parts(cds.location):
        return
    for transcript in transcripts or _transcripts_left_by(cds, genes):
        if not _can_give(transcript, cds, genes):
            yield Finding(kinds.CDS_OUTSIDE, f"its CDS is {_short_text(parts)}", transcript)
    for value in cds.qualifiers.get("transl_except", ()):
        places = positions_in("transl_except", value)
        if not all(parts.has_base(one.start) and parts.has_base(one.end - 1) for one in places):
            yield Finding(kinds.EXCEPTION_OUTSIDE, value, cds)
    frame = parts.length % 3
    if frame != frame_of(cds) and _is_whole_only_in(frame, cds, genes):
        yield Finding(kinds.WRONG_FRAME, f"{frame_of(cds)} should be {frame}", cds)


def _transcripts_left_by(cds: SeqFeature, genes: RecordGenes) -> list[SeqFeature]:
    """Give the mRNA that a CDS was meant for, where only its gene holds it, as in GenBank."""
    gene, parts = genes.lineage(cds).gene, ExonChain.of_feature(cds)
    mrnas = [] if gene is None else genes.children(gene, "mRNA")
    free = [
        mrna
        for mrna in mrnas
        if not genes.children(mrna, "CDS")
        and any(exon.overlaps(part) for exon in ExonChain.of_feature(mrna) for part in parts)
    ]
    if free and any(_can_give(mrna, cds, genes) for mrna in mrnas):
        return []
    return free[:1]


def _can_give(transcript: SeqFeature, cds: SeqFeature, genes: RecordGenes) -> bool:
    if has_remote_parts(transcript.location) or transcript.location is None:
        return True
    exons = ExonChain.of(genes.spliced_parts(transcript, inferred=False))
    parts = ExonChain.of_feature(cds)
    if fits(exons, parts):
        return True
    # An exception explains bases that the CDS skips, and a missing strand is no other strand.
    if not all(part.strand for part in local_parts(transcript.location)):
        return fits(ExonChain(one._replace(strand=1) for one in exons), _on_plus_strand(parts))
    if has_exception(cds.qualifiers) or "ribosomal_slippage" in cds.qualifiers:
        return exons.covers(parts)
    stated = genes.stated_exons(transcript, inferred=False)
    choices = ExonChain.of(stated)
    return overlapping(stated) and set(exons_for(parts, exons, choices)) <= set(choices)


def _on_plus_strand(parts: ExonChain) -> ExonChain:
    return ExonChain(sorted(part._replace(strand=1) for part in parts))


def _is_whole_only_in(frame: int, cds: SeqFeature, genes: RecordGenes) -> bool:
    """Tell whether a frame runs on to a last stop codon, where the stated one is broken."""
    if not genes.bases or genes.lineage(cds).is_pseudo() or has_exception(cds.qualifiers):
        return False
    coding = genes.coding(cds)
    bases = genes.bases.spliced(coding.parts) or ""
    residues = coding.code.translate(bases[frame:])
    if coding.open_end or not residues.endswith("*") or "*" in residues[:-1]:
        return False
    is_broken = "*" in coding.code.translate(bases[coding.frame :])[:-1]
    return is_broken or (frame == 0 and bases.startswith("ATG"))


# Biology.


def problems_of_biology(transcript: Transcript, genes: RecordGenes) -> Iterator[Finding]:
    """A pseudogene is expected to be broken, so it can only be repeated."""
    cds = transcript.cds_feature
    feature = transcript.feature or cds or transcript.gene.feature
    assert feature is not None, "a transcript is implied by its CDS, or by its gene's exons"
    if not genes.lineage(cds or feature).is_pseudo():
        if cds is not None:
            yield from _of_codons(cds, genes)
        yield from _of_introns(transcript, feature, genes)
    if (earlier := genes.first_like(transcript)) is not transcript:
        yield Finding(
            kinds.REPEATED_TRANSCRIPT, f"it has the exons and CDS of {earlier.id}", feature
        )


def _of_codons(cds: SeqFeature, genes: RecordGenes) -> Iterator[Finding]:
    translation = genes.translation(cds) if genes.can_translate(cds) else None
    if translation is None or has_exception(cds.qualifiers):
        return
    coding, protein = translation.coding, translation.protein
    start = genes.bases.spliced(coding.start_codon()) or ""
    is_recoded = any(
        one.codon.has_base(coding.parts[0].first_base) for one in coding.recoding.codons
    )
    if _PLAIN_BASES.fullmatch(start) and start not in coding.code.starts and not is_recoded:
        if not coding.recoding.has_unusual_start:
            yield Finding(kinds.NO_START, f"it begins with {start}", cds)
    if kinds.NO_STOP in translation.warnings:
        yield Finding(kinds.NO_STOP, "it ends where the file says", cds)
    if "*" in protein:
        yield Finding(kinds.INNER_STOP, f"at residue {protein.index('*') + 1}", cds)


def _of_introns(
    transcript: Transcript, feature: SeqFeature, genes: RecordGenes
) -> Iterator[Finding]:
    cds = transcript.cds_feature
    if cds is not None and has_exception(cds.qualifiers):
        return
    is_nuclear = not genes.is_of_organelle and (
        cds is None or genes.coding(cds).code.number in _NUCLEAR_CODES
    )
    has_signals = is_nuclear and not _NOT_BY_SPLICEOSOME.search(transcript.biotype)
    in_trans = _introns_in_trans(transcript)
    for location in transcript.introns:
        intron = ExonChain.of(local_parts(location))
        if intron.length < _SHORTEST_INTRON:
            yield Finding(kinds.SHORT_INTRON, f"{insdc_text(intron)} has {intron.length}", feature)
        if has_signals and intron.length >= 4 and not in_trans:
            ends = genes.bases.spliced(intron.cut(0, 2) + intron.cut(intron.length - 2)) or ""
            if _PLAIN_BASES.fullmatch(ends) and ends not in _SPLICE_SITES:
                detail = f"{insdc_text(intron)} is {ends[:2]}-{ends[2:]}"
                yield Finding(kinds.ODD_SPLICE_SITE, detail, feature)


def _introns_in_trans(transcript: Transcript) -> bool:
    """Which of a trans-spliced transcript's gaps are introns is not known."""
    features = filter(None, (transcript.feature, transcript.cds_feature))
    return any(map(is_trans_spliced, features))
