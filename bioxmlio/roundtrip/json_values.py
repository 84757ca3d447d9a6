"""Record annotations as JSON, and back."""

from __future__ import annotations

import json
from typing import Any

from Bio.SeqFeature import Reference

from ..records.locations import from_text, to_text

_TAG = "bioxmlio:is"
_SCALARS = (str, int, float, bool, type(None))


def encodable(value: Any) -> Any:
    """Return JSON data for a value. An object with no such form is a ``TypeError``."""
    if isinstance(value, _SCALARS):
        return value
    if isinstance(value, list):
        return [item if type(item) is str else encodable(item) for item in value]
    if isinstance(value, dict):
        if _TAG not in value and all(isinstance(key, str) for key in value):
            return {key: encodable(item) for key, item in value.items()}
        return {_TAG: "dict", "value": [encodable(list(pair)) for pair in value.items()]}
    if isinstance(value, tuple):
        return {_TAG: "tuple", "value": encodable(list(value))}
    if isinstance(value, Reference):
        fields = vars(value) | {"location": [to_text(place) for place in value.location]}
        return {_TAG: "Reference", "value": encodable(fields)}
    raise TypeError(f"a {type(value).__name__} has no plain form")


def to_json(data: Any) -> str:
    """Write the result of ``encodable`` as one line of ASCII."""
    return json.dumps(data, separators=(",", ":"))


def from_json(text: str) -> Any:
    """Read the result of ``to_json``. Anything else is a ``ValueError``."""
    try:
        return json.loads(text, object_hook=_restored)
    except (TypeError, KeyError, AttributeError, RecursionError) as error:
        raise ValueError(f"unexpected structure ({error})") from None


def _restored(data: dict[str, Any]) -> Any:
    kind = data.get(_TAG)
    if kind is None:
        return data
    if kind != "Reference":
        return {"dict": dict, "tuple": tuple}[kind](data["value"])
    reference = Reference()
    vars(reference).update(data["value"])
    reference.location = [from_text(place) for place in reference.location]
    return reference
