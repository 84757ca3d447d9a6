"""Draws a tree, with each tip's domain architecture beside it."""

from __future__ import annotations

from collections import Counter
from typing import Any

from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from ...errors import Log
from ...phylo.plain_trees import tip_label, walk
from .canvas import FAINT, INK, PALETTE, WIDTH, boxes, new_figure, put_text, short, text_inches

_ROW = 0.19  # inches
_FONT = 7.5
_MOST_TIPS = 1500
_MARGIN = 0.3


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


def draw(tree: Any, log: Log) -> Figure:
    clades = list(walk(tree.root))
    tips = [clade for clade in clades if not clade.clades]
    if not tips:
        raise log.error("the tree has no clades to draw")
    labelled = len(tips) <= _MOST_TIPS
    if not labelled:
        log.warn("tips were not labelled", f"there are {len(tips):,}, and room for {_MOST_TIPS:,}")
    architectures = [_architecture(tip) for tip in tips]
    has_domains = any(domains for _, domains in architectures)
    names = [short(tip_label(tip), 48) if labelled else "" for tip in tips]
    names_width = max(text_inches(name, _FONT) for name in names) + 0.2
    free = WIDTH - 2 * _MARGIN - names_width
    tree_width = free * (0.42 if has_domains else 1)
    depth = max(_ROW * len(tips), 0.8) if labelled else 20.0
    top, bottom = 0.5, 1.15 if has_domains else 0.6
    height = depth + top + bottom
    figure = new_figure(height)

    def panel(left: float, width: float) -> Any:
        axes = figure.add_axes((left / WIDTH, bottom / height, width / WIDTH, depth / height))
        axes.set(ylim=(len(tips) - 0.4, -0.6), yticks=[])
        axes.spines[["left", "right", "top"]].set_visible(False)
        axes.tick_params(labelsize=8)
        return axes

    _draw_branches(panel(_MARGIN, tree_width), clades, tips, names, tree_width)
    if has_domains:
        key = _draw_domains(
            panel(_MARGIN + tree_width + names_width, free - tree_width), architectures
        )
        legend = figure.legend(
            handles=key, loc="lower center", ncols=7, fontsize=_FONT, frameon=False
        )
        for text in legend.get_texts():
            text.set_parse_math(False)
    put_text(
        figure, _MARGIN / WIDTH, 1 - 0.25 / height, short(tree.name or "", 120), 10, weight="bold"
    )
    return figure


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
    lines = []
    for clade in reversed(clades):
        if clade.clades:
            rows = [y[id(child)] for child in clade.clades]
            y[id(clade)] = (rows[0] + rows[-1]) / 2
            lines.append([(x[id(clade)], rows[0]), (x[id(clade)], rows[-1])])
            lines += [[(x[id(clade)], y[id(c)]), (x[id(c)], y[id(c)])] for c in clade.clades]
    reach = max(x.values()) or 1.0
    axes.add_collection(LineCollection(lines, colors=INK, linewidths=0.8, clip_on=False))
    guides = [[(x[id(tip)], y[id(tip)]), (reach, y[id(tip)])] for tip in tips]
    axes.add_collection(LineCollection(guides, colors="#cccccc", linewidths=0.5, linestyles=":"))
    axes.set_xlim(0, reach)
    axes.set_xlabel("branch length" if measured else "depth", fontsize=8)
    for row, name in enumerate(names):
        if name:
            put_text(axes, reach * (1 + 0.06 / width), row, name, _FONT)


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
    return key + [Patch(color="#bbbbbb", label="others")] * (len(counts) > len(colours))
