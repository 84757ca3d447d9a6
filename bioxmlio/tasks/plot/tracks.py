"""Draws gene models, with tracks of evidence below them."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from Bio.SeqRecord import SeqRecord
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from ...genes.coding.exons import ExonChain
from ...genes.record_genes import RecordGenes
from ...records.clipping import placed_features
from ...records.features import annotations_of
from ...records.locations import Part
from ...reporting.log import Log
from .canvas import (
    FAINT,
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
from .shapes import Shape, tracks_of

Span = tuple[float, float]
_LEFT, _RIGHT, _TOP, _BOTTOM = 2.3, 0.3, 0.75, 0.55  # margins, in inches
_PLOT_WIDTH = WIDTH - _LEFT - _RIGHT
_MODEL_ROW, _EVIDENCE_ROW, _TRACK_GAP, _LEAST_TRACK = 0.27, 0.065, 0.1, 0.16
_FONT = 7
_SEE_THROUGH = "8c"  # the opacity, as the last digits of a colour
_MOST_MODEL_ROWS, _MOST_EVIDENCE_ROWS, _MOST_LABELS, _MOST_TRACKS = 60, 8, 400, 120
_COLOURS = {1: PALETTE[0], -1: PALETTE[1], 0: FAINT}


@dataclass
class _Glyph:
    """One transcript, match or other feature, as it is drawn."""

    name: str
    strand: int
    start: float
    end: float
    spans: list[Span]
    coding: list[Span]
    group: tuple[int, int]
    # Set once it has found room.
    row: int = 0
    label_start: float = 0


def _glyphs(shapes: list[Shape], *, is_named: bool = True) -> list[_Glyph]:
    """Give a glyph for each piece of each shape."""
    glyphs = []
    for shape in shapes:
        coding = ExonChain() if shape.cds is None else ExonChain.of_feature(shape.cds)
        name, pieces = short(shape.name) if is_named else "", shape.pieces()
        for number, (start, end, strand, parts) in enumerate(pieces):
            inside = [part for part in coding if len(pieces) == 1 or any(map(part.overlaps, parts))]
            group = id(shape.gene or shape), number
            glyphs.append(_Glyph(name, strand, start, end, _spans(parts), _spans(inside), group))
    return glyphs


def _spans(parts: list[Part]) -> list[Span]:
    return [(part.start, part.end) for part in parts]


def _tracks(record: SeqRecord) -> tuple[dict[str, list[_Glyph]], dict[str, list[_Glyph]]]:
    """Give the tracks of annotations, and those of evidence."""
    tracks = tracks_of(RecordGenes(record, placed_features(record, Log())))
    genes = _glyphs(tracks.genes)
    models = {
        "genes, + strand": [glyph for glyph in genes if glyph.strand >= 0],
        "genes, − strand": [glyph for glyph in genes if glyph.strand < 0],
        "other features": _glyphs(tracks.others),
    }
    evidence = {
        analysis: _glyphs(shapes, is_named=False) for analysis, shapes in tracks.evidence.items()
    }
    return models, evidence


class _Painter:
    """Collects shapes. x is in bases, and y in inches from the top."""

    def __init__(self, start: int, end: int, width: float) -> None:
        self.start, self.end = start, end
        self.per_inch = (end - start) / width
        self.height = 0.0
        self.shapes: list[list[Span]] = []
        self.colours: list[str] = []
        self.lines: list[list[Span]] = []
        self.labels: list[tuple[_Glyph, float]] = []
        self.titles: list[tuple[float, str]] = []
        self.rules: list[float] = []

    def _placed(self, glyphs: list[_Glyph], most: int, gap: float) -> list[_Glyph]:
        """Give those that have room a row. Isoforms stay together, one to a row."""
        groups: dict[object, list[_Glyph]] = {}
        for number, glyph in enumerate(glyphs):
            key = glyph.group if glyph.name or glyph.coding else -number - 1
            groups.setdefault(key, []).append(glyph)
        reached: list[float] = []
        placed = []
        for group in sorted(groups.values(), key=lambda some: min(one.start for one in some)):
            high = max(glyph.end for glyph in group)
            for glyph in group:
                width = text_inches(glyph.name, _FONT) * self.per_inch
                glyph.label_start = min(max(glyph.start, self.start), self.end - width)
                high = max(high, glyph.label_start + width)
            low = min(glyph.label_start for glyph in group)
            rows = range(most - len(group) + 1)
            row = next(
                (n for n in rows if all(edge <= low for edge in reached[n : n + len(group)])), None
            )
            if row is not None:
                reached[row : row + len(group)] = [high + gap * self.per_inch] * len(group)
                placed += [replace(glyph, row=row + n) for n, glyph in enumerate(group)]
        return placed

    def add_track(self, title: str, glyphs: list[_Glyph], *, evidence: bool) -> None:
        glyphs = [one for one in glyphs if one.end >= self.start and one.start < self.end]
        if not glyphs:
            return
        if len(glyphs) > _MOST_LABELS:
            glyphs = [replace(glyph, name="") for glyph in glyphs]
        most = _MOST_EVIDENCE_ROWS if evidence else _MOST_MODEL_ROWS
        placed = self._placed(glyphs, most, 0.03 if evidence else 0.12)
        step = _EVIDENCE_ROW if evidence else _MODEL_ROW
        self.rules.append(self.height)
        top = self.height + _TRACK_GAP / 2
        depth = step * (1 + max((glyph.row for glyph in placed), default=0))
        if depth < _LEAST_TRACK:
            top += (_LEAST_TRACK - depth) / 2
        for glyph in placed:
            y = top + step * (glyph.row + (0.5 if evidence else 0.72))
            self._add_glyph(glyph, y, evidence)
            if glyph.name:
                self.labels.append((glyph, y - 0.125))
        depth = max(depth, _LEAST_TRACK) + _TRACK_GAP
        note = f"\n({len(placed):,} of {len(glyphs):,} shown)" if len(placed) < len(glyphs) else ""
        self.titles.append((self.height + depth / 2, short(title, 38) + note))
        self.height += depth

    def _add_glyph(self, glyph: _Glyph, y: float, evidence: bool) -> None:
        colour = _COLOURS[glyph.strand]
        self.lines.append([(glyph.start, y), (glyph.end, y)])
        self._add_boxes(glyph.spans, y, 0.045 if evidence else 0.06, colour + _SEE_THROUGH)
        self._add_boxes(glyph.coding, y, 0.12, colour)
        if glyph.strand and not evidence:
            base = glyph.end if glyph.strand > 0 else glyph.start
            tip = base + glyph.strand * 0.05 * self.per_inch
            self.shapes.append([(base, y - 0.04), (tip, y), (base, y + 0.04)])
            self.colours.append(colour)

    def _add_boxes(self, spans: list[Span], y: float, height: float, colour: str) -> None:
        least = 0.008 * self.per_inch
        self.shapes += boxes([(low, max(high, low + least)) for low, high in spans], y, height)
        self.colours += [colour] * len(spans)

    def paint(self, axes: Any) -> None:
        axes.add_collection(LineCollection(self.lines, colors=FAINT, linewidths=0.5, zorder=1))
        shapes = PolyCollection(self.shapes, facecolors=self.colours, linewidths=0, zorder=2)
        axes.add_collection(shapes)
        for y in self.rules:
            axes.axhline(y, color="#dddddd", linewidth=0.6, zorder=0)
        for glyph, y in self.labels:
            put_text(axes, glyph.label_start, y, glyph.name, _FONT)
        for y, text in self.titles:
            put_text(axes, self.start - 0.08 * self.per_inch, y, text, _FONT, ha="right")


def draw(record: SeqRecord, start: int, end: int, axes: Any = None, origin: int = 0) -> Figure:
    """Draw a stretch. In a circle that was unrolled, positions begin again after ``origin``."""
    end = max(end, start + 1)
    painter = _Painter(start, end, _PLOT_WIDTH if axes is None else width_of(axes))
    models, evidence = _tracks(record)
    for title, glyphs in models.items():
        painter.add_track(title, glyphs, evidence=False)
    for title, glyphs in list(evidence.items())[:_MOST_TRACKS]:
        painter.add_track(title, glyphs, evidence=True)
    depth = max(painter.height, 0.5)
    height = depth + _TOP + _BOTTOM
    is_own_figure = axes is None
    if is_own_figure:
        frame = _LEFT / WIDTH, _BOTTOM / height, _PLOT_WIDTH / WIDTH, depth / height
        axes = new_figure(height).add_axes(frame)
    figure = figure_of(axes)
    painter.paint(axes)
    axes.set(xlim=(start, end), ylim=(depth, 0), yticks=[])
    axes.xaxis.set_major_locator(MaxNLocator(8, integer=True))
    axes.xaxis.set_major_formatter(lambda x, _: f"{x - origin if x > origin else x:,.0f}")
    axes.tick_params(labelsize=8, top=is_own_figure, labeltop=is_own_figure)
    axes.set_xlabel(f"position on {short(record.id, 80)}", fontsize=8, parse_math=False)
    axes.spines[["left", "right"]].set_visible(False)
    if not is_own_figure:
        return figure
    title = short(", ".join(filter(None, (record.id, annotations_of(record).get("organism")))), 70)
    if len(evidence) > _MOST_TRACKS:
        title += f" (first {_MOST_TRACKS} of {len(evidence)} analyses)"
    put_text(figure, _LEFT / WIDTH, 1 - 0.22 / height, title, 10, weight="bold")
    key = [
        Patch(color=_COLOURS[1], label="+ strand"),
        Patch(color=_COLOURS[-1], label="− strand"),
        Patch(color="#555555", label="coding (thick)"),
    ]
    figure.legend(handles=key, loc="upper right", ncols=3, fontsize=7, frameon=False)
    return figure
