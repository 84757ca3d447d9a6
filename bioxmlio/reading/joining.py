"""Makes one record of several: the tiles of a chromosome, or the files of one sequence."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from itertools import pairwise
from typing import Any

from Bio.SeqFeature import SeqFeature
from Bio.SeqRecord import SeqRecord

from ..genes.rereading import renew_own_proteins
from ..records.feature_ids import change_ids, has_made_up_id, ids_to_tell, new_ids
from ..records.features import annotations_of, first
from ..records.hierarchy import model_numbers
from ..records.locations import to_text
from ..records.markup import OWNERS, Markup, by_holder
from ..records.references import EXPERIMENTS
from ..records.residues import from_segments, residue_difference, segments_of, seq_of
from ..records.sequences import ANALYSES, SEQUENCES, description_of
from ..records.unique_names import UniqueNames
from ..reporting.log import Log, kinds
from .origins import Origins, Traced
from .same_genes import GeneModel, KnownGenes, add_qualifiers, gene_models, have_other_proteins

_LISTS = ("regions", ANALYSES, "references", EXPERIMENTS)


def merge_tiles(records: Iterable[SeqRecord], log: Log) -> list[SeqRecord]:
    """Merge the unclipped records of one file that have the same id."""
    tiles: dict[str | None, list[SeqRecord]] = {}
    for record in records:
        tiles.setdefault(record.id, []).append(record)
    for group in tiles.values():
        if len(group) > 1:
            refuse_strangers(group, [log.file] * len(group), log)
    return [joined_record(group, [0] * len(group), "tiles", log)[0] for group in tiles.values()]


def refuse_strangers(tiles: list[SeqRecord], files: list[str | None], log: Log) -> None:
    """Two species, or two releases of a genome, may use one name for different chromosomes.

    ``files`` has the file of each tile.
    """
    file_of = dict(zip(map(id, tiles), files, strict=True))

    def refuse(one: SeqRecord, other: SeqRecord, reason: str) -> None:
        names = [_tile_name(tile, file_of[id(tile)]) for tile in (one, other)]
        raise log.error(
            f"{names[0]} and {names[1]} both lie on {one.id}, but {reason}; convert them "
            f'separately, and give one another name with rename={{"{one.id}": "NEW"}}'
        )

    named = [tile for tile in tiles if species_of(tile)]
    for one, other in pairwise(named):
        if species_of(one) != species_of(other):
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


def species_of(tile: SeqRecord) -> str:
    """Give the genus's initial and the species, so that D. melanogaster is one in any spelling."""
    organism = str(annotations_of(tile).get("organism") or "")
    words = re.findall(r"\w+", organism.casefold())
    if not words or words[0] in ("unidentified", "unknown"):
        return ""
    return f"{words[0][0]} {words[1]}" if len(words) > 1 else words[0]


def joined_record(tiles: list[SeqRecord], inputs: list[int], pieces: str, log: Log) -> Traced:
    """Add unclipped records to the first.

    ``inputs`` has the number of the input of each. ``pieces`` is what messages call them.
    """
    merged, origins = tiles[0], Origins(list(dict.fromkeys(inputs)))
    if len(tiles) == 1:
        return merged, origins
    stretches = [item for tile in tiles for item in segments_of(seq_of(tile)).items()]
    longest = dict(sorted(stretches, key=lambda item: len(item[1])))
    merged.seq = from_segments(longest, max(map(len, tiles)))
    features = _JoinedFeatures(origins, pieces, log)
    for tile, input in zip(tiles, inputs, strict=True):
        features.add(tile, input)
        for name in _names_of_details(tile):
            origins.details.setdefault(name, input)
        if tile is not merged:
            _add_annotations(merged, tile)
    merged.features = features.features
    if features.in_doubt:
        renew_own_proteins(merged, features.in_doubt)
    for key in annotations_of(merged).keys() & _LISTS:
        distinct = {
            repr(getattr(entry, "__dict__", entry)): entry for entry in annotations_of(merged)[key]
        }
        annotations_of(merged)[key] = list(distinct.values())
    return merged, origins


def _names_of_details(tile: SeqRecord) -> list[str]:
    annotations = annotations_of(tile)
    markups = [annotations[owner] for owner in OWNERS if isinstance(annotations.get(owner), dict)]
    return [
        *annotations.get(SEQUENCES, ()),
        *(name for one in markups for name, _ in by_holder(one)),
    ]


