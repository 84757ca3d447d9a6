"""Errors, warnings, and the account of what a conversion did."""

from __future__ import annotations

import re
import sys
import warnings
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import InitVar, astuple, dataclass, field, replace
from functools import partial
from operator import methodcaller
from typing import TYPE_CHECKING, Any

from Bio import BiopythonParserWarning

from .display import MOST_ROWS, html_table
from .pickles import pickled_by_name
from .wording import (
    CUT,
    LOST,
    NEVER_ERRORS,
    SKIPPED,
    Phrase,
    advice_for,
    counted,
    in_a_row,
    phrase_for,
    printable,
    some_names,
    what_became_of,
)

if TYPE_CHECKING:
    from .tasks.compare import Comparison
else:
    # That module needs this one.
    Comparison = object

LEFT_OUT, IN_DOUBT, CONTRADICTED = 1, 2, 3
UNSTATED_CODE = "no genetic code is stated, and the standard one does not fit some CDS"
EMPTY_FILE = "the file is empty"
LOST_OFF_SEQUENCE = "what lies outside the sequence, and features without a location"
_EXTRACTED = {"cds": "coding sequence", "utr5": "5' UTR", "utr3": "3' UTR"}
_DIFFERENCES_SHOWN = 5
_NOT_CALLERS = ("bioxmlio", "Bio", "contextlib", "functools")
_quiet = ContextVar("quiet", default=False)


def _has_word(text: str, word: str) -> bool:
    return bool(re.search(rf"(?<!\w){re.escape(word)}(?!\w)", text))


def _place(file: str | None, line: int | None) -> str:
    words = [word for word in (file, line and f"line {line}") if word]
    return ", ".join(words) + ": " if words else ""


