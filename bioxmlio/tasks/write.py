"""``write``, and the output of any job: its format, and what is extracted for it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import chain, islice
from typing import TYPE_CHECKING, Any, NamedTuple

from Bio.Phylo import PhyloXML
from Bio.SeqRecord import SeqRecord

from ..genes.products import KINDS, Extractor, checked_flank, checked_kind
from ..phylo.phylogeny import Tree
from ..phylo.plain_trees import is_tree
from ..phylo.records import TIP, named_as_tips
from ..pipeline import registry
from ..pipeline.inputs import given_in, is_one
from ..pipeline.job import Job
from ..pipeline.registry import Format
from ..records.renaming import with_safe_names
from ..records.residues import has_residues, is_protein
from ..reporting.errors import UsageError
from ..reporting.log import Log
from ..reporting.report import Report
from ..streams.collector import collector_paused
from ..streams.options import Extract, InMemory, Options, Organism, Source, Version
from ..streams.source import name_of
from ..streams.target import Output
from ..writing.private_notes import without_private_notes

if TYPE_CHECKING:
    from .ledger import Ledger

FASTA_ADVICE = "fasta= supplies the residues of a file that has none"


class Lack(NamedTuple):
    """Why there are no sequences to write."""

    # Such as "genes", "CDS" or "residues".
    missing: str
    cause: str
    has_residues: bool


def _explain(lack: Lack) -> str:
    return f"{lack.cause}; {FASTA_ADVICE}" if lack.missing == "residues" else lack.cause


def write(
    records: InMemory | Tree | Iterable[InMemory] | Iterable[Tree],
    target: Source,
    format: str | None = None,
    *,
    force: bool = False,
    version: Version | None = None,
    standard: bool = False,
    extract: Extract | None = None,
    name_by: str | None = None,
    flank: int | None = None,
    organism: Organism | None = None,
    locus_tag_prefix: str | None = None,
) -> Report:
    """Write records, genes or trees, and return a ``Report``.

    Args:
        records: A record, a ``Genome``, a gene or a transcript, or several. For a tree format, a
            tree or several.
        target: A path, which is replaced whole or not at all, or a text or binary handle.
        format: The name of the format. By default the target's name tells.
        force: Replace an existing database.
        version: The version of phyloXML. By default, the oldest that holds the trees.
        standard: Write GenBank, EMBL, GFF3, FASTA, Newick or Nexus as other programs expect it.
        extract: Write what ``extract`` gives in place of the records. For ``.faa``, "protein".
        name_by: With ``extract``, the qualifier that gives each id, such as "locus_tag" or "ID".
        flank: With "upstream" or "downstream", the number of bases. The default is 500.
        organism: As for ``parse``.
        locus_tag_prefix: As for ``parse``.

    Examples:
        >>> record = bioxmlio.read("examples/data/tile1.game.xml")
        >>> bioxmlio.write(record, "tile1.chaos.xml").features
        16
    """
    found = output_format(target, format, extract, "format")
    is_document = isinstance(records, PhyloXML.Phyloxml)
    items: Any = records
    if not is_document:
        # Another collection, such as the values of ``SeqIO.index``, may read as it goes.
        is_in_memory = is_one(items) or isinstance(items, list | tuple | Mapping)
        items = given_in(items if is_in_memory else iter(items))
    is_list = isinstance(items, list)
    if found is registry.TABLE_OF_NODES and not is_document:
        rest = iter(items)
        leading = list(islice(rest, 1))
        items = chain(leading, rest)
        if leading and isinstance(leading[0], SeqRecord):
            found = registry.TABLE_OF_TRANSCRIPTS
    output = Output(target, Log(name_of(target)), force, version, standard, name_by, flank)
    if not found.holds_trees:
        options = Options.of({"organism": organism, "locus_tag_prefix": locus_tag_prefix})
        checked = _of_kind(items, found)
        job = Job(
            list(checked) if is_list else checked,
            None,
            options,
            log=output.log,
        )
        items, has_source = job.records(), standard or bool(organism)
        output = replace(output, has_source_in_title=has_source, sequence_ids=job.sequence_ids)
    elif not is_document:
        items = _of_kind(items, found)
    return write_output(items, found, output, extract, may_be_empty=True)


def _of_kind(items: Iterable[Any], format: registry.Format) -> Iterator[Any]:
    for item in items:
        if not (is_tree(item) if format.holds_trees else isinstance(item, SeqRecord)):
            wanted = "trees (see attach_records)" if format.holds_trees else "SeqRecord objects"
            raise TypeError(f"{format.name} takes {wanted}, not {type(item).__name__}")
        yield item


def output_format(
    target: object, name: str | None, extract: str | None, argument: str = "to_format"
) -> Format:
    """Extracted sequences are FASTA, unless something says otherwise."""
    if extract is not None:
        checked_kind(extract)
    if extract and name is None and registry.split_extension(name_of(target))[1] is None:
        return registry.FASTA
    found = registry.for_output(target, name, argument)
    if extract and found.holds_trees:
        raise UsageError(f"extract gives sequences, and {found.name} holds trees")
    return found


def check_extracting(extract: str | None, name_by: str | None, flank: int | None) -> None:
    checked_flank(extract, flank)
    if name_by is not None and not extract:
        raise UsageError(
            'name_by= names extracted sequences, so it needs extract="protein" or the like'
        )


def wanted_extract(format: Format, target: object, extract: str | None) -> str | None:
    extract = extract and checked_kind(extract)
    name = registry.uncompressed_name(name_of(target))
    if format is registry.FASTA and name.lower().endswith(registry.PROTEIN_EXTENSION):
        return extract or "protein"
    return extract


def write_output(
    items: Iterable[Any],
    format: Format,
    output: Output,
    extract: str | None,
    explain: Callable[[Lack], str] = _explain,
    ledger: Ledger | None = None,
    *,
    may_be_empty: bool = False,
) -> Report:
    """With ``may_be_empty``, no items at all are no error.

    ``explain`` says why there is nothing to write, and what to do. A ``ledger`` follows the items
    to the writer.
    """
    extract = wanted_extract(format, output.target, extract)
    check_extracting(extract, output.name_by, output.flank)
    if not format.holds_trees:
        items = _noting_names(items, output.log)
    if (output.standard or format.is_always_standard) and not format.holds_trees:
        is_plain_fasta = format is registry.FASTA and not extract
        items = _with_standard_names(items, output, as_tips=is_plain_fasta)
        items = without_private_notes(items, output.log)
    if output.has_source_in_title and format is registry.FASTA and not extract:
        from ..formats.genbank.tbl.titles import with_source_in_title

        items = with_source_in_title(items)
    if ledger:
        items = ledger.following_trees(items) if format.holds_trees else ledger.following(items)
    if extract or format is registry.FASTA:
        extractor = None
        if extract:
            extractor = Extractor(
                extract, output.log, output.name_by, output.standard, output.flank
            )
        items = _sequences(items, extractor, output, explain, may_be_empty=may_be_empty)
    if ledger and extract:
        items = ledger.following_products(items)
    report = write_items(items, format, output)
    report.extracted = extract
    return report


def write_items(items: Iterable[Any], format: Format, output: Output) -> Report:
    """Write records or trees. The report has only what the writer did."""
    write = registry.writer_of(format, output.version, standard=output.standard)
    with collector_paused() as pause:
        if isinstance(items, Iterator):
            items = pause.lifted_for(items)
        counts = write(items, output)
    log = output.log
    return Report(
        records=0 if format.holds_trees else len(counts),
        features=sum(counts),
        trees=len(counts) if format.holds_trees else 0,
        repairs=list(log.repairs.values()),
        losses=list(log.losses.values()),
    )


def _with_standard_names(
    records: Iterable[SeqRecord], output: Output, *, as_tips: bool
) -> Iterator[SeqRecord]:
    """The first record tells whether they are the sequences of a tree."""
    rest = iter(records)
    leading = list(islice(rest, 1))
    is_of_tree = as_tips and leading and TIP in leading[0].annotations
    if is_of_tree:
        yield from named_as_tips(chain(leading, rest), output.log)
    else:
        yield from with_safe_names(chain(leading, rest), output.log, output.sequence_ids)


def _noting_names(records: Iterable[SeqRecord], log: Log) -> Iterator[SeqRecord]:
    """A writer asks for the next record only when it has finished with the last."""
    names = set()
    for record in records:
        names.add(record.id)
        yield record
    log.settle_losses(names)


def _sequences(
    records: Iterable[SeqRecord],
    extractor: Extractor | None,
    output: Output,
    explain: Callable[[Lack], str],
    *,
    may_be_empty: bool,
) -> Iterator[SeqRecord]:
    """Fail at the end if there was nothing to write, so that an existing file stays."""
    has_records = has_input_residues = has_output = False
    for record in records:
        has_records = True
        has_input_residues = has_input_residues or has_residues(record)
        with collector_paused():
            products = list(extractor.products(record)) if extractor else [record]
        # They would be held until the next record has been read. A protein is its own product.
        if extractor and output.is_of_files and not is_protein(record):
            record.features.clear()
        for one in products:
            has_output = has_output or has_residues(one)
            yield one
    if has_output or (may_be_empty and not has_records):
        return
    explanation = explain(_lack_of(extractor, has_records, has_input_residues))
    raise output.log.error(f"there is nothing to write, because {explanation}")


def _lack_of(extractor: Extractor | None, has_records: bool, has_residues: bool) -> Lack:
    if not has_records:
        return Lack("sequences", "the input has no sequence", has_residues)
    if extractor and extractor.without_flank and not extractor.candidates:
        return Lack("flanks", "every transcript reaches the end of its sequence", has_residues)
    if extractor and not extractor.candidates:
        wanted = KINDS[extractor.what]
        cause = f"the input has no {wanted} on its sequence"
        if not extractor.are_pseudo:
            return Lack("genes", cause, has_residues)
        if all(extractor.are_pseudo) and wanted == "CDS":
            return Lack("proteins", f"{cause}, and only pseudogenes", has_residues)
        return Lack("CDS" if wanted == "CDS" or "UTR" in wanted else wanted, cause, has_residues)
    if extractor and extractor.pseudogenes == extractor.candidates:
        cause = "the input has only the CDS of pseudogenes, which have no protein"
        return Lack("proteins", cause, has_residues)
    if has_residues:
        return Lack("residues", "the residues that it needs are not known", has_residues)
    return Lack("residues", "the input has no residues", has_residues)
