"""Pairs the records of two inputs, and compares each pair."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Container, Iterator
from dataclasses import dataclass, replace
from itertools import product

from Bio.SeqFeature import SeqFeature
from Bio.SeqRecord import SeqRecord

from ...genes.naming import TakenIds
from ...records.clipping import guessed_length
from ...records.feature_types import CODONS, describes_sequence
from ...records.features import annotations_of
from ...records.locations import Part
from ...records.qualifier_positions import insdc_text
from ...records.residues import (
    differing_positions,
    md5,
    normal_protein,
    same_letters,
    segments_of,
    seq_of,
    shared_stretches,
)
from ...records.sequences import (
    SEQUENCES,
    UNNAMED,
    id_of,
    is_empty,
    name_of_record,
    product_name,
    safe,
    without_database,
)
from ...reporting.comparison import Comparison, Difference, add_count, only_in
from .features import FeatureComparer
from .genes import gene_rows
from .items import Origin, Side
from .leftovers import beyond_gtf
from .pairing import Pairing

_MOST_RUNS = 20
_NEVER_COMPARED = [
    "IDs",
    "the descriptions, organisms and references of sequences",
    "rows that only repeat others, such as a start codon or an only exon",
]


def compare_records(
    ones: list[SeqRecord],
    others: list[SeqRecord],
    origins: tuple[Origin, Origin],
    *,
    qualifiers: bool,
) -> Comparison:
    result = Comparison()
    as_stated = all(origin.splices_transcripts for origin in origins)
    first_sides, second_sides = (
        _sides(records, origin, as_stated=as_stated)
        for records, origin in zip((ones, others), origins, strict=True)
    )
    pairing = _paired_records(ones, others, result)
    for record, is_first in pairing.unpaired():
        side = (first_sides if is_first else second_sides)[id(record)]
        if is_empty(record) and not len(seq_of(record)):
            add_count(result.not_compared, "sequences with no residues and no features", 1)
        elif origins[is_first].format == "gtf" and beyond_gtf(side).issuperset(side.items):
            add_count(result.not_compared, "sequences with nothing that GTF can hold", 1)
        else:
            difference = Difference("sequence", id_of(record), None, only_in(is_first))
            result.differences.append(difference)
            side.mark_changed()
    pairs = pairing.pairs
    add_count(result.compared, "sequences", len(pairs))
    by_key: dict[str, list[Difference]] = {}
    for one, other in pairs:
        sides = first_sides[id(one)], second_sides[id(other)]
        comparer = FeatureComparer(*sides, result)
        _compare_pair(sides, comparer, result)
        if qualifiers:
            for key, difference in comparer.qualifier_differences():
                by_key.setdefault(key, []).append(difference)
    result.differences += [_grouped(key, some) for key, some in by_key.items()]
    if not qualifiers:
        result.ignored.append("qualifiers (qualifiers=True compares them)")
    result.ignored += _NEVER_COMPARED
    if any(origin.format in ("chaos", "chado") for origin in origins):
        result.ignored.append("whether a polypeptide's span has the stop codon")
    partners = {first_sides[id(one)]: second_sides[id(other)] for one, other in pairs}
    result.genes = gene_rows([*first_sides.values()], [*second_sides.values()], partners)
    return result


def compare_with_output(
    record: SeqRecord,
    back: SeqRecord,
    origins: tuple[Origin, Origin],
    kept: Container[int],
    loose: Container[int],
    *,
    is_of_genome: bool,
) -> tuple[Comparison, list[tuple[SeqFeature, str]]]:
    """Compare the gene models and the residues of a record with those of its output.

    ``kept`` has the identity of each feature that should be there, and ``loose`` of each whose
    location may differ in a way that some formats need. Also return the others that differ so,
    each with that way. ``is_of_genome`` says that the output has the ``Genome``'s transcripts.
    """
    result = Comparison(compared={"sequences": 1})
    as_stated = all(origin.splices_transcripts for origin in origins)
    one, other = (
        Side(own, origin, TakenIds(), as_stated=as_stated)
        for own, origin in zip((record, back), origins, strict=True)
    )
    if is_of_genome:
        one.splice_as_genome()
        stated = {item.span for item in one.items if item.role == "gene"}
        added = one.spans_of_implied_genes() - stated
        other.implied.update(
            item for item in other.items if item.role == "gene" and item.span in added
        )
    left_out = [item for item, feature in one.given.items() if id(feature) not in kept]
    one.implied.update(left_out)
    # A writer may give a codon anew in the place of the one that it left out.
    codons = {(item.term, item.parts) for item in left_out if item.term in CODONS}
    other.implied.update(item for item in other.items if (item.term, item.parts) in codons)
    comparer = FeatureComparer(one, other, result)
    comparer.loose = {item for item, feature in one.given.items() if id(feature) in loose}
    # The caller compares all qualifiers, and so the names.
    comparer.follows_names = False
    _compare_pair((one, other), comparer, result)
    result.genes = gene_rows([one], [other], {one: other})
    # The caller accounts for all that.
    result.not_compared = {}
    return result, [
        (one.given[item], what) for item, what in comparer.unheld if item not in comparer.loose
    ]


def _sides(records: list[SeqRecord], origin: Origin, *, as_stated: bool) -> dict[int, Side]:
    ids = TakenIds()
    return {id(record): Side(record, origin, ids, as_stated=as_stated) for record in records}


def _paired_records(
    ones: list[SeqRecord], others: list[SeqRecord], result: Comparison
) -> Pairing[SeqRecord]:
    digest = {
        id(one): md5(same_letters(str(seq_of(one))))
        if len(seq_of(one)) and seq_of(one).defined
        else ""
        for one in (*ones, *others)
    }
    pairing = Pairing(ones, others).by(
        lambda one: digest[id(one)] and (digest[id(one)], safe(without_database(one))),
        lambda one: digest[id(one)],
        id_of,
        lambda one: safe(without_database(one)),
        lambda one: safe(name_of_record(one)),
    )
    if len(ones) == len(others) == 1 and pairing.ones:
        (one,), (other,) = ones, others
        pairing.by(lambda _: True)
        if UNNAMED not in (one.id, other.id):
            result.differences.append(
                Difference("sequence", id_of(one), None, f"is named {other.id} in the second")
            )
    return pairing


def _grouped(key: str, differences: list[Difference]) -> Difference:
    """Give one line for a qualifier, however many features differ in it."""
    example, count = differences[0], len(differences)
    if count == 1:
        return example
    return replace(
        example, message=f"{key} differs in {count:,} features, such as {example.message}"
    )


def _compare_pair(sides: tuple[Side, Side], comparer: FeatureComparer, result: Comparison) -> None:
    one, other = (side.genes.record for side in sides)
    proteins = comparer.changed_proteins()
    changes = _residue_changes(one, other, result)
    for change, side in product(changes, sides):
        side.mark_changed(change.start, change.end)
    starts = [change.start for change in changes]
    unexplained = []
    for cds, words in proteins:
        for part in cds.parts:
            last = bisect_left(starts, part.end) - 1
            if last >= 0 and changes[last].end > part.start:
                changes[last].words += f"; in {cds.name or 'a CDS'} of {cds.gene}, {words}"
                break
        else:
            unexplained.append((cds, words))
    result.differences += [Difference("residues", id_of(one), None, at.words) for at in changes]
    result.differences += comparer.differences(unexplained)
    result.differences += _of_other_sequences(sides)


def _of_other_sequences(sides: tuple[Side, Side]) -> Iterator[Difference]:
    """Compare the stored cDNAs and the like that both have. A CDS's protein goes with its CDS."""
    ours, theirs = (annotations_of(side.genes.record).get(SEQUENCES, {}) for side in sides)
    coding = [item for side in sides for item in side.items if item.role == "CDS"]
    proteins = {protein for cds in coding for protein in (cds.protein, cds.other_protein)}
    of_coding = {product_name(cds.feature) for cds in coding}
    for name in [name for name in ours if name in theirs and name not in of_coding]:
        texts = [side[name].get("residues") or "" for side in (ours, theirs)]
        if proteins.issuperset(map(normal_protein, texts)):
            continue
        before, after = map(same_letters, texts)
        if before and after and before != after:
            at = next(differing_positions({0: before}, {0: after}), min(len(before), len(after)))
            words = f"this stored sequence differs from position {at + 1}"
            yield Difference("residues", id_of(sides[0].genes.record), name, words)


