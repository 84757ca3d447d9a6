"""Reads what stands before the root element, so that no parser ever sees a DOCTYPE."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from ..errors import FormatError
from .source import Input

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
