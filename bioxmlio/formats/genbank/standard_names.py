"""Puts the names of a feature, of its gene and of its qualifiers in INSDC's words."""

from __future__ import annotations

import re
from functools import cache

from Bio.SeqFeature import SeqFeature

from ...genes.naming import (
    GENE_NAMES,
    SYNONYMS,
    gene_name,
    is_uuid,
    lasting_id,
    locus_tag,
    stated,
    synonyms_of,
)
from ...genes.record_genes import RecordGenes
from ...records.default_code import PLASTIDS
from ...records.feature_types import GENES, TRANSCRIPTS
from ...records.features import Qualifiers, add_values, first, grouped
from ...records.ontology import FLAGS
from ...records.unique_names import UniqueNames
from ...reporting.log import Log
from ...streams.text import flat_text
from .keys import rules

NO_PRODUCT = "hypothetical protein"
_NAMES = ("gene", "locus_tag", "gene_synonym", "product", "standard_name")
_OTHER_NAMES = {
    "nat_host": "host",
    "plasmid_name": "plasmid",
    "substrain": "sub_strain",
    "subclone": "sub_clone",
    "subspecies": "sub_species",
    "specific_host": "host",
}
_ORGANELLES = "chromatophore hydrogenosome mitochondrion nucleomorph plastid".split()
# An attribute with its value, and INSDC's qualifier with its own.
_SAID_OTHERWISE = {
    ("exception", "ribosomal slippage"): ("ribosomal_slippage", ""),
    ("exception", "trans-splicing"): ("trans_splicing", ""),
    ("genome", "proviral"): ("proviral", ""),
    ("genome", "macronuclear"): ("macronuclear", ""),
    ("genome", "kinetoplast"): ("organelle", "mitochondrion:kinetoplast"),
    **{("genome", name): ("organelle", name) for name in _ORGANELLES},
    **{("genome", name): ("organelle", f"plastid:{name}") for name in PLASTIDS},
}
_IDS = ("protein_id", "transcript_id", "locus_tag")


class LocusTags:
    """The tag of each gene of one output. No two genes share one that we chose."""

    def __init__(self) -> None:
        self._taken = UniqueNames("_")
        self._of_gene: dict[int, str] = {}

    def begin(self, genes: RecordGenes) -> None:
        """Call this for each record."""
        features = [one for one in genes.features if one.type in GENES]
        self._taken.pack()
        self._taken.taken.update(first(one.qualifiers, "locus_tag") for one in features)
        self._of_gene = {id(gene): self._chosen(gene) for gene in features}

    def _chosen(self, gene: SeqFeature) -> str:
        if tag := "_".join(first(gene.qualifiers, "locus_tag").split()):
            return tag
        wanted = locus_tag(gene) or lasting_id(gene) or gene_name(gene) or "gene"
        return self._taken.unique("_".join(flat_text(wanted, Log()).split()) or "gene")

    def of(self, gene: SeqFeature) -> str:
        return self._of_gene.get(id(gene)) or locus_tag(gene)


def _gene_names(gene: SeqFeature, tag: str) -> Qualifiers:
    name = gene_name(gene)
    return {
        "gene": [name] if name not in ("", first(gene.qualifiers, "locus_tag")) else [],
        "locus_tag": [tag] if tag else [],
        "gene_synonym": [synonym for synonym in synonyms_of(gene) if synonym != tag],
    }


def _share_with_transcript(feature: SeqFeature, given: Qualifiers, genes: RecordGenes) -> None:
    """INSDC has an enzyme's number on its CDS, and wants a product there."""
    if feature.type != "CDS":
        if genes.is_transcript(feature) and genes.children(feature, "CDS"):
            for key in [key for key in given if _simplified(key) == "ec_number"]:
                del given[key]
        return
    for transcript in filter(genes.is_transcript, genes.parents(feature)):
        facts = in_insdc_words(transcript.qualifiers, "CDS")
        add_values(given, {"EC_number": facts.get("EC_number", [])})
        if not any(given.get("product", ())):
            given["product"] = facts.get("product", [])[:1]


def with_standard_names(
    feature: SeqFeature, key: str, genes: RecordGenes, tags: LocusTags
) -> Qualifiers:
    """Give the qualifiers, with each name said once."""
    given = in_insdc_words(feature.qualifiers, key)
    _share_with_transcript(feature, given, genes)
    if (gene := genes.lineage(feature).gene) is not None:
        names = _gene_names(gene, tags.of(gene))
        known = [name for values in names.values() for name in values]
        if gene is feature:
            for word in (*GENE_NAMES, *SYNONYMS):
                _drop(given, word, known)
        else:
            _drop(given, "gene", known)
            del names["gene_synonym"]
        add_values(names, given)
        given = names
    if has_id_as_name(feature):
        given.pop("Name", None)
    for name in given.pop("Name", ()):
        if name not in (*given.get("product", ()), *given.get("gene", ()), feature.type):
            # BioPerl numbers what has no name, as in noc-mRNA-1.
            is_numbered = is_uuid(name) or re.search(f"-{key}-[0-9]+$", name)
            is_product = (key == "CDS" or key in TRANSCRIPTS) and not is_numbered
            word = (
                "product" if is_product and not any(given.get("product", ())) else "standard_name"
            )
            add_values(given, {word: [name]})
    if key == "CDS" and not any(given.get("product", ())):
        given["product"] = [_description_of(gene) or NO_PRODUCT]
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


def has_id_as_name(feature: SeqFeature) -> bool:
    """Tell whether its only ``Name`` is its ID again, and a UUID."""
    own = stated(feature, "ID")
    return is_uuid(own) and feature.qualifiers.get("Name") == [own]


def _description_of(gene: SeqFeature | None) -> str:
    """Return the ``Name`` of a gene that has a ``symbol`` too, which Web Apollo uses for that."""
    name = stated(gene, "Name")
    return name if stated(gene, "symbol") and " " in name else ""


def _drop(qualifiers: Qualifiers, key: str, values: list[str]) -> None:
    if key in qualifiers:
        qualifiers[key] = [value for value in qualifiers[key] if value not in values]


def _simplified(name: str) -> str:
    return re.sub("[- ]", "_", name.casefold())


@cache
def _allowed_names(key: str) -> dict[str, str]:
    """Map other spellings to the qualifiers that a key allows."""
    allowed = rules()[key].allowed
    names = {_simplified(name): name for name in allowed}
    return names | {other: name for other, name in _OTHER_NAMES.items() if name in allowed}


def in_insdc_words(qualifiers: Qualifiers, key: str) -> Qualifiers:
    """Rename what the key allows under another name, such as ``collection-date``."""
    allowed = _allowed_names(key)
    pairs = []
    for word, values in qualifiers.items():
        name = allowed.get(_simplified(word), word)
        for value in values:
            if name in FLAGS and value.lower() == "true":
                value = ""
            other, its_value = _SAID_OTHERWISE.get((name, value), ("", ""))
            pairs.append((other, its_value) if other in allowed else (name, value))
    result = grouped(dict.fromkeys(pairs))
    if "gbkey" in result and key not in ("gene", "source"):
        # NCBI gives each row a Name, which only repeats an accession.
        if first(result, "Name") in [first(result, name) for name in _IDS]:
            result.pop("Name", None)
    return result
