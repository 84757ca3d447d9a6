"""The dialects of GAME. They share one parser, and differ in these rows."""

from __future__ import annotations

import re
from dataclasses import dataclass
from itertools import takewhile

from lxml import etree

from ...reporting.log import Log, kinds
from ...streams.options import INTERBASE, ONE_BASED
from ...streams.xml.document import Element
from ...streams.xml.fragments import Vocabulary
from ...streams.xml.lines import line_of

WRITTEN_VERSION = "1.2"
_CELERA_MARKS = """self::*[not(parent::*)][@assembly_version]
    | descendant-or-self::axis_seq | descendant-or-self::span_type
    | .//seq_relationship[translate(normalize-space(@type), 'SBJCT', 'sbjct') = 'sbjct']"""
# GadFly names the sequence with `id` in results, so only a feature's span is a sure sign.
_CELERA_SPAN = "descendant-or-self::feature_span/seq_relationship[@id and not(@seq)]"
_BIOXML_MARKS = """self::*[not(parent::*)][starts-with(name(), 'bx-') or local-name() = 'feature']
    | descendant-or-self::*[name() = 'bx-feature:feature']"""


@dataclass(frozen=True)
class Dialect:
    """One program's kind of GAME: how it is recognised, and how it numbers bases."""

    name: str
    numbering: str
    versions: str  # a pattern for the root's version, which may be absent
    marks: str = ""  # an XPath that must find something, from the root or from a child of it
    # Whether a span that names an undeclared sequence means the focus.
    spans_mean_focus: bool = True


# The first row that fits is the dialect.
DIALECTS = (
    Dialect("bioxml.org", ONE_BASED, ".*", _BIOXML_MARKS),
    Dialect("Celera", INTERBASE, r"celera.*|3\.0", spans_mean_focus=False),
    Dialect("Celera", INTERBASE, r"(?!1\.[12]$).*", f"{_CELERA_MARKS} | {_CELERA_SPAN}", False),
    Dialect("GadFly", INTERBASE, r"1\.001"),
    Dialect("DTD 1.0", ONE_BASED, r"|1|1\.0", ".//span/offset | .//fuzzy_span"),
    Dialect("Apollo", ONE_BASED, r"|1|1\.[012]"),
)

# Other dialects' names for Apollo's elements.
ELEMENTS = {
    "computation": "computational_analysis",
    "axis_seq": "seq",
    "feature": "feature_span",
    "valule": "value",
    "xref_db_id": "db_xref_id",
    "unique_id": "db_xref_id",
    "span_type": "type",
}
RESULT_ELEMENTS = {"feature_set": "result_set", "feature_span": "result_span"}
ROLES = {"sbjct": "subject", "hit": "subject"}
MOLECULES = {"aa": "protein", "protein": "protein", "dna": "DNA", "cdna": "DNA", "rna": "RNA"}
_PARTS = ("annotation", "feature_set", "feature_span", "result_set", "result_span")
_FEATURES = frozenset((*_PARTS, "computational_analysis", "seq"))
_FEATURES |= {spelling for spelling, usual in ELEMENTS.items() if usual in _FEATURES}
VOCABULARY = Vocabulary(
    texts=frozenset(
        "name synonym description comment comments text value valule title organism author".split()
    ),
    features=_FEATURES,
    holders=_FEATURES,
)


class Recogniser:
    """Narrows the dialect down as elements are parsed. A mark may come anywhere in the file."""

    def __init__(self, root: Element) -> None:
        self._version = root.get("version", "")
        self._line = line_of(root)
        flags = re.IGNORECASE | re.DOTALL
        fitting = [
            one for one in DIALECTS if re.fullmatch(one.versions, self._version.strip(), flags)
        ]
        self._fitting = next((one for one in fitting if not one.marks), None)
        # The rows that would come before it, if their marks were found.
        self._rivals = [
            (one, etree.XPath(f"boolean({one.marks})"))
            for one in takewhile(lambda one: one.marks, fitting)
        ]

    @property
    def dialect(self) -> Dialect:
        return self._fitting or DIALECTS[-1]

    @property
    def may_renumber(self) -> bool:
        return any(rival.numbering != self.dialect.numbering for rival, _ in self._rivals)

    def see(self, element: Element, *, has_prefixes: bool = False) -> None:
        """Below the root, bioxml.org is known only by the prefixes of its names."""
        for place, (rival, has_marks) in enumerate(self._rivals):
            if (has_prefixes or rival.marks != _BIOXML_MARKS) and has_marks(element):
                self._fitting = rival
                del self._rivals[place:]
                return

    def finish(self, log: Log) -> None:
        if self._fitting is None:
            detail = f"version {self._version!r} was read as Apollo's"
            log.warn(kinds.UNKNOWN_GAME_VERSION, detail, self._line)
