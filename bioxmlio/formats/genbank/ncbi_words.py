"""Undoes what NCBI's GFF3, and other programs, do to the names of INSDC's qualifiers."""

from __future__ import annotations

import re
from functools import cache

from ...records.features import Qualifiers, first, grouped
from .keys import rules

_OTHER_NAMES = {
    "nat_host": "host",
    "plasmid_name": "plasmid",
    "substrain": "sub_strain",
    "subclone": "sub_clone",
    "subspecies": "sub_species",
    "specific_host": "host",
}
_PLASTIDS = "apicoplast chloroplast chromoplast cyanelle leucoplast proplastid".split()
_ORGANELLES = "chromatophore hydrogenosome mitochondrion nucleomorph plastid".split()
# An attribute with its value, and INSDC's qualifier with its own.
_SAID_OTHERWISE = {
    ("exception", "ribosomal slippage"): ("ribosomal_slippage", ""),
    ("exception", "trans-splicing"): ("trans_splicing", ""),
    ("genome", "proviral"): ("proviral", ""),
    ("genome", "macronuclear"): ("macronuclear", ""),
    ("genome", "kinetoplast"): ("organelle", "mitochondrion:kinetoplast"),
    ("environmental_sample", "true"): ("environmental_sample", ""),
    **{("genome", name): ("organelle", name) for name in _ORGANELLES},
    **{("genome", name): ("organelle", f"plastid:{name}") for name in _PLASTIDS},
}
_IDS = ("protein_id", "transcript_id", "locus_tag")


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
    for stated, values in qualifiers.items():
        name = allowed.get(_simplified(stated), stated)
        for value in values:
            other, its_value = _SAID_OTHERWISE.get((name, value), ("", ""))
            pairs.append((other, its_value) if other in allowed else (name, value))
    result = grouped(dict.fromkeys(pairs))
    if "gbkey" in result and key not in ("gene", "source"):
        # NCBI gives each row a Name, which only repeats an accession.
        if first(result, "Name") in [first(result, name) for name in _IDS]:
            result.pop("Name", None)
    return result
