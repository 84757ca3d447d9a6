"""Looks genes up in a database for a ``Genome``, and reads only those."""

from __future__ import annotations

import re
from collections.abc import Callable
from copy import deepcopy
from functools import cached_property, partial
from typing import Any, NamedTuple

from Bio.SeqFeature import SeqFeature

from ..formats.gff.db_genes import GeneDatabase
from ..genes.gene import Gene, Named, describing_feature, features_below, gene_of, owner_of
from ..genes.naming import ids_in, stated
from ..genes.places import GeneIndex, GeneMap, Stretch
from ..genes.record_genes import genes_of_genome
from ..pipeline import registry
from ..pipeline.inputs import Excerpt
from ..pipeline.job import Job
from ..records.features import Qualifiers, annotations_of
from ..records.locations import local_parts, to_text
from ..records.renaming import with_safe_names
from ..records.sequences import id_of
from ..reporting.log import Log
from ..streams.options import Options
from ..streams.source import name_of

# What we add to a name that a file states, to make an id of it.
_ADDED_TO_AN_ID = re.compile(r"^gene-|(?::mRNA|:transcript|[._][0-9]+)$")


class NeedsWholeDatabase(Exception):
    """Only all the genes together can give the answer."""


class _Sequence(NamedTuple):
    """What each look-up by place must know of a sequence."""

    seqid: str
    length: int
    # 0 unless it is a circle.
    circumference: int
    # These rows are read wherever the place is.
    loose_keys: set[str]


