"""Infers gene -> transcript -> exon/CDS, by position and by name, where a file has no links."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence, Set
from itertools import pairwise
from typing import NamedTuple

from Bio.SeqFeature import SeqFeature

from ..records.feature_types import EXONS, GENES, TRANSCRIPTS, UTRS
from ..records.features import Qualifiers, first
from ..records.locations import Part
from .coding.exons import ExonChain, fits, is_same_exon

_PARTS = EXONS | UTRS | {"CDS", "intron"}
_MODEL_TYPES = GENES | TRANSCRIPTS | _PARTS
_MAY_HAVE_PARENTS = _MODEL_TYPES - GENES
_TAGS = ("locus_tag", "gene")
_SMALLEST_BIN = 12
_NAME_KEYS = ("product", "standard_name", "Name", "label", "note")
_ID_KEYS = ("transcript_id", "protein_id", "orig_transcript_id", "orig_protein_id")
# FlyBase calls a transcript w-RB, and its protein w-PB.
_FLYBASE = re.compile(r"-[RP]([A-Z]{1,2})(?![\w-])")
_VARIANT = re.compile(r"\bvariant[ _]([\w.]*\w)", re.IGNORECASE)
_ISOFORM = re.compile(r"\bisoform[ _]([\w.]*\w)", re.IGNORECASE)
# A word with a letter and a digit in it, such as NM_001126112.3.
_IDENTIFIER = re.compile(r"(?=[\w.-]*[A-Za-z])(?=[\w.-]*[0-9])\w[\w.-]{2,}\w")
# What a word is, from the strongest evidence to the weakest.
_KINDS = ("identifier", "variant", "product")


class _Member:
    """What inference needs to know of a feature."""

    __slots__ = ("end", "index", "needs_tag", "parts", "start", "tags", "type")

    def __init__(self, index: int, feature: SeqFeature) -> None:
        self.index = index
        self.type = feature.type
        self.tags = [first(feature.qualifiers, tag) for tag in _TAGS]
        # A file that gives IDs could have given parents: position alone is no evidence there.
        self.needs_tag = "ID" in feature.qualifiers
        self.parts = ExonChain.of_feature(feature)
        self.start = min((part.start for part in self.parts), default=0)
        self.end = max((part.end for part in self.parts), default=0)

    def agreement(self, other: _Member) -> int:
        """Give 1 if the tags match, -1 if they differ, 0 if there is none to compare."""
        for mine, theirs in zip(self.tags, other.tags, strict=True):
            if mine and theirs:
                return 1 if mine == theirs else -1
        return -1 if self.needs_tag else 0

    def distance_to_gene(self, gene: _Member) -> tuple[int, ...]:
        """The nearest gene has the same tag, or else is the shortest."""
        return -self.agreement(gene), gene.end - gene.start, gene.index

    def could_be_parent_of(self, child: _Member) -> bool:
        spans_it = self.start <= child.start and child.end <= self.end
        return spans_it and child.agreement(self) >= 0 and self._holds(child)

    def _holds(self, child: _Member) -> bool:
        if self.type not in TRANSCRIPTS or child.type in UTRS:
            return self.parts.covers(child.parts)
        if child.type == "intron":
            return child.parts[0] in self.parts.introns()
        if child.type in EXONS:
            # ``_Transcripts`` has found its first part among the exons.
            return self.parts.covers(child.parts[1:])
        if self.type != "mRNA":
            return False
        # A transcript of one part may say only where it begins and ends.
        if len(self.parts) == 1:
            return self.parts.covers(child.parts)
        return fits(self.parts, child.parts)


class _Containers:
    """Finds what may contain a span, in time that does not grow with the record."""

    def __init__(self, members: list[_Member]) -> None:
        self._bins: dict[tuple[int, int], list[_Member]] = defaultdict(list)
        for member in members:
            level = max((member.end - member.start).bit_length(), _SMALLEST_BIN)
            for number in {member.start >> level, member.end >> level}:
                self._bins[level, number].append(member)
        self._levels = sorted({level for level, _ in self._bins})

    def around(self, child: _Member) -> Iterator[_Member]:
        for level in self._levels:
            for member in self._bins.get((level, child.start >> level), ()):
                if member.could_be_parent_of(child):
                    yield member


class _Transcripts:
    """Finds the transcripts of an exon or a CDS, without trying every isoform of its gene."""

    def __init__(self, members: list[_Member]) -> None:
        self._all = _Containers(members)
        self._unspliced = _Containers([one for one in members if len(one.parts) == 1])
        self._by_exon: dict[Part, list[_Member]] = defaultdict(list)
        self._by_intron: dict[tuple[int, int], list[_Member]] = defaultdict(list)
        for member in members:
            for exon in set(member.parts):
                self._by_exon[exon].append(member)
            for intron in {_splice_sites(*pair) for pair in pairwise(member.parts)}:
                self._by_intron[intron].append(member)

    def around(self, child: _Member) -> list[_Member]:
        introns = [pair for pair in pairwise(child.parts) if not is_same_exon(*pair)]
        if child.type in EXONS:
            candidates = self._by_exon[child.parts[0]]
        elif child.type == "CDS" and introns:
            with_rarest = min((self._by_intron[_splice_sites(*pair)] for pair in introns), key=len)
            candidates = [*with_rarest, *self._unspliced.around(child)]
        else:
            return list(self._all.around(child))
        return [one for one in candidates if one.could_be_parent_of(child)]


def _splice_sites(before: Part, after: Part) -> tuple[int, int]:
    return before.last_base, after.first_base


def inferred_parents(features: Sequence[SeqFeature]) -> dict[int, list[int]]:
    """Map the index of each flat feature to the indexes of its parents."""
    orphans = [n for n, feature in enumerate(features) if "Parent" not in feature.qualifiers]
    flat = len(orphans) == len(features)
    open_indexes = {
        index
        for index in orphans
        if features[index].type in _MAY_HAVE_PARENTS
        and (flat or "ID" not in features[index].qualifiers)
    }
    if not open_indexes:
        return {}
    models = [(n, one) for n, one in enumerate(features) if one.type in _MODEL_TYPES]
    members = [member for pair in models if (member := _Member(*pair)).parts]
    genes = _Containers([member for member in members if member.type in GENES])
    transcripts = _Transcripts([member for member in members if member.type in TRANSCRIPTS])
    parents: dict[int, list[int]] = {}
    # Isoforms that differ only in their UTRs each have a CDS, and all of those lie alike.
    alike: dict[object, list[_Member]] = defaultdict(list)
    for member in members:
        if member.index in open_indexes:
            key = (member.type, member.needs_tag, *member.tags, *member.parts)
            alike[key].append(member)
    # The mRNAs that each CDS may belong to.
    choices: dict[int, list[int]] = {}
    for group in alike.values():
        child, indexes = group[0], [member.index for member in group]
        found = transcripts.around(child) if child.type in _PARTS else []
        if found and child.type == "CDS":
            best = max(map(child.agreement, found))
            mrnas = [one.index for one in found if child.agreement(one) == best]
            choices |= _by_names(indexes, mrnas, features)
        elif found:
            parents |= {index: sorted(member.index for member in found) for index in indexes}
        elif around := list(genes.around(child)):
            gene = min(around, key=child.distance_to_gene)
            parents |= {index: [gene.index] for index in indexes}
    return parents | _paired_with_mrnas(choices)


def _by_names(
    coding: list[int], mrnas: list[int], features: Sequence[SeqFeature]
) -> dict[int, list[int]]:
    """Of the mRNAs that some CDS fit, give each those that its names point to."""
    if len(mrnas) == 1:
        return dict.fromkeys(coding, mrnas)
    isoforms = NamedIsoforms({mrna: words_of(features[mrna].qualifiers) for mrna in mrnas})
    return {cds: isoforms.likeliest_for(features[cds].qualifiers) for cds in coding}


def _paired_with_mrnas(choices: dict[int, list[int]]) -> dict[int, list[int]]:
    """Give each CDS the first of its mRNAs that is free, or else the first."""
    parents: dict[int, list[int]] = {}
    taken: set[int] = set()
    # Many CDS may share one list of choices, which is then gone through only once.
    untried = {id(mrnas): iter(mrnas) for mrnas in choices.values()}
    # A CDS that has no choice goes first, so that no other takes its mRNA.
    for cds in sorted(choices, key=lambda index: (len(choices[index]) > 1, index)):
        mrnas = choices[cds]
        mrna = next((one for one in untried[id(mrnas)] if one not in taken), mrnas[0])
        parents[cds] = [mrna]
        taken.add(mrna)
    return parents


def parent_indexes(features: Sequence[SeqFeature]) -> list[list[int]]:
    """Give each feature's parents: those it names, or those inferred for flat features."""
    each = [feature.qualifiers for feature in features]
    index_of: dict[str, int] = {}
    for index, qualifiers in enumerate(each):
        if ids := qualifiers.get("ID"):
            index_of.setdefault(ids[0], index)
    parents: list[list[int]] = []
    for qualifiers in each:
        names = qualifiers.get("Parent", ())
        if len(names) == 1 and names[0] in index_of:
            parents.append([index_of[names[0]]])
        else:
            parents.append([index_of[name] for name in dict.fromkeys(names) if name in index_of])
    for child, inferred in inferred_parents(features).items():
        parents[child] = inferred
    return parents


