"""What a writer has declared of one record, and what follows from that for each feature."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from Bio.SeqFeature import SeqFeature
from Bio.SeqRecord import SeqRecord

from ..genes.coding.exons import ExonChain
from ..genes.gene import transcript_parts
from ..genes.matches import parts_of_match
from ..genes.record_genes import RecordGenes
from ..genes.transcript import is_in_order
from ..pipeline.registry import Format
from ..records.clipping import at_full_span, with_unplaced
from ..records.feature_types import CODONS, EXONS, describes_sequence
from ..records.features import first
from ..records.locations import has_place, to_text
from ..reporting.log import Declaration, Kind, Log

EXTRACTED = "extract"
FALSE_CLAIM = "the writer declared a loss that is not true"
# These kinds tell of what the user asked for, and no writer declares them.
_NOT_OF_WRITERS = ("changed",)


def output_names(format: Format, *, standard: bool) -> frozenset[str]:
    """Return the names by which the catalogue knows an output."""
    name = "genbank" if format.name == "embl" else format.name
    return frozenset([name, f"{name}-standard"] if standard else [name])


def may_declare(kind: Kind, outputs: frozenset[str]) -> bool:
    """Tell whether a kind is among the losses that an output's page in the manual lists."""
    return kind.covers == _NOT_OF_WRITERS or not outputs.isdisjoint(kind.outputs)


def original_of(subject: Any, log: Log) -> Any:
    return log.originals.get(id(subject), (subject,))[0]


class Claim(NamedTuple):
    """One declared loss, and the qualifiers or fields that it is about."""

    kind: Kind
    keys: tuple[str, ...] = ()

    def covers_key(self, key: str) -> bool:
        is_allowed = "/*" in self.kind.covers or f"/{key}" in self.kind.covers
        return is_allowed and (not self.keys or key in self.keys)


def kind_covering(word: str, claims: Iterable[Claim]) -> Kind | None:
    return next((claim.kind for claim in claims if word in claim.kind.covers), None)


class Numbering:
    """Numbers all the features of a record, on its sequence or off it."""

    def __init__(self, record: SeqRecord) -> None:
        # Each as the record has it, and at its full span.
        self.shown = with_unplaced(list(record.features), record)
        self.whole = [at_full_span(feature, record) for feature in self.shown]
        placed = {id(feature) for feature in record.features if has_place(feature)}
        self.is_placed = [id(feature) in placed for feature in self.shown]
        self.placed = [feature for feature in self.shown if id(feature) in placed]
        self._by_identity = {
            id(feature): number
            for features in (self.shown, self.whole)
            for number, feature in enumerate(features)
        }

    def __getitem__(self, feature: SeqFeature) -> int:
        return self._by_identity[id(feature)]

    @cached_property
    def _by_place(self) -> dict[tuple[str, str], list[int]]:
        numbers: dict[tuple[str, str], list[int]] = {}
        for number, pair in enumerate(zip(self.shown, self.whole, strict=True)):
            for key in {(feature.type, to_text(feature.location)) for feature in pair}:
                numbers.setdefault(key, []).append(number)
        return numbers

    def find(self, feature: SeqFeature) -> list[int]:
        """Return the number of a feature, or those of the features that it may be a copy of."""
        if id(feature) in self._by_identity:
            return [self[feature]]
        numbers = self._by_place.get((feature.type, to_text(feature.location)), [])
        same = [number for number in numbers if self.whole[number].qualifiers == feature.qualifiers]
        name = first(feature.qualifiers, "ID")
        named = [number for number in numbers if first(self.whole[number].qualifiers, "ID") == name]
        return same or named[:1] or numbers[:1]


