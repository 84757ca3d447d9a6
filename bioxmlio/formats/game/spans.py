"""``seq_relationship`` and ``span``: GAME's coordinates, in both directions."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass

from Bio.SeqFeature import (
    AfterPosition,
    BeforePosition,
    ExactPosition,
    SimpleLocation,
    WithinPosition,
)
from lxml import etree

from ...genes.coding.exons import ExonChain
from ...records.features import span
from ...records.locations import Position, with_open_ends
from ...records.markup import Markup
from ...records.qualifier_positions import insdc_text
from ...reporting.log import Log, kinds
from ...streams.text import plain_number, whole_number
from ...streams.xml.document import Element, tag_of
from ...streams.xml.fragments import keep_inner, with_inner
from ...streams.xml.lines import line_of
from ...streams.xml.text import escape, quote, unpadded
from .dialects import ROLES

_OPERATORS: dict[str, Callable[[int], int]] = {
    "less_than": BeforePosition,
    "greater_than": AfterPosition,
}
RELATED_SPAN = "related_span"
# In a record's markup: its source had spans that Apollo's schema does not allow.
FUZZY_SPANS = "fuzzy_spans"
_SPAN_PARTS = ("start", "end", "offset", "length", "alignment")


@dataclass(slots=True, eq=False)
class Relation:
    """A ``seq_relationship``: a span on the query, or on the subject of a match."""

    role: str  # "query", "subject", another word, or nothing
    seq: str
    location: SimpleLocation | None
    # False if the numbers cannot tell the strand, as for one base.
    oriented: bool = True
    alignment: str = ""
    # Its span as it is to be written, if that is no plain one.
    xml: str = ""


def related_span(relation: Relation) -> str:
    """Say in words where a feature lies on a further sequence."""
    if relation.role not in ("peer", "subseq") or relation.location is None:
        return ""
    place = insdc_text(ExonChain.of([relation.location]))
    return f"{relation.role} {relation.seq}:{place}" if relation.seq else f"{relation.role} {place}"


def part_of(start: int, end: int, shift: int) -> tuple[int, int, int]:
    """Give the zero-based start, the end and the strand of a span whose ``start`` is its 5' end.

    ``shift`` is 1 if the span is 1-based, else 0.
    """
    return (end - shift, start, -1) if start > end else (start - shift, end, 1)


def from_numbers(start: int, end: int, shift: int) -> tuple[SimpleLocation, bool]:
    """Also tell whether the numbers show the strand."""
    return span(*part_of(start, end, shift)), start != end


def to_numbers(part: SimpleLocation) -> tuple[int, int]:
    """Give a 1-based start and end. A site between bases becomes the base before it."""
    high = int(part.end)
    low = min(int(part.start) + 1, high)
    return (high, low) if part.strand == -1 else (low, high)


def _flag(element: Element, name: str) -> bool:
    return unpadded(element.get(name)).lower() in ("true", "1", "yes")


def _operator(element: Element) -> str:
    word = unpadded(element.get("site_operator")).lower()
    return word if word in _OPERATORS else ""


def _with_operators(
    part: SimpleLocation, operators: dict[str, str], *, is_reversed: bool
) -> SimpleLocation:
    if is_reversed:
        # An operator may be meant along the sequence or along the feature. Either way it is open.
        return with_open_ends([part], "start" in operators, "end" in operators)[0]
    low, high = (_OPERATORS.get(operators.get(name, ""), int) for name in ("start", "end"))
    return SimpleLocation(low(int(part.start)), high(int(part.end)), part.strand)


def _plain_ends(element: Element) -> tuple[int, int] | None:
    """Give the numbers of a span that has a start, an end, and nothing else."""
    if len(element) != 2 or element.keys():
        return None
    start, end = element[0], element[1]
    if (start.tag, end.tag) != ("start", "end") or len(start) or len(end):
        return None
    first, second = plain_number(start.text), plain_number(end.text)
    return (first, second) if first and second and not (start.keys() or end.keys()) else None


class SpanReader:
    """Reads spans in one numbering. ``shift`` is 1 if that is 1-based, else 0."""

    def __init__(self, shift: int, log: Log) -> None:
        self.shift = shift
        self.log = log
        self.has_met_fuzzy_span = False

    def span(
        self, element: Element, markup: Markup, place: str
    ) -> tuple[SimpleLocation | None, bool]:
        if plain := _plain_ends(element):
            return from_numbers(*plain, self.shift)
        numbers: dict[str, int | None] = {}
        operators: dict[str, str] = {}
        children = list(element)
        if not "".join([child.text or "" for child in children]).strip():
            self.log.warn(kinds.MISSING_ELEMENT, "<span> has no numbers", line_of(element))
            return None, False
        for child in children:
            tag = tag_of(child)
            if tag in _SPAN_PARTS and tag != "alignment":
                if tag in numbers:
                    self.log.fail(kinds.REPEATED_SPAN_NUMBER, f"<{tag}>", line_of(child))
                numbers[tag] = plain_number(child.text) or whole_number(
                    child.text, f"<{tag}>", line_of(child), self.log
                )
                if len(child) or child.keys():
                    known = (
                        ["site_operator"] if tag in ("start", "end") and _operator(child) else []
                    )
                    operators |= {tag: _operator(child)} if known else {}
                    keep_inner(markup, f"{place}/{tag}", child, known)
        has_attributes = bool(element.keys())
        if has_attributes or len(children) > len(numbers):
            keep_inner(markup, place, element, ("between", "either_dir"), _SPAN_PARTS)
        names = ("offset", "length") if "offset" in numbers else ("start", "end")
        first, second = numbers.get(names[0]), numbers.get(names[1])
        if first is None or second is None:
            if missing := [name for name in names if name not in numbers]:
                self.log.fail(
                    kinds.MISSING_ELEMENT, f"<span> has no <{missing[0]}>", line_of(element)
                )
            return None, False
        if "offset" not in numbers:
            location, oriented = from_numbers(first, second, self.shift)
        elif second < 0:
            location, oriented = span(first + second + 1, first + 1, -1), True
        else:
            location, oriented = span(first, first + second, 1), second > 1
        if has_attributes:
            if _flag(element, "between") and len(location):
                site = int(location.start) + 1
                location = span(site, site, location.strand)
                self.has_met_fuzzy_span = True
            if _flag(element, "either_dir"):
                location, oriented = span(int(location.start), int(location.end), None), True
                self.has_met_fuzzy_span = True
        if operators:
            self.has_met_fuzzy_span = True
            location = _with_operators(location, operators, is_reversed=first > second)
        return location, oriented

    def _fuzzy(self, element: Element, markup: Markup, place: str) -> SimpleLocation | None:
        ends = []
        for name in ("fuzzy_start", "fuzzy_end"):
            inner = element.find(f"{name}/span")
            if inner is None:
                self.log.fail(
                    kinds.MISSING_ELEMENT, f"<fuzzy_span> has no <{name}>", line_of(element)
                )
                return None
            bases, _ = self.span(inner, markup, place)
            if bases is None:
                return None
            holders = [inner.getparent(), inner, *inner]
            operator = next(
                filter(None, (_operator(one) for one in holders if one is not None)), ""
            )
            ends.append((int(bases.start), int(bases.end), operator))
        self.has_met_fuzzy_span = True
        if ends[0][0] <= ends[1][0]:
            return SimpleLocation(
                _position(*ends[0], is_end=False), _position(*ends[1], is_end=True), 1
            )
        # As in a plain span, an operator may be meant along the sequence or along the feature.
        (high, low) = ends
        start = _position(*low[:2], low[2] and "less_than", is_end=False)
        return SimpleLocation(
            start, _position(*high[:2], high[2] and "greater_than", is_end=True), -1
        )

    def relation(self, element: Element, markup: Markup) -> Relation:
        role, name = unpadded(element.get("type")).lower(), element.get("seq")
        named_by = "id" if name is None else "seq"
        relation = Relation(ROLES.get(role, role), unpadded(name or element.get(named_by)), None)
        place = "subject" if relation.role == "subject" else "query"
        known = ("type", named_by)
        has_more = tuple(element.keys()) != known
        for child in element[:]:
            tag = child.tag
            if tag == "span":
                relation.location, relation.oriented = self.span(child, markup, place + "/span")
                if len(child) > 2:
                    relation.alignment = unpadded(child.findtext("alignment")) or relation.alignment
            elif tag == "fuzzy_span":
                relation.location = self._fuzzy(child, markup, place + "/span")
            elif tag == "alignment":
                relation.alignment = unpadded(child.text)
            else:
                has_more = True
                if tag == "ref_link":
                    relation.seq = relation.seq or unpadded(child.get("ref"))
        if has_more:
            keep_inner(markup, place, element, known, ("span", "fuzzy_span", "alignment"))
        return relation


def _position(start: int, end: int, operator: str, *, is_end: bool) -> Position:
    """Give one end of a feature, which lies somewhere in the bases from ``start`` to ``end``."""
    if operator in _OPERATORS:
        return _OPERATORS[operator](end if is_end else start)
    if end - start <= 1:
        return end if is_end else start
    return WithinPosition(end, start + 1, end) if is_end else WithinPosition(start, start, end - 1)


def span_xml(part: SimpleLocation, markup: Markup, place: str) -> str:
    start, end = to_numbers(part)
    if "inner" not in markup:
        return f"<span><start>{start}</start><end>{end}</end></span>"
    numbers = with_inner(markup, place + "/start", "start", str(start))
    numbers += with_inner(markup, place + "/end", "end", str(end))
    return with_inner(markup, place, "span", numbers)


def fuzzy_relation(seq: str, part: SimpleLocation) -> Relation | None:
    """State a part as the first DTD can and Apollo's schema cannot, if it has need of that."""
    if not all(isinstance(end, int) for end in (part.start, part.end)):
        return None
    if not len(part):
        ends = (int(part.start), int(part.start) + 1)[:: part.strand or 1]
        flags = ' between="TRUE"' + ("" if part.strand else ' either_dir="TRUE"')
        xml = f"<span{flags}><start>{ends[0]}</start><end>{ends[1]}</end></span>"
    elif not (type(part.start) is type(part.end) is ExactPosition):
        first, last = (_fuzzy_end(part.start, 1), _fuzzy_end(part.end, 0))[:: part.strand or 1]
        xml = f"<fuzzy_start>{first}</fuzzy_start><fuzzy_end>{last}</fuzzy_end>"
        xml = f"<fuzzy_span>{xml}</fuzzy_span>"
    elif not part.strand:
        xml = f'<span either_dir="TRUE"><start>{part.start + 1}</start><end>{part.end}</end></span>'
    else:
        return None
    as_read = SpanReader(1, Log()).relation(etree.fromstring(f"<r>{xml}</r>"), {})
    return Relation("query", seq, as_read.location, as_read.oriented, xml=xml)


def _fuzzy_end(end: int, shift: int) -> str:
    """``shift`` is 1 for a start, which Biopython counts from 0."""
    low = high = int(end) + shift
    if isinstance(end, WithinPosition):
        low, high = (int(number) + shift for number in re.findall("-?[0-9]+", str(end))[:2])
    before = ' site_operator="less_than"' if isinstance(end, BeforePosition) else ""
    after = ' site_operator="greater_than"' if isinstance(end, AfterPosition) else ""
    return f"<span><start{before}>{low}</start><end{after}>{high}</end></span>"


def relation_xml(relation: Relation, markup: Markup) -> str:
    place = "subject" if relation.role == "subject" else "query"
    content = relation.xml
    if not content and relation.location is not None:
        content = span_xml(relation.location, markup, place + "/span")
    if relation.alignment:
        content += f"<alignment>{escape(relation.alignment)}</alignment>"
    role = f' type="{quote(relation.role)}"' if relation.role else ""
    return with_inner(
        markup, place, "seq_relationship", content, f'{role} seq="{quote(relation.seq)}"'
    )