class Word(NamedTuple):
    """A word by which a file tells one isoform from another."""

    kind: str
    text: str


def words_of(qualifiers: Qualifiers) -> set[Word]:
    names = " ".join(value for key in _NAME_KEYS for value in qualifiers.get(key, ()))
    ids = " ".join(value for key in _ID_KEYS for value in qualifiers.get(key, ()))
    identifiers = _IDENTIFIER.findall(f"{names} {ids}")
    # A note may leave out the version of an accession.
    identifiers += [re.sub(r"\.[0-9]+$", "", one) for one in identifiers]
    # RefSeq says "isoform 1 is encoded by transcript variant 2", so the variant comes first.
    marks = _VARIANT.findall(names) or _FLYBASE.findall(names) or _ISOFORM.findall(names)
    return {
        *(Word("identifier", one) for one in identifiers),
        *(Word("variant", mark.casefold()) for mark in marks[:1]),
        *(Word("product", value.casefold()) for value in qualifiers.get("product", ())),
    }


def _likeness(shared: Set[Word]) -> tuple[int, bool, bool]:
    """More is better, and the first counts most."""
    kinds = [word.kind for word in shared]
    return kinds.count("identifier"), "variant" in kinds, "product" in kinds


class NamedIsoforms:
    """The mRNAs that some CDS all fit, each given by its index."""

    def __init__(self, words_by_mrna: dict[int, set[Word]]) -> None:
        self._words_by_mrna = words_by_mrna
        self._mrnas_by_word: dict[Word, list[int]] = {}
        for mrna, words in words_by_mrna.items():
            for word in words:
                self._mrnas_by_word.setdefault(word, []).append(mrna)
        self._answers: dict[frozenset[Word], list[int]] = {frozenset(): sorted(words_by_mrna)}

    def likeliest_for(self, cds: Qualifiers) -> list[int]:
        """List those whose names are most like the CDS's. The same answer is the same list."""
        words = frozenset(word for word in words_of(cds) if word in self._mrnas_by_word)
        if words not in self._answers:
            strongest = min((word.kind for word in words), key=_KINDS.index)
            likeness = {
                mrna: _likeness(words & self._words_by_mrna[mrna])
                for word in words
                if word.kind == strongest
                for mrna in self._mrnas_by_word[word]
            }
            best = max(likeness.values())
            self._answers[words] = sorted(mrna for mrna in likeness if likeness[mrna] == best)
        return self._answers[words]
