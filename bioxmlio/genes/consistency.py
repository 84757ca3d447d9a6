"""Notices a record that no longer agrees with itself, and repairs it where that is certain."""

from __future__ import annotations

from collections import Counter
from copy import copy

from Bio.SeqFeature import SeqFeature
from Bio.SeqRecord import SeqRecord

from ..records.clipping import farthest_end, whole_features
from ..records.feature_types import GENES, TRANSCRIPTS
from ..records.features import NO_ID, UPWARD_LINKS, copied, first, label, with_string_lists
from ..records.locations import extent, moved
from ..records.placement import PLACEMENTS
from ..records.reframing import reframed, strand_since_read
from ..records.residues import seq_of
from ..records.unique_names import UniqueNames
from ..reporting.findings import Verdicts
from ..reporting.log import Log, kinds
from .problems import problems_of_structure
from .record_genes import RecordGenes


def check_consistency(record: SeqRecord, verdicts: Verdicts, log: Log) -> None:
    """Warn of the links, transcripts and proteins that an edit has left behind."""
    features = whole_features(record)
    genes = RecordGenes(record, features)
    _check_links(genes, log)
    _check_structure(genes, log)
    _check_proteins(genes, verdicts, log)
    for feature in features:
        stated = first(feature.qualifiers, "ID")
        if stated and feature.id not in (stated, NO_ID, "", None):
            log.warn(kinds.OTHER_ID_QUALIFIER, f"{feature.id} is written as {stated}")


def check_length(record: SeqRecord, log: Log) -> None:
    """Warn of each CDS with a protein that runs past the residues, as after they were trimmed."""
    if not (len(record.seq or "") and seq_of(record).defined):
        return
    for cds in record.features:
        if cds.type == "CDS" and "translation" in cds.qualifiers:
            if (end := farthest_end([cds])) > len(record):
                detail = f"it ends at {end:,}, and the sequence at {len(record):,}"
                log.warn(kinds.CDS_PAST_THE_END, detail, feature=label(cds))


def _check_proteins(genes: RecordGenes, verdicts: Verdicts, log: Log) -> None:
    for feature in genes.features:
        is_new = feature.type == "CDS" and id(feature) not in verdicts.given
        if is_new and "stored_translation" not in feature.qualifiers:
            is_confirmed, detail, _ = genes.verdict(feature)
            verdicts.give(feature, is_confirmed)
            if detail:
                log.warn(kinds.STALE_PROTEIN, detail, feature=label(feature))


def placed_rightly(record: SeqRecord, log: Log) -> SeqRecord:
    strand = strand_since_read(record)
    if strand == 0:
        log.warn(kinds.STALE_PLACEMENT, str(record.id))
    if strand >= 0:
        return record
    log.warn(kinds.TURNED_PLACEMENT, str(record.id))
    length = len(seq_of(record))
    before = copy(record)
    before.features = [copied(with_string_lists(feature)) for feature in record.features]
    for feature in before.features:
        feature.location = moved(feature.location, length, -1)
    result = reframed(before, 0, length, -1)
    result.seq = seq_of(record)
    result.letter_annotations = dict(record.letter_annotations)
    if PLACEMENTS not in record.annotations:
        del result.annotations[PLACEMENTS]
    return result


def _repeats(ids: list[str]) -> bool:
    return len(set(ids) - {""}) < len(ids) - ids.count("")


