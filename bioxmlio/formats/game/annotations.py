"""Turns annotations into drafts of genes, transcripts and spans, for completion."""

from __future__ import annotations

import re
from functools import lru_cache

from Bio.SeqFeature import SeqFeature

from ...genes.coding.coding_sequence import unknown_protein
from ...genes.coding.recoding import OPEN_START
from ...records.drafts import Draft
from ...records.feature_types import (
    COMMON_GENES,
    COMMON_TRANSCRIPTS,
    EXONS,
    GENES,
    TRANSCRIPTS,
    name_of_term,
    so_name,
    spelling_with_separators,
)
from ...records.features import Location, add_values, first, new_feature
from ...records.locations import in_transcription_order, joined, same_location
from ...records.sequences import Sequence
from ...reporting.log import Log, kinds
from .entries import Entry, Scope, usual_strand

_DEFAULT_WORDS = {"annotation": "gene", "feature_set": "transcript", "feature_span": "exon"}
_PSEUDOGENIC = {"transcript": "pseudogenic_transcript", "exon": "pseudogenic_exon"}
# Celera's word for a start that is not ATG.
_OTHER_START = re.compile("translation.?start.?position", re.IGNORECASE)
Built = list[tuple[Entry, Draft]]
# FlyBase calls a transcript CG1163-RA, and its protein CG1163-PA.
_TRANSCRIPT_LETTER = re.compile(r"-R(?=[A-Z]{1,2}$)")


@lru_cache(maxsize=4096)
def _word_and_kind(stated: str, tag: str, is_ours: bool) -> tuple[str, str]:
    word = spelling_with_separators(stated) or _DEFAULT_WORDS[tag]
    if not is_ours and _OTHER_START.fullmatch(word):
        return word, "start_codon"
    return word, so_name(word if is_ours else name_of_term(word))


def kind_of(entry: Entry, is_ours: bool = False) -> str:
    return _word_and_kind(entry.word, entry.tag, is_ours)[1]


def build_annotations(roots: list[Entry], scope: Scope) -> Built:
    """Give the drafts of annotations, parents first, each with the entry that it came from."""
    builder = _Builder(scope)
    for root in roots:
        builder.add_annotation(root)
    follow_parent_attributes(builder.built, scope.log)
    entry_of = {draft: entry for entry, draft in builder.built}
    drafts = scope.completion.run(list(entry_of))
    for draft, peptide in builder.peptides.items():
        if draft.feature.type == "CDS":
            _name_after(draft, peptide, scope)
    # A peptide whose frame could not be proved has got no name, and is no feature.
    return [
        (entry_of.get(one) or Entry("feature_span", ""), one) for one in drafts if one.feature.id
    ]


def follow_parent_attributes(built: Built, log: Log) -> None:
    """bioxml.org nests features by an attribute."""
    if not any(entry.parent_id for entry, _ in built):
        return
    by_id = {first(entry.qualifiers, "feature_id"): draft for entry, draft in built}
    by_id |= {entry.id: draft for entry, draft in reversed(built)}
    for entry, draft in built:
        if entry.parent_id and entry.parent_id in by_id:
            draft.parents = [by_id[entry.parent_id]]
        elif entry.parent_id:
            draft.feature.qualifiers["source_Parent"] = [entry.parent_id]
            log.warn(kinds.MISSING_PARENT, entry.parent_id, entry.line, draft.name)


def _name_after(cds: Draft, peptide: Sequence, scope: Scope) -> None:
    qualifiers = cds.feature.qualifiers
    if not cds.feature.id:
        cds.feature.id = cds.name = scope.names.unique(peptide.id)
        qualifiers["ID"] = [cds.name]
    peptide.molecule_type = "protein"
    others = [name for name in qualifiers.get("produces_seq", ()) if name != peptide.id]
    qualifiers["produces_seq"] = [peptide.id, *others]
    qualifiers.setdefault("Name", [first(peptide.qualifiers, "Name", peptide.id)])