@dataclass
class Declared:
    """The declarations that an output allows, of one record. Features are known by number."""

    of_record: list[Claim] = field(default_factory=list)
    of_feature: dict[int, list[Claim]] = field(default_factory=dict)
    # What the output has in the place of some features, or in addition.
    written: list[tuple[list[int], list[Any]]] = field(default_factory=list)
    # All kinds, whatever they were declared of.
    kinds: set[Kind] = field(default_factory=set)

    @classmethod
    def of(
        cls,
        declarations: Iterable[Declaration],
        numbering: Numbering,
        outputs: frozenset[str],
        log: Log,
    ) -> Declared:
        declared = cls()
        for kind, subjects, _, keys, written, _ in declarations:
            if kind is not None and not may_declare(kind, outputs):
                continue
            features = [original_of(one, log) for one in subjects if isinstance(one, SeqFeature)]
            numbers = [number for feature in features for number in numbering.find(feature)]
            if kind is None:
                declared.written.append((numbers, list(written)))
                continue
            claim = Claim(kind, tuple(keys))
            declared.kinds.add(kind)
            for number in numbers:
                declared.of_feature.setdefault(number, []).append(claim)
            if any(isinstance(subject, SeqRecord) for subject in subjects):
                declared.of_record.append(claim)
        return declared

    @cached_property
    def written_for(self) -> dict[int, list[Any]]:
        """What the output has in the place of each feature, by its number."""
        found: dict[int, list[Any]] = {}
        for numbers, written in self.written:
            for number in numbers:
                found.setdefault(number, []).extend(written)
        return found

    def covers(self, word: str, number: int) -> bool:
        return kind_covering(word, self.of_feature.get(number, ())) is not None


class Fates:
    """Which features are left out or cut. A declaration counts only if it fits its feature."""

    def __init__(self, record: SeqRecord, numbering: Numbering, declared: Declared) -> None:
        self.record, self.numbering, self.declared = record, numbering, declared
        self.lost: dict[int, Kind] = {}
        self.cut: dict[int, Kind] = {}
        # The parts of transcripts that the output shows in another way, or not at all.
        self.implied: set[int] = set()
        self.false_claims: list[tuple[int, Kind]] = []
        with RecordGenes(record, numbering.placed) as self._genes:
            for number, claims in declared.of_feature.items():
                for claim in claims:
                    self._judge(number, claim.kind)
        del self._genes

    def _judge(self, number: int, kind: Kind) -> None:
        numbering, (word, *_) = self.numbering, kind.covers
        feature = numbering.shown[number]
        if word == "off_sequence" and numbering.is_placed[number]:
            if feature is numbering.whole[number]:
                self.false_claims.append((number, kind))
            else:
                self.cut[number] = kind
        elif word in ("place", "changed") and kind.cause:
            self.cut.setdefault(number, kind)
        elif word not in self._tests:
            return
        elif not self._tests[word](self, feature):
            self.false_claims.append((number, kind))
        elif word == "part":
            self.implied.add(number)
        else:
            self.lost[number] = kind
            if numbering.is_placed[number] and word == "other_feature":
                parts = parts_of_match(feature, self._genes)
                self.lost.update((numbering[part], kind) for part in parts)

    @cached_property
    def _others(self) -> set[int]:
        return set(map(id, self._genes.others()))

    @cached_property
    def _parts(self) -> set[int]:
        return set(map(id, transcript_parts(self._genes)))

    @cached_property
    def _out_of_order(self) -> set[int]:
        return set(map(id, self._features_out_of_order()))

    def _features_out_of_order(self) -> Iterator[SeqFeature | None]:
        for gene in self._genes.genes:
            odd = [transcript for transcript in gene.transcripts if not is_in_order(transcript)]
            for transcript in odd:
                yield from (transcript.feature, transcript.cds_feature)
            if odd and len(odd) == len(gene.transcripts):
                yield gene.feature

    @cached_property
    def _written_places(self) -> set[object]:
        shown = self.numbering.shown
        return {_place(shown[number]) for number in self.declared.written_for}

    def _is_repeat(self, feature: SeqFeature) -> bool:
        # Only an output that is read back says what it has written.
        return not self.declared.written or _place(feature) in self._written_places

    # What a feature must be, for each word of the catalogue that lets a writer leave it out.
    _tests: dict[str, Callable[[Fates, SeqFeature], bool]] = {  # noqa: RUF012
        "any_feature": lambda self, feature: True,
        "off_sequence": lambda self, feature: True,
        "other_feature": lambda self, feature: id(feature) in self._others,
        "part": lambda self, feature: feature.type in EXONS | CODONS or id(feature) in self._parts,
        "codon": lambda self, feature: feature.type in CODONS,
        "repeat": _is_repeat,
        "out_of_order": lambda self, feature: id(feature) in self._out_of_order,
        "whole_sequence": lambda self, feature: describes_sequence(feature),
    }


def _place(feature: SeqFeature) -> object:
    return tuple(ExonChain.of_feature(feature))
