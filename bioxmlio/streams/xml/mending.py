"""Makes malformed XML well-formed for ``recover``, keeping every line where it was."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass
from difflib import SequenceMatcher

from ...reporting.log import Kind, Log, kinds
from .text import ILLEGAL

_NAME = r"[A-Za-z_][A-Za-z0-9_.-]*(?::[A-Za-z_][A-Za-z0-9_.-]*)?"
_TOKEN = re.compile(
    rf"(?P<comment><!--.*?(?:-->|\Z))|(?P<cdata><!\[CDATA\[.*?(?:\]\]>|\Z))"
    rf"|(?P<instruction><\?{_NAME}\s[^<]*?\?>)|</(?P<end>{_NAME})\s*>"
    rf"|<(?P<start>{_NAME})(?P<inside>(?:\s(?:[^<>\"]|\"[^\"<]*\")*?|\s[^<>]*?)?)(?P<empty>/?)>"
    r"|(?P<cut><[^<>]*\Z)|(?P<text><?[^<]*)",
    re.DOTALL,
)
_ATTRIBUTE = re.compile(rf"""({_NAME})\s*=\s*(?:"([^"]*)"|'([^']*)'|["']?([^\s"']*)["']?)""")
_AMPERSAND = re.compile(r"&(?:(?:amp|lt|gt|quot|apos);|#([0-9]{1,7}|x[0-9a-fA-F]{1,6});)?")


@dataclass
class _Open:
    """An element whose end tag has not come yet."""

    name: str
    line: int
    index: int
    has_text: bool = False
    has_children: bool = False
    # Where the end tag most likely belongs if it proves to be missing.
    likely_end: int | None = None


class _Mender:
    """Copies a document token by token, and repairs each."""

    def __init__(self, log: Log) -> None:
        self.log = log
        self.line = 1
        self.output: list[str] = []
        self.stack: list[_Open] = []
        self.open_names: Counter[str] = Counter()

    def note(self, kind: Kind, example: str, line: int | None = None) -> None:
        self.log.fail(kind, example, line or self.line)

    def run(self, text: str) -> str:
        started = False
        for token in _TOKEN.finditer(text):
            raw = token[0]
            if started and not self.stack:
                if raw.strip() and not token["comment"]:
                    self.note(kinds.XML_AFTER_ROOT, repr(raw.strip()[:40]))
                    break
            elif token["start"]:
                started = True
                self.start(token)
            elif token["end"]:
                self.end(token["end"])
                self.output.append("\n" * raw.count("\n"))
            elif token["instruction"] and not raw.lower().startswith("<?xml"):
                self.output.append(ILLEGAL.sub("\ufffd", raw))
            elif token["cdata"]:
                inside = raw[9:].removesuffix("]]>")
                self.text(inside.replace("&", "&amp;").replace("<", "&lt;"))
            elif token["text"] is not None:
                self.text(raw)
            else:
                self.output.append("\n" * raw.count("\n"))
            self.line += raw.count("\n")
        self.finish()
        return "".join(self.output)

    def escaped(self, text: str) -> str:
        mended = ILLEGAL.sub("\ufffd", _AMPERSAND.sub(_reference, text)).replace("<", "&lt;")
        if mended != text:
            self.note(kinds.XML_STRAY_CHARACTER, repr(text.strip()[:60]))
        return mended.replace("]]>", "]]&gt;")

    def text(self, raw: str) -> None:
        if self.stack and raw.strip():
            self.stack[-1].has_text = True
        self.output.append(self.escaped(raw))

    def start(self, token: re.Match[str]) -> None:
        name, inside = token["start"], token["inside"]
        attributes: dict[str, str] = {}
        sound = not _ATTRIBUTE.sub("", inside).strip()
        for found in _ATTRIBUTE.finditer(inside):
            sound = sound and found[4] is None and found[1] not in attributes
            value = self.escaped(found[2] or found[3] or found[4] or "")
            attributes.setdefault(found[1], value.replace('"', "&quot;").replace("\n", " "))
        if not sound:
            self.note(kinds.XML_BAD_ATTRIBUTES, token[0][:80])
        if self.stack:
            parent = self.stack[-1]
            ends_parent = parent.name == name or (parent.has_text and not parent.has_children)
            if parent.likely_end is None and ends_parent:
                parent.likely_end = len(self.output)
                self.output.append("")
            parent.has_children = True
        if not token["empty"]:
            self.stack.append(_Open(name, self.line, len(self.output)))
            self.open_names[name] += 1
        written = "".join(f' {key}="{value}"' for key, value in attributes.items())
        self.output.append(f"<{name}{written}{token['empty']}>" + "\n" * inside.count("\n"))

    def end(self, name: str) -> None:
        if self.open_names[name]:
            while self.stack[-1].name != name:
                unclosed = self.stack[-1]
                self.note(kinds.XML_MISSING_END_TAG, f"</{unclosed.name}>", unclosed.line)
                self.close(unclosed.likely_end)
            self.close()
        elif self.stack and _alike(name, self.stack[-1].name):
            self.note(kinds.XML_WRONG_END_TAG, f"</{name}> closes <{self.stack[-1].name}>")
            self.close()
        else:
            self.note(kinds.XML_STRAY_END_TAG, f"</{name}>")

    def close(self, index: int | None = None) -> None:
        name = self.stack.pop().name
        self.open_names[name] -= 1
        if index is None:
            self.output.append(f"</{name}>")
        else:
            self.output[index] += f"</{name}>"

    def finish(self) -> None:
        if not self.stack:
            return
        self.note(kinds.XML_CUT_OFF, f"it ends inside <{self.stack[-1].name}>")
        if len(self.stack) > 1 and not self.stack[-1].has_children:
            # Half a number would pass for a coordinate.
            del self.output[self.stack.pop().index :]
        while self.stack:
            self.close()


def _alike(first: str, second: str) -> bool:
    first, second = first.lower(), second.lower()
    return first in second or second in first or SequenceMatcher(None, first, second).ratio() > 0.7


def _reference(found: re.Match[str]) -> str:
    if not found[1]:
        return "&amp;" if found[0] == "&" else found[0]
    code = int(found[1][1:], 16) if found[1][0] == "x" else int(found[1])
    return found[0] if code <= 0x10FFFF and not ILLEGAL.match(chr(code)) else "\ufffd"


def mend(data: bytes, log: Log) -> bytes:
    return _Mender(log).run(data.decode()).encode()
