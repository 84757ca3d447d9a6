"""``parse``, ``read`` and ``parse_trees``."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import islice
from typing import TYPE_CHECKING, Any

from Bio.Phylo.PhyloXML import Phylogeny
from Bio.SeqRecord import SeqRecord

from .. import registry
from ..errors import FormatError
from ..options import Options, ReadingOptions, Source
from ..reading.supplied import listed
from ..streams.source import check_readable, name_of
from .archive import Archive

if TYPE_CHECKING:
    from typing_extensions import Unpack


def parse(
    source: Source, format: str | None = None, **options: Unpack[ReadingOptions]
) -> Iterator[SeqRecord]:
    """Yield the records of a file, or of several. Files that describe one sequence give one record.

    Args:
        source: A path, a folder, or a text or binary handle, or several. Files may be compressed.
        format: A name such as "game", "chaos" or "gff3". By default the content tells.

    Keyword Args:
        coordinates: "parent" lifts features onto the chromosome. The default is "local".
        sequences: "all" also yields transcripts, peptides and subjects. The default is "annotated".
        fasta: The residues that the source lacks: a FASTA file, a mapping of records by name, or
            a list of those.
        analyses: False leaves out computed matches.
        numbering: "1-based" or "interbase", in place of a GAME dialect's.
        strict: Make the first repair an error.
        recover: Read what can be read of a malformed file.
        limits: The sizes at which input is refused, as ``Limits``.
        progress: Called with the number of bytes just read.
        rename: New names for sequences, by their old ones.
        genetic_code: NCBI's number of the code, where the file states none. A mapping gives one
            for each sequence name, and under ``None`` for all others.
        isoforms: "longest" keeps one transcript of each gene: that with the longest CDS, else the
            longest, else the first. The default is "all".
        inner_labels: Whether numbers on the inner nodes of a tree are "names" or "supports".
        genes: Keep only these genes, each given by a name as for ``Genome``.
        genes_from: Take the results of these programs for transcripts. Each may have * and ?.
        merge: Join all inputs that name one sequence, unless their residues differ.
        organism: The name of the organism, for the sequences whose file gives none.
        locus_tag_prefix: Give the genes, in order, the locus tags PREFIX_00001 and so on. An
            earlier tag is kept as ``old_locus_tag``.
        region: Keep only the gene models that reach into this stretch, as in ``from_db``.

    Examples:
        >>> for record in bioxmlio.parse("examples/data/tile1.game.xml", coordinates="parent"):
        ...     print(record.id, record.features[0].location)
        2R [10300:11800](-)
    """
    return _checked(source, format, options).records()


def read(source: Source, format: str | None = None, **options: Unpack[ReadingOptions]) -> SeqRecord:
    """Return the one record of a file. None, or several, is a ``FormatError``.

    Args:
        source: A path, or a text or binary handle.
        format: The name of its format. By default the content tells.
        options: The keywords of ``parse``.

    Examples:
        >>> record = bioxmlio.read("examples/data/tile2.chaos.xml")
        >>> record.id, len(record)
        ('tile2', 1200)
    """
    found = list(islice(parse(source, format, **options), 2))
    if len(found) != 1:
        cause = "has more than one record; use parse" if found else "has no record"
        raise FormatError(f"the file {cause}", name_of(source))
    return found[0]


def parse_trees(
    source: Source, format: str | None = None, **options: Unpack[ReadingOptions]
) -> Iterator[Phylogeny]:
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
    return _checked(source, format, options).trees()


def _checked(source: Any, format: str | None, options: Mapping[str, Any]) -> Archive:
    """Fail at the call, before whoever is given the iterator has emptied an output."""
    checked = Options.of(options)
    if format is not None:
        registry.for_input(format)
    archive = Archive(source, format, checked)
    archive.refuse_no_files("read")
    for file in archive.files:
        check_readable(file)
    for fasta in listed(checked.fasta):
        if not isinstance(fasta, Mapping):
            check_readable(fasta)
    return archive
