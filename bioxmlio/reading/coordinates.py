"""The options ``coordinates``, ``analyses`` and ``sequences``, and the joining of tiles."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise
from typing import Any

from Bio.Seq import Seq
from Bio.SeqFeature import SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord

from ..errors import Log
from ..options import Options
from ..records.clipping import UNPLACED, clip_features, farthest_end, unplaced_feature
from ..records.feature_ids import change_ids, new_ids
from ..records.feature_types import MATCHES
from ..records.features import annotations_of, first
from ..records.hierarchy import linked_groups
from ..records.locations import joined, parts_of, to_text
from ..records.markup import OWNERS
from ..records.placement import lift
from ..records.residues import from_segments, residue_difference, segments_of, seq_of
from ..records.sequences import ANALYSES, SEQUENCES, Sequence
from ..records.unique_names import UniqueNames


def apply_options(records: list[SeqRecord], options: Options, log: Log) -> list[SeqRecord]:
    """Take unclipped records, whose length is 0 if the file gives none."""
    for record in records:
        if not options.analyses:
            _drop_analyses(record)
        if options.coordinates == "parent":
            lift(record, log)
        if not len(record):
            record.seq = Seq(None, min(farthest_end(record.features), 2**62))
    if options.coordinates == "parent":
        records = merge_tiles(records, log)
    for record in records:
        clip_features(record, log)
    if options.sequences == "all":
        return records + list(_other_sequences(records))
    return records


def _drop_analyses(record: SeqRecord) -> None:
    dropped: set[str] = set()
    kept = []
    for feature in record.features:
        parents = feature.qualifiers.get("Parent")
        computed = feature.type in MATCHES or first(feature.qualifiers, "is_analysis") == "1"
        if computed or (parents and dropped.issuperset(parents)):
            dropped.add(feature.id)
        else:
            kept.append(feature)
    record.features = kept
    annotations_of(record).pop(ANALYSES, None)


def _other_sequences(records: list[SeqRecord]) -> Iterator[SeqRecord]:
    others: dict[str, SeqRecord] = {}
    for record in records:
        for name, entry in annotations_of(record).get(SEQUENCES, {}).items():
            others.setdefault(name, Sequence.from_entry(name, entry).record())
    for record in records:
        for entry in annotations_of(record).get(UNPLACED, ()):
            feature = unplaced_feature(entry)
            parts = parts_of(feature.location)
            if len({part.ref for part in parts}) == 1 and parts[0].ref in others:
                host = others[parts[0].ref]
                local = [SimpleLocation(part.start, part.end, part.strand) for part in parts]
                feature.location = joined(local)
                feature.qualifiers.pop("Parent", None)
                host.features.append(feature)
    return iter(others.values())


def merge_tiles(
    records: Iterable[SeqRecord], log: Log, file_of: Mapping[int, str | None] | None = None
) -> list[SeqRecord]:
    """Merge unclipped records that have the same id. ``file_of`` has their files, by identity."""
    tiles: dict[str | None, list[SeqRecord]] = {}
    for record in records:
        tiles.setdefault(record.id, []).append(record)
    for group in tiles.values():
        if len(group) > 1:
            _refuse_strangers(group, file_of or {}, log)
    return [group[0] if len(group) == 1 else _merged(group, log) for group in tiles.values()]


def _refuse_strangers(tiles: list[SeqRecord], file_of: Mapping[int, str | None], log: Log) -> None:
    """Two species, or two releases of a genome, may use one name for different chromosomes."""

    def refuse(one: SeqRecord, other: SeqRecord, reason: str) -> None:
        names = [_tile_name(tile, file_of.get(id(tile), log.file)) for tile in (one, other)]
        raise log.error(
            f"{names[0]} and {names[1]} both lie on {one.id}, but {reason}; convert them "
            f"separately, and give one another name with --rename {one.id}=NEW"
        )

    named = [tile for tile in tiles if _species(tile)]
    for one, other in pairwise(named):
        if _species(one) != _species(other):
            organisms = (annotations_of(tile)["organism"] for tile in (one, other))
            refuse(one, other, f"they are of {' and of '.join(organisms)}")
    stretches = [(item, tile) for tile in tiles for item in segments_of(seq_of(tile)).items()]
    stretches.sort(key=lambda pair: pair[0][0])
    # Of the stretches so far, the one that reaches farthest covers all that can overlap the next.
    farthest: dict[int, str] = {}
    its_tile, reached = tiles[0], 0
    for (start, text), tile in stretches:
        if difference := residue_difference(farthest, {start: text}):
            refuse(its_tile, tile, f"where they overlap, {difference}")
        if start + len(text) > reached:
            farthest, its_tile, reached = {start: text}, tile, start + len(text)


def _tile_name(tile: SeqRecord, file: str | None) -> str:
    regions = annotations_of(tile).get("regions") or [{"id": tile.id}]
    return f"{regions[0]['id']} in {file}" if file else str(regions[0]["id"])


def _species(tile: SeqRecord) -> str:
    """Give the genus's initial and the species, so that D. melanogaster is one in any spelling."""
    organism = str(annotations_of(tile).get("organism") or "")
    words = re.findall(r"\w+", organism.casefold())
    if not words or words[0] in ("unidentified", "unknown"):
        return ""
    return f"{words[0][0]} {words[1]}" if len(words) > 1 else words[0]


