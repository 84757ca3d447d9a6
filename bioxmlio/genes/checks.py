"""Checks and translates the gene models of a finished record, whatever its format was."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

from Bio.SeqFeature import SeqFeature
from Bio.SeqRecord import SeqRecord

from ..errors import Log
from ..records.clipping import frame_of
from ..records.feature_types import EXONS, TRANSCRIPTS
from ..records.features import Location, copied, first, label
from ..records.locations import is_open, local_parts, overlapping, parts_of
from ..records.residues import Bases, normal_protein, seq_of
from .codes import UNKNOWN_CODE, code_number, code_of_record, stated_code, stated_protein
from .coding import MISMATCH, UNEDITED, Coding, is_excepted, read_parts
from .exon_chains import as_parts, exon_chain
from .family import is_pseudo
from .inference import parent_indexes
from .reading_frame import NO_STOP, Clues
from .recoding import Recoding


class Translator:
    """Reads each CDS of a record as it stands. No feature is changed."""

    def __init__(self, record: SeqRecord, features: list[SeqFeature]) -> None:
        self._record = record
        self._features = features

    @cached_property
    def _bases(self) -> Bases:
        return Bases(seq_of(self._record))

    @cached_property
    def _record_code(self) -> str:
        return code_of_record(self._record, self._features)

    @cached_property
    def _parents(self) -> list[list[int]]:
        return parent_indexes(self._features)

    def _lineage(self, index: int) -> list[SeqFeature]:
        indexes = [index]
        for _ in ("transcript", "gene"):
            indexes += self._parents[indexes[-1]][:1]
        return [self._features[one] for one in indexes]

    def _stated_code(self, index: int) -> str:
        if own := stated_code(self._features[index].qualifiers):
            return own
        above = (stated_code(one.qualifiers) for one in self._lineage(index))
        return next(filter(None, above), self._record_code)

    def _read(self, index: int, stored: str) -> Coding | None:
        feature = self._features[index]
        parts = local_parts(feature.location)
        if not self._bases or not parts or len(parts) < len(parts_of(feature.location)):
            return None
        recoding = Recoding.of(feature.qualifiers, int)
        recoding.open_start |= is_open(feature.location, five_prime=True)
        recoding.open_end |= is_open(feature.location, five_prime=False)
        code = code_number(self._stated_code(index)) or 1
        clues = Clues(0, stored=stored, frame=frame_of(feature), code=code, recoding=recoding)
        return read_parts(as_parts(parts), [], clues, self._bases)

    def mismatches(self) -> Iterator[tuple[SeqFeature, str]]:
        """Yield each CDS whose residues do not give its ``translation``, and how they differ."""
        for index, feature in enumerate(self._features):
            qualifiers = feature.qualifiers
            if (
                feature.type != "CDS"
                or is_excepted(qualifiers)
                or "stored_translation" in qualifiers
            ):
                continue
            stored = normal_protein(stated_protein(qualifiers))
            if stored and (coding := self._read(index, stored)) and not coding.agrees:
                yield feature, dict(coding.problems)[MISMATCH]

    def with_translations(self, log: Log) -> Iterator[SeqFeature]:
        """Yield the features, with a copy in place of each CDS that lacks its ``translation``."""
        for index, feature in enumerate(self._features):
            lacks_one = feature.type == "CDS" and "translation" not in feature.qualifiers
            yield self._translated(index, log) if lacks_one and self._bases else feature

    def _translated(self, index: int, log: Log) -> SeqFeature:
        feature = copied(self._features[index])
        qualifiers = feature.qualifiers
        coding = None if any(map(is_pseudo, self._lineage(index))) else self._read(index, "")
        if coding is None or "translation" not in coding.qualifiers:
            return feature
        doubts = [problem for problem in coding.problems if problem[0] != NO_STOP]
        text = self._stated_code(index)
        if number := code_number(text):
            qualifiers.setdefault("transl_table", [str(number)])
        elif text:
            doubts.append((UNKNOWN_CODE, repr(text)))
        if is_excepted(qualifiers):
            doubts.append((UNEDITED, first(qualifiers, "exception")))
        for kind, detail in doubts:
            log.warn(kind, detail, feature=label(feature), by_name=True)
        qualifiers["translation"] = coding.qualifiers["translation"]
        return feature


def check_proteins(record: SeqRecord, log: Log) -> None:
    """Warn of each CDS that does not give its ``translation``."""
    for feature, detail in Translator(record, record.features).mismatches():
        line = log.lines.get((record.id, feature.id))
        log.warn(MISMATCH, detail, line, label(feature), severity="error", by_name=True)


def with_overlapping_exons(features: list[SeqFeature]) -> Iterator[SeqFeature]:
    exons: dict[int, list[Location | None]] = {}
    for feature, parents in zip(features, parent_indexes(features), strict=True):
        for parent in parents if feature.type in EXONS else ():
            exons.setdefault(parent, []).append(feature.location)
    for index, locations in exons.items():
        if features[index].type in TRANSCRIPTS and overlapping(exon_chain(locations)):
            yield features[index]
