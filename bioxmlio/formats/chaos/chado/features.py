"""Gathers what is said of each feature, wherever in the file and however often."""

from __future__ import annotations

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from Bio.SeqFeature import Reference, SimpleLocation

from ....records.feature_types import name_of_term, so_name
from ....records.features import Pair, span
from ....records.locations import to_text, with_partial_ends
from ....records.references import new_reference
from ....records.residues import without_blanks
from ....reporting.log import Log, kinds
from ....streams.text import whole_number
from ..rows import STRAND_WORDS, place_between
from ..vocabulary import DENIED, FORMER, PARTIAL_ENDS, relation_word
from .entries import MAPPED, Entry

_KEY_COLUMNS = ("uniquename", "feature_id")
_OLD_PARTIAL_ENDS = ("is_nbeg_partial", "is_nend_partial")
# column: qualifier
_OF_ANALYSIS = {
    "program": "program",
    "sourcename": "database",
    "programversion": "program_version",
    "sourceversion": "database_version",
    "timeexecuted": "date",
}
_SCORES = {
    "rawscore": "score",
    "normscore": "normscore",
    "significance": "significance",
    "identity": "identity",
}


class Locus(NamedTuple):
    """A ``featureloc``."""

    group: int
    rank: int
    host: Feature | None
    place: SimpleLocation | None
    phase: int | None
    residues: str


class Fact(NamedTuple):
    """One value of a qualifier. ``rank`` orders the values of a property."""

    key: str
    value: str
    rank: int


@dataclass(slots=True, eq=False)
class Feature:
    """All that the file says of one feature."""

    uniquename: str
    line: int | None
    word: str = ""
    organism: str = ""
    columns: dict[str, str] = field(default_factory=dict)
    # These are keyed, so that a repeat counts once.
    facts: dict[Fact, None] = field(default_factory=dict)
    loci: dict[tuple[object, ...], Locus] = field(default_factory=dict)
    # Whether it stands for itself somewhere, and not only in a column of another row.
    stands_alone: bool = False

    @property
    def is_only_key(self) -> bool:
        return not (self.facts or self.loci or self.columns.keys() - {"name"})

    def add(self, key: str, value: str, rank: int = 0) -> None:
        self.facts[Fact(key, value, rank)] = None


class Link(NamedTuple):
    """A ``feature_relationship``: the subject is, say, a part of the object."""

    subject: Feature
    object: Feature
    word: str


@dataclass
class Publication:
    """All that the file says of one ``pub``."""

    columns: dict[str, str] = field(default_factory=dict)
    # Each with its rank.
    authors: dict[str, int] = field(default_factory=dict)
    xrefs: dict[str, None] = field(default_factory=dict)

    def reference(self) -> Reference | None:
        """One that is only a name gives none."""
        columns = defaultdict(str, self.columns)
        if not (columns["title"] or columns["miniref"] or self.authors or self.xrefs):
            return None
        issue = f" ({columns['issue']})" if columns["issue"] else ""
        others = ("uniquename", "miniref", "volumetitle", "publisher", "pubplace")
        return new_reference(
            title=columns["title"],
            authors=sorted(self.authors, key=self.authors.__getitem__),
            journal=columns["series_name"] or columns["miniref"] or "Unpublished",
            volume=columns["volume"] + issue,
            pages=columns["pages"],
            year=columns["pyear"],
            xrefs=list(filter(None, self.xrefs)),
            remarks=[columns[name] for name in others if columns[name]],
        )


def _names_of_publication(pub: Entry | None) -> list[str]:
    names = [] if pub is None else [pub.text(one) for one in ("uniquename", "miniref", "title")]
    return list(filter(None, names))


def _organism(entry: Entry | None) -> str:
    return "" if entry is None else f"{entry.text('genus')} {entry.text('species')}".strip()


def _xref(entry: Entry | None) -> str:
    if entry is None:
        return ""
    database, accession, version = (
        entry.text("db_id", "name") or entry.text("dbname"),
        entry.text("accession"),
        entry.text("version"),
    )
    if version.isdecimal() and int(version[:9]) and not accession.endswith(f".{version}"):
        accession += f".{version}"
    is_whole = not (database and accession) or accession.startswith(f"{database}:")
    return accession if is_whole else f"{database}:{accession}"


