"""``Report``: what a conversion wrote, repaired and lost."""

from __future__ import annotations

from dataclasses import InitVar, astuple, dataclass, field
from operator import add

from ..pickles import pickled_by_name
from .comparison import Comparison
from .counts import Causes, Counts, Tally, by_cause, causes_of, counts_of, verdict_of, what_was_lost
from .display import MOST_ROWS, html_table
from .notices import Notice, lines_about
from .wording import counted, printable, with_count

_EXTRACTED = {
    "cds": "coding sequence",
    "utr5": "5' UTR",
    "utr3": "3' UTR",
    "upstream": "upstream flank",
    "downstream": "downstream flank",
}
_DIFFERENCES_SHOWN = 5


@pickled_by_name
@dataclass(frozen=True)
class CodingChecks:
    """How many CDS the stored protein confirmed, contradicted, or could not check."""

    confirmed: int = 0
    contradicted: int = 0
    unchecked: int = 0
    # Of the unchecked: how many have no stored protein, lack residues, or come from ``find_cds``.
    reasons: InitVar[tuple[int, ...]] = ()

    def __post_init__(self, reasons: tuple[int, ...]) -> None:
        # This is no field, so that the three counts stay all that a program sees.
        vars(self)["reasons"] = reasons

    def _reasons(self) -> tuple[int, ...]:
        # An earlier release's pickle has fewer.
        return (*vars(self).get("reasons", ()), 0, 0, 0)[:3]

    @property
    def found(self) -> int:
        """How many of the unchecked are open reading frames that ``find_cds`` found."""
        return self._reasons()[2]

    def __add__(self, other: CodingChecks) -> CodingChecks:
        return CodingChecks(
            self.confirmed + other.confirmed,
            self.contradicted + other.contradicted,
            self.unchecked + other.unchecked,
            tuple(map(add, self._reasons(), other._reasons())),
        )

    def __str__(self) -> str:
        if not (total := sum(astuple(self))):
            return "no CDS to check"
        text = f"{total:,} CDS: {self.confirmed:,} confirmed by the stored protein, "
        text += f"{self.contradicted:,} contradicted"
        no_protein, no_residues, found = self._reasons()
        for count, words in (
            (no_protein, "[has|have] no stored protein"),
            (no_residues, "[lacks|lack] the residues for a check"),
            (found, "[was|were] found as the longest open reading frame"),
            (self.unchecked - sum(self._reasons()), "could not be checked"),
        ):
            if count:
                text += with_count(f", {{n}} {words}", count)
        return text


@pickled_by_name
@dataclass
class Report:
    """What a conversion wrote, what it repaired, and what the target could not hold."""

    records: int = 0
    features: int = 0
    trees: int = 0
    repairs: list[Notice] = field(default_factory=list)
    losses: list[Notice] = field(default_factory=list)
    coding: CodingChecks = CodingChecks()
    # What the records are, if they were extracted, such as "protein".
    extracted: str | None = None
    # The rest come with ``verify``. The comparison has the differences that no writer declared.
    comparison: Comparison | None = field(default=None, compare=False, repr=False)
    verdict: str | None = field(default=None, compare=False, repr=False)
    counts: Counts | None = field(default=None, compare=False, repr=False)
    # What was cut or left out, and why.
    causes: Causes = field(default_factory=list, compare=False, repr=False)

    def __repr__(self) -> str:
        notices = f"{counted(len(self.repairs), 'kind')} of repair, {len(self.losses):,} of loss"
        return f"<Report of {what_was_written(self)}: {notices}>"

    def _repr_html_(self) -> str:
        caption, *lines = str(self).split("\n")
        return html_table(caption, ["findings"], [[line] for line in lines[:MOST_ROWS]], len(lines))

    def __str__(self) -> str:
        lines = [f"wrote {what_was_written(self)}"]
        lines += [str(self.coding)] if any(astuple(self.coding)) else []
        lines += lines_of_verdict(self)
        return "\n".join(lines + lines_about(self.repairs, self.losses))


def give_verdict(report: Report, tally: Tally) -> None:
    """Give a report that has its ``comparison`` the counts and the verdict."""
    report.counts, report.causes = counts_of(tally), causes_of(tally)
    differences = [] if report.comparison is None else report.comparison.differences
    report.verdict = verdict_of(report.causes, differences)


def minor_details(losses: list[Notice], causes: Causes) -> str:
    """Count the losses that cost no gene, feature or residue. If there are none, say nothing."""
    told = {cause["kind"] for cause in causes}
    if count := sum(loss.count for loss in losses if loss.kind not in told):
        return with_count("{n} minor [detail was|details were] respelt or not kept", count)
    return ""


def lines_of_verdict(report: Report, subject: str = "the output") -> list[str]:
    """Say what ``verify`` found, if it was asked for."""
    if report.comparison is None:
        return []
    if not (differences := report.comparison.differences):
        lost = [f"{what_was_lost(own)} ({cause})" for cause, own in by_cause(report.causes).items()]
        if lost:
            line = f"verified in part: all that was written is right, but we {'; '.join(lost)}"
        elif report.verdict is None:
            # An earlier release made the report, and knew no more than this.
            line = f"verified: {subject} was read back, and equals its input in all that it holds"
        else:
            line = f"verified: {subject} was read back, and has all that was read"
        return ["; ".join(filter(None, (line, minor_details(report.losses, report.causes))))]
    count = counted(len(differences), "difference")
    lines = [f"error: {subject} was read back, and has {count} from its input; do not use it"]
    lines += [f"  {printable(one, 200)}" for one in differences[:_DIFFERENCES_SHOWN]]
    if len(differences) > _DIFFERENCES_SHOWN:
        lines.append(f"  and {len(differences) - _DIFFERENCES_SHOWN:,} more")
    return lines


def what_was_written(report: Report) -> str:
    if report.extracted:
        noun = _EXTRACTED.get(report.extracted, report.extracted)
        return counted(report.records, noun)
    records, trees = counted(report.records, "record"), counted(report.trees, "tree")
    if report.features:
        records += f" and {counted(report.features, 'feature')}"
    if not report.trees:
        return records
    return f"{records}, and {trees}" if report.records else trees
