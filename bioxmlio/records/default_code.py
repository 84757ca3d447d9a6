"""The genetic code of a sequence that states none itself.

It comes from a comment in the file, a FASTA title or the option ``genetic_code``. While a record
is read it waits among the annotations. Then it is moved to the CDS that it applies to.
"""

from __future__ import annotations

from Bio.SeqRecord import SeqRecord

from .fasta_text import modifiers_in
from .features import annotations_of

DEFAULT_CODE = "default_transl_table"
PLASTIDS = "apicoplast chloroplast chromoplast cyanelle leucoplast proplastid".split()
# The key of the code in a title, for each ``[location=…]`` that does not have ``gcode``.
CODE_KEYS = {
    **dict.fromkeys(("mitochondrion", "kinetoplast"), "mgcode"),
    **dict.fromkeys(("plastid", *PLASTIDS), "pgcode"),
}


def offer_code(record: SeqRecord, code: str) -> None:
    """The first that is offered counts."""
    if code:
        annotations_of(record).setdefault(DEFAULT_CODE, code)


def code_in_title(title: str) -> str:
    """Return the code that a title gives. Of several, its ``location`` chooses."""
    modifiers = modifiers_in(title)
    location = modifiers.get("location", "").lower().rpartition(":")[2]
    keys = [CODE_KEYS.get(location, "gcode"), "gcode"]
    if not location:
        keys += ["mgcode", "pgcode"]
    return next(filter(str.isdecimal, (modifiers.get(key, "") for key in keys)), "")
