"""The sequences that gene models stand for: proteins, CDS, transcripts and genes."""

from __future__ import annotations

from collections.abc import Iterator

from Bio.Seq import Seq
from Bio.SeqFeature import SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord

from ..errors import LEFT_OUT, Log, UsageError
from ..records.clipping import (
    frame_of,
    report_off_sequence,
    unplaced_features,
)
from ..records.feature_types import GENES, TRANSCRIPTS
from ..records.features import annotations_of, first, label, with_string_lists
from ..records.locations import extent, is_open, joined, local_parts, parts_of
from ..records.namer import Namer
from ..records.names import id_of, renamed, safe, without_database
from ..records.qualifier_positions import insdc_text
from ..records.residues import is_protein, normal_protein, seq_of
from ..streams.ascii_text import flat_text
from .checks import Translator
from .codes import stated_protein
from .exon_chains import as_parts
from .family import is_pseudo
from .models import Models

KINDS = {"protein": {"CDS"}, "cds": {"CDS"}, "transcript": TRANSCRIPTS, "gene": GENES}
_DESCRIBED = ("gene", "locus_tag", "product", "protein_id")
# The location of a CDS with very many exons would swamp its title.
_LONGEST_LOCATION = 200


def checked_kind(what: str) -> str:
    if what not in KINDS:
        raise UsageError(f"there is no {what!r} to extract; use one of {', '.join(KINDS)}")
    return what


class Extractor:
    """Gives the products of one record after another, each with an id of its own."""

    def __init__(self, what: str, log: Log) -> None:
        self.what = checked_kind(what)
        self._log = log
        self._names = Namer()
        self._proteins: set[str] = set()
        # The number of features of the right type, with a sequence or without.
        self.candidates = 0

    def products(self, record: SeqRecord) -> Iterator[SeqRecord]:
        if is_protein(record):
            yield from self._as_it_is(record) if self.what == "protein" else ()
            return
        log, kinds = self._log, KINDS[self.what]
        features = [with_string_lists(feature) for feature in record.features]
        if self.what == "protein":
            features = list(Translator(record, features).with_translations(log))
        models = Models(features)
        report_off_sequence(
            record, [one for one in unplaced_features(record) if one.type in kinds], [], log
        )
        for feature in [one for one in features if one.type in kinds]:
            self.candidates += 1
            parts = (
                models.spliced(feature) if self.what == "transcript" else parts_of(feature.location)
            )
            if self.what == "protein":
                residues = normal_protein(stated_protein(feature.qualifiers))
                self._proteins.add(residues)
            else:
                residues = _bases(seq_of(record), parts)
            if residues:
                yield self._product(record, feature, parts, residues, models)
            elif self.what == "protein" and any(
                map(is_pseudo, [feature, *models.ancestors(feature)])
            ):
                log.lose("the CDS of pseudogenes, which have no protein", label(feature))
            else:
                log.lose(
                    "features whose residues are not all known",
                    label(feature),
                    seriousness=LEFT_OUT,
                )

    def _as_it_is(self, record: SeqRecord) -> Iterator[SeqRecord]:
        """With sequences="all", the stored protein of a CDS is a record too."""
        self.candidates += 1
        seq = seq_of(record)
        if not (seq.defined and len(seq) and normal_protein(str(seq)) in self._proteins):
            yield renamed(record, self._names.unique(id_of(record)))

    def _product(
        self,
        record: SeqRecord,
        feature: SeqFeature,
        parts: list[SimpleLocation],
        residues: str,
        models: Models,
    ) -> SeqRecord:
        lineage = [feature, *models.ancestors(feature)]
        name = self._names.unique(_name(lineage, record))
        facts = {
            key: _inherited(key, lineage if key in ("gene", "locus_tag") else [feature])
            for key in _DESCRIBED
        }
        if (gene := models.gene_of(feature)) is not None and not (
            facts["gene"] or facts["locus_tag"]
        ):
            facts["gene"] = first(gene.qualifiers, "Name") or first(gene.qualifiers, "ID")
        if transcripts := models.transcripts_of(feature):
            facts["transcript"] = _own_name(transcripts[0]) or first(
                transcripts[0].qualifiers, "ID"
            )
        facts["type"] = "" if feature.type in ("CDS", "gene") else feature.type
        facts["organism"] = str(annotations_of(record).get("organism", "")).strip(".")
        if local := local_parts(joined(parts)):
            place = insdc_text(as_parts(local))
            if len(place) > _LONGEST_LOCATION:
                place = insdc_text(as_parts([extent(local) or local[0]]))
            facts["location"] = f"{without_database(record)}:{place}"
            ends = [
                end
                for end, is_five in (("5'", True), ("3'", False))
                if is_open(joined(parts), five_prime=is_five)
            ]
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
    if len(local_parts(joined(parts))) < len(parts):
        return ""
    pieces = [(seq[max(start, 0) : end], end - start, way) for start, end, way in as_parts(parts)]
    if not all(piece.defined and len(piece) == size for piece, size, _ in pieces):
        return ""
    return "".join(
        str(piece.reverse_complement() if way < 0 else piece) for piece, _, way in pieces
    )


def _inherited(key: str, lineage: list[SeqFeature]) -> str:
    return next(filter(None, (first(one.qualifiers, key) for one in lineage)), "")


def _own_name(feature: SeqFeature) -> str:
    keys = ("Name", "protein_id") if feature.type == "CDS" else ("Name", "transcript_id")
    return next(
        filter(None, (first(feature.qualifiers, key) for key in (*keys, "produces_seq"))), ""
    )


def _name(lineage: list[SeqFeature], record: SeqRecord) -> str:
    """A feature without a name takes its transcript's, or else its gene's."""
    feature = lineage[0]
    models = [one for one in lineage[1:] if one.type in TRANSCRIPTS]
    choices = [_own_name(one) for one in (feature, *models)]
    choices += [first(one.qualifiers, "ID") for one in (*models, feature)]
    choices += [_inherited(key, lineage) for key in ("locus_tag", "gene")]
    name = next(filter(None, choices), f"{safe(without_database(record))}_{feature.type}")
    return "_".join(flat_text(name, Log()).split()) or feature.type
