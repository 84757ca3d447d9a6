"""Gathers what a file says about one CDS, and gives the result back to it."""

from __future__ import annotations

from functools import cached_property

from ..records.features import Location, add_values, first
from ..records.locations import is_open, local_parts
from ..records.residues import normal_protein
from ..roundtrip.corrections import LOCATION, SET
from ..roundtrip.drafts import Draft
from .codes import (
    UNKNOWN_CODE,
    code_number,
    code_of_record,
    genetic_code,
    stated_code,
    stated_protein,
)
from .coding import UNEDITED, Coding, is_excepted
from .context import Context
from .exon_chains import as_parts, cut, length_of, offset_of
from .family import Family, chain_of, lineage, parts_in, transcripts_of
from .reading_frame import Clues
from .recoding import Recoding, transl_except

# Qualifiers of a CDS that BioPerl and FlyBase put on its transcript.
_OWN_KEYS = ("protein_id", "transl_except")
_SELENOCYSTEINE = ("Selenocysteine", "selenocysteine", "stop_codon_redefined_as_selenocysteine")
_LONGEST_PEPTIDE = 100_000


def unknown_protein(length: int) -> str:
    """Stand in for a protein of which a file gives only the length."""
    return "X" * min(length, _LONGEST_PEPTIDE)


def stores_protein(draft: Draft) -> bool:
    return bool(draft.residues.strip("X") or stated_protein(draft.feature.qualifiers))


class Gatherer:
    def __init__(self, drafts: list[Draft], context: Context) -> None:
        self.context = context
        self.family = Family(drafts)
        self._drafts = drafts

    @cached_property
    def _record_code(self) -> str:
        return code_of_record(self.context.record, (one.feature for one in self._drafts))

    def clues(self, cds: Draft, transcript: Draft | None, *, alone: bool) -> Clues:
        """``alone`` says that the transcript has no other CDS. The place is left to the caller."""
        context, feature = self.context, cds.feature
        members = lineage(cds, transcript)
        above = {} if transcript is None else transcript.feature.qualifiers
        if not alone:
            above = {key: values for key, values in above.items() if key not in _OWN_KEYS}
        recoding = Recoding.of(above | feature.qualifiers, context.index_of)
        if parts_in(cds):
            recoding.open_start |= is_open(feature.location, five_prime=True)
            if feature.type != "start_codon":
                recoding.open_end |= is_open(feature.location, five_prime=False)
        stored = cds.residues
        if not stored.strip("X") and (context.completes or not context.conventions.start_is_cds):
            stored = stated_protein(feature.qualifiers) or stored
        if not stored and alone and context.completes:
            stored = stated_protein(above)
        return Clues(
            0,
            stored=normal_protein(stored),
            code=self._code(members) or 1,
            recoding=recoding,
            errors=context.errors,
            completes=context.completes,
        )

    def _stated_code(self, members: list[Draft]) -> str:
        for member in members:
            if text := stated_code(member.feature.qualifiers):
                return text
        # What we wrote has the code on each CDS that was read with it.
        return self._record_code if self.context.completes else ""

    def _code(self, members: list[Draft]) -> int | None:
        return code_number(text) if (text := self._stated_code(members)) else None

    def may_be_cds(self, peptide: Draft, location: Location | None) -> bool:
        """Where a format has rows for a CDS, only the residues make one of a polypeptide."""
        if not self.context.conventions.states_parts:
            return True
        bases = self.context.bases.spliced(as_parts(local_parts(location))) or ""
        code = genetic_code(self._code(lineage(peptide, *transcripts_of(peptide)[:1])) or 1)
        is_open_frame = not len(bases) % 3 and "*" not in code.protein(bases)[:-1]
        return bases[:3] in code.starts and is_open_frame

    def mark_selenocysteine(self, cds: Draft) -> None:
        """Ensembl and GENCODE give each such codon a row, or two if an intron splits it."""
        rows = self.family.near(cds, *_SELENOCYSTEINE)
        if not rows:
            return
        coding = as_parts(parts_in(cds))
        marked = [
            part for part in as_parts(chain_of(rows)) if offset_of(coding, part[0]) is not None
        ]
        if "transl_except" not in cds.feature.qualifiers and marked:
            codons = [cut(marked, begin, begin + 3) for begin in range(0, length_of(marked), 3)]
            cds.feature.qualifiers["transl_except"] = [transl_except(one, "U") for one in codons]

    def inherit(self, cds: Draft, transcript: Draft | None, *, alone: bool) -> None:
        """Give a CDS what the file says of it elsewhere."""
        members = lineage(cds, transcript)
        qualifiers = cds.feature.qualifiers
        text = self._stated_code(members)
        number = code_number(text)
        if number is None and text:
            self.context.warn(UNKNOWN_CODE, repr(text), cds)
        if not self.context.completes:
            return
        if "translation" in qualifiers and not stated_protein(qualifiers):
            qualifiers["source_translation"] = qualifiers.pop("translation")
        if number is not None:
            qualifiers["transl_table"] = [str(number)]
        for key in _OWN_KEYS if transcript and alone else ():
            if values := members[1].feature.qualifiers.get(key):
                qualifiers.setdefault(key, list(values))

    def give(self, coding: Coding, cds: Draft, about: Draft) -> None:
        """Give a CDS its qualifiers, and warn of its problems under the name of ``about``."""
        qualifiers = cds.feature.qualifiers
        is_explained = is_excepted(qualifiers) and "exception" not in coding.qualifiers
        had_protein = "translation" in qualifiers or bool(cds.residues)
        for key, values in coding.qualifiers.items():
            if key not in qualifiers:
                qualifiers[key] = values
            elif self.context.completes and key == "transl_except":
                add_values(qualifiers, {key: values})
        if self.context.completes and "stored_translation" in coding.qualifiers:
            if is_explained:
                qualifiers["translation"] = qualifiers.pop("stored_translation")
            else:
                qualifiers["translation"] = coding.qualifiers["translation"]
        if any(key in (LOCATION, SET + "translation") for key, _ in cds.patches):
            return
        self.context.log.give_verdict(
            cds.feature, (coding.verdict or None) if is_explained else coding.verdict
        )
        for kind, detail in () if is_explained else coding.problems:
            self.context.warn(kind, detail, cds, about)
        if (
            is_explained
            and self.context.completes
            and "translation" in qualifiers
            and not had_protein
        ):
            self.context.warn(UNEDITED, first(qualifiers, "exception"), cds, about)
