"""``--report FILE.html``: one page that says what a conversion did, to anyone who opens it."""

from __future__ import annotations

import html
import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import astuple, dataclass, field
from datetime import datetime
from functools import partial
from importlib.resources import files
from string import Template

from .. import __version__
from ..reporting.counts import (
    COMPLETE,
    FAILED,
    FEATURES,
    PARTIAL,
    THINGS,
    Tally,
    by_cause,
    causes_of,
    counts_of,
    what_was_lost,
)
from ..reporting.log import kinds
from ..reporting.notices import IN_DOUBT, Notice, added_up, lines_about
from ..reporting.report import Report, minor_details
from ..reporting.wording import CUT, LOST, counted, printable, some_names
from ..tasks.accounts import Account, sha256_of
from ..tasks.ledger import Accounts
from .terminal import with_flags

# A longer list scrolls in a box of its own. In print it is whole.
_LONG_LIST = 15
_COLUMNS_OF_COUNTS = {
    "read": "Read",
    "written": "Written",
    "cut": "Of those, cut",
    "left_out": "Left out",
}
_TOLD_AS_NOTICES = (kinds.REDERIVED.text, kinds.NOT_FOUND.text)
_NO_GENES_CHOSEN = (kinds.ONLY_RESULTS.text, kinds.SEQUENCE_OF_RESULTS.text)
_LOOK_BELOW = "check below how it was read"
# Each state of a file, in the order of the page, and its colour.
_STATES = {
    "failed": "bad",
    "needs a look": "doubtful",
    "not converted": "plain",
    "not all written": "doubtful",
    "fine": "good",
}


@dataclass
class Proof:
    """The accounts of a command's inputs, the report of them all, and what else it was given."""

    accounts: Accounts
    total: Report
    command: str = ""
    # Files such as those of ``--fasta``, each with its flag.
    other_inputs: list[tuple[str, str]] = field(default_factory=list)
    # What stopped the conversion.
    error: str | None = None


class _Html(str):
    """Text that is markup already. All other text is escaped."""

    __slots__ = ()


def _tag(name: str, *content: object, **attributes: str) -> _Html:
    inner = "".join(one if isinstance(one, _Html) else _text(one) for one in content)
    stated = "".join(f' {key.rstrip("_")}="{_text(value)}"' for key, value in attributes.items())
    end = "\n" if name in ("p", "tr", "li", "section") else ""
    return _Html(f"<{name}{stated}>{inner}</{name}>{end}")


def _text(value: object) -> str:
    return html.escape(f"{value:,}" if isinstance(value, int) else printable(value, 100_000))


def _list(items: Sequence[object]) -> _Html:
    return _boxed(_tag("ul", *(_tag("li", item) for item in items)), len(items))


def _boxed(content: _Html, count: int) -> _Html:
    return content if count <= _LONG_LIST else _tag("div", content, class_="long", tabindex="0")


def _table(titles: Sequence[str], rows: Sequence[Sequence[object]], kind: str = "cards") -> _Html:
    """Make a table without its empty columns. On a narrow screen, "cards" have no columns."""
    shown = [n for n in range(len(titles)) if not n or any(row[n] for row in rows)]
    numeric = {n: {"class_": "number"} for n in shown if all(type(row[n]) is int for row in rows)}
    head = _tag("tr", *(_tag("th", titles[n], **numeric.get(n, {})) for n in shown))

    def cell(value: object, column: int) -> _Html:
        classes = ["number"] * (column in numeric) + ["nothing"] * (not value)
        return _tag("td", value, title=titles[column], class_=" ".join(classes))

    body = [_tag("tr", *(cell(row[n], n) for n in shown)) for row in rows]
    return _tag("table", _tag("thead", head), _tag("tbody", *body), class_=kind)


def _facts(pairs: Iterable[tuple[str, object]]) -> _Html:
    return _tag("dl", *(_Html(_tag("dt", key) + _tag("dd", value)) for key, value in pairs))


def _sentence(words: str) -> str:
    """Begin our own words with a capital. A name such as rederive stays as it is."""
    is_name = words.startswith(("rederive", "produces_seq", "phyloXML", "-"))
    return (words if is_name else words[:1].upper() + words[1:]) + "."


def page_of(proof: Proof) -> str:
    accounts = sorted(proof.accounts.inputs, key=lambda one: list(_STATES).index(state_of(one)))
    mood, verdict = _verdict(proof)
    has_several = len(accounts) > 1
    section = partial(_section, is_alone=not has_several, has_own_output=len(_targets(proof)) > 1)
    parts = [
        _tag("section", _tag("h1", verdict), *_in_short(proof), class_=f"verdict {mood}"),
        _tag("div", _tag("div", *_totals(proof)), _tag("div", *_causes(proof)), class_="first"),
        *(_files(accounts) if has_several else ()),
        _tag("h2", "How it was made"),
        _facts(_the_run(proof)),
        *_about_all(proof),
        _tag("h2", "Each input" if has_several else "The input"),
        *map(section, accounts, range(len(accounts))),
        *_what_was_compared(proof),
    ]
    frame = files(__package__).joinpath("proof.html").read_text(encoding="utf-8")
    return Template(frame).substitute(title=_text(verdict), body="\n".join(parts))


