"""Lists everything that is wrong with a file."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from Bio.SeqRecord import SeqRecord
from lxml import etree

from ..errors import CodingChecks, FormatError, Log, Problem, UsageError
from ..genes.problems import problems_of_biology, problems_of_structure
from ..genes.record_genes import RecordGenes
from ..options import Options, ReadingOptions, Source
from ..pipeline import new_log, opened, records_in, trees_in
from ..records.clipping import whole_features
from ..records.features import label
from ..streams.source import Input
from ..streams.xml.document import body_chunks
from ..streams.xml.lines import Lines
from ..streams.xml.prolog import read_prolog

if TYPE_CHECKING:
    from typing_extensions import Unpack


def validate(
    source: Source,
    format: str | None = None,
    *,
    schema: str | os.PathLike[str] | None = None,
    **options: Unpack[ReadingOptions],
) -> list[Problem]:
    """Return each ``Problem`` of a file, in the order of their lines.

    Args:
        source: A path, or a text or binary handle.
        format: The name of its format. By default the content tells.
        schema: The path of a DTD, an XSD or a RELAX NG schema to check against too.
        options: The keywords of ``parse``. With ``strict``, every problem is an error.

    Examples:
        >>> import io
        >>> (problem,) = bioxmlio.validate(io.StringIO("<game>"))
        >>> problem.line, problem.severity
        (1, 'error')
    """
    return validate_noting(source, format, schema, options)[0]


def validate_noting(
    source: Source,
    format: str | None,
    schema: str | os.PathLike[str] | None,
    options: Mapping[str, Any],
) -> tuple[list[Problem], CodingChecks | None]:
    """Also give the checks of its CDS, if it has records."""
    checked = Options.of(options)
    checker = None if schema is None else _load_schema(schema)
    log = new_log(source, checked, counts_coding=True)
    log.strict = False
    log.problems = problems = []
    try:
        with opened(source, format, checked, log) as (found, stream):
            if checker is not None:
                _check_schema(stream, checker)
            if found.holds_trees:
                log.coding = None
                for _ in trees_in(found, stream):
                    pass
            else:
                for record in records_in(found, stream):
                    _check_genes(record, log)
    except FormatError as error:
        problems.append(Problem(error.file, error.line, "error", "unreadable", error.cause))
        log.coding = None
    if checked.strict:
        problems = [replace(one, severity="error") for one in problems]
    return sorted(dict.fromkeys(problems), key=lambda problem: problem.line or 0), log.coding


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
        log.remark("a schema can check only XML", severity="error", line=1)
        return
    # The reader needs the same bytes afterwards, and the source may be a pipe.
    stream.look_ahead(2**62)
    try:
        text = b"".join(body_chunks(stream, prolog))
        root = etree.fromstring(text, _safe_parser())
        checker.validate(root)
    except etree.LxmlError as error:
        line = getattr(error, "lineno", None)
        log.remark("the schema could not be applied", str(error), line, severity="error")
        return
    lines = Lines(has_namespaces=True)
    lines.add(text)
    for entry in checker.error_log:
        line = lines.of_error(entry, root)
        log.remark("the schema is not met", entry.message, line, severity="error")


def _check_genes(record: SeqRecord, log: Log) -> None:
    """A reader has named some of these problems already, by the CDS or by its transcript."""
    told = {(problem.kind, problem.feature) for problem in log.problems or ()}
    with RecordGenes(record, whole_features(record)) as genes:
        findings = list(problems_of_structure(genes))
        for transcript in genes.transcripts:
            findings += problems_of_biology(transcript, genes)
        for kind, detail, feature, _ in findings:
            holders = [feature, *filter(genes.is_transcript, genes.parents(feature))]
            if told.isdisjoint((kind, label(holder)) for holder in holders):
                log.remark(kind, detail, log.lines.get((record.id, feature.id)), label(feature))
