"""Pairs the records of two inputs, and compares each pair."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator

from Bio.SeqRecord import SeqRecord

from ...records.clipping import farthest_end
from ...records.feature_types import describes_sequence
from ...records.names import id_of, name_of_record, safe, without_database
from ...records.qualifier_positions import insdc_text
from ...records.residues import md5, segments_of, seq_of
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
    runs = _residue_changes(one, other, result)
    starts = [start for start, _, _ in runs]
    messages = [message for _, _, message in runs]
    unexplained = []
    for cds, words in proteins:
        before = [bisect_left(starts, end) - 1 for _, end, _ in cds.parts]
        causes = [
            n for n, part in zip(before, cds.parts, strict=True) if n >= 0 and runs[n][1] > part[0]
        ]
        if causes:
            messages[causes[0]] += f"; in {cds.name or 'a CDS'} of {cds.gene}, {words}"
        else:
            unexplained.append((cds, words))
    result.differences += [
        Difference("residues", id_of(one), None, message) for message in messages
    ]
    result.differences += comparer.differences(unexplained)
    if qualifiers:
        result.differences += comparer.qualifier_differences()


def _has_length(record: SeqRecord) -> bool:
    """A record of a file that gives no length ends with its last feature."""
    seq = seq_of(record)
    ends = farthest_end([one for one in record.features if not describes_sequence(one)])
    return bool(len(seq)) and (seq.defined or len(seq) > ends)


def _residue_changes(
    one: SeqRecord, other: SeqRecord, result: Comparison
) -> list[tuple[int, int, str]]:
    """Give the start, the end and the words of each."""
    ours, theirs = seq_of(one), seq_of(other)
    if len(ours) != len(theirs) and _has_length(one) and _has_length(other):
        words = f"has {len(theirs):,} residues, not {len(ours):,}"
        start = next(_differing(one, other, Comparison()), (min(len(ours), len(theirs)),))[0]
        if ours.defined and theirs.defined:
            words += f", and differs from position {start + 1}"
        return [(start, max(len(ours), len(theirs)), words)]
    runs: list[tuple[int, str, str]] = []
    count = 0
    for position, before, after in _differing(one, other, result):
        count += 1
        if runs and runs[-1][0] + len(runs[-1][1]) == position and len(runs[-1][1]) < _MOST_RUNS:
            runs[-1] = (runs[-1][0], runs[-1][1] + before, runs[-1][2] + after)
        elif len(runs) <= _MOST_RUNS:
            runs.append((position, before, after))
    if len(runs) > _MOST_RUNS:
        return [
            (runs[0][0], len(ours), f"{count:,} residues differ, the first at {runs[0][0] + 1}")
        ]
    return [
        (
            start,
            start + len(before),
            f"position {insdc_text([(start, start + len(before), 1)])} is {after}, not {before}",
        )
        for start, before, after in runs
    ]


def _differing(
    one: SeqRecord, other: SeqRecord, result: Comparison
) -> Iterator[tuple[int, str, str]]:
    """Yield each position that both know, and where they differ, with its two residues."""
    ours, theirs = (segments_of(seq_of(record)) for record in (one, other))
    shared = 0
    for start, text in ours.items():
        for other_start, other_text in theirs.items():
            low, high = (
                max(start, other_start),
                min(start + len(text), other_start + len(other_text)),
            )
            shared += max(high - low, 0)
            for at in range(low, high, _CHUNK):
                stop = min(at + _CHUNK, high)
                before, after = (
                    text[at - start : stop - start],
                    other_text[at - other_start : stop - other_start],
                )
                if before != after and _normal(before) != _normal(after):
                    pairs = enumerate(zip(before.upper(), after.upper(), strict=True), at)
                    yield from ((n, a, b) for n, (a, b) in pairs if _normal(a) != _normal(b))
    add_count(result.compared, "residues", shared)
    known = max(sum(map(len, segments.values())) for segments in (ours, theirs))
    add_count(result.not_compared, "residues that only one has", known - shared)
