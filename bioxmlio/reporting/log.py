"""``Log``: gathers the notices about one file, and gives them as Python warnings."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Container, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace
from typing import Any, NamedTuple

from . import kinds
from .errors import BioXMLWarning, FormatError, place_in_file
from .kinds import Kind
from .notices import IN_DOUBT, Notice, Problem, add_notice, notice_of
from .wording import LOST, printable

# Whoever writes to a log needs the kinds too.
__all__ = ["Kind", "Log", "callers_level", "kinds", "quiet_logs", "warn_now"]

_NOT_CALLERS = ("bioxmlio", "Bio", "contextlib", "functools")
_quiet = ContextVar("quiet", default=False)


@contextmanager
def quiet_logs() -> Iterator[None]:
    """Issue no warnings, for a caller that shows the report. Unlike a filter, it is thread-safe."""
    token = _quiet.set(True)
    try:
        yield
    finally:
        _quiet.reset(token)


class Declaration(NamedTuple):
    """What a writer says of some features or clades, of a record or a tree, or of some names."""

    # ``None`` if nothing was lost: the subjects were ``written`` in another form.
    kind: Kind | None
    subjects: Sequence[Any]
    notice: Notice | None = None
    # The qualifiers or the fields that it is about.
    keys: Sequence[str] = ()
    written: Sequence[Any] = ()
    # It is no loss if a record of this name is written.
    unless_written: str = ""


class Log:
    """Collects what goes wrong with one file, grouped by kind."""

    def __init__(
        self,
        file: str | None = None,
        *,
        strict: bool = False,
        recover: bool = False,
        validating: bool = False,
    ) -> None:
        self.file, self.strict, self.recover, self.validating = file, strict, recover, validating
        self.repairs: dict[str, Notice] = {}
        self.losses: dict[str, Notice] = {}
        # While validating: each case on its own, and the line of each feature ID.
        self.problems: list[Problem] = []
        self.lines: dict[tuple[str | None, str], int] = {}
        self.failures = 0
        # Losses that are none if a record of that name is written too.
        self.held_back: dict[str, list[Notice]] = {}
        self._announced: set[str] = set()
        # A list, while an account is kept of what is written.
        self.declarations: list[Declaration] | None = None
        # The original of each copy that a declaration may name, by the copy's identity.
        self.originals: dict[int, tuple[Any, Any]] = {}

    @contextmanager
    def lenient(self) -> Iterator[Log]:
        """Yield a log for repairs that are no errors here, even with ``strict``."""
        log = Log(self.file)
        yield log
        self.take(log)

    def take(self, other: Log) -> None:
        """Add the repairs that another log has gathered. None is an error here."""
        for notice in other.repairs.values():
            add_notice(self.repairs, replace(notice, file=self.file))

    def error(self, cause: str, line: int | None = None) -> FormatError:
        return FormatError(cause, self.file, line)

    def recoverable(self, cause: str, line: int | None = None) -> FormatError:
        """Give an error that ``recover`` could answer, and say so."""
        advice = "" if self.recover else " (recover=True reads what it can)"
        return self.error(cause + advice, line)

    def warn(
        self,
        kind: Kind,
        example: str = "",
        line: int | None = None,
        feature: str | None = None,
        *,
        count: int = 1,
        severity: str = "",
    ) -> None:
        """Note a repair. ``severity`` is for a kind that is an error only in some files."""
        names = [feature] if feature else []
        if self.strict and not kind.is_never_error(kind.message(example)):
            raise self.error(str(notice_of(kind, 1, example, features=names)), line)
        if severity == "error":
            kind = replace(kind, severity=severity, seriousness=IN_DOUBT)
        self.remark(kind, example, line, feature)
        if self.declarations is not None:
            case = notice_of(kind, count, example, file=self.file, line=line, features=[*names])
            self.declarations.append(Declaration(kind, names, case))
        if notice := self.repairs.get(kind.text):
            notice.count += count
            notice.features += names if kind.lists_names else []
        else:
            notice = notice_of(kind, count, example, file=self.file, line=line, features=names)
            self.repairs[kind.text] = notice

    def remark(
        self, kind: Kind, example: str = "", line: int | None = None, feature: str | None = None
    ) -> None:
        """Note something that only ``validate`` reports."""
        if self.validating:
            message = kind.message(example)
            self.problems.append(
                Problem(self.file, line, kind.severity, kind.text, message, feature)
            )

    def fail(
        self, kind: Kind, example: str, line: int | None = None, feature: str | None = None
    ) -> None:
        """Stop at bad data, unless the user asked to get past it."""
        if not (self.recover or self.validating):
            raise self.recoverable(kind.message(example), line)
        self.failures += 1
        self.warn(kind, example, line, feature)

    def lose(
        self,
        kind: Kind,
        example: str = "",
        count: int = 1,
        *,
        of: object = None,
        keys: Sequence[str] = (),
    ) -> None:
        """Note something that the target format cannot hold.

        ``of`` is the feature, record, clade or tree that had it, or a list of those, or a name.
        ``keys`` are the qualifiers or the fields that are lost.
        """
        if self.declarations is not None:
            self.declarations.append(
                Declaration(kind, _listed(of), notice_of(kind, count, example), keys)
            )
        if kind.text in self.losses:
            self.losses[kind.text].count += count
        else:
            self.losses[kind.text] = notice_of(kind, count, example)

    def lose_gene(self, kind: Kind, name: str, type: str, *, of: object) -> None:
        """Note a "gene" or a "transcript" that is left out. Each is named."""
        genes = [{"name": name, "type": type, "fate": LOST}]
        self.add_loss(kind, notice_of(kind, 1, name, features=[name], genes=genes), of=of)

    def add_loss(self, kind: Kind, loss: Notice, *, of: object, unless_written: str = "") -> None:
        """Note a loss. It is none if a record with the name ``unless_written`` is written too."""
        if self.declarations is not None:
            self.declarations.append(
                Declaration(kind, _listed(of), loss, unless_written=unless_written)
            )
        if unless_written:
            self.held_back.setdefault(unless_written, []).append(loss)
        else:
            add_notice(self.losses, loss)

    def note(self, kind: Kind, example: str, count: int = 1) -> None:
        """Note something that the user should know, and that is no fault even with ``strict``."""
        add_notice(self.repairs, notice_of(kind, count, example, file=self.file))

    @property
    def is_declaring(self) -> bool:
        return self.declarations is not None

    def declare(self, kind: Kind, of: object, keys: Sequence[str] = ()) -> None:
        """Declare a loss that needs no notice, or that another notice tells of."""
        if self.declarations is not None:
            self.declarations.append(Declaration(kind, _listed(of), None, keys))

    def declare_written(self, originals: Sequence[Any], written: Sequence[Any]) -> None:
        """Declare what the output has in the place of some features, or in addition to them."""
        if self.declarations is not None:
            self.declarations.append(Declaration(None, originals, written=written))

    def declare_copy(self, original: object, copy: object) -> None:
        """Let later declarations name a copy in the place of its original."""
        if self.is_declaring:
            self.originals[id(copy)] = original, copy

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
            if notice.kind == kinds.UNSTATED_CODE.text and not is_last:
                continue
            if label + notice.kind not in self._announced:
                self._announced.add(label + notice.kind)
                place = printable(place_in_file(self.file, None))
                warnings.warn(f"{place}{label}{notice}", BioXMLWarning, stacklevel=callers_level())


def _listed(of: object) -> list[Any]:
    return of if isinstance(of, list) else [] if of is None else [of]


def warn_now(kind: Kind, example: str = "", file: str | None = None, count: int = 1) -> None:
    """Issue a warning that belongs to no report."""
    log = Log(file)
    log.warn(kind, example, count=count)
    log.announce()


def callers_level() -> int:
    """Count the frames up to the line of the user's own program."""
    level, frame = 1, sys._getframe(1)
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] in _NOT_CALLERS:
        level, frame = level + 1, frame.f_back
    return level
