"""Writes result sets of the usual shape at speed. Any other set goes the general way."""

from __future__ import annotations

import re

from ...genes.matches import gap_by_form
from ...records.features import parse_target
from ...records.locations import extent, is_plain, same_location
from ...streams.xml.text import need_no_care
from ...writing.outline import Node
from .fields import NUMBER
from .quick_results import SPECIAL_KEYS
from .spans import to_numbers

_KEY = re.compile(r"[\w.-]+")
_plain_keys: set[str] = set()


def write_quickly(match: Node, shared: list[tuple[str, str]], seq: str) -> str | None:
    """``seq`` is the record's name, quoted for XML."""
    if not match.children or match.feature.type != "match":
        return None
    texts: list[str] = []
    inherited = {key: [value] for key, value in shared}
    head = _element(match, inherited, seq, texts, is_set=True)
    lines = [head]
    inherited["Parent"] = [match.key]
    for part in match.children:
        if part.children or part.feature.type != "match_part":
            return None
        lines.append(_element(part, inherited, seq, texts, is_set=False))
    if "" in lines or not need_no_care(texts):
        return None
    return "    " + "\n      ".join(lines) + "\n    </result_set>\n"


def _element(
    node: Node, inherited: dict[str, list[str]], seq: str, texts: list[str], *, is_set: bool
) -> str:
    """Return nothing if the feature would not read back exactly."""
    feature = node.feature
    location = feature.location
    rest = dict(feature.qualifiers)
    pop = rest.pop
    if pop("ID", None) != [node.key] or not is_plain(location):
        return ""
    for key, values in inherited.items():
        if pop(key, None) != values:
            return ""
    start, end = to_numbers(location)
    strand = location.strand
    if start == end or not (strand or (is_set and _spans_its_parts(node))):
        return ""
    texts.append(node.key)
    tag = "result_set" if is_set else "result_span"
    xml = f'<{tag} id="{node.key}">'
    if len(rest.get("Name", ())) == 1:
        texts += rest["Name"]
        xml += f"<name>{pop('Name')[0]}</name>"
    if not is_set and len(rest.get("result_type", ())) == 1:
        texts += rest["result_type"]
        xml += f"<type>{pop('result_type')[0]}</type>"
    if "score" in rest:
        score = pop("score")
        if len(score) != 1 or not NUMBER.fullmatch(score[0]):
            return ""
        xml += (
            f"<score>{score[0]}</score><output><type>score</type><value>{score[0]}</value></output>"
        )
    aligned = subject = ""
    if rest and not is_set:
        aligned = _alignment(rest, "alignment", texts)
        if "Target" in rest and not (subject := _subject(node, rest, texts)):
            return ""
    for key, values in rest.items():
        if not values or not (key in _plain_keys or _is_plain_key(key)):
            return ""
        texts += values
        for value in values:
            xml += f"<output><type>{key}</type><value>{value}</value></output>"
    if strand:
        xml += (
            f'<seq_relationship type="query" seq="{seq}"><span><start>{start}</start>'
            f"<end>{end}</end></span>{aligned}</seq_relationship>{subject}"
        )
    return xml if is_set else xml + "</result_span>"


def _is_plain_key(key: str) -> bool:
    if key in SPECIAL_KEYS or not _KEY.fullmatch(key):
        return False
    if len(_plain_keys) < 1000:
        _plain_keys.add(key)
    return True


def _spans_its_parts(match: Node) -> bool:
    """Tell whether a reader would give the set this location from its parts."""
    around = extent([child.feature.location for child in match.children])
    return same_location(around, match.feature.location)


def _alignment(rest: dict[str, list[str]], key: str, texts: list[str]) -> str:
    if len(rest.get(key, ())) != 1:
        return ""
    texts += rest[key]
    return f"<alignment>{rest.pop(key)[0]}</alignment>"


def _subject(node: Node, rest: dict[str, list[str]], texts: list[str]) -> str:
    values = rest.pop("Target")
    target = parse_target(values[0]) if len(values) == 1 else None
    if target is None:
        return ""
    name, low, high, sign = target
    # The numbers of a single base cannot show the minus strand.
    if not sign or low > high or (low == high and sign == "-") or values[0] != str(target):
        return ""
    qualifiers = node.feature.qualifiers
    if "alignment" in qualifiers or "cigar" in qualifiers:
        without = {key: given for key, given in qualifiers.items() if key != "Gap"}
        if gap := gap_by_form(without, node.feature.location, is_swapped=True):
            if rest.pop("Gap", None) != [gap]:
                return ""
    texts.append(name)
    start, end = (low, high) if sign == "+" else (high, low)
    return (
        f'<seq_relationship type="subject" seq="{name}"><span>'
        f"<start>{start}</start><end>{end}</end>"
        f"</span>{_alignment(rest, 'target_alignment', texts)}</seq_relationship>"
    )
