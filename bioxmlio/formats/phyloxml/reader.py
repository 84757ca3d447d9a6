"""Reads phyloXML with expat, which has no limit on depth, and without recursion."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import Any
from xml.parsers import expat

from ...collector import collector_paused
from ...errors import FormatError
from ...phylo import objects
from ...phylo.schema import NAMESPACE, PHYLOGENY, Complex, Field
from ...phylo.values import ALL, BOOLEAN, DATE_TIME, INTEGER, POSITION
from ...streams.numbers import whole_number
from ...streams.source import Input
from ...streams.xml_in import body_chunks, expect_root, is_xml_name
from ...streams.xml_text import UNDECLARED, XML_NAMESPACE
from .checks import Checks

ROOTS = ("phyloxml",)
_TOP = Field("phylogeny", PHYLOGENY)
_CHUNKS_AT_ONCE = 8  # expat goes over each but the last batch twice, to count lines
_MOST_BLANKS = 2000
_RESERVED_NAMESPACES = (XML_NAMESPACE, "http://www.w3.org/2000/xmlns/")
_NO_CHILDREN: dict[str, Field] = {}


def read_trees(stream: Input) -> Iterator[Any]:
    """Yield each phylogeny as soon as what follows it is known."""
    chunks = body_chunks(stream, expect_root(stream, ROOTS, "phyloXML"))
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


class _Frame:
    """An open element. It is complex, simple (``kind`` is None) or foreign (``other``)."""

    __slots__ = ("children", "count", "field", "kind", "line", "notes", "other", "scope", "values")

    children: dict[str, Field]
    count: int  # of its phyloXML children so far
    field: Field
    kind: Complex | None
    line: int
    notes: dict[Any, Any] | None
    other: Any
    scope: dict[str, str]
    values: dict[str, Any]

    def note(self) -> dict[Any, Any]:
        if self.notes is None:
            self.notes = {}
        return self.notes


class _Reader:
    def __init__(self, stream: Input) -> None:
        self.log = stream.log
        self.ready: list[Any] = []
        self._depth_limit = stream.options.limits.tree_depth
        # The limit is for clades, which have a few levels around and inside them.
        self._most_frames = self._depth_limit + 8
        # The values of attributes already met, which most elements repeat.
        self._blanks: dict[Any, dict[str, Any]] = {}
        self._parser = parser = expat.ParserCreate("utf-8")
        parser.buffer_text = True
        self._text: list[str] = []
        parser.CharacterDataHandler = self._text.append
        parser.StartElementHandler = self._start_root
        parser.EndElementHandler = self._end
        self._stack: list[_Frame] = []
        # A simple element with no attributes gets a frame only if something opens inside it.
        self._leaf: Field | None = None
        self._own = {NAMESPACE, ""}
        self._document: dict[str, Any] = {"versions": ALL}
        self._latest: Any = None
        self._beside: list[Any] = []
        self._checks = Checks(self.log)
        self._validating = self.log.validating

    def feed(self, data: bytes, finished: bool) -> None:
        try:
            self._parser.Parse(data, finished)
        except expat.ExpatError as error:
            hint = "" if self.log.recover else " (the recover option reads what it can)"
            cause = f"malformed or cut-off XML: {expat.ErrorString(error.code)}{hint}"
            raise self.log.error(cause, error.lineno) from None

    @property
    def _line(self) -> int:
        """Asking makes expat go over the text again, so ask only when it is needed."""
        return self._parser.CurrentLineNumber

    def _frame(self, scope: dict[str, str]) -> _Frame:
        """Open an element that has no phyloXML children."""
        frame = _Frame()
        frame.scope, frame.children = scope, _NO_CHILDREN
        frame.kind = frame.notes = frame.other = None
        frame.count = 0
        self._stack.append(frame)
        if len(self._stack) > self._most_frames:
            raise self._too_deep()
        return frame

    def _too_deep(self) -> FormatError:
        cause = f"nesting is deeper than the limit of {self._depth_limit:,} levels"
        line = self._line
        return self.log.error(f"{cause} (tree_depth, --max-tree-depth)", line)

    def _start_root(self, name: str, attributes: dict[str, str]) -> None:
        scope = _scoped({"": NAMESPACE, "xml": XML_NAMESPACE}, attributes)
        self._own.add(self._resolve(name, scope)[0])
        frame = self._frame(scope)
        for key, text in attributes.items():
            self._keep_attribute(frame, key, text)
        self._document["attributes"] = frame.note().get("attributes", [])
        self._parser.StartElementHandler = self._start

    def _resolve(self, name: str, scope: dict[str, str]) -> tuple[str, str, str]:
        prefix, _, local = name.rpartition(":")
        if prefix == "xmlns" or (":" in name and not (is_xml_name(prefix) and is_xml_name(local))):
            raise self.log.error(f"malformed XML: {name!r} is no name", self._line)
        if prefix not in scope:
            self.log.warn("a namespace prefix is undeclared", prefix, self._line)
        return scope.get(prefix, UNDECLARED + prefix), prefix, local

    def _start(self, name: str, attributes: dict[str, str]) -> None:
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
            blank = field.kind.blank
            if attributes:
                signature = (field, *attributes.items())
                blank = self._blanks.get(signature)
                if blank is None:
                    self._start_any(name, attributes, signature)
                    return
            self._open(field, parent.scope, blank)
        text.clear()
        parent.count += 1

    def _open(self, field: Field, scope: dict[str, str], blank: dict[str, Any]) -> _Frame:
        frame = _Frame()
        frame.field = field
        frame.scope = scope
        frame.line = self._line if self._validating else 0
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

    def _start_any(self, name: str, attributes: dict[str, str], signature: Any = None) -> None:
        if self._leaf is not None:
            self._frame(self._stack[-1].scope).field = self._leaf
            self._leaf = None
        parent = self._stack[-1]
        scope = _scoped(parent.scope, attributes)
        field = self._child_field(parent, name, attributes, scope)
        if field is None:
            return
        parent.count += 1
        if field.is_simple:
            frame = self._frame(scope)
            frame.field = field
        else:
            frame = self._open(field, scope, field.kind.blank)
            if scope[""] not in self._own:
                frame.children = _NO_CHILDREN
        self._read_attributes(frame, attributes)
        repeatable = signature and scope is parent.scope and not (frame.notes or self._validating)
        if repeatable and len(self._blanks) < _MOST_BLANKS and not self.log.repairs:
            self._blanks[signature] = frame.values.copy()

    def _child_field(
        self, parent: _Frame, name: str, attributes: dict[str, str], scope: dict[str, str]
    ) -> Field | None:
        """Find an element's field, or else open it as foreign."""
        namespace, prefix, local = self._resolve(name, scope)
        field = None
        if namespace in self._own and len(self._stack) == 1 and local == "phylogeny":
            self._release()
            field = _TOP
        elif namespace in self._own and parent.kind:
            field = parent.kind.children.get(local)
            if field is None:
                self.log.warn(
                    "an element that phyloXML does not have there was kept", local, self._line
                )
            elif not self._has_room(parent, field):
                self.log.warn("an element repeats, and the first is its value", local, self._line)
                field = None
        if parent.other is not None:
            self._keep_foreign_text(parent)
        elif (parent.kind and parent.kind.text) or (not parent.kind and len(self._stack) > 1):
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
                self._foreign_attribute(frame.other, key, text, scope)
        return field

    @staticmethod
    def _has_room(parent: _Frame, field: Field) -> bool:
        value = parent.values[field.attribute]
        if field.many or field.overflow or value is None or type(value) is list:
            return True
        notes = parent.note()
        return "@" + field.xml in notes and (field.xml, 0) not in notes

    def _foreign_attribute(self, other: Any, key: str, text: str, scope: dict[str, str]) -> None:
        if key.partition(":")[0] == "xmlns":
            if _is_declaration(key, text):
                other._as_read["declared"][key[6:]] = text
        elif ":" in key:
            namespace, prefix, local = self._resolve(key, scope)
            other.attributes[f"{{{namespace}}}{local}"] = text
            other._as_read.setdefault("prefixes", {})[namespace] = prefix
        else:
            other.attributes[key] = text

    def _keep_foreign_text(self, frame: _Frame) -> None:
        other, text = frame.other, "".join(self._text)
        if other.children:
            other.children[-1]._as_read["tail"] = text
        else:
            other.value = text.strip() or None
            other._as_read["text"] = text

    def _keep_stray_text(self, frame: _Frame) -> None:
        if text := "".join(self._text).strip():
            line = self._line
            self.log.warn("text stands between elements", repr(text[:40]), line)
            frame.note()["stray"] = frame.note().get("stray", "") + text

    def _keep_attribute(self, frame: _Frame, key: str, text: str) -> None:
        declares = key.partition(":")[0] == "xmlns"
        if key == "xmlns" or (declares and (text in self._own or not _is_declaration(key, text))):
            return
        namespace = self._resolve(key, frame.scope)[0] if ":" in key and not declares else ""
        frame.note().setdefault("attributes", []).append((key, namespace, text))

    def _read_attributes(self, frame: _Frame, attributes: dict[str, str]) -> None:
        known = frame.kind.attributes if frame.kind else _NO_CHILDREN
        for key, text in attributes.items():
            field = known.get(key)
            if field is None or (field.alternative and key == "type" and "provider" in attributes):
                self._keep_attribute(frame, key, text)
            else:
                frame.values[field.attribute] = self._value(field, text, frame, "@" + key)

    def _value(self, field: Field, raw: str, frame: _Frame, place: Any) -> Any:
        """Convert text, and note its spelling if the writer would not give that back."""
        kind = field.kind
        text = raw.strip()
        try:
            value = kind.parse(text) if text or kind.is_text else None
        except ValueError:
            return self._repaired(field, text)
        if value is None or kind.format(value) != raw or field.alternative or kind is DATE_TIME:
            if kind is BOOLEAN:
                raw = raw.lower()
            frame.note()[place] = (raw, value)
        if field.versions is not ALL:
            self._document["versions"] &= field.versions
        if self._validating:
            self._checks.value(field, text, self._line)
        return value

    def _repaired(self, field: Field, text: str) -> Any:
        line = self._line
        what = field.xml or "the value"
        if field.kind in (INTEGER, POSITION):
            number = whole_number(text, what, line, self.log)
            return None if number is None else field.kind.parse(str(number))
        hint = ", where the comma may mark decimals or thousands" if "," in text else ""
        self.log.fail(f"expected {field.kind.name}", f"{what} is {text[:40]!r}{hint}", line)
        return None

    def _end(self, _: str) -> None:
        text = self._text
        field = self._leaf
        if field is not None:
            self._leaf = None
            raw = text.pop() if len(text) == 1 else "".join(text)
            text.clear()
            parent = self._stack[-1]
            # One word needs neither converting nor a note on its spelling.
            if not (field.is_free_text and raw.isidentifier()):
                self._store_simple(parent, field, raw)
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
            frame.values[kind.text.attribute] = self._value(kind.text, raw, frame, "")
        elif text and (not text[0].isspace() or len(text) > 1):
            self._keep_stray_text(frame)
        text.clear()
        built: Any
        if kind.is_ordinary and not (frame.notes or self._validating):
            built = object.__new__(kind.python_class)
            built.__dict__ = frame.values
        else:
            built = self._built(frame, kind)
        field, parent = frame.field, self._stack[-1]
        if field.many:
            parent.values[field.attribute].append(built)
        elif field is _TOP:
            self._latest = built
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

    def _store_simple(self, parent: _Frame, field: Field, raw: str) -> int:
        """Return the index of the value among its namesakes."""
        values = parent.values
        if field.many:
            known = values[field.attribute]
            known.append(self._value(field, raw, parent, (field.xml, len(known))))
            return len(known) - 1
        value = self._value(field, raw, parent, (field.xml, 0))
        if parent.notes and "@" + field.xml in parent.notes:
            stated, earlier = parent.notes["@" + field.xml]
            if earlier != value:
                detail = (
                    f"the attribute is {stated}, and the element, which was used, {raw.strip()}"
                )
                self.log.warn("a branch has two different lengths", detail, self._line)
            parent.notes["@" + field.xml] = (stated, value)
            parent.notes[field.xml, 0] = (raw, value)
        values[field.attribute] = value
        return 0

    def _built(self, frame: _Frame, kind: Complex) -> Any:
        values = frame.values
        for field in kind.required:
            if values[field.attribute] is None:
                what = f"<{frame.field.xml}> has no {field.xml}"
                self.log.remark("a required value is missing", what, frame.line, severity="error")
                frame.note().setdefault("missing", []).append(field.xml)
                if kind is PHYLOGENY:
                    values[field.attribute] = field.default
        python_class: Any = kind.python_class
        built: Any
        if python_class is objects.Confidence:
            number = values.pop("value")
            built = float.__new__(python_class, "nan" if number is None else number)
            built.__dict__ = values
        elif python_class is objects.Items:
            built = objects.Items(values["items"])
        else:
            built = object.__new__(python_class)
            built.__dict__ = values
        if frame.notes:
            frame.notes["count"] = frame.count
            built._as_read = frame.notes
        if self._validating and python_class is objects.Sequence:
            self._checks.domains(built, frame.line)
        return built

    def _end_unusual(self, frame: _Frame) -> None:
        if not self._stack:
            self._finish()
            return
        parent = self._stack[-1]
        if frame.other is None:
            notes = frame.note()
            raw = notes.pop("text before", "") + "".join(self._text)
            index = self._store_simple(parent, frame.field, raw)
            if notes:
                parent.note()["around", frame.field.xml, index] = notes
            return
        self._keep_foreign_text(frame)
        if parent.other is not None:
            parent.other.children.append(frame.other)
        elif len(self._stack) == 1:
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
            self.log.warn("a file without a phylogeny has foreign elements, which were left out")
        self._release()
        self._checks.references()


def _is_declaration(key: str, uri: str) -> bool:
    """Whether an attribute declares a namespace, in a way that XML Namespaces allows."""
    if key.partition(":")[0] != "xmlns" or uri in _RESERVED_NAMESPACES:
        return False
    return key == "xmlns" or (
        bool(uri) and is_xml_name(key[6:]) and key[6:] not in ("xml", "xmlns")
    )


def _scoped(scope: dict[str, str], attributes: dict[str, str]) -> dict[str, str]:
    declared = {key[6:]: uri for key, uri in attributes.items() if _is_declaration(key, uri)}
    return scope | declared if declared else scope
