"""Stretches and locations: operations on them, and an exact text form."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from operator import itemgetter
from typing import NamedTuple, TypeGuard
from urllib.parse import quote, unquote

from Bio.SeqFeature import (
    AfterPosition,
    BeforePosition,
    BetweenPosition,
    CompoundLocation,
    ExactPosition,
    OneOfPosition,
    SeqFeature,
    SimpleLocation,
    UncertainPosition,
    UnknownPosition,
    WithinPosition,
)

from .features import Location, ends_backwards, ends_of, place_of, span, strand_of

# Biopython's classes of position share no base that tells them from plain numbers.
Position = int | UnknownPosition
# The start, end and strand of a part, as ``place_of`` gives them.
Place = tuple[int, int, int]
NOWHERE = "none"
_START = itemgetter(0)
_OPEN_POSITIONS = (BeforePosition, AfterPosition)
_STRAND_SIGNS = {1: "(+)", -1: "(-)", 0: "(?)", None: ""}
_STRANDS = {sign: strand for strand, sign in _STRAND_SIGNS.items()}
_MARKS: dict[str, Callable[[int], int]] = {
    "": ExactPosition,
    "<": BeforePosition,
    ">": AfterPosition,
    "?": UncertainPosition,
}
_MARK_OF: dict[object, str] = {kind: mark for mark, kind in _MARKS.items()}
_RANGES: dict[str, type] = {"..": WithinPosition, "^": BetweenPosition}
_PART = re.compile(r"(?:([^@\[]*)@)?([^\[]*)\[([^:]+):([^:]+)\](\(.\))?")
_POSITION = re.compile(r"([<>?]?)(-?\d{1,19})(?:\((-?\d+)(\.\.|\^)(-?\d+)\)|\(([-\d|]+)\))?")


class Part(NamedTuple):
    """A stretch of one strand, zero-based and half-open. ``strand`` is 1 or -1."""

    start: int
    end: int
    strand: int

    @property
    def length(self) -> int:
        return self.end - self.start

    @property
    def first_base(self) -> int:
        """The index of the base at its 5' end."""
        return self.start if self.strand > 0 else self.end - 1

    @property
    def last_base(self) -> int:
        """The index of the base at its 3' end."""
        return self.end - 1 if self.strand > 0 else self.start

    def has_base(self, base: int) -> bool:
        return self.start <= base < self.end

    def contains(self, other: Part) -> bool:
        return self.start <= other.start and other.end <= self.end and self.strand == other.strand

    def overlaps(self, other: Part) -> bool:
        return self.start < other.end and other.start < self.end and self.strand == other.strand

    def cut_to(self, start: int, end: int) -> Part:
        """Give what lies between two positions. If nothing does, its length is not above 0."""
        return Part(max(self.start, start), min(self.end, end), self.strand)

    def previous_bases(self, count: int) -> Part:
        """Give the bases that come before its 5' end on the sequence."""
        if self.strand > 0:
            return Part(self.start - count, self.start, 1)
        return Part(self.end, self.end + count, -1)

    def next_bases(self, count: int) -> Part:
        """Give the bases that follow its 3' end on the sequence."""
        if self.strand > 0:
            return Part(self.end, self.end + count, 1)
        return Part(self.start - count, self.start, -1)


def joined(parts: Sequence[SimpleLocation], operator: str = "join") -> Location | None:
    if len(parts) > 1:
        return CompoundLocation(list(parts), operator)
    return parts[0] if parts else None


def parts_of(location: Location | None) -> list[SimpleLocation]:
    return [] if location is None else location.parts


def local_parts(location: Location | None) -> list[SimpleLocation]:
    """Return the parts that have known ends on the record's own sequence."""
    if type(location) is SimpleLocation:
        start, end = ends_of(location)
        is_local = isinstance(start, int) and isinstance(end, int) and not location.ref
        return [location] if is_local else []
    if location is None:
        return []
    found = []
    for part in location.parts:
        start, end = ends_of(part)
        if isinstance(start, int) and isinstance(end, int) and not part.ref:
            found.append(part)
    return found


