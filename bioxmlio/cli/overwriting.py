"""Keeps the output and the report of ``bioxmlio convert`` from replacing an input."""

from __future__ import annotations

import argparse
import filecmp
import os
import shutil
import tempfile
from collections import Counter
from collections.abc import Hashable, Iterator
from contextlib import contextmanager

from ..phylo.plain_trees import walk
from ..pipeline.inputs import Folders, files_in, is_folder, is_same_file, refuse_input_as_output
from ..pipeline.job import Job
from ..pipeline.readers import Reading, opened, surveyed
from ..pipeline.registry import DATABASE, Format, split_extension
from ..records.residues import md5, same_letters, segments_of, seq_of
from ..reporting.errors import FormatError, UsageError
from ..reporting.log import Log
from ..streams.options import Options
from ..streams.target import is_replaceable, replacing
from ..tasks.write import output_format
from .arguments import as_source, limits_of, with_wildcards_expanded


def refuse_input_as_report(given: argparse.Namespace) -> None:
    """Raise a ``UsageError`` if a report would replace the output, or a file that is read."""
    names = with_wildcards_expanded([*given.files, *given.fasta])
    names += [given.annotate] if given.annotate else []
    for report in given.report:
        names += _inputs_in_folders_at(report, names, given)
    refuse_as_report(names, given.report)
    for report in [] if given.force else filter(os.path.isfile, given.report):
        if format := _format_of(report, by_name=False):
            raise UsageError(
                f"the report {report} would replace a {format.name} file; --force lets it"
            )


def refuse_as_report(names: list[str], reports: list[str]) -> None:
    for report in reports:
        if any(_leads_to(name, report) for name in names):
            raise UsageError(f"the report {report} is also an input or the output")


def _leads_to(name: str, report: str) -> bool:
    is_same_path = os.path.realpath(name) == os.path.realpath(report)
    return is_same_path or is_same_file(as_source(name), report)


def _inputs_in_folders_at(report: str, names: list[str], given: argparse.Namespace) -> list[str]:
    """List the inputs in folders that a report would replace. An earlier report is no input."""
    if not os.path.isfile(report):
        return []
    folders = Folders(given.from_format, limits_of(given))
    paths = (path for name in names if is_folder(name) for path in files_in(name))
    return [path for path in paths if _leads_to(path, report) and folders.may_be_ours(path)]


@contextmanager
def guarding_output(inputs: list[str], output: str, given: argparse.Namespace) -> Iterator[str]:
    """Yield the path to write, unless the output looks like one more input.

    After a shell pattern such as *.xml, the last input would be taken for the output. One pattern
    can match several formats, and one format can have several endings. An output with an ending of
    its own may be replaced if it has the sequences of the new one, as after the same command.
    """
    if given.force or len(inputs) < 2 or output == "-" or not os.path.isfile(output):
        yield output
        return
    format = output_format(output, given.to_format, given.extract)
    has_one_ending = len({os.path.splitext(name)[1] for name in (*inputs, output)}) == 1
    if format is DATABASE or not (has_one_ending or _has_format_of_all(output, inputs)):
        yield output
        return
    if has_one_ending or not is_replaceable(output):
        raise _forgotten_output(output)
    refuse_input_as_output([*inputs, *with_wildcards_expanded(given.fasta), given.annotate], output)
    with (
        replacing(output) as temporary,
        tempfile.TemporaryDirectory(prefix=".", dir=os.path.dirname(temporary)) as folder,
    ):
        # Its name tells its format and compression.
        draft = os.path.join(folder, os.path.basename(output))
        yield draft
        if not _have_same_sequences(draft, output, format, Options(limits=limits_of(given))):
            raise _forgotten_output(output)
        shutil.copymode(temporary, draft)
        os.replace(draft, temporary)


def _has_format_of_all(output: str, inputs: list[str]) -> bool:
    format = _format_of(output)
    return format is not None and all(_format_of(name) is format for name in inputs)


def _forgotten_output(output: str) -> UsageError:
    return UsageError(
        f"{output} exists, and looks like one more input; name an output, give --out-dir, "
        "or replace it with --force"
    )


def _format_of(name: str, *, by_name: bool = True) -> Format | None:
    """Tell a file's format by its content, or else by its name. A look would use up a pipe."""
    if not os.path.isfile(name):
        return None
    try:
        with opened(Reading(name, Log()), None, Options()) as (found, _):
            return found
    except (FormatError, OSError):
        return split_extension(name)[1] if by_name else None


def _have_same_sequences(new: str, old: str, format: Format, options: Options) -> bool:
    if format.read is None:
        return filecmp.cmp(new, old, shallow=False)
    # The content may not show the format that was asked for: NHX without tags is Newick.
    if _format_of(old) is not _format_of(new):
        return False
    try:
        return _sequences_in(new, format, options) == _sequences_in(old, format, options)
    except FormatError:
        return False


def _sequences_in(path: str, format: Format, options: Options) -> Counter[Hashable]:
    """Count a file's sequences by their names and residues, or its trees by their tips."""
    found: Counter[Hashable] = Counter()
    if format.holds_trees:
        for tree in Job(path, format.name, options).trees():
            tips = [clade.name or "" for clade in walk(tree.root) if not clade.clades]
            found[tuple(sorted(tips))] += 1
        return found
    for record in surveyed(path, format.name, options)[0]:
        stretches = segments_of(seq_of(record)).items()
        found[record.id, tuple((start, md5(same_letters(text))) for start, text in stretches)] += 1
    return found
