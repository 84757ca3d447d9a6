"""What ``compare`` returns."""

from __future__ import annotations

from dataclasses import dataclass, field

from ...errors import counted, printable
from ...pickles import pickled_by_name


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

    ``ignored`` names the kinds of things that were not looked at. It is true if it is ``equal``.
    """

    differences: list[Difference] = field(default_factory=list)
    compared: dict[str, int] = field(default_factory=dict)
    not_compared: dict[str, int] = field(default_factory=dict)
    ignored: list[str] = field(default_factory=list)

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
        return "\n".join([*map(str, self.differences), *self.summary()])


def _with_numbers(counts: dict[str, int]) -> list[str]:
    return [f"{what} {number:,}" for what, number in counts.items()]


def add_count(counts: dict[str, int], what: str, number: int) -> None:
    if number:
        counts[what] = counts.get(what, 0) + number


def only_in(is_first: bool) -> str:
    return f"is only in the {'first' if is_first else 'second'}"