def _merged(tiles: list[SeqRecord], log: Log) -> SeqRecord:
    merged = tiles[0]
    stretches = [item for tile in tiles for item in segments_of(seq_of(tile)).items()]
    longest = dict(sorted(stretches, key=lambda item: len(item[1])))
    merged.seq = from_segments(longest, max(map(len, tiles)))
    names = UniqueNames()
    seen: set[Any] = set()
    features: list[SeqFeature] = []
    for tile in tiles:
        tile.features = _unseen(tile.features, seen, log)
        if ids := new_ids(tile.features, names):
            log.warn("an id used in several tiles was made unique", next(iter(ids)), count=len(ids))
            change_ids(tile, ids)
        features += tile.features
        if tile is not merged:
            _add_annotations(merged, tile)
    merged.features = features
    return merged


def _unseen(features: list[SeqFeature], seen: set[Any], log: Log) -> list[SeqFeature]:
    """Leave out each whole model that an earlier tile has too."""
    index_of = {first(feature.qualifiers, "ID"): n for n, feature in enumerate(features)}
    model_of = linked_groups(
        [
            [index_of[name] for name in one.qualifiers.get("Parent", ()) if name in index_of]
            for one in features
        ]
    )
    models: dict[int, list[Any]] = {}
    for index, feature in enumerate(features):
        facts = sorted((key, *values) for key, values in feature.qualifiers.items())
        models.setdefault(model_of[index], []).append(
            (feature.type, to_text(feature.location), *facts)
        )
    prints = {root: frozenset(Counter(model).items()) for root, model in models.items()}
    repeats = {root for root, fingerprint in prints.items() if fingerprint in seen}
    seen.update(prints.values())
    if repeats:
        example = features[min(repeats)].id
        log.warn(
            "a feature that is the same in two tiles was kept once", example, count=len(repeats)
        )
    return [feature for index, feature in enumerate(features) if model_of[index] not in repeats]


def _add_annotations(merged: SeqRecord, tile: SeqRecord) -> None:
    merged.dbxrefs += [xref for xref in tile.dbxrefs if xref not in merged.dbxrefs]
    for key, value in annotations_of(tile).items():
        if key in OWNERS:
            own = annotations_of(merged).setdefault(key, {})
            for field in ("features", SEQUENCES):
                for name, markup in value.get(field, {}).items():
                    own.setdefault(field, {}).setdefault(name, markup)
        elif key not in annotations_of(merged):
            annotations_of(merged)[key] = value
        elif key == SEQUENCES:
            annotations_of(merged)[key] = value | annotations_of(merged)[key]
        elif key in ("regions", ANALYSES):
            annotations_of(merged)[key] += [
                one for one in value if one not in annotations_of(merged)[key]
            ]