def has_place(feature: SeqFeature) -> bool:
    """Tell whether it has ``local_parts``. The first part nearly always shows that."""
    location = feature.location
    if location is None:
        return False
    head = location if type(location) is SimpleLocation else location.parts[0]
    start, end = ends_of(head)
    if isinstance(start, int) and isinstance(end, int) and not head.ref:
        return True
    return bool(local_parts(location))


def has_remote_parts(location: Location | None) -> bool:
    """Tell whether some part lies on another sequence, or has an end that is not known."""
    return location is not None and len(local_parts(location)) < len(location.parts)


def extent(locations: Iterable[Location | None]) -> SimpleLocation | None:
    """Return one exact span around the locations, with their strand if they agree."""
    low = high = strand = None
    for location in locations:
        for start, end, way in map(place_of, local_parts(location)):
            if low is None:
                low, high, strand = start, end, way
                continue
            low = start if start < low else low
            high = end if end > high else high
            strand = strand if way == strand else None
    return None if low is None or high is None else span(int(low), int(high), strand)


def in_transcription_order(parts: Sequence[SimpleLocation]) -> list[SimpleLocation]:
    """Sort parts from 5' to 3'. Parts on both strands are trans-spliced and keep their order."""
    if len(parts) < 2:
        return list(parts)
    on_minus = [*map(strand_of, parts)].count(-1)
    if not on_minus:
        return sorted(parts, key=ends_of)
    if on_minus == len(parts):
        return sorted(parts, key=ends_backwards, reverse=True)
    return list(parts)


def overlapping(parts: Sequence[SimpleLocation]) -> bool:
    if len(parts) < 2:
        return False
    spans = sorted([(strand == -1, start, end) for start, end, strand in map(place_of, parts)])
    for (is_minus, _, end), (is_next_minus, next_start, _) in pairwise(spans):
        if next_start < end and is_minus == is_next_minus:
            return True
    return False


def has_site(location: Location | None) -> bool:
    """Tell whether a part lies between two bases."""
    return any(start == end for start, end in map(ends_of, local_parts(location)))


def is_plain(location: Location | None) -> TypeGuard[SimpleLocation]:
    """Tell whether this is one exact span on the record's own sequence."""
    if type(location) is not SimpleLocation or location.ref or location.ref_db:
        return False
    start, end = ends_of(location)
    return type(start) is type(end) is ExactPosition


def plain_places(parts: Iterable[SimpleLocation]) -> list[Place]:
    """Give the places of exact parts that follow each other on one strand, with gaps between.

    Nearly every gene, transcript and CDS lies so. For any other parts, give none.
    """
    places: list[Place] = []
    reached = -1
    for part in parts:
        start, end, strand = place = place_of(part)
        if part.ref or part.ref_db or not (type(start) is type(end) is ExactPosition):
            return []
        if not (strand and 0 <= start < end):
            return []
        if places:
            is_further = start > reached if strand > 0 else end < reached
            if strand != places[0][2] or not is_further:
                return []
        reached = end if strand > 0 else start
        places.append(place)
    return places


def are_places_of(features: Iterable[SeqFeature], places: list[Place]) -> bool:
    """Tell whether each feature has one of some ``plain_places``, and each of those is had once."""
    own = []
    for feature in features:
        if not is_plain(feature.location):
            return False
        own.append(place_of(feature.location))
    return own == places or sorted(own, key=_START) == sorted(places, key=_START)


def _position_text(position: Position) -> str:
    if isinstance(position, UnknownPosition):
        return "?"
    if isinstance(position, OneOfPosition):
        choices = vars(position)["position_choices"]
        return f"{int(position)}({'|'.join(str(int(one)) for one in choices)})"
    for sign, kind in _RANGES.items():
        if isinstance(position, kind):
            # Biopython shows the bounds only in this form.
            left, right = re.findall(r"-?\d+", str(position))
            return f"{int(position)}({left}{sign}{right})"
    return f"{_MARK_OF.get(type(position), '')}{int(position)}"