class _JoinedFeatures:
    """The features of several records. What two of them have is kept once."""

    def __init__(self, origins: Origins, pieces: str, log: Log) -> None:
        self.features: list[SeqFeature] = []
        # The CDS of which two inputs have worked out different proteins.
        self.in_doubt: list[SeqFeature] = []
        self._origins, self._pieces, self._log = origins, pieces, log
        self._ids, self._genes = UniqueNames(), KnownGenes()
        self._seen: set[Hashable] = set()

    def add(self, tile: SeqRecord, input: int) -> None:
        """Take the features of an unclipped record, and change its IDs where they are taken."""
        tile.features = self._unseen(tile.features, input)
        start, given = len(self.features), tile.features
        models = gene_models(tile, start)
        twins = self._twins(models, given)
        ids = self._new_ids(
            given, {place - start: self.features[kept] for place, kept in twins.items()}
        )
        change_ids(tile, ids)
        # The place that each feature of the tile has among those that are joined.
        places = dict(twins)
        for place, feature in enumerate(tile.features, start):
            if place not in twins:
                places[place] = len(self.features)
                self.features.append(feature)
                self._origins.add(feature, input)
        if twins:
            new = {first(feature.qualifiers, "ID") for feature in self.features[start:]}
            for place, kept in twins.items():
                self._merge(
                    self.features[kept],
                    tile.features[place - start],
                    given[place - start],
                    new,
                    input,
                )
        for model in models:
            model.features = {role: places[place] for role, place in model.features.items()}
            self._genes.add(model)

    def _twins(self, models: list[GeneModel], given: list[SeqFeature]) -> dict[int, int]:
        """Return the place of the earlier feature that each feature of a repeated gene repeats."""
        twins: dict[int, int] = {}
        taken: set[int] = set()
        start = len(self.features)
        for model in models:
            for earlier in self._genes.twins_of(model):
                roles = model.features.keys() & earlier.features.keys()
                pairs = {model.features[role]: earlier.features[role] for role in roles}
                are_unlike = (
                    have_other_proteins(given[place - start], self.features[kept])
                    for place, kept in pairs.items()
                )
                if pairs and id(earlier) not in taken and not any(are_unlike):
                    taken.add(id(earlier))
                    twins |= pairs
                    self._log.warn(kinds.SAME_IN_TWO_INPUTS.fill(pieces=self._pieces), model.label)
                    break
            else:
                if self._genes.has_name_of(model):
                    self._log.warn(kinds.NAMESAKE_GENES, feature=model.label)
        return dict(sorted(twins.items()))

    def _new_ids(self, features: list[SeqFeature], twins: dict[int, SeqFeature]) -> dict[str, str]:
        """Return the new IDs. A repeated feature takes the earlier one's; any other is unique."""
        shared = {
            first(features[number].qualifiers, "ID"): first(kept.qualifiers, "ID")
            for number, kept in twins.items()
            if "ID" in kept.qualifiers and "ID" in features[number].qualifiers
        }
        others = [one for one in features if first(one.qualifiers, "ID") not in shared]
        ids = new_ids(others, self._ids)
        if told := ids_to_tell(others, ids):
            kind = kinds.ID_IN_SEVERAL_INPUTS.fill(pieces=self._pieces)
            self._log.warn(kind, told[0], count=len(told))
        return ids | shared

    def _merge(
        self, kept: SeqFeature, twin: SeqFeature, as_given: SeqFeature, new: set[str], input: int
    ) -> None:
        inputs = self._origins.of(kept)
        if kept.qualifiers.get("translation") != twin.qualifiers.get("translation"):
            self.in_doubt.append(kept)
        add_qualifiers(
            kept, twin, "" if has_made_up_id(as_given) else first(as_given.qualifiers, "ID")
        )
        # Only the later input has a feature for its transcript, or for its gene.
        if not new.isdisjoint(twin.qualifiers.get("Parent", ())):
            kept.qualifiers["Parent"] = twin.qualifiers["Parent"]
        for number in [*inputs, input]:
            self._origins.add(kept, number)

    def _unseen(self, features: list[SeqFeature], input: int) -> list[SeqFeature]:
        """Leave out each whole model that an earlier tile has too, with the same qualifiers."""
        model_of = model_numbers(features)
        models: dict[int, list[Any]] = {}
        for index, feature in enumerate(features):
            facts = sorted((key, *values) for key, values in feature.qualifiers.items())
            models.setdefault(model_of[index], []).append(
                (feature.type, to_text(feature.location), *facts)
            )
        prints = {root: frozenset(Counter(model).items()) for root, model in models.items()}
        repeats = {root for root, fingerprint in prints.items() if fingerprint in self._seen}
        self._seen.update(prints.values())
        if repeats:
            example = features[min(repeats)].id
            kind = kinds.SAME_IN_TWO_INPUTS.fill(pieces=self._pieces)
            self._log.warn(kind, example, count=len(repeats))
        unseen = []
        for feature, model in zip(features, model_of, strict=True):
            if model in repeats:
                self._origins.add(feature, input)
            else:
                unseen.append(feature)
        return unseen


def _add_annotations(merged: SeqRecord, tile: SeqRecord) -> None:
    """Where the two state one fact in different ways, the earlier counts."""
    merged.dbxrefs += [xref for xref in tile.dbxrefs if xref not in merged.dbxrefs]
    if not description_of(merged):
        merged.description = tile.description
    own = annotations_of(merged)
    for key, value in annotations_of(tile).items():
        if key in OWNERS:
            _add_markup(own.setdefault(key, {}), value)
        elif key not in own:
            own[key] = value
        elif key in (SEQUENCES, "qualifiers"):
            _add_missing(own[key], value)
        elif key in _LISTS:
            own[key] += value


def _add_markup(own: Markup, other: Markup) -> None:
    for field in filter(other.__contains__, (SEQUENCES, ANALYSES)):
        _add_missing(own.setdefault(field, {}), other[field])
    for name, markup in other.get("features", {}).items():
        # Both have it if a gene was in both.
        if (earlier := own.setdefault("features", {}).setdefault(name, markup)) is not markup:
            _add_markup(earlier, markup)
    if kept := [piece for piece in other.get("kept", ()) if piece not in own.get("kept", ())]:
        own.setdefault("kept", []).extend(kept)


def _add_missing(own: dict[Any, Any], other: Mapping[Any, Any]) -> None:
    for key, value in other.items():
        own.setdefault(key, value)
