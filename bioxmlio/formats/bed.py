"""Writes BED12: one line for each transcript, and one for each other feature.

It is read only to be compared.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from Bio.Seq import Seq
from Bio.SeqFeature import SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord

from ..genes.coding.exons import ExonChain, as_exons, fits
from ..genes.gene import report_parts, transcripts_in_order
from ..genes.matches import parts_of_match, spliced_location, subject_of
from ..genes.naming import plain_id, stated
from ..genes.record_genes import RecordGenes, genes_of_each
from ..genes.transcript import Transcript, own_feature, parts_of_transcript, shown_feature
from ..records.clipping import farthest_end, frame_of
from ..records.feature_types import describes_sequence
from ..records.features import NO_ID, label, new_feature, span
from ..records.locations import extent, is_plain, joined, local_parts, parts_of, to_text
from ..records.qualifier_positions import STATED_SPAN
from ..records.renaming import with_safe_names
from ..reporting.log import Log, kinds
from ..roundtrip.header import report_all_but_features
from ..streams.source import Input
from ..streams.target import Write

_SIGNS = {1: "+", -1: "-"}
_STRANDS = {"+": 1, "-": -1}
_HEADINGS = ("#", "track ", "browser ")
OPENING = rb"(?:(?:#|track |browser ).*\n)*[^\s<>#]+\t[0-9]+\t[0-9]+\s"


@dataclass
class _Line:
    """One feature. BED calls its parts blocks, and draws the CDS thick."""

    name: str
    parts: list[SimpleLocation]
    # The features that it stands for.
    features: list[SeqFeature]
    thick: SimpleLocation | None = None

    def text(self, sequence: str) -> str:
        blocks = _blocks(self.parts)
        start, end = blocks[0].start, blocks[-1].stop
        thick = (start, start) if self.thick is None else (self.thick.start, self.thick.end)
        strand = _SIGNS.get(self.parts[0].strand, ".")
        sizes = "".join(f"{len(block)}," for block in blocks)
        offsets = "".join(f"{block.start - start}," for block in blocks)
        columns = [sequence, start, end, self.name, 0, strand, *map(int, thick), 0, len(blocks)]
        return "\t".join(map(str, [*columns, sizes, offsets])) + "\n"


def _blocks(parts: list[SimpleLocation]) -> list[range]:
    """Blocks ascend, and may not overlap."""
    blocks: list[range] = []
    for start, end, _ in sorted(ExonChain.of(parts)):
        if blocks and start < blocks[-1].stop:
            blocks[-1] = range(blocks[-1].start, max(end, blocks[-1].stop))
        else:
            blocks.append(range(start, end))
    return blocks


def write(records: Iterable[SeqRecord], out: Write, log: Log) -> Iterator[int]:
    """Yield the number of lines of each record as it is written. They are sorted by start."""
    for genes in genes_of_each(records, log):
        lines = list(_lines(genes, log))
        lines.sort(key=lambda line: min(int(part.start) for part in line.parts))
        for line in lines:
            out(text := line.text(str(genes.record.id)))
            if log.is_declaring:
                log.declare_written(line.features, _features(text.rstrip("\n").split("\t"), ""))
        if features := genes.features:
            log.lose(kinds.BED_DETAILS, label(features[0]), len(features), of=features)
        report_parts(genes, log)
        if not lines:
            log.declare(kinds.NO_ROWS, genes.record)
        report_all_but_features(genes.record, log)
        yield len(lines)


def _lines(genes: RecordGenes, log: Log) -> Iterator[_Line]:
    for gene in genes.genes:
        if gene.feature is not None and not gene.transcripts:
            yield from _other_lines(gene.feature, gene.id, genes, log)
        for transcript in transcripts_in_order(gene, log):
            yield _transcript_line(transcript, log)
    transcript_ids = {transcript.id for transcript in genes.transcripts}
    for feature in genes.others():
        length = ExonChain.of_feature(feature).length
        if describes_sequence(feature) and length >= len(genes.record):
            log.lose(kinds.BED_WHOLE_SEQUENCE, label(feature), of=feature)
        else:
            name = stated(feature, "Name", "label")
            # TAIR gives a protein the name of its transcript.
            if not name or name in transcript_ids:
                name = genes.key(feature)
            name = subject_of(feature, genes) or name
            yield from _other_lines(feature, plain_id(name), genes, log)


def _transcript_line(transcript: Transcript, log: Log) -> _Line:
    cds = transcript.cds_feature
    stated = [one for one in (transcript.feature, cds, transcript.gene.feature) if one is not None]
    line = _Line(transcript.id, parts_of_transcript(transcript), stated)
    _report_open_ends(shown_feature(transcript) if cds is None else cds, transcript.id, log)
    if len(_blocks(line.parts)) < len(line.parts):
        log.lose(kinds.BED_OVERLAPS, line.name, of=own_feature(transcript))
    if cds is not None:
        parts = local_parts(cds.location)
        line.thick = _in_exons(cds, line, log)
        if frame_of(cds) or len(as_exons(parts)) < len(parts):
            log.lose(kinds.BED_FRAMES, line.name, of=cds)
    return line


def _in_exons(cds: SeqFeature, line: _Line, log: Log) -> SimpleLocation | None:
    """Give the span of what the exons hold of a CDS. BED cuts that span by the blocks."""
    exons, parts = ExonChain.of(line.parts), ExonChain.of_feature(cds)
    if fits(exons, parts) or exons.covers(parts):
        return extent(local_parts(cds.location))
    log.lose(kinds.BED_OUTSIDE_EXONS, line.name, of=cds)
    inside = [part.cut_to(exon.start, exon.end) for part in parts for exon in exons]
    return extent(ExonChain(part for part in inside if part.length > 0).locations())


def _other_lines(feature: SeqFeature, name: str, genes: RecordGenes, log: Log) -> Iterator[_Line]:
    _report_open_ends(feature, name, log)
    on_strand: dict[int | None, list[SimpleLocation]] = {}
    for part in spliced_location(feature, genes):
        on_strand.setdefault(part.strand, []).append(part)
    if len(on_strand) > 1:
        log.lose(kinds.BED_BOTH_STRANDS, name, of=feature)
    for parts in on_strand.values():
        if len(_blocks(parts)) < len(parts):
            log.lose(kinds.BED_OVERLAPS, name, of=feature)
        yield _Line(name, parts, [feature, *parts_of_match(feature, genes)])


def _report_open_ends(feature: SeqFeature, name: str, log: Log) -> None:
    if not all(map(is_plain, parts_of(feature.location))):
        log.lose(kinds.BED_OPEN_ENDS, name, of=feature)


def read(stream: Input) -> list[SeqRecord]:
    return _records(stream.lines(), stream.log)


def as_lines_show(records: list[SeqRecord], log: Log) -> list[SeqRecord]:
    """Give what ``read`` would make of their BED."""
    lines: list[str] = []
    list(write(with_safe_names(records, log), lines.append, log))
    return _records(lines, log)


def _records(lines: Iterable[str], log: Log) -> list[SeqRecord]:
    on_sequence: dict[str, list[SeqFeature]] = {}
    for number, line in enumerate(lines, 1):
        if line.strip() and not line.startswith(_HEADINGS):
            columns = line.rstrip("\n").split("\t")
            try:
                on_sequence.setdefault(columns[0], []).extend(_features(columns, str(number)))
            except ValueError as error:
                raise log.error(f"this is no line of BED: {error}", number) from None
    return [
        SeqRecord(Seq(None, farthest_end(features)), name, features=features)
        for name, features in on_sequence.items()
    ]


def _features(columns: list[str], key: str) -> list[SeqFeature]:
    """Give the blocks as a transcript, and the thick part as its CDS."""
    _, start_text, end_text, name, _, sign, thick_start, thick_end, _, _, sizes, offsets = [
        *columns,
        *[""] * 12,
    ][:12]
    start, end, strand = int(start_text), int(end_text), _STRANDS.get(sign)
    pairs = zip(_numbers(offsets) or [0], _numbers(sizes) or [end - start], strict=True)
    blocks = [span(start + offset, start + offset + size, strand) for offset, size in pairs]
    qualifiers = {"ID": [key], "Name": [name]}
    if blocks[-1].end != end or blocks[0].start != start:
        qualifiers[STATED_SPAN] = [to_text(span(start, end, strand))]
    features = [new_feature(joined(blocks[:: strand or 1]), "transcript", key, qualifiers)]
    if thick_start and thick_end and int(thick_start) < int(thick_end):
        thick = span(int(thick_start), int(thick_end), strand)
        features.append(new_feature(thick, "CDS", NO_ID, {"Parent": [key], "Name": [name]}))
    return features


def _numbers(text: str) -> list[int]:
    return [int(number) for number in text.split(",") if number.strip()]
