"""The reading options ``genes`` and ``isoforms``, which keep some genes or some transcripts."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from Bio.SeqFeature import SeqFeature
from Bio.SeqRecord import SeqRecord

from ..genes.coding.exons import ExonChain
from ..genes.gene import (
    Gene,
    all_names,
    are_one_gene,
    describing_feature,
    features_below,
    genes_named,
    several_genes,
)
from ..genes.naming import TakenIds, ids_in, search_form
from ..genes.record_genes import ENDS, RecordGenes
from ..genes.transcript import Transcript, lineage_of_transcript, members_of, parts_of_transcript
from ..records.clipping import whole_features
from ..records.feature_types import LANDMARKS
from ..records.features import annotations_of, copied, first
from ..records.reframing import with_only
from ..records.sequences import SEQUENCES, product_name
from ..reporting.errors import UsageError
from ..streams.collector import collector_paused
from .origins import Traced

# What goes with one CDS, where a transcript has several.
_OF_ONE_CDS = ENDS | {"CDS"}


def with_only_genes(
    records: Iterable[Traced], names: Sequence[str], where: str
) -> Iterator[Traced]:
    """Yield the records that have some genes, with only those. Any record may fit a name best."""
    candidates: dict[str, list[Gene]] = {search_form(name): [] for name in names}
    ids, holders = TakenIds(), []
    for record, origins in records:
        ids.pack()
        with collector_paused():
            genes, has_any = RecordGenes(record, whole_features(record), ids), False
            for gene in genes.genes:
                for form in candidates.keys() & map(search_form, all_names(gene)):
                    candidates[form].append(gene)
                    has_any = True
        if has_any:
            holders.append((genes, origins))
    chosen = {
        gene for name in names for gene in _meant_by(name, candidates[search_form(name)], where)
    }
    for genes, origins in holders:
        if kept := _features_of([gene for gene in genes.genes if gene in chosen], genes):
            left_out = set(map(id, genes.features)) - kept
            yield _without(left_out, genes.features, genes.record), origins


def _meant_by(name: str, genes: list[Gene], where: str) -> list[Gene]:
    found = genes_named(name, genes)
    if not found:
        raise UsageError(
            f"the input has no gene {name!r}{where}; the format tsv lists those that it has"
        )
    # Inputs that are looked at one by one may each have the gene.
    if not are_one_gene(found):
        raise UsageError(several_genes(name, found))
    # The file may give one id to copies of a gene, as on X and Y, which we have numbered.
    copies = [gene for gene in genes if name in ids_in(describing_feature(gene))]
    return found + copies if found[0].id == name else found


def _features_of(chosen: list[Gene], genes: RecordGenes) -> set[int]:
    """Give the identity of all that lies in some genes, and of the polypeptides made from it."""
    tops: list[SeqFeature] = []
    for gene in chosen:
        tops += features_below(gene)
        tops += [] if gene.feature is None else [gene.feature]
        for transcript in gene.transcripts:
            tops += members_of(transcript)
            if gene.feature is None:
                above = lineage_of_transcript(transcript).ancestors()
                tops += [feature for feature in above if feature.type not in LANDMARKS]
    features = {id(one): one for top in tops for one in (top, *genes.descendants(top))}
    ids = {first(feature.qualifiers, "ID") for feature in features.values()}
    derived = (one for one in genes if not ids.isdisjoint(one.qualifiers.get("Derives_from", ())))
    return {*features, *map(id, derived)}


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
    result = with_only(record, kept)
    if stored := annotations_of(result).get(SEQUENCES):
        unused = set(map(product_name, gone)) - set(map(product_name, kept))
        annotations_of(result)[SEQUENCES] = {
            name: entry for name, entry in stored.items() if name not in unused
        }
    return result
