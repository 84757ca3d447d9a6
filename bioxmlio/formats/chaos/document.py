"""Collects the top-level elements of a Chaos document as they stream past."""

from __future__ import annotations

from ...records.sequences import METADATA
from ...records.unique_names import UniqueNames
from ...reporting.log import kinds
from ...roundtrip.header import follow_renaming, read_header
from ...streams.source import Input
from ...streams.xml import roots
from ...streams.xml.document import (
    Document,
    Element,
    drop_namespaces,
    is_instruction,
    split_name,
    tag_of,
)
from ...streams.xml.fragments import Vocabulary, fragment, other_attributes, unwrapped
from ...streams.xml.lines import line_of
from ...streams.xml.text import unpadded
from .quick_read import QuickReader
from .rows import Row, Tables, read_relationship, read_row
from .vocabulary import TEXT_ELEMENTS

_TABLES = frozenset(("feature", "feature_relationship"))
_VOCABULARY = Vocabulary(TEXT_ELEMENTS, features=_TABLES, holders=_TABLES)


class ChaosFile(Tables):
    """The features and relationships of a Chaos document."""

    def __init__(self, stream: Input) -> None:
        log = stream.log
        super().__init__(log)
        self._names = UniqueNames()
        document = Document(stream, roots.CHAOS, "Chaos-XML")
        self.attributes = other_attributes(document.root)
        own = split_name(tag_of(document.root))[0]
        document.use(QuickReader().shortcut)
        starts = [0]
        for element, _ in document.children():
            if run := document.run_of(element):
                for item in run:
                    if type(item) is Row:
                        self._add_row(item)
                    else:
                        self.links.append(item)
            elif not is_instruction(element):
                document.check_depth(element)
                if own:
                    drop_namespaces(element, own.__eq__)
                for inner in unwrapped(element, _VOCABULARY, log):
                    self._add(inner)
            elif header := read_header(element.text or "", line_of(element), log):
                self.headers[header["for"]] = header
                starts.append(len(self.rows))
        # Each record of ours begins with its sequence, and ends with its header.
        names = list(self.rows)
        if not self.headers.keys() <= self.rows.keys():
            follow_renaming(self.headers, [names[at] for at in starts[:-1] if at < len(names)])
        stream.facts.dialect = self.metadata.get("chaos_flavour")

    def _add(self, element: Element) -> None:
        if element.tag == "feature":
            self._add_row(read_row(element, self.log))
        elif element.tag == "feature_relationship":
            if link := read_relationship(element, self.log):
                self.links.append(link)
        elif element.tag != METADATA or not self._add_metadata(element):
            self.kept.append(fragment(element))

    def _add_row(self, row: Row) -> None:
        if earlier := self.rows.get(row.id):
            if earlier.facts() == row.facts():
                self.log.warn(kinds.REPEATED_FEATURE, "", row.line, row.id)
                return
            self._names.taken = self._names.taken or set(self.rows)
            stated = row.id
            while row.id in self.rows:
                row.id = self._names.unique(stated)
            self.log.warn(
                kinds.REPEATED_ID, f"{stated} became {row.id}", row.line, stated, severity="error"
            )
        self.rows[row.id] = row

    def _add_metadata(self, element: Element) -> bool:
        if self.metadata or element.keys() or not len(element):
            return False
        for child in element:
            if (
                len(child)
                or child.keys()
                or child.tag in self.metadata
                or not tag_of(child).isidentifier()
            ):
                self.kept.append(f"<{METADATA}>{fragment(child)}</{METADATA}>")
            else:
                self.metadata[tag_of(child)] = unpadded(child.text)
        if not self.metadata:
            del self.kept[-len(element) :]
        return bool(self.metadata)