@pickled_by_name
class FormatError(ValueError):
    """Data that cannot be read or written. It has ``file``, ``line`` and ``cause``."""

    def __init__(self, cause: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(cause, file, line)
        self.cause = cause
        self.file = file
        self.line = line

    def __str__(self) -> str:
        return printable(_place(self.file, self.line) + self.cause)


@pickled_by_name
class UsageError(ValueError):
    """A call that is wrong whatever the data holds."""


def error_text(error: Exception, source: str) -> str:
    if isinstance(error, MemoryError):
        return f"{source}: there is not enough memory"
    if isinstance(error, OSError):
        return f"{error.filename or source}: {error.strerror or error}"
    return str(error) if isinstance(error, FormatError | UsageError) else f"{source}: {error!r}"


@pickled_by_name
class BioXMLWarning(BiopythonParserWarning):
    """Something was repaired, or could not be kept."""


@pickled_by_name
@dataclass(frozen=True)
class Problem:
    """One finding of ``validate``. ``severity`` is ``"error"`` or ``"warning"``."""

    file: str | None
    line: int | None
    severity: str
    kind: str
    message: str
    feature: str | None = None

    def __str__(self) -> str:
        subject = f" [{self.feature}]" if self.feature else ""
        return printable(f"{_place(self.file, self.line)}{self.severity}: {self.message}{subject}")


@pickled_by_name
@dataclass
class Notice:
    """All the repairs, or losses, of one kind: their count and the first example.

    ``seriousness`` is 3 if a gene is contradicted, 2 if one is lost, cut or in doubt, or the file
    contradicts itself, 1 if other features or residues are left out, and else 0. ``genes`` has the
    ``name``, ``type`` and ``fate`` of each gene or transcript that is left out or cut.
    """

    kind: str
    count: int
    example: str
    file: str | None = None
    line: int | None = None
    features: list[str] = field(default_factory=list)
    seriousness: int = 0
    genes: list[dict[str, str]] = field(default_factory=list, compare=False, repr=False)
    # How many of the cases were only cut short.
    cut: int = field(default=0, compare=False, repr=False)
    advice: str = field(default="", compare=False, repr=False)

    def __str__(self) -> str:
        if skipped := SKIPPED.get(self.kind):
            return f"{skipped.verb} {skipped.of(self.count)}: {some_names(self.features, most=5)}"
        named = [name for name in self.features[:1] if name and not _has_word(self.example, name)]
        details = [f"line {self.line}" if self.line else "", *named, self.example]
        first = printable(", ".join(filter(None, details)), 300)
        text = self.kind
        if self.count > 1:
            text += f" ({self.count:,} times)" + (", first" if first else "")
        text = f"{text}: {first}" if first else text
        if len(self.features) > 1:
            text += f"; also {some_names(self.features[1:], self.count - 1)}"
        return _sentence(text, self.advice or advice_for(self.kind))

    @property
    def statement(self) -> str:
        """What happened, without the count and the example."""
        return self.kind


def _sentence(text: str, advice: str) -> str:
    return printable(f"{text}; {advice}" if advice else text)


@pickled_by_name
class Loss(Notice):
    """A notice whose ``kind`` names something that the output could not hold."""

    def __str__(self) -> str:
        phrase, example = _phrase_of(self), printable(self.example, 300)
        if self.kind == LOST_OFF_SEQUENCE:
            return _sentence(self._off_sequence(), self.advice)
        text = f"{phrase.verb} {phrase.of(self.count)}"
        if len(self.features) > 1:
            text += f": {some_names(self.features, self.count)}"
        elif example:
            text += f", such as {example}" if self.count > 1 else f": {example}"
        return _sentence(text, self.advice or phrase.advice)

    def _off_sequence(self) -> str:
        lost, clauses = self.count - self.cut, []
        if text := what_became_of(self.genes, LOST, lost):
            clauses.append(f"{text} that {'lies' if lost == 1 else 'lie'} off the sequence")
        if text := what_became_of(self.genes, CUT, self.cut):
            end = "its end" if clauses else "the end of the sequence"
            clauses.append(f"{text} at {end}")
        such_as = "" if self.genes else f", such as {printable(self.example, 300)}"
        return ", and ".join(clauses) + such_as

    @property
    def statement(self) -> str:
        return f"the output lacks {self.kind}"


def _phrase_of(loss: Notice) -> Phrase:
    times = f" ({loss.count:,} times)" if loss.count > 1 else ""
    return phrase_for(loss.kind) or Phrase(loss.kind + times, "did not keep")


def added_up(notices: Iterable[Notice]) -> list[Notice]:
    """Give a new notice for each kind, with the first example and all the cases."""
    totals: dict[str, Notice] = {}
    for notice in notices:
        add_notice(totals, notice)
    return list(totals.values())


def add_notice(totals: dict[str, Notice], notice: Notice) -> None:
    total = totals.get(notice.kind)
    if total is None:
        totals[notice.kind] = replace(notice, features=[*notice.features], genes=[*notice.genes])
        return
    total.count += notice.count
    total.cut += notice.cut
    total.genes += notice.genes
    total.seriousness = max(total.seriousness, notice.seriousness)
    total.advice = total.advice or notice.advice
    # A single name is only the example's.
    if notice.seriousness >= IN_DOUBT:
        total.features += notice.features


def lines_about(
    repairs: Sequence[Notice], losses: Sequence[Notice], *, with_files: bool = False, hint: str = ""
) -> list[str]:
    """Give a line for each kind of notice, the most serious first, and one for all minor losses.

    ``hint`` says where those are listed. Without one, each gets its line.
    """
    files: dict[str, set[str | None]] = {}
    for notice in repairs:
        files.setdefault(notice.kind, set()).add(notice.file)
    lines, minor = [], []
    # The first release's losses were plain notices.
    losses = [Loss(**vars(loss)) for loss in losses]
    for notice in sorted([*added_up(repairs), *added_up(losses)], key=lambda one: -one.seriousness):
        if not isinstance(notice, Loss):
            more = len(files[notice.kind]) - 1
            place = f"{notice.file} and {counted(more, 'more file')}" if more else notice.file
            lines.append(
                f"warning: {printable(_place((with_files and place) or None, None))}{notice}"
            )
        elif notice.seriousness or _phrase_of(notice).stands_alone:
            lines.append(str(notice))
        else:
            minor.append(notice)
    if hint and len(minor) > 1:
        return [*lines, f"minor: {_in_short(minor)} ({hint})"]
    return lines + [f"minor: {loss}" for loss in minor]


def _in_short(losses: Sequence[Notice]) -> str:
    by_verb: dict[str, list[str]] = {}
    for loss in losses:
        phrase = phrase_for(loss.kind) or Phrase(re.split(r", (?:which|for|as) | \(", loss.kind)[0])
        verb = phrase.verb if phrase_for(loss.kind) else "did not keep"
        by_verb.setdefault(verb, []).append(phrase.of(loss.count))
    clauses = [f"{verb} {in_a_row([*dict.fromkeys(things)])}" for verb, things in by_verb.items()]
    return printable("; ".join(clauses))


@pickled_by_name
@dataclass(frozen=True)
class CodingChecks:
    """How many CDS the stored protein confirmed, contradicted, or could not check."""

    confirmed: int = 0
    contradicted: int = 0
    unchecked: int = 0
    # Of the unchecked: how many have no stored protein, and how many lack residues.
    reasons: InitVar[tuple[int, int]] = (0, 0)

    def __post_init__(self, reasons: tuple[int, int]) -> None:
        # This is no field, so that the three counts stay all that a program sees.
        vars(self)["reasons"] = reasons

    def _reasons(self) -> tuple[int, int]:
        reasons: tuple[int, int] = vars(self).get("reasons", (0, 0))
        return reasons

    def __add__(self, other: CodingChecks) -> CodingChecks:
        return CodingChecks(
            self.confirmed + other.confirmed,
            self.contradicted + other.contradicted,
            self.unchecked + other.unchecked,
            (self._reasons()[0] + other._reasons()[0], self._reasons()[1] + other._reasons()[1]),
        )

    def __str__(self) -> str:
        if not (total := sum(astuple(self))):
            return "no CDS to check"
        text = f"{total:,} CDS: {self.confirmed:,} confirmed by the stored protein, "
        text += f"{self.contradicted:,} contradicted"
        no_protein, no_residues = self._reasons()
        for count, words in (
            (no_protein, "[has|have] no stored protein"),
            (no_residues, "[lacks|lack] the residues for a check"),
            (self.unchecked - no_protein - no_residues, "could not be checked"),
        ):
            if count:
                text += Phrase(f", {{n}} {words}").of(count)
        return text


@pickled_by_name
@dataclass
class Report:
    """What a conversion wrote, what it repaired, and what the target could not hold."""

    records: int = 0
    features: int = 0
    trees: int = 0
    repairs: list[Notice] = field(default_factory=list)
    losses: list[Notice] = field(default_factory=list)
    coding: CodingChecks = CodingChecks()
    # What the records are, if they were extracted, such as "protein".
    extracted: str | None = None
    # With ``verify``: the ``Comparison`` of the inputs with the output, as it was read back.
    comparison: Comparison | None = field(default=None, compare=False, repr=False)

    def __repr__(self) -> str:
        notices = f"{counted(len(self.repairs), 'kind')} of repair, {len(self.losses):,} of loss"
        return f"<Report of {what_was_written(self)}: {notices}>"

    def _repr_html_(self) -> str:
        caption, *lines = str(self).split("\n")
        return html_table(caption, ["findings"], [[line] for line in lines[:MOST_ROWS]], len(lines))

    def __str__(self) -> str:
        lines = [f"wrote {what_was_written(self)}"]
        lines += [str(self.coding)] if any(astuple(self.coding)) else []
        lines += [] if self.comparison is None else lines_of_verdict(self.comparison.differences)
        return "\n".join(lines + lines_about(self.repairs, self.losses))


def lines_of_verdict(differences: Sequence[object]) -> list[str]:
    """Say what ``verify`` found."""
    if not differences:
        return ["verified: the output was read back, and equals its input in all that it holds"]
    count = counted(len(differences), "difference")
    lines = [f"error: the output was read back, and has {count} from its input; do not use it"]
    lines += [f"  {printable(one, 200)}" for one in differences[:_DIFFERENCES_SHOWN]]
    if len(differences) > _DIFFERENCES_SHOWN:
        lines.append(f"  and {len(differences) - _DIFFERENCES_SHOWN:,} more")
    return lines


def what_was_written(report: Report) -> str:
    if report.extracted:
        noun = _EXTRACTED.get(report.extracted, report.extracted)
        return counted(report.records, noun)
    records, trees = counted(report.records, "record"), counted(report.trees, "tree")
    if report.features:
        records += f" and {counted(report.features, 'feature')}"
    if not report.trees:
        return records
    return f"{records}, and {trees}" if report.records else trees


@contextmanager
def quiet_logs() -> Iterator[None]:
    """Issue no warnings, for a caller that shows the report. Unlike a filter, it is thread-safe."""
    token = _quiet.set(True)
    try:
        yield
    finally:
        _quiet.reset(token)


class Log:
    """Collects what goes wrong with one file, grouped by kind."""

    def __init__(
        self, file: str | None = None, *, strict: bool = False, recover: bool = False
    ) -> None:
        self.file = file
        self.strict = strict
        self.recover = recover
        self.repairs: dict[str, Notice] = {}
        self.losses: dict[str, Notice] = {}
        # What a reader learnt about the file itself, such as its dialect.
        self.facts: dict[str, Any] = {}
        # Set by validate, which wants every problem, and the line of each feature ID.
        self.problems: list[Problem] | None = None
        self.lines: dict[tuple[str | None, str], int] = {}
        self.failures = self.items_read = self.features_read = 0
        self.is_cut_off = False
        # Set by the jobs that say how many CDS were confirmed.
        self.coding: CodingChecks | None = None
        # Losses that are none if a record of that name is written too.
        self.held_back: dict[str, list[Notice]] = {}
        # If this is set, it gains each call of ``warn``, to be made again on another log.
        self.calls: list[Callable[[Log], None]] | None = None
        self._announced: set[str] = set()

    @property
    def validating(self) -> bool:
        return self.problems is not None

    def error(self, cause: str, line: int | None = None) -> FormatError:
        return FormatError(cause, self.file, line)

    def recoverable(self, cause: str, line: int | None = None) -> FormatError:
        """Give an error that ``recover`` could answer, and say so."""
        advice = "" if self.recover else " (recover=True reads what it can)"
        return self.error(cause + advice, line)

    def warn(
        self,
        kind: str,
        example: str = "",
        line: int | None = None,
        feature: str | None = None,
        *,
        severity: str = "warning",
        count: int = 1,
        by_name: bool = False,
        seriousness: int = 0,
    ) -> None:
        """Note a repair. With ``by_name`` it is about a gene, and lists later features too."""
        if self.strict and not f"{kind}: {example}".startswith(NEVER_ERRORS):
            raise self.error(str(Notice(kind, 1, example, features=[feature or ""])), line)
        if self.calls is not None:
            how = {"severity": severity, "count": count, "by_name": by_name}
            warn = partial(methodcaller, "warn", kind, example, line, feature)
            self.calls.append(warn(seriousness=seriousness, **how))
        self.remark(kind, example, line, feature, severity=severity)
        notice = self.repairs.get(kind)
        if notice is None:
            names = [feature] if feature else []
            is_error = severity == "error"
            if by_name or is_error:
                seriousness = CONTRADICTED if by_name and is_error else IN_DOUBT
            self.repairs[kind] = Notice(kind, count, example, self.file, line, names, seriousness)
            return
        notice.count += count
        if by_name and feature:
            notice.features.append(feature)

    def remark(
        self,
        kind: str,
        example: str = "",
        line: int | None = None,
        feature: str | None = None,
        *,
        severity: str = "warning",
    ) -> None:
        """Note something that only ``validate`` reports."""
        if self.problems is not None:
            message = f"{kind}: {example}" if example else kind
            self.problems.append(Problem(self.file, line, severity, kind, message, feature))

    def fail(
        self, kind: str, example: str, line: int | None = None, feature: str | None = None
    ) -> None:
        """Stop at bad data, unless the user asked to get past it."""
        if not (self.recover or self.validating):
            raise self.recoverable(f"{kind}: {example}", line)
        self.failures += 1
        self.warn(kind, example, line, feature, severity="error")

    def lose(self, kind: str, example: str = "", count: int = 1, *, seriousness: int = 0) -> None:
        """Note something that the target format cannot hold."""
        if kind in self.losses:
            self.losses[kind].count += count
        else:
            self.losses[kind] = Loss(kind, count, example, seriousness=seriousness)

    def lose_gene(self, kind: str, name: str, type: str) -> None:
        """Note a "gene" or a "transcript" that is left out. Each is named."""
        genes = [{"name": name, "type": type, "fate": LOST}]
        add_notice(self.losses, Loss(kind, 1, name, None, None, [name], IN_DOUBT, genes))

    def note(self, kind: str, example: str, count: int = 1) -> None:
        """Note something that the user should know, and that is no fault even with ``strict``."""
        add_notice(self.repairs, Notice(kind, count, example, self.file))

    def lose_unless_written(self, name: str, loss: Loss) -> None:
        self.held_back.setdefault(name, []).append(loss)

    def settle_losses(self, written: Container[object]) -> None:
        """``written`` has the names of the records."""
        for name, losses in self.held_back.items():
            if name not in written:
                for loss in losses:
                    add_notice(self.losses, loss)
        self.held_back.clear()

    def announce(self, *, losses: bool = False, is_last: bool = True) -> None:
        """Issue one Python warning for each kind that has not had one."""
        if self.validating or _quiet.get():
            return
        notices = [("", notice) for notice in self.repairs.values()]
        if losses:
            notices += [("not kept: ", notice) for notice in self.losses.values()]
        for label, notice in notices:
            # The advice on a genetic code rests on the whole file.
            if notice.kind == UNSTATED_CODE and not is_last:
                continue
            if label + notice.kind not in self._announced:
                self._announced.add(label + notice.kind)
                place = printable(_place(self.file, None))
                warnings.warn(f"{place}{label}{notice}", BioXMLWarning, stacklevel=callers_level())


def callers_level() -> int:
    """Count the frames up to the line of the user's own program."""
    level, frame = 1, sys._getframe(1)
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] in _NOT_CALLERS:
        level, frame = level + 1, frame.f_back
    return level
