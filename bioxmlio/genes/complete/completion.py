"""What the steps of completion work on: the drafts of one sequence, and who is whose child."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Container, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from Bio.SeqFeature import SimpleLocation
from Bio.SeqRecord import SeqRecord

from ...records.drafts import Draft
from ...records.feature_types import GENES
from ...records.features import Location, Qualifiers, annotations_of, label
from ...records.placement import PLACEMENTS, index_of_position
from ...records.residues import Bases, seq_of
from ...reporting.findings import Verdicts
from ...reporting.log import Kind, Log
from ..coding.coding_sequence import Coding
from ..coding.recoding import SequencingError
from ..coding.translation import Translation
from ..hierarchy import Lineage, is_transcript, lineage_of

# A draft, or the name of a parent that is not in the file.
Parent = Draft | str
Step = Callable[["Completion"], None]


class Relatives:
    """An index of who is whose child."""

    def __init__(self, drafts: list[Draft]) -> None:
        self._children: dict[Parent, list[Draft]] = defaultdict(list)
        # A chromosome may be the parent of every CDS, and each of them asks for its siblings.
        self._siblings: dict[tuple[Parent, tuple[str, ...]], list[Draft]] = {}
        self._siblings_by_edge: dict[tuple[Parent, tuple[str, ...]], dict[int, list[Draft]]] = {}
        self._is_transcript: dict[Draft, bool] = {}
        self._lineages: dict[int, Lineage[Draft]] = {}
        for draft in drafts:
            for parent in _parents(draft) if draft.links else draft.parents:
                self._children[parent].append(draft)

    @property
    def parents(self) -> Container[Parent]:
        """All that have children."""
        return self._children.keys()

    def all_children(self, parent: Parent) -> list[Draft]:
        return self._children.get(parent, [])

    def children(self, parent: Parent, *types: str) -> list[Draft]:
        """List those of some types that have a place on the record."""
        below = self._children.get(parent, ())
        return [one for one in below if one.feature.type in types and one.parts]

    def near(self, draft: Draft, *types: str) -> list[Draft]:
        """List the children and siblings of some types that have a place on the record.

        Under a parent that is no gene or transcript, such as a chromosome, siblings must touch it.
        """
        found = self.children(draft, *types)
        for parent in _parents(draft):
            siblings = self._remembered(parent, types)
            if self.is_one_gene(parent):
                found += siblings
            elif siblings:
                if (parent, types) not in self._siblings_by_edge:
                    self._siblings_by_edge[parent, types] = _by_edge(siblings)
                for edge in _by_edge([draft]):
                    found += self._siblings_by_edge[parent, types].get(edge, ())
        return found

    def is_transcript(self, draft: Draft) -> bool:
        if draft not in self._is_transcript:
            children = self._children.get(draft, ())
            self._is_transcript[draft] = is_transcript(draft.feature, draft.parents, children)
        return self._is_transcript[draft]

    def lineage(self, draft: Draft) -> Lineage[Draft]:
        return lineage_of(draft, Draft.sources, self.is_transcript, self._lineages)

    def is_one_gene(self, parent: Parent) -> bool:
        """Tell whether all below a parent is of one gene. A missing parent is taken to be so."""
        return isinstance(parent, str) or parent.type in GENES or self.is_transcript(parent)

    def is_only_cds(self, draft: Draft) -> bool:
        return all(len(self._remembered(parent, ("CDS",))) < 2 for parent in _parents(draft))

    def _remembered(self, parent: Parent, types: tuple[str, ...]) -> list[Draft]:
        if (parent, types) not in self._siblings:
            self._siblings[parent, types] = self.children(parent, *types)
        return self._siblings[parent, types]


def _parents(draft: Draft) -> Sequence[Parent]:
    if not draft.links:
        return draft.parents
    return [*draft.parents, *draft.missing_parents()]


def _by_edge(drafts: list[Draft]) -> dict[int, list[Draft]]:
    found: dict[int, list[Draft]] = {}
    for draft in drafts:
        for part in draft.parts:
            for edge in (part.start, part.end):
                found.setdefault(int(edge), []).append(draft)
    return found


@dataclass(eq=False, slots=True)
class TranscriptDraft:
    """A transcript that is being completed."""

    draft: Draft
    exon_drafts: list[Draft]
    cds_drafts: list[Draft]
    # In the order of the file.
    exons_as_given: list[SimpleLocation]
    # From 5' to 3', as far as that is known yet.
    exons: list[SimpleLocation]
    # Its own location, as the file has it.
    row: Location | None
    # It matters only where its exons lie on both strands.
    is_said_to_be_in_trans: bool = False
    # Whether the file numbers them.
    is_numbered: bool = False
    # Less likely orders of the same exons.
    other_orders: list[list[SimpleLocation]] = field(default_factory=list)
    # Whether it may own the exons of several transcripts.
    may_be_merged: bool = False
    polypeptides: list[Draft] = field(default_factory=list)
    # The features that each stand for a CDS to be cut from the exons: by its start, or its span.
    starts: list[Draft] = field(default_factory=list)
    spans: list[Draft] = field(default_factory=list)
    derived: list[CdsDraft] = field(default_factory=list)


@dataclass(eq=False, slots=True)
class CdsDraft:
    """A CDS that is being completed, or the start codon or polypeptide that will become it."""

    draft: Draft
    transcript: TranscriptDraft | None
    lineage: Lineage[Draft]
    # Whether its parent has no other CDS.
    is_only: bool
    # The qualifiers of its transcript that hold for it too.
    above: Qualifiers
    coding: Coding
    # The feature whose name a warning gives. A start codon has none of its own.
    known_as: Draft
    # Whether the file did not state its parts as those of a CDS.
    is_new: bool
    # The genetic code that applies to it, as the file spells it.
    stated_code: str
    translation: Translation | None = None


@dataclass(eq=False)
class Completion:
    """Runs steps over the drafts of one sequence, and holds what they share."""

    record: SeqRecord
    steps: Sequence[Step]
    log: Log
    # The length of a circular sequence, and else 0.
    circumference: int = 0
    verdicts: Verdicts = field(default_factory=Verdicts)
    # The genetic code of a CDS that states none and inherits none.
    record_code: str = ""
    sequencing_errors: Sequence[SequencingError] = ()
    # Whether the format's CDS, and its polypeptides, include the stop codon. ``None`` if files
    # differ.
    cds_has_stop: bool | None = None
    polypeptide_has_stop: bool | None = None
    # "start_codon" and "stop_codon", if the file has such rows on any of its sequences.
    codons_with_rows: Container[str] = ()
    # The place of an exon in a transcript, if the format gives that other than by its order.
    rank_of: Callable[[Draft, Draft], int] | None = None
    # The drafts whose stored protein the file does not name, so that we had to look for it.
    has_guessed_protein: set[Draft] = field(default_factory=set)

    def run(self, drafts: list[Draft]) -> list[Draft]:
        """Give the completed drafts, parents first."""
        self.drafts = drafts
        self._sorted: list[Draft] | None = None
        self.relatives = Relatives([])
        self.transcripts: dict[Draft, TranscriptDraft] = {}
        # Each CDS, polypeptide and start codon that some transcript has taken.
        self.taken: set[Draft] = set()
        # The CDS that are cut from exons, and those whose parts the file states.
        self.derived: list[CdsDraft] = []
        self.stated: list[CdsDraft] = []
        for step in self.steps:
            step(self)
        # A transcript and its CDS refer to each other, and would wait for the cycle collector.
        for transcript in self.transcripts.values():
            transcript.derived.clear()
        return self.drafts

    def of_type(self, kind: str) -> list[Draft]:
        """List those that the file gave a type. A step then costs nothing where there are none."""
        if self._sorted is not self.drafts:
            self._sorted = self.drafts
            self._by_type: dict[str, list[Draft]] = defaultdict(list)
            for draft in self.drafts:
                self._by_type[draft.feature.type].append(draft)
        return self._by_type.get(kind, [])

    def of_types(self, kinds: Collection[str]) -> list[Draft]:
        """The same for several types, in the order of the drafts."""
        each = list(filter(None, map(self.of_type, kinds)))
        if len(each) < 2:
            return each[0] if each else []
        return list(filter(set().union(*each).__contains__, self.drafts))

    @property
    def coding(self) -> list[CdsDraft]:
        return self.derived + self.stated

    @cached_property
    def bases(self) -> Bases:
        return Bases(seq_of(self.record), self.circumference)

    @cached_property
    def length(self) -> int:
        return len(seq_of(self.record))

    def lineage(self, draft: Draft) -> Lineage[Draft]:
        return self.relatives.lineage(draft)

    def base_at(self, chromosome_position: int) -> int:
        placements = annotations_of(self.record).get(PLACEMENTS, [])
        return index_of_position(placements, chromosome_position)

    def warn(self, kind: Kind, detail: str, draft: Draft, known_as: Draft | None = None) -> None:
        """Give a warning on the line of ``draft``."""
        if not self.has_guessed_protein.isdisjoint((draft, known_as)):
            kind = replace(kind, never_error="always", severity="warning")
        self.log.warn(kind, detail, draft.line, label((known_as or draft).feature))
