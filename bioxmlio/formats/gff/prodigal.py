"""The comments in which Prodigal gives the genetic code of each sequence."""

from __future__ import annotations

import re

_SEQUENCE = re.compile(r'#\s*Sequence Data:.*\bseqhdr="?([^\s"]+)')
_CODE = re.compile(r"#\s*Model Data:.*\btransl_table=([0-9]+)")


class ProdigalComments:
    """Takes a file's comments in order. One names a sequence, and the next gives its code."""

    def __init__(self) -> None:
        self._codes: dict[str, str] = {}
        self._sequence = self._latest = ""

    def read(self, comment: str) -> None:
        if found := _SEQUENCE.match(comment):
            self._sequence = found[1]
        elif found := _CODE.match(comment):
            self._codes[self._sequence] = self._latest = found[1]

    def code_for(self, name: str) -> str:
        """Call it at each sequence's rows. They may have been renamed, and the comments not."""
        latest, self._latest = self._latest, ""
        return self._codes.get(name, latest)
