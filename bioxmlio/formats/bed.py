"""Writes BED12: one line for each transcript, and one for each other feature."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from Bio.SeqFeature import SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord

from ..errors import Log
from ..genes.coding.exons import ExonChain, as_exons
from ..genes.gene import transcripts_in_order
from ..genes.matches import spliced_location, subject_of
from ..genes.naming import plain_id, stated
from ..genes.record_genes import RecordGenes, genes_of_each
from ..genes.transcript import Transcript, parts_of_transcript, shown_feature
from ..records.clipping import frame_of
from ..records.feature_types import describes_sequence
from ..records.features import label
from ..records.locations import extent, is_plain, local_parts, parts_of
from ..roundtrip.header import report_all_but_features
from ..streams.target import Write

_SIGNS = {1: "+", -1: "-"}


@dataclass
class _Line:
    """One feature. BED calls its parts blocks, and draws the CDS thick."""

    name: str
    parts: list[SimpleLocation]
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
            out(line.text(str(genes.record.id)))
        if genes.features:
            kind = "the types, links and qualifiers of features, for which BED has no columns"
            log.lose(kind, label(genes.features[0]), len(genes.features))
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
            log.lose("the feature that stands for the whole sequence", label(feature))
        else:
            name = stated(feature, "Name", "label")
            # TAIR gives a protein the name of its transcript.
            if not name or name in transcript_ids:
                name = genes.key(feature)
            name = subject_of(feature, genes) or name
            yield from _other_lines(feature, plain_id(name), genes, log)


def _transcript_line(transcript: Transcript, log: Log) -> _Line:
    cds, line = transcript.cds_feature, _Line(transcript.id, parts_of_transcript(transcript))
    _report_open_ends(shown_feature(transcript) if cds is None else cds, transcript.id, log)
    if cds is not None:
        parts = local_parts(cds.location)
        line.thick = extent(parts)
        if frame_of(cds) or len(as_exons(parts)) < len(parts):
            log.lose("frameshifts, and the frame of a CDS that begins inside a codon", line.name)
    return line


def _other_lines(feature: SeqFeature, name: str, genes: RecordGenes, log: Log) -> Iterator[_Line]:
    _report_open_ends(feature, name, log)
    on_strand: dict[int | None, list[SimpleLocation]] = {}
    for part in spliced_location(feature, genes):
        on_strand.setdefault(part.strand, []).append(part)
    if len(on_strand) > 1:
        log.lose("the link between parts on both strands, which got a line each", name)
    for parts in on_strand.values():
        if len(_blocks(parts)) < len(parts):
            log.lose("the ends of parts that overlap, which became one block", name)
        yield _Line(name, parts)


def _report_open_ends(feature: SeqFeature, name: str, log: Log) -> None:
    if not all(map(is_plain, parts_of(feature.location))):
        log.lose("open or uncertain ends, and parts in other entries", name)
