"""Safe, streaming XML input."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterator
from copy import copy
from operator import attrgetter
from typing import Any, TypeGuard

from lxml import etree

from ...reporting.errors import EMPTY_FILE
from ...reporting.log import kinds
from ..options import PARSER_DEPTH
from ..source import CHUNK_BYTES, Input
from .lines import Lines, Parser, line_of
from .mending import mend
from .prolog import Entities, Prolog, no_root, read_prolog
from .shortcuts import SHORTCUT_DEPTH, Feeder, Shortcut
from .text import UNDECLARED

Element = etree._Element
# Comments and instructions are removed, or dealt with first, so a tag is a string.
tag_of: Callable[[Element], str] = attrgetter("tag")
_LONGEST_TOKEN = 80
# A search for nesting takes time for each level, so a short one comes first.
_USUAL_DEPTH = 8
_POSITION = re.compile(r",? line \d+, column \d+.*", re.DOTALL)
# The text of an element, or the value of an attribute.
_TEXT = re.compile(rb"""(?<=>)[^<]+|(?<==")[^"<]+|(?<==')[^'<]+""")
_PARSING: dict[str, Any] = {
    "encoding": "utf-8",
    "resolve_entities": False,
    "load_dtd": False,
    "no_network": True,
    "huge_tree": True,
    "collect_ids": False,
    "remove_comments": True,
    "remove_blank_text": True,
}


def is_instruction(element: Element) -> TypeGuard[etree._ProcessingInstruction]:
    return type(element) is etree._ProcessingInstruction


def expect_root(stream: Input, roots: Collection[str], title: str) -> Prolog:
    prolog = read_prolog(stream)
    if not stream.head.strip():
        raise stream.log.error(EMPTY_FILE, 1)
    if prolog.root is None:
        rest = stream.head[prolog.end : prolog.end + 40].decode(errors="replace")
        found = f"found {rest!r}" if rest else "the file ends"
        raise no_root(stream, prolog, f"expected the root element of {title}, but {found}")
    if prolog.root not in roots:
        what = "an HTML page" if prolog.root.lower() == "html" else f"a <{prolog.root}> document"
        raise stream.log.error(f"this is {what}, not {title}", prolog.line)
    return prolog


def body_chunks(stream: Input, prolog: Prolog) -> Iterator[bytes]:
    """Yield the document from its root on: no DTD, no named entities, the same line numbers."""
    log = stream.log
    if prolog.skipped_text:
        log.warn(kinds.TEXT_BEFORE_XML, line=1)
    elif prolog.late_declaration:
        log.warn(kinds.LATE_DECLARATION, line=1)
    for declaration, line in prolog.attribute_defaults:
        log.warn(kinds.DOCTYPE_DEFAULTS, declaration, line)
    chunks = _without_entities(stream, prolog)
    if not log.recover:
        return chunks
    return _in_chunks(mend(b"".join(chunks), log))


def _in_chunks(data: bytes) -> Iterator[bytes]:
    start = 0
    while start < len(data):
        end = data.find(b"<", start + CHUNK_BYTES)
        yield data[start : end if end > 0 else None]
        start = end if end > 0 else len(data)


def _without_entities(stream: Input, prolog: Prolog) -> Iterator[bytes]:
    entities = Entities(prolog.entities, stream.options.limits.entity_bytes, stream.log)
    pending = b"\n" * (prolog.line - 1)
    line = 1
    text_size = 0
    for chunk in stream.chunks(prolog.end):
        first_tag = chunk.find(b"<")
        text_size += len(chunk) if first_tag < 0 else first_tag
        stream.check_text_size(text_size, line)
        if first_tag >= 0:
            text_size = len(chunk) - chunk.rfind(b">") - 1
        chunk = pending + chunk
        stream.check_texts(chunk, _TEXT, line)
        cut = _token_boundary(chunk)
        chunk, pending = chunk[:cut], chunk[cut:]
        yield entities.replace(chunk, line)
        line += chunk.count(b"\n")
    yield entities.replace(pending, line)


def _token_boundary(chunk: bytes) -> int:
    """Find a late place that splits no entity, and no mark of a comment or CDATA."""
    tail = max(len(chunk) - _LONGEST_TOKEN, 0)
    opener = max(chunk.rfind(b"<", tail), chunk.rfind(b"&", tail))
    cut = opener if opener >= 0 else len(chunk)
    return (
        cut - 2 if chunk.endswith((b"-", b"]")) and opener < 0 and b">" not in chunk[-3:] else cut
    )


class Document:
    """Hands out the root's children as they are completed, and frees them afterwards."""

    def __init__(self, stream: Input, roots: Collection[str], title: str) -> None:
        self.log = stream.log
        self.depth_limit = min(stream.options.limits.depth, PARSER_DEPTH)
        prolog = expect_root(stream, roots, title)
        self.has_namespaces = False
        self._has_inner_instructions = False
        self._chunks = body_chunks(stream, prolog)
        self._finished = False
        self._feeder: Feeder | None = None
        self._too_deep = etree.XPath("/".join("*" * max(self.depth_limit - 1, 1)))
        self._is_deep = etree.XPath("/".join("*" * min(max(self.depth_limit - 1, 1), _USUAL_DEPTH)))
        self._parser = Parser(events=("pi", "start-ns"), **_PARSING)
        self._lines = self._parser.lines = Lines()
        # An event for this instruction leads to the root, at no cost for each element.
        self._parser.feed(b"<?start?>")
        anchor = root = None
        while root is None:
            anchor = self._advance(anchor)
            root = None if anchor is None else anchor.getroottree().getroot()
        self.root: Element = root

    def use(self, shortcut: Shortcut) -> None:
        """Try these on the text still to come. Then ask ``run_of`` about each element they name."""
        if self.depth_limit >= SHORTCUT_DEPTH and None not in self.root.nsmap:
            mask = copy(self._lines.mask)
            self._feeder = Feeder(shortcut, self.root, self._lines, mask, self._feed)

    def run_of(self, element: Element) -> list[Any] | None:
        """Give what a shortcut read, if an element only stands for that."""
        return self._feeder.runs.pop(element, None) if self._feeder else None

    def _feed(self, data: bytes) -> None:
        self._lines.add(data)
        self._parser.feed(data)

    def _advance(self, anchor: Element | None) -> Element | None:
        chunk = next(self._chunks, None)
        self._lines.begin_turn()
        try:
            if chunk is not None:
                (self._feeder.feed if self._feeder else self._feed)(chunk)
            else:
                if self._feeder:
                    self._feeder.flush()
                self._finished = True
                self._parser.close()
        except etree.XMLSyntaxError as error:
            self._reject(error)
        for event, value in self._parser.read_events():
            if event == "start-ns":
                self.has_namespaces = True
            elif anchor is None:
                anchor = value
            elif (above := value.getparent()) is not None and above.getparent() is not None:
                self._has_inner_instructions = True
        if not self.has_namespaces and len(self._parser.feed_error_log):
            self.has_namespaces = True
        self._lines.has_namespaces = self.has_namespaces
        return anchor

    def _reject(self, error: Any) -> None:
        """Raise, unless the only fault is in namespace declarations."""
        entries = list(self._parser.feed_error_log.filter_from_errors())
        fatal = [entry for entry in entries if entry.domain != etree.ErrorDomains.NAMESPACE]
        if etree.ErrorTypes.ERR_NO_MEMORY in (error.code, *(entry.type for entry in entries)):
            raise MemoryError from None
        if entries and not fatal and self._finished:
            self.log.warn(kinds.WRONG_NAMESPACE, entries[0].message.strip(), entries[0].line)
            return
        message, line = (fatal[0].message, fatal[0].line) if fatal else (str(error), error.lineno)
        if "depth" in message:
            raise self._depth_error(line) from None
        cause = f"malformed or cut-off XML: {_POSITION.sub('', message).strip()}"
        raise self.log.recoverable(cause, line or 1) from None

    def _depth_error(self, line: int | None) -> Exception:
        cause = f"nesting is deeper than the limit of {self.depth_limit} levels (Limits.depth)"
        return self.log.error(cause, line)

    def check_depth(self, element: Element) -> None:
        """Refuse a child of the root that nests too deep. Call it before descending."""
        if self._is_deep(element) and (found := self._too_deep(element)):
            raise self._depth_error(line_of(found[0]))

    def children(
        self, in_parts: Collection[str] = (), *, empties: bool = False
    ) -> Iterator[tuple[Element, bool]]:
        """Yield each child of the root, and whether it is complete.

        An element named in ``in_parts`` is also yielded while it grows. All its children but
        the last are then complete, and the caller removes those it has used. With ``empties``,
        the caller must not keep an element, for it is emptied afterwards.
        """
        root = self.root
        while True:
            ready = len(root) if self._finished else max(len(root) - 1, 0)
            for child in root[:ready]:
                if type(child) is etree._ProcessingInstruction:
                    if child.target == "bioxmlio":
                        yield child, True
                    continue
                if self._has_inner_instructions:
                    etree.strip_tags(child, etree.PI)
                yield child, True
            if self._finished:
                self._lines.begin_turn()
            if ready or self._finished:
                self._lines.forget_earlier_turns()
            if empties:
                # To remove a whole element that has namespaces, lxml takes the square of its size.
                for child in root[:ready]:
                    child.clear()
            del root[:ready]
            if self._finished:
                self._feeder = None  # It refers back to this object.
                return
            simple = not (self.has_namespaces or self._has_inner_instructions)
            if simple and len(root) and root[0].tag in in_parts:
                yield root[0], False
            self._advance(root)

    def whole(self) -> Element:
        while not self._finished:
            self._advance(self.root)
        etree.strip_tags(self.root, etree.PI)
        return self.root


