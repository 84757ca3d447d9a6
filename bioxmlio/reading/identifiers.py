"""The options ``organism`` and ``locus_tag_prefix``: what a submission needs of old files."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from copy import copy

from Bio.SeqFeature import SeqFeature
from Bio.SeqRecord import SeqRecord

from ..genes.gene import Gene, describing_feature
from ..genes.naming import locus_tag, stated
from ..genes.record_genes import RecordGenes
from ..genes.transcript import members_of
from ..records.clipping import whole_features, with_features
from ..records.feature_types import describes_sequence
from ..records.features import add_values, annotations_of, copied
from ..records.sequences import is_known_organism
from ..reporting.log import Log, kinds
from ..streams.collector import collector_paused
from .origins import Traced


def with_organism(record: SeqRecord, organism: str, log: Log) -> SeqRecord:
    """Return a copy with the organism, unless the record names its own."""
    sources = [one for one in record.features if describes_sequence(one)]
    names = [
        str(annotations_of(record).get("organism")),
        *(stated(one, "organism") for one in sources),
    ]
    if own := next(filter(is_known_organism, names), ""):
        if own != organism:
            log.note(kinds.OWN_ORGANISM, f"{own} for {record.id}")
        return record
    record = copy(record)
    record.annotations = {
        key: value for key, value in record.annotations.items() if key != "source"
    }
    record.annotations["organism"] = organism
    record.features = [copied(one) if describes_sequence(one) else one for one in record.features]
    for source in filter(describes_sequence, record.features):
        source.qualifiers["organism"] = [organism]
    return record


def with_locus_tags(records: Iterable[Traced], prefix: str) -> Iterator[Traced]:
    """Yield copies whose genes are numbered through all the records."""
    count = 0
    for record, origins in records:
        features = list(map(copied, whole_features(record)))
        with collector_paused(), RecordGenes(record, features) as genes:
            for gene in sorted(genes.genes, key=lambda gene: int(gene.location.start)):
                count += 1
                _retag(gene, genes, f"{prefix.removesuffix('_')}_{count:05}")
        yield with_features(record, features), origins


def _retag(gene: Gene, genes: RecordGenes, tag: str) -> None:
    """The tag goes on the gene, its transcripts and its CDS, and on whatever had the old one."""
    speaker = describing_feature(gene)
    old = stated(speaker, "locus_tag") if gene.feature is None else locus_tag(speaker)
    tagged: list[SeqFeature | None] = [gene.feature]
    below = [] if gene.feature is None else genes.children(gene.feature)
    for transcript in gene.transcripts:
        tagged += [transcript.feature, transcript.cds_feature]
        below += members_of(transcript)
    tagged += [one for one in below if "locus_tag" in one.qualifiers]
    for feature in [one for one in tagged if one is not None]:
        if old not in ("", tag) and (feature is gene.feature or gene.feature is None):
            feature.qualifiers["old_locus_tag"] = list(feature.qualifiers.get("old_locus_tag", ()))
            add_values(feature.qualifiers, {"old_locus_tag": [old]})
        feature.qualifiers["locus_tag"] = [tag]
