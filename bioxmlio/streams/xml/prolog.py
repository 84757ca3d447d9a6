"""What a DOCTYPE would do. We read it and replace its entities, so that no parser sees it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from html.entities import html5

from ...reporting.errors import FormatError
from ...reporting.log import Log, kinds
from ..source import Input

_QUOTED = rb""""[^"]*"|'[^']*'"""
_MISCELLANY = re.compile(rb"\s+|<!--.*?-->|<\?.*?\?>", re.DOTALL)
_DOCTYPE_START = re.compile(rb"<!DOCTYPE(?:[^\[>\"']|" + _QUOTED + rb")*([\[>])", re.IGNORECASE)
_SUBSET_ITEM = re.compile(rb"%[^;\s]+;|<![A-Z](?:[^>\"']|" + _QUOTED + rb")*>")
_SUBSET_END = re.compile(rb"\]\s*>")
_ENTITY = re.compile(rb"<!ENTITY\s+([^\s%]+)\s+(" + _QUOTED + rb")?")
# Only a default is quoted there. The list may be the value of a parameter entity.
_ATTRIBUTE_DEFAULT = re.compile(rb"<!ATTLIST[^<>\"']*[\"']")
_ROOT = re.compile(rb"<([A-Za-z_\x80-\xff][^\s<>/]*)[\s>/]")
MOST_BYTES = 1 << 22
# ISO 8879 "Greek Letters", which old FlyBase files use undeclared: &agr; is α, &Agr; is Α.
_GREEK_STEMS = "a b g d e z ee th i k l m n x o p r sf s t u ph kh ps oh"
_GREEK = dict(zip(_GREEK_STEMS.split(), "αβγδεζηθικλμνξοπρςστυφχψω", strict=True))
_WELL_KNOWN = {
    **html5,
    **{f"{stem}gr;": letter for stem, letter in _GREEK.items()},
    **{f"{stem.upper()}gr;": letter.upper() for stem, letter in _GREEK.items()},
}
_REFERENCE = rb"&(?!(?:amp|lt|gt|quot|apos);)([A-Za-z_\x80-\xff][\w.:\x80-\xff-]{0,63});"
_NESTED_REFERENCE = re.compile(_REFERENCE)
_TOKEN = re.compile(rb"<!--|<!\[CDATA\[|" + _REFERENCE + rb"|</(?:[biu]|em|strong|sub|sup)> ")
# A pattern finds these two bytes twice as fast as ``in`` does.
_SPACED_TAG = re.compile(rb"> ")
_CHARACTER = re.compile(rb"&#([0-9]{1,7}|x[0-9A-Fa-f]{1,6});")
_BARE_SIGN = re.compile(rb"&(?![#\w.:\x80-\xff-]+;)|<(?![/A-Za-z_!?])")
_CLOSERS = {b"<!--": b"-->", b"<![CDATA[": b"]]>"}
_MOST_NESTING = 40


@dataclass
class Prolog:
    """What is needed from the text before the root element."""

    root: str | None = None  # the root's name, without its prefix
    end: int = 0
    line: int = 1  # where it ends
    # The value is None for an external entity.
    entities: dict[bytes, bytes | None] = field(default_factory=dict)
    attribute_defaults: list[tuple[str, int]] = field(default_factory=list)
    late_declaration: bool = False
    skipped_text: bool = False


def read_prolog(stream: Input) -> Prolog:
    while True:
        prolog = _scan(stream.head, stream.log.recover)
        size = len(stream.head)
        may_be_xml = stream.log.recover or stream.head[prolog.end : prolog.end + 1] in b"<%]"
        if prolog.root or not may_be_xml or size >= MOST_BYTES or not stream.look_ahead(4 * size):
            return prolog


def no_root(stream: Input, prolog: Prolog, cause: str) -> FormatError:
    """Give the error for a file in which no root element was found."""
    is_later = not stream.log.recover and _scan(stream.head, skip_text=True).root
    hint = "; recover=True skips text before the XML" if is_later else ""
    return stream.log.error(cause + hint, prolog.line)


