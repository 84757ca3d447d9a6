"""Writes phyloXML, without recursion."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import IO, Any, NamedTuple

from Bio.Phylo import PhyloXML

from ...phylo.objects import Items, as_read
from ...phylo.phylogeny import as_phylogeny
from ...phylo.plain_trees import as_clade, walk
from ...phylo.schema import CLADE, ID, NAMESPACE, PHYLOGENY, SCHEMA_INSTANCE, Complex, Field
from ...phylo.values import ALL, DATE_TIME, SEQUENCE_TYPE, VERSIONS, Versions
from ...records.unique_names import UniqueNames
from ...reporting.errors import FormatError
from ...reporting.log import Log, kinds
from ...streams.spooling import pour, spool
from ...streams.target import DECLARATION, Output, Write, open_output
from ...streams.xml.text import ILLEGAL, XML_NAMESPACE, attribute_text, escape, quote
from .reconciled import IS_RECONCILED

_DECLARED_VERSION = re.compile(r"(?<=/)(?:0\.90|1\.[012]0)(?=/phyloxml\.xsd)")
_DEEPEST_INDENT = 60
_INDENTS = ["  " * depth for depth in range(_DEEPEST_INDENT + 1)]
_PIECES_AT_ONCE = 20_000
_NAME = re.compile(r"[^\W\d][^\s<>&\"'=/:!?]*")
_SCOPE = {"": NAMESPACE, "xml": XML_NAMESPACE}


class _Pending(NamedTuple):
    """An element that has yet to be written."""

    tag: str
    kind: Complex
    element: Any
    depth: int


def write(trees: Iterable[Any], output: Output) -> list[int]:
    with open_output(output.target, output.on_finished) as out:
        return list(_write_trees(trees, out, output.log, output.version))


def _write_trees(trees: Iterable[Any], out: Write, log: Log, version: str | None) -> Iterator[int]:
    """Yield 0 for each tree. The root names the version, so the trees wait in a spool."""
    document = None
    with spool() as body:
        writer = _Writer(body, version, log)
        for tree in map(as_phylogeny, trees):
            notes = as_read(tree)
            document = document or notes.get("document")
            if IS_RECONCILED in notes.get("document", ()):
                log.note(kinds.NO_LONGER_RECONCILED, "")
            body.writelines(f"  {foreign_xml(other)}\n" for other in notes.get("before", ()))
            writer.write(tree)
            body.writelines(f"  {foreign_xml(other)}\n" for other in notes.get("after", ()))
            yield 0
        if isinstance(trees, PhyloXML.Phyloxml):
            body.writelines(f"  {foreign_xml(other)}\n" for other in trees.other)
        if dangling := sorted(set(writer.references) - set(writer.ids)):
            log.warn(kinds.DANGLING_RELATION, dangling[0], count=len(dangling))
        attributes = _root_attributes(document, version, writer, log)
        out(f'{DECLARATION}<phyloxml xmlns="{NAMESPACE}"{attribute_text(attributes)}>\n')
        pour(body, out)
    out("</phyloxml>\n")


def _root_attributes(
    document: dict[str, Any] | None, asked: str | None, writer: _Writer, log: Log
) -> dict[str, str]:
    """A tree that was read keeps its root as it was, unless that now names too old a version."""
    possible = writer.possible
    version = asked or min(possible, default=VERSIONS[-1])
    if not possible and not (document and not asked):
        log.warn(kinds.NO_FITTING_VERSION, f"it is marked as {version}")
    kept = list(document["attributes"]) if document else []
    index = next((n for n, one in enumerate(kept) if one[0].endswith(":schemaLocation")), None)
    location = f"{NAMESPACE} {NAMESPACE}/{version}/phyloxml.xsd"
    if index is None:
        if asked or not document:
            kept.append(("xsi:schemaLocation", SCHEMA_INSTANCE, location))
    elif document:
        name, namespace, text = kept[index]
        found = _DECLARED_VERSION.search(text)
        outgrown = found and found[0] in document["versions"] and found[0] not in writer.with_fields
        # We write branch lengths under the name that they have had since 1.00.
        if asked or outgrown or (found and found[0] not in VERSIONS):
            kept[index] = (
                name,
                namespace,
                _DECLARED_VERSION.sub(version, text) if found else location,
            )
    return foreign_attributes(kept)


def _ids_in(tree: Any) -> list[str]:
    clades = map(as_clade, walk(tree.root))
    holders = [one for clade in clades for one in (clade, *clade.taxonomies, *clade.sequences)]
    return list(dict.fromkeys(str(one.id_source).strip() for one in holders if one.id_source))


class _Writer:
    """Writes the trees of one file, and finds the versions that can hold them."""

    def __init__(self, body: IO[str], asked: str | None, log: Log) -> None:
        self._body = body
        self._asked = asked
        self._log = log
        # The versions that allow all the values so far, and those that have all the fields.
        self.possible = ALL
        self.with_fields = ALL
        self.ids: list[str] = []
        self.references: list[str] = []
        self._taken = UniqueNames("_")
        self._ids_taken = 0
        # The ids of the current tree that an earlier one has used, with their new ones.
        self._new_ids: dict[str, str] = {}

    def _renumber(self, tree: Any) -> None:
        """An id must be unique in the whole file."""
        self._taken.taken.update(self.ids[self._ids_taken :])
        self._ids_taken = len(self.ids)
        own = _ids_in(tree) if self.ids else []
        repeated = [name for name in own if name in self._taken]
        self._taken.taken.update(own)
        self._new_ids = {old: self._taken.unique(old) for old in repeated}
        for old, new in self._new_ids.items():
            self._log.warn(kinds.ID_SOURCE_RENAMED, f"{old} became {new}")

    def write(self, tree: Any) -> None:
        self._renumber(tree)
        pieces: list[str] = []
        pending: list[_Pending | str] = [_Pending("phylogeny", PHYLOGENY, tree, 1)]
        open_clades: set[int] = set()
        while pending:
            item = pending.pop()
            if isinstance(item, str):
                pieces.append(item)
                continue
            if item.kind is CLADE:
                if id(item.element) in open_clades:
                    raise self._log.error(f"the clade {item.element.name!r} is in the tree twice")
                open_clades.add(id(item.element))
            pending += reversed(self._element(*item))
            if len(pieces) > _PIECES_AT_ONCE:
                self._body.write("".join(pieces))
                pieces.clear()
        self._body.write("".join(pieces))

    def _allowed(self, versions: Versions, what: str) -> bool:
        if self._asked and self._asked not in versions:
            self._log.lose(kinds.NOT_IN_VERSION.fill(version=self._asked), what)
            return False
        self.possible &= versions
        return True

    def _has_field(self, versions: Versions, what: str) -> bool:
        self.with_fields &= versions
        return self._allowed(versions, what)

    def _text(self, field: Field, value: Any, spelt: tuple[str, Any] | None) -> str | None:
        """Give a simple value as text, or ``None`` if the version asked for has no room for it."""
        kind = field.kind
        if spelt and (
            spelt[1] == value or (value != value and (spelt[1] is None or spelt[1] != spelt[1]))
        ):
            text = spelt[0]
        elif value is None:
            return ""
        else:
            try:
                text = kind.format(value)
            except (TypeError, ValueError, ArithmeticError):
                raise self._log.error(
                    f"{field.xml or 'a value'} is {value!r}, not {kind.name}"
                ) from None
        if kind.is_text and not text.isprintable() and ILLEGAL.search(text):
            self._log.lose(kinds.NON_XML_CHARACTERS, repr(text[:40]))
        if kind.facets:
            if self._asked and kind is SEQUENCE_TYPE and text in ("aa", "protein"):
                text = "aa" if self._asked == "1.00" else "protein"
            if not self._allowed(kind.versions_for(text), f"{field.xml} {text[:40]!r}"):
                return None
        return str(text)

    def _attributes(self, kind: Complex, element: Any, notes: dict[Any, Any]) -> str | None:
        xml = ""
        for field in kind.attributes.values():
            value = getattr(element, field.attribute, None)
            spelt = notes.get("@" + field.xml) if notes else None
            if (
                field.required
                and field.xml in notes.get("missing", ())
                and not (spelt or self._asked)
            ):
                value = None if value == field.default and kind is PHYLOGENY else value
            elif value is None and field.required:
                value = field.default
            if value is None and not (spelt and spelt[1] is None):
                continue
            if kind is ID:
                old_form = self._asked == "1.00" if self._asked else "@type" in notes
                if old_form != field.alternative:
                    continue
            elif field.alternative and not spelt:
                continue
            if field.versions is not ALL and not self._has_field(field.versions, field.xml):
                continue
            text = self._text(field, value, spelt)
            if text is not None:
                if field.xml.startswith("id_"):
                    text = self._new_ids.get(text.strip(), text)
                    (self.ids if field.xml == "id_source" else self.references).append(text.strip())
                xml += f' {field.xml}="{quote(text)}"'
            elif field.required:
                return None
        if "attributes" in notes:
            xml += attribute_text(foreign_attributes(notes["attributes"]))
        return xml

    def _element(self, tag: str, kind: Complex, element: Any, depth: int) -> list[_Pending | str]:
        if kind is CLADE:
            element = as_clade(element)
        notes = as_read(element)
        indent = _INDENTS[min(depth, _DEEPEST_INDENT)]
        attributes = self._attributes(kind, element, notes)
        if attributes is None:
            return []
        others = notes.get("other", ()) if not kind.open_ended else getattr(element, "other", ())
        if kind.text:
            value = getattr(element, kind.text.attribute, element)
            if kind.text.kind is DATE_TIME and not notes and not self._is_time(element, value):
                return []
            if hasattr(value, "isoformat"):
                value = value.isoformat()
            text = self._text(kind.text, value, notes.get(""))
            if text is None:
                return []
            content = escape(text) + "".join(map(foreign_xml, others))
            return [f"{indent}<{tag}{attributes}>{content}</{tag}>\n"]
        children = self._children(kind, element, notes, depth + 1)
        inner = _INDENTS[min(depth + 1, _DEEPEST_INDENT)]
        places = [as_read(other).get("position", 0) for other in others]
        inserted = 0
        for other, place in zip(others, places, strict=True):
            at_end = place >= notes.get("count", 0) or not as_read(other)
            children.insert(
                len(children) if at_end else place + inserted, f"{inner}{foreign_xml(other)}\n"
            )
            inserted += not at_end
        if "stray" in notes:
            children.insert(0, escape(notes["stray"]))
        if not children:
            return [f"{indent}<{tag}{attributes}/>\n"]
        return [f"{indent}<{tag}{attributes}>\n", *children, f"{indent}</{tag}>\n"]

    def _is_time(self, date: Any, value: Any) -> bool:
        """Bio.Phylo may put a clade's kind of date on a phylogeny, which takes only a time."""
        if hasattr(value, "isoformat") or (
            isinstance(value, str) and DATE_TIME.versions_for(value)
        ):
            return True
        self._log.lose(kinds.BAD_TREE_DATE, str(date))
        return False

    def _children(
        self, kind: Complex, element: Any, notes: dict[Any, Any], depth: int
    ) -> list[_Pending | str]:
        children: list[_Pending | str] = []
        indent = _INDENTS[min(depth, _DEEPEST_INDENT)]
        fields = {"items": element} if isinstance(element, list) else vars(element)
        for field in kind.children.values():
            value = fields.get(field.attribute)
            if field.many:
                if not value:
                    continue
                values = value
            elif field.overflow:
                values = [
                    one
                    for one in chain([value], fields.get(field.overflow) or ())
                    if one is not None
                ]
            elif value is None:
                if not notes or notes.get((field.xml, 0), ("", 0))[1] is not None:
                    continue
                values = [value]
            elif (isinstance(value, list) and not value and not isinstance(value, Items)) or (
                notes and "@" + field.xml in notes and (field.xml, 0) not in notes
            ):
                continue
            else:
                values = [value]
            if field.versions is not ALL and not self._has_field(field.versions, field.xml):
                continue
            if len(values) > 1 and field.repeats_in is not ALL:
                values = (
                    values
                    if self._has_field(field.repeats_in, f"a second {field.xml}")
                    else values[:1]
                )
            if not field.is_simple:
                children += [_Pending(field.xml, field.kind, one, depth) for one in values]
                continue
            for index, one in enumerate(values):
                text = self._text(field, one, notes.get((field.xml, index)) if notes else None)
                if text is None:
                    continue
                around = notes.get(("around", field.xml, index), {}) if notes else notes
                attributes = (
                    attribute_text(foreign_attributes(around["attributes"]))
                    if "attributes" in around
                    else ""
                )
                content = escape(text) + "".join(map(foreign_xml, around.get("other", ())))
                children.append(f"{indent}<{field.xml}{attributes}>{content}</{field.xml}>\n")
        return children


