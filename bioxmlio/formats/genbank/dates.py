"""The date of an entry, from whatever date its source gives."""

from __future__ import annotations

import re
from contextlib import suppress
from datetime import date, timedelta
from typing import Any

from Bio.SeqRecord import SeqRecord

from ...errors import Log
from ...records.features import annotations_of
from ...records.sequences import ANALYSES, METADATA

_MONTHS = "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC".split()
_MONTH = rf"(?P<month>{'|'.join(_MONTHS)})"
_DAY, _YEAR = "(?P<day>[0-9]{1,2})", "(?P<year>[12][0-9]{3})"
_FORMS = [
    re.compile(form, re.IGNORECASE)
    for form in (
        rf"{_DAY}[- ]{_MONTH}[- ]{_YEAR}",
        rf"(?:[a-z]{{3}} +)?{_MONTH} +{_DAY}\b.{{0,30}}? {_YEAR}\b",
        rf"{_YEAR}-(?P<month>[0-9]{{2}})-{_DAY}",
        rf"(?P<month>[0-9]{{1,2}})/{_DAY}/{_YEAR}",
    )
]
_UNIX_TIME = re.compile(r"([0-9]{9}|1[0-9]{9})(?:[0-9]{3})?")
_DATE_KEYS = frozenset(
    """date unixdate creation_date created_date updated_date assigned_date approved_date
    timelastmodified""".split()
)
# The format needs a date. Biopython writes this one for none.
_NO_DATE = "01-JAN-1980"


def _parsed(value: Any) -> date | None:
    text = str(value[0] if isinstance(value, list) and value else value).strip()
    if seconds := _UNIX_TIME.fullmatch(text):
        return date(1970, 1, 1) + timedelta(seconds=int(seconds[1]))
    for form in _FORMS:
        if found := form.match(text):
            month = found["month"].upper()
            number = int(month) if month.isdecimal() else _MONTHS.index(month) + 1
            with suppress(ValueError):
                return date(int(found["year"]), number, int(found["day"]))
    return None


def date_of(record: SeqRecord, log: Log) -> str:
    """Give the date of the record or its export, else the newest of its features and analyses."""
    annotations = annotations_of(record)
    export = annotations.get(METADATA, {})
    stated = [
        annotations.get("date"),
        export.get("export_localtime"),
        export.get("export_unixtime"),
    ]
    if stated[0] and not _parsed(stated[0]):
        log.lose("a date that was not understood", str(stated[0]))
    found = next(filter(None, map(_parsed, stated)), None)
    if found is None:
        holders = [annotations.get("qualifiers", {}), *annotations.get(ANALYSES, ())]
        holders += [feature.qualifiers for feature in record.features]
        texts = {
            str(one[key][0]) for one in holders for key in _DATE_KEYS.intersection(one) if one[key]
        }
        found = max(filter(None, map(_parsed, texts)), default=None)
    return f"{found.day:02}-{_MONTHS[found.month - 1]}-{found.year}" if found else _NO_DATE
