"""Positions inside qualifiers, such as the codon of ``transl_except``."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from functools import partial

from .features import Location, Qualifiers, span
from .locations import Part, from_text, joined, parts_of, to_text

_RANGE = re.compile(r"[<>]?(-?[0-9]{1,18})(?:\.\.[<>]?(-?[0-9]{1,18}))?")
_TOKEN = re.compile(r"(?:complement|join|order)\(|[(),]|[^(),]+")
CODON_PLACE = re.compile(r"(?<=pos:)[^:]+?(?=\s*,\s*aa\b)", re.IGNORECASE)
_WHOLE = re.compile(r".+")
# qualifier: where its value has a location, and whether that has a strand
_HOLDERS = {
    "transl_except": (CODON_PLACE, True),
    "anticodon": (CODON_PLACE, True),
    "tag_peptide": (_WHOLE, True),
    "rpt_unit_range": (_WHOLE, False),
    "rpt_unit": (_WHOLE, False),
}
# The span that a file gave a transcript, where its exons say otherwise.
STATED_SPAN = "stated_span"
# The phases that a file gave the parts of a CDS, where they contradict each other.
STATED_PHASE = "stated_phase"


def insdc_text(parts: Sequence[Part]) -> str:
    """Spell parts, which run from 5' to 3', as INSDC does."""
    if all(part.strand < 0 for part in parts):
        return f"complement({_joined_text([_range_text(part) for part in reversed(parts)])})"
    return _joined_text(
        [_range_text(one) if one.strand > 0 else f"complement({_range_text(one)})" for one in parts]
    )


def _range_text(part: Part) -> str:
    start, end, _ = part
    return str(end) if end - start == 1 else f"{start + 1}..{end}"


def _joined_text(texts: list[str]) -> str:
    return texts[0] if len(texts) == 1 else f"join({','.join(texts)})"


def _on_other_strand(parts: Sequence[Part]) -> list[Part]:
    return [Part(start, end, -strand) for start, end, strand in reversed(parts)]


def insdc_parts(text: str) -> list[Part]:
    """Read an INSDC location. Give nothing if it is not one.

    Biopython's parser refuses the negative positions that lifting can give.
    """
    levels: list[tuple[str, list[Part]]] = [("", [])]
    for token in _TOKEN.findall("".join(text.split())):
        if token.endswith("("):
            levels.append((token, []))
        elif token == ")" and len(levels) > 1:
            operator, parts = levels.pop()
            if operator == "complement(":
                parts = _on_other_strand(parts)
            levels[-1][1].extend(parts)
        elif found := _RANGE.fullmatch(token):
            begin, last = int(found[1]), int(found[2] or found[1])
            levels[-1][1].append(
                Part(min(begin, last) - 1, max(begin, last), -1 if begin > last else 1)
            )
        elif token != ",":
            return []
    return levels[0][1] if len(levels) == 1 else []


def move_positions(qualifiers: Qualifiers, move: Callable[[Location], Location | None]) -> None:
    """Do to each position in the qualifiers what ``move`` does to a location."""

    def moved_text(has_strand: bool, found: re.Match[str]) -> str:
        location = joined([span(*part) for part in insdc_parts(found[0])])
        if location is None or (parts := parts_of(move(location))) == parts_of(location):
            return found[0]
        return insdc_text(
            [Part(int(p.start), int(p.end), p.strand if has_strand else 1) for p in parts]
        )

    def moved_span(text: str) -> str:
        try:
            location = from_text(text)
        except ValueError:
            return text
        return text if location is None else to_text(move(location))

    for key, (pattern, has_strand) in _HOLDERS.items():
        if key in qualifiers:
            moved_one = partial(moved_text, has_strand)
            qualifiers[key] = [pattern.sub(moved_one, text) for text in qualifiers[key]]
    if STATED_SPAN in qualifiers:
        qualifiers[STATED_SPAN] = [moved_span(text) for text in qualifiers[STATED_SPAN]]


def positions_in(key: str, value: str) -> list[Part]:
    found = _HOLDERS[key][0].findall(value) if key in _HOLDERS else []
    return [part for text in found for part in insdc_parts(text)]
