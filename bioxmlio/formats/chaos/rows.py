"""Chaos's elements as plain rows. ``layout`` and completion give them meaning."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from Bio.SeqFeature import Reference, SimpleLocation
from lxml import etree

from ...genes.coding.exons import ExonChain
from ...records.feature_types import so_name
from ...records.features import LINKS, Pair, Qualifiers, format_target, span
from ...records.locations import Part, with_partial_ends
from ...records.markup import Markup, keep
from ...records.qualifier_positions import insdc_text
from ...records.sequences import UNNAMED
from ...reporting.log import Log, kinds
from ...roundtrip.corrections import PREFIX
from ...roundtrip.header import Header
from ...streams.text import whole_number
from ...streams.xml.document import Element, tag_of
from ...streams.xml.fragments import fragment, keep_inner, other_attributes
from ...streams.xml.lines import line_of
from ...streams.xml.text import unpadded
from .vocabulary import (
    DENIED,
    ELEMENT_FOR,
    FALSE_WORDS,
    FORMER,
    LEAVES,
    OTHER_LOCATION,
    PARTIAL_ENDS,
    PHASE,
    TRUE_WORDS,
    relation_word,
)

_LOCATION_PARTS = frozenset(("nbeg", "nend", "strand", "srcfeature_id", "locgroup", "rank"))
_RELATIONSHIP_PARTS = frozenset(("subject_id", "object_id", "type", "rank"))
_RESERVED = frozenset(("", "ID", "Parent", "db_xref", *ELEMENT_FOR))
_PROPERTY_PARTS = frozenset(("type", "value", "rank"))
STRAND_WORDS = {"1": 1, "+1": 1, "+": 1, "plus": 1, "forward": 1, "1.0": 1, "": 0, "0": 0, ".": 0}
STRAND_WORDS |= {"-1": -1, "-": -1, "minus": -1, "reverse": -1, "-1.0": -1, "0.0": 0}
_FLAGS = dict.fromkeys(TRUE_WORDS, True) | dict.fromkeys(FALSE_WORDS, False)


Place = tuple[str, SimpleLocation]  # on which feature, and where


@dataclass(slots=True, eq=False)
class Row:
    """A ``feature`` element."""

    line: int | None
    id: str = ""
    word: str = ""  # the stated type
    kind: str = ""  # the Sequence Ontology's name for that
    organism: str = ""
    residues: str = ""
    subject: str = ""
    qualifiers: Qualifiers = field(default_factory=dict)
    markup: Markup = field(default_factory=dict)
    patches: list[Pair] = field(default_factory=list)
    places: list[Place] = field(default_factory=list)
    phases: Sequence[int | None] = ()  # one for each place, if any has one
    has_no_strand: bool = False

    def facts(self) -> tuple[object, ...]:
        return self.word, self.qualifiers, self.residues, self.places, self.markup


@dataclass(slots=True)
class Relationship:
    """A ``feature_relationship``, by the ids of its two features."""

    subject: str
    object: str
    word: str
    rank: str
    markup: Markup
    line: int | None


def _texts(element: Element, known: frozenset[str], markup: Markup, place: str) -> dict[str, str]:
    """Give the text of each known child, and keep anything else in ``markup``."""
    texts = {}
    unusual = bool(element.keys())
    for child in element:
        tag = tag_of(child)
        if tag in known and tag not in texts:
            text = child.text
            texts[tag] = unpadded(text) if text is None or "\n" in text else text.strip()
            if len(child) or child.keys():
                keep_inner(markup, f"{place}/{tag}", child)
        else:
            unusual = True
            if tag in texts:
                markup["repeats"] = tag
    if unusual:
        keep_inner(markup, place, element, (), known)
    return texts


def read_relationship(element: Element, log: Log) -> Relationship | None:
    markup: Markup = {}
    texts = _texts(element, _RELATIONSHIP_PARTS, markup, "link")
    line = line_of(element)
    if repeated := markup.pop("repeats", None):
        log.fail(kinds.REPEATED_ELEMENT, f"<{repeated}> in <feature_relationship>", line)
    for name in ("subject_id", "object_id"):
        if not texts.get(name):
            log.fail(kinds.MISSING_ELEMENT, f"<feature_relationship> has no <{name}>", line)
            return None
    if not texts.get("type"):
        detail = "<feature_relationship> has no <type>, and was read as part_of"
        log.warn(kinds.MISSING_ELEMENT, detail, line, texts["subject_id"])
    word = relation_word(texts.get("type") or "part_of")
    rank = texts.get("rank", "")
    return Relationship(texts["subject_id"], texts["object_id"], word, rank, markup, line)


def read_row(element: Element, log: Log) -> Row:
    row = Row(line_of(element))
    qualifiers, markup = row.qualifiers, row.markup
    properties, locations = [], []
    for child in element:
        tag = tag_of(child)
        if tag == "featureprop":
            properties.append(child)
        elif tag == "featureloc":
            locations.append(child)
        elif len(child) or child.keys() or not _read_leaf(row, tag, child.text):
            _read_other(row, child)
    if element.keys():
        markup["attributes"] = other_attributes(element)
    if not row.id:
        row.id = (qualifiers.get("uniquename") or qualifiers.get("Name") or ["feature"])[0]
        log.warn(kinds.MISSING_ELEMENT, "<feature> has no <feature_id>", row.line, row.id)
    if not row.word:
        log.warn(kinds.MISSING_ELEMENT, "<feature> has no <type>", row.line, row.id)
    row.kind = so_name(row.word)
    if qualifiers.get("uniquename") == [row.id]:
        del qualifiers["uniquename"]
    if properties:
        _read_properties(row, properties)
    if locations:
        _read_locations(row, locations, log)
    return row


def _read_leaf(row: Row, tag: str, raw: str | None) -> bool:
    """Read an element that a feature has once, and tell whether it was one."""
    if tag == "residues" and not row.residues:
        row.residues = raw or ""
        return True
    text = unpadded(raw)
    if tag in LEAVES and LEAVES[tag] not in row.qualifiers:
        if text:
            row.qualifiers[LEAVES[tag]] = [text]
    elif tag == "feature_id" and not row.id:
        row.id = text
    elif tag == "type" and not row.word:
        row.word = text
    elif tag == "organismstr" and not row.organism:
        row.organism = text
    else:
        return False
    return True


def _read_other(row: Row, child: Element) -> None:
    tag = tag_of(child)
    if (len(child) or child.keys()) and _read_leaf(row, tag, child.text):
        keep_inner(row.markup, tag, child)
        return
    pairs: list[Pair] = []
    if tag in ("feature_dbxref", "dbxrefstr"):
        is_former = unpadded(child.findtext("is_current")).lower() in FALSE_WORDS
        key = f"{FORMER}db_xref" if is_former else "db_xref"
        pairs = [(key, unpadded(inner.text)) for inner in child.iter("dbxrefstr")]
    elif tag == "feature_cvterm":
        term = unpadded(child.findtext("cvterm/dbxrefstr")) or unpadded(child.findtext("cvterm"))
        is_denied = unpadded(child.findtext("is_not")).lower() in TRUE_WORDS
        pairs = [(f"{DENIED}Ontology_term" if is_denied else "Ontology_term", term)]
    elif not len(child) and tag.isidentifier() and tag not in ("ID", "Parent", *LEAVES):
        pairs = [(tag, unpadded(child.text))]
    pairs = [pair for pair in pairs if pair[1]]
    for key, value in pairs:
        row.qualifiers.setdefault(key, []).append(value)
    plain = tag == "feature_dbxref" and len(pairs) == len(child) == 1
    if not plain or child.keys() or len(child[0]) or child[0].keys():
        keep(row.markup, fragment(child), pairs)


def _read_properties(row: Row, elements: list[Element]) -> None:
    properties = []
    for element in elements:
        extras: Markup = {}
        texts = _texts(element, _PROPERTY_PARTS, extras, "")
        key, value = texts.get("type", ""), texts.get("value", "")
        properties.append((key, value, None if extras else texts.get("rank", "")))
    add_properties(row, properties, elements)


def add_properties(
    row: Row, properties: Sequence[Sequence[Any]], elements: list[Element] | None
) -> bool:
    """Take each property's key, value and rank, which is ``None`` if it holds more than those.

    Without ``elements``, give up at a property whose element must be kept.
    """
    qualifiers = row.qualifiers
    ranked: dict[str, list[tuple[str, str]]] = {}
    late: list[Pair] = []
    for index, (key, value, rank) in enumerate(properties):
        if key.startswith(PREFIX):
            row.patches.append((key, value))
        elif key == "db_xref" and rank is not None and value in qualifiers.get(key, ()):
            # BDGP gives each cross-reference as a property too.
            row.markup.setdefault("echo", []).append(value)
        elif rank is None or (key in _RESERVED and _must_keep(key, value, qualifiers)):
            if elements is None:
                return False
            pairs = [(f"source_{key}" if key in LINKS else key, value)] if key else []
            keep(row.markup, fragment(elements[index]), pairs)
            late += pairs
        elif key in ranked:
            ranked[key].append((rank, value))
        else:
            ranked[key] = [(rank, value)]
    for key, values in ranked.items():
        if len(values) == 1 and values[0][0] in ("", "0") and key not in qualifiers:
            qualifiers[key] = [values[0][1]]
        else:
            in_order = _in_rank_order(key, values, row.markup)
            qualifiers.setdefault(key, []).extend([value for _, value in in_order])
    for key, value in late:
        qualifiers.setdefault(key, []).append(value)
    return True


def _must_keep(key: str, value: str, qualifiers: Qualifiers) -> bool:
    """Tell whether the writer would not give this property back as a property."""
    if key in ("", "ID", "Parent"):
        return True
    return bool(value) and (key == "db_xref" or key not in qualifiers)


def _in_rank_order(key: str, values: list[Pair], markup: Markup) -> list[Pair]:
    if all(rank.isascii() and rank.isdigit() and len(rank) < 19 for rank, _ in values):
        values = sorted(values, key=lambda pair: int(pair[0]))
    ranks = [rank for rank, _ in values]
    if any(ranks) and ranks != [str(number) for number in range(len(ranks))]:
        markup.setdefault("ranks", {})[key] = ranks
    return values


def _read_locations(row: Row, elements: list[Element], log: Log) -> None:
    found = []
    phases: dict[int, int] = {}
    for element in elements:
        failures = log.failures
        extras: Markup = {}
        texts = _texts(element, _LOCATION_PARTS, extras, "featureloc")
        line = line_of(element)
        if repeated := extras.pop("repeats", None):
            log.fail(kinds.REPEATED_ELEMENT, f"<{repeated}> in <featureloc>", line, row.id)
        rank, group = (
            0
            if texts.get(name, "0") in ("0", "")
            else whole_number(texts[name], f"<{name}>", line, log)
            for name in ("rank", "locgroup")
        )
        location = _location(element, texts, row.id, log)
        if log.failures == failures:
            found.append((rank, group, location, texts, extras, element))
    # Without a location in group 0, the lowest redundant one serves.
    main = min([one[1] or 0 for one in found if one[0] == 0 and one[2] is not None], default=0)
    for rank, group, location, texts, extras, element in found:
        host = texts.get("srcfeature_id")
        if location is not None and (rank, group) == (0, main):
            if not host:
                detail = "<featureloc> has no <srcfeature_id>"
                log.warn(kinds.MISSING_ELEMENT, detail, line_of(element), row.id)
            if extras:
                location, phase = _read_chado_columns(row, element, location, extras)
                if phase is not None:
                    phases[len(row.places)] = phase
                if "inner" in extras:
                    row.markup.setdefault("inner", {}).update(extras["inner"])
            row.places.append((host or UNNAMED, location))
            if texts.get("strand") in ("0", "0.0", ".") and location.strand == 1:
                row.has_no_strand = True
        elif location is not None and (rank, group) == (1, 0) and host and not row.subject:
            row.subject = host
            target = format_target(host, location.start, location.end, location.strand)
            row.qualifiers.setdefault("Target", []).append(target)
            for place, inner in extras.get("inner", {}).items():
                row.markup.setdefault("inner", {})[place.replace("featureloc", "subject", 1)] = (
                    inner
                )
        else:
            row.markup.setdefault("locations", []).append(fragment(element))
            if text := other_location(row.markup["locations"][-1]):
                row.qualifiers.setdefault(OTHER_LOCATION, []).append(text)
    if phases:
        row.phases = [phases.get(index) for index in range(len(row.places))]


def other_location(xml: str) -> str:
    """Say where a kept ``featureloc`` lies, as in ``ctg:complement(11..20), rank 2``."""
    element = etree.fromstring(xml, etree.XMLParser(resolve_entities=False))
    texts = _texts(element, _LOCATION_PARTS, {}, "")
    location = _location(element, texts, "", Log(recover=True))
    if location is None:
        return ""
    place = insdc_text(ExonChain.of([location]))
    words = [":".join(filter(None, (texts.get("srcfeature_id"), place)))]
    words += [f"{tag} {texts[tag]}" for tag in ("rank", "locgroup") if texts.get(tag, "0") != "0"]
    return ", ".join(words)


def _read_chado_columns(
    row: Row, element: Element, part: SimpleLocation, extras: Markup
) -> tuple[SimpleLocation, int | None]:
    """Take the partial ends and the phase out of a location's ``extras``."""
    texts = {name: unpadded(element.findtext(name)).lower() for name in (*PARTIAL_ENDS, PHASE)}
    used = [name for name in PARTIAL_ENDS if texts[name] in _FLAGS]
    has_phase = row.kind in ("polypeptide", "CDS") and texts[PHASE] in ("0", "1", "2")
    if has_phase:
        used.append(PHASE)
    if not used:
        return part, None
    row.markup["columns"] = used
    extras["inner"].pop("featureloc", None)
    keep_inner(extras, "featureloc", element, (), {*_LOCATION_PARTS, *used})
    if not extras["inner"]:
        del extras["inner"]
    low, high = (_FLAGS.get(texts[name], False) for name in PARTIAL_ENDS)
    return with_partial_ends(part, low, high), int(texts[PHASE]) if has_phase else None


