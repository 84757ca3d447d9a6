"""Lists everything that is wrong with a file."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from Bio.SeqRecord import SeqRecord
from lxml import etree

from ..genes.problems import problems_of_biology, problems_of_structure
from ..genes.record_genes import RecordGenes
from ..phylo.phylogeny import Tree
from ..pipeline.job import Job
from ..records.clipping import whole_features
from ..records.features import label
from ..reporting.errors import FormatError, UsageError
from ..reporting.log import Log, kinds
from ..reporting.notices import Problem
from ..reporting.report import CodingChecks
from ..streams.options import Options, ReadingOptions, Sources
from ..streams.source import Input
from ..streams.xml.document import body_chunks
from ..streams.xml.lines import Lines
from ..streams.xml.prolog import read_prolog

if TYPE_CHECKING:
    from typing_extensions import Unpack


def validate(
    source: Sources | Tree | Iterable[Tree],
    format: str | None = None,
    *,
    schema: str | os.PathLike[str] | None = None,
    **options: Unpack[ReadingOptions],
) -> list[Problem]:
    """Return each ``Problem`` of some files, in the order of their lines.

    Args:
        source: As for ``parse``, or trees.
        format: The name of its format. By default the content tells.
        schema: The path of a DTD, an XSD or a RELAX NG schema to check against too.
        options: The keywords of ``parse``. With ``strict``, a repair is an error.

    Examples:
        >>> import io
        >>> (problem,) = bioxmlio.validate(io.StringIO("<game>"))
        >>> problem.line, problem.severity
        (1, 'error')
    """
    findings = findings_in(source, format, schema, options)
    return [problem for found in findings for problem in found.problems]


class Findings(NamedTuple):
    """The problems of one input, and the checks of its CDS if it has records."""

    file: str | None
    problems: list[Problem]
    coding: CodingChecks | None = None


def findings_in(
    source: Any,
    format: str | None,
    schema: str | os.PathLike[str] | None,
    options: Mapping[str, Any],
    log: Log | None = None,
) -> Iterator[Findings]:
    """With a ``log``, that gets what is about no one input, and a missing file is a problem."""
    checked = Options.of(options, checks_genes=True)
    check_schema = None if schema is None else partial(_check_schema, checker=_load_schema(schema))
    job = Job(source, format, replace(checked, strict=False, validates=True), log=log)
    job.refuse_no_files("validate")
    for reading, are_records in job.each_input(_check, (FormatError, OSError), check_schema):
        file, problems, error = reading.log.file, reading.log.problems, reading.error
        if isinstance(error, FormatError):
            problems.append(
                Problem(error.file, error.line, "error", kinds.UNREADABLE.text, error.cause)
            )
        elif isinstance(error, OSError):
            if log is None or error.filename != file:
                raise error
            problems = [Problem(file, None, "error", kinds.UNREADABLE.text, str(error.strerror))]
        if checked.strict:
            problems = list(map(_as_error, problems))
        problems = sorted(dict.fromkeys(problems), key=lambda problem: problem.line or 0)
        coding = reading.facts.coding if all(are_records) and not error else None
        yield Findings(file, problems, coding)


def _as_error(problem: Problem) -> Problem:
    is_exempt = kinds.find(problem.kind).is_never_error(problem.message)
    return problem if is_exempt else replace(problem, severity="error")


def _check(item: Any, log: Log) -> bool:
    """Check the genes of a record, and tell whether it is one."""
    if isinstance(item, SeqRecord):
        _check_genes(item, log)
    return isinstance(item, SeqRecord)


def _safe_parser() -> Any:
    return etree.XMLParser(resolve_entities=False, no_network=True, load_dtd=False, huge_tree=True)


def _load_schema(path: str | os.PathLike[str]) -> Any:
    with open(path, "rb") as handle:
        try:
            if b"<!ELEMENT" in handle.read() and not os.fspath(path).endswith((".xsd", ".rng")):
                return etree.DTD(os.fspath(path))
            document = etree.parse(os.fspath(path), _safe_parser())
            is_xsd = etree.QName(document.getroot()).localname == "schema"
            return (etree.XMLSchema if is_xsd else etree.RelaxNG)(document)
        except etree.LxmlError as error:
            cause = f"{os.fspath(path)} is not a DTD, an XSD or a RELAX NG schema: {error}"
            raise UsageError(cause) from None


def _check_schema(stream: Input, checker: Any) -> None:
    log = stream.log
    prolog = read_prolog(stream)
    if prolog.root is None:
        log.remark(kinds.SCHEMA_NEEDS_XML, line=1)
        return
    # The reader needs the same bytes afterwards, and the source may be a pipe.
    stream.look_ahead(2**62)
    try:
        text = b"".join(body_chunks(stream, prolog))
        root = etree.fromstring(text, _safe_parser())
        checker.validate(root)
    except etree.LxmlError as error:
        line = getattr(error, "lineno", None)
        log.remark(kinds.SCHEMA_NOT_APPLIED, str(error), line)
        return
    lines = Lines(has_namespaces=True)
    lines.add(text)
    for entry in checker.error_log:
        line = lines.of_error(entry, root)
        log.remark(kinds.SCHEMA_NOT_MET, entry.message, line)


def _check_genes(record: SeqRecord, log: Log) -> None:
    """A reader has named some of these problems already, by the CDS or by its transcript."""
    told = {(problem.kind, problem.feature) for problem in log.problems}
    with RecordGenes(record, whole_features(record)) as genes:
        findings = list(problems_of_structure(genes))
        for transcript in genes.transcripts:
            findings += problems_of_biology(transcript, genes)
        for kind, detail, feature, _ in findings:
            holders = [feature, *filter(genes.is_transcript, genes.parents(feature))]
            if told.isdisjoint((kind.text, label(holder)) for holder in holders):
                log.remark(kind, detail, log.lines.get((record.id, feature.id)), label(feature))
