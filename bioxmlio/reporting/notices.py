"""Notices of repairs and losses, the problems that ``validate`` finds, and their lines."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from ..pickles import pickled_by_name
from . import kinds
from .errors import place_in_file
from .kinds import Kind
from .wording import CUT, LOST, counted, in_a_row, printable, some_names, what_became_of

IN_DOUBT, CONTRADICTED = 2, 3
FOR_SUBMITTER = "warning: before you submit: "
# Rewrites our own words in a message. The command line turns arguments into flags with it.
Reword = Callable[[str], str]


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
        return text_of(self)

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


def notice_of(kind: Kind, count: int, example: str, **fields: Any) -> Notice:
    """Make a notice, or a loss, with the seriousness and the advice of its kind."""
    make = Loss if kind.is_loss else Notice
    return make(
        kind.text, count, example, seriousness=kind.seriousness, advice=kind.advice, **fields
    )


def text_of(notice: Notice, reword: Reword = str) -> str:
    """Say what happened, to how many, and what to do."""
    if notice.kind == kinds.LOST_OFF_SEQUENCE.text:
        text, advice = _off_sequence(notice), notice.advice
    else:
        kind = _kind_of(notice)
        text = reword(kind.tell(notice.count)) + _cases(notice, kind)
        # A notice that we did not make cannot fill the placeholders of its advice.
        advice = notice.advice or ("" if kinds.PLACEHOLDER.search(kind.advice) else kind.advice)
    return printable(f"{text}; {reword(advice)}" if advice else text)


def _kind_of(notice: Notice) -> Kind:
    return replace(kinds.find(notice.kind), is_loss=isinstance(notice, Loss))


def _cases(notice: Notice, kind: Kind) -> str:
    """Give what follows the sentence: the first case, and the names of the others."""
    names, example = notice.features, printable(notice.example, 300)
    if kind.lists_files:
        return f": {some_names(names, most=5)}"
    line = f"line {notice.line}" if notice.line else ""
    name = printable(names[0], 100) if names and not _has_word(notice.example, names[0]) else ""
    if notice.count == 1:
        case = _joined(line, name, example)
        return case and f": {case}"
    if len(names) > 1:
        first = _with_details(printable(names[0], 100), line, "" if kind.is_loss else example)
        return f": {first}, {some_names(names[1:], notice.count - 1)}"
    if name and (kind.lists_names or not example):
        return f", such as {_with_details(name, line, example)}"
    if not example:
        return line and f", starting on {line}"
    if kind.sentence.startswith("renamed"):
        example = example.replace(" became ", " to ", 1)
    return f"{kind.lead} {_with_details(example, line, name)}"


def _joined(*details: str) -> str:
    return ", ".join(filter(None, details))


def _with_details(subject: str, *details: str) -> str:
    return f"{subject} ({_joined(*details)})" if any(details) else subject


def _off_sequence(loss: Notice) -> str:
    lost, clauses = loss.count - loss.cut, []
    if text := what_became_of(loss.genes, LOST, lost):
        is_one = lost == 1 and sum(gene["fate"] == LOST for gene in loss.genes) < 2
        clauses.append(f"{text} that {'lies' if is_one else 'lie'} off the sequence")
    if text := what_became_of(loss.genes, CUT, loss.cut):
        end = "its end" if clauses else "the end of the sequence"
        clauses.append(f"{text} at {end}")
    such_as = "" if loss.genes else f", such as {printable(loss.example, 300)}"
    return ", and ".join(clauses) + such_as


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
    if notice.seriousness >= IN_DOUBT or _kind_of(notice).lists_names:
        total.features += notice.features


def lines_about(
    repairs: Sequence[Notice],
    losses: Sequence[Notice],
    *,
    with_files: bool = False,
    hint: str = "",
    reword: Reword = str,
) -> list[str]:
    """Give a line for each kind of notice, the most serious first, and a submitter's tasks last.

    Minor losses share a line, and so do the changes for a validator. ``hint`` says where those are
    listed. Without one, each gets its line.
    """
    files: dict[str, set[str | None]] = {}
    for notice in repairs:
        files.setdefault(notice.kind, set()).add(notice.file)
    lines, tasks = [], []
    folded: dict[str, list[Notice]] = {"minor": [], "for the validator": []}
    # The first release's losses were plain notices.
    losses = [Loss(**vars(loss)) for loss in losses]
    for notice in sorted([*added_up(repairs), *added_up(losses)], key=lambda one: -one.seriousness):
        kind = _kind_of(notice)
        if kind.is_for_submitter:
            tasks.append(f"{FOR_SUBMITTER}{text_of(notice, reword)}")
        elif kind.is_for_validator:
            folded["for the validator"].append(notice)
        elif not isinstance(notice, Loss):
            more = len(files[notice.kind]) - 1
            file = f"{notice.file} and {counted(more, 'more file')}" if more else notice.file
            place = printable(place_in_file(file if with_files else None, None))
            lines.append(f"warning: {place}{text_of(notice, reword)}")
        elif notice.seriousness or kind.has_own_line:
            lines.append(text_of(notice, reword))
        else:
            folded["minor"].append(notice)
    for heading, notices in folded.items():
        if hint and len(notices) > 1:
            lines.append(f"{heading}: {_in_short(notices)} ({hint})")
        else:
            lines += [f"{heading}: {text_of(notice, reword)}" for notice in notices]
    return lines + tasks


def _in_short(losses: Sequence[Notice]) -> str:
    """Join the sentences by their verbs, without their reasons."""
    by_verb: dict[str, list[str]] = {}
    for loss in losses:
        sentence = re.split(r", (?:which|for|as) | \(", _kind_of(loss).tell(loss.count))[0]
        _, verb, thing = re.split(r"^(did not keep|\w+(?: out)?) ", sentence)
        by_verb.setdefault(verb, []).append(thing)
    clauses = [f"{verb} {in_a_row([*dict.fromkeys(things)])}" for verb, things in by_verb.items()]
    return printable("; ".join(clauses))
