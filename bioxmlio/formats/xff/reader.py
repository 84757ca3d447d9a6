"""Reads XFF, alone or in a DAS wrapper, into records."""

from __future__ import annotations

from functools import lru_cache

from Bio.SeqRecord import SeqRecord

from ...reading.supplied import supply_residues
from ...records.drafts import Draft
from ...records.feature_types import name_of_term, so_name
from ...records.features import (
    LINKS,
    Location,
    Pair,
    Qualifiers,
    annotations_of,
    format_target,
    new_feature,
    span,
)
from ...records.locations import extent, in_transcription_order, joined
from ...records.markup import Markup, keep
from ...records.sequences import UNNAMED, Sequence
from ...records.unique_names import UniqueNames
from ...reporting.findings import Verdicts
from ...reporting.log import Log, kinds
from ...roundtrip.corrections import PREFIX
from ...roundtrip.header import Header, apply_header, follow_renaming, read_header
from ...roundtrip.settling import draft_as_read, settle
from ...streams.source import Input
from ...streams.text import plain_number, whole_number
from ...streams.xml import roots
from ...streams.xml.document import Document, Element, is_instruction, split_name, tag_of
from ...streams.xml.fragments import fragment, has_markup, other_attributes, text_with_markup
from ...streams.xml.lines import line_of
from ...streams.xml.text import UNDECLARED, unpadded
from .vocabulary import FEATURES, NAMESPACE, PROPERTY_NAMESPACE, STRANDS


@lru_cache(maxsize=1024)
def _local(tag: str) -> str:
    return split_name(tag)[1]


@lru_cache(maxsize=1024)
def _is_property(tag: str) -> bool:
    namespace, local = split_name(tag)
    known = namespace in ("", NAMESPACE, PROPERTY_NAMESPACE) or namespace.startswith(UNDECLARED)
    return local == "prop" and known


def _innermost_texts(element: Element) -> list[Pair]:
    if not len(element) or has_markup(element):
        return [(_local(tag_of(element)), unpadded(text_with_markup(element)))]
    return [pair for child in element.iterchildren("*") for pair in _innermost_texts(child)]


def _attributes_in(detail: Element, *, is_property: bool) -> list[Pair]:
    """Name each for its element too, as in ``score_method``. Those of XML itself say nothing."""
    pairs = []
    for element in detail.iter("*"):
        own_key = detail.get("key", "") if is_property and element is detail else ""
        for name, value in element.items():
            is_of_xml = split_name(name)[0].startswith("http://www.w3.org/")
            if unpadded(value) and not (is_of_xml or (own_key and name == "key")):
                pairs.append(
                    (f"{own_key or _local(tag_of(element))}_{_local(name)}", unpadded(value))
                )
    return pairs


def read(stream: Input) -> list[SeqRecord]:
    log = stream.log
    document = Document(stream, roots.XFF, "XFF")
    wrapped = _local(tag_of(document.root)) == "DASFEATURES"
    stream.facts.dialect, stream.facts.numbering = "DAS" if wrapped else None, "1-based"
    own = {NAMESPACE, split_name(tag_of(document.root))[0]}
    segments = [] if wrapped else [_Segment(document.root, own, log)]
    wrapper: Markup = {}
    if wrapped and (attributes := other_attributes(document.root)):
        wrapper["attributes"] = attributes
    headers: dict[str, Header] = {}
    for element, _ in document.children(empties=True):
        if is_instruction(element):
            if header := read_header(element.text or "", line_of(element), log):
                headers[header["for"]] = header
            continue
        document.check_depth(element)
        if wrapped:
            segments += _das_segments(element, wrapper, own, log)
        else:
            segments[0].add(element, None)
    follow_renaming(headers, [segment.name for segment in segments])
    records = [segment.record(headers) for segment in segments]
    if wrapper and records:
        annotations_of(records[0]).setdefault("xff", {})["wrapper"] = wrapper
    supply_residues(records, stream)
    return records


def _das_segments(element: Element, wrapper: Markup, own: set[str], log: Log) -> list[_Segment]:
    tag = _local(tag_of(element))
    if tag == "SEGMENT":
        segment = _Segment(element, own, log)
        for child in element.iterchildren("*"):
            segment.add(child, None)
        return [segment]
    if any(_local(tag_of(child)) == "SEGMENT" for child in element.iterchildren("*")):
        wrapper.setdefault("attributes", {}).update(other_attributes(element))
        children = element.iterchildren("*")
        return [one for child in children for one in _das_segments(child, wrapper, own, log)]
    if tag in ("ERRORSEGMENT", "UNKNOWNSEGMENT"):
        log.warn(kinds.EMPTY_SEGMENT, element.get("id", ""), line_of(element))
    keep(wrapper, fragment(element, own), [])
    return []


