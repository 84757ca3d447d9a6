"""The sequences and tracks of a page, as the plain data that ``page.js`` reads."""

from __future__ import annotations

import os
import shlex
from collections import Counter
from copy import copy
from operator import itemgetter
from pathlib import PurePath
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
from ....reading.results import program_of
from ....records.clipping import farthest_end
from ....records.features import LINKS, annotations_of, first, parse_target
from ....records.locations import Part
from ....records.placement import PLACEMENTS, parent_name, transform
from ....records.qualifier_positions import insdc_text
from ....records.residues import has_residues, segments_of, seq_of
from ....records.sequences import SEQUENCES, description_of
from ....reporting.log import Log
from ....reporting.wording import some_names
from ..shapes import Extent, Piece, Shape, extent_of_gene, tracks_of
from .chromosomes import chromosome_of, is_about_whole_sequence

Data = dict[str, Any]
_SIGNS = {1: "+", -1: "-", 0: "."}
_VERDICTS = {
    True: "confirmed by the stored protein",
    False: "contradicted by the stored protein",
    None: "not checked, for lack of a stored protein or of residues",
}
_MOST_SCORES = 10
_OF_A_SUBJECT = ("Name", "Alias", "db_xref")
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
        self._verdicts: Counter[bool | None] = Counter()
        # How many spliced results each program has, which may be none.
        self._spliced: Counter[str] = Counter()
        # What a table of features loses is of no concern to a picture.
        for genes in genes_of_each(records, Log()):
            self._add(genes)

    def as_data(self, locus: str, *, is_cut: bool) -> Data:
        """With ``is_cut``, the page has only what reaches into the locus."""
        labels = _file_labels({file for sequence in self._sequences for file in sequence["files"]})
        for sequence in self._sequences:
            sequence["files"] = [labels[file] for file in sequence["files"]]
        return {
            "isCut": is_cut,
            "sequences": self._sequences,
            "genes": self._genes,
            "locus": locus,
            "checks": {
                "confirmed": self._verdicts[True],
                "contradicted": self._verdicts[False],
                "unchecked": self._verdicts[None],
            },
            "programs": [shlex.quote(name) for name, _ in self._spliced.most_common() if name],
        }

    def _add(self, genes: RecordGenes) -> None:
        shapes = tracks_of(genes)
        # Transcripts may share a CDS.
        coding = {id(shape.cds): shape.cds for shape in shapes.genes if shape.cds is not None}
        verdicts = {key: genes.verdict(cds).is_confirmed for key, cds in coding.items()}
        self._verdicts.update(verdicts.values())
        transcripts = [
            _gene_data(shape, genes, verdicts.get(id(shape.cds))) for shape in shapes.genes
        ]
        others = [_other_data(shape, genes) for shape in shapes.others]
        tracks = [("Genes", "genes", transcripts), ("Other features", "others", others)]
        for analysis, matches in shapes.evidence.items():
            tracks.append((analysis, "evidence", [_match_data(match, genes) for match in matches]))
            for match in matches:
                self._spliced[program_of(match.feature)] += len(match.parts) > 1
        sequence = _sequence_data(genes)
        sequence["tracks"] = [
            {"name": title, "kind": kind, "features": features}
            for title, kind, features in tracks
            if features
        ]
        self._sequences.append(sequence)
        rows: dict[Gene | None, list[int]] = {}
        for row, shape in enumerate(shapes.genes):
            rows.setdefault(shape.gene, []).append(row)
        entries = [_entry_of(gene, rows[gene], shapes.genes, genes) for gene in genes.genes]
        self._genes += sorted(entries, key=itemgetter("start"))


def _file_labels(files: set[str]) -> dict[str, str]:
    """Return the name of each file, after that of its folder if another file has the name too."""
    uses = Counter(map(os.path.basename, files))
    return {
        file: "/".join(PurePath(file).parts[-1 if uses[os.path.basename(file)] == 1 else -2 :])
        for file in files
    }


def _sequence_data(genes: RecordGenes) -> Data:
    record = genes.record
    annotations, seq = annotations_of(record), seq_of(record)
    inputs = annotations.get(_FILES, {})
    drawn = [feature for feature in genes if not is_about_whole_sequence(feature, record)]
    is_stated = len(drawn) < len(genes)
    other_names = {record.name, *inputs.values()}
    data: Data = {
        "name": record.id,
        "otherNames": sorted(other_names - {"<unknown name>"}),
        "length": max(len(seq), 1),
        "stretches": list(segments_of(seq).items()),
        "isCircular": bool(genes.circumference),
        "description": description_of(record),
        "organism": str(annotations.get("organism") or ""),
        "files": list(inputs),
        # Without residues, a file may give no length, and then the last feature does.
        "mayBeLonger": not (is_stated or has_residues(record)) and farthest_end(drawn) == len(seq),
    }
    if chromosome := chromosome_of(record, genes.features):
        title, names, is_whole = chromosome
        data["chromosome"] = {"title": title, "names": names, "isWhole": is_whole}
    if (steps := annotations.get(PLACEMENTS)) and steps[-1]["sequence"]:
        origin, strand = transform(steps)
        names = [parent_name(annotations, steps[-1]), steps[-1]["sequence"]]
        data["placement"] = {"names": names, "origin": origin, "strand": strand}
    return data


def _entry_of(gene: Gene, rows: list[int], shapes: list[Shape], genes: RecordGenes) -> Data:
    """Describe a gene for the list and the search. ``rows`` are its indices in ``shapes``."""
    extent = extent_of_gene(gene, [shapes[row] for row in rows], genes)
    # The id of a gene that the file only implies is of our making, and is not on its track.
    label = gene.name or (gene.id if gene.feature is not None else shapes[rows[0]].name)
    entry = {"label": label, "names": names_by_rank(gene), "rows": rows}
    return entry | _place_data(extent, genes)


