"""``--report FILE.html``: one page that says what a conversion did, to anyone who opens it."""

from __future__ import annotations

import html
import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import astuple, dataclass
from importlib.resources import files
from string import Template

from .. import __version__
from ..reporting.log import kinds
from ..reporting.notices import lines_about
from ..reporting.report import Report, what_was_written
from ..reporting.wording import counted, in_a_row, printable, some_names
from ..tasks.accounts import Account, sha256_of
from .terminal import with_flags

# A longer list starts folded.
_MOST_OPEN = 20


@dataclass
class Proof:
    """An account of each input, and the report of them all."""

    accounts: list[Account]
    total: Report


class _Html(str):
    """Text that is markup already. All other text is escaped."""

    __slots__ = ()


def _tag(name: str, *content: object, **attributes: str) -> _Html:
    inner = "".join(one if isinstance(one, _Html) else _text(one) for one in content)
    stated = "".join(f' {key.rstrip("_")}="{_text(value)}"' for key, value in attributes.items())
    end = "\n" if name in ("p", "tr", "li", "section") else ""
    return _Html(f"<{name}{stated}>{inner}</{name}>{end}")


def _text(value: object) -> str:
    return html.escape(f"{value:,}" if isinstance(value, int) else printable(value, 10_000))


def _list(items: Sequence[object]) -> _Html:
    return _tag("ul", *(_tag("li", item) for item in items))


def _table(titles: Sequence[str], rows: Iterable[Sequence[object]]) -> _Html:
    """On a narrow screen each row is a card, whose cells show their titles."""
    head = _tag("tr", *(_tag("th", title) for title in titles))
    body = [
        _tag(
            "tr", *(_tag("td", cell, title=title) for title, cell in zip(titles, row, strict=True))
        )
        for row in rows
    ]
    return _tag("table", _tag("thead", head), _tag("tbody", *body), class_="cards")


def _facts(pairs: Iterable[tuple[str, object]]) -> _Html:
    return _tag("dl", *(_Html(_tag("dt", key) + _tag("dd", value)) for key, value in pairs))


def _folded(title: str, content: _Html, count: int) -> _Html:
    is_open = {"open": ""} if count <= _MOST_OPEN else {}
    return _tag("details", _tag("summary", title), content, **is_open)


def page_of(proof: Proof) -> str:
    # What needs a look comes first.
    accounts = sorted(proof.accounts, key=lambda account: not account.needs_a_look)
    mood, verdict = _verdict(proof)
    parts = [
        _tag("section", _tag("h1", verdict), *_reasons(proof), class_=f"verdict {mood}"),
        _tag("h2", "Totals"),
        _facts(_totals(proof)),
        _tag("h2", "The files"),
        _table(_COLUMNS, map(_row, accounts, range(len(accounts)))),
        *_skipped(proof),
        *map(_section, accounts, range(len(accounts))),
        *_what_was_compared(proof),
    ]
    frame = files(__package__).joinpath("proof.html").read_text(encoding="utf-8")
    return Template(frame).substitute(
        title=_text(verdict), body="\n".join(parts), version=__version__
    )


def _verdict(proof: Proof) -> tuple[str, str]:
    comparison = proof.total.comparison
    if failed := sum(bool(account.error) for account in proof.accounts):
        if failed == len(proof.accounts):
            return "bad", "Failed: nothing was converted"
        return "bad", f"Failed: {counted(failed, 'file')} could not be converted"
    if comparison is None:
        return "doubtful", "Converted, but not verified"
    if not comparison.equal:
        return "bad", "Failed: the output differs from its input"
    if any(account.needs_a_look for account in proof.accounts):
        return "doubtful", "Verified, with some things to look at"
    return "good", "Verified: the output equals its input"


def _reasons(proof: Proof) -> Iterator[_Html]:
    comparison, accounts = proof.total.comparison, proof.accounts
    if all(account.error for account in accounts):
        yield from (_tag("p", with_flags(str(account.error))) for account in accounts[:1])
        return
    if comparison is None:
        yield _tag("p", "The output was not read back. Convert again with --verify to check it.")
    else:
        count = len(comparison.differences)
        found = f"It has {counted(count, 'difference')}, so do not use it."
        found = found if count else "All that it holds is as in the input."
        yield _tag("p", f"The output was read back, and compared with the input. {found}")
    fates = [(one["fate"], one["type"]) for account in accounts for one in account.affected_genes]
    for fate in dict.fromkeys(fate for fate, _ in fates):
        counts = [(fates.count((fate, noun)), noun) for noun in ("gene", "transcript")]
        verb = "was" if sum(count for count, _ in counts) == 1 else "were"
        nouns = in_a_row([counted(count, noun) for count, noun in counts if count])
        yield _tag("p", f"{nouns} {verb} {fate}. Each is named below.")
    if doubtful := sum(account.needs_a_look for account in accounts):
        verb = "needs" if doubtful == 1 else "need"
        yield _tag("p", f"{doubtful:,} of {counted(len(accounts), 'file')} {verb} a look.")


