"""Reads result sets of the usual shape, which are nearly all of a large file, from their text.

A set with anything else in it goes the general way, and both ways give the same ``Result``.
"""

from __future__ import annotations

import re

from ...records.features import Qualifiers, format_target, new_feature, span
from ...streams.xml.shortcuts import GAP, VALUE, WHOLE_NUMBER, WORDS, leaf_pattern
from .fields import NUMBER, add_pair
from .results import IDENTITY, Result
from .spans import from_numbers, part_of

# An optional piece is written (?:x|), which Python matches faster than (?:x)?.
_OUTPUT = re.compile(rf"<type>([^<]*)</type>{GAP}<value>([^<]*)<")
_SPAN = (
    f"<span>{GAP}{leaf_pattern('start', WHOLE_NUMBER)}{leaf_pattern('end', WHOLE_NUMBER)}"
    f"</span>{GAP}"
)
_QUERY = f'<seq_relationship type="query" seq="({VALUE})">{GAP}{_SPAN}'
_RELATION_END = f"</seq_relationship>{GAP}"
_ALIGNMENT = f"(?:{leaf_pattern('alignment')}|)"


def _output(key: str, value: str) -> str:
    return f"<output>{GAP}<type>{key}</type>{GAP}<value>{value}</value>{GAP}</output>{GAP}"


def _head(tag: str, typed: str) -> str:
    return (
        f'<{tag}(?: id="({VALUE})"|)>{GAP}(?:{leaf_pattern("name")}|){typed}'
        f"(?:<score>(?P<score>{NUMBER.pattern})</score>{GAP}(?:{_output('score', '(?P=score)')}|)|)"
        f"((?:{_output('[A-Za-z0-9_.-]+', WORDS)})*)"
    )


_SET = re.compile(_head("result_set", "") + f"(?:{_QUERY}{_RELATION_END}|)")
_PART = re.compile(
    _head("result_span", f"(?:{leaf_pattern('type')}|)")
    + f"{_QUERY}{_ALIGNMENT}{_RELATION_END}"
    + f'(?:<seq_relationship type="subject" seq="({VALUE})">{GAP}'
    + f"{_SPAN}{_ALIGNMENT}{_RELATION_END}|)</result_span>{GAP}"
)
_END = re.compile(f"</result_set>{GAP}")
_NO_ID_YET: list[str] = []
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


def read_result(shift: int, text: str, position: int, line: int) -> tuple[Result, int] | None:
    head = _SET.match(text, position)
    if head is None:
        return None
    set_id, name, score, outputs, on, start, end = head.groups()
    qualifiers: Qualifiers = {"ID": _NO_ID_YET, "Name": [name]} if name else {"ID": _NO_ID_YET}
    if score:
        qualifiers["score"] = [score]
    if outputs and not _add_outputs(qualifiers, outputs):
        return None
    location, oriented = from_numbers(int(start), int(end), shift) if start else (None, True)
    if not oriented:
        return None
    features = [new_feature(location, "match", set_id or "", qualifiers)]
    lines: list[int | None] = [line] if set_id else []
    counted, reached = position, line
    position, next_part = head.end(), _PART.match
    while found := next_part(text, position):
        position = found.end()
        id, name, kind, score, outputs, seq, start, end, aligned, hit, begin, stop, on_hit = (
            found.groups()
        )
        first, second = int(start), int(end)
        if first == second or (seq != on and on is not None):
            return None
        on = seq
        low, high, strand = part_of(first, second, shift)
        qualifiers = {"ID": _NO_ID_YET, "Name": [name]} if name else {"ID": _NO_ID_YET}
        if id:
            reached += text.count("\n", counted, found.start())
            counted = found.start()
            lines.append(reached)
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
    if len(features) == 1 or not (ending := _END.match(text, position)):
        return None
    return Result(on, line, features, [-1] + [0] * (len(features) - 1), lines), ending.end()