def _scan(data: bytes, skip_text: bool) -> Prolog:
    prolog = Prolog()
    in_subset = False
    while True:
        position = prolog.end
        if found := _MISCELLANY.match(data, position):
            prolog.late_declaration |= position > 0 and found[0].startswith(b"<?xml ")
        elif in_subset:
            if found := _SUBSET_END.match(data, position):
                in_subset = False
            elif not (found := _SUBSET_ITEM.match(data, position)):
                return prolog
            elif entity := _ENTITY.match(found[0]):
                prolog.entities.setdefault(entity[1], entity[2][1:-1] if entity[2] else None)
            elif _ATTRIBUTE_DEFAULT.search(found[0]):
                declaration = " ".join(found[0].decode(errors="replace").split())
                prolog.attribute_defaults.append((declaration, prolog.line))
        elif found := _DOCTYPE_START.match(data, position):
            in_subset = found[1] == b"["
        elif found := _ROOT.match(data, position):
            prolog.root = found[1].decode(errors="replace").rpartition(":")[2]
            return prolog
        elif skip_text and not prolog.skipped_text and (skip := data.find(b"<?xml", position)) > 0:
            prolog.skipped_text = True
            prolog.end = skip
            prolog.line += data.count(b"\n", position, skip)
            continue
        else:
            return prolog
        prolog.end = found.end()
        prolog.line += found[0].count(b"\n")


class Entities:
    """The entities of one document, and how much they have added to it."""

    def __init__(self, declared: dict[bytes, bytes | None], limit: int, log: Log) -> None:
        self._declared = declared
        self._limit = limit
        self._log = log
        self._values: dict[bytes, bytes] = {}
        self._added = 0
        self._closer = b""

    def replace(self, chunk: bytes, line: int) -> bytes:
        """Rewrite a chunk that ends between tokens. Comments and CDATA stay as they are."""
        if not (self._closer or b"&" in chunk or b"!" in chunk or _SPACED_TAG.search(chunk)):
            return chunk
        return b"".join(self._pieces(chunk, line))

    def _pieces(self, chunk: bytes, line: int) -> Iterator[bytes]:
        done = position = 0
        while True:
            if self._closer:
                position = chunk.find(self._closer, position)
                if position < 0:
                    break
                self._closer = b""
            found = _TOKEN.search(chunk, position)
            if not found:
                break
            position = found.end()
            if found[0] in _CLOSERS:
                self._closer = _CLOSERS[found[0]]
                continue
            line += chunk.count(b"\n", done, position)
            yield chunk[done : found.start()]
            if found[1]:
                yield self._counted(found[1], (), line)
            else:
                # The parser would take the space in "<i>D.</i> <i>erecta</i>" for layout.
                yield found[0][:-1] + b"&#32;"
            done = position
        yield chunk[done:]

    def _counted(self, name: bytes, within: tuple[bytes, ...], line: int) -> bytes:
        value = self._value(name, within, line)
        if name in self._declared:
            self._added += len(value) + 1
            if self._added > self._limit:
                raise self._log.error(
                    f"entity &{name.decode()}; takes entity expansion over the limit of "
                    f"{self._limit:,} bytes (Limits.entity_bytes)",
                    line,
                )
        return value

    def _value(self, name: bytes, within: tuple[bytes, ...], line: int) -> bytes:
        shown = f"&{name.decode()};"
        if name not in self._declared:
            text = _WELL_KNOWN.get(shown[1:])
            if text is None:
                self._log.fail(kinds.UNDECLARED_ENTITY, shown, line)
                return b"&amp;" + name + b";"
            self._log.warn(kinds.REPLACED_ENTITY, f"{shown} is {text}", line)
            return "".join(f"&#{ord(letter)};" for letter in text).encode()
        if name not in self._values:
            literal = self._declared[name]
            if literal is None:
                self._log.fail(kinds.EXTERNAL_ENTITY, shown, line)
                return b"&amp;" + name + b";"
            if name in within or len(within) > _MOST_NESTING:
                raise self._log.error(f"entity {shown} contains itself, or nests too deep", line)
            literal = _as_declared(literal)
            if b"<" in literal:
                literal = literal.replace(b"\n", b" ")
            else:
                for sign in b"\n\"'":
                    literal = literal.replace(bytes([sign]), b"&#%d;" % sign)
            self._values[name] = _NESTED_REFERENCE.sub(
                lambda found: self._counted(found[1], (*within, name), line), literal
            )
        return self._values[name]


def _as_declared(literal: bytes) -> bytes:
    """XML replaces character references where an entity is declared, and reads the result again.

    So "&#38;agr;" is the entity &agr;. Only those for & and < make a difference.
    """

    def character(found: re.Match[bytes]) -> bytes:
        number = int(found[1][1:], 16) if found[1].startswith(b"x") else int(found[1])
        return bytes([number]) if number in (ord("&"), ord("<")) else found[0]

    replaced = _CHARACTER.sub(character, literal)
    if replaced == literal:
        return literal
    return _BARE_SIGN.sub(lambda sign: b"&#%d;" % ord(sign[0]), replaced)
