"""What both pictures share: sizes, and labels that are measured and stay plain text."""

from __future__ import annotations

import io
from functools import lru_cache
from typing import Any

from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.textpath import text_to_path

from ...reporting.wording import printable

WIDTH = 12.0  # inches
DPI = 130
INK = "#222222"
FAINT = "#888888"
# Twelve colours that can be told apart, after Paul Tol's schemes.
PALETTE = """#4477AA #EE6677 #228833 #CCBB44 #66CCEE #AA3377 #EE7733 #009988 #332288 #999933 #FFAABB
    #774411""".split()


class _ShownFigure(Figure):
    """A notebook shows a plain figure only after pyplot has been used."""

    def _repr_png_(self) -> bytes:
        return picture(self, "png", None)


def new_figure(height: float) -> Figure:
    return _ShownFigure(figsize=(WIDTH, height), dpi=DPI, facecolor="white")


def figure_of(axes: Any) -> Figure:
    """Axes may lie in a part of a figure, which knows the whole."""
    figure: Figure = axes.figure.figure
    return figure


def width_of(axes: Any) -> float:
    """In inches."""
    return float(axes.bbox.width / figure_of(axes).dpi)


def short(text: object, width: int = 36) -> str:
    return _drawable(printable(text, width))


def _drawable(text: str) -> str:
    """Put a box for each letter that the fonts lack. Matplotlib would warn of every one."""
    if text.isascii():
        return text
    families = FontProperties().get_family()
    fonts = [get_font(findfont(FontProperties(family=[name]))) for name in families]
    return "".join(
        letter
        if letter.isascii() or any(font.get_char_index(ord(letter)) for font in fonts)
        else "□"
        for letter in text
    )


def picture(figure: Figure, kind: str, metadata: dict[str, None] | None) -> bytes:
    with io.BytesIO() as drawn:
        figure.savefig(drawn, format=kind, metadata=metadata)
        return drawn.getvalue()


@lru_cache(maxsize=4096)
def _letter_inches(letter: str) -> float:
    font = FontProperties(size=100)
    both, _, _ = text_to_path.get_text_width_height_descent(f"|{letter}|", font, False)
    bars, _, _ = text_to_path.get_text_width_height_descent("||", font, False)
    return float(both - bars) / 7200


def text_inches(text: str, size: float) -> float:
    return 1.08 * size * sum(map(_letter_inches, text))


def put_text(axes: Any, x: float, y: float, text: str, size: float, **style: Any) -> None:
    """Dollar signs in a name are not mathematics."""
    style = {"va": "center", "color": INK, **style}
    axes.text(x, y, text, fontsize=size, parse_math=False, usetex=False, **style)


def boxes(
    spans: list[tuple[float, float]], y: float, height: float
) -> list[list[tuple[float, float]]]:
    top, bottom = y - height / 2, y + height / 2
    return [[(low, top), (high, top), (high, bottom), (low, bottom)] for low, high in spans]
