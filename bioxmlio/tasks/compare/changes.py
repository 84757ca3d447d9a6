"""Says what moved between two features that are partners."""

from __future__ import annotations

from collections.abc import Hashable, Iterator

from ...formats.genbank.keys import standard_key
from ...records.locations import Part
from .items import Item, Parts
from .pairing import Pairing, Place
from .results import only_in

# A fact, by which the same change is known in another feature, and its words.
Change = tuple[Hashable, str]
_STRANDS = {1: "plus", -1: "minus"}


def changes(one: Item, other: Item) -> Iterator[Change]:
    if one.is_pseudo != other.is_pseudo and one.role == other.role:
        yield "pseudo", f"is pseudo only in the {'first' if one.is_pseudo else 'second'}"
    elif one.term != other.term and not (_is_broader(one, other) or _is_broader(other, one)):
        yield (one.term, other.term), f"is {other.term}, not {one.term}"
    noun = "exon" if one.role == "transcript" else "part"
    yield from _of_parts(one.parts, other.parts, noun)
    if one.role == other.role and (one.exons, other.exons) != (one.parts, other.parts):
        yield from _of_parts(one.exons, other.exons, noun)
    if one.remote != other.remote:
        yield (one.remote, other.remote), "has other parts in other entries"
    if one.frame != other.frame:
        yield (one.frame, other.frame), f"has codon_start {other.frame + 1}, not {one.frame + 1}"


def _is_broader(one: Item, other: Item) -> bool:
    """Tell whether one's type is what INSDC, with one key for many terms, makes of the other's."""
    key, narrowing = standard_key(other.feature, is_transcript=other.role == "transcript")
    narrowing.pop("note", None)
    is_narrowed = narrowing.items() <= one.feature.qualifiers.items()
    return is_narrowed and one.feature.type == key != other.feature.type


def _of_parts(ours: Parts, theirs: Parts, noun: str) -> Iterator[Change]:
    if ours == theirs:
        return
    strands = [{part.strand for part in parts} for parts in (ours, theirs)]
    is_turned = len(strands[0]) == len(strands[1]) == 1 and strands[0] != strands[1]
    if is_turned:
        yield "strand", _on_strand(theirs[0], ours[0])
        theirs = tuple(Part(start, end, -way) for start, end, way in theirs[::-1])
    if len(ours) == len(theirs) == 1:
        yield from _of_part(ours[0], theirs[0], "exon 1 " if noun == "exon" else "")
        return
    pairing = Pairing(enumerate(ours, 1), enumerate(theirs, 1))
    pairing.by(lambda one: one[1], lambda one: (one[1].start, one[1].end))
    pairing.by_overlap(lambda one: Place("", one[1].start, one[1].end))
    pairs = sorted(pairing.pairs)
    for (number, part), (_, partner) in pairs:
        yield from _of_part(part, partner, f"{noun} {number} ")
    for (number, part), is_first in pairing.unpaired():
        yield (
            (is_first, part[:2]),
            f"{noun} {number}, {part.start + 1}..{part.end}, {only_in(is_first)}",
        )
    places = [number for _, (number, _) in pairs]
    if places != sorted(places) and not is_turned:
        yield "order", f"has its {noun}s in another order"


def _of_part(ours: Part, theirs: Part, subject: str) -> Iterator[Change]:
    if ours.start != theirs.start:
        words = f"{subject}starts at {theirs.start + 1}, not {ours.start + 1}"
        yield ("start", ours.start, theirs.start), words
    if ours.end != theirs.end:
        yield ("end", ours.end, theirs.end), f"{subject}ends at {theirs.end}, not {ours.end}"
    if ours.strand != theirs.strand:
        yield ("strand", ours[:2]), subject + _on_strand(theirs, ours)


def _on_strand(theirs: Part, ours: Part) -> str:
    return f"is on the {_STRANDS[theirs.strand]} strand, not the {_STRANDS[ours.strand]}"


def protein_change(one: Item, other: Item) -> str:
    ours, theirs = one.protein, other.protein
    pairs = enumerate(zip(ours, theirs, strict=False), 1)
    for number, (residue, changed) in pairs:
        if residue != changed:
            return f"residue {number} of the protein is {changed}, not {residue}"
    return f"the protein has {len(theirs)} residues, not {len(ours)}"
