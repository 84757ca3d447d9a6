"""The programs that succeeded under a release only because its result was wrong.

Only these may fail today, or give other values. Each is known by words of the changelog, and a test
finds them there.
"""

from __future__ import annotations

import re
from dataclasses import dataclass

from .outcomes import Change


@dataclass(frozen=True)
class WrongResult:
    """``what`` is a pattern for the change, and ``code`` one for the step that has it."""

    words: str
    # The last release that was wrong.
    until: str
    what: str
    code: str = ""
    # The small cases that were written to show it. Without any, it may be on every input.
    cases: str = ""

    def explains(self, change: Change) -> bool:
        names = re.findall(r"\w+", f"{change.source} {change.code}")
        if change.release > self.until or (self.cases and {*self.cases.split()}.isdisjoint(names)):
            return False
        return bool(re.search(self.what, change.what) and re.search(self.code, change.code))


_STRICT = "--strict|strict=True"
WRONG_RESULTS = []


def reason_for(change: Change) -> str | None:
    return next((result.words for result in WRONG_RESULTS if result.explains(change)), None)