def _totals(proof: Proof) -> Iterator[tuple[str, object]]:
    accounts, total = proof.accounts, proof.total
    yield "Read", counted(len(accounts), "file")
    targets = list(dict.fromkeys(account.target for account in accounts if not account.error))
    if not targets:
        return
    place = targets[0] if len(targets) == 1 else counted(len(targets), "file")
    yield "Written", f"{what_was_written(total)}, to {place}"
    if len(targets) == 1 and (checksum := sha256_of(targets[0])):
        yield "Its checksum", _tag("code", checksum)
    if not total.trees:
        yield "Genes", _genes(accounts)
        yield "Proteins", _proteins(total)


def _genes(accounts: list[Account]) -> str:
    text = f"{sum(account.genes_in for account in accounts):,} in"
    counts = [account.genes_out for account in accounts if account.genes_out is not None]
    return f"{text}, {sum(counts):,} out" if counts else text


def _proteins(report: Report) -> str:
    if not any(astuple(report.coding)):
        return "none to check"
    return str(report.coding).replace(" CDS: ", " in all: ", 1)


def _state(account: Account) -> _Html:
    if account.error or account.differences:
        return _tag("b", "failed", class_="bad")
    if account.needs_a_look:
        return _tag("b", "needs a look", class_="doubtful")
    return _tag("span", "fine", class_="good")


_COLUMNS = ["File", "State", "Genes in", "Genes out", "Proteins confirmed", "Contradicted"]


def _row(account: Account, number: int) -> list[object]:
    coding = account.report.coding
    return [
        _tag("a", os.path.basename(account.source), href=f"#file{number}"),
        _state(account),
        account.genes_in,
        "-" if account.genes_out is None else account.genes_out,
        coding.confirmed,
        coding.contradicted,
    ]


def _skipped(proof: Proof) -> Iterator[_Html]:
    for notice in proof.total.repairs:
        if (kind := kinds.find(notice.kind)).lists_files:
            title = kind.tell(notice.count).capitalize()
            yield _folded(title, _list(notice.features), notice.count)


def _section(account: Account, number: int) -> _Html:
    report = account.report
    facts: list[tuple[str, object]] = [("State", _state(account))]
    facts += [("Checksum", _tag("code", sha256_of(account.source) or "none"))]
    if account.error:
        facts += [("Error", with_flags(account.error))]
    elif report.trees:
        facts += [("Format", account.format), ("Trees", report.trees)]
    else:
        facts += [("Format", account.format), ("Sequences", _sequences(account))]
        facts += [("Genes", _genes([account])), ("Proteins", _proteins(report))]
    parts = [_tag("h3", account.source), _facts(facts)]
    if differences := account.differences:
        title = f"{counted(len(differences), 'difference')} in the output"
        parts.append(_folded(title, _list(differences), len(differences)))
    if genes := account.affected_genes:
        rows = [(one["name"], one["type"], one["fate"], _cause(one["cause"])) for one in genes]
        table = _table(["Name", "Is a", "Was", "Why"], rows)
        parts.append(_folded(f"Genes and transcripts to look at ({len(genes):,})", table, 0))
    repairs = [notice for notice in report.repairs if not kinds.find(notice.kind).lists_files]
    if lines := lines_about(repairs, report.losses, reword=with_flags):
        parts.append(_tag("h4", "Repaired or left out"))
        parts.append(_list(lines))
    return _tag("section", *parts, id=f"file{number}", class_="file")


def _cause(cause: str) -> str:
    if cause == kinds.LOST_OFF_SEQUENCE.text:
        return "it lies beyond an end of its sequence, or has no location"
    return f"the output cannot hold {cause}" if kinds.find(cause).is_loss else cause


def _sequences(account: Account) -> str:
    if account.sequences:
        return some_names(account.sequences)
    if account.format == "fasta":
        return "its residues went to the sequences of other files"
    return "none"


def _what_was_compared(proof: Proof) -> Iterator[_Html]:
    if (comparison := proof.total.comparison) is not None:
        yield _tag("h2", "What was compared")
        lines = [
            line.replace(" (qualifiers=True compares them)", "") for line in comparison.summary()
        ]
        yield _facts(
            (key.capitalize(), rest) for key, rest in (one.split(": ", 1) for one in lines[1:])
        )
