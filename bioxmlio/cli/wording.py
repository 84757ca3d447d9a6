"""Messages name Python's arguments. On the command line they name flags instead."""

from __future__ import annotations

import re

_FLAGS = [
    (re.compile(pattern), flag)
    for pattern, flag in (
        (
            r'\b(coordinates|sequences|numbering|extract)="(parent|all|1-based|interbase|protein)"',
            r"--\1 \2",
        ),
        (r"\b(fasta|numbering)=(?= )", r"--\1"),
        (r'\binner_labels="(names|supports)"', r"--inner-labels \1"),
        (r"\bname_by=(?= )", "--name-by"),
        (r"\brecover=True", "--recover"),
        (r"(?:force=True|genetic_code=[0-9]+) or ", ""),
        (r"\((?:depth|tree_depth|[a-z]+_bytes), (?=--max-)", "("),
        (r"kept in annotations\['unplaced_features'\]", "set aside"),
    )
]


def with_flags(message: str) -> str:
    for pattern, flag in _FLAGS:
        message = pattern.sub(flag, message)
    return message
