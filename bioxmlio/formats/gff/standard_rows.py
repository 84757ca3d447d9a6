"""The types of standard GFF3, and its spliced matches, whose rows share an ID."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import lru_cache

from ...records.feature_types import GENES, NEAREST_TERM, UNTYPED, name_of_term, so_name
from ...records.features import LINKS, first, parse_target
from ...records.ontology import RETIRED_KEYS, SO_FOR_KEY, TERMS, is_a, may_be_part
from ...reporting.log import Log, kinds
from .rows import Row

# A kind of feature, and the term for much the same thing under a parent that it cannot be part of.
_COUNTERPARTS = {
    "transcript": "pseudogenic_transcript",
    "exon": "pseudogenic_exon",
    "pseudogenic_transcript": "transcript",
    "pseudogenic_exon": "exon",
    "match": "match_part",
}
# These describe one row. The match's own are about all of it, and would be false there.
_OF_ONE_ROW = ("Target", "Gap", "original_gap", "start_range", "end_range", "part")
# A part that became a row of its match has no type and no links of its own.
_NOT_OF_A_ROW = (*LINKS, "Name", "original_type", "original_parent")
NOT_ON_EVERY_ROW = (*_OF_ONE_ROW, *_NOT_OF_A_ROW, "source")


def _simplified(word: str) -> str:
    return re.sub(r"[\s_-]+", "_", word.casefold())


_TERM_FOR_WORD = {_simplified(term): term for term in TERMS}
_TERM_FOR_WORD |= {_simplified(word): term for word, term in NEAREST_TERM.items()}


@lru_cache(maxsize=4096)
def nearest_term(kind: str) -> str:
    """Give a type's own term, however it is spelt, and else the broadest one."""
    if kind in TERMS and not (kind in GENES and is_a(kind, "transcript")):
        return kind
    name = SO_FOR_KEY.get(kind) or RETIRED_KEYS.get(kind) or so_name(name_of_term(kind))
    term = _TERM_FOR_WORD.get(_simplified(name), UNTYPED)
    # A CDS has rules of its own, which a feature of another type was not read by.
    return UNTYPED if term == "CDS" else term


def term_with_exons(term: str) -> str:
    """Give the term for a transcript that has exons, which not every term may have."""
    if is_a(term, "transcript", "pseudogenic_transcript"):
        return term
    return "pseudogenic_transcript" if is_a(term, "pseudogene") else "transcript"


def term_under(term: str, whole: str) -> str:
    """Give the counterpart of a term that may be part of ``whole``, if it has one."""
    for kind, counterpart in _COUNTERPARTS.items():
        if is_a(term, kind) and may_be_part(counterpart, whole):
            return counterpart
    return term


def name_for_subject(rows: list[Row], subject: str) -> None:
    for row in rows:
        old = row.attributes.get("Name", [subject])
        row.attributes["Name"] = [subject]
        if old not in ([subject], row.attributes["ID"]):
            row.attributes.setdefault("original_name", old)


def as_one_feature(match: Row, parts: list[Row], log: Log) -> list[Row]:
    """Give a row of the match in place of each row of its parts."""
    (key,) = match.attributes["ID"]
    log.lose(kinds.MATCH_PART_NAMES, key, of=key)
    ends = min(part.start or 0 for part in parts), max(part.end or 0 for part in parts)
    if ends != (match.start, match.end):
        log.lose(kinds.MATCH_ENDS, key, of=key)
    shared = {name: one for name, one in match.attributes.items() if name not in _OF_ONE_ROW}
    if match.score != "." and any(part.score not in (".", match.score) for part in parts):
        shared["match_score"] = [match.score]
    rows = []
    for part in _each_once(parts, key, log):
        own = {name: one for name, one in part.attributes.items() if name not in _NOT_OF_A_ROW}
        score = match.score if part.score == "." else part.score
        rows.append(
            replace(
                part, source=match.source, type=match.type, score=score, attributes=shared | own
            )
        )
    if "Target" in match.attributes and not any("Target" in row.attributes for row in rows):
        for row in rows:
            row.attributes["match_target"] = match.attributes["Target"]
    _keep_to_one_subject(rows, log)
    return rows


def _each_once(parts: list[Row], key: str, log: Log) -> list[Row]:
    """Without IDs of their own, two rows at one place would be one row given twice."""
    by_place: dict[object, Row] = {}
    for part in parts:
        place = (part.start, part.end, part.strand, first(part.attributes, "Target"))
        if by_place.setdefault(place, part) is not part:
            log.lose(kinds.REPEATED_MATCH_PARTS, key, of=key)
    return list(by_place.values())


def _keep_to_one_subject(rows: list[Row], log: Log) -> None:
    """Validators want all rows of one ID to name one subject, or else none."""
    targets = [parse_target(first(row.attributes, "Target")) for row in rows]
    if len({target.name if target else None for target in targets}) > 1:
        key = first(rows[0].attributes, "ID")
        log.lose(kinds.MATCH_TARGET, key, of=key)
        for row in rows:
            if "Target" in row.attributes:
                row.attributes["original_target"] = row.attributes.pop("Target")
