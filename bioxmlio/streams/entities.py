"""Replaces named entities, within a limit, before the parser meets them."""

from __future__ import annotations

import re
from collections.abc import Iterator
from html.entities import html5

from ..errors import Log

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
                    f"{self._limit:,} bytes (entity_bytes, --max-entity-bytes)",
                    line,
                )
        return value

    def _value(self, name: bytes, within: tuple[bytes, ...], line: int) -> bytes:
        shown = f"&{name.decode()};"
        if name not in self._declared:
            text = _WELL_KNOWN.get(shown[1:])
            if text is None:
                self._log.fail("an entity is not declared", shown, line)
                return b"&amp;" + name + b";"
            self._log.warn("an undeclared entity was replaced", f"{shown} is {text}", line)
            return "".join(f"&#{ord(letter)};" for letter in text).encode()
        if name not in self._values:
            literal = self._declared[name]
            if literal is None:
                self._log.fail("an external entity is never read", shown, line)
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
