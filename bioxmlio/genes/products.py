"""The sequences that genes stand for: proteins, CDS, transcripts, their parts and flanks."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from numbers import Integral
from typing import NamedTuple

from Bio.Seq import Seq
from Bio.SeqFeature import SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord

from ..records.clipping import (
    CLIPPED,
    UNPLACED,
    frame_of,
    report_off_sequence,
    whole_features,
    with_unplaced,
)
from ..records.feature_types import CODONS, EXONS, GENES, TRANSCRIPTS, UTRS
from ..records.features import Location, annotations_of, first, label
from ..records.locations import (
    extent,
    has_place,
    has_remote_parts,
    is_open,
    joined,
    local_parts,
    parts_of,
)
from ..records.qualifier_positions import insdc_text
from ..records.renaming import renamed
from ..records.residues import is_protein, normal_protein, seq_of, spliced_seq
from ..records.sequences import id_of, without_database
from ..records.unique_names import UniqueNames
from ..reporting.errors import UsageError
from ..reporting.findings import Verdicts
from ..reporting.log import Log, kinds
from ..reporting.wording import CUT, LOST, counted
from ..streams.text import flat_text
from .checks import add_translations
from .coding.coding_sequence import stated_protein
from .coding.exons import ExonChain
from .hierarchy import Lineage, parents_before_children
from .naming import TakenIds, UsualIds, gene_name, lasting_id, own_name, stated
from .record_genes import RecordGenes
from .transcript import Transcript, flank_of, lineage_of_transcript, own_feature, shown_feature

# What can be extracted, and what the input must have for it.
KINDS = {
    "protein": "CDS",
    "cds": "CDS",
    "transcript": "transcript",
    "gene": "gene",
    "exon": "exon",
    "intron": "intron",
    "utr5": "5' UTR",
    "utr3": "3' UTR",
    "upstream": "transcript",
    "downstream": "transcript",
}
USUAL_FLANK = 500
_FLANKS = ("upstream", "downstream")
_TYPES = {"protein": {"CDS"}, "cds": {"CDS"}, "gene": GENES}
_PARTS_OF_TRANSCRIPTS = ("exon", "intron", "utr5", "utr3", *_FLANKS)
_WITHIN_TRANSCRIPTS = EXONS | CODONS | UTRS
# The location of a CDS with very many exons would swamp its title.
_LONGEST_LOCATION = 200


def checked_kind(what: str) -> str:
    if str(what).lower() not in KINDS:
        raise UsageError(f"there is no {what!r} to extract; use one of {', '.join(KINDS)}")
    return what.lower()


def checked_flank(what: str | None, flank: int | None) -> int:
    """Return the length of the flanks to extract."""
    if flank is None:
        return USUAL_FLANK
    if str(what).lower() not in _FLANKS:
        raise UsageError(
            'flank= is the length of a flank, so it needs extract="upstream" or the like'
        )
    if not isinstance(flank, Integral) or flank < 1:
        raise UsageError(f"a flank has a whole number of bases, 1 or more, and not {flank!r}")
    return int(flank)


def keep_what_cds_need(record: SeqRecord) -> None:
    """Drop the exons, codons and UTRs of transcripts. No product of a CDS depends on them."""
    transcripts = {stated(one, "ID") for one in record.features if one.type in TRANSCRIPTS}
    kept, parents = [], set()
    for feature in record.features:
        above = feature.qualifiers.get("Parent", ())
        if not (feature.type in _WITHIN_TRANSCRIPTS and above and transcripts.issuperset(above)):
            kept.append(feature)
            parents.update(above)
    # Links must stay as they are, and would be inferred if none were left.
    holders = [stated(one, "ID") for one in kept if one.type not in TRANSCRIPTS]
    if parents and parents <= transcripts.union(holders) and transcripts.isdisjoint(holders):
        record.features = kept


class _Piece(NamedTuple):
    """One sequence to extract."""

    lineage: Lineage[SeqFeature]
    # The feature of the record that it stands for.
    stated: SeqFeature
    parts: list[SimpleLocation]
    id: str
    # What tells it from the other pieces of its transcript.
    suffix: str = ""


class _Source(NamedTuple):
    """What each title says of the sequence that it was extracted from."""

    name: str
    organism: str


class Extractor:
    """Gives the products of one record after another, each with an id of its own.

    With ``standard`` there is one for each ``Transcript``, and else one for each feature.
    """

    def __init__(
        self,
        what: str,
        log: Log,
        name_by: str | None = None,
        standard: bool = False,
        flank: int | None = None,
    ) -> None:
        self.what = checked_kind(what)
        self._name_by, self._flank = name_by, checked_flank(what, flank)
        self._log, self._unheard = log, Log()
        self._by_transcript = self.what in _PARTS_OF_TRANSCRIPTS or (
            standard and self.what != "gene"
        )
        self._ids = TakenIds(log if self._by_transcript else None)
        self._names = UniqueNames()
        self._usual_ids = UsualIds()
        self._verdicts = Verdicts()
        self._proteins: set[str] = set()
        # The number of features of the right type, with a sequence or without.
        self.candidates = 0
        # How many of those are the CDS of pseudogenes, whose proteins were wanted.
        self.pseudogenes = 0
        # The number of transcripts that reach the end of their sequence, where a flank was wanted.
        self.without_flank = 0
        # Until there is a candidate: whether each gene and transcript is a pseudogene.
        self.are_pseudo: set[bool] = set()

    def products(self, record: SeqRecord) -> Iterator[SeqRecord]:
        if is_protein(record):
            if self.what == "protein":
                yield from self._as_it_is(record)
            return
        self._report_off_sequence(record)
        self._ids.pack()
        with RecordGenes(record, list(record.features), self._ids) as genes:
            if self.what == "protein":
                add_translations(genes, self._verdicts, self._log)
            parents_before_children(genes)
            yield from self._products_of(genes)
            if not self.candidates:
                parts = [*filter(genes.is_gene, genes), *genes.transcripts_and_cds()]
                self.are_pseudo.update(genes.lineage(part).is_pseudo() for part in parts)

    def _report_off_sequence(self, record: SeqRecord) -> None:
        """Name the gene and the transcript of each wanted feature that is cut or left out."""
        # No ``Transcript`` has what lies wholly in another entry.
        for feature in record.features if self._by_transcript else ():
            if feature.type in _TYPES.get(self.what, TRANSCRIPTS) and not has_place(feature):
                report_off_sequence(record, feature, LOST, self._log)
        if annotations_of(record).keys().isdisjoint((CLIPPED, UNPLACED)):
            return
        shown = with_unplaced(list(record.features), record)
        placed, whole = set(map(id, record.features)), whole_features(record)
        fates = {
            id(one): CUT if id(own) in placed else LOST
            for one, own in zip(whole, shown, strict=True)
            if one is not own and one.type in _TYPES.get(self.what, TRANSCRIPTS)
        }
        with RecordGenes(record, whole) as genes:
            names = _names_for(fates, genes)
        for fate in (CUT, LOST):
            for feature in [one for one in whole if fates.get(id(one)) == fate]:
                report_off_sequence(record, feature, fate, self._log, names.get(id(feature)))

    def _products_of(self, genes: RecordGenes) -> Iterator[SeqRecord]:
        pieces = self._of_transcripts(genes) if self._by_transcript else self._of_features(genes)
        organism = str(annotations_of(genes.record).get("organism", "")).strip(".")
        source = _Source(without_database(genes.record), organism)
        given: dict[int, str] = {}
        for piece in pieces:
            self.candidates += 1
            feature = piece.lineage.feature
            if residues := self._residues(piece, genes):
                given[id(feature)] = self._names.unique(self._wanted_id(piece) + piece.suffix)
                product = self._product(source, piece, given[id(feature)], residues)
                self._log.declare_written([piece.stated], [product])
                yield product
            elif self.what == "protein" and piece.lineage.is_pseudo():
                self.pseudogenes += 1
                self._log.lose(kinds.PSEUDOGENE_CDS, label(feature), of=piece.stated)
            else:
                name = piece.id + piece.suffix if self._by_transcript else label(feature)
                noun = "gene" if self.what == "gene" else "transcript"
                self._log.lose_gene(kinds.UNEXTRACTED, name, noun, of=piece.stated)
        if self.what == "transcript" and not (self._by_transcript or self._name_by):
            self._tell_of_other_ids(given, genes)

    def _residues(self, piece: _Piece, genes: RecordGenes) -> str:
        if self.what == "protein":
            protein = normal_protein(stated_protein(piece.lineage.feature.qualifiers))
            self._proteins.add(protein)
            return protein
        if has_remote_parts(joined(piece.parts)):
            return ""
        return str(spliced_seq(seq_of(genes.record), ExonChain.of(piece.parts)) or "")

    def _of_features(self, genes: RecordGenes) -> list[_Piece]:
        if self.what == "transcript":
            features = list(filter(genes.is_transcript, genes))
        elif self.what == "gene":
            features = list(filter(genes.is_gene, genes))
        else:
            features = [feature for feature in genes if feature.type == "CDS"]
        lineages = list(map(genes.lineage, features))
        pieces = []
        for lineage, name in zip(lineages, self._usual_ids.of(lineages, genes.record), strict=True):
            parts = parts_of(lineage.feature.location)
            if self.what == "transcript":
                parts = genes.spliced_parts(lineage.feature)
            pieces.append(_Piece(lineage, lineage.feature, parts, name))
        return pieces

    def _of_transcripts(self, genes: RecordGenes) -> Iterator[_Piece]:
        for gene in genes.genes if self.what in _FLANKS else ():
            if not gene.transcripts:
                self._log.note(kinds.NO_TRANSCRIPT_FOR_FLANK, gene.id)
        for transcript in genes.transcripts:
            lineage, cds = lineage_of_transcript(transcript), transcript.cds_feature
            piece = partial(_Piece, lineage, own_feature(transcript))
            if self.what == "transcript":
                own = lineage.feature.location
                whole = own if has_remote_parts(own) else transcript.location
                yield piece(parts_of(whole), transcript.id)
            elif self.what in ("exon", "intron"):
                locations = transcript.exons if self.what == "exon" else transcript.introns
                for number, location in enumerate(locations, 1):
                    yield piece(location.parts, transcript.id, f":{self.what}{number}")
            elif self.what in ("utr5", "utr3"):
                utr = transcript.utr5 if self.what == "utr5" else transcript.utr3
                if utr is not None:
                    yield piece(utr.parts, transcript.id, f":{self.what}")
            elif self.what in _FLANKS:
                if parts := self._flank_parts(transcript):
                    yield piece(parts, transcript.id, f":{self.what}")
            elif cds is not None:
                below = Lineage(cds, lineage, is_transcript=False)
                yield _Piece(below, cds, parts_of(cds.location), transcript.id)

    def _flank_parts(self, transcript: Transcript) -> list[SimpleLocation]:
        """Return the place of a transcript's flank, and report one that is short or in doubt."""
        is_upstream = self.what == "upstream"
        flank = flank_of(transcript, self._flank, is_upstream=is_upstream)
        if not flank:
            self.without_flank += 1
            self._log.lose(kinds.NO_FLANK, transcript.id, of=own_feature(transcript))
            return []
        locations = transcript.location, shown_feature(transcript).location
        if any(is_open(location, five_prime=is_upstream) for location in locations):
            self._log.note(kinds.FLANK_AT_OPEN_END, transcript.id)
        if flank.length < self._flank:
            self._log.note(
                kinds.SHORT_FLANK, f"{transcript.id} has {counted(flank.length, 'base')}"
            )
        return flank.locations()

    def _tell_of_other_ids(self, given: dict[int, str], genes: RecordGenes) -> None:
        """A program that takes the GTF with this FASTA would not find the transcripts."""
        for transcript in genes.transcripts:
            name = given.pop(id(transcript.feature), "")
            if name and name != transcript.id:
                self._log.warn(kinds.OTHER_GTF_IDS, f"{name} is {transcript.id} there")
            elif not name and transcript.seq is not None:
                self._log.warn(kinds.OTHER_GTF_IDS, f"{transcript.id} is only there")

    def _as_it_is(self, record: SeqRecord) -> Iterator[SeqRecord]:
        """With sequences="all", the stored protein of a CDS is a record too."""
        self.candidates += 1
        seq = seq_of(record)
        if not (seq.defined and len(seq) and normal_protein(str(seq)) in self._proteins):
            yield renamed(record, self._names.unique(id_of(record)))

    def _wanted_id(self, piece: _Piece) -> str:
        name = piece.lineage.inherited(self._name_by).strip() if self._name_by else ""
        if self._name_by and not name:
            self._log.warn(kinds.NO_NAME_QUALIFIER.fill(key=self._name_by), piece.id)
        words = flat_text(name or piece.id, self._unheard).split()
        return "_".join(words) or piece.lineage.feature.type

    def _product(self, source: _Source, piece: _Piece, name: str, residues: str) -> SeqRecord:
        lineage = piece.lineage
        feature, gene, transcript = lineage.feature, lineage.gene, lineage.transcript
        facts = {
            "gene": lineage.inherited("gene"),
            "locus_tag": lineage.inherited("locus_tag"),
            "product": first(feature.qualifiers, "product"),
            "protein_id": first(feature.qualifiers, "protein_id"),
        }
        if gene is not None and not (facts["gene"] or facts["locus_tag"]):
            facts["gene"] = gene_name(gene) or lasting_id(gene)
        if transcript is not None:
            facts["transcript"] = own_name(transcript) or lasting_id(transcript)
        facts["type"] = "" if feature.type in ("CDS", "gene") else feature.type
        if piece.suffix:
            facts |= {"transcript": piece.id, "type": self.what}
        facts["organism"] = source.organism
        facts |= _facts_of_place(joined(piece.parts), source.name)
        if self.what == "cds" and frame_of(feature):
            facts["frame"] = str(frame_of(feature) + 1)
        molecule = "protein" if self.what == "protein" else "DNA"
        description = " ".join(
            [f"[{key}={' '.join(value.split())}]" for key, value in facts.items() if value]
        )
        return SeqRecord(
            Seq(residues), name, name, description, annotations={"molecule_type": molecule}
        )


