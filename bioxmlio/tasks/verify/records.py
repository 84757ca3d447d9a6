"""Holds one record of an output against the record that went in, and the writer's declarations.

There are three checks. The gene models of both are compared, as ``compare`` does. Each feature of
the output must be exactly one that was read, or one that the writer declared in its place. And such
a feature must still have each value of the one that it stands for, unless that loss was declared.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any, NamedTuple

from Bio.SeqFeature import SeqFeature
from Bio.SeqRecord import SeqRecord

from ...genes.coding.exons import ExonChain
from ...genes.hierarchy import Hierarchy, parent_numbers
from ...genes.inventory import things_in
from ...genes.matches import spliced_location
from ...genes.record_genes import RecordGenes
from ...genes.transcript import parts_of_transcript
from ...pipeline.registry import Format
from ...records.clipping import farthest_end, whole_features
from ...records.feature_types import EXONS
from ...records.features import LINKS, Location, annotations_of, label
from ...records.locations import extent, local_parts, parts_of, to_text
from ...records.qualifier_positions import insdc_text
from ...records.reframing import FINGERPRINT
from ...records.residues import segments_of, seq_of, shared_stretches
from ...records.sequences import description_of, id_of, is_known_organism
from ...reporting.comparison import Comparison, Difference, add_count, only_in
from ...reporting.counts import FEATURES, GENES, TRANSCRIPTS
from ...roundtrip.header import BULKY, encodable
from ...streams.target import Output
from ..compare.items import Origin
from ..compare.pairing import Pairing
from ..compare.sequences import compare_with_output
from ..declarations import FALSE_CLAIM, Declared, Fates, Numbering, kind_covering, output_names
from .qualifiers import as_key, letters_of, lost_values, qualifier_differences, text_of

# The outputs whose writers declare what they write for each feature. The others store it whole.
_RESPELLING = frozenset(("genbank", "gtf", "bed", "gff3-standard"))
# Our reader adds to the rows of these outputs, so the rows are compared as they stand.
CHECKED_BY_ROWS = frozenset(("gtf", "gff3-standard"))
_WITHOUT_LENGTH = frozenset(("gtf", "bed"))
_NOT_COMPARED = "details that only one format can hold, such as the author of a comment"
_HEADER_NOT_COMPARED = "the header, except the name, length, description and organism"
# A shorter value has no word that a line of GenBank could break.
_LONG_VALUE = 30


@dataclass
class Checked:
    """What was found of one record. Features are known by their numbers."""

    record: SeqRecord
    declared: Declared
    comparison: Comparison
    # The feature of each difference, where that is known.
    features: dict[Difference, int] = field(default_factory=dict)
    missing: set[int] = field(default_factory=set)
    is_missing: bool = False

    @cached_property
    def fates(self) -> Fates:
        return Fates(self.record, Numbering(self.record), self.declared)

    def add(self, kind: str, subject: str | None, words: str, number: int | None = None) -> None:
        difference = Difference(kind, id_of(self.record), subject, words)
        self.comparison.differences.append(difference)
        if number is not None:
            self.features[difference] = number


class _Expected(NamedTuple):
    """A feature that the output must have, and the numbers of those that it stands for."""

    feature: SeqFeature
    numbers: list[int]


class RecordCheck:
    """Checks one record of an output that holds features."""

    def __init__(
        self,
        record: SeqRecord,
        declared: Declared,
        source_format: str | None,
        format: Format,
        output: Output,
    ) -> None:
        self._record, self._declared = record, declared
        self._origins = Origin(source_format), Origin(format.name)
        self._outputs = output_names(format, standard=output.standard)
        self._is_respelt = not self._outputs.isdisjoint(_RESPELLING)
        self._says_each_once = output.standard or format.is_always_standard
        self._has_rows = not self._outputs.isdisjoint(CHECKED_BY_ROWS)
        self._result = Checked(record, declared, Comparison())
        self._fates = self._result.fates
        self._numbering = self._fates.numbering

    def against(self, back: SeqRecord | None, rows: SeqRecord | None) -> Checked:
        """Check the record that was read ``back``, and its ``rows`` if those are declared."""
        result = self._result
        self._check_claims()
        if back is not None:
            self._compare_models(back)
            self._compare_sequence(back)
            found = whole_features(back) if rows is None else rows.features
            self._compare_exactly([] if self._has_rows and rows is None else found)
        elif self._expected or not kind_covering("sequence", self._declared.of_record):
            result.add("sequence", None, only_in(is_first=True))
            result.is_missing = True
            result.missing.update(range(len(self._numbering.whole)))
        if self._declared.written:
            self._check_respellings()
        return result

    def _add(self, number: int, words: str, kind: str = "feature") -> None:
        feature = self._numbering.whole[number]
        self._result.add(kind, f"{feature.type} {label(feature)}", words, number)

    def _check_claims(self) -> None:
        written = self._declared.written_for
        # An isoform that is left out may share a feature with one that is not.
        both = [
            (number, kind)
            for number, kind in self._fates.lost.items()
            if number in written and "out_of_order" not in kind.covers
        ]
        for number, kind in self._fates.false_claims + both:
            self._add(number, f"{FALSE_CLAIM}: {kind.text}")

    @cached_property
    def _kept(self) -> list[int]:
        """The numbers of the features that the output must have in some form."""
        left_out = (
            self._fates.lost.keys() | self._fates.implied
        ) - self._declared.written_for.keys()
        return [number for number in range(len(self._numbering.whole)) if number not in left_out]

    @cached_property
    def _expected(self) -> list[_Expected]:
        numbering, declared = self._numbering, self._declared
        expected = [
            _Expected(one, numbers) for numbers, features in declared.written for one in features
        ]
        for number in self._kept:
            if number not in declared.written_for:
                features = numbering.shown if number in self._fates.cut else numbering.whole
                expected.append(_Expected(features[number], [number]))
        return expected

    # The gene models.

    def _compare_models(self, back: SeqRecord) -> None:
        if "bed" in self._outputs:
            self._compare_blocks(back)
            return
        numbering, result = self._numbering, self._result
        kept = {id(numbering.shown[number]) for number in self._kept}
        loose = {id(numbering.shown[n]) for n in self._kept if self._declared.covers("place", n)}
        found, unheld = compare_with_output(
            self._record, back, self._origins, kept, loose, is_of_genome=self._has_rows
        )
        found.differences[:0] = result.comparison.differences
        result.comparison = found
        for feature, reason in unheld:
            self._add(numbering[feature], f"differs in {reason}, and no loss was declared")

    def _compare_blocks(self, back: SeqRecord) -> None:
        """Compare what BED has: the exons of a transcript, and the two ends of its CDS."""
        numbering, kept = self._numbering, set(self._kept) - self._fates.lost.keys()
        lines = Counter((one.type, _blocks(local_parts(one.location))) for one in back.features)
        with RecordGenes(self._record, numbering.placed) as genes:
            for feature, kind, parts in _wanted_in_bed(genes):
                number = numbering[feature]
                if number in kept and not self._declared.covers("place", number):
                    add_count(self._result.comparison.compared, "lines and thick parts", 1)
                    if not lines[kind, _blocks(parts)]:
                        self._add(number, f"at {insdc_text(ExonChain.of(parts))} {only_in(True)}")
        add_count(self._result.comparison.compared, "sequences", 1)

    # The sequence itself.

    def _compare_sequence(self, back: SeqRecord) -> None:
        record, claims = self._record, self._declared.of_record
        add = partial(self._result.add, "sequence", None)
        if record.id and back.id != record.id and not any("id" in one.keys for one in claims):
            add(f"is named {back.id} in the second")
        length = len(seq_of(record))
        if length and self._outputs.isdisjoint(_WITHOUT_LENGTH):
            if len(seq_of(back)) not in (length, max(length, farthest_end(record.features))):
                add(f"has the length {len(seq_of(back)):,}, not {length:,}")
        self._compare_residues(back)
        for name, ours, theirs in self._header_facts(back):
            add(f"has the {name} {str(theirs)[:80]!r}, not {str(ours)[:80]!r}")

    def _compare_residues(self, back: SeqRecord) -> None:
        """Check that all that were known are there. Their letters go with the gene models."""
        ours, theirs = segments_of(seq_of(self._record)), segments_of(seq_of(back))
        shared = sum(len(stretch.ours) for stretch in shared_stretches(ours, theirs))
        missing = sum(map(len, ours.values())) - shared
        kind = kind_covering("residues", self._declared.of_record)
        if missing and not kind:
            self._result.add("residues", None, f"{missing:,} residues are only in the first")
        elif kind and not missing:
            self._result.add("residues", None, f"{FALSE_CLAIM}: {kind.text}")

    def _header_facts(self, back: SeqRecord) -> Iterator[tuple[str, Any, Any]]:
        """Yield each fact that the output holds and that differs, with both values."""
        ignored = self._result.comparison.ignored
        if "genbank" in self._outputs:
            ignored.append(_HEADER_NOT_COMPARED)
            ours, theirs = map(_flat_facts, (self._record, back))
            for name, text in ours.items():
                if text and letters_of(text) != letters_of(theirs[name]):
                    yield name, text, theirs[name]
        elif not self._is_respelt:
            ignored.append(_NOT_COMPARED)
            stated, found = map(_stored_facts, (self._record, back))
            yield from (
                (name, value, found.get(name))
                for name, value in stated.items()
                if value != found.get(name)
            )

    # Each feature, exactly.

    def _compare_exactly(self, found: list[SeqFeature]) -> None:
        has_other_models = bool(self._result.comparison.differences)
        theirs = [_Expected(feature, []) for feature in found]
        pairing = Pairing(self._expected, theirs).by(self._exact_key)
        # Where a loss was declared, the two need agree only in the rest.
        pairing.unless(self._lie_apart).by(self._loose_key)
        same = list(pairing.pairs)
        pairing.unless(lambda *_: False).by(lambda one: (one.feature.type, self._place(one)))
        for one, other in pairing.pairs[len(same) :]:
            for words in qualifier_differences(self._values(one), self._values(other)):
                self._add_expected(one, words, "qualifier")
        placed = len(pairing.pairs)
        pairing.by(self._loose_key, lambda one: as_key(self._values(one)))
        for one in [one for one, _ in pairing.pairs[placed:]] + pairing.ones:
            self._result.missing.update(one.numbers)
        # The gene models have told of a moved feature in better words.
        if not has_other_models or "bed" in self._outputs:
            for one, other in pairing.pairs[placed:]:
                self._add_expected(one, f"is {_spelt(other.feature)}, not {_spelt(one.feature)}")
            for one, is_first in pairing.unpaired():
                self._add_expected(one, f"{_spelt(one.feature)} {only_in(is_first)}")
        if self._gains_links and not self._result.comparison.differences:
            self._compare_links(same)
        counted = sum(len(one.feature.qualifiers) for one, _ in same)
        add_count(self._result.comparison.compared, "qualifiers", counted)

    @property
    def _gains_links(self) -> bool:
        """Whether the output gives an ID and a parent to a feature that has none."""
        return "gff3" in self._outputs and not self._is_respelt

    def _values(self, one: _Expected) -> dict[str, list[str]]:
        qualifiers: dict[str, list[str]] = one.feature.qualifiers
        # Our reader of BED links a line to its thick part by the line's number.
        if self._gains_links or "bed" in self._outputs:
            return {key: values for key, values in qualifiers.items() if key not in LINKS}
        return qualifiers

    def _place(self, one: _Expected) -> Hashable:
        location = one.feature.location
        return _insdc_place(location) if "genbank" in self._outputs else to_text(location)

    def _exact_key(self, one: _Expected) -> Hashable:
        return one.feature.type, self._place(one), as_key(self._values(one))

    @cached_property
    def _has_broken_words(self) -> bool:
        return any("spaces" in kind.covers for kind in self._declared.kinds)

    def _loose_key(self, one: _Expected) -> Hashable:
        def spell(value: str) -> str:
            is_long = self._has_broken_words and len(value) > _LONG_VALUE
            return value.replace(" ", "") if is_long else value

        return spell(one.feature.type), as_key(self._values(one), spell)

    def _lie_apart(self, one: _Expected, other: _Expected) -> bool:
        may_move = "genbank" in self._outputs and any(
            self._declared.covers("place", number) for number in one.numbers
        )
        return not may_move and self._place(one) != self._place(other)

    def _add_expected(self, one: _Expected, words: str, kind: str = "feature") -> None:
        if one.numbers:
            self._add(one.numbers[0], words, kind)
        else:
            self._result.add(kind, f"{one.feature.type} {label(one.feature)}", words)

    def _compare_links(self, pairs: list[tuple[_Expected, _Expected]]) -> None:
        """Check that stated links are as they were, and new ones as they were inferred."""
        ours, theirs = [one.feature for one, _ in pairs], [other.feature for _, other in pairs]
        parents = [parent_numbers(Hierarchy(features)) for features in (ours, theirs)]
        for (one, other), before, after in zip(pairs, *parents, strict=True):
            stated = {
                key: one.feature.qualifiers[key] for key in LINKS if key in one.feature.qualifiers
            }
            back = {key: other.feature.qualifiers.get(key, []) for key in stated}
            for words in qualifier_differences(stated, back):
                self._add_expected(one, words, "qualifier")
            # An exon only repeats a part of its transcript, so it may be left unlinked.
            is_unlinked = one.feature.type in EXONS and set(after) <= set(before)
            if "Parent" not in stated and set(before) != set(after) and not is_unlinked:
                names = [
                    ", ".join(label(ours[n]) for n in some) or "nothing" for some in (after, before)
                ]
                self._add_expected(one, f"belongs to {names[0]}, not {names[1]}")

    # What was written in the place of a feature.

    def _check_respellings(self) -> None:
        numbering, declared = self._numbering, self._declared
        written = declared.written_for
        hierarchy = Hierarchy([numbering.shown[number] for number in sorted(written)])

        def text_near(feature: SeqFeature) -> str:
            relatives = hierarchy.parents(feature) + hierarchy.children(feature)
            return text_of([one for relative in relatives for one in written[numbering[relative]]])

        for number, features in written.items():
            feature, claims = numbering.shown[number], declared.of_feature.get(number, [])
            near = partial(text_near, feature) if self._says_each_once else None
            for words in lost_values(feature, features, claims, near):
                self._add(number, words, "qualifier")


def _blocks(parts: list[Any]) -> Hashable:
    return tuple(sorted(ExonChain.of(parts)))


def _wanted_in_bed(genes: RecordGenes) -> Iterator[tuple[SeqFeature, str, list[Any]]]:
    """Yield a feature, and the type and the parts that our reader of BED must find for it."""
    for kind, feature, gene, transcript in things_in(genes):
        if kind == TRANSCRIPTS and transcript is not None:
            yield feature, "transcript", parts_of_transcript(transcript)
            if (cds := transcript.cds_feature) is not None and ExonChain.of_feature(cds).length:
                yield cds, "CDS", local_parts(extent(local_parts(cds.location)))
        elif kind == FEATURES or (kind == GENES and gene is not None and not gene.transcripts):
            yield feature, "transcript", spliced_location(feature, genes)


def _insdc_place(location: Location | None) -> Hashable:
    """Return a location as INSDC has it, where no feature is without a strand."""
    parts = [(str(one.start), str(one.end), one.strand or 1, one.ref) for one in parts_of(location)]
    return tuple(parts), getattr(location, "operator", "join")


def _spelt(feature: SeqFeature) -> str:
    parts = ExonChain.of_feature(feature)
    return f"{feature.type} at {insdc_text(parts) if parts else 'no place on it'}"


def _flat_facts(record: SeqRecord) -> dict[str, str]:
    organism = str(annotations_of(record).get("organism"))
    return {
        "description": description_of(record),
        "organism": organism if is_known_organism(organism) else "",
    }


def _stored_facts(record: SeqRecord) -> dict[str, Any]:
    """Return what our own formats store of a sequence. What is not plain data has a notice."""
    facts: dict[str, Any] = {
        "name": record.name,
        "description": record.description,
        "dbxrefs": record.dbxrefs,
    }
    facts |= annotations_of(record)
    if isinstance(facts.get("qualifiers"), dict):
        facts |= {f"qualifier {key}": values for key, values in facts.pop("qualifiers").items()}
    plain = {}
    for key in facts.keys() - BULKY - {FINGERPRINT}:
        try:
            plain[str(key)] = encodable(facts[key])
        except TypeError:
            continue
    return plain
