"""The programs that succeeded under a release only because its result was wrong.

Only these may fail today, or give other values. Each is known by words of the changelog, and a test
finds them there.
"""

from __future__ import annotations

import re
from dataclasses import dataclass

from .outcomes import Change


@dataclass(frozen=True)
class WrongResult:
    """``what`` is a pattern for the change, and ``code`` one for the step that has it."""

    words: str
    # The last release that was wrong.
    until: str
    what: str
    code: str = ""
    # The small cases that were written to show it. Without any, it may be on every input.
    cases: str = ""

    def explains(self, change: Change) -> bool:
        names = re.findall(r"\w+", f"{change.source} {change.code}")
        if change.release > self.until or (self.cases and {*self.cases.split()}.isdisjoint(names)):
            return False
        return bool(re.search(self.what, change.what) and re.search(self.code, change.code))


_STRICT = "--strict|strict=True"
_STRICT_OR_VALIDATE = f"{_STRICT}|^bioxmlio validate"
_SEVERAL_INPUTS = r"\ball\.|cases/\w+/\w+\b(?![./])"
WRONG_RESULTS = [
    WrongResult(
        "FASTA with nothing to write is an error",
        "0.1.0",
        "there is nothing to write",
    ),
    WrongResult(
        "Some CDS and proteins that 0.1.0 got wrong are now right",
        "0.1.0",
        "ended before its stop codon|left out its stop codon|a row is given twice",
        _STRICT_OR_VALIDATE,
    ),
    WrongResult(
        "A polypeptide of a gene that has one transcript is its CDS",
        "0.1.0",
        "its stored protein|a stop codon inside",
        _STRICT_OR_VALIDATE,
        cases="trans_spliced",
    ),
    WrongResult(
        "only such a feature makes its sequence circular",
        "0.1.0",
        r"annotations\['topology'\] is gone",
        cases="circular_rna",
    ),
    WrongResult(
        "A placeholder is no accession",
        "0.1.0",
        r"annotations\['accessions'\] is gone",
        cases="placeholder_accession",
    ),
    WrongResult(
        "entries without an accession",
        "0.2.0",
        r"annotations\['accessions'\] is gone",
        cases="before_submission dot_accession",
    ),
    WrongResult(
        '"Confirmed" now takes account of `codon_start`, the genetic code',
        "0.2.0",
        "its stored protein|a stop codon inside",
        _STRICT_OR_VALIDATE,
        cases="protein_of_another_code protein_of_another_frame",
    ),
    WrongResult(
        "Some proteins and CDS that were wrong are now right",
        "0.2.0",
        "a repeated id|has no CDS on its sequence",
        cases="exons_share_an_id peptide_of_pseudogene",
    ),
    WrongResult(
        "were lost and are now read",
        "0.2.0",
        "markup inside a text|an unknown element holds features|mixes GenBank and EMBL",
        _STRICT,
    ),
    WrongResult(
        "A feature of GenBank or EMBL that has no location is set aside and reported",
        "0.4.0",
        "a feature has no location|a feature lies outside the sequence",
        _STRICT,
        cases="no_location",
    ),
    WrongResult(
        "`validate` reports more of what phyloXML forbids",
        "0.2.0",
        "phyloXML|elements are out of order|the root element is not",
        "^bioxmlio validate",
    ),
    WrongResult("Tiles of two species are no longer merged", "0.2.0", " both lie on "),
    WrongResult(
        "A pseudogene by its biotype has no protein",
        "0.3.0",
        "there is nothing to write",
        cases="pseudogene_by_biotype",
    ),
    WrongResult(
        "GenBank keys may have spaces",
        "0.3.0",
        r"annotations\['unplaced_features'\] is gone|key has spaces",
        cases="key_with_space",
    ),
    WrongResult(
        "A FASTA sequence that ends before its features do is an error",
        "0.3.0",
        "a FASTA sequence ends before its features do",
        _STRICT_OR_VALIDATE,
    ),
    WrongResult(
        "A file without residues is joined to the one input that has them",
        "0.3.0",
        "a FASTA sequence is not as long|a span is off the sequence|a stop codon inside",
        f"(?=.*({_STRICT})).*({_SEVERAL_INPUTS})",
    ),
    WrongResult(
        "whose analyses found nothing, gives its record",
        "0.4.0",
        "0:0 is no stretch of unnamed",
        "for record in records",
        cases="HUMT1toFUGT1",
    ),
]


def reason_for(change: Change) -> str | None:
    return next((result.words for result in WRONG_RESULTS if result.explains(change)), None)