# The first screen.


def _verdict(proof: Proof) -> tuple[str, str]:
    accounts, verdict = proof.accounts.inputs, proof.total.verdict
    if not any(account.is_converted for account in accounts):
        return "bad", "Failed: nothing was converted"
    if verdict == FAILED:
        return "bad", "Failed: the output differs from its input"
    if failed := sum(bool(account.error) for account in accounts):
        return (
            "bad",
            f"Failed: {failed:,} of {counted(len(accounts), 'file')} could not be converted",
        )
    if verdict is None:
        return "doubtful", "Converted, but not verified"
    if verdict == PARTIAL and all(fate == LOST for _, fate, _ in +proof.accounts.tally):
        return "doubtful", "Verified in part: all that was read was left out"
    if verdict == PARTIAL:
        return "doubtful", "Verified in part: some things were cut or left out"
    if _serious_notices(proof) or any(account.needs_a_look for account in accounts):
        return "doubtful", "Verified as complete, but some things need a look"
    return "good", "Verified: the output is complete"


def _in_short(proof: Proof) -> Iterator[_Html]:
    accounts, total = proof.accounts.inputs, proof.total
    targets = _targets(proof)
    if not targets:
        errors = [proof.error, *(account.error for account in accounts)]
        yield _tag("p", with_flags(next(filter(None, errors), "")))
        return
    converted = sum(account.is_converted for account in accounts)
    place = os.path.basename(targets[0]) if len(targets) == 1 else "outputs of their own"
    words = (
        f"{counted(converted, 'file')} {'was' if converted == 1 else 'were'} converted to {place}"
    )
    if total.comparison is None:
        words += ". The output was not read back; convert again with --verify to check it."
    elif count := len(total.comparison.differences):
        words += f". Read back, the output has {counted(count, 'difference')} that nothing explains"
        words += ". Do not use the output of a file that is marked as failed."
    elif total.verdict == COMPLETE:
        words += ". The output was read back, and has all that was read."
    else:
        words += ". The output was read back, and all that it has is right."
    yield _tag("p", words)


def _targets(proof: Proof) -> list[str]:
    return list(dict.fromkeys(one.target for one in proof.accounts.inputs if one.is_converted))


def _totals(proof: Proof) -> Iterator[_Html]:
    if not _targets(proof):
        return
    yield _tag("h2", "What became of it")
    yield _table_of_counts(proof.accounts.tally)
    notes = [minor_details(proof.total.losses, causes_of(proof.accounts.tally))]
    if any(astuple(proof.total.coding)):
        notes.insert(0, str(proof.total.coding).replace("CDS:", "coding sequences (CDS):", 1))
    if sum(one.tally.total() for one in proof.accounts.inputs) > proof.accounts.tally.total():
        notes.append("what several files have is counted once here")
    for notice in proof.total.repairs:
        if (kind := kinds.find(notice.kind)).lists_files:
            notes.append(f"{kind.tell(notice.count)}: {some_names(notice.features, most=3)}")
    yield from (_tag("p", _sentence(note), class_="note") for note in notes if note)


def _table_of_counts(tally: Tally) -> _Html:
    counts = counts_of(tally)
    rows = [
        [_title_of(thing), *(counts[thing][column] for column in _COLUMNS_OF_COUNTS)]
        for thing in THINGS
        if counts[thing]["read"]
    ]
    return _table(["", *_COLUMNS_OF_COUNTS.values()], rows, "counts") if rows else _Html()


def _title_of(thing: str) -> str:
    return "Other features" if thing == FEATURES else thing.capitalize()


def _serious_notices(proof: Proof) -> list[Notice]:
    """Return each kind once. That there are no genes at all comes before all else."""
    total = proof.total
    notices = [one for one in added_up(total.repairs + total.losses) if one.seriousness >= IN_DOUBT]
    return sorted(notices, key=lambda one: (one.kind not in _NO_GENES_CHOSEN, -one.seriousness))


