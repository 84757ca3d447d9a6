"""``Genome``."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar

from Bio.SeqRecord import SeqRecord

from ..formats.gff.db_connection import is_sqlite
from ..genes.gene import Gene, Named, all_names, fits_several, genes_named, transcripts_named
from ..genes.naming import search_form
from ..genes.picture import place_of
from ..genes.places import GeneIndex, GeneMap
from ..genes.record_genes import RecordGenes, genes_of_genome
from ..genes.table import TableRow, row_of
from ..genes.transcript import Transcript
from ..pickles import pickled_by_name
from ..pipeline import registry
from ..pipeline.inputs import HoldsRecords, given_in, is_feature_db, is_one
from ..pipeline.job import Job
from ..records.fasta_text import some_of
from ..records.sequences import id_of
from ..reporting.display import MOST_ROWS, html_table
from ..reporting.errors import UsageError
from ..reporting.log import Log
from ..reporting.wording import counted
from ..streams.collector import collector_paused
from ..streams.options import Options, ReadingOptions, Sources
from ..streams.source import is_path
from .stored_genes import NeedsWholeDatabase, StoredGenes

if TYPE_CHECKING:
    from typing_extensions import Unpack

Answer = TypeVar("Answer")


@pickled_by_name
class UnclearName(KeyError, UsageError):
    """A name that fits no gene or transcript, or several."""

    def __str__(self) -> str:
        return str(self.args[0])


@pickled_by_name
class Genome(HoldsRecords):
    """The genes of a source. Iterate over it, or ask for one as ``genome[name]``.

    A name is an id, a symbol, a locus tag, a synonym or an accession, of a gene or of one of its
    transcripts or proteins. An exact name wins over one in other letter case. A name that fits no
    gene, or several, is a ``KeyError``. Of a database, only the gene that is asked for is read.

    A genome, its genes and its transcripts are sources for every function. A change to their
    features is written with them, and never to the file or the database that they came from.

    Args:
        source: As for ``parse``.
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
        # Tells the genes of this genome from those of another, without keeping it alive.
        self._identity = object()
        self._database: StoredGenes | None = None
        if is_one(source) and checked.keeps_records_as_stored and _is_database(source, format):
            self._database = StoredGenes(source, self._identity)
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
            genes = genes_of_genome(list(job.as_one_set(records, Log())), self._identity)
        if self._database is not None:
            for gene in (gene for record in genes for gene in record.genes):
                self._database.share_features(gene, only_known=True)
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
            return any(gene.location == name.location for gene in self._named(name.id, genes_named))
        if isinstance(name, Transcript):
            return name in self._named(name.id, transcripts_named)
        return isinstance(name, str) and bool(self._named(name, genes_named))

    def __getitem__(self, name: str) -> Gene:
        if (gene := self.get(name)) is None:
            raise UnclearName(f"there is no gene {name!r}")
        return gene

    def get(self, name: str) -> Gene | None:
        """Return the gene of a name, or ``None``. A name that fits several is a ``KeyError``."""
        if not isinstance(name, str):
            raise TypeError("a gene is asked for by name; list(genome) gives them in order")
        return _only_one(name, self._named(name, genes_named))

    def transcript(self, id: str) -> Transcript:
        """Return a transcript by its id, its name, or those of its protein."""
        if not isinstance(id, str):
            raise TypeError("a transcript is asked for by its id")
        if (transcript := _only_one(id, self._named(id, transcripts_named))) is None:
            raise UnclearName(f"there is no transcript {id!r}")
        return transcript

    @property
    def records(self) -> list[SeqRecord]:
        """Its records, as ``parse`` gives them. The features of its genes are theirs."""
        return [genes.provenance.record for _, genes in self._records]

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

        On a circle, a stretch that runs off an end, or starts after its end, crosses the origin.

        Args:
            sequence_id: The name of the sequence.
            start: Zero-based, as in a slice.
            end: The position after the last base.
        """
        return self._ask(sequence_id, lambda genes: genes.overlapping(start, end))

    def nearest(self, sequence_id: str, position: int) -> Gene | None:
        """Return the gene closest to a base, on either strand, or ``None`` if there is no gene.

        Of genes that are equally close, or lie over the base, it is the one that starts first.

        Args:
            sequence_id: The name of the sequence.
            position: Zero-based.
        """
        return self._ask(sequence_id, lambda genes: genes.nearest(position))

    @property
    def _unread_database(self) -> StoredGenes | None:
        return None if "_records" in vars(self) else self._database

    def _ask(self, sequence_id: str, question: Callable[[GeneMap], Answer]) -> Answer:
        """Put a question to the map of one sequence."""
        if database := self._unread_database:
            with suppress(NeedsWholeDatabase):
                if (genes := database.map_of(sequence_id)) is None:
                    raise _no_sequence(sequence_id, list(database.seqids))
                return question(genes)
        if sequence_id not in self._maps:
            if sequence_id not in self._by_sequence:
                raise _no_sequence(sequence_id, [id_of(owner.record) for _, owner in self._records])
            owner = self._by_sequence[sequence_id]
            index = GeneIndex(owner.genes)
            self._maps[sequence_id] = GeneMap(
                len(owner.record), bool(owner.circumference), index.genes_in, index.has_genes_in
            )
        return question(self._maps[sequence_id])

    @cached_property
    def _maps(self) -> dict[str, GeneMap]:
        return {}

    @cached_property
    def _by_sequence(self) -> dict[str, RecordGenes]:
        by_old_name = dict(reversed(self._records))
        return by_old_name | {id_of(genes.record): genes for _, genes in self._records}

    @cached_property
    def _by_name(self) -> dict[str, list[Gene]]:
        found: dict[str, list[Gene]] = {}
        for gene in self._genes:
            for form in set(map(search_form, all_names(gene))):
                found.setdefault(form, []).append(gene)
        return found

    def _named(self, name: str, fitting: Callable[[str, list[Gene]], list[Named]]) -> list[Named]:
        if database := self._unread_database:
            with suppress(NeedsWholeDatabase):
                return database.named(name, fitting)
        return fitting(name, self._by_name.get(search_form(name), []))


def _only_one(name: str, found: list[Named]) -> Named | None:
    if len(found) > 1:
        raise UnclearName(fits_several(name, found))
    return found[0] if found else None


def _no_sequence(name: str, known: list[str]) -> UnclearName:
    return UnclearName(f"there is no sequence {name!r}, only {some_of(known)}")


def _is_database(source: Any, format: str | None) -> bool:
    if not is_path(source) or not os.path.isfile(source):
        return is_feature_db(source)
    return format in (None, registry.DATABASE.name) and is_sqlite(source)
