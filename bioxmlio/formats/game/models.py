"""Turns annotations into genes, transcripts, exons and coding sequences."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from Bio.SeqFeature import SeqFeature, SimpleLocation

from ...genes.coding import Coding, derive_cds
from ...genes.exon_chains import as_parts, cut, exon_chain, offset_of
from ...genes.inheritance import inherit_gene_names
from ...genes.reading_frame import Clues
from ...genes.recoding import Recoding
from ...records.feature_types import EXONS, GENES, TRANSCRIPTS, so_name, spelling
from ...records.features import Location, first, label
from ...records.locations import (
    extent,
    in_transcription_order,
    joined,
    local_parts,
    overlapping,
    to_text,
)
from ...records.residues import Part
from ...records.sequences import Sequence
from ...roundtrip.drafts import Draft
from .entries import Entry
from .scope import Scope, usual_strand

_DEFAULT_WORDS = {"annotation": "gene", "feature_set": "transcript", "feature_span": "exon"}
_PSEUDOGENIC = {"transcript": "pseudogenic_transcript", "exon": "pseudogenic_exon"}
_LONGEST_PEPTIDE = 100_000


def word_of(entry: Entry) -> str:
    return spelling(entry.word) or _DEFAULT_WORDS[entry.tag]


class ModelBuilder:
    """Gives the drafts of one annotation, each with the entry that it came from."""

    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.built: list[tuple[Entry, Draft]] = []
        self._exons: dict[str, list[tuple[Entry, Draft]]] = {}

    def build(self, root: Entry) -> list[tuple[Entry, Draft]]:
        self._add(root, None, 1, "")
        inherit_gene_names(draft for _, draft in self.built)
        return self.built

    def _add(self, entry: Entry, parent: Draft | None, strand: int, context: str) -> Draft:
        """Add an entry and all below it. ``context`` is the type of its annotation."""
        entry = _collapsed(entry)
        word = word_of(entry)
        kind = so_name(word)
        child_kinds = [so_name(word_of(child)) for child in entry.children]
        if entry.children:
            strand = usual_strand(entry, strand)
        own = joined(self.scope.parts(entry, strand))
        coding = "start_codon" in child_kinds or "polypeptide" in child_kinds
        if entry.tag == "annotation":
            context = kind
            # Apollo types the annotation "tRNA" and its set "transcript" or "tRNA".
            sets = zip(entry.children, child_kinds, strict=True)
            if kind in TRANSCRIPTS and any(
                c.tag == "feature_set" and k in TRANSCRIPTS for c, k in sets
            ):
                kind = "gene"
        elif kind == "transcript" and context in TRANSCRIPTS and not coding:
            kind = context
        elif context == "pseudogene" and not coding:
            kind = _PSEUDOGENIC.get(kind, kind)
        if parent and (twin := self._twin(entry, kind, own, parent)):
            return twin
        invented = first(entry.qualifiers, "Name")
        if kind in ("start_codon", "polypeptide"):
            invented = invented or first(entry.qualifiers, "produces_seq")
        if not invented:
            invented = f"{parent.feature.id}:{kind}" if parent else kind
        draft = self.scope.draft(entry, kind, own, invented)
        if word != kind and so_name(word) not in ("transcript", "exon", "start_codon"):
            draft.feature.qualifiers.setdefault("source_type", [word])
        draft.parents = [parent] if parent else []
        self.built.append((entry, draft))
        if kind in EXONS and not entry.children:
            self._exons.setdefault(entry.id or to_text(own), []).append((entry, draft))
        if entry.children:
            below = "" if coding else context
            children = [self._add(child, draft, strand, below) for child in entry.children]
            self._assemble(entry, draft, children)
        return draft

    def _twin(self, entry: Entry, kind: str, own: Location | None, parent: Draft) -> Draft | None:
        """Find the same exon in another transcript, and share it."""
        if kind not in EXONS or entry.children or not entry.id:
            return None
        for other, draft in self._exons.get(entry.id, ())[-20:]:
            same = (
                draft.feature.type == kind
                and to_text(draft.feature.location) == to_text(own)
                and (other.qualifiers, other.patches, other.markup)
                == (entry.qualifiers, entry.patches, entry.markup)
            )
            if same and parent not in draft.parents:
                draft.parents.append(parent)
                return draft
        return None

    def _assemble(self, entry: Entry, draft: Draft, children: list[Draft]) -> None:
        feature = draft.feature
        exons = exon_chain([one.feature.location for one in children if one.feature.type in EXONS])
        pieces = [
            part
            for child, inner in zip(children, entry.children, strict=True)
            if child.feature.type == feature.type and inner.tag == "feature_span"
            for part in local_parts(child.feature.location)
        ]
        stated = feature.location
        if exons and feature.type not in GENES and (entry.tag != "annotation" or stated is None):
            feature.location = joined(exons)
            if len({exon.strand == -1 for exon in exons}) > 1:
                feature.qualifiers.setdefault("trans_splicing", [""])
        elif stated is None:
            around = [child.feature.location for child in children]
            feature.location = joined(in_transcription_order(pieces)) or extent(around)
        if stated is not None and extent([stated]) != extent([feature.location]):
            feature.qualifiers.setdefault("stated_span", [to_text(stated)])
        if exons:
            self._add_coding(entry, draft, children, exons)

    def _add_coding(
        self, entry: Entry, transcript: Draft, children: list[Draft], exons: list[SimpleLocation]
    ) -> None:
        def located(kind: str) -> list[Draft]:
            return [
                c for c in children if c.feature.type == kind and local_parts(c.feature.location)
            ]

        starts = located("start_codon") or located("polypeptide")
        stops = located("stop_codon") if len(starts) == 1 else []
        coded = bool(located("CDS"))
        parts = as_parts(exons)
        for start in starts:
            peptide = self._peptide(start.feature, entry, alone=len(starts) == 1)
            clues = self._clues(transcript.feature, start.feature, peptide)
            own = as_parts(local_parts(start.feature.location))
            clues.first_base = _end_base(own[0], five_prime=True)
            clues.strand = own[0][2]
            if stops:
                stop = as_parts(local_parts(stops[-1].feature.location))[-1]
                clues.last_base, clues.includes_stop = _end_base(stop, five_prime=False), True
            elif start.feature.type == "polypeptide":
                clues.last_base, clues.includes_stop = _end_base(own[-1], five_prime=False), False
            coding = derive_cds(parts, clues, self.scope.bases, search=overlapping(exons))
            if coding is None and (coding := self._turned_round(parts, clues, own[0])):
                kind = (
                    "a start codon runs against its exons, and the stored protein showed the start"
                )
                coding.problems.append((kind, ""))
            if coding:
                self._make_cds(start, coding, transcript, peptide)
                coded = True
            elif not start.patches:
                kind = "a start codon is outside the exons, so no CDS was made"
                self.scope.log.warn(kind, "", start.line, label(transcript.feature), by_name=True)
        if not starts and not coded:
            coded = self._add_startless(entry, transcript, parts)
        if coded and transcript.feature.type == "transcript":
            transcript.feature.type = "mRNA"

    def _turned_round(self, exons: list[Part], clues: Clues, codon: Part) -> Coding | None:
        """Some exporters always count the codon's end downwards, or upwards, from its start."""
        if offset_of(exons, clues.first_base) is None:
            return None
        start, end, strand = codon
        edges = (end - 1, end, start) if strand < 0 else (start, start - 1, end - 1)
        return self._proven(exons, clues, edges)

    def _proven(self, exons: list[Part], clues: Clues, bases: Iterable[int]) -> Coding | None:
        """Find the first base from which the exons give the stored protein."""
        for base in bases if self.scope.bases and clues.stored.strip("X") else ():
            trial = replace(clues, first_base=base, strand=None)
            coding = derive_cds(exons, trial, self.scope.bases, search=False)
            if coding and coding.agrees:
                return coding
        return None

    def _clues(self, transcript: SeqFeature, cds: SeqFeature, peptide: Sequence | None) -> Clues:
        properties = transcript.qualifiers | cds.qualifiers
        stored = ""
        if peptide:
            stored = peptide.residues or "X" * min(peptide.length, _LONGEST_PEPTIDE)
        return Clues(
            0,
            stored=stored,
            table=first(properties, "transl_table"),
            recoding=Recoding.of(properties, self.scope.index_of),
            errors=self.scope.errors,
        )

    def _add_startless(self, entry: Entry, transcript: Draft, parts: list[Part]) -> bool:
        """Find the frame of a CDS that has no start codon, if the stored peptide proves one."""
        if "missing_start_codon" not in transcript.feature.qualifiers or transcript.patches:
            return False
        peptide = self._peptide(transcript.feature, entry, alone=True)
        clues = self._clues(transcript.feature, transcript.feature, peptide)
        frames = [part[0] for offset in range(3) for part in cut(parts, offset, offset + 1)]
        coding = self._proven(parts, clues, frames)
        if not (coding and peptide):
            return False
        inner = Entry("feature_span", "", entry.line)
        cds = self.scope.draft(inner, "CDS", None, peptide.id)
        cds.parents = [transcript]
        self._make_cds(cds, coding, transcript, peptide)
        self.built.append((inner, cds))
        return True

    def _make_cds(
        self, draft: Draft, coding: Coding, transcript: Draft, peptide: Sequence | None
    ) -> None:
        coding.give_to(draft, label(transcript.feature), self.scope.log)
        qualifiers = draft.feature.qualifiers
        if "trans_splicing" in transcript.feature.qualifiers:
            qualifiers.setdefault("trans_splicing", [""])
        if peptide:
            peptide.molecule_type = "protein"
            others = [name for name in qualifiers.get("produces_seq", ()) if name != peptide.id]
            qualifiers["produces_seq"] = [peptide.id, *others]
            qualifiers.setdefault("Name", [first(peptide.qualifiers, "Name", peptide.id)])

    def _peptide(self, start: SeqFeature, transcript: Entry, *, alone: bool) -> Sequence | None:
        named = self.scope.sequences.get(first(start.qualifiers, "produces_seq"), [])
        candidates = [one for one in transcript.nested_seqs if one in named] + named
        if alone:
            candidates += transcript.nested_seqs
            candidates += self.scope.sequences.get(first(transcript.qualifiers, "produces_seq"), [])
        proteins = [one for one in candidates if one.molecule == "protein"]
        # A short peptide may have only letters that are nucleotides too.
        untyped = [one for one in named if not one.molecule_type and one.residues[:1] in ("M", "")]
        return next(iter(proteins + untyped), None)


def _end_base(part: Part, *, five_prime: bool) -> int:
    start, end, strand = part
    return start if (strand > 0) == five_prime else end - 1


def _collapsed(entry: Entry) -> Entry:
    """BioPerl states a plain feature three times, as annotation, set and span."""
    while len(entry.children) == 1 and not entry.places:
        (child,) = entry.children
        repeats = (
            entry.word
            and child.word == entry.word
            and child.id == entry.id
            and not (child.markup or child.patches or child.nested_seqs)
            and all(entry.qualifiers.get(key) == values for key, values in child.qualifiers.items())
        )
        if not repeats:
            break
        entry.children, entry.places = child.children, child.places
    return entry