class _Builder:
    """Makes a draft of each entry in and below an annotation."""

    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.built: Built = []
        # The stored peptide of each draft that may become a CDS.
        self.peptides: dict[Draft, Sequence] = {}
        self._exons: dict[str, Built] = {}
        # Each exon, with each parent that it has so far.
        self._links: set[tuple[Draft, Draft | None]] = set()
        self._needs_strands = True
        self._transcript_types = COMMON_TRANSCRIPTS if scope.is_ours else TRANSCRIPTS
        self._gene_types = COMMON_GENES if scope.is_ours else GENES

    def add_annotation(self, root: Entry) -> None:
        self._exons.clear()
        self._needs_strands = not root.is_oriented()
        self._add(root, None, 1, "")

    def _add(self, entry: Entry, parent: Draft | None, strand: int, context: str) -> Draft:
        """Add an entry and all below it. ``context`` is the type of its annotation."""
        is_ours, transcripts = self.scope.is_ours, self._transcript_types
        if len(entry.children) == 1:
            entry = _collapsed(entry, is_ours=is_ours)
        word, kind = _word_and_kind(entry.word, entry.tag, is_ours)
        child_kinds = []
        if entry.children:
            child_kinds = [_word_and_kind(one.word, one.tag, is_ours)[1] for one in entry.children]
            strand = usual_strand(entry, strand) if self._needs_strands else strand
        own = joined(self.scope.parts(entry, strand)) if entry.places else None
        coding = "start_codon" in child_kinds or "polypeptide" in child_kinds
        if entry.tag == "annotation":
            context = kind
            # Apollo types the annotation "tRNA" and its set "transcript" or "tRNA".
            sets = zip(entry.children, child_kinds, strict=True)
            if kind in transcripts and any(
                c.tag == "feature_set" and k in transcripts for c, k in sets
            ):
                kind = "gene"
        elif kind == "transcript" and context in transcripts and not coding:
            kind = context
        elif context == "pseudogene" and not coding:
            kind = _PSEUDOGENIC.get(kind, kind)
        if parent and entry.id and (twin := self._twin(entry, kind, own, parent)):
            return twin
        invented = entry.id or first(entry.qualifiers, "Name")
        if not invented and kind in ("start_codon", "polypeptide"):
            invented = first(entry.qualifiers, "produces_seq")
        if not invented:
            invented = f"{parent.feature.id}:{kind}" if parent else kind
        draft = self.scope.draft(entry, kind, own, invented)
        if word != kind and so_name(word) not in ("transcript", "exon", "start_codon"):
            draft.feature.qualifiers.setdefault("source_type", [word])
        draft.parents = [parent] if parent else []
        self.built.append((entry, draft))
        if kind in EXONS and entry.id and not entry.children:
            self._exons.setdefault(entry.id, []).append((entry, draft))
            self._links.add((draft, parent))
        if entry.children:
            below = "" if coding else context
            children = [self._add(child, draft, strand, below) for child in entry.children]
            self._state(entry, draft, children)
        return draft

    def _twin(self, entry: Entry, kind: str, own: Location | None, parent: Draft) -> Draft | None:
        """Find the same exon in another transcript, and share it."""
        if kind not in EXONS or entry.children:
            return None
        for other, draft in self._exons.get(entry.id, ())[-20:]:
            same = (
                draft.feature.type == kind
                and same_location(draft.feature.location, own)
                and (other.qualifiers, other.markup) == (entry.qualifiers, entry.markup)
                # Apollo saves properties in no fixed order.
                and sorted(other.patches) == sorted(entry.patches)
            )
            if same and (draft, parent) not in self._links:
                self._links.add((draft, parent))
                draft.parents.append(parent)
                return draft
        return None

    def _state(self, entry: Entry, draft: Draft, children: list[Draft]) -> None:
        """Say what the file has for a set: its own pieces, and its stored sequences."""
        feature = draft.feature
        located: dict[str, list[Draft]] = {}
        for child in children:
            if child.parts:
                kind = child.feature.type
                located.setdefault("exon" if kind in EXONS else kind, []).append(child)
        is_spliced = "exon" in located and feature.type not in self._gene_types
        draft.is_spliced = is_spliced and (entry.tag != "annotation" or feature.location is None)
        if feature.location is None and not is_spliced:
            pieces = [
                part
                for child, inner in zip(children, entry.children, strict=True)
                if child.feature.type == feature.type and inner.tag == "feature_span"
                for part in child.parts
            ]
            feature.location = joined(in_transcription_order(pieces))
        if named := self.scope.sequences.get(first(feature.qualifiers, "produces_seq")):
            draft.residues = "" if named[0].molecule == "protein" else named[0].residues
        starts = located.get("start_codon") or located.get("polypeptide", [])
        is_startless = OPEN_START in feature.qualifiers and not self.scope.is_ours
        if is_startless and "exon" in located and not (starts or "CDS" in located):
            self._add_unplaced_peptide(entry, draft)
        # The halves of a start codon that an intron splits are one start.
        alone = len(starts) < 2 or sum([len(part) for one in starts for part in one.parts]) <= 3
        for start in starts:
            peptide = self._peptide(start.feature, entry, alone=alone)
            self._store(start, peptide)
            if peptide is None and alone and (old := self._renamed_peptide(start.feature, entry)):
                # It only checks the CDS, which keeps the name that the file gives it.
                start.residues = old.residues or unknown_protein(old.length)
                self.scope.completion.has_guessed_protein.add(start)

    def _add_unplaced_peptide(self, entry: Entry, transcript: Draft) -> None:
        if peptide := self._peptide(transcript.feature, entry, alone=True):
            draft = Draft(new_feature(None, "polypeptide", "", {"ID": []}), [], {}, entry.line)
            draft.parents = [transcript]
            self._store(draft, peptide)
            self.built.append((Entry("feature_span", "", entry.line), draft))

    def _store(self, draft: Draft, peptide: Sequence | None) -> None:
        if peptide:
            draft.residues = peptide.residues or unknown_protein(peptide.length)
            self.peptides[draft] = peptide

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

    def _renamed_peptide(self, start: SeqFeature, transcript: Entry) -> Sequence | None:
        """Find the peptide that has kept its id, such as CG1163-PA, since its gene was renamed."""
        name = first(start.qualifiers, "produces_seq")
        if self.scope.is_ours or not name or name in self.scope.sequences:
            return None
        old_id, count = _TRANSCRIPT_LETTER.subn("-P", transcript.id)
        named = self.scope.sequences.get(old_id, []) if count else []
        return next((one for one in named if one.molecule == "protein"), None)


