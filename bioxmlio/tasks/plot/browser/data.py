"""The sequences and tracks of a page, as the plain data that ``page.js`` reads."""

from __future__ import annotations

from typing import Any

from Bio.SeqFeature import SeqFeature
from Bio.SeqRecord import SeqRecord

from ....errors import Log
from ....genes.coding.exons import ExonChain
from ....genes.matches import parts_of_match
from ....genes.naming import names_in, other_names_in
from ....genes.record_genes import RecordGenes, genes_of_each
from ....records.features import LINKS
from ....records.locations import Part
from ....records.qualifier_positions import insdc_text
from ....records.residues import segments_of, seq_of
from ....verdicts import ByProtein
from ..shapes import Shape, tracks_of

Data = dict[str, Any]
_SIGNS = {1: "+", -1: "-", 0: "."}
_VERDICTS = {
    True: "confirmed by the stored protein",
    False: "contradicted by the stored protein",
    None: "unchecked (no protein or no residues)",
}
# The share of a gene's length that is shown on each side of it.
_MARGIN = 0.5


class PageData:
    """Gathers the sequences and tracks of all records."""

    def __init__(self, records: list[SeqRecord], verdicts: ByProtein) -> None:
        self._sequences: list[Data] = []
        self._genes: list[Data] = []
        self._others: list[Data] = []
        self._evidence: dict[str, list[Data]] = {}
        # Where each name leads, by its spelling in capitals.
        self._names: dict[str, Data] = {}
        self._synonyms: dict[str, Data] = {}
        self._first_gene = ""
        # What a table of features loses is of no concern to a picture.
        for genes in genes_of_each(records, Log(), verdicts):
            self._add(genes)

    def as_data(self, locus: str) -> Data:
        tracks = [{"name": "Genes", "kind": "genes", "features": self._genes}]
        if self._others:
            tracks.append({"name": "Other features", "kind": "others", "features": self._others})
        for name, features in self._evidence.items():
            tracks.append({"name": name, "kind": "evidence", "features": features})
        return {
            "sequences": self._sequences,
            "tracks": tracks,
            # One gene's name counts for more than another's synonym.
            "places": list((self._synonyms | self._names).items()),
            "locus": locus or self._first_gene or self._sequences[0]["name"],
        }

    def _add(self, genes: RecordGenes) -> None:
        name, seq = str(genes.record.id), seq_of(genes.record)
        known = list(segments_of(seq).items())
        self._sequences.append({"name": name, "length": max(len(seq), 1), "stretches": known})
        tracks = tracks_of(genes)
        self._genes += [_gene_data(shape, genes) for shape in tracks.genes]
        self._others += [_data(shape, name, [shape.feature]) for shape in tracks.others]
        for analysis, shapes in tracks.evidence.items():
            self._evidence.setdefault(analysis, []).extend(
                _match_data(one, genes) for one in shapes
            )
        places = self._add_names(tracks.genes, genes)
        if places and not self._first_gene:
            place = min(places, key=lambda one: one["start"])
            self._first_gene = f"{name}:{place['start'] + 1}-{place['end']}"

    def _add_names(self, shapes: list[Shape], genes: RecordGenes) -> list[Data]:
        """Let each name of a gene, its transcripts and its proteins lead to the whole gene."""
        of_gene: dict[object, list[Shape]] = {}
        for shape in shapes:
            of_gene.setdefault(shape.gene, []).append(shape)
        places = []
        for own in of_gene.values():
            start = min(part.start for shape in own for part in shape.parts)
            end = max(part.end for shape in own for part in shape.parts)
            margin = int(_MARGIN * (end - start)) + 1
            start, end = max(start - margin, 0), min(end + margin, len(genes.record))
            places.append({"chr": genes.record.id, "start": start, "end": end})
            for feature in [feature for shape in own for feature in _features_of(shape)]:
                for found, names_of in ((self._names, names_in), (self._synonyms, other_names_in)):
                    for name in filter(None, names_of(feature)):
                        found.setdefault(name.strip().upper().replace(" ", "+"), places[-1])
        return places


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
        words = ": ".join(filter(None, (_VERDICTS[verdict.is_confirmed], verdict.difference)))
        data["sections"].insert(0, [["CDS", words]])
        data["contradicted"] = verdict.is_confirmed is False
    coding = ExonChain() if shape.cds is None else ExonChain.of_feature(shape.cds)
    if shape.transcript is not None:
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
    # A click shows only the part that it is on.
    data["parts"] = [
        {"start": part.start, "end": part.end, "section": _section(piece)}
        for piece in parts_of_match(shape.feature, genes)
        for part in ExonChain.of_feature(piece)
    ]
    return data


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
