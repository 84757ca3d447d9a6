"""The genetic code of a sequence that states none itself.

It comes from a comment in the file, a FASTA title or the option ``genetic_code``. While a record
is read it waits among the annotations. Then it is moved to the CDS that it applies to.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from Bio.SeqRecord import SeqRecord

from ..errors import Log
from ..options import Options
from .features import annotations_of
from .placement import PLACEMENTS, parent_name
from .sequence_names import without_database

DEFAULT_CODE = "default_transl_table"
_IN_TITLE = re.compile(r"\[\s*gcode\s*=\s*([0-9]+)\s*\]", re.IGNORECASE)


def offer_code(record: SeqRecord, code: str) -> None:
    """The first that is offered counts."""
    if code:
        annotations_of(record).setdefault(DEFAULT_CODE, code)


def code_in_title(title: str) -> str:
    found = _IN_TITLE.search(title)
    return found[1] if found else ""


def code_by_option(record: SeqRecord, options: Options) -> str:
    codes = options.genetic_code or {}
    given = [codes[name] for name in (*_names_of(record, options), None) if name in codes]
    return str(given[0]) if given else ""


def _names_of(record: SeqRecord, options: Options) -> list[str]:
    """List the names of a sequence and of its chromosome, before and after ``rename``."""
    annotations = annotations_of(record)
    names = [str(record.id), without_database(record), record.name]
    for step in annotations.get(PLACEMENTS, ()):
        names += [step["sequence"] or "", parent_name(annotations, step)]
    new_names = options.rename or {}
    return names + [new_names[name] for name in names if name in new_names]


def noticing_unused_names(
    records: Iterable[SeqRecord], options: Options, log: Log
) -> Iterator[SeqRecord]:
    """Pass records on, and warn at the end if ``genetic_code`` named none of them."""
    named = [name for name in options.genetic_code or () if name is not None]
    is_used = not named
    for record in records:
        is_used = is_used or not set(named).isdisjoint(_names_of(record, options))
        yield record
    if not is_used:
        log.warn("no sequence has a name that was given a genetic code", ", ".join(named[:5]))