def _collapsed(entry: Entry, *, is_ours: bool) -> Entry:
    """BioPerl states a plain feature three times, as annotation, set and span."""
    while entry.word and len(entry.children) == 1 and entry.children[0].word == entry.word:
        (child,) = entry.children
        is_same = child.id == entry.id or (not is_ours and _is_one_place(entry))
        agrees = all(
            entry.qualifiers.get(key, values) == values or key == "Name"
            for key, values in child.qualifiers.items()
        )
        places = [place.location for place in entry.places]
        is_elsewhere = places and places != [
            one.location for inner in child.walk() for one in inner.places
        ]
        if child.patches or is_elsewhere or not (is_same and agrees):
            break
        if child.id not in ("", entry.id):
            child.add("feature_id", child.id)
        add_values(entry.qualifiers, child.qualifiers)
        kept = entry.markup.get("kept", []) + child.markup.get("kept", [])
        entry.markup = child.markup | entry.markup | ({"kept": kept} if kept else {})
        entry.nested_seqs += child.nested_seqs
        entry.children, entry.places = child.children, child.places
    return entry


def _is_one_place(entry: Entry) -> bool:
    """Tell whether all below an entry is one line of entries of its own type."""
    return all(inner.word == entry.word and len(inner.children) < 2 for inner in entry.walk())
