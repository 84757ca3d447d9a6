"""``Genome``."""

from __future__ import annotations

import os
import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from itertools import accumulate
from typing import TYPE_CHECKING, Any

from Bio.SeqRecord import SeqRecord

from ..formats.gff.db_connection import is_sqlite
from ..formats.gff.db_reader import Database
from ..genes.gene import (
    Gene,
    all_names,
    describing_feature,
    features_below,
    genes_named,
    several_genes,
)
from ..genes.naming import TakenIds, ids_in, search_form
from ..genes.picture import place_of
from ..genes.record_genes import RecordGenes
from ..genes.table import TableRow, row_of
from ..genes.transcript import Transcript
from ..pickles import pickled_by_name
from ..pipeline import registry
from ..pipeline.inputs import Excerpt, given_in, is_feature_db, is_one
from ..pipeline.job import Job
from ..records.clipping import placed_features
from ..records.fasta_text import some_of
from ..records.locations import local_parts
from ..records.renaming import with_safe_names
from ..records.sequences import id_of
from ..reporting.display import MOST_ROWS, html_table
from ..reporting.errors import UsageError
from ..reporting.log import Log
from ..reporting.wording import counted
from ..streams.collector import collector_paused
from ..streams.options import Options, ReadingOptions, Sources
from ..streams.source import is_path, name_of

if TYPE_CHECKING:
    from typing_extensions import Unpack

# What we add to a name that a file states, to make an id of it.
_ADDED_TO_AN_ID = re.compile(r"^gene-|(?::mRNA|:transcript|[._][0-9]+)$")


@pickled_by_name
class UnclearName(KeyError, UsageError):
    """A name that fits no gene, or several."""

    def __str__(self) -> str:
        return str(self.args[0])


@pickled_by_name
class Genome:
    """The genes of a source. Iterate over it, or ask for one as ``genome[name]``.

    A name is an id, a symbol, a locus tag, a synonym or an accession, of a gene or of one of its
    transcripts or proteins. An exact name wins over one in other letter case. A name that fits no
    gene, or several, is a ``KeyError``. Of a database, only the gene that is asked for is read.

    Args:
        source: A path, a handle, a folder, a record or a ``gffutils.FeatureDB``, or several.
        format: The name of the files' format. By default each one's content tells.
        options: The keywords of ``parse``.

    Examples:
        >>> genome = bioxmlio.Genome("examples/data/tile1.game.xml")
        >>> [transcript.id for transcript in genome["lantern"].transcripts]
        ['lantern-RA', 'lantern-RB']
    """

    def __init__(
        self, source: Sources, format: str | None = None, **options: Unpack[ReadingOptions]
    ) -> None:
        checked = Options.of(options)
        self._sources = list(given_in(source))
        self._format, self._options = format, checked
        self._database: Database | None = None
        if is_one(source) and checked.keeps_records_as_stored and _is_database(source, format):
            self._database = Database(source, Log(name_of(getattr(source, "dbfn", source))))
        else:
            self._records = self._read()

    def __getstate__(self) -> dict[str, Any]:
        return {"_records": self._records, "_database": None}

    def __repr__(self) -> str:
        if "_records" not in vars(self):
            return "<Genome of a database>"
        return (
            f"<Genome of {counted(len(self), 'gene')} on {counted(len(self._records), 'sequence')}>"
        )

    def _repr_html_(self) -> str:
        """A database is not read for this."""
        genes = self._genes if "_records" in vars(self) else []
        rows = [
            [gene.id, gene.name, gene.biotype, place_of(gene), len(gene.transcripts)]
            for gene in genes[:MOST_ROWS]
        ]
        headings = ["id", "name", "biotype", "place", "transcripts"]
        return html_table(repr(self).strip("<>"), headings, rows, len(genes))

    @cached_property
    def _records(self) -> list[tuple[str, RecordGenes]]:
        """The id that each record had in its source, and its genes."""
        return self._read()

    def _read(self) -> list[tuple[str, RecordGenes]]:
        job = Job(self._sources, self._format, replace(self._options, checks_genes=True))
        with job.without_collector():
            records = list(job.records())
            genes = _genes_of(job.as_one_set(records, Log()))
            return list(zip(map(id_of, records), genes, strict=True))

    @cached_property
    def _genes(self) -> list[Gene]:
        return [gene for _, record in self._records for gene in record.genes]

    def __iter__(self) -> Iterator[Gene]:
        return iter(self._genes)

    def __len__(self) -> int:
        return len(self._genes)

    def __contains__(self, name: object) -> bool:
        if isinstance(name, Gene):
            return any(gene.location == name.location for gene in self._named(name.id))
        return isinstance(name, str) and bool(self._named(name))

    def __getitem__(self, name: str) -> Gene:
        if not isinstance(name, str):
            raise TypeError("a gene is asked for by name; list(genome) gives them in order")
        found = self._named(name)
        if not found:
            raise UnclearName(f"there is no gene {name!r}")
        if len(found) > 1:
            raise UnclearName(several_genes(name, found))
        return found[0]

    @property
    def transcripts(self) -> list[Transcript]:
        """Those of all genes."""
        return [transcript for gene in self._genes for transcript in gene.transcripts]

    def table(self) -> list[TableRow]:
        """Return a ``dict`` for each transcript, as pandas takes them. Positions count from 1."""
        with collector_paused():
            return list(map(row_of, self.transcripts))

    def overlapping(self, sequence_id: str, start: int, end: int) -> list[Gene]:
        """Return the genes that reach into a stretch, on either strand, in order of position.

        Args:
            sequence_id: The name of the sequence.
            start: Zero-based, as in a slice.
            end: The position after the last base.
        """
        if sequence_id not in self._places:
            raise UnclearName(f"there is no sequence {sequence_id!r}, only {some_of(self._places)}")
        return self._places[sequence_id].overlapping(start, end)

    @cached_property
    def _places(self) -> dict[str, _Places]:
        places = [(name, genes, _Places(genes.genes)) for name, genes in self._records]
        by_old_name = {name: own for name, _, own in reversed(places)}
        return by_old_name | {id_of(genes.record): own for _, genes, own in places}

    @cached_property
    def _by_name(self) -> dict[str, list[Gene]]:
        found: dict[str, list[Gene]] = {}
        for gene in self._genes:
            for form in set(map(search_form, all_names(gene))):
                found.setdefault(form, []).append(gene)
        return found

    def _named(self, name: str) -> list[Gene]:
        if self._database is not None and "_records" not in vars(self):
            with self._database.connection.unchanging():
                found = _named_in_database(name, self._database)
            # A sequence that shares its id is numbered by its place among all.
            if not self._database.has_read_shared_id:
                return found
        return genes_named(name, self._by_name.get(search_form(name), []))