def with_unique_ids(record: SeqRecord, log: Log) -> SeqRecord:
    """Joining two records may give two parents one ID. A child belongs to the one around it."""
    features = record.features
    ids = [first(feature.qualifiers, "ID") for feature in features]
    if not _repeats(ids):
        return record
    repeated = {name for name, count in Counter(ids).items() if name and count > 1}
    linked = {
        name for one in features for key in UPWARD_LINKS for name in one.qualifiers.get(key, ())
    }
    if repeated.isdisjoint(linked):
        return record
    names = UniqueNames()
    names.taken = set(ids)
    # The places in the record of the features that had each repeated ID.
    namesakes: dict[str, list[int]] = {}
    features = [copied(feature) for feature in features]
    for index, (name, feature) in enumerate(zip(ids, features, strict=True)):
        # The rows of a CDS share its ID until they are joined.
        is_row = feature.type == "CDS" and not feature.qualifiers.keys().isdisjoint(
            ("phase", "frame")
        )
        if name in namesakes and (name in linked or not is_row):
            feature.id = names.unique(name)
            feature.qualifiers["ID"] = [feature.id]
        if name in repeated:
            namesakes.setdefault(name, []).append(index)
    for index, feature in enumerate(features):
        for key in [key for key in UPWARD_LINKS if key in feature.qualifiers]:
            feature.qualifiers[key] = [
                _parent_meant(index, namesakes[name], features, log) if name in repeated else name
                for name in feature.qualifiers[key]
            ]
    example = next(name for name in ids if name in repeated)
    log.warn(kinds.ID_USED_TWICE, example, count=len(repeated))
    result = copy(record)
    result.features = features
    return result


def with_unique_gtf_ids(record: SeqRecord, log: Log) -> SeqRecord:
    """Tell apart the genes and transcripts of one id among gffutils' features of a GTF."""
    features = record.features
    rows = [index for index, feature in enumerate(features) if "frame" in feature.qualifiers]
    for key, types in (("gene_id", GENES), ("transcript_id", TRANSCRIPTS)):
        namesakes: dict[str, list[int]] = {}
        for index in rows:
            qualifiers = features[index].qualifiers
            if features[index].type in types and "ID" not in qualifiers:
                namesakes.setdefault(first(qualifiers, key), []).append(index)
        repeated = {name: places for name, places in namesakes.items() if name and places[1:]}
        if not repeated:
            continue
        names, features = UniqueNames(), list(map(copied, features))
        names.taken = set(namesakes)
        ids = [first(feature.qualifiers, key) for feature in features]
        for name, places in repeated.items():
            for index in places[1:]:
                features[index].qualifiers[key] = [names.unique(name)]
        for index, name in enumerate(ids):
            if name in repeated and index not in repeated[name]:
                meant = _parent_meant(index, repeated[name], features, log, key)
                features[index].qualifiers[key] = [meant]
        log.warn(kinds.ID_USED_TWICE, next(iter(repeated)), count=len(repeated))
        record = copy(record)
        record.features = features
    return record


def _parent_meant(
    child: int, namesakes: list[int], features: list[SeqFeature], log: Log, key: str = "ID"
) -> str:
    others = [index for index in namesakes if index != child]
    around = [index for index in others if _is_around(features[index], features[child])]
    if len(around) != 1:
        log.warn(kinds.AMBIGUOUS_PARENT, feature=label(features[child]))
    choices = around or others
    parent = max((index for index in choices if index < child), default=choices[0])
    return first(features[parent].qualifiers, key)


def _is_around(parent: SeqFeature, child: SeqFeature) -> bool:
    outer, inner = extent([parent.location]), extent([child.location])
    if outer is None or inner is None:
        return False
    return bool(outer.start <= inner.start and inner.end <= outer.end)


def _check_links(genes: RecordGenes, log: Log) -> None:
    ids = {first(feature.qualifiers, "ID") for feature in genes.features} - {""}
    children = [feature for feature in genes.features if "Parent" in feature.qualifiers]
    for feature in children:
        for name in feature.qualifiers["Parent"]:
            if name not in ids:
                log.warn(kinds.PARENT_NOT_IN_RECORD, name, feature=label(feature))


def _check_structure(genes: RecordGenes, log: Log) -> None:
    """A transcript that has no exon features may say only where it begins and ends."""
    disagreeing: set[int] = set()
    for kind, detail, feature, is_settled in problems_of_structure(genes):
        if kind in (kinds.OTHER_ENDS, kinds.OTHER_EXONS, kinds.CDS_OUTSIDE):
            if id(feature) in disagreeing or not genes.stated_exons(feature, inferred=False):
                continue
            disagreeing.add(id(feature))
            kind = kinds.PARTS_DISAGREE
        if not is_settled:
            log.warn(kind, detail, feature=label(feature))