class PieceParser:
    """Parses the few elements that a shortcut has no pattern for."""

    def __init__(self) -> None:
        self._parser = etree.XMLParser(**_PARSING)
        # A piece lies a few levels below the root.
        self._too_deep = etree.XPath("/".join("*" * (SHORTCUT_DEPTH // 2)))

    def parent_of(self, piece: str) -> Element | None:
        """Give an element that holds them, unless they need the document around them."""
        if "xmlns" in piece or "<?" in piece:
            return None
        data = f"<piece>{piece}</piece>".encode("latin-1")
        try:
            parent: Element = etree.fromstring(data, self._parser)
        except etree.XMLSyntaxError:
            return None
        return None if self._too_deep(parent) else parent


def split_name(name: str) -> tuple[str, str]:
    """Split lxml's name into namespace and local name. An undeclared prefix gets a namespace."""
    if name[0] == "{":
        namespace, _, local = name[1:].rpartition("}")
        return namespace, local
    prefix, _, local = name.rpartition(":")
    return (UNDECLARED + prefix if prefix else ""), local


def drop_namespaces(top: Element, is_own: Callable[[str], bool], *, deep: bool = True) -> None:
    """Rename the elements and attributes of a format's own namespaces to their local names."""
    for element in top.iter("*") if deep else [top]:
        namespace, local = split_name(tag_of(element))
        if namespace and is_own(namespace) and is_xml_name(local):
            element.tag = local
        items = [(*split_name(name), value) for name, value in element.items()]
        if any(namespace and is_own(namespace) for namespace, _, _ in items):
            element.attrib.clear()
            for namespace, local, value in items:
                foreign = namespace and not is_own(namespace)
                if is_xml_name(local):
                    element.set(f"{{{namespace}}}{local}" if foreign else local, value)


def is_xml_name(name: str) -> bool:
    return bool(name) and (name[0].isalpha() or name[0] == "_") and ":" not in name
