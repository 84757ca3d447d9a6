"""Reads Newick, NHX and the trees of Nexus.

Bio.Phylo's Newick parser keeps only the last word of a label with a space, and passes over what
it does not know. Its Nexus parser recurses, and makes up branch lengths.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from ...collector import collector_paused
from ...phylo import objects
from ...phylo.plain_trees import add_comment, walk
from ...streams.source import Input

_TOKEN = re.compile(r"\s*(\[[^\]]*\]|'(?:[^']|'')*'|[(),:;]|[^\s()\[\]',:;]+|\S)")
_NEXUS_TOKEN = re.compile(r"\s*(\[[^\]]*\]|'(?:[^']|'')*'|[(),:;=]|[^\s()\[\]',:;=]+|\S)")
_NUMBER = re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
_ROOTINGS = {"[&R]": True, "[&U]": False}


class _Tokens:
    def __init__(self, stream: Input, pattern: re.Pattern[str]) -> None:
        self.log = stream.log
        self.depth_limit = stream.options.limits.tree_depth
        self._text = "\n".join(stream.lines()).rstrip()
        if not self._text:
            raise self.log.error("the file is empty", 1)
        self._pattern = pattern
        self._position = 0

    def next(self) -> str:
        """Give nothing at the end."""
        found = self._pattern.match(self._text, self._position)
        self._position = found.end() if found else self._position
        return found[1] if found else ""

    def word(self) -> str:
        while (token := self.next()).startswith("[") and len(token) > 1:
            pass
        return token

    @property
    def line(self) -> int:
        return self._text.count("\n", 0, self._position) + 1

    def unexpected(self, token: str) -> Exception:
        found = f"{token[:40]!r} is out of place" if token else "it is cut off"
        return self.log.error(f"the tree cannot be read: {found}", self.line)


def _unquoted(token: str) -> str:
    return token[1:-1].replace("''", "'") if token.startswith("'") else token


def _tree(tokens: _Tokens, token: str) -> Any:
    """Read one tree, from its first token to its semicolon."""
    rooted = False
    while token.upper() in _ROOTINGS:
        rooted, token = _ROOTINGS[token.upper()], tokens.next()
    root = clade = objects.Clade()
    above: list[Any] = []
    labelled = spaced = False
    while token != ";" and (token or above or not (root.clades or root.name)):
        if token == "(" and not (labelled or clade.clades):
            above.append(clade)
            if len(above) > tokens.depth_limit:
                cause = f"nesting is deeper than the limit of {tokens.depth_limit:,} levels"
                raise tokens.log.error(f"{cause} (tree_depth, --max-tree-depth)", tokens.line)
        elif token == ")" and above:
            clade, labelled = above.pop(), False
        elif token == ":" and clade.branch_length is None:
            while (token := tokens.next()).startswith("[") and len(token) > 1:
                add_comment(clade, token[1:-1])
            if not _NUMBER.fullmatch(token):
                raise tokens.log.error(f"expected a branch length, not {token[:40]!r}", tokens.line)
            clade.branch_length, labelled = float(token), True
        elif token.startswith("[") and len(token) > 1:
            add_comment(clade, token[1:-1])
        elif token != "," or not above:
            if (
                token in "(),:[]'"
                or clade.branch_length is not None
                or (labelled and not clade.name)
            ):
                raise tokens.unexpected(token)
            if labelled:
                clade.name += " " + _unquoted(token)
                if not spaced:
                    tokens.log.warn("a label with a space has no quotes", clade.name)
                spaced = True
            elif clade.clades and _NUMBER.fullmatch(token):
                clade.confidences.insert(0, objects.Confidence(float(token)))
            else:
                clade.name = _unquoted(token)
            labelled = True
        if token in ("(", ","):
            clade, labelled = objects.Clade(), False
            above[-1].clades.append(clade)
        token = tokens.next()
    if above:
        raise tokens.unexpected(token)
    if not token:
        tokens.log.warn("the last tree has no semicolon", line=tokens.line)
    return objects.Phylogeny(root, rooted)


def read_newick(stream: Input) -> Iterator[Any]:
    tokens = _Tokens(stream, _TOKEN)
    while token := tokens.next():
        with collector_paused():
            tree = _tree(tokens, token)
        yield tree


def read_nexus(stream: Input) -> Iterator[Any]:
    tokens = _Tokens(stream, _NEXUS_TOKEN)
    if tokens.word().upper() != "#NEXUS":
        raise stream.log.error("the file does not begin with #NEXUS", 1)
    block = ""
    taxa: dict[str, str] = {}
    translation: dict[str, str] = {}
    while command := tokens.word().lower():
        if block == "trees" and command in ("tree", "utree"):
            yield _nexus_tree(tokens, translation or taxa)
            continue
        words = []
        while command != ";" and (word := tokens.word()) != ";":
            if not word:
                raise tokens.unexpected(word)
            words.append(word)
        names = [_unquoted(word) for word in words if word != ","]
        if command == "begin":
            block, translation = "".join(words).lower(), {}
            if block not in ("taxa", "trees"):
                stream.log.warn("a Nexus block without trees was not read", block)
        elif command == "translate":
            translation = dict(zip(names[::2], names[1::2], strict=False))
        elif command == "taxlabels":
            taxa = {str(number): name for number, name in enumerate(names, 1)}
            taxa |= {name: name for name in names}
        elif command in ("end", "endblock"):
            block = ""
    if block:
        raise tokens.unexpected("")


def _nexus_tree(tokens: _Tokens, names: dict[str, str]) -> Any:
    words = []
    while (word := tokens.word()) != "=":
        if word in ("", ";"):
            raise tokens.unexpected(word)
        words.append(_unquoted(word))
    with collector_paused():
        tree = _tree(tokens, tokens.next())
    tree.name = " ".join(word for word in words if word != "*") or None
    for clade in walk(tree.root):
        if not clade.clades:
            clade.name = names.get(clade.name, clade.name)
    return tree
