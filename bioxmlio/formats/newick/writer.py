"""Writes Newick, NHX and Nexus.

Bio.Phylo's writer recurses, fuses a name with its support, rounds, and makes up branch lengths.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import Any

from ...errors import Log
from ...phylo.losses import report_clade, report_tree, support_of, used_fields
from ...phylo.plain_trees import (
    COMMENT_REF,
    NHX_MARK,
    NHX_PREFIX,
    as_clade,
    as_phylogeny,
    tip_label,
    walk,
)
from ...phylo.schema import EVENTS, SEQUENCE, TAXONOMY
from ...streams.target import Write

_BARE = re.compile(r"[^\s()\[\]',:;]+")
_BARE_IN_NEXUS = re.compile(r"[^\s()\[\]{}/\\,;:=*'\"`+<>-]+")
_NOT_IN_TAG = re.compile(r"[\[\]:=;(),\x00-\x1f]")


def _number(value: float) -> str:
    return repr(float(value)).removesuffix(".0")


def _is_number(text: str) -> bool:
    try:
        float(text)
    except ValueError:
        return False
    return True


class _Writer:
    def __init__(self, title: str, log: Log) -> None:
        self._title = title
        self._log = log

    def quoted(self, name: str, *, inner: bool = False) -> str:
        if not name.isprintable():
            self._log.lose("control characters in names, which became spaces", repr(name[:40]))
            name = "".join(letter if letter.isprintable() else " " for letter in name)
        bare = _BARE_IN_NEXUS if self._title == "Nexus" else _BARE
        if not name or (bare.fullmatch(name) and not (inner and _is_number(name))):
            return name
        return "'" + name.replace("'", "''") + "'"

    def text(self, tree: Any) -> str:
        pieces = []
        pending: list[Any] = [tree.root]
        while pending:
            item = pending.pop()
            if isinstance(item, str):
                pieces.append(item)
            elif item is not None:
                clade = as_clade(item)
                pending.append(self._suffix(clade))
                if clade.clades:
                    pieces.append("(")
                    pending.append(")")
                    pending += [one for child in reversed(clade.clades) for one in (child, ",")][
                        :-1
                    ]
        return "".join(pieces) + ";"

    def _suffix(self, clade: Any) -> str:
        inner = bool(clade.clades)
        label = self.quoted(str(clade.name or "") if inner else tip_label(clade), inner=inner)
        support = support_of(clade, self._title, self._log)
        held = {"confidence"}
        tags = []
        if self._title == "NHX":
            tags = self._tags(clade, held)
            if support is not None:
                tags.append(("B", _number(support)))
        elif support is not None and inner and not label:
            label = _number(support)
        elif support is not None:
            kind = f"the confidence of a named clade or a tip, which needs NHX, not {self._title}"
            self._log.lose(kind, f"{label} {_number(support)}")
        if clade.branch_length is not None:
            label += ":" + _number(clade.branch_length)
        own = [one for one in clade.properties if one.ref == COMMENT_REF and "]" not in one.value]
        label += "".join(f"[{' '.join(one.value.splitlines())}]" for one in own)
        if self._title == "NHX":
            tagged = [one for one in clade.properties if str(one.ref).startswith(NHX_PREFIX)]
            tags += [(one.ref[len(NHX_PREFIX) :], one.value) for one in tagged]
            own += tagged
        if len(own) == len(clade.properties):
            held.add("property")
        report_clade(clade, held, self._title, self._log)
        fields = [f":{self._tag_text(tag)}={self._tag_text(value)}" for tag, value in tags]
        return label + (f"[{NHX_MARK}{''.join(fields)}]" if fields else "")

    def _tag_text(self, text: str) -> str:
        if _NOT_IN_TAG.search(text):
            self._log.lose(
                "punctuation that NHX does not allow in a tag, which became _", text[:40]
            )
        return _NOT_IN_TAG.sub("_", text)

    @staticmethod
    def _tags(clade: Any, held: set[str]) -> list[tuple[str, str]]:
        """Give a clade's NHX tags, and add to ``held`` each element that they state in full."""
        tags = []
        for taxonomy in clade.taxonomies[:1]:
            tags += [
                ("S", taxonomy.scientific_name or taxonomy.code),
                ("T", taxonomy.id and taxonomy.id.value),
            ]
            rest = used_fields(TAXONOMY, taxonomy).keys() - {
                "id",
                "scientific_name" if taxonomy.scientific_name else "code",
            }
            if (
                not rest
                and len(clade.taxonomies) == 1
                and not (taxonomy.id and taxonomy.id.provider)
            ):
                held.add("taxonomy")
        for sequence in clade.sequences[:1]:
            accession = sequence.accession
            tags += [("GN", sequence.name), ("AC", accession and accession.value)]
            rest = used_fields(SEQUENCE, sequence).keys() - {"name", "accession"}
            if (
                not rest
                and len(clade.sequences) == 1
                and not (accession and accession.source != "unknown")
            ):
                held.add("sequence")
        if clade.events is not None:
            events = clade.events
            tags.append(("D", "Y" if events.duplications else "N" if events.speciations else None))
            if used_fields(EVENTS, events) in ({"duplications": 1}, {"speciations": 1}):
                held.add("events")
        return [(tag, str(value)) for tag, value in tags if value]


def write_newick(title: str, trees: Iterable[Any], out: Write, log: Log) -> Iterator[int]:
    """``title`` is "Newick" or "NHX"."""
    writer = _Writer(title, log)
    for tree in map(as_phylogeny, trees):
        out(writer.text(tree) + "\n")
        report_tree(tree, (), title, log)
        yield 0


def write_nexus(trees: Iterable[Any], out: Write, log: Log) -> Iterator[int]:
    writer = _Writer("Nexus", log)
    taxa: dict[str, None] = {}
    lines = []
    for number, tree in enumerate(map(as_phylogeny, trees), 1):
        tips = (tip_label(as_clade(clade)) for clade in walk(tree.root) if not clade.clades)
        taxa.update(dict.fromkeys(filter(None, tips)))
        name = writer.quoted(str(tree.name or f"tree{number}"))
        lines.append(f"  Tree {name} = [&{'R' if tree.rooted else 'U'}] {writer.text(tree)}\n")
        report_tree(tree, ("name", "rooted"), "Nexus", log)
        yield 0
    labels = " ".join(_Writer("Nexus", Log()).quoted(name) for name in taxa)
    out(f"#NEXUS\nBegin Taxa;\n  Dimensions NTax={len(taxa)};\n  TaxLabels {labels};\nEnd;\n")
    out(f"Begin Trees;\n{''.join(lines)}End;\n")
