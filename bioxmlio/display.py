"""How results show in a notebook, and when a record is printed."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from copy import deepcopy
from html import escape
from typing import Any

from .wording import counted, printable

MOST_ROWS = 10
_LONGEST_CELL = 200
_LONGEST_ANNOTATION = 150


def as_text(value: object) -> str:
    if value is None:
        return ""
    text = f"{value:,}" if type(value) is int else printable(value, _LONGEST_CELL)
    return escape(text)


def html_table(
    caption: str, headings: Sequence[str], rows: Iterable[Sequence[object]], total: int = 0
) -> str:
    """``total`` counts all the rows, if only the first are given."""

    def line(tag: str, cells: Sequence[object]) -> str:
        pieces = [f'<{tag} style="text-align:left">{as_text(cell)}</{tag}>' for cell in cells]
        return f"<tr>{''.join(pieces)}</tr>"

    body = [line("td", row) for row in rows]
    if total > len(body):
        more = f"and {total - len(body):,} more"
        body.append(f'<tr><td colspan="{len(headings)}" style="text-align:left">{more}</td></tr>')
    head = f"<thead>{line('th', headings)}</thead>" if body else ""
    title = f'<caption style="caption-side:top;text-align:left">{as_text(caption)}</caption>'
    # These classes keep Jupyter from taking dollar signs for mathematics.
    opening = '<table class="tex2jax_ignore mathjax_ignore" style="min-width:30em">'
    return f"{opening}{title}{head}<tbody>{''.join(body)}</tbody></table>"


def _in_brief(collection: Any, kind: str) -> str:
    whole = repr(collection)
    if len(whole) <= _LONGEST_ANNOTATION:
        return whole
    return f"<{kind} of {counted(len(collection), 'item')}>"


class BriefDict(dict[str, Any]):
    """A dict whose ``str``, which Biopython prints, is short. It is pickled as a plain one."""

    def __str__(self) -> str:
        return _in_brief(self, "dict")

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)

    def __deepcopy__(self, memo: dict[int, Any]) -> BriefDict:
        return BriefDict({key: deepcopy(value, memo) for key, value in self.items()})


class BriefList(list[Any]):
    """The same for a list."""

    def __str__(self) -> str:
        return _in_brief(self, "list")

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (list(self),)

    def __deepcopy__(self, memo: dict[int, Any]) -> BriefList:
        return BriefList(deepcopy(item, memo) for item in self)


def make_brief(annotations: dict[str, Any]) -> None:
    """A plain list of texts, such as Biopython's ``taxonomy``, prints as it always does."""
    for key, value in annotations.items():
        if type(value) is dict:
            annotations[key] = BriefDict(value)
        elif type(value) is list and value and isinstance(value[0], dict):
            annotations[key] = BriefList(value)
