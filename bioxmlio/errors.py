"""Errors, warnings, and the account of what a conversion did."""

from __future__ import annotations

import re
import warnings
from collections.abc import Container, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import astuple, dataclass, field
from typing import Any

from Bio import BiopythonParserWarning

from .pickles import pickled_by_name

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
NAMES_SHOWN = 20
LEFT_OUT, IN_DOUBT, CONTRADICTED = 1, 2, 3
UNSTATED_CODE = "no genetic code is stated, and the standard one does not fit some CDS"
_EXTRACTED = {"cds": "coding sequence", "utr5": "5' UTR", "utr3": "3' UTR"}
_quiet = ContextVar("quiet", default=False)


def printable(text: object, width: int = 2000) -> str:
    """Return text that cannot move a terminal's cursor or flood its screen."""
    shown = str(text)
    if len(shown) > width:
        shown = shown[: width - 3] + "..."
    return _CONTROL.sub(lambda found: found[0].encode("unicode_escape").decode(), shown)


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

    ``seriousness`` is 3 if a gene is contradicted, 2 if one is in doubt or the file contradicts
    itself, 1 if features or residues are left out, and else 0.
    """

    kind: str
    count: int
    example: str
    file: str | None = None
    line: int | None = None
    features: list[str] = field(default_factory=list)
    seriousness: int = 0

    def __str__(self) -> str:
        named = [name for name in self.features[:1] if name and not _has_word(self.example, name)]
        details = [f"line {self.line}" if self.line else "", *named, self.example]
        first = printable(", ".join(filter(None, details)), 300)
        text = self.statement
        if self.count > 1:
            text += f". There are {self.count:,} cases" + (", and this is one" if first else "")
        text = f"{text}: {first}" if first else text
        if len(self.features) > 1:
            more = " and more" if self.count > len(self.features) >= NAMES_SHOWN else ""
            text += f". The others are in {', '.join(self.features[1:])}{more}"
        return printable(text.removesuffix(".") + ".")

    @property
    def statement(self) -> str:
        """What happened, without the count and the example."""
        return self.kind


@pickled_by_name
class Loss(Notice):
    """A notice whose ``kind`` names something that the output could not hold."""

    @property
    def statement(self) -> str:
        return f"the output lacks {self.kind}"


@pickled_by_name
@dataclass(frozen=True)
class CodingChecks:
    """How many CDS the stored protein confirmed, contradicted, or could not check."""

    confirmed: int = 0
    contradicted: int = 0
    unchecked: int = 0

    def __add__(self, other: CodingChecks) -> CodingChecks:
        return CodingChecks(*map(sum, zip(astuple(self), astuple(other), strict=True)))

    def __str__(self) -> str:
        if not (total := sum(astuple(self))):
            return "no CDS to check"
        reason = " (no protein or no residues)" if self.unchecked else ""
        return (
            f"{total:,} CDS: {self.confirmed:,} confirmed by the stored protein, "
            f"{self.contradicted:,} contradicted, {self.unchecked:,} unchecked{reason}"
        )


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

    def __str__(self) -> str:
        lines = [f"wrote {what_was_written(self)}"]
        lines += [str(self.coding)] if any(astuple(self.coding)) else []
        lines += [f"warning: {notice}" for notice in self.repairs]
        lines += [f"not kept: {notice}" for notice in self.losses]
        return "\n".join(lines)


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


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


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
        if self.strict:
            raise self.error(str(Notice(kind, 1, example, features=[feature or ""])), line)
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
        if by_name and feature and len(notice.features) < NAMES_SHOWN:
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

    def lose_unless_written(self, name: str, kind: str, example: str, seriousness: int = 0) -> None:
        self.held_back.setdefault(name, []).append(
            Notice(kind, 1, example, seriousness=seriousness)
        )

    def settle_losses(self, written: Container[object]) -> None:
        """``written`` has the names of the records."""
        for name, losses in self.held_back.items():
            if name not in written:
                for loss in losses:
                    self.lose(loss.kind, loss.example, seriousness=loss.seriousness)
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
                warnings.warn(f"{place}{label}{notice}", BioXMLWarning, stacklevel=3)
