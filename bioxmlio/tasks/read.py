"""``parse`` and ``read``, and the same for trees."""

from __future__ import annotations

from collections.abc import Generator, Iterable, Iterator, Mapping
from itertools import islice
from typing import TYPE_CHECKING, Any, TypeVar

from Bio.SeqRecord import SeqRecord

from ..phylo.phylogeny import Phylogeny
from ..pipeline import registry
from ..pipeline.job import Job
from ..reading.supplied import listed
from ..reporting.errors import FormatError
from ..streams.options import Options, ReadingOptions, Source, Sources
from ..streams.source import check_readable, name_of

if TYPE_CHECKING:
    from typing_extensions import Unpack


Item = TypeVar("Item")


class Parser(Iterator[Item]):
    """An iterator that closes its files at the end of a ``with`` block."""

    def __init__(self, items: Generator[Item, None, None]) -> None:
        self._items = items

    def __next__(self) -> Item:
        return next(self._items)

    def close(self) -> None:
        self._items.close()

    def __enter__(self) -> Parser[Item]:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def parse(
    source: Sources, format: str | None = None, **options: Unpack[ReadingOptions]
) -> Parser[SeqRecord]:
    """Yield the records of a file, or of several. Files that describe one sequence give one record.

    Args:
        source: A path, a folder, a text or binary handle, a record or a ``gffutils.FeatureDB``, or
            several of those, or what ``SeqIO.index`` gives. Files may be compressed.
        format: A name such as "game", "chaos" or "gff3". By default the content tells.

    Keyword Args:
        coordinates: "parent" lifts features onto the chromosome. The default is "local".
        sequences: "all" also yields transcripts, peptides and subjects. The default is "annotated".
        fasta: The residues that the source lacks: a FASTA file, records, a mapping of them by
            name, a ``pyfaidx.Fasta``, or a list of those.
        analyses: False leaves out computed matches.
        numbering: "1-based" or "interbase", in place of a GAME dialect's.
        strict: Make the first repair an error.
        recover: Read what can be read of a malformed file.
        limits: The sizes at which input is refused, as ``Limits``.
        progress: Called with the number of bytes just dealt with.
        rename: New names for sequences, by their old ones.
        genetic_code: NCBI's number of the code, where the file states none. A mapping gives one
            for each sequence name, and under ``None`` for all others.
        isoforms: "longest" keeps one transcript of each gene: that with the longest CDS, else the
            longest, else the first. The default is "all".
        inner_labels: Whether numbers on the inner nodes of a tree are "names" or "supports".
        genes: Keep only these genes, each given by a name as for ``Genome``.
        genes_from: Take the results of these programs for transcripts. Each may have * and ?.
        find_cds: Give a transcript that has no CDS its longest open reading frame.
        merge: Join all inputs that name one sequence, unless their residues differ.
        organism: The name of the organism, for the sequences whose file gives none. A mapping gives
            one for each sequence name, whatever the file says, and under ``None`` for the others.
        locus_tag_prefix: Give the genes, in order, the locus tags PREFIX_00001 and so on. A
            tag that has the prefix stays, and any other is kept as ``old_locus_tag``.
        jobs: The number of processes that share the sequences of a large GFF3, GTF, GenBank or
            EMBL file, or of a database. The result is that of one process.
        region: Keep only the gene models that reach into this stretch, as in ``from_db``.

    Examples:
        >>> for record in bioxmlio.parse("examples/data/tile1.game.xml", coordinates="parent"):
        ...     print(record.id, record.features[0].location)
        2R [10300:11800](-)
    """
    return Parser(checked_job(source, format, options).records())


def read(
    source: Sources, format: str | None = None, **options: Unpack[ReadingOptions]
) -> SeqRecord:
    """Return the one record of a file. None, or several, is a ``FormatError``.

    Args:
        source: As for ``parse``.
        format: The name of its format. By default the content tells.
        options: The keywords of ``parse``.

    Examples:
        >>> record = bioxmlio.read("examples/data/tile2.chaos.xml")
        >>> record.id, len(record)
        ('tile2', 1200)
    """
    return _only_one(parse(source, format, **options), source, "record", "parse")


def _only_one(parser: Parser[Item], source: object, noun: str, function: str) -> Item:
    with parser:
        found = list(islice(parser, 2))
    if len(found) != 1:
        cause = f"has more than one {noun}; use {function}" if found else f"has no {noun}"
        raise FormatError(f"the file {cause}", name_of(source))
    return found[0]


def parse_trees(
    source: Source | Iterable[Source], format: str | None = None, **options: Unpack[ReadingOptions]
) -> Parser[Phylogeny]:
    """Yield the trees of a file as phyloXML objects, whatever its format.

    Args:
        source: A path, or a text or binary handle. It may be compressed.
        format: "phyloxml", "newick", "nhx", "nexus" or "nexml". By default the content tells.
        options: Of the keywords of ``parse``: ``inner_labels``, ``strict``, ``recover``, ``limits``
            and ``progress``.

    Examples:
        >>> import io
        >>> (tree,) = bioxmlio.parse_trees(io.StringIO("((A,B)[&posterior=0.9],C);"))
        >>> support = tree.root[0].confidence
        >>> support.type, support.value
        ('posterior', 0.9)
    """
    return Parser(checked_job(source, format, options).trees())


def read_tree(
    source: Source, format: str | None = None, **options: Unpack[ReadingOptions]
) -> Phylogeny:
    """Return the one tree of a file. None, or several, is a ``FormatError``.

    Args:
        source: A path, or a text or binary handle. It may be compressed.
        format: As for ``parse_trees``.
        options: As for ``parse_trees``.

    Examples:
        >>> bioxmlio.read_tree("examples/data/family.phyloxml").name
        'An example family'
    """
    return _only_one(parse_trees(source, format, **options), source, "tree", "parse_trees")


def checked_job(source: Any, format: str | None, options: Mapping[str, Any]) -> Job:
    """Fail at the call, before whoever is given the iterator has emptied an output."""
    checked = Options.of(options)
    if format is not None:
        registry.for_input(format)
    job = Job(source, format, checked)
    job.refuse_no_files("read")
    for file in job.files:
        check_readable(file)
    for fasta in listed(checked.fasta):
        if not isinstance(fasta, Mapping):
            check_readable(fasta)
    return job
