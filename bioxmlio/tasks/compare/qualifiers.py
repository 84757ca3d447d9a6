"""Compares qualifiers, apart from what a format adds or respells."""

from __future__ import annotations

import re
from collections.abc import Iterator

from ...errors import Log, printable
from ...formats.genbank.features import flat_key
from ...formats.genbank.keys import key_for, rules, standard_key
from ...formats.genbank.ncbi_words import in_insdc_words
from ...formats.genbank.table import UNQUOTED
from ...records.feature_types import describes_sequence
from ...records.features import Qualifiers
from ...records.insdc import FLAGS
from ...streams.ascii_text import flat_text
from .items import MODEL_ROLES, Item
from .results import only_in

# Links, and what is compared with the gene model.
_NOT_COMPARED = frozenset(
    """ID Parent Derives_from row_ID original_ID original_type original_parent translation
    codon_start""".split()
)
_NCBI_ADDS = frozenset(
    "gbkey source Name gene_biotype biotype genome partial regulatory_class ncRNA_class".split()
)
_ADDED_TO_SOURCE = ("organism", "mol_type", "db_xref", "chromosome")


def _values(item: Item) -> Qualifiers:
    """Give the qualifiers under the names that GenBank has for them."""
    key, _ = standard_key(item.feature, is_transcript=item.role == "transcript")
    found: Qualifiers = {}
    for stated, values in in_insdc_words(item.feature.qualifiers, key).items():
        texts = [flat_text(value, Log()) for value in values if value.strip() or stated in FLAGS]
        name = flat_key(stated)
        name = name.removesuffix("_text") if name.removesuffix("_text") in UNQUOTED else name
        if texts and stated not in _NOT_COMPARED:
            found.setdefault(name, []).extend(texts)
    return found


def _without_ncbis_additions(ours: Qualifiers, theirs: Qualifiers) -> Qualifiers:
    """NCBI's GFF3 says of each row what its GenBank file leaves to the key, or says elsewhere."""
    if "gbkey" not in ours or "gbkey" in theirs:
        return ours
    kept = {key: values for key, values in ours.items() if key in theirs or key not in _NCBI_ADDS}
    accessions = {one for key in ("protein_id", "transcript_id") for one in ours.get(key, ())}
    kept["db_xref"] = [
        xref
        for xref in ours.get("db_xref", ())
        if xref.partition(":")[2] not in accessions or xref in theirs.get("db_xref", ())
    ]
    return kept


def _pieces(values: list[str]) -> set[str]:
    """GenBank breaks a long word, and joins with semicolons what GFF3 lists with commas."""
    return {piece for value in values for piece in re.split("[;,]", value.replace(" ", ""))}


def _may_be_added(name: str, item: Item) -> bool:
    key, narrowing = key_for(item.term)
    # NCBI's GenBank repeats a gene's synonyms on its parts, and its GFF3 does not.
    if name == "gene_synonym" and item.role in ("transcript", "CDS") and item.parents:
        return True
    if describes_sequence(item.feature):
        return name in _ADDED_TO_SOURCE
    return name in narrowing or name in rules()[key].mandatory or name == "transl_table"


def qualifier_changes(one: Item, other: Item) -> Iterator[tuple[str, str]]:
    """Yield the key of each qualifier that differs, and the words that say how."""
    if one.feature.qualifiers == other.feature.qualifiers:
        return
    first, second = _values(one), _values(other)
    ours, theirs = _without_ncbis_additions(first, second), _without_ncbis_additions(second, first)
    for name in ours | theirs:
        before, after = ours.get(name, []), theirs.get(name, [])
        if _pieces(before) == _pieces(after):
            continue
        if before and after:
            yield name, f"{name} is {_shown(after)}, not {_shown(before)}"
        elif not (_may_be_added(name, one) or (name == "pseudo" and one.role in MODEL_ROLES)):
            yield name, f"{name}, {_shown(before or after)}, {only_in(bool(before))}"


def _shown(values: list[str]) -> str:
    return ", ".join(repr(printable(value, 200)) for value in values)
