"""Notices a record that no longer agrees with itself, and repairs it where that is certain."""

from __future__ import annotations

from collections import Counter
from copy import copy

from Bio.SeqFeature import SeqFeature
from Bio.SeqRecord import SeqRecord

from ..errors import CONTRADICTED, LEFT_OUT, Log
from ..records.anchors import anchor_of
from ..records.clipping import whole_features
from ..records.feature_types import EXONS, TRANSCRIPTS
from ..records.features import copied, ends_of, first, label, with_string_lists
from ..records.locations import extent, local_parts, moved, overlapping
from ..records.namer import Namer
from ..records.placement import PLACEMENTS
from ..records.reframing import reframed
from ..records.residues import seq_of
from .checks import Translator
from .coding import MISMATCH
from .exon_chains import as_parts, exon_chain
from .isoforms import fits

_LINKS = ("Parent", "Derives_from")
_ADVICE = "bioxmlio.rederive makes it follow"


def consistent(record: SeqRecord, log: Log) -> SeqRecord:
    """Give the record, or a repaired copy."""
    record = placed_rightly(record, log)
    features = whole_features(record)
    if _repeats([first(feature.qualifiers, "ID") for feature in features]):
        record = with_unique_ids(record, log)
        features = whole_features(record)
    _check_links(features, log)
    for feature, detail in Translator(record, features).mismatches():
        log.warn(
            f"{MISMATCH} ({_ADVICE} the residues)",
            detail,
            feature=label(feature),
            severity="error",
            by_name=True,
        )
    return record


def placed_rightly(record: SeqRecord, log: Log) -> SeqRecord:
    anchor = anchor_of(record)
    strand = 1 if anchor is None else anchor.strand_of(record)
    if strand == 0:
        kind = "a sequence has changed, so its placement and what lies off its ends may be wrong"
        log.warn(
            kind,
            f"{record.id}; bioxmlio.crop and bioxmlio.flip keep them true",
            seriousness=CONTRADICTED,
        )
    if strand >= 0:
        return record
    kind = "a record was reverse-complemented, and its placement was turned round to match"
    log.warn(kind, f"{record.id}; bioxmlio.flip does both", seriousness=LEFT_OUT)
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
    features = [with_string_lists(feature) for feature in record.features]
    ids = [first(feature.qualifiers, "ID") for feature in features]
    if not _repeats(ids):
        return record
    repeated = {name for name, count in Counter(ids).items() if name and count > 1}
    if not any(
        name in repeated
        for one in features
        for key in _LINKS
        for name in one.qualifiers.get(key, ())
    ):
        return record
    names = Namer()
    names.taken = set(ids)
    namesakes: dict[str, list[tuple[int, SeqFeature]]] = {}
    features = [copied(feature) for feature in features]
    for index, (name, feature) in enumerate(zip(ids, features, strict=True)):
        if name in namesakes:
            feature.id = names.unique(name)
            feature.qualifiers["ID"] = [feature.id]
        if name in repeated:
            namesakes.setdefault(name, []).append((index, feature))
    for index, feature in enumerate(features):
        for key in [key for key in _LINKS if key in feature.qualifiers]:
            feature.qualifiers[key] = [
                _meant(index, feature, namesakes[name], log) if name in repeated else name
                for name in feature.qualifiers[key]
            ]
    example = next(name for name in ids if name in repeated)
    log.warn(
        "an ID was used twice; the later feature got a new one, and kept its children",
        example,
        count=len(repeated),
    )
    result = copy(record)
    result.features = features
    return result


def _meant(index: int, child: SeqFeature, namesakes: list[tuple[int, SeqFeature]], log: Log) -> str:
    inner = extent([child.location])
    others = [pair for pair in namesakes if pair[0] != index]
    around = [
        (place, one)
        for place, one in others
        if inner is not None
        and (outer := extent([one.location])) is not None
        and outer.start <= inner.start
        and inner.end <= outer.end
    ]
    if len(around) != 1:
        log.warn(
            "several features have the ID of a parent, and the last before the child was taken",
            feature=label(child),
            by_name=True,
        )
    before = [pair for pair in around or others if pair[0] < index]
    return first((before or around or others)[-1 if before else 0][1].qualifiers, "ID")


def _check_links(features: list[SeqFeature], log: Log) -> None:
    by_id = {one.qualifiers["ID"][0]: one for one in features if one.qualifiers.get("ID")}
    children: dict[str, list[SeqFeature]] = {}
    for feature in features:
        for name in feature.qualifiers.get("Parent", ()):
            if name not in by_id:
                log.warn(
                    "a parent is not in the record (bioxmlio.crop keeps models whole)",
                    name,
                    feature=label(feature),
                    by_name=True,
                )
            elif feature.type in EXONS or feature.type == "CDS":
                children.setdefault(name, []).append(feature)
    for name, below in children.items():
        if by_id[name].type in TRANSCRIPTS and (fault := _fault(by_id[name], below)):
            log.warn(
                f"a transcript and its parts disagree ({_ADVICE} its exons)",
                fault,
                feature=label(by_id[name]),
                by_name=True,
            )


def _fault(transcript: SeqFeature, children: list[SeqFeature]) -> str:
    own = local_parts(transcript.location)
    places = [one.location for one in children if one.type in EXONS]
    exons = set(as_parts([part for place in places for part in local_parts(place)]))
    if not exons or not own:
        return ""
    chain = as_parts(own)
    if exons != set(chain):
        stated = exon_chain(places)
        # A transcript may be only the span around its exons, or one choice among them.
        if overlapping(stated) and exons >= set(chain):
            return ""
        if len(own) > 1 or len(exons) == 1 or ends_of(extent(places) or own[0]) != ends_of(own[0]):
            odd = min(exons - set(chain) or set(chain) - exons)
            how = "an exon, but is not" if odd in exons else "no exon, but is"
            return f"{odd[0] + 1}..{odd[1]} is {how} in its location"
        chain = as_parts(stated)
    coding = [
        parts
        for one in children
        if one.type == "CDS" and (parts := as_parts(local_parts(one.location)))
    ]
    return "" if all(fits(chain, parts) for parts in coding) else "its CDS is spliced otherwise"