def _has_length(record: SeqRecord) -> bool:
    """A record of a file that gives no length ends with its last feature."""
    seq = seq_of(record)
    ends = guessed_length([one for one in record.features if not describes_sequence(one)])
    return bool(len(seq)) and (seq.defined or len(seq) > ends)


@dataclass
class _Change:
    """A stretch in which the residues differ, and the words that say how."""

    start: int
    end: int
    words: str = ""


def _residue_changes(one: SeqRecord, other: SeqRecord, result: Comparison) -> list[_Change]:
    ours, theirs = seq_of(one), seq_of(other)
    known = segments_of(ours), segments_of(theirs)
    if len(ours) != len(theirs) and _has_length(one) and _has_length(other):
        words = f"has {len(theirs):,} residues, not {len(ours):,}"
        start = next(differing_positions(*known), min(len(ours), len(theirs)))
        if ours.defined and theirs.defined:
            words += f", and differs from position {start + 1}"
        return [_Change(start, max(len(ours), len(theirs)), words)]
    runs: list[_Change] = []
    count = 0
    _count_residues(*known, result)
    for position in differing_positions(*known):
        count += 1
        if runs and runs[-1].end == position and position - runs[-1].start < _MOST_RUNS:
            runs[-1].end += 1
        elif len(runs) <= _MOST_RUNS:
            runs.append(_Change(position, position + 1))
    if len(runs) > _MOST_RUNS:
        start = runs[0].start
        return [_Change(start, len(ours), f"{count:,} residues differ, the first at {start + 1}")]
    for run in runs:
        before, after = (seq[run.start : run.end].upper() for seq in (ours, theirs))
        run.words = f"position {insdc_text([Part(run.start, run.end, 1)])} is {after}, not {before}"
    return runs


def _count_residues(ours: dict[int, str], theirs: dict[int, str], result: Comparison) -> None:
    shared = sum(len(stretch.ours) for stretch in shared_stretches(ours, theirs))
    known = sum(map(len, ours.values())) + sum(map(len, theirs.values()))
    add_count(result.compared, "residues", shared)
    add_count(result.not_compared, "residues that only one has", known - 2 * shared)