def foreign_attributes(kept: Iterable[tuple[str, str, str]]) -> dict[str, str]:
    """``kept`` has the name as it was written, its namespace and its value."""
    attributes = {}
    for name, namespace, text in kept:
        prefix = name.rpartition(":")[0]
        if namespace and prefix != "xml":
            attributes[f"xmlns:{prefix}"] = namespace
        attributes[name] = text
    return attributes


def _checked(name: str) -> str:
    if not _NAME.fullmatch(name):
        raise FormatError(f"{name!r} cannot be the name of a foreign element or attribute")
    return name


def foreign_xml(top: Any) -> str:
    pieces = []
    pending: list[tuple[Any, dict[str, str]] | str] = [(top, _SCOPE)]
    while pending:
        item = pending.pop()
        if isinstance(item, str):
            pieces.append(item)
            continue
        other, scope = item
        notes = as_read(other)
        scope = dict(scope)
        name, attributes = _names(other, scope)
        text = notes.get("text", "")
        if (text.strip() or None) != other.value:
            text = "" if other.value is None else str(other.value)
        pieces.append(f"<{name}{attribute_text(attributes)}>{escape(text)}")
        tail = "" if other is top else escape(notes.get("tail", ""))
        pending.append(f"</{name}>{tail}")
        pending += [(child, scope) for child in reversed(other.children)]
    return "".join(pieces)


def _names(other: Any, scope: dict[str, str]) -> tuple[str, dict[str, str]]:
    """Give an element's name and attributes, and add the prefixes it declares to ``scope``."""
    notes = as_read(other)
    declared = {key: uri for key, uri in notes.get("declared", {}).items() if uri or not key}
    namespace = other.namespace or ""
    prefix = notes.get("prefix", "") if namespace else ""
    if (scope | declared).get(prefix) != namespace:
        declared[prefix] = namespace
    attributes = {}
    for key, text in other.attributes.items():
        uri, _, local = key.lstrip("{").rpartition("}")
        if uri:
            mark = notes.get("prefixes", {}).get(uri, f"ns{len(declared)}")
            mark = "xml" if uri == _SCOPE["xml"] else mark
            if (scope | declared).get(mark) != uri:
                declared[mark] = uri
        attributes[f"{mark}:{_checked(local)}" if uri else _checked(local)] = str(text)
    declarations = {f"xmlns:{key}".rstrip(":"): uri for key, uri in declared.items()}
    name = f"{prefix}:{_checked(other.tag)}" if prefix else _checked(other.tag)
    scope.update(declared)
    return name, declarations | attributes
