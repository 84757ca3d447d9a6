"""A stretch of one sequence, as users type it."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass

from ..errors import UsageError

_TYPED = re.compile(r"(.+):([0-9][0-9,]{0,22})(?:-|\.\.)([0-9][0-9,]{0,22})", re.DOTALL)


@dataclass(frozen=True)
class Region:
    """1-based and inclusive, as in gffutils. Without an end it is the whole sequence."""

    seqid: str
    start: int = 1
    end: int | None = None
    typed: str = ""

    @classmethod
    def of(cls, given: str | tuple[str, int, int]) -> Region:
        if not isinstance(given, str):
            seqid, start, end = given
            return cls(seqid, int(start), int(end))
        found = _TYPED.fullmatch(given)
        if not found:
            return cls(given)
        return cls(found[1], int(found[2].replace(",", "")), int(found[3].replace(",", "")), given)

    def resolved(self, exists: Callable[[str], bool]) -> Region:
        """Check the region. A tile may be named like one, as in ``3R:1000-2000``."""
        if not exists(self.seqid):
            if self.typed and exists(self.typed):
                return Region(self.typed)
            raise UsageError(f"there is no sequence {self.seqid!r}; a region is SEQ:START-END")
        if self.end is not None and not 0 <= self.start <= self.end < 2**62:
            raise UsageError(f"the region {self.start}-{self.end} does not run forwards")
        return self
