"""The values that INSDC allows in a qualifier."""

from __future__ import annotations

import re

from ...records.insdc import FLAGS, INSDC_FOR_SO
from .source import MOL_TYPES

# Qualifiers that a feature may have more than once.
REPEATABLE = frozenset(
    """bio_material citation clone compare culture_collection db_xref EC_number experiment function
    gene_synonym inference linkage_evidence note old_locus_tag PCR_primers phenotype rpt_type
    specimen_voucher transl_except""".split()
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


def is_valid(name: str, value: str) -> bool:
    return bool(_FORMS[name].fullmatch(value) if name in _FORMS else value)
