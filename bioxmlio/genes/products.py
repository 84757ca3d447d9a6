"""The sequences that gene models stand for: proteins, CDS, transcripts and genes."""

from __future__ import annotations

from collections.abc import Iterator

from Bio.Seq import Seq
from Bio.SeqFeature import SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord

from ..errors import LEFT_OUT, Log, UsageError
from ..records.clipping import frame_of, report_off_sequence, unplaced_features
from ..records.feature_types import GENES, TRANSCRIPTS
from ..records.features import annotations_of, first, label, with_string_lists
from ..records.locations import extent, has_remote_parts, is_open, joined, local_parts, parts_of
from ..records.qualifier_positions import insdc_text
from ..records.residues import is_protein, normal_protein, seq_of
from ..records.sequences import id_of, renamed, safe, without_database
from ..records.unique_names import UniqueNames
from ..streams.text import flat_text
from ..verdicts import Verdicts
from .checks import add_translations
from .coding.coding_sequence import stated_protein
from .coding.exons import ExonChain
from .hierarchy import Lineage, parents_before_children
from .record_genes import RecordGenes

KINDS = {"protein": {"CDS"}, "cds": {"CDS"}, "transcript": TRANSCRIPTS, "gene": GENES}
# The location of a CDS with very many exons would swamp its title.
_LONGEST_LOCATION = 200


def checked_kind(what: str) -> str:
    if what not in KINDS:
        raise UsageError(f"there is no {what!r} to extract; use one of {', '.join(KINDS)}")
    return what


class Extractor:
    """Gives the products of one record after another, each with an id of its own."""

    def __init__(self, what: str, log: Log, name_by: str | None = None) -> None:
        self.what = checked_kind(what)
        self._name_by = name_by
        self._log = log
        self._names = UniqueNames()
        self._verdicts = Verdicts()
        self._proteins: set[str] = set()
        # The number of features of the right type, with a sequence or without.
        self.candidates = 0

    def products(self, record: SeqRecord) -> Iterator[SeqRecord]:
        if is_protein(record):
            if self.what == "protein":
                yield from self._as_it_is(record)
            return
        log, kinds = self._log, KINDS[self.what]
        genes = RecordGenes(record, [with_string_lists(feature) for feature in record.features])
        if self.what == "protein":
            add_translations(genes, self._verdicts, log)
        parents_before_children(genes)
        unplaced = [one for one in unplaced_features(record) if one.type in kinds]
        report_off_sequence(record, unplaced, [], log)
        for feature in self._wanted(genes):
            self.candidates += 1
            parts, lineage = parts_of(feature.location), genes.lineage(feature)
            if self.what == "transcript":
                parts = genes.spliced_parts(feature)
            if self.what == "protein":
                residues = normal_protein(stated_protein(feature.qualifiers))
                self._proteins.add(residues)
            else:
                residues = _bases(seq_of(record), parts)
            if residues:
                yield self._product(record, lineage, parts, residues)
            elif self.what == "protein" and lineage.is_pseudo():
                log.lose("the CDS of pseudogenes, which have no protein", label(feature))
            else:
                kind = "features whose residues are not all known"
                log.lose(kind, label(feature), seriousness=LEFT_OUT)

    def _wanted(self, genes: RecordGenes) -> list[SeqFeature]:
        if self.what == "transcript":
            return list(filter(genes.is_transcript, genes.features))
        if self.what == "gene":
            return list(filter(genes.is_gene, genes.features))
        return [feature for feature in genes.features if feature.type == "CDS"]

    def _as_it_is(self, record: SeqRecord) -> Iterator[SeqRecord]:
        """With sequences="all", the stored protein of a CDS is a record too."""
        self.candidates += 1
        seq = seq_of(record)
        if not (seq.defined and len(seq) and normal_protein(str(seq)) in self._proteins):
            yield renamed(record, self._names.unique(id_of(record)))

    def _wanted_id(self, lineage: Lineage[SeqFeature], record: SeqRecord) -> str:
        name = lineage.inherited(self._name_by).strip() if self._name_by else ""
        if not name:
            name = _usual_name(lineage, record)
            if self._name_by:
                kind = f"a feature has no {self._name_by} to be named by, and kept its usual id"
                self._log.warn(kind, name)
        return "_".join(flat_text(name, Log()).split()) or lineage.feature.type

    def _product(
        self,
        record: SeqRecord,
        lineage: Lineage[SeqFeature],
        parts: list[SimpleLocation],
        residues: str,
    ) -> SeqRecord:
        feature, gene, transcript = lineage.feature, lineage.gene, lineage.transcript
        name = self._names.unique(self._wanted_id(lineage, record))
        facts = {key: lineage.inherited(key) for key in ("gene", "locus_tag")}
        facts |= {key: first(feature.qualifiers, key) for key in ("product", "protein_id")}
        if gene is not None and not (facts["gene"] or facts["locus_tag"]):
            facts["gene"] = first(gene.qualifiers, "Name") or first(gene.qualifiers, "ID")
        if transcript is not None:
            facts["transcript"] = _own_name(transcript) or first(transcript.qualifiers, "ID")
        facts["type"] = "" if feature.type in ("CDS", "gene") else feature.type
        facts["organism"] = str(annotations_of(record).get("organism", "")).strip(".")
        location = joined(parts)
        if local := local_parts(location):
            place = insdc_text(ExonChain.of(local))
            if len(place) > _LONGEST_LOCATION:
                place = insdc_text(ExonChain.of([extent(local) or local[0]]))
            facts["location"] = f"{without_database(record)}:{place}"
            ends = [end for end in ("5'", "3'") if is_open(location, five_prime=end == "5'")]
            facts["partial"] = ",".join(ends)
        if self.what == "cds" and frame_of(feature):
            facts["frame"] = str(frame_of(feature) + 1)
        molecule = "protein" if self.what == "protein" else "DNA"
        description = " ".join(
            f"[{key}={' '.join(value.split())}]" for key, value in facts.items() if value
        )
        return SeqRecord(
            Seq(residues), name, name, description, annotations={"molecule_type": molecule}
        )


def _bases(seq: Seq, parts: list[SimpleLocation]) -> str:
    """Give nothing unless every base is known."""
    if has_remote_parts(joined(parts)):
        return ""
    texts = []
    for part in ExonChain.of(parts):
        piece = seq[max(part.start, 0) : part.end]
        if not piece.defined or len(piece) != part.length:
            return ""
        texts.append(str(piece.reverse_complement() if part.strand < 0 else piece))
    return "".join(texts)


def _own_name(feature: SeqFeature) -> str:
    qualifiers = feature.qualifiers
    name = first(qualifiers, "Name")
    # Some annotators, such as Bakta, put a description there.
    if len(name.split()) > 1 or name in qualifiers.get("product", ()):
        name = ""
    accession = first(qualifiers, "protein_id" if feature.type == "CDS" else "transcript_id")
    return name or accession or first(qualifiers, "produces_seq")


def _usual_name(lineage: Lineage[SeqFeature], record: SeqRecord) -> str:
    """A feature without a name takes its transcript's, or else its gene's."""
    feature = lineage.feature
    if name := _own_name(feature):
        return name
    models = [
        one for one in lineage.ancestors() if one is lineage.transcript or one.type in TRANSCRIPTS
    ]
    choices = [_own_name(one) for one in models]
    choices += [first(one.qualifiers, "ID") for one in (*models, feature)]
    choices += [lineage.inherited(key) for key in ("locus_tag", "gene")]
    return next(filter(None, choices), "") or f"{safe(without_database(record))}_{feature.type}"