def _causes(proof: Proof) -> Iterator[_Html]:
    """List each cause once: first those that need a look, and then those of other losses."""
    accounts, causes = proof.accounts.inputs, causes_of(proof.accounts.tally)
    notices = _serious_notices(proof)
    # These two are told in other words.
    causes = [cause for cause in causes if cause["kind"] not in _TOLD_AS_NOTICES]
    serious = {notice.kind for notice in notices}
    serious.update(gene["cause"] for account in accounts for gene in account.affected_genes)
    serious.update(
        kind for one in accounts if one.lost_all_features for kind in one.causes_of_features
    )
    losses: dict[bool, list[_Html]] = {True: [], False: []}
    for words, own in by_cause(causes).items():
        own_kinds = sorted({cause["kind"] for cause in own})
        having = [one for one in accounts if any(key[2] in own_kinds for key in +one.tally)]
        item = _cause(f"{what_was_lost(own)}: {words}", having, _advice(own_kinds, proof))
        losses[not serious.isdisjoint(own_kinds)].append(item)
    grave: list[_Html] = list(_failures(proof))
    doubts: list[_Html] = []
    for notice in notices:
        if all(notice.kind != cause["kind"] for cause in causes):
            having = [one for one in accounts if any(notice.kind == n.kind for n in one.notices)]
            is_grave = notice.seriousness > IN_DOUBT or notice.kind in _NO_GENES_CHOSEN
            item = _cause(_headline(notice), having, _advice([notice.kind], proof) or _LOOK_BELOW)
            (grave if is_grave else doubts).append(item)
    if to_look_at := grave + losses[True] + doubts:
        yield from (_tag("h2", "What needs a look"), _tag("ol", *to_look_at))
    if losses[False]:
        title = "What else was cut or left out" if to_look_at else "Why things were cut or left out"
        yield from (_tag("h2", title), _tag("ul", *losses[False]))


def _failures(proof: Proof) -> Iterator[_Html]:
    accounts = proof.accounts.inputs
    if _targets(proof) and (damaged := [account for account in accounts if account.error]):
        words = (
            f"could not convert {some_names([_name_of(one, accounts) for one in damaged], most=3)}"
        )
        yield _cause(words, damaged, "the table of files gives the reason")
    if (comparison := proof.total.comparison) is not None and comparison.differences:
        differing = [account for account in accounts if account.differences]
        words = f"the output differs from its input, as in {comparison.differences[0]}"
        yield _cause(
            words, differing, "unless the output was changed meanwhile, this is a fault of bioxmlio"
        )


def _headline(notice: Notice) -> str:
    """Say what happened and to how many, with a few names at most."""
    if notice.kind == kinds.ONLY_RESULTS.text:
        words = "no genes were chosen: there are only the results of programs, such as"
        return f"{words} {printable(notice.example, 120)}"
    words = with_flags(kinds.find(notice.kind).tell(notice.count))
    names = list(dict.fromkeys(notice.features))
    if notice.kind == kinds.REDERIVED.text and notice.count == 1:
        return f"{words}: {notice.example}"
    return f"{words}: {some_names(names, most=3)}" if names else words


def _advice(wanted: list[str], proof: Proof) -> str:
    """Return that of some kinds. A notice knows whether the advice of its kind applies."""
    notices = [one for one in proof.total.repairs + proof.total.losses if one.kind in wanted]
    sources = notices or map(kinds.find, wanted)
    return with_flags(next(filter(None, (source.advice for source in sources)), ""))


def _cause(words: str, having: list[Account], advice: str) -> _Html:
    place = f" In {counted(len(having), 'file')}." if having else ""
    return _tag("li", _sentence(words), place, " ", _tag("i", advice and _sentence(advice)))


# The files.


def state_of(account: Account) -> str:
    if (account.error and account.is_to_blame) or account.differences:
        return "failed"
    if not account.is_converted:
        return "not converted"
    if account.needs_a_look:
        return "needs a look"
    return "not all written" if causes_of(account.tally) else "fine"


def _state(account: Account) -> _Html:
    return _tag("b", state_of(account), class_=_STATES[state_of(account)])


def _reason(account: Account) -> str:
    if account.error:
        return with_flags(account.error).removeprefix(account.source).lstrip(",: ")
    if account.differences:
        return f"the output differs: {printable(account.differences[0], 150)}"
    causes = by_cause(causes_of(account.tally))
    counted_kinds = {cause["kind"] for own in causes.values() for cause in own}
    serious = [one for one in account.notices if one.seriousness >= IN_DOUBT]
    worst = max(serious, key=lambda notice: notice.seriousness, default=None)
    if worst and worst.kind in _NO_GENES_CHOSEN:
        return "no genes were chosen among its results"
    if worst and worst.kind not in counted_kinds:
        return with_flags(kinds.find(worst.kind).tell(worst.count))
    return "; ".join(f"{what_was_lost(own)} ({words})" for words, own in causes.items())


