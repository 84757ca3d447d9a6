"""The sequences and tracks of a page, as the plain data that ``page.js`` reads."""

from __future__ import annotations

import os
from copy import copy
from operator import itemgetter
from typing import Any

from Bio.SeqFeature import SeqFeature
from Bio.SeqRecord import SeqRecord

from ....genes.coding.exons import ExonChain
from ....genes.gene import Gene, names_by_rank
from ....genes.matches import parts_of_match, subject_of
from ....genes.naming import stated
from ....genes.record_genes import RecordGenes, genes_of_each
from ....pipeline.readers import Reading
from ....reading.origins import Origins
from ....records.features import LINKS, annotations_of, first
from ....records.locations import Part
from ....records.placement import PLACEMENTS, parent_name, transform
from ....records.qualifier_positions import insdc_text
from ....records.residues import segments_of, seq_of
from ....records.sequences import SEQUENCES
from ....reporting.log import Log
from ....reporting.wording import some_names
from ..shapes import Shape, tracks_of

Data = dict[str, Any]
_SIGNS = {1: "+", -1: "-", 0: "."}
_VERDICTS = {
    True: "confirmed by the stored protein",
    False: "contradicted by the stored protein",
    None: "not checked, for lack of a stored protein or of residues",
}
_MOST_SCORES = 10
_FILES = "bioxmlio:files"


def with_files(record: SeqRecord, origins: Origins, readings: list[Reading]) -> SeqRecord:
    """Return a copy of a record that names its files, and its id before that is made safe."""
    files: list[str | None] = []
    for reading in map(readings.__getitem__, origins.inputs):
        donors = [one.donor for one in reading.mentions if one.donor and one.final_id == record.id]
        files += [reading.log.file, *(readings[donor.input].log.file for donor in donors)]
    result = copy(record)
    result.annotations = dict(record.annotations)
    annotations_of(result)[_FILES] = dict.fromkeys(filter(None, files), record.id)
    return result


class PageData:
    """Gathers the sequences, genes and tracks of all records."""

    def __init__(self, records: list[SeqRecord]) -> None:
        self._sequences: list[Data] = []
        self._genes: list[Data] = []
        # What a table of features loses is of no concern to a picture.
        for genes in genes_of_each(records, Log()):
            self._add(genes)

    def as_data(self, locus: str) -> Data:
        return {"sequences": self._sequences, "genes": self._genes, "locus": locus}

    def _add(self, genes: RecordGenes) -> None:
        name, shapes = str(genes.record.id), tracks_of(genes)
        transcripts = [_gene_data(shape, genes) for shape in shapes.genes]
        others = [_data(shape, name, [shape.feature]) for shape in shapes.others]
        tracks = [("Genes", "genes", transcripts), ("Other features", "others", others)]
        for analysis, matches in shapes.evidence.items():
            tracks.append((analysis, "evidence", [_match_data(one, genes) for one in matches]))
        sequence = _sequence_data(genes.record)
        sequence["tracks"] = [
            {"name": title, "kind": kind, "features": features}
            for title, kind, features in tracks
            if features
        ]
        self._sequences.append(sequence)
        drawn: dict[Gene | None, list[Data]] = {}
        for shape, data in zip(shapes.genes, transcripts, strict=True):
            drawn.setdefault(shape.gene, []).append(data)
        entries = [_entry_of(gene, drawn[gene]) for gene in genes.genes]
        self._genes += sorted(entries, key=itemgetter("start"))


def _sequence_data(record: SeqRecord) -> Data:
    annotations, seq = annotations_of(record), seq_of(record)
    inputs = annotations.get(_FILES, {})
    other_names = {record.name, *inputs.values()}
    data: Data = {
        "name": record.id,
        "otherNames": sorted(other_names - {"<unknown name>"}),
        "length": max(len(seq), 1),
        "stretches": list(segments_of(seq).items()),
        "organism": str(annotations.get("organism") or ""),
        "files": [os.path.basename(file) for file in inputs],
    }
    if (steps := annotations.get(PLACEMENTS)) and steps[-1]["sequence"]:
        origin, strand = transform(steps)
        names = [parent_name(annotations, steps[-1]), steps[-1]["sequence"]]
        data["chromosome"] = {"names": names, "origin": origin, "strand": strand}
    return data


