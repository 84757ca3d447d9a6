"""Draws a tree, with each tip's domain architecture beside it."""

from __future__ import annotations

import math
import re
from collections import Counter
from typing import Any, NamedTuple

from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from ...phylo.annotations import colour_text
from ...phylo.comments import FIGTREE_COLOUR
from ...phylo.plain_trees import tip_label, walk
from ...phylo.supports import best_supports
from ...reporting.log import Log, kinds
from .canvas import (
    FAINT,
    INK,
    PALETTE,
    WIDTH,
    boxes,
    figure_of,
    new_figure,
    put_text,
    short,
    text_inches,
    width_of,
)

_ROW = 0.19  # inches
_FONT = 7.5
_MOST_TIPS = 1500
_MARGIN = 0.3
_THINNEST, _THIN, _THICKEST = 0.3, 0.8, 6.0  # points
_DUPLICATION, _SUPPORT = "#CC3311", "#225599"


def _architecture(clade: Any) -> tuple[int, list[Any]]:
    for sequence in clade.sequences:
        if sequence.domain_architecture and sequence.domain_architecture.domains:
            domains = [
                d for d in sequence.domain_architecture.domains if None not in (d.start, d.end)
            ]
            return max(
                [sequence.domain_architecture.length or 0, *(d.end for d in domains)]
            ), domains
    return 0, []


class _Fork(NamedTuple):
    """An inner clade, and where it is drawn."""

    clade: Any
    x: float
    y: float


def draw(tree: Any, log: Log, axes: Any = None) -> Figure:
    clades = list(walk(tree.root))
    tips = [clade for clade in clades if not clade.clades]
    if not tips:
        raise log.error("the tree has no clades to draw")
    labelled = len(tips) <= _MOST_TIPS
    if not labelled:
        log.warn(kinds.UNLABELLED_TIPS, f"there are {len(tips):,}, and room for {_MOST_TIPS:,}")
    architectures = [_architecture(tip) for tip in tips]
    has_domains = any(domains for _, domains in architectures)
    names = [short(tip_label(tip), 48) if labelled else "" for tip in tips]
    names_width = max(text_inches(name, _FONT) for name in names) + 0.2
    width = WIDTH - 2 * _MARGIN if axes is None else width_of(axes)
    free = max(width - names_width, width / 4)
    tree_width = free * (0.42 if has_domains else 1)
    is_own_figure = axes is None
    if is_own_figure:
        depth = max(_ROW * len(tips), 0.8) if labelled else 20.0
        axes = _new_axes(tree.name or "", depth, bottom=1.15 if has_domains else 0.6)
    _draw_branches(_as_panel(axes, len(tips)), clades, tips, names, tree_width)
    # The names and the domains stand to the right of the branches.
    reach = axes.get_xlim()[1]
    ticks = [tick for tick in axes.get_xticks() if 0 <= tick <= reach]
    axes.set(xticks=ticks, xlim=(0, reach * width / tree_width))
    axes.spines["bottom"].set_bounds(0, reach)
    axes.xaxis.label.set_x(tree_width / width / 2)
    if has_domains:
        share = (free - tree_width) / width
        if is_own_figure:
            _, bottom, whole, height = axes.get_position().bounds
            left = axes.get_position().x1 - share * whole
            beside = axes.figure.add_axes((left, bottom, share * whole, height))
        else:
            beside = axes.inset_axes((1 - share, 0, share, 1))
        key = _draw_domains(_as_panel(beside, len(tips)), architectures)
        legend = axes.figure.legend(
            handles=key, loc="lower center", ncols=7, fontsize=_FONT, frameon=False
        )
        for text in legend.get_texts():
            text.set_parse_math(False)
    return figure_of(axes)


def _new_axes(title: str, depth: float, bottom: float) -> Any:
    height = depth + 0.5 + bottom
    figure, left = new_figure(height), _MARGIN / WIDTH
    put_text(figure, left, 1 - 0.25 / height, short(title, 120), 10, weight="bold")
    return figure.add_axes((left, bottom / height, 1 - 2 * left, depth / height))


def _as_panel(axes: Any, tips: int) -> Any:
    axes.set(ylim=(tips - 0.4, -0.6), yticks=[])
    axes.spines[["left", "right", "top"]].set_visible(False)
    axes.tick_params(labelsize=8)
    return axes


def _styles(clades: list[Any]) -> dict[int, tuple[str, float]]:
    """A colour or a width holds for all below it, until another is given."""
    widest = max((one.width for one in clades if one.width and math.isfinite(one.width)), default=1)
    scale = min(_THIN, _THICKEST / widest) if widest > 0 else _THIN
    styles = {id(clades[0]): (INK, _THIN)}
    for clade in clades:
        colour, width = styles[id(clade)]
        figtree = [one.value for one in clade.properties if one.ref == FIGTREE_COLOUR]
        if clade.color is not None:
            figtree = [colour_text(clade.color)]
        colour = next((one for one in figtree if re.fullmatch("#[0-9A-Fa-f]{6}", str(one))), colour)
        if clade.width is not None and math.isfinite(clade.width):
            width = max(clade.width * scale, _THINNEST)
        styles.update((id(one), (colour, width)) for one in (clade, *clade.clades))
    return styles


