"""Reads result sets of the usual shape, which are nearly all of a large file, at speed.

lxml has parsed the set, and one pattern then matches lxml's own serialisation of it. That costs
far less than visiting each element. A set with anything else in it goes the general way, and
both ways give the same features.
"""

from __future__ import annotations

import re

from Bio.SeqFeature import SeqFeature
from lxml import etree

from ...records.features import Location, Qualifiers, new_feature, span
from ...streams.xml_in import PLAIN_TEXT, Element
from .fields import NUMBER, add_pair
from .results import IDENTITY, gap_of
from .scope import Scope

_NAME = r'[^"&\s][^"&]*(?<!\s)'
_OUTPUT = re.compile(r"<output><type>([^<]*)</type><value>([^<]*)</value></output>")
_SPAN = r"<span><start>(-?[0-9]{1,18})</start><end>(-?[0-9]{1,18})</end></span>"
_ALIGNMENT = rf"(?:<alignment>{PLAIN_TEXT}</alignment>)?"


def _head(tag: str, typed: str) -> str:
    return (
        rf'<{tag}(?: id="({_NAME})")?>(?:<name>{PLAIN_TEXT}</name>)?{typed}'
        rf"(?:<score>(?P<score>{NUMBER.pattern})</score>"
        r"(?:<output><type>score</type><value>(?P=score)</value></output>)?)?"
        rf"((?:<output><type>[\w.-]+</type><value>[^<&\s][^<&\n]*(?<!\s)</value></output>)*)"
    )


_QUERY = rf'<seq_relationship type="query" seq="({_NAME})">{_SPAN}'
_SET = re.compile(_head("result_set", "") + rf"(?:{_QUERY}</seq_relationship>)?")
_PART = re.compile(
    _head("result_span", rf"(?:<type>{PLAIN_TEXT}</type>)?")
    + rf"{_QUERY}{_ALIGNMENT}</seq_relationship>"
    + rf'(?:<seq_relationship type="subject" seq="({_NAME})">'
    rf"{_SPAN}{_ALIGNMENT}</seq_relationship>)?" + "</result_span>"
)
_END = len("</result_set>")
# An output of one of these names needs the general way.
SPECIAL_KEYS = frozenset(
    (*IDENTITY, "ID", "Parent", "Name", "result_type", "Target", "alignment", "target_alignment")
)


class QuickSet:
    """A match and its parts. Each ``id`` is still the file's own, or empty."""

    __slots__ = ("features", "line", "seq")

    def __init__(self, seq: str, features: list[SeqFeature], line: int) -> None:
        self.seq = seq
        self.features = features
        self.line = line

    def name_features(self, shared: list[tuple[str, str]], scope: Scope) -> list[SeqFeature]:
        unique = scope.namer.unique
        match, *parts = self.features
        qualifiers = match.qualifiers
        invented = qualifiers["Name"][0] if "Name" in qualifiers else "match"
        parent = match.id = scope.name(match.id, invented, self.line)
        qualifiers["ID"] = [parent]
        for key, value in shared:
            qualifiers[key] = [value]
        invented = f"{parent}:part"
        renamed = 0
        for part in parts:
            stated = part.id
            part.id = name = unique(stated or invented)
            if stated and name is not stated:
                renamed += 1
                example = stated, name
            qualifiers = part.qualifiers
            qualifiers["ID"] = [name]
            qualifiers["Parent"] = [parent]
            for key, value in shared:
                qualifiers[key] = [value]
        if renamed:
            kind = "a repeated id was made unique"
            scope.log.warn(kind, " became ".join(example), self.line, count=renamed)
        return self.features


def _add_outputs(qualifiers: Qualifiers, outputs: str) -> bool:
    for key, value in _OUTPUT.findall(outputs):
        if key in SPECIAL_KEYS:
            return False
        add_pair(qualifiers, key, value)
    return True


def read_quickly(element: Element, shift: int) -> QuickSet | None:
    text = etree.tostring(element, encoding="unicode", with_tail=False)
    head = _SET.match(text)
    if head is None:
        return None
    set_id, name, score, outputs, on, set_start, set_end = head.groups()
    described: Qualifiers = {"Name": [name]} if name else {}
    if score:
        described["score"] = [score]
    if outputs and not _add_outputs(described, outputs):
        return None
    features = [new_feature(None, "match", set_id or "", described)]
    lows, highs, minus = [], [], 0
    position, last = head.end(), len(text) - _END
    next_part = _PART.match
    while position < last:
        found = next_part(text, position)
        if found is None:
            return None
        position = found.end()
        (
            id,
            name,
            kind,
            score,
            outputs,
            seq,
            start,
            end,
            aligned,
            hit,
            hit_start,
            hit_end,
            hit_aligned,
        ) = found.groups()
        low, high = int(start), int(end)
        if low == high or (seq != on and on is not None):
            return None
        on = seq
        strand = 1
        if low > high:
            low, high, strand = high, low, -1
            minus += 1
        lows.append(low)
        highs.append(high)
        location = span(low - shift, high, strand)
        qualifiers: Qualifiers = {"Name": [name]} if name else {}
        if kind:
            qualifiers["result_type"] = [kind]
        if score:
            qualifiers["score"] = [score]
        if outputs and not _add_outputs(qualifiers, outputs):
            return None
        if aligned:
            qualifiers["alignment"] = [aligned]
        if hit:
            low, high = int(hit_start), int(hit_end)
            ends = f"{high + 1 - shift} {low} -" if low > high else f"{low + 1 - shift} {high} +"
            qualifiers["Target"] = [f"{hit} {ends}"]
            if hit_aligned:
                qualifiers["target_alignment"] = [hit_aligned]
            if (aligned or "cigar" in qualifiers) and (gap := gap_of(qualifiers, location)):
                qualifiers["Gap"] = [gap]
        features.append(new_feature(location, "match_part", id or "", qualifiers))
    if not lows or (set_start and int(set_start) == int(set_end)):
        return None
    features[0].location = _set_location(set_start, set_end, shift) or span(
        min(lows) - shift, max(highs), -1 if minus == len(lows) else None if minus else 1
    )
    return QuickSet(on, features, element.sourceline)


def _set_location(start: str | None, end: str, shift: int) -> Location:
    if start is None:
        return None
    low, high = int(start), int(end)
    return span(high - shift, low, -1) if low > high else span(low - shift, high, 1)
