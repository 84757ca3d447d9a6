"""The kinds of repair, remark and loss. Each row of ``catalogue.tsv`` is an attribute here."""

from __future__ import annotations

import csv
import re
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

from .wording import with_count

PLACEHOLDER = re.compile(r"\{(\w+)\}")


@dataclass(frozen=True)
class Kind:
    """One kind of notice, and all that is said of it."""

    # The public ``kind``, which never changes. It also tells of a single case.
    text: str
    # Tells of ``{n}`` cases. With a choice, as in "{n} file[|s]", it tells of a single one too.
    sentence: str = ""
    # What stands between the sentence and the example.
    lead: str = ", such as"
    advice: str = ""
    seriousness: int = 0
    severity: str = "warning"
    # "always", or words of the messages that stay warnings under ``strict``.
    never_error: str = ""
    is_loss: bool = False
    # Whether a notice names each of its features, or each of its files.
    lists_names: bool = False
    lists_files: bool = False
    # Whether a loss has a line of its own even if it is not serious.
    has_own_line: bool = False
    # Whether it is a change that NCBI's validator demands, or something that a submitter must do.
    is_for_validator: bool = False
    is_for_submitter: bool = False
    # What ``verify`` lets a writer lose under this kind: a word, or some keys such as "/ID".
    covers: tuple[str, ...] = ()
    # The outputs whose writers may declare it.
    outputs: tuple[str, ...] = ()
    # Why things were cut or left out, if this kind can be the cause.
    cause: str = ""

    def fill(self, **values: object) -> Kind:
        """Return the kind with these values in its placeholders."""
        return _filled(self, *values.items())

    def message(self, example: str) -> str:
        """Return the words for one case, as an error or ``validate`` gives them."""
        text = f"{self.text}: {example}" if example else self.text
        return f"{text}; {self.advice}" if self.advice else text

    def tell(self, count: int) -> str:
        """Say what happened, and to how many."""
        if "|" in self.sentence or (self.sentence and count > 1):
            return with_count(self.sentence, count)
        text = f"did not keep {self.text}" if self.is_loss else self.text
        return f"{text}, in {count:,} cases" if count > 1 else text

    def is_never_error(self, message: str) -> bool:
        return self.never_error == "always" or bool(
            self.never_error and self.never_error in message
        )


@lru_cache(maxsize=1024)
def _filled(kind: Kind, *values: tuple[str, object]) -> Kind:
    def fill(text: str) -> str:
        return PLACEHOLDER.sub(lambda found: str(dict(values).get(found[1], found[0])), text)

    texts = {name: fill(getattr(kind, name)) for name in ("text", "sentence", "advice", "cause")}
    return replace(kind, **texts)  # type: ignore[arg-type]


def _kind_of(row: dict[str, str]) -> Kind:
    marks = row["marks"].split()
    return Kind(
        row["kind"],
        row["sentence"],
        row["lead"] or Kind.lead,
        row["advice"],
        int(row["seriousness"]),
        "error" if "error" in marks else "warning",
        row["never_error"],
        is_loss="loss" in marks,
        lists_names="names" in marks,
        lists_files="files" in marks,
        has_own_line="own_line" in marks,
        is_for_validator="validator" in marks,
        is_for_submitter="submitter" in marks,
        covers=tuple(row["covers"].split()),
        outputs=tuple(row["outputs"].split()),
        cause=row["cause"],
    )


with Path(__file__).with_name("catalogue.tsv").open(encoding="utf-8") as _table:
    _rows = csv.DictReader(_table, delimiter="\t", quoting=csv.QUOTE_NONE, restval="")
    CATALOGUE = {row["name"]: _kind_of(row) for row in _rows}
_BY_TEXT = {kind.text: kind for kind in CATALOGUE.values()}


def find(text: str) -> Kind:
    """Return the kind that has this public text, or a plain one if the catalogue has none."""
    if text in _BY_TEXT:
        return _BY_TEXT[text]
    for template, kind in _BY_TEXT.items():
        if "{" in template:
            pattern = re.sub(r"\\\{(\w+)\\\}", r"(?P<\1>.+)", re.escape(template))
            if found := re.fullmatch(pattern, text):
                return kind.fill(**found.groupdict())
    return Kind(text, lead="; for example,")


def __getattr__(name: str) -> Kind:
    if name not in CATALOGUE:
        raise AttributeError(f"the catalogue has no kind {name!r}")
    return CATALOGUE[name]
