"""GAME's nested elements as plain objects, and what those of one record have in common.

``annotations`` and ``results`` give them meaning.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field

from Bio.SeqFeature import SimpleLocation
from Bio.SeqRecord import SeqRecord

from ...genes.coding.exons import ExonChain
from ...genes.coding.recoding import SequencingError
from ...genes.complete.completion import Completion
from ...genes.complete.steps import FROM_START_CODONS
from ...records.drafts import Draft
from ...records.features import (
    LINKS,
    Location,
    Pair,
    Qualifiers,
    Target,
    format_target,
    new_feature,
)
from ...records.locations import local_parts, to_text
from ...records.markup import Markup, keep
from ...records.residues import reverse_complement
from ...records.sequences import Sequence
from ...records.unique_names import UniqueNames
from ...reporting.log import Log, kinds
from ...roundtrip.corrections import PREFIX
from ...roundtrip.own_files import FROZEN_STEPS
from ...roundtrip.settling import draft_as_read
from ...streams.xml.document import Element, tag_of
from ...streams.xml.fragments import fragment, keep_inner, other_attributes
from ...streams.xml.lines import line_of
from ...streams.xml.text import unpadded
from .dialects import ELEMENTS, RESULT_ELEMENTS
from .fields import (
    ATTRIBUTE_QUALIFIERS,
    CONTAINERS,
    HOISTED,
    Container,
    add_pair,
    drop_second_form,
    read_field,
)
from .reminders import FOR_APOLLO, Reminder, as_before_spelling
from .spans import RELATED_SPAN, Relation, SpanReader, related_span

# In the markup of a sequence: the kind, the chromosome position and the residues of each.
SEQUENCING_ERRORS = "sequencing_errors"
_NESTED = ("annotation", "feature_set", "feature_span", "result_set", "result_span")


@dataclass(slots=True)
class Place:
    """A span on a named sequence. It is ``oriented`` if its numbers show the strand."""

    seq: str
    location: SimpleLocation
    oriented: bool

    @property
    def key(self) -> str:
        return f"{int(self.location.start) + 1}..{int(self.location.end)}"


@dataclass(slots=True, eq=False)
class Entry:
    """An annotation, a set or a span."""

    tag: str
    id: str
    line: int | None = None
    word: str = ""  # the stated type
    parent_id: str = ""
    qualifiers: Qualifiers = field(default_factory=dict)
    patches: list[Pair] = field(default_factory=list)
    markup: Markup = field(default_factory=dict)
    places: list[Place] = field(default_factory=list)
    children: list[Entry] = field(default_factory=list)
    nested_seqs: list[Sequence] = field(default_factory=list)
    # What Celera's ``replaced`` says: the ids of older versions, and whether it is gone itself.
    replaces: tuple[str, ...] = ()
    is_deleted: bool = False
    reminder: Reminder | None = None
    # Whether its spans have no ids. With a reminder, that shows that Apollo has saved it.
    is_saved: bool = False

    def add(self, key: str, value: str) -> None:
        if key.startswith(PREFIX):
            self.patches.append(as_before_spelling((key, value)))
        else:
            add_pair(self.qualifiers, key, value)

    def walk(self) -> list[Entry]:
        """List this entry and all below it, in the file's order."""
        found = [self]
        for child in self.children:
            if child.children:
                found += child.walk()
            else:
                found.append(child)
        return found

    def is_oriented(self) -> bool:
        """Tell whether each span in and below this entry shows its strand."""
        for entry in self.walk():
            for place in entry.places:
                if not place.oriented:
                    return False
        return True

    def relate(self, relations: list[Relation]) -> None:
        """Sort relations into this entry's places, its subject, and the rest."""
        own = [one for one in relations if one.role == "query" and one.location is not None]
        if not own:
            own = [one for one in relations if one.role != "subject" and one.location is not None]
            del own[1:]
        has_subject = False
        for relation in relations:
            role, seq, where = relation.role, relation.seq, relation.location
            if where is not None and relation in own:
                self.places.append(Place(seq, where, relation.oriented))
                if relation.alignment:
                    self.add("alignment", relation.alignment)
            elif where is not None and seq and role in ("subject", "") and not has_subject:
                has_subject = True
                self.add("Target", format_target(seq, where.start, where.end, where.strand))
                if relation.alignment:
                    self.add("target_alignment", relation.alignment)
            else:
                rest = [role, seq, to_text(where), relation.alignment]
                self.markup.setdefault("relations", []).append(rest)
                if text := related_span(relation):
                    self.add(RELATED_SPAN, text)


