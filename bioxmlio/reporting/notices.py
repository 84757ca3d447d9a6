"""Notices of repairs and losses, the problems that ``validate`` finds, and their lines."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from ..pickles import pickled_by_name
from .errors import place_in_file
from .wording import (
    CUT,
    LOST,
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

LEFT_OUT, IN_DOUBT, CONTRADICTED = 1, 2, 3
UNSTATED_CODE = "no genetic code is stated, and the standard one does not fit some CDS"
LOST_OFF_SEQUENCE = "what lies outside the sequence, and features without a location"


def _has_word(text: str, word: str) -> bool:
    return bool(re.search(rf"(?<!\w){re.escape(word)}(?!\w)", text))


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
        return printable(
            f"{place_in_file(self.file, self.line)}{self.severity}: {self.message}{subject}"
        )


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
                f"warning: {printable(place_in_file((with_files and place) or None, None))}{notice}"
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
