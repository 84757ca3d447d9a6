"""Reads phyloXML with expat, which has no limit on depth, and without recursion."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from typing import Any
from xml.parsers import expat

from ...phylo import objects
from ...phylo.schema import CLADE, ID, NAMESPACE, PHYLOGENY, Complex, Field
from ...phylo.values import ALL
from ...reporting.errors import FormatError
from ...reporting.log import kinds
from ...streams.collector import collector_paused
from ...streams.source import Input
from ...streams.xml import roots
from ...streams.xml.document import body_chunks, expect_root
from ...streams.xml.fragments import BREAKS, XHTML
from ...streams.xml.text import XML_NAMESPACE
from . import reconciled
from .building import OLD_LENGTH, Builder
from .open_elements import Namespaces, OpenElement, keep_foreign_text, scoped
from .structure import StructureChecks

_TOP = Field("phylogeny", PHYLOGENY)
# phyloXML allows a phylogeny one clade. This takes any others.
_MORE_ROOTS = Field("clade", CLADE, "more_roots", many=True)
_CHUNKS_AT_ONCE = 8  # expat goes over each but the last batch twice, to count lines
_MOST_BLANKS = 2000
_NO_CHILDREN: dict[str, Field] = {}
_is_word = re.compile(r"\S+").fullmatch


def read(stream: Input) -> Iterator[Any]:
    """Yield each phylogeny as soon as what follows it is known."""
    chunks = body_chunks(stream, expect_root(stream, roots.PHYLOXML, "phyloXML"))
    reader = _Reader(stream)
    finished = False
    while not finished:
        failure = None
        with collector_paused():
            try:
                while not (reader.ready or finished):
                    batch = list(islice(chunks, _CHUNKS_AT_ONCE))
                    finished = len(batch) < _CHUNKS_AT_ONCE
                    reader.feed(b"".join(batch), finished)
            except FormatError as error:
                failure = error
        ready, reader.ready = reader.ready, []
        yield from ready
        if failure:
            raise failure


def _pairs_in(listed: list[str]) -> Iterator[tuple[str, str]]:
    """expat lists each attribute's name and then its value."""
    each = iter(listed)
    return zip(each, each)  # noqa: B905