class _Places:
    """The genes of one sequence, by position."""

    def __init__(self, genes: list[Gene]) -> None:
        spans = [(part, gene) for gene in genes for part in local_parts(gene.location)]
        self._spans = sorted(spans, key=lambda pair: int(pair[0].start))
        self._starts = [int(part.start) for part, _ in self._spans]
        self._reached = list(accumulate((int(part.end) for part, _ in self._spans), max))

    def overlapping(self, start: int, end: int) -> list[Gene]:
        near = self._spans[bisect_right(self._reached, start) : bisect_left(self._starts, end)]
        return list(dict.fromkeys(gene for part, gene in near if start < min(part.end, end)))


def _is_database(source: Any, format: str | None) -> bool:
    if not is_path(source) or not os.path.isfile(source):
        return is_feature_db(source)
    return format in (None, registry.DATABASE.name) and is_sqlite(source)


def _genes_of(records: Iterable[SeqRecord]) -> list[RecordGenes]:
    ids, built, records = TakenIds(), [], list(records)
    with collector_paused():
        for record in with_safe_names(records, Log(), lambda: map(id_of, records)):
            built.append(RecordGenes(record, placed_features(record, Log()), ids))
            _ = built[-1].genes  # Ids are given in the order of the records.
    return built


def _named_in_database(name: str, database: Database) -> list[Gene]:
    """Read the genes that have a name, or the one that it was made from."""
    keys: set[str] = set()
    found: list[Gene] = []
    stated = name
    while not found:
        keys |= database.keys_named([stated])
        found, loaded = _read_named(name, keys, database)
        shorter = _ADDED_TO_AN_ID.sub("", stated, count=1)
        if shorter == stated:
            break
        stated = shorter
    if not found:
        # Someone may have changed the rows since we listed their names.
        keys |= database.keys_mentioning(name)
        found, loaded = _read_named(name, keys, database)
    # An id depends on the other genes that want it, and an implied gene on its namesakes.
    features = [one for gene in found for one in (describing_feature(gene), *features_below(gene))]
    wanted = {one for feature in features for one in ids_in(feature)}
    wanted.update(gene.name or gene.id for gene in found if gene.feature is None or not wanted)
    if others := database.keys_named(wanted) - loaded:
        found, _ = _read_named(name, keys | others, database)
    return found


def _read_named(name: str, keys: set[str], database: Database) -> tuple[list[Gene], set[str]]:
    """Also give the keys of the rows that were read."""
    stored, loaded = database.genes_around(keys)
    excerpt = Excerpt(lambda stream: stored, registry.DATABASE.name)
    records = Job(excerpt, None, Options(), log=Log()).records()
    genes = [gene for record in _genes_of(records) for gene in record.genes]
    return genes_named(name, genes), loaded
