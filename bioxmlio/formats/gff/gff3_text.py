"""The text of a GFF3 row."""

from __future__ import annotations

import re
from urllib.parse import quote

from ...records.features import Qualifiers, parse_target
from .rows import Row

_RESERVED = re.compile(r"[\x00-\x1f\x7f%;=&,\x85\u2028\u2029]|\A\s|\s\Z")
_NOT_IN_COLUMN = re.compile(r"[\x00-\x1f\x7f%]")
_SIGNS = bytes([*range(32), *b"%;=&,", *range(127, 256)])
_SPACED_COMMA = re.compile(" ,|, ")


def _percent(found: re.Match[str]) -> str:
    return quote(found[0], safe="")


def escaped_seqid(name: str) -> str:
    return quote(name, safe=".:^*$@!+_?-|", errors="replace").replace("~", "%7E")


def _value(key: str, value: str) -> str:
    if key == "Target" and (target := parse_target(value)):
        return _RESERVED.sub(_percent, target.name).replace(" ", "%20") + value[len(target.name) :]
    return _RESERVED.sub(_percent, value)


def row_text(seqid: str, row: Row) -> str:
    attributes = row.attributes
    source, kind = row.source, row.type
    column = ";".join([f"{key}={','.join(values)}" for key, values in attributes.items()])
    if not _is_plain(source + kind, column, attributes):
        source, kind = (_NOT_IN_COLUMN.sub(_percent, text) for text in (source, kind))
        column = ";".join(
            f"{_value('', key)}={','.join(_value(key, value) for value in values)}"
            for key, values in attributes.items()
        )
    return (
        f"{seqid}\t{source}\t{kind}\t{row.start}\t{row.end}\t{row.score}\t{row.strand}\t"
        f"{row.phase}\t{column}\n"
    )


def _is_plain(names: str, column: str, attributes: Qualifiers) -> bool:
    """Tell cheaply whether nothing needs escaping: the only signs are those that we put in."""
    text = (names + column).encode(errors="replace")
    signs = len(text) - len(text.translate(None, _SIGNS))
    if signs != len(attributes) + sum(map(len, attributes.values())) - 1:
        return False
    if " " not in column:
        return True
    if targets := attributes.get("Target"):
        if len(targets) > 1 or targets[0].count(" ") != 2 + targets[0].endswith((" +", " -")):
            return False
    return not (
        column[-1] == " " or "= " in column or " ;" in column or _SPACED_COMMA.search(column)
    )
