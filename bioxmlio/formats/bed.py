"""Writes BED12: one line for each transcript, and one for each other feature."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from Bio.SeqFeature import SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord

from ..errors import Log
from ..genes.contents import Contents, contents_of
from ..genes.isoforms import Isoform
from ..genes.matches import spliced_location, subject_of
from ..genes.model.exon_chain import ExonChain
from ..genes.model.splicing import as_exons
from ..genes.model_ids import plain_id
from ..genes.outline import Node
from ..records.clipping import frame_of
from ..records.features import first, label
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
    for contents in contents_of(records, log):
        lines = list(_lines(contents, log))
        lines.sort(key=lambda line: min(int(part.start) for part in line.parts))
        for line in lines:
            out(line.text(str(contents.record.id)))
        if contents.features:
            kind = "the types, links and qualifiers of features, for which BED has no columns"
            log.lose(kind, label(contents.features[0]), len(contents.features))
        report_all_but_features(contents.record, log)
        yield len(lines)


def _lines(contents: Contents, log: Log) -> Iterator[_Line]:
    for gene in contents.genes:
        if gene.node and not gene.isoforms:
            yield from _other_lines(gene.node, gene.id, log)
        for isoform in contents.in_order(gene.isoforms):
            yield _transcript_line(isoform, log)
    for node in contents.others():
        if contents.is_whole_sequence(node.feature):
            log.lose("the feature that stands for the whole sequence", label(node.feature))
        else:
            name = subject_of(node) or first(node.qualifiers, "Name") or node.key
            yield from _other_lines(node, plain_id(name), log)


def _transcript_line(isoform: Isoform, log: Log) -> _Line:
    cds = isoform.cds
    _report_open_ends(isoform.node.feature if cds is None else cds, isoform.id, log)
    if cds is None:
        return _Line(isoform.id, isoform.exons)
    parts = local_parts(cds.location)
    if frame_of(cds) or len(as_exons(parts)) < len(parts):
        log.lose("frameshifts, and the frame of a CDS that begins inside a codon", isoform.id)
    return _Line(isoform.id, isoform.exons, extent(parts))


def _other_lines(node: Node, name: str, log: Log) -> Iterator[_Line]:
    _report_open_ends(node.feature, name, log)
    on_strand: dict[int | None, list[SimpleLocation]] = {}
    for part in spliced_location(node):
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
