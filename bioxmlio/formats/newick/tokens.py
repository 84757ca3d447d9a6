"""Splits Newick and Nexus into tokens, a chunk of the file at a time."""

from __future__ import annotations

import codecs
import re

from ...reporting.errors import EMPTY_FILE, FormatError
from ...reporting.log import kinds
from ...streams.source import Input

CUT_OFF = "it is cut off"
_BRACKET = re.compile(r"[\[\]]")


def _pattern(signs: str) -> re.Pattern[str]:
    """A quote opens a label only at the start of a token."""
    word = rf"[^\s\[\]{signs}]"
    return re.compile(rf"""(\s*)([{signs}]|(?!['"]){word}+|\[[^\[\]]*\]|\S)""")


NEWICK = _pattern("(),:;")
NEXUS = _pattern("(),:;=")
_QUOTED = {
    quote: re.compile(f"{quote}[^{quote}]*(?:{quote * 2}[^{quote}]*)*{quote}(?!{quote})")
    for quote in "'\""
}
_AFTER_LABEL = re.compile(r"[\s\[(),:;=]|\Z")


def is_comment(token: str) -> bool:
    return token[:1] == "[" and len(token) > 1


def is_quoted(token: str) -> bool:
    return len(token) > 1 and token[0] in "'\""


def unquoted(token: str) -> str:
    return token[1:-1].replace(token[0] * 2, token[0]) if is_quoted(token) else token


class Tokens:
    """A token is a sign, a word, a label with its quotes, or a comment with its brackets.

    A quote or a bracket that has no partner is a token of its own.
    """

    def __init__(self, stream: Input, pattern: re.Pattern[str]) -> None:
        self.log = stream.log
        self.depth_limit = stream.options.limits.tree_depth
        self.inner_labels = stream.options.inner_labels
        self.pattern = pattern
        # The white space before the last token.
        self.gap = ""
        self.stream = stream
        # No letter takes more than four bytes.
        self._surely_short = stream.options.limits.text_bytes // 4
        self._chunks = codecs.iterdecode(stream.chunks(), "utf-8")
        self._text = ""
        self._position = 0
        self._lines_before = 0
        if not stream.head.strip():
            raise self.log.error(EMPTY_FILE, 1)

    def _read_more(self) -> bool:
        """Drop what was read, and at least double the rest, so that a long token costs no more."""
        pieces = [self._text[self._position :]]
        self.stream.check_text_size(len(pieces[0]), self.line)
        wanted = len(pieces[0])
        for chunk in self._chunks:
            pieces.append(chunk)
            wanted -= len(chunk)
            if wanted < 0:
                break
        if len(pieces) > 1:
            self._lines_before = self.line - 1
            self._text, self._position = "".join(pieces), 0
        return len(pieces) > 1

    def next(self) -> str:
        """Give nothing at the end."""
        while True:
            found = self.pattern.match(self._text, self._position)
            end = found.end() if found else None
            if found and found[2] in "['\"":
                end = self._end_of_long_token(found.start(2))
            if (end is not None and end < len(self._text)) or not self._read_more():
                break
        if not found:
            return ""
        self.gap, start = found[1], found.start(2)
        if end is None:
            end = self._end_of_unclosed(start)
        token = self._text[start:end]
        self._position = end
        if len(token) > self._surely_short:
            self.stream.check_text_size(len(token.encode()), self.line)
        return token

    def _end_of_long_token(self, start: int) -> int | None:
        if self._text[start] != "[":
            if found := _QUOTED[self._text[start]].match(self._text, start):
                return found.end() if _AFTER_LABEL.match(self._text, found.end()) else start + 1
            return None
        depth = 0
        for bracket in _BRACKET.finditer(self._text, start):
            depth += 1 if bracket[0] == "[" else -1
            if not depth:
                return bracket.end()
        return None

    def _end_of_unclosed(self, start: int) -> int:
        if self._text[start] == "[" and (end := self._text.find("]", start)) > 0:
            self.log.warn(kinds.UNCLOSED_COMMENT, line=self.line)
            return end + 1
        return start + 1

    def skip(self, pattern: re.Pattern[str]) -> bool:
        """Pass over a short stretch of text, if that is what comes next."""
        while len(self._text) - self._position < 1000 and self._read_more():
            pass
        found = pattern.match(self._text, self._position)
        self._position = found.end() if found else self._position
        return bool(found)

    def word(self) -> str:
        """Give the next token that is no comment."""
        while is_comment(token := self.next()):
            pass
        return token

    @property
    def line(self) -> int:
        return self._lines_before + self._text.count("\n", 0, self._position) + 1

    def unexpected(self, token: str) -> FormatError:
        found = f"{token[:40]!r} is out of place" if token else CUT_OFF
        if token in ("'", '"'):
            found = f"a {token} is not closed"
        elif token == "[":
            found = f"a comment is not closed, or {CUT_OFF}"
        return self.log.error(f"the tree cannot be read: {found}", self.line)