def to_text(location: Location | None) -> str:
    """Spell a location, zero-based, in a form that ``from_text`` reads back exactly."""
    if location is None:
        return NOWHERE
    if isinstance(location, CompoundLocation):
        return f"{quote(location.operator)}{{{', '.join(map(to_text, location.parts))}}}"
    database = f"{quote(location.ref_db, '')}@" if location.ref_db else ""
    ends = f"{_position_text(location.start)}:{_position_text(location.end)}"
    return f"{database}{quote(location.ref or '', '')}[{ends}]{_STRAND_SIGNS[location.strand]}"


def same_location(one: Location | None, other: Location | None) -> bool:
    """Compare locations with their fuzziness, which ``==`` ignores."""
    if one is other:
        return True
    if is_plain(one) and is_plain(other):
        return bool(ends_of(one) == ends_of(other) and one.strand == other.strand)
    if isinstance(one, CompoundLocation) and isinstance(other, CompoundLocation):
        is_alike = (one.operator, len(one.parts)) == (other.operator, len(other.parts))
        return is_alike and all(map(same_location, one.parts, other.parts))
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
        return (WithinPosition if found[4] == ".." else BetweenPosition)(value, left, right)
    if found[6]:
        return OneOfPosition(value, [ExactPosition(move(int(n))) for n in found[6].split("|")])
    return _MARKS[{"<": ">", ">": "<"}.get(mark, mark) if flip else mark](value)


def from_text(text: str) -> Location | None:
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


def moved(location: Location | None, origin: int, strand: int) -> Location | None:
    """Lift a location whose position 0 lies at ``origin``, and which runs along ``strand``."""
    if location is None:
        return None
    parts = [moved_part(part, origin, strand) for part in location.parts]
    return joined(parts, getattr(location, "operator", "join"))


def moved_part(part: SimpleLocation, origin: int, strand: int) -> SimpleLocation:
    if part.ref:
        return part
    start, end = (
        origin + strand * int(position)
        if type(position) is ExactPosition
        else _position_from(_position_text(position), lambda n: origin + strand * n, strand < 0)
        for position in (part.start, part.end)
    )
    if strand > 0:
        return SimpleLocation(start, end, part.strand)
    return SimpleLocation(end, start, part.strand and -part.strand)


def with_open_ends(
    parts: Sequence[SimpleLocation], five_prime: bool, three_prime: bool
) -> list[SimpleLocation]:
    """Mark the ends of parts in transcription order as running on."""
    result = list(parts)
    for index, wanted in ((0, five_prime), (-1, three_prime)):
        if wanted:
            is_low = (result[index].strand != -1) == (index == 0)
            result[index] = with_partial_ends(result[index], is_low, not is_low)
    return result


def is_open(location: Location | None, *, five_prime: bool) -> bool:
    if location is None:
        return False
    start, end, strand = place_of(location.parts[0 if five_prime else -1])
    is_low_end = (strand != -1) == five_prime
    return isinstance(start if is_low_end else end, _OPEN_POSITIONS)


def open_ends(location: Location | None) -> tuple[bool, bool]:
    """Tell whether the 5' end is open, and whether the 3' end is."""
    return is_open(location, five_prime=True), is_open(location, five_prime=False)


def wrapped(location: Location | None, circumference: int) -> Location | None:
    """Bring what runs past the origin of a circle back onto it."""
    if not circumference or not any(part.end > circumference for part in local_parts(location)):
        return location
    parts = []
    for part in parts_of(location):
        start, end = part.start, part.end
        if end <= circumference or end > 2 * circumference:
            parts.append(part)
        elif start >= circumference:
            parts.append(SimpleLocation(start + -circumference, end + -circumference, part.strand))
        else:
            halves = [
                SimpleLocation(start, circumference, part.strand),
                SimpleLocation(0, end + -circumference, part.strand),
            ]
            parts += halves[:: -1 if part.strand == -1 else 1]
    return joined(parts)


def is_empty_span(location: Location | None) -> bool:
    """Tell whether a location has a place, and no bases."""
    parts = local_parts(location)
    return bool(parts) and all(part.start == part.end for part in parts)


def with_partial_ends(part: SimpleLocation, low: bool, high: bool) -> SimpleLocation:
    """Mark the lower or the higher end of a part as running on."""
    start = BeforePosition(part.start) if low else part.start
    return SimpleLocation(start, AfterPosition(part.end) if high else part.end, part.strand)
