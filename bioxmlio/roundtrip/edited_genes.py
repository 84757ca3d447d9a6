"""What follows when someone edits an element that we added, or moves a CDS, in a file of ours."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from Bio.SeqFeature import SeqFeature
from Bio.SeqRecord import SeqRecord

from ..errors import Log
from ..genes.checks import check_proteins
from ..genes.coding.translation import Translation
from ..records.drafts import Draft
from ..records.feature_types import COMMON_TRANSCRIPTS, EXONS, GENES
from ..records.features import first, label
from ..records.locations import overlapping, to_text
from ..records.qualifier_positions import STATED_SPAN
from ..verdicts import Verdicts
from .corrections import INSTEAD_OF, LOCATION, SCAFFOLD, TYPE
from .edits import checksum, name_by_file
from .header import Header

# The id of such an element ends in what it is, but for the row that makes a sequence circular.
_PURPOSE = re.compile(r":(exon|mRNA|gene|span)[0-9]*(?:\.[0-9]+)*$")
_TYPES = {"exon": {"exon", "pseudogenic_exon"}, "mRNA": {"mRNA"}, "gene": {"gene"}, "": {"region"}}


def keep_edited_scaffolds(drafts: Sequence[Draft], log: Log) -> None:
    """The exons of one transcript are kept together, since some alone would be another gene."""
    scaffolds = [draft for draft in drafts if SCAFFOLD in draft.patches]
    if not scaffolds:
        return
    children: dict[Draft, list[Draft]] = {}
    for draft in drafts:
        for parent in draft.parents:
            children.setdefault(parent, []).append(draft)
    pending = [one for one in scaffolds if _is_edited(one, children.get(one, []))]
    for parent in dict.fromkeys(up for one in scaffolds if one.type in EXONS for up in one.parents):
        exons = [one for one in children[parent] if one.type in EXONS]
        if not _shows_exons(parent, exons, children[parent]):
            pending += exons
            if SCAFFOLD not in parent.patches:
                kind = (
                    "the exons of a transcript were edited, and no longer agree with its location"
                )
                log.warn(kind, "", parent.line, label(parent.feature), by_name=True)
        elif any(SCAFFOLD not in exon.patches for exon in exons):
            pending += exons
    while pending:
        if SCAFFOLD not in (draft := pending.pop()).patches:
            continue
        draft.patches = [patch for patch in draft.patches if patch != SCAFFOLD]
        pending += [one for one in children.get(draft, ()) if one.type in EXONS]
        for parent in draft.parents:
            if _purpose(draft) == "exon":
                pending += [parent, *(one for one in children[parent] if one.type in EXONS)]
            if parent.name is None and SCAFFOLD not in parent.patches:
                name_by_file(parent)


def _purpose(scaffold: Draft) -> str:
    found = _PURPOSE.search(scaffold.feature.id)
    return found[1] if found else ""


def _is_edited(scaffold: Draft, children: list[Draft]) -> bool:
    """We give such an element only its type and its place. A reader adds its gene's symbol."""
    purpose, parents = _purpose(scaffold), scaffold.parents
    inherited = {"ID": scaffold.qualifiers["ID"], "trans_splicing": [""]}
    if parents and purpose != "exon":
        inherited["gene"] = parents[0].qualifiers.get("gene", [])[:1]
    # The exons that we give a CDS of odd shape may overlap, and then only some are used.
    exons = [part for child in children if child.type in EXONS for part in child.parts]
    if STATED_SPAN in scaffold.qualifiers and overlapping(exons):
        inherited[STATED_SPAN] = scaffold.qualifiers[STATED_SPAN]
    if any(inherited.get(key) != values for key, values in scaffold.qualifiers.items()):
        return True
    if purpose == "exon" and (children or not parents):
        return True
    if purpose == "span":
        is_retyped = not parents or any(name == TYPE for name, _ in parents[0].patches)
        return not (is_retyped or scaffold.type in (parents[0].type, *COMMON_TRANSCRIPTS))
    if purpose == "mRNA" and not any(child.type == "CDS" for child in children):
        return scaffold.type not in COMMON_TRANSCRIPTS
    if purpose == "mRNA" and any(up.name is None and up.type not in GENES for up in parents):
        return True  # A parent without an ID was found by position, and that is always a gene.
    return scaffold.type not in _TYPES[purpose]


def _shows_exons(parent: Draft, exons: list[Draft], children: list[Draft]) -> bool:
    """Tell whether the record would have these exons in a location, without being features."""
    holder = parent
    if SCAFFOLD in parent.patches:
        holder = next((one for one in children if SCAFFOLD not in one.patches), parent)
    names = [name for name, _ in holder.patches]
    if LOCATION in names and (INSTEAD_OF, to_text(holder.feature.location)) in holder.patches:
        return True
    return _spans(exons) == _spans([holder])


def _spans(drafts: list[Draft]) -> set[tuple[int, ...]]:
    return {(int(at.start), int(at.end), at.strand or 0) for one in drafts for at in one.parts}


def coding_checksum(features: Iterable[SeqFeature]) -> str:
    """Sum up where the CDS that have a protein lie. With none, give nothing."""
    places = [
        (to_text(one.location), first(one.qualifiers, "codon_start"))
        for one in features
        if one.type == "CDS" and first(one.qualifiers, "translation")
    ]
    return checksum(sorted(places)) if places else ""


def check_edited_proteins(
    record: SeqRecord, header: Header | None, verdicts: Verdicts, log: Log
) -> None:
    """A CDS that was contradicted when we wrote it comes back as it was, unless some CDS moved."""
    contradicted = [one for one in check_proteins(record, verdicts, log) if one.verdict is False]
    if not contradicted:
        return
    if header and header["version"] >= 3:
        if header.get("coding") == coding_checksum(record.features):
            return
    else:
        contradicted = list(filter(_has_other_length, contradicted))
    for translation in contradicted:
        qualifiers = translation.coding.feature.qualifiers
        if translation.protein:
            qualifiers["stored_translation"] = qualifiers["translation"]
            qualifiers["translation"] = [translation.protein]


def _has_other_length(translation: Translation) -> bool:
    """Without a checksum, only this shows that a CDS has moved."""
    return len(translation.whole_codons) != len(translation.coding.stored)
