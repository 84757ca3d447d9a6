"""Writes GTF: genes, their transcripts, and the exons, CDS and codons of those."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from Bio.SeqFeature import AfterPosition, BeforePosition, SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord

from ...errors import LEFT_OUT, Log
from ...genes.contents import Contents, contents_of
from ...genes.isoforms import Gene, Isoform
from ...genes.model.coding_sequence import Coding, phases_of
from ...genes.model.exon_chain import ExonChain
from ...genes.model.lineage import is_pseudo
from ...records.feature_types import GENES
from ...records.features import Pair, first, label
from ...records.locations import local_parts
from ...roundtrip.header import report_all_but_features
from ...streams.target import Write
from .gtf import ORIGINAL_TYPE
from .placing import SIGNS, around, row_ends
from .rows import fits_column

_OF_GENE = ("locus_tag",)
_OF_CDS = ("protein_id", "product", "transl_table", "transl_except", "exception")
# What columns and the usual attributes show.
_SHOWN = """Name gene gene_id gene_name gene_biotype gene_type transcript_id transcript_name
    transcript_biotype transcript_type biotype exon_number source pseudo codon_start"""
_HELD = frozenset((*_OF_GENE, *_OF_CDS, *_SHOWN.split()))
# GTF has no way to escape a sign, and readers split at a semicolon even inside quotes.
_STAND_INS = str.maketrans('";', "',")
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]")


def write(records: Iterable[SeqRecord], out: Write, log: Log) -> Iterator[int]:
    """Yield the number of genes, transcripts and CDS of each record as it is written."""
    out("#gtf-version 2.2\n")
    for contents in contents_of(records, log):
        writer = _GeneWriter(contents, out, log)
        for gene in contents.genes:
            writer.write(gene)
        for node in contents.others():
            kind = "features other than genes and their parts, for which GTF has no rows"
            log.lose(kind, f"{node.type} {label(node.feature)}", seriousness=LEFT_OUT)
        contents.report_qualifiers(writer.written, _HELD)
        report_all_but_features(contents.record, log)
        yield len(writer.written)


class _GeneWriter:
    """Writes the rows of the genes of one record."""

    def __init__(self, contents: Contents, out: Write, log: Log) -> None:
        self._contents = contents
        self._out = out
        self._log = log
        self._source = "."
        self.written: list[SeqFeature] = []

    def write(self, gene: Gene) -> None:
        isoforms = self._contents.in_order(gene.isoforms)
        parts = local_parts(gene.node.feature.location) if gene.node else []
        parts = parts or [exon for isoform in isoforms for exon in isoform.exons]
        if not parts or (gene.isoforms and not isoforms):
            return
        source = first(gene.speaker.qualifiers, "source")
        self._source = source if fits_column("source", source) else "."
        names = [("gene_name", gene.name or gene.id), ("gene_biotype", gene.biotype)]
        names += _qualifiers(gene.speaker.feature, _OF_GENE)
        is_flagged = gene.node is not None and is_pseudo(gene.node)
        whole = around(parts)
        own = [("gene_id", gene.id), *names, *_pseudo(is_flagged), *_open_ends(whole)]
        if gene.node and gene.node.type != "gene":
            own.append((ORIGINAL_TYPE, gene.node.type))
        self._row("gene", whole, self._column(own))
        if gene.node:
            self.written.append(gene.node.feature)
        for isoform in isoforms:
            # Some readers want these two first.
            self._transcript(isoform, [("gene_id", gene.id), ("transcript_id", isoform.id), *names])

    def _transcript(self, isoform: Isoform, of_gene: list[Pair]) -> None:
        feature = isoform.node.feature
        names = [("transcript_name", isoform.name), ("transcript_biotype", isoform.biotype)]
        coding = None if isoform.cds is None else self._contents.models.coding(isoform.cds)
        shared = self._column([*of_gene, *names, *_tags(coding)])
        whole = around(isoform.exons)
        own = [*_qualifiers(feature, ["product"]), *_pseudo(is_pseudo(feature))]
        own += _open_ends(around(local_parts(feature.location)))
        if feature.type not in GENES and feature.type != ("mRNA" if coding else "transcript"):
            own.append((ORIGINAL_TYPE, feature.type))
        self._row("transcript", whole, shared + self._column(own))
        for number, exon in enumerate(isoform.exons, 1):
            self._row("exon", exon, f'{shared}exon_number "{number}"; ')
        self.written.append(feature)
        if coding is not None:
            self._cds(coding, ExonChain.of(isoform.exons), shared)

    def _cds(self, coding: Coding, exons: ExonChain, shared: str) -> None:
        cds, stop = coding.feature, coding.stop_codon(self._contents.models.bases)
        if not (stop or coding.open_end):
            self._log.lose("the closed end of a CDS that has no whole stop codon", label(cds))
        own = self._column([*_qualifiers(cds, _OF_CDS), *_pseudo(is_pseudo(cds))])
        rows = {
            "CDS": coding.parts.cut(0, coding.parts.length - stop.length),
            "start_codon": coding.start_codon(),
            "stop_codon": stop,
        }
        for kind, parts in rows.items():
            locations = parts.locations()
            phases = phases_of(locations, coding.frame if kind == "CDS" else 0)
            number = 1
            for part, location, phase in zip(parts, locations, phases, strict=True):
                while number < len(exons) and not exons[number - 1].overlaps(part):
                    number += 1
                column = f'{shared}exon_number "{number}"; {own if kind == "CDS" else ""}'
                self._row(kind, location, column, str(phase))
        self.written.append(cds)

    def _row(self, kind: str, part: SimpleLocation, column: str, phase: str = ".") -> None:
        start, end = row_ends(part)
        strand = SIGNS[part.strand or None]
        columns = (self._contents.record.id, self._source, kind, start, end, ".", strand, phase)
        self._out("\t".join(map(str, columns)) + f"\t{column.rstrip()}\n")

    def _column(self, pairs: list[Pair]) -> str:
        column = ""
        for key, value in pairs:
            plain = _CONTROL.sub(" ", value.translate(_STAND_INS))
            if plain != value:
                kind = "quotes, semicolons and line breaks in a value, which GTF cannot hold"
                self._log.lose(kind, f"{value} became {plain}")
            if plain:
                column += f'{key} "{plain}"; '
        return column


def _qualifiers(feature: SeqFeature, keys: Iterable[str]) -> list[Pair]:
    return [(key, value) for key in keys for value in feature.qualifiers.get(key, ())]


def _pseudo(is_flagged: bool) -> list[Pair]:
    return [("pseudo", "true")] if is_flagged else []


def _tags(coding: Coding | None) -> list[Pair]:
    """Mark the open ends of a CDS as Ensembl does. NF is "not found"."""
    tags = []
    if coding is not None and (coding.open_start or coding.frame):
        tags.append(("tag", "cds_start_NF"))
    if coding is not None and coding.open_end:
        tags.append(("tag", "cds_end_NF"))
    return tags


def _open_ends(whole: SimpleLocation) -> list[Pair]:
    """Mark those of a gene or a transcript as NCBI does in GFF3."""
    start, end = row_ends(whole)
    ranges = []
    if isinstance(whole.start, BeforePosition):
        ranges.append(("start_range", f".,{start}"))
    if isinstance(whole.end, AfterPosition):
        ranges.append(("end_range", f"{end},."))
    return ranges
