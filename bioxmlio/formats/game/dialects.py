"""The dialects of GAME. They share one parser, and differ in these rows."""

from __future__ import annotations

import re
from dataclasses import dataclass

from ...errors import Log
from ...options import INTERBASE, ONE_BASED

WRITTEN_VERSION = "1.2"
_CELERA_WORDS = rb"""assembly_version\s*=|<(?:\w+:)?(?:axis_seq|span_type)\b|["']sbjct["']"""
# GadFly names the sequence with `id` in results, so only a feature's span is a sure sign.
_CELERA_SPAN = rb"<feature_span\b[^>]*>\s*<type>[^<]*</type>\s*<seq_relationship\b[^>]*\sid\s*="


@dataclass(frozen=True)
class Dialect:
    name: str
    numbering: str
    versions: str  # a pattern for the root's version, which may be absent
    marks: bytes = b""  # a pattern that the start of the document must hold
    # Whether a span that names an undeclared sequence means the focus.
    spans_mean_focus: bool = True


# The first row that fits is the dialect.
DIALECTS = (
    Dialect("bioxml.org", ONE_BASED, ".*", rb"\A<(?:bx-[\w-]+:|feature\b)|<bx-feature:feature\b"),
    Dialect("Celera", INTERBASE, r"celera.*|3\.0", spans_mean_focus=False),
    Dialect("Celera", INTERBASE, r"(?!1\.[12]$).*", _CELERA_WORDS + b"|" + _CELERA_SPAN, False),
    Dialect("GadFly", INTERBASE, r"1\.001"),
    Dialect("DTD 1.0", ONE_BASED, r"|1|1\.0", rb"<(?:offset|fuzzy_span)\b"),
    Dialect("Apollo", ONE_BASED, r"|1|1\.[012]"),
)

# Other dialects' names for Apollo's elements.
ELEMENTS = {
    "computation": "computational_analysis",
    "axis_seq": "seq",
    "feature": "feature_span",
    "valule": "value",
    "xref_db_id": "db_xref_id",
    "unique_id": "db_xref_id",
    "span_type": "type",
}
RESULT_ELEMENTS = {"feature_set": "result_set", "feature_span": "result_span"}
ROLES = {"sbjct": "subject", "hit": "subject"}
MOLECULES = {"aa": "protein", "protein": "protein", "dna": "DNA", "cdna": "DNA", "rna": "RNA"}


def recognise(version: str, head: bytes, line: int | None, log: Log) -> Dialect:
    for dialect in DIALECTS:
        if re.fullmatch(dialect.versions, version.strip(), re.IGNORECASE | re.DOTALL) and (
            re.search(dialect.marks, head)
        ):
            return dialect
    detail = f"version {version!r} was read as Apollo's; the numbering option overrides that"
    log.warn("the GAME version is unknown", detail, line)
    return DIALECTS[-1]
