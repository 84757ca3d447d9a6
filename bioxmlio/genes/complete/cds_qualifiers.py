"""Steps that write down what was found for each CDS, and warn of what is in doubt."""

from __future__ import annotations

from ...records.features import add_values, first
from ...reporting.log import kinds
from ..coding.code_advice import advise_on_code
from ..coding.coding_sequence import has_exception, mark_as_worked_out, stated_protein
from ..coding.genetic_codes import code_number
from ..coding.translation import Translation
from .cds_sources import KEYS_OF_ONE_CDS
from .completion import CdsDraft, Completion


def warn_of_unknown_codes(completion: Completion) -> None:
    for cds in completion.coding:
        if cds.stated_code and code_number(cds.stated_code) is None:
            completion.warn(kinds.UNKNOWN_CODE, repr(cds.stated_code), cds.draft)


def inherit_cds_qualifiers(completion: Completion) -> None:
    """Give a CDS what the file says of it elsewhere."""
    for cds in completion.coding:
        qualifiers = cds.draft.qualifiers
        if "translation" in qualifiers and not stated_protein(qualifiers):
            qualifiers["source_translation"] = qualifiers.pop("translation")
        if number := code_number(cds.stated_code):
            qualifiers["transl_table"] = [str(number)]
        for key in KEYS_OF_ONE_CDS:
            if values := cds.above.get(key):
                qualifiers.setdefault(key, list(values))


def state_codon_starts(completion: Completion) -> None:
    """A CDS that the file did not have as one says its frame, even the first."""
    for cds in completion.coding:
        if cds.translation and cds.is_new:
            cds.draft.qualifiers.setdefault("codon_start", [str(cds.coding.frame + 1)])


def state_translations(completion: Completion) -> None:
    """``translation`` is that of the residues, unless the file says why they do not give it."""
    for cds in completion.coding:
        if not (translation := cds.translation):
            continue
        qualifiers = cds.draft.qualifiers
        had_protein = "translation" in qualifiers or bool(cds.draft.residues)
        for key, values in translation.exceptions.items():
            if key == "transl_except":
                add_values(qualifiers, {key: values})
            qualifiers.setdefault(key, values)
        if translation.shown_by_protein:
            add_values(qualifiers, {"transl_except": translation.shown_by_protein})
        _state_protein(cds, translation)
        give_verdict(cds, translation, completion)
        if not had_protein and "translation" in qualifiers and _is_explained(cds, translation):
            completion.warn(kinds.UNEDITED, first(qualifiers, "exception"), cds.draft, cds.known_as)


def _state_protein(cds: CdsDraft, translation: Translation) -> None:
    qualifiers, stored = cds.draft.qualifiers, cds.coding.known_protein
    if not (stored and translation.protein and translation.verdict is False):
        if translation.protein and not stored and "translation" not in qualifiers:
            qualifiers["translation"] = [translation.protein]
            mark_as_worked_out(qualifiers)
        elif stored:
            qualifiers.setdefault("translation", [stored])
    elif _is_explained(cds, translation):
        qualifiers["translation"] = [stored]
    else:
        qualifiers["translation"] = [translation.protein]
        qualifiers.setdefault("stored_translation", [stored])


def suggest_genetic_code(completion: Completion) -> None:
    translations = [cds.translation for cds in completion.coding if cds.translation]
    advise_on_code(
        translations, completion.record, completion.bases, completion.verdicts, completion.log
    )


def give_verdict(cds: CdsDraft, translation: Translation, completion: Completion) -> None:
    if not cds.coding.known_protein:
        completion.verdicts.without_protein.add(id(cds.draft.feature))
    if _is_explained(cds, translation):
        completion.verdicts.give(cds.draft.feature, translation.verdict or None)
        return
    completion.verdicts.give(cds.draft.feature, translation.verdict)
    for kind, detail in translation.warnings.items():
        completion.warn(kind, detail, cds.draft, cds.known_as)


def _is_explained(cds: CdsDraft, translation: Translation) -> bool:
    """Tell whether it has an exception, such as RNA editing, that the reading did not apply."""
    return has_exception(cds.draft.qualifiers) and "exception" not in translation.exceptions
