"""Features that run off their sequence: clipped for use, and whole again for writing."""

from __future__ import annotations

from copy import copy
from typing import Any

from Bio.SeqFeature import AfterPosition, BeforePosition, SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord

from ..reporting.log import Log, kinds
from ..reporting.notices import IN_DOUBT, Notice, notice_of
from ..reporting.wording import CUT, LOST
from .feature_types import GENES, TRANSCRIPTS
from .features import NO_ID, Qualifiers, annotations_of, copied, ends_of, first, label, new_feature
from .locations import (
    Part,
    from_text,
    has_place,
    joined,
    local_parts,
    parts_of,
    to_text,
    with_open_ends,
)
from .qualifier_positions import positions_in

CLIPPED = "clipped_features"
UNPLACED = "unplaced_features"
_FRAMES = {"1": 0, "2": 1, "3": 2}


def stated_frame(feature: SeqFeature) -> int | None:
    """Count the bases before the first whole codon, if ``codon_start`` says."""
    values = feature.qualifiers.get("codon_start")
    return _FRAMES.get(values[0].strip()) if values else None


def frame_of(feature: SeqFeature) -> int:
    return stated_frame(feature) or 0


def farthest_end(features: list[SeqFeature]) -> int:
    farthest = 0
    for feature in features:
        location = feature.location
        if type(location) is SimpleLocation and not location.ref:
            end = ends_of(location)[1]
            if isinstance(end, int) and end > farthest:
                farthest = int(end)
            continue
        for _, end in map(ends_of, local_parts(location)):
            if end > farthest:
                farthest = int(end)
    return farthest


def guessed_length(features: list[SeqFeature]) -> int:
    """For a sequence whose length is not stated. A site lies between two of its bases."""
    end = farthest_end(features)
    has_site = any(
        type(one.location) is SimpleLocation and one.location.start == end for one in features
    )
    return min(end + bool(end and has_site), 2**62)


def clip_features(record: SeqRecord, log: Log, *, only_local: bool = False) -> None:
    """Clip what overhangs, and move what is wholly outside or nowhere to the annotations."""
    length = len(record)
    kept = []
    clipped: dict[str, Any] = {}
    unplaced: list[dict[str, Any]] = []
    affected = []
    for index, feature in enumerate(record.features):
        location = feature.location
        if type(location) is SimpleLocation and not location.ref:
            start, end = ends_of(location)
            is_known = isinstance(start, int) and isinstance(end, int)
            if not is_known or (start >= 0 and end <= length):
                kept.append(feature)
                continue
        parts = local_parts(location)
        for start, end in map(ends_of, parts):
            if start < 0 or end > length:
                break
        else:
            if parts or only_local:
                kept.append(feature)
                continue
        if change := _clip(feature, parts, length):
            clipped[key_of(feature)] = change
            kept.append(feature)
        else:
            unplaced.append(_as_entry(index, feature))
        affected.append(feature)
        if log.validating:
            kind = kinds.SPAN_OFF_SEQUENCE if parts else kinds.NO_LOCATION
            spans = ", ".join(f"{int(part.start) + 1}..{int(part.end)}" for part in parts)
            detail = f"{spans} on {length} bases" if parts else ""
            log.remark(kind, detail, log.lines.get((record.id, feature.id)), label(feature))
    record.features = kept
    for key, value in ((CLIPPED, clipped), (UNPLACED, unplaced)):
        if value:
            annotations_of(record)[key] = value
    if affected and not log.validating:
        fates = f"{len(affected) - len(unplaced)} clipped and {len(unplaced)} set aside"
        log.warn(kinds.OFF_SEQUENCE, f"{label(affected[0])} ({fates})", count=len(affected))


def _as_entry(index: int, feature: SeqFeature) -> dict[str, Any]:
    return {
        "index": index,
        "type": feature.type,
        "id": feature.id,
        "location": None if feature.location is None else to_text(feature.location),
        "qualifiers": feature.qualifiers,
    }


def set_aside(record: SeqRecord, indexes: list[int]) -> None:
    """Move some features of an unclipped record to its annotations."""
    annotations_of(record)[UNPLACED] = [_as_entry(one, record.features[one]) for one in indexes]
    for index in reversed(indexes):
        del record.features[index]