def read_described(element: Element, tag: str, container: Container, markup: Markup) -> list[Pair]:
    """Read a child that describes its parent, keeping it if it says more than its qualifiers."""
    if tag in ("property", "output") and element.get("name") is not None:
        drop_second_form(element)
    pairs, plain = read_field(element, tag, container)
    if not plain:
        keep(markup, fragment(element), pairs)
    return pairs


class EntryReader:
    """Reads an element, and all that nests in it, as entries."""

    def __init__(
        self,
        spans: SpanReader,
        read_seq: Callable[[Element], Sequence],
        restore: Callable[[Entry, list[Pair]], None],
    ) -> None:
        # It is given each parent, with the properties of its spans, once that is read.
        self._restore = restore
        self._spans = spans
        self._read_seq = read_seq
        self.has_met_replaced = False

    def read(self, element: Element, tag: str, *, result: bool = False) -> Entry:
        entry = Entry(tag, unpadded(element.get("id")), line_of(element))
        container = CONTAINERS[tag]
        if len(element.keys()) != bool(entry.id):
            self._read_attributes(element, entry, result)
        relations = []
        hoisted: list[Pair] = []
        # A slice is quicker to make than an iterator.
        for child in element[:]:
            name = tag_of(child)
            name = ELEMENTS.get(name, name)
            if name == "seq_relationship":
                relations.append(self._spans.relation(child, entry.markup))
            elif name in _NESTED and name != "annotation" and (result or name[0] == "f"):
                inner = RESULT_ELEMENTS.get(name, name) if result else name
                entry.children.append(self.read(child, inner, result=result))
            elif name == "type" and not (result or entry.word):
                entry.word = unpadded(child.text)
                keep_inner(entry.markup, "type", child)
            elif name == "seq":
                entry.nested_seqs.append(self._read_seq(child))
            elif not result and _is_feature(child):
                entry.children.append(self.read(child, "feature_span"))
            else:
                if name == "replaced":
                    _read_replaced(child, entry)
                    self.has_met_replaced = True
                for key, value in read_described(child, name, container, entry.markup):
                    if key.startswith(HOISTED):
                        hoisted.append((key, value))
                    elif key == FOR_APOLLO:
                        entry.reminder = self._reminder(value, child)
                    else:
                        entry.add(key, value)
        if relations:
            entry.relate(relations)
        if entry.children and not result:
            self._restore(entry, hoisted)
        if hoisted:
            _lower(hoisted, entry)
        if (text := element.text) and not text.isspace():
            entry.add("text", unpadded(text))
        if len(entry.children) == 1 and tag.endswith("span"):
            if element.find("feature") is not None:
                return _unwrapped(entry)
        return entry

    def _reminder(self, text: str, element: Element) -> Reminder | None:
        try:
            return Reminder.of(text)
        except ValueError as error:
            self._spans.log.fail(kinds.BAD_CORRECTION, f"{FOR_APOLLO}: {error}", line_of(element))
            return None

    def _read_attributes(self, element: Element, entry: Entry, result: bool) -> None:
        known = ["id"]
        for name in ATTRIBUTE_QUALIFIERS:
            if not result and (value := unpadded(element.get(name))):
                entry.add(name, value)
                known.append(name)
        word = unpadded(element.get("type"))
        if not result and word and unpadded(element.findtext("type")) in ("", word):
            entry.word = "" if unpadded(element.findtext("type")) else word
            known.append("type")
        if element.tag == "feature":
            entry.parent_id = unpadded(element.get("parent"))
            known.append("parent")
        if others := other_attributes(element, known):
            entry.markup["attributes"] = others


