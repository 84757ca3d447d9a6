"""Reads Newick and NHX.

Bio.Phylo's parser keeps only the last word of a label with a space, and passes over what it does
not know.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from ...phylo import objects
from ...phylo.comments import (
    BRANCH,
    NODE,
    NUMBER,
    TREE,
    WEIGHT_REF,
    add_comment,
    add_plain_supports,
    new_support,
    typed,
)
from ...phylo.objects import new_property
from ...phylo.phylogeny import Phylogeny
from ...phylo.plain_trees import NO_TREE
from ...phylo.schema import CLADE
from ...reporting.log import kinds
from ...streams.collector import collector_paused
from ...streams.source import Input
from .tokens import NEWICK, Tokens, is_comment, is_quoted, unquoted

_LENGTH = re.compile(rf"{NUMBER.pattern}|[+-]?(?:inf(?:inity)?|nan)", re.IGNORECASE)
# IQ-TREE writes several.
SUPPORT_LABEL = re.compile(rf"{NUMBER.pattern}(?:/{NUMBER.pattern})*")
_ASTRAL_LABEL = re.compile(r"\[((?:\w+=[^;,\]]*;)*pp1=[^;,\]]*(?:;\w+=[^;,\]]*)*);?\]")
# A support is a share, a percentage, or a count of so many bootstrap replicates.
_MOST_REPLICATES = 1000
_ROOTINGS = {"&R": True, "&U": False}
_WEIGHT = re.compile(r"&[Ww]\s+(\S+)")
_REST_OF_COUNTS = re.compile(r"(?:[ \t]+[0-9]+)?[ \t]*\n(?=\s*[(\[])")
_SIGNS = frozenset("(),:;[]'\"") | {""}


def read_newick(stream: Input) -> Iterator[Any]:
    tokens = Tokens(stream, NEWICK)
    count = 0
    while True:
        with collector_paused():
            tree = Phylogeny(rooted=False)
            token = _after_counts(tokens, read_tree_comments(tokens, tree), tree)
            if token and token != ";":
                read_clades(tokens, token, tree)
        if tree.root is not None:
            count += 1
            tree._as_read = {"states rooting": tree.rooted}
            yield tree
        elif tree.properties:
            tokens.log.warn(kinds.STRAY_COMMENT, tree.properties[0].value, tokens.line)
        if not token:
            break
    if not count:
        raise tokens.log.error(NO_TREE, tokens.line)


def _after_counts(tokens: Tokens, token: str, tree: Any) -> str:
    """PAML begins with a line that counts the tips and the trees."""
    if token.isdecimal() and tokens.skip(_REST_OF_COUNTS):
        return read_tree_comments(tokens, tree)
    return token


def read_tree_comments(tokens: Tokens, tree: Any) -> str:
    """Give a tree the comments that come next, and return the token after them."""
    while is_comment(token := tokens.next()):
        text = token[1:-1]
        if text.strip().upper() in _ROOTINGS:
            tree.rooted = _ROOTINGS[text.strip().upper()]
        elif weight := _WEIGHT.fullmatch(text.strip()):
            tree.properties.append(new_property(WEIGHT_REF, weight[1], TREE, typed(weight[1])[1]))
        else:
            add_comment(tree, text, TREE)
    return token


def read_clades(tokens: Tokens, token: str, tree: Any) -> None:
    """Read from a tree's first token to its semicolon."""
    clade = _new_clade()
    above: list[Any] = []
    while True:
        while token == "(" or is_comment(token):
            if token == "(":
                above.append(clade)
                if len(above) > tokens.depth_limit:
                    tokens.stream.check_tree_depth(len(above), tokens.line)
                clade = _new_clade()
                above[-1].clades.append(clade)
            else:
                add_comment(clade, token[1:-1], NODE)
            token = tokens.next()
        token = _read_suffix(tokens, token, clade)
        while token == ")" and above:
            clade = above.pop()
            token = _read_suffix(tokens, tokens.next(), clade)
        if token != "," or not above:
            break
        clade = _new_clade()
        above[-1].clades.append(clade)
        token = tokens.next()
    if above or token not in (";", ""):
        raise tokens.unexpected(token)
    if not token:
        tokens.log.warn(kinds.NO_SEMICOLON, line=tokens.line)
    tree.root = clade


def _new_clade() -> Any:
    clade: Any = object.__new__(objects.Clade)
    clade.__dict__ = CLADE.blank | {key: [] for key in CLADE.lists}
    return clade


def _read_suffix(tokens: Tokens, token: str, clade: Any) -> str:
    """Read a clade's label, length and comments, and return the token after them."""
    label, was_quoted = "", False
    while token not in _SIGNS:
        if token[0] == "[":
            add_comment(clade, token[1:-1], NODE)
        elif not (label or was_quoted):
            label, was_quoted = unquoted(token), is_quoted(token)
        elif clade.clades and _is_wrapped(tokens, SUPPORT_LABEL, label + token):
            label += token
        else:
            label += " " + unquoted(token)
            tokens.log.warn(kinds.UNQUOTED_LABEL, label)
        token = tokens.next()
    if token == ":":
        token = _read_length(tokens, clade)
    if clade.clades and _is_support(label, was_quoted, tokens):
        add_plain_supports(clade, [new_support(one) for one in label.split("/")])
    elif clade.clades and was_quoted and (found := _ASTRAL_LABEL.fullmatch(label)):
        add_comment(clade, "&" + found[1].replace(";", ","), NODE)
    elif label:
        clade.name = label
        if was_quoted and "_" in label:
            clade._as_read = {"quoted": label}
    return token


def _is_support(label: str, was_quoted: bool, tokens: Tokens) -> bool:
    """Unless the user says, a number on an inner node is a support if it has no quotes."""
    if not SUPPORT_LABEL.fullmatch(label):
        return False
    if tokens.inner_labels:
        return tokens.inner_labels == "supports"
    if not was_quoted and not all(0 <= float(one) <= _MOST_REPLICATES for one in label.split("/")):
        tokens.log.warn(kinds.IMPOSSIBLE_SUPPORT, label, tokens.line)
    return not was_quoted


def _read_length(tokens: Tokens, clade: Any) -> str:
    text = ""
    while (token := tokens.next()) not in _SIGNS:
        if token[0] == "[":
            add_comment(clade, token[1:-1], BRANCH, before_length=not text)
        elif not text or _is_wrapped(tokens, _LENGTH, text + token):
            text += token
        else:
            raise tokens.unexpected(token)
    if _LENGTH.fullmatch(text):
        clade.branch_length = float(text)
    elif text and token:
        raise tokens.log.error(f"expected a branch length, not {text[:40]!r}", tokens.line)
    elif token and not clade.properties:
        tokens.log.warn(kinds.COLON_WITHOUT_LENGTH, clade.name or "", tokens.line)
    return token


def _is_wrapped(tokens: Tokens, number: re.Pattern[str], text: str) -> bool:
    is_wrapped = tokens.gap.startswith("\n") and bool(number.fullmatch(text))
    if is_wrapped:
        tokens.log.warn(kinds.BROKEN_NUMBER, text, tokens.line)
    return is_wrapped