def _clip(feature: SeqFeature, parts: list[SimpleLocation], length: int) -> dict[str, Any] | None:
    """Clip a feature and say how to undo that. Give ``None`` if nothing of it would be left."""
    inside = [n for n, part in enumerate(parts) if part.end > 0 and part.start < length]
    if not inside or not length:
        return None
    visible = [
        SimpleLocation(
            part.start if part.start >= 0 else BeforePosition(0),
            part.end if part.end <= length else AfterPosition(length),
            part.strand,
        )
        for part in (parts[index] for index in inside)
    ]
    whole = feature.location
    visible = with_open_ends(visible, inside[0] > 0, inside[-1] < len(parts) - 1)
    feature.location = joined(visible, getattr(whole, "operator", "join"))
    change: dict[str, Any] = {"location": to_text(whole), "clipped": to_text(feature.location)}
    # An alignment no longer adds up to what is left of its span.
    after: dict[str, list[str] | None] = {"Gap": None} if "Gap" in feature.qualifiers else {}
    after |= _positions_inside(feature.qualifiers, length)
    if feature.type == "CDS":
        lead = parts[inside[0]]
        lost = sum(map(len, parts[: inside[0]]))
        lost += max(int(lead.end) - length if lead.strand == -1 else -int(lead.start), 0)
        frame = (frame_of(feature) - lost) % 3
        skipped = (lost + frame - frame_of(feature)) // 3
        protein = first(feature.qualifiers, "translation")
        protein = protein[skipped : skipped + max(sum(map(len, visible)) - frame, 0) // 3]
        if _leaves_and_returns(parts, length):
            protein = ""
        after |= {"codon_start": [str(frame + 1)], "translation": [protein] if protein else None}
    if after:
        change["qualifiers"] = {
            key: [feature.qualifiers.get(key), values] for key, values in after.items()
        }
        _assign(feature, after)
    return change


def has_lost_middle(feature: SeqFeature, record: SeqRecord) -> bool:
    """Tell whether clipping took bases from within a feature, as it may across an origin."""
    whole = at_full_span(feature, record)
    return whole is not feature and _leaves_and_returns(local_parts(whole.location), len(record))


def _leaves_and_returns(parts: list[SimpleLocation], length: int) -> bool:
    """Tell whether parts have a base off the sequence between two that are on it."""
    chain = [Part(int(part.start), int(part.end), part.strand or 1) for part in parts]
    inside = [n for n, part in enumerate(chain) if part.end > 0 and part.start < length]
    if not inside:
        return False
    chain = chain[inside[0] : inside[-1] + 1]
    head, tail = chain[0], chain[-1]
    before = head.end - length if head.strand == -1 else -head.start
    beyond = -tail.start if tail.strand == -1 else tail.end - length
    lost = sum(part.length - max(part.cut_to(0, length).length, 0) for part in chain)
    return lost > max(before, 0) + max(beyond, 0)


def _positions_inside(qualifiers: Qualifiers, length: int) -> dict[str, list[str] | None]:
    """Give what is left of the qualifiers that name a position off the sequence."""
    changed: dict[str, list[str] | None] = {}
    for key, values in qualifiers.items():
        kept = [
            one
            for one in values
            if all(start >= 0 and end <= length for start, end, _ in positions_in(key, one))
        ]
        if len(kept) < len(values):
            changed[key] = kept or None
    return changed


def _assign(feature: SeqFeature, qualifiers: dict[str, list[str] | None]) -> None:
    for key, values in qualifiers.items():
        if values is None:
            feature.qualifiers.pop(key, None)
        else:
            feature.qualifiers[key] = list(values)


def whole_features(record: SeqRecord) -> list[SeqFeature]:
    """Return all features at their full spans. One that was moved since keeps its new place."""
    return at_full_spans(list(record.features), record)


def at_full_span(feature: SeqFeature, record: SeqRecord) -> SeqFeature:
    """Return a feature of a record as it was before it was clipped."""
    clipped = annotations_of(record).get(CLIPPED)
    change = clipped and clipped.get(key_of(feature))
    if not change or change["clipped"] != to_text(feature.location):
        return feature
    whole = copied(feature)
    whole.location = from_text(change["location"])
    for key, (before, after) in change.get("qualifiers", {}).items():
        if whole.qualifiers.get(key) == after:
            _assign(whole, {key: before})
    return whole


def at_full_spans(features: list[SeqFeature], record: SeqRecord) -> list[SeqFeature]:
    """Use up a list of the record's features, which have only lists of strings as qualifiers."""
    if annotations_of(record).get(CLIPPED):
        features = [at_full_span(feature, record) for feature in features]
    return with_unplaced(features, record)


def with_unplaced(features: list[SeqFeature], record: SeqRecord) -> list[SeqFeature]:
    """Return a record's features with those that were set aside, each where it once stood."""
    if not annotations_of(record).get(UNPLACED):
        return features
    merged: list[SeqFeature] = []
    taken = 0
    for entry in annotations_of(record)[UNPLACED]:
        more = features[taken : taken + max(entry["index"] - len(merged), 0)]
        taken += len(more)
        merged += [*more, unplaced_feature(entry)]
    return merged + features[taken:]


def unplaced_feature(entry: dict[str, Any]) -> SeqFeature:
    location = entry["location"] and from_text(entry["location"])
    return new_feature(location, entry["type"], entry.get("id", NO_ID), dict(entry["qualifiers"]))


def unclip(record: SeqRecord) -> None:
    record.features = whole_features(record)
    annotations_of(record).pop(CLIPPED, None)
    annotations_of(record).pop(UNPLACED, None)


def with_features(record: SeqRecord, whole: list[SeqFeature]) -> SeqRecord:
    """Give a copy of a record with other features, which are clipped where they need to be."""
    result = copy(record)
    result.features = whole
    result.annotations = {
        key: value for key, value in record.annotations.items() if key not in (CLIPPED, UNPLACED)
    }
    clip_features(result, Log())
    return result


def report_off_sequence(
    record: SeqRecord,
    feature: SeqFeature,
    fate: str,
    log: Log,
    genes: list[dict[str, str]] | None = None,
) -> None:
    """Report a feature that is cut or left out. ``genes`` are named in its place."""
    loss, host = _off_sequence(feature, fate, record), host_of(feature)
    if genes is not None:
        loss.genes, loss.features = genes, [gene["name"] for gene in genes]
        loss.seriousness = IN_DOUBT
    if host:
        loss.example, loss.advice = f"{label(feature)}, which lies on {host}", ""
    log.add_loss(kinds.LOST_OFF_SEQUENCE, loss, of=feature, unless_written=host)


def host_of(feature: SeqFeature) -> str:
    """Return the name of the other sequence that a feature lies on, if it lies wholly on one."""
    hosts = {part.ref for part in parts_of(feature.location)}
    return str(hosts.pop() or "") if len(hosts) == 1 else ""


def _off_sequence(feature: SeqFeature, fate: str, record: SeqRecord) -> Notice:
    loss = notice_of(kinds.LOST_OFF_SEQUENCE, 1, label(feature), cut=int(fate == CUT))
    if feature.location is None:
        loss.example += ", which has no location"
    if feature.location is None or "placements" not in annotations_of(record):
        loss.advice = ""
    # A CDS stands for its transcript where there is none.
    is_lone_cds = feature.type == "CDS" and "Parent" not in feature.qualifiers
    if feature.type in GENES or feature.type in TRANSCRIPTS or is_lone_cds:
        noun = "gene" if feature.type in GENES else "transcript"
        loss.genes = [{"name": label(feature), "type": noun, "fate": fate}]
        loss.features, loss.seriousness = [label(feature)], IN_DOUBT
    return loss


def clipped_features(record: SeqRecord) -> list[SeqFeature]:
    clipped = annotations_of(record).get(CLIPPED)
    if not clipped:
        return []
    return [one for one in record.features if key_of(one) in clipped]


def key_of(feature: SeqFeature) -> str:
    """Return what tells a feature from the others of its record: its ID, or its place and type."""
    return first(feature.qualifiers, "ID") or to_text(feature.location) + str(feature.type)


def unplaced_features(record: SeqRecord) -> list[SeqFeature]:
    return [unplaced_feature(entry) for entry in annotations_of(record).get(UNPLACED, ())]


def placed_features(record: SeqRecord, log: Log) -> list[SeqFeature]:
    """Return the features for a format that has no place off the sequence, and report the rest."""
    features = list(record.features)
    nowhere = [one for one in features if not has_place(one)]
    for feature in clipped_features(record):
        report_off_sequence(record, feature, CUT, log)
    for feature in unplaced_features(record) + nowhere:
        report_off_sequence(record, feature, LOST, log)
    return list(filter(has_place, features)) if nowhere else features