class StoredGenes:
    """The genes of a database. Each look-up reads the rows as they are then.

    All look-ups of a feature share its attributes, so that no edit is lost.
    """

    def __init__(self, database: Any, genome: object) -> None:
        self._database = GeneDatabase(database, Log(name_of(getattr(database, "dbfn", database))))
        self._genome = genome
        # Each feature that has been handed out, and a copy of its qualifiers as they were read.
        self._features: dict[object, tuple[SeqFeature, Qualifiers]] = {}
        self._sequences: dict[str, _Sequence] = {}

    def named(self, name: str, fitting: Callable[[str, list[Gene]], list[Named]]) -> list[Named]:
        """Return the genes or transcripts that a name fits best."""
        database, choose = self._database, partial(fitting, name)
        stems = [name]
        while (shorter := _ADDED_TO_AN_ID.sub("", stems[-1], count=1)) != stems[-1]:
            stems.append(shorter)
        # Someone may have changed the rows since we listed their names, or we have listed none.
        searches = [partial(database.keys_named, [stem]) for stem in stems]
        searched = stems[:1] if database.lists_names else stems
        searches += [partial(database.keys_mentioning, stem) for stem in searched]
        keys: set[str] = set()
        with database.connection.unchanging():
            for search in searches:
                keys |= search()
                if found := self._read(keys, choose):
                    return found
        return []

    def map_of(self, sequence_id: str) -> GeneMap | None:
        """Return the map of a sequence, unless the database has none of that name."""
        if sequence_id not in self._sequences:
            with self._database.connection.unchanging():
                seqid = sequence_id
                if not self._database.has_sequence(seqid):
                    if sequence_id not in self.seqids:
                        return None
                    seqid = self.seqids[sequence_id]
                record = self._database.bare_record(seqid)
                is_circular = (
                    len(record) > 0 and annotations_of(record).get("topology") == "circular"
                )
                circumference = len(record) if is_circular else 0
                loose = self._database.loose_keys(seqid, circumference)
            if loose is None or self._database.has_read_shared_id:
                raise NeedsWholeDatabase
            self._sequences[sequence_id] = _Sequence(seqid, len(record), circumference, loose)
        sequence = self._sequences[sequence_id]
        return GeneMap(
            sequence.length,
            bool(sequence.circumference),
            partial(self._genes_in, sequence),
            partial(self._has_rows_in, sequence),
        )

    @cached_property
    def seqids(self) -> dict[str, str]:
        """The database's name for each ``sequence_id``."""
        records = self._database.named_records()
        return dict(zip(map(id_of, with_safe_names(records.values(), Log())), records, strict=True))

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {seqid: number for number, seqid in enumerate(self.seqids.values())}

    def _number_of(self, seqid: str) -> int:
        return self._numbers.get(seqid, len(self._numbers))

    def _has_rows_in(self, sequence: _Sequence, stretch: Stretch) -> bool:
        with self._database.connection.unchanging():
            return bool(self._database.keys_in(sequence.seqid, *stretch, most=1))

    def _genes_in(self, sequence: _Sequence, stretch: Stretch) -> list[Gene]:
        def choose(genes: list[Gene]) -> list[Gene]:
            here = [gene for gene in genes if owner_of(gene).provenance.record.id == sequence.seqid]
            return GeneIndex(here).genes_in(stretch)

        start, end = stretch
        keys = set(sequence.loose_keys)
        with self._database.connection.unchanging():
            # A row across the origin of a circle may run past the end.
            for turn in {0, sequence.circumference}:
                keys |= self._database.keys_in(sequence.seqid, start + turn, end + turn)
            return self._read(keys, choose)

    def _read(self, keys: set[str], choose: Callable[[list[Gene]], list[Named]]) -> list[Named]:
        """Read the genes of some rows, and return those that are chosen, or their transcripts."""
        while True:
            genes, loaded = self._genes_around(keys)
            found = choose(genes)
            others = {key for item in found for key in self._keys_tied_to(gene_of(item))}
            if others <= loaded | keys:
                break
            keys = keys | others
        # A sequence that shares its id is numbered by its place among all.
        if self._database.has_read_shared_id:
            raise NeedsWholeDatabase
        for item in found:
            self.share_features(gene_of(item))
        return found

    def _keys_tied_to(self, gene: Gene) -> set[str]:
        """Return the keys of the rows that may change a gene, though no link leads to them."""
        # An id depends on the other genes that want it, and an implied gene on its namesakes.
        keys = self._database.keys_named(_names_to_follow(gene))
        if not self._database.lists_names:
            # In another program's database, a row without a parent may belong here by its place.
            seqid = id_of(owner_of(gene).provenance.record)
            for part in local_parts(gene.location):
                keys |= self._database.unlinked_keys_in(seqid, int(part.start), int(part.end))
        return keys

    def _genes_around(self, keys: set[str]) -> tuple[list[Gene], set[str]]:
        """Return the genes of some rows, and the keys of all the rows that were read."""
        if not keys:
            return [], keys
        stored, loaded = self._database.genes_around(keys)
        excerpt = Excerpt(lambda stream: stored.values(), registry.DATABASE.name)
        records = list(Job(excerpt, None, Options(), log=Log()).records())
        genes = []
        for seqid, owner in zip(stored, genes_of_genome(records, self._genome), strict=True):
            owner.provenance = owner.provenance._replace(
                read_annotations=partial(self._database.other_annotations, seqid),
                read_number=partial(self._number_of, seqid),
            )
            genes += owner.genes
        return genes, loaded

    def share_features(self, gene: Gene, *, only_known: bool = False) -> None:
        """Make a gene's features one with those that an earlier look-up has handed out."""
        for key, feature in _features_by_key(gene).items():
            if key in self._features:
                earlier, as_read = self._features[key]
                if earlier.qualifiers == as_read != feature.qualifiers:
                    # The row has changed, and the user has not changed the feature.
                    earlier.qualifiers.clear()
                    earlier.qualifiers.update(feature.qualifiers)
                    self._features[key] = earlier, deepcopy(feature.qualifiers)
                # Its gene knows it by identity, so it stays, and takes the other's attributes.
                earlier.id, feature.__dict__ = feature.id, earlier.__dict__
            elif not only_known:
                self._features[key] = feature, deepcopy(feature.qualifiers)


def _features_by_key(gene: Gene) -> dict[object, SeqFeature]:
    """Return the features that a user can reach through a gene, by what each look-up agrees on."""
    reached = [(gene.id, gene.feature)]
    for transcript in gene.transcripts:
        reached += [(transcript.id, transcript.feature), (transcript.id, transcript.cds_feature)]
    sequence = id_of(owner_of(gene).provenance.record)
    return {
        (sequence, feature.type, to_text(feature.location), stated(feature, "ID") or name): feature
        for name, feature in reached
        if feature is not None
    }


def _names_to_follow(gene: Gene) -> set[str]:
    features = (describing_feature(gene), *features_below(gene))
    names = {name for feature in features for name in ids_in(feature)}
    return names | {gene.name or gene.id} if gene.feature is None or not names else names
