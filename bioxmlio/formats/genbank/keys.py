"""INSDC's rules: a feature's key, the qualifiers that it must have, and the values they allow."""

from __future__ import annotations

import re
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from Bio.SeqFeature import SeqFeature

from ...records.feature_types import (
    GENES,
    NEAREST_TERM,
    TRANSCRIPTS,
    describes_sequence,
    so_name,
    term_with_key,
)
from ...records.features import Qualifiers, first, label
from ...records.locations import local_parts
from ...records.ontology import FLAGS, INSDC_FOR_SO, RETIRED_KEYS, SO_FOR_KEY

_PROTEIN_KEYS = ("Protein", "Region", "Site", "Bond", "SecStr", "Het", "proprotein")
# What INSDC lets a mandatory qualifier say when nothing is known.
_NOT_KNOWN = {
    "bound_moiety": "unknown",
    "gap_type": "unknown",
    "mod_base": "OTHER",
    "ncRNA_class": "other",
    "regulatory_class": "other",
}
# Qualifiers of earlier tables, and the kind of mobile element that each names.
ELEMENTS = {"transposon": "transposon", "insertion_seq": "insertion sequence"}
# Qualifiers that a feature may have more than once.
REPEATABLE = frozenset(
    """bio_material citation clone compare culture_collection db_xref EC_number experiment function
    gene_synonym inference linkage_evidence note old_locus_tag PCR_primers phenotype rpt_type
    specimen_voucher transl_except""".split()
)
MOL_TYPES = (
    "genomic DNA",
    "genomic RNA",
    "mRNA",
    "tRNA",
    "rRNA",
    "other RNA",
    "other DNA",
    "transcribed RNA",
    "viral cRNA",
    "unassigned DNA",
    "unassigned RNA",
    "protein",
)
_CODON = r"\(pos:[^ ]+,aa:[A-Za-z]+(?:,seq:[a-z]+)?\)"
_CLASS_VALUES = {
    name: {value for _, qualifier, value in INSDC_FOR_SO.values() if qualifier == name}
    for name in ("ncRNA_class", "regulatory_class", "recombination_class", "rpt_type", "pseudogene")
}
_OTHERS = {
    "pseudogene": "unknown",
    "rpt_type": "other|non_ltr_retrotransposon_polymeric_tract"
    "|[xy](?:_prime)?_element.*|engineered_foreign_repetitive_element",
    "ncRNA_class": "other|pre_miRNA|scaRNA|sgRNA|circRNA",
    "regulatory_class": "other|uORF",
}
_FORMS = {
    name: re.compile(form)
    for name, form in {
        **dict.fromkeys(FLAGS, ""),
        **{
            name: "|".join([*values, _OTHERS.get(name, "other")])
            for name, values in _CLASS_VALUES.items()
        },
        "anticodon": _CODON,
        "citation": r"\[[0-9]+\]",
        "codon_start": "[123]",
        "compare": r"[A-Za-z0-9_]+\.[0-9]+",
        "db_xref": r"[^: ][^:]*:[^ ].*",
        "direction": "(?i:left|right|both)",
        "EC_number": r"[0-9]+(?:\.(?:n?[0-9]+|-)){3}",
        "estimated_length": "[0-9]+|unknown",
        "exception": "RNA editing|reasons given in citation"
        "|rearrangement required for product|annotated by transcript or proteomic data",
        "frequency": r"[0-9.]+(?:(?:/| in )[0-9]+)?",
        "locus_tag": "[^ ]+",
        "mobile_element_type": "(?:transposon|retrotransposon|integron|superintegron"
        "|insertion sequence|non-LTR retrotransposon|SINE|MITE|LINE)(?::.+)?|other:.+",
        "mod_base": "[A-Za-z0-9]+",
        "mol_type": "|".join(MOL_TYPES),
        "number": '[^ "/]+',
        "protein_id": "[^ ]+",
        "replace": "[A-Za-z]*",
        "rpt_unit_range": r"[0-9]+\.\.[0-9]+",
        "satellite": "(?:micro|mini)?satellite(?::.+)?",
        "tag_peptide": '[^ "/]+',
        "transl_except": _CODON,
        "transl_table": "[0-9]+",
        "translation": "[A-Za-z*]+",
    }.items()
}


class Rule(NamedTuple):
    """The qualifiers that one INSDC key must have, and those that it may."""

    mandatory: tuple[str, ...]
    allowed: frozenset[str]


