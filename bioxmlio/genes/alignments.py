"""The stored alignment of a match, as one of ``Bio.Align``."""

from __future__ import annotations

import re
from typing import Any, NamedTuple

import numpy
from Bio.Align import Alignment
from Bio.Seq import Seq
from Bio.SeqFeature import SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord

from ..records.features import Qualifiers, Target, annotations_of, first, parse_target
from ..records.locations import is_plain
from ..records.residues import from_segments, reverse_complement, seq_of
from ..records.sequences import SEQUENCES
from .matches import alignment_steps, gap_steps, identities, in_one_direction

STORED = ("alignment", "target_alignment", "Gap")
_GAP = re.compile(r"(?:[MID][0-9]{1,9} ?)+")
_NO_RESIDUE = re.compile(r"[ .]")
# Below this, one row has lost its gaps.
_LEAST_IDENTITY = 0.9
_FACTS = ("ID", "Parent", "program", "database", "score")
# M, I or D as in GFF3, and a number of columns.
Steps = list[tuple[str, int]]


class _Columns(NamedTuple):
    """An alignment in the direction of its feature. The residues have no gaps, or are unknown."""

    steps: Steps
    own: str = ""
    subject: str = ""
    # Whether the subject's row, as it is stored, runs against the feature.
    is_turned: bool = False

    def count_without(self, gap: str) -> int:
        return sum(size for step, size in self.steps if step != gap)


class _ProteinOnDNA(Alignment):
    """Biopython would count amino acids against bases. This counts them against the translation."""

    def __init__(self, sequences: list[SeqRecord], coordinates: Any, columns: _Columns) -> None:
        Alignment.__init__(self, sequences, coordinates)
        path = _path(columns.steps, [0, 0], (1, 1))
        self._translated = Alignment([columns.own, columns.subject], numpy.array(path))
        rows = self._translated[0], self._translated[1]
        aligned = sum(size for step, size in columns.steps if step == "M")
        # PSL is written from these.
        self.matches = identities(*rows)
        self.misMatches, self.repMatches, self.nCount = aligned - self.matches, 0, 0

    def counts(self, *arguments: Any, **keywords: Any) -> Any:
        return self._translated.counts(*arguments, **keywords)


def alignment_of(match: SeqFeature, record: SeqRecord) -> Alignment | None:
    """Give none unless what the feature stores accounts for both of its spans."""
    target = parse_target(first(match.qualifiers, "Target"))
    place = match.location
    if target is None or target.start < 1 or not is_plain(place):
        return None
    columns = _columns_of(match.qualifiers, place, record)
    if columns.is_turned:
        target = target._replace(strand="+" if target.strand == "-" else "-")
    if not (columns.count_without("I") and columns.count_without("D")):
        return None
    # A column stands for a codon where DNA was translated.
    units = (
        len(place) / columns.count_without("I"),
        (target.end - target.start + 1) / columns.count_without("D"),
    )
    if units not in ((1, 1), (3, 1), (3, 3)):
        return None
    own_unit, subject_unit = map(int, units)
    sequences = [
        _own_sequence(place, record, columns.own if own_unit == 1 else ""),
        _subject(target, record, columns.subject if subject_unit == 1 else ""),
    ]
    coordinates = _coordinates(columns.steps, place, target, own_unit, subject_unit)
    alignment: Any
    if units == (3, 1) and columns.own:
        alignment = _ProteinOnDNA(sequences, coordinates, columns)
    else:
        alignment = Alignment(sequences, coordinates)
    facts = {key: first(match.qualifiers, key) for key in _FACTS}
    alignment.annotations = {key: value for key, value in facts.items() if value}
    result: Alignment = alignment
    return result


def _columns_of(qualifiers: Qualifiers, place: SimpleLocation, record: SeqRecord) -> _Columns:
    own, subject = (_NO_RESIDUE.sub("-", first(qualifiers, key).upper()) for key in STORED[:2])
    bases = place.extract(seq_of(record))
    known = str(bases).upper() if bases.defined else ""
    if subject and not own and len(subject) == len(known):
        # Some files give only the subject's row, with a letter for each base of the sequence.
        own = known if identities(known, subject) > _LEAST_IDENTITY * len(known) else ""
    if own and len(own) == len(subject):
        return _of_rows(in_one_direction(own, subject), subject, len(place), known)
    gap = first(qualifiers, "Gap")
    return _Columns(gap_steps(gap) if _GAP.fullmatch(gap) else [])


def _of_rows(own: str, subject: str, length: int, known: str) -> _Columns:
    """``known`` has the feature's bases, which show the direction of the rows."""
    if len(own.replace("-", "")) not in (length, length / 3):
        # sim4 shows the first bases of the introns beside an exon.
        low, high = len(subject) - len(subject.lstrip("-")), len(subject.rstrip("-"))
        own, subject = own[low:high], subject[low:high]
    bases = own.replace("-", "")
    is_turned = len(bases) == len(known) and in_one_direction(bases, known) != bases
    if is_turned:
        own, subject = reverse_complement(own), reverse_complement(subject)
    steps = alignment_steps(own, subject)
    return _Columns(steps, own.replace("-", ""), subject.replace("-", ""), is_turned)


def _own_sequence(place: SimpleLocation, record: SeqRecord, bases: str) -> SeqRecord:
    """Where the record has no residues, those of the alignment stand in."""
    seq, start = seq_of(record), int(place.start)
    if bases and not seq[start : start + len(bases)].defined:
        forward = reverse_complement(bases) if place.strand == -1 else bases
        seq = from_segments({start: forward}, len(seq))
    return SeqRecord(seq, record.id, record.name, record.description)


def _subject(target: Target, record: SeqRecord, residues: str) -> SeqRecord:
    stored = annotations_of(record).get(SEQUENCES, {}).get(target.name, {})
    whole, length = stored.get("residues") or "", max(stored.get("length") or 0, target.end)
    forward = reverse_complement(residues) if target.strand == "-" else residues
    if len(whole) == length and forward in ("", whole[target.start - 1 : target.end].upper()):
        seq = Seq(whole.upper())
    else:
        seq = from_segments({target.start - 1: forward} if forward else {}, length)
    return SeqRecord(seq, target.name, target.name, "")


def _coordinates(
    steps: Steps, place: SimpleLocation, target: Target, own_unit: int, subject_unit: int
) -> Any:
    """As in Biopython's own parsers, the subject runs backwards unless it is a protein."""
    own_way, subject_way = place.strand or 1, -1 if target.strand == "-" else 1
    starts = [
        int(place.start if own_way > 0 else place.end),
        target.start - 1 if subject_way > 0 else target.end,
    ]
    path = _path(steps, starts, (own_way * own_unit, subject_way * subject_unit))
    return numpy.array([row[:: own_way if own_unit == subject_unit else 1] for row in path])


def _path(steps: Steps, starts: list[int], strides: tuple[int, int]) -> list[list[int]]:
    own, subject = ([start] for start in starts)
    for step, size in steps:
        own.append(own[-1] + (0 if step == "I" else strides[0] * size))
        subject.append(subject[-1] + (0 if step == "D" else strides[1] * size))
    return [own, subject]
