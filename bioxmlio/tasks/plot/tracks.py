"""Draws gene models, with tracks of evidence below them."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from Bio.SeqFeature import SeqFeature
from Bio.SeqRecord import SeqRecord
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from ...genes.graph import FeatureGraph
from ...records.feature_types import EXONS, GENES, MATCHES, TRANSCRIPTS
from ...records.features import annotations_of, first, label, with_string_lists
from ...records.locations import local_parts, parts_of
from .canvas import FAINT, PALETTE, WIDTH, boxes, new_figure, put_text, short, text_inches

Span = tuple[float, float]
_LEFT, _RIGHT, _TOP, _BOTTOM = 2.3, 0.3, 0.75, 0.55  # margins, in inches
_PLOT_WIDTH = WIDTH - _LEFT - _RIGHT
_MODEL_ROW, _EVIDENCE_ROW, _TRACK_GAP, _LEAST_TRACK = 0.27, 0.065, 0.1, 0.16
_FONT = 7
_MOST_MODEL_ROWS, _MOST_EVIDENCE_ROWS, _MOST_LABELS, _MOST_TRACKS = 60, 8, 400, 120
_COLOURS = {1: PALETTE[0], -1: PALETTE[1], 0: FAINT}


@dataclass
class _Glyph:
    name: str
    strand: int
    spans: list[Span]
    coding: list[Span] = field(default_factory=list)
    group: int = 0

    @property
    def start(self) -> float:
        return min(low for low, _ in self.spans)

    @property
    def end(self) -> float:
        return max(high for _, high in self.spans)


def _spans(features: list[SeqFeature]) -> list[Span]:
    return [
        (int(part.start), int(part.end)) for one in features for part in local_parts(one.location)
    ]


def _strand(feature: SeqFeature) -> int:
    return 0 if feature.location is None else feature.location.strand or 0


def _tracks(record: SeqRecord) -> tuple[dict[str, list[_Glyph]], dict[str, list[_Glyph]]]:
    """Give the tracks of annotations, and those of evidence."""
    located = [with_string_lists(one) for one in record.features if local_parts(one.location)]
    graph = FeatureGraph(SeqRecord(None, features=located))
    models: dict[str, list[_Glyph]] = {
        "genes, + strand": [],
        "genes, − strand": [],
        "other features": [],
    }
    evidence: dict[str, list[_Glyph]] = {}
    for number, root in enumerate(graph.roots()):
        strand = _strand(root)
        if root.type in MATCHES:
            words = [first(root.qualifiers, key) for key in ("program", "database")]
            title = " ".join(filter(None, words))
            parts = _spans(graph.descendants(root, "match_part") or [root])
            evidence.setdefault(title or first(root.qualifiers, "source", "matches"), []).append(
                _Glyph("", strand, parts)
            )
        elif root.type in GENES | TRANSCRIPTS | {"CDS"}:
            title = "genes, − strand" if strand < 0 else "genes, + strand"
            models[title] += _isoforms(root, graph, number)
        elif root.type != "source" and sum(map(len, parts_of(root.location))) < len(record):
            name = label(root) if "Name" in root.qualifiers else root.type
            models["other features"].append(
                _Glyph(short(name), strand, _spans([root]), group=number)
            )
    return models, evidence


def _isoforms(root: SeqFeature, graph: FeatureGraph, group: int) -> list[_Glyph]:
    below = [one for one in graph.children(root) if one.type in TRANSCRIPTS or one.type == "CDS"]
    glyphs = []
    for feature in below if root.type in GENES and below else [root]:
        exons = [one for one in graph.children(feature) if one.type in EXONS]
        spans = _spans(exons if len(parts_of(feature.location)) == 1 and exons else [feature])
        coding = [feature] if feature.type == "CDS" else graph.children(feature, "CDS")
        for cds in coding or [feature]:
            name = label(cds if len(coding) > 1 else feature)
            thick = _spans([cds]) if coding else []
            thin = _around_coding(spans, _spans(exons), thick)
            glyphs.append(_Glyph(short(name), _strand(feature), thin, thick, group))
    return glyphs


def _around_coding(chain: list[Span], exons: list[Span], coding: list[Span]) -> list[Span]:
    """A merged transcript has several chains of exons. Take the one that this CDS uses."""
    for low, high in coding:
        if not any(start <= low and high <= end for start, end in chain):
            own = next((one for one in exons if one[0] <= low and high <= one[1]), (low, high))
            chain = [own, *(one for one in chain if one[1] <= own[0] or one[0] >= own[1])]
    return chain


class _Painter:
    """Collects shapes. x is in bases, and y in inches from the top."""

    def __init__(self, start: int, end: int) -> None:
        self.start, self.end = start, end
        self.per_inch = (end - start) / _PLOT_WIDTH
        self.height = 0.0
        self.shapes: list[tuple[list[Span], str, float]] = []
        self.lines: list[list[Span]] = []
        self.labels: list[tuple[float, float, str]] = []
        self.titles: list[tuple[float, str]] = []
        self.rules: list[float] = []

    def _rows(
        self, glyphs: list[_Glyph], most: int, gap: float
    ) -> tuple[list[tuple[_Glyph, int, float]], int]:
        """Give each glyph a row and its label a place. Isoforms stay together, one to a row."""
        groups: dict[int, list[_Glyph]] = {}
        for number, glyph in enumerate(glyphs):
            groups.setdefault(
                glyph.group if glyph.name or glyph.coding else -number - 1, []
            ).append(glyph)
        reached: list[float] = []
        placed = []
        hidden = 0
        for group in sorted(groups.values(), key=lambda some: min(one.start for one in some)):
            widths = [text_inches(one.name, _FONT) * self.per_inch for one in group]
            lefts = [
                min(max(g.start, self.start), self.end - w)
                for g, w in zip(group, widths, strict=True)
            ]
            low = min(lefts)
            high = max(max(g.end, x + w) for g, x, w in zip(group, lefts, widths, strict=True))
            rows = range(most - len(group) + 1)
            row = next(
                (n for n in rows if all(edge <= low for edge in reached[n : n + len(group)])), None
            )
            if row is None:
                hidden += len(group)
                continue
            reached[row : row + len(group)] = [high + gap * self.per_inch] * len(group)
            placed += [(one, row + n, lefts[n]) for n, one in enumerate(group)]
        return placed, hidden

    def add_track(self, title: str, glyphs: list[_Glyph], *, evidence: bool) -> None:
        glyphs = [one for one in glyphs if one.end >= self.start and one.start < self.end]
        if not glyphs:
            return
        for glyph in glyphs if len(glyphs) > _MOST_LABELS else ():
            glyph.name = ""
        most = _MOST_EVIDENCE_ROWS if evidence else _MOST_MODEL_ROWS
        placed, hidden = self._rows(glyphs, most, 0.03 if evidence else 0.12)
        step = _EVIDENCE_ROW if evidence else _MODEL_ROW
        self.rules.append(self.height)
        top = self.height + _TRACK_GAP / 2
        depth = step * (1 + max((row for _, row, _ in placed), default=0))
        if depth < _LEAST_TRACK:
            top += (_LEAST_TRACK - depth) / 2
        for glyph, row, left in placed:
            y = top + step * (row + (0.5 if evidence else 0.72))
            self._add_glyph(glyph, y, evidence)
            if glyph.name:
                self.labels.append((left, y - 0.125, glyph.name))
        depth = max(depth, _LEAST_TRACK) + _TRACK_GAP
        note = f"\n({len(placed):,} of {len(glyphs):,} shown)" if hidden else ""
        self.titles.append((self.height + depth / 2, short(title, 38) + note))
        self.height += depth

    def _add_glyph(self, glyph: _Glyph, y: float, evidence: bool) -> None:
        colour = _COLOURS[glyph.strand]
        least = 0.008 * self.per_inch
        self.lines.append([(glyph.start, y), (glyph.end, y)])
        for spans, height, alpha in (
            (glyph.spans, 0.045 if evidence else 0.06, 0.55),
            (glyph.coding, 0.12, 1),
        ):
            visible = [(low, max(high, low + least)) for low, high in spans]
            self.shapes += [(box, colour, alpha) for box in boxes(visible, y, height)]
        if glyph.strand and not evidence:
            base = glyph.end if glyph.strand > 0 else glyph.start
            tip = base + glyph.strand * 0.05 * self.per_inch
            self.shapes.append(([(base, y - 0.04), (tip, y), (base, y + 0.04)], colour, 1))

    def paint(self, axes: Any) -> None:
        axes.add_collection(LineCollection(self.lines, colors=FAINT, linewidths=0.5, zorder=1))
        faces = [f"{colour}{int(255 * alpha):02x}" for _, colour, alpha in self.shapes]
        corners = [shape for shape, _, _ in self.shapes]
        axes.add_collection(PolyCollection(corners, facecolors=faces, linewidths=0, zorder=2))
        for y in self.rules:
            axes.axhline(y, color="#dddddd", linewidth=0.6, zorder=0)
        for x, y, text in self.labels:
            put_text(axes, x, y, text, _FONT)
        for y, text in self.titles:
            put_text(axes, self.start - 0.08 * self.per_inch, y, text, _FONT, ha="right")


def draw(record: SeqRecord, start: int, end: int) -> Figure:
    end = max(end, start + 1)
    painter = _Painter(start, end)
    models, evidence = _tracks(record)
    for title, glyphs in models.items():
        painter.add_track(title, glyphs, evidence=False)
    for title, glyphs in list(evidence.items())[:_MOST_TRACKS]:
        painter.add_track(title, glyphs, evidence=True)
    depth = max(painter.height, 0.5)
    height = depth + _TOP + _BOTTOM
    figure = new_figure(height)
    axes = figure.add_axes((_LEFT / WIDTH, _BOTTOM / height, _PLOT_WIDTH / WIDTH, depth / height))
    painter.paint(axes)
    axes.set(xlim=(start, end), ylim=(depth, 0), yticks=[])
    axes.xaxis.set_major_locator(MaxNLocator(8, integer=True))
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    axes.tick_params(labelsize=8, top=True, labeltop=True)
    axes.set_xlabel(f"position on {short(record.id, 80)}", fontsize=8, parse_math=False)
    axes.spines[["left", "right"]].set_visible(False)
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