class Collector:
    """Gathers features and their links from the rows of every table."""

    def __init__(self, log: Log) -> None:
        self._log = log
        self.features: list[Feature] = []
        self.links: dict[Link, tuple[str, int | None]] = {}  # with rank and line
        self.unmapped: Counter[str] = Counter()
        self.unmapped_line: int | None = None
        self.publications: dict[str, Publication] = {}
        self.common_names: dict[str, str] = {}
        self._by_name: dict[str, list[Feature]] = {}

    def add(self, entry: Entry) -> None:
        """Take what a row and all inside it say. Only its own columns are held afterwards."""
        if entry.table == "feature":
            self._feature(entry)
        elif entry.table == "feature_relationship":
            self._link(entry)
        elif entry.table in ("pub", "pubauthor", "pub_dbxref"):
            self._publication(entry)
        elif entry.table == "organism" and entry.text("common_name"):
            self.common_names.setdefault(_organism(entry), entry.text("common_name"))
        elif entry.table not in MAPPED:
            self.unmapped[entry.table] += 1
            self.unmapped_line = self.unmapped_line or entry.line
        elif entry.table.startswith("feature") or entry.table == "analysisfeature":
            if (feature := self._referred(entry, "feature_id")) is not None:
                self._describe(feature, entry)
        inner, entry.inner = entry.inner, []
        for one in inner:
            self.add(one)

    def _publication(self, entry: Entry) -> None:
        pub = entry if entry.table == "pub" else entry.references.get("pub_id")
        if pub is None or not (names := _names_of_publication(pub)):
            return
        known = self.publications.setdefault(names[0], Publication())
        known.columns = {key: text for key, text in pub.texts.items() if text} | known.columns
        if entry.table == "pubauthor":
            name = ",".join(filter(None, (entry.text("surname"), entry.text("givennames"))))
            known.authors.setdefault(name, self._number(entry, "rank") or 0)
        elif entry.table == "pub_dbxref":
            known.xrefs[_xref(entry.references.get("dbxref_id"))] = None

    def _referred(self, entry: Entry, column: str) -> Feature | None:
        other = entry.references.get(column)
        if other is None or other.table != "feature":
            self._log.fail(
                kinds.MISSING_ELEMENT,
                f"<{entry.table}> has no feature as its <{column}>",
                entry.line,
            )
            return None
        return self._feature(other)

    def _feature(self, entry: Entry) -> Feature:
        """A feature's key is its uniquename, with its type and organism where they are given."""
        if isinstance(entry.result, Feature):
            return entry.result
        name = entry.text("uniquename")
        if not name:
            name = entry.text("name") or "feature"
            self._log.warn(kinds.MISSING_ELEMENT, "<feature> has no <uniquename>", entry.line, name)
        word = name_of_term(entry.text("type_id", "name"))
        organism = _organism(entry.references.get("organism_id"))
        namesakes = self._by_name.setdefault(name, []) if entry.text("uniquename") else []
        for feature in namesakes:
            same_type = not (word and feature.word) or so_name(word) == so_name(feature.word)
            if same_type and (not (organism and feature.organism) or organism == feature.organism):
                break
        else:
            feature = Feature(name, entry.line)
            namesakes.append(feature)
            self.features.append(feature)
        if feature.is_only_key:
            feature.line = entry.line
        feature.word, feature.organism = feature.word or word, feature.organism or organism
        feature.stands_alone |= not entry.is_referred_to
        for column, text in entry.texts.items():
            if text.strip() and column not in _KEY_COLUMNS:
                feature.columns.setdefault(column, text)
        if xref := _xref(entry.references.get("dbxref_id")):
            feature.add("db_xref", xref)
        entry.result = feature
        return feature

    def _link(self, entry: Entry) -> None:
        subject, other = (self._referred(entry, column) for column in ("subject_id", "object_id"))
        word = entry.text("type_id", "name")
        if not word:
            detail = "<feature_relationship> has no type, and was read as part_of"
            self._log.warn(kinds.MISSING_ELEMENT, detail, entry.line)
        if subject is not None and other is not None:
            link = Link(subject, other, relation_word(word or "part_of"))
            self.links.setdefault(link, (entry.text("rank"), entry.line))

    def _number(self, entry: Entry, column: str) -> int | None:
        text = entry.text(column)
        return whole_number(text, f"<{column}>", entry.line, self._log) if text else None

    def _describe(self, feature: Feature, entry: Entry) -> None:
        pairs: list[Pair] = []
        age = "" if entry.is_current else FORMER
        if entry.table == "featureloc":
            self._locate(feature, entry)
        elif entry.table == "featureprop":
            feature.add(
                entry.text("type_id", "name") or "property",
                entry.text("value"),
                self._number(entry, "rank") or 0,
            )
        elif entry.table == "feature_synonym":
            pairs = [(f"{age}synonym", entry.text("synonym_id", "name"))]
        elif entry.table == "feature_dbxref":
            pairs = [(f"{age}db_xref", _xref(entry.references.get("dbxref_id")))]
        elif entry.table == "feature_pub":
            names = _names_of_publication(entry.references.get("pub_id"))
            pairs = list(zip(("citation", "citation_title"), names, strict=False))
        elif entry.table == "analysisfeature":
            pairs = [
                (key, entry.text("analysis_id", column)) for column, key in _OF_ANALYSIS.items()
            ]
            pairs += [(key, entry.text(column)) for column, key in _SCORES.items()]
        elif term := entry.references.get("cvterm_id"):
            vocabulary, name = term.text("cv_id", "name"), term.text("name")
            xref = _xref(term.references.get("dbxref_id")) or ":".join(
                filter(None, (vocabulary, name))
            )
            denial = DENIED if entry.flag("is_not") else ""
            pairs = [
                (f"{denial}Ontology_term", xref),
                (denial + ("_".join(vocabulary.split()) or "term"), name),
            ]
        for key, value in pairs:
            if value:
                feature.add(key, value)

    def _place(self, entry: Entry, name: str) -> SimpleLocation | None:
        """Return the place of a ``featureloc``. Those of 2003 give its 5' and 3' ends."""
        low, high, begin, end = (
            self._number(entry, column) for column in ("fmin", "fmax", "nbeg", "nend")
        )
        is_old = low is None and high is None
        if is_old:
            low, high = self._number(entry, "min"), self._number(entry, "max")
        strand = STRAND_WORDS.get(entry.text("strand").lower())
        if strand is None:
            self._log.fail(kinds.BAD_CHAOS_STRAND, repr(entry.text("strand")), entry.line, name)
        if is_old and begin is not None and end is not None:
            place = place_between(begin, end, strand or 0, entry.line, name, self._log)
            if low not in (None, place.start) or high not in (None, place.end):
                detail = f"{begin} to {end} was used, and not {low} to {high}"
                self._log.warn(kinds.ENDS_DISAGREE, detail, entry.line, name)
        elif low is not None and high is not None:
            if low > high:
                self._log.warn(kinds.FMIN_AFTER_FMAX, f"{low} to {high}", entry.line, name)
            place = span(min(low, high), max(low, high), strand or None)
        else:
            if (low, high, begin, end) != (None,) * 4:
                self._log.warn(kinds.ONE_END, "", entry.line, name)
            return None
        old_flags = _OLD_PARTIAL_ENDS[:: place.strand or 1]
        pairs = zip(PARTIAL_ENDS, old_flags, strict=True)
        ends = [entry.flag(flag) or entry.flag(old_flag) for flag, old_flag in pairs]
        return with_partial_ends(place, *ends) if any(ends) else place

    def _locate(self, feature: Feature, entry: Entry) -> None:
        place = self._place(entry, feature.uniquename)
        group, rank = (self._number(entry, column) for column in ("locgroup", "rank"))
        host = (
            self._referred(entry, "srcfeature_id") if "srcfeature_id" in entry.references else None
        )
        phase = {"0": 0, "1": 1, "2": 2}.get(entry.text("phase"))
        locus = Locus(
            group or 0, rank or 0, host, place, phase, without_blanks(entry.text("residue_info"))
        )
        feature.loci.setdefault((locus.group, locus.rank, host, to_text(place)), locus)
