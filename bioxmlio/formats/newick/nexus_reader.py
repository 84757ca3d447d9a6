"""Reads the trees of Nexus.

Bio.Phylo's parser recurses and makes up branch lengths.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from ...phylo.comments import TAXON, add_comment, pairs_of
from ...phylo.phylogeny import Phylogeny
from ...phylo.plain_trees import NO_TREE, walk
from ...reporting.errors import FormatError
from ...reporting.log import Log, kinds
from ...streams.collector import collector_paused
from ...streams.source import Input
from .reader import read_clades, read_tree_comments
from .tokens import CUT_OFF, NEWICK, NEXUS, Tokens, is_comment, unquoted

_TREE_COMMANDS = ("tree", "utree")
_DATA_BLOCKS = ("data", "characters")
_LOOKS_LIKE_TREE = re.compile(r"\bu?tree\b[^=;]{0,200}=[^(;]{0,200}\(", re.IGNORECASE)
_GROUP = re.compile(r"\{[^}]*\}|\([^)]*\)")


def read_nexus(stream: Input) -> Iterator[Any]:
    return _Reader(Tokens(stream, NEXUS)).trees()


class _Reader:
    """Goes through the blocks and commands of one file."""

    def __init__(self, tokens: Tokens) -> None:
        self._tokens = tokens
        self._log = tokens.log
        self._count = 0
        self._begin_file()

    def _begin_file(self) -> None:
        self._taxa: list[Taxa] = []
        self._rows = Taxa()
        self._begin_block("")

    def _begin_block(self, name: str) -> None:
        self._block = name
        self._settings: dict[str, str] = {}
        self._translation: dict[str, str] = {}
        self._names: TipNamer | None = None
        if name == "taxa":
            self._taxa.append(Taxa())
        elif name not in ("", "trees"):
            self._log.warn(kinds.UNREAD_BLOCK, name)

    def trees(self) -> Iterator[Any]:
        tokens = self._tokens
        if tokens.word().upper() != "#NEXUS":
            raise self._log.error("the file does not begin with #NEXUS", 1)
        while command := tokens.word().lower():
            if command == "#nexus":
                self._check_ended()
                self._begin_file()
            elif command in _TREE_COMMANDS:
                with collector_paused():
                    tree = self._tree()
                if tree is not None:
                    self._count += 1
                    yield tree
            elif command == "matrix" and self._block in _DATA_BLOCKS:
                self._rows = read_matrix(tokens, self._settings)
            elif command != ";":
                self._command(command)
        if not self._count:
            cause = f"{NO_TREE}, or is cut off" if self._block else NO_TREE
            raise self._log.error(cause, tokens.line)
        self._check_ended()

    def _check_ended(self) -> None:
        if self._block:
            self._log.warn(kinds.BLOCK_WITHOUT_END, self._block, self._tokens.line)

    def _command(self, command: str) -> None:
        tokens = self._tokens
        words = []
        while (token := tokens.next()) not in (";", ""):
            if token.upper() == "#NEXUS" and command in ("end", "endblock"):
                self._begin_file()
                return
            words.append(token)
        plain = [word for word in words if not is_comment(word)]
        text = " ".join([command, *plain])
        is_stray = self._block == "trees" and "(" in (command, *plain)
        if (
            is_stray
            or (self._block in ("", "trees") and _LOOKS_LIKE_TREE.search(text))
            or any(map(_LOOKS_LIKE_TREE.search, plain))
        ):
            self._log.warn(kinds.UNREAD_COMMAND, text[:60], tokens.line)
        self._names = None
        if command == "begin":
            self._check_ended()
            self._begin_block("".join(plain[:1]).lower())
        elif command in ("end", "endblock"):
            self._begin_block("")
        elif command == "translate":
            self._translation = translation_of(words)
        elif command == "taxlabels":
            if self._block != "taxa":
                self._taxa.append(Taxa())
            self._taxa[-1].read(words)
        elif command == "title" and self._block == "taxa":
            self._taxa[-1].title = _folded(" ".join(map(unquoted, plain)))
        elif command in ("link", "dimensions", "format"):
            for number, word in enumerate(plain):
                has_value = plain[number + 1 : number + 2] == ["="]
                value = "".join(plain[number + 2 : number + 3]) if has_value else "yes"
                self._settings[word.lower()] = _folded(unquoted(value))

    def _tip_names(self) -> TipNamer:
        if self._names is None:
            linked = [one for one in self._taxa if one.title == self._settings.get("taxa")]
            taxa = (linked or self._taxa or [self._rows])[-1]
            is_guess = len(self._taxa) > 1 and not linked
            self._names = TipNamer(self._translation, taxa, self._log, is_guess=is_guess)
        return self._names

    def _tree(self) -> Any:
        tokens = self._tokens
        tree = Phylogeny(rooted=False)
        words = []
        while (word := read_tree_comments(tokens, tree)) not in ("=", ";", "(", ""):
            words.append(unquoted(word) if word != "*" else "")
        tree.name = " ".join(filter(None, words)) or None
        if word == ";" and self._block != "trees":
            return None  # In another block, the word may mean anything.
        try:
            if word != "=":
                raise tokens.unexpected(word)
            # An equals sign is no punctuation inside a tree.
            tokens.pattern = NEWICK
            if (token := read_tree_comments(tokens, tree)) in ("", ";"):
                raise tokens.unexpected(token)
            read_clades(tokens, token, tree)
        except FormatError as error:
            if not (self._count and error.cause.endswith(CUT_OFF)):
                raise
            self._log.warn(kinds.CUT_OFF_TREE, tree.name or "", error.line)
            return None
        finally:
            tokens.pattern = NEXUS
        if self._block != "trees":
            self._log.warn(kinds.TREE_OUTSIDE_BLOCK, tree.name or "", tokens.line)
        names = self._tip_names()
        for clade in walk(tree.root):
            if not clade.clades:
                names.name(clade, tree.name or "")
        return tree


def _folded(title: str) -> str:
    return title.lower().replace("_", " ")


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
        # In Nexus, names match whatever their case, and _ matches a space.
        self._alike = {_folded(name): name for name in reversed(taxa.names)}
        self._tokens = {_folded(token): token for token in reversed(translation)}
        self._log = log
        self._is_guess = is_guess

    def name(self, tip: Any, tree_name: str) -> None:
        token = tip.name
        if token and token not in self._translation and token not in self._labels:
            token = self._tokens.get(_folded(token), token)
        label = self._translation.get(token, token)
        if label and label not in self._labels:
            label = self._alike.get(_folded(label), label)
        is_number = (
            token not in self._translation and label and label.isdecimal() and len(label) < 19
        )
        if is_number and label not in self._labels:
            if 0 < int(label) <= len(self._taxa.names):
                label = self._taxa.names[int(label) - 1]
                if self._is_guess:
                    self._log.warn(kinds.NO_TAXA_LINK, tree_name)
            elif self._translation or self._taxa.names:
                self._log.warn(kinds.UNKNOWN_TAXON, label)
        tip.name = label
        for comment in self._taxa.comments.get(label, ()):
            add_comment(tip, comment, TAXON)
