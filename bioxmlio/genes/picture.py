"""A gene as a notebook shows it: a table of its transcripts, and their picture."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..records.features import Location
from ..records.locations import local_parts
from ..reporting.display import MOST_ROWS, as_text, html_table
from .table import row_of, strand_sign

if TYPE_CHECKING:
    from .gene import Gene

_COLUMNS = ("transcript_id", "biotype", "exons", "transcript_length", "protein_length", "verdict")
# In pixels.
_WIDTH, _MARGIN, _ROW, _THIN, _THICK = 600, 10, 34, 6, 12
_COLOURS = {"+": "#4477AA", "-": "#EE6677", ".": "#888888"}


def place_of(gene: Gene) -> str:
    """Positions count from 1."""
    parts = local_parts(gene.location)
    low, high = min(int(one.start) for one in parts), max(int(one.end) for one in parts)
    return f"{gene.sequence_id}:{low + 1:,}..{high:,} ({strand_sign(parts)})"


def gene_html(gene: Gene) -> str:
    transcripts = gene.transcripts
    rows = [row_of(transcript) for transcript in transcripts[:MOST_ROWS]]
    name = gene.id if gene.name in (None, gene.id) else f"{gene.name} ({gene.id})"
    caption = f"{name}, {gene.biotype}, at {place_of(gene)}"
    cells = [[row[column] for column in _COLUMNS] for row in rows]
    return html_table(caption, _COLUMNS, cells, len(transcripts)) + _picture(gene)


def _picture(gene: Gene) -> str:
    """Exons are boxes, and thick where they code. Positions rise from left to right."""
    models = [(one.id, one.location, one.cds) for one in gene.transcripts[:MOST_ROWS]]
    models = models or [(gene.id, gene.location, None)]
    parts = [part for _, exons, cds in models for part in local_parts(exons) + local_parts(cds)]
    low, high = min(int(one.start) for one in parts), max(int(one.end) for one in parts)
    scale = (_WIDTH - 2 * _MARGIN) / max(high - low, 1)

    def stretches(location: Location | None) -> list[tuple[float, float]]:
        ends = [(int(part.start) - low, int(part.end) - low) for part in local_parts(location)]
        return [(_MARGIN + start * scale, _MARGIN + end * scale) for start, end in ends]

    shapes = []
    for number, (name, exons, cds) in enumerate(models):
        y, sign = _ROW * (number + 1) - _THICK, strand_sign(local_parts(exons))
        ends = [end for pair in stretches(exons) for end in pair]
        shapes.append(f'<path d="M{min(ends):.1f} {y}H{max(ends):.1f}" stroke="#888888"/>')
        for location, height in ((exons, _THIN), (cds, _THICK)):
            shapes += [
                f'<rect x="{left:.1f}" y="{y - height // 2}" width="{max(right - left, 1):.1f}" '
                f'height="{height}" fill="{_COLOURS[sign]}"/>'
                for left, right in stretches(location)
            ]
        title = {"+": f"{name} →", "-": f"← {name}", ".": name}[sign]
        shapes.append(f'<text x="{_MARGIN}" y="{y - 10}">{as_text(title)}</text>')
    bottom = _ROW * len(models) + 10
    shapes.append(f'<text x="{_MARGIN}" y="{bottom}">{low + 1:,}</text>')
    shapes.append(f'<text x="{_WIDTH - _MARGIN}" y="{bottom}" text-anchor="end">{high:,}</text>')
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" class="tex2jax_ignore mathjax_ignore" '
        f'width="{_WIDTH}" viewBox="0 0 {_WIDTH} {bottom + 4}" style="max-width:100%" '
        f'font-size="11" font-family="sans-serif" fill="currentColor">{"".join(shapes)}</svg>'
    )
