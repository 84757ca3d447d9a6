"""Gives transcripts their spliced locations, and turns polypeptides into coding sequences."""

from __future__ import annotations

from collections.abc import Callable

from ...errors import Log
from ...genes.coding import Coding, derive_cds
from ...genes.exon_chains import as_parts, exon_chain, without_overlaps
from ...genes.inheritance import inherit_gene_names
from ...genes.reading_frame import Clues
from ...genes.recoding import Recoding
from ...records.clipping import frame_of
from ...records.feature_types import EXONS, TRANSCRIPTS
from ...records.features import Location, first, label
from ...records.locations import extent, joined, local_parts, overlapping, to_text
from ...records.residues import Bases, Part
from ...roundtrip.drafts import Draft, ordered

_LONGEST_PEPTIDE = 100_000


class ModelBuilder:
    def __init__(
        self, bases: Bases, proteins: dict[str, str], index_of: Callable[[int], int], log: Log
    ) -> None:
        """``proteins`` has the residues of features, by their keys."""
        self._bases = bases
        self._proteins = proteins
        self._index_of = index_of
        self._log = log

    def build(self, drafts: list[Draft]) -> list[Draft]:
        """Complete the drafts, and return them with parents first."""
        children: dict[int, list[Draft]] = {}
        peptides: dict[int, list[Draft]] = {}
        for draft in drafts:
            for parent in draft.parents:
                children.setdefault(id(parent), []).append(draft)
            if draft.feature.type == "polypeptide" and local_parts(draft.feature.location):
                if sources := _transcripts_of(draft):
                    peptides.setdefault(id(sources[0]), []).append(draft)
        pending = [
            one for one in drafts if one.feature.type in TRANSCRIPTS or one.feature.location is None
        ]
        for draft in reversed(ordered(pending, self._log)):
            below = children.get(id(draft), [])
            if draft.feature.type in TRANSCRIPTS:
                self._transcript(draft, below, peptides.get(id(draft), []))
            if below and draft.feature.location is None:
                draft.feature.location = extent([child.feature.location for child in below])
        drafts = ordered(drafts, self._log)
        inherit_gene_names(drafts)
        return drafts

    def _transcript(self, draft: Draft, children: list[Draft], peptides: list[Draft]) -> None:
        feature = draft.feature
        exon_drafts = [child for child in children if child.feature.type in EXONS]
        exon_drafts.sort(key=lambda exon: _rank(exon, draft))
        exons = exon_chain([exon.feature.location for exon in exon_drafts])
        stated_cds = [child for child in children if child.feature.type == "CDS"]
        if not peptides and len(stated_cds) == 1 and local_parts(stated_cds[0].feature.location):
            peptides = stated_cds
        parts = as_parts(exons or local_parts(feature.location))
        codings = [self._cds(peptide, draft, parts) for peptide in peptides]
        if not exons:
            return
        if overlapping(exons):
            if not draft.patches:
                kind = "a transcript has overlapping exons, and its location is one chain of them"
                self._log.warn(kind, "", draft.line, label(feature))
            exons = without_overlaps(exons, next((one.chain for one in codings if one), ()))
        stated, feature.location = feature.location, joined(exons)
        if len({exon.strand for exon in exons}) > 1:
            for spliced in (draft, *peptides):
                spliced.feature.qualifiers.setdefault("trans_splicing", [""])
        elif stated is not None and _ends(stated) != _ends(feature.location):
            feature.qualifiers.setdefault("stated_span", [to_text(stated)])

    def _cds(self, peptide: Draft, transcript: Draft, exons: list[Part]) -> Coding | None:
        feature = peptide.feature
        qualifiers = feature.qualifiers
        ends = _coding_ends(as_parts(local_parts(feature.location)), exons)
        coding = None
        if ends:
            stored = self._proteins.get(feature.id) or first(qualifiers, "translation")
            length = first(qualifiers, "seqlen")
            if not stored and feature.type != "CDS" and length.isdecimal() and len(length) < 7:
                stored = "X" * min(int(length), _LONGEST_PEPTIDE)
            properties = transcript.feature.qualifiers | qualifiers
            clues = Clues(
                ends[0],
                last_base=ends[1],
                stored=stored,
                frame=frame_of(feature),
                table=first(qualifiers, "transl_table"),
                recoding=Recoding.of(properties, self._index_of),
            )
            coding = derive_cds(exons, clues, self._bases, search=True)
        if ends is None or coding is None:
            if not peptide.patches:
                kind = "a polypeptide is outside its transcript's exons, so no CDS was made"
                self._log.warn(kind, "", peptide.line, label(feature), by_name=True)
            return None
        if not ends[2]:
            coding.problems.append(
                ("a polypeptide ends outside the exons, and was cut to them", "")
            )
        sources = _transcripts_of(peptide)
        peptide.links = [
            link for link in peptide.links if link[0] != "Derives_from" or link[1] not in sources
        ]
        peptide.parents = list(dict.fromkeys([*sources, *peptide.parents]))
        coding.give_to(peptide, label(feature), self._log)
        return coding


def _ends(location: Location | None) -> tuple[int, int] | None:
    whole = extent([location])
    return None if whole is None else (int(whole.start), int(whole.end))


def _transcripts_of(peptide: Draft) -> list[Draft]:
    linked = [other for key, other in peptide.links if key == "Derives_from"]
    return [
        other
        for other in [*linked, *peptide.parents]
        if isinstance(other, Draft) and other.feature.type in TRANSCRIPTS
    ]


def _rank(exon: Draft, transcript: Draft) -> int:
    """Only the ranks of the relationships can order exons that lie on both strands."""
    for _, rank, _ in exon.markup.get("links", {}).get(transcript.name, ()):
        if rank.isdecimal() and len(rank) < 19:
            return int(rank)
    return 0


def _coding_ends(spans: list[Part], exons: list[Part]) -> tuple[int, int, bool] | None:
    """Give the first and last exonic base of a span, and whether those are its own ends."""
    low, high = min(part[0] for part in spans), max(part[1] for part in spans)
    mixed = len({way for _, _, way in exons}) > 1
    inside = [
        (max(start, low), min(end, high), way)
        for start, end, way in exons
        if start < high and end > low and start < end and (mixed or way == spans[0][2])
    ]
    if not inside or low == high:
        return None
    lowest, highest = min(part[0] for part in inside), max(part[1] for part in inside)
    if mixed:
        head, tail = inside[0], inside[-1]
    else:
        head = tail = (lowest, highest, inside[0][2])
    first_base = head[0] if head[2] > 0 else head[1] - 1
    last_base = tail[1] - 1 if tail[2] > 0 else tail[0]
    return first_base, last_base, (lowest, highest) == (low, high)
