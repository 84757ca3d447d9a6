"""What ``compare`` returns."""

from __future__ import annotations

from collections import Counter
from dataclasses import astuple, dataclass, field, fields
from html import escape

from ..pickles import pickled_by_name
from .display import MOST_ROWS, html_table
from .wording import counted, printable

CHANGES = "unchanged moved utr_changed protein_changed split merged added removed".split()
_MOST_LINES = 10
_LONGEST_LINE = 200


@pickled_by_name
@dataclass(frozen=True)
class Difference:
    """One way in which the second input differs from the first. Positions are 1-based.

    ``kind`` is "sequence", "residues", "gene", "feature", "qualifier" or "tree".
    """

    kind: str
    sequence: str
    feature: str | None
    message: str

    def __str__(self) -> str:
        return printable(": ".join(filter(None, (self.sequence, self.feature, self.message))))


@pickled_by_name
@dataclass
class Comparison:
    """The ``differences``, and how many of each thing were ``compared`` and ``not_compared``.

    ``ignored`` names the kinds of things that were not looked at. ``genes`` has a row for each
    gene, which says what its ``change`` is. It is true if it is ``equal``.
    """

    differences: list[Difference] = field(default_factory=list)
    compared: dict[str, int] = field(default_factory=dict)
    not_compared: dict[str, int] = field(default_factory=dict)
    ignored: list[str] = field(default_factory=list)
    genes: list[dict[str, str | int | None]] = field(default_factory=list)

    @property
    def equal(self) -> bool:
        return not self.differences

    def __bool__(self) -> bool:
        return self.equal

    def summary(self) -> list[str]:
        lines = ["equal" if self.equal else counted(len(self.differences), "difference")]
        if self.compared:
            lines.append(f"compared: {', '.join(_with_numbers(self.compared))}")
        if left_out := _with_numbers(self.not_compared) + self.ignored:
            lines.append(f"not compared: {'; '.join(left_out)}")
        return lines

    def __str__(self) -> str:
        return "\n".join([*overview(self, "differences has them all"), *self.summary()])

    def __repr__(self) -> str:
        return f"<Comparison: {self.summary()[0]}>"

    def _repr_html_(self) -> str:
        verdict, *scope = self.summary()
        changes = [gene_counts(self)] if self.genes else []
        rows = [astuple(one) for one in self.differences[:MOST_ROWS]]
        headings = [one.name for one in fields(Difference)]
        table = html_table("; ".join([verdict, *changes]), headings, rows, len(self.differences))
        return table + "".join(f"<p><small>{escape(printable(line))}</small></p>" for line in scope)


def overview(comparison: Comparison, advice: str) -> list[str]:
    """Count the genes by their change, and give as many differences as fit a screen."""
    lines = [printable(one, _LONGEST_LINE) for one in comparison.differences[:_MOST_LINES]]
    if (rest := len(comparison.differences) - len(lines)) > 0:
        lines.append(f"and {rest:,} more; {advice}")
    if comparison.differences and comparison.genes:
        lines.insert(0, gene_counts(comparison))
    return lines


def gene_counts(comparison: Comparison) -> str:
    """A gene that was split has several rows, and counts once."""
    genes = {(row["change"], row["gene_id"] or row["other_gene_id"]) for row in comparison.genes}
    counts = Counter(change for change, _ in genes)
    return "genes: " + ", ".join(f"{counts[one]:,} {one}" for one in CHANGES if counts[one])


def _with_numbers(counts: dict[str, int]) -> list[str]:
    return [f"{what} {number:,}" for what, number in counts.items()]


def add_count(counts: dict[str, int], what: str, number: int) -> None:
    if number:
        counts[what] = counts.get(what, 0) + number


def only_in(is_first: bool) -> str:
    return f"is only in the {'first' if is_first else 'second'}"