def _name_of(account: Account, accounts: list[Account]) -> str:
    """Return a file's name, with as many of its folders as tell it from the others."""
    steps = account.source.split(os.sep)
    rivals = [one.source.split(os.sep) for one in accounts if one.source.endswith(steps[-1])]
    for count in range(1, len(steps)):
        if sum(rival[-count:] == steps[-count:] for rival in rivals) == 1:
            return os.sep.join(steps[-count:])
    return account.source


def _files(accounts: list[Account]) -> Iterator[_Html]:
    namesakes: dict[str, list[Account]] = {}
    for account in accounts:
        namesakes.setdefault(os.path.basename(account.source), []).append(account)
    rows = []
    for number, account in enumerate(accounts):
        name = _name_of(account, namesakes[os.path.basename(account.source)])
        counts = counts_of(account.tally)
        state = _tag("span", _state(account), (reason := _reason(account)) and f": {reason}")
        link = _tag("a", name, href=f"#file{number}")
        rows.append([link, state, *(counts[one]["read"] for one in THINGS)])
    yield _tag("h2", "The files, and what was read from each")
    yield _table(["File", "State", *map(_title_of, THINGS)], rows, "cards files")


def _with_checksum(path: str) -> _Html:
    return _Html(_text(path) + "<br>" + _tag("code", sha256_of(path) or "no checksum"))


def _the_run(proof: Proof) -> Iterator[tuple[str, object]]:
    yield "Command", _tag("code", proof.command)
    yield "Program", f"bioxmlio {__version__}"
    yield "Date", datetime.now().astimezone().strftime("%Y-%m-%d %H:%M %Z")
    if len(targets := _targets(proof)) == 1:
        yield "Output", _with_checksum(targets[0])
    yield from ((flag, _with_checksum(path)) for flag, path in proof.other_inputs)


def _about_all(proof: Proof) -> Iterator[_Html]:
    """Yield what is about no one input."""
    for notice in proof.total.repairs:
        if (kind := kinds.find(notice.kind)).lists_files:
            yield from (_tag("h4", _sentence(kind.tell(notice.count))), _list(notice.features))
    yield from _differences(proof.accounts.differences)
    yield from _notices(proof.accounts.general, set(), "Notices about no one file")


def _differences(differences: list[str] | None) -> Iterator[_Html]:
    if differences:
        yield _tag("h4", f"{counted(len(differences), 'difference')} in the output")
        yield _list(differences)


def _notices(report: Report, told: set[str], title: str) -> Iterator[_Html]:
    repairs = [notice for notice in report.repairs if not kinds.find(notice.kind).lists_files]
    losses = [loss for loss in report.losses if loss.kind not in told]
    if lines := lines_about(repairs, losses, reword=with_flags):
        yield from (_tag("h4", title), _list(lines))


def _section(account: Account, number: int, *, is_alone: bool, has_own_output: bool) -> _Html:
    report, causes = account.report, causes_of(account.tally)
    facts: list[tuple[str, object]] = [("State", _state(account))]
    facts += [("Checksum", _tag("code", sha256_of(account.source) or "none"))]
    facts += [("Error", with_flags(account.error))] if account.error else []
    facts += [("Format", account.format)] if account.format else []
    facts += [("Sequences", some_names(account.sequences))] if account.sequences else []
    facts += [("Proteins", str(report.coding))] if any(astuple(report.coding)) else []
    if account.is_converted and has_own_output:
        facts += [("Output", _with_checksum(account.target))]
    parts = [_tag("h3", account.source), _facts(facts)]
    if not is_alone:
        parts.append(_table_of_counts(account.tally))
        lost = [f"{what_was_lost(own)}: {words}" for words, own in by_cause(causes).items()]
        parts += [_list(list(map(_sentence, lost)))] if lost else []
    parts += _differences(account.differences)
    if genes := account.affected_genes:
        rows = [(one["name"], one["type"], one["fate"], _why(one)) for one in genes]
        parts.append(_tag("h4", f"Genes and transcripts to look at ({len(genes):,})"))
        parts.append(_boxed(_table(["Name", "Is a", "Was", "Why"], rows), len(rows)))
    # A notice counts the features of the file, which the account has told of as genes.
    told = {cause["kind"] for cause in causes}
    parts += _notices(report, told, "Warnings, and minor details")
    return _tag("section", *parts, id=f"file{number}", class_="file")


def _why(gene: dict[str, str]) -> str:
    """Say why a gene is named: by the cause of a notice, or else in words of its own."""
    cause = kinds.find(gene["cause"]).cause if gene["fate"] in (LOST, CUT) else ""
    return cause or gene["cause"]


def _what_was_compared(proof: Proof) -> Iterator[_Html]:
    if (comparison := proof.total.comparison) is not None:
        pairs = (line.split(": ", 1) for line in comparison.summary()[1:])
        yield _tag("h2", "What was compared")
        yield _facts((key.capitalize(), rest) for key, rest in pairs)