@cache
def rules() -> dict[str, Rule]:
    """Give the keys of the INSDC Feature Table Definition, each with its qualifiers."""
    text = files(__name__.rpartition(".")[0]).joinpath("insdc-keys.tsv").read_text("ascii")
    rows = [line.split("\t") for line in text.splitlines()[1:]]
    return {
        key: Rule(tuple(mandatory.split()), frozenset(f"{mandatory} {optional}".split()))
        for key, mandatory, optional in rows
    }


def is_key(feature: SeqFeature, *, protein: bool, from_flat: bool) -> bool:
    """``from_flat`` says that the record was read from GenBank or EMBL."""
    kind = feature.type
    if kind in RETIRED_KEYS and kind in INSDC_FOR_SO:
        # `promoter` is a term too. It is the old key only as a flat file had it.
        return from_flat and INSDC_FOR_SO[kind][1] not in feature.qualifiers
    return kind in SO_FOR_KEY or kind in RETIRED_KEYS or (protein and kind in _PROTEIN_KEYS)


def key_for(term: str) -> tuple[str, Qualifiers]:
    """Give the key for a type, and the qualifier that narrows the key down to it."""
    key, name, value = INSDC_FOR_SO.get(term_with_key(so_name(term)), ("misc_feature", "", ""))
    return key, {name: [value]} if name else {}


def missing_qualifiers(key: str, feature: SeqFeature, present: Qualifiers) -> Qualifiers:
    added: Qualifiers = {}
    if key not in rules():
        return added
    for name in rules()[key].mandatory:
        if any(present.get(name, ())):
            continue
        if name == "operon":
            added[name] = [label(feature)]
        elif name == "mobile_element_type":
            added[name] = [f"other:{first(feature.qualifiers, 'Name') or 'unknown'}"]
        elif name == "estimated_length":
            added[name] = [str(sum(map(len, local_parts(feature.location))))]
        elif name == "ncRNA_class" and (biotype := _class_by_biotype(feature)):
            added[name] = [biotype]
        elif name in _NOT_KNOWN:
            added[name] = [_NOT_KNOWN[name]]
    return added


def _class_by_biotype(feature: SeqFeature) -> str:
    biotype = first(feature.qualifiers, "transcript_biotype")
    return biotype if ("ncRNA", "ncRNA_class", biotype) in INSDC_FOR_SO.values() else ""


def _stated_key(feature: SeqFeature) -> str:
    """Give NCBI's ``gbkey``, unless it is only that of the transcript or CDS above."""
    key = first(feature.qualifiers, "gbkey")
    if key == "CDS" or key not in rules() or feature.type in GENES or feature.type == "CDS":
        return ""
    is_inherited = key in TRANSCRIPTS and feature.type not in TRANSCRIPTS
    return "" if is_inherited else key


def standard_key(feature: SeqFeature, *, is_transcript: bool) -> tuple[str, Qualifiers]:
    """Give the key, and what must be said besides for it to mean the feature's type."""
    kind, given = feature.type, feature.qualifiers
    if describes_sequence(feature):
        return "source", {}
    for name, element in ELEMENTS.items():
        if kind == "repeat_region" and name in given:
            return "mobile_element", {
                "mobile_element_type": [f"{element}:{first(given, name)}".rstrip(":")]
            }
    stated = _stated_key(feature)
    if kind == "gap" and "gap_type" in given:
        return "assembly_gap", {}
    if kind in SO_FOR_KEY:
        return stated or kind, {}
    term = RETIRED_KEYS.get(kind, kind)
    key, narrowing = key_for(term)
    if key in ("misc_feature", "gene") and is_transcript:
        key = "misc_RNA"
    if stated and stated != key:
        key, narrowing = stated, {}
    if key == "mobile_element" and narrowing and (name := first(given, "Name")):
        narrowing = {"mobile_element_type": [f"{narrowing['mobile_element_type'][0]}:{name}"]}
    return key, narrowing or ({} if _is_said_by(key, term) else {"note": [kind]})


def _is_said_by(key: str, kind: str) -> bool:
    return SO_FOR_KEY[key] in (kind, NEAREST_TERM.get(kind))


def is_valid(name: str, value: str) -> bool:
    return bool(_FORMS[name].fullmatch(value) if name in _FORMS else value)