class _Reader:
    """Takes expat's events, and gives each tree when it is complete."""

    def __init__(self, stream: Input) -> None:
        self.log = stream.log
        self.ready: list[Any] = []
        self._depth_limit = stream.options.limits.tree_depth
        # The limit is for clades, which have a few levels around and inside them.
        self._most_frames = self._depth_limit + 8
        # The values of attributes already met, which most elements repeat.
        self._blanks: dict[Any, dict[str, Any]] = {}
        self._parser = parser = expat.ParserCreate("utf-8")
        parser.buffer_text = parser.ordered_attributes = True
        self._text: list[str] = []
        parser.CharacterDataHandler = self._text.append
        parser.StartElementHandler = self._start_root
        parser.EndElementHandler = self._end
        self._stack: list[OpenElement] = []
        # A simple element with no attributes gets a frame only if something opens inside it.
        self._leaf: Field | None = None
        # Asking makes expat go over the text again, so ask only when it is needed.
        self._line: Callable[[], int] = lambda: parser.CurrentLineNumber
        self._names = Namespaces(self.log, self._line)
        self._builder = Builder(self.log, self._line)
        self._document = self._builder.document
        self._latest: Any = None
        self._beside: list[Any] = []
        self._validating = self.log.validating
        self._root = ""
        # The number of open elements around a phylogeny, and what the innermost says it is.
        self._wrappers = 1
        self._tree_type: str | None = None
        self._structure = StructureChecks(self.log) if self._validating else None

    def feed(self, data: bytes, finished: bool) -> None:
        try:
            self._parser.Parse(data, finished)
        except expat.ExpatError as error:
            if expat.ErrorString(error.code) == expat.errors.XML_ERROR_NO_MEMORY:
                raise MemoryError from None
            cause = f"malformed or cut-off XML: {expat.ErrorString(error.code)}"
            raise self.log.recoverable(cause, error.lineno) from None
        if finished:
            self._finish()
        if self._structure and self._root not in roots.RECPHYLOXML:
            self._structure.feed(data, finished)

    def _frame(self, scope: dict[str, str]) -> OpenElement:
        """Open an element that has no phyloXML children."""
        frame = OpenElement()
        frame.scope, frame.children = scope, _NO_CHILDREN
        frame.kind = frame.notes = frame.other = None
        frame.count = 0
        self._stack.append(frame)
        if len(self._stack) > self._most_frames:
            raise self._too_deep()
        return frame

    def _too_deep(self) -> FormatError:
        cause = f"nesting is deeper than the limit of {self._depth_limit:,} levels"
        line = self._line()
        return self.log.error(f"{cause} (Limits.tree_depth)", line)

    def _start_root(self, name: str, listed: list[str]) -> None:
        attributes = dict(_pairs_in(listed))
        scope = scoped({"": NAMESPACE, "xml": XML_NAMESPACE}, attributes)
        namespace, _, local = self._names.resolve(name, scope)
        self._names.own.add(namespace)
        self._root = local
        if local == roots.ETE:
            self.log.warn(kinds.ETE_EXPORT, line=self._line())
        self._parser.StartElementHandler = self._start
        frame = self._frame(scope)
        self._document["attributes"] = []
        if local in roots.RECPHYLOXML:
            self._document[reconciled.IS_RECONCILED] = True
        if local == "phylogeny" or local in reconciled.TREE_TYPES:
            # The frame stands for the root element that this file lacks.
            self._start_any(name, listed)
        elif local not in roots.RECPHYLOXML:
            for key, text in attributes.items():
                self._names.keep_attribute(frame, key, text)
            self._document["attributes"] = frame.note().get("attributes", [])

    def _start(self, name: str, attributes: list[str]) -> None:
        """Open a usual element as cheaply as possible, and pass any other on."""
        parent = self._stack[-1]
        field = parent.children.get(name)
        text = self._text
        if (
            field is None
            or self._leaf is not None
            or not (
                field.many or (old := parent.values[field.attribute]) is None or type(old) is list
            )
            or (text and (len(text) > 1 or not text[0].isspace()))
        ):
            self._start_any(name, attributes)
            return
        if field.is_simple:
            if attributes:
                self._start_any(name, attributes)
                return
            self._leaf = field
        else:
            kind = field.kind
            if not attributes:
                self._open(field, parent.scope, kind.blank)
            elif blank := self._blanks.get((field, *attributes)):
                self._open(field, parent.scope, blank)
            elif not self._open_with_attributes(field, parent.scope, attributes):
                self._start_any(name, attributes)
                return
        text.clear()
        parent.count += 1

    def _open(self, field: Field, scope: dict[str, str], blank: dict[str, Any]) -> OpenElement:
        frame = OpenElement()
        frame.field = field
        frame.scope = scope
        frame.line = self._line() if self._validating else 0
        frame.count = 0
        frame.notes = frame.other = None
        frame.kind = kind = field.kind
        frame.children = kind.children
        frame.values = values = blank.copy()
        for key in kind.lists:
            values[key] = []
        self._stack.append(frame)
        if len(self._stack) > self._most_frames:
            raise self._too_deep()
        return frame

    def _open_with_attributes(self, field: Field, scope: dict[str, str], listed: list[str]) -> bool:
        """Give up if an attribute is not phyloXML's own, or may be meant otherwise."""
        kind = field.kind
        if not kind.attribute_names.issuperset(listed[::2]) or (kind is ID and len(listed) > 2):
            return False
        frame = self._open(field, scope, kind.blank)
        self._builder.read_attributes(frame, kind.attributes, _pairs_in(listed))
        if not (frame.notes or self._validating or self.log.repairs):
            if len(self._blanks) < _MOST_BLANKS:
                self._blanks[(field, *listed)] = frame.values.copy()
        return True

    def _start_any(self, name: str, listed: list[str]) -> None:
        attributes = dict(_pairs_in(listed))
        if self._is_markup(name, attributes):
            self._skip_markup(name)
            return
        if self._leaf is not None:
            self._frame(self._stack[-1].scope).field = self._leaf
            self._leaf = None
        parent = self._stack[-1]
        scope = scoped(parent.scope, attributes)
        field = self._child_field(parent, name, attributes, scope)
        if field is None:
            return
        parent.count += 1
        if field.is_simple:
            frame = self._frame(scope)
            frame.field = field
        else:
            frame = self._open(field, scope, field.kind.blank)
            if scope[""] not in self._names.own:
                frame.children = _NO_CHILDREN
        self._read_attributes(frame, attributes)

    def _holds_text(self, frame: OpenElement) -> bool:
        if frame.kind:
            return frame.kind.text is not None
        return frame.other is None and len(self._stack) > self._wrappers

    def _is_markup(self, name: str, attributes: dict[str, str]) -> bool:
        """Tell an element inside a text, such as <i>, from a foreign one that is kept."""
        parent = self._stack[-1]
        if self._leaf is None and not self._holds_text(parent):
            return False
        namespace = self._names.resolve(name, scoped(parent.scope, attributes)).namespace
        return namespace in self._names.own or namespace == XHTML

    def _skip_markup(self, name: str) -> None:
        """Pass over the tags up to the end of this element. Their text goes on being gathered."""
        self.log.warn(kinds.MARKUP_REMOVED, f"<{name}>", self._line())
        parser, depth = self._parser, 0

        def step(change: int, tag: str, *_: object) -> None:
            nonlocal depth
            depth += change
            if tag.rpartition(":")[2].lower() in BREAKS and self._text[-1:] != [" "]:
                self._text.append(" ")
            if not depth:
                parser.StartElementHandler, parser.EndElementHandler = self._start, self._end

        parser.StartElementHandler, parser.EndElementHandler = partial(step, 1), partial(step, -1)
        step(1, name)

    def _wrapped_field(self, name: str) -> Field | None:
        """Give the field of a clade or a phylogeny that only unknown elements lie around."""
        depth = len(self._stack)
        while (
            other := self._stack[depth - 1].other
        ) is not None and other.namespace in self._names.own:
            depth -= 1
        holder, field = self._stack[depth - 1], None
        if name == "phylogeny" and depth == self._wrappers:
            self._release()
            field = _TOP
        elif name == "clade" and holder.kind and name in holder.kind.children:
            # The clade, once it is complete, goes to the values of the element around it.
            self._stack[-1].values = holder.values
            field = self._own_field(holder, holder.kind, name)
        if field:
            self.log.warn(kinds.UNKNOWN_WRAPPER, f"<{self._stack[-1].other.tag}>", self._line())
        return field

    def _child_field(
        self, parent: OpenElement, name: str, attributes: dict[str, str], scope: dict[str, str]
    ) -> Field | None:
        """Find an element's field, or else open it as foreign."""
        namespace, prefix, local = self._names.resolve(name, scope)
        field = None
        is_own, is_at_top = namespace in self._names.own, len(self._stack) == self._wrappers
        is_reconciled = is_own and self._root in roots.RECPHYLOXML
        if is_reconciled and is_at_top and local in reconciled.TREE_TYPES:
            self._frame(scope)
            self._wrappers += 1
            self._tree_type = reconciled.TREE_TYPES[local]
            return None
        if is_own and is_at_top and local == "phylogeny":
            self._release()
            field = _TOP
        elif is_reconciled and local not in (parent.kind.children if parent.kind else ()):
            # In phyloXML, recPhyloXML's own elements are foreign.
            namespace, prefix = reconciled.NAMESPACE, ""
            attributes = {key: text for key, text in attributes.items() if key != "xmlns"}
        elif is_own and parent.kind:
            field = self._own_field(parent, parent.kind, local)
        elif is_own and parent.other is not None and local in ("clade", "phylogeny"):
            field = self._wrapped_field(local)
        if parent.other is not None:
            keep_foreign_text(parent.other, "".join(self._text))
        elif self._holds_text(parent):
            parent.note()["text before"] = parent.note().get("text before", "") + "".join(
                self._text
            )
        else:
            self._keep_stray_text(parent)
        self._text.clear()
        if field is None:
            frame = self._frame(scope)
            frame.other = objects.Other(local, namespace)
            frame.other._as_read = {"prefix": prefix, "position": parent.count, "declared": {}}
            for key, text in attributes.items():
                self._names.add_foreign_attribute(frame.other, key, text, scope)
        return field

    def _own_field(self, parent: OpenElement, kind: Complex, name: str) -> Field | None:
        field = kind.children.get(name)
        if kind is CLADE and name == OLD_LENGTH:
            return None
        if field is None:
            what = kinds.UNKNOWN_ELEMENT
        elif parent.has_room(field):
            return field
        elif kind is PHYLOGENY and field.kind is CLADE:
            what, field = (kinds.SEVERAL_ROOTS, _MORE_ROOTS)
            parent.values.setdefault(field.attribute, [])
        else:
            what, field = kinds.FIRST_ELEMENT_USED, None
        self.log.warn(what, name, self._line())
        return field

    def _keep_stray_text(self, frame: OpenElement) -> None:
        if text := "".join(self._text).strip():
            line = self._line()
            self.log.warn(kinds.TEXT_BETWEEN_ELEMENTS, repr(text[:40]), line)
            frame.note()["stray"] = frame.note().get("stray", "") + text

    def _read_attributes(self, frame: OpenElement, attributes: dict[str, str]) -> None:
        known = frame.kind.attributes if frame.kind else _NO_CHILDREN
        if self._root == roots.ETE:
            attributes = {
                key.replace("branch_length_attr", "branch_length"): text
                for key, text in attributes.items()
            }
        if frame.kind is PHYLOGENY and self._root in (roots.ETE, *roots.RECPHYLOXML):
            attributes = {"rooted": "true"} | attributes
        for key, text in attributes.items():
            field = known.get(key)
            if field is None or (field.alternative and key == "type" and "provider" in attributes):
                self._names.keep_attribute(frame, key, text)
            else:
                self._builder.read_attributes(frame, known, [(key, text)])

    def _end(self, _: str) -> None:
        text = self._text
        field = self._leaf
        if field is not None:
            self._leaf = None
            raw = text.pop() if len(text) == 1 else "".join(text)
            text.clear()
            parent = self._stack[-1]
            # One word needs neither converting nor a note on its spelling.
            if not (field.is_free_text and (raw.isidentifier() or _is_word(raw))):
                self._builder.store_simple(parent, field, raw)
            elif field.many:
                parent.values[field.attribute].append(raw)
            else:
                parent.values[field.attribute] = raw
            return
        frame = self._stack.pop()
        kind = frame.kind
        if kind is None:
            self._end_unusual(frame)
            text.clear()
            return
        if kind.text:
            raw = "".join(text)
            if frame.notes:
                raw = frame.notes.pop("text before", "") + raw
            if not (kind.text.is_free_text and _is_word(raw)):
                raw = self._builder.value(kind.text, raw, frame, "")
            frame.values[kind.text.attribute] = raw
        elif text and (not text[0].isspace() or len(text) > 1):
            self._keep_stray_text(frame)
        text.clear()
        built: Any
        if kind.is_ordinary and not (frame.notes or self._validating):
            built = object.__new__(kind.python_class)
            built.__dict__ = frame.values
        else:
            built = self._builder.built(frame, kind)
        field, parent = frame.field, self._stack[-1]
        if field.many:
            parent.values[field.attribute].append(built)
        elif field is _TOP:
            self._latest = self._finished_tree(built)
            built._as_read = objects.as_read(built) | {
                "document": self._document,
                "before": self._beside,
            }
            self._beside = []
        elif field.overflow and parent.values[field.attribute] is not None:
            parent.values[field.overflow].append(built)
            self._document["versions"] &= field.repeats_in
        else:
            parent.values[field.attribute] = built
            if field.versions is not ALL:
                self._document["versions"] &= field.versions

    def _finished_tree(self, tree: Any) -> Any:
        if others := vars(tree).pop(_MORE_ROOTS.attribute, None):
            tree.root = objects.Clade(clades=[tree.root, *others])
        if self._root in roots.RECPHYLOXML:
            tree.type = tree.type or self._tree_type
            reconciled.add_events_and_species(tree)
        return tree

    def _end_unusual(self, frame: OpenElement) -> None:
        if len(self._stack) < self._wrappers:
            self._wrappers = len(self._stack)
            self._tree_type = None
            return
        parent = self._stack[-1]
        if frame.other is None:
            notes = frame.note()
            raw = notes.pop("text before", "") + "".join(self._text)
            index = self._builder.store_simple(parent, frame.field, raw)
            if notes:
                parent.note()["around", frame.field.xml, index] = notes
            return
        keep_foreign_text(frame.other, "".join(self._text))
        if parent.other is not None:
            parent.other.children.append(frame.other)
        elif len(self._stack) == self._wrappers:
            self._beside.append(frame.other)
        elif parent.kind and parent.kind.open_ended:
            parent.values["other"].append(frame.other)
            parent.note()["count"] = 0
        else:
            parent.note().setdefault("other", []).append(frame.other)

    def _release(self) -> None:
        if self._latest is not None:
            self.ready.append(self._latest)
            self._latest = None

    def _finish(self) -> None:
        if self._latest is not None:
            self._latest._as_read["after"] = self._beside
        elif self._beside:
            self.log.warn(kinds.FOREIGN_ELEMENTS)
        self._release()
