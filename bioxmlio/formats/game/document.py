"""Collects the top-level elements of a GAME document as they stream past."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import NamedTuple

from ...reading.axes import Alignment
from ...records.features import Qualifiers
from ...records.markup import OBSOLETE, Markup
from ...records.sequences import Sequence
from ...records.unique_names import UniqueNames
from ...reporting.log import Log, kinds
from ...roundtrip.header import Header, read_header
from ...streams.options import ONE_BASED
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
from ...streams.xml.fragments import fragment, other_attributes, unwrapped
from ...streams.xml.lines import line_of
from ...streams.xml.shortcuts import Shortcut
from ...streams.xml.text import UNDECLARED, unpadded
from .apollo_saves import restore
from .celera import alignments_in
from .dialects import ELEMENTS, RESULT_ELEMENTS, VOCABULARY, WRITTEN_VERSION, Recogniser
from .entries import Entry, EntryReader, read_described
from .experiments import has_facts
from .fields import CONTAINERS, add_pair
from .quick_results import read_result
from .results import Result
from .seqs import MapPosition, is_numeric_map, read_map, read_seq
from .spans import SpanReader

_ANALYSIS = "computational_analysis"
_FEATURES = ("annotation", "feature_set", "feature_span")


@dataclass
class Analysis:
    """A ``computational_analysis``, with its results."""

    seq: str
    qualifiers: Qualifiers = field(default_factory=dict)
    markup: Markup = field(default_factory=dict)
    results: list[Result | Entry] = field(default_factory=list)


class Kept(NamedTuple):
    """A top-level element that is kept as XML, the sequence it names, and the focus before it."""

    xml: str
    seq: str
    focus: str
    # The id of the gene that it deletes, if it is Celera's ``annotation_obsoletion``.
    deletes: str = ""


def read_contents(stream: Input) -> GameFile:
    """Read a document, and read it again if a late element shows that it numbers otherwise."""
    contents = GameFile(stream, stream.options.numbering)
    if contents.again is not None and contents.numbering != contents.dialect.numbering:
        again, numbering = contents.again, contents.dialect.numbering
        del contents
        contents = GameFile(again, numbering)
        contents.log = stream.log
    contents.again = None
    stream.facts.dialect, stream.facts.numbering = contents.dialect.name, contents.numbering
    stream.facts.axes = contents.axes
    return contents


class GameFile:
    """What a document holds. Things that name no sequence are filed under the latest focus."""

    def __init__(self, stream: Input, numbering: str | None) -> None:
        self.log = stream.log
        # A second reading would only repeat the warnings of the first.
        unheard = Log(self.log.file, recover=self.log.recover, validating=self.log.validating)
        self.again: Input | None = stream.fork(unheard)
        self._document = document = Document(stream, roots.GAME, "GAME XML")
        root = document.root
        self._own_namespace = split_name(tag_of(root))[0]
        alone = split_name(tag_of(root))[1] == "feature"
        self.has_our_version = root.get("version") == WRITTEN_VERSION
        self.attributes = {} if alone else other_attributes(root, ("version",))
        self._recogniser = Recogniser(root)
        self._recogniser.see(root, has_prefixes=True)
        self.numbering = numbering or self._recogniser.dialect.numbering
        if numbering or not self._recogniser.may_renumber:
            self.again = None
        self._with_analyses = stream.options.analyses or bool(stream.options.genes_from)
        self._spans = SpanReader(int(self.numbering == ONE_BASED), self.log)
        self._entries = EntryReader(self._spans, self._add_seq, restore)
        self._seq_names = UniqueNames()
        self._focus = ""
        # They are counted only for a report, for skipping is meant to be fast.
        self._counts_skipped = stream.options.counts_left_out
        self.skipped_results = 0
        self._open_analysis: Analysis | None = None
        self.by_id: dict[str, list[Sequence]] = {}
        self.sequences: list[tuple[str, Sequence]] = []
        self.foci: list[Sequence] = []
        self.axes: set[str] = set()
        self.maps: list[MapPosition] = []
        self.annotations: list[tuple[str, Entry]] = []
        self.analyses: list[Analysis] = []
        self.kept: list[Kept] = []
        self.alignments: list[Alignment] = []
        # The features that a file of ours has set aside, with the attributes of their wrappers.
        self.obsolete: list[tuple[str, Entry, dict[str, str]]] = []
        self.headers: dict[str, Header] = {}
        if alone:
            self._add(document.whole(), complete=True)
        else:
            if self._with_analyses and not self.log.validating:
                read = partial(read_result, self._spans.shift)
                document.use(Shortcut(("result_set",), read, _ANALYSIS))
            for element, complete in document.children(in_parts=(_ANALYSIS,)):
                self._add(element, complete=complete)
        self._recogniser.finish(self.log)
        self.dialect = self._recogniser.dialect
        self.has_fuzzy_spans = self._spans.has_met_fuzzy_span
        self.has_replaced = self._entries.has_met_replaced
        # It refers back to this object, which could then be freed only by the collector.
        del self._entries

    @cached_property
    def is_from_before_version_5(self) -> bool:
        """Tell whether we wrote it when Celera's elements were only kept, not followed."""
        # Release 0.1.0 wrote no header where it had nothing to store.
        is_unmarked = not self.headers and self.has_our_version
        return is_unmarked or any(header["version"] < 5 for header in self.headers.values())

    def _is_own(self, namespace: str) -> bool:
        bioxml = "bioxml.org" in namespace or namespace.startswith(UNDECLARED + "bx-")
        return bioxml or namespace == self._own_namespace or namespace in self._bx_namespaces

    def _add(self, element: Element, *, complete: bool) -> None:
        if is_instruction(element):
            if header := read_header(element.text or "", line_of(element), self.log):
                self.headers[header["for"]] = header
            return
        if self._document.has_namespaces:
            self._recogniser.see(element, has_prefixes=True)
            declared = [self._document.root.nsmap, *(inner.nsmap for inner in element.iter("*"))]
            self._bx_namespaces = {
                uri
                for found in declared
                for name, uri in found.items()
                if name and name[:3] == "bx-"
            }
            drop_namespaces(element, self._is_own)
        if ELEMENTS.get(tag_of(element), tag_of(element)) == _ANALYSIS:
            self._add_results(element, complete)
            return
        self._document.check_depth(element)
        self._recogniser.see(element)
        if element.tag == OBSOLETE and element.get("fate"):
            for inner in element.iterchildren(*_FEATURES):
                entry = self._entries.read(inner, tag_of(inner))
                self.obsolete.append((self._focus, entry, other_attributes(element)))
            return
        for inner in unwrapped(element, VOCABULARY, self.log):
            self._add_whole(inner)

    def _add_whole(self, element: Element) -> None:
        tag = ELEMENTS.get(tag_of(element), tag_of(element))
        if tag == _ANALYSIS:
            self._add_results(element, complete=True)
        elif tag == "seq":
            self._add_seq(element)
        elif tag in _FEATURES:
            entry = self._entries.read(element, tag)
            self.annotations.append((unpadded(element.get("seq")) or self._focus, entry))
        elif tag == "map_position" and is_numeric_map(element):
            self._add_map(element, unpadded(element.get("seq")) or self._focus)
        elif tag == "annotation_obsoletion":
            axis, gene = map(element.get, ("query_seq_relationship_id", "obsoleted_id"))
            self.kept.append(Kept(fragment(element), unpadded(axis), self._focus, unpadded(gene)))
        else:
            named = unpadded(element.get("seq")) if has_facts(element) else ""
            self.kept.append(Kept(fragment(element), named, self._focus))

    def _add_seq(self, element: Element) -> Sequence:
        line = line_of(element)
        sequence, position = read_seq(element, line, self.log)
        stated = sequence.id
        focus = element.tag == "axis_seq" or unpadded(element.get("focus")).lower() in ("true", "1")
        sequence = self._registered(sequence, line, focus=focus)
        if element.tag == "axis_seq":
            self.axes.add(sequence.id)
        if position is not None:
            self._add_map(position, stated)
        self.alignments += alignments_in(element, sequence.id, self.log)
        return sequence

    def _registered(self, sequence: Sequence, line: int | None, *, focus: bool) -> Sequence:
        """Give the sequence a name of its own, or give the same one that came before."""
        stated = sequence.id
        namesakes = self.by_id.setdefault(stated, [])
        for earlier in namesakes[:20]:
            sequence.id = earlier.id
            if earlier == sequence:
                sequence = earlier
                break
        else:
            sequence.id = self._seq_names.unique(stated)
            if sequence.id != stated:
                self.log.warn(kinds.REPEATED_ID, f"{stated} became {sequence.id}", line)
            namesakes.insert(0 if focus else len(namesakes), sequence)
            self.sequences.append((self._focus, sequence))
        if focus and not any(sequence is other for other in self.foci[-20:]):
            self.foci.append(sequence)
            self._focus = stated
        return sequence

    def _add_map(self, element: Element, seq: str) -> None:
        if position := read_map(element, seq, self._spans):
            self.maps.append(position)

    def _add_results(self, element: Element, complete: bool) -> None:
        analysis = self._open_analysis
        if analysis is None:
            analysis = Analysis(unpadded(element.get("seq")) or self._focus)
            if others := other_attributes(element, ("seq",) if analysis.seq == self._focus else ()):
                analysis.markup["attributes"] = others
            if self._with_analyses:
                self.analyses.append(analysis)
        self._open_analysis = None if complete else analysis
        ready = len(element) if complete else max(len(element) - 1, 0)
        for child in element[:ready]:
            if self._with_analyses:
                self._add_result(child, analysis)
            else:
                self._recogniser.see(child)
                if self._counts_skipped:
                    self.skipped_results += _count_results(child)
            child.clear()
        del element[:ready]

    def _add_result(self, element: Element, analysis: Analysis) -> None:
        if run := self._document.run_of(element):
            analysis.results += run
            return
        self._document.check_depth(element)
        self._recogniser.see(element)
        for inner in unwrapped(element, VOCABULARY, self.log):
            self._add_to_analysis(inner, analysis)

    def _add_to_analysis(self, element: Element, analysis: Analysis) -> None:
        tag = ELEMENTS.get(tag_of(element), tag_of(element))
        tag = RESULT_ELEMENTS.get(tag, tag)
        if tag in ("result_set", "result_span"):
            analysis.results.append(self._entries.read(element, tag, result=True))
        else:
            for key, value in read_described(element, tag, CONTAINERS[_ANALYSIS], analysis.markup):
                add_pair(analysis.qualifiers, key, value)


def _count_results(element: Element) -> int:
    """Count the matches in a child of an analysis, without reading them."""
    tags = [tag_of(one) for one in element.iter("{*}*")]
    tags = [RESULT_ELEMENTS.get(tag, tag) for tag in map(ELEMENTS.get, tags, tags)]
    return tags.count("result_set") or tags.count("result_span")