def _names_for(fates: dict[int, str], genes: RecordGenes) -> dict[int, list[dict[str, str]]]:
    """Return the transcripts of each CDS that has a fate. The first of a gene has the gene too."""
    names: dict[int, list[dict[str, str]]] = {}
    for gene in genes.genes:
        coding = [one for one in gene.transcripts if one.cds_feature is not None]
        affected = [one for one in coding if id(one.cds_feature) in fates]
        if affected and gene.feature is not None:
            is_lost = all(fates.get(id(one.cds_feature)) == LOST for one in coding)
            entry = {"name": label(gene.feature), "type": "gene", "fate": LOST if is_lost else CUT}
            names[id(affected[0].cds_feature)] = [entry]
        for transcript in affected:
            key, name = id(transcript.cds_feature), label(own_feature(transcript))
            entry = {"name": name, "type": "transcript", "fate": fates[key]}
            names.setdefault(key, []).append(entry)
    return names


def _facts_of_place(location: Location | None, sequence: str) -> dict[str, str]:
    local = local_parts(location)
    if not local:
        return {}
    place = insdc_text(ExonChain.of(local))
    if len(place) > _LONGEST_LOCATION:
        place = insdc_text(ExonChain.of([extent(local) or local[0]]))
    ends = [end for end in ("5'", "3'") if is_open(location, five_prime=end == "5'")]
    return {"location": f"{sequence}:{place}", "partial": ",".join(ends)}
