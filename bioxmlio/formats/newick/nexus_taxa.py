"""The taxa of a Nexus file, from its taxa blocks, its data blocks and its Translate tables."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import Any

from ...errors import IN_DOUBT, Log
from ...phylo.comments import TAXON, add_comment, pairs_of
from .tokens import Tokens, is_comment, unquoted

_GROUP = re.compile(r"\{[^}]*\}|\([^)]*\)")


@dataclass
class Taxa:
    """One list of names, in order."""

    title: str = ""
    names: list[str] = field(default_factory=list)
    comments: dict[str, list[str]] = field(default_factory=dict)

    def read(self, words: list[str]) -> None:
        for word in words:
            if is_comment(word):
                if self.names and pairs_of(word[1:-1]):
                    self.comments.setdefault(self.names[-1], []).append(word[1:-1])
            elif word != ",":
                self.names.append(unquoted(word))


def translation_of(words: list[str]) -> dict[str, str]:
    entries: list[list[str]] = [[]]
    for word in words:
        if word == ",":
            entries.append([])
        elif not is_comment(word):
            entries[-1].append(unquoted(word))
    if len(entries) == 1 and not len(entries[0]) % 2:
        return dict(zip(entries[0][::2], entries[0][1::2], strict=True))
    return {entry[0]: " ".join(entry[1:]) for entry in entries if len(entry) > 1}


def read_matrix(tokens: Tokens, settings: dict[str, str]) -> Taxa:
    """Give the names of the rows. A row may run over several lines, or come in several turns."""
    names: dict[str, None] = {}
    is_interleaved = settings.get("interleave", "no") not in ("no", "false")
    width = (
        int(settings["nchar"])
        if settings.get("nchar", "").isdecimal() and len(settings["nchar"]) < 19
        else 0
    )
    by_token = settings.get("datatype") == "continuous" or "tokens" in settings
    missing = depth = 0
    is_new_line = True
    while (token := tokens.next()) not in (";", ""):
        is_new_line = is_new_line or "\n" in tokens.gap
        if is_comment(token):
            continue
        if is_new_line if is_interleaved or not width else missing <= 0 and not depth:
            names[unquoted(token)], missing = None, width
        elif token in "()":
            depth += 1 if token == "(" else -1
            missing -= not depth
        elif not depth:
            missing -= 1 if by_token else len(_GROUP.sub("?", token))
        is_new_line = False
    has_rows = "transpose" not in settings and "nolabels" not in settings
    return Taxa(names=list(names) if has_rows else [])


class TipNamer:
    """Names the tips of one block's trees."""

    def __init__(
        self, translation: dict[str, str], taxa: Taxa, log: Log, *, is_guess: bool
    ) -> None:
        self._translation = translation
        self._taxa = taxa
        self._labels = set(taxa.names)
        self._log = log
        self._is_guess = is_guess

    def name(self, tip: Any, tree_name: str) -> None:
        label = self._translation.get(tip.name, tip.name)
        is_number = (
            tip.name not in self._translation and label and label.isdecimal() and len(label) < 19
        )
        if is_number and label not in self._labels:
            if 0 < int(label) <= len(self._taxa.names):
                label = self._taxa.names[int(label) - 1]
                if self._is_guess:
                    self._log.warn(
                        "trees have no LINK to one of several taxa blocks, and the last was used",
                        tree_name,
                        seriousness=IN_DOUBT,
                    )
            elif self._translation or self._taxa.names:
                self._log.warn(
                    "a tip's number names no taxon, and was kept as its name",
                    label,
                    seriousness=IN_DOUBT,
                )
        tip.name = label
        for comment in self._taxa.comments.get(label, ()):
            add_comment(tip, comment, TAXON)