def _read_replaced(element: Element, entry: Entry) -> None:
    entry.is_deleted |= unpadded(element.get("type")).lower() == "obsolete"
    entry.replaces += tuple(element.get("ids", element.get("id", "")).replace(",", " ").split())


def _is_feature(element: Element) -> bool:
    """FlyBase names the element of a feature such as a polyA_site after its type."""
    return len(element) > 0 and unpadded(element.findtext("type")) == tag_of(element)


def _lower(hoisted: list[Pair], entry: Entry) -> None:
    spans = {child.id: child for child in entry.children}
    for name, value in hoisted:
        span_id, _, key = name[len(HOISTED) :].partition("/")
        if key and span_id in spans and key not in LINKS:
            spans[span_id].add(key, value)
        elif not key.startswith(PREFIX):  # Those of a span that was deleted mean nothing now.
            entry.add(name, value)


def _unwrapped(wrapper: Entry) -> Entry:
    """bioxml.org puts a ``feature`` inside each span. The two are one feature."""
    (inner,) = wrapper.children
    if wrapper.places or wrapper.word or (wrapper.markup and inner.markup):
        return wrapper
    if wrapper.id:
        if inner.id not in ("", wrapper.id):
            inner.add("feature_id", inner.id)
        inner.id = wrapper.id
    for key, values in wrapper.qualifiers.items():
        inner.qualifiers.setdefault(key, []).extend(values)
    inner.markup = inner.markup or wrapper.markup
    inner.nested_seqs += wrapper.nested_seqs
    return inner


def errors_of(seq_markup: Markup, base_at: Callable[[int], int]) -> list[SequencingError]:
    return [
        SequencingError(base_at(position), kind, residue)
        for kind, position, residue in seq_markup.get(SEQUENCING_ERRORS, ())
    ]


class Scope:
    """One record's names, other sequences and completion."""

    def __init__(
        self,
        record: SeqRecord,
        seq_markup: Markup,
        sequences: dict[str, list[Sequence]],
        is_here: Callable[[str], bool],
        log: Log,
        *,
        is_ours: bool,
    ) -> None:
        self.is_ours = is_ours
        # A file that Apollo has saved still has our properties, but its own cigars.
        self.is_as_we_wrote = is_ours
        steps = FROZEN_STEPS["game"] if is_ours else FROM_START_CODONS
        self.completion = Completion(record, steps, log)
        self.completion.polypeptide_has_stop = False
        self.sequences = sequences
        self.is_here = is_here
        self.log = log
        self.names = UniqueNames()
        self.completion.sequencing_errors = errors_of(seq_markup, self.completion.base_at)

    def draft(self, entry: Entry, kind: str, location: Location | None, invented: str) -> Draft:
        name = self.names.unique(entry.id or invented)
        if entry.id and name != entry.id:
            self.log.warn(kinds.REPEATED_ID, f"{entry.id} became {name}", entry.line)
        feature = new_feature(location, kind, name, {"ID": [name], **entry.qualifiers})
        return draft_as_read(feature, entry.patches, entry.markup, entry.line)

    def aligned_residues(self, location: Location, target: Target) -> tuple[str, str]:
        own = self.completion.bases.spliced(ExonChain.of(local_parts(location))) or ""
        stored = self.sequences.get(target.name)
        subject = stored[0].residues[max(target.start - 1, 0) : target.end] if stored else ""
        return own, reverse_complement(subject.upper()) if target.strand == "-" else subject

    def parts(self, entry: Entry, strand: int) -> list[SimpleLocation]:
        """Return an entry's own spans. ``strand`` serves those that have none."""
        parts = []
        for place in entry.places:
            part = place.location
            if not (place.oriented and self.is_here(place.seq)):
                ref = None if self.is_here(place.seq) else place.seq
                part = SimpleLocation(
                    part.start, part.end, part.strand if place.oriented else strand, ref
                )
            parts.append(part)
        return parts


def usual_strand(entry: Entry, otherwise: int) -> int:
    """Give the strand of most spans in and below an entry."""
    balance = 0
    for inner in entry.walk():
        for place in inner.places:
            balance += (place.location.strand or 0) if place.oriented else 0
    return otherwise if balance == 0 else 1 if balance > 0 else -1
