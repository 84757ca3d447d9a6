"""Checks and translates the gene models of a finished record, whatever its format was."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from functools import cached_property

from Bio.SeqFeature import SeqFeature
from Bio.SeqRecord import SeqRecord

from ..errors import CodingChecks, Log
from ..records.clipping import UNPLACED, frame_of
from ..records.feature_types import EXONS, TRANSCRIPTS
from ..records.features import Location, annotations_of, copied, first, label
from ..records.locations import is_open, local_parts, overlapping, parts_of
from ..records.residues import Bases, normal_protein, seq_of
from .codes import (
    UNKNOWN_CODE,
    code_number,
    code_of_record,
    genetic_code,
    stated_code,
    stated_protein,
)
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
    def bases(self) -> Bases:
        return Bases(seq_of(self._record))

    @cached_property
    def _record_code(self) -> str:
        return code_of_record(self._record, self._features)

    @cached_property
    def _parents(self) -> list[list[int]]:
        return parent_indexes(self._features)

    def lineage(self, index: int) -> list[SeqFeature]:
        indexes = [index]
        for _ in ("transcript", "gene"):
            indexes += self._parents[indexes[-1]][:1]
        return [self._features[one] for one in indexes]

    def _stated_code(self, index: int) -> str:
        if own := stated_code(self._features[index].qualifiers):
            return own
        above = (stated_code(one.qualifiers) for one in self.lineage(index))
        return next(filter(None, above), self._record_code)

    def read(self, index: int, stored: str) -> Coding | None:
        feature = self._features[index]
        parts = local_parts(feature.location)
        if not self.bases or not parts or len(parts) < len(parts_of(feature.location)):
            return None
        return read_parts(as_parts(parts), [], self.clues(index, stored), self.bases)

    def clues(self, index: int, stored: str = "") -> Clues:
        feature = self._features[index]
        recoding = Recoding.of(feature.qualifiers, int)
        recoding.open_start |= is_open(feature.location, five_prime=True)
        recoding.open_end |= is_open(feature.location, five_prime=False)
        code = code_number(self._stated_code(index)) or 1
        return Clues(0, stored=stored, frame=frame_of(feature), code=code, recoding=recoding)

    def verdict(self, index: int) -> tuple[bool | None, str]:
        """Tell whether the residues give a CDS's ``translation``, and how they differ if not."""
        qualifiers = self._features[index].qualifiers
        if "stored_translation" in qualifiers:
            return False, ""
        stored = normal_protein(stated_protein(qualifiers))
        if not stored or not self.bases:
            return None, ""
        if self._plainly_gives(self._features[index], stored):
            return True, ""
        coding = self.read(index, stored)
        if coding is None or (is_excepted(qualifiers) and not coding.agrees):
            return None, ""
        return coding.verdict, dict(coding.problems).get(MISMATCH, "")

    def _plainly_gives(self, cds: SeqFeature, protein: str) -> bool:
        """Most CDS need none of the rules that a full reading has."""
        code = genetic_code(code_number(first(cds.qualifiers, "transl_table")) or 1)
        bases = self.bases.spliced(as_parts(local_parts(cds.location))) or ""
        return len(bases) == 3 * len(protein) + 3 and code.protein(bases) == protein + "*"

    def mismatches(self) -> Iterator[tuple[SeqFeature, str]]:
        """Yield each CDS whose residues do not give its ``translation``, and how they differ."""
        for index, feature in enumerate(self._features):
            if feature.type == "CDS" and (detail := self.verdict(index)[1]):
                yield feature, detail

    def with_translations(self, log: Log) -> Iterator[SeqFeature]:
        """Yield the features, with a copy in place of each CDS that lacks its ``translation``."""
        for index, feature in enumerate(self._features):
            lacks_one = feature.type == "CDS" and "translation" not in feature.qualifiers
            yield self._translated(index, log) if lacks_one and self.bases else feature

    def _translated(self, index: int, log: Log) -> SeqFeature:
        feature = copied(self._features[index])
        qualifiers = feature.qualifiers
        coding = None if any(map(is_pseudo, self.lineage(index))) else self.read(index, "")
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
    """Warn of each CDS that does not give its ``translation``, unless it was checked before."""
    translator = Translator(record, record.features)
    for index, feature in enumerate(record.features):
        if feature.type == "CDS" and id(feature) not in log.verdicts:
            agrees, detail = translator.verdict(index)
            log.give_verdict(feature, agrees)
            if detail:
                line = log.lines.get((record.id, feature.id))
                log.warn(MISMATCH, detail, line, label(feature), severity="error", by_name=True)


def count_verdicts(record: SeqRecord, log: Log) -> SeqRecord:
    """Add the CDS of a record, as its reader gave it, to ``log.coding`` if that is wanted."""
    if log.coding is not None:
        check_proteins(record, log)
        coding = [one for one in record.features if one.type == "CDS"]
        found = Counter(log.verdicts.pop(id(cds), (cds, None))[1] for cds in coding)
        found[None] += sum(one["type"] == "CDS" for one in annotations_of(record).get(UNPLACED, ()))
        log.coding += CodingChecks(found[True], found[False], found[None])
    return record


def with_overlapping_exons(features: list[SeqFeature]) -> Iterator[SeqFeature]:
    exons: dict[int, list[Location | None]] = {}
    for feature, parents in zip(features, parent_indexes(features), strict=True):
        for parent in parents if feature.type in EXONS else ():
            exons.setdefault(parent, []).append(feature.location)
    for index, locations in exons.items():
        if features[index].type in TRANSCRIPTS and overlapping(exon_chain(locations)):
            yield features[index]
