"""Finds the genes that two inputs both have, and makes one gene of each pair."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterator
from dataclasses import dataclass

from Bio.SeqFeature import SeqFeature
from Bio.SeqRecord import SeqRecord

from ..genes.coding.coding_sequence import PROTEIN_ORIGIN, is_worked_out
from ..genes.coding.exons import ExonChain
from ..genes.gene import Gene, describing_feature
from ..genes.naming import stated
from ..genes.record_genes import RecordGenes
from ..genes.transcript import Transcript, members_of, parts_of_transcript
from ..records.clipping import frame_of
from ..records.feature_ids import has_made_up_id
from ..records.feature_types import GENES, MATCHES, TRANSCRIPTS
from ..records.features import add_values, first
from ..records.locations import joined, open_ends, parts_of, with_open_ends

_PROTEIN_KEYS = ("translation", "stored_translation", PROTEIN_ORIGIN)
# A feature has only one of each, so the earlier input's stays.
_SINGLE_KEYS = """ID Parent Derives_from Name produces_seq codon_start transl_table locus_tag gene
    source score phase""".split()


@dataclass
class GeneModel:
    """What tells a gene from others. Its features are known by their places in a list."""

    label: str
    names: set[str]
    # They tell a twin, but copies of a gene may share one.
    protein_ids: set[str]
    # The exons and the CDS of each transcript.
    structure: Hashable
    # The feature that has each role, such as that of an exon of one transcript.
    features: dict[Hashable, int]


def gene_models(record: SeqRecord, start: int) -> list[GeneModel]:
    """Describe the genes of an unclipped record, whose features will stand from ``start`` on."""
    place_of = {id(one): place for place, one in enumerate(record.features, start)}
    models = []
    with RecordGenes(record, [one for one in record.features if one.type not in MATCHES]) as genes:
        for gene in genes.genes:
            speaker = describing_feature(gene)
            names = {gene.name or "", stated(speaker, "locus_tag")}
            if not has_made_up_id(speaker):
                names |= {gene.id, stated(speaker, "ID")}
            shapes = Counter(map(_shape, gene.transcripts))
            type = "pseudogene" if gene.is_pseudo else speaker.type
            structure = frozenset(shapes.items()) or (type, *ExonChain.of_feature(speaker))
            roles = {
                role: place_of[id(one)] for role, one in _roles(gene, genes) if id(one) in place_of
            }
            coding = [one.cds_feature for one in gene.transcripts if one.cds_feature is not None]
            protein_ids = {stated(cds, "protein_id") for cds in coding} - {""}
            label = gene.name or gene.id
            models.append(GeneModel(label, names - {""}, protein_ids, structure, roles))
    return models


def _shape(transcript: Transcript) -> Hashable:
    cds = transcript.cds_feature
    coding = () if cds is None else (frame_of(cds), *ExonChain.of_feature(cds))
    return tuple(ExonChain.of(parts_of_transcript(transcript))), coding


def _roles(gene: Gene, genes: RecordGenes) -> Iterator[tuple[Hashable, SeqFeature | None]]:
    yield "gene", gene.feature
    for child in [] if gene.feature is None else genes.children(gene.feature):
        if not genes.is_transcript(child):
            yield (child.type, *ExonChain.of_feature(child)), child
    seen: Counter[Hashable] = Counter()
    for transcript in sorted(gene.transcripts, key=lambda transcript: transcript.id):
        shape = _shape(transcript)
        seen[shape] += 1
        yield (shape, seen[shape]), transcript.feature
        for member in members_of(transcript):
            yield (shape, seen[shape], member.type, *ExonChain.of_feature(member)), member


class KnownGenes:
    """The genes of the inputs that have been joined so far."""

    def __init__(self) -> None:
        self._names: set[str] = set()
        self._models: dict[tuple[str, Hashable], list[GeneModel]] = {}

    def add(self, model: GeneModel) -> None:
        self._names |= model.names
        for name in model.names | model.protein_ids:
            self._models.setdefault((name, model.structure), []).append(model)

    def has_name_of(self, model: GeneModel) -> bool:
        return not self._names.isdisjoint(model.names)

    def twins_of(self, model: GeneModel) -> Iterator[GeneModel]:
        """Yield those with the same structure and one of its names."""
        for name in sorted(model.names | model.protein_ids):
            yield from self._models.get((name, model.structure), ())


def have_other_proteins(one: SeqFeature, other: SeqFeature) -> bool:
    """Tell whether two CDS at one place store different proteins, or use different codes."""
    stored = {_stored_protein(feature) for feature in (one, other)} - {""}
    codes = {stated(feature, "transl_table") for feature in (one, other)} - {""}
    return len(stored) > 1 or len(codes) > 1


def _stored_protein(cds: SeqFeature) -> str:
    own = "" if is_worked_out(cds.qualifiers) else stated(cds, "translation")
    return stated(cds, "stored_translation") or own


def _add_open_ends(kept: SeqFeature, twin: SeqFeature) -> None:
    own, others = open_ends(kept.location), open_ends(twin.location)
    if own != others:
        kept.location = joined(with_open_ends(parts_of(kept.location), *map(max, own, others)))


def add_qualifiers(kept: SeqFeature, twin: SeqFeature, twins_id: str) -> None:
    """Give a feature what its twin says too. The twin's other id or name becomes an alias."""
    own, others = kept.qualifiers, dict(twin.qualifiers)
    protein = {key: others.pop(key) for key in _PROTEIN_KEYS if key in others}
    if not _stored_protein(kept) and (_stored_protein(twin) or "translation" not in own):
        own.pop(PROTEIN_ORIGIN, None)
        own.update(protein)
    for key in [key for key in _SINGLE_KEYS if key in others]:
        own.setdefault(key, others.pop(key))
    add_values(own, others)
    kept.id = first(own, "ID", kept.id)
    if kept.type == "CDS":
        _add_open_ends(kept, twin)
    if kept.type in GENES or kept.type in TRANSCRIPTS:
        keys = ("Name", "locus_tag", "gene")
        names = [twins_id, *(stated(twin, key) for key in keys)]
        known = {"", *(stated(kept, key) for key in ("ID", *keys))}
        if aliases := [name for name in dict.fromkeys(names) if name not in known]:
            add_values(own, {"Alias": aliases})