def _location(
    element: Element, texts: dict[str, str], name: str, log: Log
) -> SimpleLocation | None:
    line = line_of(element)
    stated = STRAND_WORDS.get(texts.get("strand", "").lower())
    if stated is None:
        log.fail(kinds.BAD_CHAOS_STRAND, repr(texts["strand"]), line, name)
    if not (texts.get("nbeg") or texts.get("nend")):
        # Chado's own columns, or a place that is not known.
        ends = [element.findtext("fmin"), element.findtext("fmax")][:: -1 if stated == -1 else 1]
        if None in ends:
            log.warn(kinds.MISSING_ELEMENT, "<featureloc> has no <nbeg>", line, name)
            return None
        texts = texts | {"nbeg": ends[0] or "", "nend": ends[1] or ""}
    for tag in ("nbeg", "nend"):
        if tag not in texts:
            log.fail(kinds.MISSING_ELEMENT, f"<featureloc> has no <{tag}>", line, name)
            return None
    begin = whole_number(texts["nbeg"], "<nbeg>", line, log)
    end = whole_number(texts["nend"], "<nend>", line, log)
    if begin is None or end is None:
        return None
    return place_between(begin, end, stated or 0, line, name, log)


def place_between(
    begin: int, end: int, stated: int, line: int | None, name: str, log: Log
) -> SimpleLocation:
    """Return the place from ``nbeg`` to ``nend``, and warn if the ``stated`` strand is another."""
    part = part_of(begin, end, stated)
    if stated and stated != part.strand:
        log.warn(kinds.CONTRADICTED_STRAND, f"strand {stated} for {begin} to {end}", line, name)
    return span(*part)


def part_of(begin: int, end: int, strand: int) -> Part:
    """The order of the ends gives the strand. A stated one counts only for length zero."""
    if begin == end:
        return Part(begin, end, strand or 1)
    return Part(begin, end, 1) if begin < end else Part(end, begin, -1)


class Tables:
    """All that a Chaos or a Chado-XML document says."""

    def __init__(self, log: Log) -> None:
        self.log = log
        self.rows: dict[str, Row] = {}
        self.links: list[Relationship] = []
        self.headers: dict[str, Header] = {}
        self.metadata: dict[str, str] = {}
        self.kept: list[str] = []
        self.attributes: dict[str, str] = {}
        # Only Chado has these: by the name that features cite, and by the organism.
        self.publications: dict[str, Reference] = {}
        self.common_names: dict[str, str] = {}
        # The id of a sequence's record, where that is not the id of its row.
        self.record_ids: dict[str, str] = {}
        # Whether the span of a polypeptide includes its stop codon. ``None`` if files differ.
        self.peptide_has_stop: bool | None = None
