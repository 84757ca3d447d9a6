"""The genetic code of a sequence that states none itself.

It comes from a comment in the file, a FASTA title or the option ``genetic_code``. While a record
is read it waits among the annotations. Then it is moved to the CDS that it applies to.
"""

from __future__ import annotations

import re

from Bio.SeqRecord import SeqRecord

from .features import annotations_of

DEFAULT_CODE = "default_transl_table"
_IN_TITLE = re.compile(r"\[\s*gcode\s*=\s*([0-9]+)\s*\]", re.IGNORECASE)


def offer_code(record: SeqRecord, code: str) -> None:
    """The first that is offered counts."""
    if code:
        annotations_of(record).setdefault(DEFAULT_CODE, code)


def code_in_title(title: str) -> str:
    found = _IN_TITLE.search(title)
    return found[1] if found else ""
