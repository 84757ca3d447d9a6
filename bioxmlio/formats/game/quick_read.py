"""Reads result sets of the usual shape, which are nearly all of a large file, at speed.

lxml has parsed the set, and one pattern then matches lxml's own serialisation of it. That costs
far less than visiting each element. A set with anything else in it goes the general way, and
both ways give the same ``Result``.
"""

from __future__ import annotations

import re

from lxml import etree

from ...records.features import Qualifiers, format_target, new_feature, span
from ...streams.lines import line_of
from ...streams.xml_in import PLAIN_TEXT, Element
from .fields import NUMBER, add_pair
from .results import IDENTITY, Result
from .spans import from_numbers, part_of

# An optional piece is written (?:x|), which Python matches faster than (?:x)?.
_NAME = r'[^"&\s][^"&]*(?<!\s)'
_OUTPUT = re.compile(r"<output><type>([^<]*)</type><value>([^<]*)</value></output>")
_SPAN = r"<span><start>(-?[0-9]{1,18})</start><end>(-?[0-9]{1,18})</end></span>"
_ALIGNMENT = rf"(?:<alignment>{PLAIN_TEXT}</alignment>|)"


def _head(tag: str, typed: str) -> str:
    return (
        rf'<{tag}(?: id="({_NAME})"|)>(?:<name>{PLAIN_TEXT}</name>|){typed}'
        rf"(?:<score>(?P<score>{NUMBER.pattern})</score>"
        r"(?:<output><type>score</type><value>(?P=score)</value></output>|)|)"
        rf"((?:<output><type>[\w.-]+</type><value>[^<&\s][^<&\n]*(?<!\s)</value></output>)*)"
    )


_QUERY = rf'<seq_relationship type="query" seq="({_NAME})">{_SPAN}'
_SET = re.compile(_head("result_set", "") + rf"(?:{_QUERY}</seq_relationship>|)")
_PART = re.compile(
    _head("result_span", rf"(?:<type>{PLAIN_TEXT}</type>|)")
    + rf"{_QUERY}{_ALIGNMENT}</seq_relationship>"
    + rf'(?:<seq_relationship type="subject" seq="({_NAME})">'
    rf"{_SPAN}{_ALIGNMENT}</seq_relationship>|)" + "</result_span>"
)
_END = len("</result_set>")
# An output of one of these names needs the general way.
SPECIAL_KEYS = frozenset(
    (*IDENTITY, "ID", "Parent", "Name", "result_type", "Target", "alignment", "target_alignment")
)


def _add_outputs(qualifiers: Qualifiers, outputs: str) -> bool:
    for key, value in _OUTPUT.findall(outputs):
        if key in SPECIAL_KEYS:
            return False
        add_pair(qualifiers, key, value)
    return True


def read_quickly(element: Element, shift: int) -> Result | None:
    text = etree.tostring(element, encoding="unicode", with_tail=False)
    head = _SET.match(text)
    if head is None:
        return None
    set_id, name, score, outputs, on, start, end = head.groups()
    qualifiers: Qualifiers = {"Name": [name]} if name else {}
    if score:
        qualifiers["score"] = [score]
    if outputs and not _add_outputs(qualifiers, outputs):
        return None
    location, oriented = from_numbers(int(start), int(end), shift) if start else (None, True)
    if not oriented:
        return None
    features = [new_feature(location, "match", set_id or "", qualifiers)]
    position, last = head.end(), len(text) - _END
    next_part = _PART.match
    while position < last:
        found = next_part(text, position)
        if found is None:
            return None
        position = found.end()
        id, name, kind, score, outputs, seq, start, end, aligned, hit, begin, stop, on_hit = (
            found.groups()
        )
        first, second = int(start), int(end)
        if first == second or (seq != on and on is not None):
            return None
        on = seq
        low, high, strand = part_of(first, second, shift)
        qualifiers = {"Name": [name]} if name else {}
        if kind:
            qualifiers["result_type"] = [kind]
        if score:
            qualifiers["score"] = [score]
        if outputs and not _add_outputs(qualifiers, outputs):
            return None
        if aligned:
            qualifiers["alignment"] = [aligned]
        if hit:
            qualifiers["Target"] = [format_target(hit, *part_of(int(begin), int(stop), shift))]
            if on_hit:
                qualifiers["target_alignment"] = [on_hit]
        features.append(new_feature(span(low, high, strand), "match_part", id or "", qualifiers))
    if len(features) == 1:
        return None
    return Result(on, line_of(element), features, [-1] + [0] * (len(features) - 1))
