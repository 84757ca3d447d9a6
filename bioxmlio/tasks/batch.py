"""Converts many files, each to an output of its own."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from ..pickles import pickled_by_name
from ..pipeline import registry
from ..pipeline.inputs import Folders, files_in
from ..pipeline.job import Job
from ..pipeline.workers import Function, OnDone, can_start_workers, run_in_processes, run_on
from ..reading.identifiers import Preview, share_previews
from ..reading.supplied import SuppliedFasta
from ..records.unique_names import UniqueNames
from ..reporting.errors import FormatError, error_text
from ..reporting.log import Log, kinds, quiet_logs
from ..reporting.notices import notice_of
from ..reporting.report import Report
from ..streams.options import ConvertingOptions, Options, ReadingOptions
from ..streams.source import is_path, is_read_once
from ..streams.spooling import SharedTextStore, TextStore
from ..streams.target import Output
from .accounts import Account
from .annotate import TreeEdits
from .convert import Steps, convert_with_accounts
from .ledger import Accounts
from .verify import check_can_verify
from .write import check_extracting, output_format

if TYPE_CHECKING:
    from typing_extensions import Unpack

Path = str | os.PathLike[str]
_WRITING = ConvertingOptions.__annotations__.keys() - ReadingOptions.__annotations__.keys()


@pickled_by_name
@dataclass
class Outcome:
    """What became of one input: a ``report`` if it was converted, else an ``error``."""

    source: str
    target: str
    report: Report | None = None
    error: str | None = None


def convert_many(
    sources: Path | Iterable[Path],
    out_dir: Path,
    to_format: str,
    from_format: str | None = None,
    *,
    jobs: int = 1,
    executor: Executor | None = None,
    on_outcome: Callable[[Outcome, int], object] | None = None,
    **options: Unpack[ConvertingOptions],
) -> list[Outcome]:
    """Convert each file to an output of its own, and return an ``Outcome`` for each, in order.

    A bad file does not end the batch. With ``jobs``, a first Ctrl-C lets the files that are being
    converted finish, and a second one stops them.

    Args:
        sources: A file or a folder, or several.
        out_dir: The folder for the outputs. It is made if need be.
        to_format: The name of the outputs' format.
        from_format: The name of the inputs' format. By default each one's content tells.
        jobs: The number of processes. They share the files, or the sequences of a lone file.
        executor: A ``concurrent.futures.Executor`` to use in place of those processes.
        on_outcome: Called with each outcome as it comes, and the number of inputs.
        options: The keywords of ``convert`` and of ``parse``.

    Examples:
        >>> (outcome,) = bioxmlio.convert_many("examples/data/tile2.chaos.xml", "out", "genbank")
        >>> outcome.error or outcome.report.features
        5
    """
    formats = from_format, to_format
    return convert_each(sources, out_dir, formats, jobs, executor, on_outcome, options)


def convert_each(
    sources: Path | Iterable[Path],
    out_dir: Path,
    formats: tuple[str | None, str],
    jobs: int,
    executor: Executor | None,
    on_outcome: Callable[[Outcome, int], object] | None,
    options: ConvertingOptions,
    accounts: dict[str, Account] | None = None,
) -> list[Outcome]:
    """``accounts`` gets that of each input that was converted."""
    from_format, to_format = formats
    extract = options.get("extract")
    target_format = output_format(None, to_format, extract)
    if target_format is not registry.TABLE_OF_NODES:
        registry.writer_of(target_format, standard=options.get("standard", False))
    if options.get("verify"):
        check_can_verify(target_format, "")
    check_extracting(extract, options.get("name_by"), options.get("flank"))
    is_protein_fasta = target_format is registry.FASTA and extract == "protein"
    extension = registry.PROTEIN_EXTENSION if is_protein_fasta else target_format.extensions[0]
    if from_format is not None:
        registry.for_input(from_format)
    reading = Options.of(_reading_options(options) | {"jobs": jobs})
    given: Any = [sources] if is_path(sources) else sources
    folders = Folders(from_format, reading.limits)
    outcomes = _planned(given, folders, os.fspath(out_dir), extension)
    os.makedirs(out_dir, exist_ok=True)
    # The workers of a lone file share its sequences.
    jobs_of_each = jobs if len(outcomes) == 1 and executor is None else 1
    jobs = min(jobs, len(outcomes))
    if executor is None and jobs > 1 and not can_start_workers():
        jobs = 1
    is_here = executor is None and jobs <= 1

    def run(function: Function, work: list[Any], on_done: OnDone) -> None:
        if is_here:
            for number, arguments in enumerate(work):
                on_done(number, partial(function, *arguments))
        elif executor is None:
            run_in_processes(function, work, jobs, on_done)
        else:
            run_on(executor, function, work, on_done)

    def keep_preview(number: int, result: Callable[[], Preview | None]) -> None:
        with suppress(Exception):  # A worker died, or the executor lost the job.
            previews[number] = result()

    def finish(number: int, result: Callable[[], _Result]) -> None:
        outcome = outcomes[number]
        try:
            outcome.report, outcome.error, used, account = result()
            used_fasta.update(used)
            if account and accounts is not None:
                accounts[outcome.source] = account
        except Exception as error:  # A worker died, or the executor lost the job.
            outcome.error = f"{outcome.source}: {error!r}"
        if on_outcome:
            on_outcome(outcome, len(outcomes))

    used_fasta: set[int] = set()
    previews: list[Preview | None] = [None] * len(outcomes)
    needs_sharing = reading.fasta is not None and (jobs_of_each > 1 or not is_here)
    store = SharedTextStore(os.fspath(out_dir)) if needs_sharing else TextStore()
    with closing(store):
        converter = _Converter(formats, options, keeps_accounts=accounts is not None)
        converter.prepare(replace(reading, jobs=jobs_of_each), store, travels=not is_here)
        # A lone file needs to be read only once.
        if reading.needs_preview and len(outcomes) > 1:
            converter.needs_preview = True
            run(converter.preview, [(outcome.source,) for outcome in outcomes], keep_preview)
            share_previews(list(filter(None, previews)))
        pairs = zip(outcomes, previews, strict=True)
        run(converter, [(one.source, one.target, preview) for one, preview in pairs], finish)
    log = Log()
    folders.report_skipped(log)
    if converter.fasta is not None:
        converter.fasta.used = used_fasta
        converter.fasta.report_unused(log)
    # The first report gets what is about no one input.
    if reports := [outcome.report for outcome in outcomes if outcome.report]:
        reports[0].repairs += log.repairs.values()
    return outcomes


class _Result(NamedTuple):
    """What a worker sends back."""

    report: Report | None
    error: str | None
    used_fasta: frozenset[int] = frozenset()
    account: Account | None = None


class _Converter:
    """Converts any one file of a batch. What they all need is read only once."""

    def __init__(
        self, formats: tuple[str | None, str], options: ConvertingOptions, *, keeps_accounts: bool
    ) -> None:
        self._formats = formats
        self._keeps_accounts = keeps_accounts
        self._options = options
        self._edits = TreeEdits(options.get("annotate"), options.get("root"))
        self._failure: Exception | None = None
        self.fasta: SuppliedFasta | None = None
        self.needs_preview = False

    def prepare(self, reading: Options, store: TextStore, *, travels: bool) -> None:
        """Read the FASTA files and the table. Open files cannot go to another process."""
        self._options = {**self._options, "fasta": None, "annotate": None, "root": None}
        self._jobs = reading.jobs
        self._options |= {"genes": reading.genes, "genes_from": reading.genes_from}
        try:
            self._edits.load(reading)
            if reading.fasta is not None:
                self.fasta = SuppliedFasta(reading, store)
                if travels:
                    self.fasta.let_travel()
        except (FormatError, OSError) as error:
            self._failure = error
            self._edits = TreeEdits()

    def preview(self, source: str) -> Preview | None:
        """Read a file a first time, unless it is a pipe."""
        if is_read_once(source):
            return None
        options = Options.of(self._reading_options() | {"progress": None})
        # What is wrong with a file is told when it is converted.
        with suppress(Exception), quiet_logs():
            return Job(source, self._formats[0], options).preview()
        return Preview()

    def __call__(self, source: str, target: str, preview: Preview | None) -> _Result:
        if self._failure:
            return _Result(None, error_text(self._failure, source))
        is_unseen = self.needs_preview and preview is None
        if is_unseen and not is_read_once(source):
            return _Result(None, f"{source}: the worker that was to read it first has ended")
        report, error, account = None, None, None
        try:
            report, accounts = self._convert(source, target, preview)
            account = accounts.inputs[0] if accounts else None
            if is_unseen:
                report.repairs.append(notice_of(kinds.PIPE_READ_ALONE, 1, "", file=source))
        except Exception as cause:  # One file must not end the batch, whatever it does.
            error = error_text(cause, source)
        used = frozenset(() if self.fasta is None else self.fasta.used)
        return _Result(report, error, used, account)

    def _reading_options(self) -> dict[str, Any]:
        return _reading_options(self._options) | {"fasta": self.fasta, "jobs": self._jobs}

    def _convert(
        self, source: str, target: str, preview: Preview | None
    ) -> tuple[Report, Accounts | None]:
        os.makedirs(os.path.dirname(target) or ".", exist_ok=True)
        options = self._options
        output = Output(
            target,
            Log(target),
            options.get("force", False),
            options.get("version"),
            options.get("standard", False),
            options.get("name_by"),
            options.get("flank"),
        )
        steps = Steps(
            options.get("extract"),
            self._edits,
            options.get("rederive", False),
            options.get("verify", False),
            self._keeps_accounts,
            preview=preview,
        )
        with quiet_logs():
            return convert_with_accounts(
                source, output, *self._formats, self._reading_options(), steps
            )


def _reading_options(options: ConvertingOptions) -> dict[str, Any]:
    return {key: value for key, value in options.items() if key not in _WRITING}


def _planned(
    sources: Iterable[Path], folders: Folders, out_dir: str, extension: str
) -> list[Outcome]:
    inputs: dict[str, tuple[str, str]] = {}
    results = os.path.realpath(out_dir) + os.sep
    for source in [os.fspath(one) for one in sources]:
        if not os.path.isdir(source):
            inputs.setdefault(os.path.realpath(source), (source, os.path.basename(source)))
            continue
        is_output_too = (os.path.realpath(source) + os.sep).startswith(results)
        for path in files_in(source):
            real = os.path.realpath(path)
            if (is_output_too or not real.startswith(results)) and folders.may_be_ours(path):
                inputs.setdefault(real, (path, os.path.relpath(path, source)))
    # Compared without letter case, as macOS and Windows do. No output may be an input.
    names = UniqueNames("-")
    names.taken = {
        path.casefold()[: -len(extension)] for path in inputs if path.casefold().endswith(extension)
    }
    outcomes = []
    for source, relative in inputs.values():
        stem = registry.split_extension(relative)[0]
        wanted = (results + stem).casefold()
        stem += names.unique(wanted)[len(wanted) :]
        outcomes.append(Outcome(source, os.path.join(out_dir, stem + extension)))
    return outcomes
