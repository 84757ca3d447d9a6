"""The reading option ``isoforms``: one transcript for each gene."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from operator import attrgetter

from Bio.SeqFeature import SeqFeature
from Bio.SeqRecord import SeqRecord

from ..collector import collector_paused
from ..errors import Log
from ..records.clipping import whole_features, with_features
from ..records.feature_types import CODONS, UTRS
from ..records.features import annotations_of, copied, first
from ..records.locations import local_parts
from ..records.sequences import SEQUENCES, product_name
from ..records.unique_names import UniqueNames
from .isoforms import Isoform, genes_in
from .model.inferred_parents import parent_indexes
from .outline import Outline
from .own_transcripts import give_own_transcripts

# What goes with one CDS, where a transcript has several.
_OF_ONE_CDS = CODONS | UTRS | {"CDS"}


def with_longest_isoforms(records: Iterable[SeqRecord], log: Log) -> Iterator[SeqRecord]:
    """Keep the transcript with the longest CDS, else the longest one, else the first."""
    unused_products: set[str] = set()
    for record in records:
        # With sequences="all", the cDNA and the peptide of each isoform follow as records.
        if record.id in unused_products and not record.features:
            continue
        with collector_paused():
            features = whole_features(record)
            left_out = _with_their_parts(_other_isoforms(features, log), features)
        if left_out:
            stored = set(annotations_of(record).get(SEQUENCES, ()))
            record = _without(left_out, features, record)
            unused_products |= stored.difference(annotations_of(record).get(SEQUENCES, ()))
        yield record


def _other_isoforms(features: list[SeqFeature], log: Log) -> set[int]:
    placed = [feature for feature in features if local_parts(feature.location)]
    outline = Outline(placed, UniqueNames(), str, {}, log)
    give_own_transcripts(outline)
    every: set[int] = set()
    chosen: set[int] = set()
    for gene in genes_in(outline):
        if len(gene.isoforms) > 1:
            longest = max(gene.isoforms, key=attrgetter("lengths"))
            chosen.update(id(node.original) for node in longest.lineage)
            chosen.update(_own_features(longest))
            for isoform in gene.isoforms:
                every.update(_own_features(isoform))
    return every - chosen


def _own_features(isoform: Isoform) -> list[int]:
    parts = [child for child in isoform.node.children if child.type in _OF_ONE_CDS]
    return [id(node.original) for node in (isoform.node, *parts)]


def _with_their_parts(left_out: set[int], features: list[SeqFeature]) -> set[int]:
    """Add each feature that belongs to none but those left out. All are given by identity."""
    if not left_out:
        return left_out
    index_of = {first(feature.qualifiers, "ID"): n for n, feature in enumerate(features)}
    holders = parent_indexes(features)
    dependants: dict[int, list[int]] = {}
    for index, feature in enumerate(features):
        sources = feature.qualifiers.get("Derives_from", ())
        if feature.type == "polypeptide":
            holders[index] = holders[index] or [index_of[one] for one in sources if one in index_of]
        for holder in holders[index]:
            dependants.setdefault(holder, []).append(index)
    waiting = [index for index, feature in enumerate(features) if id(feature) in left_out]
    while waiting:
        for index in dependants.get(waiting.pop(), ()):
            is_orphan = all(id(features[holder]) in left_out for holder in holders[index])
            if is_orphan and id(features[index]) not in left_out:
                left_out.add(id(features[index]))
                waiting.append(index)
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
