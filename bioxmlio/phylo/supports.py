"""Which of a clade's confidences are supports, and which of those counts most."""

from __future__ import annotations

import re
from typing import Any

_BEST_TYPES = (
    re.compile("boot|^bs?$", re.IGNORECASE),
    re.compile("posterior|^prob|^pp", re.IGNORECASE),
)


def is_support(confidence: Any) -> bool:
    """A duplication score is about the event at a node, and not about a branch."""
    return "duplicat" not in str(confidence.type).lower()


def is_untyped(confidence: Any) -> bool:
    return confidence.type in (None, "unknown")


def is_bootstrap(confidence: Any) -> bool:
    return bool(_BEST_TYPES[0].search(str(confidence.type)))


def best_supports(clade: Any) -> list[Any]:
    """Give the one that a format should hold, or all if none has a type, as in ``95.2/100``."""
    supports = list(filter(is_support, clade.confidences))
    if all(map(is_untyped, supports)):
        return supports
    best = (one for kind in _BEST_TYPES for one in supports if kind.search(str(one.type)))
    return [next(best, supports[0])]
