"""What a clade or a tree says in its properties and confidences, for the formats that annotate.

Those are the data. A comment that they were read from lends only its order and spelling.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from .comments import (
    BRANCH,
    COMMENT_REF,
    DOCUMENT,
    FIGTREE_COLOUR,
    NODE,
    NUMBER,
    SPELLING,
    SUPPORTS,
    TAXON,
    TREE,
    figtree_colour,
    is_bracket_support,
    levels_of,
    pairs_of,
    ref_of,
    typed,
)
from .objects import as_read

_KEY_FOR_TYPE = {kind: key for key, kind in SUPPORTS.items() if key != "bootstrap"}


@dataclass(slots=True)
class Annotation:
    """One key and value, of a node, its branch or the tree."""

    place: str
    ref: str
    value: str
    datatype: str
    # Its text in the comment that it was read from, unless it has changed.
    spelling: str = ""
    was_read: bool = False


@dataclass
class Annotations:
    """All the annotations and comments of one clade or tree."""

    items: list[Annotation] = field(default_factory=list)
    # Comments that are no annotations, each with its place.
    comments: list[tuple[str, str]] = field(default_factory=list)
    # Confidences that are among the items, or the comments.
    supports: list[Any] = field(default_factory=list)
    # Whether an item is the clade's colour.
    has_colour: bool = False

    def other_supports(self, clade: Any) -> list[Any]:
        return [one for one in clade.confidences if not any(one is own for own in self.supports)]


def number_text(value: float) -> str:
    text = repr(float(value)).removesuffix(".0")
    return text.replace("inf", "Infinity").replace("nan", "NaN")


def support_text(support: Any) -> str:
    """Spell a support as a Newick label or a table had it, unless it has changed."""
    text, value = as_read(support).get(SPELLING, ("", None))
    return text if value == float(support) else number_text(support)


def annotations_in(holder: Any, *, typed_supports: bool, adds_colour: bool = False) -> Annotations:
    """With ``typed_supports``, a posterior is an annotation even if it was not read from one."""
    found = Annotations()
    is_clade = hasattr(holder, "clades")
    waiting: dict[tuple[str, str], list[Annotation]] = {}
    comments = []
    for one in holder.properties:
        place = _place_of(one, holder, is_clade)
        if one.ref == COMMENT_REF:
            comments.append((place, one))
        else:
            item = Annotation(
                place,
                str(one.ref),
                "" if one.value is None else str(one.value),
                one.datatype or "xsd:string",
            )
            waiting.setdefault((place, item.ref), []).append(item)
    for place, comment in comments:
        text = str(comment.value or "")
        if pairs := pairs_of(text):
            _follow(pairs, comment, place, holder, waiting, found)
        elif comment.applies_to == BRANCH and is_clade and is_bracket_support(holder, text, place):
            if (support := _take_support(holder, "bootstrap", found)) is not None:
                found.comments.append((place, support_text(support)))
        else:
            found.comments.append((place, text))
    found.items += [item for items in waiting.values() for item in items]
    if is_clade and holder.color is not None:
        _state_colour(holder.color, found, adds=adds_colour)
    if not (typed_supports and is_clade):
        return found
    for kind, key in _KEY_FOR_TYPE.items():
        if (support := _take_support(holder, kind, found)) is not None:
            found.items.append(Annotation(NODE, ref_of(key), number_text(support), "xsd:double"))
    return found


def _state_colour(colour: Any, found: Annotations, *, adds: bool) -> None:
    """FigTree's annotation follows the clade's colour, which may have been changed."""
    stated = [item for item in found.items if item.ref == FIGTREE_COLOUR]
    if not any(levels_of(figtree_colour(item.value)) == levels_of(colour) for item in stated):
        if not (stated or adds):
            return
        found.items = [one for one in found.items if one not in stated or one.place == TAXON]
        found.items.append(Annotation(NODE, FIGTREE_COLOUR, colour_text(colour), "xsd:string"))
    found.has_colour = getattr(colour, "alpha", None) is None


def colour_text(colour: Any) -> str:
    levels = (min(max(level or 0, 0), 255) for level in (colour.red, colour.green, colour.blue))
    return "#" + bytes(levels).hex()


def _place_of(one: Any, holder: Any, is_clade: bool) -> str:
    if not is_clade:
        return DOCUMENT if one.applies_to == DOCUMENT else TREE
    if one.applies_to == TAXON and not holder.clades:
        return TAXON
    # Release 0.1.0 gave a comment to the clade, and wrote it after the length.
    is_old_comment = one.ref == COMMENT_REF and one.applies_to == "clade"
    return BRANCH if one.applies_to == BRANCH or is_old_comment else NODE


def _take_support(clade: Any, kind: str, found: Annotations) -> Any:
    support = next((one for one in found.other_supports(clade) if one.type == kind), None)
    if support is not None:
        found.supports.append(support)
    return support


def _follow(
    pairs: list[tuple[str, str | None]],
    comment: Any,
    place: str,
    holder: Any,
    waiting: dict[tuple[str, str], list[Annotation]],
    found: Annotations,
) -> None:
    """Take the items that a comment names. Where the comment itself was edited, it wins."""
    original = as_read(comment).get("comment", comment.value)
    # A comment that applies to the clade was never read as data.
    as_it_was = (
        []
        if comment.applies_to == "clade"
        else pairs
        if original == comment.value
        else pairs_of(original)
    )
    for key in {key for key, _ in as_it_was} - {key for key, _ in pairs}:
        waiting.pop((place, ref_of(key)), None)
    for key, raw in pairs:
        value, datatype = typed(raw)
        item = Annotation(
            place, ref_of(key), value, datatype, key if raw is None else f"{key}={raw}", True
        )
        current = None
        if candidates := waiting.get((place, item.ref)):
            stated = candidates.pop(0)
            current, item.datatype = stated.value, stated.datatype
        elif key in SUPPORTS and place in (NODE, BRANCH) and NUMBER.fullmatch(value):
            if (support := _take_support(holder, SUPPORTS[key], found)) is not None:
                current = value if float(support) == float(value) else number_text(support)
        if (key, raw) in as_it_was:
            if current is None:
                continue
            if current.strip() != value.strip():
                item.value, item.spelling = current, ""
        found.items.append(item)
