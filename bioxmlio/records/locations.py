"""Operations on locations, and an exact text form for them."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from typing import Any
from urllib.parse import quote, unquote

from Bio.SeqFeature import (
    AfterPosition,
    BeforePosition,
    BetweenPosition,
    CompoundLocation,
    ExactPosition,
    OneOfPosition,
    SimpleLocation,
    UncertainPosition,
    UnknownPosition,
    WithinPosition,
)

from .features import Location, ends_of, span

Position = Any
NOWHERE = "none"
_STRAND_SIGNS = {1: "(+)", -1: "(-)", 0: "(?)", None: ""}
_STRANDS = {sign: strand for strand, sign in _STRAND_SIGNS.items()}
_MARKS = {"": ExactPosition, "<": BeforePosition, ">": AfterPosition, "?": UncertainPosition}
_MARK_OF = {kind: mark for mark, kind in _MARKS.items()}
_RANGES = {"..": WithinPosition, "^": BetweenPosition}
_PART = re.compile(r"(?:([^@\[]*)@)?([^\[]*)\[([^:]+):([^:]+)\](\(.\))?")
_POSITION = re.compile(r"([<>?]?)(-?\d{1,19})(?:\((-?\d+)(\.\.|\^)(-?\d+)\)|\(([-\d|]+)\))?")


def joined(parts: Sequence[Location], operator: str = "join") -> Location:
    if len(parts) > 1:
        return CompoundLocation(list(parts), operator)
    return parts[0] if parts else None


def local_parts(location: Location) -> list[Location]:
    """Return the parts that have known ends on the record's own sequence."""
    if location is None:
        return []
    if is_plain(location):
        return [location]
    return [
        part
        for part in location.parts
        if not part.ref and isinstance(part.start, int) and isinstance(part.end, int)
    ]


def extent(locations: Iterable[Location | None]) -> SimpleLocation | None:
    """Return one exact span around the locations, with their strand if they agree."""
    parts = [part for location in locations for part in local_parts(location)]
    if not parts:
        return None
    starts, ends = zip(*map(ends_of, parts), strict=True)
    strands = {part.strand for part in parts}
    return span(int(min(starts)), int(max(ends)), strands.pop() if len(strands) == 1 else None)


def in_transcription_order(parts: Sequence[Location]) -> list[Location]:
    """Sort parts from 5' to 3'. Parts on both strands are trans-spliced and keep their order."""
    strands = {part.strand == -1 for part in parts}
    if len(strands) != 1:
        return list(parts)
    if strands.pop():
        return sorted(parts, key=lambda part: (-int(part.end), -int(part.start)))
    return sorted(parts, key=lambda part: (int(part.start), int(part.end)))


def overlapping(parts: Sequence[Location]) -> bool:
    spans = sorted([(part.strand == -1, int(part.start), int(part.end)) for part in parts])
    return any(left[0] == right[0] and right[1] < left[2] for left, right in pairwise(spans))


def is_plain(location: Location) -> bool:
    """Tell whether this is one exact span on the record's own sequence."""
    if type(location) is not SimpleLocation or location.ref or location.ref_db:
        return False
    start, end = ends_of(location)
    return type(start) is type(end) is ExactPosition


def _position_text(position: Position) -> str:
    if isinstance(position, UnknownPosition):
        return "?"
    if isinstance(position, OneOfPosition):
        return f"{int(position)}({'|'.join(str(int(one)) for one in position.position_choices)})"
    for sign, kind in _RANGES.items():
        if isinstance(position, kind):
            # Biopython shows the bounds only in this form.
            left, right = re.findall(r"-?\d+", str(position))
            return f"{int(position)}({left}{sign}{right})"
    return f"{_MARK_OF.get(type(position), '')}{int(position)}"


def to_text(location: Location) -> str:
    """Spell a location, zero-based, in a form that ``from_text`` reads back exactly."""
    if location is None:
        return NOWHERE
    if isinstance(location, CompoundLocation):
        return f"{quote(location.operator)}{{{', '.join(map(to_text, location.parts))}}}"
    database = f"{quote(location.ref_db, '')}@" if location.ref_db else ""
    ends = f"{_position_text(location.start)}:{_position_text(location.end)}"
    return f"{database}{quote(location.ref or '', '')}[{ends}]{_STRAND_SIGNS[location.strand]}"


def same_location(one: Location, other: Location) -> bool:
    """Compare locations with their fuzziness, which ``==`` ignores."""
    if one is other:
        return True
    if is_plain(one) and is_plain(other):
        return bool(ends_of(one) == ends_of(other) and one.strand == other.strand)
    return to_text(one) == to_text(other)


def _position_from(text: str, move: Callable[[int], int] = int, flip: bool = False) -> Position:
    if text == "?":
        return UnknownPosition()
    found = _POSITION.fullmatch(text)
    if not found:
        raise ValueError(f"{text!r} is not a position")
    mark, value = found[1], move(int(found[2]))
    if found[4]:
        left, right = sorted([move(int(found[3])), move(int(found[5]))])
        if value not in (left, right):
            raise ValueError(f"{text!r} is not a position")
        return _RANGES[found[4]](value, left, right)
    if found[6]:
        return OneOfPosition(value, [ExactPosition(move(int(n))) for n in found[6].split("|")])
    return _MARKS[{"<": ">", ">": "<"}.get(mark, mark) if flip else mark](value)


def from_text(text: str) -> Location:
    """Read the form of ``to_text``. Anything else is a ``ValueError``."""
    if text == NOWHERE:
        return None
    operator, brace, inside = text.partition("{")
    parts = []
    for piece in inside.removesuffix("}").split(", ") if brace else [text]:
        found = _PART.fullmatch(piece)
        if not found or (found[5] or "") not in _STRANDS:
            raise ValueError(f"{piece!r} is not a location")
        parts.append(
            SimpleLocation(
                _position_from(found[3]),
                _position_from(found[4]),
                _STRANDS[found[5] or ""],
                unquote(found[2]) or None,
                unquote(found[1] or "") or None,
            )
        )
    return joined(parts, unquote(operator))


def moved(location: Location, origin: int, strand: int) -> Location:
    """Lift a location whose position 0 lies at ``origin``, and which runs along ``strand``."""
    if location is None:
        return None
    if isinstance(location, CompoundLocation):
        return joined([moved(part, origin, strand) for part in location.parts], location.operator)
    if location.ref:
        return location
    start, end = (
        origin + strand * int(position)
        if type(position) is ExactPosition
        else _position_from(_position_text(position), lambda n: origin + strand * n, strand < 0)
        for position in (location.start, location.end)
    )
    if strand > 0:
        return SimpleLocation(start, end, location.strand)
    return SimpleLocation(end, start, location.strand and -location.strand)


def with_open_ends(
    parts: Sequence[Location], five_prime: bool, three_prime: bool
) -> list[Location]:
    """Mark the ends of parts in transcription order as running on."""
    result = list(parts)
    for index, wanted, low_strands in ((0, five_prime, (1, 0, None)), (-1, three_prime, (-1,))):
        if wanted:
            part = result[index]
            if part.strand in low_strands:
                result[index] = SimpleLocation(BeforePosition(part.start), part.end, part.strand)
            else:
                result[index] = SimpleLocation(part.start, AfterPosition(part.end), part.strand)
    return result


def is_open(location: Location, *, five_prime: bool) -> bool:
    part = location.parts[0 if five_prime else -1]
    low_end = (part.strand != -1) == five_prime
    return isinstance(part.start if low_end else part.end, BeforePosition | AfterPosition)
