"""Finds what the schemas of phyloXML forbid. Only ``validate`` runs this, beside the reader."""

from __future__ import annotations

import dataclasses
from collections import Counter
from xml.parsers import expat

from ...phylo.schema import NAMESPACE, PHYLOGENY, SCHEMA_INSTANCE, Complex, Field
from ...phylo.values import ALL, Simple, Versions
from ...reporting.log import Kind, Log, kinds
from ...streams.xml.text import XML_NAMESPACE
from .open_elements import scoped

_TREE = Field("phylogeny", PHYLOGENY, many=True)
_ROOT = Field("phyloxml", Complex(list, children=(_TREE,)))


@dataclasses.dataclass
class _Element:
    """An open element. One that is foreign, or lies in such a one, has no ``field``."""

    field: Field | None
    scope: dict[str, str]
    line: int
    counts: Counter[str] = dataclasses.field(default_factory=Counter)
    # The place in the schema's order of the furthest child so far, and that child's name.
    rank: int = 0
    last_child: str = ""
    text: list[str] = dataclasses.field(default_factory=list)

    @property
    def kind(self) -> Complex | None:
        return None if self.field is None or self.field.is_simple else self.field.kind


class StructureChecks:
    """Goes through a document with the table of elements. It is valid if one version allows it."""

    def __init__(self, log: Log) -> None:
        self._log = log
        self._parser = expat.ParserCreate("utf-8")
        self._parser.buffer_text = True
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = lambda text: self._open[-1].text.append(text)
        self._open: list[_Element] = []
        self._own_namespace = NAMESPACE
        # The versions that allow all so far, and the last thing that ruled one out.
        self._versions, self._narrowed_by = ALL, ""
        self._ids: set[str] = set()
        self._references: list[tuple[str, int]] = []

    def feed(self, data: bytes, finished: bool) -> None:
        """Take what the reader has found to be well-formed."""
        self._parser.Parse(data, finished)
        if not finished:
            return
        for name, line in self._references:
            if name not in self._ids:
                self._log.remark(kinds.DANGLING_ID_REF, name, line, name)

    def _error(self, kind: Kind, example: str, line: int | None = None) -> None:
        self._log.remark(kind, example, line or self._parser.CurrentLineNumber)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        around = self._open[-1].scope if self._open else {"": "", "xml": XML_NAMESPACE}
        scope = scoped(around, attributes)
        prefix, _, local = name.rpartition(":")
        namespace = scope.get(prefix, prefix)
        if self._open:
            found = self._child(self._open[-1], local, namespace)
        else:
            found = self._root(local, namespace)
        self._open.append(_Element(found, scope, self._parser.CurrentLineNumber))
        if found is not None:
            self._check_attributes(self._open[-1], found, attributes)

    def _root(self, name: str, namespace: str) -> Field:
        if name != _ROOT.xml:
            self._error(kinds.WRONG_ROOT, f"<{name}>")
        if namespace != NAMESPACE:
            self._error(kinds.WRONG_ROOT_NAMESPACE, f"that is {NAMESPACE}")
        self._own_namespace = namespace
        return _TREE if name == _TREE.xml else _ROOT

    def _child(self, parent: _Element, name: str, namespace: str) -> Field | None:
        if parent.field is None:
            return None
        kind, where = parent.kind, f"<{name}> in <{parent.field.xml}>"
        is_own = namespace == self._own_namespace
        if kind and namespace and not is_own and (kind.open_ended or parent.field is _ROOT):
            found, rank = None, len(kind.children)
        elif kind and is_own and name in kind.children:
            found, rank = kind.children[name], list(kind.children).index(name)
            self._count(found, parent, where)
        else:
            self._error(kinds.MISPLACED_ELEMENT, where)
            return None
        if rank < parent.rank and parent.field is not _ROOT:
            self._error(kinds.ELEMENT_ORDER, f"{where} must come before <{parent.last_child}>")
        else:
            parent.rank, parent.last_child = rank, name
        return found

    def _count(self, child: Field, parent: _Element, where: str) -> None:
        parent.counts[child.xml] += 1
        self._narrow(child.versions, where)
        if parent.counts[child.xml] > 1:
            if child.many or child.overflow:
                self._narrow(child.repeats_in, f"a second {where}")
            else:
                self._error(kinds.SINGLE_ELEMENT_REPEATED, where)

    def _check_attributes(self, element: _Element, own: Field, given: dict[str, str]) -> None:
        known = element.kind.attributes if element.kind else {}
        for name, text in given.items():
            prefix = name.partition(":")[0]
            if name in known:
                self._narrow(known[name].versions, f"{name} on <{own.xml}>")
                self._check_value(known[name].kind, name, text, element.line)
                self._note_id(name, text.strip(), element.line)
            elif prefix != "xmlns" and element.scope.get(prefix) != SCHEMA_INSTANCE:
                self._error(kinds.MISPLACED_ATTRIBUTE, f"{name} on <{own.xml}>")

    def _note_id(self, attribute: str, name: str, line: int) -> None:
        if attribute == "id_source":
            if name in self._ids:
                self._log.remark(kinds.REPEATED_ID_SOURCE, name, line, name)
            self._ids.add(name)
        elif attribute.startswith("id_ref"):
            self._references.append((name, line))

    def _end(self, _: str) -> None:
        element = self._open.pop()
        if element.field is None:
            return
        name, kind, text = element.field.xml, element.kind, "".join(element.text)
        if kind is None:
            self._check_value(element.field.kind, name, text, element.line)
        elif kind.text:
            self._check_value(kind.text.kind, name, text, element.line)
        elif text.strip():
            self._error(kinds.MISPLACED_TEXT, f"in <{name}>", element.line)
        if kind is not None:
            self._check_counts(element, name, kind)

    def _check_counts(self, element: _Element, name: str, kind: Complex) -> None:
        """The reader reports a required element that is missing."""
        for child in kind.children.values():
            if element.counts[child.xml] < child.least:
                what = f"<{name}> needs {child.least} or more <{child.xml}>"
                self._error(kinds.TOO_FEW_CHILDREN, what, element.line)

    def _check_value(self, kind: Simple, name: str, text: str, line: int) -> None:
        what = f"{name} is {text.strip()[:40]!r}"
        versions = kind.versions_for(text) if kind.facets else ALL
        if not versions or (kind.spelling and not kind.spelling.fullmatch(text.strip())):
            self._error(kinds.DISALLOWED_VALUE, what, line)
        else:
            self._narrow(versions, what)

    def _narrow(self, versions: Versions, what: str) -> None:
        if not self._versions & versions:
            ours, theirs = (" or ".join(sorted(one)) for one in (versions, self._versions))
            detail = f"{what} needs {ours}, but {self._narrowed_by} needs {theirs}"
            self._error(kinds.MIXED_VERSIONS, detail)
        elif not self._versions <= versions:
            self._versions, self._narrowed_by = self._versions & versions, what
