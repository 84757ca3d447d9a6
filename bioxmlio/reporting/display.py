"""How results show in a notebook."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape

from .wording import printable

MOST_ROWS = 10
_LONGEST_CELL = 200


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
