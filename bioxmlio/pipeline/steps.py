"""The steps between a reader and the caller. Every source passes them all, in this order.

    source ─► inputs ─► reader ─► INPUT_STEPS ─► joining ─► JOB_STEPS ─► records

A step that no option asks for returns what it was given. The two lists are at the end.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable

from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord

from ..genes.checks import check_record
from ..genes.inventory import count_things
from ..genes.orfs import add_longest_orfs
from ..reading import evidence, genes, identifiers, region, rename, results, supplied
from ..reading.joining import merge_tiles
from ..reading.origins import Traced
from ..records import clipping, placement
from ..records.default_code import code_in_title
from ..records.markup import unread_features
from ..records.reframing import with_fingerprint
from ..records.sequences import description_of
from ..reporting.log import Kind, Log, kinds
from ..reporting.report import CodingChecks
from ..streams.options import Options
from ..streams.source import Input
from . import registry

# One record at a time, unless the format or an option needs all those of an input at once.
Records = list[SeqRecord]
InputStep = Callable[[Records, Input], Records]
JobStep = Callable[[Iterable[Traced], Options, Log], Iterable[Traced]]


def check_genes(records: Records, stream: Input) -> Records:
    for record in records:
        if stream.facts.format:
            for element in unread_features(record.annotations.get(stream.facts.format)):
                stream.log.warn(kinds.UNREAD_FEATURE, element)
        supplied.check_supplies(record, stream)
        check_record(record, stream)
    stream.verdicts.forget_cds()
    return records


def unclip(records: Records, stream: Input) -> Records:
    if not _reads_full_spans(stream) and _needs_clipping(stream):
        for record in records:
            clipping.unclip(record)
    return records


def take_results_as_genes(records: Records, stream: Input) -> Records:
    if patterns := stream.options.genes_from:
        for record in records:
            stream.facts.analyses |= results.results_to_transcripts(record, patterns, stream.log)
    return records


def find_cds(records: Records, stream: Input) -> Records:
    if stream.options.find_cds:
        for record in records:
            code = stream.verdicts.default_codes.get(record.id) or code_in_title(
                description_of(record)
            )
            count = add_longest_orfs(record, code, stream.log)
            stream.facts.coding += CodingChecks(unchecked=count, reasons=(0, 0, count))
    return records


def drop_analyses(records: Records, stream: Input) -> Records:
    if stream.options.analyses:
        return records
    return _filtered(records, evidence.without_analyses, kinds.NO_ANALYSES, stream)


def lift(records: Records, stream: Input) -> Records:
    if stream.options.coordinates == "parent":
        for record in records:
            placement.lift(record, stream.log)
    return records


def clip(records: Records, stream: Input) -> Records:
    """Fit the features to their sequence. Tiles that now lie on one chromosome become one."""
    if not _needs_clipping(stream):
        return records
    for record in records:
        if not len(record):
            record.seq = Seq(None, clipping.guessed_length(record.features))
    if stream.options.coordinates == "parent":
        records = merge_tiles(records, stream.log)
    for record in records:
        clipping.clip_features(record, stream.log)
    return records


def add_other_sequences(records: Records, stream: Input) -> Records:
    if stream.options.sequences != "all":
        return records
    return records + evidence.other_sequences(records)


def keep_longest_isoforms(records: Records, stream: Input) -> Records:
    if stream.options.isoforms != "longest":
        return records
    return _filtered(records, genes.with_longest_isoforms, kinds.OTHER_ISOFORMS, stream)


def rename_sequences(records: Records, stream: Input) -> Records:
    if not (names := stream.options.rename):
        return records
    return [rename.with_new_names(record, names, stream.facts) for record in records]


def take_fingerprints(records: Records, stream: Input) -> Records:
    """Note how each record of a file lies, so that a writer can tell if it has been turned."""
    return list(map(with_fingerprint, records)) if stream.facts.format else records


def _filtered(
    records: Records, keep: Callable[[Records], Iterable[SeqRecord]], cause: Kind, stream: Input
) -> Records:
    """Apply a filter, and count what it leaves out if a report needs that."""
    if not stream.options.counts_left_out:
        return list(keep(records))
    before = count_things(records)
    records = list(keep(records))
    for thing, count in (before - count_things(records)).items():
        stream.facts.left_out[thing, cause.text] += count
    return records


def _reads_full_spans(stream: Input) -> bool:
    return stream.facts.format is not None and registry.named(stream.facts.format).unclipped


def _needs_clipping(stream: Input) -> bool:
    """Tell whether features may run off the sequence. Else they stay as they were stored."""
    options = stream.options
    if _reads_full_spans(stream) or options.changes_features:
        return True
    may_resize = options.fasta is not None or bool(stream.others)
    is_looked_at = stream.log.validating or options.sequences == "all"
    return stream.facts.format is not None and (may_resize or is_looked_at)


def keep_region(records: Iterable[Traced], options: Options, log: Log) -> Iterable[Traced]:
    if options.region is None:
        return records
    return region.in_region(records, region.Region.of(options.region).renamed(options.rename or {}))


def keep_genes(records: Iterable[Traced], options: Options, log: Log) -> Iterable[Traced]:
    if options.genes is None:
        return records
    where = "" if options.region is None else " in that region"
    return genes.with_only_genes(records, options.genes, where)


def add_organism(records: Iterable[Traced], options: Options, log: Log) -> Iterable[Traced]:
    if not options.organism:
        return records
    names = options.preview.sequence_names if options.preview else ()
    organisms = identifiers.organisms_of(options, names, log)
    return (
        (identifiers.with_organism(record, organisms, options, log), origins)
        for record, origins in records
    )


def number_locus_tags(records: Iterable[Traced], options: Options, log: Log) -> Iterable[Traced]:
    if not options.locus_tag_prefix:
        return records
    return identifiers.with_locus_tags(records, options, options.preview)


# The reader has given each record its residues, and has completed its genes.
INPUT_STEPS: tuple[InputStep, ...] = (
    check_genes,  # first, so that verdicts and counts are those of the whole input
    unclip,  # because the next steps need each feature whole
    take_results_as_genes,  # before the other results are dropped
    find_cds,  # for those results too, and before the longest isoform is chosen by its CDS
    drop_analyses,
    lift,
    clip,  # after lifting, since what runs off a tile still lies on its chromosome
    add_other_sequences,  # after clipping, which sets aside the features that lie on them
    keep_longest_isoforms,  # which drops the cDNAs and peptides of the others too
    rename_sequences,  # before joining, which goes by the new names
    take_fingerprints,  # last, when nothing will move any more
)
# The inputs that describe one sequence have been joined.
JOB_STEPS: tuple[JobStep, ...] = (
    keep_region,  # here, because a region or a gene need be in only one input
    keep_genes,  # after the region, which can tell namesakes apart
    add_organism,  # after joining, since another input may name it
    number_locus_tags,  # last, so that the genes that are left are numbered without gaps
)
# Those of them that leave things out, and the cause that a report gives.
JOB_FILTERS: dict[JobStep, Kind] = {keep_region: kinds.OTHER_REGIONS, keep_genes: kinds.OTHER_GENES}


def run_input_steps(records: Records, stream: Input, steps: Iterable[InputStep]) -> Records:
    for step in steps:
        records = step(records, stream)
    return records