def _draw_branches(
    axes: Any, clades: list[Any], tips: list[Any], names: list[str], width: float
) -> None:
    measured = any(clade.branch_length for clade in clades[1:])
    x = {id(clades[0]): 0.0}
    for clade in clades:
        for child in clade.clades:
            length = (child.branch_length or 0) if measured else 1
            x[id(child)] = x[id(clade)] + (length if 0 < length < 1e300 else 0)
    y = {id(tip): float(number) for number, tip in enumerate(tips)}
    lines, owners = [], []
    for clade in [one for one in reversed(clades) if one.clades]:
        middle = y[id(clade)] = (y[id(clade.clades[0])] + y[id(clade.clades[-1])]) / 2
        for child in clade.clades:
            lines.append(
                [(x[id(clade)], middle), (x[id(clade)], y[id(child)]), (x[id(child)], y[id(child)])]
            )
            owners.append(child)
    styles = _styles(clades)
    colours, widths = ([styles[id(one)][n] for one in owners] for n in (0, 1))
    reach = max(x.values()) or 1.0
    axes.add_collection(LineCollection(lines, colors=colours, linewidths=widths, clip_on=False))
    guides = [[(x[id(tip)], y[id(tip)]), (reach, y[id(tip)])] for tip in tips]
    axes.add_collection(LineCollection(guides, colors="#cccccc", linewidths=0.5, linestyles=":"))
    axes.set_xlim(0, reach)
    axes.set_xlabel("branch length" if measured else "depth", fontsize=8)
    for row, name in enumerate(names):
        if name:
            put_text(axes, reach * (1 + 0.06 / width), row, name, _FONT)
    places = [_Fork(clade, x[id(clade)], y[id(clade)]) for clade in clades if clade.clades]
    key = _draw_duplications(axes, places)
    if any(names):
        key += _draw_supports(axes, places, reach / width)
        _draw_inner_names(axes, places, reach / width)
    put_text(axes, reach, -0.6, "     ".join(key), _FONT, ha="right", va="bottom")


def _draw_duplications(axes: Any, places: list[_Fork]) -> list[str]:
    """Give the words for the key."""
    forks = [one for one in places if one.clade.events and one.clade.events.duplications]
    if not forks:
        return []
    x, y = [one.x for one in forks], [one.y for one in forks]
    axes.scatter(x, y, s=18, marker="s", color=_DUPLICATION, zorder=3, clip_on=False)
    return ["red square: duplication"]


def _draw_inner_names(axes: Any, places: list[_Fork], per_inch: float) -> None:
    """A name ends above its clade's branch. If that is too short, it stands inside the clade."""
    for clade, x, y in places:
        if name := short(clade.name or "", 24):
            if x > (text_inches(name, _FONT - 1) + 0.03 - _MARGIN) * per_inch:
                put_text(axes, x - 0.03 * per_inch, y - 0.38, name, _FONT - 1, ha="right")
            else:
                put_text(axes, x + 0.045 * per_inch, y - 0.38, name, _FONT - 1)


def _rounded(support: Any) -> str:
    number = float(support)
    return f"{number:.0f}" if abs(number) >= 100 else f"{number:.{2 if abs(number) < 1 else 3}g}"


def _draw_supports(axes: Any, places: list[_Fork], per_inch: float) -> list[str]:
    """A support stands just inside its clade, where no branch but a middle child's can be."""
    kinds: dict[str, None] = {}
    for clade, x, y in places:
        if best := best_supports(clade):
            kind = "support" if best[0].type in (None, "unknown") else best[0].type
            kinds[short(kind, 24)] = None
            text = "/".join(map(_rounded, best[:3]))
            put_text(axes, x + 0.045 * per_inch, y, text, _FONT - 1.5, color=_SUPPORT)
    return [f"blue number: {', '.join(list(kinds)[:3])}"] if kinds else []


def _draw_domains(axes: Any, architectures: list[tuple[int, list[Any]]]) -> list[Patch]:
    counts = Counter(domain.value for _, domains in architectures for domain in domains)
    colours = dict(zip((name for name, _ in counts.most_common()), PALETTE, strict=False))
    backbones = [
        [(0, row), (length, row)] for row, (length, _) in enumerate(architectures) if length
    ]
    axes.add_collection(LineCollection(backbones, colors=FAINT, linewidths=0.8, zorder=1))
    shapes, faces = [], []
    for row, (_, domains) in enumerate(architectures):
        shapes += boxes([(domain.start, domain.end) for domain in domains], row, 0.66)
        faces += [colours.get(domain.value, "#bbbbbb") for domain in domains]
    axes.add_collection(
        PolyCollection(shapes, facecolors=faces, edgecolors="white", linewidths=0.3, zorder=2)
    )
    axes.set_xlim(0, max(length for length, _ in architectures) or 1)
    axes.set_xlabel("residue", fontsize=8)
    key = [Patch(color=colour, label=" " + short(name, 22)) for name, colour in colours.items()]
    if len(counts) > len(colours):
        key.append(Patch(color="#bbbbbb", label="others"))
    return key
