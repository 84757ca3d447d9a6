"""Finds names that have moved from one gene or isoform to another."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ...errors import Log
from ...streams.ascii_text import flat_text
from .items import MODEL_ROLES, Item

_KEYS = ("Name", "gene", "locus_tag", "standard_name", "product", "transcript_id", "protein_id")


def plain_name(name: str) -> str:
    """Spell a name as every format can."""
    return "".join(flat_text(name, Log()).split())


def moved_names(pairs: Sequence[tuple[Item, Item]]) -> Iterator[tuple[Item, str]]:
    """Yield each item of the first file whose name another one has in the second, with the words.

    A name that only one file has is no difference, nor is one that several features share.
    """
    models = [pair for pair in pairs if pair[0].role in MODEL_ROLES]
    changed = [pair for pair in models if _all_names(pair[0]) != _all_names(pair[1])]
    if not changed:
        return
    told = set()
    # A format may have a name under another key, so the last try takes all keys together.
    for keys in [*([key] for key in _KEYS), _KEYS]:
        ours, theirs = (_only_bearers([pair[side] for pair in models], keys) for side in (0, 1))
        for (role, name), number in ours.items():
            other = theirs.get((role, name))
            if number is not None and other is not None and number != other and number not in told:
                told.add(number)
                place = models[other][1].place_text
                yield (
                    models[number][0],
                    f"its name {name} is that of the one at {place} in the second",
                )


def _all_names(item: Item) -> list[object]:
    return [item.feature.qualifiers.get(key) for key in _KEYS]


def _only_bearers(items: list[Item], keys: Sequence[str]) -> dict[tuple[str, str], int | None]:
    """Map a role and a name to the number of the item that has them, or ``None`` if several do."""
    bearers: dict[tuple[str, str], int | None] = {}
    for number, item in enumerate(items):
        for key in keys:
            for name in filter(None, map(plain_name, item.feature.qualifiers.get(key, ()))):
                if bearers.setdefault((item.role, name), number) != number:
                    bearers[item.role, name] = None
    return bearers
