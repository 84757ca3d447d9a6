"""Writes GTF: genes, their transcripts, and the exons, CDS and codons of those."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from Bio.SeqFeature import AfterPosition, BeforePosition, ExactPosition, SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord

from ...genes.coding.coding_sequence import PROTEIN_ORIGIN, Coding, phases_of
from ...genes.coding.exons import ExonChain
from ...genes.gene import Gene, describing_feature, report_parts, transcripts_in_order
from ...genes.hierarchy import is_pseudo
from ...genes.naming import own_gene_name
from ...genes.record_genes import RecordGenes, genes_of_each
from ...genes.transcript import (
    Transcript,
    lineage_of_transcript,
    members_of,
    parts_of_transcript,
    shown_feature,
)
from ...records.feature_types import EXONS, GENES
from ...records.features import LINKS, Pair, ends_of, first, label
from ...records.locations import has_site, local_parts, overlapping, parts_of
from ...records.qualifier_positions import STATED_PHASE, STATED_SPAN
from ...reporting.log import Log, kinds
from ...roundtrip.header import report_all_but_features
from ...streams.target import Write
from .gtf import ORIGINAL_TYPE, attributes_of
from .layout import SIGNS, around, row_ends
from .rows import Row, fits_column

_OF_GENE = ("locus_tag",)
_OF_TRANSCRIPT = ("product", "pseudogene", STATED_SPAN)
_OF_CDS = ("protein_id", "product", "transl_table", "transl_except", "exception", STATED_PHASE)
# What columns and the usual attributes show.
_SHOWN = frozenset((*LINKS, PROTEIN_ORIGIN)).union(
    """Name gene gene_id gene_name gene_biotype gene_type transcript_id transcript_name
    transcript_biotype transcript_type biotype exon_number source score pseudo
    pseudogene original_type codon_start""".split()
)
# GTF has no way to escape a sign, and readers split at a semicolon even inside quotes.
_STAND_INS = str.maketrans('";', "',")
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]")


def write(records: Iterable[SeqRecord], out: Write, log: Log) -> Iterator[int]:
    """Yield the number of genes, transcripts and CDS of each record as it is written."""
    out("#gtf-version 2.2\n")
    for genes in genes_of_each(records, log):
        writer = _GeneWriter(genes, out, log)
        for gene in genes.genes:
            writer.write(gene)
        for feature in genes.others():
            log.lose(kinds.GTF_FEATURES, f"{feature.type} {label(feature)}", of=feature)
        report_parts(genes, log)
        if not writer.written:
            log.declare(kinds.NO_ROWS, genes.record)
        report_all_but_features(genes.record, log)
        yield len(writer.written)


class _GeneWriter:
    """Writes the rows of the genes of one record."""

    def __init__(self, genes: RecordGenes, out: Write, log: Log) -> None:
        self._genes = genes
        self._out = out
        self._log = log
        self._source = "."
        self.written: list[SeqFeature] = []
        # The rows since the last declaration, while declarations are wanted.
        self._rows: list[SeqFeature] = []

    def write(self, gene: Gene) -> None:
        transcripts, feature = transcripts_in_order(gene, self._log), gene.feature
        if gene.transcripts and not transcripts:
            return
        if feature is None:
            whole = around([part for one in transcripts for part in parts_of_transcript(one)])
        else:
            whole = around(local_parts(feature.location))
        source = first(describing_feature(gene).qualifiers, "source")
        self._source = source if fits_column("source", source) else "."
        names = [("gene_name", gene.name or gene.id), ("gene_biotype", gene.biotype)]
        names += _qualifiers(describing_feature(gene), _OF_GENE)
        is_flagged = feature is not None and gene.is_pseudo
        own = [("gene_id", gene.id), *names, *_pseudo(is_flagged), *_open_ends(whole)]
        if feature is not None:
            own += _qualifiers(feature, ["pseudogene"])
            if feature.type != "gene":
                own.append((ORIGINAL_TYPE, feature.type))
        self._row("gene", whole, self._column(own), feature)
        self._finish(feature, feature, _OF_GENE, gene.name)
        for transcript in transcripts:
            # Some readers want these two first.
            ids = [("gene_id", gene.id), ("transcript_id", transcript.id)]
            name = own_gene_name(shown_feature(transcript)) or gene.name or gene.id
            self._transcript(transcript, [*ids, ("gene_name", name), *names[1:]])

    def _transcript(self, transcript: Transcript, of_gene: list[Pair]) -> None:
        feature, exons = shown_feature(transcript), parts_of_transcript(transcript)
        names = [
            ("transcript_name", transcript.name or ""),
            ("transcript_biotype", transcript.biotype),
        ]
        coding = None
        if transcript.cds_feature is not None:
            coding = self._genes.coding(transcript.cds_feature)
        shared = self._column([*of_gene, *names, *_tags(coding)])
        own = [*_qualifiers(feature, _OF_TRANSCRIPT), *_pseudo(is_pseudo(feature))]
        own += _open_ends(around(local_parts(feature.location)))
        kind = first(feature.qualifiers, ORIGINAL_TYPE, feature.type)
        if kind not in GENES and kind != ("mRNA" if coding else "transcript"):
            own.append((ORIGINAL_TYPE, kind))
        if overlapping(exons):
            self._log.lose(kinds.OVERLAP_OF_EXONS, transcript.id, of=transcript.feature)
        self._row("transcript", around(exons), shared + self._column(own), feature)
        exon_at = {
            part: member
            for member in members_of(transcript)
            if member.type in EXONS and "score" in member.qualifiers
            for part in ExonChain.of_feature(member)
        }
        for number, exon in enumerate(exons, 1):
            self._row(
                "exon",
                exon,
                f'{shared}exon_number "{number}"; ',
                exon_at.get(ExonChain.of([exon])[0]),
            )
        if lineage_of_transcript(transcript).transcript is not None:
            self._log.lose(kinds.NESTED_TRANSCRIPT, transcript.id, of=transcript.feature)
        self._finish(transcript.feature, feature, _OF_TRANSCRIPT, transcript.name)
        if coding is not None:
            self._cds(coding, transcript, shared)

    def _cds(self, coding: Coding, transcript: Transcript, shared: str) -> None:
        exons = ExonChain.of(parts_of_transcript(transcript))
        cds, stop = coding.feature, coding.stop_codon(self._genes.bases)
        if not (stop or coding.open_end):
            self._log.lose(kinds.CLOSED_END, label(cds), of=cds)
        own = self._column([*_qualifiers(cds, _OF_CDS), *_pseudo(is_pseudo(cds))])
        rows = {
            "CDS": coding.parts.cut(0, coding.parts.length - stop.length),
            "start_codon": coding.start_codon(),
            "stop_codon": stop,
        }
        if self._log.is_declaring and not exons.covers(stop):
            # Readers of GTF lengthen the exons to the stop codon.
            self._log.declare(kinds.GTF_PLACES, transcript.feature)
        if _begins_with_stop_row(coding, transcript):
            rows = {"CDS": coding.parts.cut(3), "stop_codon": coding.parts.cut(0, 3)}
            self._log.declare(kinds.GTF_PLACES, cds)
        for kind, parts in rows.items():
            locations = parts.locations()
            phases = phases_of(locations, coding.frame if kind == "CDS" else 0)
            number = 1
            for part, location, phase in zip(parts, locations, phases, strict=True):
                while number < len(exons) and not exons[number - 1].overlaps(part):
                    number += 1
                column = f'{shared}exon_number "{number}"; {own if kind == "CDS" else ""}'
                self._row(kind, location, column, cds if kind == "CDS" else None, str(phase))
        self._finish(cds, cds, _OF_CDS)

    def _finish(
        self,
        stated: SeqFeature | None,
        shown: SeqFeature | None,
        held: tuple[str, ...],
        name: str | None = None,
    ) -> None:
        """Report what the last rows lack of the feature that they show."""
        log = self._log
        if shown is not None:
            self.written.append(shown)
            lost = [key for key in shown.qualifiers if key not in held]
            if keys := [key for key in lost if key not in _SHOWN and key not in _OF_GENE]:
                example = f"{', '.join(keys[:5])} of {label(shown)}"
                log.lose(kinds.GTF_QUALIFIERS, example, len(keys), of=stated, keys=keys)
            if log.is_declaring and stated is not None:
                if keys := [key for key in lost if shown.qualifiers[key] != [name]]:
                    log.declare(kinds.GTF_QUALIFIERS, stated, keys)
        if log.is_declaring and stated is not None and not _has_plain_rows(stated):
            log.declare(kinds.GTF_PLACES, stated)
        log.declare_written([] if stated is None else [stated], self._rows)
        self._rows = []

    def _row(
        self,
        kind: str,
        part: SimpleLocation,
        column: str,
        feature: SeqFeature | None,
        phase: str = ".",
    ) -> None:
        scores = [] if feature is None else feature.qualifiers.get("score", [])
        score = scores[0] if len(scores) == 1 and fits_column("score", scores[0]) else "."
        start, end = row_ends(part)
        strand = SIGNS[part.strand or None]
        columns = (self._genes.record.id, self._source, kind, start, end, score, strand, phase)
        self._out("\t".join(map(str, columns)) + f"\t{column.rstrip()}\n")
        if self._log.is_declaring:
            attributes = attributes_of(column, 0, Log())
            row = Row(self._source, kind, start, end, score, strand, phase, attributes)
            self._rows.append(row.as_it_stands())

    def _column(self, pairs: list[Pair]) -> str:
        column = ""
        for key, value in pairs:
            plain = _CONTROL.sub(" ", value.translate(_STAND_INS))
            if plain != value:
                self._log.lose(kinds.GTF_PUNCTUATION, f"{value} became {plain}")
            if plain:
                column += f'{key} "{plain}"; '
        return column


def _has_plain_rows(feature: SeqFeature) -> bool:
    """Tell whether starts and ends say all of its location. A gene has only one row."""
    parts = local_parts(feature.location)
    if has_site(feature.location) or parts != parts_of(feature.location):
        return False
    if feature.type in GENES and len(parts) > 1:
        return False
    ends = [end for part in sorted(parts, key=ends_of) for end in ends_of(part)]
    outer = isinstance(ends[0], BeforePosition), isinstance(ends[-1], AfterPosition)
    inner = ends[outer[0] : len(ends) - outer[1]]
    return all(type(end) is ExactPosition for end in inner)


def _begins_with_stop_row(coding: Coding, transcript: Transcript) -> bool:
    """Tell whether the source has a stop codon at the wrong end. It must not become the start."""
    stops = [one for one in members_of(transcript) if one.type == "stop_codon"]
    if len(stops) != 1 or coding.parts.length < 6:
        return False
    return ExonChain.of_feature(stops[0]) == coding.parts.cut(0, 3)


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
