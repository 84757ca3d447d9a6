"""Pairs the records of two inputs, and compares each pair."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass

from Bio.SeqRecord import SeqRecord

from ...records.clipping import farthest_end
from ...records.feature_types import describes_sequence
from ...records.parts import Part
from ...records.qualifier_positions import insdc_text
from ...records.residues import md5, segments_of, seq_of
from ...records.sequence_names import id_of, name_of_record, safe, without_database
from ...records.sequences import UNNAMED
from .features import FeatureComparer
from .pairing import Pairing
from .results import Comparison, Difference, add_count, only_in

_CHUNK = 4096
_MOST_RUNS = 20


def _normal(residues: str) -> str:
    return residues.upper().replace("U", "T")


def compare_records(
    ones: list[SeqRecord], others: list[SeqRecord], *, qualifiers: bool
) -> Comparison:
    result = Comparison()
    digest = {
        id(one): md5(_normal(str(seq_of(one)))) if len(seq_of(one)) and seq_of(one).defined else ""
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
    for record, is_first in pairing.unpaired():
        result.differences.append(Difference("sequence", id_of(record), None, only_in(is_first)))
    add_count(result.compared, "sequences", len(pairing.pairs))
    for one, other in pairing.pairs:
        _compare_pair(one, other, result, qualifiers=qualifiers)
    return result


def _compare_pair(
    one: SeqRecord, other: SeqRecord, result: Comparison, *, qualifiers: bool
) -> None:
    comparer = FeatureComparer(one, other, result)
    proteins = comparer.changed_proteins()
    changes = _residue_changes(one, other, result)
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
    if qualifiers:
        result.differences += comparer.qualifier_differences()


def _has_length(record: SeqRecord) -> bool:
    """A record of a file that gives no length ends with its last feature."""
    seq = seq_of(record)
    ends = farthest_end([one for one in record.features if not describes_sequence(one)])
    return bool(len(seq)) and (seq.defined or len(seq) > ends)


@dataclass
class _Change:
    """A stretch in which the residues differ, and the words that say how."""

    start: int
    end: int
    words: str = ""


def _residue_changes(one: SeqRecord, other: SeqRecord, result: Comparison) -> list[_Change]:
    ours, theirs = seq_of(one), seq_of(other)
    if len(ours) != len(theirs) and _has_length(one) and _has_length(other):
        words = f"has {len(theirs):,} residues, not {len(ours):,}"
        start = next(_differing(one, other, Comparison()), min(len(ours), len(theirs)))
        if ours.defined and theirs.defined:
            words += f", and differs from position {start + 1}"
        return [_Change(start, max(len(ours), len(theirs)), words)]
    runs: list[_Change] = []
    count = 0
    for position in _differing(one, other, result):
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


def _differing(one: SeqRecord, other: SeqRecord, result: Comparison) -> Iterator[int]:
    """Yield each position that both know, and where they differ."""
    ours, theirs = (segments_of(seq_of(record)) for record in (one, other))
    shared = 0
    for start, text in ours.items():
        for other_start, other_text in theirs.items():
            low = max(start, other_start)
            high = min(start + len(text), other_start + len(other_text))
            shared += max(high - low, 0)
            for at in range(low, high, _CHUNK):
                stop = min(at + _CHUNK, high)
                before = text[at - start : stop - start]
                after = other_text[at - other_start : stop - other_start]
                if before != after and _normal(before) != _normal(after):
                    pairs = enumerate(zip(_normal(before), _normal(after), strict=True), at)
                    yield from (position for position, (a, b) in pairs if a != b)
    add_count(result.compared, "residues", shared)
    known = max(sum(map(len, segments.values())) for segments in (ours, theirs))
    add_count(result.not_compared, "residues that only one has", known - shared)