def _entry_of(gene: Gene, drawn: list[Data]) -> Data:
    """Describe a gene for the list of contents, and for the search."""
    return {
        "label": gene.name or gene.id,
        "names": names_by_rank(gene),
        "chr": gene.sequence_id,
        "start": min(one["start"] for one in drawn),
        "end": max(one["end"] for one in drawn),
        "contradicted": any(one.get("contradicted") for one in drawn),
    }


def _features_of(shape: Shape) -> list[SeqFeature]:
    """List the gene, the transcript and the CDS, as far as the file has them."""
    gene = None if shape.gene is None else shape.gene.feature
    is_stated = shape.transcript is not None and shape.transcript.feature is not None
    features = [gene, shape.feature if is_stated else None, shape.cds]
    return [feature for feature in features if feature is not None]


def _gene_data(shape: Shape, genes: RecordGenes) -> Data:
    data = _data(shape, str(genes.record.id), _features_of(shape))
    if shape.cds is not None:
        verdict = genes.verdict(shape.cds)
        words = _VERDICTS[verdict.is_confirmed]
        if verdict.is_confirmed is False:
            words += f": {genes.contradiction(shape.cds)}"
        data["sections"].insert(0, [["CDS", words]])
        data["contradicted"] = verdict.is_confirmed is False
    coding = ExonChain() if shape.cds is None else ExonChain.of_feature(shape.cds)
    data["exons"] = [_exon_data(exon, coding) for exon in sorted(shape.parts)]
    return data


def _exon_data(exon: Part, coding: ExonChain) -> Data:
    """igv.js draws an exon thick, except where it is told that it is not coding."""
    data: Data = {"start": exon.start, "end": exon.end}
    inside = [part for part in coding if part.overlaps(exon)]
    if not inside:
        return data | {"utr": True}
    start, end = min(part.start for part in inside), max(part.end for part in inside)
    if start > exon.start:
        data["cdStart"] = start
    if end < exon.end:
        data["cdEnd"] = end
    return data


def _match_data(shape: Shape, genes: RecordGenes) -> Data:
    data = _data(shape, str(genes.record.id), [shape.feature])
    data["sections"].insert(0, _summary_of_match(shape.feature, genes))
    # Of the parts, a click shows only the one that it is on.
    data["parts"] = [
        {"start": part.start, "end": part.end, "section": _section(piece)}
        for piece in parts_of_match(shape.feature, genes)
        for part in ExonChain.of_feature(piece)
    ]
    return data


def _summary_of_match(match: SeqFeature, genes: RecordGenes) -> list[list[str]]:
    """A file may state these on the match, on its parts, or on the sequence that it aligns."""
    pieces, subject = parts_of_match(match, genes), subject_of(match, genes)
    entry = annotations_of(genes.record).get(SEQUENCES, {}).get(subject, {})
    descriptions = [stated(match, "description"), first(entry.get("qualifiers", {}), "description")]
    descriptions += [stated(piece, "description") for piece in pieces[:1]]
    scores = [stated(match, "score")]
    if not scores[0]:
        scores = [stated(piece, "score") for piece in pieces]
    lines = [
        ["subject", subject],
        ["description", next(filter(None, descriptions), "")],
        ["score", some_names(list(filter(None, scores)), most=_MOST_SCORES)],
    ]
    return [line for line in lines if line[1]]


def _data(shape: Shape, sequence: str, described: list[SeqFeature]) -> Data:
    parts = sorted(shape.parts)
    start, end = parts[0].start, max(part.end for part in parts)
    data = {"chr": sequence, "start": start, "end": max(end, start + 1), "name": shape.name}
    data |= {"strand": _SIGNS[shape.strand], "sections": [*map(_section, described)]}
    if len(parts) > 1:
        data["exons"] = [{"start": part.start, "end": part.end} for part in parts]
    return data


def _section(feature: SeqFeature) -> list[list[str]]:
    """Give the lines that a click shows of one feature."""
    lines = [[feature.type, insdc_text(ExonChain.of_feature(feature))]]
    for key, values in feature.qualifiers.items():
        if key not in LINKS or (key == "ID" and values != feature.qualifiers.get("Name")):
            lines += [[key, value] for value in values]
    return lines