def _place_data(extent: Extent, genes: RecordGenes) -> Data:
    start, end, after_origin = extent
    place = {"chr": genes.record.id, "start": start, "end": max(end, start + 1)}
    if start == end:
        place["isSite"] = True
    return place | {"afterOrigin": after_origin} if after_origin else place


def _features_of(shape: Shape) -> list[SeqFeature]:
    """List the gene, the transcript and the CDS, as far as the file has them."""
    gene = None if shape.gene is None else shape.gene.feature
    is_stated = shape.transcript is not None and shape.transcript.feature is not None
    features = [gene, shape.feature if is_stated else None, shape.cds]
    return [feature for feature in features if feature is not None]


def _gene_data(shape: Shape, genes: RecordGenes, is_confirmed: bool | None) -> Data:
    coding = ExonChain() if shape.cds is None else ExonChain.of_feature(shape.cds)
    data = _data(shape, genes, _features_of(shape), coding)
    if shape.cds is not None:
        words = _VERDICTS[is_confirmed]
        if is_confirmed is False:
            words += f": {genes.contradiction(shape.cds)}"
        data["verdict"] = words
        data["contradicted"] = is_confirmed is False
    return data


def _exon_data(exon: Part, coding: ExonChain | None) -> Data:
    """igv.js draws an exon thick, except where it is told that it is not coding."""
    data: Data = {"start": exon.start, "end": exon.end}
    if coding is None:
        return data
    inside = [part for part in coding if part.overlaps(exon)]
    if not inside:
        return data | {"utr": True}
    start, end = min(part.start for part in inside), max(part.end for part in inside)
    if start > exon.start:
        data["cdStart"] = start
    if end < exon.end:
        data["cdEnd"] = end
    return data


def _other_data(shape: Shape, genes: RecordGenes) -> Data:
    data = _data(shape, genes, [shape.feature])
    if target := parse_target(stated(shape.feature, "Target")):
        data["sections"].insert(0, _subject_lines(target.name, genes))
    return data


def _match_data(shape: Shape, genes: RecordGenes) -> Data:
    data = _data(shape, genes, [shape.feature])
    data["sections"].insert(0, _summary_of_match(shape.feature, genes))
    # Of the parts, a click shows only the one that it is on.
    data["parts"] = [
        {"start": part.start, "end": part.end, "section": _section(piece)}
        for piece in parts_of_match(shape.feature, genes)
        for part in ExonChain.of_feature(piece)
    ]
    return data


def _subject_lines(subject: str, genes: RecordGenes) -> list[list[str]]:
    """Give the name of an aligned sequence, and what the file says of it."""
    entry = annotations_of(genes.record).get(SEQUENCES, {}).get(subject, {})
    qualifiers = entry.get("qualifiers", {})
    names = [subject, *(name for key in _OF_A_SUBJECT for name in qualifiers.get(key, ()))]
    lines = [["subject", name] for name in dict.fromkeys(names)]
    lines.append(["description", first(qualifiers, "description")])
    return [line for line in lines if line[1]]


def _summary_of_match(match: SeqFeature, genes: RecordGenes) -> list[list[str]]:
    """Give its subject, description and score, which may be stated on its parts."""
    pieces, lines = parts_of_match(match, genes), _subject_lines(subject_of(match, genes), genes)
    if not any(key == "description" for key, _ in lines):
        descriptions = [stated(feature, "description") for feature in (match, *pieces[:1])]
        lines.append(["description", next(filter(None, descriptions), "")])
    scores = [stated(match, "score")]
    if not scores[0]:
        scores = [stated(piece, "score") for piece in pieces]
    lines.append(["score", some_names(list(filter(None, scores)), most=_MOST_SCORES)])
    return [line for line in lines if line[1]]


def _data(
    shape: Shape, genes: RecordGenes, described: list[SeqFeature], coding: ExonChain | None = None
) -> Data:
    """Describe a shape. Without ``coding``, all its parts are thick."""
    data = _place_data(shape.extent, genes)
    data |= {"name": shape.name, "sections": [*map(_section, described)]}
    pieces = [_piece_data(piece, coding) for piece in shape.pieces()]
    return data | (pieces[0] if len(pieces) == 1 else {"pieces": pieces})


def _piece_data(piece: Piece, coding: ExonChain | None) -> Data:
    start, end, strand, parts = piece
    if coding:
        # A CDS that the file has outside its exons is drawn there too.
        here = [part for part in coding if start < part.end and part.start < end]
        parts = _merged([*parts, *here])
        start, end = min(start, parts[0].start), max(end, parts[-1].end)
    data: Data = {"start": start, "end": max(end, start + 1), "strand": _SIGNS[strand]}
    is_one_box = coding is None and [part[:2] for part in parts] == [(start, end)]
    if not is_one_box:
        data["exons"] = [_exon_data(part, coding) for part in parts]
    return data


def _merged(parts: list[Part]) -> list[Part]:
    """Return some parts by position, with each run of overlapping ones as one."""
    merged: list[Part] = []
    for part in sorted(parts):
        if merged and part.start < merged[-1].end:
            merged[-1] = merged[-1]._replace(end=max(part.end, merged[-1].end))
        else:
            merged.append(part)
    return merged


def _section(feature: SeqFeature) -> list[list[str]]:
    """Give the lines that a click shows of one feature."""
    lines = [[feature.type, insdc_text(ExonChain.of_feature(feature))]]
    for key, values in feature.qualifiers.items():
        if key not in LINKS or (key == "ID" and values != feature.qualifiers.get("Name")):
            lines += [[key, value] for value in values]
    return lines
