"""Converts many files, each to an output of its own."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

from .. import registry
from ..errors import FormatError, Report, UsageError, quiet_logs
from ..options import ConvertingOptions, Options, ReadingOptions
from ..records.unique_names import UniqueNames
from ..streams.source import is_path
from .convert import convert
from .inputs import files_in
from .outputs import check_naming, output_format
from .workers import run_in_processes, run_on

if TYPE_CHECKING:
    from typing_extensions import Unpack

Path = str | os.PathLike[str]
_WRITING = ConvertingOptions.__annotations__.keys() - ReadingOptions.__annotations__.keys()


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
        jobs: The number of processes.
        executor: A ``concurrent.futures.Executor`` to use in place of those processes.
        on_outcome: Called with each outcome as it comes, and the number of inputs.
        options: The keywords of ``convert`` and of ``parse``.

    Examples:
        >>> (outcome,) = bioxmlio.convert_many("examples/data/tile2.chaos.xml", "out", "genbank")
        >>> outcome.error or outcome.report.features
        5
    """
    extract = options.get("extract")
    target_format = output_format(None, to_format, extract)
    registry.writer_of(target_format, standard=options.get("standard", False))
    check_naming(extract, options.get("name_by"))
    is_protein_fasta = target_format is registry.FASTA and extract == "protein"
    extension = registry.PROTEIN_EXTENSION if is_protein_fasta else target_format.extensions[0]
    if from_format is not None:
        registry.for_input(from_format)
    Options.of({key: value for key, value in options.items() if key not in _WRITING})
    if jobs < 1:
        raise UsageError("jobs must be 1 or more")
    given: Any = [sources] if is_path(sources) else sources
    outcomes = _planned(given, os.fspath(out_dir), extension)
    os.makedirs(out_dir, exist_ok=True)
    is_here = executor is None and min(jobs, len(outcomes)) <= 1
    if not is_here and isinstance(fasta := options.get("fasta"), Mapping):
        # What SeqIO.index gives holds an open file, and cannot go to another process.
        options["fasta"] = dict(fasta)
    work = [(one.source, one.target, from_format, to_format, options) for one in outcomes]

    def finish(number: int, result: Callable[[], tuple[Report | None, str | None]]) -> None:
        outcome = outcomes[number]
        try:
            outcome.report, outcome.error = result()
        except Exception as error:  # A worker died, or the executor lost the job.
            outcome.error = f"{outcome.source}: {error!r}"
        if on_outcome:
            on_outcome(outcome, len(outcomes))

    if is_here:
        for number, arguments in enumerate(work):
            finish(number, partial(_convert_one, *arguments))
    elif executor is None:
        run_in_processes(_convert_one, work, min(jobs, len(outcomes)), finish)
    else:
        run_on(executor, _convert_one, work, finish)
    return outcomes


def _planned(sources: Iterable[Path], out_dir: str, extension: str) -> list[Outcome]:
    inputs: dict[str, tuple[str, str]] = {}
    results = os.path.realpath(out_dir) + os.sep
    for source in [os.fspath(one) for one in sources]:
        if not os.path.isdir(source):
            inputs.setdefault(os.path.realpath(source), (source, os.path.basename(source)))
            continue
        is_output_too = (os.path.realpath(source) + os.sep).startswith(results)
        for path in files_in(source):
            real = os.path.realpath(path)
            if is_output_too or not real.startswith(results):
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


def _convert_one(
    source: str, target: str, from_format: str | None, to_format: str, options: ConvertingOptions
) -> tuple[Report | None, str | None]:
    try:
        os.makedirs(os.path.dirname(target) or ".", exist_ok=True)
        with quiet_logs():
            return convert(source, target, from_format, to_format, **options), None
    except Exception as error:  # One file must not end the batch, whatever it does.
        return None, error_text(error, source)


def error_text(error: Exception, source: str) -> str:
    if isinstance(error, MemoryError):
        return f"{source}: there is not enough memory"
    if isinstance(error, OSError):
        return f"{error.filename or source}: {error.strerror or error}"
    return str(error) if isinstance(error, FormatError | UsageError) else f"{source}: {error!r}"
