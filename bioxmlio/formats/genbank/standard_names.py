"""Puts the names of a feature, and of its gene, under INSDC's words for them."""

from __future__ import annotations

import re

from Bio.SeqFeature import SeqFeature

from ...genes.record_genes import RecordGenes
from ...records.feature_types import TRANSCRIPTS
from ...records.features import Qualifiers, add_values, first
from .ncbi_words import in_insdc_words

_SYNONYMS = ("gene", "Name", "symbol", "gene_name", "gene_synonym", "synonym", "Alias")
_SYSTEMATIC_NAME = re.compile(r"[A-Z][A-Za-z0-9_.]*[0-9]{3}[A-Za-z]?")
_NAMES = ("gene", "locus_tag", "gene_synonym", "product", "standard_name")


def _gene_names(gene: SeqFeature) -> Qualifiers:
    given = gene.qualifiers
    names = list(dict.fromkeys(name for key in _SYNONYMS for name in given.get(key, ()) if name))
    ids = [first(given, key) for key in ("uniquename", "gene_id", "ID")]
    systematic = [one for one in ids if _SYSTEMATIC_NAME.fullmatch(one) and one not in names[:1]]
    # Without a name, only a tag ties the parts of a gene together.
    last_resort = [] if names else ["_".join(one.split()) for one in ids if one]
    tags = [*filter(None, given.get("locus_tag", ())), *systematic, *last_resort][:1]
    symbols = [] if names[:1] == tags else names[:1]
    synonyms = [name for name in names[1:] if name not in tags]
    return {"gene": symbols, "locus_tag": tags, "gene_synonym": synonyms}


def with_standard_names(feature: SeqFeature, key: str, genes: RecordGenes) -> Qualifiers:
    """Give the qualifiers, with each name said once."""
    given = in_insdc_words(feature.qualifiers, key)
    if (gene := genes.lineage(feature).gene) is not None:
        names = _gene_names(gene)
        known = [name for values in names.values() for name in values]
        if gene is feature:
            for word in _SYNONYMS:
                _drop(given, word, known)
        else:
            _drop(given, "gene", known)
            del names["gene_synonym"]
        add_values(names, given)
        given = names
    for name in given.pop("Name", ()):
        if name not in (*given.get("product", ()), *given.get("gene", ()), feature.type):
            # BioPerl numbers what has no name, as in noc-mRNA-1.
            is_product = (key == "CDS" or key in TRANSCRIPTS) and not re.search(
                f"-{key}-[0-9]+$", name
            )
            word = (
                "product" if is_product and not any(given.get("product", ())) else "standard_name"
            )
            add_values(given, {word: [name]})
    said = [name for word in _NAMES for name in given.get(word, ()) if name]
    for word in ("Alias", "synonym", "symbol"):
        _drop(given, word, said)
    # Chaos makes a name unique with a prefix or a version.
    _drop(
        given,
        "uniquename",
        [one for one in given.get("uniquename", ()) if any(name in one for name in said)],
    )
    _drop(given, "db_xref", [f"protein:{one}" for one in given.get("protein_id", ())])
    for cds in genes.children(feature, "CDS"):
        _drop(given, "protein_id", cds.qualifiers.get("protein_id", []))
    if "cyto_range" in given and "map" not in given:
        given["map"] = given.pop("cyto_range")
    return given


def _drop(qualifiers: Qualifiers, key: str, values: list[str]) -> None:
    if key in qualifiers:
        qualifiers[key] = [value for value in qualifiers[key] if value not in values]
