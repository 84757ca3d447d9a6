"""``convert``."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, closing
from copy import deepcopy
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import starmap
from operator import itemgetter
from typing import TYPE_CHECKING, Any

from Bio.SeqRecord import SeqRecord

from ..genes.products import keep_what_cds_need
from ..genes.rederivation import changed_proteins
from ..phylo.phylogeny import Tree
from ..phylo.plain_trees import is_tree
from ..pipeline.inputs import are_several, given_in, is_source, refuse_input_as_output
from ..pipeline.job import Job
from ..pipeline.registry import DATABASE, FASTA, TABLE_OF_NODES, TABLE_OF_TRANSCRIPTS, Format
from ..pipeline.steps import INPUT_STEPS, Records
from ..reading.identifiers import Preview
from ..reading.origins import Origins, Traced
from ..reading.results import GeneWatch
from ..reading.supplied import listed
from ..records.features import label
from ..reporting.errors import UsageError
from ..reporting.log import Log, kinds, warn_now
from ..reporting.report import CodingChecks, Report
from ..streams.options import Extract, Options, ReadingOptions, Rows, Source, Sources, Version
from ..streams.source import Input, name_of
from ..streams.target import Output
from .annotate import TreeEdits
from .edit import rederived
from .write import FASTA_ADVICE, Lack, output_format, wanted_extract, write_output

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from .ledger import Accounts, Ledger


def convert(
    source: Sources | Tree | Iterable[Tree],
    target: Source,
    from_format: str | None = None,
    to_format: str | None = None,
    *,
    force: bool = False,
    version: Version | None = None,
    standard: bool = False,
    extract: Extract | None = None,
    name_by: str | None = None,
    flank: int | None = None,
    root: str | Iterable[str] | None = None,
    annotate: Source | Rows | None = None,
    rederive: bool = False,
    verify: bool = False,
    **options: Unpack[ReadingOptions],
) -> Report:
    """Convert to one output, and return a ``Report``.

    Args:
        source: As for ``parse``, or trees. Records and trees are not changed.
        target: A path, which is replaced whole or not at all, or a handle.
        from_format: The name of the input's format. By default the content tells.
        to_format: The name of the output's format. By default the target's name tells.
        force: Replace an existing database.
        version: The version of phyloXML. By default, the oldest that holds the trees.
        standard: Write GenBank, EMBL, GFF3, FASTA, Newick or Nexus as other programs expect it.
        extract: Write what ``extract`` gives in place of the records. For ``.faa``, "protein".
        name_by: With ``extract``, the qualifier that gives each id, such as "locus_tag" or "ID".
        flank: With "upstream" or "downstream", the number of bases. The default is 500.
        root: For trees: "midpoint", or the name or names of the outgroup's tips.
        annotate: For trees: a table to put on their nodes, as ``annotate`` does.
        rederive: Make transcripts, CDS and proteins follow the exons, as ``rederive`` does.
        verify: Read the output back, and account for all that was read. The report then has a
            ``verdict`` and ``counts``. A verdict of "failed" also gives a warning.
        options: The keywords of ``parse``.

    Examples:
        >>> report = bioxmlio.convert("examples/data/tile1.game.xml", "tile1.gff3", analyses=False)
        >>> report.records, report.repairs, report.coding.confirmed
        (1, [], 3)
    """
    output = Output(target, Log(name_of(target)), force, version, standard, name_by, flank)
    steps = Steps(extract, TreeEdits(annotate, root), rederive, verify)
    report, _ = convert_with_accounts(source, output, from_format, to_format, options, steps)
    if report.comparison is not None and report.comparison.differences:
        first, *rest = report.comparison.differences
        warn_now(kinds.OUTPUT_DIFFERS, str(first), name_of(target), len(rest) + 1)
    return report


@dataclass(frozen=True)
class Steps:
    """What is done between reading and writing, and afterwards."""

    extract: str | None = None
    edits: TreeEdits = field(default_factory=TreeEdits)
    rederive: bool = False
    verify: bool = False
    # Whether an account of each input is wanted, even without ``verify``.
    keeps_accounts: bool = False
    # Each record gets these.
    annotations: Mapping[str, str] | None = None
    # What a batch has seen of all its inputs.
    preview: Preview | None = None


def convert_with_accounts(
    source: Any,
    output: Output,
    from_format: str | None,
    to_format: str | None,
    options: Mapping[str, Any],
    steps: Steps,
) -> tuple[Report, Accounts | None]:
    """Convert, and return the report. The accounts come with it if the steps ask for them."""
    found = output_format(output.target, to_format, steps.extract)
    checked = Options.of(options, checks_genes=True)
    counts_left_out = steps.verify or steps.keeps_accounts
    checked = replace(checked, counts_left_out=counts_left_out, preview=steps.preview)
    extract = wanted_extract(found, output.target, steps.extract)
    given, input_steps = given_in(source), INPUT_STEPS
    if steps.edits:
        copies = (deepcopy(one) if is_tree(one) else one for one in given)
        given = list(copies) if isinstance(given, list) else copies
    elif extract in ("protein", "cds") and _needs_only_cds(given, found, output, checked, steps):
        input_steps += (_without_exons,)
    if steps.annotations:
        input_steps += (partial(_annotate, steps.annotations),)
    job = Job(given, from_format, checked, steps=input_steps)
    job.refuse_no_files("convert")
    inputs = [*job.files, *listed(checked.fasta), steps.edits.source]
    refuse_input_as_output(inputs, output.target)
    if found is TABLE_OF_NODES and job.given and not job.holds_trees():
        found = TABLE_OF_TRANSCRIPTS
    if steps.edits and not found.holds_trees:
        raise UsageError(f"root and annotate are for trees, and {found.name} holds none")
    if steps.rederive and found.holds_trees:
        raise UsageError(f"rederive is for genes, and {found.name} holds trees")
    if steps.verify:
        from .verify import check_can_verify

        check_can_verify(found, output.target)
    output = replace(output, has_source_in_title=output.standard or bool(checked.organism))
    output = replace(output, is_of_files=job.has_only_files, sequence_ids=job.sequence_ids)
    if job.is_several and found is FASTA and not extract:
        # Only then has a sequence that is known in part one entry, under its own name.
        output = replace(output, standard=True)
    return _Conversion(job, found, output, checked, steps).run(extract)


def _needs_only_cds(
    given: Iterable[Any], format: Format, output: Output, options: Options, steps: Steps
) -> bool:
    """Tell whether workers may send CDS without the exons, which nothing will look at."""
    chooses = options.region or options.genes is not None or options.isoforms != "all"
    changes = steps.rederive or options.locus_tag_prefix or options.counts_left_out
    by_transcript = output.standard or format.is_always_standard
    is_one_file = isinstance(given, list) and all(map(is_source, given)) and not are_several(given)
    return options.jobs > 1 and is_one_file and not (chooses or changes or by_transcript)


def _annotate(stated: Mapping[str, str], records: Records, stream: Input) -> Records:
    for record in records:
        record.annotations.update(stated)
    return records


def _without_exons(records: Records, stream: Input) -> Records:
    for record in records:
        keep_what_cds_need(record)
    return records


class _Conversion:
    """Takes the records or trees of a job to one output."""

    def __init__(
        self, job: Job, format: Format, output: Output, options: Options, steps: Steps
    ) -> None:
        self._job, self._format, self._output = job, format, output
        self._options, self._steps = options, steps
        self._logs_of_edits: list[Log] = []
        self._watch = GeneWatch()

    def run(self, extract: str | None) -> tuple[Report, Accounts | None]:
        job, format = self._job, self._format
        has_genes = not (extract or format is FASTA or format.holds_trees)
        with ExitStack() as stack:
            if not format.holds_trees:
                stack.enter_context(job.without_collector())
            ledger = self._ledger(extract, stack) if self._options.counts_left_out else None
            read = job.trees() if format.holds_trees else job.traced_records()
            stack.enter_context(closing(read))
            items = self._trees(read) if format.holds_trees else self._records(read, ledger)
            report = write_output(items, format, self._output, extract, self._explain, ledger)
            if ledger:
                ledger.finish(report)
        output = self._output
        if has_genes and (programs := self._watch.programs()):
            output.log.note(kinds.ONLY_RESULTS, programs)
        elif has_genes and not self._options.genes_from:
            for name in self._watch.of_celera:
                output.log.warn(kinds.SEQUENCE_OF_RESULTS, feature=name)
        self._add_notices(report)
        if ledger is None or not self._steps.keeps_accounts:
            return report, None
        return report, ledger.accounts(report, name_of(output.target), has_genes=has_genes)

    def _ledger(self, extract: str | None, stack: ExitStack) -> Ledger:
        # These take long to load, and most conversions do without them.
        from .ledger import Ledger
        from .verify import Verifier

        verifier = None
        if self._steps.verify:
            verifier = Verifier(self._format, self._output, self._options)
            stack.callback(verifier.close)
            self._output = replace(self._output, on_finished=verifier.keep_checksum)
        return Ledger(self._job, self._format, self._output, self._options, extract, verifier)

    def _trees(self, trees: Iterator[Any]) -> Iterator[Any]:
        edits = self._steps.edits
        return edits.applied(trees, self._options, self._logs_of_edits) if edits else trees

    def _records(self, traced: Iterable[Traced], ledger: Ledger | None) -> Iterable[SeqRecord]:
        traced = starmap(self._watched, traced)
        if self._steps.rederive:
            traced = starmap(self._rederived, traced)
        records: Iterable[SeqRecord]
        records = ledger.noting(traced) if ledger else map(itemgetter(0), traced)
        # A database keeps every name that it can, as to_db does.
        if self._format is not DATABASE:
            records = self._job.as_one_set(records, self._output.log)
        return records

    def _watched(self, record: SeqRecord, origins: Origins) -> Traced:
        dialects = [self._job.readings[number].facts.dialect for number in origins.inputs]
        self._watch.see(record, is_of_celera="Celera" in dialects)
        return record, origins

    def _rederived(self, record: SeqRecord, origins: Origins) -> Traced:
        """Rederive a record, and name each protein that this changes."""
        log = self._output.log
        result = rederived(record, log)
        for change in changed_proteins(record, result):
            log.warn(kinds.REDERIVED, change.words, feature=label(change.new))
            log.declare(kinds.REDERIVED, change.new, [change.words])
            for number in origins.of(change.old) if change.was_confirmed else ():
                facts = self._job.readings[number].facts
                if facts.coding.confirmed:
                    facts.coding += CodingChecks(confirmed=-1, unchecked=1)
        return result, origins

    def _explain(self, lack: Lack) -> str:
        """Say why there is nothing to write, and how to get genes, CDS or residues."""
        options = self._options
        if lack.missing == "genes" and (programs := self._watch.programs()):
            advice = f"genes_from= makes transcripts of the results of {programs}"
            if "CDS" in lack.cause and not options.find_cds:
                advice += ", and find_cds=True gives them a CDS"
            return f"no genes were chosen, so {lack.cause}; {advice}"
        if lack.missing == "genes" and (options.genes_from or options.region):
            return f"no genes were chosen, so {lack.cause}"
        if lack.missing == "genes":
            return f"{lack.cause}, and no genes at all"
        if lack.missing == "CDS" and not options.find_cds:
            needs = "" if lack.has_residues else ", if fasta= supplies the residues"
            advice = f"find_cds=True gives each transcript its longest open reading frame{needs}"
            return f"{lack.cause}; {advice}"
        if lack.missing == "CDS" and not lack.has_residues:
            return f"the input has no residues in which to find a CDS; {self._fasta_advice()}"
        if lack.missing == "CDS":
            return f"{lack.cause}, and none was found"
        if lack.missing == "residues" or not (lack.has_residues or lack.missing == "proteins"):
            return f"{lack.cause}; {self._fasta_advice()}".removesuffix("; ")
        return lack.cause

    def _fasta_advice(self) -> str:
        """Say how to get residues, or why those that were supplied were not used."""
        if self._options.fasta is None:
            return FASTA_ADVICE
        notices = (log.repairs.get(kinds.NOT_IN_FASTA.text) for log in self._job.logs)
        return str(next(filter(None, notices), ""))

    def _add_notices(self, report: Report) -> None:
        logs = [*self._job.logs, *self._logs_of_edits]
        report.losses += [notice for log in logs for notice in log.losses.values()]
        # The log of each input has the same notices about the FASTA files.
        repairs = {
            id(one): one for log in [*logs, self._output.log] for one in log.repairs.values()
        }
        report.repairs = list(repairs.values())
        # What was only set aside on reading, and is now lost, has one cause and gets one line.
        if any(notice.kind == kinds.LOST_OFF_SEQUENCE.text for notice in report.losses):
            report.repairs = [
                notice for notice in report.repairs if notice.kind != kinds.OFF_SEQUENCE.text
            ]
        report.coding = self._job.coding