class _Segment:
    """The features of one sequence."""

    def __init__(self, element: Element, own_namespaces: set[str], log: Log) -> None:
        self._log = log
        self._own = own_namespaces
        self._names = UniqueNames()
        self._drafts: list[Draft] = []
        self._markup: Markup = {}
        self._sequence = Sequence(UNNAMED)
        if _local(tag_of(element)) == "SEGMENT":
            self._sequence.id = unpadded(element.get("id")) or UNNAMED
            self._markup["segment"] = {"attributes": other_attributes(element, ("id",))}
            if stop := unpadded(element.get("stop")):
                length = whole_number(stop, "stop", line_of(element), log)
                self._sequence.length = max(length or 0, 0)
                if length is None:
                    self._markup["segment"]["attributes"].pop("stop")
        elif attributes := other_attributes(element):
            self._markup["attributes"] = attributes

    @property
    def name(self) -> str:
        return self._sequence.id

    def record(self, headers: dict[str, Header]) -> SeqRecord:
        header = headers.get(self._sequence.id) or {}
        self._sequence.length = header.get("length", self._sequence.length)
        if header.get("bare"):
            self._markup.pop("segment", None)
        record = self._sequence.record()
        if not (header or any(draft.patches for draft in self._drafts)):
            for draft in self._drafts:
                draft.feature.type = name_of_term(draft.type)
        markups: dict[str, Markup] = {}
        record.features = settle(self._drafts, record.id, markups, Verdicts(), self._log)
        if markups:
            self._markup["features"] = markups
        if self._markup:
            annotations_of(record)["xff"] = self._markup
        apply_header(record, header)
        return record

    def _key(self, stated: str, kind: str, line: int | None) -> str:
        key = self._names.unique(stated or kind)
        if stated and key != stated:
            self._log.warn(kinds.REPEATED_ID, f"{stated} became {key}", line)
        return key

    def add(self, element: Element, parent: Draft | None) -> None:
        """Read a child of a feature set."""
        tag = _local(tag_of(element))
        markup = parent.markup if parent else self._markup
        if tag == "featureSet":
            if element.keys():
                holder = markup.setdefault("set", {}) if parent else markup
                holder.setdefault("attributes", {}).update(other_attributes(element))
            for child in element.iterchildren("*"):
                self.add(child, parent)
        elif tag in FEATURES or {"type", "location"} <= {
            _local(tag_of(c)) for c in element.iterchildren("*")
        }:
            self._feature(element, tag, parent)
        elif self._is_wrapper(element):
            self._log.warn(kinds.UNKNOWN_WRAPPER, f"<{tag}>", line_of(element))
            for child in element.iterchildren("*"):
                self.add(child, parent)
        else:
            keep(
                markup.setdefault("set", {}) if parent else markup, fragment(element, self._own), []
            )

    def _is_wrapper(self, element: Element) -> bool:
        names = (split_name(tag_of(inner)) for inner in element.iterdescendants("*"))
        return any(name in FEATURES and space in ("", *self._own) for space, name in names)

    def _feature(self, element: Element, tag: str, parent: Draft | None) -> None:
        line = line_of(element)
        markup: Markup = {}
        qualifiers: Qualifiers = {}
        patches: list[Pair] = []
        stated, strand = self._read_attributes(element, markup)
        word = location = component = None
        sets = []
        for child in element:
            name = _local(tag_of(child))
            if name == "type" and word is None:
                word = unpadded(child.text)
            elif name == "source" and "source" not in qualifiers:
                if text := unpadded(child.text):
                    qualifiers["source"] = [text]
            elif name == "location" and location is None:
                location = self._location(child, strand, markup)
            elif name == "details":
                self._read_details(child, qualifiers, patches, markup)
            elif name == "featureSet" or self._is_wrapper(child):
                sets.append(child)
            elif name == "id" and not stated:
                stated = unpadded(child.text)
            else:
                keep(markup.setdefault("beside", {}), fragment(child, self._own), [])
                component = child if name == "componentID" else component
                continue
            if child.keys() or (name in ("type", "source", "id") and len(child)):
                self._keep_inner(markup, name, child)
        if tag not in FEATURES[:2] and tag.isidentifier():
            markup["element"] = tag
        if component is not None:
            self._read_component(element, component, qualifiers, markup)
        kind = so_name(word or "")
        key = self._key(stated, kind, line)
        if not word:
            self._log.warn(kinds.MISSING_ELEMENT, f"<{tag}> has no <type>", line, key)
        elif word != kind and word.casefold() != kind.casefold():
            markup["type"] = word
        qualifiers["ID"] = [key]
        draft = draft_as_read(new_feature(location, kind, key, qualifiers), patches, markup, line)
        if parent:
            draft.parents.append(parent)
        self._drafts.append(draft)
        first_child = len(self._drafts)
        for child in sets:
            self.add(child, draft)
        if location is None and not patches:
            self._log.remark(kinds.MISSING_ELEMENT, f"<{tag}> has no <location>", line, key)
        if location is None:
            below = [inner.feature.location for inner in self._drafts[first_child:]]
            draft.feature.location = extent(below)

    def _keep_inner(self, markup: Markup, place: str, element: Element) -> None:
        if place == "featureSet":
            return
        inner = markup.setdefault("inner", {}).setdefault(place, {})
        if attributes := other_attributes(element):
            inner["attributes"] = attributes
        if place in ("type", "source", "id") and len(element):
            inner["xml"] = "".join(fragment(child, self._own) for child in element)

    def _read_attributes(self, element: Element, markup: Markup) -> tuple[str, int | None]:
        stated, sign = "", ""
        known = []
        for name, value in element.items():
            if _local(name) == "strand":
                sign = value.strip().lower()
            elif _local(name) == "id" and not stated:
                stated = unpadded(value)
            else:
                continue
            known.append(name)
        if len(known) < len(element.keys()):
            markup["attributes"] = other_attributes(element, known)
        if sign not in STRANDS:
            self._log.fail(kinds.BAD_XFF_STRAND, repr(sign), line_of(element))
        return stated, STRANDS.get(sign)

    def _location(self, element: Element, strand: int | None, markup: Markup) -> Location | None:
        parts = []
        for child in element:
            if _local(tag_of(child)) != "span":
                inner = markup.setdefault("inner", {}).setdefault("location", {})
                inner["xml"] = inner.get("xml", "") + fragment(child, self._own)
                continue
            ends = {_local(name): value for name, value in child.items()}
            start, stop = plain_number(ends.get("start")), plain_number(ends.get("stop"))
            if start is None or stop is None or start > stop:
                # Far into a file a line takes work to find, so it is found only for a message.
                if (repaired := self._repaired_ends(ends, line_of(child))) is None:
                    continue
                start, stop = repaired
            parts.append(span(start - 1, stop, strand))
            if len(ends) > 2:
                known = [name for name in child.attrib if _local(name) in ("start", "stop")]
                extra = {"attributes": other_attributes(child, known)}
                markup.setdefault("inner", {})[f"span {start}"] = extra
        return parts[0] if len(parts) == 1 else joined(in_transcription_order(parts))

    def _repaired_ends(self, ends: dict[str, str], line: int | None) -> tuple[int, int] | None:
        if "start" not in ends or "stop" not in ends:
            self._log.fail(kinds.MISSING_ATTRIBUTE, "<span> needs start and stop", line)
            return None
        start = whole_number(ends["start"], "start", line, self._log)
        stop = whole_number(ends["stop"], "stop", line, self._log)
        if start is None or stop is None:
            return None
        if start > stop:
            self._log.warn(kinds.BACKWARD_SPAN, f"{start} to {stop}", line)
            return stop, start
        return start, stop

    def _read_details(
        self, details: Element, qualifiers: Qualifiers, patches: list[Pair], markup: Markup
    ) -> None:
        for child in details:
            key = child.get("key") if _is_property(tag_of(child)) else None
            if key and not len(child) and len(child.keys()) == 1 and key not in LINKS:
                value = unpadded(child.text)
                if key.startswith(PREFIX):
                    patches.append((key, value))
                else:
                    qualifiers.setdefault(key, []).append(value)
                continue
            pairs = [(key or name, text) for name, text in _innermost_texts(child) if text]
            pairs += _attributes_in(child, is_property=bool(key))
            pairs = [(f"source_{k}" if k in LINKS else k, text) for k, text in pairs]
            for name, text in pairs:
                qualifiers.setdefault(name, []).append(text)
            keep(markup, fragment(child, self._own), pairs)

    def _read_component(
        self, element: Element, component: Element, qualifiers: Qualifiers, markup: Markup
    ) -> None:
        """A component of an assembly is a stretch of another sequence: GFF3's ``Target``."""
        name = unpadded(component.text)
        places = [child for child in element if _local(tag_of(child)) == "componentLocation"]
        failures = self._log.failures
        where = self._location(places[0], None, {}) if places else None
        pairs = [("componentID", name)] if name else []
        if name and where is not None:
            pairs.append(("Target", format_target(name, where.start, where.end, None)))
        for key, value in pairs:
            qualifiers.setdefault(key, []).insert(0, value)
        kept = markup["beside"]["kept"]
        xml = [one[0] for one in kept if one[0].startswith(("<componentID", "<componentLocation"))]
        kept[:] = [one for one in kept if one[0] not in xml]
        if self._log.failures > failures:
            xml = [one for one in xml if one.startswith("<componentID")]
        keep(markup["beside"], "".join(xml), pairs)
