"""phyloXML's simple types: from text, to text, and which versions allow a value."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

VERSIONS = ("1.00", "1.10", "1.20")
ALL = frozenset(VERSIONS)
V100, V110, V120 = (frozenset([version]) for version in VERSIONS)
Versions = frozenset[str]
_NOT_FINITE = {"inf": "INF", "-inf": "-INF", "nan": "NaN"}


@dataclass(frozen=True)
class Simple:
    """A type of value, such as a decimal or a rank."""

    name: str
    parse: Callable[[str], Any]  # of stripped text
    format: Callable[[Any], str]
    # Patterns for the text, each with the versions that have it.
    facets: tuple[tuple[re.Pattern[str], Versions], ...] = ()
    is_text: bool = False
    # For whole numbers: the value less the number that is written.
    shift: int | None = None
    # The spellings that the schema allows. The reader takes more, so only ``validate`` asks.
    spelling: re.Pattern[str] | None = None

    def versions_for(self, text: str) -> Versions:
        text = " ".join(text.split())
        allowed = (versions for pattern, versions in self.facets if pattern.fullmatch(text))
        return frozenset().union(*allowed)


def _double(value: Any) -> str:
    text = value if isinstance(value, str) else repr(float(value))
    return _NOT_FINITE.get(text, text)


def _decimal(value: Any) -> str:
    text = _double(value)
    return format(Decimal(text), "f") if "e" in text else text


def _boolean(text: str) -> bool:
    if text.lower() not in ("true", "false", "1", "0"):
        raise ValueError(text)
    return text.lower() in ("true", "1")


def _number_as_text(text: str) -> str:
    float(text)
    return text


def _whole_number(shift: int, spelling: str = r"\+?[0-9]+|-0+") -> Simple:
    return Simple(
        "a whole number",
        lambda text: int(text) + shift,
        lambda value: str(int(value) - shift),
        shift=shift,
        spelling=re.compile(spelling),
    )


def _text(*facets: tuple[str, Versions]) -> Simple:
    return Simple("text", str, str, tuple((re.compile(rule), v) for rule, v in facets), True)


def _words(*groups: tuple[str, Versions]) -> Simple:
    return _text(*(("|".join(words.split()), versions) for words, versions in groups))


TEXT = _text()
TOKEN = Simple("text", lambda text: " ".join(text.split()), str, is_text=True)
_DIGITS = r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)"
DOUBLE = Simple(
    "a number", float, _double, spelling=re.compile(rf"{_DIGITS}(?:[eE][+-]?[0-9]+)?|-?INF|NaN")
)
DECIMAL = Simple("a number", float, _decimal, spelling=re.compile(_DIGITS))
# Bio.Phylo gives this one number as a string, and code may rely on that.
DOUBLE_AS_TEXT = replace(DOUBLE, parse=_number_as_text)
INTEGER = _whole_number(0)
BYTE = _whole_number(0, r"\+?0*(?:1?[0-9]?[0-9]|2[0-4][0-9]|25[0-5])")
POSITION = _whole_number(-1)
BOOLEAN = Simple(
    "true or false",
    _boolean,
    lambda value: str(value).lower() if isinstance(value, str) else str(bool(value)).lower(),
    spelling=re.compile("true|false|1|0"),
)
XML_NAME = replace(TEXT, spelling=re.compile(r"[^\W\d][\w.\u00b7-]*"))
DATATYPE = replace(
    TEXT,
    spelling=re.compile(
        """xsd:(string|normalizedString|token|boolean|decimal|float|double|anyURI|(hex|base64)Binary
        |duration|dateTime|time|date|gYearMonth|gYear|gMonthDay|gDay|gMonth|integer|long|int|short
        |byte|(nonPositive|nonNegative|positive|negative)Integer|unsigned(Long|Int|Short|Byte))""",
        re.VERBOSE,
    ),
)

_DAY = r"-?\d{4,}-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])"
DATE_TIME = _text((rf"{_DAY}T([01]\d|2[0-4]):[0-5]\d:[0-5]\d(\.\d+)?(Z|[+-]\d\d:\d\d)?", ALL))
TAXONOMY_CODE = _text((r"[a-zA-Z0-9_]{2,10}", V100 | V110), (r"[A-Z0-9]{3,5}", V120))
SYMBOL = _text((r"\S{1,10}", ALL), (r"\S{1,20}", V110 | V120))
RESIDUES = _text((r"[a-zA-Z.?*_-]+", ALL), (r".*", V110 | V120))
DOI = _text((r"[a-zA-Z0-9_.]+/\S+", ALL), (r".*", V110 | V120))
REF = _text((r"[a-zA-Z0-9_]+:[a-zA-Z0-9_.\s-]+", V100 | V110), (r"[a-zA-Z0-9_]+:\S+", V120))
SEQUENCE_TYPE = _words(("rna dna", ALL), ("aa", V100), ("protein", V110 | V120))
EVENT_TYPE = _words(("transfer fusion speciation_or_duplication other mixed unassigned", ALL))
APPLIES_TO = _words(("phylogeny clade node annotation parent_branch other", ALL))
RELATION_TYPE = _words(
    (
        "orthology one_to_one_orthology super_orthology paralogy ultra_paralogy "
        "xenology unknown other",
        ALL,
    )
)
RANK = _words(
    (
        """domain (sub|infra)?kingdom branch (super|sub|infra|micro)?phylum
        (super|sub|infra)?(division|class|legion|cohort|tribe) (super|sub)?(order|family|species)
        (sub)?(genus|variety|form) cultivar unknown other""",
        ALL,
    ),
    ("superkingdom strain", V110 | V120),
    ("magnorder infraorder varietas section subsection", V120),
)
