"""The reading option ``isoforms``: one transcript for each gene."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from Bio.SeqFeature import SeqFeature
from Bio.SeqRecord import SeqRecord

from ..collector import collector_paused
from ..genes.coding.exons import ExonChain
from ..genes.record_genes import ENDS, RecordGenes
from ..genes.transcript import Transcript, lineage_of_transcript, members_of, parts_of_transcript
from ..records.clipping import whole_features, with_features
from ..records.features import annotations_of, copied, first
from ..records.sequences import SEQUENCES, product_name

# What goes with one CDS, where a transcript has several.
_OF_ONE_CDS = ENDS | {"CDS"}


def with_longest_isoforms(records: Iterable[SeqRecord]) -> Iterator[SeqRecord]:
    """Keep the transcript with the longest CDS, else the longest one, else the first."""
    unused_products: set[str] = set()
    for record in records:
        # With sequences="all", the cDNA and the peptide of each isoform follow as records.
        if record.id in unused_products and not record.features:
            continue
        with collector_paused(), RecordGenes(record, whole_features(record)) as genes:
            features, left_out = genes.features, _with_their_parts(_other_isoforms(genes), genes)
        if left_out:
            stored = set(annotations_of(record).get(SEQUENCES, ()))
            record = _without(left_out, features, record)
            unused_products |= stored.difference(annotations_of(record).get(SEQUENCES, ()))
        yield record


def _other_isoforms(genes: RecordGenes) -> set[int]:
    every: set[int] = set()
    chosen: set[int] = set()
    for gene in genes.genes:
        if len(gene.transcripts) > 1:
            longest = max(gene.transcripts, key=_lengths)
            chosen.update(map(id, lineage_of_transcript(longest)), _own_features(longest))
            for transcript in gene.transcripts:
                every.update(_own_features(transcript))
    return every - chosen


def _lengths(transcript: Transcript) -> tuple[int, int]:
    cds = transcript.cds_feature
    coding = 0 if cds is None else ExonChain.of_feature(cds).length
    return coding, ExonChain.of(parts_of_transcript(transcript)).length


def _own_features(transcript: Transcript) -> list[int]:
    parts = [member for member in members_of(transcript) if member.type in _OF_ONE_CDS]
    return [id(feature) for feature in (transcript.feature, *parts) if feature is not None]


def _with_their_parts(left_out: set[int], genes: RecordGenes) -> set[int]:
    """Add each feature that belongs to none but those left out. All are given by identity."""
    if not left_out:
        return left_out
    by_id = {first(feature.qualifiers, "ID"): feature for feature in genes.features}
    holders_of: dict[int, list[SeqFeature]] = {}
    dependants: dict[int, list[SeqFeature]] = {}
    for feature in genes.features:
        holders = genes.parents(feature)
        if feature.type == "polypeptide" and not holders:
            holders = [
                by_id[one] for one in feature.qualifiers.get("Derives_from", ()) if one in by_id
            ]
        holders_of[id(feature)] = holders
        for holder in holders:
            dependants.setdefault(id(holder), []).append(feature)
    waiting = list(left_out)
    while waiting:
        for feature in dependants.get(waiting.pop(), ()):
            if id(feature) not in left_out and left_out.issuperset(
                map(id, holders_of[id(feature)])
            ):
                left_out.add(id(feature))
                waiting.append(id(feature))
    return left_out


def _without(left_out: set[int], features: list[SeqFeature], record: SeqRecord) -> SeqRecord:
    kept = [copied(feature) for feature in features if id(feature) not in left_out]
    gone = [feature for feature in features if id(feature) in left_out]
    gone_ids = {first(feature.qualifiers, "ID") for feature in gone}
    for feature in kept:
        for key in ("Parent", "Derives_from"):
            if key in feature.qualifiers:
                feature.qualifiers[key] = [n for n in feature.qualifiers[key] if n not in gone_ids]
                if not feature.qualifiers[key]:
                    del feature.qualifiers[key]
    result = with_features(record, kept)
    if stored := annotations_of(result).get(SEQUENCES):
        unused = set(map(product_name, gone)) - set(map(product_name, kept))
        annotations_of(result)[SEQUENCES] = {
            name: entry for name, entry in stored.items() if name not in unused
        }
    return result
